//! The explorer.
//!
//! ```text
//! keys, signals ─┐
//!                ├─▶ event_loop ─▶ App::handle ─▶ action ─▶ state ─▶ settle ─▶ frame ─▶ Screen
//! job updates  ──┘                                                     │
//!       ▲                                                              ▼
//!       └──────────────── a pool for each job ◀── compute thread ◀── Worker::want
//! ```
//!
//! - `event_loop` and `terminal` are all that touches the terminal. Input is taken in before a
//!   frame is drawn, progress redraws at most ten times a second, and an unchanged frame sends
//!   nothing.
//! - `app` has the state, the events and the `:` commands. A key that acts on a result that is
//!   about to arrive, such as `w` just after a jump, waits for it for a moment, so that typing
//!   ahead works over a slow link.
//! - `session` and `settings` are what the views share: the files, the cursor, the parameters and
//!   the worker.
//! - `views` has the five views, `panes` the panes of Browse, `overlays` the prompts, lists and
//!   help, and `export` what is written to files.
//! - `canvas`, `chart` and `theme` draw with all glyphs and colours. `appearance` then reduces the
//!   frame to 16 colours, none, or ASCII.
//!
//! | To add | Edit |
//! |---|---|
//! | A key | `Action`, a row of `keymap::BINDINGS`, and the view's `act` |
//! | An analysis | A `Job` in `worker/jobs/`, and a line in `views/browse/requests.rs` |
//! | A lane | `Lane` in `views/browse/lanes.rs` |
//! | A parameter, `:` command or export | A row of `PARAMETERS`, `COMMANDS` or `EXPORTS` |
//!
//! The waterfall, the tree, the lanes and the dot plot are drawn to scale, a cell at a time, and
//! not by ratatui's widgets. A list may have a million rows, so it scrolls by itself, and `Table`
//! gets only the rows in view. A lane does without bio's interval tree, because a frame must cost
//! the same at any zoom, however many items are in view.

mod action;
mod app;
mod appearance;
mod canvas;
mod chart;
mod event_loop;
mod export;
mod keymap;
mod overlays;
mod panes;
mod session;
mod settings;
mod shades;
mod terminal;
#[cfg(test)]
mod tests;
mod theme;
mod views;

use app::App;
pub(crate) use app::{Farewell, Options};
pub(crate) use appearance::Appearance;
use event_loop::Ending;
pub(crate) use theme::Colors;

use crate::{Error, Result};

/// Runs the explorer until the user leaves. If a signal or a lost terminal ends it, the process
/// dies of that signal once the terminal is restored.
pub(crate) fn explore(options: Options) -> Result<Farewell> {
    let mut app = App::new(options)?;
    match event_loop::run(&mut app).map_err(|error| Error::io("the terminal", error))? {
        Ending::Quit => Ok(app.leave()),
        Ending::Signal(signal) => {
            app.leave();
            let _ = signal_hook::low_level::emulate_default_handler(signal);
            Err(Error::Cancelled)
        }
    }
}
