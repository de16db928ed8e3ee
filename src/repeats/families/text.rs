//! All records in one string, followed by its mirror image.
//!
//! For DNA the mirror is the reverse complement, so an inverted copy is an ordinary substring of
//! the second half. It also turns any leftward alignment into a rightward one.

use crate::seq::{Alphabet, Span, complement};
use crate::text::commas;
use crate::{Error, Progress, Result, memory};

/// Positions in both halves must fit in 32 bits.
const MAX_BASES: usize = 1_000_000_000;

/// The code of bases that match nothing, and of the padding, which is left as zeros.
pub(super) const UNKNOWN: u8 = 0;

/// The four bases and `UNKNOWN`.
const DNA_SYMBOLS: usize = 5;

/// Bases handled between two looks at the progress handle.
pub(super) const CHUNK: usize = 1 << 18;

/// Where a record lies in the first half.
#[derive(Clone, Copy, Debug)]
pub(super) struct Record {
    /// Its index in the input.
    pub number: usize,
    pub span: Span,
    /// Its file in a search across files, and otherwise its own number.
    pub group: usize,
}

pub(super) struct Text {
    /// Known bases are numbered from 1.
    pub codes: Vec<u8>,
    pub records: Vec<Record>,
    /// The number of codes, `UNKNOWN` among them.
    pub symbols: usize,
    /// For each 64 positions, a word for each code with its places set.
    masks: Vec<u64>,
    /// For each 64 positions, the lowest bit of their codes and the next.
    planes: Vec<[u64; 2]>,
    padding: usize,
}

impl Text {
    /// Joins the records of at least `shortest` bases, with `padding` around each.
    pub(super) fn new(
        input: &[&[u8]],
        alphabet: Alphabet,
        shortest: usize,
        padding: usize,
        progress: &Progress,
    ) -> Result<Self> {
        let mut records = Vec::new();
        let mut half = padding;
        for (number, bases) in input.iter().enumerate().filter(|r| r.1.len() >= shortest) {
            records.push(Record {
                number,
                group: number,
                span: Span::new(half, half + bases.len()),
            });
            half += bases.len() + padding;
        }
        if half > MAX_BASES {
            return Err(Error::TooLarge(format!(
                "families can search {} bases at once; pick records or a region with -r",
                commas(MAX_BASES)
            )));
        }
        let (code, symbols) = code_table(alphabet);
        let mirrored: [u8; 256] = std::array::from_fn(|base| match alphabet {
            Alphabet::Dna => code[usize::from(complement(base as u8))],
            Alphabet::Protein => code[base],
        });
        let mut codes = memory::table::<u8>(2 * half);
        for record in &records {
            for (chunk, bases) in input[record.number].chunks(CHUNK).enumerate() {
                progress.check()?;
                for (at, &base) in (record.span.start + chunk * CHUNK..).zip(bases) {
                    codes[at] = code[usize::from(base)];
                    codes[2 * half - 1 - at] = mirrored[usize::from(base)];
                }
            }
        }
        let mut masks = memory::table::<u64>((codes.len() / 64 + 2) * symbols);
        let mut planes = memory::table::<[u64; 2]>(codes.len() / 64 + 4);
        let blocks = masks.chunks_mut(symbols).zip(&mut planes);
        for ((words, planes), codes) in blocks.zip(codes.chunks(64)) {
            progress.check()?;
            for (bit, &code) in codes.iter().enumerate() {
                words[usize::from(code)] |= 1 << bit;
            }
            words[usize::from(UNKNOWN)] = 0;
            for (code, &word) in words.iter().enumerate() {
                (0..2).filter(|bit| code >> bit & 1 == 1).for_each(|bit| planes[bit] |= word);
            }
        }
        Ok(Self { codes, records, symbols, masks, planes, padding })
    }

    /// Puts each record of the input into its group. The records of a group follow each other.
    pub(super) fn set_groups(&mut self, groups: &[usize]) {
        self.records.iter_mut().for_each(|record| record.group = groups[record.number]);
    }

    /// Where the mirror image starts.
    pub(super) fn half(&self) -> usize {
        self.codes.len() / 2
    }

    /// The two lowest bits of the codes of three times 64 bases, from `64 * block` on.
    #[inline(always)]
    pub(super) fn planes(&self, block: usize) -> &[[u64; 2]] {
        &self.planes[block..][..3]
    }

    /// Which of the 64 bases from `at` on match `code`. Nothing matches outside the text.
    #[inline(always)]
    pub(super) fn matches(&self, code: u8, at: isize) -> u64 {
        let word = ((at >> 6) as usize).wrapping_mul(self.symbols).wrapping_add(code.into());
        match (self.masks.get(word), self.masks.get(word.wrapping_add(self.symbols))) {
            (Some(&low), Some(&high)) => low >> (at & 63) | (high << 1) << (!at & 63),
            _ => 0,
        }
    }

    /// Fills `out` with the lowest `width` bits of [`Text::matches`] for each of `codes`, moving on
    /// a base each time. For DNA it is written so that it compiles to vector code.
    #[inline(always)]
    pub(super) fn matches_along(&self, codes: &[u8], at: isize, width: usize, out: &mut [u64]) {
        let wanted = u64::MAX >> (64 - width);
        if self.symbols != DNA_SYMBOLS {
            for ((at, &code), out) in (at..).zip(codes).zip(out) {
                *out = self.matches(code, at) & wanted;
            }
            return;
        }
        let bases = |at| std::array::from_fn::<_, 4, _>(|base| self.matches(base as u8 + 1, at));
        let mut high = bases(at);
        for (block, (codes, out)) in (1..).zip(codes.chunks(64).zip(out.chunks_mut(64))) {
            let low = std::mem::replace(&mut high, bases(at + 64 * block));
            for (bit, (&code, out)) in codes.iter().zip(out).enumerate() {
                let pick = |masks: [u64; 4]| {
                    let of = |base: u8| if code == base + 1 { masks[usize::from(base)] } else { 0 };
                    of(0) | of(1) | of(2) | of(3)
                };
                *out = (pick(low) >> (bit & 63) | (pick(high) << 1) << (!bit & 63)) & wanted;
            }
        }
    }

    /// The same bases in the other half.
    pub(super) fn mirror(&self, span: Span) -> Span {
        let all = self.codes.len();
        Span::new(all.saturating_sub(span.end), all.saturating_sub(span.start))
    }

    pub(super) fn is_mirrored(&self, span: Span) -> bool {
        span.start + span.end > self.codes.len()
    }

    /// The same bases in the first half.
    pub(super) fn forward(&self, span: Span) -> Span {
        if self.is_mirrored(span) { self.mirror(span) } else { span }
    }

    /// The index in `records` of the one nearest to the middle of `span`, in either half.
    pub(super) fn record_of(&self, span: Span) -> usize {
        let span = self.forward(span);
        let middle = span.start.midpoint(span.end);
        let after = self.records.partition_point(|r| r.span.start <= middle + self.padding / 2);
        after.saturating_sub(1)
    }

    /// The group of the record nearest to `span`.
    pub(super) fn group_of(&self, span: Span) -> usize {
        self.records[self.record_of(span)].group
    }

    /// All the records of that group, in the first half.
    pub(super) fn group_bounds(&self, span: Span) -> Span {
        let group = self.group_of(span);
        let first = self.records.partition_point(|record| record.group < group);
        let after = self.records.partition_point(|record| record.group <= group);
        Span::new(self.records[first].span.start, self.records[after - 1].span.end)
    }

    /// The record nearest to `span`, in the same half.
    pub(super) fn bounds(&self, span: Span) -> Span {
        let record = self.records[self.record_of(span)].span;
        if self.is_mirrored(span) { self.mirror(record) } else { record }
    }
}

fn code_table(alphabet: Alphabet) -> ([u8; 256], usize) {
    let mut table = [UNKNOWN; 256];
    let mut last = UNKNOWN;
    for base in (b'A'..=b'Z').chain(*b"*-").filter(|&base| alphabet.is_known(base)) {
        last += 1;
        table[usize::from(base)] = last;
    }
    (table, usize::from(last) + 1)
}
