//! Above the waterfall: the histograms, the scale in units, and the ranges.

use std::collections::BTreeMap;

use ratatui::style::Style;
use unicode_width::UnicodeWidthStr;

use super::scene::Scene;
use crate::loci::{Class, Counting};
use crate::text::commas;
use crate::tui::canvas::Canvas;
use crate::tui::{chart, theme};

/// The least columns from one tick to the next.
const TICK_COLUMNS: isize = 8;
const NAME_WIDTH: usize = 20;

impl Scene<'_> {
    /// Where a base right of the origin is drawn among the columns of the rows; it may be outside.
    pub(super) fn x_of(&self, base: usize) -> isize {
        let geometry = &self.geometry;
        let column = geometry.scale.column(base.try_into().unwrap_or(isize::MAX));
        column.saturating_sub(geometry.first_column() + self.view.left.cast_signed())
    }

    /// Where each class starts, from the first threshold on.
    pub(super) fn thresholds(&self) -> impl Iterator<Item = (isize, usize, Class)> {
        let bands = &self.waterfall.bands;
        let placed = bands.starts.iter().filter(|band| bands.is_placed && band.0 > 0);
        placed.map(|&(copies, class)| (self.x_of(bands.start_of(copies)), copies, class))
    }
}

pub(super) fn draw(scene: &Scene, canvas: &mut Canvas) {
    let geometry = &scene.geometry;
    histograms(scene, &mut canvas.part(0, 0, usize::MAX, geometry.histogram));
    controls(scene, &mut canvas.part(0, geometry.histogram, usize::MAX, geometry.controls));
    let y = geometry.histogram + geometry.controls;
    let unit = scene.waterfall.usual_unit();
    let is_named = unit.width() <= 6 && scene.waterfall.model.rules.counting != Counting::Inserted;
    canvas.text_before(6, y, if is_named { &unit } else { "units" }, theme::MUTED);
    if scene.waterfall.has_haplotypes {
        canvas.text(geometry.margin - 2, y, "HP", theme::MUTED);
    }
    ticks(scene, &mut canvas.part(geometry.margin, y, usize::MAX, 1));
    bands(scene, &mut canvas.part(geometry.margin, y + 1, usize::MAX, geometry.bands));
}

/// A tick stands at the unit of its number.
fn ticks(scene: &Scene, canvas: &mut Canvas) {
    let (geometry, period) = (&scene.geometry, scene.waterfall.model.period());
    let bases = geometry.scale.bases_in(TICK_COLUMNS).start.unsigned_abs();
    let step = chart::round_step(bases.div_ceil(period));
    let first = geometry.first_column() + scene.view.left.cast_signed();
    let skipped = geometry.scale.bases_in(first).start.max(0).unsigned_abs() / period / step;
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
    let (bands, width) = (&scene.waterfall.bands, canvas.width());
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

/// How many rows end at each place of the axis. Of several samples, each has a line.
fn histograms(scene: &Scene, canvas: &mut Canvas) {
    let (samples, lines) = (&scene.waterfall.samples, scene.geometry.histogram);
    let Some(last) = lines.checked_sub(1) else { return };
    let noun = format!("{}s", samples[0].noun());
    canvas.text_before(noun.len().max(6), last, &noun, theme::MUTED);
    if let [only] = &samples[..] {
        let tallest = bars(scene, &only.histogram, theme::MUTED, canvas);
        if last > 0 {
            canvas.text_before(6, 0, &commas(tallest), theme::MUTED);
        }
        return;
    }
    for (y, sample) in samples.iter().take(lines).enumerate() {
        let mut line = canvas.part(0, y, usize::MAX, 1);
        bars(scene, &sample.histogram, theme::PLAIN.fg(theme::BLUE), &mut line);
        let name = chart::shortened(&sample.name, NAME_WIDTH);
        let index = sample.alleles.last().and_then(|longest| longest.expansion_index);
        let index = index.map_or(String::new(), |index| format!(", expansion index {index:.2}"));
        let more = samples.len() - lines;
        let more = if y == last && more > 0 {
            format!(" (and {more} more samples)")
        } else {
            String::new()
        };
        label(scene, &[format!("{name}{index}{more}"), name], theme::PLAIN, &mut line);
    }
}

fn controls(scene: &Scene, canvas: &mut Canvas) {
    if scene.geometry.controls > 0 {
        bars(scene, &scene.waterfall.controls, theme::PLAIN.fg(theme::GREEN), canvas);
        let alleles = commas(scene.waterfall.controls.values().sum());
        label(
            scene,
            &[format!("{alleles} control alleles"), "controls".to_owned()],
            theme::MUTED,
            canvas,
        );
    }
}

/// Draws how many have each size, and gives the count of the tallest bar.
fn bars(scene: &Scene, sizes: &BTreeMap<usize, usize>, style: Style, canvas: &mut Canvas) -> usize {
    let (waterfall, mut counts) = (scene.waterfall, BTreeMap::<isize, usize>::new());
    for (&size, &count) in sizes {
        let x = scene.x_of(waterfall.end_of(size).saturating_sub(waterfall.model.period()));
        *counts.entry(x).or_default() += count;
    }
    let tallest = counts.values().copied().max().unwrap_or(0);
    for (&x, &count) in counts.range(0..) {
        let mut column = canvas.part(scene.geometry.margin + x.unsigned_abs(), 0, 1, usize::MAX);
        column.column(chart::share(count, tallest), style);
    }
    tallest
}

/// Writes the first of `texts` that hides no bar, as far right as it can stand.
fn label(scene: &Scene, texts: &[String], style: Style, canvas: &mut Canvas) {
    for text in texts {
        let starts = scene.geometry.margin..canvas.width().saturating_sub(text.width() + 1);
        if let Some(x) = starts.rev().find(|&x| canvas.is_blank(x..x + text.width() + 2, 0)) {
            canvas.text(x + 1, 0, text, style);
            return;
        }
    }
}
