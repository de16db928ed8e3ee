//! The polyQ genes, known by the protein on each side of their tract.

use std::sync::{LazyLock, OnceLock};

use super::flank::codons;
use super::motif::{IUPAC, accepts};
use super::probe::letter_on;
use super::{Catalog, Counting, Locus, Motif, Place, Probe, Seen, is_same_repeat};
use crate::seq::{Alphabet, Span, translate_codon};
use crate::{Progress, Result};

const PROTEINS: &str = include_str!("../../../data/polyQ_proteins.fa");
/// As many codons as fit one pattern.
const FLANK_RESIDUES: usize = 21;
/// Three prolines end a tract, even if a lone Q follows them, as in the mouse.
const PROLINES: &[u8] = b"PPP";
/// How many codons before the right flank they are sought.
const MAX_SHIFT: usize = 8;

static GENES: LazyLock<Vec<Gene>> =
    LazyLock::new(|| PROTEINS.split('>').filter_map(Gene::from_fasta).collect());

/// A gene with a polyQ tract.
#[derive(Debug)]
pub(crate) struct Gene {
    pub(crate) name: &'static str,
    left: Vec<u8>,
    right: Vec<u8>,
    /// For DNA and for protein, made when first needed.
    probes: [OnceLock<Probe>; 2],
}

impl Gene {
    /// Reads `accession gene`, then the protein.
    fn from_fasta(record: &'static str) -> Option<Self> {
        let (header, lines) = record.split_once('\n')?;
        let protein: Vec<u8> = lines.bytes().filter(u8::is_ascii_alphabetic).collect();
        let Span { start, end } = main_tract(&protein);
        Some(Self {
            name: header.split_whitespace().nth(1)?,
            left: protein[start.saturating_sub(FLANK_RESIDUES)..start].to_vec(),
            right: protein[end..].iter().copied().take(FLANK_RESIDUES).collect(),
            probes: Default::default(),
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

    fn is_at(&self, locus: &Locus) -> bool {
        locus.answers_to(self.name)
            && (locus.motif == b"CAN" || is_same_repeat(&locus.motif, b"CAG"))
    }

    /// How laboratories count this tract.
    pub(crate) fn counting(&self) -> Counting {
        match self.name {
            "HTT" => Counting::Before(b"CAACAG"),
            "AR" => Counting::Before(b"CAA"),
            _ => Counting::Units,
        }
    }

    pub(crate) fn probe(&self, alphabet: Alphabet) -> &Probe {
        self.probes[usize::from(alphabet == Alphabet::Protein)].get_or_init(|| {
            let spell = |residues: &[u8]| spelled(residues, alphabet);
            let motif = Motif::of_codes(spell(b"Q"), alphabet);
            let mut probe = Probe::new(&spell(&self.left), &spell(&self.right), motif)
                .expect("the flanks of the built-in proteins are not polyQ");
            probe.takes_any_tract = false;
            probe
        })
    }

    /// The polyQ tract in DNA or protein.
    pub(crate) fn locate(
        &self,
        letters: &[u8],
        alphabet: Alphabet,
        progress: &Progress,
    ) -> Result<Option<Place>> {
        let Some(mut place) = self.probe(alphabet).locate(letters, progress)? else {
            return Ok(None);
        };
        place.span.end = self.true_end(&place, letters, alphabet);
        // A protein has no read errors, so a run that stops is whole, whatever follows it.
        place.is_whole |=
            alphabet == Alphabet::Protein && place.span.start > 0 && place.span.end < letters.len();
        Ok(Some(place))
    }

    /// The prolines after the tracts of HTT and ATXN7 vary in number, which shifts the right flank
    /// by whole codons. This moves the border to the last glutamine, where an open end stops too.
    fn true_end(&self, place: &Place, letters: &[u8], alphabet: Alphabet) -> usize {
        let Span { start, mut end } = place.span;
        let is_at = |codes: &[u8], at: usize| {
            let letter = |at| letter_on(place.strand, letters, at);
            at + codes.len() <= letters.len()
                && codes.iter().zip(at..).all(|(&code, at)| accepts(alphabet, code, letter(at)))
        };
        let glutamine = self.probe(alphabet).motif.letters();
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
        if place.seen == Seen::Left {
            return last.unwrap_or(end);
        }
        let Some(last) = last.filter(|last| last + unit <= end) else { return end };
        let next = spelled(&self.right[..1], alphabet);
        (last..=end - unit).find(|&at| is_at(&next, at)).unwrap_or(end)
    }
}

/// The longest run of Q, with any run that only HQH parts from it, as in ATXN1.
fn main_tract(protein: &[u8]) -> Span {
    let longest = longest_glutamine_run(protein);
    let Some(before) = protein[..longest.start].strip_suffix(b"QHQH") else { return longest };
    let start = before.iter().rposition(|&residue| residue != b'Q').map_or(0, |at| at + 1);
    Span::new(start, longest.end)
}

pub(super) fn longest_glutamine_run(protein: &[u8]) -> Span {
    let (mut longest, mut start) = (Span::default(), 0);
    for run in protein.split(|&residue| residue != b'Q') {
        if run.len() > longest.len() {
            longest = Span::new(start, start + run.len());
        }
        start += run.len() + 1;
    }
    longest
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
