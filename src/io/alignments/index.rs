//! Reading a `.bai`, `.csi` or `.crai`. noodles reserves memory by the counts in the first two, so
//! one damaged count would abort the process. They are checked against the file's length first.

use std::collections::HashMap;
use std::io::{self, Read};
use std::path::Path;
use std::sync::Arc;

use noodles::core::Position;
use noodles::csi::BinningIndex;
use noodles::csi::binning_index::index::reference_sequence::bin::Chunk;
use noodles::{bam::bai, bgzf, cram::crai, csi};

use super::in_use::InUse;
use super::record::damaged;
use crate::ordering::Order;
use crate::seq::Span;

const BAI_DEPTH: usize = 5;
/// Enough levels of bins for the longest contig that BAM can hold, at the finest bins in use.
const MOST_DEPTH: usize = 9;
const MOST_SHIFT: usize = 32;

/// Where the reads of a stretch lie in a BAM file.
pub(super) struct BamIndex(Arc<Bins>);

type Bins = Box<dyn BinningIndex + Send + Sync>;

impl BamIndex {
    pub(super) fn read(path: &Path) -> io::Result<Self> {
        static READ: InUse<Bins> = InUse::new();
        READ.get(path, || Self::parse(path)).map(Self)
    }

    fn parse(path: &Path) -> io::Result<Bins> {
        let bytes = std::fs::read(path)?;
        let unsound = || damaged("cut short or damaged");
        if let Some(body) = bytes.strip_prefix(b"BAI\x01") {
            walk(body, BAI_DEPTH, false).ok_or_else(unsound)?;
            return Ok(Box::new(bai::io::Reader::new(&bytes[..]).read_index()?));
        }
        let mut plain = Vec::new();
        bgzf::io::Reader::new(&bytes[..]).read_to_end(&mut plain)?;
        walk_csi(&plain).ok_or_else(unsound)?;
        Ok(Box::new(csi::io::Reader::new(&bytes[..]).read_index()?))
    }

    /// The parts of the file that may hold reads of `span`, in order.
    pub(super) fn chunks(&self, contig: usize, span: Span) -> io::Result<Vec<Chunk>> {
        let reach = 1 << (self.0.min_shift() + 3 * self.0.depth());
        let ends = Position::new(span.start + 1).zip(Position::new(span.end.min(reach)));
        match ends.filter(|(first, last)| first <= last) {
            Some((first, last)) => self.0.query(contig, (first..=last).into()),
            None => Ok(Vec::new()),
        }
    }
}

fn walk_csi(index: &[u8]) -> Option<()> {
    let rest = &mut index.strip_prefix(b"CSI\x01")?;
    number(rest).filter(|shift| (1..=MOST_SHIFT).contains(shift))?;
    let depth = number(rest).filter(|&depth| depth <= MOST_DEPTH)?;
    skip_list(rest, 1)?;
    walk(rest, depth, true)
}

/// Passes over every list of the index; `None` if one runs past the end, or a bin cannot exist.
fn walk(mut index: &[u8], depth: usize, is_csi: bool) -> Option<()> {
    const CHUNK_BYTES: usize = 16;
    const OFFSET_BYTES: usize = 8;
    let (rest, last_bin) = (&mut index, (8 << (3 * depth)) / 7 + 1);
    for _contig in 0..number(rest)? {
        for _bin in 0..number(rest)? {
            number(rest).filter(|&id| id <= last_bin)?;
            rest.split_off(..if is_csi { OFFSET_BYTES } else { 0 })?;
            skip_list(rest, CHUNK_BYTES)?;
        }
        if !is_csi {
            skip_list(rest, OFFSET_BYTES)?;
        }
    }
    Some(())
}

fn number(rest: &mut &[u8]) -> Option<usize> {
    let (bytes, after) = rest.split_first_chunk()?;
    *rest = after;
    usize::try_from(u32::from_le_bytes(*bytes)).ok()
}

fn skip_list(rest: &mut &[u8], item_bytes: usize) -> Option<()> {
    let bytes = number(rest)?.checked_mul(item_bytes)?;
    *rest = rest.get(bytes..)?;
    Some(())
}

/// For each contig of a CRAM file, what each slice covers and where its container starts.
pub(super) struct CramIndex(HashMap<usize, Vec<(Span, u64)>>);

impl CramIndex {
    pub(super) fn read(path: &Path) -> io::Result<Self> {
        let mut slices: HashMap<_, Vec<_>> = HashMap::new();
        for slice in crai::fs::read(path)? {
            if let Some(contig) = slice.reference_sequence_id() {
                let start = slice.alignment_start().map_or(0, |start| start.get() - 1);
                let span = Span::new(start, start.saturating_add(slice.alignment_span().max(1)));
                slices.entry(contig).or_default().push((span, slice.offset()));
            }
        }
        Ok(Self(slices))
    }

    /// The containers that may hold reads of `span`, in order.
    pub(super) fn containers(&self, contig: usize, span: Span) -> Vec<u64> {
        let slices = self.0.get(&contig).into_iter().flatten();
        let mut offsets = Vec::from_iter(slices.filter(|it| it.0.overlaps(span)).map(|it| it.1));
        offsets.order();
        offsets.dedup();
        offsets
    }
}
