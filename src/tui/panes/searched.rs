//! Over the Track: which stretch a lane was computed for, where that is not the whole record.

use super::bars::Axis;
use super::track::{self, Hit};
use crate::seq::Span;
use crate::tui::canvas::Canvas;
use crate::tui::views::browse::{GUTTER, Lane, Pane, Scene};
use crate::tui::{chart, theme};
use crate::worker::Status;

const LANES: [Lane; 3] = [Lane::Segments, Lane::Families, Lane::Match];

/// `searched 35.2-36.2 Mb`, and how to get the rest; `None` if there is no rest.
pub(in crate::tui) fn note(scene: Scene, lane: Lane) -> Option<[String; 2]> {
    let searched = lane.searched(scene)?.shifted(scene.sequence().offset);
    if searched.len() >= scene.session.record_length() {
        return None;
    }
    let rest = match lane.status(scene) {
        Some(Status::Running(_)) => "more to come",
        Some(Status::Failed(_)) => "the rest failed",
        _ => "R extends",
    };
    Some([
        format!("searched {}", rounded(searched, scene.sequence().alphabet.unit())),
        rest.to_owned(),
    ])
}

/// A stretch in Mb, with as many decimals as tell its ends apart well.
fn rounded(span: Span, unit: &str) -> String {
    if unit != "bp" || span.len() < 100_000 {
        return chart::stretch(span);
    }
    let decimals = if span.len() < 1_000_000 { 2 } else { 1 };
    format!("{:.decimals$}-{:.decimals$} Mb", span.start as f64 / 1e6, span.end as f64 / 1e6)
}

/// Dots what was not searched. The note goes where a lane has room, or else into the title.
pub(in crate::tui) fn draw(scene: Scene, canvas: &mut Canvas) {
    let scroll = &scene.browse.scroll;
    let axis = Axis { window: scroll.window(scene), scale: scroll.scale.max(1) };
    let (columns, height) = (scene.browse.areas.columns(Pane::Track), canvas.height());
    let mut titled = Vec::new();
    for lane in LANES {
        let Some((searched, note)) = lane.searched(scene).zip(note(scene, lane)) else { continue };
        let is_lane = |&y: &usize| matches!(track::hit(scene, 0, y), Some(Hit::Lane(Some(hit), _)) if hit == lane);
        let Some(y) = (0..height).find(is_lane) else { continue };
        let mut row = canvas.part(GUTTER, y + 1, columns, 1);
        let (long, short) = (note.join(" · "), &note[0]);
        let is_placed = place(&mut row, &long, " ") || place(&mut row, short, " ");
        for (x, _) in axis.cells().filter(|cell| !cell.1.overlaps(searched)) {
            if row.holds_only(x.saturating_sub(1)..columns.min(x + 2), 0, " ·") {
                row.put(x, 0, '·', theme::MUTED);
            }
        }
        if !is_placed && !titled.contains(&searched) {
            titled.push(searched);
            let name = if lane == Lane::Match { "match " } else { "" };
            let _ = [&long, short].iter().any(|note| place(canvas, &format!("{name}{note}"), "─━"));
        }
    }
}

/// Writes `note` in the top row, as far right as it covers only `free` glyphs.
fn place(canvas: &mut Canvas, note: &str, free: &str) -> bool {
    let width = note.chars().count() + 2;
    let mut starts = (0..canvas.width().saturating_sub(width)).rev();
    let start = starts.find(|&x| canvas.holds_only(x..x + width + 1, 0, free));
    start.map(|x| canvas.text(x, 0, &format!(" {note} "), theme::MUTED)).is_some()
}
