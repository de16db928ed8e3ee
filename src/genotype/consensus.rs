//! The bases that the reads of one allele agree on.
//!
//! The reads are aligned to one of them, which takes every change that most of them have. Each odd
//! unit that many reads lack is then settled by the summed edit distance, since a read of another
//! length puts its gap there and splits the vote. The number of units is left to the likelihood.

use super::Model;
use super::decompose::{SHORT_PERIOD, Source, Structure, TractEnds};
use crate::aligner::multiple::Pileup;
use crate::aligner::{Alignment, Op, edit};
use crate::seq::Span;
use crate::{Progress, Result};

const ROUNDS: usize = 5;
/// Each try aligns all reads again, so a satellite gets only so many bases of tries.
const BASES_TRIED: usize = 200_000;

/// A place at which a read differs from a template.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Difference<'a> {
    pub(super) replaced: Span,
    pub(super) bases: &'a [u8],
}

/// Each substituted base, and each gap, as far left as it can go.
pub(super) fn differences<'a>(read: &'a [u8], alignment: &Alignment) -> Vec<Difference<'a>> {
    let mut found = Vec::new();
    for (run, at, in_read) in alignment.placed_runs() {
        let mut add = |offset: usize, replaced: usize, bases: usize| {
            let replaced = Span::new(at + offset, at + offset + replaced);
            found.push(Difference { replaced, bases: &read[in_read + offset..][..bases] });
        };
        match run.op {
            Op::Match => {}
            Op::Mismatch => (0..run.len).for_each(|offset| add(offset, 1, 1)),
            Op::Insertion => add(0, 0, run.len),
            Op::Deletion => add(0, run.len, 0),
        }
    }
    found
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
    let mut aligned = Vec::new();
    for _ in 0..ROUNDS {
        let align = |&read| Ok((read, edit::align(&template, read, progress)?));
        aligned = reads.iter().map(align).collect::<Result<_>>()?;
        let next = Pileup::new(template.len(), &aligned).consensus(&template);
        if std::mem::replace(&mut template, next) == template {
            break;
        }
    }
    let all = aligned.iter().flat_map(|(read, alignment)| differences(read, alignment));
    let mut differing: Vec<_> = all.flat_map(|it| [it.replaced.start, it.replaced.end]).collect();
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
    let structure = Structure::of(consensus, model, Source::Consensus, TractEnds::Closed);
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

fn distances(bases: &[u8], reads: &[&[u8]], progress: &Progress) -> Result<usize> {
    reads.iter().map(|read| edit::distance(bases, read, progress)).sum()
}
