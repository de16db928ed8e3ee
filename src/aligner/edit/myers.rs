//! Myers' recurrence on a vector of words, and the base codes that feed it.

use fearless_simd::prelude::*;

/// Cells in a word.
pub(super) const WORD: usize = 64;
/// Words in the widest vector.
pub(super) const LANES: usize = 8;

/// Differences between neighbouring cells, a bit a cell: +1, -1, or 0 where neither is set.
#[derive(Clone, Copy)]
pub(super) struct Deltas<V> {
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
        let seeds = equal | carry.minus;
        let level = (((seeds & self.plus) + self.plus) ^ self.plus) | seeds | self.minus;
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
