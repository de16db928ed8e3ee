//! Two sequences laid out for vector loads, and the extension of one match.

use fearless_simd::{Simd, prelude::*, u8x32};

use crate::seq::Alphabet;
use crate::text::commas;
use crate::{Error, Result};

/// The sweep holds a difference of two lengths in an `i32`.
const MAX_BASES: usize = 2_000_000_000;

/// Unknown bases and padding get a different code in each sequence, so they match nothing.
const UNKNOWN_IN_X: u8 = 0;
const UNKNOWN_IN_Y: u8 = 1;

/// Bases compared at once along a diagonal.
const STRIDE: usize = 32;

/// Each sequence is followed by `STRIDE` bases of padding, so no load needs a special case.
pub(super) struct Pair {
    pub(super) x: Vec<u8>,
    pub(super) y: Vec<u8>,
    pub(super) x_len: usize,
    pub(super) y_len: usize,
    pub(super) k: usize,
}

impl Pair {
    pub(super) fn new(x: &[u8], y: &[u8], alphabet: Alphabet, k: usize) -> Result<Self> {
        if x.len().max(y.len()) > MAX_BASES {
            let limit = commas(MAX_BASES);
            return Err(Error::TooLarge(format!(
                "matching takes up to {limit} bases a sequence; choose a stretch with -r"
            )));
        }
        let encode = |bases: &[u8], unknown: u8| {
            let mut codes = vec![unknown; bases.len() + STRIDE];
            for (code, &base) in codes.iter_mut().zip(bases) {
                let is_known = alphabet.is_known(base) && base > UNKNOWN_IN_Y;
                *code = if is_known { base } else { unknown };
            }
            codes
        };
        Ok(Self {
            x: encode(x, UNKNOWN_IN_X),
            y: encode(y, UNKNOWN_IN_Y),
            x_len: x.len(),
            y_len: y.len(),
            k,
        })
    }

    /// Numbers the bases that both sequences hold from 1, and returns how many numbers that
    /// makes. Every other base is 0, as it matches nothing.
    pub(super) fn shared_bases(&self) -> ([usize; 256], usize) {
        let [in_x, in_y] = [&self.x, &self.y].map(|bases| {
            let mut is_present = [false; 256];
            bases.iter().for_each(|&base| is_present[usize::from(base)] = true);
            is_present
        });
        let (mut numbers, mut count) = ([0; 256], 1);
        for base in (0..256).filter(|&base| in_x[base] && in_y[base]) {
            numbers[base] = count;
            count += 1;
        }
        (numbers, count)
    }

    #[inline(always)]
    pub(super) fn agrees(&self, i: usize, j: usize) -> bool {
        self.x[i] == self.y[j]
    }

    /// The bases from `x[i]` and `y[j]` to the nearer end.
    #[inline(always)]
    pub(super) fn room(&self, i: usize, j: usize) -> usize {
        (self.x_len - i).min(self.y_len - j)
    }

    /// A bit for each of the next `STRIDE` bases, set where they differ.
    #[inline(always)]
    fn mismatches<S: Simd>(&self, simd: S, i: usize, j: usize) -> u32 {
        let of_x = u8x32::from_slice(simd, &self.x[i..i + STRIDE]);
        let of_y = u8x32::from_slice(simd, &self.y[j..j + STRIDE]);
        !(of_x.simd_eq(of_y).to_bitmask() as u32)
    }

    /// Whether `length` bases from `x[i]` and `y[j]`, which must exist, hold at most k
    /// mismatches. Cheaper than [`Pair::extend`], and most candidates fail here.
    #[inline(always)]
    pub(super) fn holds<S: Simd>(&self, simd: S, i: usize, j: usize, length: usize) -> bool {
        let (mut done, mut count) = (0, 0);
        while done + STRIDE <= length {
            count += self.mismatches(simd, i + done, j + done).count_ones() as usize;
            if count > self.k {
                return false;
            }
            done += STRIDE;
        }
        let rest = self.mismatches(simd, i + done, j + done) & ((1 << (length - done)) - 1);
        count + rest.count_ones() as usize <= self.k
    }

    /// The length of the match from `x[i]` and `y[j]` with at most `allowed` mismatches.
    #[inline(always)]
    pub(super) fn extend<S: Simd>(&self, simd: S, i: usize, j: usize, mut allowed: usize) -> usize {
        let room = self.room(i, j);
        let mut done = 0;
        while done < room {
            let mut bits = self.mismatches(simd, i + done, j + done);
            let count = bits.count_ones() as usize;
            if count > allowed {
                for _ in 0..allowed {
                    bits &= bits - 1;
                }
                return room.min(done + bits.trailing_zeros() as usize);
            }
            allowed -= count;
            done += STRIDE;
        }
        room
    }
}
