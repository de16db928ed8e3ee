//! A program on a pseudo-terminal, and the screen that it draws. The benchmark uses this too.
#![allow(dead_code, reason = "the tests and the benchmark each use a part")]

use std::ffi::OsStr;
use std::os::fd::BorrowedFd;
use std::time::{Duration, Instant};

use portable_pty::{Child, CommandBuilder, ExitStatus, MasterPty, PtySize, native_pty_system};
use rustix::event::{PollFd, PollFlags, Timespec, poll};

/// Only a hang takes this long.
const PATIENCE: Duration = Duration::from_secs(60);

pub struct Pty {
    master: Option<Box<dyn MasterPty + Send>>,
    child: Box<dyn Child + Send + Sync>,
    parser: vt100::Parser,
    /// Every byte that the program has written.
    pub output: Vec<u8>,
}

/// A command for a terminal with 256 colours and UTF-8, run in the project's root.
pub fn command(words: &[&dyn AsRef<OsStr>]) -> CommandBuilder {
    let mut command =
        CommandBuilder::from_argv(words.iter().map(|word| word.as_ref().to_owned()).collect());
    command.cwd(env!("CARGO_MANIFEST_DIR"));
    command.env("TERM", "xterm-256color");
    command.env("LC_ALL", "C.UTF-8");
    ["NO_COLOR", "COLORTERM", "TMUX"].into_iter().for_each(|name| command.env_remove(name));
    command
}

impl Pty {
    pub fn start(command: CommandBuilder, cols: u16, rows: u16) -> Self {
        let pair =
            native_pty_system().openpty(PtySize { rows, cols, ..PtySize::default() }).unwrap();
        let child = pair.slave.spawn_command(command).unwrap();
        Self {
            master: Some(pair.master),
            child,
            parser: vt100::Parser::new(rows.try_into().unwrap(), cols.try_into().unwrap(), 0),
            output: Vec::new(),
        }
    }

    fn fd(&self) -> BorrowedFd<'_> {
        // SAFETY: the master keeps the descriptor open for as long as `self` is borrowed.
        unsafe { BorrowedFd::borrow_raw(self.master.as_ref().unwrap().as_raw_fd().unwrap()) }
    }

    pub fn pid(&self) -> i32 {
        self.child.process_id().unwrap().cast_signed()
    }

    pub fn send(&mut self, keys: &str) -> &mut Self {
        assert_eq!(rustix::io::write(self.fd(), keys.as_bytes()), Ok(keys.len()));
        self
    }

    pub fn resize(&mut self, cols: u16, rows: u16) -> &mut Self {
        self.master.as_ref().unwrap().resize(PtySize { rows, cols, ..PtySize::default() }).unwrap();
        self
    }

    /// Takes in what arrives within `timeout`, and tells whether anything did.
    pub fn read(&mut self, timeout: Duration) -> bool {
        let (fd, mut bytes) = (self.fd(), [0; 1 << 16]);
        let ready =
            poll(&mut [PollFd::new(&fd, PollFlags::IN)], Timespec::try_from(timeout).ok().as_ref());
        let count = if ready == Ok(1) { rustix::io::read(fd, &mut bytes).unwrap_or(0) } else { 0 };
        self.parser.process(&bytes[..count]);
        self.output.extend(&bytes[..count]);
        count > 0
    }

    /// Reads until nothing has come for `silence`.
    pub fn drain(&mut self, silence: Duration) -> &mut Self {
        while self.read(silence) {}
        self
    }

    pub fn screen(&self) -> &vt100::Screen {
        self.parser.screen()
    }

    #[track_caller]
    pub fn wait_until(&mut self, is_reached: impl Fn(&Self) -> bool) -> &mut Self {
        let started = Instant::now();
        while !is_reached(self) {
            assert!(
                started.elapsed() < PATIENCE,
                "still on this screen:\n{}",
                self.screen().contents()
            );
            self.read(Duration::from_millis(50));
        }
        self
    }

    #[track_caller]
    pub fn wait_for(&mut self, text: &str) -> &mut Self {
        self.wait_until(|pty| pty.screen().contents().contains(text))
    }

    /// Whether the terminal is as a shell expects it.
    pub fn is_restored(&self) -> bool {
        let modes = rustix::termios::tcgetattr(self.fd()).unwrap().local_modes;
        let screen = self.screen();
        modes.contains(rustix::termios::LocalModes::ICANON | rustix::termios::LocalModes::ECHO)
            && !(screen.alternate_screen() || screen.hide_cursor() || screen.bracketed_paste())
            && screen.mouse_protocol_mode() == vt100::MouseProtocolMode::None
    }

    /// Closes the terminal, as a dropped link does.
    pub fn hang_up(&mut self) -> &mut Self {
        self.master = None;
        self
    }

    pub fn wait_for_exit(&mut self) -> ExitStatus {
        let started = Instant::now();
        loop {
            let status = self.child.try_wait().unwrap();
            if self.master.is_some() {
                self.drain(Duration::ZERO);
            }
            if let Some(status) = status {
                return status;
            }
            assert!(started.elapsed() < PATIENCE, "it does not end:\n{}", self.screen().contents());
            std::thread::sleep(Duration::from_millis(1));
        }
    }
}

impl Drop for Pty {
    fn drop(&mut self) {
        if matches!(self.child.try_wait(), Ok(None)) {
            let pid = rustix::process::Pid::from_raw(self.pid());
            let _ =
                pid.map(|pid| rustix::process::kill_process(pid, rustix::process::Signal::KILL));
            let _ = self.child.wait();
        }
    }
}
