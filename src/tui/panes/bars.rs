//! The drawing of one lane: labelled bars when they can be told apart, a density when not.

use std::ops::Range;

use ratatui::style::{Modifier, Style};
use unicode_width::UnicodeWidthStr;

use crate::seq::{Span, Strand};
use crate::tui::canvas::Canvas;
use crate::tui::chart;
use crate::tui::views::browse::Item;
use crate::worker::Intervals;

/// A lane with more items than this in view shows their density.
const MOST_BARS: usize = 400;

/// A window of the sequence, laid along the columns.
#[derive(Clone, Copy)]
pub(super) struct Axis {
    pub(super) window: Span,
    pub(super) scale: usize,
}

impl Axis {
    pub(super) fn column(self, position: usize) -> usize {
        position.saturating_sub(self.window.start) / self.scale
    }

    pub(super) fn columns(self, span: Span) -> Range<usize> {
        let span = span.intersect(self.window);
        if span.is_empty() { 0..0 } else { self.column(span.start)..self.column(span.end - 1) + 1 }
    }

    pub(super) fn cell(self, column: usize) -> Span {
        Span::new(0, self.scale)
            .shifted(self.window.start + column * self.scale)
            .intersect(self.window)
    }

    pub(super) fn cells(self) -> impl Iterator<Item = (usize, Span)> {
        self.columns(self.window).map(move |column| (column, self.cell(column)))
    }
}

/// Columns as high as `share` says, from 0 to 1, in all rows of the canvas.
pub(super) fn plot(canvas: &mut Canvas, axis: Axis, style: Style, share: impl Fn(Span) -> f64) {
    // The top eighth of a row stays empty, to part the lane from the one above.
    let full = 1.0 - 0.125 / canvas.height().max(1) as f64;
    axis.cells().for_each(|(x, cell)| canvas.from(x, 0).column(share(cell) * full, style));
}

pub(super) fn draw(
    canvas: &mut Canvas,
    axis: Axis,
    intervals: &Intervals,
    style: Style,
    item: impl Fn(usize) -> Option<Item>,
) {
    let mut visible: Vec<_> = intervals.overlapping(axis.window).take(MOST_BARS + 1).collect();
    let spans = intervals.spans();
    let specks = visible.iter().filter(|&&index| spans[index].len() < axis.scale).count();
    if visible.len() > MOST_BARS || specks > canvas.width() {
        let density = |cell: Span| chart::share(intervals.covered(cell), cell.len());
        let densest = axis.cells().map(|cell| density(cell.1)).fold(f64::MIN_POSITIVE, f64::max);
        return plot(canvas, axis, style, |cell| density(cell) / densest);
    }
    // Short items lie on top of long ones, and a tall lane gives those that overlap a row each.
    visible.sort_by_key(|&index| std::cmp::Reverse(spans[index].len()));
    let mut bars = Vec::new();
    for (span, item) in visible.into_iter().filter_map(|index| Some((spans[index], item(index)?))) {
        let columns = axis.columns(span);
        let rows = 0..canvas.height().saturating_sub(1);
        let y = rows
            .into_iter()
            .find(|&y| !item.is_solid && canvas.is_blank(columns.clone(), y))
            .unwrap_or(0);
        bar(canvas, y, columns.clone(), &item);
        bars.push((columns, y, item));
    }
    let mut labelled: Vec<(Range<usize>, usize)> = Vec::new();
    for (columns, y, item) in bars.iter().filter(|bar| !bar.2.label.is_empty()) {
        let width = item.label.width();
        let inside = columns.start + columns.len().saturating_sub(width) / 2;
        let is_taken = labelled
            .iter()
            .any(|(other, row)| row == y && other.start <= inside + width && inside <= other.end);
        let x = if width + 2 <= columns.len() && !is_taken {
            inside
        } else if !item.is_solid && canvas.is_blank(columns.end..columns.end + width + 1, *y) {
            columns.end
        } else {
            continue;
        };
        canvas.text(x, *y, &item.label, item.style.add_modifier(Modifier::BOLD));
        labelled.push((x..x + width, *y));
    }
}

fn bar(canvas: &mut Canvas, y: usize, columns: Range<usize>, item: &Item) {
    let (body, head) = match item.strand {
        _ if item.is_solid => ('█', None),
        Some(Strand::Forward) => ('━', Some((columns.end.saturating_sub(1), '▶'))),
        Some(Strand::Reverse) => ('═', Some((columns.start, '◀'))),
        None => (if columns.len() > 2 { '━' } else { '■' }, None),
    };
    canvas.fill(columns, y, body, item.style);
    if let Some((x, head)) = head {
        canvas.put(x, y, head, item.style);
    }
}
