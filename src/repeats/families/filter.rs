//! Step 1: the TUIUIU filter finds each window's friends, the bands that may hold a copy of it.

use rayon::prelude::*;

use super::index::prefetch;
use super::parallelogram::Hits;
use super::search::{Link, Search, Tally, pieces};
use super::second_pass;
use crate::Result;
use crate::seq::Span;

/// The friends of a tile with more bands to look at are not stored, which bounds the memory.
const MAX_BANDS: usize = 1024;

/// How many rows ahead a list of hits is fetched.
const LOOKAHEAD: usize = 4;

/// A tile of windows after the filter.
pub(super) struct Filtered {
    pub windows: Span,
    /// The windows with enough friends.
    pub kept: Vec<Span>,
    /// `None` for a tile so repetitive that step 2 finds its friends as it needs them.
    pub friends: Option<Vec<Link>>,
}

impl Filtered {
    pub fn new(search: &Search, windows: Span, mut friends: Vec<Link>) -> Self {
        let kept = match friends.is_empty() {
            true => Vec::new(),
            false => Tally::new(search, windows, &friends).enough(),
        };
        friends.retain(|friend| kept.iter().any(|run| run.overlaps(friend.windows())));
        friends.shrink_to_fit();
        Self { windows, kept, friends: Some(friends) }
    }

    pub fn kept(&self) -> usize {
        self.kept.iter().map(|run| run.len()).sum()
    }
}

/// The tiles that keep any window, in order.
pub(super) fn run(search: &Search) -> Result<Vec<Filtered>> {
    let records = search.text.records.iter();
    let tiles: Vec<_> =
        records.flat_map(|record| pieces(search.windows(record.span), search.plan.tile)).collect();
    search.progress.begin("1/4 filter", tiles.len() as u64);
    let filtered = tiles.into_par_iter().map_init(
        || Filter::new(search),
        |filter, windows| {
            search.progress.advance(1)?;
            filter.tile(windows)
        },
    );
    let kept = filtered.filter(|tile| !tile.as_ref().is_ok_and(|tile| tile.kept.is_empty()));
    second_pass::run(search, kept.collect::<Result<_>>()?)
}

/// The occurrences of the q-grams of some windows, a row for each q-gram.
pub(super) struct Rows<'a> {
    first: usize,
    /// Each list in three parts: across records, those around the row's own record on both strands.
    lists: Vec<[&'a [u32]; 3]>,
}

impl<'a> Rows<'a> {
    pub fn new(search: &'a Search, windows: Span) -> Self {
        let letters = search.letters(windows);
        let own = search.text.bounds(letters);
        let around = |list: &'a [u32], span: Span| {
            let place = |at: usize| list.partition_point(|&hit| (hit as usize) < at);
            (&list[..place(span.start)], &list[place(span.end)..])
        };
        let split = |list: &'a [u32]| {
            if !search.params.across {
                return [list, &[], &[]];
            }
            let (before, rest) = around(list, own);
            let (between, after) = around(rest, search.text.mirror(own));
            [before, between, after]
        };
        let starts = letters.start..letters.end + 1 - search.plan.q;
        let lists = search.index.lists(&search.text, starts).into_iter().map(split).collect();
        Self { first: letters.start, lists }
    }

    pub fn at(&self, row: usize) -> [&'a [u32]; 3] {
        self.lists[row - self.first]
    }

    pub fn hits(&self, row: usize) -> usize {
        self.at(row).iter().map(|part| part.len()).sum()
    }

    /// If a quarter of the q-grams of `window` are very frequent, the row of the middle one.
    pub fn frequent(&self, search: &Search, window: usize) -> Option<usize> {
        let usual = 256 + 8 * search.index.mean_list();
        let rows = window..window + search.params.length + 1 - search.plan.q;
        let mut frequent = rows.clone().filter(|&row| self.hits(row) > usual);
        let count = frequent.clone().count();
        if count * 4 >= rows.len() { frequent.nth(count / 2) } else { None }
    }
}

/// One thread's filter, with its scratch memory.
pub(super) struct Filter<'a> {
    search: &'a Search<'a>,
    /// For each bin of diagonals, the rows with a hit in it; all zero between calls.
    counts: Vec<u8>,
    hits: Hits,
}

impl<'a> Filter<'a> {
    pub fn new(search: &'a Search) -> Self {
        Self { search, counts: Vec::new(), hits: Hits::default() }
    }

    /// All friends of `windows`, sorted.
    pub fn friends(&mut self, windows: Span) -> Result<Vec<Link>> {
        let bands = self.bands(&Rows::new(self.search, windows))?;
        self.friends_in(windows, &bands)
    }

    fn tile(&mut self, windows: Span) -> Result<Filtered> {
        let search = self.search;
        let rows = Rows::new(search, windows);
        let mut samples = windows.range().step_by(search.params.length.div_ceil(2));
        if samples.all(|window| rows.frequent(search, window).is_none()) {
            let bands = self.bands(&rows)?;
            if bands.len() <= MAX_BANDS {
                return Ok(Filtered::new(search, windows, self.friends_in(windows, &bands)?));
            }
        }
        Ok(Filtered { windows, kept: vec![windows], friends: None })
    }

    fn friends_in(&mut self, windows: Span, bands: &[i32]) -> Result<Vec<Link>> {
        let Search { text, params, plan, progress, .. } = self.search;
        let mut friends = Vec::new();
        for &band in bands {
            progress.check()?;
            let strip = self.search.strip(self.search.letters(windows), band);
            let passing = self.hits.passing(text, strip, params.length, plan.q, plan.p);
            friends.extend(passing.into_iter().filter_map(|run| self.search.link(run, band)));
        }
        self.search.sort(&mut friends);
        Ok(friends)
    }

    /// The bands with p hits in all the rows together. A band lies within two neighbouring bins.
    fn bands(&mut self, rows: &Rows) -> Result<Vec<i32>> {
        let Search { text, plan, progress, .. } = self.search;
        let shift = plan.shift;
        // Added to a diagonal, this makes it positive and leaves bin 0 empty.
        let origin = (((rows.first + rows.lists.len()) >> shift) + 2) << shift;
        self.counts.resize(((text.codes.len() + origin - rows.first) >> shift) + 2, 0);
        let wanted = plan.p.min(u8::MAX.into());
        let mut promising = Vec::new();
        let mut total = 0;
        for (row, parts) in rows.lists.iter().enumerate() {
            progress.check()?;
            if let Some(ahead) = rows.lists.get(row + LOOKAHEAD) {
                prefetch(ahead[0]);
            }
            let offset = origin - rows.first - row;
            for part in parts.iter().filter(|part| !part.is_empty()) {
                total += part.len();
                let half = wanted.div_ceil(2) as u8;
                count(part, offset, shift, half, &mut self.counts, &mut promising);
            }
        }
        let pair = |bin: usize| usize::from(self.counts[bin]) + usize::from(self.counts[bin + 1]);
        let mut bands: Vec<_> = (promising.iter().flat_map(|&bin| [bin - 1, bin]))
            .filter(|&bin| pair(bin) >= wanted)
            .map(|bin| bin as i32 - (origin >> shift) as i32)
            .filter(|&band| !self.search.is_too_near(band))
            .collect();
        bands.sort_unstable();
        bands.dedup();
        self.clear(rows, origin, total);
        Ok(bands)
    }

    fn clear(&mut self, rows: &Rows, origin: usize, hits: usize) {
        if hits > self.counts.len() / 64 {
            return self.counts.fill(0);
        }
        for (row, parts) in (rows.first..).zip(&rows.lists) {
            for &hit in parts.iter().copied().flatten() {
                self.counts[(hit as usize + origin - row) >> self.search.plan.shift] = 0;
            }
        }
    }
}

/// Counts one row's hits, once for each bin, and lists the bins that reach `half`.
#[inline(never)]
fn count(
    hits: &[u32],
    offset: usize,
    shift: u32,
    half: u8,
    counts: &mut [u8],
    promising: &mut Vec<usize>,
) {
    let mut last = 0;
    for &hit in hits {
        let bin = (hit as usize + offset) >> shift;
        if bin != last {
            last = bin;
            let count = counts[bin].saturating_add(1);
            counts[bin] = count;
            if count == half {
                promising.push(bin);
            }
        }
    }
}
