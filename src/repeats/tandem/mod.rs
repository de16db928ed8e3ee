//! Tandem repeats, exact or with substitutions and indels, in DNA and protein.

mod blocks;
mod consensus;
mod describe;
mod exact;
mod flanks;
mod grow;
mod higher;
mod impure;
mod mosaic;
mod scoring;
mod seeds;
mod select;
mod split;
mod tract;

use rayon::prelude::*;

use super::structure::{self, Block};
use crate::ordering::Order;
use crate::seq::{Alphabet, Span};
use crate::text::commas;
use crate::{Error, Progress, Result};
use scoring::Scoring;
pub(crate) use split::Splitter;

/// The longest period that can be asked for.
pub const MAX_PERIOD: usize = 2000;

/// The bases that one thread scans at a time. With two periods more, they count in 16 bits.
const CHUNK: usize = 60_000;

/// What to look for.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Params {
    /// The shortest period to report; at least 1.
    pub min_period: usize,
    /// The longest period to report; at most [`MAX_PERIOD`].
    pub max_period: usize,
    /// Report the maximal runs of exact copies, and nothing impure.
    pub exact: bool,
    /// The lowest score to report. A base scores 2 in DNA and 6 in protein, an edit costs 9 and
    /// 21, and the first unit scores nothing, up to 26 points. The default, 24, is the score of
    /// (CAG)5 and of five equal residues; 10 takes in five bases that repeat those before them.
    pub min_score: usize,
}

impl Default for Params {
    fn default() -> Self {
        Self { min_period: 1, max_period: 500, exact: false, min_score: 24 }
    }
}

impl Params {
    /// Fails with [`Error::Usage`] if no sequence could be searched with these.
    pub(crate) fn check(&self) -> Result<()> {
        let Self { min_period, max_period, .. } = *self;
        let complaint = if min_period == 0 {
            "the shortest period is 0; give 1 or more".to_owned()
        } else if max_period > MAX_PERIOD {
            format!("the longest period is {max_period}; give at most {}", commas(MAX_PERIOD))
        } else if min_period > max_period {
            format!("the shortest period, {min_period}, is above the longest, {max_period}")
        } else if self.min_score == 0 {
            "the lowest score is 0; give 1 or more".to_owned()
        } else {
            return Ok(());
        };
        Err(Error::Usage(complaint))
    }
}

/// The score of an exact repeat in which so many bases or residues follow the first unit.
pub(crate) fn exact_score(alphabet: Alphabet, repeated: usize) -> usize {
    Scoring::new(alphabet, &Params::default()).score(repeated, 0) as usize
}

/// One tandem repeat.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Repeat {
    /// The tract.
    pub span: Span,
    /// The consensus unit: primitive, of known bases only, and rotated as people spell it.
    pub motif: Vec<u8>,
    /// How many times the tract goes round the motif.
    pub copies: f64,
    /// The share of matches in the alignment of the tract to the motif, from 0 to 1.
    pub purity: f64,
    /// The most whole, exact copies of the motif in a row.
    pub longest_pure: usize,
    /// The runs of identical units, which tile `span`.
    pub blocks: Vec<Block>,
}

impl Repeat {
    /// The length of the motif.
    pub fn period(&self) -> usize {
        self.motif.len()
    }

    /// The tract spelled out, as in `(CAG)21 CAA CAG`, given the bases that it was found in.
    pub fn structure(&self, bases: &[u8]) -> String {
        structure::spell(bases, &self.blocks)
    }

    /// The same repeat, `offset` further right.
    pub fn shifted(mut self, offset: usize) -> Self {
        self.span = self.span.shifted(offset);
        self.blocks.iter_mut().for_each(|block| *block = block.shifted(offset));
        self
    }
}

/// Finds the tandem repeats in upper-case `bases`, sorted by start, end and period.
///
/// As in Tandem Repeats Finder (Benson 1999), k-mers that recur at one distance propose a period,
/// and aligning to a consensus unit decides. Time and memory are linear in the bases. Where
/// tracts overlap, the shorter period wins unless the longer fits clearly better. A tract that
/// changes motif gives a repeat for each part. An unknown base matches nothing.
///
/// ```
/// use repscope::repeats::tandem::{Params, find};
/// use repscope::{Progress, seq::Alphabet};
///
/// let dna = b"TTCCAGCAGCAGCAGCAGCAGCAACAGCTT";
/// let repeats = find(dna, Alphabet::Dna, &Params::default(), &Progress::default())?;
/// assert_eq!(repeats[0].structure(dna), "(CAG)6 CAA CAG");
/// assert_eq!(repeats[0].longest_pure, 6);
/// # Ok::<(), repscope::Error>(())
/// ```
pub fn find(
    bases: &[u8],
    alphabet: Alphabet,
    params: &Params,
    progress: &Progress,
) -> Result<Vec<Repeat>> {
    params.check()?;
    let search = Search::new(bases, alphabet, params, progress);
    let mut repeats =
        if params.exact { exact::find(&search)? } else { impure::find(&search)?.repeats };
    repeats.order_by_key(|repeat| (repeat.span, repeat.period()));
    Ok(repeats)
}

/// One call of [`find`].
struct Search<'a> {
    bases: &'a [u8],
    alphabet: Alphabet,
    params: &'a Params,
    scoring: Scoring,
    progress: &'a Progress,
}

impl<'a> Search<'a> {
    fn new(
        bases: &'a [u8],
        alphabet: Alphabet,
        params: &'a Params,
        progress: &'a Progress,
    ) -> Self {
        Self { bases, alphabet, params, scoring: Scoring::new(alphabet, params), progress }
    }

    /// The longest distance at which copies are looked for. Their consensus can be a little
    /// shorter.
    fn longest_distance(&self) -> usize {
        self.params.max_period + self.params.max_period / 32
    }

    /// Scans the bases chunk by chunk on all cores, and joins the results in order.
    fn scan<T: Send>(
        &self,
        stage: &'static str,
        scan: impl Fn(Span) -> Vec<T> + Sync,
    ) -> Result<Vec<T>> {
        let length = self.bases.len();
        self.progress.begin(stage, length as u64);
        let one = |index: usize| {
            self.progress.check()?;
            let chunk = Span::new(index * CHUNK, length.min((index + 1) * CHUNK));
            let found = scan(chunk);
            self.progress.advance(chunk.len() as u64).map(|()| found)
        };
        if length <= CHUNK {
            return one(0);
        }
        let parts: Vec<_> =
            (0..length.div_ceil(CHUNK)).into_par_iter().map(one).collect::<Result<_>>()?;
        let mut all = Vec::with_capacity(parts.iter().map(Vec::len).sum());
        parts.into_iter().for_each(|mut part| all.append(&mut part));
        Ok(all)
    }
}
