//! The Browse view: four panes on one cursor.

mod actions;
mod dial;
mod frame;
mod lanes;
mod layout;
mod lit;
mod motion;
mod requests;
mod resume;
mod scene;
mod scroll;
mod stretch;

use std::time::Instant;

use ratatui::layout::Rect;

pub(in crate::tui) use dial::{Dial, Shown};
pub(in crate::tui) use frame::{Reading, Translation};
pub(in crate::tui) use lanes::{Item, Lane, Solid, copies, repeat_label};
use layout::Areas;
pub(in crate::tui) use layout::{GUTTER, Pane};
use lit::Lit;
pub(in crate::tui) use scene::Scene;
use scroll::Scroll;

use crate::ordering::Order;
use crate::seq::{Alphabet, Intervals, Sequence, Span};
use crate::tui::canvas::Canvas;
use crate::tui::panes;
use crate::tui::session::Session;
use crate::worker::Shared;
use crate::worker::jobs::{AlleleAlignmentJob, FindJob, LanesJob, SeekJob, StackJob};

#[derive(Clone, Copy)]
pub(in crate::tui) struct Selection {
    anchor: usize,
    head: usize,
    /// Whether the head still follows the cursor.
    pub(in crate::tui) is_open: bool,
}

impl Selection {
    fn of(span: Span) -> Option<Self> {
        (!span.is_empty()).then(|| Self { anchor: span.start, head: span.end - 1, is_open: false })
    }

    pub(in crate::tui) fn span(self) -> Span {
        Span::new(self.anchor.min(self.head), self.anchor.max(self.head) + 1)
    }
}

pub(in crate::tui) struct Browse {
    pub(in crate::tui) areas: Areas,
    pub(in crate::tui) focus: Pane,
    is_maximised: bool,
    pub(in crate::tui) scroll: Scroll,
    /// The lane that `w`, `b` and Enter act on.
    pub(in crate::tui) lane: Lane,
    pub(in crate::tui) dial: Dial,
    pub(in crate::tui) selection: Option<Selection>,
    pub(in crate::tui) lit: Option<Lit>,
    /// A motif was just typed, and the cursor goes to it once it is found.
    is_seeking: bool,
    /// The Track zooms out fully once the whole record has been read.
    is_fitting: bool,
    /// A place was named, and the Track zooms to it on arrival.
    pub(in crate::tui) is_zooming_in: bool,
    /// The lanes run on the whole record once it has been read.
    is_extending: bool,
    pub(in crate::tui) is_stacked: bool,
    pub(in crate::tui) translation: Translation,
    pub(in crate::tui) reading: Option<Reading>,
    /// The most glutamines in a row that the repeat under the cursor codes for, in its best frame.
    pub(in crate::tui) polyq: Option<usize>,
    /// Whether the maximised Alignment pane shows every method.
    all_methods: bool,
    pub(in crate::tui) statistics_top: usize,
    /// The marks in the open sequence, and their names.
    marks: (Intervals, Vec<String>),
    /// The record and sequence that the positions above refer to.
    seen: Option<(usize, Shared<Sequence>)>,
}

impl Browse {
    pub(in crate::tui) fn new() -> Self {
        Self {
            areas: Areas::default(),
            focus: Pane::Sequence,
            is_maximised: false,
            scroll: Scroll::default(),
            lane: Lane::Tandem,
            dial: Dial::default(),
            selection: None,
            lit: None,
            is_seeking: false,
            is_fitting: false,
            is_zooming_in: false,
            is_extending: false,
            is_stacked: false,
            translation: Translation::Off,
            reading: None,
            polyq: None,
            all_methods: true,
            statistics_top: 0,
            marks: Default::default(),
            seen: None,
        }
    }

    pub(in crate::tui) fn scene<'a>(&'a self, session: &'a Session) -> Scene<'a> {
        Scene { session, browse: self }
    }

    pub(in crate::tui) fn next_tick(&self) -> Option<Instant> {
        self.dial.next_turn
    }

    pub(in crate::tui) fn tick(&mut self, session: &Session, now: Instant) {
        self.dial.tick(now, self.last_step(session));
    }

    fn last_step(&self, session: &Session) -> Option<usize> {
        self.scene(session).shown().collapse.map(|collapse| collapse.steps().len())
    }

    /// Brings everything that follows from the state up to date, so that drawing only reads.
    pub(in crate::tui) fn settle(&mut self, session: &mut Session, body: Rect) {
        self.follow_search(session);
        self.adopt_sequence(session);
        session.adopt_lanes();
        self.request(session);
        if self.is_seeking && !session.is_travelling() && !session.worker.is_running::<FindJob>() {
            self.finish_seeking(session);
            session.settle();
            self.request(session);
        }
        if let Some(selection) = self.selection.as_mut().filter(|selection| selection.is_open) {
            selection.head = session.cursor;
        }
        if let Some(last) = self.last_step(session) {
            self.dial.limit(last);
        }
        self.list_marks(session);
        let lanes = self.scene(session).lanes();
        if !lanes.contains(&self.lane) {
            self.lane = Lane::Tandem;
        }
        self.areas = match self.is_maximised {
            true => Areas::maximised(body),
            false => self.split(session, body, lanes.len()),
        };
        let scene = self.scene(session);
        let is_translated = session.sequence.alphabet == Alphabet::Dna && scene.shown().step == 0;
        (self.reading, self.polyq) = (
            frame::reading(scene, self.translation).filter(|_| is_translated),
            frame::polyq(scene),
        );

        let (arrival, mut scroll) = (session.arrival.take(), self.scroll.clone());
        if let Some(span) = arrival {
            if std::mem::take(&mut self.is_zooming_in) {
                self.is_fitting = false;
                scroll.forget_wide_scale(self.scene(session), span);
            }
            scroll.bring_into_view(self.scene(session), span);
        }
        if !session.is_travelling() && std::mem::take(&mut self.is_fitting) {
            scroll.scale = usize::MAX;
        }
        scroll.follow_cursor(self.scene(session));
        self.scroll = scroll;
        self.request_in_view(session);
        session.want_lanes(self.scroll.window(self.scene(session)));
        self.extend_lanes(session);
    }

    /// A lane that is empty only in the stretch that was searched keeps its row, to say so.
    fn split(&self, session: &Session, body: Rect, lanes: usize) -> Areas {
        let scene = self.scene(session);
        let empty = panes::track::empty_lanes(scene);
        let is_partial = empty.iter().any(|&lane| panes::searched::note(scene, lane).is_some());
        let empty = if is_partial { 0 } else { empty.len() };
        let mut areas = Areas::split(body, lanes, empty, session.lane_names().len());
        areas.hides_empty_lanes &= !is_partial;
        areas
    }

    /// Positions mean nothing in another record, and shift with another stretch of the same one.
    fn adopt_sequence(&mut self, session: &mut Session) {
        let now = session.record.map(|record| (record, session.sequence.clone()));
        let before = std::mem::replace(&mut self.seen, now);
        let Some((record, old)) = before.filter(|before| before.1 != session.sequence) else {
            return;
        };
        self.lit = self.lit.take().filter(Lit::is_motif);
        if Some(record) != session.record {
            (self.selection, self.scroll) = (None, Scroll::default());
            return self.dial.set(0);
        }
        let moved = |position: usize| {
            session.localise(Span::new(position, position).shifted(old.offset)).start
        };
        self.scroll.track_start = moved(self.scroll.track_start);
        self.scroll.page_start = moved(self.scroll.page_start);
        self.selection = self.selection.filter(|selection| {
            let span = selection.span().shifted(old.offset);
            session.sequence.stretch().covers(span)
        });
        if let Some(selection) = &mut self.selection {
            (selection.anchor, selection.head) = (moved(selection.anchor), moved(selection.head));
        }
    }

    fn list_marks(&mut self, session: &Session) {
        let here = session.marks.iter().filter(|mark| Some(mark.place.record) == session.record);
        let mut marks: Vec<_> =
            here.map(|mark| (session.localise(mark.place.span), mark.name.clone())).collect();
        marks.retain(|mark| !mark.0.is_empty());
        marks.order();
        self.marks = (
            marks.iter().map(|mark| mark.0).collect(),
            marks.into_iter().map(|mark| mark.1).collect(),
        );
    }

    /// Whether a job that ends at once is running, whose result the next key may need.
    pub(in crate::tui) fn is_settling(&self, session: &Session) -> bool {
        self.is_seeking
            || session.awaits_repeats()
            || session.worker.is_running::<StackJob>()
            || session.awaits_site()
            || session.worker.is_running::<SeekJob>()
            || session.worker.is_running::<AlleleAlignmentJob>()
            || self.lane.sample().is_some() && session.worker.is_running::<LanesJob>()
    }

    fn visible_panes(&self) -> impl Iterator<Item = Pane> + '_ {
        Pane::ALL.into_iter().filter(|&pane| !self.is_maximised || pane == self.focus)
    }

    pub(in crate::tui) fn draw(&self, session: &Session, canvas: &mut Canvas) {
        let scene = self.scene(session);
        for pane in self.visible_panes() {
            let draw = match pane {
                Pane::Track => panes::track::draw,
                Pane::Sequence if scene.stack().is_some() => panes::stack::draw,
                Pane::Sequence => panes::sequence::draw,
                Pane::Alignment if scene.aligned_site().is_some() => panes::alleles::draw,
                Pane::Alignment => panes::alignment::draw,
                Pane::Statistics => panes::statistics::draw,
            };
            draw(scene, &mut canvas.within(self.areas.outer(pane)));
            if pane == Pane::Track {
                panes::searched::draw(scene, &mut canvas.within(self.areas.outer(pane)));
            }
        }
        canvas.within(self.areas.divider).divider(0);
    }
}
