//! TUIUIU's conditions on one band: p shared q-grams, at p places of the window, in order.

use super::search::{pieces, push_run};
use super::strip::Strip;
use super::text::Text;
use crate::seq::Span;

/// The q-gram hits of a strip, a bit for each cell. The buffers are kept from strip to strip.
#[derive(Default)]
pub(super) struct Hits {
    /// A column of `height` words for each 64 diagonals. Only its first `any.len()` rows count.
    bits: Vec<u64>,
    height: usize,
    /// The column in which most rows hold a hit.
    densest: usize,
    spare: Vec<u64>,
    /// For each row, the union of its words.
    any: Vec<u64>,
    /// The rows that hold a hit.
    rows: Vec<usize>,
}

impl Hits {
    /// The windows of `length` bases in the strip's query that meet all the conditions for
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
        self.rows.resize(self.any.len(), 0);
        let mut listed = 0;
        for (row, &bits) in self.any.iter().enumerate() {
            self.rows[listed] = row;
            listed += usize::from(bits != 0);
        }
        self.rows.truncate(listed);
    }

    /// Whether `p` hits in `rows` advance in both query and target.
    fn has_chain(&self, rows: Span, p: usize) -> bool {
        let [first, after] =
            [rows.start, rows.end].map(|end| self.rows.partition_point(|&row| row < end));
        let rows = Span::new(self.rows[first], self.rows[after - 1] + 1);
        // A true copy mostly has its chain within one column, which is far quicker to test.
        let words = self.bits.len() / self.height;
        self.chain_reaches(p, rows, self.densest, &mut [u64::MAX])
            || (words > 1 && self.chain_reaches(p, rows, 0, &mut vec![u64::MAX; words]))
    }

    /// A bit-parallel longest common subsequence, which grows by one with each carry out of the
    /// band. `flat` marks the cells of a row, from `column` on, that add nothing to it.
    #[inline(always)]
    fn chain_reaches(&self, p: usize, rows: Span, column: usize, flat: &mut [u64]) -> bool {
        let mut length = 0;
        for row in rows.range() {
            let mut carry = false;
            for (word, flat) in (column..).zip(flat.iter_mut()) {
                let (hits, sum) = (self.bits[word * self.height + row], *flat);
                let (sum, next) = sum.carrying_add(sum & hits, carry);
                (*flat, carry) = (sum | (*flat & !hits), next);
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
}

/// Finds the hits of `strip`, and counts the rows that hold one.
#[multiversion::multiversion(targets("x86_64+avx512f+avx512bw+avx512vl+bmi2", "x86_64+avx2+bmi2"))]
fn load(hits: &mut Hits, text: &Text, strip: Strip, q: usize) -> usize {
    let Hits { bits, height, densest, spare, any, .. } = hits;
    let codes = &text.codes[strip.query.range()];
    *height = codes.len();
    bits.resize(strip.width.div_ceil(64) * codes.len(), 0);
    spare.resize(codes.len(), 0);
    any.clear();
    any.resize(codes.len() + 1 - q, 0);
    let mut most = 0;
    *densest = 0;
    for (word, column) in bits.chunks_exact_mut(codes.len()).enumerate() {
        // Each round goes from one buffer to the other, and the last must end in the column.
        let is_even = q.next_power_of_two().ilog2().is_multiple_of(2);
        let (mut from, mut to) =
            if is_even { (column, &mut spare[..]) } else { (&mut spare[..], column) };
        let width = (strip.width - 64 * word).min(64);
        text.matches_along(codes, strip.target + 64 * word as isize, width, from);
        // Each round up to doubles the run of equal bases that a bit stands for.
        let mut run = 1;
        while run < q {
            let ahead = run.min(q - run);
            for ((both, here), later) in to.iter_mut().zip(&from[..]).zip(&from[ahead..]) {
                *both = here & later;
            }
            std::mem::swap(&mut from, &mut to);
            run += ahead;
        }
        let mut rows = 0;
        for (any, &bits) in any.iter_mut().zip(&from[..]) {
            *any |= bits;
            rows += usize::from(bits != 0);
        }
        if rows > most {
            (most, *densest) = (rows, word);
        }
    }
    let mut rows = 0;
    for &bits in &any[..] {
        rows += usize::from(bits != 0);
    }
    rows
}
