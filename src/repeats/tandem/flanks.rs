//! The quick check of a seed: do the letters beside its two occurrences align too?
//!
//! Each shift between the flanks is compared once, as a vector, into a mask of mismatches. The
//! furthest-reaching alignment then moves along the masks by counting zeros.

use fearless_simd::{Simd, prelude::*, u8x64};

use super::Search;
use super::seeds::Seed;

/// The letters of a flank that are looked at: the bits of a mask.
const FLANK: usize = 64;
/// The flanks may shift against each other by this many letters.
const SHIFT: usize = 3;
const SHIFTS: usize = 2 * SHIFT + 1;
/// A flank is given up once its score has fallen by this many edits' worth.
const DROP_EDITS: i64 = 2;
const MAX_EDITS: i64 = 12;

/// Whether the seed and its flanks score enough to be grown.
#[inline(always)]
pub(super) fn bear_out<S: Simd>(simd: S, search: &Search, seed: Seed) -> bool {
    let scoring = search.scoring;
    // From 5/6 of the lowest score at short periods to half as much again at long ones.
    let needed = scoring.min_score.min(60) * (120 + seed.period.min(96) as i64) / 144;
    let mut missing = needed - scoring.letter * seed.length as i64;
    // The furthest letter of a flank counts as a mismatch, which stops every count in the mask.
    if missing > 0 {
        let masks =
            mismatches(simd, search.letters, (seed.start + seed.length) as isize, seed.period);
        missing -= score(search, missing, |shift, from| {
            ((masks[shift] | 1 << 63) >> from).trailing_zeros()
        });
    }
    if missing > 0 {
        let masks =
            mismatches(simd, search.letters, seed.start as isize - FLANK as isize, seed.period);
        let matching =
            |shift: usize, from: u32| ((masks[SHIFTS - 1 - shift] | 1) << from).leading_zeros();
        missing -= score(search, missing, matching);
    }
    missing <= 0
}

/// For each shift, where the letters from `start` differ from those a period and that shift on.
#[inline(always)]
fn mismatches<S: Simd>(simd: S, letters: &[u8], start: isize, period: usize) -> [u64; SHIFTS] {
    let first = window::<FLANK>(letters, start, 0);
    let second =
        window::<{ FLANK + 2 * SHIFT }>(letters, start + period as isize - SHIFT as isize, 1);
    let first = u8x64::from_slice(simd, &first);
    let mut masks = [u64::MAX; SHIFTS];
    for (shift, mask) in masks.iter_mut().enumerate() {
        // A shift of a whole period would align the letters with themselves.
        if shift.abs_diff(SHIFT) <= period / 2 {
            let equal = first.simd_eq(u8x64::from_slice(simd, &second[shift..shift + FLANK]));
            *mask = !equal.to_bitmask();
        }
    }
    masks
}

/// The letters from `start`, with `padding` beyond the ends of the sequence.
#[inline(always)]
fn window<const N: usize>(letters: &[u8], start: isize, padding: u8) -> [u8; N] {
    match letters.get(start as usize..).and_then(<[u8]>::first_chunk) {
        Some(window) => *window,
        None => {
            let (mut window, before) = ([padding; N], (-start).clamp(0, N as isize) as usize);
            let rest = letters.get(start.max(0) as usize..).unwrap_or_default();
            let length = rest.len().min(N - before);
            window[before..before + length].copy_from_slice(&rest[..length]);
            window
        }
    }
}

/// The best score of aligning two flanks outwards from a mismatch, or any score of `enough`.
/// `matching` counts the equal letters at a shift, from an offset into the first flank.
#[inline(always)]
fn score(search: &Search, enough: i64, matching: impl Fn(usize, u32) -> u32) -> i64 {
    const UNREACHED: i32 = -100;
    let scoring = search.scoring;
    let mut front = [UNREACHED; SHIFTS + 2];
    front[SHIFT + 1] = 0;
    let mut best = 0;
    for edits in 1..=MAX_EDITS {
        let (last, mut furthest) = (front, 0);
        for shift in 0..SHIFTS {
            let from =
                last[shift].max(last[shift + 1].max(last[shift + 2]) + 1).min(FLANK as i32 - 1);
            front[shift + 1] = from + matching(shift, from.max(0) as u32) as i32;
            furthest = furthest.max(front[shift + 1]);
        }
        let score = scoring.letter * i64::from(furthest) - scoring.pair_edit * edits;
        best = best.max(score);
        if best >= enough || score <= best - DROP_EDITS * scoring.pair_edit {
            break;
        }
    }
    best
}
