//! Candidate diagonals from a few rows: one good hit there names a bin for the sieve.
//!
//! Take d + 1 q-grams of a window that do not overlap, and leave c bases after the last. Within d
//! edits, one of them is exact and has at most one edit up to the end of the next, so it is a good
//! hit. (Add 1 for each q-gram and take off its edits: it is the last step from 0 to 1.) So it is
//! enough to look up rows of which every window holds d + 1.

use std::hint::select_unpredictable as select;

use fearless_simd::{Level, Simd, dispatch};

use super::bins::Rows;
use super::context;
use super::plan::Sampling;
use super::search::Search;
use crate::Result;
use crate::memory::prefetch;
use crate::seq::Span;

/// How many sampled rows ahead a list of hits is fetched.
const LOOKAHEAD: usize = 4;

/// Good hits are listed in batches of about this many, so that their positions load together.
const BATCH: usize = 2048;

/// A slot of `listed` is chosen by the lowest bits of a bin, and holds the others as a tag.
const SLOT_BITS: u32 = 18;
const TAG_BITS: u32 = 12;

/// A base of slack is worth this fraction of the hits of the worst row nearby.
const SLACK_PRICE: usize = 24;

/// The rows to look up. The slack is spent on stepping over those with the most hits, such as the
/// poly-A tail of an Alu.
fn sample(search: &Search, sampling: Sampling, rows: &Rows) -> Vec<usize> {
    let (Search { plan, params, .. }, tile) = (search, rows.windows);
    let end = search.bases(tile).end + 1 - plan.q - plan.context;
    let hits: Vec<u32> = (tile.start..end).map(|row| rows.hits(row) as u32).collect();
    let (mut sampled, mut skips) = (Vec::new(), Vec::new());
    let mut next = sampling.period - 1;
    // The last window starts after the last row but d + 1, or the rows go on.
    while sampled.iter().nth_back(params.distance).is_none_or(|&row| row + 1 < tile.end) {
        let spent: usize = skips.iter().rev().take(params.distance).sum();
        let ahead = &hits[next..hits.len().min(next + params.length)];
        let price = ahead.iter().copied().max().unwrap_or(0) as usize / SLACK_PRICE;
        let choices = ahead.iter().take(sampling.slack - spent + 1).enumerate();
        let best = choices.min_by_key(|&(skip, &hits)| hits as usize + skip * price);
        let skip = best.map_or(0, |best| best.0);
        skips.push(skip);
        sampled.push(tile.start + next + skip);
        next += skip + sampling.period;
    }
    sampled
}

/// One thread's scratch memory.
#[derive(Default)]
pub(super) struct Seeds {
    /// For a bin, the serial number of the first group that does not list it yet. A bin that is
    /// pushed out of its slot is only listed twice.
    listed: Vec<u32>,
    /// The serial number of the tile's first group.
    serial: u32,
    /// Good hits, as places in the index and then as bins; and each row with the end of its own.
    hits: Vec<u32>,
    rows: Vec<(usize, usize)>,
    /// The bins of one row that some group lacks, each with the first such group.
    fresh: Vec<(i32, u32)>,
    /// The bins of each group.
    pub bins: Vec<Vec<i32>>,
}

impl Seeds {
    /// Fills `bins` for each `size` of the windows of `rows`.
    pub(super) fn collect(
        &mut self,
        search: &Search,
        sampling: Sampling,
        rows: &Rows,
        size: usize,
    ) -> Result<()> {
        let groups = rows.windows.len().div_ceil(size);
        self.bins.resize_with(groups, Vec::new);
        self.bins.iter_mut().for_each(Vec::clear);
        let bins = search.text.codes.len() >> sampling.shift;
        self.listed.resize(bins.next_power_of_two().min(1 << SLOT_BITS), 0);
        if (self.serial + groups as u32) >> (u32::BITS - TAG_BITS) != 0 {
            self.listed.fill(0);
            self.serial = 0;
        }
        dispatch!(Level::new(), simd => self.scan(simd, search, sampling, rows, size))?;
        self.serial += groups as u32;
        Ok(())
    }

    #[inline(always)]
    fn scan<S: Simd>(
        &mut self,
        simd: S,
        search: &Search,
        sampling: Sampling,
        rows: &Rows,
        size: usize,
    ) -> Result<()> {
        let Search { plan, text, index, progress, .. } = search;
        let sampled = sample(search, sampling, rows);
        for (number, &row) in sampled.iter().enumerate() {
            progress.check()?;
            if let Some([ahead, ..]) = sampled.get(number + LOOKAHEAD).map(|&row| rows.at(row)) {
                prefetch(&index.contexts[ahead.start..ahead.end + context::LANES]);
            }
            let query = context::pack(&text.codes[row + plan.q..]);
            for part in rows.at(row) {
                context::select(simd, query, plan.context, &index.contexts, part, &mut self.hits);
            }
            self.rows.push((row, self.hits.len()));
            if self.hits.len() >= BATCH || number + 1 == sampled.len() {
                self.list(search, sampling.shift, rows.windows, size);
            }
        }
        Ok(())
    }

    /// Lists the waiting hits in the groups whose windows hold their rows. Whether a bin is new
    /// cannot be predicted, so nothing here branches on it.
    #[inline(always)]
    fn list(&mut self, search: &Search, shift: u32, tile: Span, size: usize) {
        let Search { plan, params, index, .. } = search;
        self.hits.iter_mut().for_each(|hit| *hit = index.positions[*hit as usize]);
        let slots = self.listed.len();
        let mut start = 0;
        for (row, end) in self.rows.drain(..) {
            let hits = &self.hits[std::mem::replace(&mut start, end)..end];
            let leftmost = (row + plan.q + plan.context).saturating_sub(params.length);
            let windows = Span::new(leftmost, row + 1).intersect(tile);
            let groups =
                (windows.start - tile.start) / size..(windows.end - tile.start).div_ceil(size);
            let (first, after) =
                (self.serial + groups.start as u32, self.serial + groups.end as u32);
            if self.fresh.len() < hits.len() {
                self.fresh.resize(hits.len(), (0, 0));
            }
            let mut count = 0;
            for &position in hits {
                let bin = (position as i32 - row as i32) >> shift;
                let tag = (bin as u32 >> slots.trailing_zeros()) & ((1 << TAG_BITS) - 1);
                let slot = &mut self.listed[bin as usize & (slots - 1)];
                let is_same = *slot & ((1 << TAG_BITS) - 1) == tag;
                let from = first.max(select(is_same, *slot >> TAG_BITS, 0));
                *slot = after << TAG_BITS | tag;
                self.fresh[count] = (bin, from);
                count += usize::from(from < after);
            }
            for (serial, bins) in (first..).zip(&mut self.bins[groups]) {
                let mut length = bins.len();
                bins.resize(length + count, 0);
                for &(bin, from) in &self.fresh[..count] {
                    bins[length] = bin;
                    length += usize::from(from <= serial);
                }
                bins.truncate(length);
            }
        }
        self.hits.clear();
    }
}

#[cfg(test)]
mod tests {
    use super::super::Params;
    use super::*;
    use crate::Progress;
    use crate::seq::Alphabet;

    #[test]
    fn every_window_holds_d_plus_one_rows_that_do_not_overlap() {
        let mut rng = fastrand::Rng::with_seed(21);
        let mut run = || vec![b"ACGT"[rng.usize(..4)]; if rng.u8(..40) == 0 { 15 } else { 1 }];
        let bases: Vec<_> = (0..3000).flat_map(|_| run()).collect();
        let (progress, mut skipped) = (Progress::default(), 0);
        for _ in 0..200 {
            let length = rng.usize(10..300);
            let params =
                Params { length, distance: rng.usize(..=length / 10), ..Params::default() };
            let search = Search::new(&[&bases], Alphabet::Dna, &params, &progress).unwrap();
            let (plan, Some(sampling)) = (search.plan, search.plan.sampling) else { continue };
            let tile = Span::new(0, rng.usize(1..1000)).shifted(rng.usize(500..1500));
            let rows = sample(&search, sampling, &Rows::new(&search, tile));
            assert!(rows.is_sorted_by(|a, b| a + plan.q <= *b));
            skipped += rows.windows(2).filter(|pair| pair[1] - pair[0] > sampling.period).count();
            for window in tile.range() {
                let inside = window..=window + length - plan.q - plan.context;
                assert!(rows.iter().filter(|row| inside.contains(row)).count() > params.distance);
            }
        }
        assert!(skipped > 100);
    }
}
