//! DNA or protein, and how to tell which.

/// The kind of letters in a sequence.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, clap::ValueEnum)]
pub enum Alphabet {
    /// Nucleotides, with IUPAC codes; U reads as T
    Dna,
    /// Amino acids
    Protein,
}

impl Alphabet {
    /// Guesses the alphabet of upper-case letters.
    pub fn detect(letters: &[u8]) -> Self {
        let bases = letters.iter().filter(|letter| b"ACGTUN".contains(letter)).count();
        if bases * 10 >= letters.len() * 9 { Self::Dna } else { Self::Protein }
    }

    /// Whether a letter can match in repeat finding: A, C, G or T, or any residue but X.
    #[inline]
    pub fn is_known(self, letter: u8) -> bool {
        match self {
            Self::Dna => matches!(letter, b'A' | b'C' | b'G' | b'T'),
            Self::Protein => letter != b'X',
        }
    }

    /// The unit of length: `bp` or `aa`.
    pub fn unit(self) -> &'static str {
        match self {
            Self::Dna => "bp",
            Self::Protein => "aa",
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
