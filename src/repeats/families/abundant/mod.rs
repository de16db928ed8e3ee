//! Interspersed repeats with hundreds of copies, such as Alu, are gathered around a consensus
//! before the filter runs. Their windows are then reported, so no mates need be sought for them.
//!
//! This is a heuristic, and nothing depends on what it misses: every other window is searched
//! against the whole text, these copies included.

mod chain;
mod copies;
mod occurrences;

use std::ops::Range;

use super::consensus::{self, VOTERS};
use super::extent::Draft;
use super::search::{Search, push_run};
use super::verify::most_mates;
use crate::Result;
use crate::aligner::edit;
use crate::ordering::Order;
use crate::seq::Span;
use occurrences::Occurrence;

/// Shorter substrings are near too many others by chance.
const SHORTEST: usize = 50;

/// One window is tried in so many times L. A family that is large enough is then met several times.
const TRIAL_SPACING: usize = 16;

/// A tried window needs so many near copies to be worth a consensus.
const PROMISING: usize = 24;

/// The bases that one flag of [`Settled`] stands for.
const CELL: usize = 32;

/// The windows of the abundant families.
#[derive(Default)]
pub(super) struct Settled {
    /// In order, and apart.
    runs: Vec<Span>,
    cells: Vec<bool>,
}

impl Settled {
    /// Whether a base of the forward strand lies in a copy, or within a few bases of one.
    fn has_base(&self, at: usize) -> bool {
        self.cells.get(at / CELL).is_some_and(|&is_settled| is_settled)
    }

    pub(super) fn within(&self, windows: Span) -> impl Iterator<Item = Span> {
        let first = self.runs.partition_point(|run| run.end <= windows.start);
        let runs = self.runs[first..].iter().take_while(move |run| run.start < windows.end);
        runs.map(move |run| run.intersect(windows))
    }

    /// The rest of `windows`.
    pub(super) fn others(&self, windows: Span) -> Vec<Span> {
        let ends = self.within(windows).chain([Span::new(windows.end, windows.end)]);
        let gap = |start: &mut usize, run: Span| {
            Some(Span::new(std::mem::replace(start, run.end), run.start))
        };
        ends.scan(windows.start, gap).filter(|gap| !gap.is_empty()).collect()
    }

    pub(super) fn len(&self) -> usize {
        self.runs.iter().map(|run| run.len()).sum()
    }
}

impl Search<'_> {
    /// The runs of windows that are in no abundant family, in order.
    pub(super) fn open_windows(&self) -> impl Iterator<Item = Span> {
        self.text.records.iter().flat_map(|record| self.settled.others(self.windows(record.span)))
    }

    /// Whether a base of either half belongs to an abundant family.
    pub(super) fn is_settled(&self, at: usize) -> bool {
        self.settled.has_base(at.min(self.text.codes.len() - 1 - at))
    }
}

/// Finds the abundant families, and settles their windows.
pub(super) fn run(search: &mut Search) -> Result<Vec<Draft>> {
    let params = search.params;
    let has_room = search.text.half() / params.length >= most_mates(params);
    if params.length < SHORTEST || params.near() < 2 * params.distance || !has_room {
        return Ok(Vec::new());
    }
    search.settled.cells = vec![false; search.text.half().div_ceil(CELL)];
    // Copies that gave no family would give none the next time either.
    let mut is_tried = search.settled.cells.clone();
    let mut drafts = Vec::new();
    for window in trials(search) {
        search.progress.check()?;
        if is_tried[cells(search.window(window))].contains(&true) {
            continue;
        }
        let first = founding_substring(search, window)?;
        first.iter().for_each(|found| is_tried[cells(found.place(search))].fill(true));
        let is_crowd = first.len() > most_mates(params) && is_interspersed(search, &first);
        if !is_crowd || !has_close_pair(search, &first)? {
            continue;
        }
        let found = copies::families(search, &chain::grow(search, first)?);
        for copy in found.iter().flat_map(|draft| &draft.copies) {
            search.settled.cells[cells(copy.span)].fill(true);
        }
        drafts.extend(found);
    }
    let copies = drafts.iter().flat_map(|draft| &draft.copies);
    let mut runs: Vec<_> = copies.map(|copy| search.windows(copy.span)).collect();
    runs.sort_unstable();
    runs.into_iter().for_each(|run| push_run(&mut search.settled.runs, run, 0));
    Ok(drafts)
}

fn cells(bases: Span) -> Range<usize> {
    bases.start / CELL..bases.end.div_ceil(CELL)
}

/// Windows at uneven intervals, so that evenly spaced copies cannot all lie between them.
fn trials(search: &Search) -> Vec<usize> {
    let spacing = TRIAL_SPACING * search.params.length;
    let (mut trials, mut skip) = (Vec::new(), 0);
    for record in &search.text.records {
        let windows = search.windows(record.span);
        while skip < windows.len() {
            trials.push(windows.start + skip);
            skip += spacing / 2 + trials.len() % spacing * (spacing * 5 / 8 + 1) % spacing;
        }
        skip -= windows.len();
    }
    trials
}

/// The occurrences of the consensus of the near copies of `window`, if they may be a crowd.
fn founding_substring(search: &Search, window: usize) -> Result<Vec<Occurrence>> {
    let bases = search.window(window);
    let is_settled = search.settled.cells[cells(bases)].contains(&true);
    // In a satellite the hits are too many to list. The probe finds those.
    if is_settled || search.is_tandem(window) {
        return Ok(Vec::new());
    }
    let crowd = most_mates(search.params);
    let mut found = occurrences::likeliest(search, &search.text.codes[bases.range()], crowd / 2)?;
    // The first consensus leans towards the window, and the second no longer does.
    for least in [PROMISING, crowd / 2] {
        if found.len() < least {
            return Ok(Vec::new());
        }
        let substrings: Vec<_> = found.iter().map(|found| found.substring(search)).collect();
        found = occurrences::all(
            search,
            &consensus::of(&substrings, &search.progress.silent())?,
            Vec::new(),
        )?;
    }
    Ok(found)
}

/// Whether most copies stand alone. A window of a diverged satellite need not look tandem by
/// itself.
fn is_interspersed(search: &Search, found: &[Occurrence]) -> bool {
    let are_near = |pair: &&[Occurrence]| {
        pair[1].place(search).start < pair[0].place(search).end + search.params.length
    };
    2 * found.windows(2).filter(are_near).count() < found.len()
}

/// Whether two of the copies nearest to the consensus are within d edits. Without that, the family
/// is older than the user asked for.
fn has_close_pair(search: &Search, found: &[Occurrence]) -> Result<bool> {
    let mut nearest = found.to_vec();
    nearest.order_by_key(|found| found.distance);
    nearest.truncate(VOTERS);
    let progress = search.progress.silent();
    for (number, a) in nearest.iter().enumerate() {
        for b in &nearest[..number] {
            if edit::distance(a.substring(search), b.substring(search), &progress)?
                <= search.params.distance
            {
                return Ok(true);
            }
        }
    }
    Ok(false)
}
