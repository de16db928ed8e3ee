//! The plot or the map of two stretches, made readable at the size of a screen.

use super::identity::{self, Map, Pair, Params, is_legible};
use super::kmers::{Plot, plot, suitable_k};
use crate::ordering::Order;
use crate::seq::{Sequence, Span};
use crate::{Progress, Result};

/// With a larger share of its dots set, a plot is a blur. Human DNA gets there by its Alu elements.
const CROWDED: f64 = 0.015;
const LONGEST_AUTOMATIC_K: usize = 150;
/// A screen's windows are long, so a copy may be a small part of one. The map takes the first of
/// these least shares whose slight pairs fill no more than [`CROWDED_MAP`] of it.
const LEAST_SHARES: [f64; 4] = [0.02, 0.05, 0.1, Params::MIN_ALIGNED];
const CROWDED_MAP: f64 = 0.04;
/// Low enough to show the old monomers around a satellite.
const LEAST_IDENTITY: f64 = 0.7;

/// Two stretches, of one record or of two.
pub(crate) struct Axes<'a> {
    pub(crate) stretches: [(&'a Sequence, Span); 2],
    pub(crate) is_one_record: bool,
}

impl Axes<'_> {
    /// Dots of `scale` bases. No `k` takes the shortest that leaves the plot readable.
    pub(crate) fn kmers(
        &self,
        k: Option<usize>,
        scale: usize,
        progress: &Progress,
    ) -> Result<Plot> {
        let alphabet = self.stretches[0].0.alphabet;
        let with = |k: usize| {
            // K-mers that start in the window may end beyond it.
            let bases = self.stretches.map(|(sequence, span)| {
                &sequence.letters[span.start..sequence.len().min(span.end + k - 1)]
            });
            plot(bases, alphabet, k, scale, progress)
        };
        let mut best = with(k.unwrap_or_else(|| suitable_k(scale, alphabet)))?;
        while k.is_none() && best.fill() > CROWDED && best.k < LONGEST_AUTOMATIC_K {
            let longer = with((best.k * 3).div_ceil(2))?;
            // A pure repeat stays dense at any k, and that is its picture.
            if longer.fill() > 0.8 * best.fill() {
                break;
            }
            best = longer;
        }
        Ok(best)
    }

    /// The map of the stretches, which may overlap.
    pub(crate) fn map(&self, params: &Params, progress: &Progress) -> Result<Map> {
        let (alphabet, window) = (self.stretches[0].0.alphabet, params.window);
        let [a, b] = self.stretches.map(|(_, span)| span);
        let [across, down] = self.stretches.map(|(sequence, span)| &sequence.letters[span.range()]);
        let is_self = self.is_one_record && a == b;
        let mut map =
            identity::map(across, (!is_self).then_some(down), alphabet, params, progress)?;
        let shift = a.start.cast_signed() - b.start.cast_signed();
        if !is_self && self.is_one_record && shift.unsigned_abs().is_multiple_of(window) {
            // In a satellite, a window may have been aligned to a likeness within it, not to
            // itself.
            let same = (0..a.len().div_ceil(window)).filter_map(|own| {
                let other = own.checked_add_signed(shift / window.cast_signed())?;
                let bases = &down[map.span(1, other).range()];
                is_legible(bases, alphabet).then(|| Pair::same([own, other], window))
            });
            map.pairs = same.chain(map.pairs.iter().copied()).collect();
            map.pairs.order_by_key(|pair| pair.windows);
            map.pairs.dedup_by_key(|pair| pair.windows);
        }
        Ok(map)
    }

    /// The map with as many slight pairs as leave it readable.
    pub(crate) fn readable_map(&self, window: usize, progress: &Progress) -> Result<Map> {
        let params = Params { window, min_identity: LEAST_IDENTITY, min_aligned: LEAST_SHARES[0] };
        self.map(&params, progress).map(thinned)
    }
}

fn thinned(mut map: Map) -> Map {
    let [across, down] = map.lengths.map(|length| length.div_ceil(map.params.window));
    let room = (across * down) as f64 / if map.is_self { 2.0 } else { 1.0 };
    let is_readable = |&least: &f64| {
        let is_slight = |pair: &&Pair| (least..Params::MIN_ALIGNED).contains(&pair.aligned.into());
        map.pairs.iter().filter(is_slight).count() as f64 <= CROWDED_MAP * room
    };
    let least = LEAST_SHARES.into_iter().find(is_readable).unwrap_or(Params::MIN_ALIGNED);
    map.params.min_aligned = least;
    map.pairs.retain(|pair| f64::from(pair.aligned) >= least);
    map
}
