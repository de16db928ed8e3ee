//! A stretch of a record on one of its strands.

use crate::seq::{Sequence, Span, Strand, reverse_complement};
use crate::worker::Shared;

#[derive(Clone, PartialEq)]
pub(crate) struct Piece {
    pub(crate) sequence: Shared<Sequence>,
    pub(crate) span: Span,
    pub(crate) strand: Strand,
}

impl Piece {
    pub(crate) fn forward(sequence: &Shared<Sequence>, span: Span) -> Self {
        Self { sequence: sequence.clone(), span, strand: Strand::Forward }
    }

    pub(crate) fn whole(sequence: &Shared<Sequence>) -> Self {
        Self::forward(sequence, Span::new(0, sequence.len()))
    }

    /// The residues as the record has them.
    pub(crate) fn stored(&self) -> &[u8] {
        &self.sequence.letters[self.span.range()]
    }

    /// The residues as its strand reads them.
    pub(crate) fn letters(&self) -> Vec<u8> {
        match self.strand {
            Strand::Forward => self.stored().to_vec(),
            Strand::Reverse => reverse_complement(self.stored()),
        }
    }
}
