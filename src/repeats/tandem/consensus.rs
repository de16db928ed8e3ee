//! The majority unit of a tract.
//!
//! Only the edits vote. A pileup would visit every base of an array in every round.

use super::Search;
use super::tract::Tract;
use crate::aligner::wraparound::{Change, Edit};
use crate::repeats::structure::primitive_period;

/// The motif with every change made that outvotes it, and where `phase` then lies; `None` if
/// nothing changes. A tie keeps the motif, and unknown bases have no vote.
pub(super) fn improved(search: &Search, tract: &Tract, phase: usize) -> Option<(Vec<u8>, usize)> {
    let (period, used) = (tract.period(), tract.path.motif_bases());
    let mut counts = vec![[0; 3]; period];
    each_vote(search, tract, |phase, change, _| counts[phase][change as usize] += 1);
    // The copies that hold a base: one more from the first phase on, as far as the last one goes.
    let (whole, part) = (used / period, used % period);
    let copies = |index: usize| {
        let past = index + if index < tract.path.phase { period } else { 0 } - tract.path.phase;
        whole + usize::from(past < part)
    };
    let is_replaced = |index: usize, votes: usize| {
        let [_, substituted, deleted] = counts[index];
        votes > copies(index).saturating_sub(substituted + deleted)
    };
    // Few bases are in doubt, and only their votes are sorted.
    let in_doubt: Vec<_> = (0..period)
        .map(|index| {
            let [inserted, substituted, deleted] = counts[index];
            let gains = inserted > 0 && inserts(&counts, index, copies(index));
            [gains, is_replaced(index, substituted.max(deleted))]
        })
        .collect();
    let mut votes = Vec::new();
    each_vote(search, tract, |phase, change, base| {
        if in_doubt[phase][usize::from(change != Change::Insertion)] {
            votes.push((phase as u32, change, base));
        }
    });
    votes.sort_unstable();
    let (mut motif, mut new_phase, mut copied) = (Vec::with_capacity(period + 8), phase, 0);
    for here in votes.chunk_by(|a, b| a.0 == b.0) {
        let index = here[0].0 as usize;
        motif.extend(&tract.motif[copied..index]);
        let (inserted, replaced) =
            here.split_at(here.partition_point(|vote| vote.1 == Change::Insertion));
        motif.extend(commonest(inserted).first().map(|vote| vote.2));
        match commonest(replaced) {
            votes if !is_replaced(index, votes.len()) => motif.push(tract.motif[index]),
            [(_, Change::Substitution, other), ..] => motif.push(*other),
            _ => {}
        }
        copied = index + 1;
        if index < phase {
            new_phase = motif.len() + phase - copied;
        }
    }
    motif.extend(&tract.motif[copied..]);
    motif.truncate(primitive_period(&motif));
    (!motif.is_empty() && motif != tract.motif).then(|| {
        let phase = new_phase % motif.len();
        (motif, phase)
    })
}

/// The phase, the change and the base.
type Vote = (u32, Change, u8);

/// Of several bases inserted together only the first has a vote.
fn each_vote(search: &Search, tract: &Tract, mut count: impl FnMut(usize, Change, u8)) {
    let mut after_insertion = None;
    for &Edit { at, phase, change } in &tract.path.edits {
        let base = search.bases.get(tract.start + at).copied();
        let is_known = base.is_some_and(|base| search.alphabet.is_known(base));
        let (is_insertion, is_deletion) = (change == Change::Insertion, change == Change::Deletion);
        if is_deletion | is_known & !(is_insertion & (after_insertion == Some(at))) {
            count(phase as usize, change, base.filter(|_| !is_deletion).unwrap_or(0));
        }
        after_insertion = is_insertion.then_some(at + 1);
    }
}

/// Whether the motif gains a base before `phase`. A copy that has lost a neighbouring base
/// shows the missing one as a substitution, or inserted one place off, so it does not vote against.
fn inserts(counts: &[[usize; 3]], phase: usize, copies: usize) -> bool {
    let [before, substituted_before, _] = counts[phase.checked_sub(1).unwrap_or(counts.len() - 1)];
    let [here, substituted, _] = counts[phase];
    let [after, ..] = *counts.get(phase + 1).unwrap_or(&counts[0]);
    let neutral = (before + after + substituted_before + substituted).min(here / 2 + 1);
    2 * here > copies || here >= 2 && here > before && here >= after && 2 * here + neutral > copies
}

fn commonest(votes: &[Vote]) -> &[Vote] {
    votes.chunk_by(|a, b| a == b).max_by_key(|same| same.len()).unwrap_or_default()
}
