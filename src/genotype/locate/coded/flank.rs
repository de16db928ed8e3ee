//! The residues on one side of a tract, and how many edits they may have and still mean something.

use crate::aligner::edit::pattern::{LONGEST_PATTERN, Pattern};
use crate::aligner::wraparound::Motif;
use crate::seq::{Alphabet, complement};

const RESIDUES: &[u8] = b"ACDEFGHIKLMNPQRSTVWY";
/// Decoy DNA is drawn from each of these in turn: even, rich in GC, and rich in AT.
const COMPOSITIONS: [&[u8]; 3] = [b"ACGT", b"ACCGGT", b"AACGTT"];
const DECOY_BASES: usize = 2000;

/// A flank, read from the outside towards its tract.
///
/// Flanks differ in length, in complexity and in how much they resemble the repeat, so no fixed
/// share of edits suits them all. Each is measured against decoys instead.
#[derive(Clone, Debug)]
pub(super) struct Flank {
    pub(super) pattern: Pattern,
    /// The same on the other strand.
    pub(super) complement: Pattern,
    pub(super) codes: Vec<u8>,
    /// The edits with which it occurs by chance: in random residues, or in the repeat itself.
    chance: usize,
    /// With at most this many edits it identifies the locus without the other flank.
    pub(super) sure: usize,
}

impl Flank {
    /// Both `inward` and `motif` are read towards the tract. The last 64 residues are used. `None`
    /// if they cannot be told from the repeat.
    pub(super) fn new(inward: &[u8], motif: &Motif) -> Option<Self> {
        let alphabet = motif.alphabet();
        let codes = &inward[inward.len().saturating_sub(LONGEST_PATTERN)..];
        if codes.is_empty() {
            return None;
        }
        let whole = Pattern::new(codes, alphabet, codes.len(), 0);
        let random = whole.distance(random_residues(alphabet)).max(1);
        let chance =
            distance_to_repeat(&Pattern::new(codes, alphabet, random, 0), motif).min(random);
        if chance == 0 {
            return None;
        }
        let sure = (chance - 1).min(distance_to_simple_repeats(&whole, alphabet)) / 2;
        let limit = chance * 4 / 5;
        let opposite: Vec<_> = codes.iter().map(|&code| complement(code)).collect();
        Some(Self {
            pattern: Pattern::new(codes, alphabet, random, limit),
            complement: Pattern::new(&opposite, alphabet, random, limit),
            codes: codes.to_vec(),
            chance,
            sure,
        })
    }

    /// Edits as a percentage of those that chance needs.
    pub(super) fn misfit(&self, edits: usize) -> usize {
        100 * edits / self.chance
    }
}

/// The same residues on every run and every machine.
fn random_residues(alphabet: Alphabet) -> impl Iterator<Item = u8> {
    let mut state = 1u64;
    (0..COMPOSITIONS.len() * DECOY_BASES).map(move |at| {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        let bases = match alphabet {
            Alphabet::Dna => COMPOSITIONS[at / DECOY_BASES],
            Alphabet::Protein => RESIDUES,
        };
        bases[(state >> 33) as usize % bases.len()]
    })
}

/// The distance to a read that starts anywhere in the pure repeat.
fn distance_to_repeat(pattern: &Pattern, motif: &Motif) -> usize {
    let spell = |&code: &u8| {
        let fits = |&base: &u8| motif.alphabet().accepts(code, base);
        b"GCAT".iter().copied().find(fits).unwrap_or(code)
    };
    let unit: Vec<u8> = motif.bases().iter().map(spell).collect();
    let from = |phase| {
        pattern.distance(unit.iter().copied().cycle().skip(phase).take(2 * LONGEST_PATTERN))
    };
    (0..unit.len()).map(from).min().unwrap_or(0)
}

/// The distance to the nearest triplet repeat or run of one residue, which other loci are full of.
fn distance_to_simple_repeats(pattern: &Pattern, alphabet: Alphabet) -> usize {
    let units: Vec<[u8; 3]> = match alphabet {
        Alphabet::Dna => codons().collect(),
        Alphabet::Protein => RESIDUES.iter().map(|&residue| [residue; 3]).collect(),
    };
    let to = |unit: [u8; 3]| pattern.distance(unit.into_iter().cycle().take(LONGEST_PATTERN + 8));
    units.into_iter().map(to).min().unwrap_or(0)
}

pub(in crate::genotype::locate) fn codons() -> impl Iterator<Item = [u8; 3]> {
    (0..64).map(|index| [index / 16, index / 4 % 4, index % 4].map(|base| b"ACGT"[base]))
}
