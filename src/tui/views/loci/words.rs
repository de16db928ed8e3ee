//! Alleles, classes and notes as the Loci view writes them.

use ratatui::style::Style;

use crate::io::genotype_table::{AlleleRow, Outcome};
use crate::loci::{Class, Counting, Locus, Role};
use crate::text::{commas, counted};
use crate::tui::theme;
use crate::worker::jobs::{Concern, LocusRow};

/// The motif and the count that stand for an allele. A harmless motif is not counted as copies,
/// so an allele that is made of one is named by what it does have.
pub(in crate::tui) fn lead<'a>(
    locus: Option<&'a Locus>,
    copies: usize,
    class: Option<Class>,
    makeup: &'a [(Vec<u8>, usize)],
) -> (&'a [u8], usize) {
    let commonest = makeup.first().map(|(motif, units)| (&motif[..], *units));
    let Some(locus) = locus else { return (commonest.map_or(&[], |it| it.0), copies) };
    if locus.rules.counting != Counting::Inserted {
        let is_benign =
            |it: &(&[u8], _)| locus.rules.with_role(Role::Benign).any(|own| own == it.0);
        let harmless = commonest.filter(|it| class == Some(Class::Normal) && is_benign(it));
        return harmless.unwrap_or((&locus.motif, copies));
    }
    let is_pathogenic = |motif: &[u8]| {
        motif == locus.motif || locus.rules.with_role(Role::Pathogenic).any(|it| it == motif)
    };
    match makeup.iter().find(|it| is_pathogenic(&it.0)) {
        Some((motif, _)) if copies > 0 && class != Some(Class::Normal) => (motif, copies),
        _ => commonest.unwrap_or((&locus.motif, copies)),
    }
}

/// Its motif, and its count: `24`, `≥29` if no read spans it, `~62` if it is then estimated.
pub(super) fn count<'a>(locus: Option<&'a Locus>, allele: &'a AlleleRow) -> (&'a [u8], String) {
    let (motif, count) = lead(locus, allele.copies, allele.class, &allele.makeup);
    let text = match allele.estimate {
        _ if allele.is_spanning => commas(count),
        Some([likely, ..]) if likely > count && count == allele.copies => {
            format!("~{}", commas(likely))
        }
        _ => format!("≥{}", commas(count)),
    };
    (motif, text)
}

pub(super) fn style(concern: Concern) -> Style {
    match concern {
        Concern::NotSought | Concern::NoReads => theme::MUTED,
        Concern::Unclassed => theme::PLAIN,
        Concern::Normal => theme::class(Some(Class::Normal)),
        Concern::Failed | Concern::Suspect => theme::WARNING,
        Concern::Mild(class) | Concern::Grave(class) => theme::class(Some(class)),
    }
}

/// In the place of alleles.
pub(super) fn absence(outcome: &Outcome) -> &'static str {
    match outcome {
        Outcome::Called(_) => "",
        Outcome::NoReads => "no reads",
        Outcome::NotSought => "not sought",
        Outcome::Failed(_) => "failed",
    }
}

/// Each note of any allele once, those of the worst allele first.
pub(super) fn notes(row: &LocusRow) -> String {
    let mut alleles: Vec<_> = row.alleles().filter(|allele| !allele.notes.is_empty()).collect();
    alleles.sort_by_key(|allele| std::cmp::Reverse(Concern::of_allele(allele)));
    let mut notes = Vec::new();
    for note in alleles.iter().flat_map(|allele| allele.notes.split(',')) {
        if !notes.contains(&note) {
            notes.push(note);
        }
    }
    notes.join(" ")
}

pub(super) fn meaning(note: &str) -> String {
    if let Some(reads) = note.strip_prefix("longer-reads:").and_then(|it| it.parse().ok()) {
        return format!("{} in no allele", counted(reads, "longer read"));
    }
    let meaning = match note {
        "possible-expansion" => "no read spans it, and it may be pathogenic",
        "foreign-sequence" => "part of it is no listed motif",
        "mosaic" => "mosaic: its reads differ by more than errors explain",
        "low-depth" => "few reads",
        "one-strand" => "all its reads are of one strand",
        other => other,
    };
    meaning.to_owned()
}
