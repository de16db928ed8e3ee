//! The table: a row a locus, a column a sample. Only the rows in view are put into words.

use std::ops::Range;

use ratatui::layout::Constraint;
use ratatui::style::{Modifier, Style};
use ratatui::text::Line;
use ratatui::widgets::{Row, Table};
use unicode_width::UnicodeWidthStr;

use super::{Loci, bar, words};
use crate::io::genotype_table::Outcome;
use crate::loci::{Catalog, Locus};
use crate::text::{commas, letters, printable};
use crate::tui::canvas::{Canvas, styled};
use crate::tui::session::Session;
use crate::tui::{chart, theme};
use crate::worker::Status;
use crate::worker::jobs::{Concern, LociJob, LocusOrder, LocusRow};

pub(super) const BAR_WIDTH: Range<usize> = 10..41;
const MARGIN: usize = 1;
const GAP: usize = 1;
/// A longer motif is given by its length.
const LONGEST_MOTIF: usize = 6;
/// The most samples that are taken for a family.
const FAMILY: usize = 5;
const WIDEST_NAME: usize = 24;
const WIDEST_SAMPLE_NAME: usize = 12;
const WIDEST_ALLELES: usize = 30;
/// The longest note.
const WIDEST_NOTES: usize = 18;
/// The bar is this wide before the columns that matter less are shown.
const FAIR_BAR: usize = 20;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Column {
    Name,
    Motif,
    Sample(usize),
    Class,
    Bar,
    Notes,
    Reads,
    Disease,
    Place,
}

impl Column {
    fn heading(self, view: &Loci, catalog: &Catalog) -> Line<'static> {
        let has_ranges = |row: &LocusRow| row.locus(catalog).is_some_and(bar::has_ranges);
        let (text, order) = match self {
            Self::Name => ("locus", Some(LocusOrder::Name)),
            Self::Motif => ("", None),
            Self::Sample(_) if view.samples().len() == 1 => ("alleles", Some(LocusOrder::Longest)),
            Self::Sample(sample) => {
                let name = chart::shortened(&view.samples()[sample], WIDEST_SAMPLE_NAME);
                let style = if sample == view.sample { theme::STRONG } else { theme::MUTED };
                return text_line(&name, style);
            }
            Self::Class if view.samples().len() > 1 => ("worst", Some(LocusOrder::Worst)),
            Self::Class => ("class", Some(LocusOrder::Worst)),
            Self::Bar if view.visible().any(has_ranges) => ("ranges", None),
            Self::Bar => return text_line("reference", theme::MUTED).centered(),
            Self::Notes => ("notes", None),
            Self::Reads => ("reads", Some(LocusOrder::FewestReads)),
            Self::Disease => ("disease", None),
            Self::Place => ("place", Some(LocusOrder::Place)),
        };
        match order == Some(view.order) {
            true => text_line(&format!("{text}▾"), theme::ACCENT),
            false => text_line(text, theme::MUTED),
        }
    }

    fn cell(self, row: &LocusRow, locus: Option<&Locus>, width: usize) -> Line<'static> {
        let is_absent = row.concern <= Concern::NoReads;
        match self {
            Self::Name => {
                let style = if is_absent { theme::MUTED } else { theme::STRONG };
                text_line(&chart::shortened(&row.name, width), style)
            }
            Self::Motif => first_motif(row, locus).map_or_else(Line::default, |motif| {
                text_line(&format!("{} ×", motif_text(motif)), theme::PLAIN).right_aligned()
            }),
            Self::Sample(sample) => alleles(row, &row.outcomes[sample], locus),
            Self::Class if is_absent || row.concern == Concern::Unclassed => Line::default(),
            Self::Class => text_line(row.concern.name(), words::style(row.concern)),
            Self::Bar => bar::line(row, locus, width),
            Self::Notes => text_line(&words::notes(row), theme::PLAIN.fg(theme::ORANGE)),
            Self::Reads if is_absent => Line::default(),
            Self::Reads => text_line(&commas(row.reads), theme::PLAIN).right_aligned(),
            Self::Disease => text_line(locus.map_or("", |it| &it.disease), theme::MUTED),
            Self::Place => text_line(&place(row), theme::MUTED),
        }
    }

    fn widest(self) -> usize {
        match self {
            Self::Sample(_) => WIDEST_ALLELES,
            Self::Notes => 2 * WIDEST_NOTES,
            Self::Bar => 0,
            Self::Place => WIDEST_ALLELES,
            _ => WIDEST_NAME,
        }
    }
}

fn text_line(text: &str, style: Style) -> Line<'static> {
    Line::from(styled(printable(text), style))
}

pub(super) fn place(row: &LocusRow) -> String {
    row.region.as_ref().map_or(String::new(), |region| match region.span {
        Some(span) => format!("{}:{}", region.name, chart::stretch(span)),
        None => region.name.clone(),
    })
}

/// The motif of its first allele, which those without one of their own are counted in.
fn first_motif<'a>(row: &'a LocusRow, locus: Option<&'a Locus>) -> Option<&'a [u8]> {
    row.alleles().next().map(|first| words::count(locus, first).0).filter(|it| !it.is_empty())
}

fn motif_text(motif: &[u8]) -> String {
    match motif.len() {
        ..=LONGEST_MOTIF => printable(&letters(motif)).into_owned(),
        length => format!("{length}-mer"),
    }
}

/// `17/24`, or `12/AAGGG×800!`. An allele has `!` if it is worse than normal, else `*` for a note.
fn alleles(row: &LocusRow, outcome: &Outcome, locus: Option<&Locus>) -> Line<'static> {
    let mut line = text_line(words::absence(outcome), words::style(Concern::of(outcome)));
    let mut implied = first_motif(row, locus);
    let copies = outcome.alleles().iter().flat_map(|it| vec![it; it.dosage.unwrap_or(1).max(1)]);
    for (index, allele) in copies.enumerate() {
        let (motif, mut text) = words::count(locus, allele);
        if implied != Some(motif) && !motif.is_empty() {
            (text, implied) = (format!("{}×{text}", motif_text(motif)), Some(motif));
        }
        line.extend((index > 0).then(|| styled("/", theme::PLAIN)));
        line.push_span(match Concern::of_allele(allele) {
            concern if concern > Concern::Normal => styled(text + "!", words::style(concern)),
            _ if !allele.notes.is_empty() => styled(text + "*", theme::PLAIN),
            _ => styled(text, theme::PLAIN),
        });
    }
    line
}

/// The line with `…` in place of what does not fit. A number is left out whole, never cut.
fn fitted(mut line: Line<'static>, width: usize) -> Line<'static> {
    while line.width() > width && line.spans.len() > 1 {
        line.spans.pop_if(|last| last.content == "…");
        line.spans.pop();
        line.push_span(styled("…", theme::MUTED));
    }
    if line.width() > width {
        let kept = line.spans[0].content.chars().take(width.saturating_sub(1));
        line.spans[0].content = kept.chain(['…']).collect::<String>().into();
    }
    line
}

/// Which columns are in view, and how wide.
#[derive(Clone, Default)]
pub(super) struct Columns {
    /// The widest cell that each has shown. It never narrows, so scrolling shifts little.
    needs: std::collections::BTreeMap<Column, usize>,
    shown: Vec<(Column, usize)>,
    first_sample: usize,
}

impl Columns {
    pub(super) fn samples(&self) -> usize {
        self.shown.iter().filter(|it| matches!(it.0, Column::Sample(_))).count()
    }

    pub(super) fn sample_at(&self, x: usize) -> Option<usize> {
        let mut end = MARGIN;
        let column = self.shown.iter().find(|(_, width)| {
            end += width + GAP;
            x < end
        });
        if let (Column::Sample(sample), _) = column? { Some(*sample) } else { None }
    }

    /// Its width with a blank after it, or 0 if it has had nothing to show.
    fn measure(&mut self, column: Column, view: &Loci, catalog: &Catalog) -> usize {
        let cells = view.visible().map(|row| column.cell(row, row.locus(catalog), WIDEST_NAME));
        let widest = cells.map(|cell| cell.width()).max().unwrap_or(0).min(column.widest());
        let need = self.needs.entry(column).or_default();
        *need = widest.max(*need);
        match column {
            _ if *need == 0 => 0,
            Column::Motif => *need,
            _ => column.heading(view, catalog).width().max(*need + 1),
        }
    }

    /// Takes each column that fits, in the order of how much it matters, and then widens some.
    pub(super) fn fit(&mut self, view: &Loci, catalog: &Catalog) {
        self.shown.clear();
        if view.row().is_none() {
            return;
        }
        let (width, first) = (usize::from(view.body.width), self.first_sample.min(view.sample));
        let mut space = Space { room: width.saturating_sub(MARGIN) + GAP, taken: Vec::new() };
        let mut measure = |column| self.measure(column, view, catalog);
        let [class, notes] = [Column::Class, Column::Notes].map(&mut measure);
        let own = Column::Sample(view.sample);
        space.take(Column::Name, measure(Column::Name).min(width / 3), 0);
        space.take(Column::Motif, measure(Column::Motif), 0);
        space.take(own, measure(own).min(space.room.saturating_sub(GAP)), 0);
        // A family is shown whole before the bar is.
        let bar = BAR_WIDTH.start + 1;
        let spared = class + GAP + if view.samples().len() > FAMILY { bar + GAP } else { 0 };
        let mut take_sample =
            |sample| space.take(Column::Sample(sample), measure(Column::Sample(sample)), spared);
        let start = (first..view.sample).rev().take_while(|&it| take_sample(it)).last();
        (view.sample + 1..view.samples().len()).all(take_sample);
        space.take(Column::Class, class, 0);
        space.take(Column::Bar, bar, 0);
        space.take(Column::Notes, notes.min(WIDEST_NOTES / 2), 0);
        space.widen(Column::Notes, notes.min(WIDEST_NOTES));
        space.widen(Column::Bar, FAIR_BAR + 1);
        space.widen(Column::Notes, notes);
        for column in [Column::Reads, Column::Disease, Column::Place] {
            space.take(column, measure(column), 0);
        }
        space.widen(Column::Bar, BAR_WIDTH.end);
        space.taken.sort_unstable();
        (self.shown, self.first_sample) = (space.taken, start.unwrap_or(view.sample));
    }
}

/// The width of the table, as it is given out to columns.
struct Space {
    room: usize,
    taken: Vec<(Column, usize)>,
}

impl Space {
    /// Tells whether the column fits, with `spared` cells left over.
    fn take(&mut self, column: Column, width: usize, spared: usize) -> bool {
        let fits = width > 0 && width + GAP + spared <= self.room;
        if fits {
            self.room -= width + GAP;
            self.taken.push((column, width));
        }
        fits
    }

    fn widen(&mut self, column: Column, wanted: usize) {
        if let Some((_, width)) = self.taken.iter_mut().find(|it| it.0 == column) {
            let more = wanted.saturating_sub(*width).min(self.room);
            (*width, self.room) = (*width + more, self.room - more);
        }
    }
}

pub(super) fn draw(view: &Loci, session: &Session, canvas: &mut Canvas) {
    draw_title(view, session, canvas);
    let (catalog, columns) = (&*session.catalog, &view.columns.shown);
    if view.row().is_none() {
        canvas.paragraph(MARGIN, 2, &why_empty(view, session), theme::MUTED);
        return;
    }
    let (is_live, has_many) = (canvas.is_live(), view.samples().len() > 1);
    let row = |(y, row): (usize, &LocusRow)| {
        Row::new(columns.iter().map(|&(column, width)| {
            // The blank after a cell is its own, but for the motif, which leads up to the counts.
            let is_padded = matches!(column, Column::Name | Column::Bar);
            let inner = width - usize::from(is_padded).min(width);
            let mut cell = fitted(column.cell(row, row.locus(catalog), inner), width);
            if column == Column::Reads {
                cell.push_span(" ");
            }
            let is_chosen =
                column == Column::Name || has_many && column == Column::Sample(view.sample);
            if is_live && is_chosen && view.top + y == view.line {
                cell.iter_mut().for_each(|it| it.style = it.style.add_modifier(Modifier::REVERSED));
            }
            cell
        }))
    };
    let headings =
        columns.iter().map(|&(column, width)| fitted(column.heading(view, catalog), width));
    let widths = columns.iter().map(|column| Constraint::Length(column.1 as u16));
    let table = Table::new(view.visible().enumerate().map(row), widths);
    canvas.from(MARGIN, 1).widget(table.header(Row::new(headings)).column_spacing(GAP as u16));
}

/// How far the work has come, what the filter leaves, and how many loci are in each class.
fn draw_title(view: &Loci, session: &Session, canvas: &mut Canvas) {
    let (listing, rows) = (&view.listing, &view.listing.rows);
    let mut facts = Vec::new();
    if rows.len() < rows.expected {
        let done = format!("{} of {}", commas(rows.len()), commas(rows.expected));
        facts.push(match session.worker.status::<LociJob>() {
            Some(Status::Stopped) => (format!("stopped at {done}"), theme::WARNING),
            Some(Status::Failed(_)) => (format!("failed at {done}"), theme::BAD),
            _ => (format!("{done} so far"), theme::PLAIN),
        });
    }
    if !listing.filter.trim().is_empty() {
        let filter = chart::shortened(listing.filter.trim(), WIDEST_NAME);
        facts.push((format!("{} for /{filter}", commas(listing.shown.len())), theme::ACCENT));
    }
    if view.order != LocusOrder::Worst {
        facts.push((view.order.name().to_owned(), theme::PLAIN));
    }
    let (first, shown) = (view.columns.first_sample, view.columns.samples());
    if (1..rows.samples.len()).contains(&shown) {
        let all = rows.samples.len();
        facts.push((format!("samples {}-{} of {all}", first + 1, first + shown), theme::PLAIN));
    }
    let counts = rows.tally.iter().rev();
    facts.extend(
        counts.map(|(&it, &count)| (format!("{} {}", commas(count), it.name()), words::style(it))),
    );
    canvas.pane("Loci", "", true);
    let mut x = " Loci ".width();
    for (fact, style) in facts {
        x = canvas.text(x, 0, " · ", theme::PLAIN);
        x = canvas.text(x, 0, &fact, style);
    }
    canvas.put(x, 0, ' ', theme::PLAIN);
}

fn why_empty(view: &Loci, session: &Session) -> String {
    let status = session.worker.status::<LociJob>();
    match status {
        _ if session.is_loading() => "Waiting for the files to load…".to_owned(),
        None => "No sample is open. :open FILE adds BAM, CRAM, FASTQ or FASTA.".to_owned(),
        _ if !view.listing.filter.trim().is_empty() => "No locus passes the filter.".to_owned(),
        Some(Status::Done) if session.worker.result::<LociJob>() == Some(&view.listing.rows) => {
            "No locus of the catalogue has reads here. 1 opens Browse, and --catalog FILE adds \
             loci of your own."
                .to_owned()
        }
        Some(Status::Running(_)) => format!("Genotyping: {}", chart::absence(status)),
        _ => chart::absence(status),
    }
}
