//! What a tract scores, and what is worth reporting.

use super::Params;
use super::tract::Tract;
use crate::seq::Alphabet;

/// The first unit repeats nothing, so it scores nothing, up to this many points. Past that, two
/// copies are unlikely enough by chance even when they differ.
const FIRST_UNIT_CAP: i64 = 26;

#[derive(Clone, Copy)]
pub(super) struct Scoring {
    /// The gain for each base of a tract, matched or not.
    pub(super) gain: i64,
    /// The cost of a difference from the consensus.
    pub(super) edit: i64,
    /// The cost of a difference between two copies, which carry the changes of both.
    pub(super) pair_edit: i64,
    pub(super) min_score: i64,
    /// What a tract must score outside other rows to get its own. The rest of it vouches for those
    /// bases, so at the default that is six bases or four residues.
    pub(super) min_fresh_score: i64,
}

impl Scoring {
    pub(super) fn new(alphabet: Alphabet, params: &Params) -> Self {
        let (gain, edit, pair_edit) = match alphabet {
            Alphabet::Dna => (2, 9, 6),
            Alphabet::Protein => (6, 21, 15),
        };
        let min_score = params.min_score.min(1 << 40) as i64;
        let by_itself = min_score.max(Params::default().min_score as i64);
        let min_fresh_score = if alphabet == Alphabet::Dna { by_itself / 2 } else { by_itself };
        Self { gain, edit, pair_edit, min_score, min_fresh_score }
    }

    pub(super) fn score(self, bases: usize, edits: usize) -> i64 {
        self.gain * bases as i64 - self.edit * edits as i64
    }

    /// The lowest sum of gains and costs that is reported at `period`.
    pub(super) fn threshold(self, period: usize) -> i64 {
        self.min_score + (self.gain * period as i64).min(FIRST_UNIT_CAP)
    }

    /// Whether a few copies miss even the default threshold at the lower cost between two copies.
    /// The same motif at the full cost then all but never reaches it.
    pub(super) fn is_hopeless(self, rough: &Tract) -> bool {
        let min_score = self.min_score.min(Params::default().min_score as i64);
        let lenient = Self { edit: self.pair_edit, min_score, ..self };
        rough.score_in(rough.span(), lenient) < lenient.threshold(rough.period())
    }

    /// The length of the shortest exact repeat of `period` that is reported.
    pub(super) fn shortest_exact(self, period: usize) -> usize {
        (self.threshold(period) as usize).div_ceil(self.gain as usize).max(2 * period)
    }
}
