//! TMO: alignment by longest common substrings.

mod gaps;
mod search;
mod suffixes;

use super::{Alignment, Op};
use crate::text::commas;
use crate::{Error, Progress, Result};
use gaps::PairCounts;

/// The most bases that the two sequences may have together. Each takes about 20 bytes.
pub const MAX_LETTERS: usize = 30_000_000;

/// A stretch that both sequences share.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub struct Hit {
    /// Where it starts in A.
    pub a: usize,
    /// Where it starts in B.
    pub b: usize,
    /// Its length.
    pub len: usize,
}

/// The hits, left to right: the longest common substring, then those of what lies to its left and
/// to its right, and so on down to single bases.
///
/// Of equally long substrings, the one that starts first in the shorter side is taken (in B if the
/// sides are equal), and of those the one that starts first in the other side.
///
/// One suffix array is built and then dealt out among the sides, so each level of the recursion is
/// linear. Real sequences take O(n log n) time, and none take more than O(n^1.5 log n).
pub fn hits(a: &[u8], b: &[u8], progress: &Progress) -> Result<Vec<Hit>> {
    if a.len() + b.len() > MAX_LETTERS {
        return Err(Error::TooLarge(format!(
            "{} and {} bases are too many for TMO (the limit is {} together); select a region",
            commas(a.len()),
            commas(b.len()),
            commas(MAX_LETTERS)
        )));
    }
    search::hits(a, b, progress)
}

/// Aligns two sequences from their first [hit](hits) to their last. Each run of matches is a hit.
///
/// The method is that of Stojanov, Madevska Bogdanova and Orzechowski, "TMO: time and memory
/// optimized algorithm applicable for more accurate alignment of trinucleotide repeat disorders
/// associated genes" (2016). Between two hits, gaps go one by one into the shorter stretch, at the
/// base pairs that are rarest in its sequence, the first on a tie. Those left over follow the
/// left hit. It is a greedy method, and may keep fewer matches than are possible.
///
/// ```
/// use repscope::{Progress, compare::tmo};
///
/// let alignment = tmo::align(b"AGCTAG", b"TGCTG", &Progress::default())?;
/// assert_eq!(alignment.cigar(), "3=1D1=");
/// assert_eq!((alignment.a.start, alignment.b.start), (1, 1));
/// # Ok::<(), repscope::Error>(())
/// ```
pub fn align(a: &[u8], b: &[u8], progress: &Progress) -> Result<Alignment> {
    let hits = hits(a, b, progress)?;
    let Some(first) = hits.first() else { return Ok(Alignment::default()) };
    let mut alignment = Alignment::starting_at(first.a, first.b);
    let (pairs_of_a, pairs_of_b) = (PairCounts::of(a), PairCounts::of(b));
    for hit in &hits {
        progress.check()?;
        let (from_a, from_b) = (alignment.a.end, alignment.b.end);
        let (between_a, between_b) = (hit.a - from_a, hit.b - from_b);
        let gaps = between_a.abs_diff(between_b);
        if gaps == 0 {
            alignment.push(Op::Mismatch, between_a);
        } else if between_a < between_b {
            pairs_of_a.bridge(&a[from_a - 1..=hit.a], Op::Insertion, gaps, &mut alignment);
        } else {
            pairs_of_b.bridge(&b[from_b - 1..=hit.b], Op::Deletion, gaps, &mut alignment);
        }
        alignment.push(Op::Match, hit.len);
    }
    Ok(alignment)
}
