//! Moving the cursor and zooming, by key and by mouse.

use super::lit::Lit;
use super::scroll::Scroll;
use super::{Browse, Lane, Pane, Scene, Selection};
use crate::compare::Op;
use crate::seq::{Intervals, Span};
use crate::text::{commas, counted};
use crate::tui::action::{Direction, Pointer, Stride};
use crate::tui::chart;
use crate::tui::panes::{alignment, sequence, stack, statistics, track};
use crate::tui::session::{Destination, Session};
use crate::worker::jobs::{AlleleAlignmentJob, SeekJob};

fn neighbour(intervals: &Intervals, position: usize, direction: Direction) -> Option<Span> {
    match direction {
        Direction::Forward => intervals.next(position),
        Direction::Backward => intervals.previous(position),
    }
}

/// Where the rows of the Alignment pane differ.
fn differences(scene: Scene) -> Option<Vec<usize>> {
    if let Some(alleles) = scene.session.worker.result::<AlleleAlignmentJob>() {
        return Some(alleles.differences().map(|column| alleles.positions[column]).collect());
    }
    let comparison = scene.comparison()?;
    let runs = comparison.runs.iter().filter(|placed| placed.run.op != Op::Match);
    Some(runs.map(|placed| comparison.position_at(placed.column)).collect())
}

fn jump(session: &mut Session, span: Span) {
    session.move_cursor(span.start);
    session.arrival = Some(span);
}

impl Browse {
    fn move_by_bases(&self, session: &mut Session, direction: Direction, bases: usize) {
        let shown = self.scene(session).shown();
        let position =
            shown.position(direction.step(shown.index(session.cursor), bases, shown.len()));
        session.move_cursor(position);
    }

    pub(super) fn move_across(&self, session: &mut Session, direction: Direction, stride: Stride) {
        let scene = self.scene(session);
        match self.focus {
            Pane::Track if self.scroll.scale > 1 => {
                let bases = stride.of(self.areas.columns(Pane::Track)) * self.scroll.scale;
                session.move_cursor(direction.step(session.cursor, bases, usize::MAX));
            }
            Pane::Track => {
                self.move_by_bases(session, direction, stride.of(self.areas.columns(Pane::Track)))
            }
            Pane::Alignment => {
                self.move_by_bases(session, direction, stride.of(alignment::Page::of(scene).width))
            }
            _ => self.move_by_bases(
                session,
                direction,
                stride.of(sequence::Page::of(scene).letters()),
            ),
        }
    }

    pub(super) fn move_along(
        &mut self,
        session: &mut Session,
        direction: Direction,
        stride: Stride,
    ) {
        let scene = self.scene(session);
        match (self.focus, scene.stack()) {
            (Pane::Track, _) if stride == Stride::Page => {
                self.move_across(session, direction, stride)
            }
            (Pane::Track, _) => self.lane = direction.among(&scene.lanes(), self.lane),
            (Pane::Statistics, _) => {
                let rows = stride.of(self.areas.size(Pane::Statistics).1);
                self.statistics_top =
                    direction.step(self.statistics_top, rows, statistics::hidden_rows(scene) + 1);
            }
            (Pane::Sequence, Some(stack)) => {
                let from = stack.unit_at(session.cursor);
                let to = direction.step(
                    from,
                    stride.of(stack::Grid::of(scene, stack).units()),
                    stack.units.len(),
                );
                let (from, to) = (stack.units[from].span, stack.units[to].span);
                session.move_cursor((to.start + session.cursor - from.start).min(to.end - 1));
            }
            (Pane::Sequence, None) => {
                let page = sequence::Page::of(scene);
                self.move_by_bases(session, direction, stride.of(page.lines) * page.width);
            }
            (Pane::Alignment, _) => {
                let page = alignment::Page::of(scene);
                self.move_by_bases(session, direction, stride.of(page.lines) * page.width);
            }
        }
    }

    pub(super) fn move_to_edge(&self, session: &mut Session, direction: Direction) {
        let position = direction.step(0, session.record_length(), session.record_length());
        session.go_within(Span::new(position, position));
    }

    /// The Track takes the focus when it zooms out, so that the arrows then move by its columns.
    pub(super) fn zoom(&mut self, session: &mut Session, direction: Direction) {
        let (scale, length) = (self.scroll.scale.max(1), session.sequence.len());
        let widest = Scroll::fitting(self.scene(session), length);
        let scale = match direction {
            Direction::Forward => (scale.next_power_of_two() / 2).max(1),
            Direction::Backward => (scale + 1).next_power_of_two(),
        };
        if scale > widest {
            session.read_around(length.saturating_mul(2));
        }
        self.scroll.zoom(scale.min(widest), session.cursor);
        if !self.is_maximised {
            self.focus = if scale == 1 { Pane::Sequence } else { Pane::Track };
        }
    }

    pub(super) fn zoom_to_fit(&mut self, session: &mut Session) {
        session.read_around(usize::MAX);
        self.is_fitting = true;
        if !self.is_maximised {
            self.focus = Pane::Track;
        }
    }

    /// `w` and `b`, in the chosen lane.
    pub(super) fn move_to_item(&mut self, session: &mut Session, direction: Direction) {
        let (scene, cursor) = (self.scene(session), session.cursor);
        let lane = if self.lane == Lane::Match { Lane::Tandem } else { self.lane };
        if let Some((sample, searched)) = lane.sample().zip(lane.searched(scene)) {
            let sites = session.lanes.iter().flat_map(|lanes| &lanes.sites);
            let differing = sites.filter(|site| site.change(sample).is_some());
            let spans = differing
                .map(|site| session.localise(site.span))
                .filter(|it| it.overlaps(searched));
            return match neighbour(&spans.collect(), cursor, direction) {
                Some(span) => jump(session, span),
                None => self.run_out(session, lane, direction),
            };
        }
        let span = match lane.intervals(scene) {
            Some(intervals) => neighbour(intervals, cursor, direction),
            None if lane == Lane::Cut => {
                scene.shown().upcoming_cut(cursor, direction).map(|at| Span::new(at, at))
            }
            None => {
                return session.tell(format!(
                    "{}: {}",
                    lane.name(scene),
                    chart::absence(lane.status(scene))
                ));
            }
        };
        let Some(span) = span else { return self.run_out(session, lane, direction) };
        jump(session, span);
        if matches!(lane, Lane::Segments | Lane::Families) {
            self.lit = Lit::under_cursor(self.scene(session), lane);
        }
    }

    /// No item lies that way. If only a part of the record has been searched, go on from its end.
    fn run_out(&self, session: &mut Session, lane: Lane, direction: Direction) {
        let searched = (lane.searched(self.scene(session)))
            .map_or(session.sequence.stretch(), |span| span.shifted(session.sequence.offset));
        let (edge, is_final, side) = match direction {
            Direction::Forward => (searched.end, searched.end == session.record_length(), "after"),
            Direction::Backward => (searched.start, searched.start == 0, "before"),
        };
        let name = lane.name(self.scene(session));
        if is_final {
            session.tell(format!("nothing {side} this in the {name} lane"));
        } else {
            session.go_within(Span::new(edge, edge));
            session.tell(format!(
                "nothing in the {name} lane as far as {}; press again to go on",
                commas(edge)
            ));
        }
    }

    /// `n` and `N`. A motif is sought on in the other records.
    pub(super) fn move_to_copy(&self, session: &mut Session, direction: Direction) {
        let Some(copies) = self.scene(session).lit_copies().cloned() else {
            return session.tell("/ finds a motif, and Enter lights up a segment or family");
        };
        let spans = copies.lane.spans();
        let around = if direction == Direction::Forward { spans.first() } else { spans.last() };
        let next = neighbour(&copies.lane, session.cursor, direction);
        if next.is_some() || !self.seek_elsewhere(session, direction) {
            self.show_copy(session, next.or(around.copied()));
        }
    }

    /// Starts the search of all that is not open, and tells whether there is any.
    fn seek_elsewhere(&self, session: &mut Session, direction: Direction) -> bool {
        let (records, sequence) = (&session.library.records, &session.sequence);
        let has_more = records.len() > 1 || sequence.len() < session.record_length();
        let record = session.record.filter(|&record| has_more && record < records.len());
        let pattern = self.lit.as_ref().and_then(Lit::pattern);
        let job = record.zip(pattern).map(|(record, pattern)| SeekJob {
            records: records.clone(),
            open: (record, sequence.stretch()),
            alphabet: sequence.alphabet,
            pattern: pattern.clone(),
            is_forward: direction == Direction::Forward,
        });
        let is_sought = job.is_some();
        session.worker.want(job);
        is_sought
    }

    /// Goes to what that search has found or, failing that, around the end of the open record.
    pub(super) fn follow_search(&mut self, session: &mut Session) {
        let is_forward = session.worker.job::<SeekJob>().is_some_and(|job| job.is_forward);
        let Some(Ok(found)) = session.worker.take::<SeekJob>() else { return };
        if let Some((record, span)) = *found {
            session.go(Destination { record, span });
            self.is_seeking = true;
        } else if let Some(copies) = self.scene(session).lit_copies() {
            let spans = copies.lane.spans();
            let around = if is_forward { spans.first() } else { spans.last() }.copied();
            self.show_copy(session, around);
        }
        session.settle();
    }

    pub(super) fn finish_seeking(&mut self, session: &mut Session) {
        self.is_seeking = false;
        let Some(copies) = self.scene(session).lit_copies().cloned() else {
            return self.lit = None;
        };
        let from_here = copies.lane.spans().iter().find(|span| span.start >= session.cursor);
        let first = from_here.or(copies.lane.spans().first()).copied();
        if first.is_some() || !self.seek_elsewhere(session, Direction::Forward) {
            self.show_copy(session, first);
        }
    }

    fn show_copy(&self, session: &mut Session, span: Option<Span>) {
        let (Some(lit), Some(copies)) = (&self.lit, self.scene(session).lit_copies()) else {
            return;
        };
        let Some(span) = span else { return session.tell(format!("{} does not occur", lit.label)) };
        let spans = copies.lane.spans();
        let number = commas(spans.partition_point(|other| other.start < span.start) + 1);
        let all = counted(spans.len(), if lit.is_motif() { "occurrence" } else { "copy" });
        let inverted = commas(copies.inverted);
        session.tell(format!(
            "{}: {number} of {all}, {inverted} inverted · n and N move on",
            lit.label
        ));
        jump(session, span);
    }

    pub(super) fn move_to_difference(&self, session: &mut Session, direction: Direction) {
        let Some(places) = differences(self.scene(session)) else {
            return session.tell("there is no alignment to move in");
        };
        let mut places = places.into_iter();

        match match direction {
            Direction::Forward => places.find(|&at| at > session.cursor),
            Direction::Backward => places.rfind(|&at| at < session.cursor),
        } {
            Some(position) => jump(session, Span::new(position, position)),
            None => session.tell("no further difference that way"),
        }
    }

    fn pane_at(&self, pointer: Pointer) -> Option<(Pane, usize, usize)> {
        let inside = |pane| pointer.within(self.areas.outer(pane)).map(|(x, y)| (pane, x, y));
        self.visible_panes().find_map(inside)
    }

    /// A click moves the cursor, and a drag selects.
    pub(in crate::tui) fn point(&mut self, session: &mut Session, pointer: Pointer) {
        let Some((pane, x, y)) = self.pane_at(pointer) else { return };
        if pointer.is_drag && pane != self.focus {
            return;
        }
        self.focus = pane;
        let (scene, Some(y)) = (self.scene(session), y.checked_sub(1)) else { return };
        let (position, lane) = match (pane, scene.stack()) {
            (Pane::Track, _) => match track::hit(scene, x, y) {
                Some(track::Hit::Overview(at)) => return session.go_within(Span::new(at, at)),
                Some(track::Hit::Lane(lane, position)) => {
                    (position, lane.filter(|_| !pointer.is_drag))
                }
                None => (None, None),
            },
            (Pane::Sequence, Some(stack)) => {
                (stack::Grid::of(scene, stack).position(stack, x, y), None)
            }
            (Pane::Sequence, None) => (sequence::Page::of(scene).position(scene, x, y), None),
            (Pane::Alignment, _) if scene.aligned_site().is_some() => (None, None),
            (Pane::Alignment, _) => (alignment::Page::of(scene).position(scene, x, y), None),
            (Pane::Statistics, _) => (None, None),
        };
        self.lane = lane.unwrap_or(self.lane);
        let Some(position) = position else { return };
        if pointer.is_drag && !self.selection.is_some_and(|selection| selection.is_open) {
            self.selection =
                Some(Selection { anchor: session.cursor, head: session.cursor, is_open: true });
        }
        session.move_cursor(position);
        if let Some(lane) = lane {
            self.lit = Lit::under_cursor(self.scene(session), lane).or(self.lit.take());
        }
    }

    /// The wheel zooms over the Track, and moves by lines elsewhere.
    pub(in crate::tui) fn turn_wheel(
        &mut self,
        session: &mut Session,
        pointer: Pointer,
        direction: Direction,
    ) {
        match self.pane_at(pointer) {
            Some((Pane::Track, ..)) if direction == Direction::Forward => {
                self.zoom(session, Direction::Backward)
            }
            Some((Pane::Track, ..)) => self.zoom(session, Direction::Forward),
            Some((pane, ..)) => {
                self.focus = pane;
                self.move_along(session, direction, Stride::One);
            }
            None => {}
        }
    }
}
