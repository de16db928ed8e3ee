//! The list of tandem repeats: of the open record, or of all records.

use crossterm::event::Event;
use ratatui::layout::Rect;
use ratatui::text::Line;

use super::list::{List, cell};
use super::{Reply, key_name};
use crate::genes::Genes;
use crate::seq::Span;
use crate::text::{commas, counted};
use crate::tui::action::Direction;
use crate::tui::canvas::Canvas;
use crate::tui::session::{Destination, Session};
use crate::tui::{chart, theme};
use crate::worker::jobs::{
    AllRepeatsJob, GenesJob, OpenRepeatsJob, RepeatListJob, RepeatListing, RepeatOrder, RepeatRow,
    RepeatRows,
};
use crate::worker::{Record, Shared, Status, Worker};

/// The width of each of [`RepeatOrder::ALL`], and of the motif.
const WIDTHS: [usize; 6] = [11, 9, 8, 8, 6, 8];
const MOTIF_WIDTH: usize = 15;
const LONGEST_NAME: usize = 22;
/// A narrower list that has more to show keeps only some columns of numbers.
const WIDE: usize = 110;
const ALWAYS_SHOWN: [RepeatOrder; 3] =
    [RepeatOrder::Start, RepeatOrder::Length, RepeatOrder::Copies];

pub(in crate::tui) struct RepeatList {
    list: List,
    order: RepeatOrder,
    pub(super) is_of_all_records: bool,
    /// What is on screen. It stays until a newer one is there.
    listing: Option<Shared<RepeatListing>>,
}

impl RepeatList {
    pub(super) fn of_open_record(filter: &str, session: &Session) -> Self {
        let here = session.repeat().filter(|_| filter.is_empty()).map_or(0, |(index, _)| index);
        Self {
            list: List::new(filter, here),
            order: RepeatOrder::Start,
            is_of_all_records: false,
            listing: None,
        }
    }

    pub(super) fn of_all_records() -> Self {
        Self {
            list: List::new("", 0),
            order: RepeatOrder::Start,
            is_of_all_records: true,
            listing: None,
        }
    }

    pub(super) fn settle(&mut self, session: &mut Session, area: Rect) {
        session.worker.want(Some(GenesJob(session.library.annotations.clone())));
        let genes = session.worker.result::<GenesJob>().cloned();
        let rows = genes.and_then(|genes| match self.is_of_all_records {
            true => all_rows(session, genes),
            false => open_rows(session, genes),
        });
        let (filter, order, worker) =
            (self.list.filter.text().to_owned(), self.order, &mut session.worker);
        let is_asked = |own: &str, own_order| own == filter && own_order == order;
        if let Some(Ok(listing)) = worker.take::<RepeatListJob>() {
            // As rows come in, the cursor stays on its repeat, or on top.
            let is_same = self.listing.as_ref().is_some_and(|it| is_asked(&it.filter, it.order));
            let chosen = self.list.chosen().filter(|_| is_same && self.list.row > 0);
            self.list.row = chosen
                .and_then(|it| listing.shown.iter().position(|&row| row == it))
                .unwrap_or(self.list.row);
            self.listing = Some(listing);
        }
        // One that is under way is left to finish, however many rows have come since.
        if !worker.job::<RepeatListJob>().is_some_and(|job| is_asked(&job.filter, job.order)) {
            let is_new = |rows: &_| {
                self.listing
                    .as_ref()
                    .is_none_or(|it| it.rows != *rows || !is_asked(&it.filter, it.order))
            };
            let records = session.library.records.clone();
            worker.want(rows.filter(is_new).map(|rows| RepeatListJob {
                rows,
                records,
                filter: filter.clone(),
                order,
            }));
        }
        self.list.settle(self.listing.as_ref().map(|it| &it.shown), area);
    }

    /// Whether the rows on screen are not yet those that were asked for.
    pub(super) fn is_settling(&self, session: &Session) -> bool {
        let is_other = |it: &Shared<RepeatListing>| {
            it.filter != self.list.filter.text() || it.order != self.order
        };
        self.listing.as_ref().is_none_or(is_other) && session.worker.running().next().is_some()
    }

    pub(super) fn handle(&mut self, event: &Event) -> Reply {
        let direction = match key_name(event).as_str() {
            "Tab" => Direction::Forward,
            "BackTab" => Direction::Backward,
            _ => {
                let chosen =
                    self.list.handle(event).and_then(|item| self.listing.as_ref()?.rows.get(item));
                return chosen.map_or(Reply::Stay, |row| {
                    Reply::Go(Destination { record: row.record, span: row.span })
                });
            }
        };
        (self.order, self.list.row) = (direction.among(&RepeatOrder::ALL, self.order), 0);
        Reply::Stay
    }

    /// Which part of the sequences the rows are of, if not of all.
    fn extent(&self, session: &Session, rows: &RepeatRows) -> String {
        if !self.is_of_all_records {
            let searched = session.repeats().map_or(Span::default(), |it| it.searched);
            let stretch = chart::stretch(searched.shifted(session.sequence.offset));
            return if searched.len() < session.record_length() {
                format!(" in {stretch}")
            } else {
                String::new()
            };
        }
        let (all, status) =
            (session.library.records.len(), session.worker.status::<AllRepeatsJob>());
        let more = match status {
            Some(Status::Stopped | Status::Failed(_)) => format!(" · {}", chart::absence(status)),
            _ if rows.searched < all || session.is_loading() => " so far".to_owned(),
            _ => String::new(),
        };
        format!(" in {}{more}", counted(rows.searched, "record"))
    }

    pub(super) fn draw(&self, session: &Session, canvas: &mut Canvas) {
        let title = if self.is_of_all_records { "All repeats" } else { "Repeats" };
        let Some(rows) = self.listing.as_ref().map(|it| &it.rows) else {
            let status =
                session.worker.status::<AllRepeatsJob>().filter(|_| self.is_of_all_records);
            canvas
                .dialog(title, &status.map_or("searching…".to_owned(), |_| chart::absence(status)));
            return;
        };
        let detail = format!(
            "{} of {}{}",
            commas(self.list.len()),
            commas(rows.len()),
            self.extent(session, rows)
        );
        let mut canvas = canvas.dialog(title, &detail);
        let is_crowded = self.is_of_all_records || rows.has_genes;
        let is_shown = |it: &RepeatOrder| {
            !is_crowded || canvas.width() >= WIDE || *it == self.order || ALWAYS_SHOWN.contains(it)
        };
        let numbers: Vec<_> = RepeatOrder::ALL.into_iter().filter(is_shown).collect();
        let heading = |&order: &RepeatOrder| {
            let (arrow, style) =
                if order == self.order { ("▾", theme::ACCENT) } else { ("", theme::MUTED) };
            let width = if is_crowded { order.name().len() + 2 } else { WIDTHS[order as usize] };
            (cell(format!("{arrow}{}", order.name()), style).right_aligned(), width)
        };
        let word = |text: &str| (cell(text, theme::MUTED), text.len() + 1);
        let mut headings = Vec::from_iter(self.is_of_all_records.then(|| word("record")));
        headings.extend(numbers.iter().map(heading));
        headings.push((cell("  motif", theme::MUTED), if is_crowded { 9 } else { MOTIF_WIDTH }));
        headings.extend(
            ["gene ", "feature ", "residues "].map(word).into_iter().filter(|_| rows.has_genes),
        );
        // In a proteome, what a record is matters more than how its repeat is spelled.
        let describes = self.is_of_all_records && !rows.has_genes;
        headings.push(word("structure "));
        headings.extend(describes.then(|| word("")));
        let hint = "a motif, a name, or a test: CAG copies>10 period<=6";
        let widest = if describes { canvas.width() / 5 } else { usize::MAX };
        self.list.draw(hint, headings, &mut canvas, |item| {
            let Some(row) = rows.get(item) else { return Vec::new() };
            let record = session.library.records.get(row.record);
            let name = chart::shortened(record.map_or("", Record::name), LONGEST_NAME);
            let mut cells =
                Vec::from_iter(self.is_of_all_records.then(|| cell(name, theme::PLAIN)));
            cells.extend(numbers.iter().map(|&column| number(row, column)));
            cells.push(cell(format!("  {} ", chart::motif(&row.motif)), theme::ACCENT));
            cells.extend(gene_cells(row).into_iter().filter(|_| rows.has_genes));
            cells
                .push(cell(format!("{} ", chart::shortened(&row.structure, widest)), theme::MUTED));
            cells.extend(
                record.filter(|_| describes).map(|it| cell(it.description(), theme::PLAIN)),
            );
            cells
        });
    }
}

fn number(row: &RepeatRow, column: RepeatOrder) -> Line<'static> {
    let text = match column {
        RepeatOrder::Start => commas(row.span.start + 1),
        RepeatOrder::Length => commas(row.span.len()),
        RepeatOrder::Period => commas(row.motif.len()),
        RepeatOrder::Copies => format!("{:.1}", row.copies).trim_end_matches(".0").to_owned(),
        RepeatOrder::Pure => commas(row.longest_pure),
        RepeatOrder::Purity => format!("{:.0}%", (row.purity * 100.0).floor()),
    };
    cell(format!(" {text}"), theme::PLAIN).right_aligned()
}

fn gene_cells(row: &RepeatRow) -> [Line<'static>; 3] {
    let texts = row.in_gene.as_ref().map_or([""; 3], |it| [&it.gene, it.feature, &it.residues]);
    texts.map(|text| match text {
        "" => cell(".", theme::MUTED),
        _ => cell(format!("{} ", chart::shortened(text, 14)), theme::PLAIN),
    })
}

fn open_rows(session: &mut Session, genes: Shared<Genes>) -> Option<Shared<RepeatRows>> {
    let (record, repeats, sequence) =
        (session.record?, session.repeats()?.clone(), session.sequence.clone());
    session.worker.want(Some(OpenRepeatsJob { record, sequence, repeats, genes }));
    session.worker.result::<OpenRepeatsJob>().cloned()
}

/// Records that are read meanwhile are searched next, and the rows so far are kept.
fn all_rows(session: &mut Session, genes: Shared<Genes>) -> Option<Shared<RepeatRows>> {
    let (records, params, worker) =
        (&session.library.records, &session.settings.tandem, &mut session.worker);
    let rows = |worker: &Worker| {
        worker
            .result::<AllRepeatsJob>()
            .or(worker.job::<AllRepeatsJob>()?.earlier.as_ref())
            .cloned()
    };
    let goes_on = |job: &&AllRepeatsJob| {
        job.params == *params && job.genes == genes && records.continues(&job.records)
    };
    let last = worker.job::<AllRepeatsJob>().filter(goes_on);
    if last.is_none_or(|job| job.records != *records && !worker.is_running::<AllRepeatsJob>()) {
        let earlier = last.and_then(|_| rows(worker));
        worker.want(Some(AllRepeatsJob {
            records: records.clone(),
            params: params.clone(),
            genes,
            earlier,
        }));
    }
    rows(worker)
}
