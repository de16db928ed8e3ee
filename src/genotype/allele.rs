//! A called allele, with all that is said of it.

use std::fmt;

use super::Count;
use super::decompose::{Source, Structure, TractEnds};
use crate::loci::Class;
use crate::text::as_text;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Note {
    /// So many reads in no allele are in a worse range than this, the longest allele.
    LongerReads(usize),
    PossibleExpansion,
    ForeignSequence,
    Mosaic,
    LowDepth,
    OneStrand,
    /// The quality is under 10.
    LowQuality,
    /// The interval crosses the border of a class.
    Borderline,
    /// The allele lacks the locus, flanks and all.
    Deletion,
    /// Many of the reads fit another place as well.
    AmbiguousMapping,
    NoReads,
    /// The locus could not be read or placed.
    Failed,
}

impl Note {
    /// Whether the class may not be the whole truth.
    pub(crate) fn is_alarming(self) -> bool {
        matches!(self, Self::LongerReads(_) | Self::PossibleExpansion | Self::ForeignSequence)
    }
}

impl fmt::Display for Note {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::LongerReads(reads) => return write!(f, "longer-reads:{reads}"),
            Self::PossibleExpansion => "possible-expansion",
            Self::ForeignSequence => "foreign-sequence",
            Self::Mosaic => "mosaic",
            Self::LowDepth => "low-depth",
            Self::OneStrand => "one-strand",
            Self::LowQuality => "low-quality",
            Self::Borderline => "borderline",
            Self::Deletion => "deletion",
            Self::AmbiguousMapping => "ambiguous-mapping",
            Self::NoReads => "no-reads",
            Self::Failed => "failed",
        })
    }
}

/// The copies that an allele has with a chance of 95%, both ends included.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Interval {
    /// The least.
    pub low: usize,
    /// The most; `None` if the reads set no upper limit.
    pub high: Option<usize>,
}

impl fmt::Display for Interval {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}-", self.low)?;
        self.high.map_or(Ok(()), |high| write!(f, "{high}"))
    }
}

/// The likely copies of an allele that no short read spans, and the range that should hold them 19 times in 20.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Estimate {
    pub(crate) copies: usize,
    pub(crate) low: usize,
    pub(crate) high: usize,
}

impl fmt::Display for Estimate {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}-{}", self.copies, self.low, self.high)
    }
}

/// What tells the reads of an allele from those of the others.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum SeparatedBy {
    Length,
    /// The motifs or interruptions of the tract.
    Sequence,
    HaplotypeTags,
    /// So many heterozygous SNVs near the tract.
    Snvs(usize),
}

#[derive(Clone, Debug)]
pub(crate) struct CalledAllele {
    /// On the strand of the motif. Where no read spans the allele, the most of it that one shows.
    pub(crate) consensus: Vec<u8>,
    pub(crate) structure: Structure,
    pub(crate) count: Count,
    /// Each motif with its units, commonest first.
    pub(crate) makeup: Vec<(Vec<u8>, usize)>,
    pub(crate) class: Option<Class>,
    /// If not, the counts are lower bounds.
    pub(crate) is_spanning: bool,
    pub(crate) reads: usize,
    /// The 5th and 95th percentile of its reads' copies.
    pub(crate) low: usize,
    pub(crate) high: usize,
    pub(crate) dosage: Option<usize>,
    pub(crate) haplotype: Option<u8>,
    pub(crate) phase_set: Option<u32>,
    pub(crate) methylation: Option<f64>,
    pub(crate) estimate: Option<Estimate>,
    pub(crate) notes: Vec<Note>,
    /// -10 log10 of the chance that the genotype is wrong; the same in all alleles of a locus.
    /// `None` if the allele was not called from reads.
    pub(crate) quality: Option<u8>,
    pub(crate) interval: Option<Interval>,
    /// `None` if it is the only allele.
    pub(crate) separated_by: Option<SeparatedBy>,
    /// The mean gain in copies of its reads, as the Huntington field measures somatic instability.
    pub(crate) expansion_index: Option<f64>,
}

impl CalledAllele {
    /// The allele that has these bases on the strand of the motif, counted and classed, without reads.
    pub(crate) fn of_sequence(bases: Vec<u8>, model: &super::Model) -> Self {
        Self::of(bases, model, Source::Consensus, TractEnds::Closed)
    }

    pub(crate) fn note(&mut self, note: Note) {
        if let Err(at) = self.notes.binary_search(&note) {
            self.notes.insert(at, note);
        }
    }

    /// Its notes with commas between, or nothing.
    pub(crate) fn notes_text(&self) -> String {
        self.notes.iter().map(Note::to_string).collect::<Vec<_>>().join(",")
    }
}

/// A make-up as `AAGGG:700,AAAGG:20`.
pub(crate) fn makeup_text(makeup: &[(Vec<u8>, usize)]) -> String {
    let parts = makeup.iter().map(|(motif, units)| format!("{}:{units}", as_text(motif)));
    parts.collect::<Vec<_>>().join(",")
}
