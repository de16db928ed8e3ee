//! The likelihood of the number of in-repeat reads.
//!
//! Reads start at every position at the rate that the flanks show, so each base by which an allele
//! exceeds a read adds reads that are all repeat. Up to a fragment's length their mates lie in a
//! flank. Past that, only pairs of in-repeat reads grow in number.

use super::PARAMETERS;
use super::parameters::Grid;
use crate::genotype::FlanksSeen;
use crate::genotype::candidates::{Candidate, Origin};
use crate::genotype::evidence::{Evidence, Library, ReadKind};

/// The mean number of such reads at a locus that has no long allele.
const BACKGROUND: f64 = 0.05;

/// From this many on, the number of reads that other repeats add is flat in its logarithm.
const MANY_READS: f64 = 20.0;

/// A count that is negative binomial: Poisson, with a depth that is not known exactly.
struct ReadCount {
    reads: f64,
    shape: f64,
    log_ways: f64,
    /// The share of the reads that are found.
    found: Grid,
    /// The chances that their number says nothing, where they are more than expected and where fewer.
    mismapped: [f64; 2],
}

impl ReadCount {
    fn new(reads: usize, shape: f64, found: Grid, mismapped: [f64; 2]) -> Self {
        let log_ways = (0..reads).map(|it| ((shape + it as f64) / (it + 1) as f64).ln()).sum();
        Self { reads: reads as f64, shape, log_ways, found, mismapped }
    }

    fn log_chance(&self, expected: f64) -> f64 {
        let chance = |&(found, prior): &(f64, f64)| {
            let mean = found * expected + BACKGROUND;
            let share = mean / (mean + self.shape);
            prior
                * (self.log_ways + self.shape * (1.0 - share).ln() + self.reads * share.ln()).exp()
        };
        // Other repeats may add any number of reads. Lost reads leave few.
        let spread =
            (self.reads + 2.0).min(if self.reads > expected { MANY_READS } else { f64::MAX });
        let added = 1.0 / (self.reads + 1.0) / spread;
        (self.found.iter().map(chance).sum::<f64>()
            + self.mismapped[usize::from(self.reads <= expected)] * added)
            .ln()
    }
}

pub(super) struct InRepeatReads {
    library: Library,
    anchored: ReadCount,
    unanchored: ReadCount,
    /// The motif and weight of the anchored ones.
    motifs: Vec<(usize, f64)>,
}

impl InRepeatReads {
    pub(super) fn of(evidence: &Evidence) -> Option<Self> {
        let library = evidence.library?;
        let anchored = || evidence.observations.iter().filter(|it| it.kind == ReadKind::InRepeat);
        let shape = 1.0 / (PARAMETERS.depth_deviation.powi(2) + 1.0 / library.reads as f64);
        let has_lost_mates = library.has_lost_mates();
        Some(Self {
            anchored: ReadCount::new(
                anchored().map(|it| it.reads.len()).sum(),
                shape,
                PARAMETERS.anchored_found[usize::from(has_lost_mates)],
                PARAMETERS.mismapped_reads[0],
            ),
            unanchored: ReadCount::new(
                evidence.unanchored,
                shape,
                PARAMETERS.pairs_found[usize::from(library.loses_pairs || has_lost_mates)],
                PARAMETERS.mismapped_reads[1],
            ),
            motifs: anchored().filter_map(|it| Some((it.motif?, it.weight))).collect(),
            library,
        })
    }

    /// How many anchored and other in-repeat reads one of `ploidy` alleles gives.
    fn expected(&self, length: usize, ploidy: usize) -> [f64; 2] {
        let Library { reads, positions, read_length, fragment_length, .. } = self.library;
        let rate = reads as f64 / positions as f64 / ploidy as f64;
        let starts = (length as f64 + 2.0 * PARAMETERS.least_flank - read_length as f64).max(0.0);
        let reach = fragment_length as f64 + PARAMETERS.least_flank
            - read_length as f64
            - PARAMETERS.least_anchor;
        // Fragments vary in length, which rounds the corner.
        let anchored =
            if reach > 0.0 { starts / (1.0 + (starts / reach).powi(4)).sqrt().sqrt() } else { 0.0 };
        [rate * anchored, rate * (starts - anchored)]
    }

    pub(super) fn log_likelihood(&self, alleles: &[&Candidate], evidence: &Evidence) -> f64 {
        let expected = |allele: &Candidate| self.expected(allele.length, alleles.len());
        let total = |kind: usize| alleles.iter().map(|it| expected(it)[kind]).sum::<f64>();
        let anchored = total(0);
        let of_motif = |&(motif, weight): &(usize, f64)| {
            let rules_out = |own| evidence.rules_out(own, Some(motif), FlanksSeen::Neither);
            let rivals =
                (0..evidence.motifs.len()).filter(|&it| rules_out(Some(it))).count() as f64;
            let fitting = alleles.iter().map(|allele| match allele.origin {
                Origin::Unspanned(own) if rules_out(own) => {
                    PARAMETERS.other_motif[1] * expected(allele)[0]
                }
                _ => expected(allele)[0],
            });
            weight
                * ((fitting.sum::<f64>() + BACKGROUND / (1.0 + rivals)) / (anchored + BACKGROUND))
                    .ln()
        };
        self.anchored.log_chance(anchored)
            + self.unanchored.log_chance(total(1))
            + self.motifs.iter().map(of_motif).sum::<f64>()
    }
}
