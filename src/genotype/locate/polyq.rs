//! The polyQ genes, known by the protein on each side of their tract.

use std::sync::{LazyLock, OnceLock};

use super::coded::{CodedFlanks, codons};
use super::{FlanksSeen, Place, base_on};
use crate::aligner::wraparound::Motif;
use crate::loci::{Catalog, Locus, is_same_repeat};
use crate::seq::{Alphabet, IUPAC, Span, translate_codon};
use crate::{Progress, Result};

/// A gene, and the 21 residues on each side: as many codons as fit one pattern.
const FLANKS: &str = include_str!("../../../data/polyq_flanks.tsv");
/// Three prolines end a tract, even if a lone Q follows them, as in the mouse.
const PROLINES: &[u8] = b"PPP";
/// How many codons before the right flank they are sought.
const MAX_SHIFT: usize = 8;

static GENES: LazyLock<Vec<Gene>> =
    LazyLock::new(|| FLANKS.lines().skip(1).filter_map(Gene::from_row).collect());

/// A gene with a polyQ tract.
#[derive(Debug)]
pub(crate) struct Gene {
    pub(crate) name: &'static str,
    left: &'static [u8],
    right: &'static [u8],
    /// For DNA and for protein, made when first needed.
    flanks: [OnceLock<CodedFlanks>; 2],
}

impl Gene {
    fn from_row(row: &'static str) -> Option<Self> {
        let [name, left, right] = row.split('\t').collect::<Vec<_>>()[..] else { return None };
        Some(Self {
            name,
            left: left.as_bytes(),
            right: right.as_bytes(),
            flanks: Default::default(),
        })
    }

    pub(crate) fn all() -> &'static [Self] {
        &GENES
    }

    pub(crate) fn named(name: &str) -> Option<&'static Self> {
        GENES.iter().find(|gene| gene.name.eq_ignore_ascii_case(name))
    }

    /// The gene whose polyQ tract `locus` is.
    pub(crate) fn of(locus: &Locus) -> Option<&'static Self> {
        GENES.iter().find(|gene| gene.is_at(locus))
    }

    /// The catalogue's entry for this tract. RUNX2 has none: its entry is the alanine tract.
    pub(crate) fn locus<'a>(&self, catalog: &'a Catalog) -> Option<&'a Locus> {
        catalog.loci().iter().find(|locus| self.is_at(locus))
    }

    /// Whether a protein has the human residues beside `tract`, as far as it goes. Runs of one residue
    /// count as one, since their lengths differ among people.
    pub(crate) fn has_human_flanks(&self, residues: &[u8], tract: Span) -> bool {
        let runs = |residues: &[u8]| {
            residues.chunk_by(|a, b| a == b).map(|run| run[0]).collect::<Vec<_>>()
        };
        let (left, right) = (runs(&residues[..tract.start]), runs(&residues[tract.end..]));
        runs(self.left).iter().rev().zip(left.iter().rev()).all(|(a, b)| a == b)
            && runs(self.right).iter().zip(&right).all(|(a, b)| a == b)
    }

    fn is_at(&self, locus: &Locus) -> bool {
        locus.answers_to(self.name) && is_same_repeat(&locus.motif, b"CAG")
    }

    fn flanks(&self, alphabet: Alphabet) -> &CodedFlanks {
        self.flanks[usize::from(alphabet == Alphabet::Protein)].get_or_init(|| {
            let spell = |residues: &[u8]| spelled(residues, alphabet);
            let motif = Motif::of_codes(spell(b"Q"), alphabet);
            let mut flanks = CodedFlanks::new(&spell(self.left), &spell(self.right), motif)
                .expect("the flanks of the built-in proteins are not polyQ");
            flanks.takes_any_tract = false;
            flanks
        })
    }

    /// The polyQ tract in DNA or protein.
    pub(crate) fn locate(
        &self,
        bases: &[u8],
        alphabet: Alphabet,
        progress: &Progress,
    ) -> Result<Option<Place>> {
        let Some(mut place) = self.flanks(alphabet).locate(bases, progress)? else {
            return Ok(None);
        };
        place.span.end = self.true_end(&place, bases, alphabet);
        Ok(Some(place))
    }

    /// The prolines after the tracts of HTT and ATXN7 vary in number, which shifts the right flank
    /// by whole codons. This moves the border to the last glutamine, where an open end stops too.
    fn true_end(&self, place: &Place, bases: &[u8], alphabet: Alphabet) -> usize {
        let Span { start, mut end } = place.span;
        let is_at = |codes: &[u8], at: usize| {
            let base = |at| base_on(place.strand, bases, at);
            at + codes.len() <= bases.len()
                && codes.iter().zip(at..).all(|(&code, at)| alphabet.accepts(code, base(at)))
        };
        let glutamine = self.flanks(alphabet).motif.bases();
        let unit = glutamine.len();
        if self.right.starts_with(PROLINES) {
            let prolines = spelled(PROLINES, alphabet);
            let mut last_codons = end.saturating_sub(MAX_SHIFT * unit).max(start)..end;
            end = last_codons.find(|&at| is_at(&prolines, at)).unwrap_or(end);
        }
        while is_at(glutamine, end) {
            end += unit;
        }
        let last = (start + unit..=end).rev().find(|&end| is_at(glutamine, end - unit));
        if place.seen == FlanksSeen::Left {
            return last.unwrap_or(end);
        }
        let Some(last) = last.filter(|last| last + unit <= end) else { return end };
        let next = spelled(&self.right[..1], alphabet);
        (last..=end - unit).find(|&at| is_at(&next, at)).unwrap_or(end)
    }
}

/// The residues themselves, or IUPAC codes that accept all their codons.
fn spelled(residues: &[u8], alphabet: Alphabet) -> Vec<u8> {
    let codon_codes = |&residue: &u8| {
        let mut bases = [0; 3];
        for codon in codons().filter(|&codon| translate_codon(codon) == residue) {
            for (bases, base) in bases.iter_mut().zip(codon) {
                *bases |= IUPAC.iter().position(|&code| code == base).unwrap_or(0);
            }
        }
        bases.map(|bases| IUPAC[bases])
    };
    match alphabet {
        Alphabet::Dna => residues.iter().flat_map(codon_codes).collect(),
        Alphabet::Protein => residues.to_vec(),
    }
}
