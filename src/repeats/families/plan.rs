//! The filter's settings. They decide how long a search takes, but not which windows have mates.

use super::Params;
use crate::seq::Alphabet;

/// Rough costs in nanoseconds: to find a q-gram's list, to count one hit, and to scan one row of
/// 64 diagonals.
const LOOKUP: f64 = 20.0;
const HIT: f64 = 1.0;
const ROW: f64 = 2.0;

/// A filter is weak if more than this share of unrelated parallelograms need a closer look.
const WEAK: f64 = 0.001;

/// The share of a band's rows that may hold a hit by chance.
const RARE: f64 = 0.03;

#[derive(Clone, Copy, Debug)]
pub(super) struct Plan {
    pub q: usize,
    /// The q-grams that a window shares with any word within d edits: L - q + 1 - q·d.
    pub p: usize,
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
    pub fn choose(params: &Params, alphabet: Alphabet, letters: usize) -> Self {
        let longest = if alphabet == Alphabet::Dna { 14 } else { 6 };
        let tiles = [32, 64, 128, 256, 512, 1024].map(|tile: usize| tile.max(params.length / 4));
        (1..=longest.min(params.length / (params.distance + 1)))
            .flat_map(|q| tiles.map(|tile| Self::new(params, alphabet, letters, q, tile)))
            .min_by(|a, b| a.seconds.total_cmp(&b.seconds))
            .unwrap_or_else(|| Self::new(params, alphabet, letters, 1, tiles[0]))
    }

    fn new(params: &Params, alphabet: Alphabet, letters: usize, q: usize, tile: usize) -> Self {
        let step = (params.distance + 1).next_power_of_two().max(16);
        let width = step + params.distance;
        let p = params.length + 1 - q * (params.distance + 1);
        // A little above 1/4 and 1/20, since real letters are not evenly used.
        let agree: f64 = if alphabet == Alphabet::Dna { 0.26 } else { 0.07 };
        let hit = agree.powi(q as i32);
        let targets = letters as f64 * params.strands(alphabet) as f64;
        let rows = (tile + params.length) as f64;
        let passing = chance(rows * 2.0 * step as f64 * hit, agree, p);
        let scan = targets / step as f64 * passing * width.div_ceil(64) as f64 * ROW;
        let per_tile =
            rows * (LOOKUP + targets * hit * HIT) + scan * rows.min(2.0 * params.length as f64);
        let seconds = per_tile / tile as f64 * letters as f64 / 1e9;
        let is_rare = |&q: &usize| width as f64 * agree.powi(q as i32) < RARE;
        let fine_q = (1..q).find(is_rare).unwrap_or(q);
        Self {
            q,
            p,
            fine_q,
            shift: step.trailing_zeros(),
            width,
            tile,
            seconds,
            is_weak: passing > WEAK,
        }
    }
}

/// A Chernoff bound on the chance of `wanted` hits where `mean` are expected. Hits come in runs
/// along a diagonal, each going on with probability `agree`.
fn chance(mean: f64, agree: f64, wanted: usize) -> f64 {
    let runs = mean * (1.0 - agree);
    let bound = |z: f64| {
        let generating = (1.0 - agree) * z / (1.0 - agree * z);
        (runs * (generating - 1.0) - wanted as f64 * z.ln()).exp()
    };
    (1..32).map(|i| bound(agree.powf(-f64::from(i) / 32.0))).fold(runs.min(1.0), f64::min)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn q_is_the_largest_that_keeps_p_above_chance() {
        let plan = |length, distance| {
            Plan::choose(&Params { length, distance, ..Params::default() }, Alphabet::Dna, 5 << 20)
        };
        assert_eq!((plan(200, 20).q, plan(200, 20).p), (9, 12));
        // With q = 9, two hits would do.
        assert_eq!((plan(100, 10).q, plan(100, 10).p), (8, 13));
        assert!(!plan(200, 20).is_weak && plan(100, 25).is_weak);
    }
}
