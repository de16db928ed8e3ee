//! Sending frames to the terminal: only the cells that changed, in one write, or nothing at all.

use std::io::{self, Write};

use crossterm::clipboard::CopyToClipboard;
use crossterm::queue;
use ratatui::backend::{Backend, CrosstermBackend};
use ratatui::buffer::Buffer;

use super::basic_colors;

#[derive(Default)]
pub(in crate::tui) struct Screen {
    /// What the terminal shows, if that is known.
    shown: Option<Buffer>,
}

impl Screen {
    /// Makes the next frame a whole one.
    pub(in crate::tui) fn forget(&mut self) {
        self.shown = None;
    }

    pub(in crate::tui) fn show(&mut self, frame: Buffer) -> io::Result<()> {
        let mut codes = Vec::new();
        let shown =
            self.shown.take().filter(|shown| shown.area == frame.area).unwrap_or_else(|| {
                codes.extend(b"\x1b[2J");
                Buffer::empty(frame.area)
            });
        let changes = shown.diff(&frame);
        if !changes.is_empty() {
            CrosstermBackend::new(&mut codes).draw(changes.into_iter())?;
        }
        self.shown = Some(frame);
        send(basic_colors::shorten(&String::from_utf8_lossy(&codes)).as_bytes())
    }

    /// Puts text on the clipboard of the user's own machine, through OSC 52.
    pub(in crate::tui) fn copy(&self, text: &str) -> io::Result<()> {
        let mut codes = Vec::new();
        queue!(codes, CopyToClipboard::to_clipboard_from(text))?;
        if std::env::var_os("TMUX").is_some() {
            // tmux takes the bare code under `set-clipboard on`, and a wrapped one under
            // `allow-passthrough on`; by default it takes neither, but forwards its own buffers.
            let wrapped = String::from_utf8_lossy(&codes).replace('\x1b', "\x1b\x1b");
            write!(codes, "\x1bPtmux;{wrapped}\x1b\\")?;
            let text = text.to_owned();
            std::thread::Builder::new().spawn(move || load_tmux_buffer(&text))?;
        }
        send(&codes)
    }
}

fn load_tmux_buffer(text: &str) -> io::Result<()> {
    use std::process::{Command, Stdio};
    let mut tmux = Command::new("tmux");
    tmux.args(["load-buffer", "-w", "-"]).stdin(Stdio::piped());
    let mut tmux = tmux.stdout(Stdio::null()).stderr(Stdio::null()).spawn()?;
    let written = tmux.stdin.take().map_or(Ok(()), |mut pipe| pipe.write_all(text.as_bytes()));
    tmux.wait().and(written)
}

fn send(codes: &[u8]) -> io::Result<()> {
    let mut out = io::stdout().lock();
    out.write_all(codes)?;
    out.flush()
}
