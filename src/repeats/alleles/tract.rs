//! The tract as one record shows it.

use std::borrow::Cow;

use crate::repeats::loci::{Class, Counting, Locus, Place, Seen, on_strand};
use crate::repeats::structure::{Block, blocks, longest_pure, spell};
use crate::seq::{Alphabet, Span, Strand};

/// The tract in one read or record.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Tract {
    /// The strand of the record that reads as the motif.
    pub strand: Strand,
    /// Where it lies in the record as that is written.
    pub span: Span,
    /// Whether the record holds all of it. If not, the counts are lower bounds.
    pub spanning: bool,
    /// The flanks that were found.
    pub seen: Seen,
    /// The units, interruptions included, unless the locus has a convention of its own.
    pub copies: usize,
    /// The exact copies of the motif.
    pub pure: usize,
    /// The most exact copies in a row.
    pub longest_pure: usize,
    /// The units, which tile [`Tract::letters`]: positions count from the tract's first letter on
    /// the strand of the motif.
    pub blocks: Vec<Block>,
}

impl Tract {
    pub(super) fn new(
        place: &Place,
        record: &[u8],
        alphabet: Alphabet,
        motif: &[u8],
        counting: Counting,
    ) -> Self {
        let letters = place.tract(record);
        let blocks = blocks(&letters, motif);
        let pure: usize = blocks.iter().filter(|block| block.pure).map(|block| block.copies).sum();
        let is_closed = place.is_whole || place.seen == Seen::Right;
        let copies = match counting {
            Counting::Exact => pure,
            _ => (pure + impure_units(&blocks, motif.len(), place.is_whole))
                .saturating_sub(counting.uncounted(&letters, alphabet, is_closed)),
        };
        Self {
            strand: place.strand,
            span: place.in_record(record.len()),
            spanning: place.is_whole,
            seen: place.seen,
            copies,
            pure,
            longest_pure: longest_pure(&blocks),
            blocks,
        }
    }

    /// Its letters on the strand of the motif, given the record in which it was measured.
    pub fn letters<'a>(&self, record: &'a [u8]) -> Cow<'a, [u8]> {
        on_strand(self.strand, record.get(self.span.range()).unwrap_or_default())
    }

    /// Its letters spelled out, as in `(CAG)21 CAA CAG`.
    pub fn structure(&self, record: &[u8]) -> String {
        spell(&self.letters(record), &self.blocks)
    }

    /// Its class at `locus`. A lower bound has one only if a flank ties it to the locus and no
    /// longer allele could have another.
    pub fn class(&self, locus: &Locus) -> Option<Class> {
        match (self.spanning, self.seen) {
            (true, _) => locus.classify(self.copies),
            (false, Seen::Neither) => None,
            (false, _) => locus.classify_at_least(self.copies),
        }
    }
}

/// Each stretch between exact copies counts as the nearest whole number of units, so that inserted
/// and deleted bases do not add up along a long read. The two ends count as one stretch: together
/// they make a unit when the tract starts in another phase. A lower bound rounds them down.
fn impure_units(blocks: &[Block], period: usize, is_whole: bool) -> usize {
    let mut stretches = blocks
        .split(|block| block.pure)
        .map(|stretch| stretch.iter().map(|block| block.span.len()).sum::<usize>());
    let ends = stretches.next().unwrap_or(0) + stretches.next_back().unwrap_or(0);
    let ends = if is_whole { ends } else { ends - ends % period };
    stretches.chain([ends]).map(|letters| (letters + (period - 1) / 2) / period).sum()
}
