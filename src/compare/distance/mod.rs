//! Distances between whole sequences, pair by pair.

mod circular;
mod directed;
mod matrix;
mod measure;
mod method;

use std::borrow::Borrow;
use std::time::Duration;

use super::matches;
use crate::seq::Sequence;
use crate::text::counted;
use crate::{Error, Progress, Result};

pub use circular::common_starts;
pub use directed::Directed;
pub(crate) use matrix::check_names;
pub use matrix::{Matrix, all_pairs};
pub use measure::Measure;
pub use method::Method;

/// How distances are measured.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Params {
    /// The measure.
    pub method: Method,
    /// The mismatches that [`Method::Kacs`] and [`Method::Longest`] allow in a match.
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
    Measure::from(*params).matrix(sequences, progress, on_pair)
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
    Measure::from(*params).of_pairs(sequences, pairs, progress, on_pair)
}

/// Fails unless there are two sequences or more, of one alphabet, with bases and distinct names.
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
    let (mut residues, mut cells) = (0.0, 0.0);
    for sequence in sequences {
        let length = sequence.borrow().len() as f64;
        cells += residues * length;
        residues += length;
    }
    let pairs = (sequences.len() * sequences.len().saturating_sub(1) / 2).max(1);
    let busy_threads = rayon::current_num_threads().min(pairs) as f64;
    let seconds = match params.method {
        Method::Kacs | Method::Longest => {
            let typical = (cells / pairs as f64).sqrt() as usize;
            let one_way = matches::estimate(typical, typical, &params.matching());
            let ways = if params.method == Method::Kacs { 2.0 } else { 1.0 };
            one_way.as_secs_f64() * ways * pairs as f64
        }
        Method::Collapse | Method::CollapseNorm => cells * 3e-12 / busy_threads,
        Method::Cover => residues * sequences.len().saturating_sub(1) as f64 * 1e-7 / busy_threads,
        _ => cells * 8e-12 / busy_threads,
    };
    Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX)
}
