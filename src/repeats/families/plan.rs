//! The filter's settings. They decide how long a search takes, but not which windows have mates.

use super::{Params, context, sieve};
use crate::seq::Alphabet;

/// Rough costs in nanoseconds: to find a q-gram's list, to test the context of one hit, to count a
/// good one, and to scan one row of 64 diagonals.
const LOOKUP: f64 = 60.0;
const HIT: f64 = 0.15;
const GOOD_HIT: f64 = 8.0;
const ROW: f64 = 1.5;

/// The same for one row of one bin in the sieve.
const SIEVE_ROW: f64 = 0.2;

/// These costs are for bases without repeats. Among repeats the sieve is far the quicker, so it
/// is taken unless it costs this many times more.
const SIEVE_PREFERENCE: f64 = 3.0;

/// Narrower bins are too many.
const NARROWEST_BIN: usize = 4;

/// A filter is weak if a pair of unrelated positions costs more nanoseconds than this.
const WEAK: f64 = 3e-5;

/// The share of a band's rows that may hold a hit by chance.
const RARE: f64 = 0.03;

/// Bounds the memory that one band of a tile takes.
const MAX_TILE: usize = 1 << 15;

/// The rows that are looked up for the sieve, and its bins.
#[derive(Clone, Copy, Debug)]
pub(super) struct Sampling {
    /// The least distance between two rows.
    pub period: usize,
    /// The bases by which any d + 1 such distances together may be longer.
    pub slack: usize,
    /// A bin has `1 << shift` diagonals.
    pub shift: u32,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Plan {
    pub q: usize,
    /// The bases after a q-gram that decide whether a hit is good.
    pub context: usize,
    /// The good hits that a window has with any substring within d edits: p = L - q + 1 - q·d, less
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
    /// `None` if the hits of all rows are counted, and there is no sieve.
    pub sampling: Option<Sampling>,
    /// The processor time expected on bases without repeats.
    pub seconds: f64,
    pub is_weak: bool,
}

impl Plan {
    /// The cheapest plan. A larger q has fewer hits to count, so this is the largest q whose p is
    /// still well above chance.
    pub(super) fn choose(params: &Params, alphabet: Alphabet, bases: usize) -> Self {
        let longest = if alphabet == Alphabet::Dna { 14 } else { 6 };
        // Neighbouring tiles share L rows, so long windows need long tiles.
        let long = (4 * params.length).min(MAX_TILE);
        let tiles =
            [32, 64, 128, 256, 512, 1024, long].map(|tile: usize| tile.max(params.length / 4));
        let mut best = Self::new(params, alphabet, bases, (1, 0), tiles[0]);
        let merit = |plan: &Self| plan.seconds / plan.sampling.map_or(1.0, |_| SIEVE_PREFERENCE);
        for q in 1..=longest.min(params.length / (params.distance + 1)) {
            for context in 0..=q.min(context::BASES).min(shared_grams(params, q) - 1) {
                let plans =
                    tiles.map(|tile| Self::new(params, alphabet, bases, (q, context), tile));
                let plans = plans.into_iter().chain(plans[0].with_sieve(params, alphabet, bases));
                best = plans.fold(best, |a, b| if merit(&b) < merit(&a) { b } else { a });
            }
        }
        best
    }

    fn new(
        params: &Params,
        alphabet: Alphabet,
        bases: usize,
        (q, context): (usize, usize),
        tile: usize,
    ) -> Self {
        let step = (params.distance + 1).next_power_of_two().max(16);
        let width = step + params.distance;
        let good = shared_grams(params, q) - context;
        let (agree, (hit, good_hit)) = (agreement(alphabet), hit_chances(alphabet, q, context));
        let targets = bases as f64 * params.strands(alphabet) as f64;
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
            sampling: None,
            seconds: per_tile / tile as f64 * bases as f64 / 1e9,
            is_weak: hit * HIT + good_hit * GOOD_HIT + passing * ROW / step as f64 > WEAK,
        }
    }

    /// The plan with the sieve, if a bin fits its lanes and half a window can refute one.
    fn with_sieve(self, params: &Params, alphabet: Alphabet, bases: usize) -> Option<Self> {
        let Params { length, distance, .. } = *params;
        let bin = sieve::WIDTH.checked_sub(2 * distance).filter(|&bin| bin >= NARROWEST_BIN)?;
        let spare = length + 1 - self.q - self.context;
        let (period, slack) = (spare / (distance + 1), spare % (distance + 1));
        let (sampling, share) =
            (Sampling { period, slack, shift: bin.ilog2() }, 1.0 / period as f64);
        let (hit, good_hit) = hit_chances(alphabet, self.q, self.context);
        // A good hit is in three groups of windows, and each takes a block of rows to refute it.
        let per_pair = share * (hit * HIT + good_hit * (GOOD_HIT + 3.0 * 64.0 * SIEVE_ROW));
        let targets = bases as f64 * params.strands(alphabet) as f64;
        (5 * distance <= length && period >= self.q).then_some(Self {
            tile: (5 * length).clamp(64, MAX_TILE),
            sampling: Some(sampling),
            seconds: (share * LOOKUP + targets * per_pair) * bases as f64 / 1e9,
            is_weak: per_pair > WEAK,
            ..self
        })
    }
}

/// The chance that two bases agree: a little above 1/4 and 1/20, since they are not evenly used.
fn agreement(alphabet: Alphabet) -> f64 {
    if alphabet == Alphabet::Dna { 0.26 } else { 0.07 }
}

/// The chances that two unrelated positions are a hit, and a good one.
fn hit_chances(alphabet: Alphabet, q: usize, context: usize) -> (f64, f64) {
    let hit = agreement(alphabet).powi(q as i32);
    // About nine contexts for each base are one edit away.
    (hit, hit * ((1 + 9 * context) as f64 * 0.26f64.powi(context as i32)).min(1.0))
}

/// p: the q-grams that a window shares with any substring within d edits.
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
        assert_eq!((plan(500, 50).q, plan(500, 50).sampling.is_some()), (9, false));
        // With q = 9, the sieve's rows would overlap.
        assert_eq!((plan(200, 20).q, plan(200, 20).sampling.is_some()), (8, true));
        assert!(!plan(200, 20).is_weak && plan(100, 25).is_weak);
    }
}
