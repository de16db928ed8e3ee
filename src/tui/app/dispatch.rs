//! From events to actions, and from actions to the view that they concern.

use std::time::{Duration, Instant};

use crossterm::event::{
    Event, KeyCode, KeyEventKind, KeyModifiers, MouseButton, MouseEvent, MouseEventKind,
};
use ratatui::layout::{Position, Rect};

use super::{App, Effect, LARGEST};
use crate::text::{commas, counted, letters};
use crate::tui::action::{Action, Direction, Pointer, Stride, ViewKind};
use crate::tui::keymap;
use crate::tui::overlays::{Choice, Overlay, Reply};
use crate::tui::session::NOTICEABLE;
use crate::tui::views::Opening;
use crate::worker::jobs::{AllelesJob, DotPlotJob, ExportJob, MatrixJob, TreeJob};

/// A key waits no longer than this for a result that it acts on.
const PATIENCE: Duration = Duration::from_millis(if cfg!(test) { 60_000 } else { 600 });
/// Terminals drop a longer OSC 52 code, without a word.
const LONGEST_COPY: usize = 70_000;

impl App {
    /// Takes in an event, and tells whether the screen may have changed.
    pub(in crate::tui) fn handle(&mut self, event: Event) -> bool {
        match event {
            Event::Resize(width, height) => {
                self.screen = Rect::new(0, 0, width.min(LARGEST.0), height.min(LARGEST.1));
                self.settle();
            }
            Event::Key(key) if key.kind == KeyEventKind::Release => return false,
            Event::Mouse(MouseEvent { kind: MouseEventKind::Moved, .. })
            | Event::FocusGained
            | Event::FocusLost => return false,
            Event::Key(key) if keymap::name(key) == "C-c" => self.effects.push(Effect::Quit),
            // Over a slow link, Esc and the key after it arrive together and read as Alt.
            Event::Key(mut key)
                if key.modifiers.contains(KeyModifiers::ALT)
                    && matches!(key.code, KeyCode::Char(_)) =>
            {
                key.modifiers -= KeyModifiers::ALT;
                self.handle(Event::Key(KeyCode::Esc.into()));
                self.handle(Event::Key(key));
            }
            event => {
                let now = Instant::now();
                self.waiting.push_back((event, now + PATIENCE));
                self.release_waiting(now);
            }
        }
        true
    }

    /// Keys typed ahead act on what they would have acted on had they been typed slowly.
    pub(super) fn release_waiting(&mut self, now: Instant) {
        while self
            .waiting
            .front()
            .is_some_and(|(event, until)| *until <= now || !self.must_wait(event))
        {
            if let Some((event, _)) = self.waiting.pop_front() {
                self.apply(event);
                self.settle();
            }
        }
    }

    fn must_wait(&self, event: &Event) -> bool {
        let Event::Key(key) = event else { return false };
        let (session, name) = (&self.session, keymap::name(*key));
        if let Some(overlay) = &self.overlay {
            return name == "Enter" && overlay.is_settling(session);
        }
        match keymap::action(self.view, &name) {
            Some(Action::Quit) => session.worker.is_running::<ExportJob>(),
            Some(Action::Escape | Action::Help | Action::Suspend | Action::Redraw) | None => false,
            _ if session.record.is_none() && (session.is_loading() || session.is_travelling()) => {
                true
            }
            Some(Action::Across(..) | Action::Zoom(_) | Action::Step(_)) => false,
            _ => session.is_travelling() || self.browse.is_settling(session),
        }
    }

    fn apply(&mut self, event: Event) {
        self.loading.is_in_use |= self.session.record.is_some();
        if !matches!(event, Event::Mouse(MouseEvent { kind: MouseEventKind::Up(_), .. })) {
            self.session.notice = None;
        }
        let body = self.body();
        match (
            self.overlay
                .as_mut()
                .map(|overlay| overlay.handle(&event, &self.session, &self.history, body)),
            event,
        ) {
            (Some(reply), _) => self.take_reply(reply),
            (None, Event::Key(key)) => keymap::action(self.view, &keymap::name(key))
                .into_iter()
                .for_each(|action| self.act(action)),
            (None, Event::Mouse(mouse)) => self.use_mouse(mouse),
            // Pasted text is never taken for keys. Most often it is a region.
            (None, Event::Paste(text)) => self.overlay = Some(Overlay::command_line(&text)),
            (None, _) => {}
        }
    }

    fn take_reply(&mut self, reply: Reply) {
        if matches!(reply, Reply::Stay) {
            return;
        }
        self.overlay = None;
        match reply {
            Reply::Stay | Reply::Close => {}
            Reply::Command(line) => {
                if let Err(error) = self.run_command(line.trim()) {
                    self.session.complain(error);
                }
                self.history.push(line);
            }
            Reply::Find(pattern) => self.browse.find(pattern.trim()),
            Reply::Export(job) => self.session.worker.want(Some(job)),
            Reply::Go(destination) => self.open_in_browse(Opening::Place(destination)),
            Reply::Record(Choice::Open, record) => {
                self.session.go_to_record(record);
                self.view =
                    if self.view == ViewKind::DotPlot { self.view } else { ViewKind::Browse };
            }
            Reply::Record(Choice::Compare, record) => self.compare_with(record),
        }
    }

    pub(super) fn compare_with(&mut self, record: usize) {
        let before = self.session.chosen_compared.replace(record);
        if self.session.compared_record() == Some(record) {
            return self.dot_plot.show_compared();
        }
        self.session.chosen_compared = before;
        self.session.complain(format!(
            "choose another {} record that has letters",
            self.session.sequence.alphabet
        ));
    }

    fn open_in_browse(&mut self, opening: Opening) {
        self.view = ViewKind::Browse;
        match opening {
            Opening::Place(destination) => self.session.go(destination),
            Opening::Likeness(own, mate) => {
                self.session.go_within(own.span.shifted(own.sequence.offset));
                self.browse.light_pair(own, mate);
            }
            Opening::Records(own, other) => {
                self.session.chosen_compared = Some(other);
                self.session.go_to_record(own);
            }
        }
    }

    pub(super) fn act(&mut self, action: Action) {
        let session = &mut self.session;
        match action {
            Action::Show(view) => self.view = view,
            Action::Pile => {
                self.alleles.aim_at_cursor(session);
                self.view = ViewKind::Alleles;
            }
            Action::Record(direction) => {
                let count = session.library.records.len();
                session.go_to_record(direction.cycle(session.record.unwrap_or(0), count));
            }
            Action::ListRecords => {
                self.overlay = Some(Overlay::records(Choice::Open, session.record))
            }
            Action::ChooseCompared => {
                self.overlay = Some(Overlay::records(Choice::Compare, session.compared_record()))
            }
            Action::ListRepeats => self.overlay = Some(Overlay::repeats("", session)),
            Action::Find => self.overlay = Some(Overlay::find()),
            Action::CommandLine => self.overlay = Some(Overlay::command_line("")),
            Action::Help => self.overlay = Some(Overlay::help(self.view)),
            Action::Copy => self.copy(),
            Action::Resume => self.resume(),
            Action::Escape => self.escape(),
            Action::Redraw => self.effects.push(Effect::Redraw),
            Action::Suspend => self.effects.push(Effect::Suspend),
            Action::Quit if session.worker.is_running::<ExportJob>() => {
                session.complain("a file is still being written; Esc stops that")
            }
            Action::Quit => self.effects.push(Effect::Quit),
            _ => self.act_in_view(action),
        }
    }

    fn act_in_view(&mut self, action: Action) {
        let session = &mut self.session;
        let opening = match self.view {
            ViewKind::Browse => {
                self.browse.act(session, action);
                return session.read_ahead();
            }
            ViewKind::Alleles => self.alleles.act(session, action),
            ViewKind::DotPlot => self.dot_plot.act(session, action),
            ViewKind::Tree => self.tree.act(session, action),
        };
        if let Some(opening) = opening {
            self.open_in_browse(opening);
        }
    }

    /// In a view with one job, that job; in Browse, the chosen lane's or else all that wait.
    fn resume(&mut self) {
        let worker = &mut self.session.worker;
        let has_resumed = match self.view {
            ViewKind::Browse => self.browse.resume(worker) || worker.resume_all() > 0,
            ViewKind::Alleles => worker.resume::<AllelesJob>(),
            ViewKind::DotPlot => worker.resume::<DotPlotJob>(),
            ViewKind::Tree => worker.resume::<MatrixJob>() || worker.resume::<TreeJob>(),
        };
        if !has_resumed {
            self.session.tell("no job is stopped or waiting");
        }
    }

    fn escape(&mut self) {
        if self.browse.interrupt() {
            return;
        }
        match (self.session.worker.stop(NOTICEABLE), self.view) {
            (0, ViewKind::Browse) => self.browse.close(),
            (0, _) => self.view = ViewKind::Browse,
            (stopped, _) => {
                self.session.tell(format!("stopped {}; R runs them again", counted(stopped, "job")))
            }
        }
    }

    fn copy(&mut self) {
        self.browse.close_selection();
        let scene = self.browse.scene(&self.session);
        let Some(span) = scene.target() else {
            return self.session.tell("nothing to copy; v selects");
        };
        let shown = scene.shown();
        let indices = shown.before(span.start)..shown.before(span.end);
        if indices.len() > LONGEST_COPY {
            return self.session.complain(format!(
                "terminals copy at most {} letters; use :export selection FILE",
                commas(LONGEST_COPY)
            ));
        }
        let copied: Vec<u8> =
            indices.map(|index| scene.sequence().letters[shown.position(index)]).collect();
        self.session.tell(format!("sent {} to the clipboard", counted(copied.len(), "letter")));
        self.effects.push(Effect::Copy(letters(&copied).into_owned()));
    }

    fn use_mouse(&mut self, mouse: MouseEvent) {
        let is_drag = matches!(mouse.kind, MouseEventKind::Drag(_));
        let pointer = Pointer { at: Position::new(mouse.column, mouse.row), is_drag };
        let direction = match mouse.kind {
            MouseEventKind::ScrollDown | MouseEventKind::ScrollRight => Direction::Forward,
            _ => Direction::Backward,
        };
        let session = &mut self.session;
        match (mouse.kind, self.view) {
            (MouseEventKind::Down(MouseButton::Left), _) if mouse.row == 0 => {
                let tab = self.tabs().into_iter().find(|tab| tab.1.contains(&mouse.column.into()));
                self.view = tab.map_or(self.view, |tab| tab.0);
            }
            (
                MouseEventKind::Down(MouseButton::Left) | MouseEventKind::Drag(MouseButton::Left),
                view,
            ) => match view {
                ViewKind::Browse => self.browse.point(session, pointer),
                ViewKind::Alleles => self.alleles.point(session, pointer),
                ViewKind::DotPlot => self.dot_plot.point(session, pointer),
                ViewKind::Tree => self.tree.point(session, pointer),
            },
            (MouseEventKind::Up(MouseButton::Left), ViewKind::Browse) => {
                _ = self.browse.close_selection()
            }
            (MouseEventKind::ScrollUp | MouseEventKind::ScrollDown, ViewKind::Browse) => {
                self.browse.turn_wheel(session, pointer, direction)
            }
            (MouseEventKind::ScrollUp | MouseEventKind::ScrollDown, _) => {
                self.act(Action::Along(direction, Stride::One))
            }
            (MouseEventKind::ScrollLeft | MouseEventKind::ScrollRight, _) => {
                self.act(Action::Across(direction, Stride::One))
            }
            _ => {}
        }
    }
}
