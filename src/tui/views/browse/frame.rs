//! The reading frame that `t` shows.

use super::Scene;
use crate::seq::{Alphabet, Span, Strand, complement, translate_codon};

/// How far on either side a frame is searched for stop codons.
const REACH: usize = 450;
/// A run of this many glutamines decides the frame, whatever the stops say.
const POLYQ: usize = 8;
/// No protein has a longer tract, and reading one would hold up a frame.
const LONGEST_TRACT: usize = 30_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::tui) struct Frame {
    pub(in crate::tui) strand: Strand,
    /// Codons start, on the forward strand's count, at the positions that leave this remainder by 3.
    phase: usize,
}

impl Frame {
    /// The frame in which a codon begins or ends at `border`.
    fn bounded_at(border: usize, strand: Strand) -> Self {
        Self { strand, phase: border % 3 }
    }

    /// Frames 0 to 5 are +1, +2, +3, -1, -2 and -3, counted from the ends of the whole record.
    fn numbered(number: usize, record: Span, offset: usize) -> Self {
        let (strand, border) = match number {
            0..3 => (Strand::Forward, number),
            _ => (Strand::Reverse, record.end + 6 - number),
        };
        Self::bounded_at(border + 3 - offset % 3, strand)
    }

    /// The residue whose codon has its middle base at `position`.
    pub(in crate::tui) fn residue(self, bases: &[u8], position: usize) -> Option<u8> {
        let start = position.checked_sub(1).filter(|start| start % 3 == self.phase)?;
        let [first, second, third] = *bases.get(start..)?.first_chunk()?;
        Some(translate_codon(match self.strand {
            Strand::Forward => [first, second, third],
            Strand::Reverse => [third, second, first].map(complement),
        }))
    }

    /// Higher for a longer stretch without a stop around `focus`, and highest if that reads as polyQ.
    fn merit(self, bases: &[u8], focus: Span) -> usize {
        let residue = |position| self.residue(bases, position);
        let middle = focus.start.midpoint(focus.end);
        let left = (middle.saturating_sub(REACH)..middle).rev().filter_map(residue);
        let right = (middle..middle + REACH).filter_map(residue);
        let open =
            left.take_while(|&r| r != b'*').count() + right.take_while(|&r| r != b'*').count();
        let glutamines = focus.range().take(REACH).filter(|&at| residue(at) == Some(b'Q')).count();
        open + if glutamines >= POLYQ { REACH } else { 0 }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(in crate::tui) enum Translation {
    #[default]
    Off,
    Best,
    Fixed(usize),
}

impl Translation {
    pub(super) fn next(self) -> Self {
        match self {
            Self::Off => Self::Best,
            Self::Best => Self::Fixed(0),
            Self::Fixed(5) => Self::Off,
            Self::Fixed(number) => Self::Fixed(number + 1),
        }
    }
}

/// A frame, and in words which it is and why.
pub(in crate::tui) struct Reading {
    pub(in crate::tui) frame: Frame,
    pub(in crate::tui) label: String,
}

pub(super) fn reading(scene: Scene, translation: Translation) -> Option<Reading> {
    let record = Span::new(0, scene.session.record_length());
    let frames =
        [0, 1, 2, 3, 4, 5].map(|number| Frame::numbered(number, record, scene.sequence().offset));
    let (frame, reason) = match translation {
        Translation::Off => return None,
        Translation::Fixed(number) => (frames[number], String::new()),
        Translation::Best => {
            annotated(scene).or_else(|| of_gene(scene)).unwrap_or_else(|| likeliest(scene, frames))
        }
    };
    let number = frames.iter().position(|&other| other == frame)? % 3 + 1;
    Some(Reading { frame, label: format!("frame {}{number}{reason}", frame.strand.symbol()) })
}

/// The longest run of glutamines that touches the repeat under the cursor, if that is a CAG or CAA
/// repeat on either strand, or a protein's own polyQ.
pub(super) fn polyq(scene: Scene) -> Option<usize> {
    let ((_, repeat), sequence) = (scene.session.repeat()?, scene.sequence());
    if sequence.alphabet == Alphabet::Protein {
        return (repeat.motif == b"Q").then_some(repeat.longest_pure);
    }
    let frame = reading(scene, Translation::Best)
        .filter(|_| repeat.period() == 3 && repeat.span.len() <= LONGEST_TRACT)?
        .frame;
    let around = repeat.span.start.saturating_sub(REACH)..repeat.span.end + REACH;
    let codons: Vec<_> =
        around.filter_map(|at| Some((at, frame.residue(&sequence.letters, at)?))).collect();
    let runs = codons
        .split(|codon| codon.1 != b'Q')
        .filter(|run| run.iter().any(|codon| repeat.span.contains(codon.0)));
    runs.map(<[_]>::len).max().filter(|&length| length >= repeat.longest_pure.max(3))
}

fn annotated(scene: Scene) -> Option<(Frame, String)> {
    let (cursor, offset) = (scene.session.cursor, scene.sequence().offset);
    let at_cursor = scene.features().iter().flat_map(|features| {
        features.lane.overlapping(Span::new(cursor, cursor + 1)).map(|item| features.feature(item))
    });
    let (cds, phase) =
        at_cursor.filter_map(|feature| Some((feature, usize::from(feature.phase?)))).next()?;
    let strand = cds.strand.unwrap_or_default();
    let border = match strand {
        Strand::Forward => cds.span.start + phase,
        Strand::Reverse => cds.span.end + 2 * phase,
    };
    Some((Frame::bounded_at(border + 3 - offset % 3, strand), " (CDS)".to_owned()))
}

fn of_gene(scene: Scene) -> Option<(Frame, String)> {
    let gene = scene.session.gene()?;
    Some((Frame::bounded_at(gene.tract.start, gene.strand), format!(" ({})", gene.gene)))
}

fn likeliest(scene: Scene, frames: [Frame; 6]) -> (Frame, String) {
    // Away from repeats the focus moves in strides, so that the frame does not flicker.
    let stride = scene.session.cursor / 150 * 150 + 75;
    let focus = scene.session.repeat().map_or(Span::new(stride, stride), |(_, repeat)| repeat.span);
    let best =
        frames.into_iter().rev().max_by_key(|frame| frame.merit(&scene.sequence().letters, focus));
    (best.unwrap_or(frames[0]), " (best guess)".to_owned())
}
