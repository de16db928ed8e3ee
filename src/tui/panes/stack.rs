//! The Sequence pane under `s`: one unit a row, under the consensus.

use crate::text::{commas, counted};
use crate::tui::canvas::Canvas;
use crate::tui::theme;
use crate::tui::views::browse::{Pane, Scene, repeat_label};
use crate::worker::jobs::Stack;

/// Short units stand in several blocks side by side, and long ones scroll sideways.
pub(in crate::tui) struct Grid {
    /// The columns left of a unit, for its number.
    margin: usize,
    /// The columns of a unit that are shown, from `first_column` on.
    width: usize,
    first_column: usize,
    blocks: usize,
    rows: usize,
    first_unit: usize,
}

impl Grid {
    pub(in crate::tui) fn of(scene: Scene, stack: &Stack) -> Self {
        let (pane_width, height) = scene.browse.areas.size(Pane::Sequence);
        let margin = commas(stack.units.len()).len().max(5) + 2;
        let width = stack.columns.width.min(pane_width.saturating_sub(margin + 2)).max(1);
        let (blocks, rows) =
            ((pane_width / (margin + width + 2)).max(1), height.saturating_sub(1).max(1));
        let unit = stack.unit_at(scene.session.cursor);
        let base =
            stack.row(unit).into_iter().find(|base| base.position == Some(scene.session.cursor));
        let first_column = (base.map_or(0, |base| base.column) / width * width)
            .min(stack.columns.width.saturating_sub(width));
        Self {
            margin,
            width,
            first_column,
            blocks,
            rows,
            first_unit: unit / (blocks * rows) * (blocks * rows),
        }
    }

    pub(in crate::tui) fn units(&self) -> usize {
        self.blocks * self.rows
    }

    fn pitch(&self) -> usize {
        self.margin + self.width + 2
    }

    /// The position of the base at a cell of the pane.
    pub(in crate::tui) fn position(&self, stack: &Stack, x: usize, y: usize) -> Option<usize> {
        let unit = self.first_unit + x / self.pitch() * self.rows + y.checked_sub(1)?;
        let column = self.first_column + (x % self.pitch()).saturating_sub(self.margin);
        stack
            .row(unit)
            .into_iter()
            .filter(|base| base.column >= column)
            .find_map(|base| base.position)
    }
}

pub(in crate::tui) fn draw(scene: Scene, canvas: &mut Canvas) {
    let (Some(stack), Some((index, repeat))) = (scene.stack(), scene.session.repeat()) else {
        return;
    };
    let grid = Grid::of(scene, stack);
    let units = grid.first_unit..stack.units.len().min(grid.first_unit + grid.units());
    let mut detail = format!("stack · {}", repeat_label(repeat));
    if units.len() < stack.units.len() {
        detail += &format!(
            " · {}-{} of {}",
            units.start + 1,
            units.end,
            counted(stack.units.len(), "row")
        );
    }
    if grid.width < stack.columns.width {
        detail += &format!(
            " · columns {}-{} of {}",
            grid.first_column + 1,
            grid.first_column + grid.width,
            stack.columns.width
        );
    }
    let mut canvas = canvas.pane("Sequence", &detail, scene.browse.focus == Pane::Sequence);
    for (place, unit) in units.enumerate() {
        let (mut block, y) = (
            canvas.part(place / grid.rows * grid.pitch(), 0, grid.pitch(), usize::MAX),
            1 + place % grid.rows,
        );
        let row = stack.row(unit);
        block.text_before(grid.margin - 1, y, &commas(unit + 1), theme::MUTED);
        if row.iter().any(|base| base.differs) {
            block.put(grid.margin + grid.width, y, '◂', theme::WARNING);
        }
        if y == 1 {
            block.text_before(grid.margin - 1, 0, "motif", theme::MUTED);
        }
        let mut bases = block.part(grid.margin, 0, grid.width, usize::MAX);
        let x = |column: usize| column.wrapping_sub(grid.first_column);
        for (&column, &base) in stack.columns.of_base.iter().zip(&repeat.motif).filter(|_| y == 1) {
            bases.put(x(column), 0, base, theme::unit(index, 0));
        }
        for base in row {
            let glyph = base.position.map_or(b'-', |position| scene.sequence().letters[position]);
            let style = match base.position {
                Some(position) if position == scene.session.cursor && bases.is_live() => {
                    theme::CURSOR
                }
                _ if base.differs => theme::INTERRUPTION,
                _ => theme::letter(glyph, scene.sequence().alphabet),
            };
            bases.put(x(base.column), y, glyph, style);
        }
    }
}
