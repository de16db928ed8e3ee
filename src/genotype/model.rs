//! All that measuring, calling and classing need to know of a locus.

use serde::{Deserialize, Serialize};

use super::decompose::{Source, Structure, TractEnds};
use crate::loci::{Counting, Role, Rules};
use crate::ordering::Order;
use crate::seq::Alphabet;

/// A tract is degenerate with an edit in so many bases.
const DEGENERATE_BASES: usize = 20;

/// What the reference's own tract is like.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Baseline {
    /// The bases of partial units at its ends, which no allele gets a copy for.
    pub(super) spare: usize,
    /// Its bases that are no listed motif, which are thus no news in an allele.
    pub(super) unlisted: usize,
    /// Whether it is so far from a pure repeat that its alleles part into motifs by chance.
    pub(super) is_degenerate: bool,
    /// Its copies, if the bases are a genome's and not a guess from reads.
    pub(super) copies: Option<usize>,
    /// Its bases, if its borders are known.
    #[serde(default)]
    pub(super) length: Option<usize>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Model {
    pub(crate) motif: Vec<u8>,
    pub(crate) rules: Rules,
    pub(crate) is_protein: bool,
    pub(super) baseline: Baseline,
}

impl Model {
    pub(super) fn new(motif: &[u8], rules: &Rules, alphabet: Alphabet) -> Self {
        let is_protein = alphabet == Alphabet::Protein;
        Self {
            motif: motif.to_vec(),
            rules: rules.clone(),
            is_protein,
            baseline: Baseline::default(),
        }
    }

    /// The model of the same polyQ tract in a protein.
    pub(super) fn in_protein(&self) -> Self {
        let counting = match &self.rules.counting {
            Counting::Before(codons) => Counting::Before(b"Q".repeat(codons.len() / 3)),
            other => other.clone(),
        };
        let other_ranges = self.rules.other_ranges.iter();
        let other_ranges =
            other_ranges.map(|(codon, ranges)| (crate::seq::translate(codon), ranges.clone()));
        let rules = Rules {
            motifs: Vec::new(),
            counting,
            other_ranges: other_ranges.collect(),
            ..self.rules.clone()
        };
        Self::new(b"Q", &rules, Alphabet::Protein)
    }

    /// Takes note of the reference's tract.
    pub(super) fn calibrated(mut self, tract: &[u8], is_genome: bool) -> Self {
        let structure = Structure::of(tract, &self, Source::Consensus, TractEnds::Closed);
        self.baseline.unlisted = structure.unlisted_bases();
        let is_impure = self.rules.ranges.is_empty()
            && DEGENERATE_BASES * structure.edits >= tract.len().max(1);
        self.baseline.is_degenerate = self.baseline.unlisted > 0 || is_impure;
        self.baseline.spare = structure.spare_bases();
        self.baseline.length = Some(tract.len());
        let structure = Structure::of(tract, &self, Source::Consensus, TractEnds::Closed);
        self.baseline.copies = is_genome.then(|| structure.count(tract, &self).copies);
        self
    }

    /// Whether it could be that of a locus: one that is read from a file may be anything.
    pub(crate) fn is_sound(&self) -> bool {
        let is_whole_units =
            |closing: &[u8]| !closing.is_empty() && closing.len().is_multiple_of(self.motif.len());
        !self.motif.is_empty()
            && self.rules.motifs.iter().all(|motif| !motif.bases.is_empty())
            && !matches!(&self.rules.counting, Counting::Before(closing) if !is_whole_units(closing))
    }

    pub(crate) fn alphabet(&self) -> Alphabet {
        if self.is_protein { Alphabet::Protein } else { Alphabet::Dna }
    }

    /// The motifs that may fill a stretch. The first is the usual one, which gets doubtful bases.
    pub(crate) fn repeats(&self) -> Vec<(&[u8], Role)> {
        let others = self.rules.motifs.iter().filter(|motif| motif.role != Role::Interruption);
        let mut repeats = vec![(&self.motif[..], Role::Pathogenic)];
        repeats.extend(others.map(|motif| (&motif.bases[..], motif.role)));
        if self.rules.counting == Counting::Inserted {
            repeats.order_by_key(|repeat| repeat.1);
        }
        repeats
    }

    /// The length of the usual motif.
    pub(crate) fn period(&self) -> usize {
        let is_inserted = self.rules.counting == Counting::Inserted;
        self.rules.with_role(Role::Reference).find(|_| is_inserted).unwrap_or(&self.motif).len()
    }
}
