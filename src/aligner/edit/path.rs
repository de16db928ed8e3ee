//! The way back through the matrix, in linear memory.
//!
//! A pass keeps a few rows. The stretch between two of them is computed again, last stretch first
//! and only near the path, until it is a single stripe whose cells can all be kept.

use super::band::{self, Band};
use super::stripe::{Matrix, Row};
use super::ties::{Frontier, Heading};
use crate::{Progress, Result};

/// Rows kept by each pass. Three levels of passes cover 16,000,000 rows.
const CHECKPOINTS: usize = 32;

/// The straight pieces of a best path, with their lengths, from the first cell to the last.
/// `estimate` is no less than the distance.
pub(super) fn best(
    matrix: &Matrix,
    estimate: Option<usize>,
    progress: &Progress,
) -> Result<Vec<(Heading, usize)>> {
    if matrix.across.is_empty() {
        return Ok(vec![(Heading::Vertical, matrix.down.len())]);
    }
    let found = band::search(matrix, estimate, CHECKPOINTS, progress)?;
    let band = Band { matrix, bound: found.distance };
    let mut frontier = Frontier::new(matrix.down.len(), matrix.across.len(), found.distance);
    progress.begin("edit path", matrix.stripes() as u64);
    climb(&band, found.checkpoints, matrix.stripes(), &mut frontier, progress)?;
    Ok(frontier.into_path())
}

/// Moves the frontier from the end of stripe `stripes` up to the first checkpoint.
fn climb(
    band: &Band,
    checkpoints: Vec<Row>,
    mut stripes: usize,
    frontier: &mut Frontier,
    progress: &Progress,
) -> Result<()> {
    for mut top in checkpoints.into_iter().rev() {
        let (top_stripe, top_row) = (top.stripe, band.matrix.rows_in(top.stripe));
        let last_column = frontier.last_column();
        let start = top.find(|column, cost| frontier.is_in_reach(top_row, column, cost));
        let start = start.unwrap_or(top.start);
        if stripes - top_stripe == 1 {
            top.reframe(start, last_column);
            frontier.climb(&mut band.matrix.tile(top), top_row);
            progress.advance(1)?;
        } else {
            // The row may stem from a wider band than this one.
            let end = top.rfind(|column, cost| column <= last_column && cost <= band.bound);
            top.reframe(start, end.unwrap_or(start));
            let pass = band.pass(top, (stripes, last_column), CHECKPOINTS, &progress.silent())?;
            climb(band, pass.checkpoints, stripes, frontier, progress)?;
        }
        stripes = top_stripe;
    }
    Ok(())
}
