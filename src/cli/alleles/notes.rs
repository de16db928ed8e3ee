//! What `repscope alleles` says beside its table.

use crate::cli::tell;
use crate::genotype::source::Genotype;
use crate::loci::Locus;
use crate::text::{commas, counted};

/// Explains an empty or suspect table.
pub(in crate::cli) fn warn(Genotype { observed, reads, .. }: &Genotype) {
    observed.remarks.iter().for_each(|remark| tell(remark));
    tell_skipped(observed.skipped);
    let (target, is_empty) = (&observed.target, reads.is_empty());
    let without_motif =
        reads.iter().filter(|read| read.count.has_unlisted && read.count.pure == 0).count();
    if is_empty {
        let advice = match &observed.position {
            Some(position) if observed.is_aligned => format!(" at {}", position.region),
            _ if target.has_flanks() => "; if they are cut to it, use --no-flanks".into(),
            _ => String::new(),
        };
        tell(&format!(
            "found no {} tract in {}{advice}",
            target.name(),
            counted(observed.records, "record")
        ));
    } else if target.catalogued().is_none() && 2 * without_motif > reads.len() {
        tell("most tracts hold no exact copy of the motif; is it the right one?");
    }
}

pub(in crate::cli) fn tell_skipped(skipped: usize) {
    if skipped > 0 {
        tell(&format!(
            "skipped {} flagged as duplicates or QC failures; --keep-duplicates uses them",
            counted(skipped, "read")
        ));
    }
}

/// Accounts for the reads behind a summary, and credits the ranges behind its classes.
pub(super) fn summarise(Genotype { observed, reads, model, .. }: &Genotype) {
    if reads.is_empty() {
        return;
    }
    let spanning: Vec<_> = reads.iter().filter(|read| read.excerpt.is_spanning).collect();
    tell(&format!(
        "{}: {} spanning ({} in no allele), {}, {} without the tract",
        counted(observed.records, "record"),
        commas(spanning.len()),
        commas(spanning.iter().filter(|read| read.allele.is_none()).count()),
        counted(reads.len() - spanning.len(), "lower bound"),
        commas(observed.records.saturating_sub(reads.len())),
    ));
    let locus = observed.target.catalogued().filter(|_| model.rules.is_disease);
    locus.and_then(credit).inspect(|credit| tell(credit));
}

/// The ranges behind the classes, with their source.
pub(super) fn credit(locus: &Locus) -> Option<String> {
    let standing = Some(locus.standing())
        .filter(|text| !text.is_empty())
        .map_or(String::new(), |text| format!("; {text}"));
    let (name, source) = (&locus.name, &locus.source);
    let ranges = if locus.rules.ranges.is_empty() {
        "length does not tell the class".into()
    } else {
        locus.all_ranges()
    };
    (!source.is_empty())
        .then(|| format!("{name}: {ranges} ({source}){standing}; for research, not for diagnosis"))
}
