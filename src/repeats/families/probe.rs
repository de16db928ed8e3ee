//! Finding crowded windows without counting their hits, which in a satellite are too many.
//!
//! A few occurrences of one frequent q-gram soon give such a window r + 2 mates. The windows that
//! this leaves over go through the whole filter, so none is lost.

use super::bins::Rows;
use super::search::{Link, Search, pieces, push_run, runs, within};
use super::verify::gather;
use crate::Result;
use crate::seq::Span;

/// The occurrences of a frequent q-gram that are tried, round by round, for each copy asked for.
const SAMPLES: [usize; 3] = [32, 128, 512];

/// A q-gram is abundant if it occurs so many times, beyond eight times the mean.
const ABUNDANT: usize = 1024;

/// Crowded windows in order, and some of their mates.
#[derive(Default)]
pub(super) struct Crowded {
    pub runs: Vec<Span>,
    pub mates: Vec<Link>,
}

impl Crowded {
    /// The rest of `windows`.
    pub(super) fn others(&self, windows: Span) -> Vec<Span> {
        let crowded: Vec<_> = within(&self.runs, windows).collect();
        runs(windows, |window| !crowded.iter().any(|run| run.contains(window)))
    }

    /// Adds `found`, and any window whose bases all lie in crowded windows on either side of it.
    fn add(&mut self, found: Vec<Span>, length: usize) {
        let mut all = [std::mem::take(&mut self.runs), found].concat();
        all.sort_unstable();
        all.into_iter().for_each(|run| push_run(&mut self.runs, run, length - 1));
    }
}

pub(super) fn run(search: &Search, tile: Span) -> Result<Crowded> {
    let Search { params, plan, text, index, .. } = search;
    let around = Span::new(tile.start - params.length, tile.end + params.length);
    let around = around.intersect(search.windows(text.bounds(search.bases(tile))));
    let rows = Rows::new(search, around);
    let most = params.copies.saturating_add(1);
    let mut crowded = Crowded::default();
    for samples in SAMPLES.map(|samples| samples.saturating_mul(params.copies)) {
        for piece in pieces(around, params.length.div_ceil(2)) {
            let open = crowded.others(piece);
            let middle = piece.start.midpoint(piece.end);
            let Some(row) = rows.frequent(search, middle).filter(|_| !open.is_empty()) else {
                continue;
            };
            let hits = rows.at(row).into_iter().flat_map(|list| &index.positions[list.range()]);
            let centred = |&hit: &u32| {
                let diagonal = hit as isize - row as isize - params.distance as isize / 2;
                search.link(piece, (diagonal >> plan.shift) as i32)
            };
            let sample = hits.step_by(rows.hits(row).div_ceil(samples));
            let mut friends: Vec<_> = sample.filter_map(centred).collect();
            search.sort(&mut friends);
            friends.dedup();
            let limit = limit(search, rows.hits(row));
            let (tally, mates) = gather(search, piece, &open, &friends, most, limit)?;
            crowded.add(runs(piece, |window| tally.exceeds(window, most)), params.length);
            crowded.mates.extend(mates);
        }
        if crowded.runs.is_empty() || crowded.others(tile).is_empty() {
            break;
        }
    }
    Ok(crowded)
}

/// The edits allowed to the mates of a window whose q-gram has so many `hits`. Proving that none
/// of thousands of near copies is within d would take a time quadratic in their number, so for an
/// abundant q-gram near copies are enough.
fn limit(search: &Search, hits: usize) -> usize {
    let Search { params, index, .. } = search;
    if hits > ABUNDANT + 8 * index.mean_list() { params.near() } else { params.distance }
}
