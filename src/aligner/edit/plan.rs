//! Choosing between the fronts, whose time grows with the square of the distance, and the band,
//! whose time grows with the distance times the length. Both give the same alignment.

use super::estimate::{BASES_PER_EDIT, absent_kmers, quick_path};
use super::fronts::{Found, Pair};
use crate::{Progress, Result};

/// The most fronts that are kept for the way back, and the fewest edits between two of them.
const CHECKPOINTS: usize = 256;
const LEAST_SPACING: usize = 16;
/// If the fronts have no more cells than this, all are kept.
const FEW_CELLS: usize = 1 << 17;
/// Without a quick path, the fronts get this fraction of the time of the narrowest band.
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
    if difference > rows / BASES_PER_EDIT {
        return Ok(Outcome::Band(None));
    }
    let Some(edits) = quick_path(pair, progress)? else {
        // The fronts up to d edits have (d² - difference²) / 2 cells.
        let cells = band_cost(rows, 2 * difference + rows / 256, wanted) / BLIND_SHARE;
        let bound = (difference.pow(2) + 2 * cells).isqrt();
        return search(pair, (bound, &[]), cells, wanted, progress);
    };
    let bound = edits.len();
    let cells = (bound.pow(2) - difference.pow(2)) / 2;
    // Looking for the k-mers costs about as much as a cell for each base.
    let costly = if cells > rows { absent_kmers(pair, &edits) } else { Vec::new() };
    // The fronts then spread only as far as edits without a k-mer are still to come.
    let cells = cells.min(bound * (bound - costly.len()));
    match cells > band_cost(rows, bound, wanted) {
        true => Ok(Outcome::Band(Some(bound))),
        false => search(pair, (bound, &costly), cells, wanted, progress),
    }
}

fn search(
    pair: Pair,
    bounds: (usize, &[usize]),
    cells: usize,
    wanted: Wanted,
    progress: &Progress,
) -> Result<Outcome> {
    let spacing = match wanted {
        Wanted::Distance => usize::MAX,
        Wanted::Path if cells <= FEW_CELLS => 1,
        Wanted::Path => LEAST_SPACING.max(bounds.0 / CHECKPOINTS),
    };
    Ok(pair.search(bounds, spacing, progress)?.map_or(Outcome::Band(None), Outcome::Found))
}

/// The time of the band, in cells of a front; fitted to measurements.
fn band_cost(rows: usize, distance: usize, wanted: Wanted) -> usize {
    match wanted {
        Wanted::Distance => rows * (8 + distance / 180),
        Wanted::Path => rows * (36 + distance / 110),
    }
}
