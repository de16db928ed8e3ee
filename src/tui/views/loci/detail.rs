//! Under the table: the locus and sample under the cursor, its ranges, and where they come from.

use ratatui::text::{Line, Span};
use unicode_width::UnicodeWidthStr;

use super::{Loci, bar, table, words};
use crate::io::genotype_table::{AlleleRow, Outcome};
use crate::loci::{Counting, Locus, Ranges};
use crate::seq::bare_name;
use crate::text::{commas, counted, letters};
use crate::tui::canvas::{Canvas, styled};
use crate::tui::session::Session;
use crate::tui::{chart, theme};
use crate::worker::jobs::{Concern, LocusRow};

const CAVEAT: &str = "For research, not for diagnosis.";
const SHORT_CAVEAT: &str = "; not for diagnosis";

/// The rows that it takes of a view of this height. The last, with the source, is always there.
pub(super) fn rows(height: usize) -> usize {
    match height {
        ..18 => 1,
        18..30 => 7,
        _ => 8,
    }
}

pub(super) fn draw(view: &Loci, session: &Session, canvas: &mut Canvas) {
    let Some(row) = view.row() else { return };
    let (locus, last) = (row.locus(&session.catalog), canvas.height().saturating_sub(1));
    draw_source(view, locus, session, &mut canvas.from(1, last));
    if last == 0 {
        return;
    }
    let sample = if view.samples().len() > 1 { &view.samples()[view.sample] } else { "" };
    let title =
        if sample.is_empty() { row.name.clone() } else { format!("{} in {sample}", row.name) };
    let (disease, standing) =
        locus.map_or_else(Default::default, |locus| (locus.disease.clone(), locus.standing()));
    let facts: Vec<_> =
        [disease, standing, table::place(row)].into_iter().filter(|it| !it.is_empty()).collect();
    let mut canvas = canvas.part(0, 0, usize::MAX, last);
    let mut canvas = canvas.pane(&title, &facts.join(" · "), false);
    let (outcome, width) = (&row.outcomes[view.sample], canvas.width().saturating_sub(1));
    let mut lines = allele_lines(outcome, locus);
    lines.extend(remarks(row, outcome, locus, session));
    lines.extend(locus.into_iter().flat_map(|locus| range_lines(locus, outcome, width)));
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
    let is_saved = !session.library.genotypes.is_empty();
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

/// A line for each allele, in columns: its count, its class, its reads, its structure.
fn allele_lines(outcome: &Outcome, locus: Option<&Locus>) -> Vec<Line<'static>> {
    let cells = |allele: &AlleleRow| {
        let (motif, count) = words::count(locus, allele);
        let class = allele.class.map_or("", |class| class.name());
        [
            styled(format!("{} × {count}", chart::motif(motif)), theme::ACCENT),
            styled(class, theme::class(allele.class)),
            styled(support(allele), theme::PLAIN),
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

fn support(allele: &AlleleRow) -> String {
    let mut text = counted(allele.reads, "read");
    let mut add = |fact: String| text.extend([", ", &fact]);
    match allele.estimate {
        Some([_, low, high]) if low < high => {
            add(format!("none spans, likely {}-{}", commas(low), commas(high)))
        }
        _ if !allele.is_spanning => add("none spans".to_owned()),
        _ if allele.low < allele.high => {
            add(format!("90% in {}-{}", commas(allele.low), commas(allele.high)))
        }
        _ => {}
    }
    allele
        .dosage
        .filter(|&it| it > 1)
        .into_iter()
        .for_each(|it| add(format!("on {it} chromosomes")));
    allele.haplotype.into_iter().for_each(|haplotype| add(format!("HP {haplotype}")));
    allele.methylation.into_iter().for_each(|level| add(format!("5mC {:.0}%", 100.0 * level)));
    text
}

/// The notes in words, or why there are no alleles.
fn remarks(
    row: &LocusRow,
    outcome: &Outcome,
    locus: Option<&Locus>,
    session: &Session,
) -> Option<Line<'static>> {
    let noted = outcome.alleles().iter().filter(|allele| !allele.notes.is_empty()).map(|allele| {
        let notes: Vec<_> = allele.notes.split(',').map(words::meaning).collect();
        format!("{}: {}.", words::count(locus, allele).1, notes.join("; "))
    });
    let mut noted: Vec<_> = noted.collect();
    noted.dedup();
    let is_sex_linked =
        row.region.as_ref().is_some_and(|it| matches!(bare_name(&it.name), "X" | "Y"));
    let is_assumed = session.options.karyotype.is_none() && session.options.ploidy.is_none();
    let (text, style) = match outcome {
        Outcome::Called(_) if !noted.is_empty() => {
            (noted.join(" "), theme::PLAIN.fg(theme::ORANGE))
        }
        Outcome::Called(alleles)
            if is_sex_linked && is_assumed && alleles.first()?.dosage == Some(2) =>
        {
            ("Two copies are assumed; for a male, give --karyotype XY.".to_owned(), theme::MUTED)
        }
        Outcome::Called(_) => return None,
        Outcome::NoReads => ("No read holds this locus.".to_owned(), theme::PLAIN),
        Outcome::NotSought => {
            ("Not sought: here, unaligned reads need --reference.".to_owned(), theme::PLAIN)
        }
        Outcome::Failed(cause) => (format!("It could not be genotyped. {cause}"), theme::WARNING),
    };
    Some(styled(text, style).into())
}

/// The ranges that its worst allele goes by, each after its stroke of the bar.
fn range_lines(locus: &Locus, outcome: &Outcome, width: usize) -> Vec<Line<'static>> {
    let worst = outcome.alleles().iter().max_by_key(|allele| Concern::of_allele(allele));
    let ranges: &Ranges = worst.map_or(&locus.rules.ranges, |worst| bar::ranges_of(locus, worst));
    let own = locus.rules.other_ranges.iter().find(|other| std::ptr::eq(&other.1, ranges));
    let subject = match own {
        Some((motif, _)) => format!("With {}: ", letters(motif)),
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
