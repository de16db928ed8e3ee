//! The parameters of evolution.

use fastrand::Rng;

use crate::text::commas;
use crate::{Error, Result};

/// The ranges of the paper's Table 1 all reach this far to either side of the baseline.
const SPREAD: f64 = 0.2;

/// The most bases that a sequence may have, at the start or later.
const MAX_LENGTH: usize = 1_000_000;
/// The most bases that all queries together may have; the same holds for the database.
const MAX_LETTERS: usize = 50_000_000;
const MAX_ANCESTORS: usize = 100_000;
const MAX_EPOCHS: usize = 1_000_000;

/// How sequences evolve. Probabilities are for one base in one epoch. The default is the paper's
/// baseline. Its Table 1 misprints the least rate of insertions and deletions, which is 0.000008.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Model {
    /// M: the number of ancestors.
    pub ancestors: usize,
    /// N: their length.
    pub length: usize,
    /// T: the number of epochs.
    pub epochs: usize,
    /// L: the longest unit that a duplication copies.
    pub max_unit: usize,
    /// The probability that a base becomes another.
    pub mutation: f64,
    /// The probability that a random base is inserted before it.
    pub insertion: f64,
    /// The probability that it is deleted.
    pub deletion: f64,
    /// The probability that it starts a new duplication.
    pub duplication: f64,
    /// The probability that a base which started a duplication duplicates that unit again.
    pub extension: f64,
}

impl Default for Model {
    fn default() -> Self {
        Self {
            ancestors: 200,
            length: 100,
            epochs: 50,
            max_unit: 15,
            mutation: 0.001,
            insertion: 0.00001,
            deletion: 0.00001,
            duplication: 0.001,
            extension: 0.005,
        }
    }
}

impl Model {
    /// Each parameter with its name, in the order of the paper's tables.
    pub(crate) fn parameters(&self) -> [(&'static str, f64); 9] {
        [
            ("ancestors", self.ancestors as f64),
            ("epochs", self.epochs as f64),
            ("duplication", self.duplication),
            ("extension", self.extension),
            ("mutation", self.mutation),
            ("insertion", self.insertion),
            ("deletion", self.deletion),
            ("max_unit", self.max_unit as f64),
            ("length", self.length as f64),
        ]
    }

    /// A model with each parameter drawn uniformly from its range.
    pub(super) fn nearby(&self, rng: &mut Rng) -> Self {
        self.shifted(|| rng.f64())
    }

    /// The model at the top of every range.
    pub(super) fn largest(&self) -> Self {
        self.shifted(|| 1.0)
    }

    /// Moves each parameter to a `place` in its range, from 0 to 1.
    fn shifted(&self, mut place: impl FnMut() -> f64) -> Self {
        let [ancestors, length, epochs, max_unit] =
            [self.ancestors, self.length, self.epochs, self.max_unit].map(|middle| {
                let reach = (middle as f64 * SPREAD) as usize;
                middle - reach + ((place() * (2 * reach + 1) as f64) as usize).min(2 * reach)
            });
        let [mutation, insertion, deletion, duplication, extension] =
            self.probabilities().map(|middle| middle * (1.0 + SPREAD * (2.0 * place() - 1.0)));
        Self {
            ancestors,
            length,
            epochs,
            max_unit,
            mutation,
            insertion,
            deletion,
            duplication,
            extension,
        }
    }

    pub(super) fn probabilities(&self) -> [f64; 5] {
        [self.mutation, self.insertion, self.deletion, self.duplication, self.extension]
    }

    /// The length past which a sequence may not grow.
    pub(super) fn longest_allowed(&self) -> usize {
        MAX_LENGTH.min(MAX_LETTERS / self.ancestors)
    }

    pub(super) fn validate(&self) -> Result<()> {
        check_range("ancestors", self.ancestors, 1, MAX_ANCESTORS)?;
        check_range("length", self.length, 1, self.longest_allowed())?;
        check_range("epochs", self.epochs, 0, MAX_EPOCHS)?;
        check_range("max-unit", self.max_unit, 1, MAX_LENGTH)?;
        let probabilities = self.probabilities();
        if probabilities.iter().all(|&p| p >= 0.0) && probabilities.iter().sum::<f64>() <= 1.0 {
            return Ok(());
        }
        Err(Error::Usage(
            "--mutation, --insertion, --deletion, --duplication and --extension must each be 0 or \
             more, and add up to at most 1 (at the top of their ranges, if those are drawn from)"
                .into(),
        ))
    }
}

fn check_range(flag: &str, value: usize, least: usize, most: usize) -> Result<()> {
    if (least..=most).contains(&value) {
        return Ok(());
    }
    let (value, most) = (commas(value), commas(most));
    Err(Error::Usage(format!("--{flag} reaches {value}; it must stay from {least} to {most}")))
}
