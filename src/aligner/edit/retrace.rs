//! The way back through the fronts.
//!
//! A cell costs at most c if front c gets as far on its diagonal, so the fronts tell the sources of
//! any cell. Those between two checkpoints are computed again, and only around the path.

use std::ops::RangeInclusive;

use super::fronts::{Found, Front, Pair, UNREACHED};
use super::ties::{Cells, Frontier, Heading, Sources};
use crate::{Progress, Result};

/// Rows between two reports of progress.
const ROWS_PER_REPORT: usize = 1 << 12;
/// The diagonals that are computed on each side of the first one asked for.
const MARGIN: i32 = 4;

/// The straight pieces of a best path, with their lengths, from the first cell to the last.
pub(super) fn best(pair: Pair, found: Found, progress: &Progress) -> Result<Vec<(Heading, usize)>> {
    let rows = pair.down.len();
    let mut frontier = Frontier::new(rows, pair.across.len(), found.distance);
    let gaps = if found.spacing == 1 { 0 } else { found.checkpoints.len() };
    let blocks = (0..gaps).map(|_| None).collect();
    let mut fronts = Fronts { pair, blocks, row: rows, dearest: found.distance, found };
    progress.begin("edit path", rows.div_ceil(ROWS_PER_REPORT) as u64);
    for top in (0..rows).step_by(ROWS_PER_REPORT).rev() {
        frontier.climb(&mut fronts, top);
        progress.advance(1)?;
    }
    Ok(frontier.into_path())
}

/// The fronts from one checkpoint to the next.
struct Block {
    /// The diagonals on which the last front is right. Each earlier one has one more on each side.
    diagonals: RangeInclusive<i32>,
    fronts: Vec<Front>,
}

struct Fronts<'a> {
    pair: Pair<'a>,
    found: Found,
    blocks: Vec<Option<Block>>,
    /// The row last asked about, and the highest cost in it. No path costs more further up.
    row: usize,
    dearest: usize,
}

impl Fronts<'_> {
    /// How far one edit less than `cost` gets on the diagonals of a cell's upper, diagonal and left
    /// neighbours.
    #[inline]
    fn cheaper(&mut self, row: usize, column: usize, cost: usize) -> [i32; 3] {
        match cost.checked_sub(1) {
            None => [UNREACHED; 3],
            Some(cost) if self.found.spacing == 1 => {
                self.found.checkpoints.around(cost, row as i32 - column as i32)
            }
            Some(cost) => self.recomputed(row, column, cost),
        }
    }

    /// The same for `cost` itself, where not every front is kept.
    fn recomputed(&mut self, row: usize, column: usize, cost: usize) -> [i32; 3] {
        let spacing = self.found.spacing;
        if row != self.row {
            self.blocks.truncate(self.dearest / spacing + 1);
            (self.row, self.dearest) = (row, 0);
        }
        self.dearest = self.dearest.max(cost);
        let (index, step, diagonal) = (cost / spacing, cost % spacing, row as i32 - column as i32);
        let last_step = (spacing - 1).min(self.found.distance - 1 - index * spacing);
        let spare = (last_step - step) as i32 - 1;
        let block = match self.blocks[index].take() {
            None => self.block(index, last_step, diagonal - MARGIN..=diagonal + MARGIN),
            Some(block) => {
                let (first, last) = block.diagonals.clone().into_inner();
                if (first - spare..=last + spare).contains(&diagonal) {
                    block
                } else {
                    // It grows threefold, so that a wide tie has it computed only a few times.
                    let (first, last) = (first.min(diagonal), last.max(diagonal));
                    self.block(index, last_step, 2 * first - last..=2 * last - first)
                }
            }
        };
        self.blocks[index].insert(block).fronts[step].around(diagonal)
    }

    fn block(&self, index: usize, last_step: usize, diagonals: RangeInclusive<i32>) -> Block {
        let mut fronts = Vec::with_capacity(last_step + 1);
        fronts.push(self.found.checkpoints.front(index, index * self.found.spacing));
        for step in 0..last_step {
            let (spare, mut next) = ((last_step - step - 1) as i32, Front::default());
            let wanted = diagonals.start() - spare..diagonals.end() + spare + 1;
            self.pair.advance(&fronts[step], wanted, &mut next);
            fronts.push(next);
        }
        Block { diagonals, fronts }
    }
}

impl Cells for Fronts<'_> {
    #[inline]
    fn sources(&mut self, row: usize, column: usize, cost: usize) -> Sources {
        let [above, diagonal, left] = self.cheaper(row, column, cost);
        if column == 0 {
            return Sources { above: true, left: false, diagonal: None };
        }
        let is_match = self.pair.down[row - 1] == self.pair.across[column - 1];
        let row = row as i32;
        let diagonal = if is_match { Some(0) } else { (diagonal >= row - 1).then_some(1) };
        Sources { above: above >= row - 1, left: left >= row, diagonal }
    }

    #[inline]
    fn forced_matches(&mut self, row: usize, column: usize, cost: usize) -> usize {
        let [above, diagonal, left] = self.cheaper(row, column, cost);
        let choice = (above.max(diagonal) + 1).max(left).max(0) as usize;
        row.saturating_sub(choice).min(column)
    }
}
