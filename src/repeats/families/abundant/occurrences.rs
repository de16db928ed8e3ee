//! Where a substring that need not be in the text has near copies.

use std::cmp::Reverse;

use fearless_simd::{Level, dispatch};
use rayon::prelude::*;

use super::super::context;
use super::super::search::Search;
use super::super::strip::Strip;
use super::super::substrings::best_end;
use crate::Result;
use crate::seq::Span;

/// About so many q-grams of a substring are looked up.
const ROWS: usize = 100;

/// The alignments that are worth a task of their own.
const PER_TASK: usize = 64;

/// A window, in either half of the text, that is near a substring.
#[derive(Clone, Copy)]
pub(super) struct Occurrence {
    pub window: usize,
    pub distance: usize,
}

impl Occurrence {
    pub(super) fn substring<'a>(self, search: &'a Search) -> &'a [u8] {
        &search.text.codes[search.window(self.window).range()]
    }

    /// Its bases on the forward strand.
    pub(super) fn place(self, search: &Search) -> Span {
        search.text.forward(search.window(self.window))
    }
}

/// The near copies of `substring` that no family has yet, apart and in the order of their places.
/// The `expected` windows are tried even if they have no hit.
pub(super) fn all(
    search: &Search,
    substring: &[u8],
    expected: Vec<u32>,
) -> Result<Vec<Occurrence>> {
    aligned(search, substring, &candidates(search, substring, expected)?)
}

/// The near copies among the `count` places with the most hits; none, unless so many have several.
pub(super) fn likeliest(
    search: &Search,
    substring: &[u8],
    count: usize,
) -> Result<Vec<Occurrence>> {
    let mut places = candidates(search, substring, Vec::new())?;
    places.retain(|place| place.1 > 1);
    places.sort_by_key(|place| Reverse(place.1));
    aligned(search, substring, places.get(..count).unwrap_or_default())
}

/// Where `substring` would start by its good hits and by `starts`, with the number of these.
fn candidates(
    search: &Search,
    substring: &[u8],
    mut starts: Vec<u32>,
) -> Result<Vec<(usize, usize)>> {
    let Search { plan, index, text, params, progress, .. } = search;
    let mut hits = Vec::new();
    let rows = (substring.len() + 1).saturating_sub(plan.q + context::BASES);
    for row in (0..rows).step_by(rows.div_ceil(ROWS).max(1)) {
        progress.check()?;
        let (list, query) =
            (index.list(&substring[row..]), context::pack(&substring[row + plan.q..]));
        // Only a q-gram of a simple repeat occurs more often than once a window.
        if list.len() <= text.codes.len() / params.length + index.mean_list() {
            dispatch!(Level::new(), simd => {
                context::select(simd, query, context::BASES, &index.contexts, list, &mut hits)
            });
        }
        let positions = hits.drain(..).map(|hit| index.positions[hit as usize]);
        let open = positions.filter(|&at| !search.is_settled(at as usize));
        starts.extend(open.map(|at| at.saturating_sub(row as u32)));
    }
    starts.par_sort_unstable();
    let alike = starts.chunk_by(|a, b| (b - a) as usize <= params.distance / 2);
    Ok(alike.map(|alike| (alike[alike.len() / 2] as usize, alike.len())).collect())
}

fn aligned(
    search: &Search,
    substring: &[u8],
    places: &[(usize, usize)],
) -> Result<Vec<Occurrence>> {
    let Search { text, params, progress, .. } = search;
    let align = |&(start, _): &(usize, usize)| {
        progress.check().ok()?;
        let target = start as isize - params.distance as isize;
        let strip = Strip::new(Span::new(0, substring.len()), target, 2 * params.distance + 1);
        let (cell, distance) = best_end(&strip.ends_of(substring, text, params.near()))?;
        let window = (strip.end_of(cell).max(0) as usize).saturating_sub(params.length);
        let record = search.windows(text.bounds(search.window(window)));
        let window = window.min(record.end.saturating_sub(1)).max(record.start);
        let is_open = !record.is_empty() && !search.is_settled(window + params.length / 2);
        is_open.then_some(Occurrence { window, distance })
    };
    let mut found: Vec<_> = places.par_iter().with_min_len(PER_TASK).filter_map(align).collect();
    progress.check()?;
    found.sort_by_key(|found| found.place(search));
    found.dedup_by(|next, last| {
        let overlaps = next.place(search).overlaps(last.place(search));
        if overlaps && next.distance < last.distance {
            *last = *next;
        }
        overlaps
    });
    Ok(found)
}
