//! Above the waterfall: the histogram, the scale in units, and the ranges.

use unicode_width::UnicodeWidthStr;

use super::scene::Scene;
use crate::loci::{Class, Counting};
use crate::text::commas;
use crate::tui::canvas::Canvas;
use crate::tui::{chart, theme};

/// The least columns from one tick to the next.
const TICK_COLUMNS: isize = 8;

impl Scene<'_> {
    /// Where a base right of the origin is drawn among the columns of the rows; it may be outside.
    pub(super) fn x_of(&self, letter: usize) -> isize {
        let geometry = &self.geometry;
        let column = geometry.scale.column(letter.try_into().unwrap_or(isize::MAX));
        column.saturating_sub(geometry.first_column() + self.view.left.cast_signed())
    }

    /// Where each class starts, from the first threshold on.
    pub(super) fn thresholds(&self) -> impl Iterator<Item = (isize, usize, Class)> {
        let bands = &self.pile.bands;
        let placed = bands.starts.iter().filter(|band| bands.is_placed && band.0 > 0);
        placed.map(|&(copies, class)| (self.x_of(bands.start_of(copies)), copies, class))
    }
}

pub(super) fn draw(scene: &Scene, canvas: &mut Canvas) {
    let geometry = &scene.geometry;
    histogram(scene, &mut canvas.part(0, 0, usize::MAX, geometry.histogram));
    let y = geometry.histogram;
    let unit = scene.pile.usual_unit();
    let is_named = unit.width() <= 6 && scene.pile.model.rules.counting != Counting::Inserted;
    canvas.text_before(6, y, if is_named { &unit } else { "units" }, theme::MUTED);
    if scene.pile.has_haplotypes {
        canvas.text(geometry.margin - 2, y, "HP", theme::MUTED);
    }
    ticks(scene, &mut canvas.part(geometry.margin, y, usize::MAX, 1));
    bands(scene, &mut canvas.part(geometry.margin, y + 1, usize::MAX, geometry.bands));
}

/// A tick stands at the unit of its number.
fn ticks(scene: &Scene, canvas: &mut Canvas) {
    let (geometry, period) = (&scene.geometry, scene.pile.model.period());
    let letters = geometry.scale.letters_in(TICK_COLUMNS).start.unsigned_abs();
    let step = chart::round_step(letters.div_ceil(period));
    let first = geometry.first_column() + scene.view.left.cast_signed();
    let skipped = geometry.scale.letters_in(first).start.max(0).unsigned_abs() / period / step;
    let units = [1].into_iter().chain((skipped.max(1)..).map(|tick| tick * step));
    for (x, units) in units.map(|units| (scene.x_of((units - 1) * period), units)) {
        let (Ok(x), label) = (usize::try_from(x), format!("▏{}", commas(units))) else {
            continue;
        };
        if x + label.width() > canvas.width() {
            break;
        }
        if canvas.is_blank(x..x + label.width(), 0) {
            canvas.text(x, 0, &label, theme::MUTED);
        }
    }
}

fn bands(scene: &Scene, canvas: &mut Canvas) {
    let (bands, width) = (&scene.pile.bands, canvas.width());
    let condition =
        if bands.condition.is_empty() { String::new() } else { format!(" {}", bands.condition) };
    let placed = bands.starts.iter().filter(|_| bands.is_placed);
    let clamped =
        |copies| scene.x_of(bands.start_of(copies)).clamp(0, width.cast_signed()).unsigned_abs();
    let starts: Vec<_> = placed.map(|&(copies, class)| (clamped(copies), copies, class)).collect();
    let mut is_worst_named = false;
    for (index, &(x, copies, class)) in starts.iter().enumerate() {
        let (end, style) =
            (starts.get(index + 1).map_or(width, |next| next.0), theme::class(Some(class)));
        let is_worst = index + 1 == starts.len();
        canvas.fill(x..end, 0, '━', style.remove_modifier(ratatui::style::Modifier::BOLD));
        let is_in_view = copies > 0 && scene.x_of(bands.start_of(copies)) >= 0;
        let number = if is_in_view { format!("▏{} ", commas(copies)) } else { String::new() };
        let labels = [
            format!("{number}{class}{} ", if is_worst { &condition } else { "" }),
            format!("{number}{class}"),
            format!(
                "{number}{}",
                if is_worst { format!("{:.4}.", class.name()) } else { class.to_string() }
            ),
            number.trim_end().to_owned(),
            number.chars().take(1).collect(),
        ];
        if let Some(rank) = labels.iter().position(|label| x + label.width() <= end) {
            canvas.text(x, 0, &labels[rank], style);
            is_worst_named = is_worst && x < end && rank < 4;
        }
    }
    if let Some((copies, class)) = bands.worst().filter(|_| !is_worst_named) {
        let arrow = if bands.is_placed { " ▸" } else { "" };
        let labels = [
            format!(" {class} from {}{condition}{arrow}", commas(copies)),
            format!(" {}{arrow}", commas(copies)),
        ];
        for label in labels {
            let start = width.saturating_sub(label.width());
            if canvas.holds_only(start..width, 0, "━ ") {
                canvas.text(
                    start,
                    0,
                    &label,
                    if bands.is_placed { theme::class(Some(class)) } else { theme::MUTED },
                );
                break;
            }
        }
    }
}

/// How many rows end at each place of the axis.
fn histogram(scene: &Scene, canvas: &mut Canvas) {
    let (pile, geometry) = (scene.pile, &scene.geometry);
    if geometry.histogram == 0 {
        return;
    }
    let mut counts = std::collections::BTreeMap::<isize, usize>::new();
    for (&size, &rows) in &pile.histogram {
        *counts
            .entry(scene.x_of(pile.end_of(size).saturating_sub(pile.model.period())))
            .or_default() += rows;
    }
    let tallest = counts.values().copied().max().unwrap_or(0);
    for (&x, &rows) in counts.range(0..) {
        let mut column = canvas.part(geometry.margin + x.unsigned_abs(), 0, 1, usize::MAX);
        column.column(chart::share(rows, tallest), theme::MUTED);
    }
    let (noun, last) = (format!("{}s", pile.samples[0].noun()), geometry.histogram - 1);
    canvas.text_before(noun.len().max(6), last, &noun, theme::MUTED);
    if last > 0 {
        canvas.text_before(6, 0, &commas(tallest), theme::MUTED);
    }
}
