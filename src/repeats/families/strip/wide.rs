//! A band of hundreds of diagonals, as a large d needs: 512 cells move in one vector.
//!
//! A diagonal that has passed the limit never comes back, so the band narrows as it goes.

use fearless_simd::{mask64x8, prelude::*, u64x8};

use super::{Deltas, Frontier, Strip, below};
use crate::aligner::edit;
use crate::repeats::families::text::Text;

const LANES: usize = 8;

/// The deltas of a row, with a vector to spare at the end.
struct Row {
    plus: Vec<u64>,
    minus: Vec<u64>,
    /// The cells that equal the one before them on their diagonal.
    level: Vec<u64>,
    /// The cells that lie in the band.
    inside: Vec<u64>,
    /// The first word that is still in use, and the one after the last.
    first: usize,
    end: usize,
}

/// As [`Strip::sweep`].
#[inline(always)]
pub(super) fn sweep<S: Simd>(
    simd: S,
    strip: Strip,
    codes: &[u8],
    text: &Text,
    mut frontier: Frontier,
    ends: Option<&mut Vec<(usize, usize)>>,
) -> usize {
    let (mut row, mut places) = (Row::new(strip), Vec::new());
    for (block, codes) in codes.chunks(64).enumerate() {
        row.narrow(&mut frontier);
        let start = strip.target + 64 * (block + row.first) as isize;
        let stride = (row.end - row.first).next_multiple_of(LANES) + 1;
        places.resize(text.symbols * stride, 0);
        for (code, places) in (0..).zip(places.chunks_mut(stride)) {
            for (word, places) in (0..).zip(&mut places[..=row.end - row.first]) {
                *places = strip.places(text, code, start + 64 * word);
            }
        }
        for (shift, &code) in (0..).zip(codes) {
            row.step(simd, &places[usize::from(code) * stride..][..stride], shift);
            let rise = !row.level[frontier.cell / 64] >> (frontier.cell % 64) & 1;
            if !frontier.advance(rise as usize, |word| row.deltas(word)) {
                return 64 * block + shift as usize;
            }
        }
    }
    frontier.list(ends, |word| row.deltas(word));
    strip.query.len()
}

impl Row {
    fn new(strip: Strip) -> Self {
        let end = strip.width.div_ceil(64);
        let words = 0..end + LANES;
        let deltas = words.clone().map(|word| strip.first_deltas(word));
        let (plus, minus) = deltas.map(|it| (it.plus, it.minus)).unzip();
        let inside = words.map(|word| below(strip.width as isize - 64 * word as isize)).collect();
        Self { plus, minus, level: vec![0; end + LANES], inside, first: 0, end }
    }

    #[inline(always)]
    fn deltas(&self, word: usize) -> Deltas {
        Deltas { plus: self.plus[word], minus: self.minus[word] }
    }

    /// Drops the words at both ends that hold no cell within the limit.
    #[inline(always)]
    fn narrow(&mut self, frontier: &mut Frontier) {
        self.first = frontier.cell / 64;
        let (mut last, mut score) = (self.first, frontier.score);
        for word in self.first..self.end {
            let ahead = !below(frontier.cell as isize - 64 * word as isize);
            let count = |bits: u64| (bits & ahead).count_ones() as usize;
            if score <= frontier.limit + count(self.minus[word]) {
                last = word;
            }
            score = (score + count(self.plus[word])).saturating_sub(count(self.minus[word]));
        }
        self.end = last + 1;
        frontier.width = frontier.width.min(64 * self.end);
        // The last vector runs on over dropped cells, which must match nothing and only rise.
        self.plus[self.end..][..LANES].fill(u64::MAX);
        self.minus[self.end..][..LANES].fill(0);
        self.inside[self.end..][..LANES].fill(0);
    }

    /// Moves on one row, whose base lies at the bits of `places` from `shift` on.
    #[inline(always)]
    fn step<S: Simd>(&mut self, simd: S, places: &[u64], shift: u32) {
        let vectors = places.len() / LANES;
        let (mut carry, zero) = (0, u64x8::splat(simd, 0));
        let mut level = self.level_of(simd, places, shift, 0, &mut carry);
        for vector in 0..vectors {
            let above = match vector + 1 < vectors {
                true => self.level_of(simd, places, shift, vector + 1, &mut carry),
                false => zero,
            };
            let at = self.first + LANES * vector;
            let beside = level >> 1u32 | level.slide::<1>(above) << 63u32;
            let next = self.vector(simd, at).next_in_band(level, beside);
            next.plus.store_slice(&mut self.plus[at..at + LANES]);
            next.minus.store_slice(&mut self.minus[at..at + LANES]);
            level.store_slice(&mut self.level[at..at + LANES]);
            level = above;
        }
    }

    /// One vector of the new `level`. The carries between its words are found by adding masks: a
    /// word that overflows sends one, and a word that is full passes one on.
    #[inline(always)]
    fn level_of<S: Simd>(
        &self,
        simd: S,
        places: &[u64],
        shift: u32,
        vector: usize,
        carry: &mut u64,
    ) -> u64x8<S> {
        let (from, at) = (LANES * vector, self.first + LANES * vector);
        let (near, far) = (load(simd, places, from), load(simd, places, from + 1));
        let equal = (near >> shift | (far << 1u32) << (63 - shift)) & load(simd, &self.inside, at);
        self.vector(simd, at).level(
            equal,
            #[inline(always)]
            |seeds, plus| {
                let sum = seeds + plus;
                let full = sum.simd_eq(u64::MAX).to_bitmask();
                let carried = (sum.simd_lt(plus).to_bitmask() << 1 | *carry) + full;
                *carry = carried >> LANES;
                mask64x8::from_bitmask(simd, (carried ^ full) & 0xFF).select(sum + 1, sum)
            },
        )
    }

    #[inline(always)]
    fn vector<S: Simd>(&self, simd: S, at: usize) -> edit::Deltas<u64x8<S>> {
        edit::Deltas { plus: load(simd, &self.plus, at), minus: load(simd, &self.minus, at) }
    }
}

#[inline(always)]
fn load<S: Simd>(simd: S, words: &[u64], at: usize) -> u64x8<S> {
    u64x8::from_slice(simd, &words[at..at + LANES])
}
