//! The residues of a record: the hot loop of every sequence format.

use memchr::{memchr, memchr_iter};

use super::Record;
use crate::io::stream::{Stream, blank_length, decode};
use crate::{Error, Result};

/// Reads residues up to the byte `stop` or the end of the file, and leaves the cursor there.
/// Digits, blanks, alignment gaps and comments are passed over.
pub(super) fn read_until(stream: &mut Stream, stop: u8, record: &mut Record) -> Result<()> {
    read_up_to(stream, |text| memchr(stop, text), record)
}

/// As [`read_until`], where `find_stop` tells the first stop in a text.
pub(super) fn read_up_to(
    stream: &mut Stream,
    find_stop: impl Fn(&[u8]) -> Option<usize>,
    record: &mut Record,
) -> Result<()> {
    loop {
        let text = stream.ahead(1)?;
        let block = &text[..find_stop(text).unwrap_or(text.len())];
        if block.is_empty() {
            return Ok(());
        }
        if record.letters.try_reserve(block.len()).is_err() {
            return Err(out_of_memory(stream, record));
        }
        let (used, newlines) = if is_clean(block) {
            append_clean(block, &mut record.letters)
        } else {
            append_untidy(block, &mut record.letters)
        };
        let is_stuck = used < block.len();
        stream.consume(used, newlines);
        check_length(stream, record.letters.len())?;
        if is_stuck {
            skip_oddity(stream, record)?;
        }
    }
}

/// Whether `text` is only residues and newlines. The inner loop has no exit, to become vector code.
#[inline]
pub(in crate::io) fn is_clean(text: &[u8]) -> bool {
    let is_fine = |byte: u8| ((byte | 0x20).wrapping_sub(b'a') < 26) | (byte == b'\n');
    text.chunks(1024).all(|chunk| chunk.iter().fold(true, |clean, &byte| clean & is_fine(byte)))
}

/// Appends a clean block; gives the bytes used and the newlines among them.
fn append_clean(block: &[u8], residues: &mut Vec<u8>) -> (usize, usize) {
    let (before, mut start, mut newlines) = (residues.len(), 0, 0);
    for end in memchr_iter(b'\n', block) {
        residues.extend_from_slice(&block[start..end]);
        start = end + 1;
        newlines += 1;
    }
    residues.extend_from_slice(&block[start..]);
    residues[before..].iter_mut().for_each(|residue| *residue &= !0x20);
    (block.len(), newlines)
}

/// As [`append_clean`] for any block, but stops at a byte that needs a closer look.
pub(in crate::io) fn append_untidy(block: &[u8], residues: &mut Vec<u8>) -> (usize, usize) {
    let (mut at, mut newlines) = (0, 0);
    while let Some(&byte) = block.get(at) {
        match byte {
            b'A'..=b'Z' | b'a'..=b'z' | b'*' => residues.push(byte.to_ascii_uppercase()),
            b'\n' => newlines += 1,
            b'0'..=b'9' | b' ' | b'-' | b'.' | b'~' => {}
            _ => match blank_length(&block[at..]) {
                0 => break,
                length => at += length - 1,
            },
        }
        at += 1;
    }
    (at, newlines)
}

/// Moves past the comment or blank at the cursor; anything else there is an error.
fn skip_oddity(stream: &mut Stream, record: &Record) -> Result<()> {
    match stream.ahead(4)? {
        [b';' | b'#', ..] => stream.line().map(drop),
        text => match blank_length(text) {
            0 => Err(not_a_residue(stream, record)),
            length => {
                stream.consume(length, 0);
                Ok(())
            }
        },
    }
}

/// The error for the character at the cursor.
pub(super) fn not_a_residue(stream: &mut Stream, record: &Record) -> Error {
    let text = stream.ahead(4).unwrap_or_default();
    let valid = text[..text.len().min(4)].utf8_chunks().next().map_or("", |chunk| chunk.valid());
    let found = valid.chars().next().or_else(|| decode(text.get(..1)?).chars().next());
    let (found, name) = (found.unwrap_or_default(), &record.name);
    let remedy = match found {
        '\0' => "the file may be damaged",
        _ => "remove it, or start the line with `>` if it is a header",
    };
    stream.error(format!("{found:?} in record {name} is not a base or residue; {remedy}"))
}

pub(super) fn check_length(stream: &Stream, length: usize) -> Result<()> {
    if length > stream.limits.letters {
        return Err(stream.past_limit(stream.limits.letters, "bases in a record"));
    }
    Ok(())
}

fn out_of_memory(stream: &Stream, record: &Record) -> Error {
    let place = stream.place(record.line);
    Error::TooLarge(format!("{place}: record {} does not fit in memory", record.name))
}
