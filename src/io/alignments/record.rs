//! From the fields of a record, in whichever format, to a read.

use std::io;

use super::header::Header;
use super::reference::Reference;
use crate::io::stream::decode;
use crate::seq::{
    AlignedRead, Differences, Duplex, Flags, Op, Placement, Region, Span, take_number,
};
use crate::text::{commas, printable};
use crate::{Error, Progress, Result};

/// The operations in the order of their codes in BAM. Padding says nothing of the read.
pub(super) const OPS: [(u8, Option<Op>); 9] = [
    (b'M', Some(Op::Aligned)),
    (b'I', Some(Op::Insertion)),
    (b'D', Some(Op::Deletion)),
    (b'N', Some(Op::Skip)),
    (b'S', Some(Op::SoftClip)),
    (b'H', Some(Op::HardClip)),
    (b'P', None),
    (b'=', Some(Op::Match)),
    (b'X', Some(Op::Mismatch)),
];

/// The value of a tag, of the types that are of use.
pub(super) enum Value<'a> {
    Number(i64),
    Text(&'a [u8]),
    Bytes(&'a [u8]),
}

/// What a record says before its bases are decoded.
#[derive(Clone, Copy)]
pub(crate) struct Outline<'a> {
    pub(crate) flags: Flags,
    pub(crate) mapping_quality: u8,
    pub(crate) length: usize,
    pub(crate) cigar: &'a [(Op, u32)],
}

impl<'a> Outline<'a> {
    pub(super) fn of(read: &'a AlignedRead) -> Self {
        let placement = read.placement.as_ref();
        let (mapping_quality, cigar) =
            placement.map_or((0, &[][..]), |it| (it.mapping_quality, &it.cigar));
        Self { flags: read.flags, mapping_quality, length: read.bases.len(), cigar }
    }
}

/// A read that is being put together.
pub(super) struct Draft {
    pub(super) read: AlignedRead,
    pub(super) mapping_quality: u8,
    pub(super) cigar: Vec<(Op, u32)>,
}

impl Draft {
    pub(super) fn new(name: &[u8], flags: Flags, mapping_quality: u8) -> Self {
        let name = printable(&decode(name)).into_owned();
        let read = AlignedRead { name, flags, ..AlignedRead::default() };
        Self { read, mapping_quality, cigar: Vec::new() }
    }

    /// Keeps the tag if it is one of ours. Lower-case tags are free for any use, so one that has
    /// another type than expected is passed over.
    pub(super) fn add_tag(&mut self, tag: [u8; 2], value: Value, header: &Header) {
        let read = &mut self.read;
        let number = || match value {
            Value::Number(number) => usize::try_from(number).ok(),
            Value::Text(mut text) => take_number(&mut text).filter(|_| text.is_empty()),
            Value::Bytes(_) => None,
        };
        match (&tag, &value) {
            // Some phasers write 0 for a read that they could not assign.
            (b"HP", _) => {
                read.haplotype = number().and_then(|it| it.try_into().ok()).filter(|&it| it > 0)
            }
            (b"PS", _) => read.phase_set = number().and_then(|it| it.try_into().ok()),
            (b"RG", &Value::Text(group)) => read.sample = header.sample_of_group(group),
            (b"dx", &Value::Text(value)) => read.duplex = Duplex::of(value),
            (b"dx", Value::Number(value)) => read.duplex = Duplex::of(value.to_string().as_bytes()),
            (b"MN", _) => read.modifications.read_length = number(),
            (b"MM" | b"Mm", &Value::Text(text)) => read.modifications.positions = text.into(),
            (b"ML" | b"Ml", &Value::Bytes(bytes)) => {
                read.modifications.probabilities = bytes.into()
            }
            (b"MD", &Value::Text(text)) => read.differences = Differences::Md(text.into()),
            (b"cs", &Value::Text(text)) if read.differences == Differences::Untold => {
                read.differences = Differences::Cs(text.into());
            }
            (b"SA", &Value::Text(text)) => {
                let parts = text.split(|&byte| byte == b';');
                read.other_parts = parts.filter_map(|part| other_part(part, header)).collect();
            }
            _ => {}
        }
    }

    /// The read, or what is wrong with it.
    pub(super) fn finish(self) -> Result<AlignedRead, String> {
        let Self { mut read, mapping_quality, cigar } = self;
        let is_mapped = !read.flags.is_unmapped() && !cigar.is_empty();
        if let Some((contig, start)) = read.position.filter(|_| is_mapped) {
            let (stated, found) = (length_of(&cigar, Op::takes_read), read.bases.len());
            if stated != found && found > 0 {
                let (name, found, stated) = (&read.name, commas(found), commas(stated));
                return Err(format!("read {name} has {found} bases, but its CIGAR has {stated}"));
            }
            let span = Span::new(start, start + length_of(&cigar, Op::takes_reference));
            read.placement = Some(Placement { contig, span, mapping_quality, cigar });
        }
        Ok(read)
    }
}

/// An entry of `SA`: contig, position, strand, CIGAR and more.
fn other_part(text: &[u8], header: &Header) -> Option<(usize, Span)> {
    let mut fields = text.split(|&byte| byte == b',');
    let contig = header.contig_named(fields.next()?)?;
    let start = take_number(&mut fields.next()?)?.checked_sub(1)?;
    let length = length_of(&parse_cigar(fields.nth(1)?)?, Op::takes_reference);
    Some((contig, Span::new(start, start + length)))
}

pub(super) fn parse_cigar(mut text: &[u8]) -> Option<Vec<(Op, u32)>> {
    let mut cigar = Vec::new();
    while !text.is_empty() {
        let (length, code) = (take_number(&mut text)?, text.split_off_first()?);
        let (_, op) = OPS.iter().find(|(letter, _)| letter == code)?;
        cigar.extend(op.map(|op| (op, length as u32)));
    }
    Some(cigar)
}

pub(super) fn length_of(cigar: &[(Op, u32)], counts: impl Fn(Op) -> bool) -> usize {
    cigar.iter().map(|&(op, length)| if counts(op) { length as usize } else { 0 }).sum()
}

/// The contig and stretch by which an index finds a read: at least one position.
pub(crate) fn footprint(read: &AlignedRead) -> Option<(usize, Span)> {
    let (contig, start) = read.position?;
    let end = read.placement.as_ref().map_or(0, |placement| placement.span.end);
    Some((contig, Span::new(start, end.max(start + 1))))
}

/// Puts the reference's base for each `=`, as `samtools calmd -e` writes them.
pub(super) fn spell_out(
    read: &mut AlignedRead,
    header: &Header,
    reference: Option<&Reference>,
    file: &str,
) -> Result<()> {
    if memchr::memchr(b'=', &read.bases).is_none() {
        return Ok(());
    }
    if let Some(placement) = &read.placement {
        let region =
            Region { name: header.contigs[placement.contig].0.clone(), span: Some(placement.span) };
        let stretch = reference.map(|it| it.fetch(&region, &Progress::default())).transpose()?;
        let stretch = stretch.flatten().ok_or_else(|| {
            Error::Invalid(format!(
                "{file}: read {} has `=` for the bases of {region}; give --reference with the \
                 FASTA file that the reads were aligned to",
                read.name
            ))
        })?;
        for (op, length, on_contig, in_read) in placement.steps() {
            if op.takes_read() && op.takes_reference() {
                let bases = stretch.letters.iter().skip(on_contig - placement.span.start);
                let pairs = read.bases[in_read..][..length].iter_mut().zip(bases);
                pairs.filter(|(own, _)| **own == b'=').for_each(|(own, base)| *own = *base);
            }
        }
    }
    read.bases.iter_mut().filter(|it| **it == b'=').for_each(|it| *it = b'N');
    Ok(())
}

pub(super) fn damaged(cause: impl Into<String>) -> io::Error {
    io::Error::new(io::ErrorKind::InvalidData, cause.into())
}
