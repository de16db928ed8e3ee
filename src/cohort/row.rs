//! From what the caller found to the rows of a table, which is all that a cohort keeps.

use std::sync::LazyLock;

use crate::genotype::CalledAllele;
use crate::genotype::source::Call;
use crate::io::genotype_table::{AlleleRow, Origin, Outcome};
use crate::loci::{Description, Locus, Rules};
use crate::text::{commas, counted};

impl From<&CalledAllele> for AlleleRow {
    fn from(allele: &CalledAllele) -> Self {
        Self {
            copies: allele.count.copies,
            reads: Some(allele.reads),
            low: allele.low,
            high: allele.high,
            class: allele.class,
            is_spanning: allele.is_spanning,
            dosage: allele.dosage,
            units: allele.count.units,
            length: allele.consensus.len(),
            makeup: allele.makeup.clone(),
            structure: allele.structure.spell(&allele.consensus),
            haplotype: allele.haplotype,
            phase_set: allele.phase_set,
            methylation: allele.methylation,
            estimate: allele.estimate.map(|it| [it.copies, it.low, it.high]),
            notes: allele.notes_text(),
            quality: allele.quality,
            interval: allele.interval.map(|it| (it.low, it.high)),
            expansion_index: allele.expansion_index,
            ..Self::default()
        }
    }
}

impl From<&Call> for Outcome {
    fn from(call: &Call) -> Self {
        match &call.failure {
            Some(cause) => Self::Failed(cause.clone()),
            None if call.lacks_flanks => Self::NotSought,
            None if call.alleles.is_empty() => Self::NoReads,
            None => Self::Called(call.alleles.iter().map(AlleleRow::from).collect()),
        }
    }
}

/// `motif` stands in where neither the catalogue nor the allele tells one.
pub(crate) fn describe<'a>(
    allele: &'a AlleleRow,
    locus: Option<&'a Locus>,
    motif: &'a [u8],
) -> Description<'a> {
    static PLAIN: LazyLock<Rules> = LazyLock::new(Rules::default);
    let given = locus.map_or(motif, |locus| &locus.motif);
    let is_told = given.iter().any(|&base| base != b'N');
    // Another caller's count of an allele that no read spans is its estimate.
    let is_estimate = allele.estimate.is_some_and(|[_, low, _]| low < allele.copies);
    Description {
        motif: allele.makeup.first().filter(|_| !is_told).map_or(given, |commonest| &commonest.0),
        rules: locus.map_or(&PLAIN, |locus| &locus.rules),
        copies: allele.copies,
        makeup: &allele.makeup,
        bound: match allele.is_spanning {
            true => "",
            false if is_estimate => "~",
            false => "≥",
        },
    }
}

impl AlleleRow {
    /// `from mother +990 bp`.
    pub(crate) fn inheritance(&self) -> Option<String> {
        let parent =
            if self.origin? == Origin::Either { "either parent" } else { self.origin?.name() };
        let change = self.change.filter(|&change| change != 0);
        Some(format!("from {parent}{}", change.map_or(String::new(), |it| format!(" {it:+} bp"))))
    }

    /// What the Loci view and the report say beside its description, the most telling first.
    pub(crate) fn facts(&self) -> Vec<String> {
        let bound = if self.is_spanning { "" } else { "≥" };
        let range = |[low, high]: [usize; 2]| format!("{}-{}", commas(low), commas(high));
        let interval = match (self.estimate, self.interval) {
            (Some([_, low, high]), _) if low < high => {
                Some(format!("likely {}", range([low, high])))
            }
            (_, Some((low, Some(high)))) if low < high => {
                Some(format!("CI {}", range([low, high])))
            }
            _ => None,
        };
        let facts = [
            Some(format!("{bound}{} bp", commas(self.length))),
            match self.chromosomes() {
                1 => None,
                2 => Some("homozygous".to_owned()),
                more => Some(format!("dosage {more}")),
            },
            self.inheritance(),
            interval,
            self.controls_text().map(|rank| format!("controls {rank}")),
            self.reads.map(|reads| counted(reads, "read")),
            self.expansion_index.map(|index| format!("expansion index {index:.2}")),
            self.haplotype.map(|haplotype| format!("HP {haplotype}")),
            self.methylation.map(|level| format!("5mC {:.0}%", 100.0 * level)),
        ];
        facts.into_iter().flatten().collect()
    }
}
