//! What the lists of records and repeats share: a filter, a chosen row, and scrolling.

use crossterm::event::{Event, MouseButton, MouseEvent, MouseEventKind};
use ratatui::layout::{Position, Rect};

use super::field::Field;
use super::key_name;
use crate::tui::action::Direction::{Backward, Forward};
use crate::tui::canvas::Canvas;
use crate::tui::{chart, theme};
use crate::worker::Shared;

/// The filter and the headings.
pub(super) const ROWS_ABOVE: usize = 2;

#[derive(Default)]
pub(super) struct List {
    pub(super) filter: Field,
    /// The items that pass the filter. The old ones stay in view until the new ones are there.
    items: Shared<Vec<usize>>,
    pub(super) row: usize,
    top: usize,
    area: Rect,
}

impl List {
    pub(super) fn new(filter: &str, row: usize) -> Self {
        Self { filter: Field::new(filter), row, ..Self::default() }
    }

    pub(super) fn len(&self) -> usize {
        self.items.len()
    }

    fn height(&self) -> usize {
        usize::from(self.area.height).saturating_sub(2 + ROWS_ABOVE).max(1)
    }

    pub(super) fn settle(&mut self, items: Option<&Shared<Vec<usize>>>, area: Rect) {
        self.area = area;
        if let Some(items) = items {
            self.items = items.clone();
            self.row = self.row.min(items.len().saturating_sub(1));
        }
        self.top = chart::scrolled(self.top, self.row, self.height(), self.len());
    }

    /// Gives the item that Enter or a click takes.
    pub(super) fn handle(&mut self, event: &Event) -> Option<usize> {
        if let Event::Mouse(MouseEvent {
            kind: MouseEventKind::Down(MouseButton::Left),
            column,
            row,
            ..
        }) = *event
        {
            let y = usize::from(row.checked_sub(self.area.y)?).checked_sub(1 + ROWS_ABOVE)?;
            let is_inside = self.area.contains(Position::new(column, row)) && y < self.height();
            return self.items.get(self.top + y).copied().filter(|_| is_inside);
        }
        let (direction, rows) = match key_name(event).as_str() {
            "Enter" => return self.items.get(self.row).copied(),
            "Up" | "C-p" => (Backward, 1),
            "Down" | "C-n" => (Forward, 1),
            "PageUp" | "S-Up" => (Backward, self.height()),
            "PageDown" | "S-Down" => (Forward, self.height()),
            "Home" => (Backward, self.len()),
            "End" => (Forward, self.len()),
            _ if self.filter.handle(event) => (Backward, self.row),
            _ => return None,
        };
        self.row = direction.step(self.row, rows, self.len());
        None
    }

    /// The items in view.
    pub(super) fn visible(&self) -> impl Iterator<Item = usize> + '_ {
        self.items.iter().copied().skip(self.top).take(self.height())
    }

    /// Draws the filter, and each row by `draw_item`.
    pub(super) fn draw(
        &self,
        placeholder: &str,
        canvas: &mut Canvas,
        draw_item: impl Fn(usize, &mut Canvas),
    ) {
        canvas.text(0, 0, "filter", theme::MUTED);
        self.filter.draw(placeholder, &mut canvas.from(7, 0));
        for (y, item) in self.visible().enumerate() {
            let mut row = canvas.part(0, ROWS_ABOVE + y, usize::MAX, 1);
            draw_item(item, &mut row);
            if self.top + y == self.row {
                (0..row.width()).for_each(|x| row.restyle(x, 0, theme::CURSOR));
            }
        }
    }
}
