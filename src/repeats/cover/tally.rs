//! Counting a substring's occurrences by strand and picking one, without visiting them all: a
//! substring of a satellite has hundreds of thousands.

use std::ops::Range;

use rayon::prelude::*;

use super::suffixes::Suffixes;
use crate::{Progress, Result};

/// How many suffixes, or tallies of the level below, one tally sums up.
const FAN_OUT: usize = 128;

/// A summary of some suffixes.
#[derive(Clone, Copy)]
pub(super) struct Tally {
    /// How many lie on the forward strand.
    pub(super) direct: u32,
    /// The two smallest keys.
    best: [u32; 2],
}

impl Tally {
    const EMPTY: Self = Self { direct: 0, best: [u32::MAX; 2] };

    fn merged(self, other: Self) -> Self {
        let ([a, b], [c, d]) = (self.best, other.best);
        Self { direct: self.direct + other.direct, best: [a.min(c), a.max(c).min(b).min(d)] }
    }

    /// Where the two preferred suffixes start, the better one first.
    pub(super) fn preferred(self, suffixes: &Suffixes) -> impl Iterator<Item = usize> {
        let keys = self.best.into_iter().filter(|&key| key != u32::MAX);
        keys.map(|key| reordered(key, suffixes) as usize)
    }
}

/// Turns a start into a key that sorts direct occurrences first and each strand from the left, and
/// turns such a key back.
fn reordered(start: u32, suffixes: &Suffixes) -> u32 {
    let half = suffixes.text.half() as u32;
    if start < half { start } else { 3 * half - start }
}

fn of_starts(starts: &[i32], suffixes: &Suffixes) -> Tally {
    let single = |&start: &i32| Tally {
        direct: u32::from((start as usize) < suffixes.text.half()),
        best: [reordered(start as u32, suffixes), u32::MAX],
    };
    starts.iter().map(single).fold(Tally::EMPTY, Tally::merged)
}

fn of_tallies(tallies: &[Tally]) -> Tally {
    tallies.iter().copied().fold(Tally::EMPTY, Tally::merged)
}

/// Tallies of blocks of the suffix array, and of blocks of those.
pub(super) struct Tallies {
    blocks: Vec<Tally>,
    groups: Vec<Tally>,
}

impl Tallies {
    pub(super) fn new(suffixes: &Suffixes, progress: &Progress) -> Result<Self> {
        let mut blocks = Vec::with_capacity(suffixes.starts.len().div_ceil(FAN_OUT));
        for part in suffixes.starts.chunks(FAN_OUT << 15) {
            let starts = part.par_chunks(FAN_OUT).with_min_len(1 << 10);
            blocks.par_extend(starts.map(|starts| of_starts(starts, suffixes)));
            progress.check()?;
        }
        let groups = blocks.chunks(FAN_OUT).map(of_tallies).collect();
        Ok(Self { blocks, groups })
    }

    pub(super) fn of(&self, ranks: Range<usize>, suffixes: &Suffixes) -> Tally {
        let (edges, blocks) = split(ranks);
        let (block_edges, groups) = split(blocks);
        let edges = edges.map(|ranks| of_starts(&suffixes.starts[ranks], suffixes));
        let block_edges = block_edges.map(|blocks| of_tallies(&self.blocks[blocks]));
        of_tallies(&edges).merged(of_tallies(&block_edges)).merged(of_tallies(&self.groups[groups]))
    }
}

/// The two ends of a range that fill no block, and the blocks between them.
fn split(range: Range<usize>) -> ([Range<usize>; 2], Range<usize>) {
    let blocks = range.start.div_ceil(FAN_OUT)..range.end / FAN_OUT;
    if blocks.is_empty() {
        return ([range, 0..0], 0..0);
    }
    ([range.start..blocks.start * FAN_OUT, blocks.end * FAN_OUT..range.end], blocks)
}
