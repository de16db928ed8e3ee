//! Parting reads of like size by their `HP` tags.

use std::collections::BTreeMap;

use super::{Group, Parting, noise};
use crate::Result;

/// Each haplotype needs this many reads.
const LEAST_READS: usize = 3;
/// How many standard deviations must part the sizes of two haplotypes, in accurate reads and in others.
const DEVIATIONS: [f64; 2] = [2.0, 3.3];

impl Parting<'_> {
    /// The groups that the tags make of neighbouring `clusters`; `None` if the tags do not help.
    pub(super) fn by_haplotype(&self, clusters: &[Vec<usize>]) -> Result<Option<Vec<Group>>> {
        let all = clusters.concat();
        let Some(sides) = self.haplotypes(&all).filter(|_| self.ploidy != Some(1)) else {
            return Ok(None);
        };
        let typical = |reads: &[usize]| self.sizes[reads[reads.len() / 2]];
        let spread = typical(&clusters[clusters.len() - 1]) - typical(&clusters[0]);
        let is_accurate = self.variance(&all) < noise::SHARP;
        let sizes_differ = self.deviations(&sides) >= DEVIATIONS[usize::from(!is_accurate)];
        if spread > 1 && (!sizes_differ || clusters.len() > 2) {
            return Ok(None);
        }
        // A tagged read leaves its haplotype only for an allele that is more than a unit nearer.
        let lead = |read: usize| {
            if self.reads[read].excerpt.haplotype.is_some() { self.model.period() + 1 } else { 0 }
        };
        let movable: Vec<_> = all.iter().map(|&read| (read, lead(read))).collect();
        let are_two = |groups: &[Group; 2]| {
            let is_same_length = groups[0].consensus.len() == groups[1].consensus.len();
            sizes_differ || is_same_length && (is_accurate || all.len() >= 4 * LEAST_READS)
        };
        Ok(match self.settled(sides, &movable)?.filter(are_two) {
            Some(groups) => Some(groups.into()),
            // Both haplotypes have both sizes, so one of them is stutter.
            None if clusters.len() > 1 && spread <= 1 => Some(vec![self.group(all)?]),
            None => None,
        })
    }

    /// The reads of haplotypes 1 and 2 in the commonest phase set, if they are most of `reads`.
    fn haplotypes(&self, reads: &[usize]) -> Option<[Vec<usize>; 2]> {
        let mut sets = BTreeMap::<Option<u32>, [Vec<usize>; 2]>::new();
        for &read in reads {
            let excerpt = &self.reads[read].excerpt;
            if let Some(haplotype @ 1..=2) = excerpt.haplotype {
                sets.entry(excerpt.phase_set).or_default()[usize::from(haplotype) - 1].push(read);
            }
        }
        let tagged = |sides: &[Vec<usize>; 2]| sides[0].len() + sides[1].len();
        let sides = sets.into_values().max_by_key(tagged)?;
        (2 * tagged(&sides) >= reads.len() && sides.iter().all(|side| side.len() >= LEAST_READS))
            .then_some(sides)
    }

    /// The rank-sum statistic of the two sides' sizes, which are in order.
    fn deviations(&self, [first, second]: &[Vec<usize>; 2]) -> f64 {
        let longer_than = |&read: &usize| {
            let below = second.partition_point(|&other| self.sizes[other] < self.sizes[read]);
            let up_to = second.partition_point(|&other| self.sizes[other] <= self.sizes[read]);
            (below + up_to) as f64 - second.len() as f64
        };
        let (m, n) = (first.len() as f64, second.len() as f64);
        let mut all = [&first[..], second].concat();
        all.sort_by_key(|&read| self.sizes[read]);
        let ties: f64 =
            self.bins(&all).iter().map(|bin| (bin.reads as f64 / (m + n)).powi(3)).sum();
        let variance = m * n * (m + n + 1.0) / 3.0 * (1.0 - ties);
        first.iter().map(longer_than).sum::<f64>().abs() / variance.max(1.0).sqrt()
    }
}
