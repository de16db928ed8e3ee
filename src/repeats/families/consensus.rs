//! The word that many near copies vote for.

use crate::aligner::{Op, edit};
use crate::{Progress, Result};

/// More voters than this change little.
pub(super) const VOTERS: usize = 32;

/// The first draft is the voter that is nearest to so many others.
const JUDGES: usize = 4;

/// At most `most` of `items`, evenly spread.
pub(super) fn spread<T>(items: &[T], most: usize) -> impl Iterator<Item = &T> + Clone {
    items.iter().step_by(items.len().div_ceil(most).max(1))
}

/// The commonest letter of some of `words` at each letter of a central one, the least on a tie.
/// A letter that most of them lack is left out.
pub(super) fn of(words: &[impl AsRef<[u8]>], progress: &Progress) -> Result<Vec<u8>> {
    let voters: Vec<&[u8]> = spread(words, VOTERS).map(AsRef::as_ref).collect();
    let mut central: (usize, &[u8]) = (usize::MAX, &[]);
    for &voter in &voters {
        let others = voters.iter().filter(|other| !std::ptr::eq(**other, voter)).take(JUDGES);
        let distances = others.map(|other| edit::distance(voter, other, progress));
        central = central.min((distances.sum::<Result<_>>()?, voter));
    }
    let mut columns = vec![Vec::new(); central.1.len()];
    for voter in &voters {
        let (mut column, mut at) = (0, 0);
        for run in edit::align(central.1, voter, progress)?.runs {
            if matches!(run.op, Op::Match | Op::Mismatch) {
                let votes = columns[column..].iter_mut().zip(&voter[at..at + run.len]);
                votes.for_each(|(votes, &letter)| votes.push(letter));
            }
            column += if run.op.takes_a() { run.len } else { 0 };
            at += if run.op.takes_b() { run.len } else { 0 };
        }
    }
    let commonest = |mut votes: Vec<u8>| {
        votes.sort_unstable();
        votes.chunk_by(|a, b| a == b).rev().max_by_key(|same| same.len()).map(|same| same[0])
    };
    let held = columns.into_iter().filter(|votes| 2 * votes.len() >= voters.len());
    Ok(held.filter_map(commonest).collect())
}
