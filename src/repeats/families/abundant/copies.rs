//! From the occurrences of an element's substrings to its copies, and their families.

use std::ops::RangeInclusive;

use super::super::extent::{Draft, PlacedCopy};
use super::super::search::{Search, hull};
use super::chain;
use super::occurrences::Occurrence;
use crate::seq::Span;

/// A copy that stops so many steps short of a family's core is widened to take it in.
const STEPS_SHORT: usize = 2;

/// Fewer copies than this are left to the exact search.
const FEWEST: usize = 16;

/// Occurrences that follow one another as their substrings do: the number of each substring, and
/// its window.
struct Element(Vec<(usize, usize)>);

impl Element {
    fn reach(&self) -> RangeInclusive<usize> {
        let substrings = || self.0.iter().map(|substring| substring.0);
        substrings().min().unwrap_or(0).saturating_sub(STEPS_SHORT)
            ..=substrings().max().unwrap_or(0) + STEPS_SHORT
    }

    fn placed(&self, search: &Search, core: usize) -> PlacedCopy {
        let step = chain::step(search);
        let (first, last) = (self.0[0], self.0[self.0.len() - 1]);
        let record = search.windows(search.text.bounds(search.window(first.1)));
        let (substring, window) =
            self.0.iter().min_by_key(|substring| substring.0.abs_diff(core)).unwrap_or(&first);
        let core = (window + core * step).saturating_sub(substring * step);
        let core = core.clamp(record.start, record.end - 1);
        let mut windows = hull(Span::new(first.1, last.1 + 1), Span::new(core, core + 1));
        // No step fits between the last substring and the end of the record.
        if windows.start < record.start + step {
            windows.start = record.start;
        }
        if windows.end + step > record.end {
            windows.end = record.end;
        }
        PlacedCopy::new(search, search.bases(windows), search.window(core))
    }
}

/// The copies that hold the commonest substring are a family, with that substring as their cores.
/// Partial copies that lack it form further families in the same way.
pub(super) fn families(search: &Search, chain: &[Vec<Occurrence>]) -> Vec<Draft> {
    let mut left = elements(search, chain);
    let mut drafts = Vec::new();
    loop {
        let mut counts = vec![0; chain.len()];
        left.iter().flat_map(|element| &element.0).for_each(|substring| counts[substring.0] += 1);
        let commonest = (0..chain.len()).max_by_key(|&substring| counts[substring]);
        let Some(core) = commonest.filter(|&substring| counts[substring] >= FEWEST) else {
            return drafts;
        };
        let members = left.extract_if(.., |element| element.reach().contains(&core));
        let mut draft =
            Draft::new(members.map(|member| member.placed(search, core)).collect(), true);
        draft.copies.dedup_by(|next, last| next.core.overlaps(last.core));
        let group = |copy: &PlacedCopy| search.text.group_of(copy.core);
        let alike = |a: &PlacedCopy, b: &PlacedCopy| search.params.across && group(a) == group(b);
        if draft.copies.chunk_by(alike).count() >= search.params.copies {
            drafts.push(draft);
        }
    }
}

fn elements(search: &Search, chain: &[Vec<Occurrence>]) -> Vec<Element> {
    let (step, length) = (chain::step(search), search.params.length);
    let record = |window| search.text.bounds(search.window(window));
    let substrings = chain.iter().enumerate();
    let mut all: Vec<_> = substrings
        .flat_map(|(substring, found)| found.iter().map(move |found| (substring, found.window)))
        .collect();
    all.sort_unstable_by_key(|&(substring, window)| (window, substring));
    // The next element, even if it touches this one, starts its substrings again from the first.
    let follows = |a: &(usize, usize), b: &(usize, usize)| {
        let astray = (b.1 + a.0 * step).abs_diff(a.1 + b.0 * step);
        b.1 - a.1 <= 2 * length && astray <= length / 2 && record(a.1) == record(b.1)
    };
    all.chunk_by(follows).map(|substrings| Element(substrings.to_vec())).collect()
}
