//! Reading from any byte of a file, plain or bgzip.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};

use noodles::bgzf::{self, gzi};

use crate::{Error, Result};

#[derive(Debug)]
pub(super) struct Storage {
    pub(super) path: PathBuf,
    /// Where the blocks start, if the file is bgzip.
    blocks: Option<gzi::Index>,
}

impl Storage {
    /// `None` if the file is neither plain FASTA nor bgzip with a `.gzi`.
    pub(super) fn open(path: &Path) -> Result<Option<Self>> {
        let mut storage = Self { path: path.to_owned(), blocks: None };
        let magic = storage.read(0, 14).map_err(|error| Error::io(path.display(), error))?;
        if magic.starts_with(&[0x1f, 0x8b]) && magic.ends_with(b"BC") {
            let path = path.with_added_extension("gzi");
            let Ok(bytes) = std::fs::read(&path) else { return Ok(None) };
            let cause = "this is not a bgzip index; make it again with `samtools faidx`";
            let blocks = parse_blocks(&bytes);
            storage.blocks = Some(blocks.ok_or_else(|| Error::malformed(path.display(), cause))?);
        }
        let first = if storage.blocks.is_some() { storage.read(0, 1).ok() } else { Some(magic) };
        Ok(first.is_some_and(|text| text.starts_with(b">")).then_some(storage))
    }

    /// The text from byte `offset` on. Each reader has its own handle, so threads do not meet.
    pub(super) fn reader(&self, offset: u64) -> io::Result<Box<dyn Read>> {
        let mut file = File::open(&self.path)?;
        let Some(blocks) = &self.blocks else {
            file.seek(SeekFrom::Start(offset))?;
            return Ok(Box::new(file));
        };
        let mut reader = bgzf::io::Reader::new(file);
        reader.seek_by_uncompressed_position(blocks, offset)?;
        Ok(Box::new(reader))
    }

    /// `length` bytes from `offset`, or fewer if the file ends.
    pub(super) fn read(&self, offset: u64, length: u64) -> io::Result<Vec<u8>> {
        let mut bytes = Vec::with_capacity(length as usize);
        self.reader(offset)?.take(length).read_to_end(&mut bytes)?;
        Ok(bytes)
    }
}

/// A count, then a packed and an unpacked offset for each block. The reader in noodles would
/// allocate whatever a damaged count says.
fn parse_blocks(bytes: &[u8]) -> Option<gzi::Index> {
    let (words, []) = bytes.as_chunks() else { return None };
    let (&count, offsets) = words.split_first()?;
    let (pairs, []) = offsets.as_chunks() else { return None };
    let block = |&[packed, text]: &[_; 2]| (u64::from_le_bytes(packed), u64::from_le_bytes(text));
    let blocks: Vec<_> = pairs.iter().map(block).collect();
    let is_sound = u64::from_le_bytes(count) == blocks.len() as u64
        && blocks.is_sorted_by_key(|block| block.1);
    is_sound.then(|| blocks.into())
}
