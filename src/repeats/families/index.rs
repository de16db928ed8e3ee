//! Where each q-gram occurs.

use std::ops::Range;

use rayon::prelude::*;

use super::context;
use super::text::{CHUNK, Text, UNKNOWN};
use crate::seq::Span;
use crate::{Progress, Result, memory};

/// Sorted positions by q-gram. Long q-grams share buckets, which only adds hits.
pub(super) struct Index {
    keys: Keys,
    starts: Vec<u32>,
    pub positions: Vec<u32>,
    /// The bases after the q-gram at each of `positions`, and then some lanes of padding.
    pub contexts: Vec<u16>,
}

#[derive(Clone, Copy)]
struct Keys {
    q: usize,
    base_bits: u32,
    table_bits: u32,
}

impl Keys {
    /// Calls `visit` with the start and bucket of each q-gram of known bases in `starts`.
    #[inline(always)]
    fn each(self, codes: &[u8], starts: Range<usize>, mut visit: impl FnMut(usize, usize)) {
        let bits = self.q as u32 * self.base_bits;
        let (factor, shift) = match bits > self.table_bits {
            true => (0x9E37_79B9_7F4A_7C15, 64 - self.table_bits),
            false => (1, 0),
        };
        let end = (starts.end + self.q - 1).min(codes.len());
        let (mut gram, mut known) = (0u64, 0);
        for (at, &code) in (starts.start..).zip(&codes[starts.start..end]) {
            known = if code == UNKNOWN { 0 } else { known + 1 };
            gram = gram << self.base_bits | u64::from(code.saturating_sub(1));
            if known >= self.q {
                let bucket = (gram & ((1 << bits) - 1)).wrapping_mul(factor) >> shift;
                visit(at + 1 - self.q, bucket as usize);
            }
        }
    }
}

impl Index {
    /// Indexes the first `length` positions of the text.
    pub(super) fn new(text: &Text, length: usize, q: usize, progress: &Progress) -> Result<Self> {
        let base_bits = (text.symbols - 1).next_power_of_two().trailing_zeros();
        let table_bits = (length.ilog2() + 1).min(24).min(q as u32 * base_bits);
        let keys = Keys { q, base_bits, table_bits };
        let chunks = || (0..length).step_by(CHUNK).map(|at| at..length.min(at + CHUNK));
        // Counts sit two places on, so that filling turns them into the starts of the buckets.
        let mut starts = memory::resident_table::<u32>((1 << table_bits) + 2, progress)?;
        for chunk in chunks() {
            progress.check()?;
            keys.each(&text.codes, chunk, |_, bucket| starts[bucket + 2] += 1);
        }
        let mut total = 0;
        for start in &mut starts {
            total += *start;
            *start = total;
        }
        let mut positions = memory::resident_table(total as usize, progress)?;
        for chunk in chunks() {
            progress.check()?;
            keys.each(&text.codes, chunk, |at, bucket| {
                positions[starts[bucket + 1] as usize] = at as u32;
                starts[bucket + 1] += 1;
            });
        }
        let mut contexts = memory::table(positions.len() + context::LANES);
        let chunks = contexts.par_chunks_mut(CHUNK).zip(positions.par_chunks(CHUNK));
        chunks.try_for_each(|(contexts, positions)| {
            for (context, &at) in contexts.iter_mut().zip(positions) {
                *context = context::pack(&text.codes[at as usize + q..]);
            }
            progress.check()
        })?;
        Ok(Self { keys, starts, positions, contexts })
    }

    /// For each position of `starts`, where `positions` lists the q-gram there.
    pub(super) fn lists(&self, text: &Text, starts: Range<usize>) -> Vec<Span> {
        let mut lists = vec![Span::default(); starts.len()];
        self.keys.each(&text.codes, starts.clone(), |at, bucket| {
            lists[at - starts.start] = self.bucket(bucket);
        });
        lists
    }

    /// Where `positions` lists the q-gram that `codes` start with.
    pub(super) fn list(&self, codes: &[u8]) -> Span {
        let mut list = Span::default();
        self.keys.each(codes, 0..1, |_, bucket| list = self.bucket(bucket));
        list
    }

    fn bucket(&self, bucket: usize) -> Span {
        Span { start: self.starts[bucket] as usize, end: self.starts[bucket + 1] as usize }
    }

    pub(super) fn mean_list(&self) -> usize {
        self.positions.len() >> self.keys.table_bits
    }
}
