//! What a distance measures.

use std::fmt;

use clap::ValueEnum;

use crate::compare::reduction::{self, Reduction};

/// What a distance measures.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, ValueEnum)]
#[non_exhaustive]
pub enum Method {
    /// From the mean length of matches with up to k mismatches
    #[default]
    Kacs,
    /// The edit distance
    Edit,
    /// The edit distance once tandem repeats are collapsed
    Collapse,
    /// The fraction of each that segments of the other do not cover
    Cover,
    /// From the length of the longest match with up to k mismatches
    Longest,
    /// As impure, divided by the longer length: the default of search
    ImpureNorm,
    /// As min-run, and repeats whose copies differ by substitutions collapse too
    Impure,
    /// As min-run, divided by the longer length
    MinRunNorm,
    /// As collapse, but only where at least five bases repeat
    MinRun,
    /// As mask-impure, divided by the longer length
    MaskImpureNorm,
    /// The edit distance without the later copies of tandem repeats, impure ones too
    MaskImpure,
    /// As mask-exact, divided by the longer length
    MaskExactNorm,
    /// The edit distance without the later copies of exact tandem repeats
    MaskExact,
    /// As collapse, divided by the longer length
    CollapseNorm,
    /// As edit, divided by the longer length
    EditNorm,
}

impl Method {
    /// The four basic methods, the default first. [`Method::every`] has the others too.
    pub const ALL: [Self; 4] = [Self::Kacs, Self::Edit, Self::Collapse, Self::Cover];

    /// Every method, the default first.
    pub fn every() -> &'static [Self] {
        Self::value_variants()
    }

    /// Whether it depends on k, the mismatches in a match.
    pub(crate) fn takes_k(self) -> bool {
        matches!(self, Self::Kacs | Self::Longest)
    }

    /// The same method as a database search knows it, if it is an edit distance.
    pub(crate) fn as_edit_distance(self) -> Option<reduction::Method> {
        let (reduction, normalised) = match self {
            Self::Kacs | Self::Cover | Self::Longest => return None,
            Self::Edit | Self::EditNorm => (Reduction::None, self == Self::EditNorm),
            Self::Collapse | Self::CollapseNorm => {
                (Reduction::Collapse, self == Self::CollapseNorm)
            }
            Self::Impure | Self::ImpureNorm => (Reduction::Impure, self == Self::ImpureNorm),
            Self::MinRun | Self::MinRunNorm => (Reduction::MinRun, self == Self::MinRunNorm),
            Self::MaskImpure | Self::MaskImpureNorm => {
                (Reduction::MaskImpure, self == Self::MaskImpureNorm)
            }
            Self::MaskExact | Self::MaskExactNorm => {
                (Reduction::MaskExact, self == Self::MaskExactNorm)
            }
        };
        Some(reduction::Method { reduction, normalised })
    }
}

impl fmt::Display for Method {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.to_possible_value().ok_or(fmt::Error)?.get_name())
    }
}
