//! From one consensus substring to the whole element, a step at a time in both directions.

use super::super::consensus::{self, VOTERS, spread};
use super::super::search::Search;
use super::occurrences::{self, Occurrence};
use crate::Result;

/// The steps that make up one window.
const STEPS: usize = 8;

/// The element ends where less than one in so many of its copies go on.
const DWINDLED: usize = 8;

/// The bases from one consensus substring to the next.
pub(super) fn step(search: &Search) -> usize {
    search.params.length / STEPS
}

/// The occurrences of each substring of the element, from left to right.
pub(super) fn grow(search: &Search, first: Vec<Occurrence>) -> Result<Vec<Vec<Occurrence>>> {
    let step = step(search);
    // In an array of long units the chain would go round for ever.
    let starts: Vec<_> = first.iter().map(|found| found.place(search).start).collect();
    let mut gaps: Vec<_> = starts.windows(2).map(|pair| pair[1] - pair[0]).collect();
    let longest = *gaps.select_nth_unstable(starts.len() / 2).1 / step;
    let mut most = first.len();
    let mut chain = vec![first];
    for shift in [-(step as isize), step as isize] {
        while let Some(last) = chain.last().filter(|_| chain.len() < longest) {
            let next = beside(search, last, shift)?;
            if next.len() * DWINDLED < most {
                break;
            }
            most = most.max(next.len());
            chain.push(next);
        }
        if shift < 0 {
            chain.reverse();
        }
    }
    Ok(chain)
}

/// The occurrences of the consensus of the windows that lie `shift` bases from `found`.
fn beside(search: &Search, found: &[Occurrence], shift: isize) -> Result<Vec<Occurrence>> {
    let shifted = |found: &Occurrence| {
        let window = found.window.saturating_add_signed(shift);
        let record = search.text.bounds(search.window(found.window));
        let goes_on = record.covers(search.window(window)) && !search.is_tandem(window);
        goes_on.then(|| Occurrence { window, ..*found }.substring(search))
    };
    let voters: Vec<_> = spread(found, VOTERS).filter_map(shifted).collect();
    if voters.len() < VOTERS / 4 {
        return Ok(Vec::new());
    }
    let expected = found.iter().map(|found| found.window.saturating_add_signed(shift) as u32);
    occurrences::all(
        search,
        &consensus::of(&voters, &search.progress.silent())?,
        expected.collect(),
    )
}
