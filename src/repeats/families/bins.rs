//! Counting q-gram hits by diagonal, to find the few bands that are worth a closer look.

use super::index::prefetch;
use super::search::{Search, hull};
use crate::Result;
use crate::seq::Span;

/// How many rows ahead a list of hits is fetched.
const LOOKAHEAD: usize = 4;

/// The occurrences of the q-grams of some windows, a row for each q-gram.
pub(super) struct Rows<'a> {
    windows: Span,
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
        Self { windows, lists }
    }

    pub fn at(&self, row: usize) -> [&'a [u32]; 3] {
        self.lists[row - self.windows.start]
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

/// A bin whose counter has gone round.
#[derive(Clone, Copy, Default)]
struct Laps {
    bin: usize,
    laps: usize,
    /// The windows that hold a row at which it did.
    windows: Span,
}

/// A counter for each bin of diagonals; a band lies within two neighbouring bins.
///
/// A counter goes round at p/2 rows with a hit. A window with p in a band has half of them in one
/// of its bins, so it holds a row at which that bin went round, and no counter need ever go down.
#[derive(Default)]
pub(super) struct Bins {
    counts: Vec<u8>,
    /// For each bin, its place in `lapped`; 0 if it has none.
    slots: Vec<u32>,
    lapped: Vec<Laps>,
}

impl Bins {
    /// The bands with p hits in all the rows together, each with the windows that may have p.
    pub fn bands(&mut self, search: &Search, rows: &Rows) -> Result<Vec<(i32, Span)>> {
        let Search { plan, text, .. } = search;
        // Added to a diagonal, this makes it positive and leaves bin 0 empty.
        let origin = (((rows.windows.start + rows.lists.len()) >> plan.shift) + 2) << plan.shift;
        let bins = ((text.codes.len() + origin - rows.windows.start) >> plan.shift) + 2;
        self.counts.resize(bins, 0);
        self.slots.resize(bins, 0);
        self.lapped.resize(1, Laps::default());
        let lap = u8::try_from(plan.p.div_ceil(2)).unwrap_or(u8::MAX);
        let hits = self.count(search, rows, origin, lap)?;

        let laps = |bin: usize| self.lapped[self.slots[bin] as usize];
        let total = |bin: usize| laps(bin).laps * usize::from(lap) + usize::from(self.counts[bin]);
        let mut bands = Vec::new();
        for &Laps { bin, windows, .. } in &self.lapped[1..] {
            let (below, above) = (laps(bin - 1), laps(bin + 1));
            let band = bin as i32 - (origin >> plan.shift) as i32;
            if below.laps == 0 && total(bin - 1) + total(bin) >= plan.p {
                bands.push((band - 1, windows));
            }
            if total(bin) + total(bin + 1) >= plan.p {
                bands.push((
                    band,
                    if above.laps > 0 { hull(windows, above.windows) } else { windows },
                ));
            }
        }
        bands.retain(|band| !search.is_too_near(band.0));
        self.clear(rows, origin, plan.shift, hits);
        Ok(bands)
    }

    /// Returns the number of hits.
    fn count(&mut self, search: &Search, rows: &Rows, origin: usize, lap: u8) -> Result<usize> {
        let last_row = search.params.length - search.plan.q;
        let (mut hits, mut gone_round) = (0, Vec::new());
        for (row, parts) in (rows.windows.start..).zip(&rows.lists) {
            search.progress.check()?;
            if let Some(ahead) = rows.lists.get(row - rows.windows.start + LOOKAHEAD) {
                prefetch(ahead[0]);
            }
            for part in parts.iter().filter(|part| !part.is_empty()) {
                hits += part.len();
                count_row(
                    part,
                    origin - row,
                    search.plan.shift,
                    lap,
                    &mut self.counts,
                    &mut gone_round,
                );
            }
            let windows = Span::new(row.saturating_sub(last_row), row + 1).intersect(rows.windows);
            for bin in gone_round.drain(..) {
                if self.slots[bin] == 0 {
                    self.slots[bin] = self.lapped.len() as u32;
                    self.lapped.push(Laps { bin, laps: 0, windows });
                }
                let laps = &mut self.lapped[self.slots[bin] as usize];
                laps.laps += 1;
                laps.windows.end = windows.end;
            }
        }
        Ok(hits)
    }

    fn clear(&mut self, rows: &Rows, origin: usize, shift: u32, hits: usize) {
        self.lapped.drain(1..).for_each(|laps| self.slots[laps.bin] = 0);
        if hits > self.counts.len() / 64 {
            return self.counts.fill(0);
        }
        for (row, parts) in (rows.windows.start..).zip(&rows.lists) {
            for &hit in parts.iter().copied().flatten() {
                self.counts[(hit as usize + origin - row) >> shift] = 0;
            }
        }
    }
}

/// Counts one row's hits, once for each bin, and lists the bins that go round.
#[inline(never)]
fn count_row(
    hits: &[u32],
    offset: usize,
    shift: u32,
    lap: u8,
    counts: &mut [u8],
    gone_round: &mut Vec<usize>,
) {
    let mut last = 0;
    for &hit in hits {
        let bin = (hit as usize + offset) >> shift;
        if bin != last {
            last = bin;
            counts[bin] += 1;
            if counts[bin] == lap {
                counts[bin] = 0;
                gone_round.push(bin);
            }
        }
    }
}
