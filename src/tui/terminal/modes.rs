//! Raw mode and the alternate screen, restored however the explorer ends.

use std::io::{self, Write};

use crossterm::terminal::{disable_raw_mode, enable_raw_mode};

/// The alternate screen, no cursor, no wrapping, bracketed paste, and mouse buttons and drags.
/// crossterm's own mouse capture also reports bare motion, which floods a slow link.
const ENTER: &str = "\x1b[?1049h\x1b[?25l\x1b[?7l\x1b[?2004h\x1b[?1000h\x1b[?1002h\x1b[?1006h";
const LEAVE: &str =
    "\x1b[?1006l\x1b[?1002l\x1b[?1000l\x1b[?2004l\x1b[?7h\x1b[0m\x1b[?25h\x1b[?1049l";

/// Holds the terminal in the explorer's modes until it is dropped.
pub(in crate::tui) struct Modes(());

impl Modes {
    pub(in crate::tui) fn enter() -> io::Result<Self> {
        // A panic on another thread is caught there and becomes a message.
        let (report, explorer) = (std::panic::take_hook(), std::thread::current().id());
        std::panic::set_hook(Box::new(move |panic| {
            if std::thread::current().id() == explorer {
                leave();
                report(panic);
            }
        }));
        let modes = Self(());
        modes.reenter()?;
        Ok(modes)
    }

    /// Sets the modes again: the shell may have changed them while the process was stopped.
    pub(in crate::tui) fn reenter(&self) -> io::Result<()> {
        disable_raw_mode()?;
        enable_raw_mode()?;
        send(ENTER)
    }

    /// Gives the terminal back to the shell, and returns after `fg`.
    pub(in crate::tui) fn suspend(&self) -> io::Result<()> {
        leave();
        rustix::process::kill_current_process_group(rustix::process::Signal::TSTP)?;
        self.reenter()
    }
}

impl Drop for Modes {
    fn drop(&mut self) {
        leave();
    }
}

fn send(codes: &str) -> io::Result<()> {
    let mut out = io::stdout();
    out.write_all(codes.as_bytes())?;
    out.flush()
}

/// Leaving twice would move the cursor back over a panic's report.
fn leave() {
    if crossterm::terminal::is_raw_mode_enabled().unwrap_or(false) {
        // If the terminal is gone, there is nothing to restore.
        let _ = send(LEAVE);
        let _ = disable_raw_mode();
    }
}

#[cfg(test)]
mod tests {
    use std::io::Read;

    use portable_pty::{CommandBuilder, PtySize, native_pty_system};

    use super::*;

    /// Runs itself again on a pseudo-terminal, where it panics.
    #[test]
    fn a_panic_restores_the_terminal_before_it_is_reported() {
        const IN_TERMINAL: &str = "REPSCOPE_TEST_PANIC";
        if std::env::var_os(IN_TERMINAL).is_some() {
            let _modes = Modes::enter().unwrap();
            panic!("on purpose");
        }
        let pty = native_pty_system().openpty(PtySize::default()).unwrap();
        let mut command = CommandBuilder::new(std::env::current_exe().unwrap());
        command.args(["--nocapture", "a_panic_restores_the_terminal"]);
        command.env(IN_TERMINAL, "1");
        let mut child = pty.slave.spawn_command(command).unwrap();
        drop(pty.slave);
        let mut output = String::new();
        pty.master.try_clone_reader().unwrap().read_to_string(&mut output).unwrap();
        assert!(!child.wait().unwrap().success());
        let (_, after) = output.split_once(LEAVE).unwrap();
        assert!(after.contains("on purpose\r\n") && !after.contains(LEAVE), "{output:?}");
    }
}
