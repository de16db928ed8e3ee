//! How far residues are a repeat.

use crate::aligner::wraparound::Motif;
use crate::repeats::structure::common_prefix;
use crate::seq::Span;
use crate::{Progress, Result};

/// How many of `bases`, from the first on, repeat `motifs` in any order.
pub(super) fn reach_of_any(motifs: &[Motif], bases: &[u8], progress: &Progress) -> Result<usize> {
    /// Any motif reaches a few residues by chance.
    const LEAST_STEP: usize = 8;
    let mut end = 0;
    loop {
        let mut step = 0;
        for motif in motifs {
            step = step.max(motif.reach(bases[end..].iter().copied(), progress)?);
        }
        if step < LEAST_STEP {
            return Ok(if end == 0 { step } else { end });
        }
        end += step;
    }
}

/// Whether a read of `length` residues, of which `tract` repeats `motifs`, is nothing but that repeat.
pub(super) fn is_all_repeat(motifs: &[Motif], tract: &[u8], length: usize) -> bool {
    const LEAST_BASES: usize = 30;
    const LEAST_TENTHS: usize = 9;
    // Read errors leave this many tenths of the residues in exact units, and mere likeness does not.
    const EXACT_TENTHS: usize = 7;
    let motifs = || motifs.iter().filter(|motif| motif.repeats_within(length));
    let (mut at, mut exact) = (0, 0);
    while at < tract.len() {
        let is_pair = |motif: &&Motif| {
            motif.starts(&tract[at..])
                && (motif.bases().len() > 4 || motif.starts(&tract[at + motif.bases().len()..]))
        };
        let step = motifs().find(is_pair).map_or(0, |motif| motif.bases().len());
        (at, exact) = (at + step.max(1), exact + step);
    }
    length >= LEAST_BASES
        && 10 * tract.len() >= LEAST_TENTHS * length
        && 10 * exact >= EXACT_TENTHS * tract.len()
}

/// The stretches of at least `least` residues in which each equals the one `period` before it.
pub(super) fn exact_runs(bases: &[u8], period: usize, least: usize) -> impl Iterator<Item = Span> {
    // Such a run holds a multiple of the step, so most residues need no look.
    let step = least.saturating_sub(period).max(1);
    let mut next = 0;
    std::iter::from_fn(move || {
        while let Some(later) = bases.get(next + period..).filter(|later| !later.is_empty()) {
            let at = next;
            next += step;
            if bases[at] == later[0] {
                let before = bases[..at].iter().rev().zip(bases[..at + period].iter().rev());
                let start = at - before.take_while(|(a, b)| a == b).count();
                let end = at + period + common_prefix(&bases[at..], later);
                next = next.max(end - period + 1);
                if end - start >= least {
                    return Some(Span::new(start, end));
                }
            }
        }
        None
    })
}

/// `end`, or the end of the last residues before it that are an exact repeat. The last residues of a
/// short read are its worst, and must not lengthen a lower bound.
pub(super) fn clean_end(motifs: &[Motif], bases: &[u8], end: usize) -> usize {
    const CLEAN: usize = 12;
    const FURTHEST: usize = 60;
    let is_clean = |&end: &usize| {
        motifs.iter().any(|motif| {
            let from = |phase| {
                bases[end - CLEAN..end].iter().zip((0..motif.bases().len()).cycle().skip(phase))
            };
            (0..motif.bases().len())
                .any(|phase| from(phase).all(|(&base, at)| motif.accepts(at, base)))
        })
    };
    (end.saturating_sub(FURTHEST).max(CLEAN)..=end).rev().find(is_clean).unwrap_or(end)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn exact_runs_agree_with_a_plain_scan() {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..2000 {
            let bases: Vec<_> = (0..rng.usize(..60)).map(|_| b"AAAAC"[rng.usize(..5)]).collect();
            let period = rng.usize(1..5);
            let least = period + rng.usize(1..8);
            let is_run = |span: Span| {
                (span.start + period..span.end).all(|at| bases[at] == bases[at - period])
            };
            let is_whole = |&span: &Span| {
                is_run(span)
                    && (span.start == 0 || !is_run(Span::new(span.start - 1, span.end)))
                    && (span.end == bases.len() || !is_run(Span::new(span.start, span.end + 1)))
            };
            let spans = (0..bases.len()).flat_map(|start| {
                (start + least..=bases.len()).map(move |end| Span::new(start, end))
            });
            assert_eq!(
                exact_runs(&bases, period, least).collect::<Vec<_>>(),
                spans.filter(is_whole).collect::<Vec<_>>()
            );
        }
    }
}
