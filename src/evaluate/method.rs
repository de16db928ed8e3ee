//! The methods under study: what each does to a sequence before edit distance compares it.

use std::fmt;
use std::str::FromStr;

use super::impure;
use crate::repeats::{collapse, tandem};
use crate::seq::Alphabet;
use crate::{Error, Progress, Result};

/// Runs of fewer repeated letters than this are mostly chance.
const MIN_RUN: usize = 5;
/// The tandem finder's scores for five repeated letters, at which exact masking does best, and
/// for nine.
const SMALL_SCORE: usize = 10;
const LARGE_SCORE: usize = 18;

/// What is done about repeats.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Reduction {
    /// Nothing.
    None,
    /// The later copies of exact tandem repeats, small ones too, are dropped in one pass.
    MaskExact,
    /// The same for impure repeats too, but not for small ones.
    MaskImpure,
    /// Every exact repeat is collapsed to its first copy: the paper's method.
    Collapse,
    /// Exact repeats are collapsed if at least five letters repeat.
    MinRun,
    /// As [`Reduction::MinRun`]; then repeats whose copies differ by substitutions collapse too.
    Impure,
}

/// A sequence with its repeats reduced.
pub(super) struct Reduced {
    pub letters: Vec<u8>,
    /// For each original position, the letter that stands for it, unless it was masked.
    pub stand_ins: Vec<Option<usize>>,
}

impl Reduction {
    pub(super) const ALL: [Self; 6] =
        [Self::None, Self::MaskExact, Self::MaskImpure, Self::Collapse, Self::MinRun, Self::Impure];

    fn name(self) -> &'static str {
        match self {
            Self::None => "edit",
            Self::MaskExact => "mask-exact",
            Self::MaskImpure => "mask-impure",
            Self::Collapse => "collapse",
            Self::MinRun => "min-run",
            Self::Impure => "impure",
        }
    }

    pub(super) fn apply(self, letters: &[u8], progress: &Progress) -> Result<Reduced> {
        match self {
            Self::None => Ok(Reduced::keeping(letters, &vec![true; letters.len()])),
            Self::MaskExact => masked(letters, true, SMALL_SCORE, progress),
            Self::MaskImpure => masked(letters, false, LARGE_SCORE, progress),
            Self::Collapse => collapsed(letters, 0, progress),
            Self::MinRun => collapsed(letters, MIN_RUN, progress),
            Self::Impure => impure::collapse(collapsed(letters, MIN_RUN, progress)?, progress),
        }
    }
}

impl Reduced {
    fn keeping(letters: &[u8], kept: &[bool]) -> Self {
        let mut reduced = Self { letters: Vec::new(), stand_ins: Vec::new() };
        for (&letter, &kept) in letters.iter().zip(kept) {
            reduced.stand_ins.push(kept.then_some(reduced.letters.len()));
            reduced.letters.extend(kept.then_some(letter));
        }
        reduced
    }
}

fn masked(letters: &[u8], exact: bool, min_score: usize, progress: &Progress) -> Result<Reduced> {
    let params = tandem::Params { exact, min_score, ..tandem::Params::default() };
    let mut kept = vec![true; letters.len()];
    for repeat in tandem::find(letters, Alphabet::Dna, &params, progress)? {
        kept[repeat.span.range()].iter_mut().skip(repeat.period()).for_each(|kept| *kept = false);
    }
    Ok(Reduced::keeping(letters, &kept))
}

fn collapsed(letters: &[u8], min_run: usize, progress: &Progress) -> Result<Reduced> {
    let params = collapse::Params { min_run, ..collapse::Params::default() };
    let collapsed = collapse::collapse(letters, Alphabet::Dna, &params, progress)?;
    let stand_ins = collapsed.representatives().into_iter().map(Some).collect();
    Ok(Reduced { letters: collapsed.residual().to_vec(), stand_ins })
}

/// A way to rank database entries. Its name is that of the reduction, such as `collapse`, with
/// `-norm` added if it is normalised.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Method {
    /// What is done to both sequences first.
    pub reduction: Reduction,
    /// Whether their edit distance is divided by the longer of the two reduced lengths.
    pub normalised: bool,
}

impl Method {
    /// Every reduction with raw distances, then with normalised ones.
    pub fn all() -> impl Iterator<Item = Self> {
        let each = |normalised| Reduction::ALL.map(|reduction| Self { reduction, normalised });
        [false, true].into_iter().flat_map(each)
    }
}

impl fmt::Display for Method {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}", self.reduction.name(), if self.normalised { "-norm" } else { "" })
    }
}

impl FromStr for Method {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        Self::all().find(|method| method.to_string() == name).ok_or_else(|| {
            let names = Reduction::ALL.map(Reduction::name).join(", ");
            Error::Usage(format!("the methods are {names}, each also with -norm added"))
        })
    }
}
