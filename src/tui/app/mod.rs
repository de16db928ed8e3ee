//! The whole state of the explorer. It knows nothing of the terminal, so tests drive it directly.

mod chrome;
mod commands;
mod dispatch;
mod events;
mod loading;
mod places;
mod reads;
mod scan;
mod start;

use std::collections::VecDeque;
use std::path::PathBuf;
use std::time::{Duration, Instant};

use crossbeam_channel::Receiver;
use crossterm::event::Event;
use ratatui::buffer::Buffer;
use ratatui::layout::Rect;

pub(super) use commands::COMMANDS;

use super::action::ViewKind;
use super::appearance::Appearance;
use super::canvas::Canvas;
use super::overlays::Overlay;
use super::session::Session;
use super::theme;
use super::views::alleles::Alleles;
use super::views::browse::Browse;
use super::views::dotplot::DotPlot;
use super::views::loci::Loci;
use super::views::tree::TreeView;
use crate::repeats::loci::Catalog;
use crate::seq::Region;
use crate::worker::jobs::{ExportJob, Sources};
use crate::worker::{Change, Update, Worker};
use crate::{Error, Result};

/// Below this size only a request for more room is drawn.
const SMALLEST: (u16, u16) = (40, 14);
/// No terminal is larger, and a frame is allocated by what it claims.
const LARGEST: (u16, u16) = (2000, 1000);

pub(crate) struct Options {
    /// With no files, the demo opens.
    pub(crate) sources: Sources,
    pub(crate) catalog: Catalog,
    /// Opens the Alleles view on this locus.
    pub(crate) locus: Option<String>,
    pub(crate) appearance: Appearance,
    pub(crate) threads: usize,
}

/// What is left to say once the screen is gone.
pub(crate) struct Farewell {
    pub(crate) files: Vec<PathBuf>,
    /// What `-r` needs to come back here.
    pub(crate) region: Option<String>,
    /// What `--locus` needs.
    pub(crate) locus: Option<String>,
    pub(crate) marks: Vec<(Region, String)>,
    /// Why the files of the command line could not be opened whole.
    pub(crate) failure: Option<Error>,
}

/// What only the terminal can do.
#[derive(Debug, PartialEq, Eq)]
pub(super) enum Effect {
    Copy(String),
    Redraw,
    Suspend,
    Quit,
}

pub(super) struct App {
    pub(super) session: Session,
    pub(super) view: ViewKind,
    pub(super) browse: Browse,
    pub(super) alleles: Alleles,
    dot_plot: DotPlot,
    pub(super) tree: TreeView,
    pub(super) loci: Loci,
    /// Whether the Alleles view was opened from the Loci view, to which Esc then returns.
    is_from_loci: bool,
    overlay: Option<Overlay>,
    /// The list of all repeats, while it is closed.
    kept_list: Option<Overlay>,
    /// The lines entered at `:`, oldest first.
    history: Vec<String>,
    appearance: Appearance,
    screen: Rect,
    loading: loading::Loading,
    reads: reads::Reads,
    scan: scan::Scan,
    start: start::Start,
    /// Keys that wait for a result that they act on, and when they will wait no longer.
    waiting: VecDeque<(Event, Instant)>,
    effects: Vec<Effect>,
}

impl App {
    pub(super) fn new(options: Options) -> Result<Self> {
        let mut app = Self {
            session: Session::new(
                Worker::start(options.threads)?,
                options.catalog,
                &options.sources,
            ),
            view: ViewKind::Browse,
            browse: Browse::new(),
            alleles: Alleles::default(),
            dot_plot: DotPlot::default(),
            tree: TreeView::default(),
            loci: Loci::default(),
            is_from_loci: false,
            overlay: None,
            kept_list: None,
            history: Vec::new(),
            appearance: options.appearance,
            screen: Rect::ZERO,
            loading: loading::Loading::default(),
            reads: reads::Reads::default(),
            scan: scan::Scan::default(),
            start: start::Start::default(),
            waiting: VecDeque::new(),
            effects: Vec::new(),
        };
        app.open_at_start(options.sources)?;
        if let Some(name) = options.locus {
            app.open_locus(&name)?;
        }
        Ok(app)
    }

    pub(super) fn updates(&self) -> Receiver<Update> {
        self.session.worker.updates()
    }

    pub(super) fn receive(&mut self, update: Update) -> Change {
        let change = self.session.worker.receive(update);
        if let Change::Failure(message) = &change {
            self.session.complain(message);
        }
        if matches!(change, Change::Result | Change::Failure(_)) {
            self.settle();
            self.release_waiting(Instant::now());
        }
        change
    }

    /// When something is due to happen without an event.
    pub(super) fn next_tick(&self) -> Option<Instant> {
        self.browse
            .next_tick()
            .into_iter()
            .chain(self.waiting.front().map(|waiting| waiting.1))
            .min()
    }

    /// Call before each frame.
    pub(super) fn tick(&mut self, now: Instant) {
        self.browse.tick(&self.session, now);
        self.settle();
        self.release_waiting(now);
    }

    pub(super) fn job_ages(&self) -> impl Iterator<Item = Duration> {
        self.session.worker.running().map(|job| job.2)
    }

    pub(super) fn take_effects(&mut self) -> Vec<Effect> {
        std::mem::take(&mut self.effects)
    }

    /// The area between the header and the hint line. The state is laid out for the smallest
    /// screen even while the real one is smaller.
    pub(super) fn body(&self) -> Rect {
        Rect::new(0, 1, self.screen.width.max(SMALLEST.0), self.screen.height.max(SMALLEST.1) - 2)
    }

    /// Brings all that follows from the state up to date, and asks for the jobs that it needs.
    fn settle(&mut self) {
        self.follow_loading();
        self.follow_start();
        self.follow_scan();
        let (body, typed) = (self.body(), self.overlay.as_ref().and_then(Overlay::typed_filter));
        self.loci.is_wanted |= self.view == ViewKind::Loci;
        self.loci.settle(&mut self.session, typed, body);
        self.follow_reads();
        match self.session.worker.take::<ExportJob>() {
            Some(Ok(receipt)) => self.session.tell(receipt.as_str()),
            Some(Err(error)) => self.session.complain(format!("export: {error}")),
            None => {}
        }
        let session = &mut self.session;
        session.settle();
        self.browse.settle(session, body);
        session.worker.begin_view();
        match self.view {
            ViewKind::Browse | ViewKind::Loci => {}
            ViewKind::Alleles => self.alleles.settle(session, body),
            ViewKind::DotPlot => self.dot_plot.settle(session, body),
            ViewKind::Tree => self.tree.settle(session, body),
        }
        session.worker.end_view();
        if let Some(overlay) = &mut self.overlay {
            overlay.settle(session, body);
        }
    }

    pub(super) fn frame(&self) -> Buffer {
        let mut frame = Buffer::empty(self.screen);
        let mut canvas = Canvas::new(&mut frame);
        if self.screen.width < SMALLEST.0 || self.screen.height < SMALLEST.1 {
            let request =
                format!("repscope needs {} columns and {} rows. q quits.", SMALLEST.0, SMALLEST.1);
            canvas.paragraph(0, 0, &request, theme::PLAIN);
        } else {
            self.draw_header(&mut canvas);
            self.draw_view(&mut canvas.within(self.body()));
            self.draw_footer(&mut canvas);
            if let Some(overlay) = &self.overlay {
                overlay.draw(&self.session, self.body(), &mut canvas);
            }
        }
        self.appearance.adapt(&mut frame);
        frame
    }

    pub(super) fn draw_view(&self, canvas: &mut Canvas) {
        let session = &self.session;
        match self.view {
            ViewKind::Tree => self.tree.draw(session, canvas),
            ViewKind::Loci => self.loci.draw(session, canvas),
            ViewKind::Alleles if session.has_reads_on_disk() => self.alleles.draw(session, canvas),
            _ if session.record.is_none() => self.draw_welcome(canvas),
            ViewKind::Browse => self.browse.draw(session, canvas),
            ViewKind::Alleles => self.alleles.draw(session, canvas),
            ViewKind::DotPlot => self.dot_plot.draw(session, canvas),
        }
    }

    pub(super) fn leave(mut self) -> Farewell {
        let session = &self.session;
        let marks = session.marks.iter().filter_map(|mark| {
            let name = session.library.records.get(mark.place.record)?.name().to_owned();
            Some((Region { name, span: Some(mark.place.span) }, mark.name.clone()))
        });
        let farewell = Farewell {
            files: session.library.files.clone(),
            region: self.region_to_reopen(),
            locus: self.locus_to_reopen(),
            marks: marks.collect(),
            failure: self.loading.failure.take(),
        };
        // The process is about to end, and freeing a million reads would only delay that.
        std::mem::forget(std::mem::take(&mut self.session.library));
        farewell
    }
}
