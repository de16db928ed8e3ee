//! Induced sorting (SA-IS: Nong, Zhang and Chan, 2009), in linear time, and stoppable at any moment.
//!
//! A suffix *rises* if it is less than the next one, and else *falls*, as the last one does. A
//! *valley* is a rising suffix after a falling one. The order of the valleys induces all the rest.

use super::{downwards, upwards};
use crate::seq::Span;
use crate::{Progress, Result, memory};

/// How many suffixes ahead their symbols are fetched.
const LOOKAHEAD: usize = 32;

trait Letter: Copy + Ord {
    fn rank(self) -> usize;
}

impl Letter for u8 {
    fn rank(self) -> usize {
        self.into()
    }
}

impl Letter for i32 {
    fn rank(self) -> usize {
        self as usize
    }
}

pub(super) fn sort(text: &[u8], progress: &Progress) -> Result<Vec<i32>> {
    let mut order = memory::table(text.len());
    Level::new(text, 256, progress)?.sort(&mut order)?;
    Ok(order)
}

/// The text, or the names of its stretches from valley to valley.
struct Level<'a, T> {
    text: &'a [T],
    /// Where the suffixes that start with each symbol begin in the order; and last, its end.
    borders: Vec<u32>,
    progress: &'a Progress,
}

impl<'a, T: Letter> Level<'a, T> {
    fn new(text: &'a [T], symbols: usize, progress: &'a Progress) -> Result<Self> {
        let mut borders = vec![0; symbols + 1];
        upwards(Span::new(0, text.len()), progress, |at| borders[text[at].rank() + 1] += 1)?;
        upwards(Span::new(0, symbols), progress, |symbol| borders[symbol + 1] += borders[symbol])?;
        Ok(Self { text, borders, progress })
    }

    /// In `order`, 0 also stands for an empty place, since the first suffix induces no other.
    fn sort(&self, order: &mut [i32]) -> Result<()> {
        let Self { text, progress, .. } = *self;
        if text.is_empty() {
            return Ok(());
        }
        let valleys = self.sort_stretches(order)?;
        let names = self.name_stretches(order, valleys)?;
        let (sorted, rest) = order.split_at_mut(valleys);
        let named = &mut rest[..valleys];
        if names < valleys {
            Level::new(named, names, progress)?.sort(sorted)?;
            let mut left = valleys;
            self.each_valley(|start| {
                left -= 1;
                named[left] = start as i32;
            })?;
            upwards(Span::new(0, valleys), progress, |rank| {
                sorted[rank] = named[sorted[rank] as usize];
            })?;
        }
        upwards(Span::new(valleys, text.len()), progress, |rank| order[rank] = 0)?;
        let mut ends = self.borders[1..].to_vec();
        downwards(Span::new(0, valleys), progress, |rank| {
            prefetch(text, order[rank.saturating_sub(LOOKAHEAD)]);
            let start = std::mem::take(&mut order[rank]);
            put_last(order, &mut ends[text[start as usize].rank()], start);
        })?;
        self.induce(order, |start| start)
    }

    /// Visits the valleys from right to left.
    fn each_valley(&self, mut visit: impl FnMut(usize)) -> Result<()> {
        let mut rises = false;
        downwards(Span::new(1, self.text.len()), self.progress, |at| {
            let (before, here) = (self.text[at - 1], self.text[at]);
            if rises & (before > here) {
                visit(at);
            }
            rises = (before < here) | (rises & (before == here));
        })
    }

    /// Puts the valleys first in `order`, sorted as far as the next valley, and counts them.
    fn sort_stretches(&self, order: &mut [i32]) -> Result<usize> {
        let all = Span::new(0, order.len());
        upwards(all, self.progress, |rank| order[rank] = 0)?;
        let mut ends = self.borders[1..].to_vec();
        self.each_valley(|start| {
            put_last(order, &mut ends[self.text[start].rank()], start as i32)
        })?;
        self.induce(order, |start| -start)?;
        let mut valleys = 0;
        upwards(all, self.progress, |rank| {
            let start = -order[rank];
            order[valleys] = start;
            valleys += usize::from(start > 0);
        })?;
        Ok(valleys)
    }

    /// Writes the rank of each stretch among the different ones behind the sorted `valleys`, in the
    /// order of the text, and counts the different ones.
    fn name_stretches(&self, order: &mut [i32], valleys: usize) -> Result<usize> {
        let Self { text, progress, .. } = *self;
        // Valleys are at least two apart, so each has a slot of its own at half its start.
        let (sorted, slots) = order.split_at_mut(valleys);
        let all = Span::new(0, slots.len());
        upwards(all, progress, |slot| slots[slot] = 0)?;
        let mut next = text.len();
        self.each_valley(|start| slots[start / 2] = std::mem::replace(&mut next, start) as i32)?;
        let (mut names, mut before) = (0, None);
        upwards(Span::new(0, valleys), progress, |rank| {
            let ahead = sorted[(rank + LOOKAHEAD).min(valleys - 1)];
            prefetch(text, ahead);
            prefetch(slots, ahead / 2);
            let start = sorted[rank] as usize;
            // The last stretch runs off the text, and is like no other.
            let stretch = text.get(start..=slots[start / 2] as usize);
            names += i32::from(stretch.is_none() || stretch != before);
            (slots[start / 2], before) = (names, stretch);
        })?;
        let mut packed = 0;
        upwards(all, progress, |slot| {
            let name = slots[slot];
            slots[packed] = name - 1;
            packed += usize::from(name > 0);
        })?;
        Ok(names as usize)
    }

    /// From the valleys at the ends of their symbols' shares, sorts the falling suffixes and then
    /// the rising ones. Each valley is left as `mark` makes it.
    fn induce(&self, order: &mut [i32], mark: impl Fn(i32) -> i32) -> Result<()> {
        let Self { text, progress, .. } = *self;
        let (all, last) = (Span::new(0, text.len()), text.len() - 1);
        let mut free = self.borders.clone();
        put_first(order, &mut free[text[last].rank()], last as i32);
        upwards(all, progress, |rank| {
            prefetch(text, order[last.min(rank + LOOKAHEAD)]);
            let start = order[rank] as usize;
            if start > 0 && text[start - 1] >= text[start] {
                put_first(order, &mut free[text[start - 1].rank()], start as i32 - 1);
            }
        })?;
        let free = &mut free[1..];
        free.copy_from_slice(&self.borders[1..]);
        downwards(all, progress, |rank| {
            prefetch(text, order[rank.saturating_sub(LOOKAHEAD)]);
            let start = order[rank] as usize;
            if start == 0 {
                return;
            }
            let (before, here) = (text[start - 1], text[start]);
            let rises = rank >= free[here.rank()] as usize;
            if (before < here) | (rises & (before == here)) {
                put_last(order, &mut free[before.rank()], start as i32 - 1);
            } else if rises {
                order[rank] = mark(start as i32);
            }
        })
    }
}

#[inline(always)]
fn put_first(order: &mut [i32], free: &mut u32, start: i32) {
    order[*free as usize] = start;
    *free += 1;
}

#[inline(always)]
fn put_last(order: &mut [i32], end: &mut u32, start: i32) {
    *end -= 1;
    order[*end as usize] = start;
}

#[inline(always)]
fn prefetch<T>(items: &[T], at: i32) {
    if let Some(item) = items.get(at as usize) {
        memory::prefetch(std::slice::from_ref(item));
    }
}
