//! Choosing between the fronts, whose time grows with the square of the distance, and the band,
//! whose time grows with the distance times the length. Both give the same alignment.

use super::fronts::{Found, LETTERS_PER_EDIT, Pair};
use crate::{Progress, Result};

/// The most fronts that are kept for the way back, and the fewest edits between two of them.
const CHECKPOINTS: usize = 256;
const LEAST_SPACING: usize = 16;
/// Without an estimate, the fronts get this fraction of the distance at which they would lose.
/// A failure then wastes a sixteenth of the least that the band will take.
const BLIND_SHARE: usize = 4;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Wanted {
    Distance,
    Path,
}

pub(super) enum Outcome {
    Found(Found),
    /// The band must do it. The distance is at most this, if that is known.
    Band(Option<usize>),
}

/// Searches by fronts where that is the faster way.
pub(super) fn try_fronts(pair: Pair, wanted: Wanted, progress: &Progress) -> Result<Outcome> {
    let (rows, difference) = (pair.down.len(), pair.down.len() - pair.across.len());
    if difference > rows / LETTERS_PER_EDIT {
        return Ok(Outcome::Band(None));
    }
    let estimate = pair.estimate(progress)?;
    // The fronts up to d edits have (d² - difference²) / 2 cells.
    let affordable = |share: usize| difference.pow(2) + (break_even(rows, wanted) / share).pow(2);
    let bound = match estimate {
        Some(edits) if edits > affordable(1).isqrt() => return Ok(Outcome::Band(estimate)),
        Some(edits) => edits,
        None => affordable(BLIND_SHARE).isqrt(),
    };
    let spacing = match wanted {
        Wanted::Distance => usize::MAX,
        Wanted::Path => LEAST_SPACING.max(bound / CHECKPOINTS),
    };
    Ok(pair.search(bound, spacing, progress)?.map_or(Outcome::Band(None), Outcome::Found))
}

/// The distance at which both take as long, fitted to measurements.
fn break_even(rows: usize, wanted: Wanted) -> usize {
    match wanted {
        Wanted::Distance => rows / 130 + 3 * rows.isqrt(),
        Wanted::Path => rows / 65 + 10 * rows.isqrt(),
    }
}
