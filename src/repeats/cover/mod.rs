//! BpMatch: covering a target with segments of a source, direct or inverted.
//!
//! Felicioli and Marangoni, *BpMatch: an efficient algorithm for segmenting sequences, calculating
//! genomic distance and counting repeats*, Università di Pisa, TR-08-21.
//!
//! A segment is a substring of the target, at least `min_length` long, that occurs at least
//! `min_rep` times in the source; direct and inverted occurrences are added, overlapping ones
//! included. An unknown base matches nothing, and no occurrence spans two records. One suffix array
//! of both strands stands in for the paper's two suffix trees. It is built in linear time; a cover
//! then makes at most about two searches for each base of the target, and far fewer where
//! `min_length` is well above the length of chance matches.
//!
//! Ties: from left to right, each segment overlaps the one before as little as it can, and extends
//! as far as it can. The occurrence named is the first direct one, or else the first inverted one,
//! in the order of the source.
//!
//! ```
//! use repscope::repeats::cover::{Index, Params, Target};
//! use repscope::{Progress, seq::Alphabet};
//!
//! let progress = Progress::default();
//! let index = Index::new(&[b"TCCATCCCCA"], Alphabet::Dna, &progress)?;
//! let params = Params { min_length: 4, min_rep: 1 };
//! let cover = index.cover(Target::Letters(b"AGTCCTGAATCCCATCG"), params, &progress)?;
//! assert_eq!((cover.covered, cover.segments.len()), (8, 2));
//! # Ok::<(), repscope::Error>(())
//! ```

mod index;
mod scan;
mod suffixes;
mod tally;
mod text;

use crate::seq::{Alphabet, Span, Strand};
use crate::{Error, Progress, Result};
pub use index::Index;

/// What counts as a segment.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Params {
    /// The least length, the paper's l.
    pub min_length: usize,
    /// The least number of occurrences in the source. In a self-cover the segment itself is one.
    pub min_rep: usize,
}

impl Params {
    /// The defaults for covering another sequence with a source of `source_length` bases.
    pub fn for_target(source_length: usize) -> Self {
        Self { min_length: default_min_length(source_length), min_rep: 1 }
    }

    /// The defaults for covering a source of `source_length` bases with itself.
    pub fn for_itself(source_length: usize) -> Self {
        Self { min_rep: 2, ..Self::for_target(source_length) }
    }

    /// The setting of a cover distance, in which `min_length` may replace the default.
    pub(crate) fn for_distance(source_length: usize, min_length: Option<usize>) -> Self {
        let default = Self::for_target(source_length);
        Self { min_length: min_length.unwrap_or(default.min_length), ..default }
    }

    pub(crate) fn check(self) -> Result<()> {
        if self.min_length == 0 || self.min_rep == 0 {
            return Err(Error::Usage("the least length and min-rep must be at least 1".into()));
        }
        Ok(())
    }
}

/// ceil(2·log₄ n): the length at which two random DNA sequences of n bases share about one
/// substring.
pub fn default_min_length(n: usize) -> usize {
    (n.max(2) - 1).ilog2() as usize + 1
}

/// What is covered.
#[derive(Clone, Copy, Debug)]
pub enum Target<'a> {
    /// Another sequence, in upper case.
    Letters(&'a [u8]),
    /// The record of the source with this rank, from 0: a self-cover.
    Source(usize),
}

/// A substring of the target, and where the source has it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Segment {
    /// Where it lies in the target. It may overlap its neighbours.
    pub span: Span,
    /// Its occurrences in the source as written; in a self-cover, itself among them.
    pub direct: usize,
    /// The occurrences of its reverse complement.
    pub inverted: usize,
    /// The rank of the source record with one occurrence. In a self-cover that is another
    /// occurrence, if there is one; for a lone palindrome, its own other strand.
    pub source_record: usize,
    /// The leftmost position of that occurrence in its record, whichever the strand.
    pub source_start: usize,
    /// The strand of that occurrence.
    pub source_strand: Strand,
}

/// A place where the source holds a sequence.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub struct Occurrence {
    /// The rank of the source record.
    pub record: usize,
    /// Where it lies in that record, on the forward strand.
    pub span: Span,
    /// [`Strand::Reverse`] if the record holds the reverse complement there.
    pub strand: Strand,
}

/// The segments that cover a target.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Cover {
    /// From left to right; both their starts and their ends ascend.
    pub segments: Vec<Segment>,
    /// The bases in at least one segment.
    pub covered: usize,
    /// The bases in the target.
    pub length: usize,
}

/// The size of a cover, without its segments.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Coverage {
    /// The setting that gave it.
    pub params: Params,
    /// The bases in at least one segment.
    pub covered: usize,
    /// The bases in the target.
    pub length: usize,
    /// The number of segments.
    pub segments: usize,
}

impl Coverage {
    /// The covered share of the target, from 0 to 1; 0 if the target is empty.
    pub fn fraction(&self) -> f64 {
        self.covered as f64 / self.length.max(1) as f64
    }
}

/// One minus the coverage of each sequence by the other, with the default parameters, as the mean
/// of both directions. Two empty sequences are at distance 0.
pub fn distance(a: &[u8], b: &[u8], alphabet: Alphabet, progress: &Progress) -> Result<f64> {
    mean_distance(a, b, alphabet, None, progress)
}

/// As [`distance`], with a `min_length` in place of the default.
pub(crate) fn mean_distance(
    a: &[u8],
    b: &[u8],
    alphabet: Alphabet,
    min_length: Option<usize>,
    progress: &Progress,
) -> Result<f64> {
    if a.is_empty() && b.is_empty() {
        return Ok(0.0);
    }
    let coverage = |target: &[u8], source: &[u8]| -> Result<f64> {
        let index = Index::new(&[source], alphabet, progress)?;
        let settings = [Params::for_distance(source.len(), min_length)];
        Ok(index.sweep(Target::Letters(target), &settings, progress)?[0].fraction())
    };
    Ok(1.0 - (coverage(a, b)? + coverage(b, a)?) / 2.0)
}
