//! Which alignments stand for a read, and which lie in a region.

use std::io;

use noodles::core::Position;
use noodles::sam::Header;
use noodles::sam::alignment::Record;
use noodles::sam::alignment::record::cigar::{Op, op::Kind};

use super::reference::other_spelling;
use crate::Result;
use crate::seq::{Alphabet, Region, Sequence, Span};
use crate::text::letters;

/// Aligners clip a read where an expansion starts, so its alignment may stop short of the region.
/// Reads are sought this far outside it.
const CLIP_REACH: usize = 1000;

/// A region, resolved against a header.
#[derive(Clone, Debug)]
pub(super) struct Window {
    name: String,
    pub(super) id: usize,
    span: Span,
    /// Where the alignments of its reads may lie.
    pub(super) searched: Span,
}

impl Window {
    pub(super) fn parse(text: &str, header: &Header) -> Result<Self> {
        let known = header.reference_sequences();
        let region = Region::parse(text, |name| known.contains_key(name.as_bytes()))?;
        let other = other_spelling(&region.name);
        let found = known.get_full(region.name.as_bytes()).or(known.get_full(other.as_bytes()));
        let Some((id, name, entry)) = found else {
            return Err(region.unknown(known.keys().filter_map(|name| str::from_utf8(name).ok())));
        };
        let length = entry.length().get();
        let span = region.span_within(length)?;
        let searched =
            Span::new(span.start.saturating_sub(CLIP_REACH), length.min(span.end + CLIP_REACH));
        Ok(Self { name: name.to_string(), id, span, searched })
    }

    pub(super) fn query(&self) -> noodles::core::Region {
        let position = |number| Position::new(number).unwrap_or(Position::MIN);
        let interval = position(self.searched.start + 1)..=position(self.searched.end);
        noodles::core::Region::new(self.name.as_str(), interval)
    }

    pub(super) fn holds(&self, placement: &Placement) -> bool {
        placement.id == self.id
            && placement.aligned.overlaps(self.searched)
            && placement.unclipped.overlaps(self.span)
    }
}

/// Where a read lies on the reference.
pub(super) struct Placement {
    pub(super) id: usize,
    aligned: Span,
    /// With its soft-clipped bases laid out on both sides.
    unclipped: Span,
}

impl Placement {
    pub(super) fn of(record: &dyn Record, header: &Header) -> io::Result<Option<Self>> {
        let id = record.reference_sequence_id(header).transpose()?;
        let Some((id, start)) = id.zip(record.alignment_start().transpose()?) else {
            return Ok(None);
        };
        let ops: Vec<Op> = record.cigar().iter().collect::<io::Result<_>>()?;
        let length: usize =
            ops.iter().filter(|op| op.kind().consumes_reference()).map(|op| op.len()).sum();
        let aligned = Span::new(start.get() - 1, start.get() - 1 + length.max(1));
        let (before, after) = (soft_clip(ops.iter()), soft_clip(ops.iter().rev()));
        let unclipped = Span::new(aligned.start.saturating_sub(before), aligned.end + after);
        Ok(Some(Self { id, aligned, unclipped }))
    }

    fn describe(&self, header: &Header) -> Option<String> {
        let (name, _) = header.reference_sequences().get_index(self.id)?;
        Some(Region { name: name.to_string(), span: Some(self.aligned) }.to_string())
    }
}

fn soft_clip<'a>(mut inward: impl Iterator<Item = &'a Op>) -> usize {
    let outermost = inward.find(|op| op.kind() != Kind::HardClip);
    outermost.filter(|op| op.kind() == Kind::SoftClip).map_or(0, |op| op.len())
}

/// The read of a primary alignment.
pub(super) fn read_of(
    record: &dyn Record,
    placement: Option<&Placement>,
    header: &Header,
) -> io::Result<Option<Sequence>> {
    let flags = record.flags()?;
    if flags.is_secondary() || flags.is_supplementary() {
        return Ok(None);
    }
    let mate = match (flags.is_segmented(), flags.is_first_segment(), flags.is_last_segment()) {
        (true, true, false) => "/1",
        (true, false, true) => "/2",
        _ => "",
    };
    let name = record.name().map_or("*".into(), |name| letters(name));
    let bases: Vec<u8> = record.sequence().iter().collect();
    let mut read = Sequence::with_alphabet(format!("{name}{mate}"), bases, Some(Alphabet::Dna));
    let placement = placement.filter(|_| !flags.is_unmapped());
    read.description = placement.and_then(|at| at.describe(header)).unwrap_or_default();
    Ok(Some(read))
}
