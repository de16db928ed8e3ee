//! Rows that are aligned unit by unit, equal ones once.

use super::geometry::COUNT_WIDTH;
use super::legend;
use super::scene::Scene;
use crate::repeats::units::GAP;
use crate::seq::Span;
use crate::text::commas;
use crate::tui::canvas::Canvas;
use crate::tui::{chart, theme};
use crate::worker::jobs::UnitRows;

/// The number of equal rows, before their count of units.
const NUMBER_WIDTH: usize = 5;

fn margin(scene: &Scene) -> usize {
    NUMBER_WIDTH + scene.geometry.margin
}

/// A unit gets two columns if all of them then fit.
fn cell_width(scene: &Scene, units: &UnitRows) -> usize {
    1 + usize::from(2 * units.aligned.columns() + NUMBER_WIDTH <= scene.geometry.columns)
}

/// How many units are in view.
pub(super) fn room(scene: &Scene, units: &UnitRows) -> usize {
    (scene.geometry.columns.saturating_sub(NUMBER_WIDTH) / cell_width(scene, units)).max(1)
}

pub(super) fn ruler(scene: &Scene, units: &UnitRows, canvas: &mut Canvas) {
    canvas.text_before(NUMBER_WIDTH + 1, 0, "equal", theme::MUTED);
    canvas.text_before(NUMBER_WIDTH + COUNT_WIDTH, 0, "units", theme::MUTED);
    let (left, width) = (scene.view.left, cell_width(scene, units));
    let window = Span::new(left, units.aligned.columns().min(left + room(scene, units)).max(left));
    let step = chart::round_step((commas(window.end).len() + 4) / width);
    for column in (window.start / step + 1..=window.end / step).map(|tick| tick * step) {
        let (x, label) =
            (margin(scene) + (column - 1 - left) * width, format!("▏{}", commas(column)));
        if x + label.chars().count() <= canvas.width() {
            canvas.text(x, 0, &label, theme::MUTED);
        }
    }
}

pub(super) fn draw(
    scene: &Scene,
    units: &UnitRows,
    index: usize,
    is_current: bool,
    canvas: &mut Canvas,
) {
    let (group, view) = (&units.aligned.groups[index], scene.view);
    let style = match group.members.len() {
        _ if is_current => theme::CURSOR,
        1 => theme::MUTED,
        _ => theme::STRONG,
    };
    canvas.text_before(NUMBER_WIDTH + 1, 0, &commas(group.members.len()), style);
    canvas.text_before(NUMBER_WIDTH + COUNT_WIDTH - 1, 0, &commas(group.units()), theme::PLAIN);
    if let Some(width) = scene.geometry.name_width.checked_sub(1) {
        let (own, row) = units.rows[group.members[0]];
        let name =
            chart::shortened(&scene.waterfall.groups[own].rows[row].read.excerpt.name, width);
        canvas.text(
            NUMBER_WIDTH + COUNT_WIDTH,
            0,
            &name,
            if is_current { theme::STRONG } else { theme::MUTED },
        );
    }
    let (width, room, mut canvas) =
        (cell_width(scene, units), room(scene, units), canvas.from(margin(scene), 0));
    for (column, cell) in group.cells.iter().enumerate().skip(view.left).take(room) {
        let (glyph, rest, style) = match *cell {
            Some(unit) => (
                units.aligned.variants[unit].mark,
                ' ',
                legend::filled(unit, units.aligned.variants[unit].mark),
            ),
            None => (GAP, GAP, theme::MUTED),
        };
        let (x, is_chosen) = ((column - view.left) * width, is_current && column == view.column);
        canvas.fill(x..x + width, 0, rest, style);
        canvas.put(x, 0, glyph, if is_chosen { theme::CURSOR } else { style });
    }
    if group.cells.len() > view.left + room {
        canvas.put(room * width, 0, '…', theme::STRONG);
    }
}
