//! The substring that many near copies vote for.

use crate::aligner::edit;
use crate::aligner::multiple::Pileup;
use crate::{Progress, Result};

/// More voters than this change little.
pub(super) const VOTERS: usize = 32;

/// The first draft is the voter that is nearest to so many others.
const JUDGES: usize = 4;

/// At most `most` of `items`, evenly spread.
pub(super) fn spread<T>(items: &[T], most: usize) -> impl Iterator<Item = &T> + Clone {
    items.iter().step_by(items.len().div_ceil(most).max(1))
}

/// The commonest base of some of `substrings` at each base of a central one, the least on a tie.
/// A base that most of them lack is left out.
pub(super) fn of(substrings: &[impl AsRef<[u8]>], progress: &Progress) -> Result<Vec<u8>> {
    let voters: Vec<&[u8]> = spread(substrings, VOTERS).map(AsRef::as_ref).collect();
    let mut central: (usize, &[u8]) = (usize::MAX, &[]);
    for &voter in &voters {
        let others = voters.iter().filter(|other| !std::ptr::eq(**other, voter)).take(JUDGES);
        let distances = others.map(|other| edit::distance(voter, other, progress));
        central = central.min((distances.sum::<Result<_>>()?, voter));
    }
    let align = |&voter: &_| Ok((voter, edit::align(central.1, voter, progress)?));
    let aligned: Vec<_> = voters.iter().map(align).collect::<Result<_>>()?;
    let pileup = Pileup::new(central.1.len(), &aligned);
    Ok((0..central.1.len()).filter_map(|position| pileup.base(position, None, |_| true)).collect())
}
