//! The MissMax candidate filter, exact and relaxed.
//!
//! Say the longest matches of `x[i - 1..]` end at e, and all of them, the *ties*, are known. Any
//! other diagonal has more than k mismatches before e. To catch up at i it must shed one of them
//! at i - 1, and then it has none to spare, so it must match from e on. Bit vectors of the bases
//! of y test both conditions for 64 diagonals at a time.
//!
//! The paper's argument leaves out the diagonal that enters y at i, which has no base before it
//! and is always verified here, and matches that the end of a sequence stops rather than a
//! mismatch.

use std::ops::Range;

use fearless_simd::Simd;
use rayon::prelude::*;

use super::pair::Pair;
use super::{Engine, Profile};
use crate::{Progress, Result};

/// The filter starts afresh after this many positions, so that threads can share one pair. It is
/// fixed because the relaxed lengths and the count of candidates depend on it.
const PIECE: usize = 2048;

/// Past this many required bases, hardly a candidate is left to rule out.
const MAX_REQUIRED: usize = 8;

pub(super) fn profile<S: Simd>(
    simd: S,
    pair: &Pair,
    engine: Engine,
    progress: &Progress,
) -> Result<Profile> {
    progress.begin("matches", pair.x_len as u64);
    let places = Places::new(pair);
    let mut lengths = vec![0; pair.x_len];
    let pieces = lengths.par_chunks_mut(PIECE).enumerate().map(|(piece, lengths)| {
        let mut search = Search {
            simd,
            pair,
            places: &places,
            progress,
            i: piece * PIECE,
            length: 0,
            ties: Vec::new(),
            candidates: Vec::new(),
            verified: 0,
        };
        simd.vectorize(
            #[inline(always)]
            || search.fill(lengths, engine),
        )
    });
    let verified = pieces.try_reduce(|| 0, |a, b| Ok(a + b))?;
    Ok(Profile { lengths, candidates: verified as f64 / (pair.x_len as f64 * pair.y_len as f64) })
}

/// For each base, a bit vector of where y holds it, counted from 1.
struct Places {
    rows: Vec<Vec<u64>>,
    /// Bases that match nothing share row 0, which is all zeros.
    row_of: [usize; 256],
}

impl Places {
    fn new(pair: &Pair) -> Self {
        let (row_of, count) = pair.shared_bases();
        let mut rows = vec![vec![0; pair.y_len / 64 + 3]; count];
        for (&base, place) in pair.y.iter().zip(1..) {
            let row = row_of[usize::from(base)];
            if row > 0 {
                rows[row][place / 64] |= 1 << (place % 64);
            }
        }
        Self { rows, row_of }
    }

    /// Keeps each candidate j for which `y[j - 1 + shift] == base` is as `wanted`.
    #[inline(always)]
    fn keep(&self, candidates: &mut [u64], shift: usize, base: u8, wanted: bool) {
        let row = &self.rows[self.row_of[usize::from(base)]][shift / 64..];
        let (bit, flip) = (shift % 64, if wanted { 0 } else { u64::MAX });
        for ((word, low), high) in candidates.iter_mut().zip(row).zip(&row[1..]) {
            *word &= (low >> bit | high << 1 << (63 - bit)) ^ flip;
        }
    }
}

/// The longest matches of `x[i..]` found so far.
struct Search<'a, S> {
    simd: S,
    pair: &'a Pair,
    places: &'a Places,
    progress: &'a Progress,
    i: usize,
    length: usize,
    /// Where in y they start.
    ties: Vec<usize>,
    /// A bit for each start in y.
    candidates: Vec<u64>,
    verified: u64,
}

impl<S: Simd> Search<'_, S> {
    /// Computes `lengths` from position `i` on, and returns the number of pairs verified.
    #[inline(always)]
    fn fill(&mut self, lengths: &mut [u32], engine: Engine) -> Result<u64> {
        for (row, length) in lengths.iter_mut().enumerate() {
            if row == 0 {
                self.admit_all();
                self.verify_candidates()?;
            } else {
                self.step(engine)?;
            }
            *length = self.length as u32;
            if row % 64 == 63 {
                self.progress.advance(64)?;
            }
        }
        Ok(self.verified)
    }

    #[inline(always)]
    fn step(&mut self, engine: Engine) -> Result<()> {
        let is_at_end = self.i + self.length == self.pair.x_len;
        let kept = self.length.saturating_sub(1);
        self.i += 1;
        if is_at_end {
            self.length = kept;
            return Ok(());
        }
        self.admit_all();
        self.inherit(kept);
        let gained = self.length - kept;
        self.candidates[0] &= !1;
        self.places.keep(&mut self.candidates, 0, self.pair.x[self.i - 1], false);

        // With nothing gained, ties are dear: try for a longer match first (Observation 4).
        let unfiltered =
            (gained == 0 && engine == Engine::Missmax).then(|| self.candidates.clone());
        self.require(kept..kept + gained.clamp(1, MAX_REQUIRED), true);
        self.verify(0);
        self.verify_candidates()?;
        if let Some(unfiltered) = unfiltered.filter(|_| self.length == kept) {
            self.candidates = unfiltered;
            self.require(kept..kept + 1, false);
            self.verify_candidates()?;
        }
        Ok(())
    }

    /// Makes a candidate of every start in y.
    #[inline(always)]
    fn admit_all(&mut self) {
        self.candidates.clear();
        self.candidates.resize(self.pair.y_len.div_ceil(64), u64::MAX);
    }

    /// Moves the ties on by a base, which leaves them `kept` long. One that sheds a mismatch
    /// can jump over the one that stopped it.
    #[inline(always)]
    fn inherit(&mut self, kept: usize) {
        let (pair, i) = (self.pair, self.i);
        let jump = self.length;
        self.length = kept;
        for j in std::mem::take(&mut self.ties).into_iter().map(|j| j + 1) {
            if j == pair.y_len {
                continue;
            }
            self.candidates[j / 64] &= !(1 << (j % 64));
            if pair.agrees(i - 1, j - 1) || jump > pair.room(i, j) {
                self.offer(j, kept);
            } else {
                self.offer(j, jump + pair.extend(self.simd, i + jump, j + jump, 0));
            }
        }
    }

    /// Keeps the candidates whose bases at `offsets` all match, or all do not.
    #[inline(always)]
    fn require(&mut self, offsets: Range<usize>, wanted: bool) {
        for offset in offsets {
            let base = self.pair.x[self.i + offset];
            self.places.keep(&mut self.candidates, offset + 1, base, wanted);
        }
    }

    #[inline(always)]
    fn verify_candidates(&mut self) -> Result<()> {
        for index in 0..self.candidates.len() {
            if index * 64 + self.length > self.pair.y_len {
                break;
            }
            self.progress.check()?;
            let mut word = self.candidates[index];
            while word != 0 {
                self.verify(index * 64 + word.trailing_zeros() as usize);
                word &= word - 1;
            }
            if self.i + self.length == self.pair.x_len {
                break;
            }
        }
        Ok(())
    }

    #[inline(always)]
    fn verify(&mut self, j: usize) {
        let pair = self.pair;
        if j + self.length.max(1) <= pair.y_len {
            self.verified += 1;
            if pair.holds(self.simd, self.i, j, self.length) {
                self.offer(j, pair.extend(self.simd, self.i, j, pair.k));
            }
        }
    }

    #[inline(always)]
    fn offer(&mut self, j: usize, length: usize) {
        if length > self.length {
            self.length = length;
            self.ties.clear();
        }
        if length == self.length {
            self.ties.push(j);
        }
    }
}
