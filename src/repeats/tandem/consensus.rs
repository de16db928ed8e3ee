//! The majority unit of a tract.
//!
//! Only the edits vote. A pileup would visit every base of an array in every round.

use rayon::prelude::*;

use super::Search;
use super::tract::Tract;
use crate::aligner::wraparound::Change;
use crate::repeats::structure::primitive_period;

/// The motif with every change made that outvotes it, and where `phase` then lies; `None` if
/// nothing changes. A tie keeps the motif, and unknown bases have no vote.
pub(super) fn improved(search: &Search, tract: &Tract, phase: usize) -> Option<(Vec<u8>, usize)> {
    let votes = votes(search, tract);
    let mut by_phase = votes.chunk_by(|a, b| a.0 == b.0).peekable();
    let (period, used) = (tract.period(), tract.path.motif_bases());
    let (mut motif, mut new_phase) = (Vec::with_capacity(period + 8), 0);
    for (index, &base) in tract.motif.iter().enumerate() {
        if index == phase {
            new_phase = motif.len();
        }
        let Some(here) = by_phase.next_if(|votes| votes[0].0 as usize == index) else {
            motif.push(base);
            continue;
        };
        let copies = (used + period - 1 - (index + period - tract.path.phase) % period) / period;
        let (inserted, replaced) =
            here.split_at(here.partition_point(|v| v.1 == Change::Insertion));
        if !inserted.is_empty() && inserts(&votes, index, period, copies) {
            motif.extend(commonest(inserted).first().map(|vote| vote.2));
        }
        match commonest(replaced) {
            votes if votes.len() <= copies.saturating_sub(replaced.len()) => motif.push(base),
            [(_, Change::Substitution, other), ..] => motif.push(*other),
            _ => {}
        }
    }
    motif.truncate(primitive_period(&motif));
    (!motif.is_empty() && motif != tract.motif).then(|| {
        let phase = new_phase % motif.len();
        (motif, phase)
    })
}

/// The phase, the change and the base.
type Vote = (u32, Change, u8);

/// The sorted votes. Of several bases inserted together only the first has one.
fn votes(search: &Search, tract: &Tract) -> Vec<Vote> {
    let mut votes = Vec::with_capacity(tract.path.edits.len());
    let mut after_insertion = None;
    for edit in &tract.path.edits {
        let base = search.bases.get(tract.start + edit.at).copied();
        let is_insertion = edit.change == Change::Insertion;
        match base.filter(|&base| search.alphabet.is_known(base)) {
            _ if edit.change == Change::Deletion => votes.push((edit.phase, edit.change, 0)),
            _ if is_insertion && after_insertion == Some(edit.at) => {}
            base => votes.extend(base.map(|base| (edit.phase, edit.change, base))),
        }
        after_insertion = is_insertion.then_some(edit.at + 1);
    }
    votes.par_sort_unstable();
    votes
}

/// Whether the motif gains a base before `phase`. A copy that has lost a neighbouring base
/// shows the missing one as a substitution, or inserted one place off, so it does not vote against.
fn inserts(votes: &[Vote], phase: usize, period: usize, copies: usize) -> bool {
    let count = |phase: usize, change| {
        let key = ((phase % period) as u32, change);
        votes.partition_point(|v| (v.0, v.1) <= key) - votes.partition_point(|v| (v.0, v.1) < key)
    };
    let [before, here, after] = [period - 1, 0, 1].map(|by| count(phase + by, Change::Insertion));
    if 2 * here > copies {
        return true;
    }
    let substituted =
        count(phase + period - 1, Change::Substitution) + count(phase, Change::Substitution);
    let neutral = (before + after + substituted).min(here / 2 + 1);
    here >= 2 && here > before && here >= after && 2 * here + neutral > copies
}

fn commonest(votes: &[Vote]) -> &[Vote] {
    votes.chunk_by(|a, b| a == b).max_by_key(|same| same.len()).unwrap_or_default()
}
