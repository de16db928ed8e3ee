//! The table. A line is a locus, with a column for each sample or the worst of many, or else one
//! sample of a locus. Only the lines in view are put into words.

use ratatui::layout::Constraint;
use ratatui::style::Modifier;
use ratatui::text::Line;
use ratatui::widgets::{Row, Table};
use unicode_width::UnicodeWidthStr;

use super::cells::{Column, Entry, WIDEST_NAME};
use super::columns::{GAP, MARGIN};
use super::{Loci, labels};
use crate::text::{commas, counted, printable};
use crate::tui::canvas::{Canvas, styled};
use crate::tui::session::Session;
use crate::tui::{chart, theme};
use crate::worker::Status;
use crate::worker::jobs::{Concern, LociJob, LocusOrder};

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
        facts.push((format!("{} {}{or}", commas(count), concern.name()), labels::style(concern)));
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
