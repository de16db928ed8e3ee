//! A row to scale: its count, its name and haplotype, and its units or its methylation.

use std::ops::Range;

use ratatui::style::Style;

use super::geometry::{COUNT_WIDTH, FLANK_COLUMNS};
use super::legend::{self, FLANK, NO_CALL};
use super::lines::Line;
use super::scene::Scene;
use crate::seq::Span;
use crate::text::commas;
use crate::tui::canvas::Canvas;
use crate::tui::{chart, theme};
use crate::waterfall::{Extent, Palette, Row};

/// A unit takes a column that it does not fill only if its row has this many columns for each run of it.
const COLUMNS_PER_RUN: usize = 5;

pub(super) fn draw(scene: &Scene, line: Line, is_current: bool, canvas: &mut Canvas) {
    let (waterfall, geometry) = (scene.waterfall, &scene.geometry);
    let (group, row) = match line {
        Line::Row { group, row } => {
            (&waterfall.groups[group], Some(&waterfall.groups[group].rows[row]))
        }
        Line::Consensus { group } => {
            (&waterfall.groups[group], waterfall.groups[group].consensus.as_ref())
        }
        Line::Interval { group } => (&waterfall.groups[group], None),
        _ => return,
    };
    let is_summary = !matches!(line, Line::Row { .. });
    let style = match (is_current, is_summary) {
        (true, _) => theme::CURSOR,
        (_, true) => theme::STRONG,
        _ => theme::MUTED,
    };
    let mut plot = canvas.from(geometry.margin, 0);
    for (x, _, class) in scene.thresholds().filter(|threshold| threshold.0 >= 0) {
        plot.put(
            x.unsigned_abs(),
            0,
            '▏',
            theme::PLAIN.fg(theme::class(Some(class)).fg.unwrap_or_default()),
        );
    }
    let Some(row) = row else {
        if let Some(extent) = waterfall.extent(group) {
            draw_extent(scene, extent, &mut plot);
            canvas.text_before(COUNT_WIDTH - 1, 0, &format!("~{}", commas(extent.likely)), style);
        }
        return;
    };
    match waterfall.is_deleted(group) {
        true => _ = plot.text(0, 0, "╌╌╌ deleted, with its flanks ╌╌╌", theme::WARNING),
        false => draw_bases(scene, row, is_summary, &mut plot),
    }
    if is_summary && geometry.name_width == 0 {
        name_consensus(&mut plot);
    }
    let excerpt = &row.read.excerpt;
    canvas.text_before(COUNT_WIDTH - 1, 0, &waterfall.count(group, row), style);
    if let Some(width) = geometry.name_width.checked_sub(1) {
        let style = if is_current || is_summary { theme::STRONG } else { theme::PLAIN };
        canvas.text(COUNT_WIDTH, 0, &chart::shortened(&excerpt.label(), width), style);
    }
    if let Some(haplotype) = excerpt.haplotype {
        let (digit, style) = legend::haplotype(haplotype);
        canvas.put(geometry.margin - 2, 0, digit, style);
    }
}

/// Writes on a consensus what it is, where that hides nothing.
fn name_consensus(canvas: &mut Canvas) {
    const NAME: &str = "consensus";
    let mut starts = 0..canvas.width().min(3 * NAME.len());
    if let Some(x) = starts.find(|&x| canvas.holds_only(x..x + NAME.len() + 2, 0, "█")) {
        canvas.text(x + 1, 0, NAME, theme::on(theme::UNITS[0]));
    }
}

/// The likely end of an allele and its interval, which is written beside it.
fn draw_extent(scene: &Scene, extent: Extent, canvas: &mut Canvas) {
    let x_of = |copies| scene.x_of(scene.waterfall.bands.start_of(copies));
    let (low, likely) = (x_of(extent.low), x_of(extent.likely));
    let (high, last) = (extent.high.map_or(isize::MAX, x_of), canvas.width().cast_signed() - 1);
    for x in scene.x_of(0).max(0)..=high.min(last) {
        let glyph = match x {
            _ if x == likely => '◆',
            _ if x == high => '┤',
            _ if x == last => '▸',
            _ if x == low => '├',
            _ if x > low => '─',
            _ => '·',
        };
        canvas.put(x.unsigned_abs(), 0, glyph, if x < low { theme::MUTED } else { theme::WARNING });
    }
    let label = format!(" 95%: {extent} ");
    let width = label.len().cast_signed();
    let start = if high.saturating_add(width) <= last { high + 1 } else { low - width };
    if let Ok(start) = usize::try_from(start) {
        canvas.text(start, 0, &label, theme::WARNING);
    }
}

fn draw_bases(scene: &Scene, row: &Row, is_consensus: bool, canvas: &mut Canvas) {
    let (geometry, excerpt, scale) = (&scene.geometry, &row.read.excerpt, scene.geometry.scale);
    let (origin, shows_methylation) = (row.origin.cast_signed(), scene.view.shows_methylation);
    let columns_of = |span: Span| -> Range<isize> {
        scale.column(span.start.cast_signed() - origin)
            ..scale.column_after(span.end.cast_signed() - origin)
    };
    let painted = columns_of(if shows_methylation { row.tract() } else { row.painted() });
    let ([has_left, has_right], margin) = (row.flanks(), FLANK_COLUMNS.cast_signed());
    let mut drawn = painted.start - margin * isize::from(has_left)
        ..painted.end + margin * isize::from(has_right);
    if shows_methylation {
        drawn = columns_of(Span::new(0, excerpt.bases.len()));
    }
    let mut runs = vec![0; scene.waterfall.palette.units.len()];
    row.unit_runs.iter().for_each(|unit_run| runs[unit_run.unit] += 1);
    let is_sparse =
        |unit: usize| runs[unit] * COLUMNS_PER_RUN <= painted.len().max(2 * COLUMNS_PER_RUN);
    let first = geometry.first_column() + scene.view.left.cast_signed();
    for (x, column) in (first..).take(canvas.width()).enumerate() {
        let bases = scale.bases_in(column);
        let [start, end] = [bases.start, bases.end].map(|at| (origin + at).max(0).unsigned_abs());
        let span = Span::new(start, end);
        let (glyph, style) = match column {
            _ if drawn.contains(&column) && shows_methylation => match column {
                _ if column + 1 == painted.start => ('[', theme::STRONG),
                _ if column == painted.end => (']', theme::STRONG),
                _ => excerpt.level_in(span).map_or((NO_CALL, theme::MUTED), legend::methylation),
            },
            _ if drawn.contains(&column) => {
                let base = excerpt.bases.get(span.range()).and_then(<[u8]>::first);
                let base = base.filter(|_| scale.shows_bases());
                let flank = (base.map_or(FLANK, |it| it.to_ascii_lowercase().into()), theme::MUTED);
                cell(scene, row, span, is_consensus, &is_sparse).unwrap_or(flank)
            }
            _ if excerpt.is_spanning => continue,
            _ if column + 1 == drawn.start && !has_left => ('◂', theme::WARNING),
            _ if column == drawn.end && !has_right => ('▸', theme::WARNING),
            _ => continue,
        };
        canvas.put(x, 0, glyph, style);
    }
    if painted.end > first + canvas.width().cast_signed() {
        canvas.put(canvas.width().saturating_sub(1), 0, '…', theme::STRONG);
    }
}

/// The unit with most bases in `span`, unless one is there that is sparse in its row: an
/// interruption shows however much is squeezed into its column.
fn cell(
    scene: &Scene,
    row: &Row,
    span: Span,
    is_consensus: bool,
    is_sparse: &dyn Fn(usize) -> bool,
) -> Option<(char, Style)> {
    let first = row.unit_runs.partition_point(|unit_run| unit_run.span.end <= span.start);
    let inside =
        row.unit_runs[first..].iter().take_while(|unit_run| unit_run.span.start < span.end);
    let mut tally: Vec<(usize, usize, bool)> = Vec::new();
    for unit_run in inside {
        let bases = unit_run.span.intersect(span).len();
        let stands_out = unit_run.unit != Palette::USUAL
            && is_sparse(unit_run.unit)
            && unit_run.span.len() <= 2 * span.len()
            && span.contains(unit_run.span.start + unit_run.span.len() / 2);
        match tally.iter_mut().find(|entry| entry.0 == unit_run.unit) {
            Some(entry) => (entry.1, entry.2) = (entry.1 + bases, entry.2 || stands_out),
            None => tally.push((unit_run.unit, bases, stands_out)),
        }
    }
    let unit = tally.into_iter().max_by_key(|entry| (entry.2, entry.1))?.0;
    let (palette, unit_run) = (&scene.waterfall.palette, &row.unit_runs[first]);
    if !scene.geometry.scale.shows_bases() {
        return Some(legend::look(palette, unit, is_consensus));
    }
    let base = row.read.excerpt.bases[span.start];
    let nth = (span.start - unit_run.span.start) * unit_run.copies / unit_run.span.len();
    Some(match (unit_run.is_exact, unit) {
        (false, _) => (base.to_ascii_lowercase().into(), theme::PLAIN),
        (_, Palette::USUAL) => (base.into(), theme::unit(0, nth)),
        _ => (base.into(), legend::filled_as(&palette.units[unit])),
    })
}
