//! The drawing of one lane: labelled bars when they can be told apart, a density when not.

use std::ops::Range;

use ratatui::style::{Modifier, Style};
use unicode_width::UnicodeWidthStr;

use crate::ordering::Order;
use crate::seq::{Intervals, Span, Strand};
use crate::tui::canvas::Canvas;
use crate::tui::chart;
use crate::tui::views::browse::{Item, Solid};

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
    current: Option<usize>,
    item: impl Fn(usize) -> Option<Item>,
) {
    let visible: Vec<_> = intervals.overlapping(axis.window).take(MOST_BARS + 1).collect();
    let spans = intervals.spans();
    let specks = visible.iter().filter(|&&index| spans[index].len() < axis.scale).count();
    if visible.len() > MOST_BARS || specks > canvas.width() {
        let density = |cell: Span| chart::share(intervals.covered(cell), cell.len());
        let densest = axis.cells().map(|cell| density(cell.1)).fold(f64::MIN_POSITIVE, f64::max);
        return plot(canvas, axis, style, |cell| density(cell) / densest);
    }
    let mut items: Vec<_> =
        visible.into_iter().filter_map(|index| Some((index, item(index)?))).collect();
    // Short items lie on top of long ones, and a tall lane gives those that overlap a row each.
    items.order_by_key(|(index, item)| (item.solid, std::cmp::Reverse(spans[*index].len())));
    let mut bars = Vec::new();
    for (index, item) in items {
        let columns = axis.columns(spans[index]);
        let mut rows = 0..canvas.height().saturating_sub(1);
        let y = rows
            .find(|&y| item.solid.is_none() && canvas.is_blank(columns.clone(), y))
            .unwrap_or(0);
        bar(canvas, y, columns.clone(), &item);
        bars.push(Bar { is_current: Some(index) == current, columns, y, item });
    }
    bars.order_by_key(|bar| !bar.is_current);
    label(canvas, &bars);
}

struct Bar {
    columns: Range<usize>,
    y: usize,
    item: Item,
    is_current: bool,
}

/// A label goes inside its bar, or beside it where it cannot be taken for a neighbour's. The bar
/// that comes first has the first choice.
fn label(canvas: &mut Canvas, bars: &[Bar]) {
    let mut placed: Vec<(Range<usize>, &Bar)> = Vec::new();
    for bar in bars.iter().filter(|bar| !bar.item.label.is_empty()) {
        let (Bar { columns, y, item, is_current }, width) = (bar, bar.item.label.width());
        let is_repeated = |other: &Bar| {
            other.item.label == item.label
                && other.columns.start < columns.end
                && columns.start < other.columns.end
        };
        if placed.iter().any(|(_, other)| is_repeated(other)) {
            continue;
        }
        let is_free = |x: &usize| {
            placed
                .iter()
                .all(|(taken, other)| other.y != *y || taken.start > x + width || *x > taken.end)
        };
        let inside =
            columns.len().checked_sub(width + 2).map(|spare| columns.start + 1 + spare / 2);
        let stands_alone =
            columns.start.checked_sub(1).is_none_or(|x| canvas.is_blank(x..x + 1, *y));
        let may_flank = item.solid.is_none() && (*is_current || stands_alone);
        let right =
            Some(columns.end).filter(|&x| may_flank && canvas.is_blank(x..x + width + 1, *y));
        let left = columns
            .start
            .checked_sub(width)
            .filter(|&x| may_flank && canvas.is_blank(x.saturating_sub(1)..x + width, *y));
        if let Some(x) = inside.filter(is_free).or(right).or(left) {
            canvas.text(x, *y, &item.label, item.style.add_modifier(Modifier::BOLD));
            placed.push((x..x + width, bar));
        }
    }
}

fn bar(canvas: &mut Canvas, y: usize, columns: Range<usize>, item: &Item) {
    let (body, head) = match (item.solid, item.strand) {
        (Some(Solid::Coding), _) => ('█', None),
        (Some(Solid::Exon), _) => ('■', None),
        (None, Some(Strand::Forward)) => ('━', Some((columns.end.saturating_sub(1), '▶'))),
        (None, Some(Strand::Reverse)) => ('═', Some((columns.start, '◀'))),
        (None, None) => (if columns.len() > 2 { '━' } else { '■' }, None),
    };
    canvas.fill(columns, y, body, item.style);
    if let Some((x, head)) = head {
        canvas.put(x, y, head, item.style);
    }
}
