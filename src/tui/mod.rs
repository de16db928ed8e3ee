//! The explorer.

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
