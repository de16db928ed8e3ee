//! The `.fai` index that `samtools faidx` writes: where the bases of each record lie.

use crate::io::stream::decode;
use crate::text::printable;

#[derive(Clone, Debug)]
pub(super) struct Entry {
    pub(super) name: String,
    pub(super) length: usize,
    /// The byte of the first base.
    pub(super) offset: u64,
    /// Bases in a full line.
    pub(super) line_bases: usize,
    /// Bytes in a full line, with its ending.
    pub(super) line_bytes: usize,
}

impl Entry {
    /// Reads a line of the index.
    pub(super) fn parse(line: &[u8]) -> Option<Self> {
        let line = decode(line);
        let mut cells = line.trim_end().split('\t');
        let name = printable(cells.next()?).into_owned();
        // The bound keeps all sums of these numbers from overflowing.
        let mut number = || cells.next()?.parse::<usize>().ok().filter(|&it| (it as u64) < 1 << 50);
        let (length, offset) = (number()?, number()? as u64);
        let (line_bases, line_bytes) = (number()?, number()?);
        let ending = line_bytes.checked_sub(line_bases)?;
        let is_sound = (length == 0 || line_bases > 0) && ending < 1 << 10;
        is_sound.then_some(Self { name, length, offset, line_bases, line_bytes })
    }

    /// The byte of the base at `position`.
    pub(super) fn byte_of(&self, position: usize) -> u64 {
        let (line, column) = (position / self.line_bases, position % self.line_bases);
        self.offset + line as u64 * self.line_bytes as u64 + column as u64
    }

    /// The byte after the last base.
    pub(super) fn end(&self) -> u64 {
        self.length.checked_sub(1).map_or(self.offset, |last| self.byte_of(last) + 1)
    }
}
