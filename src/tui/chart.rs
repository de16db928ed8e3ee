//! Small graphics made of glyphs, and the scales they stand on.

use super::canvas::Canvas;
use super::theme;
use crate::Report;
use crate::seq::Span;
use crate::text::commas;
pub(super) use crate::text::shortened;
use crate::worker::Status;

/// A bar of eight heights for a share from 0 to 1.
pub(super) fn level(share: f64) -> char {
    const LEVELS: [char; 8] = ['▁', '▂', '▃', '▄', '▅', '▆', '▇', '█'];
    LEVELS[((share * 8.0).ceil() as usize).clamp(1, 8) - 1]
}

/// A cell of four densities for a share from 0 to 1.
pub(super) fn shade(share: f64) -> char {
    ['░', '▒', '▓', '█'][((share * 4.0) as usize).min(3)]
}

/// A horizontal bar `width` cells wide when the share is 1.
pub(super) fn meter(share: f64, width: usize) -> String {
    let full = ((share * width as f64).round() as usize).min(width);
    "█".repeat(full) + &"░".repeat(width - full)
}

pub(super) fn share(part: usize, whole: usize) -> f64 {
    part as f64 / whole.max(1) as f64
}

/// `2/4 verify 68%`.
pub(super) fn progress(report: Report) -> String {
    let percent = report.fraction().map(|share| format!(" {:.0}%", share * 100.0));
    let stage = if report.stage.is_empty() { "working" } else { report.stage };
    format!("{stage}{}", percent.unwrap_or_else(|| "…".to_owned()))
}

/// What to show in the place of a result that is not there.
pub(super) fn absence(status: Option<&Status>) -> String {
    match status {
        Some(Status::Held(why)) => format!("{why}: R runs it"),
        Some(Status::Running(report)) => progress(*report),
        Some(Status::Stopped) => "stopped: R runs it again".to_owned(),
        Some(Status::Failed(error)) => error.to_string(),
        Some(Status::Done) | None => "waiting…".to_owned(),
    }
}

/// The smallest of 1, 2, 5, 10, 20, 50, … that is at least `least`.
pub(super) fn round_step(least: usize) -> usize {
    let powers = std::iter::successors(Some(1usize), |power| power.checked_mul(10));
    let mut steps = powers.flat_map(|power| [1, 2, 5].map(|digit| power.saturating_mul(digit)));
    steps.find(|&step| step >= least).unwrap_or(least)
}

/// Draws round 1-based positions along row `y`, for columns of `scale` bases that show `window`.
pub(super) fn ruler(canvas: &mut Canvas, y: usize, window: Span, scale: usize) {
    let step = round_step(scale * (commas(window.end).len() + 4));
    for position in (window.start / step + 1..=window.end / step).map(|tick| tick * step) {
        let (x, label) = ((position - 1 - window.start) / scale, format!("▏{}", commas(position)));
        if x + label.chars().count() <= canvas.width() {
            canvas.text(x, y, &label, theme::MUTED);
        }
    }
}

/// A stretch as people read it: `1,001-1,103`.
pub(super) fn stretch(span: Span) -> String {
    match span.len() {
        0 | 1 => commas(span.start + 1),
        _ => format!("{}-{}", commas(span.start + 1), commas(span.end)),
    }
}

/// A motif, shortened to its length if it is too long to read.
pub(super) fn motif(bases: &[u8]) -> String {
    match bases.len() {
        0..=12 => crate::text::as_text(bases).into_owned(),
        length => format!("{length}-mer"),
    }
}

/// The first row of a list of `length` rows to show in `height`, so that `row` is in view and the
/// list moves as little as it can from `top`.
pub(super) fn scrolled(top: usize, row: usize, height: usize, length: usize) -> usize {
    top.clamp((row + 1).saturating_sub(height.max(1)), row).min(length.saturating_sub(height))
}
