//! Evolution by point changes and tandem duplications, with every base's origin on record.

use fastrand::Rng;

use super::Model;
use crate::text::commas;
use crate::{Error, Progress, Result};

const BASES: &[u8; 4] = b"ACGT";

/// A sequence that has evolved from an ancestor.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Descendant {
    /// Its bases.
    pub letters: Vec<u8>,
    /// For each, the position in the ancestor that it or its template came from; `None` if it
    /// was inserted.
    pub origins: Vec<Option<u32>>,
}

/// An ancestor and two sequences that evolved from it, apart.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Lineage {
    /// Uniform random DNA.
    pub ancestor: Vec<u8>,
    /// The one to search with.
    pub query: Descendant,
    /// The one to be found in the database.
    pub entry: Descendant,
}

#[derive(Clone, Copy)]
struct Base {
    /// An index into `BASES`.
    letter: u8,
    origin: Option<u32>,
    /// The length of the duplicated unit that it starts, or 0.
    unit: u32,
}

/// Evolves `model.ancestors` lineages; the same seed gives the same ones.
///
/// In each epoch at most one thing happens to each base: it mutates, gets a random base inserted
/// before it, is deleted, starts a duplication of 1 to `max_unit` bases or, if it started an
/// earlier duplication, duplicates that unit again. The time is linear in bases times epochs.
/// A sequence that outgrows 1,000,000 bases, or its share of 50,000,000, is an error.
///
/// ```
/// use repscope::Progress;
/// use repscope::evaluate::{Model, simulate};
///
/// let model = Model { ancestors: 1, epochs: 0, ..Model::default() };
/// let lineage = &simulate(&model, 7, &Progress::default())?[0];
/// assert_eq!(lineage.query.letters, lineage.ancestor);
/// # Ok::<(), repscope::Error>(())
/// ```
pub fn simulate(model: &Model, seed: u64, progress: &Progress) -> Result<Vec<Lineage>> {
    model.validate()?;
    progress.begin("simulate", model.ancestors as u64);
    let mut evolution = Evolution::new(model, seed);
    let lineage = |_| {
        let ancestor: Vec<_> =
            (0..model.length as u32).map(|origin| evolution.random_base(Some(origin))).collect();
        let query = evolution.descendant(&ancestor, progress)?;
        let entry = evolution.descendant(&ancestor, progress)?;
        progress.advance(1)?;
        Ok(Lineage { ancestor: spell(&ancestor), query, entry })
    };
    (0..model.ancestors).map(lineage).collect()
}

fn spell(bases: &[Base]) -> Vec<u8> {
    bases.iter().map(|base| BASES[usize::from(base.letter)]).collect()
}

struct Evolution<'a> {
    model: &'a Model,
    /// The running sums of the model's probabilities: one draw picks one event or none.
    thresholds: [f64; 5],
    rng: Rng,
}

impl<'a> Evolution<'a> {
    fn new(model: &'a Model, seed: u64) -> Self {
        let mut sum = 0.0;
        let thresholds = model.probabilities().map(|probability| {
            sum += probability;
            sum
        });
        Self { model, thresholds, rng: Rng::with_seed(seed) }
    }

    fn random_base(&mut self, origin: Option<u32>) -> Base {
        Base { letter: self.rng.u8(..4), origin, unit: 0 }
    }

    fn descendant(&mut self, ancestor: &[Base], progress: &Progress) -> Result<Descendant> {
        let (mut bases, mut next) = (ancestor.to_vec(), Vec::new());
        for _ in 0..self.model.epochs {
            progress.check()?;
            self.epoch(&bases, &mut next)?;
            std::mem::swap(&mut bases, &mut next);
        }
        let origins = bases.iter().map(|base| base.origin).collect();
        Ok(Descendant { letters: spell(&bases), origins })
    }

    fn epoch(&mut self, bases: &[Base], next: &mut Vec<Base>) -> Result<()> {
        next.clear();
        let mut copied = 0;
        for position in 0..bases.len() {
            let draw = self.rng.f64();
            if draw < self.thresholds[4] {
                next.extend_from_slice(&bases[copied..position]);
                self.change(draw, &bases[position..], next);
                copied = position + 1;
                self.check_length(next.len() + bases.len() - copied)?;
            }
        }
        next.extend_from_slice(&bases[copied..]);
        Ok(())
    }

    /// Appends what the first of `bases` becomes.
    fn change(&mut self, draw: f64, bases: &[Base], next: &mut Vec<Base>) {
        let [mutation, insertion, deletion, duplication, _] = self.thresholds;
        let base = bases[0];
        if draw < mutation {
            next.push(Base { letter: (base.letter + self.rng.u8(1..4)) % 4, ..base });
        } else if draw < insertion {
            next.extend([self.random_base(None), base]);
        } else if draw >= duplication {
            duplicate(bases, base.unit, next);
        } else if draw >= deletion {
            duplicate(bases, self.rng.u32(1..=self.model.max_unit as u32), next);
        }
    }

    fn check_length(&self, length: usize) -> Result<()> {
        let limit = self.model.longest_allowed();
        if length <= limit {
            return Ok(());
        }
        Err(Error::TooLarge(format!(
            "a sequence grew past {} bases; lower --epochs, --duplication, --extension or \
             --ancestors",
            commas(limit)
        )))
    }
}

/// Appends a copy of the first `unit` bases, if any, and then the first base itself. Only that
/// base remembers the unit, so a repeat extends at the same rate however many copies it has.
fn duplicate(bases: &[Base], unit: u32, next: &mut Vec<Base>) {
    let unit = unit.min(bases.len() as u32);
    if unit > 0 {
        next.push(Base { unit: 0, ..bases[0] });
        next.extend_from_slice(&bases[1..unit as usize]);
    }
    next.push(Base { unit, ..bases[0] });
}
