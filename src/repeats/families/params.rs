//! What to look for.

use std::time::Duration;

use super::plan::Plan;
use crate::seq::Alphabet;
use crate::text::commas;
use crate::{Error, Result};

/// These two bound the work and memory of one alignment.
const MAX_LENGTH: usize = 50_000;
const MAX_DISTANCE: usize = 2_000;

/// A run expected to take more processor time than this is worth a warning.
pub(super) const PATIENCE: Duration = Duration::from_secs(20);

/// The plan reckons with random sequence. Yeast and human DNA take at least this many times longer.
const GENOME_FACTOR: f64 = 5.0;

/// The L, d and r of an (L, r, d)-repeat, and where its copies may lie.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Params {
    /// L: the length of a window.
    pub length: usize,
    /// d: the most edits between two copies.
    pub distance: usize,
    /// r: the fewest copies.
    pub copies: usize,
    /// Whether the r copies must lie in r different records.
    pub across: bool,
    /// Whether to leave out inverted copies. Proteins have none.
    pub forward_only: bool,
}

impl Default for Params {
    fn default() -> Self {
        Self { length: 200, distance: 20, copies: 2, across: false, forward_only: false }
    }
}

impl Params {
    /// Fails with [`Error::Usage`] if no input could make sense of these.
    pub(crate) fn validate(&self) -> Result<()> {
        let Self { length, distance, copies, .. } = *self;
        let complaint = if length == 0 || length > MAX_LENGTH {
            format!(
                "the length L is {length}, but must be from 1 to {}; longer repeats are found \
                 whole with a shorter L",
                commas(MAX_LENGTH)
            )
        } else if distance >= length {
            format!(
                "the distance d ({distance}) must be less than the length L ({length}), or any \
                 two windows would match; try d = {}",
                length / 10
            )
        } else if distance > MAX_DISTANCE {
            format!(
                "the distance d is {distance}, but can be at most {}; scale L and d down together",
                commas(MAX_DISTANCE)
            )
        } else if copies < 2 {
            format!("a repeat has at least 2 copies, not {copies}; ask for 2 or more")
        } else {
            return Ok(());
        };
        Err(Error::Usage(complaint))
    }

    /// A warning to show beforehand, if a search of so many `bases` will be slow: because the
    /// filter is too weak for this L and d, or because the input is large.
    pub fn warning(&self, bases: usize, alphabet: Alphabet) -> Option<String> {
        self.validate().ok()?;
        let plan = Plan::choose(self, alphabet, bases);
        if GENOME_FACTOR * plan.seconds < PATIENCE.as_secs_f64() {
            return None;
        }
        Some(match plan.is_weak {
            true => self.weak_filter(""),
            false => slow(&format!(
                "the filter's work grows with the square of the {} bases",
                commas(bases)
            )),
        })
    }

    /// The warning that the filter lets too much pass, in general or in some `place`.
    pub(super) fn weak_filter(&self, place: &str) -> String {
        let Self { length, distance, .. } = self;
        slow(&format!("the filter is too weak for {distance} edits in {length} bases{place}"))
    }

    /// The length of the shortest substring within d edits of a window.
    pub(super) fn shortest(&self) -> usize {
        self.length - self.distance
    }

    /// The edits allowed to a near copy, which is enough in a repeat with very many.
    pub(super) fn near(&self) -> usize {
        (self.length / 5).clamp(self.distance, 2 * self.distance)
    }

    pub(super) fn strands(&self, alphabet: Alphabet) -> usize {
        if alphabet == Alphabet::Dna && !self.forward_only { 2 } else { 1 }
    }
}

fn slow(cause: &str) -> String {
    format!("this will be slow: {cause}; lower d, or search a smaller region")
}
