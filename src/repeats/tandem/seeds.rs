//! Seeds: words that recur a period later, among letters that align at that distance.
//!
//! Whether a place is a seed depends on the letters near it alone, never on where a chunk begins.

use std::ops::RangeInclusive;

use super::{Search, flanks};
use crate::repeats::structure::common_prefix;
use crate::seq::{Alphabet, Span};

/// Periods up to this are seeded with shorter words, as they have fewer letters to offer.
const NEAR: usize = 64;
/// A word is paired with at most this many of its earlier occurrences, the nearest.
const OCCURRENCES: usize = 6;
/// Words are paired this many at a time, so that the lists of them stay in the fastest cache.
const BATCH: usize = 1 << 10;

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
            add_matches(search, chunk, word, periods, &mut seeds);
        }
    }
    flanks::borne_out(search, seeds)
}

/// Pairs each word in `chunk` with its earlier occurrences, and adds the matches that begin there.
///
/// Which words recur cannot be predicted, so the lists grow by adding a truth value to their
/// length, and not by a branch.
fn add_matches(
    search: &Search,
    chunk: Span,
    word: usize,
    periods: RangeInclusive<usize>,
    seeds: &mut Vec<Seed>,
) {
    let (shortest, window) = periods.into_inner();
    let origin = chunk.start.saturating_sub(window);
    let gaps =
        gaps(search, &search.letters[origin..search.letters.len().min(chunk.end + word - 1)], word);
    let is_known = known_letters(search.alphabet);
    // Each holds the place of a word, counted from `origin`, and its distance from an occurrence.
    let (mut pairs, mut likely) = ([(0u32, 0u32); BATCH], [(0u32, 0u32); BATCH]);
    for first in (chunk.start - origin..gaps.len()).step_by(BATCH) {
        let mut count = 0;
        for (&gap, at) in gaps[first..gaps.len().min(first + BATCH)].iter().zip(first as u32..) {
            pairs[count % BATCH] = (at, gap.into());
            count += usize::from(usize::from(gap) <= window);
        }
        for _ in 0..OCCURRENCES {
            let (mut going_on, mut found) = (0, 0);
            for index in 0..count {
                let (at, distance) = pairs[index];
                let (other, period) = ((at - distance) as usize, distance as usize);
                likely[found % BATCH] = (at, distance);
                found += usize::from(
                    (period >= shortest) & may_be_seed(search, &is_known, origin + other, period),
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

fn known_letters(alphabet: Alphabet) -> [bool; 256] {
    std::array::from_fn(|letter| alphabet.is_known(letter as u8))
}

/// For each word of `letters`, how far back it last occurred; `u16::MAX` if that is further, or
/// never, or if it has an unknown letter.
fn gaps(search: &Search, letters: &[u8], word: usize) -> Vec<u16> {
    // These bits tell the four bases apart, and the letters of the alphabet.
    let (low_bit, bits) = if search.alphabet == Alphabet::Dna { (1, 2) } else { (0, 5) };
    let is_known = known_letters(search.alphabet);
    // Places are counted so that 0 is too far back from the start.
    let mut latest = vec![0u32; 1 << (bits * word)];
    let (mask, mut code, mut known) = (latest.len() - 1, 0, 0);
    let mut gaps = vec![u16::MAX; letters.len()];
    for ((gap, &letter), place) in gaps.iter_mut().zip(letters).zip(u32::from(u16::MAX)..) {
        code = code << bits | usize::from(letter >> low_bit) & ((1 << bits) - 1);
        known = if is_known[usize::from(letter)] { known + 1 } else { 0 };
        if known >= word {
            let last = std::mem::replace(&mut latest[code & mask], place);
            *gap = (place - last).min(u16::MAX.into()) as u16;
        }
    }
    // So far each stands at the last letter of its word.
    gaps.drain(..letters.len().min(word - 1));
    gaps
}

/// False for most of what [`seed_at`] refuses, at one look and without a branch.
#[inline(always)]
fn may_be_seed(search: &Search, is_known: &[bool; 256], start: usize, period: usize) -> bool {
    let from_before = |at: usize| {
        let at = at.checked_sub(1)?;
        Some(u128::from_le_bytes(search.letters.get(at..at + 16)?.try_into().ok()?))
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
    (length >= shortest_match(search.alphabet, period)).then_some(Seed { start, period, length })
}

/// The shortest match worth checking. In DNA, a longer period has more letters to offer one.
#[inline(always)]
fn shortest_match(alphabet: Alphabet, period: usize) -> usize {
    let is_over = |bound: usize| usize::from(period > bound);
    let in_dna = 6 * is_over(24) + is_over(NEAR) + is_over(128) + is_over(256);
    if alphabet == Alphabet::Dna { in_dna } else { 0 }
}
