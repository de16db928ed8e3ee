//! Myers' recurrence, by columns of the matrix and by rows of a band (Hyyrö's diagonal form), and
//! the base codes that feed it.

use std::ops::{BitAnd, BitOr, BitXor, Not};

use fearless_simd::prelude::*;

/// Cells in a word.
pub(super) const WORD: usize = 64;
/// Words in the widest vector.
pub(super) const LANES: usize = 8;

/// Differences between neighbouring cells, a bit a cell: +1, -1, or 0 where neither is set.
#[derive(Clone, Copy, Default)]
pub(crate) struct Deltas<V> {
    pub plus: V,
    pub minus: V,
}

/// What moving one column to the right yields, besides the new vertical differences.
pub(super) struct Step<V> {
    /// The horizontal difference of each word's last cell, in bit 0.
    pub carry: Deltas<V>,
    /// Cells that cost one more than their left neighbour.
    pub above_left: V,
    /// Cells that cost the same as their diagonal neighbour.
    pub level: V,
}

impl<V> Deltas<V>
where
    V: Copy + BitAnd<Output = V> + BitOr<Output = V> + BitXor<Output = V> + Not<Output = V>,
{
    /// The next cells that cost the same as their diagonal neighbour. `equal` marks the matches.
    /// `add` is the sum of two words, with a carry if several make one row.
    #[inline(always)]
    pub(crate) fn level(self, equal: V, add: impl FnOnce(V, V) -> V) -> V {
        (add(equal & self.plus, self.plus) ^ self.plus) | equal | self.minus
    }

    /// The differences along the next row of a band, from its [`Self::level`] and from `beside`,
    /// which is that shifted down by one cell.
    #[inline(always)]
    pub(crate) fn next_in_band(self, level: V, beside: V) -> Self {
        let grown = self.minus | !(level | self.plus);
        Self { plus: (level & self.plus) | !(beside | grown), minus: beside & grown }
    }
}

impl<S: Simd, V: ExtractToken<S = S> + SimdInt<S, Element = u64>> Deltas<V> {
    /// Differences of +1 at the bits of `plus`, and of 0 elsewhere.
    #[inline(always)]
    pub(super) fn rising(plus: V) -> Self {
        Self { plus, minus: V::splat(plus.token(), 0) }
    }

    /// Moves these vertical differences one column to the right. `equal` marks the rows whose
    /// base is that of the column; `carry` is the horizontal difference above each word.
    #[inline(always)]
    pub(super) fn step(&mut self, equal: V, carry: Self) -> Step<V> {
        let level = self.level(
            equal | carry.minus,
            #[inline(always)]
            |a, b| a + b,
        );
        let plus = self.minus | !(level | self.plus);
        let minus = self.plus & level;
        let plus_above = (plus << 1u32) | carry.plus;
        self.plus = (minus << 1u32) | carry.minus | !(level | plus_above);
        self.minus = plus_above & level;
        Step { carry: Self { plus: plus >> 63u32, minus: minus >> 63u32 }, above_left: plus, level }
    }
}

/// Numbers the bases in use from 0, so that tables and bit planes are no larger than needed.
pub(super) struct Codes {
    codes: [u8; 256],
    /// How many bases are in use.
    pub count: usize,
}

impl Codes {
    /// Bases that are in none of `sequences` share the code `count`.
    pub(super) fn new<'a>(sequences: impl IntoIterator<Item = &'a [u8]>) -> Self {
        let mut used = [false; 256];
        for sequence in sequences {
            sequence.iter().for_each(|&base| used[usize::from(base)] = true);
        }
        let count = used.iter().filter(|&&used| used).count();
        let mut codes = [count as u8; 256];
        for (code, base) in (0..256).filter(|&base| used[base]).enumerate() {
            codes[base] = code as u8;
        }
        Self { codes, count }
    }

    #[inline(always)]
    pub(super) fn of(&self, base: u8) -> usize {
        usize::from(self.codes[usize::from(base)])
    }
}
