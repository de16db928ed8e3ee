//! Longest matches with up to k mismatches.
//!
//! MaxCor_k(i) is the length of the longest prefix of `x[i..]` that occurs in `y` with at most k
//! mismatches (Pizzi, "MissMax", Algorithms for Molecular Biology, 2016). Mismatched positions
//! count toward the length, a match stops at the end of either sequence, only the forward strand is
//! read, and an unknown base matches nothing.

mod filter;
mod pair;
mod places;
mod sweep;

use std::time::Duration;

use fearless_simd::{Level, Simd, dispatch, prelude::*};

use super::{Alignment, Op};
use crate::seq::Alphabet;
use crate::text::commas;
use crate::{Error, Progress, Result};
use pair::Pair;

/// How MaxCor_k is computed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, clap::ValueEnum)]
#[non_exhaustive]
pub enum Engine {
    /// Exact and the fastest: a sliding window with a counter for each diagonal
    #[default]
    Sweep,
    /// Exact: the candidate filter of the MissMax paper
    Missmax,
    /// That filter without its search for ties; never above the exact value
    Relaxed,
}

/// What to compute, and how.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Params {
    /// The most mismatches that a match may hold.
    pub k: usize,
    /// The algorithm.
    pub engine: Engine,
}

impl Default for Params {
    fn default() -> Self {
        Self { k: 5, engine: Engine::default() }
    }
}

/// MaxCor_k at every position of x.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Profile {
    /// The length of the longest match that starts at each position.
    pub lengths: Vec<u32>,
    /// The share of the position pairs that were examined, from 0 to 1. The sweep has no filter,
    /// and gives 1.
    pub candidates: f64,
}

impl Profile {
    /// The mean length, or 0 if x is empty.
    pub fn kacs(&self) -> f64 {
        let sum: u64 = self.lengths.iter().map(|&length| u64::from(length)).sum();
        sum as f64 / self.lengths.len().max(1) as f64
    }

    /// The greatest length.
    pub fn longest(&self) -> usize {
        self.lengths.iter().max().map_or(0, |&length| length as usize)
    }
}

/// MaxCor_k of `x` in `y`, on all threads.
///
/// The sweep takes O(|x|·|y|) time whatever k is, and the two filters up to k times that. Memory
/// is linear.
///
/// ```
/// use repscope::compare::matches::{Params, profile};
/// use repscope::{Progress, seq::Alphabet};
///
/// let params = Params { k: 1, ..Params::default() };
/// let found = profile(b"ACGTAC", b"TACGAC", Alphabet::Dna, &params, &Progress::default())?;
/// assert_eq!(found.lengths, [4, 3, 2, 3, 2, 1]);
/// # Ok::<(), repscope::Error>(())
/// ```
pub fn profile(
    x: &[u8],
    y: &[u8],
    alphabet: Alphabet,
    params: &Params,
    progress: &Progress,
) -> Result<Profile> {
    let pair = Pair::new(x, y, alphabet, params.k)?;
    if params.k >= x.len().min(y.len()) {
        // Every base may be a mismatch, so only the ends stop a match.
        let lengths = (0..x.len()).map(|i| (x.len() - i).min(y.len()) as u32).collect();
        return Ok(Profile { lengths, candidates: 0.0 });
    }
    let level = Level::new();
    match params.engine {
        Engine::Sweep => dispatch!(level, simd => sweep::profile(simd, &pair, progress)),
        engine => dispatch!(level, simd => filter::profile(simd, &pair, engine, progress)),
    }
}

/// For each position of `x`, the leftmost start in `y` of a match that has the length in `profile`,
/// which was found with `k` mismatches. It is `None` where that length is 0. This takes about as
/// long as the sweep.
///
/// ```
/// use repscope::compare::matches::{Params, profile, y_starts};
/// use repscope::{Progress, seq::Alphabet::Dna};
///
/// let (params, progress) = (Params { k: 0, ..Params::default() }, Progress::default());
/// let found = profile(b"ACGN", b"CGAC", Dna, &params, &progress)?;
/// let starts = y_starts(b"ACGN", b"CGAC", Dna, 0, &found, &progress)?;
/// assert_eq!(starts, [Some(2), Some(0), Some(1), None]);
/// # Ok::<(), repscope::Error>(())
/// ```
pub fn y_starts(
    x: &[u8],
    y: &[u8],
    alphabet: Alphabet,
    k: usize,
    profile: &Profile,
    progress: &Progress,
) -> Result<Vec<Option<usize>>> {
    if profile.lengths.len() != x.len() {
        return Err(Error::Usage("the profile is that of another sequence".into()));
    }
    let (pair, lengths) = (Pair::new(x, y, alphabet, k)?, &profile.lengths);
    if k >= x.len().min(y.len()) {
        return Ok(lengths.iter().map(|&length| (length > 0).then_some(0)).collect());
    }
    let starts = dispatch!(Level::new(), simd => places::leftmost(simd, &pair, lengths, progress))?;
    Ok(starts.into_iter().map(|start| (start != u32::MAX).then_some(start as usize)).collect())
}

/// The gapless match that gives MaxCor_k at `position` of `x`, with `x` as A and `y` as B. Of
/// equally long matches it is the leftmost in `y`.
///
/// ```
/// use repscope::compare::matches::best_match;
/// use repscope::{Progress, seq::Alphabet};
///
/// let found = best_match(b"ACGTAC", b"TACGAC", Alphabet::Dna, 1, 0, &Progress::default())?;
/// assert_eq!((found.b.start, found.cigar().as_str()), (1, "3=1X"));
/// # Ok::<(), repscope::Error>(())
/// ```
pub fn best_match(
    x: &[u8],
    y: &[u8],
    alphabet: Alphabet,
    k: usize,
    position: usize,
    progress: &Progress,
) -> Result<Alignment> {
    if position >= x.len() {
        let (place, length) = (commas(position.saturating_add(1)), commas(x.len()));
        return Err(Error::Invalid(format!("position {place} is past the last base, {length}")));
    }
    let pair = Pair::new(x, y, alphabet, k)?;
    let (start, length) =
        dispatch!(Level::new(), simd => leftmost_longest(simd, &pair, position, progress))?;
    let mut alignment = Alignment::starting_at(position, start);
    for step in 0..length {
        let agrees = pair.agrees(position + step, start + step);
        alignment.push(if agrees { Op::Match } else { Op::Mismatch }, 1);
    }
    Ok(alignment)
}

/// The start in y and the length of the longest match of `x[i..]`.
#[inline(always)]
fn leftmost_longest<S: Simd>(
    simd: S,
    pair: &Pair,
    i: usize,
    progress: &Progress,
) -> Result<(usize, usize)> {
    let (mut start, mut longest) = (0, 0);
    for j in 0..pair.y_len {
        if longest >= pair.room(i, j) {
            break;
        }
        progress.check()?;
        let length = pair.extend(simd, i, j, pair.k);
        if length > longest {
            (start, longest) = (j, length);
        }
    }
    Ok((start, longest))
}

/// Roughly how long [`profile`] takes on this machine's threads, for unrelated sequences.
pub fn estimate(x_len: usize, y_len: usize, params: &Params) -> Duration {
    if params.k >= x_len.min(y_len) {
        return Duration::ZERO;
    }
    let (rows, columns) = (x_len as f64, y_len as f64);
    let verification = 1.0 + params.k as f64 / 50.0;
    let nanoseconds = match params.engine {
        Engine::Sweep => {
            let (lanes, band) = dispatch!(Level::new(), simd => widths(simd));
            rows.max(columns) * (rows.min(columns) + band) / lanes * 1.5
        }
        Engine::Missmax => rows * columns * verification * 1.5,
        Engine::Relaxed => rows * columns * verification / 2.0,
    };
    let seconds = nanoseconds / 1e9 / rayon::current_num_threads() as f64;
    Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX)
}

/// The diagonals in a vector, and in a band of the sweep.
fn widths<S: Simd>(_: S) -> (f64, f64) {
    (S::u8s::LEN as f64, sweep::band_width::<S>() as f64)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn check_engines<S: Simd>(simd: S) {
        let mut rng = fastrand::Rng::with_seed(5);
        let progress = Progress::default();
        let x: Vec<u8> = (0..1300).map(|_| b"AACCGGTTN"[rng.usize(..9)]).collect();
        let mut y = [&x[700..], &x[100..600]].concat();
        (0..12).for_each(|_| y[rng.usize(..1100)] = b'A');
        for k in [0, 3, 70, 300] {
            let pair = Pair::new(&x, &y, Alphabet::Dna, k).unwrap();
            let swept = sweep::profile(simd, &pair, &progress).unwrap().lengths;
            let filtered = filter::profile(simd, &pair, Engine::Missmax, &progress).unwrap();
            assert_eq!(swept, filtered.lengths, "{simd:?}, k = {k}");
            for i in (0..x.len()).step_by(37) {
                let length_at = |j: usize| {
                    let mut mismatches = 0;
                    let fits = |(a, b): &(&u8, &u8)| {
                        mismatches += usize::from(a != b || **a == b'N');
                        mismatches <= k
                    };
                    x[i..].iter().zip(&y[j..]).take_while(fits).count() as u32
                };
                assert_eq!(Some(swept[i]), (0..y.len()).map(length_at).max(), "{simd:?}, k = {k}");
            }
        }
    }

    #[test]
    fn the_portable_path_equals_brute_force() {
        dispatch!(Level::fallback(), simd => check_engines(simd));
        dispatch!(Level::baseline(), simd => check_engines(simd));
    }

    #[test]
    fn every_instruction_set_of_this_machine_equals_brute_force() {
        let best = Level::new();
        dispatch!(best, simd => check_engines(simd));
        #[cfg(target_arch = "x86_64")]
        {
            best.as_sse4_2().into_iter().for_each(check_engines);
            best.as_avx2().into_iter().for_each(check_engines);
        }
    }
}
