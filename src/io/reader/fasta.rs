//! FASTA, and a sequence with no header.

use super::{Record, pir, residues};
use crate::Result;
use crate::io::stream::Stream;
use crate::seq::{Alphabet, Verdict};

/// Reads the record whose `>` is at the cursor.
pub(super) fn read(stream: &mut Stream) -> Result<Option<Record>> {
    let line = stream.line_number();
    let Some(header) = stream.line()? else { return Ok(None) };
    let mut record = Record::with_header(&header[1..], line);
    if let Some(record) = pir::read(stream, &record.name, line)? {
        return Ok(Some(record));
    }
    // A `>` within a line counts too: `cat` puts one there after a file with no last newline.
    residues::read_until(stream, b'>', &mut record)?;
    Ok(Some(record))
}

/// Reads all of the file as one record.
pub(super) fn read_bare(stream: &mut Stream, name: &str) -> Result<Option<Record>> {
    if stream.peek()?.is_none() {
        return Ok(None);
    }
    let line = stream.line_number();
    let mut record = Record { name: name.to_owned(), line, ..Record::default() };
    residues::read_until(stream, b'>', &mut record)?;
    if stream.peek()?.is_some() {
        let cause = format!(
            "there is text before the first header, which is on line {}; start it with `>` or `;`",
            stream.line_number()
        );
        return Err(stream.error_at(line, cause));
    }
    let has_words = record.letters.iter().take(200).any(|letter| b"EFIJLOPQZ".contains(letter));
    if has_words && Verdict::of_residues(&record.letters) == Verdict::Sure(Alphabet::Dna) {
        let cause = "the DNA starts with words; if they are a title, put `>` before them";
        return Err(stream.error_at(line, cause));
    }
    Ok(Some(record))
}
