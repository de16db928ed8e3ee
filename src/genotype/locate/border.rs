//! Where a flank ends and the tract begins.

use super::flank::{Anchor, Flank, Run};
use crate::seq::accepts_base;

const EDIT: u32 = 4;
/// Dearer than an edit of the tract, so that inserted bases show there and do not hide in a flank.
const INSERTION: u32 = 5;
/// A long deletion is one event, and costs little more than a short one.
const DELETION_OPEN: u32 = 5;
const DELETION_EXTEND: u32 = 1;
/// One unit more or less of a repeat in the flank.
const RUN_UNIT: u32 = 1;
const MOTIF_SWITCH: u32 = 2;
/// A tract that starts elsewhere in its unit than the reference's does: less than any edit of the
/// flank, and more than a unit of a run in it.
const OFF_PHASE: u32 = 3;
const NEVER: u32 = u32::MAX / 4;

/// How many bases longer than in the reference a flank may be, without and with a repeat in it.
const SLACK: usize = 16;
const RUN_SLACK: usize = 100;
const VARIABLE_RUN: usize = 8;
const JUNCTION: usize = 12;
/// The end of a read is flank if that explains it by this many edits better than the repeat does,
/// with at most one edit in so many bases.
const PROOF_EDITS: u32 = 3;
const BASES_PER_EDIT: u32 = 8;
/// So many bases without an edit need only be better by more than one edit.
const EXACT_PROOF: usize = 10;
/// From this many bases on, it may have twice the edits.
const LONG_PROOF: usize = 30;

/// The border after `anchor`; `None` if `read` ends before it. The read may be cut at the other flank.
pub(super) fn after_anchor(flank: &Flank, read: &[u8], anchor: Anchor) -> Option<usize> {
    let (expected, found) = (&flank.bases[anchor.flank..], read.get(anchor.read..)?);
    if found.len() < expected.len() && expected.starts_with(found) {
        return None;
    }
    let runs = || flank.runs.iter().filter(|run| run.span.end > anchor.flank);
    let may_run_on = runs().any(|run| run.span.end + run.period >= flank.len());
    if found.starts_with(expected) && !may_run_on {
        return Some(anchor.read + expected.len());
    }
    if let Some(border) = intact_junction(flank, read, anchor.read + expected.len(), expected.len())
    {
        return Some(border.max(anchor.read));
    }
    let is_variable = |run: &Run| run.span.len() >= VARIABLE_RUN;
    let slack = if runs().any(is_variable) { RUN_SLACK } else { SLACK };
    let window = &found[..found.len().min(expected.len() + expected.len() / 8 + slack)];
    let costs = Costs::new(flank, anchor.flank, false, window);
    Some(anchor.read + costs.best(expected.len()))
}

/// The border near `expected`, if only one has the reference's bases on both sides. Most reads have
/// one, and need no alignment. `distance` is that from the anchor.
fn intact_junction(flank: &Flank, read: &[u8], expected: usize, distance: usize) -> Option<usize> {
    let closing = flank.bases.last_chunk::<JUNCTION>().filter(|_| !flank.opening.is_empty())?;
    let drift = 2 + distance / 16;
    let is_intact = |&border: &usize| {
        read.get(border..).is_some_and(|tract| tract.starts_with(&flank.opening))
            && read[..border].ends_with(closing)
    };
    let mut borders = (expected.saturating_sub(drift)..=expected + drift).filter(is_intact);
    borders.next().filter(|_| borders.next().is_none())
}

/// What the first bases of `window` are, where no anchor tells.
pub(super) enum Edge {
    /// This many are flank beyond doubt.
    Flank(usize),
    /// This many could be.
    Open(usize),
}

pub(super) fn without_anchor(flank: &Flank, window: &[u8]) -> Edge {
    let costs = Costs::new(flank, 0, true, window);
    let best = costs.best(0);
    let is_exact = costs.flank[best] == 0 && best >= EXACT_PROOF;
    let is_proven = costs.total(best) + if is_exact { EDIT + 1 } else { PROOF_EDITS * EDIT }
        <= costs.total(0)
        && costs.flank[best] * BASES_PER_EDIT
            <= best as u32
                * EDIT
                * if best >= LONG_PROOF && costs.total(best) * 2 <= costs.total(0) { 2 } else { 1 };
    let is_as_good = |&border: &usize| costs.total(border) < costs.total(best) + OFF_PHASE;
    match is_proven {
        true => Edge::Flank(best),
        false => Edge::Open((0..costs.flank.len()).rev().find(is_as_good).unwrap_or(0)),
    }
}

/// How many bases of the flank a read must show before no part of the repeat could look the same.
pub(super) fn least_overhang(flank: &Flank) -> usize {
    let costs = tract_costs(flank, true, &[&flank.bases[..], &flank.opening].concat());
    let is_unlike =
        |&bases: &usize| costs[flank.len() - bases] + 1 >= costs[flank.len()] + PROOF_EDITS * EDIT;
    (1..flank.len()).find(is_unlike).unwrap_or(flank.len())
}

/// Whether the first `bases` of a read could as well lie inside the tract as in the flank.
pub(super) fn pass_for_repeat(flank: &Flank, bases: &[u8]) -> bool {
    tract_costs(flank, true, bases)[0] + 1 < PROOF_EDITS * EDIT
}

/// For each border in a window, the cost of the bases before it as flank, and after it as tract.
struct Costs {
    flank: Vec<u32>,
    tract: Vec<u32>,
}

impl Costs {
    fn new(flank: &Flank, from: usize, starts_anywhere: bool, window: &[u8]) -> Self {
        let tract = tract_costs(flank, starts_anywhere, window);
        Self { flank: flank_costs(flank, from, starts_anywhere, window, &tract), tract }
    }

    fn total(&self, border: usize) -> u32 {
        self.flank[border] + self.tract[border]
    }

    /// The cheapest border; on a tie, the one nearest to `expected`.
    fn best(&self, expected: usize) -> usize {
        let borders = 0..self.flank.len();
        borders.min_by_key(|&border| (self.total(border), border.abs_diff(expected))).unwrap_or(0)
    }
}

/// The costs end where no later border can come near the best, given the costs of the `tract`.
fn flank_costs(
    flank: &Flank,
    from: usize,
    starts_anywhere: bool,
    window: &[u8],
    tract: &[u32],
) -> Vec<u32> {
    let bases = &flank.bases[from..];
    let mut column = vec![if starts_anywhere { 0 } else { NEVER }; bases.len() + 1];
    column[0] = 0;
    let mut costs = Vec::with_capacity(window.len() + 1);
    costs.push(skip_bases(flank, from, &mut column));
    let mut best = NEVER;
    for (at, &base) in window.iter().enumerate() {
        best = best.min(costs[at] + tract[at]);
        if column.iter().copied().min() >= Some(best + OFF_PHASE) {
            break;
        }
        let mut diagonal = column[0];
        column[0] += INSERTION;
        for (cell, &own) in column[1..].iter_mut().zip(bases) {
            let paired = diagonal + if own == base { 0 } else { EDIT };
            diagonal = *cell;
            *cell = paired.min(*cell + INSERTION);
        }
        costs.push(skip_bases(flank, from, &mut column));
    }
    costs
}

/// Makes the moves that take no base of the read, and returns the cost of the whole flank.
fn skip_bases(flank: &Flank, from: usize, column: &mut [u32]) -> u32 {
    for run in flank.runs.iter().filter(|run| run.span.end >= from + run.period) {
        let rows = run.span.start.saturating_sub(from)..=run.span.end - from - run.period;
        for row in rows.clone() {
            column[row + run.period] = column[row + run.period].min(column[row] + RUN_UNIT);
        }
        for row in rows.rev().filter(|_| run.may_grow) {
            column[row] = column[row].min(column[row + run.period] + RUN_UNIT);
        }
    }
    let mut deleting = NEVER;
    for cell in column.iter_mut() {
        let opened = *cell + DELETION_OPEN;
        *cell = deleting.min(*cell);
        deleting = opened.min(deleting + DELETION_EXTEND);
    }
    column[column.len() - 1]
}

/// Wraparound alignment to all motifs at once, from the end of the window back.
fn tract_costs(flank: &Flank, starts_anywhere: bool, window: &[u8]) -> Vec<u32> {
    let (motifs, mut least) = (&flank.motifs, 0);
    let mut cycles: Vec<_> = motifs.iter().map(|motif| vec![0; motif.bases().len()]).collect();
    let mut costs = vec![0; window.len() + 1];
    for (at, &base) in window.iter().enumerate().rev() {
        let switched = std::mem::replace(&mut least, NEVER) + MOTIF_SWITCH;
        for (motif, cycle) in motifs.iter().zip(&mut cycles) {
            let (mut after, mut skipping) = (cycle[0], NEVER);
            for (cell, &code) in cycle.iter_mut().zip(motif.bases()).rev() {
                let paired = after.min(switched) + if accepts_base(code, base) { 0 } else { EDIT };
                after = *cell;
                *cell = paired.min(*cell + EDIT).min(skipping);
                skipping = *cell + EDIT;
                least = least.min(*cell);
            }
            if let Some(last) = cycle.last_mut() {
                *last = skipping.min(*last);
            }
        }
        let in_phase =
            flank.phases.iter().flatten().zip(&cycles).map(|(&phase, cycle)| cycle[phase]).min();
        // A read that begins inside the tract begins anywhere in a unit.
        costs[at] = in_phase
            .filter(|_| at > 0 || !starts_anywhere)
            .map_or(least, |cost| cost.min(least + OFF_PHASE));
    }
    costs
}
