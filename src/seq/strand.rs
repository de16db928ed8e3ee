//! The two strands of DNA.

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

/// The complement of a base or IUPAC code; any other byte stays as it is.
#[inline]
pub fn complement(base: u8) -> u8 {
    bio::alphabets::dna::complement(base)
}

/// The other strand, read in its own direction.
///
/// ```
/// assert_eq!(repscope::seq::reverse_complement(b"CAGN"), b"NCTG");
/// ```
pub fn reverse_complement(bases: &[u8]) -> Vec<u8> {
    bio::alphabets::dna::revcomp(bases)
}
