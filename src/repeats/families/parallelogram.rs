//! TUIUIU's conditions on one band: p shared q-grams, at p places of the window, in order.

use super::search::{pieces, push_run};
use super::strip::Strip;
use super::text::Text;
use crate::seq::Span;

/// The q-gram hits of a strip, a bit for each cell. The buffers are kept from strip to strip.
#[derive(Default)]
pub(super) struct Hits {
    bits: Vec<u64>,
    spare: Vec<u64>,
    words: usize,
    /// The rows that hold a hit.
    rows: Vec<usize>,
}

impl Hits {
    /// The words of `length` letters in the strip's query that meet all the conditions for
    /// having a copy within `distance` edits.
    pub(super) fn passing(
        &mut self,
        text: &Text,
        strip: Strip,
        length: usize,
        distance: usize,
        q: usize,
    ) -> Vec<Span> {
        let p = length + 1 - q * (distance + 1);
        if load(self, text, strip, q) < p {
            return Vec::new();
        }
        self.list_rows();
        let last_row = length - q;
        let mut spread = Vec::new();
        for rows in self.rows.windows(p).filter(|rows| rows[p - 1] - rows[0] <= last_row) {
            let end = rows[0].min(strip.query.len() - length) + 1;
            push_run(&mut spread, Span::new(rows[p - 1].saturating_sub(last_row), end), 0);
        }
        // Order is tested for several windows at once, which can only let more of them pass.
        let mut ordered = Vec::new();
        for piece in spread.into_iter().flat_map(|run| pieces(run, length.div_ceil(2))) {
            if self.has_chain(Span::new(piece.start, piece.end + last_row), p) {
                push_run(&mut ordered, piece.shifted(strip.query.start), 0);
            }
        }
        ordered
    }

    fn list_rows(&mut self) {
        self.rows.resize(self.bits.len(), 0);
        let mut listed = 0;
        let mut list = |row, has_hit| {
            self.rows[listed] = row;
            listed += usize::from(has_hit);
        };
        if self.words == 1 {
            self.bits.iter().enumerate().for_each(|(row, &bits)| list(row, bits != 0));
        } else {
            let rows = self.bits.chunks(self.words).enumerate();
            rows.for_each(|(row, bits)| list(row, bits.iter().any(|&bits| bits != 0)));
        }
        self.rows.truncate(listed);
    }

    /// Whether `p` hits in `rows` advance in both query and target.
    fn has_chain(&self, rows: Span, p: usize) -> bool {
        let first = self.rows[self.rows.partition_point(|&row| row < rows.start)];
        let bits = &self.bits[first * self.words..rows.end * self.words];
        match self.words {
            1 => chain_reaches(p, bits, &mut [u64::MAX]),
            words => chain_reaches(p, bits, &mut vec![u64::MAX; words]),
        }
    }
}

/// Finds the hits of `strip`, and returns a bound on the rows that hold one.
#[multiversion::multiversion(targets("x86_64+avx512f+avx512bw+avx512vl+bmi2", "x86_64+avx2+bmi2"))]
fn load(hits: &mut Hits, text: &Text, strip: Strip, q: usize) -> usize {
    let Hits { bits, spare, words, .. } = hits;
    let codes = &text.codes[strip.query.range()];
    *words = strip.width.div_ceil(64);
    if *words == 1 {
        text.matches_along(codes, strip.target, strip.width, bits);
    } else {
        bits.clear();
        for (row, &code) in codes.iter().enumerate() {
            bits.extend((0..*words).map(|word| strip.matches(text, code, row, word)));
        }
    }
    // Each round up to doubles the run of equal letters that a bit stands for.
    let mut run = 1;
    while run < q {
        let ahead = run.min(q - run);
        let later = &bits[ahead * *words..];
        spare.resize(later.len(), 0);
        for ((both, here), later) in spare.iter_mut().zip(&bits[..]).zip(later) {
            *both = here & later;
        }
        std::mem::swap(bits, spare);
        run += ahead;
    }
    let mut rows = 0;
    for &bits in &bits[..] {
        rows += usize::from(bits != 0);
    }
    rows
}

/// A bit-parallel longest common subsequence, which grows by one with each carry out of the band.
/// `flat` marks the cells of a row that add nothing to it.
#[inline(always)]
fn chain_reaches(p: usize, bits: &[u64], flat: &mut [u64]) -> bool {
    let mut length = 0;
    for hits in bits.chunks_exact(flat.len()) {
        let mut carry = false;
        for (flat, &hits) in flat.iter_mut().zip(hits) {
            let sum;
            (sum, carry) = flat.carrying_add(*flat & hits, carry);
            *flat = sum | (*flat & !hits);
        }
        length += usize::from(carry);
        if length >= p {
            return true;
        }
        let mut incoming = 1;
        for flat in flat.iter_mut().rev() {
            (*flat, incoming) = (*flat >> 1 | incoming << 63, *flat & 1);
        }
    }
    false
}
