//! The Alignment pane: two rows of bases at the cursor, by one method or by all.

use ratatui::text::Line;
use unicode_width::UnicodeWidthStr;

use crate::compare::Op;
use crate::compare::align::Method;
use crate::seq::{Span, Strand};
use crate::text::{commas, counted};
use crate::tui::canvas::{self, Canvas, styled};
use crate::tui::views::browse::{Pane, Scene};
use crate::tui::{chart, theme};
use crate::worker::jobs::{AlignJob, Attempt, ComparedJob, Comparison, Side, Subject};

/// The rows of a line: A, the marks, B, and one to spare.
const PITCH: usize = 4;

/// How the pane is divided into lines.
pub(in crate::tui) struct Page {
    pub(in crate::tui) width: usize,
    pub(in crate::tui) lines: usize,
    /// The columns left of the bases, for `A` or `B` and, if there is room, a position.
    gutter: usize,
    shows_all_methods: bool,
}

impl Page {
    pub(in crate::tui) fn of(scene: Scene) -> Self {
        let (width, height) = scene.browse.areas.size(Pane::Alignment);
        let shows_all_methods =
            scene.session.worker.job::<AlignJob>().is_some_and(|job| job.methods.len() > 1);
        let longest = scene
            .session
            .record_length()
            .max(scene.session.compared().map_or(0, |other| other.len()));
        let gutter = if width >= 70 { commas(longest).len() + 4 } else { 3 };
        let lines = if shows_all_methods { 1 } else { (height.saturating_sub(1) / PITCH).max(1) };
        Self { width: width.saturating_sub(gutter + 1).max(1), lines, gutter, shows_all_methods }
    }

    /// The position in A at a cell of the pane.
    pub(in crate::tui) fn position(&self, scene: Scene, x: usize, y: usize) -> Option<usize> {
        let cell = (y / PITCH).min(self.lines - 1) * self.width
            + x.checked_sub(self.gutter)?.min(self.width - 1);
        Some(
            scene
                .comparison()?
                .position_at(scene.browse.scroll.alignment_start + cell.cast_signed()),
        )
    }
}

pub(super) fn method_name(method: Method) -> String {
    if method == Method::Tmo { "TMO".to_owned() } else { method.to_string() }
}

fn title(scene: Scene, page: &Page) -> String {
    let Some(job) = scene.session.worker.job::<AlignJob>() else { return String::new() };
    let method =
        if page.shows_all_methods { "all methods".to_owned() } else { method_name(job.methods[0]) };
    match &job.subject {
        Subject::Records(_, other, None) => format!("{method} · against {}", other.name),
        Subject::Records(_, other, Some(_)) => format!("{method} · residuals · {}", other.name),
        Subject::Copies(_, mate) => {
            let name =
                if mate.sequence == *scene.sequence() { "mate" } else { &mate.sequence.name };
            let turned = if mate.strand == Strand::Reverse { ", inverted" } else { "" };
            format!(
                "{method} · {name} {}{turned}",
                chart::stretch(mate.span.shifted(mate.sequence.offset))
            )
        }
        Subject::Units { .. } => "each unit over the next".to_owned(),
        Subject::Match { y, k, .. } => format!("match, k = {k} · in {}", y.name),
    }
}

pub(in crate::tui) fn draw(scene: Scene, canvas: &mut Canvas) {
    let (page, worker) = (Page::of(scene), &scene.session.worker);
    let mut canvas =
        canvas.pane("Alignment", &title(scene, &page), scene.browse.focus == Pane::Alignment);
    let message = match worker.result::<AlignJob>().map(|attempts| &attempts[..]) {
        Some(attempts) if page.shows_all_methods => {
            return all_methods(scene, &page, attempts, &mut canvas);
        }
        Some([(_, Ok(comparison))]) => return one_method(scene, &page, comparison, &mut canvas),
        Some([(_, Err(advice))]) => format!("{advice} (v selects, m changes the method)"),
        _ if worker.status::<AlignJob>().is_some() => {
            format!("Aligning: {}", chart::absence(worker.status::<AlignJob>()))
        }
        _ if worker.status::<ComparedJob>().is_some() && scene.session.compared().is_none() => {
            format!(
                "The next record: {}. c chooses another.",
                chart::absence(worker.status::<ComparedJob>())
            )
        }
        _ if scene.session.is_in_genome() => {
            "On a repeat (w), the samples' alleles stand under the reference.".to_owned()
        }
        _ => format!(
            "{} On a repeat (w), its units are aligned to each other.",
            how_to_compare(scene)
        ),
    };
    canvas.part(1, 0, canvas.width().saturating_sub(2), usize::MAX).paragraph(
        0,
        0,
        &message,
        theme::MUTED,
    );
}

fn how_to_compare(scene: Scene) -> &'static str {
    match scene.session.library.records.len() {
        0 | 1 => ":open FILE adds a record to compare.",
        _ => "c chooses a record to compare.",
    }
}

fn one_method(scene: Scene, page: &Page, comparison: &Comparison, canvas: &mut Canvas) {
    let start = scene.browse.scroll.alignment_start;
    for line in 0..page.lines {
        let first = start + (line * page.width).cast_signed();
        draw_line(scene, page, comparison, first, &mut canvas.from(0, line * PITCH));
    }
    let y = (page.lines * PITCH - 1).max(canvas.height().saturating_sub(2).min(page.lines * PITCH));
    let (summary, note) = match scene.session.worker.job::<AlignJob>().map(|job| &job.subject) {
        Some(Subject::Units { .. }) => {
            (summary(comparison), styled(how_to_compare(scene), theme::MUTED))
        }
        Some(Subject::Match { .. }) => {
            let length =
                counted(comparison.aligned.alignment.a.len(), scene.sequence().alphabet.noun());
            (
                format!("{length} · {}", counted(comparison.mismatches, "mismatch")),
                styled("Esc closes", theme::MUTED),
            )
        }
        _ => (summary(comparison), styled(unit_changes(scene, comparison), theme::WARNING)),
    };
    let fitting = canvas::pack(&summary, canvas.width().saturating_sub(1));
    canvas.text(1, y, fitting.first().map_or("", String::as_str), theme::PLAIN);
    canvas.line(1, y + 1, &Line::from(note));
}

fn all_methods(scene: Scene, page: &Page, attempts: &[Attempt], canvas: &mut Canvas) {
    let (cursor, pitch) =
        (scene.session.cursor, (canvas.height() / Method::ALL.len()).clamp(PITCH, PITCH + 2));
    let lead = scene
        .comparison()
        .map_or(0, |chosen| chosen.column_at(cursor) - scene.browse.scroll.alignment_start);
    for (row, method) in Method::ALL.into_iter().enumerate() {
        let mut canvas = canvas.part(0, row * pitch, usize::MAX, pitch);
        let style =
            if method == scene.session.settings.method { theme::ACCENT } else { theme::STRONG };
        canvas.text(1, 0, &method_name(method), style);
        match attempts.get(row).map(|attempt| &attempt.1) {
            Some(Ok(comparison)) => {
                let end = canvas.text(10, 0, &summary(comparison), theme::PLAIN);
                canvas.text(end + 2, 0, &unit_changes(scene, comparison), theme::WARNING);
                draw_line(
                    scene,
                    page,
                    comparison,
                    comparison.column_at(cursor) - lead,
                    &mut canvas.from(0, 1),
                );
            }
            Some(Err(advice)) => drop(canvas.paragraph(10, 0, advice, theme::MUTED)),
            None => drop(canvas.text(
                10,
                0,
                &chart::absence(scene.session.worker.status::<AlignJob>()),
                theme::MUTED,
            )),
        }
    }
}

fn summary(comparison: &Comparison) -> String {
    let aligned = &comparison.aligned;
    let parts = [
        aligned.hits.map(|hits| counted(hits, "hit")),
        aligned
            .distance
            .filter(|_| aligned.hits.is_none())
            .map(|distance| format!("distance {}", commas(distance))),
        aligned.score.filter(|_| aligned.hits.is_none()).map(|score| format!("score {score}")),
        Some(counted(comparison.matches, "match")),
        Some(counted(comparison.gaps, "gap")),
        (comparison.mismatches > 0).then(|| counted(comparison.mismatches, "mismatch")),
    ];
    parts.into_iter().flatten().collect::<Vec<_>>().join(" · ")
}

/// The change in copy number nearest to the cursor, and how many others there are.
fn unit_changes(scene: Scene, comparison: &Comparison) -> String {
    let column = comparison.column_at(scene.session.cursor);
    let changes = &comparison.unit_changes;
    let next = changes.partition_point(|change| comparison.runs[change.run].column < column);
    let around = changes.iter().take(next + 1).skip(next.saturating_sub(1));
    let Some(nearest) =
        around.min_by_key(|change| comparison.runs[change.run].column.abs_diff(column))
    else {
        return String::new();
    };
    let position =
        comparison.position_at(comparison.runs[nearest.run].column) + scene.sequence().offset;
    let others = if changes.len() > 1 {
        format!(", and {} more", commas(changes.len() - 1))
    } else {
        String::new()
    };
    format!("{nearest} at {}{others}", commas(position + 1))
}

fn draw_line(
    scene: Scene,
    page: &Page,
    comparison: &Comparison,
    first: isize,
    canvas: &mut Canvas,
) {
    let last = first + page.width.cast_signed();
    let columns: Vec<_> = (first..last).map(|column| comparison.column(column)).collect();
    if columns.iter().all(|column| column.a.is_none() && column.b.is_none()) {
        return;
    }
    let mut row = |y: usize, name: &str, side: &Side, indices: Vec<Option<usize>>| {
        canvas.text(1, y, name, theme::MUTED);
        if let Some(&index) = indices.iter().flatten().next().filter(|_| page.gutter > 3) {
            let position = side.piece.sequence.offset + side.position(index);
            canvas.text_before(
                page.gutter - 1,
                y,
                &chart::stretch(Span::new(position, position)),
                theme::MUTED,
            );
        }
        for (x, (index, column)) in indices.into_iter().zip(&columns).enumerate() {
            let base = index.map(|index| side.letters[index]);
            let (glyph, style) = match (base, column.op) {
                (None, None) => continue,
                (None, Some(_)) => (b'-', theme::WARNING),
                (Some(base), None) => (base.to_ascii_lowercase(), theme::MUTED),
                (Some(base), Some(Op::Mismatch)) => (base, theme::INTERRUPTION),
                (Some(base), Some(_)) => (base, theme::letter(base, side.piece.sequence.alphabet)),
            };
            canvas.put(page.gutter + x, y, glyph, style);
        }
    };
    row(0, "A", &comparison.a, columns.iter().map(|column| column.a).collect());
    row(2, "B", &comparison.b, columns.iter().map(|column| column.b).collect());

    let mut marks = canvas.part(page.gutter, 0, page.width, 3);
    for (x, _) in columns.iter().enumerate().filter(|(_, column)| column.op == Some(Op::Match)) {
        marks.put(x, 1, '|', theme::MUTED);
    }
    let changes = &comparison.unit_changes;
    let visible = changes
        [changes.partition_point(|change| comparison.runs[change.run].end() <= first)..]
        .iter();
    for change in visible.take_while(|change| comparison.runs[change.run].column < last) {
        let (gap, label) = (comparison.runs[change.run], change.to_string());
        let middle = gap.column.max(first).midpoint(gap.end().min(last)).abs_diff(first);
        let x =
            middle.saturating_sub(label.width() / 2).min(page.width.saturating_sub(label.width()));
        if marks.holds_only(x.saturating_sub(1)..page.width.min(x + label.width()), 1, "| ") {
            marks.text(x, 1, &label, theme::WARNING);
        }
    }
    if let Ok(x) = usize::try_from(comparison.column_at(scene.session.cursor) - first) {
        marks.restyle(x, 0, theme::CURSOR);
    }
}
