//! Keeping the cursor in view. Each pane scrolls in leaps, so that most moves redraw only a few cells.

use super::{Pane, Scene};
use crate::compare::Op;
use crate::seq::Span;
use crate::tui::panes::{alignment, sequence};
use crate::worker::Shared;
use crate::worker::jobs::Comparison;

/// After a jump the Sequence pane shows this many bases before the place, if its line is short.
const LEAD_IN: usize = 6;

#[derive(Clone, Default)]
pub(in crate::tui) struct Scroll {
    /// Bases in a column of the Track; 0 until the first record is in view.
    pub(in crate::tui) scale: usize,
    /// The position at the Track's left edge.
    pub(in crate::tui) track_start: usize,
    /// The first shown base of the Sequence pane.
    pub(in crate::tui) page_start: usize,
    /// The cursor's cell in that page; it holds while the dial turns.
    cursor_cell: usize,
    page_step: usize,
    /// The first column of the Alignment pane.
    pub(in crate::tui) alignment_start: isize,
    aligned: Option<Shared<Comparison>>,
}

impl Scroll {
    /// The scale at which `length` bases just fit the Track.
    pub(super) fn fitting(scene: Scene, length: usize) -> usize {
        length.div_ceil(scene.browse.areas.columns(Pane::Track)).max(1)
    }

    pub(in crate::tui) fn window(&self, scene: Scene) -> Span {
        let end = self.track_start + self.scale * scene.browse.areas.columns(Pane::Track);
        Span::new(self.track_start, end.min(scene.sequence().len()))
    }

    /// Changes the scale, and keeps the cursor in its column.
    pub(super) fn zoom(&mut self, scale: usize, cursor: usize) {
        let column = cursor.saturating_sub(self.track_start) / self.scale.max(1);
        (self.scale, self.track_start) = (scale, (cursor / scale).saturating_sub(column) * scale);
    }

    /// Has the next [`Self::bring_into_view`] zoom in. For a single position, a zoom that the user chose stays.
    pub(super) fn forget_wide_scale(&mut self, scene: Scene, span: Span) {
        let is_whole = self.scale >= Self::fitting(scene, scene.sequence().len());
        if self.scale > Self::usual_scale(scene) && (span.len() > 1 || is_whole && span.len() == 1)
        {
            (self.scale, self.track_start) = (0, scene.sequence().len());
        }
    }

    fn usual_scale(scene: Scene) -> usize {
        // Genotypes are read beside those of the neighbouring repeats.
        let least = if scene.session.is_in_genome() { 8 } else { 4 };
        Self::fitting(scene, sequence::Page::of(scene).letters()).max(least).next_power_of_two()
    }

    /// Lays the panes out afresh around `span`, which starts at the cursor.
    pub(super) fn bring_into_view(&mut self, scene: Scene, span: Span) {
        let page = sequence::Page::of(scene);
        if self.scale == 0 {
            self.scale = Self::usual_scale(scene);
        }
        self.scale = self.scale.max(Self::fitting(scene, span.len()));
        let window = self.window(scene);
        if span.start < window.start || span.end >= window.end {
            let room = self.scale * scene.browse.areas.columns(Pane::Track);
            let start = span.start.saturating_sub(room.saturating_sub(span.len()) / 2);
            self.track_start = start.next_multiple_of(self.scale).min(span.start);
        }
        let shown = scene.shown();
        let length = shown.before(span.end) - shown.before(span.start);
        let lead_in = (page.width.saturating_sub(length) / 2).max(LEAD_IN.min(page.width / 4));
        let lead_in = if length > page.width { 0 } else { lead_in.min(page.width - length) };
        let lines_before = (page.lines.saturating_sub(length.div_ceil(page.width).max(1))) / 2;
        self.page_start =
            shown.index(span.start).saturating_sub(lines_before * page.width + lead_in);
        (self.page_step, self.aligned) = (shown.step, None);
    }

    pub(super) fn follow_cursor(&mut self, scene: Scene) {
        self.follow_in_track(scene);
        self.follow_in_sequence(scene);
        match scene.comparison() {
            Some(comparison) => self.follow_in_alignment(scene, comparison),
            None => self.aligned = None,
        }
    }

    fn follow_in_track(&mut self, scene: Scene) {
        let (cursor, length) = (scene.session.cursor, scene.sequence().len());
        let columns = scene.browse.areas.columns(Pane::Track);
        let scale = self.scale.clamp(1, Self::fitting(scene, length));
        if !(self.track_start..self.track_start + scale * columns).contains(&cursor) {
            self.track_start = (cursor / scale).saturating_sub(columns / 2) * scale;
        }
        self.track_start =
            self.track_start.min(length.div_ceil(scale).saturating_sub(columns) * scale);
        self.scale = if length == 0 { 0 } else { scale };
    }

    fn follow_in_sequence(&mut self, scene: Scene) {
        let (page, shown) = (sequence::Page::of(scene), scene.shown());
        let index = shown.index(scene.session.cursor);
        if shown.step != self.page_step {
            // The copy that a step keeps lies left of what it cuts, and should be in view.
            let least = if shown.step > 0 { page.width / 3 } else { 0 };
            self.page_start = index.saturating_sub(self.cursor_cell.max(least));
        }
        if !(self.page_start..self.page_start + page.letters()).contains(&index) {
            let column = (index.cast_signed() - self.page_start.cast_signed())
                .rem_euclid(page.width.cast_signed());
            self.page_start = index.saturating_sub(match page.lines {
                1 => page.width / 2,
                lines => {
                    (lines - usize::from(index > self.page_start)) / 2 * page.width
                        + column.unsigned_abs()
                }
            });
        }
        if shown.len() <= page.letters() {
            self.page_start = 0;
        }
        (self.cursor_cell, self.page_step) = (index - self.page_start, shown.step);
    }

    fn follow_in_alignment(&mut self, scene: Scene, comparison: &Shared<Comparison>) {
        let page = alignment::Page::of(scene);
        let (width, room) = (page.width.cast_signed(), (page.width * page.lines).cast_signed());
        let column = comparison.column_at(scene.session.cursor);
        let is_new = self.aligned.as_ref() != Some(comparison);
        if !is_new && (self.alignment_start..self.alignment_start + room).contains(&column) {
            return;
        }
        // A change in copy number is what people look for, so one near the cursor is shown whole.
        let gaps = comparison.unit_changes.iter().map(|change| comparison.runs[change.run]);
        let together = gaps.map(|gap| {
            let after = isize::from(gap.run.op == Op::Insertion);
            (gap.column.min(column), (gap.end() + after).max(column + 1))
        });
        let nearest = together.min_by_key(|(start, end)| end - start);
        let (start, end) = nearest
            .filter(|(start, end)| is_new && end - start <= width)
            .unwrap_or((column, column + 1));
        let lines_before = (page.lines.cast_signed() - 1) / 2;
        let first = start - (width - (end - start)) / 2 - lines_before * width;
        let extent = comparison.extent();
        self.alignment_start = first.min(extent.end - room).max(extent.start).min(column);
        self.aligned = Some(comparison.clone());
    }
}
