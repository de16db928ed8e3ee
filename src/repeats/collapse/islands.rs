//! Long periods, whose repeats are rare: find them for a whole octave in one scan, and cut only
//! the islands around them.
//!
//! A cut can bring a new repeat to light, but only one that spans the cut. So if no cut comes near
//! the shore of its island, cutting the islands equals cutting the whole.

use std::ops::Range;

use super::history::{KEPT, Ledger};
use super::residual::{CHECK_EVERY, Residual, Rule, WORD};
use crate::{Progress, Result};

/// Below either of these a pass for each period is as quick.
const MIN_PERIOD: usize = 16;
const MIN_BASES: usize = 2048;

/// Periods tried at once; the compiler turns them into vector lanes.
const LANES: usize = 16;

/// Cuts the repeats of each of `periods` in turn.
pub(super) fn cut_periods(
    residual: &mut Residual,
    periods: Range<usize>,
    rule: Rule,
    ledger: &mut Ledger,
    progress: &Progress,
) -> Result<()> {
    let cut_each = |residual: &mut Residual, ledger: &mut Ledger| {
        periods.clone().try_for_each(|period| residual.cut(period, rule, ledger, progress))
    };
    if periods.start < MIN_PERIOD || periods.is_empty() || residual.len() < MIN_BASES {
        return cut_each(residual, ledger);
    }
    let anchors = anchors_in_repeats(residual.bases(), &periods, rule, progress)?;
    if anchors.is_empty() {
        return Ok(());
    }
    // This many bases are enough to show any repeat of these periods.
    let reach = periods.end + rule.needed(periods.end);
    let mut radius = 3 * reach;
    loop {
        let islands = islands_around(&anchors, radius, residual.len());
        if islands.iter().map(Range::len).sum::<usize>() > residual.len() / 4 {
            return cut_each(residual, ledger);
        }
        let steps_before = ledger.steps.len();
        let mut excerpt = residual.excerpt(&islands);
        cut_each(&mut excerpt, ledger)?;
        if islands.iter().all(|island| has_whole_shores(island, reach, residual, ledger)) {
            residual.splice(&islands, &excerpt);
            return Ok(());
        }
        ledger.undo(steps_before, islands.iter().flat_map(|i| &residual.origins()[i.clone()]));
        radius *= 2;
    }
}

/// Positions, in order, such that every repeat of one of `periods` holds some.
fn anchors_in_repeats(
    bases: &[u8],
    periods: &Range<usize>,
    rule: Rule,
    progress: &Progress,
) -> Result<Vec<usize>> {
    let mut anchors = Vec::new();
    let stride = rule.needed(periods.start) - WORD + 1;
    let mut unchecked = 0;
    for anchor in (0..bases.len().saturating_sub(periods.start)).step_by(stride) {
        let Some(word) = bases[anchor..].first_chunk() else { break };
        if !rule.alphabet.is_known(word[0]) {
            continue;
        }
        let is_repeat = |period: usize| {
            bases.get(anchor + period..).and_then(<[u8]>::first_chunk) == Some(word)
                && rule.run_at(bases, anchor, period, rule.needed(period)).len()
                    >= rule.needed(period)
        };
        let last = periods.end.min(bases.len() - anchor);
        for first in (periods.start..last).step_by(LANES) {
            unchecked += LANES;
            if bases[anchor + first..].first_chunk().is_some_and(|window| !holds(window, word)) {
                continue;
            }
            if (first..last.min(first + LANES)).any(is_repeat) {
                anchors.push(anchor);
                break;
            }
            // With a large `min_run`, a run that falls short can be long.
            progress.check()?;
        }
        if unchecked >= CHECK_EVERY {
            unchecked = 0;
            progress.check()?;
        }
    }
    Ok(anchors)
}

/// Whether `word` starts at one of the first `LANES` positions of `window`.
#[inline]
fn holds(window: &[u8; LANES + WORD - 1], word: &[u8; WORD]) -> bool {
    let mut differences = [0; LANES];
    for (offset, base) in word.iter().enumerate() {
        for (lane, difference) in differences.iter_mut().enumerate() {
            *difference |= window[offset + lane] ^ base;
        }
    }
    differences.iter().fold(false, |found, &difference| found | (difference == 0))
}

fn islands_around(anchors: &[usize], radius: usize, length: usize) -> Vec<Range<usize>> {
    let mut islands: Vec<Range<usize>> = Vec::new();
    for anchor in anchors {
        let island = anchor.saturating_sub(radius)..length.min(anchor + radius);
        match islands.last_mut() {
            Some(last) if island.start <= last.end => last.end = island.end,
            _ => islands.push(island),
        }
    }
    islands
}

/// Whether the `reach` bases at either end of `island` are all kept, where more bases follow.
fn has_whole_shores(
    island: &Range<usize>,
    reach: usize,
    residual: &Residual,
    ledger: &Ledger,
) -> bool {
    let origins = &residual.origins()[island.clone()];
    let is_kept = |&origin: &u32| ledger.fates[origin as usize] == KEPT;
    (island.start == 0 || origins.iter().take(reach).all(is_kept))
        && (island.end == residual.len() || origins.iter().rev().take(reach).all(is_kept))
}
