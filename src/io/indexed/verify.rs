//! Noticing that an index no longer fits its file.

use std::io;

use memchr::memrchr;

use super::fai::Entry;
use super::faidx::Faidx;
use crate::io::limits::LIMITS;
use crate::io::reader::Record;
use crate::{Error, Result};

/// How much is read after a record to see what follows it.
const TRAILER_BYTES: u64 = 1 << 12;

/// How many headers are compared with the index before a name is called unknown.
const NAMES_CHECKED: usize = 1000;

impl Faidx {
    /// Any edit that changes a length moves the end of the last record, so this catches most.
    pub(super) fn check_ends(&self) -> Result<()> {
        let last = self.entries.len().checked_sub(1).ok_or_else(|| self.stale("it is empty"))?;
        self.checked_header(0)?;
        self.checked_header(last).map(drop)
    }

    /// Catches a record that was renamed in place.
    pub(super) fn check_names(&self) -> Result<()> {
        let ranks = 0..self.entries.len().min(NAMES_CHECKED);
        ranks.into_iter().try_for_each(|rank| self.checked_header(rank).map(drop))
    }

    /// The record without its bases, if it starts and ends where the index says.
    pub(super) fn checked_header(&self, rank: usize) -> Result<Record> {
        let entry = &self.entries[rank];
        let previous_end = rank.checked_sub(1).map_or(0, |rank| self.entries[rank].end());
        let earliest = entry.offset.saturating_sub(LIMITS.line as u64);
        let start = if previous_end < entry.offset { previous_end.max(earliest) } else { earliest };
        let text = self.storage.read(start, entry.offset - start);
        let text = text.map_err(|error| self.failed(entry, error))?;
        let is_at_line_start = text.ends_with(b"\n") || entry.length == 0;
        let text = text.trim_ascii_end();
        let line = &text[memrchr(b'\n', text).map_or(0, |at| at + 1)..];
        let record = line.strip_prefix(b">").map(|header| Record::with_header(header, 0));
        let record = record.filter(|record| is_at_line_start && record.name == entry.name);
        let record = record.ok_or_else(|| self.moved(entry))?;
        self.check_trailer(entry)?;
        Ok(record)
    }

    /// After a record comes the end of the file, or a header that the index knows.
    fn check_trailer(&self, entry: &Entry) -> Result<()> {
        let last_bases = entry.length.min(1);
        let text = self.storage.read(entry.end() - last_bases as u64, TRAILER_BYTES);
        let text = text.map_err(|error| self.failed(entry, error))?;
        let (last, rest) = text.split_at_checked(last_bases).ok_or_else(|| self.moved(entry))?;
        match rest.trim_ascii_start() {
            _ if last.iter().any(u8::is_ascii_whitespace) => Err(self.moved(entry)),
            [] => Ok(()),
            [b'>', header @ ..] => {
                let line = header.split(|&byte| byte == b'\n').next().unwrap_or_default();
                match Record::with_header(line, 0).name {
                    name if self.contains(&name) => Ok(()),
                    name => Err(self.stale(&format!("it lacks record {name}"))),
                }
            }
            _ => Err(self.moved(entry)),
        }
    }

    /// A read fails through the system, or because the index pointed at nothing readable.
    pub(super) fn failed(&self, entry: &Entry, error: io::Error) -> Error {
        match error.raw_os_error() {
            Some(_) => Error::io(self.storage.path.display(), error),
            None => self.moved(entry),
        }
    }

    pub(super) fn moved(&self, entry: &Entry) -> Error {
        self.stale(&format!("record {} is not where it says", entry.name))
    }

    pub(super) fn stale(&self, sign: &str) -> Error {
        let file = self.storage.path.display();
        let cause =
            format!("the index is stale: {sign}; make it again with `samtools faidx {file}`");
        Error::malformed(self.index_path.display(), cause)
    }
}
