//! The two strands of DNA.

use std::borrow::Cow;

use super::IUPAC;

/// The strand on which something lies.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Strand {
    /// As the record is written.
    #[default]
    Forward,
    /// Its reverse complement.
    Reverse,
}

impl Strand {
    /// `+` or `-`.
    pub fn symbol(self) -> &'static str {
        match self {
            Self::Forward => "+",
            Self::Reverse => "-",
        }
    }

    /// The other strand.
    pub fn flipped(self) -> Self {
        match self {
            Self::Forward => Self::Reverse,
            Self::Reverse => Self::Forward,
        }
    }
}

/// A constant, since bio's table is behind a call and a lock. Complementing reverses a code's four bits.
const COMPLEMENTS: [u8; 256] = {
    let (mut table, mut byte) = ([0; 256], 0);
    while byte < table.len() {
        table[byte] = byte as u8;
        byte += 1;
    }
    let mut bits = 0;
    while bits < IUPAC.len() {
        let (code, other) = (IUPAC[bits], IUPAC[((bits as u8).reverse_bits() >> 4) as usize]);
        table[code as usize] = other;
        table[code.to_ascii_lowercase() as usize] = other.to_ascii_lowercase();
        bits += 1;
    }
    table
};

/// The complement of a base or IUPAC code; any other byte stays as it is.
#[inline]
pub fn complement(base: u8) -> u8 {
    COMPLEMENTS[usize::from(base)]
}

/// The other strand, read in its own direction.
///
/// ```
/// assert_eq!(repscope::seq::reverse_complement(b"CAGN"), b"NCTG");
/// ```
pub fn reverse_complement(bases: &[u8]) -> Vec<u8> {
    bases.iter().rev().map(|&base| complement(base)).collect()
}

/// `bases` as `strand` reads them.
pub(crate) fn on_strand(strand: Strand, bases: &[u8]) -> Cow<'_, [u8]> {
    match strand {
        Strand::Forward => Cow::Borrowed(bases),
        Strand::Reverse => Cow::Owned(reverse_complement(bases)),
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn every_byte_has_the_complement_that_bio_gives() {
        for byte in 0..=u8::MAX {
            assert_eq!(super::complement(byte), bio::alphabets::dna::complement(byte));
        }
    }
}
