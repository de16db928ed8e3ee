//! The Loci view: every locus in every sample, the worst first.

mod bar;
mod detail;
mod table;
mod words;

use ratatui::layout::Rect;

use table::Columns;
pub(in crate::tui) use words::lead;

use crate::tui::action::{Action, Direction, Pointer};
use crate::tui::canvas::Canvas;
use crate::tui::chart;
use crate::tui::session::Session;
use crate::worker::jobs::{
    Concern, Listing, ListingJob, LociJob, LociSource, LocusOrder, LocusRow, Visit,
};
use crate::worker::{SampleFile, Shared};

/// So few rows are filtered and sorted at once, without the worker.
const FEW_ROWS: usize = 1000;
/// The title and the headings.
const ROWS_ABOVE: usize = 2;
/// An export of the view has at most so many loci.
const EXPORTED_ROWS: usize = 20_000;

#[derive(Clone, Default)]
pub(in crate::tui) struct Loci {
    /// Nothing is genotyped until the view has been shown. It then goes on behind the others.
    pub(in crate::tui) is_wanted: bool,
    pub(in crate::tui) filter: String,
    order: LocusOrder,
    /// What is on screen. It stays until a newer one is there.
    listing: Shared<Listing>,
    /// The row that the user went to. Until then the cursor stays on top, as worse rows come in.
    chosen: Option<usize>,
    /// The line of the listing under the cursor, and the first in view.
    line: usize,
    top: usize,
    sample: usize,
    columns: Columns,
    body: Rect,
}

impl Loci {
    /// `typed` is the filter while it is being typed.
    pub(in crate::tui) fn settle(
        &mut self,
        session: &mut Session,
        typed: Option<&str>,
        body: Rect,
    ) {
        self.body = body;
        if !self.is_wanted {
            return;
        }
        if !session.is_loading() {
            let catalog = session.catalog.clone();
            session.worker.want(source(session).map(|source| LociJob { catalog, source }));
        }
        self.follow_rows(session, typed.map_or_else(|| self.filter.clone(), str::to_owned));
        let count = self.listing.shown.len();
        self.line = self.chosen.and_then(|row| self.listing.line_of(row)).unwrap_or(0);
        self.top = chart::scrolled(self.top, self.line, self.table_rows(), count);
        self.sample = self.sample.min(self.listing.rows.samples.len().saturating_sub(1));
        let mut columns = std::mem::take(&mut self.columns);
        columns.fit(self, &session.catalog);
        self.columns = columns;
    }

    /// Takes a finished listing, and asks for the next. One that is under way for the same filter
    /// and order is left to finish, however many rows have come since.
    fn follow_rows(&mut self, session: &mut Session, filter: String) {
        if let Some(Ok(listing)) = session.worker.take::<ListingJob>() {
            self.adopt(listing);
        }
        let Some(rows) = session.worker.result::<LociJob>().cloned() else {
            session.worker.want(None::<ListingJob>);
            return if self.listing.rows.len() > 0 {
                self.adopt(Shared::default())
            };
        };
        let is_asked = |own: &str, order| own == filter && order == self.order;
        if session.worker.job::<ListingJob>().is_some_and(|job| is_asked(&job.filter, job.order)) {
            return;
        }
        let listing = &self.listing;
        if listing.rows == rows && is_asked(&listing.filter, listing.order) {
            return session.worker.want(None::<ListingJob>);
        }
        let (catalog, earlier) = (session.catalog.clone(), listing.clone());
        let job = ListingJob { rows, catalog, filter, order: self.order, earlier };
        if job.rows.len() > FEW_ROWS {
            return session.worker.want(Some(job));
        }
        session.worker.want(None::<ListingJob>);
        self.adopt(Shared::new(job.list()));
    }

    fn adopt(&mut self, listing: Shared<Listing>) {
        if !listing.rows.continues(&self.listing.rows) {
            (self.chosen, self.columns) = (None, Columns::default());
        }
        self.listing = listing;
    }

    /// Whether the rows on screen are not yet those that were asked for.
    pub(in crate::tui) fn is_settling(&self, session: &Session) -> bool {
        let (worker, listing) = (&session.worker, &self.listing);
        let is_other = |job: &ListingJob| {
            listing.rows.len() == 0 || (&job.filter, job.order) != (&listing.filter, listing.order)
        };
        worker.job::<ListingJob>().is_some_and(is_other) || self.awaits_rows(session)
    }

    pub(in crate::tui) fn awaits_rows(&self, session: &Session) -> bool {
        self.listing.rows.len() == 0
            && (session.is_loading() || session.worker.is_running::<LociJob>())
    }

    fn row(&self) -> Option<&LocusRow> {
        self.listing.row(self.line)
    }

    /// The locus and the sample under the cursor.
    pub(in crate::tui) fn visit(&self) -> Option<Visit> {
        self.row().map(|row| Visit { locus: Some(row.name.clone()), sample: self.sample })
    }

    /// Whether the locus under the cursor has reads in any sample.
    pub(in crate::tui) fn has_reads(&self) -> bool {
        self.row().is_some_and(|row| row.alleles().next().is_some())
    }

    pub(in crate::tui) fn samples(&self) -> &[String] {
        &self.listing.rows.samples
    }

    /// Puts the cursor on a locus, and tells whether there is one of that name.
    pub(in crate::tui) fn go_to(&mut self, name: &str, session: &Session) -> bool {
        let name = session.catalog.get(name).map_or(name, |locus| &locus.name);
        let rows = &self.listing.rows;
        let Some(row) = (0..rows.len()).find(|&row| rows[row].name.eq_ignore_ascii_case(name))
        else {
            return false;
        };
        if self.listing.line_of(row).is_none() {
            let has_reads = rows[row].concern > Concern::NoReads;
            self.filter = if has_reads { String::new() } else { name.to_owned() };
        }
        self.chosen = Some(row);
        true
    }

    fn choose(&mut self, line: usize) {
        self.chosen = self.listing.shown.get(line).copied().or(self.chosen);
    }

    /// Keeps the cursor on its locus, whatever comes in above it.
    pub(in crate::tui) fn hold(&mut self) {
        self.choose(self.line);
    }

    pub(in crate::tui) fn act(&mut self, action: Action) {
        let (count, samples) = (self.listing.shown.len(), self.samples().len());
        match action {
            Action::Along(direction, stride) => {
                self.choose(direction.step(self.line, stride.of(self.table_rows()), count))
            }
            Action::Across(direction, stride) => {
                self.sample =
                    direction.step(self.sample, stride.of(self.columns.samples()), samples)
            }
            Action::Edge(Direction::Backward) => self.chosen = None,
            Action::Edge(Direction::Forward) => self.choose(count.saturating_sub(1)),
            Action::Pane(direction) => {
                (self.order, self.chosen) = (direction.among(&LocusOrder::ALL, self.order), None)
            }
            Action::Repeat(direction) => {
                if let Some((line, sample)) = self.next_finding(direction) {
                    self.sample = sample;
                    self.choose(line);
                }
            }
            _ => {}
        }
    }

    /// The line and sample of the next call that is worse than normal.
    fn next_finding(&self, direction: Direction) -> Option<(usize, usize)> {
        let samples = self.samples().len();
        let is_finding = |&cell: &usize| {
            self.listing.row(cell / samples).is_some_and(|row| {
                row.concern > Concern::Normal
                    && Concern::of(&row.outcomes[cell % samples]) > Concern::Normal
            })
        };
        let here = self.line * samples + self.sample;
        let cell = match direction {
            Direction::Forward => (here + 1..self.listing.shown.len() * samples).find(is_finding),
            Direction::Backward => (0..here).rev().find(is_finding),
        };
        cell.map(|cell| (cell / samples, cell % samples))
    }

    pub(in crate::tui) fn point(&mut self, pointer: Pointer) {
        let Some((x, y)) = pointer.within(self.body) else { return };
        if let Some(y) = y.checked_sub(ROWS_ABOVE).filter(|&y| y < self.table_rows()) {
            self.choose(self.top + y);
            self.sample = self.columns.sample_at(x).unwrap_or(self.sample);
        }
    }

    fn table_rows(&self) -> usize {
        let height = usize::from(self.body.height);
        height.saturating_sub(ROWS_ABOVE + detail::rows(height)).max(1)
    }

    fn visible(&self) -> impl Iterator<Item = &LocusRow> {
        (self.top..self.top + self.table_rows()).map_while(|line| self.listing.row(line))
    }

    /// The same view, tall enough for every locus; `None` until all are there.
    pub(in crate::tui) fn unrolled(&self, session: &Session) -> Option<(Self, Rect)> {
        let rows = &self.listing.rows;
        if rows.len() == 0 || rows.len() < rows.expected {
            return None;
        }
        let wanted = self.listing.shown.len().min(EXPORTED_ROWS);
        let mut view = Self { top: 0, ..self.clone() };
        while view.table_rows() < wanted {
            view.body.height += 1;
        }
        let mut columns = Columns::default();
        columns.fit(&view, &session.catalog);
        let area = Rect { y: 0, ..view.body };
        Some((Self { columns, ..view }, area))
    }

    pub(in crate::tui) fn draw(&self, session: &Session, canvas: &mut Canvas) {
        let height = ROWS_ABOVE + self.table_rows();
        table::draw(self, session, &mut canvas.part(0, 0, usize::MAX, height));
        detail::draw(self, session, &mut canvas.from(0, height));
    }
}

fn source(session: &Session) -> Option<LociSource> {
    let library = &session.library;
    if !library.genotypes.is_empty() {
        return Some(LociSource::Saved(library.genotypes.clone()));
    }
    // Reads that Browse fetches must not start the survey anew.
    let file = |file: &SampleFile| SampleFile {
        records: if file.is_aligned { 0..0 } else { file.records.clone() },
        ..file.clone()
    };
    let files: Vec<_> = session.samples().iter().map(file).collect();
    let is_aligned = files.iter().all(|file| file.is_aligned);
    let has_pipe = files.iter().any(|file| file.is_pipe);
    let records = if has_pipe { library.records.clone() } else { Default::default() };
    (!files.is_empty()).then(|| LociSource::Samples {
        records,
        options: session.options.clone(),
        region: session.region.clone().filter(|_| is_aligned),
        files,
    })
}
