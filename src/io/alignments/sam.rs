//! SAM text.

use super::header::Header;
use super::record::{Draft, Value, parse_cigar};
use crate::Result;
use crate::io::limits::LIMITS;
use crate::io::stream::{Stream, decode};
use crate::seq::{AlignedRead, Flags, take_number};
use crate::text::counted;

pub(super) fn read_header(stream: &mut Stream) -> Result<Header> {
    let mut header = Header::default();
    while stream.skip_blank()? == Some(b'@') {
        let line = stream.line_number();
        let added = header.add_line(stream.line()?.unwrap_or_default());
        added.map_err(|cause| stream.error_at(line, cause))?;
    }
    // A line holds a whole read, which may be a contig of an assembly.
    stream.limits.line = LIMITS.letters;
    Ok(header)
}

/// The next read that is no secondary alignment.
pub(super) fn read(stream: &mut Stream, header: &Header) -> Result<Option<AlignedRead>> {
    while stream.skip_blank()?.is_some() {
        let line = stream.line_number();
        let read = parse(stream.line()?.unwrap_or_default(), header);
        if let Some(read) = read.map_err(|cause| stream.error_at(line, cause))? {
            return Ok(Some(read));
        }
    }
    Ok(None)
}

fn parse(line: &[u8], header: &Header) -> Result<Option<AlignedRead>, String> {
    let ends = memchr::memchr_iter(b'\t', line).chain([line.len()]);
    let cut = |start: &mut usize, end| Some(&line[std::mem::replace(start, end + 1)..end]);
    let cells = Vec::from_iter(ends.scan(0, cut));
    let [
        name,
        flags,
        contig,
        start,
        quality,
        cigar,
        mate_contig,
        mate_start,
        _,
        bases,
        qualities,
        ref tags @ ..,
    ] = cells[..]
    else {
        return Err(match line.starts_with(b"@") {
            true => "a header follows the reads; join SAM files with `samtools merge`".into(),
            false => format!("a SAM record has 11 columns, but this has {}", cells.len()),
        });
    };
    let flags = Flags(number(flags, "FLAG")?);
    if flags.is_secondary() {
        return Ok(None);
    }
    let mut draft = Draft::new(name, flags, number(quality, "MAPQ")?);
    // Without a header, as `samtools view` prints them, the reads count as unaligned.
    let known = header.contig_named(contig);
    if known.is_none() && contig != b"*" && !header.contigs.is_empty() {
        return Err(format!("the header has no @SQ line for {}", decode(contig)));
    }
    let mate_contig = if mate_contig == b"=" { known } else { header.contig_named(mate_contig) };
    draft.read.position = known.zip(number::<usize>(start, "POS")?.checked_sub(1));
    draft.read.mate = mate_contig.zip(number::<usize>(mate_start, "PNEXT")?.checked_sub(1));
    if cigar != b"*" {
        draft.cigar = parse_cigar(cigar).ok_or("the CIGAR is malformed")?;
    }
    if bases != b"*" {
        draft.read.bases = letters(bases).ok_or("SEQ holds signs that are no bases")?;
        let qualities = qualities.trim_ascii_end();
        if qualities != b"*" && qualities.len() != bases.len() {
            let (bases, qualities) =
                (counted(bases.len(), "base"), counted(qualities.len(), "quality"));
            return Err(format!(
                "the read has {bases} but {qualities}; the file is cut off or damaged"
            ));
        }
    }
    tags.iter().for_each(|tag| add_tag(tag.trim_ascii_end(), &mut draft, header));
    draft.finish().map(Some)
}

fn number<T: TryFrom<usize>>(cell: &[u8], column: &str) -> Result<T, String> {
    let mut rest = cell;
    let number = take_number(&mut rest).filter(|_| rest.is_empty());
    number
        .and_then(|it| it.try_into().ok())
        .ok_or_else(|| format!("{column} is not a number in its range"))
}

fn letters(bases: &[u8]) -> Option<Vec<u8>> {
    let is_base = |byte: u8| byte.is_ascii_alphabetic() | (byte == b'=') | (byte == b'.');
    let tidy = |base: &u8| match base.to_ascii_uppercase() {
        b'.' => b'N',
        b'U' => b'T',
        base => base,
    };
    let is_sound = bases.iter().fold(true, |is_sound, &byte| is_sound & is_base(byte));
    is_sound.then(|| bases.iter().map(tidy).collect())
}

fn add_tag(text: &[u8], draft: &mut Draft, header: &Header) {
    match *text {
        [a, b, b':', b'Z' | b'A' | b'i', b':', ref value @ ..] => {
            draft.add_tag([a, b], Value::Text(value), header);
        }
        [b'M', b, b':', b'B', b':', b'C', b',', ref list @ ..] => {
            let values = list.split(|&byte| byte == b',').map(|value| number(value, "").ok());
            if let Some(bytes) = values.collect::<Option<Vec<u8>>>() {
                draft.add_tag([b'M', b], Value::Bytes(&bytes), header);
            }
        }
        _ => {}
    }
}
