//! Finding a tract in a read.
//!
//! Each flank is first anchored in the read, by the read's alignment or by k-mers that prove the
//! locus. From the anchor, the border is where the flank explains the bases best up to it and the
//! motifs explain them best after it.

mod aligned;
mod border;
mod coded;
mod evidence;
mod flank;
mod flanks;
mod polyq;
mod screen;
mod seeds;

use std::borrow::Cow;

pub(super) use aligned::Site;
pub(super) use coded::CodedFlanks;
pub(super) use flanks::{Flanks, Tie};
pub(crate) use polyq::Gene;
pub(super) use screen::Screen;

use crate::seq::{Span, Strand, complement, on_strand};

/// How many bases on each side of a tract serve as its flanks.
pub(super) const FLANK: usize = 200;

/// The flanks that a record shows. Left and right are those of the motif's strand.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum FlanksSeen {
    /// Both.
    Both,
    /// Only the one before the tract.
    Left,
    /// Only the one after the tract.
    Right,
    /// Neither.
    Neither,
}

impl FlanksSeen {
    pub(crate) const ALL: [Self; 4] = [Self::Both, Self::Left, Self::Right, Self::Neither];

    /// From whether the left and the right one are shown.
    fn of(is_shown: [bool; 2]) -> Self {
        match is_shown {
            [true, true] => Self::Both,
            [true, false] => Self::Left,
            [false, true] => Self::Right,
            [false, false] => Self::Neither,
        }
    }

    /// `both`, `left`, `right` or `none`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Both => "both",
            Self::Left => "left",
            Self::Right => "right",
            Self::Neither => "none",
        }
    }
}

/// Where a tract lies in a record.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Place {
    pub(crate) strand: Strand,
    /// Counted along `strand`.
    pub(crate) span: Span,
    pub(crate) seen: FlanksSeen,
    /// Whether both ends of the tract are in the record.
    pub(crate) is_whole: bool,
    /// The edits in coded flanks: 100 for each that fits no better than chance.
    pub(crate) misfit: usize,
    /// Whether the record lacks flank as well as tract.
    pub(crate) is_deleted: bool,
}

impl Place {
    pub(super) fn new(strand: Strand, span: Span, seen: FlanksSeen) -> Self {
        Self {
            strand,
            span,
            seen,
            is_whole: seen == FlanksSeen::Both,
            misfit: 0,
            is_deleted: false,
        }
    }

    /// A locus that is missing after so many of a record's `length` bases.
    pub(super) fn deleted(strand: Strand, at: usize, length: usize) -> Self {
        Self {
            is_deleted: true,
            ..Self::new(strand, along(strand, Span::new(at, at), length), FlanksSeen::Both)
        }
    }

    /// The tract's positions as the record is written.
    pub(crate) fn in_record(&self, length: usize) -> Span {
        along(self.strand, self.span, length)
    }

    /// The tract's bases on the strand of the motif.
    pub(crate) fn tract<'a>(&self, bases: &'a [u8]) -> Cow<'a, [u8]> {
        on_strand(self.strand, &bases[self.in_record(bases.len()).range()])
    }

    /// The same place in a record of `length` bases, of which it was found in `window`.
    pub(super) fn widened(self, window: Span, length: usize) -> Self {
        Self {
            span: along(self.strand, self.in_record(window.len()).shifted(window.start), length),
            ..self
        }
    }

    /// How many bases of the record lie past an open end.
    pub(super) fn unexplained(&self, length: usize) -> usize {
        match self.seen {
            FlanksSeen::Left => length - self.span.end,
            FlanksSeen::Right => self.span.start,
            FlanksSeen::Both | FlanksSeen::Neither => 0,
        }
    }
}

/// `span` of `length` bases, counted along `strand`.
pub(super) fn along(strand: Strand, span: Span, length: usize) -> Span {
    match strand {
        Strand::Forward => span,
        Strand::Reverse => Span::new(length - span.end, length - span.start),
    }
}

/// The base `at` places along `strand`.
fn base_on(strand: Strand, bases: &[u8], at: usize) -> u8 {
    match strand {
        Strand::Forward => bases[at],
        Strand::Reverse => complement(bases[bases.len() - 1 - at]),
    }
}
