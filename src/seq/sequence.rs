//! A named sequence.

use super::{Alphabet, Span, Verdict};

/// One record, or a stretch of one.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Sequence {
    /// The first word of the header.
    pub name: String,
    /// The rest of the header.
    pub description: String,
    /// DNA or protein.
    pub alphabet: Alphabet,
    /// Its bases or residues, in upper case; in DNA, U is stored as T.
    pub letters: Vec<u8>,
    /// Where the first residue lies in the whole record: 0 unless this is a stretch of it.
    pub offset: usize,
}

impl Sequence {
    /// A record of `residues` in any case, with its alphabet detected.
    ///
    /// ```
    /// let rna = repscope::seq::Sequence::new("rna", "caugcag");
    /// assert_eq!(rna.letters, b"CATGCAG");
    /// ```
    pub fn new(name: impl Into<String>, residues: impl Into<Vec<u8>>) -> Self {
        Self::with_alphabet(name, residues, None)
    }

    /// As [`Sequence::new`], but `alphabet`, if given, overrides the detection.
    pub fn with_alphabet(
        name: impl Into<String>,
        residues: impl Into<Vec<u8>>,
        alphabet: Option<Alphabet>,
    ) -> Self {
        let mut residues = residues.into();
        residues.make_ascii_uppercase();
        let alphabet = alphabet.unwrap_or_else(|| Alphabet::detect(&residues));
        Self::from_upper_case(name.into(), String::new(), residues, alphabet)
    }

    pub(crate) fn from_upper_case(
        name: String,
        description: String,
        mut letters: Vec<u8>,
        alphabet: Alphabet,
    ) -> Self {
        if alphabet == Alphabet::Dna && memchr::memchr(b'U', &letters).is_some() {
            for residue in &mut letters {
                *residue = if *residue == b'U' { b'T' } else { *residue };
            }
        }
        Self { name, description, alphabet, letters, offset: 0 }
    }

    /// The number of bases or residues.
    pub fn len(&self) -> usize {
        self.letters.len()
    }

    /// Whether its length is 0.
    pub fn is_empty(&self) -> bool {
        self.letters.is_empty()
    }

    /// The part of the whole record that the residues are.
    pub(crate) fn stretch(&self) -> Span {
        Span::new(0, self.len()).shifted(self.offset)
    }

    /// A copy of the part of `span` that lies in the residues, which remembers where it came from.
    pub fn slice(&self, span: Span) -> Self {
        let span = Span::new(span.start.min(self.len()), span.end.min(self.len()));
        Self {
            name: self.name.clone(),
            description: self.description.clone(),
            alphabet: self.alphabet,
            letters: self.letters[span.range()].to_vec(),
            offset: self.offset + span.start,
        }
    }
}

/// The one alphabet in which records can be compared. One whose residues could be either, such as an
/// empty one, follows the others. The error is two records of which one is DNA and one protein.
pub(crate) fn shared_alphabet<'a>(
    records: impl Iterator<Item = &'a Sequence> + Clone,
) -> Result<Alphabet, [&'a Sequence; 2]> {
    let first = records.clone().next().map_or(Alphabet::Dna, |record| record.alphabet);
    if records.clone().all(|record| record.alphabet == first) {
        return Ok(first);
    }
    let mut sure = records.filter(|it| Verdict::of_residues(&it.letters).sure().is_some());
    let Some(leader) = sure.next() else { return Ok(Alphabet::Protein) };
    sure.find(|it| it.alphabet != leader.alphabet)
        .map_or(Ok(leader.alphabet), |other| Err([leader, other]))
}
