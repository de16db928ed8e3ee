//! Alleles, findings and notes as the Loci view writes them.

use ratatui::style::Style;

use crate::io::genotype_table::{AlleleRow, Outcome};
use crate::loci::{Class, Counting, Finding, Locus, Role};
use crate::ordering::Order;
use crate::text::{commas, counted};
use crate::tui::theme;
use crate::worker::jobs::{Concern, DIFFERS};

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

/// Where only an inserted motif is counted, as at RFC1: that motif and the allele's copies of it,
/// if they are above the normal range. They include interruptions, so its make-up may show fewer.
pub(super) fn pathogenic_insertion<'a>(
    locus: Option<&'a Locus>,
    allele: &'a AlleleRow,
) -> Option<(&'a [u8], usize)> {
    let locus = locus.filter(|it| it.rules.counting == Counting::Inserted)?;
    let class = locus.rules.ranges.class_of(allele.copies);
    let counted = lead(Some(locus), allele.copies, class, &allele.makeup);
    let is_abnormal = allele.copies > 0 && class != Some(Class::Normal);
    (is_abnormal && counted.1 == allele.copies).then_some(counted)
}

/// A count of the allele: `24`, `≥29` if no read spans it, `~62` if it is then estimated.
pub(super) fn count(allele: &AlleleRow, count: usize, bound: &str) -> String {
    match allele.estimate {
        Some([likely, ..]) if !allele.is_spanning && likely > count && count == allele.copies => {
            format!("~{}", commas(likely))
        }
        _ => format!("{bound}{}", commas(count)),
    }
}

/// The class of an allele, which is at least `uncertain` if the reads suggest more than was called.
pub(super) fn severity(allele: &AlleleRow) -> Option<Class> {
    let may_be_longer = allele.has_note("longer-reads") || allele.has_note("possible-expansion");
    allele.class.max(may_be_longer.then_some(Class::Uncertain))
}

/// Whether it is what makes a finding.
pub(super) fn is_marked(allele: &AlleleRow) -> bool {
    severity(allele) > Some(Class::Normal) && allele.finding.is_some_and(Finding::is_notable)
}

pub(super) fn allele_style(allele: &AlleleRow) -> Style {
    match severity(allele) {
        None => theme::PLAIN,
        Some(Class::Normal) => theme::GOOD,
        _ if !is_marked(allele) => theme::MUTED,
        class if allele.finding == Some(Finding::Pathogenic) => theme::class(class),
        _ => theme::WARNING,
    }
}

pub(super) fn style(concern: Concern) -> Style {
    match concern {
        Concern::NotSought | Concern::NoReads | Concern::Unresolved => theme::MUTED,
        Concern::Unclassed => theme::PLAIN,
        Concern::Normal => theme::GOOD,
        Concern::Notable(Finding::Pathogenic) => theme::BAD,
        Concern::Notable(Finding::Carrier | Finding::Intermediate) => {
            theme::PLAIN.fg(theme::ORANGE)
        }
        Concern::Failed | Concern::Notable(_) => theme::WARNING,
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
pub(super) fn notes(outcomes: &[Outcome]) -> String {
    let alleles = outcomes.iter().flat_map(Outcome::alleles);
    let mut alleles: Vec<_> = alleles.filter(|allele| !allele.notes.is_empty()).collect();
    alleles.order_by_key(|allele| std::cmp::Reverse(severity(allele)));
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
    if let Some((DIFFERS, counts)) = note.split_once(':') {
        return format!("repscope calls {counts} from the reads");
    }
    let meaning = match note {
        "possible-expansion" => "no read spans it, and it may be pathogenic",
        "foreign-sequence" => "it has an unlisted motif or a non-repeat insertion",
        "mosaic" => "mosaic: its reads differ by more than errors explain",
        "low-depth" => "few reads",
        "one-strand" => "all its reads are on one strand",
        "low-quality" => "the genotype may be wrong",
        "borderline" => "its interval crosses into another class",
        "deletion" => "the locus is deleted, flanks and all",
        "ambiguous-mapping" => "many reads map elsewhere as well",
        "expanded" => "longer than in the parent",
        "contracted" => "shorter than in the parent",
        "de-novo" => "de novo",
        other => other,
    };
    meaning.to_owned()
}
