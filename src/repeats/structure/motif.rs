//! Rotations of a motif: the canonical one, and the one that people know.

use crate::seq::{Alphabet, reverse_complement};

/// Motifs of repeat-expansion diseases as the literature spells them, each beside its reverse
/// complement, and last the telomere's.
const FAMILIAR: &[[&str; 2]] = &[
    ["CAG", "CTG"],
    ["CGG", "CCG"],
    ["GAA", "TTC"],
    ["CCTG", "CAGG"],
    ["ATTCT", "AGAAT"],
    ["TGGAA", "TTCCA"],
    ["TTTCA", "TGAAA"],
    ["TTTTA", "TAAAA"],
    ["AAGGG", "CCCTT"],
    ["AAAAG", "CTTTT"],
    ["GGGGCC", "GGCCCC"],
    ["GGCCTG", "CAGGCC"],
    ["CCCTCT", "AGAGGG"],
    ["CCCCGCCCCGCG", "CGCGGGGCGGGG"],
    ["TTAGGG", "CCCTAA"],
];

/// The smallest rotation of `motif`, over both strands for DNA.
///
/// ```
/// use repscope::{repeats::structure::canonical, seq::Alphabet};
///
/// assert_eq!(canonical(b"CTG", Alphabet::Dna), b"AGC");
/// ```
pub fn canonical(motif: &[u8], alphabet: Alphabet) -> Vec<u8> {
    let forward = smallest_rotation(motif);
    match alphabet {
        Alphabet::Dna => forward.min(smallest_rotation(&reverse_complement(motif))),
        Alphabet::Protein => forward,
    }
}

/// The rotation of `motif` that a known disease motif or its reverse complement has; failing
/// that, `motif` as it is.
///
/// ```
/// use repscope::{repeats::structure::familiar_rotation, seq::Alphabet};
///
/// assert_eq!(familiar_rotation(b"GCA", Alphabet::Dna), b"CAG");
/// assert_eq!(familiar_rotation(b"TGC", Alphabet::Dna), b"CTG");
/// ```
pub fn familiar_rotation(motif: &[u8], alphabet: Alphabet) -> Vec<u8> {
    rotated(motif, familiar_offset(motif, alphabet).unwrap_or(0))
}

/// Where in `motif` its familiar rotation starts, if it has one.
pub(crate) fn familiar_offset(motif: &[u8], alphabet: Alphabet) -> Option<usize> {
    let known = if alphabet == Alphabet::Dna { FAMILIAR.as_flattened() } else { &[] };
    known.iter().find_map(|known| rotation_offset(motif, known.as_bytes()))
}

/// Whether two motifs are rotations of each other.
pub(crate) fn is_rotation(a: &[u8], b: &[u8]) -> bool {
    rotation_offset(a, b).is_some()
}

fn rotation_offset(motif: &[u8], wanted: &[u8]) -> Option<usize> {
    if motif.len() != wanted.len() {
        return None;
    }
    (0..motif.len()).find(|&at| motif[at..].iter().chain(&motif[..at]).eq(wanted))
}

/// `motif`, read from `offset` round to just before it.
fn rotated(motif: &[u8], offset: usize) -> Vec<u8> {
    [&motif[offset..], &motif[..offset]].concat()
}

/// The length of the shortest substring of which `motif` is a whole number of copies.
pub(crate) fn primitive_period(motif: &[u8]) -> usize {
    // A shorter period divides the length by some of its prime factors.
    let (mut period, mut rest, mut factor) = (motif.len(), motif.len(), 2);
    while rest > 1 {
        if factor * factor > rest {
            factor = rest;
        }
        if !rest.is_multiple_of(factor) {
            factor += 1 + factor % 2;
            continue;
        }
        rest /= factor;
        if motif.starts_with(&motif[period / factor..period]) {
            period /= factor;
        }
    }
    period
}

/// Two starts race; the one that reads larger is out, with every start that it has passed.
fn smallest_rotation(motif: &[u8]) -> Vec<u8> {
    let (length, twice) = (motif.len(), motif.repeat(2));
    let (mut best, mut rival, mut equal) = (0, 1, 0);
    while rival < length && equal < length {
        let (ours, theirs) = (twice[best + equal], twice[rival + equal]);
        (best, rival, equal) = match ours.cmp(&theirs) {
            std::cmp::Ordering::Equal => (best, rival, equal + 1),
            std::cmp::Ordering::Less => (best, rival + equal + 1, 0),
            std::cmp::Ordering::Greater => {
                let next = rival.max(best + equal + 1);
                (next, next + 1, 0)
            }
        };
    }
    rotated(motif, best)
}
