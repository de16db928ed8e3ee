//! Telling in one pass which of many loci a read may hold.

use std::collections::BTreeMap;

use super::seeds::each_kmer;
use super::{FLANK, Flanks};
use crate::seq::{Span, reverse_complement};

const KMER: usize = 14;
/// The filter in front of the k-mer list has this many bits for each k-mer.
const BITS_PER_KMER: usize = 32;
/// With more targets than this, only a part of their k-mers is kept.
const MANY_TARGETS: usize = 1000;
/// Hits further apart than this in a record are not of one tract, and a tract that no second flank
/// closes is followed no further.
const REACH: usize = 100_000;

/// The rare k-mers of the flanks of some targets, on both strands.
pub(crate) struct Screen {
    /// Each k-mer with a target that has it, sorted.
    seeds: Vec<(u32, u32)>,
    filter: Vec<u64>,
}

impl Screen {
    pub(in crate::genotype) fn new<'a>(
        targets: impl ExactSizeIterator<Item = Option<&'a Flanks>>,
    ) -> Self {
        let mut seeds = Vec::new();
        let step = if targets.len() > MANY_TARGETS { 4 } else { 1 };
        let mut seen = 0;
        for (flanks, index) in targets.zip(0..) {
            let Some(flanks) = flanks else { continue };
            flanks.each_rare_kmer(KMER, |kmer| {
                seen += 1;
                for strand in
                    [kmer, &reverse_complement(kmer)].into_iter().filter(|_| seen % step == 0)
                {
                    each_kmer(strand, KMER, |_, code| seeds.push((code, index)));
                }
            });
        }
        seeds.sort_unstable();
        seeds.dedup();
        let filter = vec![0; (seeds.len() * BITS_PER_KMER / 64).next_power_of_two()];
        let mut screen = Self { seeds, filter };
        for index in 0..screen.seeds.len() {
            let (cell, bit) = screen.slot(screen.seeds[index].0);
            screen.filter[cell] |= bit;
        }
        screen
    }

    fn slot(&self, kmer: u32) -> (usize, u64) {
        let hash = u64::from(kmer).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        ((hash >> 32) as usize & (self.filter.len() - 1), 1 << (hash >> 26 & 63))
    }

    /// The targets that share several k-mers with `bases`, each with the part that is worth searching.
    pub(crate) fn candidates(&self, bases: &[u8]) -> Vec<(usize, Span)> {
        let mut hits = BTreeMap::<u32, Vec<usize>>::new();
        each_kmer(bases, KMER, |at, kmer| {
            let (cell, bit) = self.slot(kmer);
            if self.filter[cell] & bit != 0 {
                let first = self.seeds.partition_point(|entry| entry.0 < kmer);
                for entry in self.seeds[first..].iter().take_while(|entry| entry.0 == kmer) {
                    hits.entry(entry.1).or_default().push(at);
                }
            }
        });
        let densest = |(target, hits): (u32, Vec<usize>)| {
            let best = hits.chunk_by(|a, b| b - a <= FLANK).max_by_key(|near| near.len())?;
            let window = Span::new(best[0].saturating_sub(REACH), bases.len().min(best[0] + REACH));
            (best.len() >= 3).then_some((target as usize, window))
        };
        hits.into_iter().filter_map(densest).collect()
    }
}
