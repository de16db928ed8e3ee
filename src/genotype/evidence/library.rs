//! The depth and the lengths of the short reads around a locus.

use serde::{Deserialize, Serialize};

use crate::genotype::likelihood::PARAMETERS;
use crate::seq::{AlignedRead, Span};

/// Reads up to this long are short ones, whose number tells the length of what they cannot span.
pub(crate) const SHORT_READ: usize = 400;
/// The depth is known from this many reads on.
const LEAST_READS: usize = 10;

/// The short reads in the flanks of a locus.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Library {
    /// How many reads start in how many positions.
    pub(in crate::genotype) reads: usize,
    pub(in crate::genotype) positions: usize,
    pub(in crate::genotype) read_length: usize,
    pub(in crate::genotype) fragment_length: usize,
    /// Whether the aligner leaves in-repeat reads unmapped, so that pairs of them have no place.
    pub(in crate::genotype) loses_pairs: bool,
    /// The reads in a flank that face the tract, and whose mates are not in the file.
    #[serde(default)]
    pub(in crate::genotype) lost_mates: usize,
}

impl Library {
    /// Whether in-repeat reads are out of reach, as in a file that is cut to one chromosome.
    pub(in crate::genotype) fn has_lost_mates(self) -> bool {
        self.lost_mates >= 2
    }

    /// The bases of an allele that some read is all but sure to span.
    pub(in crate::genotype) fn spannable(self) -> usize {
        self.read_length * 3 / 5
    }

    /// The share of the reads that enter an allele of this length and show both its flanks.
    pub(in crate::genotype) fn spanning_share(self, length: usize) -> f64 {
        let room = self.read_length as f64 - 4.0 * PARAMETERS.least_flank;
        (1.0 - length as f64 / room.max(1.0)).max(0.0)
    }

    /// `None` unless the `reads` of `window` are short, and spread over the flanks of `tract`.
    pub(in crate::genotype) fn of(
        reads: &[&AlignedRead],
        tract: Span,
        window: Span,
    ) -> Option<Self> {
        let median = |mut values: Vec<usize>| {
            let middle = values.len() / 2;
            (!values.is_empty()).then(|| *values.select_nth_unstable(middle).1)
        };
        let read_length = median(reads.iter().map(|read| read.bases.len()).collect())
            .filter(|&it| it <= SHORT_READ)?;
        let placed = || {
            reads.iter().filter(|read| read.placement.is_some() && !read.flags.is_supplementary())
        };
        let starts: Vec<_> = placed().filter_map(|read| Some(read.position?.1)).collect();
        // A file may have been cut to less than the window.
        let (first, last) = (*starts.iter().min()?, *starts.iter().max()?);
        let zones = [
            Span::new(first.max(window.start), tract.start.saturating_sub(read_length)),
            Span::new(tract.end + 1, last),
        ];
        let inside =
            starts.iter().filter(|&&start| zones.iter().any(|zone| zone.contains(start))).count();
        let positions = zones[0].len() + zones[1].len();
        let distance = |read: &&AlignedRead| {
            let (own, mate) =
                (read.position?, read.mate.filter(|_| !read.flags.is_mate_unmapped())?);
            (own.0 == mate.0 && own.1 < mate.1 && window.contains(mate.1)).then(|| mate.1 - own.1)
        };
        let fragment_length =
            read_length + median(placed().filter_map(distance).collect()).unwrap_or(0);
        (inside >= LEAST_READS && positions >= read_length).then_some(Self {
            reads: inside,
            positions,
            read_length,
            fragment_length,
            loses_pairs: false,
            lost_mates: 0,
        })
    }
}
