//! Edit distance and global alignment: a substitution, an insertion and a deletion each cost 1.
//!
//! The matrix is computed 512 cells at a time with the bit vectors of Myers (J. ACM 46, 1999), in
//! the band of Ukkonen (Information and Control 64, 1985), which is widened until it holds the
//! answer. For a longer length n and a distance d that takes O(n + n·d/512) steps. Any bytes are
//! letters, and are compared as they are.

mod band;
mod myers;
mod path;
mod stripe;
mod targets;
mod ties;

use super::{Alignment, Op};
use crate::text::commas;
use crate::{Error, Progress, Result};
use stripe::Matrix;
pub use targets::Targets;

/// The largest product of the two lengths that is accepted: 5,000,000 letters against as many.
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
    Ok(band::search(&Matrix::new(long, short), 1, progress)?.distance)
}

/// A global alignment with the fewest edits, in memory linear in the lengths. A pair past
/// [`MAX_CELLS`] is refused at once.
///
/// Among equally good alignments it takes one with the fewest gaps, and puts a gap as far left as
/// it can go. Only where more than a million cells tie does it stop weighing them all: there it
/// keeps extending an open gap, and otherwise pairs letters.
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
    let (matrix, down, across) = if a.len() < b.len() {
        (Matrix::new(b, a), Op::Insertion, Op::Deletion)
    } else {
        (Matrix::new(a, b), Op::Deletion, Op::Insertion)
    };
    let mut alignment = Alignment::default();
    for (heading, len) in path::best(&matrix, progress)? {
        match heading {
            ties::Heading::Vertical => alignment.push(down, len),
            ties::Heading::Horizontal => alignment.push(across, len),
            ties::Heading::Diagonal => {
                for (x, y) in a[alignment.a.end..].iter().zip(&b[alignment.b.end..]).take(len) {
                    alignment.push(if x == y { Op::Match } else { Op::Mismatch }, 1);
                }
            }
        }
    }
    Ok(alignment)
}

fn check_size(a: usize, b: usize) -> Result<()> {
    if (a as u64).saturating_mul(b as u64) <= MAX_CELLS {
        return Ok(());
    }
    let side = commas(MAX_CELLS.isqrt() as usize);
    Err(Error::TooLarge(format!(
        "{} × {} letters is too large for edit distance, whose limit is {side} × {side}; \
         select a region, or take another method",
        commas(a),
        commas(b),
    )))
}

fn without_common_ends<'a>(a: &'a [u8], b: &'a [u8]) -> (&'a [u8], &'a [u8]) {
    let prefix = a.iter().zip(b).take_while(|(x, y)| x == y).count();
    let (a, b) = (&a[prefix..], &b[prefix..]);
    let suffix = a.iter().rev().zip(b.iter().rev()).take_while(|(x, y)| x == y).count();
    (&a[..a.len() - suffix], &b[..b.len() - suffix])
}
