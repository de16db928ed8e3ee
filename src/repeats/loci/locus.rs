//! One locus and the meaning of its copy numbers.

use std::fmt;

use crate::seq::{Alphabet, Region};

/// What a copy number means at a locus. For research, not for diagnosis.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Class {
    /// Not linked to disease.
    Normal,
    /// Between the normal and the pathogenic range.
    Intermediate,
    /// Causes disease in some carriers.
    ReducedPenetrance,
    /// Causes disease.
    Pathogenic,
    /// Pathogenic, at a locus that also has a range of reduced penetrance.
    FullPenetrance,
}

impl Class {
    /// The class in words.
    pub fn name(self) -> &'static str {
        match self {
            Self::Normal => "normal",
            Self::Intermediate => "intermediate",
            Self::ReducedPenetrance => "reduced penetrance",
            Self::Pathogenic => "pathogenic",
            Self::FullPenetrance => "full penetrance",
        }
    }
}

impl fmt::Display for Class {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

/// The copy numbers of one class, both ends included.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Range {
    pub(crate) class: Class,
    pub(crate) min: usize,
    pub(crate) max: Option<usize>,
}

impl fmt::Display for Range {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { class, min, max } = *self;
        match max {
            None => write!(f, "{class} {min} or more"),
            Some(max) if max == min => write!(f, "{class} {min}"),
            Some(max) if min == 0 => write!(f, "{class} up to {max}"),
            Some(max) => write!(f, "{class} {min}-{max}"),
        }
    }
}

/// Which units of a tract count as copies.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Counting {
    /// All of them, interruptions too.
    #[default]
    Units,
    /// Only exact copies of the motif, because the locus holds other repeats as well.
    Exact,
    /// All but these letters, which usually close the tract.
    Before(&'static [u8]),
}

impl Counting {
    /// How many codons at the end of `tract` are not copies. `is_closed` tells that the tract's end
    /// is in the record.
    pub(crate) fn uncounted(self, tract: &[u8], alphabet: Alphabet, is_closed: bool) -> usize {
        let Self::Before(closing) = self else { return 0 };
        let usual = closing.len() / 3;
        if alphabet == Alphabet::Protein {
            // A protein does not show its codons, so the usual ones are assumed.
            return if is_closed { usual } else { 0 };
        }
        let mut rest = tract;
        while let Some(shorter) = rest.strip_suffix(closing).or(rest.strip_suffix(b"CAA")) {
            rest = shorter;
        }
        // Some alleles have lost the interruption. Any other ending is a misread of the usual one.
        let is_lost = tract.rchunks(3).take(usual).all(|codon| codon == b"CAG");
        let exact = (tract.len() - rest.len()) / 3;
        if is_closed && !is_lost { exact.max(usual) } else { exact }
    }
}

/// A repeat locus of a catalogue.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Locus {
    /// Its name in the catalogue.
    pub name: String,
    /// The unit, on the strand of the gene where the catalogue tells it; may hold IUPAC codes.
    pub motif: Vec<u8>,
    /// The disease, or empty.
    pub disease: String,
    /// Where the ranges come from, or empty if there are none.
    pub source: String,
    /// Where the tract lies, in each assembly that the catalogue knows; GRCh38 comes first.
    pub regions: Vec<Region>,
    /// Other units that the catalogue lists.
    pub(crate) other_motifs: Vec<Vec<u8>>,
    /// Where ranges overlap, the earlier one holds.
    pub(crate) ranges: Vec<Range>,
    pub(crate) counting: Counting,
}

impl Locus {
    /// The class of an allele; `None` if no range holds it.
    pub fn classify(&self, copies: usize) -> Option<Class> {
        let holds =
            |range: &&Range| (range.min..=range.max.unwrap_or(usize::MAX)).contains(&copies);
        self.ranges.iter().find(holds).map(|range| range.class)
    }

    /// The class of an allele of `copies` or more, if a longer one could have no other.
    pub fn classify_at_least(&self, copies: usize) -> Option<Class> {
        self.classify(copies).filter(|&class| Some(class) == self.classify(usize::MAX))
    }

    /// All ranges on one line, as in `normal up to 35, intermediate 36-37, pathogenic 38 or more`;
    /// empty if there are none.
    pub fn ranges(&self) -> String {
        let mut ranges = self.ranges.clone();
        ranges.sort_by_key(|range| range.class);
        ranges.iter().map(Range::to_string).collect::<Vec<_>>().join(", ")
    }

    /// Whether `word` is the name or a part of it: catalogues write HTT or HD_HTT.
    pub(crate) fn answers_to(&self, word: &str) -> bool {
        let mut names = self.name.split('_').chain([self.name.as_str()]);
        names.any(|name| name.eq_ignore_ascii_case(word))
    }
}
