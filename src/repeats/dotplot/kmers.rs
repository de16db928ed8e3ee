//! A dot plot: where two sequences share a k-mer, on a grid of any coarseness.

use rayon::prelude::*;

use crate::seq::{Alphabet, Strand, reverse_complement};
use crate::{Error, Progress, Result};

/// Longer sequences are plotted from an even sample of their k-mers, to bound time and memory.
const MOST_KMERS: usize = 6_000_000;
const MOST_DOTS: usize = 1 << 24;
const BASE: u64 = 0x9e37_79b9_7f4a_7c15;

/// A k-mer that both sequences hold: its first position in each, on their forward strands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Dot {
    pub(crate) x: usize,
    pub(crate) y: usize,
}

pub(crate) struct Plot {
    columns: usize,
    /// For each cell, a direct and an inverted k-mer that start in it.
    cells: Vec<[Option<Dot>; 2]>,
    pub(crate) k: usize,
    /// One k-mer in this many was looked at; 1 when all were.
    pub(crate) sampling: usize,
}

impl Plot {
    /// The share of the cells that hold a dot, leaving aside as many as a main diagonal takes.
    pub(crate) fn fill(&self) -> f64 {
        let dots = self.cells.iter().filter(|cell| cell.iter().any(Option::is_some)).count();
        dots.saturating_sub(self.columns) as f64 / self.cells.len().max(1) as f64
    }

    pub(crate) fn dot(&self, column: usize, row: usize, strand: Strand) -> Option<Dot> {
        self.cells.get(row * self.columns + column).filter(|_| column < self.columns)?
            [strand as usize]
    }
}

/// A k at which chance fills under one cell in 300, and that hides the short repeats
/// which would crowd a plot of a whole genome.
pub(crate) fn suitable_k(scale: usize, alphabet: Alphabet) -> usize {
    // Real sequences are skewed, so they behave as if they had fewer bases.
    let bases: f64 = if alphabet == Alphabet::Dna { 3.6 } else { 12.0 };
    let above_chance = (300.0 * (scale as f64).powi(2)).log(bases).ceil() as usize;
    above_chance.max((scale / 500).min(100))
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Role {
    X,
    Y,
    InvertedY,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Kmer {
    hash: u64,
    role: Role,
    start: u32,
}

/// Plots the k-mers of `k` known bases that `x` and `y` share, in square cells of `scale`
/// bases. K-mers are sorted by a 64-bit rolling hash, and each dot is checked base by base.
pub(crate) fn plot(
    [x, y]: [&[u8]; 2],
    alphabet: Alphabet,
    k: usize,
    scale: usize,
    progress: &Progress,
) -> Result<Plot> {
    let (columns, rows) = (x.len().div_ceil(scale), y.len().div_ceil(scale));
    if columns.saturating_mul(rows) > MOST_DOTS || u32::try_from(x.len().max(y.len())).is_err() {
        return Err(Error::TooLarge("the plot is too large; zoom in".into()));
    }
    let sampling = x.len().max(y.len()).div_ceil(MOST_KMERS).max(1);
    let inverted = if alphabet == Alphabet::Dna { reverse_complement(y) } else { Vec::new() };
    progress.begin("k-mers", (x.len() + y.len() + inverted.len()) as u64);
    let mut kmers = Vec::new();
    for (bases, role) in [(x, Role::X), (y, Role::Y), (&inverted[..], Role::InvertedY)] {
        each_kmer(bases, alphabet, k, progress, |start, hash| {
            if sampling == 1 || ((hash >> 32) as usize).is_multiple_of(sampling) {
                let start = if role == Role::InvertedY { y.len() - k - start } else { start };
                kmers.push(Kmer { hash, role, start: start as u32 });
            }
        })?;
    }
    kmers.par_sort_unstable();
    // One k-mer of a kind speaks for its column or row, so a satellite costs no more than the grid.
    kmers.dedup_by_key(|kmer| (kmer.hash, kmer.role, kmer.start as usize / scale));

    progress.begin("dots", kmers.len() as u64);
    let mut cells = vec![[None; 2]; columns * rows];
    for same in kmers.chunk_by(|a, b| a.hash == b.hash) {
        let (in_x, in_y) = same.split_at(same.partition_point(|kmer| kmer.role == Role::X));
        for (a, b) in in_x.iter().flat_map(|a| in_y.iter().map(move |b| (a, b))) {
            let (dot, is_inverted) =
                (Dot { x: a.start as usize, y: b.start as usize }, b.role == Role::InvertedY);
            let other = if is_inverted { &inverted[y.len() - k - dot.y..] } else { &y[dot.y..] };
            let cell =
                &mut cells[dot.y / scale * columns + dot.x / scale][usize::from(is_inverted)];
            if cell.is_none() && x[dot.x..][..k] == other[..k] {
                *cell = Some(dot);
            }
        }
        progress.advance(same.len() as u64)?;
    }
    Ok(Plot { columns, cells, k, sampling })
}

fn each_kmer(
    bases: &[u8],
    alphabet: Alphabet,
    k: usize,
    progress: &Progress,
    mut visit: impl FnMut(usize, u64),
) -> Result<()> {
    const STRIDE: usize = 1 << 16;
    let leaving = BASE.wrapping_pow(k as u32);
    let (mut hash, mut known) = (0u64, 0);
    for (index, &base) in bases.iter().enumerate() {
        let left = index.checked_sub(k).map_or(0, |first| u64::from(bases[first]));
        hash = hash
            .wrapping_mul(BASE)
            .wrapping_add(base.into())
            .wrapping_sub(left.wrapping_mul(leaving));
        known = if alphabet.is_known(base) { known + 1 } else { 0 };
        if known >= k {
            visit(index + 1 - k, hash.wrapping_mul(BASE));
        }
        if index % STRIDE == STRIDE - 1 {
            progress.advance(STRIDE as u64)?;
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;

    fn naive(
        [x, y]: [&[u8]; 2],
        k: usize,
        scale: usize,
        strand: Strand,
    ) -> BTreeSet<(usize, usize)> {
        let mut cells = BTreeSet::new();
        for (i, a) in x.windows(k).enumerate().filter(|(_, a)| !a.contains(&b'N')) {
            for (j, b) in y.windows(k).enumerate() {
                if *a == if strand == Strand::Forward { b.to_vec() } else { reverse_complement(b) }
                {
                    cells.insert((i / scale, j / scale));
                }
            }
        }
        cells
    }

    #[test]
    fn the_dots_equal_a_comparison_of_every_pair_of_kmers() {
        let mut rng = fastrand::Rng::with_seed(6);
        for _ in 0..300 {
            let [x, y] = [(); 2].map(|()| {
                (0..rng.usize(..60)).map(|_| b"AAACGTTN"[rng.usize(..8)]).collect::<Vec<_>>()
            });
            let (k, scale) = (rng.usize(1..6), rng.usize(1..9));
            let plot = plot([&x, &y], Alphabet::Dna, k, scale, &Progress::default()).unwrap();
            for strand in [Strand::Forward, Strand::Reverse] {
                let grid = (0..60).flat_map(|column| (0..60).map(move |row| (column, row)));
                let dots: BTreeSet<_> =
                    grid.filter(|&(column, row)| plot.dot(column, row, strand).is_some()).collect();
                assert_eq!(dots, naive([&x, &y], k, scale, strand));
            }
        }
    }

    #[test]
    fn a_protein_has_no_inverted_dots() {
        let plot = plot([b"ACGT", b"ACGT"], Alphabet::Protein, 4, 1, &Progress::default()).unwrap();
        assert_eq!(plot.dot(0, 0, Strand::Forward), Some(Dot { x: 0, y: 0 }));
        assert_eq!(plot.dot(0, 0, Strand::Reverse), None);
    }
}
