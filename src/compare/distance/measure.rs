//! Taking a distance: what is done to each sequence, and then to each pair.

use std::borrow::{Borrow, Cow};

use rayon::prelude::*;

use super::{Matrix, Method, Params, all_pairs, check, common_starts};
use crate::compare::{edit, matches};
use crate::repeats::cover;
use crate::seq::{Alphabet, Sequence};
use crate::text::counted;
use crate::{Error, Progress, Result};

/// [`Params`], with the settings that they have no field for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Measure {
    /// The method, k, and whether the sequences are circular.
    pub params: Params,
    /// The minimum length of a segment, for [`Method::Cover`]. `None` follows the source's length.
    pub min_length: Option<usize>,
}

impl From<Params> for Measure {
    fn from(params: Params) -> Self {
        Self { params, min_length: None }
    }
}

impl Measure {
    /// As [`matrix`](super::matrix()).
    pub fn matrix(
        &self,
        sequences: &[impl Borrow<Sequence>],
        progress: &Progress,
        on_pair: impl Fn(usize, usize, f64) + Sync,
    ) -> Result<Matrix> {
        let mut matrix = Matrix::new(sequences.iter().map(|s| s.borrow().name.clone()).collect())?;
        let pairs: Vec<_> = all_pairs(sequences.len()).collect();
        let distances = self.of_pairs(sequences, &pairs, progress, on_pair)?;
        for ((i, j), distance) in pairs.into_iter().zip(distances) {
            matrix.set(i, j, distance);
        }
        Ok(matrix)
    }

    /// As [`of_pairs`](super::of_pairs).
    pub fn of_pairs(
        &self,
        sequences: &[impl Borrow<Sequence>],
        pairs: &[(usize, usize)],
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
        let residues = self.prepared(&sequences, &silent)?;
        // A lone pair reports its own progress, which would otherwise jump from nothing to all.
        let inner = if pairs.len() == 1 { progress } else { &silent };
        let mut distances = vec![0.0; pairs.len()];
        pairs.iter().zip(&mut distances).par_bridge().try_for_each(|(&(i, j), distance)| {
            *distance = self.between(&residues[i], &residues[j], sequences[i].alphabet, inner)?;
            on_pair(i, j, *distance);
            progress.advance(1)
        })?;
        match pairs.iter().zip(&distances).find(|(_, distance)| !distance.is_finite()) {
            Some((&(i, j), _)) => Err(Error::Invalid(format!(
                "{} and {} have no base or residue in common, so their {} distance is infinite; raise k",
                sequences[i].name, sequences[j].name, self.params.method
            ))),
            None => Ok(distances),
        }
    }

    /// The sequences, from their common starts if they are circular.
    pub(super) fn rotated<'a>(
        &self,
        sequences: &[&'a Sequence],
        progress: &Progress,
    ) -> Result<Vec<Cow<'a, [u8]>>> {
        let mut rotated: Vec<_> = sequences.iter().map(|it| Cow::from(&it.letters)).collect();
        if self.params.circular {
            for (bases, start) in rotated.iter_mut().zip(common_starts(sequences, progress)?) {
                bases.to_mut().rotate_left(start.unwrap_or(0));
            }
        }
        Ok(rotated)
    }

    /// What is compared of each sequence: it is rotated, and its repeats are reduced.
    fn prepared<'a>(
        &self,
        sequences: &[&'a Sequence],
        progress: &Progress,
    ) -> Result<Vec<Cow<'a, [u8]>>> {
        let mut prepared = self.rotated(sequences, progress)?;
        let Some(method) = self.params.method.as_edit_distance() else { return Ok(prepared) };
        prepared.par_iter_mut().zip(sequences).try_for_each(|(bases, sequence)| {
            if let Cow::Owned(residual) =
                method.reduction.residual(bases, sequence.alphabet, progress)?
            {
                *bases = Cow::Owned(residual);
            }
            progress.check()
        })?;
        Ok(prepared)
    }

    fn between(&self, a: &[u8], b: &[u8], alphabet: Alphabet, progress: &Progress) -> Result<f64> {
        if let Some(method) = self.params.method.as_edit_distance() {
            return Ok(method.distance(edit::distance(a, b, progress)?, [a.len(), b.len()]));
        }
        let profile = |x, y| matches::profile(x, y, alphabet, &self.params.matching(), progress);
        let (n, m) = (a.len() as f64, b.len() as f64);
        // A sequence matches itself for half of its length on average, and for all of it at most.
        let both_ways = match self.params.method {
            Method::Cover => {
                return cover::mean_distance(a, b, alphabet, self.min_length, progress);
            }
            Method::Longest => {
                let longest = profile(a, b)?.longest() as f64;
                from_match_length(longest, m, m) + from_match_length(longest, n, n)
            }
            _ => {
                from_match_length(profile(a, b)?.kacs(), m, m / 2.0)
                    + from_match_length(profile(b, a)?.kacs(), n, n / 2.0)
            }
        };
        Ok((both_ways / 2.0).max(0.0))
    }
}

/// log10 `searched` over the length that was `found` in so many bases, less what the searched
/// sequence gets with its `own` match length.
fn from_match_length(found: f64, searched: f64, own: f64) -> f64 {
    if found > 0.0 { searched.log10() / found - searched.log10() / own } else { f64::INFINITY }
}
