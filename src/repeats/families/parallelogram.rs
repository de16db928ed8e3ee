//! TUIUIU's conditions on one band: p shared q-grams, at p places of the window, in order.

use super::search::{pieces, push_run};
use super::strip::Strip;
use super::text::Text;
use crate::seq::Span;

/// The q-gram hits of a strip, a bit for each cell. The buffers are kept from strip to strip.
#[derive(Default)]
pub(super) struct Hits {
    bits: Vec<u64>,
    words: usize,
    /// The rows that hold a hit.
    rows: Vec<usize>,
    chain: Vec<u64>,
}

impl Hits {
    /// The words of `length` letters in the strip's query that meet all the conditions.
    pub fn passing(
        &mut self,
        text: &Text,
        strip: Strip,
        length: usize,
        q: usize,
        p: usize,
    ) -> Vec<Span> {
        self.load(text, strip, q);
        let last_row = length - q;
        let mut spread = Vec::new();
        for rows in self.rows.windows(p).filter(|rows| rows[p - 1] - rows[0] <= last_row) {
            let end = rows[0].min(strip.query.len() - length) + 1;
            push_run(&mut spread, Span::new(rows[p - 1].saturating_sub(last_row), end), 0);
        }
        // Order is tested for several windows at once, which can only let more of them pass.
        let mut ordered = Vec::new();
        for piece in spread.into_iter().flat_map(|run| pieces(run, length.div_ceil(4))) {
            if self.has_chain(Span::new(piece.start, piece.end + last_row), p) {
                push_run(&mut ordered, piece.shifted(strip.query.start), 0);
            }
        }
        ordered
    }

    fn load(&mut self, text: &Text, strip: Strip, q: usize) {
        let codes = text.codes[strip.query.range()].iter().enumerate();
        let words = strip.width.div_ceil(64);
        self.words = words;
        self.bits.clear();
        if words == 1 {
            self.bits.extend(codes.map(|(row, &code)| strip.matches(text, code, row, 0)));
        } else {
            for (row, &code) in codes {
                self.bits.extend((0..words).map(|word| strip.matches(text, code, row, word)));
            }
        }
        // Each round up to doubles the run of equal letters that a bit stands for.
        let mut run = 1;
        while run < q {
            let ahead = run.min(q - run);
            let kept = self.bits.len() - ahead * words;
            let bits = &mut self.bits[..];
            for at in 0..kept {
                bits[at] &= bits[at + ahead * words];
            }
            self.bits.truncate(kept);
            run += ahead;
        }
        self.rows.clear();
        let hit = self.bits.iter().enumerate().filter(|(_, bits)| **bits != 0);
        self.rows.extend(hit.map(|(at, _)| if words == 1 { at } else { at / words }));
        self.rows.dedup();
    }

    /// Whether `p` hits in `rows` advance in both query and target: a bit-parallel longest common
    /// subsequence, which grows by one with each carry out of the band.
    fn has_chain(&mut self, rows: Span, p: usize) -> bool {
        self.chain.clear();
        self.chain.resize(self.words, u64::MAX);
        let first = self.rows[self.rows.partition_point(|&row| row < rows.start)];
        let mut length = 0;
        for hits in self.bits[first * self.words..rows.end * self.words].chunks(self.words) {
            let mut carry = false;
            for (flat, &hits) in self.chain.iter_mut().zip(hits) {
                let sum;
                (sum, carry) = flat.carrying_add(*flat & hits, carry);
                *flat = sum | (*flat & !hits);
            }
            length += usize::from(carry);
            if length >= p {
                return true;
            }
            let mut incoming = 1;
            for flat in self.chain.iter_mut().rev() {
                (*flat, incoming) = (*flat >> 1 | incoming << 63, *flat & 1);
            }
        }
        false
    }
}
