//! A rectangle of the frame to draw in. Whatever falls outside it is dropped, so no size can panic.

use ratatui::buffer::{Buffer, Cell};
use ratatui::layout::Rect;
use ratatui::style::Style;
use ratatui::text::{Line, Span};
use ratatui::widgets::Widget;
use unicode_width::UnicodeWidthStr;

use super::{chart, theme};
use crate::text::printable;

pub(super) struct Canvas<'a> {
    buffer: &'a mut Buffer,
    area: Rect,
    is_live: bool,
}

impl<'a> Canvas<'a> {
    pub(super) fn new(buffer: &'a mut Buffer) -> Self {
        Self { area: buffer.area, buffer, is_live: true }
    }

    /// For an export, which shows no cursor and speaks of no key.
    pub(super) fn figure(buffer: &'a mut Buffer) -> Self {
        Self { is_live: false, ..Self::new(buffer) }
    }

    pub(super) fn is_live(&self) -> bool {
        self.is_live
    }

    pub(super) fn width(&self) -> usize {
        self.area.width.into()
    }

    pub(super) fn height(&self) -> usize {
        self.area.height.into()
    }

    /// A part of the canvas, given in the frame's coordinates.
    pub(super) fn within(&mut self, area: Rect) -> Canvas<'_> {
        Canvas { buffer: self.buffer, area: self.area.intersection(area), is_live: self.is_live }
    }

    /// A part of the canvas, given in its own coordinates.
    pub(super) fn part(&mut self, x: usize, y: usize, width: usize, height: usize) -> Canvas<'_> {
        let (x, y) = (x.min(self.width()), y.min(self.height()));
        let (width, height) = (width.min(self.width() - x), height.min(self.height() - y));
        let (x, y) = (self.area.x + x as u16, self.area.y + y as u16);
        Canvas {
            buffer: self.buffer,
            area: Rect::new(x, y, width as u16, height as u16),
            is_live: self.is_live,
        }
    }

    /// Everything right of `x` and below `y`.
    pub(super) fn from(&mut self, x: usize, y: usize) -> Canvas<'_> {
        self.part(x, y, usize::MAX, usize::MAX)
    }

    fn cell(&mut self, x: usize, y: usize) -> Option<&mut Cell> {
        let is_inside = x < self.width() && y < self.height();
        is_inside.then(|| &mut self.buffer[(self.area.x + x as u16, self.area.y + y as u16)])
    }

    /// Replaces one cell.
    pub(super) fn put(&mut self, x: usize, y: usize, glyph: impl Into<char>, style: Style) {
        if let Some(cell) = self.cell(x, y) {
            cell.reset();
            cell.set_char(glyph.into()).set_style(style);
        }
    }

    /// Gives a cell another style, and keeps its glyph.
    pub(super) fn restyle(&mut self, x: usize, y: usize, style: Style) {
        let is_shown = self.is_live || style != theme::CURSOR;
        if let Some(cell) = self.cell(x, y).filter(|_| is_shown) {
            cell.set_style(Style::reset()).set_style(style);
        }
    }

    pub(super) fn fill(
        &mut self,
        columns: std::ops::Range<usize>,
        y: usize,
        glyph: char,
        style: Style,
    ) {
        (columns.start..columns.end.min(self.width())).for_each(|x| self.put(x, y, glyph, style));
    }

    /// A bar up the first column, as high as the canvas when `share` is 1.
    pub(super) fn column(&mut self, share: f64, style: Style) {
        let (rows, height) = (self.height(), share * self.height() as f64);
        for row in (0..rows).take_while(|&row| height > row as f64) {
            self.put(0, rows - 1 - row, chart::level(height - row as f64), style);
        }
    }

    /// The line between two panes that stand side by side.
    pub(super) fn divider(&mut self, x: usize) {
        (0..self.height())
            .for_each(|y| self.put(x, y, if y == 0 { '┬' } else { '│' }, theme::MUTED));
    }

    pub(super) fn clear(&mut self) {
        (0..self.height()).for_each(|y| self.fill(0..usize::MAX, y, ' ', theme::PLAIN));
    }

    /// Whether nothing is drawn in these cells, and all of them exist.
    pub(super) fn is_blank(&mut self, columns: std::ops::Range<usize>, y: usize) -> bool {
        self.holds_only(columns, y, " ")
    }

    /// Whether each of these cells exists and holds one of `glyphs`.
    pub(super) fn holds_only(
        &mut self,
        mut columns: std::ops::Range<usize>,
        y: usize,
        glyphs: &str,
    ) -> bool {
        columns.all(|x| self.cell(x, y).is_some_and(|cell| glyphs.contains(cell.symbol())))
    }

    /// Shows the cursor as `glyph` in an empty cell, and in reverse video over anything else.
    pub(super) fn mark_cursor(&mut self, x: usize, y: usize, glyph: char) {
        match self.is_live && self.is_blank(x..x + 1, y) {
            true => self.put(x, y, glyph, theme::STRONG),
            false => self.restyle(x, y, theme::CURSOR),
        }
    }

    /// Writes text, with `…` where it is cut off, and gives the column after it.
    pub(super) fn text(&mut self, x: usize, y: usize, text: &str, style: Style) -> usize {
        let text = printable(text);
        let (end, width) = (x + text.width(), self.width());
        if x < width && y < self.height() {
            self.fill(x..end, y, ' ', theme::PLAIN);
            let room = width - x - usize::from(end > width);
            self.buffer.set_stringn(
                self.area.x + x as u16,
                self.area.y + y as u16,
                &text,
                room,
                style,
            );
        }
        if end > width && width > 0 && x <= width {
            self.put(width - 1, y, '…', style);
        }
        end
    }

    /// Writes text so that it ends before column `end`.
    pub(super) fn text_before(&mut self, end: usize, y: usize, text: &str, style: Style) {
        self.part(0, y, end, 1).text(end.saturating_sub(text.width()), 0, text, style);
    }

    pub(super) fn line(&mut self, x: usize, y: usize, line: &Line) -> usize {
        line.iter().fold(x, |x, span| self.text(x, y, &span.content, span.style))
    }

    /// Fills the canvas with one of ratatui's widgets.
    pub(super) fn widget(&mut self, widget: impl Widget) {
        widget.render(self.area, self.buffer);
    }

    /// Writes wrapped text from row `y` on, and gives the row after it.
    pub(super) fn paragraph(&mut self, x: usize, y: usize, text: &str, style: Style) -> usize {
        let lines = wrap(text, self.width().saturating_sub(x));
        for (row, line) in lines.iter().enumerate() {
            self.text(x, y + row, line, style);
        }
        y + lines.len()
    }

    /// Draws a pane's title on a rule in the top row, heavy if it has the focus, and gives the
    /// canvas below.
    pub(super) fn pane(&mut self, name: &str, detail: &str, has_focus: bool) -> Canvas<'_> {
        let (rule, rule_style, name_style) = match has_focus && self.is_live {
            true => ('━', theme::PLAIN.fg(theme::BLUE), theme::ACCENT),
            false => ('─', theme::MUTED, theme::STRONG),
        };
        self.fill(0..usize::MAX, 0, rule, rule_style);
        let mut end = self.text(1, 0, &format!(" {name}"), name_style);
        if !detail.is_empty() {
            end = self.text(end, 0, &format!(" · {detail}"), theme::PLAIN);
        }
        self.put(end, 0, ' ', theme::PLAIN);
        self.from(0, 1)
    }

    /// Clears the canvas, frames it, and gives the inside.
    pub(super) fn dialog(&mut self, name: &str, detail: &str) -> Canvas<'_> {
        let (right, bottom) = (self.width().saturating_sub(1), self.height().saturating_sub(1));
        let style = theme::PLAIN.fg(theme::BLUE);
        self.clear();
        for y in [0, bottom] {
            self.fill(0..right, y, '─', style);
        }
        let end = self.text(2, 0, &format!(" {name} "), theme::ACCENT);
        if !detail.is_empty() {
            self.part(0, 0, right, 1).text(end, 0, &format!("· {detail} "), theme::PLAIN);
        }
        for y in 0..=bottom {
            let edges = if y == 0 {
                ['╭', '╮']
            } else if y == bottom {
                ['╰', '╯']
            } else {
                ['│'; 2]
            };
            self.put(0, y, edges[0], style);
            self.put(right, y, edges[1], style);
        }
        self.part(2, 1, right.saturating_sub(3), bottom.saturating_sub(1))
    }
}

/// A piece of a [`Line`].
pub(super) fn styled(text: impl Into<String>, style: Style) -> Span<'static> {
    Span::styled(text.into(), style)
}

/// Breaks text into lines at spaces. A word longer than a line keeps a line to itself.
pub(super) fn wrap(text: &str, width: usize) -> Vec<String> {
    fill_lines(text.split_whitespace(), " ", width)
}

/// Breaks facts that are separated by ` · ` into lines, only between facts.
pub(super) fn pack(facts: &str, width: usize) -> Vec<String> {
    fill_lines(facts.split(" · "), " · ", width)
}

fn fill_lines<'a>(
    words: impl Iterator<Item = &'a str>,
    separator: &str,
    width: usize,
) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for word in words {
        match lines.last_mut() {
            Some(line) if line.width() + separator.width() + word.width() <= width => {
                line.extend([separator, word])
            }
            _ => lines.push(word.to_owned()),
        }
    }
    lines
}
