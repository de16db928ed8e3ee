//! Telling DNA from protein. A, C, G and T are amino acids too, so the letters of a low-complexity
//! sequence can leave it open; then its header may tell.

use super::Alphabet::{self, Dna, Protein};

/// No known protein is half as long.
pub(crate) const LONGEST_PROTEIN: usize = 100_000;

/// What some evidence says of the alphabet.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Verdict {
    Sure(Alphabet),
    /// Any other evidence outweighs this.
    Leaning(Alphabet),
}

/// The classes of letters that are counted: the four bases, the wildcards, the other IUPAC codes,
/// and the letters that only proteins have.
const CLASSES: [&[u8]; 7] = [b"A", b"C", b"G", b"TU", b"NX", b"RYKMSWBDHV", b"EFIJLOPQZ"];

/// For each letter, a one in the byte of its class, so that one addition counts it.
const TALLIES: [u64; 256] = {
    let mut tallies = [0; 256];
    let mut class = 0;
    while class < CLASSES.len() {
        let mut member = 0;
        while member < CLASSES[class].len() {
            tallies[CLASSES[class][member] as usize] = 1 << (8 * class);
            member += 1;
        }
        class += 1;
    }
    tallies
};

/// Counts the classes, in an even sample if there are many letters.
fn census(residues: &[u8]) -> [usize; 7] {
    let mut counts = [0; 7];
    for chunk in residues.chunks(u8::MAX.into()).step_by(1 + residues.len() / LONGEST_PROTEIN) {
        let tally: u64 = chunk.iter().map(|&residue| TALLIES[usize::from(residue)]).sum();
        for (count, more) in counts.iter_mut().zip(tally.to_le_bytes()) {
            *count += usize::from(more);
        }
    }
    counts
}

impl Verdict {
    /// What upper-case letters say by themselves.
    pub(crate) fn of_residues(letters: &[u8]) -> Self {
        let [a, c, g, t, wild, ambiguous, residues] = census(letters);
        let bases = a + c + g + t;
        let total = bases + wild + ambiguous + residues;
        let is_varied = [a, c, g, t].iter().filter(|&&count| count * 20 > bases).count() >= 3;
        let is_long = letters.len() > LONGEST_PROTEIN;
        let is_plain = (ambiguous + residues) * 10 <= total;
        if (is_long || (is_varied && is_plain && total > 3)) && residues * 50 <= total {
            Self::Sure(Dna)
        } else if residues > 0 || (ambiguous * 2 > total && total >= 20) {
            Self::Sure(Protein)
        } else if is_varied && ambiguous * 3 <= total {
            // A degenerate primer.
            Self::Leaning(Dna)
        } else if letters.starts_with(b"M") || !is_plain {
            Self::Leaning(Protein)
        } else {
            Self::Leaning(Dna)
        }
    }

    /// What a record says: its letters first, then its header, then a final stop.
    pub(crate) fn of_record(name: &str, description: &str, residues: &[u8]) -> Self {
        match Self::of_residues(residues) {
            Self::Leaning(_) if let Some(told) = told_by(name, description) => Self::Sure(told),
            Self::Leaning(_) if residues.ends_with(b"*") => Self::Leaning(Protein),
            verdict => verdict,
        }
    }

    pub(crate) fn sure(self) -> Option<Alphabet> {
        match self {
            Self::Sure(alphabet) => Some(alphabet),
            Self::Leaning(_) => None,
        }
    }

    /// The alphabet, given that of the records around this one, if they agree on one.
    pub(crate) fn among(self, others: Option<Alphabet>) -> Alphabet {
        match self {
            Self::Sure(alphabet) => alphabet,
            Self::Leaning(alphabet) => others.unwrap_or(alphabet),
        }
    }
}

/// The alphabet that a header gives away, by a database's prefix or by a word.
fn told_by(name: &str, description: &str) -> Option<Alphabet> {
    let has_prefix = |prefixes: &str| prefixes.split(' ').any(|prefix| name.starts_with(prefix));
    let has_word = |known: &str| {
        let words = [name, description].map(|text| text.split(|c: char| !c.is_ascii_alphabetic()));
        let mut words = words.into_iter().flatten().filter(|word| word.len() > 1);
        words.any(|word| known.split(' ').any(|known| known.eq_ignore_ascii_case(word)))
    };
    if has_prefix("sp| tr| UniRef NP_ XP_ WP_ YP_ ENSP") || has_word("aa pep") {
        Some(Protein)
    } else if has_prefix("NM_ NR_ NC_ NG_ XM_ XR_ ENST ENSG")
        || has_word("dna rna mrna cdna cds bp nt gene genome chromosome microsatellite primer")
    {
        // Before the words for protein, since the header of a gene often names its product.
        Some(Dna)
    } else {
        has_word("protein peptide dipeptide polypeptide dpr").then_some(Protein)
    }
}
