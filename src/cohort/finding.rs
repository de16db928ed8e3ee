//! From the classes of a person's alleles to the finding at that locus.

use crate::io::genotype_table::AlleleRow;
use crate::loci::{Class, Counting, Finding, Locus, Rules};

/// An allele is long for a motif that the locus does not list if it has this many bases of it.
/// Errors and small variants make a few units only.
const LONG_UNLISTED: usize = 100;
/// One changed base makes a unit of an inserted motif, so this many say nothing.
const STRAY_UNITS: usize = 2;

/// `ploidy` is how many copies of the locus the person has.
pub(super) fn finding(locus: Option<&Locus>, alleles: &[AlleleRow], ploidy: usize) -> Finding {
    let plain = Rules::default();
    let rules = locus.map_or(&plain, |locus| &locus.rules);
    let alone: Vec<_> = alleles.iter().map(|allele| of_allele(allele, locus, rules)).collect();
    let chromosomes = |is_it: &dyn Fn(Finding) -> bool| -> usize {
        alleles.iter().zip(&alone).filter(|it| is_it(*it.1)).map(|it| it.0.chromosomes()).sum()
    };
    let worst = alone.iter().copied().max().unwrap_or(Finding::None);
    let is_whole = chromosomes(&|_| true) >= ploidy;
    let finding = if rules.is_recessive && ploidy > 1 && worst >= Finding::Risk {
        // A doubtful homozygote may be a carrier whose other allele was missed.
        let is_doubtful = alleles.len() == 1 && alleles[0].has_note("low-quality");
        let is_open = !is_whole || is_doubtful || alone.contains(&Finding::Possible);
        match chromosomes(&|it| it == Finding::Pathogenic) {
            affected if affected >= ploidy && !is_doubtful => Finding::Pathogenic,
            _ if is_open && worst > Finding::Risk => Finding::Possible,
            _ if chromosomes(&|it| it >= Finding::Risk) >= ploidy => Finding::Risk,
            _ => Finding::Carrier,
        }
    } else {
        worst
    };
    let shortest = alleles.iter().map(|allele| allele.copies).min();
    let biallelic =
        shortest.filter(|_| is_whole && ploidy > 1).and_then(|it| rules.biallelic.class_of(it));
    let finding = finding.max(biallelic.and_then(of_class).unwrap_or(Finding::None));
    if rules.is_doubted { finding.min(Finding::Intermediate) } else { finding }
}

fn of_class(class: Class) -> Option<Finding> {
    match class {
        Class::Pathogenic | Class::FullPenetrance => Some(Finding::Pathogenic),
        Class::Premutation | Class::ReducedPenetrance => Some(Finding::Risk),
        _ => None,
    }
}

/// What one allele would mean at a dominant locus.
fn of_allele(allele: &AlleleRow, locus: Option<&Locus>, rules: &Rules) -> Finding {
    let ranges = &rules.ranges;
    let by_class = allele.class.and_then(of_class);
    let may_be_longer = allele.has_note("possible-expansion") || allele.has_note("longer-reads");
    let by_count = ranges.class_of(allele.copies);
    let may_be_normal = by_count >= Some(Class::Premutation)
        && !allele.has_note("foreign-sequence")
        && allele.interval.and_then(|(low, high)| Some([low, high?])).is_some_and(|[low, high]| {
            high - low.min(high) == 1
                && [low, high].iter().any(|&it| ranges.class_of(it) == Some(Class::Normal))
        });
    match allele.class {
        _ if by_class == Some(Finding::Pathogenic) => Finding::Pathogenic,
        _ if allele.has_note("deletion") => Finding::Possible,
        // The length is not the cause here.
        _ if rules.is_disease && ranges.is_empty() => Finding::Unresolved,
        _ if may_be_longer => Finding::Possible,
        _ if by_class.is_some() => Finding::Risk,
        None | Some(Class::Normal) => Finding::None,
        // A part of a unit, which is mostly a stray base, is all that lifts it out of the normal range.
        Some(Class::Uncertain)
            if allele.is_spanning && allele.has_note("borderline") && may_be_normal =>
        {
            Finding::Unresolved
        }
        Some(Class::Uncertain) if by_count >= Some(Class::Premutation) => Finding::Possible,
        Some(Class::Uncertain) if locus.is_some_and(|it| is_long_and_unlisted(allele, it)) => {
            Finding::Possible
        }
        Some(Class::Uncertain) if by_count == Some(Class::Normal) => Finding::Unresolved,
        Some(Class::Uncertain)
            if allele.copies <= STRAY_UNITS && rules.counting == Counting::Inserted =>
        {
            Finding::Unresolved
        }
        _ => Finding::Intermediate,
    }
}

fn is_long_and_unlisted(allele: &AlleleRow, locus: &Locus) -> bool {
    let is_listed = |motif: &[u8]| locus.tract_motifs().any(|listed| listed == motif);
    let listed = allele.makeup.iter().filter(|it| is_listed(&it.0)).map(|it| it.0.len() * it.1);
    let listed = listed.sum::<usize>().max(allele.copies * locus.motif.len());
    allele.has_note("foreign-sequence") && allele.length >= listed + LONG_UNLISTED
}
