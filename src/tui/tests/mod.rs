//! These drive the real [`App`] with keys, and read its frames from ratatui's test backend.

mod alleles;
mod browse;
mod collapse;
mod dotplot;
mod export;
mod files;
mod lists;
mod loci;
mod loci_start;
mod random;
mod samples;
mod snapshots;
mod stretch;
mod views;

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use crossterm::event::{Event, KeyCode, KeyEvent, KeyModifiers, MouseEvent, MouseEventKind};
use ratatui::Terminal;
use ratatui::backend::TestBackend;

use super::app::{App, Options};
use super::{Appearance, Colors};
use crate::repeats::loci::Catalog;
use crate::worker::jobs::Sources;

const FULL: Appearance = Appearance { colors: Colors::Full, ascii: false };

fn data(file: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("data").join(file)
}

fn random_dna(seed: u64, length: usize) -> String {
    let mut rng = fastrand::Rng::with_seed(seed);
    (0..length).map(|_| ['A', 'C', 'G', 'T'][rng.usize(..4)]).collect()
}

/// The key that the keymap calls `name`.
fn key(name: &str) -> Event {
    let (modifiers, name) = match name.split_once('-') {
        Some(("C", rest)) => (KeyModifiers::CONTROL, rest),
        Some(("S", rest)) => (KeyModifiers::SHIFT, rest),
        _ => (KeyModifiers::NONE, name),
    };
    use KeyCode::*;
    let named =
        [Left, Right, Up, Down, Home, End, PageUp, PageDown, Enter, Esc, Tab, BackTab, Backspace];
    let code = match name {
        "Space" => Char(' '),
        "F1" => F(1),
        _ => named
            .into_iter()
            .find(|code| format!("{code:?}") == name)
            .unwrap_or_else(|| Char(name.parse().unwrap())),
    };
    Event::Key(KeyEvent::new(code, modifiers))
}

fn mouse(kind: MouseEventKind, column: u16, row: u16) -> Event {
    Event::Mouse(MouseEvent { kind, column, row, modifiers: KeyModifiers::NONE })
}

struct Explorer {
    app: App,
    folder: tempfile::TempDir,
}

impl Explorer {
    /// On the first base of the files, unless a region is given.
    fn start(sources: Sources, appearance: Appearance, folder: tempfile::TempDir) -> Self {
        let is_rewound = !sources.files.is_empty() && sources.region.is_none();
        let mut explorer = Self::launch(sources, appearance, folder);
        if is_rewound && !explorer.app.session.has_reads_on_disk() {
            explorer.app.session.go_to_record(0);
            explorer.resize(80, 24);
        }
        explorer
    }

    /// Wherever the explorer opens by itself.
    fn launch(sources: Sources, appearance: Appearance, folder: tempfile::TempDir) -> Self {
        let options =
            Options { sources, catalog: Catalog::builtin(), locus: None, appearance, threads: 2 };
        let mut explorer = Self { app: App::new(options).unwrap(), folder };
        explorer.send(Event::Resize(80, 24));
        explorer
    }

    fn open(files: &[&str]) -> Self {
        let sources =
            Sources { files: files.iter().map(|file| data(file)).collect(), ..Sources::default() };
        Self::start(sources, FULL, tempfile::tempdir().unwrap())
    }

    fn demo() -> Self {
        Self::open(&[])
    }

    /// Writes named files into a fresh folder, and opens those that are not an index.
    fn of_files(files: &[(&str, &str)], region: Option<&str>) -> Self {
        let folder = tempfile::tempdir().unwrap();
        files
            .iter()
            .for_each(|(name, text)| std::fs::write(folder.path().join(name), text).unwrap());
        let files = files
            .iter()
            .filter(|file| !file.0.ends_with(".fai"))
            .map(|file| folder.path().join(file.0))
            .collect();
        Self::start(
            Sources { files, region: region.map(str::to_owned), ..Sources::default() },
            FULL,
            folder,
        )
    }

    fn of_fasta(text: &str) -> Self {
        Self::of_files(&[("input.fa", text)], None)
    }

    /// Sends an event, and waits for every job that follows from it.
    fn send(&mut self, event: Event) -> &mut Self {
        self.app.handle(event);
        while self.app.job_ages().next().is_some() {
            let update = self.app.updates().recv_timeout(Duration::from_secs(120)).unwrap();
            self.app.receive(update);
        }
        self.app.tick(Instant::now());
        self
    }

    fn resize(&mut self, width: u16, height: u16) -> &mut Self {
        self.send(Event::Resize(width, height))
    }

    /// Presses keys, whose names are separated by spaces.
    fn press(&mut self, keys: &str) -> &mut Self {
        keys.split(' ').for_each(|name| _ = self.send(key(name)));
        self
    }

    fn write(&mut self, text: &str) -> &mut Self {
        text.chars().for_each(|letter| _ = self.send(Event::Key(KeyCode::Char(letter).into())));
        self
    }

    fn command(&mut self, line: &str) -> &mut Self {
        self.press(":").write(line).press("Enter")
    }

    fn terminal(&self) -> Terminal<TestBackend> {
        let drawn = self.app.frame();
        let mut terminal =
            Terminal::new(TestBackend::new(drawn.area.width, drawn.area.height)).unwrap();
        terminal.draw(|frame| frame.buffer_mut().merge(&drawn)).unwrap();
        terminal
    }

    fn screen(&self) -> String {
        self.terminal().backend().to_string()
    }

    #[track_caller]
    fn shows(&mut self, text: &str) -> &mut Self {
        assert!(self.screen().contains(text), "{text:?} is not on the screen:\n{}", self.screen());
        self
    }

    #[track_caller]
    fn lacks(&mut self, text: &str) -> &mut Self {
        assert!(!self.screen().contains(text), "{text:?} is on the screen:\n{}", self.screen());
        self
    }
}
