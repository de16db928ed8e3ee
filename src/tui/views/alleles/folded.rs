//! Rows that the dial has merged: how many they are, and their units with the counts written on.

use ratatui::style::Style;

use super::legend;
use super::lines::Line;
use super::scene::Scene;
use crate::text::commas;
use crate::tui::canvas::Canvas;
use crate::tui::theme;
use crate::waterfall::fold::{Copies, Fold, Merged};
use crate::waterfall::{Palette, Waterfall};
use crate::worker::jobs::Folds;

/// The number of rows with their noun, and the range of their counts.
const NUMBER_WIDTH: usize = 7;
const MARGIN: usize = NUMBER_WIDTH + 20;

/// The columns of the widest of `lines`, and those that are in view.
pub(super) fn widths(scene: &Scene, folds: &Folds, step: usize, lines: &[Line]) -> (usize, usize) {
    let width = |line: &Line| match *line {
        Line::Merged { section, index, .. } => {
            cells(scene.waterfall, &folds.steps[step - 1].merged[section][index]).len()
        }
        _ => 0,
    };
    let room = usize::from(scene.view.body.width).saturating_sub(MARGIN);
    (lines.iter().map(width).max().unwrap_or(0), room)
}

pub(super) fn draw(
    scene: &Scene,
    folds: &Folds,
    section: usize,
    merged: &Merged,
    is_current: bool,
    canvas: &mut Canvas,
) {
    let waterfall = &**scene.waterfall;
    let rows = merged.members.len();
    canvas.text_before(
        NUMBER_WIDTH - 1,
        0,
        &commas(rows),
        if is_current { theme::CURSOR } else { theme::STRONG },
    );
    let members = folds.members(waterfall, section, merged);
    let is_whole = members.clone().all(|row| row.read.excerpt.is_spanning);
    let sizes = members.map(|row| waterfall.size(&row.read));
    let sizes = sizes.map(Copies::exactly).reduce(Copies::with).unwrap_or(Copies::exactly(0));
    let noun = waterfall.samples[waterfall.groups[folds.sections[section].group].sample].noun();
    let (plural, bound) = (if rows == 1 { "" } else { "s" }, if is_whole { "×" } else { "≥" });
    canvas.part(0, 0, MARGIN - 1, 1).text(
        NUMBER_WIDTH,
        0,
        &format!("{:8}{bound}{sizes}", noun.to_owned() + plural),
        theme::MUTED,
    );
    if waterfall.is_deleted(&waterfall.groups[folds.sections[section].group]) {
        canvas.fill(NUMBER_WIDTH + 8..MARGIN, 0, ' ', theme::PLAIN);
        canvas.text(MARGIN, 0, "deleted, with its flanks", theme::WARNING);
        return;
    }
    if merged.is_rough {
        canvas.put(MARGIN - 1, 0, '~', theme::WARNING);
    }
    let (cells, mut canvas) = (cells(waterfall, merged), canvas.from(MARGIN, 0));
    for (x, &(glyph, style)) in cells.iter().skip(scene.view.left).take(canvas.width()).enumerate()
    {
        canvas.put(x, 0, glyph, style);
    }
    if cells.len() > scene.view.left + canvas.width() {
        canvas.put(canvas.width().saturating_sub(1), 0, '…', theme::STRONG);
    }
}

/// As in `(CGG×10,9 AGG)×2 CGG×9[8-11]`.
fn cells(waterfall: &Waterfall, merged: &Merged) -> Vec<(char, Style)> {
    let mut cells = Vec::new();
    let mut write = |text: &str, style| cells.extend(text.chars().map(|glyph| (glyph, style)));
    let times = |fold: &Fold| match fold.typical.in_turn() {
        _ if fold.typical == Copies::ONE && fold.span.len() == 1 => String::new(),
        Some(each) => format!("×{}", Vec::from_iter(each.iter().map(usize::to_string)).join(",")),
        None => format!("×{}", fold.typical),
    };
    // Among reads, the spread of a count that differs from copy to copy would only repeat its errors.
    let has_reads = waterfall.samples.iter().all(|sample| sample.has_reads);
    let has_spread = |fold: &Fold| {
        fold.spread != fold.typical && !(has_reads && fold.typical.low < fold.typical.high)
    };
    // Units that go by their marks stand close, as bases do.
    let is_spaced = waterfall.palette.units[Palette::USUAL].symbol().len() > 1;
    let (mut waiting, mut open) = (merged.folds.iter().peekable(), Vec::new());
    for (at, &unit) in merged.residual.iter().enumerate() {
        write(if at > 0 && is_spaced { " " } else { "" }, theme::PLAIN);
        while let Some(fold) = waiting.next_if(|fold| fold.span.start == at) {
            write(if fold.span.len() > 1 { "(" } else { "" }, theme::STRONG);
            open.push(fold);
        }
        let style = legend::filled_as(&waterfall.palette.units[unit]);
        write(&waterfall.palette.units[unit].symbol(), style);
        while let Some(fold) = open.pop_if(|fold| fold.span.end == at + 1) {
            match fold.span.len() {
                1 => write(&times(fold), style),
                _ => write(&format!("){}", times(fold)), theme::STRONG),
            }
            if has_spread(fold) {
                write(&format!("[{}]", fold.spread), theme::MUTED);
            }
        }
    }
    cells
}
