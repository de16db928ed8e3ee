//! The header and records of BAM. They are decoded here and not by noodles, so that a record is
//! judged by its first bytes, before memory or time is spent on the rest.

use std::io::{self, BufRead, ErrorKind};

use super::header::{Header, MOST_HEADER_BYTES};
use super::record::{Draft, OPS, Outline, Value, damaged, length_of};
use crate::seq::{AlignedRead, Flags, Op, Span};
use crate::text::commas;

/// The fields that every record starts with, after its length.
const FIXED_BYTES: usize = 32;
/// The tags of a record may take this much, and `TAG_BYTES_PER_BASE` for each base. Kinetics and
/// signal positions, the largest in use, take a few bytes a base.
const TAG_BYTES: usize = 1 << 26;
const TAG_BYTES_PER_BASE: usize = 64;
const LONGEST_CONTIG_NAME: usize = 1 << 16;

/// The two bases of each byte.
static BASE_PAIRS: [[u8; 2]; 256] = {
    let (bases, mut pairs, mut byte) = (b"=ACMGRSVTWYHKDBN", [[0; 2]; 256], 0);
    while byte < 256 {
        pairs[byte] = [bases[byte >> 4], bases[byte & 15]];
        byte += 1;
    }
    pairs
};

pub(super) fn read_header(input: &mut impl BufRead) -> io::Result<Header> {
    let (mut header, mut bytes) = (Header::default(), Vec::new());
    let _magic = read_number(input)?;
    read_counted(input, MOST_HEADER_BYTES, &mut bytes)?;
    bytes.split(|&byte| byte == b'\n').for_each(|line| header.add_remark(line));
    for _ in 0..read_number(input)? {
        read_counted(input, LONGEST_CONTIG_NAME, &mut bytes)?;
        let name = bytes.strip_suffix(b"\0").ok_or_else(|| damaged("a contig has no name"))?;
        header.add_contig(name, read_number(input)?);
    }
    Ok(header)
}

fn read_number(input: &mut impl BufRead) -> io::Result<usize> {
    let mut bytes = [0; 4];
    input.read_exact(&mut bytes)?;
    Ok(u32::from_le_bytes(bytes) as usize)
}

/// Reads a length, and that many bytes.
fn read_counted(input: &mut impl BufRead, most: usize, bytes: &mut Vec<u8>) -> io::Result<()> {
    match read_number(input)? {
        length if length > most => Err(damaged("the header has an impossible length")),
        length => read_bytes(input, length, bytes),
    }
}

/// `bytes` grows only as they arrive, whatever `length` claims.
fn read_bytes(input: &mut impl BufRead, length: usize, bytes: &mut Vec<u8>) -> io::Result<()> {
    bytes.clear();
    pass(input, length, |piece| bytes.extend_from_slice(piece))
}

fn pass(input: &mut impl BufRead, mut left: usize, mut see: impl FnMut(&[u8])) -> io::Result<()> {
    while left > 0 {
        let ready = input.fill_buf()?;
        let count = ready.len().min(left);
        if count == 0 {
            return Err(ErrorKind::UnexpectedEof.into());
        }
        see(&ready[..count]);
        input.consume(count);
        left -= count;
    }
    Ok(())
}

/// A record, read up to the end of its CIGAR. It is used again for the next, to keep its buffers.
#[derive(Default)]
pub(super) struct Record {
    pub(super) position: Option<(usize, usize)>,
    pub(super) flags: Flags,
    mate: Option<(usize, usize)>,
    mapping_quality: u8,
    bases: usize,
    name: Vec<u8>,
    cigar: Vec<(Op, u32)>,
    /// The bytes of bases, qualities and tags that are yet to be read.
    unread: usize,
    bytes: Vec<u8>,
}

impl Record {
    /// Reads the start of the next record; `false` at the end of the file. One of
    /// [`Record::skip`] and [`Record::finish`] must follow.
    pub(super) fn start(&mut self, input: &mut impl BufRead, header: &Header) -> io::Result<bool> {
        if input.fill_buf()?.is_empty() {
            return Ok(false);
        }
        let mut fixed = [[0; 4]; 1 + FIXED_BYTES / 4];
        input.read_exact(fixed.as_flattened_mut())?;
        let [size, contig, start, name, cigar, bases, mate_contig, mate_start, _] = fixed;
        let (size, bases) = (u32::from_le_bytes(size) as usize, u32::from_le_bytes(bases) as usize);
        let name_bytes = usize::from(name[0]);
        let cigar_bytes = 4 * usize::from(u16::from_le_bytes([cigar[0], cigar[1]]));
        let front = FIXED_BYTES + name_bytes + cigar_bytes;
        let tag_bytes = size.checked_sub(front + bases.div_ceil(2) + bases);
        if tag_bytes.is_none_or(|bytes| bytes > TAG_BYTES + TAG_BYTES_PER_BASE * bases)
            || size > i32::MAX as usize
            || name_bytes == 0
        {
            let (size, bases) = (commas(size), commas(bases));
            return Err(damaged(format!(
                "a record has the impossible length of {size} bytes for {bases} bases"
            )));
        }
        self.position = place(contig, start, header)?;
        self.mate = place(mate_contig, mate_start, header)?;
        self.flags = Flags(u16::from_le_bytes([cigar[2], cigar[3]]));
        (self.mapping_quality, self.bases, self.unread) = (name[1], bases, size - front);
        read_bytes(input, name_bytes, &mut self.name)?;
        self.name.pop_if(|last| *last == 0);
        read_bytes(input, cigar_bytes, &mut self.bytes)?;
        decode_cigar(&self.bytes, &mut self.cigar)?;
        Ok(true)
    }

    /// Whether it reaches into `span`, given that it starts before the end of that.
    pub(super) fn reaches(&self, span: Span) -> bool {
        let is_mapped = !self.flags.is_unmapped();
        let length = if is_mapped { length_of(&self.cigar, Op::takes_reference) } else { 0 };
        self.position.is_some_and(|(_, start)| start + length.max(1) > span.start)
    }

    pub(super) fn outline(&self) -> Outline<'_> {
        let Self { flags, mapping_quality, bases: length, ref cigar, .. } = *self;
        Outline { flags, mapping_quality, length, cigar }
    }

    pub(super) fn skip(&mut self, input: &mut impl BufRead) -> io::Result<()> {
        pass(input, self.unread, |_| {})
    }

    pub(super) fn finish(
        &mut self,
        input: &mut impl BufRead,
        header: &Header,
    ) -> io::Result<AlignedRead> {
        let mut draft = Draft::new(&self.name, self.flags, self.mapping_quality);
        (draft.read.position, draft.read.mate) = (self.position, self.mate);
        draft.cigar.clone_from(&self.cigar);
        let packed_bytes = self.bases.div_ceil(2);
        read_bytes(input, packed_bytes, &mut self.bytes)?;
        let pairs: Vec<_> = self.bytes.iter().map(|&byte| BASE_PAIRS[usize::from(byte)]).collect();
        draft.read.bases = pairs.into_flattened();
        draft.read.bases.truncate(self.bases);
        pass(input, self.bases, |_qualities| {})?;
        read_bytes(input, self.unread - packed_bytes - self.bases, &mut self.bytes)?;
        let mut tags = &self.bytes[..];
        // Fewer bytes than a tag has are padding, which samtools allows.
        while let [a, b, kind, ref rest @ ..] = *tags {
            tags = rest;
            take_tag([a, b], kind, &mut tags, &mut draft, header)
                .ok_or_else(|| damaged(format!("read {} has a malformed tag", draft.read.name)))?;
        }
        draft.finish().map_err(damaged)
    }
}

fn place(contig: [u8; 4], start: [u8; 4], header: &Header) -> io::Result<Option<(usize, usize)>> {
    let number = |bytes| usize::try_from(i32::from_le_bytes(bytes)).ok();
    match number(contig) {
        Some(contig) if contig >= header.contigs.len() => {
            Err(damaged("a read lies on a contig that the header lacks"))
        }
        contig => Ok(contig.zip(number(start))),
    }
}

fn decode_cigar(bytes: &[u8], cigar: &mut Vec<(Op, u32)>) -> io::Result<()> {
    cigar.clear();
    for word in bytes.as_chunks().0.iter().map(|&bytes| u32::from_le_bytes(bytes)) {
        let known = OPS.get(word as usize & 15);
        if let (_, Some(op)) = known.ok_or_else(|| damaged("a CIGAR has an unknown operation"))? {
            cigar.push((*op, word >> 4));
        }
    }
    Ok(())
}

/// Takes the value of a tag off `rest`, and gives it to the draft.
fn take_tag(
    tag: [u8; 2],
    kind: u8,
    rest: &mut &[u8],
    draft: &mut Draft,
    header: &Header,
) -> Option<()> {
    let value = match kind {
        b'Z' | b'H' => {
            let text = rest.split_off(..=memchr::memchr(0, rest)?)?;
            Value::Text(&text[..text.len() - 1])
        }
        b'B' => {
            let kind = *rest.split_off_first()?;
            let count = u32::from_le_bytes(rest.split_off(..4)?.try_into().ok()?) as usize;
            let bytes = rest.split_off(..count.checked_mul(width(kind)?)?)?;
            match (&tag, kind, &draft.cigar[..]) {
                // A CIGAR too long for its field is kept here, and the field clips the whole read.
                (b"CG", b'I' | b'i', [(Op::SoftClip, _), (Op::Skip, _)]) => {
                    return decode_cigar(bytes, &mut draft.cigar).ok();
                }
                (_, b'C', _) => Value::Bytes(bytes),
                _ => return Some(()),
            }
        }
        _ => match (kind, rest.split_off(..width(kind)?)?) {
            (b'A', letter) => Value::Text(letter),
            (b'f' | b'd', _) => return Some(()),
            (_, bytes) => {
                let is_negative = kind.is_ascii_lowercase() && *bytes.last()? >= 0x80;
                let append = |number: i64, &byte: &u8| number << 8 | i64::from(byte);
                Value::Number(bytes.iter().rev().fold(-i64::from(is_negative), append))
            }
        },
    };
    draft.add_tag(tag, value, header);
    Some(())
}

fn width(kind: u8) -> Option<usize> {
    match kind {
        b'A' | b'c' | b'C' => Some(1),
        b's' | b'S' => Some(2),
        b'i' | b'I' | b'f' => Some(4),
        b'd' => Some(8),
        _ => None,
    }
}
