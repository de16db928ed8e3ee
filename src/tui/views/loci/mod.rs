//! The Loci view: every locus in every sample, the worst first.

mod bar;
mod cells;
mod columns;
mod detail;
mod histogram;
mod labels;
mod roster;
mod table;

use ratatui::layout::Rect;

use cells::Entry;
use columns::Columns;
pub(in crate::tui) use labels::lead;
use roster::Roster;

use crate::loci::Catalog;
use crate::tui::action::{Action, Direction, Pointer};
use crate::tui::canvas::Canvas;
use crate::tui::chart;
use crate::tui::session::Session;
use crate::worker::jobs::{
    Concern, Listing, ListingJob, LociJob, LocusOrder, LocusRow, Sample, Visit,
};
use crate::worker::{SampleFile, Shared};

/// So few rows are filtered and sorted at once, without the worker.
const FEW_ROWS: usize = 1000;
/// The title and the headings.
const ROWS_ABOVE: usize = 2;
/// An export of the view has at most so many loci.
const EXPORTED_ROWS: usize = 20_000;
/// So many samples always get a column each. More do if the screen has this much for each, beside the rest.
const FAMILY: usize = 5;
const SAMPLE_WIDTH: usize = 12;
const OTHER_WIDTH: usize = 40;

#[derive(Clone, Default)]
pub(in crate::tui) struct Loci {
    /// Nothing is genotyped until the view has been shown. It then goes on behind the others.
    pub(in crate::tui) is_wanted: bool,
    /// That of the samples while they are listed, and else that of the loci.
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
    /// The samples of the locus under the cursor, while they are listed in the place of the loci.
    roster: Option<Roster>,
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
            session.worker.want(job(session));
        }
        let filter = typed.map_or_else(|| self.filter.clone(), str::to_owned);
        let of_loci = self.roster.as_ref().map_or(&filter, |roster| &roster.loci_filter);
        self.follow_rows(session, of_loci.clone());
        let (count, height) = (self.listing.shown.len(), self.table_rows());
        self.line = self.chosen.and_then(|row| self.listing.line_of(row)).unwrap_or(0);
        self.top = chart::scrolled(self.top, self.line, height, count);
        if let Some((roster, row)) = self.roster.as_mut().zip(self.listing.row(self.line)) {
            roster.settle(&self.listing.rows, row, &filter, height);
        }
        let listed = self.roster.as_ref().and_then(Roster::sample);
        let sample = listed.or_else(|| self.sample_of(self.row()?)).unwrap_or(self.sample);
        self.sample = sample.min(self.samples().len().saturating_sub(1));
        let mut columns = std::mem::take(&mut self.columns);
        columns.fit(self, &session.catalog);
        self.columns = columns;
    }

    /// Takes a finished listing, and asks for the next. One that is under way for the same filter
    /// and order is left to finish, however many rows have come since.
    fn follow_rows(&mut self, session: &mut Session, filter: String) {
        if let Some(Ok(listing)) = session.worker.take::<ListingJob>() {
            self.adopt(listing, session);
        }
        let Some(rows) = session.worker.result::<LociJob>().cloned() else {
            session.worker.want(None::<ListingJob>);
            return if self.listing.rows.len() > 0 {
                self.adopt(Shared::default(), session)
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
        self.adopt(Shared::new(job.list()), session);
    }

    fn adopt(&mut self, listing: Shared<Listing>, session: &mut Session) {
        let (rows, earlier) = (&listing.rows, &self.listing.rows);
        if !rows.continues(earlier) {
            // The same loci come again once they have been checked against reads.
            if (rows.len(), rows.samples.len()) != (earlier.len(), earlier.samples.len()) {
                self.chosen = None;
                self.filter = self.roster.take().map_or(self.filter.clone(), |it| it.loci_filter);
            }
            if !rows.remarks.is_empty() && rows.remarks != earlier.remarks {
                session.tell(rows.remarks.join(". "));
            }
            self.columns = Columns::default();
        }
        if listing.focus != self.listing.focus {
            self.columns = Columns::default();
        }
        self.listing = listing;
    }

    /// Whether there are too many samples for a column each, so that a row sums them up.
    fn is_cohort(&self) -> bool {
        let fitting = usize::from(self.body.width).saturating_sub(OTHER_WIDTH) / SAMPLE_WIDTH;
        self.samples().len() > FAMILY.max(fitting) && self.listing.focus.is_none()
    }

    /// The one sample that a row shows, unless each has a column.
    fn sample_of(&self, row: &LocusRow) -> Option<usize> {
        self.listing.focus.or(row.worst.first().copied().filter(|_| self.is_cohort()))
    }

    /// Lists the samples of the locus, and tells whether that is what Enter does here.
    pub(in crate::tui) fn open_roster(&mut self) -> bool {
        let opens = self.roster.is_none() && self.is_cohort() && self.row().is_some();
        if opens {
            self.hold();
            self.roster = Some(Roster::new(std::mem::take(&mut self.filter)));
            self.columns = Columns::default();
        }
        opens
    }

    /// Clears the filter, or else goes back from the samples to the loci. Tells whether it did either.
    pub(in crate::tui) fn escape(&mut self) -> bool {
        if !std::mem::take(&mut self.filter).is_empty() {
            return true;
        }
        let Some(roster) = self.roster.take() else { return false };
        (self.filter, self.columns) = (roster.loci_filter, Columns::default());
        true
    }

    /// What Esc and Enter do, where that is not what they usually do.
    pub(in crate::tui) fn hints(&self) -> [Option<&'static str>; 2] {
        let escape = (!self.filter.is_empty()).then_some("clears");
        let lists = self.roster.is_none() && self.is_cohort();
        [escape.or(self.roster.as_ref().map(|_| "loci")), lists.then_some("samples")]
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
    pub(in crate::tui) fn visit(&self, session: &Session) -> Option<Visit> {
        let (row, path) = (self.row()?, self.samples().get(self.sample)?.path.as_ref());
        let file = session.samples().iter().position(|file| Some(&file.path) == path);
        Some(Visit { locus: Some(row.name.clone()), sample: file.unwrap_or(0) })
    }

    /// The sample under the cursor, and the samples whose reads go with it: its parents if there are
    /// too many to draw all, and else none, which stands for all.
    pub(in crate::tui) fn chosen_samples(&self) -> Option<(&Sample, Vec<&Sample>)> {
        let (samples, own) = (self.samples(), self.samples().get(self.sample)?);
        let family = own.parents.iter().flatten().map(|&parent| &samples[parent]).chain([own]);
        let is_picked = self.is_cohort() || self.listing.focus.is_some();
        Some((own, family.filter(|_| is_picked).collect()))
    }

    /// What is known of the samples.
    pub(in crate::tui) fn people(&self) -> Shared<Vec<Sample>> {
        self.listing.rows.samples.clone()
    }

    /// Whether the locus under the cursor has reads in any sample.
    pub(in crate::tui) fn has_reads(&self) -> bool {
        self.row().is_some_and(|row| row.alleles().next().is_some())
    }

    pub(in crate::tui) fn samples(&self) -> &[Sample] {
        &self.listing.rows.samples
    }

    /// Puts the cursor on a locus or a sample, and tells whether there is one of that name.
    pub(in crate::tui) fn go_to(&mut self, name: &str, session: &Session) -> bool {
        if let Some(sample) =
            self.samples().iter().position(|it| it.name.eq_ignore_ascii_case(name))
        {
            match (self.is_cohort() || self.listing.focus.is_some(), &mut self.roster) {
                (_, Some(roster)) => (roster.chosen, self.filter) = (Some(sample), String::new()),
                (true, None) => self.filter = name.to_owned(),
                (false, None) => self.sample = sample,
            }
            return true;
        }
        let name = session.catalog.get(name).map_or(name, |locus| &locus.name);
        let rows = &self.listing.rows;
        let Some(row) = (0..rows.len()).find(|&row| rows[row].name.eq_ignore_ascii_case(name))
        else {
            return false;
        };
        if self.listing.line_of(row).is_none() {
            let has_reads = rows[row].rank.concern > Concern::NoReads;
            self.filter = if has_reads { String::new() } else { name.to_owned() };
            (self.roster, self.columns) = (None, Columns::default());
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
        let height = self.table_rows();
        if let Some((roster, row)) = self.roster.as_mut().zip(self.listing.row(self.line)) {
            return roster.act(action, row, height);
        }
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

    /// The line and sample of the next finding. A row that shows one sample is one step.
    fn next_finding(&self, direction: Direction) -> Option<(usize, usize)> {
        let has_columns = self.sample_of(self.row()?).is_none();
        let (columns, column) =
            if has_columns { (self.samples().len(), self.sample) } else { (1, 0) };
        let is_finding = |&cell: &usize| {
            self.listing.row(cell / columns).is_some_and(|row| {
                let sample = self.sample_of(row).unwrap_or(cell % columns);
                row.rank.concern.is_finding() && Concern::of(&row.outcomes[sample]).is_finding()
            })
        };
        let here = self.line * columns + column;
        let cell = match direction {
            Direction::Forward => (here + 1..self.listing.shown.len() * columns).find(is_finding),
            Direction::Backward => (0..here).rev().find(is_finding),
        };
        cell.map(|cell| (cell / columns, cell % columns))
    }

    pub(in crate::tui) fn point(&mut self, pointer: Pointer) {
        let Some((x, y)) = pointer.within(self.body) else { return };
        let Some(y) = y.checked_sub(ROWS_ABOVE).filter(|&y| y < self.table_rows()) else { return };
        match &mut self.roster {
            Some(roster) => roster.choose(roster.top + y),
            None => {
                self.choose(self.top + y);
                self.sample = self.columns.sample_at(x).unwrap_or(self.sample);
            }
        }
    }

    fn table_rows(&self) -> usize {
        let height = usize::from(self.body.height);
        height.saturating_sub(ROWS_ABOVE + detail::rows(height)).max(1)
    }

    /// The lines of the table that are in view.
    fn visible<'a>(&'a self, catalog: &'a Catalog) -> impl Iterator<Item = Entry<'a>> {
        (0..self.table_rows()).map_while(move |y| {
            let (row, sample) = match &self.roster {
                Some(roster) => (self.row()?, Some(*roster.shown.get(roster.top + y)?)),
                None => self.listing.row(self.top + y).map(|row| (row, self.sample_of(row)))?,
            };
            Some(Entry { row, sample, catalog })
        })
    }

    /// How far the cursor is from the first line in view.
    fn cursor(&self) -> usize {
        let (line, top) =
            self.roster.as_ref().map_or((self.line, self.top), |it| (it.line, it.top));
        line.saturating_sub(top)
    }

    /// The same view, tall enough for every locus; `None` until all are there.
    pub(in crate::tui) fn unrolled(&self, session: &Session) -> Option<(Self, Rect)> {
        let rows = &self.listing.rows;
        if rows.len() == 0 || rows.len() < rows.expected {
            return None;
        }
        let lines = self.roster.as_ref().map_or(&self.listing.shown, |roster| &roster.shown);
        let wanted = lines.len().min(EXPORTED_ROWS);
        let mut view = Self { top: 0, ..self.clone() };
        view.roster.iter_mut().for_each(|roster| roster.top = 0);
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

fn job(session: &Session) -> Option<LociJob> {
    let library = &session.library;
    // Reads that Browse fetches must not start the survey anew.
    let file = |file: &SampleFile| SampleFile {
        records: if file.is_aligned { 0..0 } else { file.records.clone() },
        ..file.clone()
    };
    let files: Vec<_> = session.samples().iter().map(file).collect();
    let is_aligned = files.iter().all(|file| file.is_aligned);
    let has_pipe = files.iter().any(|file| file.is_pipe);
    let records = if has_pipe { library.records.clone() } else { Default::default() };
    (!files.is_empty() || !library.genotypes.is_empty()).then(|| LociJob {
        catalog: session.catalog.clone(),
        background: session.background.clone(),
        saved: library.genotypes.clone(),
        records,
        options: session.options.clone(),
        region: session.region.clone().filter(|_| is_aligned),
        files,
    })
}
