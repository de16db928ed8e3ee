//! The suffix array, and the two questions put to it: how much of a substring occurs often enough,
//! and which suffixes start with a substring.

use std::ops::Range;

use super::text::{BREAK, Text};
use crate::{Progress, Result, suffix_array};

/// How much of a substring is looked up first. In a self-cover every substring matches itself to
/// its end, so comparing it whole would cost the length of the record at each step.
const FIRST_TRY: usize = 64;

/// How many suffixes are few enough to fetch them all before the last steps of a search.
const TOUCHED: usize = 16;

pub(super) struct Suffixes {
    pub(super) text: Text,
    /// The starts of the suffixes, in their order.
    pub(super) starts: Vec<i32>,
    buckets: Buckets,
}

impl Suffixes {
    pub(super) fn new(text: Text, code_bits: u32, progress: &Progress) -> Result<Self> {
        let (starts, buckets) = rayon::join(
            || suffix_array::sort(&text.codes, progress),
            || Buckets::new(&text.codes, code_bits, progress),
        );
        Ok(Self { starts: starts?, buckets: buckets?, text })
    }

    /// The length of the longest prefix of `substring` that occurs at least `times` times.
    pub(super) fn longest_prefix(&self, substring: &[u8], times: usize) -> usize {
        let mut tried = FIRST_TRY;
        loop {
            let length = self.best_window(&substring[..tried.min(substring.len())], times);
            if length < tried {
                return length;
            }
            tried *= 4;
        }
    }

    /// The ranks of the suffixes that start with `substring`.
    pub(super) fn ranks_of(&self, substring: &[u8]) -> Range<usize> {
        let first = self.rank_for(substring);
        let has_substring = |&start: &i32| self.suffix(start).starts_with(substring);
        let later = &self.starts[first..];
        let mut bound = 1;
        while later.get(bound).is_some_and(has_substring) {
            bound *= 2;
        }
        first
            ..first
                + bound / 2
                + later[bound / 2..bound.min(later.len())].partition_point(has_substring)
    }

    /// What `substring` shares with the suffixes falls off on both sides of its place among them.
    /// So the best `times` of them are a window around that place, which bisection finds.
    fn best_window(&self, substring: &[u8], times: usize) -> usize {
        let place = self.rank_for(substring);
        let shared = |rank: usize| common_prefix(self.suffix(self.starts[rank]), substring);
        // How many of the window lie before the place.
        let mut choices = times.saturating_sub(self.starts.len() - place)..times.min(place) + 1;
        let mut best = 0;
        while !choices.is_empty() {
            let before = choices.start.midpoint(choices.end);
            let left = if before == 0 { substring.len() } else { shared(place - before) };
            let right =
                if before == times { substring.len() } else { shared(place + times - before - 1) };
            best = best.max(left.min(right));
            if left > right {
                choices.start = before + 1;
            } else {
                choices.end = before;
            }
        }
        best
    }

    /// The rank of the first suffix that is not less than `substring`.
    fn rank_for(&self, substring: &[u8]) -> usize {
        let is_less = |&start: &i32| {
            let suffix = self.suffix(start);
            let shared = common_prefix(suffix, substring);
            suffix.get(shared) < substring.get(shared)
        };
        let Range { start: mut low, end: mut high } = self.buckets.ranks_for(substring);
        while high - low > TOUCHED {
            let middle = low.midpoint(high);
            if is_less(&self.starts[middle]) { low = middle + 1 } else { high = middle }
        }
        // Each suffix is a cache miss. Touched at once, they are waited for once, not in turn.
        let around = &self.starts[low.saturating_sub(1)..self.starts.len().min(high + 1)];
        let touch = |&start: &i32| self.suffix(start).get(8).copied().unwrap_or(BREAK);
        std::hint::black_box(around.iter().map(touch).fold(0, u8::wrapping_add));
        low + self.starts[low..high].partition_point(is_less)
    }

    fn suffix(&self, start: i32) -> &[u8] {
        &self.text.codes[start as usize..]
    }
}

fn common_prefix(a: &[u8], b: &[u8]) -> usize {
    let substrings = a.as_chunks::<8>().0.iter().zip(b.as_chunks::<8>().0);
    let whole = 8 * substrings.take_while(|(a, b)| a == b).count();
    whole + a[whole..].iter().zip(&b[whole..]).take_while(|(a, b)| a == b).count()
}

/// For each short substring, the ranks of the suffixes that start with it. It leaves a search a
/// handful of suffixes to bisect. A substring that ends early or at a break counts as padded with
/// the first code.
struct Buckets {
    first_ranks: Vec<u32>,
    code_bits: u32,
    bases: u32,
}

impl Buckets {
    fn new(codes: &[u8], code_bits: u32, progress: &Progress) -> Result<Self> {
        let bases = ((codes.len() / 4).max(1).ilog2() / code_bits).max(1);
        let mut first_ranks = vec![0u32; (1 << (bases * code_bits)) + 1];
        let mut key = 0;
        for chunk in codes.rchunks(1 << 18) {
            for &code in chunk.iter().rev() {
                key = match code {
                    BREAK => 0,
                    _ => (usize::from(code - 1) << (bases * code_bits) | key) >> code_bits,
                };
                first_ranks[key + 1] += 1;
            }
            progress.check()?;
        }
        let mut total = 0;
        for rank in &mut first_ranks {
            total += *rank;
            *rank = total;
        }
        Ok(Self { first_ranks, code_bits, bases })
    }

    fn ranks_for(&self, substring: &[u8]) -> Range<usize> {
        let digit = |at: usize| substring.get(at).map_or(0, |&code| usize::from(code - 1));
        let key = (0..self.bases as usize).fold(0, |key, at| key << self.code_bits | digit(at));
        self.first_ranks[key] as usize..self.first_ranks[key + 1] as usize
    }
}
