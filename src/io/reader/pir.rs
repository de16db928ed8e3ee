//! PIR looks like FASTA, but its second line is a title, its residues end at a `*`, and lines such as
//! `C;Species:` may stand before or after them. None of those must pass for residues.

use memchr::{memchr, memchr2};

use super::{Record, residues};
use crate::Result;
use crate::io::stream::Stream;

/// How the names of PIR start.
const TYPES: [&str; 5] = ["P1;", "DL;", "DC;", "RL;", "RC;"];
/// These could also start a name in plain FASTA, so the record must look like PIR too.
const RARE_TYPES: [&str; 7] = ["F1;", "N1;", "N3;", "XX;", "D1;", "R1;", "P2;"];

/// How far a `*` is sought; the longest protein is shorter.
const LOOK_AHEAD_BYTES: usize = 1 << 16;

/// Reads the rest of a record whose first line gave `name`, if it is PIR.
pub(super) fn read(stream: &mut Stream, name: &str, line: usize) -> Result<Option<Record>> {
    let Some((code, name)) = name.split_at_checked(3) else { return Ok(None) };
    let is_pir = TYPES.contains(&code)
        || (RARE_TYPES.contains(&code) && has_title_and_end(stream.ahead(LOOK_AHEAD_BYTES)?));
    if !is_pir {
        return Ok(None);
    }
    let header = [name.as_bytes(), b" ", stream.line()?.unwrap_or_default()].concat();
    let mut record = Record::with_header(&header, line);
    while stream.skip_blank()?.is_some() && matches!(stream.ahead(2)?, [b'A'..=b'Z', b';', ..]) {
        stream.line()?;
    }
    residues::read_up_to(stream, |text| memchr2(b'*', b'>', text), &mut record)?;
    if stream.peek()? == Some(b'*') {
        record.letters.push(b'*');
        stream.consume(1, 0);
    }
    while stream.skip_blank()?.is_some_and(|first| first != b'>') {
        stream.line()?;
    }
    Ok(Some(record))
}

/// Whether the text has a first line unlike the residues after it, and those end at a `*`.
fn has_title_and_end(text: &[u8]) -> bool {
    let Some((title, rest)) = memchr(b'\n', text).map(|end| text.split_at(end)) else {
        return false;
    };
    let Some(end) = memchr2(b'*', b'>', rest).filter(|&end| rest[end] == b'*') else {
        return false;
    };
    let is_in_words = !title.trim_ascii().iter().all(u8::is_ascii_alphabetic);
    let has_lower_case = |text: &[u8]| text.iter().any(u8::is_ascii_lowercase);
    let next_line =
        rest[..end].trim_ascii().split(|&byte| byte == b'\n').next().unwrap_or_default();
    // The lines of FASTA do not grow.
    is_in_words
        || title.len() < next_line.len()
        || has_lower_case(title) != has_lower_case(&rest[..end])
}
