//! A row for each read, the longest on top, under an axis in units.

use ratatui::style::Style;
use unicode_width::UnicodeWidthStr;

use super::Alleles;
use super::legend::{FLANK, legend, look};
use crate::repeats::alleles::Seen;
use crate::repeats::structure::spell;
use crate::seq::Span;
use crate::text::{commas, counted};
use crate::tui::action::Direction;
use crate::tui::canvas::Canvas;
use crate::tui::{chart, theme};
use crate::worker::jobs::{Pileup, Read, UnitKind};

/// The title and the axis.
pub(super) const ROWS_ABOVE: usize = 2;
/// The legend, and the read under the cursor.
const ROWS_BELOW: usize = 4;
const FLANK_COLUMNS: usize = 2;

pub(super) struct Geometry {
    pub(super) width: usize,
    pub(super) rows: usize,
    pub(super) columns: usize,
    pub(super) scale: usize,
    /// One read in this many has a row.
    pub(super) stride: usize,
    /// The columns left of the tract: the count, the name if there is room, and the flank.
    margin: usize,
    name_width: usize,
    spanning: usize,
    reads: usize,
}

impl Geometry {
    pub(super) fn of(view: &Alleles, pileup: &Pileup) -> Self {
        let (width, height) = (usize::from(view.body.width), usize::from(view.body.height));
        let width = width - (width * 3 / 10).clamp(28, 48).min(width / 2);
        let rows = height.saturating_sub(ROWS_ABOVE + ROWS_BELOW).max(3);
        let name_width = if width >= 76 { 16 } else { 0 };
        let margin = 7 + name_width + FLANK_COLUMNS;
        let columns = width.saturating_sub(margin + FLANK_COLUMNS + 1).max(1);
        let stride =
            if view.is_squeezed { pileup.reads.len().div_ceil(rows - 2).max(1) } else { 1 };
        let fitting = whole_units(pileup.longest.div_ceil(columns).max(1), pileup.motif.len());
        let scale = view.scale.map_or(fitting, |scale| scale.min(fitting));
        Self {
            width,
            rows,
            columns,
            scale,
            stride,
            margin,
            name_width,
            spanning: pileup.spanning,
            reads: pileup.reads.len(),
        }
    }

    pub(super) fn zoomed(&self, direction: Direction, pileup: &Pileup) -> usize {
        let period = pileup.motif.len();
        match direction {
            Direction::Backward => whole_units(self.scale * 2, period),
            Direction::Forward if self.scale > period => (self.scale / period / 2).max(1) * period,
            Direction::Forward if period <= 6 => 1,
            Direction::Forward => (self.scale / 2).max(1),
        }
    }

    pub(super) fn hidden_columns(&self, pileup: &Pileup) -> usize {
        pileup.longest.div_ceil(self.scale).saturating_sub(self.columns)
    }

    /// The row that parts the spanning reads from the others.
    fn parting(&self) -> usize {
        self.spanning.div_ceil(self.stride)
    }

    pub(super) fn row_of(&self, read: usize) -> usize {
        read.checked_sub(self.spanning)
            .map_or(read / self.stride, |rank| self.parting() + 1 + rank / self.stride)
    }

    pub(super) fn all_rows(&self) -> usize {
        self.reads.checked_sub(1).map_or(0, |last| self.row_of(last) + 1)
    }

    pub(super) fn read_at(&self, row: usize) -> Option<usize> {
        match row.checked_sub(self.parting()) {
            None => Some(row * self.stride),
            Some(past) => Some(self.spanning + past.checked_sub(1)? * self.stride)
                .filter(|&read| read < self.reads),
        }
    }
}

/// A column holds no fraction of a short unit, so that units can be counted.
fn whole_units(scale: usize, period: usize) -> usize {
    if scale > 1 && period <= 6 { scale.max(period) } else { scale }
}

pub(super) fn draw(view: &Alleles, pileup: &Pileup, geometry: &Geometry, canvas: &mut Canvas) {
    let rows = view.top..geometry.all_rows().min(view.top + geometry.rows);
    let shown: Vec<_> = rows.clone().filter_map(|row| geometry.read_at(row)).collect();
    let extent = match (shown.first(), shown.last()) {
        _ if geometry.stride > 1 => format!("1 in {} of ", commas(geometry.stride)),
        (Some(first), Some(last)) if shown.len() < pileup.reads.len() => {
            format!("{}-{} of ", commas(first + 1), commas(last + 1))
        }
        _ => String::new(),
    };
    let flanks = if pileup.target.has_flanks() { "" } else { " · no flanks" };
    let title = format!(
        "{} · {extent}{}{flanks}",
        chart::motif(pileup.target.name().as_bytes()),
        counted(pileup.reads.len(), "read")
    );
    let mut canvas = canvas.pane("Waterfall", &title, true);
    if pileup.reads.is_empty() {
        canvas.paragraph(
            1,
            1,
            "No record holds this tract. Press a on a repeat in Browse, or use :locus.",
            theme::MUTED,
        );
        return;
    }
    canvas.text(1, 0, "units", theme::MUTED);
    axis(view, pileup, geometry, &mut canvas.from(geometry.margin, 0));
    for (y, row) in rows.enumerate() {
        let mut line = canvas.part(0, 1 + y, usize::MAX, 1);
        match geometry.read_at(row) {
            Some(read) => draw_read(
                view,
                pileup,
                geometry,
                &pileup.reads[read],
                row == geometry.row_of(view.read) && line.is_live(),
                &mut line,
            ),
            None => {
                line.fill(0..usize::MAX, 0, '╌', theme::MUTED);
                let others = counted(pileup.reads.len() - pileup.spanning, "read");
                line.text(1, 0, &format!(" {others} not spanning: lower bounds "), theme::WARNING);
            }
        }
    }
    footer(view, pileup, &mut canvas.from(1, 1 + geometry.rows));
}

fn axis(view: &Alleles, pileup: &Pileup, geometry: &Geometry, canvas: &mut Canvas) {
    let (period, first) = (pileup.motif.len(), view.left * geometry.scale);
    let step = chart::round_step((8 * geometry.scale).div_ceil(period));
    let ticks = (first.div_ceil(period * step)..).map(|tick| tick * step);
    for (x, units) in ticks
        .map(|units| ((units * period - first) / geometry.scale, units))
        .take_while(|tick| tick.0 < geometry.columns)
    {
        let label = format!("▏{}", commas(units));
        if x + label.width() <= canvas.width() {
            canvas.text(x, 0, &label, theme::MUTED);
        }
    }
}

fn draw_read(
    view: &Alleles,
    pileup: &Pileup,
    geometry: &Geometry,
    read: &Read,
    is_current: bool,
    canvas: &mut Canvas,
) {
    let (tract, scale) = (&read.tract, geometry.scale);
    let count = format!("{}{}", if tract.spanning { "" } else { "≥" }, commas(tract.copies));
    canvas.text_before(6, 0, &count, if is_current { theme::CURSOR } else { theme::PLAIN });
    if is_current && count.width() < 6 {
        canvas.put(0, 0, '▸', theme::ACCENT);
    }
    if let Some(width) = geometry.name_width.checked_sub(1) {
        canvas.text(
            7,
            0,
            &chart::shortened(pileup.name(read), width),
            if is_current { theme::STRONG } else { theme::MUTED },
        );
    }
    let mut canvas = canvas.from(geometry.margin - FLANK_COLUMNS, 0);
    let end = tract.span.len().div_ceil(scale).cast_signed();
    let has_left = matches!(tract.seen, Seen::Both | Seen::Left);
    let has_right = matches!(tract.seen, Seen::Both | Seen::Right);
    for x in 0..canvas.width() {
        let column = (view.left + x).cast_signed() - FLANK_COLUMNS.cast_signed();
        let (glyph, style) = match usize::try_from(column) {
            Ok(column) if column < end.unsigned_abs() => {
                cell(pileup, read, Span::new(0, scale).shifted(column * scale))
            }
            _ if column >= end + FLANK_COLUMNS.cast_signed() => break,
            _ if (column < 0 && has_left) || (column >= 0 && has_right) => (
                read.letter(column)
                    .filter(|_| scale == 1)
                    .map_or(FLANK, |letter| letter.to_ascii_lowercase().into()),
                theme::MUTED,
            ),
            _ if column == -1 && !tract.spanning => ('◂', theme::WARNING),
            _ if column == end && !tract.spanning => ('▸', theme::WARNING),
            _ => continue,
        };
        canvas.put(x, 0, glyph, style);
    }
    if end.unsigned_abs() + FLANK_COLUMNS > view.left + canvas.width() {
        canvas.put(canvas.width().saturating_sub(1), 0, '…', theme::STRONG);
    }
}

/// A named variant shows however much is squeezed into its column; stray errors show only where
/// they are most of it.
fn cell(pileup: &Pileup, read: &Read, span: Span) -> (char, Style) {
    let (blocks, shows_letters) = (&read.tract.blocks, span.len() == 1);
    let span = span.intersect(Span::new(0, read.tract.span.len()));
    let first = blocks.partition_point(|block| block.span.end <= span.start);
    let inside = blocks[first..].iter().take_while(|block| block.span.start < span.end);
    let (mut variant, mut other) = (None, 0);
    for block in inside {
        let letters = block.span.intersect(span).len();
        match pileup.kind(read, block) {
            UnitKind::Variant(rank) if 2 * letters >= block.unit().len().min(span.len()) => {
                variant = variant.max(Some((letters, std::cmp::Reverse(rank))))
            }
            UnitKind::Other => other += letters,
            _ => {}
        }
    }
    let kind = match variant {
        Some((_, rank)) => UnitKind::Variant(rank.0),
        None if 2 * other >= span.len() => UnitKind::Other,
        None => UnitKind::Motif,
    };
    let (glyph, style) = look(kind);
    match (blocks.get(first), kind) {
        _ if !shows_letters => (glyph, style),
        (Some(block), UnitKind::Motif) => (
            read.letters()[span.start].into(),
            theme::unit(0, (span.start - block.span.start) / block.unit().len()),
        ),
        (_, UnitKind::Other) => (read.letters()[span.start].into(), theme::on(theme::GREY)),
        _ => (read.letters()[span.start].into(), style),
    }
}

fn footer(view: &Alleles, pileup: &Pileup, canvas: &mut Canvas) {
    let entries = legend(pileup).into_iter().map(|(kind, name)| (look(kind), name));
    let (mut x, mut y) = (0, 0);
    for ((glyph, style), name) in entries.chain([((FLANK, theme::MUTED), "flank".to_owned())]) {
        if x + 2 + name.width() > canvas.width() && y == 0 {
            (x, y) = (0, 1);
        }
        canvas.put(x, y, glyph, style);
        x = canvas.text(x + 2, y, &name, theme::PLAIN) + 2;
    }
    let Some(read) = pileup.reads.get(view.read) else { return };
    let tract = &read.tract;
    let facts = format!(" {} · {} pure", tract.strand.symbol(), commas(tract.longest_pure));
    let name = chart::shortened(pileup.name(read), canvas.width().saturating_sub(facts.width()));
    let end = canvas.text(0, 2, &name, theme::STRONG);
    canvas.text(end, 2, &facts, theme::PLAIN);
    canvas.text(
        0,
        3,
        &spell(read.letters(), &tract.blocks[..tract.blocks.len().min(200)]),
        theme::PLAIN,
    );
}
