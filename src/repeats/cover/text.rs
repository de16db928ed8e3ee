//! Bases recoded for the index, and followed by their mirror image.
//!
//! The mirror image of DNA is its reverse complement. That of a protein is its reverse in a second
//! set of codes, so it matches no residue. Either way a substring and its mirror image occur
//! equally often, which lets one index extend a match to the left as well as to the right.

use crate::seq::{Alphabet, Span, Strand};
use crate::{Progress, Result};

/// How many bases are recoded between two looks at whether to stop.
const BLOCK_BASES: usize = 1 << 20;

/// The code of an unknown base and of a record's end. No query holds it, so it matches nothing.
pub(super) const BREAK: u8 = 0;

pub(super) struct Text {
    /// The records, each followed by a break; then all of that mirrored; then a break.
    pub(super) codes: Vec<u8>,
    /// Where each record starts and, last, where the mirror image starts.
    starts: Vec<usize>,
}

impl Text {
    pub(super) fn new(records: &[&[u8]], alphabet: Alphabet, progress: &Progress) -> Result<Self> {
        let table: [u8; 256] = std::array::from_fn(|base| code(base as u8, alphabet));
        let mirror = table.map(|code| match alphabet {
            _ if code == BREAK => BREAK,
            Alphabet::Dna => 5 - code,
            Alphabet::Protein => code + 32,
        });
        let mut codes = Vec::with_capacity(Self::size_for(records));
        let mut starts = vec![0];
        for record in records {
            for block in record.chunks(BLOCK_BASES) {
                codes.extend(block.iter().map(|&base| table[usize::from(base)]));
                progress.check()?;
            }
            codes.push(BREAK);
            starts.push(codes.len());
        }
        for record in records.iter().rev() {
            codes.push(BREAK);
            for block in record.rchunks(BLOCK_BASES) {
                codes.extend(block.iter().rev().map(|&base| mirror[usize::from(base)]));
                progress.check()?;
            }
        }
        codes.push(BREAK);
        Ok(Self { codes, starts })
    }

    /// The number of codes that `records` need.
    pub(super) fn size_for(records: &[&[u8]]) -> usize {
        2 * records.iter().map(|record| record.len() + 1).sum::<usize>() + 1
    }

    /// Where the mirror image starts.
    pub(super) fn half(&self) -> usize {
        self.codes.len() / 2
    }

    pub(super) fn record(&self, rank: usize) -> Option<Span> {
        let &[start, next, ..] = self.starts.get(rank..)? else { return None };
        Some(Span::new(start, next - 1))
    }

    pub(super) fn substring(&self, span: Span) -> &[u8] {
        &self.codes[span.range()]
    }

    /// Where the mirror image of `span` lies.
    pub(super) fn mirrored(&self, span: Span) -> Span {
        Span::new(2 * self.half() - span.end, 2 * self.half() - span.start)
    }

    /// The stretches of `span` between its breaks.
    pub(super) fn unbroken(&self, span: Span) -> impl Iterator<Item = Span> {
        let breaks = memchr::memchr_iter(BREAK, self.substring(span)).chain([span.len()]);
        breaks.scan(0, move |start, end| {
            Some(Span::new(std::mem::replace(start, end + 1), end).shifted(span.start))
        })
    }

    /// The record, the start in it and the strand of what lies at `span`.
    pub(super) fn locate(&self, span: Span) -> (usize, usize, Strand) {
        let (start, strand) = if span.start < self.half() {
            (span.start, Strand::Forward)
        } else {
            (self.mirrored(span).start, Strand::Reverse)
        };
        let record = self.starts.partition_point(|&first| first <= start) - 1;
        (record, start - self.starts[record], strand)
    }
}

/// How many bits hold any code but the break, less one.
pub(super) fn code_bits(alphabet: Alphabet) -> u32 {
    match alphabet {
        Alphabet::Dna => 2,
        Alphabet::Protein => 6,
    }
}

fn code(base: u8, alphabet: Alphabet) -> u8 {
    match (alphabet, base) {
        (Alphabet::Dna, b'A') => 1,
        (Alphabet::Dna, b'C') => 2,
        (Alphabet::Dna, b'G') => 3,
        (Alphabet::Dna, b'T') => 4,
        (Alphabet::Protein, b'A'..=b'Z') if alphabet.is_known(base) => base - b'A' + 1,
        _ => BREAK,
    }
}
