//! Higher-order repeats: stretches of an array in which a group of monomers is itself repeated.
//!
//! The *order* is the number of monomers in the group. It shows as the distance at which monomers
//! are most alike. A typical copy of the group then tells where its stretch ends, and where a copy
//! has lost or gained monomers.

mod monomers;
mod unit;
mod viterbi;

use std::ops::Range;

use fearless_simd::{Level, dispatch};
use rayon::prelude::*;

use super::Search;
use super::mosaic::SHORT_PERIOD;
use super::tract::Tract;
use monomers::Monomers;
use unit::Unit;
use viterbi::cheapest_runs;

/// A higher-order repeat has at least this many bases and copies.
const MIN_BASES: usize = 1000;
const MIN_COPIES: usize = 4;
const MAX_ORDER: usize = 64;
/// At its order, monomers have at most this share of the differences at any shorter distance,
const MAX_SHARE: f64 = 0.75;
/// and fewer by this many standard deviations.
const MIN_DEVIATIONS: f64 = 4.0;
/// Differences weigh more by this power of the order, so that an order beats its multiples.
const MARKDOWN: f64 = 0.15;

/// The higher-order repeats in `array` whose periods are wanted.
pub(super) fn tracts(search: &Search, array: &Tract) -> Vec<Tract> {
    let (period, length) = (array.period(), array.span().len());
    let highest = (search.longest_distance() / period).min(length / period / MIN_COPIES);
    if period <= SHORT_PERIOD || length < MIN_BASES || highest < 2 {
        return Vec::new();
    }
    let monomers = Monomers::of(array, search.bases);
    let highest = highest.min(MAX_ORDER).min(monomers.len() / MIN_COPIES).max(1);
    let departures = array.path.edits.len() as f64 / monomers.len().max(1) as f64;
    let candidates = dispatch!(Level::new(), _simd => candidates(&monomers, highest, departures));
    let each = candidates
        .into_par_iter()
        .flat_map_iter(|(range, order)| repeats_in(search, &monomers, range, order));
    // The consensus of a group is primitive, so it can turn out to be the monomer after all.
    let wanted = 3 * period / 2..=search.params.max_period;
    each.filter(|tract| wanted.contains(&tract.period())).collect()
}

/// Stretches of monomers with the order that suits each best, where that is 2 to `highest`.
#[inline(always)]
fn candidates(monomers: &Monomers, highest: usize, departures: f64) -> Vec<(Range<usize>, usize)> {
    let count = monomers.len();
    if highest < 2 {
        return Vec::new();
    }
    let weights: Vec<_> = (1..=highest).map(|order| (order as f64).powf(MARKDOWN)).collect();
    // Two unrelated monomers differ by the departures of both, so a change costs two such pairs.
    let change = 4.0 * (departures + 1.0);
    let runs = cheapest_runs(
        0..count,
        highest,
        change,
        #[inline(always)]
        |monomer, state| {
            let order = state + 1;
            let first = monomer.saturating_sub(order / 2).min(count - 1 - order);
            weights[state] * monomers.apart(first, first + order)
        },
    );
    let mut candidates: Vec<(Range<usize>, usize)> = Vec::new();
    for (run, order) in runs.into_iter().map(|(run, state)| (run, state + 1)) {
        if order == 1 || run.len() < 2 * order {
            continue;
        }
        let range = run.start.saturating_sub(order)..count.min(run.end + order);
        match candidates.last_mut() {
            // A few irregular copies interrupt the order.
            Some(last) if last.1 == order && range.start <= last.0.end + MIN_COPIES * order => {
                last.0.end = range.end;
            }
            _ => candidates.push((range, order)),
        }
    }
    candidates
}

/// The repeats of one order in `range`, which may have different units.
fn repeats_in(
    search: &Search,
    monomers: &Monomers,
    range: Range<usize>,
    order: usize,
) -> Vec<Tract> {
    let is_long = |range: &Range<usize>| {
        range.len() >= MIN_COPIES * order && monomers.span(range.clone()).len() >= MIN_BASES
    };
    // The last copies may be cut off from the rest by an irregular one.
    let margin = MIN_COPIES * order;
    let wider = range.start.saturating_sub(margin)..monomers.len().min(range.end + margin);
    let (mut tracts, mut waiting) = (Vec::new(), vec![(range, wider)]);
    while let Some((range, searched)) = waiting.pop().filter(|_| search.progress.check().is_ok()) {
        if !is_long(&range) {
            continue;
        }
        let unit = Unit::typical(monomers, &range, order);
        let (mut rest, mut unexplained) = (range.start, Vec::new());
        for runs in unit.stretches(&range, searched) {
            let stretch = runs[0].0.start..runs[runs.len() - 1].0.end;
            unexplained.push(rest..stretch.start.min(range.end));
            rest = rest.max(stretch.end);
            if is_long(&stretch) && is_clear(monomers, &stretch, order) {
                tracts.push(unit.tract(search, &runs));
            }
        }
        unexplained.push(rest..range.end);
        unexplained.retain(|part| part.len() < range.len());
        waiting.extend(unexplained.into_iter().map(|part| (part.clone(), part)));
    }
    tracts
}

/// Whether monomers are clearly more alike at `order` than at any shorter distance.
fn is_clear(monomers: &Monomers, range: &Range<usize>, order: usize) -> bool {
    let total = |order_seen| monomers.mean_apart(range, order_seen) * (range.len() - order) as f64;
    let own = total(order);
    (1..order)
        .map(total)
        .all(|other| own < MAX_SHARE * other && other - own >= MIN_DEVIATIONS * other.sqrt())
}
