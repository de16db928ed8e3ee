//! Seeds: k-mers that recur a period later, among bases that align at that distance.
//!
//! Whether a place is a seed depends on the bases near it alone, never on where a chunk begins.

use std::ops::RangeInclusive;

use fearless_simd::{Level, dispatch, prelude::*, u16x32};

use super::{Search, flanks};
use crate::aligner::wraparound::{bits, common_prefix};
use crate::seq::{Alphabet, Span};

/// Periods up to this are seeded with shorter k-mers, as they have fewer bases to offer.
const NEAR: usize = 64;
/// A k-mer is paired with at most this many of its earlier occurrences, the nearest.
const OCCURRENCES: usize = 6;
/// K-mers are paired this many at a time, so that the lists of them stay in the fastest cache.
const BATCH: usize = 1 << 10;

/// `length` bases at `start` equal those a `period` on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Seed {
    pub(super) start: usize,
    pub(super) period: usize,
    pub(super) length: usize,
}

impl Seed {
    /// Both occurrences and what lies between them.
    pub(super) fn span(self) -> Span {
        Span::new(self.start, self.start + self.period + self.length)
    }
}

/// The seeds that start in `chunk`, in order.
pub(super) fn find(search: &Search, chunk: Span) -> Vec<Seed> {
    let (near_k, far_k) = match search.alphabet {
        Alphabet::Dna => (5, 7),
        Alphabet::Protein => (2, 3),
    };
    let near_k = near_k.min(search.scoring.shortest_exact(1) - 1);
    let longest = search.longest_distance().min(search.bases.len() * 5 / 9);
    let mut seeds = Vec::new();
    for (k, periods) in [(near_k, 1..=longest.min(NEAR)), (far_k, NEAR + 1..=longest)] {
        if !periods.is_empty() {
            dispatch!(Level::new(), simd => add_matches(simd, search, chunk, k, periods, &mut seeds));
        }
    }
    let mut seeds = flanks::borne_out(search, &seeds);
    seeds.sort_unstable();
    seeds
}

/// Pairs each k-mer with its earlier occurrences in `chunk`, and adds the matches that begin there.
///
/// Which k-mers recur cannot be predicted, so the lists grow by adding a truth value to their
/// length, and not by a branch.
#[inline(always)]
fn add_matches<S: Simd>(
    simd: S,
    search: &Search,
    chunk: Span,
    k: usize,
    periods: RangeInclusive<usize>,
    seeds: &mut Vec<Seed>,
) {
    let (shortest, window) = periods.into_inner();
    let origin = chunk.start;
    let gaps =
        gaps(search, &search.bases[origin..search.bases.len().min(chunk.end + window + k - 1)], k);
    let is_known = known_bases(search.alphabet);
    // Each holds the place of a k-mer, counted from `origin`, and its distance from an occurrence.
    let (mut pairs, mut likely) = ([(0u32, 0u32); BATCH], [(0u32, 0u32); BATCH]);
    for first in (0..gaps.len()).step_by(BATCH) {
        let mut count = 0;
        let batch = &gaps[first..gaps.len().min(first + BATCH)];
        for (some, first) in batch.chunks(32).zip((first..).step_by(32)) {
            let near = match some.len() {
                32 => u16x32::from_slice(simd, some).simd_le(window as u16).to_bitmask(),
                _ => some
                    .iter()
                    .rev()
                    .fold(0, |all, &gap| all << 1 | u64::from(gap <= window as u16)),
            };
            for lane in bits(near) {
                pairs[count % BATCH] = ((first + lane) as u32, some[lane].into());
                count += 1;
            }
        }
        for _ in 0..OCCURRENCES {
            let (mut going_on, mut found) = (0, 0);
            for index in 0..count {
                let (at, distance) = pairs[index];
                let (other, period) = ((at - distance) as usize, distance as usize);
                likely[found % BATCH] = (at, distance);
                found += usize::from(
                    (period >= shortest)
                        & (other < chunk.len())
                        & may_be_seed(search, &is_known, origin + other, period),
                );
                let further = distance + u32::from(gaps[other]);
                pairs[going_on % BATCH] = (at, further);
                going_on += usize::from(further as usize <= window);
            }
            count = going_on;
            seeds.extend(likely[..found].iter().filter_map(|&(at, distance)| {
                seed_at(search, origin + (at - distance) as usize, distance as usize)
            }));
        }
    }
}

fn known_bases(alphabet: Alphabet) -> [bool; 256] {
    std::array::from_fn(|base| alphabet.is_known(base as u8))
}

/// For each k-mer of `bases`, how far back it last occurred: more than any period if it never
/// did, or has an unknown base.
#[inline(always)]
fn gaps(search: &Search, bases: &[u8], k: usize) -> Vec<u16> {
    const UNKNOWN: u16 = 1 << 15;
    // These bits tell the four bases apart, and the bases of the alphabet.
    let symbol = |is_known: bool, bits: u8| if is_known { u16::from(bits) } else { UNKNOWN };
    let (bits, symbols): (_, Vec<_>) = match search.alphabet {
        Alphabet::Dna => {
            let is_base = |it: u8| (it == b'A') | (it == b'C') | (it == b'G') | (it == b'T');
            (2, bases.iter().map(|&it| symbol(is_base(it), it >> 1 & 3)).collect())
        }
        protein => (5, bases.iter().map(|&it| symbol(protein.is_known(it), it & 31)).collect()),
    };
    let mut kmers = symbols[..(bases.len() + 1).saturating_sub(k)].to_vec();
    for offset in 1..k.min(bases.len()) {
        for (code, symbol) in kmers.iter_mut().zip(&symbols[offset..]) {
            *code = *code & UNKNOWN | *code << bits | symbol;
        }
    }
    // Places are counted so that 0 is too far back from the start.
    let mut latest = vec![0u16; 1 << (bits * k)];
    for (code, place) in kmers.iter_mut().zip(search.longest_distance() + 1..) {
        *code = match latest.get_mut(usize::from(*code)) {
            Some(latest) => place as u16 - std::mem::replace(latest, place as u16),
            None => u16::MAX,
        };
    }
    kmers
}

/// False for most of what [`seed_at`] refuses, at one look and without a branch.
#[inline(always)]
fn may_be_seed(search: &Search, is_known: &[bool; 256], start: usize, period: usize) -> bool {
    let from_before = |at: usize| {
        let at = at.checked_sub(1)?;
        Some(u128::from_le_bytes(search.bases.get(at..at + 16)?.try_into().ok()?))
    };
    let Some((first, second)) = from_before(start).zip(from_before(start + period)) else {
        return true;
    };
    let begins = (first as u8 != second as u8) | !is_known[usize::from(first as u8)];
    let length = ((first ^ second) >> 8).trailing_zeros() as usize / 8;
    begins & (length >= shortest_match(search.alphabet, period))
}

/// The seed of the match that begins at `start`, if one begins there and is long enough.
fn seed_at(search: &Search, start: usize, period: usize) -> Option<Seed> {
    let bases = search.bases;
    let is_known = |base: &u8| search.alphabet.is_known(*base);
    let second = start + period;
    if start > 0 && bases[start - 1] == bases[second - 1] && is_known(&bases[start - 1]) {
        return None;
    }
    let mut length = common_prefix(&bases[start..second], &bases[second..]);
    if length == period && bases[start..second].iter().all(is_known) {
        length = common_prefix(&bases[start..], &bases[second..]);
    }
    (length >= shortest_match(search.alphabet, period)).then_some(Seed { start, period, length })
}

/// The shortest match worth checking. In DNA, a longer period has more bases to offer one.
#[inline(always)]
fn shortest_match(alphabet: Alphabet, period: usize) -> usize {
    let is_over = |bound: usize| usize::from(period > bound);
    let in_dna = 6 * is_over(24) + is_over(NEAR) + is_over(128) + is_over(256);
    if alphabet == Alphabet::Dna { in_dna } else { 0 }
}
