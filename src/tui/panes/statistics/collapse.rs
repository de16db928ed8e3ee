//! The length at each collapse step and, beside it, the distance between the two residuals.

use ratatui::text::Line;

use super::{Lines, line};
use crate::text::{commas, counted};
use crate::tui::canvas::styled;
use crate::tui::views::browse::Scene;
use crate::tui::{chart, theme};
use crate::worker::jobs::{CollapseJob, ResidualDistanceJob};

/// The length before any step and after each, or why they are not known.
fn lengths(scene: Scene) -> Result<Vec<usize>, String> {
    let shown = scene.shown();
    shown.collapse.ok_or_else(|| chart::absence(scene.session.worker.status::<CollapseJob>()))?;
    Ok([shown.scope.len()]
        .into_iter()
        .chain(shown.steps().iter().map(|step| step.length))
        .collect())
}

fn distances(scene: Scene<'_>) -> &[usize] {
    scene.session.worker.result::<ResidualDistanceJob>().map_or(&[], |distances| distances)
}

/// A name, a bar for each value that fits around `step`, and a closing text.
fn curve(name: &str, values: &[usize], step: usize, text: &str, width: usize) -> Line<'static> {
    let room = width.saturating_sub(name.len() + 16).max(3);
    let first = chart::scrolled(step.saturating_sub(room / 2), step, room, values.len());
    let highest = values.iter().copied().max().unwrap_or(0);
    let mut curve = Line::from(styled(format!("{name} "), theme::MUTED));
    curve.extend(values.iter().enumerate().skip(first).take(room).map(|(index, &value)| {
        let style = if index == step && step > 0 { theme::WARNING } else { theme::repeat(0) };
        styled(chart::level(chart::share(value, highest)), style)
    }));
    let more = if first + room < values.len() { "…" } else { "" };
    curve.push_span(styled(format!("{more} {text}"), theme::PLAIN));
    curve
}

pub(super) fn curves(scene: Scene, width: usize) -> Lines {
    let (step, distances) = (scene.shown().step, distances(scene));
    let lengths = match lengths(scene) {
        Ok(lengths) => lengths,
        Err(_)
            if scene.session.worker.is_running::<CollapseJob>() || scene.sequence().is_empty() =>
        {
            return Vec::new();
        }
        Err(why) => return vec![line(format!("collapse {why}"), theme::MUTED)],
    };
    let text = if step == 0 {
        counted(lengths.len() - 1, "step")
    } else {
        format!("{} left", commas(lengths[step]))
    };
    let mut lines = vec![curve("collapse", &lengths, step, &text, width)];
    if let Some(&distance) = distances.get(step) {
        lines.push(curve(
            "distance",
            distances,
            step,
            &format!("{} → {}", commas(distances[0]), commas(distance)),
            width,
        ));
    }
    lines
}

/// A row for each step; `rows` lines at most, around the current one.
pub(super) fn table(scene: Scene, width: usize, rows: usize) -> Lines {
    let (shown, distances) = (scene.shown(), distances(scene));
    let lengths = match lengths(scene) {
        Ok(lengths) => lengths,
        Err(why) => return vec![line(why, theme::MUTED)],
    };
    let digits = commas(lengths[0]).len().max(4) + 1;
    let distance_width =
        if distances.is_empty() { 0 } else { commas(distances[0]).len().max(8) + 1 };
    let bar = width.saturating_sub(14 + digits + distance_width);
    let heading = if distances.is_empty() { "" } else { "distance" };
    let mut lines = vec![line(
        format!(" step period {:>digits$} {:bar$}{heading:>distance_width$}", "left", ""),
        theme::MUTED,
    )];
    let room = if lengths.len() < rows { lengths.len() } else { rows.saturating_sub(2) };
    let first =
        chart::scrolled(shown.step.saturating_sub(room / 2), shown.step, room, lengths.len());
    for (step, &length) in lengths.iter().enumerate().skip(first).take(room) {
        let period =
            step.checked_sub(1).map_or(String::new(), |index| commas(shown.steps()[index].period));
        let (mark, style) =
            if step == shown.step { ('▸', theme::WARNING) } else { (' ', theme::PLAIN) };
        let distance = distances.get(step).map_or(String::new(), |&distance| commas(distance));
        let filled = "■".repeat((chart::share(length, lengths[0]) * bar as f64).ceil() as usize);
        lines.push(Line::from(vec![
            styled(format!("{mark}{step:>4} {period:>6} {:>digits$} ", commas(length)), style),
            styled(
                format!("{filled:bar$}"),
                if step == shown.step { style } else { theme::repeat(0) },
            ),
            styled(format!("{distance:>distance_width$}"), style),
        ]));
    }
    if room < lengths.len() {
        let last = commas(lengths[lengths.len() - 1]);
        lines.push(line(
            format!(" {} in all, {last} left", counted(lengths.len() - 1, "step")),
            theme::MUTED,
        ));
    }
    lines
}
