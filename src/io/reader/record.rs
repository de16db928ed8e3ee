//! A record as it is read, before its alphabet is settled.

use crate::io::stream::decode;
use crate::seq::{Alphabet, Sequence, Verdict};
use crate::text::printable;

#[derive(Debug, Default)]
pub(in crate::io) struct Record {
    pub(in crate::io) name: String,
    pub(in crate::io) description: String,
    /// Upper-case residues and `*`.
    pub(in crate::io) letters: Vec<u8>,
    /// The alphabet that the format states.
    pub(in crate::io) declared: Option<Alphabet>,
    /// Whether the format says that it is a circle.
    pub(in crate::io) is_circular: bool,
    /// The line on which it starts.
    pub(in crate::io) line: usize,
}

impl Record {
    /// A record with no residues yet. `header` is the text after `>` or `@`.
    pub(in crate::io) fn with_header(header: &[u8], line: usize) -> Self {
        let header = decode(header);
        let header = header.trim();
        let (name, description) = header.split_once(char::is_whitespace).unwrap_or((header, ""));
        let (name, description) = (printable(name), printable(description.trim_start()));
        Self { name: name.into(), description: description.into(), line, ..Self::default() }
    }

    pub(in crate::io) fn verdict(&self) -> Verdict {
        match self.declared {
            Some(alphabet) => Verdict::Sure(alphabet),
            None => Verdict::of_record(&self.name, &self.description, &self.letters),
        }
    }

    /// A final `*` is dropped. One inside becomes the unknown residue, so that positions hold.
    pub(in crate::io) fn into_sequence(self, alphabet: Alphabet) -> Sequence {
        let mut residues = self.letters;
        while residues.pop_if(|residue| *residue == b'*').is_some() {}
        if let Some(first) = memchr::memchr(b'*', &residues) {
            let unknown = if alphabet == Alphabet::Dna { b'N' } else { b'X' };
            residues[first..].iter_mut().filter(|it| **it == b'*').for_each(|it| *it = unknown);
        }
        residues.shrink_to_fit();
        Sequence::from_upper_case(self.name, self.description, residues, alphabet)
    }
}
