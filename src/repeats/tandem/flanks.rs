//! The quick check of a seed: do the bases beside its two occurrences align too?
//!
//! Each shift between the flanks is compared once, as a vector, into a mask of equal bases. The
//! furthest-reaching alignment then moves along the masks, for a seed in each vector lane.

use fearless_simd::{Level, dispatch, prelude::*, u8x64};

use super::Search;
use super::seeds::Seed;
use crate::aligner::wraparound::bits;

/// The bases of a flank that are looked at: the bits of a mask.
const FLANK: usize = 64;
/// The flanks may shift against each other by this many bases.
const SHIFT: usize = 3;
const SHIFTS: usize = 2 * SHIFT + 1;
/// A flank is given up once its score has fallen by this many edits' worth.
const DROP_EDITS: u64 = 3;
const MAX_EDITS: usize = 12;
/// The lanes of the widest vector.
const LANES: usize = 8;

/// For each shift and each lane, where the bases equal those a period and that shift on.
type Masks = [[u64; LANES]; SHIFTS];

/// Those of `seeds` that score enough, with their flanks, to be grown.
pub(super) fn borne_out(search: &Search, seeds: &[Seed]) -> Vec<Seed> {
    dispatch!(Level::new(), simd => filter(simd, search, seeds))
}

#[inline(always)]
fn filter<S: Simd>(simd: S, search: &Search, seeds: &[Seed]) -> Vec<Seed> {
    let mut kept = Vec::new();
    let (mut right, mut left, mut missing) = (Masks::default(), Masks::default(), [0; LANES]);
    for seeds in seeds.chunks(S::u64s::LEN) {
        for (lane, &seed) in seeds.iter().enumerate() {
            let (start, end) = (seed.start as isize, (seed.start + seed.length) as isize);
            compare(simd, search.bases, end, seed.period, &mut right, lane);
            compare(simd, search.bases, start - FLANK as isize, seed.period, &mut left, lane);
            missing[lane] = missing_score(search, seed);
        }
        let mut flanks = [[S::u64s::splat(simd, 0); SHIFTS]; 2];
        for shift in 0..SHIFTS {
            flanks[0][shift] = S::u64s::from_slice(simd, &right[shift][..S::u64s::LEN]);
            flanks[1][SHIFTS - 1 - shift] =
                S::u64s::from_slice(simd, &left[shift][..S::u64s::LEN]).reverse_bits();
        }
        let missing = S::u64s::from_slice(simd, &missing[..S::u64s::LEN]);
        let after = score(simd, search, &flanks[0], missing);
        let both = after + score(simd, search, &flanks[1], missing - after.min(missing));
        let passed = both.simd_ge(missing).to_bitmask() & ((1 << seeds.len()) - 1);
        kept.extend(bits(passed).map(|lane| seeds[lane]));
    }
    kept
}

/// What the flanks must add to the score of the seed itself.
#[inline(always)]
fn missing_score(search: &Search, seed: Seed) -> u64 {
    let scoring = search.scoring;
    // From 5/6 of the lowest score at short periods to half as much again at long ones.
    let needed = scoring.min_score.min(60) * (120 + seed.period.min(96) as i64) / 144;
    (needed - scoring.gain * seed.length as i64).max(0) as u64
}

/// Fills one lane of `masks` for the bases from `start`.
#[inline(always)]
fn compare<S: Simd>(
    simd: S,
    bases: &[u8],
    start: isize,
    period: usize,
    masks: &mut Masks,
    lane: usize,
) {
    let second_start = start + period as isize - SHIFT as isize;
    let (padded_first, padded_second);
    let (first, second) = match window(bases, start).zip(window(bases, second_start)) {
        Some(both) => both,
        None => {
            padded_first = padded::<FLANK>(bases, start, 0);
            padded_second = padded::<{ FLANK + 2 * SHIFT }>(bases, second_start, 1);
            (&padded_first, &padded_second)
        }
    };
    let first = u8x64::from_slice(simd, first);
    for (shift, masks) in masks.iter_mut().enumerate() {
        let equal = first.simd_eq(u8x64::from_slice(simd, &second[shift..shift + FLANK]));
        // A shift of a whole period would align the bases with themselves.
        let is_allowed = shift.abs_diff(SHIFT) <= period / 2;
        masks[lane] = equal.to_bitmask() & u64::from(is_allowed).wrapping_neg();
    }
}

#[inline(always)]
fn window<const N: usize>(bases: &[u8], start: isize) -> Option<&[u8; N]> {
    bases.get(start as usize..)?.first_chunk()
}

/// The bases from `start`, with `padding` beyond the ends of the sequence.
#[cold]
fn padded<const N: usize>(bases: &[u8], start: isize, padding: u8) -> [u8; N] {
    let (mut window, before) = ([padding; N], (-start).clamp(0, N as isize) as usize);
    let rest = bases.get(start.max(0) as usize..).unwrap_or_default();
    let length = rest.len().min(N - before);
    window[before..before + length].copy_from_slice(&rest[..length]);
    window
}

/// The best score of aligning two flanks outwards from a mismatch, or any score of `enough`.
///
/// How far a shift has come is held as ones up to and including its next mismatch. So the further
/// of two is their union, and the carry of an addition runs along equal bases.
#[inline(always)]
fn score<S: Simd>(simd: S, search: &Search, equal: &[S::u64s; SHIFTS], enough: S::u64s) -> S::u64s {
    let (per_base, edit) = (search.scoring.gain as u64, search.scoring.pair_edit as u64);
    let zero = S::u64s::splat(simd, 0);
    let mut front = [zero; SHIFTS + 2];
    front[SHIFT + 1] = zero + 1;
    let (mut best, mut is_going) = (zero, zero.simd_lt(enough));
    for edits in 1..=MAX_EDITS {
        let (last, mut furthest) = (front, zero);
        for shift in 0..SHIFTS {
            if shift.abs_diff(SHIFT) <= edits {
                let passed = last[shift] >> 1u32 | last[shift + 1] | last[shift + 2];
                // The last base of a flank counts as a mismatch.
                let run = (passed | equal[shift]) & (u64::MAX >> 1);
                front[shift + 1] = run ^ (run + 1);
                furthest |= front[shift + 1];
            }
        }
        let (gain, cost) = ((furthest >> 1u32).count_ones() * per_base, edit * edits as u64);
        best = is_going.select(gain.max(best + cost) - cost, best);
        is_going &= best.simd_lt(enough) & (gain + DROP_EDITS * edit).simd_gt(best + cost);
        if !is_going.any_true() {
            break;
        }
    }
    best
}
