//! The sweep: one window slides along x, with a counter of matches for each diagonal.
//!
//! The *reach* of position i, i + MaxCor_k(i), never decreases. So the window runs from i to one
//! base past the best reach known. While some diagonal holds it with at most k mismatches it
//! grows, and otherwise it drops its first base. Either move is one addition a diagonal.
//!
//! Diagonals are taken in bands narrow enough for their counters to stay in vector registers. The
//! bands share the reaches found so far, and the result is the maximum, whatever their order.

use std::ops::Range;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use fearless_simd::{Simd, prelude::*};
use rayon::prelude::*;

use super::Profile;
use super::pair::Pair;
use crate::ordering::Order;
use crate::{Progress, Result};

/// The most vectors of counters in a band, and the most diagonals.
const MAX_VECTORS: usize = 24;
pub(super) const MAX_WIDTH: usize = MAX_VECTORS * 64;

/// The counters fill three quarters of the registers: AVX-512 has 32, the narrower sets may have
/// 16.
const fn vectors<S: Simd>() -> usize {
    if S::u8s::LEN == 64 { MAX_VECTORS } else { MAX_VECTORS / 2 }
}

/// The diagonals in a band.
pub(super) const fn band_width<S: Simd>() -> usize {
    vectors::<S>() * S::u8s::LEN
}

/// The exact counts are 32 bits wide, and the registers hold bytes. A byte starts at `ZERO` plus
/// the mismatches that its diagonal has to spare, clamped to ±`LAP`. In a lap of fewer than `LAP`
/// moves of each end, it can neither overflow nor be on the wrong side of the threshold.
pub(super) const LAP: usize = 64;
pub(super) const ZERO: u8 = 128;

pub(super) fn profile<S: Simd>(simd: S, pair: &Pair, progress: &Progress) -> Result<Profile> {
    let width = band_width::<S>();
    let marks = Marks::new(pair, width);
    let mut bands = Band::all(pair, &marks, width);
    // Related sequences match near the main diagonal, and what is found there spares later work.
    bands.order_by_key(|band| (band.first + width as isize / 2).abs());
    progress.begin("matches", bands.iter().map(|band| band.rows.len() as u64).sum());

    // Any k bases match.
    let reaches: Vec<_> =
        (0..pair.x_len).map(|i| AtomicU32::new((i + pair.k).min(pair.x_len) as u32)).collect();
    bands.iter().par_bridge().try_for_each(|band| {
        simd.vectorize(
            #[inline(always)]
            || band.sweep(simd, &reaches, progress),
        )?;
        progress.advance(band.rows.len() as u64)
    })?;

    let mut furthest = 0;
    let lengths = reaches.into_iter().enumerate().map(|(i, reach)| {
        furthest = reach.into_inner().max(furthest);
        furthest - i as u32
    });
    Ok(Profile { lengths: lengths.collect(), candidates: 1.0 })
}

/// For each base, a row of bytes that are 1 where y holds it, between two margins of zeros.
/// Adding a row takes one instruction, where comparing bases and counting takes two or three.
pub(super) struct Marks {
    bytes: Vec<u8>,
    /// Where position 0 of each base's row is.
    origins: [usize; 256],
}

impl Marks {
    pub(super) fn new(pair: &Pair, margin: usize) -> Self {
        let (numbers, count) = pair.shared_bases();
        let stride = margin + pair.y_len;
        let origins = numbers.map(|number| margin + number * stride);
        let mut bytes = vec![0; count * stride + margin];
        for (j, base) in pair.y.iter().map(|&base| usize::from(base)).enumerate() {
            if numbers[base] > 0 {
                bytes[origins[base] + j] = 1;
            }
        }
        Self { bytes, origins }
    }
}

/// Neighbouring diagonals: lane `l` sets `x[i]` against `y[i + first + l]`.
pub(super) struct Band<'a> {
    pub pair: &'a Pair,
    marks: &'a Marks,
    pub first: isize,
    /// The positions of x at which some lane lies in y.
    pub rows: Range<usize>,
}

/// The bases of x that the counters hold.
#[derive(Clone, Copy)]
struct Window {
    start: usize,
    end: usize,
    /// The best reach known for `start`. The window is tested when it ends one base later.
    reach: usize,
}

impl<'a> Band<'a> {
    /// The bands that hold every diagonal, from the lowest.
    pub(super) fn all(pair: &'a Pair, marks: &'a Marks, width: usize) -> Vec<Self> {
        let firsts = (1 - pair.x_len as isize..pair.y_len as isize).step_by(width);
        firsts.map(|first| Self::new(pair, marks, first, width)).collect()
    }

    fn new(pair: &'a Pair, marks: &'a Marks, first: isize, width: usize) -> Self {
        let start = (1 - first - width as isize).max(0) as usize;
        let end = pair.x_len.min((pair.y_len as isize - first) as usize);
        Self { pair, marks, first, rows: start..end }
    }

    /// A byte for each lane, and more after them, that is 1 where `x[i]` matches.
    #[inline(always)]
    pub(super) fn matches_of(&self, i: usize) -> &[u8] {
        let origin = self.marks.origins[usize::from(self.pair.x[i])];
        &self.marks.bytes[(origin + i).wrapping_add_signed(self.first)..]
    }

    /// Raises `reaches` to what these diagonals give, leaving out some that an earlier one implies.
    #[inline(always)]
    fn sweep<S: Simd>(&self, simd: S, reaches: &[AtomicU32], progress: &Progress) -> Result<()> {
        let width = band_width::<S>();
        let (mut spare, mut bytes) = ([self.pair.k as i32; MAX_WIDTH], [0; MAX_WIDTH]);
        let (spare, bytes) = (&mut spare[..width], &mut bytes[..width]);
        bytes.fill(to_byte(self.pair.k as i32));
        let start = self.rows.start;
        let mut window = Window { start, end: start, reach: reaches[start].load(Relaxed) as usize };
        while window.reach < self.rows.end {
            progress.check()?;
            let before = window.end - window.start;
            window = self.lap(simd, window, bytes, reaches);
            settle(spare, bytes, self.pair.k, before, window.end - window.start);
        }
        if let Some(reach) = reaches.get(window.start) {
            reach.fetch_max(window.reach as u32, Relaxed);
        }
        Ok(())
    }

    /// Moves the window for as long as the byte counters can be trusted.
    #[inline(always)]
    fn lap<S: Simd>(
        &self,
        simd: S,
        from: Window,
        bytes: &mut [u8],
        reaches: &[AtomicU32],
    ) -> Window {
        let Window { mut start, mut end, mut reach } = from;
        let mut counters = Counters::load(simd, bytes);
        let last_start = (start + LAP - 1).min(self.rows.end);
        let last_end = (end + LAP - 1).min(self.rows.end);
        while start < last_start {
            if end <= reach {
                if end == last_end {
                    break;
                }
                counters.add(self.matches_of(end));
                end += 1;
                continue;
            }
            let threshold = ZERO + (end - from.end) as u8 - (start - from.start) as u8;
            if counters.any_reaches(threshold) && self.holds(&counters, threshold, start..end) {
                reach = end;
                continue;
            }
            if reach > reaches[start].load(Relaxed) as usize {
                reaches[start].fetch_max(reach as u32, Relaxed);
            }
            counters.subtract(self.matches_of(start));
            start += 1;
            reach = reaches.get(start).map_or(start, |next| reach.max(next.load(Relaxed) as usize));
        }
        counters.store(bytes);
        Window { start, end, reach }
    }

    /// Whether one of the lanes that reach `threshold` has the whole window inside y.
    #[inline(always)]
    fn holds<S: Simd>(&self, counters: &Counters<S>, threshold: u8, window: Range<usize>) -> bool {
        let lanes = self.lanes_inside::<S>(window);
        if lanes.len() == band_width::<S>() {
            return true;
        }
        let mut bytes = [0; MAX_WIDTH];
        counters.store(&mut bytes[..band_width::<S>()]);
        bytes[lanes].iter().fold(0, |best, &byte| byte.max(best)) >= threshold
    }

    /// The first such lane.
    #[inline(always)]
    pub(super) fn first_holding<S: Simd>(
        &self,
        counters: &Counters<S>,
        threshold: u8,
        window: Range<usize>,
    ) -> Option<usize> {
        let mut bytes = [0; MAX_WIDTH];
        counters.store(&mut bytes[..band_width::<S>()]);
        self.lanes_inside::<S>(window).find(|&lane| bytes[lane] >= threshold)
    }

    /// The lanes that have the whole window inside y.
    #[inline(always)]
    fn lanes_inside<S: Simd>(&self, window: Range<usize>) -> Range<usize> {
        let low = (-self.first - window.start as isize).max(0) as usize;
        let high = (self.pair.y_len as isize - self.first) as usize + 1 - window.end;
        let high = high.min(band_width::<S>());
        low.min(high)..high
    }
}

/// Centres the bytes again after a lap in which the window went from `before` to `after` bases.
#[inline(always)]
pub(super) fn settle(spare: &mut [i32], bytes: &mut [u8], k: usize, before: usize, after: usize) {
    let growth = after as i32 - before as i32;
    // While no byte can be clamped, the bytes say everything and the wide counts are left stale.
    let is_unclamped = |length: usize| k <= LAP && length <= k + LAP;
    if is_unclamped(before) && is_unclamped(after) {
        bytes.iter_mut().for_each(|byte| *byte = byte.wrapping_sub(growth as u8));
        return;
    }
    if is_unclamped(before) {
        spare.fill(0);
    }
    for (spare, byte) in spare.iter_mut().zip(bytes) {
        *spare += i32::from(*byte) - i32::from(to_byte(*spare)) - growth;
        *byte = to_byte(*spare);
    }
}

#[inline(always)]
pub(super) fn to_byte(spare: i32) -> u8 {
    (spare.clamp(-(LAP as i32), LAP as i32) + i32::from(ZERO)) as u8
}

/// A byte for each diagonal of a band.
pub(super) struct Counters<S: Simd> {
    simd: S,
    vectors: [S::u8s; MAX_VECTORS],
}

impl<S: Simd> Counters<S> {
    #[inline(always)]
    fn vector(simd: S, bytes: &[u8], index: usize) -> S::u8s {
        S::u8s::from_slice(simd, &bytes[index * S::u8s::LEN..][..S::u8s::LEN])
    }

    #[inline(always)]
    pub(super) fn load(simd: S, bytes: &[u8]) -> Self {
        let mut loaded = [S::u8s::splat(simd, 0); MAX_VECTORS];
        for (index, vector) in loaded[..vectors::<S>()].iter_mut().enumerate() {
            *vector = Self::vector(simd, bytes, index);
        }
        Self { simd, vectors: loaded }
    }

    #[inline(always)]
    pub(super) fn store(&self, bytes: &mut [u8]) {
        for (index, vector) in self.vectors[..vectors::<S>()].iter().enumerate() {
            vector.store_slice(&mut bytes[index * S::u8s::LEN..][..S::u8s::LEN]);
        }
    }

    #[inline(always)]
    pub(super) fn add(&mut self, marks: &[u8]) {
        let marks = &marks[..band_width::<S>()];
        for (index, vector) in self.vectors[..vectors::<S>()].iter_mut().enumerate() {
            *vector += Self::vector(self.simd, marks, index);
        }
    }

    #[inline(always)]
    pub(super) fn subtract(&mut self, marks: &[u8]) {
        let marks = &marks[..band_width::<S>()];
        for (index, vector) in self.vectors[..vectors::<S>()].iter_mut().enumerate() {
            *vector -= Self::vector(self.simd, marks, index);
        }
    }

    #[inline(always)]
    pub(super) fn any_reaches(&self, threshold: u8) -> bool {
        let mut best = self.vectors[0];
        for &vector in &self.vectors[1..vectors::<S>()] {
            best = best.max(vector);
        }
        best.simd_ge(S::u8s::splat(self.simd, threshold)).any_true()
    }
}
