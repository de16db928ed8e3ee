//! The text of a file: unpacked, decoded, with every line ending in `\n` and the lines counted.

mod gzip;
mod pipe;
mod source;
mod utf16;

use std::borrow::Cow;
use std::io::{self, ErrorKind, Read};
use std::path::Path;

use memchr::memchr;

use super::limits::{LIMITS, Limits};
use crate::text::commas;
use crate::{Error, Progress, Result};
pub(super) use pipe::{is_pipe, lock, open, preview};
use source::Source;
pub(super) use source::{Bytes, explain, unpacked};

/// Small enough to stay in the processor's cache between the passes over it.
const BUFFER_BYTES: usize = 1 << 17;

const BYTE_ORDER_MARK: &[u8] = "\u{feff}".as_bytes();

/// A cursor over the text of a file.
pub(super) struct Stream {
    source: Source,
    name: String,
    progress: Progress,
    pub(super) limits: Limits,
    buffer: Vec<u8>,
    start: usize,
    end: usize,
    /// The line on which the cursor stands, from 1.
    line: usize,
    after_return: bool,
    unpacked: u64,
    reported: u64,
    is_exhausted: bool,
}

impl Stream {
    /// Opens `path`; `-` is standard input. Progress is counted in bytes of the file on disk.
    pub(super) fn open(path: &Path, progress: &Progress) -> Result<Self> {
        Self::through(pipe::open, path, progress)
    }

    /// Opens `path` to look at its start. A pipe keeps what is read for the next reader.
    pub(super) fn preview(path: &Path) -> Result<Self> {
        Self::through(pipe::preview, path, &Progress::default())
    }

    fn through(
        open: fn(&Path) -> io::Result<Bytes>,
        path: &Path,
        progress: &Progress,
    ) -> Result<Self> {
        let name = display_name(path);
        let metadata = path.metadata().ok().filter(|_| !is_standard_input(path));
        if metadata.as_ref().is_some_and(|it| it.is_dir()) {
            return Err(Error::malformed(name, "this is a directory; name the files in it"));
        }
        let raw = open(path).map_err(|error| Error::io(&name, error))?;
        progress.begin("read", metadata.filter(|it| it.is_file()).map_or(0, |it| it.len()));
        Self::new(raw, name, progress)
    }

    pub(super) fn from_bytes(bytes: &[u8]) -> Result<Self> {
        let raw = Box::new(std::io::Cursor::new(bytes.to_vec()));
        Self::new(raw, "input".to_owned(), &Progress::default())
    }

    fn new(raw: Bytes, name: String, progress: &Progress) -> Result<Self> {
        Ok(Self {
            source: Source::new(raw).map_err(|error| source::explain(name.clone(), error))?,
            name,
            progress: progress.clone(),
            limits: LIMITS,
            buffer: vec![0; BUFFER_BYTES],
            start: 0,
            end: 0,
            line: 1,
            after_return: false,
            unpacked: 0,
            reported: 0,
            is_exhausted: false,
        })
    }

    /// The file, as messages call it.
    pub(super) fn name(&self) -> &str {
        &self.name
    }

    pub(super) fn is_two_bit(&self) -> bool {
        self.source.is_two_bit
    }

    /// How many bytes of a binary file lie before the cursor.
    pub(super) fn bytes_passed(&self) -> u64 {
        self.unpacked - (self.end - self.start) as u64
    }

    pub(super) fn line_number(&self) -> usize {
        self.line
    }

    /// The file and a line of it, as messages give them.
    pub(super) fn place(&self, line: usize) -> String {
        format!("{}, line {line}", self.name)
    }

    pub(super) fn error_at(&self, line: usize, cause: impl ToString) -> Error {
        Error::malformed(self.place(line), cause)
    }

    /// An error on the line of the cursor.
    pub(super) fn error(&self, cause: impl ToString) -> Error {
        self.error_at(self.line, cause)
    }

    /// The error for having more than `limit` of `what`.
    pub(super) fn past_limit(&self, limit: usize, what: &str) -> Error {
        let place = self.place(self.line);
        Error::TooLarge(format!("{place}: past the limit of {} {what}", commas(limit)))
    }

    /// The text after the cursor: at least `wanted` bytes, unless the file ends first.
    #[inline]
    pub(super) fn ahead(&mut self, wanted: usize) -> Result<&[u8]> {
        while self.end - self.start < wanted && self.fill()? {}
        Ok(&self.buffer[self.start..self.end])
    }

    #[inline]
    pub(super) fn peek(&mut self) -> Result<Option<u8>> {
        Ok(self.ahead(1)?.first().copied())
    }

    /// Moves past `bytes` of what [`Stream::ahead`] gave, which hold `newlines`.
    #[inline]
    pub(super) fn consume(&mut self, bytes: usize, newlines: usize) {
        self.start += bytes;
        self.line += newlines;
    }

    /// The rest of the line, without its ending; `None` at the end of the file.
    pub(super) fn line(&mut self) -> Result<Option<&[u8]>> {
        let mut searched = 0;
        let (length, newlines) = loop {
            let rest = &self.buffer[self.start..self.end];
            if let Some(at) = memchr(b'\n', &rest[searched..]) {
                break (searched + at, 1);
            }
            searched = rest.len();
            if searched > self.limits.line {
                return Err(self.past_limit(self.limits.line, "bytes in a line of text"));
            }
            if !self.fill()? {
                break (searched, 0);
            }
        };
        let start = self.start;
        self.consume(length + newlines, newlines);
        Ok((length + newlines > 0).then(|| &self.buffer[start..start + length]))
    }

    /// Moves past the rest of a line of any length, and shows it to `visit` piece by piece.
    pub(super) fn line_in_pieces(&mut self, mut visit: impl FnMut(&[u8])) -> Result<()> {
        loop {
            let text = self.ahead(1)?;
            let ending = memchr(b'\n', text);
            let length = ending.unwrap_or(text.len());
            visit(&text[..length]);
            let newlines = usize::from(ending.is_some());
            self.consume(length + newlines, newlines);
            if ending.is_some() || length == 0 {
                return Ok(());
            }
        }
    }

    /// All the text after the cursor, without a byte-order mark.
    pub(super) fn rest(mut self) -> Result<String> {
        let mut bytes = Vec::new();
        if self.ahead(BYTE_ORDER_MARK.len())?.starts_with(BYTE_ORDER_MARK) {
            self.consume(BYTE_ORDER_MARK.len(), 0);
        }
        while let text @ [_, ..] = self.ahead(1)? {
            let (length, newlines) = (text.len(), memchr::memchr_iter(b'\n', text).count());
            bytes.extend_from_slice(text);
            self.consume(length, newlines);
            if bytes.len() > self.limits.letters {
                return Err(self.past_limit(self.limits.letters, "bytes of text"));
            }
        }
        Ok(String::from_utf8(bytes).unwrap_or_else(|error| decode(error.as_bytes()).into_owned()))
    }

    /// Moves past white space, visible or not, and gives the byte that follows.
    pub(super) fn skip_blank(&mut self) -> Result<Option<u8>> {
        loop {
            match self.peek()? {
                Some(b'\n') => self.consume(1, 1),
                Some(byte) if !byte.is_ascii_graphic() => match blank_length(self.ahead(3)?) {
                    0 => return Ok(Some(byte)),
                    length => self.consume(length, 0),
                },
                next => return Ok(next),
            }
        }
    }

    /// Reads more text; `false` at the end of the file.
    fn fill(&mut self) -> Result<bool> {
        if self.is_exhausted {
            return Ok(false);
        }
        if self.start > 0 {
            self.buffer.copy_within(self.start..self.end, 0);
            (self.start, self.end) = (0, self.end - self.start);
        }
        if self.end == self.buffer.len() {
            self.buffer.resize(self.end * 2, 0);
        }
        let count = loop {
            match self.source.read(&mut self.buffer[self.end..]) {
                Ok(count) => break count,
                Err(error) if error.kind() == ErrorKind::Interrupted => self.progress.check()?,
                Err(error) => {
                    let unread = memchr::memchr_iter(b'\n', &self.buffer[..self.end]).count();
                    return Err(source::explain(self.place(self.line + unread), error));
                }
            }
        };
        self.is_exhausted = count == 0;
        let fresh = &mut self.buffer[self.end..][..count];
        self.end += if self.source.is_two_bit {
            count
        } else {
            unify_endings(fresh, &mut self.after_return)
        };
        self.account_for(count)?;
        Ok(count > 0)
    }

    fn account_for(&mut self, unpacked: usize) -> Result<()> {
        self.unpacked += unpacked as u64;
        let packed = self.source.bytes_taken();
        if self.unpacked > self.limits.unpacked.max(packed.saturating_mul(self.limits.expansion)) {
            let what = "times its size that a file may unpack to; unpack it first";
            return Err(self.past_limit(self.limits.expansion as usize, what));
        }
        self.progress.advance(packed - std::mem::replace(&mut self.reported, packed))
    }
}

impl Read for Stream {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.ahead(1).map_err(io::Error::other)?.read(buffer)?;
        self.consume(count, 0);
        Ok(count)
    }
}

/// Turns CRLF and CR into LF in place, and gives the new length.
fn unify_endings(text: &mut [u8], after_return: &mut bool) -> usize {
    let mut read = usize::from(std::mem::take(after_return) && text.starts_with(b"\n"));
    let mut written = 0;
    while let Some(length) = memchr(b'\r', &text[read..]) {
        text.copy_within(read..read + length, written);
        text[written + length] = b'\n';
        written += length + 1;
        read += length + 1;
        *after_return = read == text.len();
        read += usize::from(text.get(read) == Some(&b'\n'));
    }
    if read > written {
        text.copy_within(read.., written);
    }
    written + text.len() - read
}

/// The length of the blank character that starts `text`, or 0. Web pages bring no-break and
/// zero-width spaces, joined files bring byte-order marks, and DOS ends a file with Ctrl-Z.
pub(super) fn blank_length(text: &[u8]) -> usize {
    match text {
        [b' ' | b'\t'..=b'\r' | 0x1a | 0xa0, ..] => 1,
        [0xc2, 0xa0 | 0xad, ..] => 2,
        [0xef, 0xbb, 0xbf, ..] | [0xe2, 0x80, 0x80..=0x8d | 0xa8 | 0xa9 | 0xaf, ..] => 3,
        _ => 0,
    }
}

/// Bytes as text: UTF-8 if they are valid as that, else Latin-1.
pub(super) fn decode(bytes: &[u8]) -> Cow<'_, str> {
    match std::str::from_utf8(bytes) {
        Ok(text) => Cow::Borrowed(text),
        Err(_) => bytes.iter().copied().map(char::from).collect(),
    }
}

/// The whole text of a file or a pipe, unpacked and decoded, with every line ending in `\n`.
pub(crate) fn read_text(path: &Path) -> Result<String> {
    Stream::open(path, &Progress::default())?.rest()
}

pub(super) fn is_standard_input(path: &Path) -> bool {
    path == Path::new("-")
}

/// A path as messages give it.
pub(crate) fn display_name(path: &Path) -> String {
    if is_standard_input(path) { "standard input".to_owned() } else { path.display().to_string() }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn line_endings_are_unified_wherever_a_read_ends() {
        let text = b"a\r\nb\rc\n\r\n\rd\r";
        for cut in 1..text.len() {
            let (mut unified, mut after_return) = (Vec::new(), false);
            for mut part in [text[..cut].to_vec(), text[cut..].to_vec()] {
                let length = unify_endings(&mut part, &mut after_return);
                unified.extend_from_slice(&part[..length]);
            }
            assert_eq!(unified, b"a\nb\nc\n\n\nd\n", "cut at {cut}");
        }
    }
}
