//! An order of aligned rows in which like ones stand together.

use super::Unit;
use super::columns::EMPTY;
use crate::{Progress, Result};

/// From the shortest row on, always the row that is nearest to any that is placed: Prim's order, in
/// which each single-linkage cluster is one block. A tie goes to the row that is nearest the last.
pub(super) fn like_together(rows: &[Vec<Unit>], progress: &Progress) -> Result<Vec<usize>> {
    let units = |row: &[Unit]| row.iter().filter(|&&unit| unit != EMPTY).count();
    // A waiting row's distance to the nearest placed row and to the last, its length, and itself.
    let mut waiting: Vec<_> =
        rows.iter().enumerate().map(|(index, row)| (u32::MAX, 0, units(row), index)).collect();
    let mut order = Vec::with_capacity(rows.len());
    progress.begin("order", rows.len() as u64);
    while let Some(next) = (0..waiting.len()).min_by_key(|&at| waiting[at]) {
        let (.., placed) = waiting.swap_remove(next);
        order.push(placed);
        for (nearest, last, _, row) in &mut waiting {
            *last = rows[*row].iter().zip(&rows[placed]).map(|(a, b)| u32::from(a != b)).sum();
            *nearest = (*nearest).min(*last);
        }
        progress.advance(1)?;
    }
    Ok(order)
}
