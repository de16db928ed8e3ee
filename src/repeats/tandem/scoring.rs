//! What a tract scores, and what is worth reporting.

use super::Params;
use crate::seq::Alphabet;

/// The first unit repeats nothing, so it scores nothing, up to this many points. Past that, two
/// copies are unlikely enough by chance even when they differ.
const FIRST_UNIT_CAP: i64 = 26;

#[derive(Clone, Copy)]
pub(super) struct Scoring {
    /// The gain for each letter of a tract, matched or not.
    pub(super) letter: i64,
    /// The cost of a difference from the consensus.
    pub(super) edit: i64,
    /// The cost of a difference between two copies, which carry the changes of both.
    pub(super) pair_edit: i64,
    pub(super) min_score: i64,
}

impl Scoring {
    pub(super) fn new(alphabet: Alphabet, params: &Params) -> Self {
        let (letter, edit, pair_edit) = match alphabet {
            Alphabet::Dna => (2, 9, 6),
            Alphabet::Protein => (6, 21, 15),
        };
        Self { letter, edit, pair_edit, min_score: params.min_score.min(1 << 40) as i64 }
    }

    pub(super) fn score(self, letters: usize, edits: usize) -> i64 {
        self.letter * letters as i64 - self.edit * edits as i64
    }

    /// The lowest sum of gains and costs that is reported at `period`.
    pub(super) fn threshold(self, period: usize) -> i64 {
        self.min_score + (self.letter * period as i64).min(FIRST_UNIT_CAP)
    }

    /// The length of the shortest exact repeat of `period` that is reported.
    pub(super) fn shortest_exact(self, period: usize) -> usize {
        (self.threshold(period) as usize).div_ceil(self.letter as usize).max(2 * period)
    }
}
