//! Event → action → update the state → draw if something changed.

use std::io;
use std::time::{Duration, Instant};

use crossbeam_channel::{Receiver, at, never, select_biased};
use crossterm::event::Event;

use super::app::{App, Effect};
use super::terminal::{self, Input, Modes, Screen};
use crate::worker::{Change, Update};

/// Progress alone redraws no more often than this.
const PROGRESS_INTERVAL: Duration = Duration::from_millis(100);
/// A job that a key has just started gets this long to finish, which saves a half-empty frame.
const QUICK_JOB: Duration = Duration::from_millis(3);

pub(super) enum Ending {
    Quit,
    Signal(i32),
}

struct EventLoop<'a> {
    app: &'a mut App,
    modes: Modes,
    screen: Screen,
    inputs: Receiver<Input>,
    updates: Receiver<Update>,
    /// When the next frame is due, if the state has changed.
    due: Option<Instant>,
    ending: Option<Ending>,
}

/// Runs the explorer on the terminal, and restores that before it returns.
pub(super) fn run(app: &mut App) -> io::Result<Ending> {
    // Signals are caught before the modes change, so that none can leave them changed.
    let inputs = terminal::listen()?;
    let modes = Modes::enter()?;
    let updates = app.updates();
    let mut event_loop = EventLoop {
        app,
        modes,
        screen: Screen::default(),
        inputs,
        updates,
        due: None,
        ending: None,
    };
    event_loop.start_afresh()?;
    loop {
        event_loop.turn()?;
        if let Some(ending) = event_loop.ending.take() {
            return Ok(ending);
        }
    }
}

impl EventLoop<'_> {
    fn turn(&mut self) -> io::Result<()> {
        let wake = [self.due, self.app.next_tick(), self.app.alleles.next_tick()]
            .into_iter()
            .flatten()
            .min();
        // Input comes first, so that held keys are all taken in before the next frame.
        select_biased! {
            recv(self.inputs) -> input => self.take(input.map_err(io::Error::other)?)?,
            recv(wake.map_or_else(never, at)) -> _ => self.draw()?,
            recv(self.updates) -> update => {
                match self.app.receive(update.map_err(io::Error::other)?) {
                    Change::Stale => {}
                    Change::Progress => self.draw_within(PROGRESS_INTERVAL),
                    Change::Result | Change::Failure(_) => self.draw_soon(),
                }
            }
        }
        self.app.take_effects().into_iter().try_for_each(|effect| self.perform(effect))
    }

    fn take(&mut self, input: Input) -> io::Result<()> {
        match input {
            Input::Event(event) => {
                if matches!(event, Event::Resize(..)) {
                    self.screen.forget();
                }
                if self.app.handle(event) {
                    self.draw_soon();
                }
            }
            Input::Continued => {
                self.modes.reenter()?;
                self.start_afresh()?;
            }
            Input::Ended(signal) => self.ending = Some(Ending::Signal(signal)),
        }
        Ok(())
    }

    fn perform(&mut self, effect: Effect) -> io::Result<()> {
        match effect {
            Effect::Copy(text) => self.screen.copy(&text)?,
            Effect::Redraw => self.start_afresh()?,
            Effect::Suspend => {
                self.modes.suspend()?;
                self.start_afresh()?;
            }
            Effect::Quit => self.ending = Some(Ending::Quit),
        }
        Ok(())
    }

    fn start_afresh(&mut self) -> io::Result<()> {
        let size = crossterm::terminal::window_size()?;
        self.take(Input::Event(Event::Resize(size.columns, size.rows)))
    }

    fn draw_soon(&mut self) {
        let has_new_job = self.app.job_ages().any(|age| age < QUICK_JOB);
        self.draw_within(if has_new_job { QUICK_JOB } else { Duration::ZERO });
    }

    fn draw_within(&mut self, delay: Duration) {
        let due = Instant::now() + delay;
        self.due = Some(self.due.map_or(due, |sooner| sooner.min(due)));
    }

    fn draw(&mut self) -> io::Result<()> {
        self.due = None;
        self.app.tick(Instant::now());
        if self.app.job_ages().next().is_some() {
            self.draw_within(PROGRESS_INTERVAL);
        }
        self.screen.show(self.app.frame())
    }
}
