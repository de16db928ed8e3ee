//! The matrix of one pair, computed a stripe of 512 rows at a time.
//!
//! Each lane holds 64 rows and runs one column behind the lane above it, so that all eight move
//! in one step. The first stripe is the short one: it is padded on top with rows that pass
//! differences through unchanged, so every stripe ends at the last bit of the last lane.

use fearless_simd::{Level, dispatch, prelude::*, u64x8};

use super::myers::{Codes, Deltas, LANES, WORD};
use super::ties::{Cells, Sources};

const HEIGHT: usize = WORD * LANES;

/// The costs along a stretch of one row. They are exact on every best path, and never too low.
#[derive(Clone, Default)]
pub(super) struct Row {
    /// The number of stripes above it.
    pub stripe: usize,
    /// Its first column.
    pub start: usize,
    /// The cost in that column.
    pub first: usize,
    /// The change from each column to the next.
    pub deltas: Vec<i8>,
}

impl Row {
    /// Its last column.
    pub(super) fn end(&self) -> usize {
        self.start + self.deltas.len()
    }

    /// The cost in `column`. Past the end, that of a gap from there.
    pub(super) fn cost(&self, column: usize) -> usize {
        let known = &self.deltas[..column.min(self.end()) - self.start];
        let change: isize = known.iter().map(|&delta| isize::from(delta)).sum();
        self.first.wrapping_add_signed(change) + column.saturating_sub(self.end())
    }

    /// Cuts or extends the row to the columns `start..=end`.
    pub(super) fn reframe(&mut self, start: usize, end: usize) {
        self.first = self.cost(start);
        self.deltas.resize(end - self.start, 1);
        self.deltas.drain(..start - self.start);
        self.start = start;
    }

    /// The first column that `accept` takes, given the column and its cost.
    pub(super) fn find(&self, accept: impl Fn(usize, usize) -> bool) -> Option<usize> {
        let mut cost = self.first;
        for (column, &delta) in (self.start..).zip(self.deltas.iter().chain(&[0])) {
            if accept(column, cost) {
                return Some(column);
            }
            cost = cost.wrapping_add_signed(delta.into());
        }
        None
    }

    /// The last such column.
    pub(super) fn rfind(&self, accept: impl Fn(usize, usize) -> bool) -> Option<usize> {
        let mut cost = self.cost(self.end());
        let deltas = self.deltas.iter().rev().chain(&[0]);
        for (column, &delta) in (self.start..=self.end()).rev().zip(deltas) {
            if accept(column, cost) {
                return Some(column);
            }
            cost = cost.wrapping_add_signed((-delta).into());
        }
        None
    }
}

/// What one step leaves for the way back, a bit a cell.
struct Marks {
    from_above: [u64; LANES],
    from_left: [u64; LANES],
    level: [u64; LANES],
}

/// Every cell of a stretch of one stripe.
pub(super) struct Tile<'a> {
    matrix: &'a Matrix<'a>,
    start: usize,
    bottom: usize,
    steps: Vec<Marks>,
}

impl Cells for Tile<'_> {
    #[inline]
    fn sources(&mut self, row: usize, column: usize, _cost: usize) -> Sources {
        if column == self.start {
            return Sources { above: true, left: false, diagonal: None };
        }
        let bit = HEIGHT - 1 - (self.bottom - row);
        let lane = bit / WORD;
        let marks = &self.steps[column - self.start - 1 + lane];
        let is_set = |words: &[u64; LANES]| words[lane] >> (bit % WORD) & 1 == 1;
        let diagonal = if self.matrix.down[row - 1] == self.matrix.across[column - 1] {
            Some(0)
        } else {
            (!is_set(&marks.level)).then_some(1)
        };
        Sources { above: is_set(&marks.from_above), left: is_set(&marks.from_left), diagonal }
    }
}

/// A pair of sequences: one down the rows, the other across the columns.
pub(super) struct Matrix<'a> {
    pub down: &'a [u8],
    pub across: &'a [u8],
    codes: Codes,
    level: Level,
}

impl<'a> Matrix<'a> {
    pub(super) fn new(down: &'a [u8], across: &'a [u8]) -> Self {
        Self { down, across, codes: Codes::new([down, across]), level: Level::new() }
    }

    pub(super) fn stripes(&self) -> usize {
        self.down.len().div_ceil(HEIGHT)
    }

    /// The number of rows in the first `stripes` stripes.
    pub(super) fn rows_in(&self, stripes: usize) -> usize {
        self.down.len().saturating_sub((self.stripes() - stripes) * HEIGHT)
    }

    /// Moves `row` down one stripe, over the same columns.
    pub(super) fn descend(&self, row: &mut Row) {
        dispatch!(self.level, simd => self.sweep(simd, row, None));
    }

    /// The stripe below `row`, over the same columns.
    pub(super) fn tile(&self, mut row: Row) -> Tile<'_> {
        let mut steps = Vec::with_capacity(row.deltas.len() + LANES);
        dispatch!(self.level, simd => self.sweep(simd, &mut row, Some(&mut steps)));
        Tile { matrix: self, start: row.start, bottom: self.rows_in(row.stripe), steps }
    }

    /// For each bit of the base codes, the rows of a stripe that have it set.
    fn planes(&self, bases: &[u8]) -> Vec<[u64; LANES]> {
        let mut codes = [0; HEIGHT];
        for (code, &base) in codes[HEIGHT - bases.len()..].iter_mut().zip(bases) {
            *code = self.codes.of(base) as u8;
        }
        let (words, _) = codes.as_chunks::<WORD>();
        let bits = self.codes.count.next_power_of_two().ilog2();
        (0..bits).map(|bit| std::array::from_fn(|lane| gather_bit(&words[lane], bit))).collect()
    }

    #[inline(always)]
    fn sweep<S: Simd>(&self, simd: S, row: &mut Row, mut steps: Option<&mut Vec<Marks>>) {
        let bases = &self.down[self.rows_in(row.stripe)..self.rows_in(row.stripe + 1)];
        let planes = self.planes(bases);
        let columns = &self.across[row.start..row.end()];
        let edge = Deltas::rising(u64x8::simd_from(simd, last_rows(bases.len())));
        let lanes = u64x8::from_fn(simd, |lane| lane as u64);
        let (mut vertical, mut carry) = (edge, Deltas::rising(u64x8::splat(simd, 0)));
        // The codes of the last eight columns, a byte for each lane.
        let mut recent = 0;
        for time in 0..columns.len() + LANES - 1 {
            let code = columns.get(time).map_or(0, |&base| self.codes.of(base));
            recent = recent << 8 | code as u64;
            let delta = row.deltas.get(time).copied().unwrap_or(0);
            carry.plus = carry.plus.shift_elements_right::<1>(u64::from(delta > 0));
            carry.minus = carry.minus.shift_elements_right::<1>(u64::from(delta < 0));
            let step = vertical.step(edge.plus & equal_rows(simd, &planes, recent), carry);
            carry = step.carry;
            if let Some(column) = time.checked_sub(LANES - 1) {
                row.deltas[column] = (carry.plus - carry.minus)[LANES - 1] as i8;
            } else {
                let started = lanes.simd_le(time as u64);
                vertical.plus = started.select(vertical.plus, edge.plus);
                vertical.minus = started.select(vertical.minus, edge.minus);
            }
            if let Some(steps) = &mut steps {
                let (from_above, from_left) = (*vertical.plus, *step.above_left);
                steps.push(Marks { from_above, from_left, level: *step.level });
            }
        }
        row.stripe += 1;
        row.first += bases.len();
    }
}

/// The rows whose code is the byte of `recent` that belongs to their lane.
#[inline(always)]
fn equal_rows<S: Simd>(simd: S, planes: &[[u64; LANES]], recent: u64) -> u64x8<S> {
    let own_bit = u64x8::from_fn(simd, |lane| 1 << (8 * lane));
    let mut recent = u64x8::splat(simd, recent);
    let mut equal = u64x8::splat(simd, u64::MAX);
    for &plane in planes {
        let plane = u64x8::simd_from(simd, plane);
        equal &= (recent & own_bit).simd_eq(0).select(!plane, plane);
        recent >>= 1;
    }
    equal
}

/// One bit of each of 64 bytes, as a word.
fn gather_bit(bytes: &[u8; WORD], bit: u32) -> u64 {
    bytes.as_chunks::<8>().0.iter().rev().fold(0, |word, &eight| {
        let spread = u64::from_le_bytes(eight) >> bit & 0x0101_0101_0101_0101;
        // The product lines the eight bits up in its top byte.
        word << 8 | spread.wrapping_mul(0x0102_0408_1020_4080) >> 56
    })
}

/// The last `count` rows of a stripe.
fn last_rows(count: usize) -> [u64; LANES] {
    std::array::from_fn(|lane| {
        u64::MAX.unbounded_shl((HEIGHT - count).saturating_sub(lane * WORD) as u32)
    })
}
