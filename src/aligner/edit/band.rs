//! The band: only cells through which a path could stay within a bound are computed.

use super::stripe::{Matrix, Row};
use crate::{Progress, Result};

/// What the first bound allows beyond the difference in length. A narrower band saves little,
/// since a stripe is 512 columns wide in any case.
const FIRST_SLACK: usize = 256;

/// The cells of a matrix that could lie on a path of at most `bound` edits.
pub(super) struct Band<'a> {
    pub matrix: &'a Matrix<'a>,
    pub bound: usize,
}

/// A pass down the band.
pub(super) struct Pass {
    /// Evenly spaced rows, from the first, from which the pass can be taken up again.
    pub checkpoints: Vec<Row>,
    /// The row at which it ended: early if the band ran out.
    last: Row,
    complete: bool,
}

impl Band<'_> {
    /// Goes down from `row` to the end of stripe `stripes`, no further right than `last_column`,
    /// and keeps at most `checkpoints` rows.
    pub(super) fn pass(
        &self,
        mut row: Row,
        (stripes, last_column): (usize, usize),
        checkpoints: usize,
        progress: &Progress,
    ) -> Result<Pass> {
        let (first, spacing) = (row.stripe, (stripes - row.stripe).div_ceil(checkpoints));
        let mut checkpoints = Vec::new();
        let mut complete = true;
        while complete && row.stripe < stripes {
            if (row.stripe - first).is_multiple_of(spacing) {
                checkpoints.push(row.clone());
            }
            row.reframe(row.start, self.reach(&row).min(last_column));
            self.matrix.descend(&mut row);
            complete = self.narrow(&mut row).is_some();
            progress.advance(1)?;
        }
        Ok(Pass { checkpoints, last: row, complete })
    }

    /// The last column that a path within the bound can reach in the stripe below `row`.
    fn reach(&self, row: &Row) -> usize {
        let (top, bottom) = (self.matrix.rows_in(row.stripe), self.matrix.rows_in(row.stripe + 1));
        // Each column past the diagonal costs one edit to get to, and one to come back from.
        let diagonal = row.end() + bottom - top;
        let spare = self.bound - row.cost(row.end());
        let rows_left = self.matrix.down.len() - bottom;
        (diagonal + spare + self.matrix.across.len()).saturating_sub(rows_left) / 2
    }

    /// Drops the cells at either end that are out of the band; `None` if all are.
    fn narrow(&self, row: &mut Row) -> Option<()> {
        let rows_left = self.matrix.down.len() - self.matrix.rows_in(row.stripe);
        let within = |column, cost| {
            cost + rows_left.abs_diff(self.matrix.across.len() - column) <= self.bound
        };
        row.reframe(row.find(within)?, row.rfind(within)?);
        Some(())
    }
}

/// The outcome of the pass that reached the last cell.
pub(super) struct Found {
    pub distance: usize,
    pub checkpoints: Vec<Row>,
}

/// Widens the band until a path fits. The matrix must have no more columns than rows.
/// An `estimate`, which is no less than the distance, makes the first band wide enough.
pub(super) fn search(
    matrix: &Matrix,
    estimate: Option<usize>,
    checkpoints: usize,
    progress: &Progress,
) -> Result<Found> {
    let (rows, columns, stripes) = (matrix.down.len(), matrix.across.len(), matrix.stripes());
    // One stripe costs the same in any band.
    let mut slack = if stripes == 1 {
        columns
    } else {
        estimate.map_or(FIRST_SLACK, |edits| edits - (rows - columns))
    };
    loop {
        progress.begin("edit distance", stripes as u64);
        let band = Band { matrix, bound: rows - columns + slack.min(columns) };
        let pass = band.pass(Row::default(), (stripes, columns), checkpoints, progress)?;
        if pass.complete {
            return Ok(Found { distance: pass.last.cost(columns), checkpoints: pass.checkpoints });
        }
        // Guess that edits go on at the rate that used the slack up.
        let guess = (slack + slack / 8).saturating_mul(stripes) / pass.last.stripe;
        slack = guess.clamp(slack + slack / 2, slack * 4);
    }
}
