//! Edit distance and global alignment: a substitution, an insertion and a deletion each cost 1.
//!
//! Close sequences are compared by furthest-reaching diagonals, in about O(n + d²) steps for a
//! longer length n and a distance d. For others the matrix is computed 512 cells at a time with the
//! bit vectors of Myers (J. ACM 46, 1999), in a band that holds the answer, in O(n + n·d/512)
//! steps. The diagonals and the band are both Ukkonen's (Information and Control 64, 1985). Any
//! bytes are bases, and are compared as they are.

mod band;
mod estimate;
mod fronts;
mod myers;
mod path;
pub(crate) mod pattern;
mod plan;
mod retrace;
mod stripe;
mod targets;
mod ties;

use super::{Alignment, Op};
use crate::text::commas;
use crate::{Error, Progress, Result};
use fronts::{Pair, shared_start};
pub(crate) use myers::Deltas;
use plan::{Outcome, Wanted};
use stripe::Matrix;
pub use targets::Targets;

/// The largest product of the two lengths that is accepted: 5,000,000 bases against as many.
pub const MAX_CELLS: u64 = 25_000_000_000_000;

/// The fewest edits that turn `a` into `b`. A pair past [`MAX_CELLS`] is refused at once.
///
/// ```
/// use repscope::{Progress, compare::edit};
///
/// assert_eq!(edit::distance(b"KITTEN", b"SITTING", &Progress::default())?, 3);
/// # Ok::<(), repscope::Error>(())
/// ```
pub fn distance(a: &[u8], b: &[u8], progress: &Progress) -> Result<usize> {
    check_size(a.len(), b.len())?;
    progress.check()?;
    let (a, b) = without_common_ends(a, b);
    let (long, short) = if a.len() < b.len() { (b, a) } else { (a, b) };
    if short.is_empty() {
        return Ok(long.len());
    }
    Ok(match plan::try_fronts(Pair::new(long, short), Wanted::Distance, progress)? {
        Outcome::Found(found) => found.distance,
        Outcome::Band(estimate) => {
            band::search(&Matrix::new(long, short), estimate, 1, progress)?.distance
        }
    })
}

/// A global alignment with the fewest edits, in memory linear in the lengths. A pair past
/// [`MAX_CELLS`] is refused at once.
///
/// Among equally good alignments it takes one with the fewest gaps, and puts a gap as far left as
/// it can go. Only where more than a million cells tie does it stop weighing them all: there it
/// keeps extending an open gap, and otherwise pairs bases.
///
/// ```
/// use repscope::{Progress, compare::edit};
///
/// let alignment = edit::align(b"TTCAGCAGAA", b"TTCAGCAGCAGCAGAA", &Progress::default())?;
/// assert_eq!(alignment.cigar(), "2=6I8=");
/// # Ok::<(), repscope::Error>(())
/// ```
pub fn align(a: &[u8], b: &[u8], progress: &Progress) -> Result<Alignment> {
    check_size(a.len(), b.len())?;
    progress.check()?;
    // The longer sequence goes down the rows, which bounds the width of a stripe.
    let (pair, down, across) = if a.len() < b.len() {
        (Pair::new(b, a), Op::Insertion, Op::Deletion)
    } else {
        (Pair::new(a, b), Op::Deletion, Op::Insertion)
    };
    let pieces = match plan::try_fronts(pair, Wanted::Path, progress)? {
        Outcome::Found(found) => retrace::best(pair, found, progress)?,
        Outcome::Band(estimate) => {
            path::best(&Matrix::new(pair.down, pair.across), estimate, progress)?
        }
    };
    let mut alignment = Alignment::default();
    alignment.runs.reserve(2 * pieces.len());
    for (heading, len) in pieces {
        match heading {
            ties::Heading::Vertical => alignment.push(down, len),
            ties::Heading::Horizontal => alignment.push(across, len),
            ties::Heading::Diagonal => push_pairs(&mut alignment, a, b, len),
        }
    }
    Ok(alignment)
}

/// Appends `len` columns without a gap.
fn push_pairs(alignment: &mut Alignment, a: &[u8], b: &[u8], len: usize) {
    let end = alignment.a.end + len;
    while alignment.a.end < end {
        alignment.push(Op::Match, shared_start(&a[alignment.a.end..end], &b[alignment.b.end..]));
        alignment.push(Op::Mismatch, usize::from(alignment.a.end < end));
    }
}

fn check_size(a: usize, b: usize) -> Result<()> {
    if (a as u64).saturating_mul(b as u64) <= MAX_CELLS {
        return Ok(());
    }
    let side = commas(MAX_CELLS.isqrt() as usize);
    Err(Error::TooLarge(format!(
        "{} × {} bases is too large for edit distance, whose limit is {side} × {side}; \
         select a region, or take another method",
        commas(a),
        commas(b),
    )))
}

fn without_common_ends<'a>(a: &'a [u8], b: &'a [u8]) -> (&'a [u8], &'a [u8]) {
    let prefix = shared_start(a, b);
    let (a, b) = (&a[prefix..], &b[prefix..]);
    let suffix = a.iter().rev().zip(b.iter().rev()).take_while(|(x, y)| x == y).count();
    (&a[..a.len() - suffix], &b[..b.len() - suffix])
}

#[cfg(test)]
mod tests {
    use fastrand::Rng;

    use super::*;

    /// Pieces of repeats over few bases, where many paths tie.
    fn tangle(rng: &mut Rng, pieces: usize) -> Vec<u8> {
        let piece = |_| {
            let unit: Vec<_> = (0..rng.usize(1..8)).map(|_| rng.u8(..3)).collect();
            unit.repeat(rng.usize(1..12))
        };
        (0..pieces).flat_map(piece).collect()
    }

    fn assert_same_path(a: &[u8], b: &[u8], slack: usize, spacing: usize) {
        let (down, across) = if a.len() < b.len() { (b, a) } else { (a, b) };
        let (pair, matrix) = (Pair::new(down, across), Matrix::new(down, across));
        let progress = &Progress::default();
        let distance = band::search(&matrix, None, 1, progress).unwrap().distance;
        let edits = estimate::quick_path(pair, progress).unwrap();
        let costly = edits.as_ref().map_or(vec![], |edits| estimate::absent_kmers(pair, edits));
        let bound = edits.map_or(distance + slack, |edits| edits.len());
        assert!(costly.len() <= distance && distance <= bound);
        assert!(distance == 0 || pair.search((distance - 1, &[]), 1, progress).unwrap().is_none());
        let found = pair.search((bound, &costly), spacing, progress).unwrap().unwrap();
        assert_eq!(found.distance, distance);
        assert_eq!(
            retrace::best(pair, found, progress).unwrap(),
            path::best(&matrix, Some(distance + slack), progress).unwrap()
        );
    }

    #[test]
    fn the_fronts_and_the_band_choose_the_same_path() {
        let rng = &mut Rng::with_seed(1);
        for case in 0..600 {
            let a = tangle(rng, 1 + case % 50);
            let mut b = a.clone();
            for _ in 0..rng.usize(..12) {
                let (start, pieces) = (rng.usize(1..=b.len()), rng.usize(..2));
                let end = b.len().min(start + rng.usize(..30));
                b.splice(start..end, tangle(rng, pieces));
            }
            assert_same_path(&a, &b, rng.usize(..3), rng.usize(1..20));
        }
    }

    #[test]
    fn absent_kmers_bound_most_edits_and_change_no_path() {
        let rng = &mut Rng::with_seed(3);
        for case in 0..200 {
            let is_tangled = case % 2 == 1;
            let a = if is_tangled {
                tangle(rng, 100)
            } else {
                (0..2500).map(|_| rng.u8(..4)).collect()
            };
            let mut b = a.clone();
            for _ in 0..20 + case / 4 {
                let start = rng.usize(..b.len() - 2);
                let new = vec![rng.u8(..3); rng.usize(..2)];
                b.splice(start..start + rng.usize(..2), new);
            }
            assert_same_path(&a, &b, 0, rng.usize(1..20));
            let pair = if a.len() < b.len() { Pair::new(&b, &a) } else { Pair::new(&a, &b) };
            let edits = estimate::quick_path(pair, &Progress::default()).unwrap().unwrap();
            assert!(is_tangled || 2 * estimate::absent_kmers(pair, &edits).len() > edits.len());
        }
    }

    #[test]
    fn they_agree_past_the_allowance_for_ties() {
        let flank = tangle(&mut Rng::with_seed(2), 100);
        let [a, b] = [1500, 2600].map(|length| [&flank[..], &vec![9; length], &flank].concat());
        assert_same_path(&a, &b, 0, 16);
    }
}
