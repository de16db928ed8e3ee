//! Reading a `.bai`. It has no checksum, and noodles reserves memory by the counts in it, so one
//! damaged count would abort the process. They are checked against the file's length first.

use std::io::{self, ErrorKind};
use std::path::Path;

use noodles::bam::bai;

pub(super) fn read(path: &Path) -> io::Result<bai::Index> {
    let bytes = std::fs::read(path)?;
    walk(&bytes).ok_or_else(|| io::Error::new(ErrorKind::InvalidData, "cut short or damaged"))?;
    bai::io::Reader::new(&bytes[..]).read_index()
}

/// Passes over every list of the index; `None` if one runs past the end, or a bin cannot exist.
fn walk(index: &[u8]) -> Option<()> {
    const CHUNK_BYTES: usize = 16;
    const INTERVAL_BYTES: usize = 8;
    const LAST_BIN: usize = 37_450;
    let rest = &mut index.strip_prefix(b"BAI\x01")?;
    for _sequence in 0..number(rest)? {
        for _bin in 0..number(rest)? {
            number(rest).filter(|&id| id <= LAST_BIN)?;
            skip_list(rest, CHUNK_BYTES)?;
        }
        skip_list(rest, INTERVAL_BYTES)?;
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
