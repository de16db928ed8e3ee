//! What a count means.

use std::cmp::Ordering;
use std::fmt;

/// What an allele means at a locus, ordered from harmless to worst. For research, not for diagnosis.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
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
    /// Likely to expand into the pathogenic range in the next generation.
    Premutation,
    /// The reads, or what is known of the locus, support no other class.
    Uncertain,
}

impl Class {
    /// From harmless to worst. The variants cannot stand in this order, since their numbers are released.
    pub(crate) const ALL: [Self; 7] = [
        Self::Normal,
        Self::Intermediate,
        Self::Uncertain,
        Self::Premutation,
        Self::ReducedPenetrance,
        Self::Pathogenic,
        Self::FullPenetrance,
    ];

    /// The class in words.
    pub fn name(self) -> &'static str {
        match self {
            Self::Normal => "normal",
            Self::Intermediate => "intermediate",
            Self::ReducedPenetrance => "reduced penetrance",
            Self::Pathogenic => "pathogenic",
            Self::FullPenetrance => "full penetrance",
            Self::Premutation => "premutation",
            Self::Uncertain => "uncertain",
        }
    }

    pub(crate) fn named(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|class| class.name() == name)
    }

    fn severity(self) -> Option<usize> {
        Self::ALL.iter().position(|&class| class == self)
    }
}

impl Ord for Class {
    fn cmp(&self, other: &Self) -> Ordering {
        self.severity().cmp(&other.severity())
    }
}

impl PartialOrd for Class {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl fmt::Display for Class {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}
