//! An identity map: how alike each window of one sequence is to each window of another.
//!
//! A window of A is represented by *probes*, stretches of up to 1,024 bases. Their *seeds*, a
//! sample of their k-mers, are indexed. Each window of B is read once against that index, which
//! gives every probe its best *chain* of seeds on one diagonal, and the probe is then aligned from
//! there. Identity is thus counted in alignments. An estimate from shared k-mers alone cannot tell
//! a window that is 80% identical from one that shares a hundredth of its length exactly.

mod chains;
mod extend;
mod index;
mod probes;
mod search;
mod seeds;

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use rayon::prelude::*;

use probes::Probes;
use search::Search;

use super::kmers::Dot;
use crate::seq::{Alphabet, Span, Strand};
use crate::text::commas;
use crate::{Error, Progress, Result};

/// In shorter windows, chance alone aligns.
pub(crate) const SHORTEST_WINDOW: usize = 50;
const MOST_WINDOWS: usize = 200_000;
/// About 600 MB.
const MOST_PAIRS: usize = 20_000_000;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Params {
    pub(crate) window: usize,
    pub(crate) min_identity: f64,
    /// The least share of the window of A that must align.
    pub(crate) min_aligned: f64,
}

impl Params {
    pub(crate) const MIN_IDENTITY: f64 = 0.8;
    pub(crate) const MIN_ALIGNED: f64 = 0.25;

    /// For sequences of which the longer has `length` bases: about 1,000 windows, or as few as 100
    /// if that lets one hold the higher-order unit of a satellite, which is otherwise a hatching.
    pub(crate) fn suiting(length: usize) -> Self {
        let least = length.div_ceil(1000).max((length / 100).clamp(100, 2000));
        let window = least.next_multiple_of(10usize.pow(least.ilog10() - 1));
        Self { window, min_identity: Self::MIN_IDENTITY, min_aligned: Self::MIN_ALIGNED }
    }
}

/// Two windows that are alike.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Pair {
    /// The number of the window in A, and in B.
    pub(crate) windows: [u32; 2],
    /// One less the edits for each aligned base of A.
    pub(crate) identity: f32,
    /// The share of the window of A that aligns.
    pub(crate) aligned: f32,
    /// That on which more bases match.
    pub(crate) strand: Strand,
    /// Where a seed of the longest alignment starts in A and in B.
    seed: [u32; 2],
}

impl Pair {
    /// A window with itself.
    pub(crate) fn same(windows: [usize; 2], window: usize) -> Self {
        let (seed, windows) = (windows.map(|n| (n * window) as u32), windows.map(|n| n as u32));
        Self { windows, identity: 1.0, aligned: 1.0, strand: Strand::Forward, seed }
    }

    /// A k-mer of [`Map::k`] bases that the two share.
    pub(crate) fn dot(&self) -> Dot {
        Dot { x: self.seed[0] as usize, y: self.seed[1] as usize }
    }

    fn mirrored(mut self) -> Self {
        self.windows.reverse();
        self.seed.reverse();
        self
    }
}

pub(crate) struct Map {
    pub(crate) params: Params,
    pub(crate) lengths: [usize; 2],
    /// Whether B is A. The window of A is then never the later one.
    pub(crate) is_self: bool,
    /// The length of a seed.
    pub(crate) k: usize,
    /// In the order of their windows.
    pub(crate) pairs: Vec<Pair>,
}

impl Map {
    /// The bases of a window of A (axis 0) or B.
    pub(crate) fn span(&self, axis: usize, window: usize) -> Span {
        window_span(window, self.params.window, self.lengths[axis])
    }

    /// The pair of a window of A and one of B, on either side of the diagonal.
    pub(crate) fn pair(&self, [a, b]: [usize; 2]) -> Option<Pair> {
        if self.is_self && a > b {
            return self.pair([b, a]).map(Pair::mirrored);
        }
        let found = self.pairs.binary_search_by_key(&[a, b], |it| it.windows.map(|n| n as usize));
        found.ok().map(|index| self.pairs[index])
    }
}

fn window_span(number: usize, window: usize, length: usize) -> Span {
    let start = number.saturating_mul(window).min(length);
    Span::new(start, start + window.min(length - start))
}

/// Whether a window has known bases enough to be called identical to itself.
pub(crate) fn is_legible(bases: &[u8], alphabet: Alphabet) -> bool {
    let mut known = bases.iter().filter(|&&base| alphabet.is_known(base));
    known.nth(bases.len().min(SHORTEST_WINDOW).saturating_sub(1)).is_some()
}

/// Maps `a` against `b`, or against itself. The time is linear in the bases, and in the pairs of
/// windows that are alike.
pub(crate) fn map(
    a: &[u8],
    b: Option<&[u8]>,
    alphabet: Alphabet,
    params: &Params,
    progress: &Progress,
) -> Result<Map> {
    let (is_self, b, window) = (b.is_none(), b.unwrap_or(a), params.window);
    check_size(a.len().max(b.len()), window)?;
    let probes = Probes::new(a, alphabet, window, progress)?;
    let (windows, total) = (b.len().div_ceil(window), AtomicUsize::new(0));
    progress.begin("identity", windows as u64);
    let of_window = |search: &mut Search, number: usize| {
        let mut pairs =
            search.window(number, if is_self { number } else { usize::MAX }, progress)?;
        if is_self && is_legible(&b[window_span(number, window, b.len()).range()], alphabet) {
            pairs.push(Pair::same([number; 2], window));
        }
        if total.fetch_add(pairs.len(), Relaxed) + pairs.len() > MOST_PAIRS {
            return Err(Error::TooLarge(format!(
                "more than {} pairs of windows are alike; take longer windows, or a region",
                commas(MOST_PAIRS)
            )));
        }
        progress.advance(1).map(|()| pairs)
    };
    let found =
        (0..windows).into_par_iter().map_init(|| Search::new(&probes, b, params), of_window);
    let mut pairs: Vec<_> = found.collect::<Result<Vec<_>>>()?.into_iter().flatten().collect();
    pairs.par_sort_unstable_by_key(|pair| pair.windows);
    Ok(Map { params: *params, lengths: [a.len(), b.len()], is_self, k: probes.seeding.k, pairs })
}

fn check_size(length: usize, window: usize) -> Result<()> {
    if window < SHORTEST_WINDOW {
        return Err(Error::Usage(format!("a window must hold {SHORTEST_WINDOW} bases or more")));
    }
    if u32::try_from(length).is_err() {
        return Err(Error::TooLarge(format!(
            "{} bases are too many; take a region",
            commas(length)
        )));
    }
    if length.div_ceil(window) > MOST_WINDOWS {
        return Err(Error::TooLarge(format!(
            "{} bases make more than {} windows; take windows of {} or more, or a region",
            commas(length),
            commas(MOST_WINDOWS),
            commas(length.div_ceil(MOST_WINDOWS))
        )));
    }
    Ok(())
}
