//! Under the table: the locus and sample under the cursor, its ranges, and where they come from.

use ratatui::style::Style;
use ratatui::text::{Line, Span};
use unicode_width::UnicodeWidthStr;

use super::{Loci, bar, cells, histogram, labels};
use crate::io::genotype_table::{AlleleRow, Outcome};
use crate::loci::{Catalog, Counting, Finding, Locus, Ranges};
use crate::seq::bare_name;
use crate::text::{as_text, commas};
use crate::tui::canvas::{Canvas, styled, wrap};
use crate::tui::session::Session;
use crate::tui::{chart, theme};
use crate::worker::jobs::{Concern, LocusRow};

const CAVEAT: &str = "For research, not for diagnosis.";
const SHORT_CAVEAT: &str = "; not for diagnosis";

/// The rows that it takes of a view of this height. The last, with the source, is always there.
pub(super) fn rows(height: usize) -> usize {
    match height {
        ..18 => 1,
        18..22 => 7,
        22..30 => 9,
        _ => 11,
    }
}

pub(super) fn draw(view: &Loci, session: &Session, canvas: &mut Canvas) {
    let Some(row) = view.row() else { return };
    let (locus, last) = (row.locus(&session.catalog), canvas.height().saturating_sub(1));
    draw_source(view, locus, session, &mut canvas.from(1, last));
    if last == 0 {
        return;
    }
    let sample = if view.samples().len() > 1 { &view.samples()[view.sample].name } else { "" };
    let title =
        if sample.is_empty() { row.name.clone() } else { format!("{} in {sample}", row.name) };
    let (disease, standing) =
        locus.map_or_else(Default::default, |locus| (locus.disease.clone(), locus.standing()));
    let facts: Vec<_> =
        [disease, standing, cells::place(row)].into_iter().filter(|it| !it.is_empty()).collect();
    let mut canvas = canvas.part(0, 0, usize::MAX, last);
    let mut canvas = canvas.pane(&title, &facts.join(" · "), false);
    let (outcome, width) = (&row.outcomes[view.sample], canvas.width().saturating_sub(1));
    let mut lines = allele_lines(row, outcome, &session.catalog);
    let remarks = remarks(view, row, outcome, session);
    let ranges = locus.map_or(Vec::new(), |locus| range_lines(locus, outcome, width));
    let controls = control_lines(row, outcome, session, width);
    let mut room = canvas.height().saturating_sub(lines.len() + ranges.len());
    let mut remarks: Vec<_> = remarks
        .iter()
        .flat_map(|(text, style)| {
            wrap(text, width).into_iter().map(|it| Line::from(styled(it, *style)))
        })
        .collect();
    // What is said in words matters more than the picture.
    if let Some(controls) = controls.filter(|it| remarks.len() + it.len() <= room) {
        room -= controls.len();
        lines.extend(controls);
    }
    remarks.truncate(room.max(1));
    lines.extend(remarks.into_iter().chain(ranges));
    for (y, line) in lines.iter().enumerate() {
        canvas.line(1, y, line);
    }
}

/// The source of this locus's ranges or, in an export, of all.
fn draw_source(view: &Loci, locus: Option<&Locus>, session: &Session, canvas: &mut Canvas) {
    let all = &view.listing.rows.sources;
    let own =
        locus.map(|locus| locus.source.as_str()).filter(|it| !it.is_empty() && canvas.is_live());
    let sources = own.map_or_else(|| all.iter().map(String::as_str).collect(), |own| vec![own]);
    // A source names its carrier first and the authority last.
    let sources: Vec<_> = sources.iter().filter_map(|source| source.rsplit(", ").next()).collect();
    let is_saved = session.library.genotypes.iter().any(|table| !table.is_imported);
    let has_classes = view.listing.rows.tally.keys().any(|&it| it > Concern::Unclassed);
    let (sources, label) =
        (sources.join(", "), if is_saved { "Classes as saved; ranges" } else { "Ranges" });
    let whole = match sources.is_empty() {
        true if !has_classes => return,
        true => CAVEAT.to_owned(),
        false => format!("{label}: {sources}. {CAVEAT}"),
    };
    let room = canvas.width().saturating_sub(SHORT_CAVEAT.len());
    let short = || chart::shortened(&sources, room) + SHORT_CAVEAT;
    canvas.text(0, 0, &if whole.width() <= canvas.width() { whole } else { short() }, theme::MUTED);
}

/// A line for each allele, in columns: its description, its class, its facts, its structure.
fn allele_lines(row: &LocusRow, outcome: &Outcome, catalog: &Catalog) -> Vec<Line<'static>> {
    let cells = |allele: &AlleleRow| {
        [
            styled(row.describe(allele, catalog).text(), theme::ACCENT),
            styled(allele.class.map_or("", |class| class.name()), theme::class(allele.class)),
            styled(allele.facts().join(", "), theme::PLAIN),
            styled(allele.structure.clone(), theme::MUTED),
        ]
    };
    let cells: Vec<_> = outcome.alleles().iter().map(cells).collect();
    let widest = |column: usize| cells.iter().map(|it| it[column].width()).max().unwrap_or(0);
    let line = |own: &[Span<'static>; 4]| {
        let filled = own.iter().enumerate().filter(|(column, _)| widest(*column) > 0);
        let padded = filled.flat_map(|(column, cell)| {
            let blank = if column + 1 < own.len() { widest(column) - cell.width() + 2 } else { 0 };
            [cell.clone(), " ".repeat(blank).into()]
        });
        padded.collect()
    };
    cells.iter().map(line).collect()
}

/// The sample's alleles under those of the controls.
fn control_lines(
    row: &LocusRow,
    outcome: &Outcome,
    session: &Session,
    width: usize,
) -> Option<[Line<'static>; 2]> {
    let locus = row.locus(&session.catalog);
    let controls = session.background.controls.at(&row.name, row.region.as_ref(), locus)?;
    let mark = |allele: &AlleleRow| (controls.size_of(allele), labels::allele_style(allele));
    let marks: Vec<_> = outcome.alleles().iter().map(mark).collect();
    Some(histogram::lines(controls, &marks, locus.map(|locus| &locus.rules.ranges), width))
}

/// The notes and the finding in words, or why there are no alleles.
fn remarks(
    view: &Loci,
    row: &LocusRow,
    outcome: &Outcome,
    session: &Session,
) -> Option<(String, Style)> {
    let alleles = match outcome {
        Outcome::Called(alleles) => alleles,
        Outcome::NoReads if session.library.genotypes.is_empty() => {
            return Some(("No read covers this locus.".to_owned(), theme::PLAIN));
        }
        Outcome::NoReads => return Some(("The file has no call here.".to_owned(), theme::PLAIN)),
        Outcome::NotSought => {
            return Some((
                "Not sought: here, unaligned reads need --reference.".to_owned(),
                theme::PLAIN,
            ));
        }
        Outcome::Failed(cause) => {
            return Some((format!("It could not be genotyped. {cause}"), theme::WARNING));
        }
    };
    let is_shared = |note: &str| alleles.len() == 2 && alleles.iter().all(|it| it.has_note(note));
    let said = |allele: &AlleleRow, shared: bool| {
        let notes = allele.notes.split(',').filter(|it| !it.is_empty() && is_shared(it) == shared);
        Some(notes.map(labels::meaning).collect::<Vec<_>>().join("; ")).filter(|it| !it.is_empty())
    };
    let both = alleles.first().and_then(|it| said(it, true)).map(|it| format!("Both: {it}."));
    let noted = alleles.iter().filter_map(|allele| {
        let notes = said(allele, false)?;
        let description = row.describe(allele, &session.catalog);
        let counted = labels::pathogenic_insertion(row.locus(&session.catalog), allele);
        let count =
            counted.or(description.parts().first().copied()).map_or(allele.copies, |it| it.1);
        Some(format!("{}: {notes}.", labels::count(allele, count, description.bound)))
    });
    let recounted = alleles.iter().filter_map(|allele| {
        let counted = labels::pathogenic_insertion(row.locus(&session.catalog), allele)?;
        let is_shown = row.describe(allele, &session.catalog).parts().contains(&counted);
        let (motif, copies) = (as_text(counted.0), commas(counted.1));
        (!is_shown).then(|| format!("With its interruptions, {motif} counts {copies}."))
    });
    let mut sentences: Vec<_> = both.into_iter().chain(noted).collect();
    sentences.dedup();
    let finding = outcome.finding().unwrap_or(Finding::None);
    sentences.extend((finding == Finding::Carrier).then(|| Finding::CARRIER_CAVEAT.to_owned()));
    let remark = row.locus(&session.catalog).map(Locus::remark);
    sentences
        .extend(remark.filter(|it| !it.is_empty() && finding > Finding::None).map(str::to_owned));
    sentences.extend(recounted);
    let style = match finding == Finding::Unresolved || sentences.is_empty() {
        true => theme::MUTED,
        false => theme::PLAIN.fg(theme::ORANGE),
    };
    let is_sex_linked =
        row.region.as_ref().is_some_and(|it| matches!(bare_name(&it.name), "X" | "Y"));
    let is_assumed =
        view.samples()[view.sample].karyotype.is_none() && session.options.ploidy.is_none();
    if is_sex_linked && is_assumed && alleles.first().is_some_and(|it| it.dosage == Some(2)) {
        sentences
            .push("Two copies are assumed; for a male, give --karyotype XY or --pedigree.".into());
    }
    (!sentences.is_empty()).then(|| (sentences.join(" "), style))
}

/// The ranges that its worst allele goes by, each after its stroke of the bar.
fn range_lines(locus: &Locus, outcome: &Outcome, width: usize) -> Vec<Line<'static>> {
    let worst = outcome.alleles().iter().max_by_key(|allele| labels::severity(allele));
    let ranges: &Ranges = worst.map_or(&locus.rules.ranges, |worst| bar::ranges_of(locus, worst));
    let own = locus.rules.other_ranges.iter().find(|other| std::ptr::eq(&other.1, ranges));
    let subject = match own {
        Some((motif, _)) => format!("With {}: ", as_text(motif)),
        None if locus.rules.counting == Counting::Inserted => {
            format!("Of {}: ", chart::motif(&locus.motif))
        }
        None => String::new(),
    };
    let mut lines = vec![Line::from(styled(subject, theme::PLAIN))];
    for range in ranges.iter() {
        let (glyph, style) = bar::stroke(Some(range.class));
        let spans = [styled(glyph, style), styled(format!(" {range}"), theme::PLAIN)];
        let needed = spans.iter().map(|span| span.width()).sum::<usize>();
        if lines.last().is_some_and(|line| line.width() + needed > width) {
            lines.push(Line::default());
        }
        let Some(line) = lines.last_mut() else { continue };
        line.extend(spans);
        if line.width() + 2 <= width {
            line.push_span("  ");
        }
    }
    lines
}
