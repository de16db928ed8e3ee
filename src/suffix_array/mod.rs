//! Suffix arrays, for BpMatch and TMO.
//!
//! libsais is the quickest, but cannot be interrupted. It takes the texts that it sorts in a blink,
//! and all those of work that nothing can stop; the others are sorted here.

mod induced;

use libsais::SuffixArrayConstruction;

use crate::seq::Span;
use crate::{Error, Progress, Result};

/// libsais sorts so many symbols in under a tenth of a second.
const BLINK: usize = 3 << 20;

/// Steps between two looks at the progress handle.
const CHUNK: usize = 1 << 16;

/// The starts of the suffixes of `text`, in their order. It has at most `i32::MAX` symbols.
pub(crate) fn sort(text: &[u8], progress: &Progress) -> Result<Vec<i32>> {
    progress.check()?;
    if must_stop(text, progress) {
        return induced::sort(text, progress);
    }
    let sorting = SuffixArrayConstruction::for_text(text).in_owned_buffer32().single_threaded();
    Ok(sorting.run().map_err(|_| out_of_memory())?.into_vec())
}

/// Makes an item of each suffix in order, from its start and the symbols that it shares with the
/// one before.
pub(crate) fn sort_with_shared<T>(
    text: &[u8],
    progress: &Progress,
    item: impl Fn(u32, u32) -> T,
) -> Result<Vec<T>> {
    let items = |starts: &[i32], shared: &[i32]| {
        let mut items = Vec::with_capacity(starts.len());
        for starts in starts.chunks(CHUNK) {
            progress.check()?;
            items.extend(starts.iter().map(|&at| item(at as u32, shared[at as usize] as u32)));
        }
        Ok(items)
    };
    if must_stop(text, progress) {
        let starts = induced::sort(text, progress)?;
        return items(&starts, &shared_symbols(text, &starts, progress)?);
    }
    let sorting = SuffixArrayConstruction::for_text(text).in_owned_buffer32().single_threaded();
    let order = sorting.run().map_err(|_| out_of_memory())?;
    progress.check()?;
    let index = order.plcp_construction().single_threaded().run().map_err(|_| out_of_memory())?;
    items(index.suffix_array(), index.plcp())
}

fn must_stop(text: &[u8], progress: &Progress) -> bool {
    text.len() > BLINK && progress.can_stop()
}

fn out_of_memory() -> Error {
    Error::TooLarge("the suffix array does not fit in memory; pick a shorter sequence".into())
}

/// By its start, what each suffix shares with the one before it in `starts`. That falls by at most
/// one from a position to the next, so the time is linear.
fn shared_symbols(text: &[u8], starts: &[i32], progress: &Progress) -> Result<Vec<i32>> {
    let all = Span::new(0, text.len());
    let mut table = vec![0; text.len()];
    upwards(all, progress, |rank| {
        let before = rank.checked_sub(1).map_or(text.len() as i32, |before| starts[before]);
        table[starts[rank] as usize] = before;
    })?;
    let mut shared = 0;
    upwards(all, progress, |at| {
        let before = text.get(table[at] as usize + shared..).unwrap_or_default();
        shared += before.iter().zip(&text[at + shared..]).take_while(|(a, b)| a == b).count();
        table[at] = shared as i32;
        shared = shared.saturating_sub(1);
    })?;
    Ok(table)
}

#[inline(always)]
fn upwards(span: Span, progress: &Progress, mut visit: impl FnMut(usize)) -> Result<()> {
    for start in span.range().step_by(CHUNK) {
        progress.check()?;
        (start..span.end.min(start + CHUNK)).for_each(&mut visit);
    }
    Ok(())
}

#[inline(always)]
fn downwards(span: Span, progress: &Progress, mut visit: impl FnMut(usize)) -> Result<()> {
    upwards(Span::new(0, span.len()), progress, |back| visit(span.end - 1 - back))
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Random, periodic and Fibonacci texts; the last recurse deepest.
    fn texts() -> Vec<Vec<u8>> {
        let mut rng = fastrand::Rng::with_seed(2009);
        let mut texts = vec![vec![0], vec![0, 1]];
        for at in 0..12 {
            texts.push([&texts[at + 1][..], &texts[at]].concat());
        }
        for _ in 0..2000 {
            let (symbols, length) = (rng.u8(..4), rng.usize(..200));
            let unit: Vec<_> = (0..rng.usize(1..100)).map(|_| 85 * rng.u8(..=symbols)).collect();
            texts.push(unit.into_iter().cycle().take(length).collect());
        }
        texts
    }

    #[test]
    fn the_stoppable_sort_equals_a_comparison_sort() {
        let progress = Progress::default();
        for text in texts() {
            let suffix = |start: i32| &text[start as usize..];
            let mut expected: Vec<_> = (0..text.len() as i32).collect();
            expected.sort_by_key(|&start| suffix(start));
            assert_eq!(induced::sort(&text, &progress).unwrap(), expected, "{text:?}");
            let shared = shared_symbols(&text, &expected, &progress).unwrap();
            let mut before: &[u8] = &[];
            for start in expected {
                let same = before.iter().zip(suffix(start)).take_while(|(a, b)| a == b);
                assert_eq!(shared[start as usize] as usize, same.count(), "{text:?}");
                before = suffix(start);
            }
        }
    }

    #[test]
    fn a_long_text_sorts_as_libsais_does_and_can_be_stopped() {
        let mut rng = fastrand::Rng::with_seed(1);
        let half: Vec<_> = (0..BLINK / 2).map(|_| rng.u8(..4)).collect();
        let text = [&half[..], &[4; 100_000], &half].concat();
        let sorted = |progress| sort_with_shared(&text, &progress, |start, shared| (start, shared));
        let expected = sorted(Progress::default().never_stopped()).unwrap();
        assert!(sorted(Progress::default()).unwrap() == expected);
        let stopped = Progress::default();
        stopped.cancel();
        assert!(matches!(induced::sort(&text, &stopped), Err(Error::Cancelled)));
    }
}
