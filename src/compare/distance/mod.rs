//! Distances between whole sequences, pair by pair.

mod circular;
mod matrix;

use std::borrow::{Borrow, Cow};
use std::fmt;
use std::time::Duration;

use rayon::prelude::*;

use super::{edit, matches};
use crate::repeats::{collapse, cover};
use crate::seq::{Alphabet, Sequence};
use crate::text::counted;
use crate::{Error, Progress, Result};

pub use circular::common_starts;
pub(crate) use matrix::check_names;
pub use matrix::{Matrix, all_pairs};

/// What a distance measures.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, clap::ValueEnum)]
#[non_exhaustive]
pub enum Method {
    /// From the mean length of matches with up to k mismatches
    #[default]
    Kacs,
    /// The edit distance
    Edit,
    /// The edit distance once tandem repeats are collapsed
    Collapse,
    /// The share of each that segments of the other do not cover
    Cover,
}

impl Method {
    /// Every method, the default first.
    pub const ALL: [Self; 4] = [Self::Kacs, Self::Edit, Self::Collapse, Self::Cover];
}

impl fmt::Display for Method {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Kacs => "kacs",
            Self::Edit => "edit",
            Self::Collapse => "collapse",
            Self::Cover => "cover",
        })
    }
}

/// How distances are measured.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Params {
    /// The measure.
    pub method: Method,
    /// The mismatches that [`Method::Kacs`] allows in a match.
    pub k: usize,
    /// Whether to rotate the sequences to their [`common_starts`] first.
    pub circular: bool,
}

impl Default for Params {
    fn default() -> Self {
        Self { method: Method::default(), k: matches::Params::default().k, circular: false }
    }
}

impl Params {
    fn matching(&self) -> matches::Params {
        matches::Params { k: self.k, ..matches::Params::default() }
    }
}

/// The distances between all pairs of `sequences`, which must pass [`check`].
///
/// `on_pair(i, j, distance)`, with `i < j`, is called from any thread as each pair finishes.
///
/// ```
/// use repscope::compare::distance::{Method, Params, matrix};
/// use repscope::{Progress, seq::Sequence};
///
/// let sequences = [Sequence::new("a", "ACGTACGT"), Sequence::new("b", "ACGACGT")];
/// let params = Params { method: Method::Edit, ..Params::default() };
/// let found = matrix(&sequences, &params, &Progress::default(), |_, _, _| {})?;
/// assert_eq!(found.get(0, 1), 1.0);
/// # Ok::<(), repscope::Error>(())
/// ```
pub fn matrix(
    sequences: &[impl Borrow<Sequence>],
    params: &Params,
    progress: &Progress,
    on_pair: impl Fn(usize, usize, f64) + Sync,
) -> Result<Matrix> {
    let mut matrix = Matrix::new(sequences.iter().map(|s| s.borrow().name.clone()).collect())?;
    let pairs: Vec<_> = all_pairs(sequences.len()).collect();
    let distances = of_pairs(sequences, &pairs, params, progress, on_pair)?;
    for ((i, j), distance) in pairs.into_iter().zip(distances) {
        matrix.set(i, j, distance);
    }
    Ok(matrix)
}

/// The distances of some `pairs` of indices into `sequences`, in that order. Each is bit for bit
/// what [`matrix`] gives for the same sequences, and `on_pair` is called likewise.
pub fn of_pairs(
    sequences: &[impl Borrow<Sequence>],
    pairs: &[(usize, usize)],
    params: &Params,
    progress: &Progress,
    on_pair: impl Fn(usize, usize, f64) + Sync,
) -> Result<Vec<f64>> {
    check(sequences)?;
    if let Some((i, j)) = pairs.iter().find(|&&(i, j)| i == j || i.max(j) >= sequences.len()) {
        let count = counted(sequences.len(), "sequence");
        return Err(Error::Usage(format!("({i}, {j}) is not a pair among {count}")));
    }
    let sequences: Vec<&Sequence> = sequences.iter().map(Borrow::borrow).collect();
    progress.begin("distances", pairs.len() as u64);
    let silent = progress.silent();
    let letters = prepare(&sequences, params, &silent)?;
    // A lone pair reports its own progress, which would otherwise jump from nothing to all.
    let inner = if pairs.len() == 1 { progress } else { &silent };
    let mut distances = vec![0.0; pairs.len()];
    pairs.iter().zip(&mut distances).par_bridge().try_for_each(|(&(i, j), distance)| {
        *distance = between(&letters[i], &letters[j], sequences[i].alphabet, params, inner)?;
        on_pair(i, j, *distance);
        progress.advance(1)
    })?;
    match pairs.iter().zip(&distances).find(|(_, distance)| !distance.is_finite()) {
        Some((&(i, j), _)) => Err(Error::Invalid(format!(
            "{} and {} have no letter in common, so their kacs distance is infinite; raise k",
            sequences[i].name, sequences[j].name
        ))),
        None => Ok(distances),
    }
}

/// Fails unless there are two sequences or more, of one alphabet, with letters and distinct names.
pub fn check(sequences: &[impl Borrow<Sequence>]) -> Result<()> {
    let all = || sequences.iter().map(Borrow::<Sequence>::borrow);
    let [first, _, ..] = sequences else {
        let count = counted(sequences.len(), "sequence");
        return Err(Error::Invalid(format!("distances need at least two sequences, not {count}")));
    };
    let first = first.borrow();
    check_names(all().map(|sequence| sequence.name.as_str()))?;
    all().try_for_each(|other| check_comparable(first, other))
}

pub(crate) fn check_comparable(a: &Sequence, b: &Sequence) -> Result<()> {
    if let Some(Sequence { name, .. }) = [a, b].into_iter().find(|sequence| sequence.is_empty()) {
        return Err(Error::Invalid(format!(
            "{name} is empty and cannot be compared; leave it out"
        )));
    }
    if a.alphabet == b.alphabet {
        return Ok(());
    }
    Err(Error::Invalid(format!(
        "{} is {} but {} is {}; compare one kind, or set --alphabet",
        a.name, a.alphabet, b.name, b.alphabet
    )))
}

/// Roughly how long [`matrix`] takes on this machine's threads, for unrelated sequences.
pub fn estimate(sequences: &[impl Borrow<Sequence>], params: &Params) -> Duration {
    let (mut letters, mut cells) = (0.0, 0.0);
    for sequence in sequences {
        let length = sequence.borrow().len() as f64;
        cells += letters * length;
        letters += length;
    }
    let pairs = (sequences.len() * sequences.len().saturating_sub(1) / 2).max(1);
    let busy_threads = rayon::current_num_threads().min(pairs) as f64;
    let seconds = match params.method {
        Method::Kacs => {
            let typical = (cells / pairs as f64).sqrt() as usize;
            let one_way = matches::estimate(typical, typical, &params.matching());
            one_way.as_secs_f64() * 2.0 * pairs as f64
        }
        Method::Edit => cells * 8e-12 / busy_threads,
        Method::Collapse => cells * 3e-12 / busy_threads,
        Method::Cover => letters * sequences.len().saturating_sub(1) as f64 * 1e-7 / busy_threads,
    };
    Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX)
}

/// The letters that are compared: rotated and collapsed, if `params` ask for that.
fn prepare<'a>(
    sequences: &[&'a Sequence],
    params: &Params,
    progress: &Progress,
) -> Result<Vec<Cow<'a, [u8]>>> {
    let starts = match params.circular {
        true => common_starts(sequences, progress)?,
        false => vec![None; sequences.len()],
    };
    let prepared = sequences.par_iter().zip(starts).map(|(&sequence, start)| {
        let mut letters = Cow::from(&sequence.letters);
        if let Some(start) = start {
            letters.to_mut().rotate_left(start);
        }
        if params.method == Method::Collapse {
            let all_periods = collapse::Params::default();
            let steps = collapse::collapse(&letters, sequence.alphabet, &all_periods, progress)?;
            letters = Cow::Owned(steps.residual().to_vec());
        }
        Ok(letters)
    });
    prepared.collect()
}

fn between(
    a: &[u8],
    b: &[u8],
    alphabet: Alphabet,
    params: &Params,
    progress: &Progress,
) -> Result<f64> {
    match params.method {
        Method::Kacs => kacs_distance(a, b, alphabet, &params.matching(), progress),
        Method::Edit | Method::Collapse => Ok(edit::distance(a, b, progress)? as f64),
        Method::Cover => cover::distance(a, b, alphabet, progress),
    }
}

/// The mean of log10 |y| / kacs(x, y) over both directions, less what equal sequences would get.
fn kacs_distance(
    a: &[u8],
    b: &[u8],
    alphabet: Alphabet,
    params: &matches::Params,
    progress: &Progress,
) -> Result<f64> {
    let one_way = |x: &[u8], y: &[u8]| -> Result<f64> {
        let kacs = matches::profile(x, y, alphabet, params, progress)?.kacs();
        let length = y.len() as f64;
        let scaled = if kacs > 0.0 { length.log10() / kacs } else { f64::INFINITY };
        Ok(scaled / 2.0 - length.log10() / length)
    };
    Ok((one_way(a, b)? + one_way(b, a)?).max(0.0))
}
