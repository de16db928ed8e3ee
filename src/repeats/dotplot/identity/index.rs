//! The seeds of all probes, by key.

use std::ops::Range;

use rayon::prelude::*;

use super::probes::Probe;
use super::seeds::{Seed, Seeding};
use crate::seq::Strand;
use crate::{Progress, Result};

/// A k-mer that occurs more often than this is common.
const COMMON: usize = 16;
/// Common k-mers that lie closer than this in a probe are one run.
const RUN_GAP: u16 = 200;
const FILTER_BITS_FOR_KEY: usize = 8;
const DROPPED: u32 = u32::MAX;

/// A seed in a probe, however often it occurs there.
#[derive(Clone, Copy)]
pub(super) struct Entry {
    key: u32,
    /// Twice the number of the probe, and one more if the seed is flipped.
    pub(super) side: u32,
    /// Where its first and last occurrence start, on the probe's forward strand.
    pub(super) starts: [u16; 2],
}

pub(super) struct Index {
    /// By key, and then by side.
    entries: Vec<Entry>,
    /// For the leading bits of a key, where its entries start.
    buckets: Vec<u32>,
    bucket_shift: u32,
    /// For more leading bits, whether any key has them. It is small enough for the cache, and turns
    /// most k-mers away.
    filter: Vec<u64>,
    filter_shift: u32,
}

/// A seed of B, and the entries among which, or from which on, its key is.
pub(super) type Hit = (Seed, Range<usize>);

impl Index {
    pub(super) fn new(probes: &[Probe], seeding: &Seeding, progress: &Progress) -> Result<Self> {
        let mut entries = occurrences(probes, seeding, progress)?;
        entries
            .par_sort_unstable_by_key(|entry| u64::from(entry.key) << 32 | u64::from(entry.side));
        progress.check()?;
        drop_short_runs(&mut entries, probes, seeding.k);
        entries.dedup_by(|other, kept| {
            let is_same = (other.key, other.side) == (kept.key, kept.side);
            if is_same {
                kept.starts =
                    [kept.starts[0].min(other.starts[0]), kept.starts[1].max(other.starts[1])];
            }
            is_same
        });
        let bits = |places: usize| places.max(64).next_power_of_two().ilog2().min(32);
        let (bucket_shift, filter_shift) =
            (32 - bits(entries.len() / 4), 32 - bits(entries.len() * FILTER_BITS_FOR_KEY));
        let mut buckets = vec![0u32; (1 << (32 - bucket_shift)) + 1];
        let mut filter = vec![0u64; (1 << (32 - filter_shift)) / 64];
        for Entry { key, .. } in &entries {
            buckets[(key >> bucket_shift) as usize + 1] += 1;
            filter[(key >> filter_shift) as usize / 64] |= 1 << ((key >> filter_shift) % 64);
        }
        (1..buckets.len()).for_each(|bucket| buckets[bucket] += buckets[bucket - 1]);
        Ok(Self { entries, buckets, bucket_shift, filter, filter_shift })
    }

    pub(super) fn len(&self) -> usize {
        self.entries.len()
    }

    /// The entries of a hit's key, in order.
    pub(super) fn entries(&self, (seed, range): &Hit) -> impl Iterator<Item = &Entry> {
        let key = seed.key;
        self.entries[range.clone()].iter().take_while(move |entry| entry.key == key)
    }

    /// Sets `hits` to those of `seeds` that are indexed. Each step is a loop of its own, without a
    /// branch on what it reads, so that its misses of the cache overlap.
    pub(super) fn look_up(&self, seeds: &mut [Seed], hits: &mut Vec<Hit>) {
        let mut kept = 0;
        for at in 0..seeds.len() {
            let bit = seeds[at].key >> self.filter_shift;
            seeds[kept] = seeds[at];
            kept += (self.filter[bit as usize / 64] >> (bit % 64) & 1) as usize;
        }
        hits.clear();
        hits.extend(seeds[..kept].iter().map(|&seed| {
            let bucket = (seed.key >> self.bucket_shift) as usize;
            (seed, self.buckets[bucket] as usize..self.buckets[bucket + 1] as usize)
        }));
        for (seed, range) in hits.iter_mut() {
            range.start += usize::from(self.entries[range.start].key < seed.key);
        }
        hits.retain_mut(|(seed, range)| {
            range.start += self.entries[range.clone()].partition_point(|it| it.key < seed.key);
            range.start < range.end && self.entries[range.start].key == seed.key
        });
    }
}

fn occurrences(probes: &[Probe], seeding: &Seeding, progress: &Progress) -> Result<Vec<Entry>> {
    const CHUNK: usize = 64;
    progress.begin("index", probes.len() as u64);
    let of_chunk = |(chunk, probes): (usize, &[Probe])| {
        let (mut entries, mut buffer) = (Vec::new(), Vec::new());
        for (number, probe) in (chunk * CHUNK..).zip(probes) {
            let seeds = seeding.seeds(probe.bases(Strand::Forward), &mut buffer);
            entries.extend(seeds.iter().map(|seed| Entry {
                key: seed.key,
                side: 2 * number as u32 + u32::from(seed.is_flipped),
                starts: [seed.start as u16; 2],
            }));
        }
        progress.advance(probes.len() as u64).map(|()| entries)
    };
    let chunks: Vec<_> =
        probes.par_chunks(CHUNK).enumerate().map(of_chunk).collect::<Result<_>>()?;
    Ok(chunks.concat())
}

/// Drops the common k-mers of a probe that lie in a run too short to be a chain. In human DNA
/// these, from Alu elements and microsatellites, are nearly all hits; a satellite's are kept.
fn drop_short_runs(entries: &mut Vec<Entry>, probes: &[Probe], k: usize) {
    let (mut common, mut first) = (Vec::new(), 0);
    for same in entries.chunk_by(|a, b| a.key == b.key) {
        if same.len() > COMMON {
            common.extend(same.iter().zip(first..).map(|(it, at)| (it.side / 2, it.starts[0], at)));
        }
        first += same.len();
    }
    common.par_sort_unstable();
    for run in common.chunk_by(|a, b| a.0 == b.0 && b.1 - a.1 < RUN_GAP) {
        let reach = usize::from(run[run.len() - 1].1 - run[0].1) + k;
        if reach < probes[run[0].0 as usize].least_chained() {
            run.iter().for_each(|&(.., at)| entries[at].side = DROPPED);
        }
    }
    entries.retain(|entry| entry.side != DROPPED);
}
