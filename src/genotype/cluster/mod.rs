//! Parting the spanning reads into alleles: by size, then by haplotype or by sequence.

mod noise;
pub(super) mod peaks;
mod phase;
mod sizes;
mod variants;

use super::{Model, Read, consensus};
use crate::compare::edit;
use crate::{Progress, Result};
pub(super) use noise::Noise;
use peaks::is_gap;

/// The most reads that go into a consensus.
const PANEL: usize = 21;
/// How often a group may be parted again by sequence.
const DEPTH: usize = 3;

/// The reads of one allele.
#[derive(Clone, Debug)]
pub(super) struct Group {
    pub(super) reads: Vec<usize>,
    pub(super) consensus: Vec<u8>,
    /// Their typical size.
    pub(super) size: usize,
}

pub(super) struct Parting<'a> {
    reads: &'a [Read],
    /// The size of each read.
    sizes: Vec<usize>,
    model: &'a Model,
    ploidy: Option<usize>,
    /// False for short reads, of which two never make two alleles.
    pub(super) may_be_assembled: bool,
    pub(super) noise: Noise,
    progress: &'a Progress,
}

impl<'a> Parting<'a> {
    pub(super) fn new(
        reads: &'a [Read],
        spanning: &[usize],
        model: &'a Model,
        ploidy: Option<usize>,
        progress: &'a Progress,
    ) -> Result<Self> {
        // An inserted motif may be shorter than the usual one, and errors then scatter sizes more.
        let period = model.period().min(model.motif.len());
        let sizes = sizes::of_reads(reads, period);
        let noise = Noise::of(reads, spanning, period, progress)?;
        Ok(Self { reads, sizes, model, ploidy, may_be_assembled: true, noise, progress })
    }

    /// The groups of `spanning`, shortest first. Stray reads are in none.
    pub(super) fn groups(&self, spanning: &[usize]) -> Result<Vec<Group>> {
        let clusters = self.by_size(spanning);
        let are_near =
            |a: &Vec<usize>, b: &Vec<usize>| !is_gap(self.sizes[a[a.len() - 1]], self.sizes[b[0]]);
        let mut groups = Vec::new();
        for near in clusters.chunk_by(are_near) {
            if let Some(phased) = self.by_haplotype(near)? {
                groups.extend(phased);
                continue;
            }
            for cluster in near {
                let group = self.group(cluster.clone())?;
                let is_full = self.ploidy.is_some_and(|ploidy| clusters.len() >= ploidy);
                let depth =
                    if is_full && 4 * cluster.len() < 3 * spanning.len() { 0 } else { DEPTH };
                self.by_sequence(group, depth, &mut groups)?;
            }
        }
        groups.sort_by(|a, b| (a.size, &a.consensus).cmp(&(b.size, &b.consensus)));
        groups.dedup_by(|later, earlier| {
            let is_same = later.consensus == earlier.consensus;
            earlier.reads.extend(later.reads.iter().filter(|_| is_same));
            is_same
        });
        Ok(groups)
    }

    /// `reads`, which are some, with their consensus.
    pub(super) fn group(&self, mut reads: Vec<usize>) -> Result<Group> {
        reads.sort_by_key(|&read| (self.sizes[read], read));
        let bins = self.bins(&reads);
        let (median, variance) = (peaks::percentile(&bins, 50), self.variance(&reads));
        let mode = peaks::mode(&bins).filter(|_| variance < noise::BLURRED);
        let size = mode.unwrap_or(median);
        // Where sizes differ by more than errors explain, the molecules differ, and the consensus is
        // that of the typical ones.
        let mut panel = reads.clone();
        panel.sort_by_key(|&read| {
            (self.sizes[read].abs_diff(size), self.reads[read].structure.edits)
        });
        let reach = (3.0 * variance.sqrt()) as usize;
        let within = panel.partition_point(|&read| self.sizes[read].abs_diff(size) <= reach);
        let least = if mode.is_some() && variance < noise::SHARP { 0 } else { reads.len().min(9) };
        panel.truncate(within.max(least));
        let is_size_known =
            panel.iter().all(|&read| self.sizes[read] == size) && variance < noise::SHARP;
        // Reads without edits come first, and taking only those would lose every interruption.
        panel[1..].sort_unstable();
        let tracts: Vec<_> =
            panel.iter().take(PANEL).map(|&read| self.reads[read].tract()).collect();
        let consensus = consensus::of(&tracts, self.model, is_size_known, self.progress)?;
        Ok(Group { reads, consensus, size })
    }

    /// How far errors scatter the sizes of `reads`, which are in order of size.
    fn variance(&self, reads: &[usize]) -> f64 {
        reads.get(reads.len() / 2).map_or(0.0, |&read| self.noise.variance(self.sizes[read]))
    }

    /// Makes two groups of `sides`, and moves each of `movable` to the nearer consensus.
    fn settled(
        &self,
        sides: [Vec<usize>; 2],
        movable: &[(usize, usize)],
    ) -> Result<Option<[Group; 2]>> {
        let groups = [self.group(sides[0].clone())?, self.group(sides[1].clone())?];
        if groups[0].consensus == groups[1].consensus {
            return Ok(None);
        }
        let mut nearer: [Vec<usize>; 2] = Default::default();
        for &(read, lead) in movable {
            let distance = |side: usize| {
                let distance = edit::distance(
                    &groups[side].consensus,
                    self.reads[read].tract(),
                    self.progress,
                )?;
                let is_own = groups[side]
                    .reads
                    .binary_search_by_key(&(self.sizes[read], read), |&it| (self.sizes[it], it));
                Ok::<_, crate::Error>(2 * distance + if is_own.is_ok() { 0 } else { 2 * lead + 1 })
            };
            nearer[usize::from(distance(1)? < distance(0)?)].push(read);
        }
        if nearer.iter().any(Vec::is_empty) {
            return Ok(None);
        }
        let [first, second] = nearer;
        let groups = [self.group(first)?, self.group(second)?];
        Ok((groups[0].consensus != groups[1].consensus).then_some(groups))
    }
}
