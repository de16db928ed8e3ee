//! UCSC's `.2bit`: an index, and then for each record its runs of N, its soft mask and its bases,
//! four a byte. Both the indexed and the streaming reader are built on these parts.

use std::io::{self, ErrorKind, Read};

use super::stream::decode;
use crate::seq::Span;
use crate::text::printable;

const SIGNATURE: u32 = 0x1a41_2743;

/// The four bases of each byte.
static BASES: [[u8; 4]; 256] = {
    let (letters, mut bases, mut byte) = (b"TCAG", [[0; 4]; 256], 0);
    while byte < 256 {
        bases[byte] =
            [letters[byte >> 6], letters[byte >> 4 & 3], letters[byte >> 2 & 3], letters[byte & 3]];
        byte += 1;
    }
    bases
};

/// The order of the bytes in a number, which is that of the machine that wrote the file.
#[derive(Clone, Copy, Debug)]
pub(super) struct ByteOrder {
    is_big_endian: bool,
}

impl ByteOrder {
    /// `None` unless `start` is the start of a 2bit file.
    pub(super) fn of(start: &[u8]) -> Option<Self> {
        let is_big_endian = start.starts_with(&SIGNATURE.to_be_bytes());
        (is_big_endian || start.starts_with(&SIGNATURE.to_le_bytes()))
            .then_some(Self { is_big_endian })
    }

    pub(super) fn number(self, input: &mut impl Read) -> io::Result<usize> {
        let mut bytes = [0; 4];
        input.read_exact(&mut bytes)?;
        Ok(if self.is_big_endian { u32::from_be_bytes(bytes) } else { u32::from_le_bytes(bytes) }
            as usize)
    }

    /// The list grows only as its numbers arrive, whatever `count` claims.
    fn numbers(self, input: &mut impl Read, count: usize) -> io::Result<Vec<usize>> {
        (0..count).map(|_| self.number(input)).collect()
    }
}

/// The name of each record, and the byte at which it starts.
pub(super) fn read_index(input: &mut impl Read) -> io::Result<(ByteOrder, Vec<(String, u64)>)> {
    let mut signature = [0; 4];
    input.read_exact(&mut signature)?;
    let order = ByteOrder::of(&signature).ok_or_else(|| damaged("this is not 2bit"))?;
    let (version, count, _reserved) =
        (order.number(input)?, order.number(input)?, order.number(input)?);
    if version > 1 {
        return Err(damaged("a version of 2bit that is not known"));
    }
    let mut entry = || {
        let (mut length, mut name) = ([0], [0; u8::MAX as usize]);
        input.read_exact(&mut length)?;
        let name = &mut name[..length[0].into()];
        input.read_exact(name)?;
        // Version 1, for files of over 4 GB, has offsets of two numbers.
        let mut halves = order.numbers(input, version + 1)?;
        if !order.is_big_endian {
            halves.reverse();
        }
        let offset = halves.iter().fold(0, |offset, &half| offset << 32 | half as u64);
        Ok((printable(&decode(name)).into_owned(), offset))
    };
    Ok((order, (0..count).map(|_| entry()).collect::<io::Result<_>>()?))
}

/// What stands before the bases of a record.
pub(super) struct Preamble {
    pub(super) length: usize,
    unknown: Vec<Span>,
    /// The bytes between what has been read and the bases. They hold the soft mask.
    pub(super) unread: u64,
}

impl Preamble {
    pub(super) fn read(input: &mut impl Read, order: ByteOrder) -> io::Result<Self> {
        let (length, runs) = (order.number(input)?, order.number(input)?);
        let (starts, lengths) = (order.numbers(input, runs)?, order.numbers(input, runs)?);
        let run = |(start, length)| Span::new(0, length).shifted(start);
        let unknown = Vec::from_iter(starts.into_iter().zip(lengths).map(run));
        if unknown.iter().any(|run| run.end > length)
            || unknown.iter().map(|run| run.len()).sum::<usize>() > length
        {
            return Err(damaged("a run of N lies outside its record"));
        }
        Ok(Self { length, unknown, unread: 8 * order.number(input)? as u64 + 4 })
    }

    /// The bases of `span`, from an input that stands at the byte of its first.
    pub(super) fn read_bases(&self, input: &mut impl Read, span: Span) -> io::Result<Vec<u8>> {
        let (mut packed, wanted) = (Vec::new(), span.end.div_ceil(4) - span.start / 4);
        if input.take(wanted as u64).read_to_end(&mut packed)? < wanted {
            return Err(ErrorKind::UnexpectedEof.into());
        }
        let mut bases =
            Vec::from_iter(packed.iter().map(|&byte| BASES[usize::from(byte)])).into_flattened();
        bases.drain(..span.start % 4);
        bases.truncate(span.len());
        for run in self.unknown.iter().map(|run| run.intersect(span)).filter(|run| !run.is_empty())
        {
            bases[run.start - span.start..][..run.len()].fill(b'N');
        }
        Ok(bases)
    }
}

pub(super) fn damaged(cause: &str) -> io::Error {
    io::Error::new(ErrorKind::InvalidData, cause)
}
