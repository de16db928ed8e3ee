//! What the lists of records and repeats share: a filter, a chosen row, and scrolling.

use crossterm::event::{Event, MouseButton, MouseEvent, MouseEventKind};
use ratatui::layout::{Alignment, Constraint, Position, Rect};
use ratatui::style::Style;
use ratatui::text::Line;
use ratatui::widgets::{Row, Table};

use super::field::Field;
use super::key_name;
use crate::text::printable;
use crate::tui::action::Direction::{Backward, Forward};
use crate::tui::canvas::{Canvas, styled};
use crate::tui::{chart, theme};
use crate::worker::Shared;

/// The filter and the headings.
pub(super) const ROWS_ABOVE: usize = 2;

pub(super) fn cell(text: impl AsRef<str>, style: Style) -> Line<'static> {
    styled(printable(text.as_ref()), style).into()
}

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

    pub(super) fn chosen(&self) -> Option<usize> {
        self.items.get(self.row).copied()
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
            "Enter" => return self.chosen(),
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
    fn visible(&self) -> impl Iterator<Item = usize> + '_ {
        self.items.iter().copied().skip(self.top).take(self.height())
    }

    /// Draws the filter, and a table of the items in view. Each heading comes with the least width of
    /// its column, and the last column takes what is left.
    pub(super) fn draw(
        &self,
        placeholder: &str,
        headings: Vec<(Line, usize)>,
        canvas: &mut Canvas,
        cells: impl Fn(usize) -> Vec<Line<'static>>,
    ) {
        canvas.text(0, 0, "filter", theme::MUTED);
        self.filter.draw(placeholder, &mut canvas.from(7, 0));
        let rows: Vec<_> = self.visible().map(cells).collect();
        let mut room = canvas.width();
        let width = |(column, (heading, least)): (usize, &(Line, usize))| {
            let cells = rows.iter().filter_map(|cells| cells.get(column));
            let wanted = match column + 1 < headings.len() {
                true => cells.map(Line::width).fold(*least, usize::max),
                false => room,
            };
            // A number that is cut would read as another.
            let is_whole = wanted <= room || heading.alignment != Some(Alignment::Right);
            let width = wanted.min(room);
            room -= width;
            is_whole.then_some(width)
        };
        let widths: Vec<_> = headings.iter().enumerate().map_while(width).collect();
        let header = Row::new(headings.into_iter().map(|heading| heading.0));
        let is_cut = |cells: &Vec<Line>| {
            let mut columns = cells.iter().enumerate();
            columns.any(|(column, cell)| cell.width() > widths.get(column).copied().unwrap_or(0))
        };
        let cut_rows: Vec<_> = (0..rows.len()).filter(|&y| is_cut(&rows[y])).collect();
        let widths = widths.iter().map(|&width| Constraint::Length(width as u16));
        let table = Table::new(rows.into_iter().map(Row::new), widths);
        canvas.from(0, 1).widget(table.header(header).column_spacing(0));
        for y in cut_rows {
            canvas.put(canvas.width().saturating_sub(1), ROWS_ABOVE + y, '…', theme::MUTED);
        }
        if let Some(y) = self.row.checked_sub(self.top).filter(|_| self.row < self.len()) {
            (0..canvas.width()).for_each(|x| canvas.restyle(x, ROWS_ABOVE + y, theme::CURSOR));
        }
    }
}
