//! Random access to a BGZF file. The reads of neighbouring loci lie in the same blocks, so those
//! that were inflated last are kept.

use std::collections::VecDeque;
use std::fs::File;
use std::io::{self, BufRead, Read};

use noodles::bgzf::{self, VirtualPosition};

use super::record::damaged;

/// At 64 kB each, enough for the long reads over a locus at a depth of some hundreds.
const BLOCKS_KEPT: usize = 256;

#[derive(Default)]
struct Block {
    /// Where it starts in the file, and where the next one does.
    offset: u64,
    next: u64,
    bytes: Vec<u8>,
}

pub(super) struct Blocks {
    reader: bgzf::io::Reader<File>,
    /// The oldest first.
    kept: VecDeque<Block>,
    /// The block of the cursor, and the place in it.
    current: usize,
    position: usize,
}

impl Blocks {
    pub(super) fn new(file: File) -> Self {
        Self { reader: bgzf::io::Reader::new(file), kept: VecDeque::new(), current: 0, position: 0 }
    }

    pub(super) fn seek(&mut self, to: VirtualPosition) -> io::Result<()> {
        self.enter(to.compressed())?;
        let position = usize::from(to.uncompressed());
        if position > self.kept[self.current].bytes.len() {
            return Err(damaged("the index points outside a block"));
        }
        self.position = position;
        Ok(())
    }

    /// Whether the cursor, which has been placed, is still before `end`.
    pub(super) fn is_before(&self, end: VirtualPosition) -> bool {
        let block = &self.kept[self.current];
        let is_inside = self.position < block.bytes.len();
        let here = if is_inside { (block.offset, self.position) } else { (block.next, 0) };
        here < (end.compressed(), usize::from(end.uncompressed()))
    }

    fn enter(&mut self, offset: u64) -> io::Result<()> {
        let known = self.kept.iter().rposition(|block| block.offset == offset);
        self.current = match known {
            Some(rank) => rank,
            None => self.inflate(offset)?,
        };
        self.position = 0;
        Ok(())
    }

    fn inflate(&mut self, offset: u64) -> io::Result<usize> {
        let start = VirtualPosition::new(offset, 0).ok_or_else(|| damaged("no block is there"))?;
        self.reader.seek(start)?;
        let inflated = self.reader.fill_buf()?;
        let is_full = self.kept.len() == BLOCKS_KEPT;
        let mut bytes = self.kept.pop_front_if(|_| is_full).unwrap_or_default().bytes;
        inflated.clone_into(&mut bytes);
        self.kept.push_back(Block { offset, next: self.reader.position(), bytes });
        Ok(self.kept.len() - 1)
    }
}

impl BufRead for Blocks {
    #[inline]
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        let block = &self.kept[self.current];
        if self.position == block.bytes.len() {
            self.enter(block.next)?;
        }
        Ok(&self.kept[self.current].bytes[self.position..])
    }

    #[inline]
    fn consume(&mut self, count: usize) {
        self.position += count;
    }
}

impl Read for Blocks {
    #[inline]
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.fill_buf()?.read(buffer)?;
        self.consume(count);
        Ok(count)
    }
}
