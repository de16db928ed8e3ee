//! Seeds: words that recur a period later, among letters that align at that distance.
//!
//! Whether a place is a seed depends on the letters near it alone, never on where a chunk begins.

use fearless_simd::{Level, Simd, dispatch};

use super::{Search, flanks};
use crate::repeats::structure::common_prefix;
use crate::seq::{Alphabet, Span};

/// Periods up to this are seeded with shorter words, as they have fewer letters to offer.
const NEAR: usize = 64;
/// A word is paired with at most this many of its earlier occurrences, the nearest.
const OCCURRENCES: usize = 6;

/// `length` letters at `start` equal those a `period` on.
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

/// The seeds whose second occurrence starts in `chunk`.
pub(super) fn find(search: &Search, chunk: Span) -> Vec<Seed> {
    let (near_word, far_word) = match search.alphabet {
        Alphabet::Dna => (5, 7),
        Alphabet::Protein => (2, 3),
    };
    let near_word = near_word.min(search.scoring.shortest_exact(1) - 1);
    let longest = search.longest_distance().min(search.letters.len() * 5 / 9);
    let mut seeds = Vec::new();
    for (word, periods) in [(near_word, 1..=longest.min(NEAR)), (far_word, NEAR + 1..=longest)] {
        if !periods.is_empty() {
            each_recurrence(search, chunk, word, *periods.end(), |start, period| {
                if periods.contains(&period) {
                    seeds.extend(seed_at(search, start, period));
                }
            });
        }
    }
    dispatch!(Level::new(), simd => borne_out(simd, search, &seeds))
}

#[inline(always)]
fn borne_out<S: Simd>(simd: S, search: &Search, seeds: &[Seed]) -> Vec<Seed> {
    let mut kept = Vec::new();
    for &seed in seeds {
        if flanks::bear_out(simd, search, seed) {
            kept.push(seed);
        }
    }
    kept
}

/// Calls `visit` with the start and distance of the earlier occurrences of each word in `chunk`.
fn each_recurrence(
    search: &Search,
    chunk: Span,
    word: usize,
    window: usize,
    mut visit: impl FnMut(usize, usize),
) {
    let letters = search.letters;
    let mask = u64::MAX >> (64 - 8 * word);
    let word_at = |at: usize| match letters[at..].first_chunk() {
        Some(eight) => u64::from_le_bytes(*eight) & mask,
        None => letters[at..at + word].iter().rev().fold(0, |all, &one| all << 8 | u64::from(one)),
    };
    let is_known: [bool; 128] =
        std::array::from_fn(|letter| search.alphabet.is_known(letter as u8));
    // Tables hold ticks: positions counted so that 0 is out of the window from the start.
    let slots = (16 * window).min(4 * letters.len()).clamp(64, 8192).next_power_of_two();
    let mut latest = vec![0u32; slots];
    let ring = (window + 1).next_power_of_two() - 1;
    let mut earlier = vec![0u32; ring + 1];
    let end = chunk.end.min((letters.len() + 1).saturating_sub(word));
    for (at, tick) in (chunk.start.saturating_sub(window)..end).zip(window + 1..) {
        if !is_known[usize::from(letters[at] & 127)] {
            continue;
        }
        let here = word_at(at);
        let slot = (here.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 48) as usize & (slots - 1);
        let mut other = std::mem::replace(&mut latest[slot], tick as u32) as usize;
        earlier[tick & ring] = other as u32;
        let mut paired = 0;
        while tick - other <= window && paired < OCCURRENCES && at >= chunk.start {
            let distance = tick - other;
            if word_at(at - distance) == here {
                visit(at - distance, distance);
                paired += 1;
            }
            other = earlier[other & ring] as usize;
        }
    }
}

/// The seed of the match that begins at `start`, if one begins there and is long enough.
fn seed_at(search: &Search, start: usize, period: usize) -> Option<Seed> {
    let letters = search.letters;
    let is_known = |letter: &u8| search.alphabet.is_known(*letter);
    let second = start + period;
    if start > 0 && letters[start - 1] == letters[second - 1] && is_known(&letters[start - 1]) {
        return None;
    }
    let mut length = common_prefix(&letters[start..second], &letters[second..]);
    if length == period && letters[start..second].iter().all(is_known) {
        length = common_prefix(&letters[start..], &letters[second..]);
    }
    let is_long = search.alphabet == Alphabet::Protein || length >= shortest_match(period);
    is_long.then_some(Seed { start, period, length })
}

/// The shortest match worth checking in DNA. A longer period has more letters to offer one.
fn shortest_match(period: usize) -> usize {
    match period {
        0..=24 => 0,
        25..=NEAR => 6,
        65..=128 => 7,
        129..=256 => 8,
        _ => 9,
    }
}
