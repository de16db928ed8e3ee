//! UTF-16, as Windows programs write it, read as UTF-8.

use std::io::{self, Cursor, ErrorKind, Read};

use super::source::Bytes;

const BLOCK_BYTES: u64 = 1 << 16;

pub(super) struct Utf16 {
    bytes: Bytes,
    unit: fn([u8; 2]) -> u16,
    /// The first half of a surrogate pair that the last block ended in.
    held: Option<u16>,
    decoded: Cursor<String>,
}

impl Utf16 {
    pub(super) fn new(bytes: Bytes, unit: fn([u8; 2]) -> u16) -> Self {
        Self { bytes, unit, held: None, decoded: Cursor::default() }
    }

    fn decode_block(&mut self) -> io::Result<String> {
        let mut block = Vec::new();
        self.bytes.by_ref().take(BLOCK_BYTES).read_to_end(&mut block)?;
        let (pairs, odd) = block.as_chunks();
        if !odd.is_empty() {
            return Err(io::Error::new(ErrorKind::UnexpectedEof, "half a UTF-16 character"));
        }
        let mut units = Vec::from_iter(self.held.take());
        units.extend(pairs.iter().map(|&pair| (self.unit)(pair)));
        self.held = units.pop_if(|unit| (0xd800..0xdc00).contains(unit));
        Ok(String::from_utf16_lossy(&units))
    }
}

impl Read for Utf16 {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.decoded.position() == self.decoded.get_ref().len() as u64 {
            self.decoded = Cursor::new(self.decode_block()?);
        }
        self.decoded.read(buffer)
    }
}
