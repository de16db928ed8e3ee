//! Furthest-reaching diagonals (Ukkonen 1985), which take O(n + d²) steps on unrepetitive bases
//! and so beat the band where the distance d is small.

use std::ops::Range;

use fearless_simd::{Level, dispatch};

use crate::{Progress, Result};

/// The row of a diagonal that is not in a front: still negative after a step.
pub(super) const UNREACHED: i32 = -2;
/// A front has this many unreached diagonals on each side, so that the next reads no further.
const PADDING: usize = 2;

/// How far down each diagonal gets with `cost` edits. A diagonal is the row less the column.
#[derive(Default)]
pub(super) struct Front {
    pub cost: usize,
    first: i32,
    rows: Vec<i32>,
}

impl Front {
    #[inline]
    pub(super) fn around(&self, diagonal: i32) -> [i32; 3] {
        around(&self.rows, diagonal - self.first)
    }

    /// Each diagonal with its row.
    #[inline]
    pub(super) fn cells(&self) -> impl DoubleEndedIterator<Item = (i32, i32)> {
        let rows = self.rows[PADDING..self.rows.len() - PADDING].iter().enumerate();
        rows.map(|(index, &row)| (self.first + index as i32, row))
    }

    /// The diagonals that one more edit reaches from the outermost cells that `is_kept` takes.
    #[inline]
    pub(super) fn successors(&self, is_kept: impl Fn((i32, i32)) -> bool) -> Range<i32> {
        let mut kept = self.cells().filter(|&cell| is_kept(cell)).map(|cell| cell.0);
        kept.next().map_or(0..0, |first| first - 1..kept.next_back().unwrap_or(first) + 2)
    }

    fn diagonals(&self) -> Range<i32> {
        self.first..self.first + (self.rows.len() - 2 * PADDING) as i32
    }
}

/// Fronts, kept in one piece of memory.
#[derive(Default)]
pub(super) struct Checkpoints {
    /// The first diagonal of each, and where its rows are.
    places: Vec<(i32, Range<usize>)>,
    rows: Vec<i32>,
}

impl Checkpoints {
    fn push(&mut self, front: &Front) {
        self.places.push((front.first, self.rows.len()..self.rows.len() + front.rows.len()));
        self.rows.extend_from_slice(&front.rows);
    }

    pub(super) fn len(&self) -> usize {
        self.places.len()
    }

    /// Front `index`, whose cost is `cost`.
    pub(super) fn front(&self, index: usize, cost: usize) -> Front {
        let (first, rows) = self.places[index].clone();
        Front { cost, first, rows: self.rows[rows].to_vec() }
    }

    #[inline]
    pub(super) fn around(&self, index: usize, diagonal: i32) -> [i32; 3] {
        let (first, rows) = self.places[index].clone();
        around(&self.rows[rows], diagonal - first)
    }
}

/// The rows of the diagonal that is `offset` past the first, between those of its two neighbours.
#[inline]
fn around(rows: &[i32], offset: i32) -> [i32; 3] {
    let from = rows.get((offset + PADDING as i32 - 1) as usize..);
    from.and_then(<[i32]>::first_chunk).copied().unwrap_or([UNREACHED; 3])
}

/// A pair with no more columns than rows, and fewer rows than half the range of an `i32`.
#[derive(Clone, Copy)]
pub(super) struct Pair<'a> {
    pub down: &'a [u8],
    pub across: &'a [u8],
    level: Level,
}

/// A search that reached the last cell.
pub(super) struct Found {
    pub distance: usize,
    /// Every `spacing`-th front, from the first.
    pub checkpoints: Checkpoints,
    pub spacing: usize,
}

impl<'a> Pair<'a> {
    pub(super) fn new(down: &'a [u8], across: &'a [u8]) -> Self {
        Self { down, across, level: Level::new() }
    }

    /// The diagonal of the last cell.
    pub(super) fn goal(self) -> i32 {
        (self.down.len() - self.across.len()) as i32
    }

    pub(super) fn first_front(self) -> Front {
        let mut rows = vec![UNREACHED; 2 * PADDING + 1];
        rows[PADDING] = shared_start(self.down, self.across) as i32;
        Front { cost: 0, first: 0, rows }
    }

    pub(super) fn is_done(self, front: &Front) -> bool {
        front.around(self.goal())[1] == self.down.len() as i32
    }

    /// Fills `next` with the front after `last`, on those of `wanted` that it can reach.
    pub(super) fn advance(&self, last: &Front, wanted: Range<i32>, next: &mut Front) {
        dispatch!(self.level, _simd => self.fill(last, wanted, next));
    }

    #[inline(always)]
    fn fill(&self, last: &Front, wanted: Range<i32>, next: &mut Front) {
        let (rows, columns) = (self.down.len() as i32, self.across.len() as i32);
        let known = last.diagonals();
        let first = wanted.start.max(known.start - 1).max(-columns);
        let end = wanted.end.min(known.end + 1).min(rows + 1);
        let width = if known.is_empty() { 0 } else { (first..end).len() };
        (next.cost, next.first) = (last.cost + 1, first);
        next.rows.resize(width + 2 * PADDING, UNREACHED);
        let (cells, padding) = next.rows[PADDING..].split_at_mut(width);
        padding[..PADDING].fill(UNREACHED);
        if width == 0 {
            return;
        }
        let sources = &last.rows[(first - last.first + 1) as usize..][..width + 2];
        let (above, same, left) = (&sources[..width], &sources[1..=width], &sources[2..]);
        for (index, cell) in cells.iter_mut().enumerate() {
            let last_row = rows.min(columns + first + index as i32);
            *cell = (above[index].max(same[index]) + 1).max(left[index]).min(last_row);
        }
        self.follow_matches(cells, first);
    }

    /// Moves each of `cells` down its diagonal for as long as the bases match.
    #[inline(always)]
    fn follow_matches(&self, cells: &mut [i32], first: i32) {
        let Self { down, across, .. } = *self;
        // A word that starts before these ends in its sequence.
        let (rows, columns) = (down.len().saturating_sub(7), across.len().saturating_sub(7));
        for (cell, diagonal) in cells.iter_mut().zip(first as isize..) {
            let row = *cell as u32 as usize;
            let column = row.wrapping_sub(diagonal as usize);
            if row < rows && column < columns {
                // SAFETY: eight bases follow both places, as was just checked. With the slices'
                // own checks as well, this loop takes twice as long.
                let differences = unsafe {
                    down.as_ptr().add(row).cast::<u64>().read_unaligned()
                        ^ across.as_ptr().add(column).cast::<u64>().read_unaligned()
                };
                if differences != 0 {
                    *cell += (u64::from_le(differences).trailing_zeros() / 8) as i32;
                    continue;
                }
            }
            *cell += matches_from(down, across, row, column);
        }
    }

    /// The distance if it is at most `bound`, with a checkpoint every `spacing` edits. Each of the
    /// rows in `costly`, which rise, starts a word of its own that holds an edit.
    pub(super) fn search(
        self,
        (bound, costly): (usize, &[usize]),
        spacing: usize,
        progress: &Progress,
    ) -> Result<Option<Found>> {
        progress.begin("edit distance", bound as u64);
        let (mut front, mut next) = (self.first_front(), Front::default());
        let mut checkpoints = Checkpoints::default();
        while !self.is_done(&front) {
            if front.cost == bound {
                return Ok(None);
            }
            if front.cost.is_multiple_of(spacing) {
                checkpoints.push(&front);
            }
            // From any other cell, the way to the last costs too much.
            let spare = bound - front.cost;
            let too_early =
                costly.len().checked_sub(spare + 1).map_or(-1, |word| costly[word] as i32);
            let (wanted, goal) = (front.successors(|(_, row)| row > too_early), self.goal());
            let wanted =
                wanted.start.max(goal + 1 - spare as i32)..wanted.end.min(goal + spare as i32);
            self.advance(&front, wanted, &mut next);
            std::mem::swap(&mut front, &mut next);
            progress.advance(1)?;
        }
        Ok(Some(Found { distance: front.cost, checkpoints, spacing }))
    }
}

#[cold]
#[inline(never)]
fn matches_from(down: &[u8], across: &[u8], row: usize, column: usize) -> i32 {
    shared_start(&down[row..], &across[column..]) as i32
}

/// How many bases `a` and `b` share at their start; quick where they are many.
#[inline]
pub(super) fn shared_start(a: &[u8], b: &[u8]) -> usize {
    let mut shared = 0;
    for (x, y) in a.as_chunks::<32>().0.iter().zip(b.as_chunks::<32>().0) {
        if x != y {
            break;
        }
        shared += 32;
    }
    for (&x, &y) in a[shared..].as_chunks::<8>().0.iter().zip(b[shared..].as_chunks::<8>().0) {
        match u64::from_le_bytes(x) ^ u64::from_le_bytes(y) {
            0 => shared += 8,
            differences => return shared + differences.trailing_zeros() as usize / 8,
        }
    }
    shared + a[shared..].iter().zip(&b[shared..]).take_while(|(x, y)| x == y).count()
}
