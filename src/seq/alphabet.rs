//! DNA or protein.

use super::{IUPAC, Strand, Verdict, accepts_base};
use crate::text::as_text;
use crate::{Error, Result};

/// Whether a sequence is DNA or protein.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, clap::ValueEnum)]
pub enum Alphabet {
    /// Nucleotides, with IUPAC codes; U reads as T
    Dna,
    /// Amino acids
    Protein,
}

impl Alphabet {
    /// The strands that its sequences have.
    pub(crate) fn strands(self) -> &'static [Strand] {
        match self {
            Self::Dna => &[Strand::Forward, Strand::Reverse],
            Self::Protein => &[Strand::Forward],
        }
    }

    /// Guesses the alphabet of upper-case residues. Where they could be either, as `GAGAGA`, it is
    /// DNA; the file readers then also weigh the header and the other records.
    ///
    /// ```
    /// use repscope::seq::Alphabet;
    /// assert_eq!(Alphabet::detect(b"NNNNNNNNNNCAGRCAG"), Alphabet::Dna);
    /// assert_eq!(Alphabet::detect(b"MGAGAGAGAGAGAGAGAGAGA"), Alphabet::Protein);
    /// ```
    pub fn detect(residues: &[u8]) -> Self {
        Verdict::of_residues(residues).among(None)
    }

    /// Whether it can match in repeat finding: A, C, G or T, or any amino acid but X.
    #[inline]
    pub fn is_known(self, residue: u8) -> bool {
        match self {
            Self::Dna => matches!(residue, b'A' | b'C' | b'G' | b'T'),
            Self::Protein => residue != b'X',
        }
    }

    /// Whether `residue` of a sequence is one that `code` of a motif or flank stands for.
    #[inline]
    pub(crate) fn accepts(self, code: u8, residue: u8) -> bool {
        match self {
            Self::Dna => accepts_base(code, residue),
            Self::Protein => code == residue && self.is_known(residue),
        }
    }

    /// What a user typed as `what`, in upper case and with U as T.
    pub(crate) fn codes_of(self, typed: &[u8], what: &str) -> Result<Vec<u8>> {
        let code = |symbol: &u8| match (self, symbol.to_ascii_uppercase()) {
            (Self::Dna, b'U') => Some(b'T'),
            (Self::Dna, code) => IUPAC[1..].contains(&code).then_some(code),
            (Self::Protein, code) => (code.is_ascii_uppercase() || code == b'*').then_some(code),
        };
        let codes: Option<Vec<u8>> = typed.iter().map(code).collect();
        codes.ok_or_else(|| Error::Usage(format!("the {what} {} is not {self}", as_text(typed))))
    }

    /// The unit of length: `bp` or `aa`.
    pub fn unit(self) -> &'static str {
        match self {
            Self::Dna => "bp",
            Self::Protein => "aa",
        }
    }

    /// What one symbol of a sequence is called.
    pub(crate) fn noun(self) -> &'static str {
        match self {
            Self::Dna => "base",
            Self::Protein => "residue",
        }
    }
}

impl std::fmt::Display for Alphabet {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(match self {
            Self::Dna => "DNA",
            Self::Protein => "protein",
        })
    }
}
