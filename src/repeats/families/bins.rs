//! Counting q-gram hits by diagonal, to find the few bands that are worth a closer look.

use fearless_simd::{Level, Simd, dispatch};

use super::context;
use super::search::Search;
use crate::Result;
use crate::memory::prefetch;
use crate::seq::Span;

/// How many rows ahead a list of hits is fetched.
const LOOKAHEAD: usize = 8;

/// Good hits are counted in batches of about this many, so that their positions load together.
const BATCH: usize = 4096;

/// Three laps must fit in a counter.
const MAX_LAP: usize = u16::MAX as usize / 3;

/// So many laps pile up before those of one bin are joined.
const MAX_LAPS: usize = 1 << 18;

/// The size of the table that remembers the latest lap of a bin.
const LATEST: usize = 1 << 15;

/// A q-gram owes its frequency to an abundant family if so many of a sample of its hits lie in one.
const SAMPLE: usize = 16;
const SETTLED: usize = 6;

/// A q-gram of a satellite recurs so many times, beyond chance, within so many bases.
const RECURRENCES: usize = 32;
const VICINITY: usize = 20_000;

/// The occurrences of the q-grams of some windows, a row for each q-gram.
pub(super) struct Rows {
    pub windows: Span,
    /// Each list in three parts: across records, those around the row's own group on both strands.
    lists: Vec<[Span; 3]>,
}

impl Rows {
    pub(super) fn new(search: &Search, windows: Span) -> Self {
        let own = search.text.group_bounds(search.bases(windows));
        Self::keeping(search, windows, |list| {
            if !search.params.across {
                return [list, Span::default(), Span::default()];
            }
            let [forward, mirrored] = hits_in(search, own, list);
            [(list.start, forward.start), (forward.end, mirrored.start), (mirrored.end, list.end)]
                .map(|(start, end)| Span::new(start, end))
        })
    }

    /// The occurrences that [`Rows::new`] leaves out in a search across records or files.
    pub(super) fn in_own_group(search: &Search, windows: Span) -> Self {
        let own = search.text.group_bounds(search.bases(windows));
        Self::keeping(search, windows, |list| {
            let [forward, mirrored] = hits_in(search, own, list);
            [forward, mirrored, Span::default()]
        })
    }

    fn keeping(search: &Search, windows: Span, parts: impl Fn(Span) -> [Span; 3]) -> Self {
        let starts = windows.start..search.bases(windows).end + 1 - search.plan.q;
        let lists = search.index.lists(&search.text, starts).into_iter().map(parts).collect();
        Self { windows, lists }
    }

    pub(super) fn at(&self, row: usize) -> [Span; 3] {
        self.lists[row - self.windows.start]
    }

    pub(super) fn hits(&self, row: usize) -> usize {
        self.at(row).iter().map(|part| part.len()).sum()
    }

    /// If a quarter of the q-grams of `window` are very frequent, the row of the middle one;
    /// unless the window only borders on an abundant family.
    pub(super) fn frequent(&self, search: &Search, window: usize) -> Option<usize> {
        let rows = window..window + search.params.length + 1 - search.plan.q;
        let beyond = |means: usize| {
            let usual = 256 + means * search.index.mean_list();
            let mut frequent = rows.clone().filter(|&row| self.hits(row) > usual);
            let count = frequent.clone().count();
            frequent.nth(count / 2).filter(|_| count * 4 >= rows.len())
        };
        // In a whole chromosome, the q-grams of a satellite stand out less from the others.
        let common = beyond(2)?;
        let row = beyond(8).or_else(|| is_in_satellite(search, common).then_some(common))?;
        let lists = self.at(row).map(|list| &search.index.positions[list.range()]);
        let sample = lists.into_iter().flatten().step_by(self.hits(row) / SAMPLE);
        let settled = sample.filter(|&&hit| search.is_settled(hit as usize)).count();
        (settled < SETTLED).then_some(row)
    }
}

/// The parts of `list` that lie in `span` and in its mirror image.
fn hits_in(search: &Search, span: Span, list: Span) -> [Span; 2] {
    let hits = &search.index.positions[list.range()];
    let place = |at: usize| list.start + hits.partition_point(|&hit| (hit as usize) < at);
    [span, search.text.mirror(span)].map(|span| Span::new(place(span.start), place(span.end)))
}

/// Whether the q-gram at `row` occurs near it far more often than its frequency would have it.
fn is_in_satellite(search: &Search, row: usize) -> bool {
    let hits = &search.index.positions[search.index.list(&search.text.codes[row..]).range()];
    let before = |at: usize| hits.partition_point(|&hit| (hit as usize) < at);
    let near = before(row + VICINITY) - before(row.saturating_sub(VICINITY));
    near > RECURRENCES + 8 * hits.len() * VICINITY / search.text.codes.len()
}

/// A counter of good hits for each bin of diagonals; a band lies within two neighbouring bins.
///
/// A counter finishes a lap each time it has half the hits that are needed. A window with enough
/// in a band has half of them in one bin, so it holds a row that finished a lap, and no counter
/// need ever slide.
#[derive(Default)]
pub(super) struct Bins {
    /// All zero between calls. After its third lap a counter falls back to the end of its second.
    counts: Vec<u16>,
    /// The bins that were counted in, until it is quicker to clear them all.
    touched: Vec<u32>,
    /// A bin, and the windows that hold a row at which it finished a lap.
    laps: Vec<(usize, Span)>,
    /// By a hash of the bin, the latest entry of `laps`, which a lap soon after can extend.
    latest: Vec<u32>,
    /// Good hits yet to be counted, as places in the index, and the row of each.
    hits: Vec<u32>,
    hit_rows: Vec<u32>,
}

impl Bins {
    /// The bands with enough good hits in all the rows together, each with the windows that may
    /// have enough of their own.
    pub(super) fn bands(&mut self, search: &Search, rows: &Rows) -> Result<Vec<(i32, Span)>> {
        let Search { plan, text, params, .. } = search;
        // Added to a diagonal, this makes it positive and leaves bin 0 empty.
        let origin = (((rows.windows.start + rows.lists.len()) >> plan.shift) + 2) << plan.shift;
        self.counts.resize(((text.codes.len() + origin - rows.windows.start) >> plan.shift) + 2, 0);
        self.latest.resize(LATEST, 0);
        let lap = plan.good.div_ceil(2).min(MAX_LAP);
        dispatch!(Level::new(), simd => self.scan(simd, search, rows, origin, lap as u16))?;

        let pair = |bin: usize| usize::from(self.counts[bin]) + usize::from(self.counts[bin + 1]);
        let needed = plan.good.min(2 * lap);
        let mut bands = Vec::new();
        for (bin, windows) in self.laps.drain(..) {
            for bin in [bin - 1, bin].into_iter().filter(|&bin| pair(bin) >= needed) {
                bands.push((bin as i32 - (origin >> plan.shift) as i32, windows));
            }
        }
        bands.retain(|band| !search.is_too_near(band.0));
        join(&mut bands, params.length);
        self.clear();
        Ok(bands)
    }

    #[inline(always)]
    fn scan<S: Simd>(
        &mut self,
        simd: S,
        search: &Search,
        rows: &Rows,
        origin: usize,
        lap: u16,
    ) -> Result<()> {
        let Search { plan, text, index, progress, .. } = search;
        let mut most = MAX_LAPS;
        for (row, parts) in (rows.windows.start..).zip(&rows.lists) {
            progress.check()?;
            if let Some([ahead, ..]) = rows.lists.get(row - rows.windows.start + LOOKAHEAD) {
                prefetch(&index.contexts[ahead.start..ahead.end + context::LANES]);
            }
            let query = context::pack(&text.codes[row + plan.q..]);
            for &part in parts {
                context::select(simd, query, plan.context, &index.contexts, part, &mut self.hits);
            }
            self.hit_rows.resize(self.hits.len(), row as u32);
            if self.hits.len() >= BATCH {
                self.count(search, rows.windows, origin, lap);
            }
            if self.laps.len() > most {
                join(&mut self.laps, rows.windows.len());
                most = MAX_LAPS + 2 * self.laps.len();
            }
        }
        self.count(search, rows.windows, origin, lap);
        Ok(())
    }

    /// Counts the waiting hits, a row at most once in each bin.
    fn count(&mut self, search: &Search, tile: Span, origin: usize, lap: u16) {
        for (hit, &row) in self.hits.iter_mut().zip(&self.hit_rows) {
            let position = search.index.positions[*hit as usize] as usize;
            *hit = ((position + origin - row as usize) >> search.plan.shift) as u32;
        }
        if self.is_sparse() {
            self.touched.extend(&self.hits);
        }
        let last_row = search.params.length - search.plan.q;
        let mut last = (0, 0);
        for hit in self.hits.drain(..).zip(self.hit_rows.drain(..)) {
            if std::mem::replace(&mut last, hit) == hit {
                continue;
            }
            let (bin, row) = (hit.0 as usize, hit.1 as usize);
            let count = &mut self.counts[bin];
            *count += 1;
            if (*count == lap) | (*count == 2 * lap) | (*count == 3 * lap) {
                *count = (2 * lap).min(*count);
                let windows = Span::new(row.saturating_sub(last_row), row + 1).intersect(tile);
                let latest = &mut self.latest[bin % LATEST];
                match self.laps.get_mut(*latest as usize) {
                    Some((same, run)) if *same == bin && windows.start <= run.end => {
                        run.end = windows.end;
                    }
                    _ => {
                        *latest = self.laps.len() as u32;
                        self.laps.push((bin, windows));
                    }
                }
            }
        }
    }

    fn is_sparse(&self) -> bool {
        self.touched.len() < self.counts.len() / 64
    }

    fn clear(&mut self) {
        if self.is_sparse() {
            self.touched.iter().for_each(|&bin| self.counts[bin as usize] = 0);
        } else {
            self.counts.fill(0);
        }
        self.touched.clear();
    }
}

/// Sorts the entries, and joins those of one key whose windows are at most `gap` apart.
pub(super) fn join<K: Ord + Copy>(entries: &mut Vec<(K, Span)>, gap: usize) {
    entries.sort_unstable_by_key(|entry| (entry.0, entry.1.start));
    entries.dedup_by(|next, last| {
        let is_near = next.0 == last.0 && next.1.start <= last.1.end + gap;
        if is_near {
            last.1.end = last.1.end.max(next.1.end);
        }
        is_near
    });
}
