//! Which alignments stand for a read, and which lie in a region.

use super::header::Header;
use super::record::footprint;
use crate::Result;
use crate::seq::{AlignedRead, Alphabet, Op, Region, Sequence, Span};

/// Aligners clip a read where an expansion starts, so its alignment may stop short of the region.
/// Reads are sought this far outside it.
const CLIP_REACH: usize = 1000;

/// A region, resolved against a header.
#[derive(Clone, Debug)]
pub(super) struct Window {
    pub(super) contig: usize,
    span: Span,
    /// Where the alignments of its reads may lie.
    pub(super) searched: Span,
}

impl Window {
    pub(super) fn parse(text: &str, header: &Header) -> Result<Self> {
        let region = Region::parse(text, |name| header.contig(name).is_some())?;
        let unknown = || region.unknown(header.contigs.iter().map(|contig| contig.0.as_str()));
        let contig = header.contig(&region.name).ok_or_else(unknown)?;
        let length = header.contigs[contig].1;
        let span = region.span_within(length)?;
        let searched =
            Span::new(span.start.saturating_sub(CLIP_REACH), length.min(span.end + CLIP_REACH));
        Ok(Self { contig, span, searched })
    }

    /// Whether the read overlaps it, with its soft-clipped bases laid out on both sides.
    pub(super) fn holds(&self, read: &AlignedRead) -> bool {
        let Some((contig, aligned)) = footprint(read) else { return false };
        let [before, after] =
            read.placement.as_ref().map_or([0; 2], |it| it.clips(&[Op::SoftClip]));
        let unclipped = Span::new(aligned.start.saturating_sub(before), aligned.end + after);
        contig == self.contig && aligned.overlaps(self.searched) && unclipped.overlaps(self.span)
    }
}

/// The read as a sequence whose description tells where it aligns.
pub(super) fn sequence_of(read: AlignedRead, header: &Header) -> Sequence {
    let place = footprint(&read).filter(|_| !read.flags.is_unmapped());
    let describe = |(contig, span): (usize, _)| {
        Region { name: header.contigs[contig].0.clone(), span: Some(span) }.to_string()
    };
    let description = place.map(describe).unwrap_or_default();
    Sequence::from_upper_case(read.full_name(), description, read.bases, Alphabet::Dna)
}
