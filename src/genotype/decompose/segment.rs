//! Which motif each part of a tract repeats.

use bio::pattern_matching::myers::long::Myers;

use super::Kind;
use crate::loci::Role;
use crate::seq::{Alphabet, Span};

/// The cost of a base that is in no exact unit, under the usual motif and under another.
const STRAY: [u32; 2] = [10, 13];
/// A change of motif. Two of them cost more than two units of five bases that are misread alike.
const CHANGE: u32 = 55;

/// A long benign motif is a known insertion. Few alleles have it exactly, so a copy of it may
/// have one edit in so many bases, if that allows two.
const BASES_PER_EDIT: usize = 8;

/// How a state was reached: by the step of this many bases, from this motif.
#[derive(Clone, Copy, Default)]
struct Step {
    cost: u32,
    bases: u32,
    from: u32,
}

/// The segments that tile `bases`, each with the index of its motif. The first motif is the usual
/// one. They follow the exact copies, and the bases between two motifs go to the earlier in the list.
pub(super) fn by_motif(
    bases: &[u8],
    motifs: &[(&[u8], Kind)],
    alphabet: Alphabet,
) -> Vec<(Span, usize)> {
    let copies =
        if motifs.len() > 1 { runs_of_copies(bases, motifs, alphabet) } else { Vec::new() };
    let mut segments: Vec<(Span, usize)> = Vec::new();
    let mut push = |span: Span, index: usize| match segments.last_mut() {
        Some(last) if last.1 == index => last.0.end = span.end,
        _ if span.is_empty() => {}
        _ => segments.push((span, index)),
    };
    let (mut at, mut before) = (0, None);
    for next in copies.iter().map(Some).chain([None]) {
        let gap = Span::new(at, next.map_or(bases.len(), |next| next.0.start));
        let after = next.map(|next| next.1);
        let is_long = gap.len() >= 2 * motifs[0].0.len() && before != after;
        let nearest = before.into_iter().chain(after).min().filter(|_| !is_long).unwrap_or(0);
        // Partial units in phase stay with their motif, as when it is written in another rotation.
        let in_phase = |index: Option<usize>, is_after: bool| {
            let motif =
                index.filter(|&index| index != nearest).map_or(&[][..], |index| motifs[index].0);
            let fits = |&(&code, &base): &(&u8, &u8)| alphabet.accepts(code, base);
            let gap = &bases[gap.range()];
            match is_after {
                true => motif.iter().rev().zip(gap.iter().rev()).take_while(fits).count(),
                false => motif.iter().zip(gap).take_while(fits).count(),
            }
        };
        let start = gap.start + in_phase(before, false);
        let end = start.max(gap.end - in_phase(after, true));
        push(Span::new(gap.start, start), before.unwrap_or(nearest));
        push(Span::new(start, end), nearest);
        if let Some(&(span, index)) = next {
            push(Span::new(end, span.end), index);
            (at, before) = (span.end, after);
        }
    }
    segments
}

/// The cheapest parse into exact copies and stray bases: each run of one motif, from its first
/// copy to its last.
fn runs_of_copies(
    bases: &[u8],
    motifs: &[(&[u8], Kind)],
    alphabet: Alphabet,
) -> Vec<(Span, usize)> {
    let count = motifs.len();
    let mut steps = vec![Step::default(); (bases.len() + 1) * count];
    let mut cheapest = vec![0; bases.len() + 1];
    for (index, step) in steps[..count].iter_mut().enumerate() {
        step.cost = u32::from(index > 0);
    }
    let inexact: Vec<_> = motifs.iter().map(|motif| inexact_copies(bases, motif)).collect();
    for end in 1..=bases.len() {
        for (index, (motif, _)) in motifs.iter().enumerate() {
            let cost = steps[(end - 1) * count + index].cost + STRAY[index.min(1)];
            let mut best = Step { cost, bases: 0, from: index as u32 };
            let is_copy = |start: &usize| {
                motif
                    .iter()
                    .zip(&bases[*start..])
                    .all(|(&code, &base)| alphabet.accepts(code, base))
            };
            let exact = end.checked_sub(motif.len()).filter(is_copy).map(|start| (start, 0));
            if let Some((start, edits)) = exact.or_else(|| *inexact[index].get(end)?) {
                for (from, change) in [(index, 0), (cheapest[start], CHANGE)] {
                    let cost = steps[start * count + from].cost + change + edits * STRAY[1];
                    if cost < best.cost {
                        best = Step { cost, bases: (end - start) as u32, from: from as u32 };
                    }
                }
            }
            // Back to the usual motif needs no copy of it: a minisatellite may have none.
            let from = cheapest[end - 1];
            let cost = steps[(end - 1) * count + from].cost + CHANGE + STRAY[0];
            if index == 0 && cost < best.cost {
                best = Step { cost, bases: 0, from: from as u32 };
            }
            steps[end * count + index] = best;
        }
        cheapest[end] = (0..count).min_by_key(|index| steps[end * count + index].cost).unwrap_or(0);
    }
    let mut runs: Vec<(Span, usize)> = Vec::new();
    let (mut end, mut index, mut is_open) = (bases.len(), cheapest[bases.len()], false);
    while end > 0 {
        let step = steps[end * count + index];
        let start = end - step.bases.max(1) as usize;
        match runs.last_mut() {
            _ if step.bases == 0 => {}
            Some(run) if is_open => run.0.start = start,
            _ => runs.push((Span::new(start, end), index)),
        }
        is_open = step.from as usize == index && (is_open || step.bases > 0);
        (end, index) = (start, step.from as usize);
    }
    runs.reverse();
    runs
}

/// For each end in `bases`, the start and the edits of a copy of a known insertion; empty for any
/// other motif.
fn inexact_copies(bases: &[u8], &(motif, kind): &(&[u8], Kind)) -> Vec<Option<(usize, u32)>> {
    let most_edits = motif.len() / BASES_PER_EDIT;
    if kind != Kind::Listed(Role::Benign) || most_edits < 2 {
        return Vec::new();
    }
    let mut copies = vec![None; bases.len() + 1];
    for (start, end, edits) in Myers::<u64>::new(motif).find_all(bases, most_edits) {
        copies[end] = Some((start, edits as u32));
    }
    copies
}
