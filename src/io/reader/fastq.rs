//! FASTQ, wrapped or not. The qualities are counted, to catch a broken record, and dropped.

use memchr::memchr;

use super::{Record, residues};
use crate::Result;
use crate::io::stream::Stream;
use crate::seq::{Alphabet, Verdict};
use crate::text::counted;

pub(super) fn read(stream: &mut Stream) -> Result<Option<Record>> {
    match stream.skip_blank()? {
        None => return Ok(None),
        Some(b'@') => stream.consume(1, 0),
        Some(_) => return Err(stream.error("a FASTQ record should start here, with `@`")),
    }
    let line = stream.line_number();
    let mut record = Record::with_header(stream.line()?.unwrap_or_default(), line);
    let (symbols, lines) = read_bases(stream, &mut record)?;
    stream.line()?;
    let (line, qualities) = count_qualities(stream, symbols, lines > 1)?;
    if qualities != symbols {
        let (bases, qualities) = (counted(symbols, "base"), counted(qualities, "quality"));
        let cause = format!("record {} has {bases} but {qualities}", record.name);
        return Err(stream.error_at(line, cause + "; the file is cut off or damaged"));
    }
    record.declared = Some(Verdict::of_residues(&record.letters).among(Some(Alphabet::Dna)));
    Ok(Some(record))
}

/// Reads up to the `+` line; gives the symbols that need a quality, and the lines that held some.
fn read_bases(stream: &mut Stream, record: &mut Record) -> Result<(usize, usize)> {
    let (mut gaps, mut lines) = (0, 0);
    loop {
        match stream.skip_blank()? {
            Some(b'+') => return Ok((record.letters.len() + gaps, lines)),
            Some(b'@') | None => return Err(lacks_separator(stream, record)),
            Some(_) => gaps += read_line(stream, record)?,
        }
        lines += 1;
    }
}

/// Reads a line of bases, of any length; gives the number of gaps in it.
fn read_line(stream: &mut Stream, record: &mut Record) -> Result<usize> {
    let mut gaps = 0;
    loop {
        let text = stream.ahead(1)?;
        let piece = &text[..memchr(b'\n', text).unwrap_or(text.len())];
        let length = piece.len();
        if length == 0 {
            return Ok(gaps);
        }
        if residues::is_clean(piece) {
            record.letters.extend(piece.iter().map(|base| base & !0x20));
        } else {
            for (at, &byte) in piece.iter().enumerate() {
                match byte {
                    b'A'..=b'Z' | b'a'..=b'z' | b'*' => {
                        record.letters.push(byte.to_ascii_uppercase());
                    }
                    // Early Illumina software wrote a dot for an uncalled base.
                    b'.' => record.letters.push(b'N'),
                    b'-' => gaps += 1,
                    b' ' | b'\t' => {}
                    _ => {
                        stream.consume(at, 0);
                        return Err(stray_symbol(stream, record));
                    }
                }
            }
        }
        stream.consume(length, 0);
        residues::check_length(stream, record.letters.len())?;
    }
}

/// Gives the line on which the qualities start, and their number.
fn count_qualities(stream: &mut Stream, wanted: usize, is_wrapped: bool) -> Result<(usize, usize)> {
    let (mut first_line, mut count) = (stream.line_number(), 0);
    while count < wanted && stream.skip_blank()?.is_some() {
        // Some tools wrap the qualities alone. A line that is too long for them is the next header.
        if count > 0 && !is_wrapped && !next_line_fits(stream, count.min(wanted - count))? {
            break;
        }
        if count == 0 {
            first_line = stream.line_number();
        }
        stream.line_in_pieces(|piece| count += count_visible(piece))?;
    }
    Ok((first_line, count))
}

fn next_line_fits(stream: &mut Stream, room: usize) -> Result<bool> {
    let text = stream.ahead(room + 1)?;
    let text = &text[..text.len().min(room + 1)];
    Ok(text.len() <= room || text.contains(&b'\n') || text[room] <= b' ')
}

fn count_visible(text: &[u8]) -> usize {
    // Sums of single bytes make far better vector code than sums of words.
    let of_chunk = |chunk: &[u8]| chunk.iter().map(|&byte| u8::from(byte > b' ')).sum::<u8>();
    text.chunks(224).map(|chunk| usize::from(of_chunk(chunk))).sum()
}

fn lacks_separator(stream: &Stream, record: &Record) -> crate::Error {
    let cause = format!("record {} has no `+` line; the file is cut off or damaged", record.name);
    stream.error_at(record.line, cause)
}

/// A symbol past the first line of bases is most likely a quality whose `+` line was lost.
fn stray_symbol(stream: &mut Stream, record: &Record) -> crate::Error {
    if stream.line_number() > record.line + 1 {
        lacks_separator(stream, record)
    } else {
        residues::not_a_residue(stream, record)
    }
}
