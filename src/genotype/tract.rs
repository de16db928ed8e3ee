//! The tract of one record, for callers of the library.

use std::borrow::Cow;

use super::{FlanksSeen, Model, Read};
use crate::loci::{Class, Locus, Ranges};
use crate::repeats::structure::{Block, spell};
use crate::seq::{Span, Strand, on_strand};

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
    pub seen: FlanksSeen,
    /// The units, interruptions included, unless the locus has a convention of its own.
    pub copies: usize,
    /// The exact copies of the motif.
    pub pure: usize,
    /// The most exact copies in a row.
    pub longest_pure: usize,
    /// The units, which tile [`Tract::letters`]: positions count from the tract's first residue on
    /// the strand of the motif.
    pub blocks: Vec<Block>,
    /// Its class at the locus that it was measured for, which knows more than `copies`, with that
    /// locus's ranges.
    judged: Option<(Ranges, Option<Class>)>,
}

impl Tract {
    pub(super) fn new(read: &Read, model: &Model, ranges: &Ranges) -> Self {
        let Read { excerpt, count, structure, class, .. } = read;
        let counted = count.by_motif.iter().find(|entry| entry.1 == count.copies && count.pure > 0);
        let is_counted =
            |motif: &Vec<u8>| *motif == model.motif || counted.is_some_and(|it| it.0 == *motif);
        let blocks = structure.stretches.iter().flat_map(|stretch| {
            let is_counted = is_counted(&stretch.motif);
            stretch
                .blocks
                .iter()
                .map(move |&block| Block { pure: block.pure && is_counted, ..block })
        });
        Self {
            strand: excerpt.strand,
            span: excerpt.span,
            spanning: excerpt.is_spanning,
            seen: excerpt.seen,
            copies: count.copies,
            pure: count.pure,
            longest_pure: count.longest_pure,
            blocks: blocks.collect(),
            judged: (!ranges.is_empty()).then(|| (ranges.clone(), *class)),
        }
    }

    /// Its residues on the strand of the motif, given the record in which it was measured.
    pub fn letters<'a>(&self, record: &'a [u8]) -> Cow<'a, [u8]> {
        on_strand(self.strand, record.get(self.span.range()).unwrap_or_default())
    }

    /// Its residues spelled out, as in `(CAG)21 CAA CAG`.
    pub fn structure(&self, record: &[u8]) -> String {
        spell(&self.letters(record), &self.blocks)
    }

    /// Its class at `locus`. A lower bound has one only if a flank ties it to the locus and no
    /// longer allele could have another.
    pub fn class(&self, locus: &Locus) -> Option<Class> {
        match (&self.judged, self.spanning, self.seen) {
            (Some((ranges, class)), ..) if *ranges == locus.rules.ranges => *class,
            (_, true, _) => locus.classify(self.copies),
            (_, false, FlanksSeen::Neither) => None,
            (_, false, _) => locus.classify_at_least(self.copies),
        }
    }
}
