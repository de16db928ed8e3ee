//! The bases that the reads of one allele agree on.
//!
//! The reads are aligned to one of them, which takes every change that most of them have. Each odd
//! unit that many reads lack is then settled by the summed edit distance, since a read of another
//! length puts its gap there and splits the vote. The number of units is left to the likelihood.

use std::collections::BTreeMap;

use super::Model;
use super::decompose::{Ends, SHORT_PERIOD, Source, Structure};
use crate::compare::{Op, edit};
use crate::seq::Span;
use crate::{Progress, Result};

const ROUNDS: usize = 5;
/// Each try aligns all reads again, so a satellite gets only so many bases of tries.
const BASES_TRIED: usize = 200_000;

/// A place at which a read differs from a template.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Difference<'a> {
    pub(super) replaced: Span,
    pub(super) letters: &'a [u8],
}

/// Each substituted base, and each gap, as far left as it can go.
pub(super) fn differences<'a>(
    template: &[u8],
    read: &'a [u8],
    progress: &Progress,
) -> Result<Vec<Difference<'a>>> {
    let (mut found, mut at, mut in_read) = (Vec::new(), 0, 0);
    if template == read {
        return Ok(found);
    }
    for run in edit::align(template, read, progress)?.runs {
        let (own, other) =
            (run.len * usize::from(run.op.takes_a()), run.len * usize::from(run.op.takes_b()));
        let letters = &read[in_read..in_read + other];
        match run.op {
            Op::Match => {}
            Op::Mismatch => found.extend(
                letters
                    .chunks(1)
                    .zip(at..)
                    .map(|(letters, at)| Difference { replaced: Span::new(at, at + 1), letters }),
            ),
            Op::Insertion | Op::Deletion => {
                found.push(Difference { replaced: Span::new(at, at + own), letters })
            }
        }
        (at, in_read) = (at + own, in_read + other);
    }
    Ok(found)
}

/// The consensus of `reads`, of which the first is the best start.
pub(super) fn of(reads: &[&[u8]], model: &Model, progress: &Progress) -> Result<Vec<u8>> {
    let copies = |read: &&[u8]| reads.iter().filter(|other| *other == read).count();
    let Some(commonest) = reads.iter().rev().copied().max_by_key(copies) else {
        return Ok(Vec::new());
    };
    let support = copies(&commonest);
    if reads.len() < 3 || 2 * support > reads.len() || support >= 3 && 3 * support >= reads.len() {
        return Ok(commonest.to_vec());
    }
    let (mut consensus, mut contested) = polished(commonest.to_vec(), reads, progress)?;
    for _ in 0..ROUNDS {
        if !purify(&mut consensus, &contested, reads, model, progress)? {
            break;
        }
        (consensus, contested) = polished(consensus, reads, progress)?;
    }
    Ok(consensus)
}

/// Also gives the places at which many reads still differ, in order.
fn polished(
    mut template: Vec<u8>,
    reads: &[&[u8]],
    progress: &Progress,
) -> Result<(Vec<u8>, Vec<usize>)> {
    let mut differing = Vec::new();
    for _ in 0..ROUNDS {
        differing.clear();
        let mut replacements = BTreeMap::<Span, Vec<&[u8]>>::new();
        for read in reads {
            for Difference { replaced, letters } in differences(&template, read, progress)? {
                differing.extend([replaced.start, replaced.end]);
                // Deletions of several lengths still agree on their first bases.
                let places = replaced.range().map(|at| Span::new(at, at + 1));
                for place in places.chain([replaced].into_iter().filter(|span| span.is_empty())) {
                    replacements.entry(place).or_default().push(letters);
                }
            }
        }
        let (mut next, mut at) = (Vec::with_capacity(template.len()), 0);
        for (place, mut votes) in
            replacements.into_iter().filter(|entry| 2 * entry.1.len() > reads.len())
        {
            votes.sort_by_key(|letters| (letters.len(), *letters));
            let agreed = votes.chunk_by(|a, b| a == b).rev().max_by_key(|same| same.len());
            next.extend(&template[at..place.start]);
            next.extend(agreed.map_or(&[][..], |same| same[0]));
            at = place.end;
        }
        next.extend(&template[at..]);
        if std::mem::replace(&mut template, next) == template {
            break;
        }
    }
    differing.sort_unstable();
    Ok((template, differing))
}

/// Puts plain units for contested odd ones, where that brings the reads nearer. Returns whether it did.
fn purify(
    consensus: &mut Vec<u8>,
    differing: &[usize],
    reads: &[&[u8]],
    model: &Model,
    progress: &Progress,
) -> Result<bool> {
    let structure = Structure::of(consensus, model, Source::Consensus, Ends::Closed);
    let consensus_length = consensus.len();
    let is_contested = |span: Span, period: usize| {
        let near = |at: usize| differing.partition_point(|&other| other < at);
        // Each difference is listed by both its ends, and errors give their share anywhere.
        let by_chance = differing.len() * (span.len() + 2 * period) / consensus_length.max(1);
        near(span.end + period + 1) - near(span.start.saturating_sub(period))
            >= reads.len() + by_chance / 2
    };
    let (mut least, mut is_changed, mut left) = (None, false, tries(consensus));
    // From the end, so that the positions of the others hold.
    for stretch in structure.stretches.iter().rev() {
        let Some(unit) = stretch.blocks.iter().find(|block| block.pure).map(|block| block.unit())
        else {
            continue;
        };
        let unit = consensus[unit.range()].to_vec();
        for odd in stretch.blocks.split(|block| block.pure).rev().filter(|odd| !odd.is_empty()) {
            let span = Span::new(odd[0].span.start, odd[odd.len() - 1].span.end);
            if left == 0 || !is_contested(span, unit.len().min(SHORT_PERIOD)) {
                continue;
            }
            left -= 1;
            let mut best = (least.map_or_else(|| distances(consensus, reads, progress), Ok)?, None);
            // Beyond a short period, no gap of whole units is made to fit a misread base.
            let nearest = (span.len() + unit.len() / 2) / unit.len();
            let is_short = unit.len() <= SHORT_PERIOD;
            for copies in (span.len() / unit.len()..=span.len().div_ceil(unit.len()))
                .filter(|&it| is_short || it == nearest)
            {
                let changed =
                    [&consensus[..span.start], &unit.repeat(copies), &consensus[span.end..]]
                        .concat();
                let edits = distances(&changed, reads, progress)?;
                best = if edits < best.0 { (edits, Some(changed)) } else { best };
            }
            least = Some(best.0);
            if let Some(changed) = best.1 {
                (*consensus, is_changed) = (changed, true);
            }
        }
    }
    Ok(is_changed)
}

fn tries(consensus: &[u8]) -> usize {
    BASES_TRIED / consensus.len().max(1)
}

fn distances(letters: &[u8], reads: &[&[u8]], progress: &Progress) -> Result<usize> {
    reads.iter().map(|read| edit::distance(letters, read, progress)).sum()
}
