//! The length of an allele that no short read spans, from how many reads lie wholly inside it.
//!
//! Reads start at every position at the rate that the flanks show, so each further letter of an
//! allele that is longer than a read adds reads that are all repeat.

use serde::{Deserialize, Serialize};

/// A read is all repeat until it has about this many letters of a flank.
const UNSEEN_FLANK: f64 = 6.0;
/// A mate needs about this many letters of a flank to be aligned to it.
const ANCHOR: f64 = 30.0;
/// Half of the deviations that hold 95% of a normal distribution: the root of a count scatters by a half.
const HALF_WIDTH: f64 = 0.98;
/// The anchored reads may be all that there can be once they tell this share of a fragment.
const SATURATED: f64 = 0.55;
/// Some pairs of repeat reads lie where no anchored read leads.
const LOST_PAIRS: f64 = 1.2;
/// The top of the range, in fragments, where the reads set none.
const OPEN_END: f64 = 10.0;

/// Bias against GC and the like leave an allele at least this share of its spanning reads.
const LEAST_SHARE: f64 = 0.1;

/// The short reads in the flanks of a locus.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Library {
    /// How many reads start in how many positions.
    pub(super) reads: usize,
    pub(super) positions: usize,
    pub(super) read_length: usize,
    pub(super) fragment_length: usize,
    /// Whether the aligner leaves reads of pure repeat unmapped, so that pairs of them have no place.
    pub(super) loses_pairs: bool,
}

/// The likely copies of an allele, and the range that should hold them 19 times in 20.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Estimate {
    pub(crate) copies: usize,
    pub(crate) low: usize,
    pub(crate) high: usize,
}

impl std::fmt::Display for Estimate {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{}:{}-{}", self.copies, self.low, self.high)
    }
}

/// The reads that are all repeat.
#[derive(Clone, Copy, Debug)]
pub(super) struct Inside {
    /// Those whose mate lies in a flank, those whose mate is all repeat too, and the others.
    pub(super) anchored: usize,
    pub(super) paired: usize,
    pub(super) lone: usize,
}

impl Library {
    /// Whether `reads` are far fewer than would span one of two alleles of so many `letters`.
    pub(super) fn is_too_few(self, reads: usize, letters: usize) -> bool {
        let starts = (self.read_length as f64 - letters as f64 - ANCHOR).max(0.0);
        let expected = starts * self.reads as f64 / self.positions as f64 / 2.0;
        (reads as f64) < LEAST_SHARE * expected
    }

    /// The likely, least and most letters of an allele that has `share` of the reads, and of which
    /// `longest` letters were seen; and whether the reads set no true limit.
    pub(super) fn letters(self, inside: Inside, longest: usize, share: f64) -> ([f64; 3], bool) {
        let rate = share * self.reads as f64 / self.positions as f64;
        let depth_error = 1.0 + 1.0 / (self.reads as f64).sqrt();
        let (longest, shortest) = (longest as f64, self.read_length as f64 - 2.0 * UNSEEN_FLANK);
        let most =
            |reads: usize| ((reads as f64 + 1.0).sqrt() + HALF_WIDTH).powi(2) / rate * depth_error;
        // Anchored reads grow in number up to a fragment's length, and only pairs of repeat reads after
        // that. Before it, such pairs are from some other locus.
        let fragment = self.fragment_length as f64;
        let is_saturated = shortest + most(inside.anchored + inside.lone) >= fragment - ANCHOR
            && shortest + inside.anchored as f64 / rate >= SATURATED * fragment;
        let is_unpaired = self.fragment_length == self.read_length;
        let reads = inside.anchored
            + if is_saturated || is_unpaired { inside.paired + inside.lone } else { 0 };
        if reads == 0 {
            // Each further letter would have given reads with more of the repeat: from both flanks, as
            // long as a read has room for a flank.
            let (unseen, room) = (3.0 / rate, (shortest - longest).max(0.0));
            let more = (unseen - room).max(unseen / 2.0);
            return ([longest, longest, longest + more + 2.0 * UNSEEN_FLANK], false);
        }
        let least = ((reads as f64).sqrt() - HALF_WIDTH).powi(2) / rate / depth_error;
        let lost = if is_saturated { LOST_PAIRS } else { 1.0 };
        let [likely, low, high] = [reads as f64 / rate, least, most(reads) * lost]
            .map(|more| longest.max(shortest + more));
        // With few pairs, the allele ends here, or the aligner has put them at some other repeat.
        let is_open = is_saturated
            && !is_unpaired
            && (self.loses_pairs || inside.paired <= inside.anchored / 4);
        ([likely, low, if is_open { high.max(OPEN_END * fragment) } else { high }], is_open)
    }
}
