//! A read with what its aligner, phaser and basecaller said of it.

mod differences;
mod methylation;

use super::Span;
pub(crate) use differences::Differences;
pub(crate) use methylation::Modifications;

/// A record of a BAM, CRAM or SAM file. Contigs are given by their place in the file's header.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct AlignedRead {
    /// The name that it shares with its mate.
    pub(crate) name: String,
    pub(crate) flags: Flags,
    /// Upper case, on the strand of the reference. They are as many as the CIGAR says, or none if
    /// the file leaves them out.
    pub(crate) bases: Vec<u8>,
    /// `None` if the read is unmapped.
    pub(crate) placement: Option<Placement>,
    /// The contig and position by which it is sorted; an unmapped read has those of its mate.
    pub(crate) position: Option<(usize, usize)>,
    /// The contig and position of its mate.
    pub(crate) mate: Option<(usize, usize)>,
    /// Where the other parts of a split read align, from `SA`.
    pub(crate) other_parts: Vec<(usize, Span)>,
    /// `HP`.
    pub(crate) haplotype: Option<u8>,
    /// `PS`.
    pub(crate) phase_set: Option<u32>,
    /// The sample of its `RG`, as a place among those of the header, if that has several.
    pub(crate) sample: Option<usize>,
    pub(crate) duplex: Duplex,
    pub(crate) modifications: Modifications,
    pub(crate) differences: Differences,
}

impl AlignedRead {
    /// The name, with `/1` or `/2` for a mate.
    pub(crate) fn full_name(&self) -> String {
        let mate = match (self.flags.is_paired(), self.flags.is_first(), self.flags.is_last()) {
            (true, true, false) => "/1",
            (true, false, true) => "/2",
            _ => "",
        };
        [&self.name, mate].concat()
    }

    /// Those in `window` of its contig, and at least the nearest on each side. There are none if it
    /// has no alignment or no bases.
    pub(crate) fn pieces(&self, window: Span) -> Vec<Piece> {
        let mut pieces: Vec<Piece> = Vec::new();
        let Some(placement) = self.placement.as_ref().filter(|_| !self.bases.is_empty()) else {
            return pieces;
        };
        for (op, length, start, read) in placement.steps() {
            match pieces.last_mut() {
                _ if !op.takes_reference() || !op.takes_read() => {}
                Some(last) if last.contig.end == start && last.read + last.contig.len() == read => {
                    last.contig.end += length;
                }
                Some(last) if last.contig.start > window.end => break,
                Some(last) if start + length < window.start => {
                    *last = Piece { contig: Span::new(start, start + length), read };
                }
                _ => pieces.push(Piece { contig: Span::new(start, start + length), read }),
            }
        }
        pieces
    }

    /// Its bases that are aligned to `window` and lie `margin` from any gap, each stretch with its start in the window.
    pub(crate) fn aligned_to(
        &self,
        window: Span,
        margin: usize,
    ) -> impl Iterator<Item = (usize, &[u8])> {
        self.pieces(window).into_iter().filter_map(move |Piece { contig, read }| {
            let part = Span::new(contig.start + margin, contig.end.saturating_sub(margin))
                .intersect(window);
            let bases = || &self.bases[read + part.start - contig.start..][..part.len()];
            (!part.is_empty()).then(|| (part.start - window.start, bases()))
        })
    }

    /// Whether one of its introns overlaps `span`.
    pub(crate) fn splices_out(&self, span: Span) -> bool {
        let spliced = self.placement.iter().filter(|it| it.cigar.iter().any(|op| op.0 == Op::Skip));
        let mut steps = spliced.flat_map(Placement::steps);
        steps.any(|(op, length, at, _)| op == Op::Skip && span.overlaps(Span::new(at, at + length)))
    }
}

/// A stretch of an alignment without gaps: its span on the contig, and its start in the read.
pub(crate) struct Piece {
    pub(crate) contig: Span,
    pub(crate) read: usize,
}

/// `dx`: a nanopore read may have been made of two others, the strands of one molecule.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub(crate) enum Duplex {
    #[default]
    Simplex,
    Parent,
    Child,
}

impl Duplex {
    /// From the tags that follow the name of a FASTQ record.
    pub(crate) fn in_header(description: &str) -> Self {
        let tag = description.split_whitespace().find_map(|tag| tag.strip_prefix("dx:i:"));
        tag.map_or(Self::Simplex, |value| Self::of(value.as_bytes()))
    }

    pub(crate) fn of(value: &[u8]) -> Self {
        match value {
            b"1" => Self::Child,
            b"-1" => Self::Parent,
            _ => Self::Simplex,
        }
    }
}

/// Where and how a read aligns.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Placement {
    pub(crate) contig: usize,
    /// On the contig, without clipped bases.
    pub(crate) span: Span,
    pub(crate) mapping_quality: u8,
    pub(crate) cigar: Vec<(Op, u32)>,
}

impl Placement {
    /// How many bases are clipped before and after it in one of these `ways`.
    pub(crate) fn clips(&self, ways: &[Op]) -> [usize; 2] {
        let is_clip = |op: &&(Op, u32)| matches!(op.0, Op::SoftClip | Op::HardClip);
        let bases = |op: &(Op, u32)| if ways.contains(&op.0) { op.1 as usize } else { 0 };
        let ops = self.cigar.iter();
        [
            ops.clone().take_while(is_clip).map(bases).sum(),
            ops.rev().take_while(is_clip).map(bases).sum(),
        ]
    }

    /// Each operation with its length, and its start on the contig and in the read's bases.
    pub(crate) fn steps(&self) -> impl Iterator<Item = (Op, usize, usize, usize)> {
        self.cigar.iter().scan((self.span.start, 0), |(on_contig, in_read), &(op, length)| {
            let step = (op, length as usize, *on_contig, *in_read);
            *on_contig += if op.takes_reference() { step.1 } else { 0 };
            *in_read += if op.takes_read() { step.1 } else { 0 };
            Some(step)
        })
    }
}

/// An operation of a CIGAR.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Op {
    /// `M`: a match or a mismatch.
    Aligned,
    /// `=`
    Match,
    /// `X`
    Mismatch,
    Insertion,
    Deletion,
    /// `N`: an intron.
    Skip,
    SoftClip,
    HardClip,
}

impl Op {
    /// Whether it moves along the contig.
    pub(crate) fn takes_reference(self) -> bool {
        !matches!(self, Self::Insertion | Self::SoftClip | Self::HardClip)
    }

    /// Whether it moves along the read's bases.
    pub(crate) fn takes_read(self) -> bool {
        !matches!(self, Self::Deletion | Self::Skip | Self::HardClip)
    }
}

/// The FLAG of a record.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Flags(pub(crate) u16);

impl Flags {
    pub(crate) fn is_paired(self) -> bool {
        self.0 & 0x1 != 0
    }

    pub(crate) fn is_unmapped(self) -> bool {
        self.0 & 0x4 != 0
    }

    pub(crate) fn is_mate_unmapped(self) -> bool {
        self.0 & 0x8 != 0
    }

    pub(crate) fn is_reverse(self) -> bool {
        self.0 & 0x10 != 0
    }

    pub(crate) fn is_first(self) -> bool {
        self.0 & 0x40 != 0
    }

    pub(crate) fn is_last(self) -> bool {
        self.0 & 0x80 != 0
    }

    pub(crate) fn is_secondary(self) -> bool {
        self.0 & 0x100 != 0
    }

    pub(crate) fn is_qc_failure(self) -> bool {
        self.0 & 0x200 != 0
    }

    pub(crate) fn is_duplicate(self) -> bool {
        self.0 & 0x400 != 0
    }

    pub(crate) fn is_supplementary(self) -> bool {
        self.0 & 0x800 != 0
    }
}

/// Takes the decimal number that starts `text`.
pub(crate) fn take_number(text: &mut &[u8]) -> Option<usize> {
    let (digits, rest) = text.split_at(text.iter().take_while(|it| it.is_ascii_digit()).count());
    *text = rest;
    let append =
        |number: u32, digit: &u8| number.checked_mul(10)?.checked_add((digit - b'0').into());
    let number = digits.iter().try_fold(0, append).filter(|_| !digits.is_empty())?;
    Some(number as usize)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_bases_in_a_window_are_those_of_a_walk_along_the_whole_alignment() {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..2000 {
            let ops = [Op::Aligned, Op::Match, Op::Mismatch, Op::Insertion, Op::Deletion, Op::Skip];
            let cigar =
                (0..rng.usize(..12)).map(|_| (ops[rng.usize(..6)], rng.u32(1..8))).collect();
            let placement = Placement { span: Span::new(5, 5), cigar, ..Placement::default() };
            let (start, mut expected) = (rng.usize(..40), Vec::new());
            let window = Span::new(start, start + rng.usize(..20));
            for (op, length, at, read) in placement.steps() {
                let paired = (0..length).filter(|_| op.takes_read() && op.takes_reference());
                let inside = paired.filter(|offset| window.contains(at + offset));
                expected.extend(inside.map(|offset| (at + offset - start, (read + offset) as u8)));
            }
            let read = AlignedRead {
                bases: (0..100).collect(),
                placement: Some(placement),
                ..AlignedRead::default()
            };
            let found = read
                .aligned_to(window, 0)
                .flat_map(|(at, bases)| (at..).zip(bases.iter().copied()));
            assert_eq!(found.collect::<Vec<_>>(), expected);
        }
    }
}
