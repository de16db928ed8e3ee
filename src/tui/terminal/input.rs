//! Keys, signals and the loss of the terminal, as one stream. Every thread here sleeps in the
//! kernel until something happens, so an idle explorer uses no CPU.

use std::io;
use std::time::Duration;

use crossbeam_channel::{Receiver, Sender};
use crossterm::event::Event;
use rustix::event::{PollFd, PollFlags, poll};
use signal_hook::consts::{SIGCONT, SIGHUP, SIGINT, SIGQUIT, SIGTERM};
use signal_hook::iterator::Signals;

/// How long the event loop has to end in good order, before the process ends without it.
const GRACE: Duration = Duration::from_millis(500);

pub(in crate::tui) enum Input {
    Event(Event),
    /// The process was stopped and runs again.
    Continued,
    /// The explorer must end, because of this signal.
    Ended(i32),
}

pub(in crate::tui) fn listen() -> io::Result<Receiver<Input>> {
    let (sender, inputs) = crossbeam_channel::unbounded();
    let mut signals = Signals::new([SIGTERM, SIGINT, SIGQUIT, SIGHUP, SIGCONT])?;
    spawn("signals", &sender, move |sender| {
        for signal in &mut signals {
            match signal {
                SIGCONT => drop(sender.send(Input::Continued)),
                _ => end(sender, signal),
            }
        }
    })?;
    spawn("keys", &sender, |sender| {
        while let Ok(Ok(event)) = std::panic::catch_unwind(crossterm::event::read) {
            let _ = sender.send(Input::Event(event));
        }
        end(sender, SIGHUP);
    })?;
    // crossterm's read spins for ever on a terminal that is gone, and SIGHUP may never come.
    spawn("hang-up", &sender, |sender| {
        if wait_for_hang_up() {
            end(sender, SIGHUP);
        }
    })?;
    Ok(inputs)
}

fn spawn(
    name: &str,
    sender: &Sender<Input>,
    work: impl FnOnce(&Sender<Input>) + Send + 'static,
) -> io::Result<()> {
    let sender = sender.clone();
    std::thread::Builder::new().name(name.to_owned()).spawn(move || work(&sender)).map(drop)
}

fn end(sender: &Sender<Input>, signal: i32) {
    let _ = sender.send(Input::Ended(signal));
    std::thread::sleep(GRACE);
    // The event loop is stuck, most likely writing to a link that no longer reads.
    let _ = crossterm::terminal::disable_raw_mode();
    signal_hook::low_level::exit(128 + signal);
}

/// False if this system cannot watch a terminal that way.
fn wait_for_hang_up() -> bool {
    let terminal = io::stdout();
    let mut watched = [PollFd::new(&terminal, PollFlags::HUP)];
    while poll(&mut watched, None) == Err(rustix::io::Errno::INTR) {}
    watched[0].revents().intersects(PollFlags::HUP | PollFlags::ERR)
}
