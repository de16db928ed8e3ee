//! Choosing among overlapping tracts, so that one locus gives one row.
//!
//! Tracts are weighed from the shortest period up. A longer period replaces the rows that it holds
//! only if it explains their bases clearly better, and joins them only if it adds enough bases.
//! An array with higher-order repeats is not replaced: it keeps its row, and they get theirs.

use std::cell::OnceCell;

use super::mosaic::{self, SHORT_PERIOD};
use super::tract::{COPIES_FOR_CONSENSUS, Tract};
use super::{Scoring, Search, higher};
use crate::ordering::Order;
use crate::seq::Span;

/// Rows are listed under each stretch of this many bases that they touch.
const BUCKET: usize = 512;
/// Few new bases still earn a tract its row if they are this share of it, and score enough.
const FRESH_PERCENT: usize = 4;

/// The rows for `tracts`, which lie in `territory`.
pub(super) fn rows(tracts: Vec<Tract>, territory: Span, search: &Search) -> Vec<Tract> {
    let scoring = search.scoring;
    let (short, mut long): (Vec<_>, Vec<_>) =
        tracts.into_iter().partition(|tract| tract.period() <= SHORT_PERIOD);
    let short = mosaic::resolve(short, search);
    if long.is_empty() {
        return short;
    }
    let buckets = vec![Vec::new(); territory.len() / BUCKET + 1];
    let mut chosen = Chosen {
        rows: Vec::new(),
        higher: Vec::new(),
        buckets,
        origin: territory.start,
        scoring,
        search,
    };
    short.into_iter().for_each(|tract| chosen.add(tract));
    long.order_by_key(|tract| {
        (tract.period(), -tract.score_in(tract.span(), scoring), tract.start)
    });
    long.into_iter().for_each(|tract| chosen.weigh(tract));
    chosen.into_rows()
}

struct Chosen<'a> {
    /// `None` where a row has been replaced.
    rows: Vec<Option<Tract>>,
    /// The higher-order repeats of each row, once they have been asked for.
    higher: Vec<OnceCell<Vec<Tract>>>,
    buckets: Vec<Vec<usize>>,
    origin: usize,
    scoring: Scoring,
    search: &'a Search<'a>,
}

impl Chosen<'_> {
    fn into_rows(mut self) -> Vec<Tract> {
        let mut higher = Vec::new();
        for (index, row) in self.rows.iter().enumerate() {
            let Some(row) = row else { continue };
            let found = self.higher[index].take();
            higher.extend(found.unwrap_or_else(|| higher::tracts(self.search, row)));
        }
        for tract in higher {
            // Across a broken array, its own seeds may have found the same repeat.
            let is_same = |(_, row): &(usize, &Tract)| {
                let shared = row.span().intersect(tract.span());
                row.period().abs_diff(tract.period()) <= tract.period() / 64
                    && 2 * shared.len() >= tract.span().len()
                    && row.edits_in(shared) <= 2 * tract.edits_in(shared) + shared.len() / 100
            };
            if !self.overlapping(tract.span()).iter().any(is_same) {
                self.add(tract);
            }
        }
        self.rows.into_iter().flatten().collect()
    }

    /// Whether a row has higher-order repeats, which say more than a `longer` period in its place.
    fn keeps_its_place(&self, (index, row): (usize, &Tract), longer: &Tract) -> bool {
        2 * longer.period() >= 3 * row.period()
            && !self.higher[index].get_or_init(|| higher::tracts(self.search, row)).is_empty()
    }

    fn buckets_of(&self, span: Span) -> std::ops::RangeInclusive<usize> {
        (span.start - self.origin) / BUCKET..=(span.end - self.origin) / BUCKET
    }

    fn add(&mut self, tract: Tract) {
        for bucket in self.buckets_of(tract.span()) {
            self.buckets[bucket].push(self.rows.len());
        }
        self.rows.push(Some(tract));
        self.higher.push(OnceCell::new());
    }

    /// The rows that overlap `span`, with their indices, sorted by start.
    fn overlapping(&self, span: Span) -> Vec<(usize, &Tract)> {
        let listed = self.buckets[self.buckets_of(span)].iter().flatten();
        let rows = listed.filter_map(|&index| Some((index, self.rows[index].as_ref()?)));
        let mut rows: Vec<_> = rows.filter(|row| row.1.span().overlaps(span)).collect();
        rows.order_by_key(|row| (row.1.start, row.0));
        rows.dedup_by_key(|row| row.0);
        rows
    }

    fn weigh(&mut self, tract: Tract) {
        let span = tract.span();
        let rivals = self.overlapping(span);
        let mut seen = span.start;
        let mut theirs = 0.0;
        for (_, rival) in &rivals {
            theirs += self.merit(rival, Span::new(seen, span.end)).max(0.0);
            seen = seen.max(rival.span().end);
        }
        let wins = self.merit(&tract, span) > theirs;
        // Of two versions of one repeat, the one that reaches much further stands for both.
        let is_outgrown = |rival: &Tract| {
            10 * rival.period() >= 9 * tract.period() && 6 * rival.span().len() <= 5 * span.len()
        };
        let gives_way = |rival| (wins || is_outgrown(rival)) && self.gives_way(rival, &tract);
        let (replaced, staying): (Vec<_>, Vec<_>) = rivals
            .into_iter()
            .partition(|rival| gives_way(rival.1) && !self.keeps_its_place(*rival, &tract));
        let gaps = uncovered(span, staying.iter().map(|rival| rival.1.span()));
        let fresh: usize = gaps.iter().map(|gap| gap.len()).sum();
        let (Some(first), Some(last)) = (gaps.first(), gaps.last()) else { return };
        // Two copies that lean on a simple repeat match for that reason alone.
        let percent = if tract.copies() < COPIES_FOR_CONSENSUS { 70 } else { 40 };
        let is_much = fresh >= (span.len() * percent / 100).clamp(10, 200).min(span.len());
        let fresh_score: i64 =
            gaps.iter().map(|&gap| tract.score_in(gap, self.scoring).max(0)).sum();
        let is_telling = fresh_score >= self.scoring.min_fresh_score
            && 100 * fresh >= FRESH_PERCENT * span.len();
        if !is_much && !is_telling {
            return self.add_uncovered_parts(&tract);
        }
        for index in replaced.into_iter().map(|rival| rival.0).collect::<Vec<_>>() {
            self.rows[index] = None;
        }
        let clear = tract.part(Span::new(first.start, last.end));
        self.add(if clear.is_reportable(self.scoring) { clear } else { tract });
    }

    fn add_uncovered_parts(&mut self, tract: &Tract) {
        let rows = self.overlapping(tract.span()).into_iter().map(|row| row.1.span());
        for part in uncovered(tract.span(), rows).into_iter().map(|gap| tract.part(gap)) {
            if part.is_reportable(self.scoring) {
                self.add(part);
            }
        }
    }

    /// The score of `tract` in `span` less its share of spelling the motif once. Longer periods
    /// are marked down, since a multiple of the true period always fits a little better.
    fn merit(&self, tract: &Tract, span: Span) -> f64 {
        let share = tract.span().intersect(span).len() as f64 / tract.span().len() as f64;
        let motif = share * self.scoring.score(tract.period(), 0) as f64;
        (tract.score_in(span, self.scoring) as f64 - motif) / (tract.period() as f64).powf(0.15)
    }

    /// Whether `row` is dropped when `winner` explains its bases better.
    fn gives_way(&self, row: &Tract, winner: &Tract) -> bool {
        let length = row.span().len();
        let is_held = 5 * row.span().intersect(winner.span()).len() >= 4 * length;
        // People look for a long pure run itself, unless it is just a piece of each of many units.
        let is_striking = row.period() <= SHORT_PERIOD
            && 2 * self.scoring.score(row.longest_exact(), 0)
                >= 3 * self.scoring.threshold(row.period()) - 6;
        let is_in_each_unit =
            length <= winner.period() && winner.span().len() >= 5 * winner.period();
        is_held && (!is_striking || is_in_each_unit)
    }
}

/// The stretches of `span` outside `covers`, which are sorted by start.
fn uncovered(span: Span, covers: impl Iterator<Item = Span>) -> Vec<Span> {
    let mut from = span.start;
    let gaps = covers.chain([Span::new(span.end, span.end)]).map(|cover| {
        let gap = Span::new(from, cover.start);
        from = from.max(cover.end);
        gap
    });
    gaps.filter(|gap| !gap.is_empty()).collect()
}
