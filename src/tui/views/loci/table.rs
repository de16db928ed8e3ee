//! The table. A line is a locus, with a column for each sample or the worst of many, or else one
//! sample of a locus. Only the lines in view are put into words.

use std::ops::Range;

use ratatui::layout::Constraint;
use ratatui::style::{Modifier, Style};
use ratatui::text::Line;
use ratatui::widgets::{Row, Table};
use unicode_width::UnicodeWidthStr;

use super::{FAMILY, Loci, bar, words};
use crate::io::genotype_table::{AlleleRow, Outcome};
use crate::loci::{Catalog, Locus};
use crate::text::{commas, counted, letters, printable};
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
const WIDEST_NAME: usize = 24;
const WIDEST_SAMPLE_NAME: usize = 12;
const WIDEST_ALLELES: usize = 30;
/// The samples of a cohort that have a finding are named as far as they fit in this.
const WIDEST_NAMES: usize = 30;
/// The longest note.
const WIDEST_NOTES: usize = 18;
/// The bar is this wide before the columns that matter less are shown.
const FAIR_BAR: usize = 20;
/// A genotype of a lower quality is wrong more than once in a hundred.
const FAIR_QUALITY: u8 = 20;

/// What one line shows.
#[derive(Clone, Copy)]
pub(super) struct Entry<'a> {
    pub(super) row: &'a LocusRow,
    /// `None` if each sample has a column.
    pub(super) sample: Option<usize>,
    pub(super) catalog: &'a Catalog,
}

impl<'a> Entry<'a> {
    fn locus(self) -> Option<&'a Locus> {
        self.row.locus(self.catalog)
    }

    fn outcomes(self) -> &'a [Outcome] {
        self.row.outcomes_of(self.sample)
    }

    /// The allele that stands for a cohort: the worst of its worst sample, and of those the longest.
    fn worst_allele(self) -> Option<&'a AlleleRow> {
        let alleles = self.outcomes().iter().flat_map(Outcome::alleles);
        alleles.max_by_key(|allele| (words::severity(allele), allele.length))
    }

    /// The motif of its first allele, which those without one of their own are counted in.
    fn first_motif(self, view: &Loci) -> Option<&'a [u8]> {
        let first = match view.sums_up() {
            true => self.worst_allele()?,
            false => self.outcomes().iter().flat_map(Outcome::alleles).next()?,
        };
        Some(self.row.describe(first, self.catalog).parts().first()?.0).filter(|it| !it.is_empty())
    }
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Column {
    Name,
    Motif,
    Sample(usize),
    /// The alleles of the line's one sample.
    Alleles,
    Finding,
    /// Who in a cohort has a finding.
    Names,
    Bar,
    Quality,
    Controls,
    Notes,
    Reads,
    Disease,
    Place,
}

impl Column {
    fn heading(self, view: &Loci, catalog: &Catalog) -> Line<'static> {
        let has_ranges = |entry: Entry| entry.locus().is_some_and(bar::has_ranges);
        let (text, order) = match self {
            Self::Name if view.roster.is_some() => ("sample", Some(LocusOrder::Name)),
            Self::Name => ("locus", Some(LocusOrder::Name)),
            Self::Motif => ("", None),
            Self::Sample(sample) if view.samples().len() > 1 => {
                let name = chart::shortened(&view.samples()[sample].name, WIDEST_SAMPLE_NAME);
                let style = if sample == view.sample { theme::STRONG } else { theme::MUTED };
                return text_line(&name, style);
            }
            Self::Alleles if view.sums_up() => ("worst", Some(LocusOrder::Longest)),
            Self::Sample(_) | Self::Alleles => ("alleles", Some(LocusOrder::Longest)),
            Self::Finding => ("finding", Some(LocusOrder::Worst)),
            Self::Names => ("in", None),
            Self::Bar if view.sums_up() => ("all alleles", None),
            Self::Bar if view.visible(catalog).any(has_ranges) => ("ranges", None),
            Self::Bar => return text_line("reference", theme::MUTED).centered(),
            Self::Quality => ("GQ", None),
            Self::Controls => ("controls", None),
            Self::Notes => ("notes", None),
            Self::Reads => ("reads", Some(LocusOrder::FewestReads)),
            Self::Disease => ("disease", None),
            Self::Place => ("place", Some(LocusOrder::Place)),
        };
        match order == Some(view.order()) {
            true => text_line(&format!("{text}▾"), theme::ACCENT),
            false => text_line(text, theme::MUTED),
        }
    }

    fn cell(self, view: &Loci, entry: Entry, width: usize) -> Line<'static> {
        let (row, locus, rank) = (entry.row, entry.locus(), entry.row.rank_of(entry.sample));
        let is_absent = rank.concern <= Concern::NoReads;
        let all = || entry.outcomes().iter().flat_map(Outcome::alleles);
        match self {
            Self::Name => {
                let sample = entry.sample.filter(|_| view.roster.is_some());
                let name = sample.map_or(&row.name, |sample| &view.samples()[sample].name);
                text_line(
                    &chart::shortened(name, width),
                    if is_absent { theme::MUTED } else { theme::STRONG },
                )
            }
            Self::Motif => entry.first_motif(view).map_or_else(Line::default, |motif| {
                text_line(&format!("{} ×", motif_text(motif)), theme::PLAIN).right_aligned()
            }),
            Self::Sample(sample) => alleles(view, entry, &row.outcomes[sample]),
            Self::Alleles => alleles(view, entry, &entry.outcomes()[0]),
            Self::Finding if is_absent || rank.concern == Concern::Unclassed => Line::default(),
            Self::Finding => text_line(rank.concern.name(), words::style(rank.concern)),
            Self::Names => names(view, row, width),
            Self::Bar if view.sums_up() => bar::distribution(row, locus, width),
            Self::Bar => bar::line(row, entry.outcomes(), locus, width),
            Self::Quality => {
                all().filter_map(|it| it.quality).min().map_or_else(Line::default, |quality| {
                    let style = if quality < FAIR_QUALITY {
                        theme::PLAIN.fg(theme::ORANGE)
                    } else {
                        theme::PLAIN
                    };
                    text_line(&format!("{quality:2}"), style)
                })
            }
            Self::Controls => {
                let rarest = all().filter(|it| it.controls.is_some()).min_by_key(|it| it.controls);
                text_line(
                    &rarest.and_then(|it| it.controls_text()).unwrap_or_default(),
                    theme::PLAIN,
                )
            }
            Self::Notes => {
                text_line(&words::notes(entry.outcomes()), theme::PLAIN.fg(theme::ORANGE))
            }
            Self::Reads if all().all(|allele| allele.reads.is_none()) => Line::default(),
            Self::Reads => text_line(&commas(rank.reads), theme::PLAIN).right_aligned(),
            Self::Disease => text_line(locus.map_or("", |it| &it.disease), theme::MUTED),
            Self::Place => text_line(&place(row), theme::MUTED),
        }
    }

    fn widest(self) -> usize {
        match self {
            Self::Sample(_) | Self::Alleles | Self::Place => WIDEST_ALLELES,
            Self::Names => WIDEST_NAMES,
            Self::Notes => 2 * WIDEST_NOTES,
            Self::Bar => 0,
            _ => WIDEST_NAME,
        }
    }
}

impl Loci {
    /// Whether a line stands for a whole cohort.
    fn sums_up(&self) -> bool {
        self.is_cohort() && self.roster.is_none()
    }

    fn order(&self) -> LocusOrder {
        self.roster.as_ref().map_or(self.order, |roster| roster.order)
    }
}

/// `control25 control43 +2`: who has a finding; or else who has the longest allele.
fn names(view: &Loci, row: &LocusRow, width: usize) -> Line<'static> {
    let (mut line, width) = (Line::default(), width.min(WIDEST_NAMES));
    let more = |shown: usize| match row.worst.len() - shown {
        0 => String::new(),
        more => format!(" +{}", commas(more)),
    };
    let mut shown = 0;
    for &sample in row.worst.iter().filter(|_| row.rank.concern > Concern::NoReads) {
        let (name, room) =
            (&view.samples()[sample].name, width.saturating_sub(more(shown + 1).len()));
        let name = if shown == 0 { chart::shortened(name, room) } else { format!(" {name}") };
        let concern = Concern::of(&row.outcomes[sample]);
        // A milder finding is only counted, so that nobody is taken to have the worst.
        if shown > 0 && (line.width() + name.width() > room || concern < row.rank.concern) {
            break;
        }
        line.push_span(styled(
            printable(&name),
            if concern.is_finding() { theme::PLAIN } else { theme::MUTED },
        ));
        shown += 1;
    }
    line.extend((shown > 0).then(|| styled(more(shown), theme::MUTED)));
    line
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

fn motif_text(motif: &[u8]) -> String {
    match motif.len() {
        ..=LONGEST_MOTIF => printable(&letters(motif)).into_owned(),
        length => format!("{length}-mer"),
    }
}

/// `17/24`, or `12/AAGGG×800!`. An allele has `!` if it makes a finding, else `*` for a note.
fn alleles(view: &Loci, entry: Entry, outcome: &Outcome) -> Line<'static> {
    let mut line = text_line(words::absence(outcome), words::style(Concern::of(outcome)));
    let mut implied = entry.first_motif(view);
    let copies = outcome.alleles().iter().flat_map(|it| vec![it; it.chromosomes()]);
    let copies: Vec<_> =
        if view.sums_up() { Vec::from_iter(entry.worst_allele()) } else { copies.collect() };
    for (index, allele) in copies.into_iter().enumerate() {
        let description = entry.row.describe(allele, entry.catalog);
        let mut parts = Vec::new();
        for (motif, count) in description.parts() {
            let count = words::count(allele, count, description.bound);
            let is_implied = implied.replace(motif) == Some(motif) || motif.is_empty();
            parts.push(if is_implied { count } else { format!("{}×{count}", motif_text(motif)) });
        }
        if view.sums_up() && parts.len() > 1 {
            parts.splice(1.., ["…".to_owned()]);
        }
        let text = if allele.has_note("deletion") { "del".to_owned() } else { parts.join("+") };
        line.extend((index > 0).then(|| styled("/", theme::PLAIN)));
        line.push_span(match allele.notes.is_empty() {
            _ if words::is_marked(allele) => styled(text + "!", words::allele_style(allele)),
            false => styled(text + "*", theme::PLAIN),
            true => styled(text, theme::PLAIN),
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
        let cells = view.visible(catalog).map(|entry| column.cell(view, entry, WIDEST_NAMES));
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
        let [finding, notes] = [Column::Finding, Column::Notes].map(&mut measure);
        let has_columns = view.row().is_some_and(|row| view.sample_of(row).is_none());
        let own = if has_columns { Column::Sample(view.sample) } else { Column::Alleles };
        space.take(Column::Name, measure(Column::Name).min(width / 3), 0);
        space.take(Column::Motif, measure(Column::Motif), 0);
        space.take(own, measure(own).min(space.room.saturating_sub(GAP)), 0);
        // A family is shown whole before the bar is.
        let bar = BAR_WIDTH.start + 1;
        let spared = finding + GAP + if view.samples().len() > FAMILY { bar + GAP } else { 0 };
        let mut take_sample = |sample| {
            has_columns
                && space.take(Column::Sample(sample), measure(Column::Sample(sample)), spared)
        };
        let start = (first..view.sample).rev().take_while(|&it| take_sample(it)).last();
        (view.sample + 1..view.samples().len()).all(take_sample);
        space.take(Column::Finding, finding, 0);
        if view.sums_up() {
            space.take(
                Column::Names,
                measure(Column::Names).min(space.room.saturating_sub(bar + 2 * GAP)),
                0,
            );
        } else {
            space.take(Column::Quality, measure(Column::Quality), bar + GAP);
        }
        space.take(Column::Bar, bar, 0);
        space.take(Column::Notes, notes.min(WIDEST_NOTES / 2), 0);
        space.widen(Column::Notes, notes.min(WIDEST_NOTES));
        space.widen(Column::Bar, FAIR_BAR + 1);
        space.widen(Column::Notes, notes);
        let last: &[_] = match view.roster {
            Some(_) => &[Column::Controls, Column::Reads],
            None => &[Column::Reads, Column::Controls, Column::Disease, Column::Place],
        };
        for &column in last {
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
    if view.visible(catalog).next().is_none() {
        canvas.paragraph(MARGIN, 2, &why_empty(view, session), theme::MUTED);
        return;
    }
    let (is_live, has_many) = (canvas.is_live(), view.samples().len() > 1);
    let row = |(y, entry): (usize, Entry)| {
        Row::new(columns.iter().map(|&(column, width)| {
            // The blank after a cell is its own, but for the motif, which leads up to the counts.
            let is_padded = matches!(column, Column::Name | Column::Names | Column::Bar);
            let inner = width - usize::from(is_padded).min(width);
            let mut cell = fitted(column.cell(view, entry, inner), width);
            if column == Column::Reads {
                cell.push_span(" ");
            }
            let is_chosen =
                column == Column::Name || has_many && column == Column::Sample(view.sample);
            if is_live && is_chosen && y == view.cursor() {
                cell.iter_mut().for_each(|it| it.style = it.style.add_modifier(Modifier::REVERSED));
            }
            cell
        }))
    };
    let headings =
        columns.iter().map(|&(column, width)| fitted(column.heading(view, catalog), width));
    let widths = columns.iter().map(|column| Constraint::Length(column.1 as u16));
    let table = Table::new(view.visible(catalog).enumerate().map(row), widths);
    canvas.from(MARGIN, 1).widget(table.header(Row::new(headings)).column_spacing(GAP as u16));
}

/// How far the work has come, what the filter leaves, and how many lines have each finding.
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
    let unopened = session.library.unopened;
    facts.extend(
        (unopened > 0).then(|| (format!("{} not loaded", counted(unopened, "file")), theme::BAD)),
    );
    let (filter, shown, outcomes) = match (&view.roster, view.row()) {
        (Some(roster), Some(row)) => {
            facts.push((printable(&row.name).into_owned(), theme::STRONG));
            let filter = roster.listed.as_ref().map_or("", |listed| &listed.1);
            (filter, roster.shown.len(), Some(row.outcomes.iter().collect::<Vec<_>>()))
        }
        _ => {
            let of_one =
                |sample: usize| (0..rows.len()).map(|row| &rows[row].outcomes[sample]).collect();
            (&*listing.filter, listing.shown.len(), listing.focus.map(of_one))
        }
    };
    if !filter.trim().is_empty() {
        let filter = chart::shortened(filter.trim(), WIDEST_NAME);
        facts.push((format!("{} for /{filter}", commas(shown)), theme::ACCENT));
    }
    if view.order() != LocusOrder::Worst {
        facts.push((view.order().name().to_owned(), theme::PLAIN));
    }
    let differing = rows.disagreements;
    facts.extend(
        (differing > 0).then(|| (format!("reads differ at {}", commas(differing)), theme::WARNING)),
    );
    let (first, shown) = (view.columns.first_sample, view.columns.samples());
    if (1..rows.samples.len()).contains(&shown) {
        let all = rows.samples.len();
        facts.push((format!("samples {}-{} of {all}", first + 1, first + shown), theme::PLAIN));
    }
    let mut tally = if outcomes.is_some() { Default::default() } else { rows.tally.clone() };
    outcomes.into_iter().flatten().for_each(|it| *tally.entry(Concern::of(it)).or_default() += 1);
    for (concern, count) in tally.into_iter().rev() {
        // A saved table does not tell why it lacks a locus.
        let is_open = concern == Concern::NoReads && !session.library.genotypes.is_empty();
        let or = if is_open { " or not sought" } else { "" };
        facts.push((format!("{} {}{or}", commas(count), concern.name()), words::style(concern)));
    }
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
        None => "No sample is open. :open FILE adds reads, or a VCF of repeats.".to_owned(),
        _ if view.roster.is_some() => "No sample passes the filter.".to_owned(),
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
