//! What each key does in Browse.

use super::lit::Lit;
use super::{Browse, Lane, Pane, Selection};
use crate::compare::align::Method;
use crate::seq::{Alphabet, Span};
use crate::tui::action::{Action, Direction};
use crate::tui::session::Session;
use crate::worker::jobs::{CollapseJob, Piece, SeekJob};

impl Browse {
    pub(in crate::tui) fn act(&mut self, session: &mut Session, action: Action) {
        session.worker.want(None::<SeekJob>);
        match action {
            Action::Across(direction, stride) => self.move_across(session, direction, stride),
            Action::Along(direction, stride) => self.move_along(session, direction, stride),
            Action::Edge(direction) => self.move_to_edge(session, direction),
            Action::Zoom(direction) => self.zoom(session, direction),
            Action::ZoomToFit => self.zoom_to_fit(session),
            Action::Repeat(direction) => self.move_to_item(session, direction),
            Action::Found(direction) => self.move_to_copy(session, direction),
            Action::Difference(direction) => self.move_to_difference(session, direction),
            Action::Step(_) | Action::LastStep(_) | Action::Play => self.turn_dial(session, action),
            Action::Stack => self.toggle_stack(session),
            Action::Translate if session.sequence.alphabet == Alphabet::Protein => {
                session.tell("this record is a protein already");
            }
            Action::Translate => {
                self.translation = self.translation.next();
                self.dial.set(0);
            }
            Action::Method => {
                session.settings.method =
                    Direction::Forward.among(&Method::ALL, session.settings.method);
            }
            Action::AllMethods => {
                self.all_methods =
                    !(self.all_methods && self.is_maximised && self.focus == Pane::Alignment);
                (self.focus, self.is_maximised) = (Pane::Alignment, true);
            }
            Action::Select => self.toggle_selection(session),
            Action::SelectItem => {
                self.selection = None;
                match self.scene(session).target() {
                    Some(span) => self.select(span),
                    None => session.tell("nothing under the cursor; w goes to the next repeat"),
                }
            }
            Action::Pane(direction) => self.focus = direction.among(&Pane::ALL, self.focus),
            Action::Maximise => self.is_maximised = !self.is_maximised,
            Action::Open => self.open(session),
            _ => {}
        }
    }

    fn turn_dial(&mut self, session: &mut Session, action: Action) {
        let last = self.last_step(session).filter(|_| !self.close_selection());
        session.worker.resume::<CollapseJob>();
        match action {
            Action::Step(Direction::Forward) if last == Some(self.dial.wanted) => {
                session
                    .tell("no repeat is left to collapse; [ steps back and { shows the original");
            }
            Action::Step(direction) => self.dial.turn(direction),
            Action::LastStep(Direction::Forward) => self.dial.set(usize::MAX),
            Action::LastStep(Direction::Backward) => self.dial.set(0),
            _ => self.dial.play_or_pause(last),
        }
    }

    fn toggle_stack(&mut self, session: &mut Session) {
        if self.scene(session).stack().is_some() {
            self.is_stacked = false;
        } else if session.repeat().is_some() {
            (self.is_stacked, self.focus) = (true, Pane::Sequence);
            self.dial.set(0);
        } else {
            self.is_stacked = false;
            session.tell("no repeat under the cursor to stack; w goes to the next");
        }
    }

    /// Ends a selection that still follows the cursor, and tells whether there was one.
    pub(in crate::tui) fn close_selection(&mut self) -> bool {
        let open = self.selection.filter(|selection| selection.is_open);
        open.inspect(|selection| self.select(selection.span())).is_some()
    }

    fn toggle_selection(&mut self, session: &Session) {
        if !self.close_selection() && !session.sequence.is_empty() {
            self.selection =
                Some(Selection { anchor: session.cursor, head: session.cursor, is_open: true });
            self.dial.set(0);
        }
    }

    pub(in crate::tui) fn select(&mut self, span: Span) {
        self.selection = Selection::of(span);
        self.dial.set(0);
    }

    /// Lights up a motif, and goes to it once it is found.
    pub(in crate::tui) fn find(&mut self, pattern: &str) {
        self.lit = (!pattern.is_empty()).then(|| Lit::motif(pattern));
        self.is_seeking = self.lit.is_some();
    }

    pub(in crate::tui) fn light_pair(&mut self, own: Piece, mate: Piece) {
        self.lit = Some(Lit::pair(own, mate));
    }

    /// Opens the chosen lane's item. With no such lane chosen, each press opens the next thing
    /// that lies under the cursor.
    fn open(&mut self, session: &mut Session) {
        const OPENABLE: [Lane; 3] = [Lane::Families, Lane::Segments, Lane::Match];
        if self.close_selection() {
            return;
        }
        let lanes = match OPENABLE
            .iter()
            .position(|&lane| self.lit.as_ref().is_some_and(|lit| lit.lane == lane))
        {
            _ if OPENABLE.contains(&self.lane) => &[self.lane][..],
            Some(open) => &OPENABLE[open + 1..],
            None => &OPENABLE,
        };
        let lit = lanes.iter().find_map(|&lane| Lit::under_cursor(self.scene(session), lane));
        if lit.is_none() && self.lit.is_none() {
            session.tell("no segment, family or match under the cursor");
        }
        self.lit = lit;
    }

    /// Ends what is in motion, and tells whether anything was.
    pub(in crate::tui) fn interrupt(&mut self) -> bool {
        self.dial.next_turn.take().is_some()
            || self.selection.take_if(|selection| selection.is_open).is_some()
    }

    /// Closes one thing that is open.
    pub(in crate::tui) fn close(&mut self) {
        if self.lit.take().is_some()
            || std::mem::take(&mut self.is_maximised)
            || std::mem::take(&mut self.is_stacked)
        {
            return;
        }
        self.selection = None;
        self.dial.set(0);
    }
}
