//! The stretches of A that stand for its windows, and the index of their seeds.

use std::ops::Range;

use rayon::prelude::*;

use super::seeds::Seeding;
use super::window_span;
use crate::seq::{Alphabet, Span, Strand, complement};
use crate::{Progress, Result};

/// Over three times an Alu element, so that one of those alone does not make a probe align.
const LONGEST_PROBE: usize = 1024;
/// Probes tile their windows up to this many in all. Beyond it they are spread evenly.
const PROBE_BUDGET: usize = 12_000;
const FEWEST_IN_WINDOW: usize = 12;
/// Stands for an unknown letter, which then equals none of B.
const NO_LETTER: u8 = 0;

pub(super) struct Probe {
    pub(super) span: Span,
    pub(super) window: usize,
    /// Its letters as each strand reads them.
    strands: [Vec<u8>; 2],
}

impl Probe {
    pub(super) fn letters(&self, strand: Strand) -> &[u8] {
        &self.strands[strand as usize]
    }
}

/// A seed in a probe, however often it occurs there.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Entry {
    pub(super) key: u32,
    /// Twice the number of the probe, and one more if the seed is flipped.
    pub(super) side: u32,
    /// Where its first and last occurrence start, on the probe's forward strand.
    pub(super) starts: [u16; 2],
}

pub(super) struct Probes {
    pub(super) seeding: Seeding,
    /// In order.
    pub(super) list: Vec<Probe>,
    /// For each window, the letters in its probes.
    pub(super) probed: Vec<usize>,
    /// In order.
    pub(super) entries: Vec<Entry>,
    /// For the leading bits of a key, where its entries start.
    buckets: Vec<u32>,
    bucket_shift: u32,
}

impl Probes {
    pub(super) fn new(
        letters: &[u8],
        alphabet: Alphabet,
        window: usize,
        progress: &Progress,
    ) -> Result<Self> {
        let windows = letters.len().div_ceil(window);
        let most = (PROBE_BUDGET / windows.max(1)).max(FEWEST_IN_WINDOW);
        let length = window / window.div_ceil(LONGEST_PROBE);
        let seeding = Seeding::new(alphabet, window, length);
        let probe = |(window, span): (usize, Span)| {
            let known = |&letter: &u8| if alphabet.is_known(letter) { letter } else { NO_LETTER };
            let forward: Vec<_> = letters[span.range()].iter().map(known).collect();
            let reverse = forward.iter().rev().map(|&letter| complement(letter)).collect();
            Probe { span, window, strands: [forward, reverse] }
        };
        let spans = |number| {
            spread(window_span(number, window, letters.len()), most).map(move |it| (number, it))
        };
        let list: Vec<_> = (0..windows).into_par_iter().flat_map_iter(spans).map(probe).collect();
        let mut probed = vec![0; windows];
        list.iter().for_each(|probe| probed[probe.window] += probe.span.len());

        let entries = entries(&list, &seeding, progress)?;
        let bucket_shift = 32 - entries.len().max(2).ilog2();
        let mut buckets = vec![0u32; (1 << (32 - bucket_shift)) + 1];
        entries.iter().for_each(|entry| buckets[(entry.key >> bucket_shift) as usize + 1] += 1);
        (1..buckets.len()).for_each(|bucket| buckets[bucket] += buckets[bucket - 1]);
        Ok(Self { seeding, list, probed, entries, buckets, bucket_shift })
    }

    /// The entries among which those of `key` are.
    pub(super) fn bucket(&self, key: u32) -> Range<usize> {
        let bucket = (key >> self.bucket_shift) as usize;
        self.buckets[bucket] as usize..self.buckets[bucket + 1] as usize
    }
}

/// Equal tiles of a window, or `most` of them evenly spaced.
fn spread(window: Span, most: usize) -> impl Iterator<Item = Span> {
    let tiles = window.len().div_ceil(LONGEST_PROBE);
    let (taken, border) = (tiles.min(most), move |tile| window.start + tile * window.len() / tiles);
    (0..taken)
        .map(move |n| (2 * n + 1) * tiles / (2 * taken))
        .map(move |tile| Span::new(border(tile), border(tile + 1)))
}

fn entries(probes: &[Probe], seeding: &Seeding, progress: &Progress) -> Result<Vec<Entry>> {
    const CHUNK: usize = 64;
    progress.begin("index", probes.len() as u64);
    let of_chunk = |(chunk, probes): (usize, &[Probe])| {
        let (mut entries, mut buffer) = (Vec::new(), Vec::new());
        for (number, probe) in (chunk * CHUNK..).zip(probes) {
            let seeds = seeding.seeds(probe.letters(Strand::Forward), &mut buffer);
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
    let mut entries = Vec::with_capacity(chunks.iter().map(Vec::len).sum());
    chunks.into_iter().for_each(|chunk| entries.extend(chunk));
    entries.par_sort_unstable_by_key(|entry| u64::from(entry.key) << 32 | u64::from(entry.side));
    entries.dedup_by(|other, kept| {
        let is_same = (other.key, other.side) == (kept.key, kept.side);
        if is_same {
            kept.starts =
                [kept.starts[0].min(other.starts[0]), kept.starts[1].max(other.starts[1])];
        }
        is_same
    });
    Ok(entries)
}
