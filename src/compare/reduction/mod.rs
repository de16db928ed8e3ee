//! Ways to take the tandem repeats out of a sequence before edit distance compares it.

mod impure;

use std::borrow::Cow;
use std::fmt;
use std::str::FromStr;

use crate::repeats::{collapse, tandem};
use crate::seq::Alphabet;
use crate::{Error, Progress, Result};

/// Runs of fewer repeated bases than this are mostly chance.
const MIN_RUN: usize = 5;
/// Masking takes a repeat with so many repeated bases. Exact masking ranks best at five.
const SMALL_REPEAT: usize = 5;
const LARGE_REPEAT: usize = 9;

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
    /// Exact repeats are collapsed if at least five bases repeat.
    MinRun,
    /// As [`Reduction::MinRun`]; then repeats whose copies differ collapse too.
    Impure,
}

/// A sequence with its repeats reduced.
pub(crate) struct Reduced {
    pub bases: Vec<u8>,
    /// For each original position, the base that stands for it, unless it was masked.
    pub stand_ins: Vec<Option<usize>>,
}

impl Reduction {
    pub(crate) const ALL: [Self; 6] =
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

    pub(crate) fn apply(
        self,
        bases: &[u8],
        alphabet: Alphabet,
        progress: &Progress,
    ) -> Result<Reduced> {
        let mask = |exact, repeated| {
            let min_score = tandem::exact_score(alphabet, repeated);
            let params = tandem::Params { exact, min_score, ..tandem::Params::default() };
            masked(bases, alphabet, &params, progress)
        };
        let collapse = |min_run| collapsed(bases, alphabet, min_run, progress);
        match self {
            Self::None => Ok(Reduced::keeping(bases, &vec![true; bases.len()])),
            Self::MaskExact => mask(true, SMALL_REPEAT),
            Self::MaskImpure => mask(false, LARGE_REPEAT),
            Self::Collapse => collapse(0),
            Self::MinRun => collapse(MIN_RUN),
            Self::Impure => impure::collapse(collapse(MIN_RUN)?, alphabet, progress),
        }
    }

    /// What is left of a sequence, without the way back to its positions.
    pub(crate) fn residual<'a>(
        self,
        bases: &'a [u8],
        alphabet: Alphabet,
        progress: &Progress,
    ) -> Result<Cow<'a, [u8]>> {
        Ok(match self {
            Self::None => Cow::Borrowed(bases),
            _ => Cow::Owned(self.apply(bases, alphabet, progress)?.bases),
        })
    }
}

impl Reduced {
    fn keeping(bases: &[u8], kept: &[bool]) -> Self {
        let mut reduced = Self { bases: Vec::new(), stand_ins: Vec::new() };
        for (&base, &kept) in bases.iter().zip(kept) {
            reduced.stand_ins.push(kept.then_some(reduced.bases.len()));
            reduced.bases.extend(kept.then_some(base));
        }
        reduced
    }
}

fn masked(
    bases: &[u8],
    alphabet: Alphabet,
    params: &tandem::Params,
    progress: &Progress,
) -> Result<Reduced> {
    let mut kept = vec![true; bases.len()];
    for repeat in tandem::find(bases, alphabet, params, progress)? {
        kept[repeat.span.range()].iter_mut().skip(repeat.period()).for_each(|kept| *kept = false);
    }
    Ok(Reduced::keeping(bases, &kept))
}

fn collapsed(
    bases: &[u8],
    alphabet: Alphabet,
    min_run: usize,
    progress: &Progress,
) -> Result<Reduced> {
    let params = collapse::Params { min_run, ..collapse::Params::default() };
    let collapsed = collapse::collapse(bases, alphabet, &params, progress)?;
    let stand_ins = collapsed.representatives().into_iter().map(Some).collect();
    Ok(Reduced { bases: collapsed.residual().to_vec(), stand_ins })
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

    /// The distance of two reduced sequences with these `lengths` that are so many `edits` apart.
    pub(crate) fn distance(self, edits: usize, lengths: [usize; 2]) -> f64 {
        let divisor = if self.normalised { lengths[0].max(lengths[1]).max(1) } else { 1 };
        edits as f64 / divisor as f64
    }
}

impl Default for Method {
    /// `impure-norm`, which ranks best in the simulations.
    fn default() -> Self {
        Self { reduction: Reduction::Impure, normalised: true }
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
