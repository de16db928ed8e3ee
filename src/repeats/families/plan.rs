//! The filter's settings. They decide how long a search takes, but not which windows have mates.

use super::{Params, context};
use crate::seq::Alphabet;

/// Rough costs in nanoseconds: to find a q-gram's list, to test the context of one hit, to count a
/// good one, and to scan one row of 64 diagonals.
const LOOKUP: f64 = 60.0;
const HIT: f64 = 0.15;
const GOOD_HIT: f64 = 8.0;
const ROW: f64 = 1.5;

/// A filter is weak if a pair of unrelated positions costs more nanoseconds than this.
const WEAK: f64 = 3e-5;

/// The share of a band's rows that may hold a hit by chance.
const RARE: f64 = 0.03;

/// Bounds the memory that one band of a tile takes.
const MAX_TILE: usize = 1 << 15;

#[derive(Clone, Copy, Debug)]
pub(super) struct Plan {
    pub q: usize,
    /// The letters after a q-gram that decide whether a hit is good.
    pub context: usize,
    /// The good hits that a window has with any word within d edits: p = L - q + 1 - q·d, less
    /// `context`.
    pub good: usize,
    /// The q for a closer look at one band. Shorter q-grams let far fewer false friends pass, and
    /// cost no more there, since they need no index.
    pub fine_q: usize,
    /// A band starts every `1 << shift` diagonals.
    pub shift: u32,
    /// The diagonals in a band. Bands overlap by d, so one of them holds any alignment whole.
    pub width: usize,
    /// The windows that are filtered together.
    pub tile: usize,
    /// The processor time expected on letters without repeats.
    pub seconds: f64,
    pub is_weak: bool,
}

impl Plan {
    /// The cheapest plan. A larger q has fewer hits to count, so this is the largest q whose p is
    /// still well above chance.
    pub(super) fn choose(params: &Params, alphabet: Alphabet, letters: usize) -> Self {
        let longest = if alphabet == Alphabet::Dna { 14 } else { 6 };
        // Neighbouring tiles share L rows, so long windows need long tiles.
        let long = (4 * params.length).min(MAX_TILE);
        let tiles =
            [32, 64, 128, 256, 512, 1024, long].map(|tile: usize| tile.max(params.length / 4));
        let mut best = Self::new(params, alphabet, letters, (1, 0), tiles[0]);
        for q in 1..=longest.min(params.length / (params.distance + 1)) {
            for context in 0..=q.min(context::LETTERS).min(shared_grams(params, q) - 1) {
                let plans =
                    tiles.map(|tile| Self::new(params, alphabet, letters, (q, context), tile));
                best =
                    plans.into_iter().fold(best, |a, b| if b.seconds < a.seconds { b } else { a });
            }
        }
        best
    }

    fn new(
        params: &Params,
        alphabet: Alphabet,
        letters: usize,
        (q, context): (usize, usize),
        tile: usize,
    ) -> Self {
        let step = (params.distance + 1).next_power_of_two().max(16);
        let width = step + params.distance;
        let good = shared_grams(params, q) - context;
        // A little above 1/4 and 1/20, since real letters are not evenly used.
        let agree: f64 = if alphabet == Alphabet::Dna { 0.26 } else { 0.07 };
        let hit = agree.powi(q as i32);
        // About nine contexts for each letter are one edit away.
        let good_hit = hit * ((1 + 9 * context) as f64 * 0.26f64.powi(context as i32)).min(1.0);
        let targets = letters as f64 * params.strands(alphabet) as f64;
        let rows = (tile + params.length) as f64;
        let passing = chance(rows * 2.0 * step as f64 * good_hit, agree, good);
        let counting = rows * (LOOKUP + targets * (hit * HIT + good_hit * GOOD_HIT));
        let band = rows.min(2.0 * params.length as f64) * width.div_ceil(64) as f64 * ROW;
        let per_tile = counting + targets / step as f64 * passing * band;
        let is_rare = |&q: &usize| width as f64 * agree.powi(q as i32) < RARE;
        Self {
            q,
            context,
            good,
            fine_q: (1..q).find(is_rare).unwrap_or(q),
            shift: step.trailing_zeros(),
            width,
            tile,
            seconds: per_tile / tile as f64 * letters as f64 / 1e9,
            is_weak: hit * HIT + good_hit * GOOD_HIT + passing * ROW / step as f64 > WEAK,
        }
    }
}

/// p: the q-grams that a window shares with any word within d edits.
fn shared_grams(params: &Params, q: usize) -> usize {
    params.length + 1 - q * (params.distance + 1)
}

/// The chance of at least `wanted` hits where `mean` are expected. Hits come in runs along a
/// diagonal, each going on with probability `agree`, so their number is Pólya-Aeppli.
fn chance(mean: f64, agree: f64, wanted: usize) -> f64 {
    let runs = mean * (1.0 - agree);
    let (mut before, mut exactly, mut rest) = (0.0, (-runs).exp(), 1.0);
    for hits in (0..wanted).map(|hits| hits as f64) {
        rest -= exactly;
        if rest < 1e-14 || exactly == 0.0 {
            break;
        }
        let next = (2.0 * agree * hits + runs * (1.0 - agree)) * exactly
            - agree * agree * (hits - 1.0) * before;
        (before, exactly) = (exactly, next / (hits + 1.0));
    }
    rest.max(0.0)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn q_is_the_largest_that_keeps_p_above_chance() {
        let plan = |length, distance| {
            Plan::choose(&Params { length, distance, ..Params::default() }, Alphabet::Dna, 5 << 20)
        };
        assert_eq!((plan(200, 20).q, plan(200, 20).good), (9, 4));
        // With q = 9, two hits would do.
        assert_eq!(plan(100, 10).q, 8);
        assert!(!plan(200, 20).is_weak && plan(100, 25).is_weak);
    }
}
