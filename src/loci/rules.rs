//! How a locus is counted and classed.

use serde::{Deserialize, Serialize};

use super::{Class, Ranges};
use crate::repeats::structure::is_rotation;
use crate::seq::reverse_complement;

/// What a motif is to its locus.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(crate) enum Role {
    /// What most people have.
    Reference,
    /// Its expansion causes disease. At a locus without ranges, simply the motif.
    Pathogenic,
    /// Harmless at any length, and not counted.
    Benign,
    /// A repeat beside the tract: shown, and not counted.
    Neighbour,
    /// A variant unit within the tract, counted as a copy.
    Interruption,
}

/// A motif that the catalogue lists, on the strand of the locus's own.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct ListedMotif {
    #[serde(rename = "letters")]
    pub(crate) bases: Vec<u8>,
    pub(crate) role: Role,
}

/// Which units of a tract are its copies.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Counting {
    /// Those of the reference and pathogenic motifs, with their interruptions.
    #[default]
    Units,
    /// As `Units`, less these bases, which usually close the tract.
    Before(Vec<u8>),
    /// Those of the commonest pathogenic motif, which lies among harmless ones.
    Inserted,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Rules {
    /// All motifs but the locus's own.
    pub(crate) motifs: Vec<ListedMotif>,
    pub(crate) counting: Counting,
    pub(crate) ranges: Ranges,
    /// The ranges of alleles that have this pathogenic motif or interruption.
    pub(crate) other_ranges: Vec<(Vec<u8>, Ranges)>,
    /// The ranges that hold where every allele of a person lies in them.
    #[serde(default)]
    pub(crate) biallelic: Ranges,
    /// Whether disease needs every copy of the locus to be affected.
    #[serde(default)]
    pub(crate) is_recessive: bool,
    /// Whether the locus is linked to a disease, even if it has no ranges.
    pub(crate) is_disease: bool,
    /// Whether that link is disputed or refuted.
    pub(crate) is_doubted: bool,
}

impl Rules {
    /// The class of a count under `ranges`, which are these rules' own.
    pub(crate) fn class_by(&self, ranges: &Ranges, copies: usize) -> Option<Class> {
        match ranges.class_of(copies) {
            None if self.is_disease => Some(Class::Uncertain),
            Some(Class::Uncertain) if copies == 0 && self.counting == Counting::Inserted => {
                Some(Class::Normal)
            }
            Some(class) if self.is_doubted && class != Class::Normal => Some(Class::Uncertain),
            class => class,
        }
    }

    /// The class that every count from `copies` up has, if there is one.
    pub(crate) fn class_from(&self, ranges: &Ranges, copies: usize) -> Option<Class> {
        let class = self.class_by(ranges, copies).filter(|&class| class != Class::Uncertain)?;
        ranges.classes_within(copies, usize::MAX).all(|other| other == class).then_some(class)
    }

    pub(crate) fn with_role(&self, role: Role) -> impl Iterator<Item = &[u8]> {
        self.motifs.iter().filter(move |motif| motif.role == role).map(|motif| &motif.bases[..])
    }
}

/// Whether two DNA units give the same repeat, in any rotation and on either strand.
pub(crate) fn is_same_repeat(a: &[u8], b: &[u8]) -> bool {
    a.len() == b.len() && (is_rotation(a, b) || is_rotation(a, &reverse_complement(b)))
}

/// Whether modes of inheritance, such as `AR` and `XD`, are all recessive. A locus that is both
/// dominant and recessive counts as dominant.
pub(crate) fn is_recessive<'a>(modes: impl IntoIterator<Item = &'a str>) -> bool {
    let mut modes = modes.into_iter().peekable();
    modes.peek().is_some() && modes.all(|mode| matches!(mode.trim(), "AR" | "XR" | "XLR"))
}
