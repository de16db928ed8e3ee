//! From keys, pastes and the mouse to actions.

use std::time::{Duration, Instant};

use crossterm::event::{
    Event, KeyCode, KeyEventKind, KeyModifiers, MouseButton, MouseEvent, MouseEventKind,
};
use ratatui::layout::{Position, Rect};

use super::{App, Effect, LARGEST};
use crate::tui::action::{Action, Direction, Pointer, Stride, ViewKind};
use crate::tui::keymap;
use crate::tui::overlays::Overlay;
use crate::worker::jobs::{ExportJob, ReadsJob};

/// A key waits no longer than this for a result that it acts on.
const PATIENCE: Duration = Duration::from_millis(if cfg!(test) { 60_000 } else { 600 });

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

    /// Has Enter act again, once what it has asked for is there.
    pub(super) fn repeat_enter(&mut self) {
        self.waiting.push_front((Event::Key(KeyCode::Enter.into()), Instant::now() + PATIENCE));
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
            Some(Action::Open | Action::Show(_)) if self.view == ViewKind::Loci => {
                self.loci.is_settling(session)
            }
            _ if self.view == ViewKind::Loci => self.loci.awaits_rows(session),
            _ if self.awaits_start() || session.worker.is_running::<ReadsJob>() => true,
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
        let is_global = matches!(event, Event::Key(key) if matches!(keymap::action(self.view, &keymap::name(key)), Some(Action::Suspend | Action::Redraw)));
        match (
            self.overlay
                .as_mut()
                .filter(|_| !is_global)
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
                self.show(tab.map_or(self.view, |tab| tab.0));
            }
            (
                MouseEventKind::Down(MouseButton::Left) | MouseEventKind::Drag(MouseButton::Left),
                view,
            ) => match view {
                ViewKind::Browse => self.browse.point(session, pointer),
                ViewKind::Alleles => self.alleles.point(session, pointer),
                ViewKind::DotPlot => self.dot_plot.point(session, pointer),
                ViewKind::Tree => self.tree.point(session, pointer),
                ViewKind::Loci => self.loci.point(pointer),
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
