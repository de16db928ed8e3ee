//! Furthest-reaching diagonals (Ukkonen 1985), which take O(n + d²) steps on unrepetitive letters
//! and so beat the band where the distance d is small.

use std::ops::RangeInclusive;

use crate::{Progress, Result};

/// The row of a diagonal that is not in a front: still negative after a step.
pub(super) const UNREACHED: i32 = -2;
/// A front has this many unreached diagonals on each side, so that the next reads no further.
const PADDING: usize = 2;

/// The estimate drops a diagonal that has passed this many letters fewer than the leading one,
/// counting both sequences. That lets it find its way over a gap of a third as many.
const LAG: i32 = 200;
/// Fronts are not tried on a pair with more than one edit in this many letters.
pub(super) const LETTERS_PER_EDIT: usize = 12;

/// How far down each diagonal gets with `cost` edits. A diagonal is the row less the column.
#[derive(Clone, Default)]
pub(super) struct Front {
    pub cost: usize,
    first: i32,
    rows: Vec<i32>,
}

impl Front {
    #[inline]
    pub(super) fn row(&self, diagonal: i32) -> i32 {
        let index = diagonal - self.first + PADDING as i32;
        self.rows.get(index as usize).copied().unwrap_or(UNREACHED)
    }

    fn diagonals(&self) -> RangeInclusive<i32> {
        self.first..=self.first + (self.rows.len() - 2 * PADDING) as i32 - 1
    }
}

/// A pair with no more columns than rows, and fewer rows than half the range of an `i32`.
#[derive(Clone, Copy)]
pub(super) struct Pair<'a> {
    pub down: &'a [u8],
    pub across: &'a [u8],
}

/// A search that reached the last cell.
pub(super) struct Found {
    pub distance: usize,
    /// Every `spacing`-th front, from the first.
    pub checkpoints: Vec<Front>,
    pub spacing: usize,
}

impl Pair<'_> {
    /// The diagonal of the last cell.
    pub(super) fn goal(self) -> i32 {
        (self.down.len() - self.across.len()) as i32
    }

    fn first_front(self) -> Front {
        let mut rows = vec![UNREACHED; 2 * PADDING + 1];
        rows[PADDING] = shared_start(self.down, self.across) as i32;
        Front { cost: 0, first: 0, rows }
    }

    fn is_done(self, front: &Front) -> bool {
        front.row(self.goal()) == self.down.len() as i32
    }

    /// Fills `next` with the front after `last`, on those of `wanted` that it can reach.
    pub(super) fn advance(self, last: &Front, wanted: RangeInclusive<i32>, next: &mut Front) {
        let (rows, columns) = (self.down.len() as i32, self.across.len() as i32);
        let known = last.diagonals();
        let first = (*wanted.start()).max(known.start() - 1).max(-columns);
        let end = (*wanted.end()).min(known.end() + 1).min(rows) + 1;
        (next.cost, next.first) = (last.cost + 1, first);
        next.rows.clear();
        next.rows.extend([UNREACHED; PADDING]);
        if first < end && !known.is_empty() {
            let sources = &last.rows[(first - last.first + 1) as usize..];
            let steps = sources.iter().zip(&sources[1..]).zip(&sources[2..]).zip(first..end);
            next.rows.extend(steps.map(|(((&above, &same), &left), diagonal)| {
                (above.max(same) + 1).max(left).min(rows).min(columns + diagonal)
            }));
            for (row, diagonal) in next.rows[PADDING..].iter_mut().zip(first..) {
                *row += self.matches_from(*row as usize, (*row - diagonal) as usize) as i32;
            }
        }
        next.rows.extend([UNREACHED; PADDING]);
    }

    #[inline(always)]
    fn matches_from(self, row: usize, column: usize) -> usize {
        let word = |letters: &[u8], at: usize| {
            Some(u64::from_le_bytes(letters.get(at..at + 8)?.try_into().ok()?))
        };
        match (word(self.down, row), word(self.across, column)) {
            (Some(a), Some(b)) if a != b => (a ^ b).trailing_zeros() as usize / 8,
            _ => shared_start(&self.down[row..], &self.across[column..]),
        }
    }

    /// The edits of a path that is found by following only the leading diagonals: never too few,
    /// and mostly the distance itself. `None` if they come too thickly, or a long gap loses the way.
    pub(super) fn estimate(self, progress: &Progress) -> Result<Option<usize>> {
        let (mut front, mut next) = (self.first_front(), Front::default());
        let mut leading = 0..=0;
        let head_start = 8 + self.down.len() / 256;
        while !self.is_done(&front) {
            progress.check()?;
            self.advance(&front, leading.start() - 1..=leading.end() + 1, &mut next);
            std::mem::swap(&mut front, &mut next);
            let passed = |diagonal: i32| 2 * front.row(diagonal) - diagonal;
            let most = front.diagonals().map(passed).max().unwrap_or(0);
            if front.cost > head_start + most as usize / (2 * LETTERS_PER_EDIT) {
                return Ok(None);
            }
            let mut kept = front.diagonals().filter(|&diagonal| passed(diagonal) >= most - LAG);
            let first = kept.next().unwrap_or(0);
            leading = first..=kept.next_back().unwrap_or(first);
        }
        Ok(Some(front.cost))
    }

    /// The distance if it is at most `bound`, with a checkpoint every `spacing` edits.
    pub(super) fn search(
        self,
        bound: usize,
        spacing: usize,
        progress: &Progress,
    ) -> Result<Option<Found>> {
        progress.begin("edit distance", bound as u64);
        let (mut front, mut next) = (self.first_front(), Front::default());
        let mut checkpoints = Vec::new();
        while !self.is_done(&front) {
            if front.cost == bound {
                return Ok(None);
            }
            if front.cost.is_multiple_of(spacing) {
                checkpoints.push(front.clone());
            }
            // From any other diagonal, the way to the last cell costs too much.
            let spare = (bound - front.cost - 1) as i32;
            self.advance(&front, self.goal() - spare..=self.goal() + spare, &mut next);
            std::mem::swap(&mut front, &mut next);
            progress.advance(1)?;
        }
        Ok(Some(Found { distance: front.cost, checkpoints, spacing }))
    }
}

/// How many letters `a` and `b` share at their start; quick where they are many.
#[inline(never)]
pub(super) fn shared_start(a: &[u8], b: &[u8]) -> usize {
    fn in_chunks<const N: usize>(a: &[u8], b: &[u8]) -> usize {
        let chunks = a.as_chunks::<N>().0.iter().zip(b.as_chunks::<N>().0);
        N * chunks.take_while(|(x, y)| x == y).count()
    }
    let mut shared = in_chunks::<32>(a, b);
    shared += in_chunks::<8>(&a[shared..], &b[shared..]);
    shared + in_chunks::<1>(&a[shared..], &b[shared..])
}
