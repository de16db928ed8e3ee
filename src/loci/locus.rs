//! One locus.

use std::sync::Arc;

use super::{Assembly, Class, Role, Rules};
use crate::seq::{Region, Strand, reverse_complement};
use crate::text::as_text;

/// What the built-in catalogue knows of a disease locus, beyond how it is counted.
#[derive(Debug, PartialEq, Eq)]
pub(crate) struct BuiltIn {
    /// Its own name, STRchive's and its gene's.
    pub(crate) names: Vec<&'static str>,
    /// `AD`, `AR`, `XD` or `XR`, several with commas between, or empty.
    pub(crate) inheritance: &'static str,
    /// From `definitive` to `refuted`.
    pub(crate) evidence: &'static str,
    /// A sentence on what the ranges leave unsaid, or empty.
    pub(crate) remark: &'static str,
    /// The bases of GRCh38, on the strand of the motif. Some flanks are only a few bases, and
    /// lower case marks those that are common in the genome.
    pub(crate) left: &'static [u8],
    pub(crate) tract: &'static [u8],
    pub(crate) right: &'static [u8],
}

impl BuiltIn {
    /// The tract of GRCh38 on its forward strand, after the base before it. `strand` is the motif's.
    pub(crate) fn padded_tract(&self, strand: Strand) -> Vec<u8> {
        match strand {
            Strand::Forward => {
                [&self.left[self.left.len() - 1..], self.tract].concat().to_ascii_uppercase()
            }
            Strand::Reverse => {
                reverse_complement(&[self.tract, &self.right[..1]].concat().to_ascii_uppercase())
            }
        }
    }
}

/// What is known of one of a locus's regions.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Mapping {
    pub(crate) assembly: Assembly,
    /// The strand that reads as the motif. Only regions with the borders of the count have one.
    pub(crate) strand: Option<Strand>,
}

/// A repeat locus of a catalogue.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Locus {
    /// Its name in the catalogue.
    pub name: String,
    /// The unit that is counted, on the strand that its literature uses; may hold IUPAC codes.
    pub motif: Vec<u8>,
    /// The disease, or empty.
    pub disease: String,
    /// Where the ranges come from, or empty if there are none.
    pub source: String,
    /// Where the tract lies, in each assembly that the catalogue knows; GRCh38 comes first.
    pub regions: Vec<Region>,
    /// One for each region, or none if the catalogue names no assembly.
    pub(crate) mappings: Vec<Mapping>,
    /// For a user's entry at a built-in place: the assemblies that have the locus where it says.
    pub(crate) stated_on: Vec<Assembly>,
    pub(crate) rules: Arc<Rules>,
    pub(crate) known: Option<Arc<BuiltIn>>,
}

impl Locus {
    /// The class of an allele of `copies` plain copies; `None` if the locus has no ranges.
    pub fn classify(&self, copies: usize) -> Option<Class> {
        self.rules.class_by(&self.rules.ranges, copies)
    }

    /// The class of an allele of `copies` or more, if a longer one could have no other.
    pub fn classify_at_least(&self, copies: usize) -> Option<Class> {
        self.rules.class_from(&self.rules.ranges, copies)
    }

    /// All ranges on one line, as in `normal up to 35, intermediate 36-37, pathogenic 38 or more`;
    /// empty if there are none.
    pub fn ranges(&self) -> String {
        self.rules.ranges.to_string()
    }

    /// The ranges of alleles with some other motif or interruption, as in `with CAT: normal up to 35, …`.
    pub(crate) fn other_ranges(&self) -> String {
        let ranges = self
            .rules
            .other_ranges
            .iter()
            .map(|(motif, ranges)| format!("with {}: {ranges}", as_text(motif)));
        ranges.collect::<Vec<_>>().join("; ")
    }

    /// [`Self::ranges`], and then any others.
    pub(crate) fn all_ranges(&self) -> String {
        let semicolon = if self.rules.other_ranges.is_empty() { "" } else { "; " };
        format!("{}{semicolon}{}", self.ranges(), self.other_ranges())
    }

    /// The inheritance and the strength of the evidence, as in `AR, definitive evidence`, or empty.
    pub(crate) fn standing(&self) -> String {
        self.known.as_ref().map_or(String::new(), |known| {
            let comma = if known.inheritance.is_empty() { "" } else { ", " };
            format!("{}{comma}{} evidence", known.inheritance.replace(',', " or "), known.evidence)
        })
    }

    /// What the ranges leave unsaid, as that penetrance is incomplete, or empty.
    pub(crate) fn remark(&self) -> &'static str {
        self.known.as_ref().map_or("", |known| known.remark)
    }

    /// Its place on `assembly`, or else its first.
    pub(crate) fn region_on(&self, assembly: Option<Assembly>) -> Option<&Region> {
        let own = self.mappings.iter().position(|mapping| Some(mapping.assembly) == assembly);
        self.regions.get(own.unwrap_or(0))
    }

    /// The motifs that may fill the tract.
    pub(crate) fn tract_motifs(&self) -> impl Iterator<Item = &[u8]> {
        let others = self.rules.motifs.iter().filter(|motif| motif.role <= Role::Benign);
        [&self.motif[..]].into_iter().chain(others.map(|motif| &motif.bases[..]))
    }

    /// Its own name, and those of the disease locus that it is.
    pub(crate) fn names(&self) -> impl Iterator<Item = &str> {
        let known = self.known.iter().flat_map(|known| known.names.iter().copied());
        [self.name.as_str()].into_iter().chain(known.filter(|&name| name != self.name))
    }

    /// Whether `word` is one of its names, in any case.
    pub(crate) fn is_named(&self, word: &str) -> bool {
        self.names().any(|name| name.eq_ignore_ascii_case(word))
    }

    /// Whether `word` is a name or a part of one: catalogues write HTT or HD_HTT.
    pub(crate) fn answers_to(&self, word: &str) -> bool {
        let mut parts = self.names().flat_map(|name| name.split('_'));
        self.is_named(word) || parts.any(|part| part.eq_ignore_ascii_case(word))
    }
}
