//! Where in y each longest match lies: a second sweep, over windows whose lengths are known.

use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use fearless_simd::Simd;
use rayon::prelude::*;

use super::pair::Pair;
use super::sweep::{Band, Counters, LAP, MAX_WIDTH, Marks, ZERO, band_width, settle, to_byte};
use crate::{Progress, Result};

/// For each position of x, the leftmost start in y of a match of its length; `u32::MAX` for none.
pub(super) fn leftmost<S: Simd>(
    simd: S,
    pair: &Pair,
    lengths: &[u32],
    progress: &Progress,
) -> Result<Vec<u32>> {
    let marks = Marks::new(pair, band_width::<S>());
    let bands = Band::all(pair, &marks, band_width::<S>());
    progress.begin("places", bands.iter().map(|band| band.rows.len() as u64).sum());
    let starts: Vec<_> = lengths.iter().map(|_| AtomicU32::new(u32::MAX)).collect();
    bands.par_iter().try_for_each(|band| {
        simd.vectorize(
            #[inline(always)]
            || lower_starts(simd, band, lengths, &starts, progress),
        )?;
        progress.advance(band.rows.len() as u64)
    })?;
    Ok(starts.into_iter().map(AtomicU32::into_inner).collect())
}

/// Lowers `starts` to those that the diagonals of one band offer.
#[inline(always)]
fn lower_starts<S: Simd>(
    simd: S,
    band: &Band,
    lengths: &[u32],
    starts: &[AtomicU32],
    progress: &Progress,
) -> Result<()> {
    let (width, k) = (band_width::<S>(), band.pair.k);
    let (mut spare, mut bytes) = ([k as i32; MAX_WIDTH], [to_byte(k as i32); MAX_WIDTH]);
    let (spare, bytes) = (&mut spare[..width], &mut bytes[..width]);
    let (mut start, mut end) = (band.rows.start, band.rows.start);
    while start < band.rows.end {
        progress.check()?;
        let before = end - start;
        let mut counters = Counters::load(simd, bytes);
        for _ in 1..LAP {
            let Some(&length) = lengths[..band.rows.end].get(start) else { break };
            let reach = start + length as usize;
            // The window holds at least its first base, which is taken off as it moves on.
            let goal = reach.clamp(start + 1, band.rows.end);
            if end < goal {
                counters.add(band.matches_of(end));
                end += 1;
            } else if end > goal {
                end -= 1;
                counters.subtract(band.matches_of(end));
            } else {
                let threshold = (usize::from(ZERO) + end - start - before) as u8;
                if end == reach
                    && counters.any_reaches(threshold)
                    && let Some(lane) = band.first_holding(&counters, threshold, start..end)
                {
                    let in_y = (start + lane).wrapping_add_signed(band.first);
                    starts[start].fetch_min(in_y as u32, Relaxed);
                }
                counters.subtract(band.matches_of(start));
                start += 1;
            }
        }
        counters.store(bytes);
        settle(spare, bytes, k, before, end - start);
    }
    Ok(())
}
