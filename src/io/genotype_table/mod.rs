//! Genotypes without their reads, as the table of `repscope genotype` states them.

mod read;

use std::fmt;

pub(crate) use read::{is_table, read};

use crate::loci::{Assembly, Class, Finding};
use crate::seq::{Region, Strand};

/// No allele is spelled out to more bases, whatever a table claims.
const LONGEST_ALLELE: usize = 1 << 24;

/// What the table says of one allele.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct AlleleRow {
    pub(crate) copies: usize,
    /// `None` if the caller does not say.
    pub(crate) reads: Option<usize>,
    pub(crate) low: usize,
    pub(crate) high: usize,
    pub(crate) class: Option<Class>,
    pub(crate) is_spanning: bool,
    pub(crate) dosage: Option<usize>,
    pub(crate) units: usize,
    pub(crate) length: usize,
    /// Each motif with its units, commonest first.
    pub(crate) makeup: Vec<(Vec<u8>, usize)>,
    /// Empty if only a count is known.
    pub(crate) structure: String,
    pub(crate) haplotype: Option<u8>,
    pub(crate) phase_set: Option<u32>,
    pub(crate) methylation: Option<f64>,
    /// The likely, least and most copies.
    pub(crate) estimate: Option<[usize; 3]>,
    /// Words with commas between.
    pub(crate) notes: String,
    pub(crate) quality: Option<u8>,
    /// The least and, if there is a limit, the most copies.
    pub(crate) interval: Option<(usize, Option<usize>)>,
    pub(crate) expansion_index: Option<f64>,
    /// That of the whole genotype.
    pub(crate) finding: Option<Finding>,
    /// How many control alleles are at least as long, and how many there are.
    pub(crate) controls: Option<[usize; 2]>,
    pub(crate) origin: Option<Origin>,
    /// The bases gained since that parent.
    pub(crate) change: Option<i64>,
}

impl AlleleRow {
    /// A note may carry a value, as `longer-reads:3` does.
    pub(crate) fn has_note(&self, name: &str) -> bool {
        self.notes.split(',').any(|note| note.split(':').next() == Some(name))
    }

    pub(crate) fn note(&mut self, note: impl fmt::Display) {
        let comma = if self.notes.is_empty() { "" } else { "," };
        self.notes += &format!("{comma}{note}");
    }

    /// How many chromosomes have it.
    pub(crate) fn chromosomes(&self) -> usize {
        self.dosage.unwrap_or(1).max(1)
    }

    /// The bases of one unit, on average.
    pub(crate) fn period(&self) -> usize {
        (self.length + self.units / 2).checked_div(self.units).unwrap_or(1).max(1)
    }

    /// Its bases, by the estimate if no read spans it.
    pub(crate) fn likely_length(&self) -> usize {
        let unseen = self.estimate.map_or(0, |[likely, ..]| likely.saturating_sub(self.copies));
        self.length.saturating_add(unseen.saturating_mul(self.period()))
    }

    /// Its sequence on the strand of the motif, if the structure spells all of it.
    pub(crate) fn bases(&self) -> Option<Vec<u8>> {
        let mut bases = Vec::new();
        for word in self.structure.split_whitespace() {
            let (unit, copies) =
                word.strip_prefix('(').map_or(Some((word, "1")), |rest| rest.split_once(')'))?;
            let copies: usize = copies.parse().ok()?;
            if unit.len().checked_mul(copies)? > LONGEST_ALLELE - bases.len() {
                return None;
            }
            bases.extend(unit.as_bytes().repeat(copies));
        }
        (bases.len() == self.length).then_some(bases)
    }

    /// `39-40`, or `44-` if it is open.
    pub(crate) fn interval_text(&self) -> Option<String> {
        let (low, high) = self.interval?;
        Some(format!("{low}-{}", high.map_or(String::new(), |high| high.to_string())))
    }

    /// `62:48-85`.
    pub(crate) fn estimate_text(&self) -> Option<String> {
        self.estimate.map(|[likely, low, high]| format!("{likely}:{low}-{high}"))
    }

    /// `3/232`.
    pub(crate) fn controls_text(&self) -> Option<String> {
        self.controls.map(|[as_long, all]| format!("{as_long}/{all}"))
    }
}

/// The parent from whom an allele came.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Origin {
    Father,
    Mother,
    Either,
}

impl Origin {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Father => "father",
            Self::Mother => "mother",
            Self::Either => "either",
        }
    }

    fn named(name: &str) -> Option<Self> {
        [Self::Father, Self::Mother, Self::Either].into_iter().find(|it| it.name() == name)
    }
}

/// What one sample has at one locus.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) enum Outcome {
    Called(Vec<AlleleRow>),
    #[default]
    NoReads,
    /// The reads are not aligned, and the locus has no flanks to be sought by.
    NotSought,
    /// With the cause, which a table does not keep.
    Failed(String),
}

impl Outcome {
    pub(crate) fn alleles(&self) -> &[AlleleRow] {
        if let Self::Called(alleles) = self { alleles } else { &[] }
    }

    pub(crate) fn alleles_mut(&mut self) -> &mut [AlleleRow] {
        if let Self::Called(alleles) = self { alleles } else { &mut [] }
    }

    pub(crate) fn finding(&self) -> Option<Finding> {
        self.alleles().first()?.finding
    }
}

/// What is kept of one sample at one locus while a file is read.
pub(crate) trait Kept: Clone + Default {
    /// If not, a reader may fill only what [`AlleleRow::likely_length`] needs.
    const NEEDS_COUNTS: bool;

    fn add(&mut self, allele: AlleleRow);
    fn fail(&mut self) {}
    fn is_called(&self) -> bool;
}

impl Kept for Outcome {
    const NEEDS_COUNTS: bool = true;

    fn add(&mut self, allele: AlleleRow) {
        match self {
            Self::Called(alleles) => alleles.push(allele),
            _ => *self = Self::Called(vec![allele]),
        }
    }

    fn fail(&mut self) {
        *self = Self::Failed(String::new());
    }

    fn is_called(&self) -> bool {
        !self.alleles().is_empty()
    }
}

/// One locus in every sample.
#[derive(Clone, Debug, Default)]
pub(crate) struct LocusGenotypes<T = Outcome> {
    pub(crate) name: String,
    pub(crate) region: Option<Region>,
    /// Its index in the catalogue, if it is there.
    pub(crate) entry: Option<usize>,
    /// The motif that is counted, or empty; and the strand of the genome that reads as it.
    pub(crate) motif: Vec<u8>,
    pub(crate) strand: Strand,
    /// The genome's bases in `region`, after the one before them, if they are known.
    pub(crate) reference: Option<Vec<u8>>,
    /// By sample. While files are read, the last samples are missing if they have no call here.
    pub(crate) outcomes: Vec<T>,
}

#[derive(Clone, Default)]
pub(crate) struct GenotypeTable<T = Outcome> {
    pub(crate) samples: Vec<String>,
    pub(crate) loci: Vec<LocusGenotypes<T>>,
    /// What the header of a VCF says of the genome.
    pub(crate) contigs: Vec<(String, Option<usize>)>,
    pub(crate) assembly: Option<Assembly>,
    /// Whether another program made some of the calls.
    pub(crate) is_imported: bool,
}

/// A count that no sum or product of two can overflow with.
pub(super) fn parse_count(text: &str) -> Option<usize> {
    text.parse::<u32>().ok().map(|count| count as usize)
}

pub(super) fn parse_interval(text: &str) -> Option<(usize, Option<usize>)> {
    let (low, high) = text.split_once('-')?;
    Some((parse_count(low)?, if high.is_empty() { None } else { Some(parse_count(high)?) }))
}

/// So many counts, with `:`, `/` or `-` between them.
pub(super) fn parse_counts<const N: usize>(text: &str) -> Option<[usize; N]> {
    text.split([':', '/', '-']).map(parse_count).collect::<Option<Vec<_>>>()?.try_into().ok()
}
