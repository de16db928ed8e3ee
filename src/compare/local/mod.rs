//! Smith-Waterman local alignment with affine gaps.

mod rows;

use super::{Alignment, Op};
use crate::seq::Alphabet;
use crate::text::commas;
use crate::{Error, Progress, Result};
use rows::{Profile, Row};

/// The most that the product of the two lengths may be: 50,000 bases against as many.
pub const MAX_CELLS: usize = 2_500_000_000;

/// The cost of the first base of a gap, and of each further one.
const GAP_OPEN: i32 = 10;
const GAP_EXTEND: i32 = 1;

/// The best local alignment and its score.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Scored {
    /// It has no columns if no two bases score above 0.
    pub alignment: Alignment,
    /// The sum over its columns.
    pub score: i64,
}

/// Finds the two stretches that align best (Smith and Waterman 1981, with Gotoh's affine gaps).
///
/// In DNA equal bases score 5 and others -4; proteins are scored by BLOSUM62. A gap costs 10 for
/// its first base and 1 for each further one. Of equally good alignments, the one that ends first
/// in the longer sequence is taken, and its gaps lie as far left as they can.
///
/// For lengths n ≥ m it takes O(nm) time, in vector lanes, and O(m√n) memory.
///
/// ```
/// use repscope::{Progress, compare::local, seq::Alphabet};
///
/// let best = local::align(b"TTTTGATTACA", b"CCGATTACACC", Alphabet::Dna, &Progress::default())?;
/// assert_eq!((best.score, best.alignment.cigar().as_str()), (35, "7="));
/// # Ok::<(), repscope::Error>(())
/// ```
pub fn align(a: &[u8], b: &[u8], alphabet: Alphabet, progress: &Progress) -> Result<Scored> {
    if a.len().saturating_mul(b.len()) > MAX_CELLS {
        return Err(Error::TooLarge(format!(
            "{} × {} bases is too large for local alignment, whose limit is {side} × {side}; \
             select a region, or take another method",
            commas(a.len()),
            commas(b.len()),
            side = commas(MAX_CELLS.isqrt()),
        )));
    }
    if a.is_empty() || b.is_empty() {
        return Ok(Scored::default());
    }
    let is_swapped = a.len() < b.len();
    let (down, across) = if is_swapped { (b, a) } else { (a, b) };
    let mut matrix = Matrix::new(down, across, alphabet);
    let (score, last_row) = matrix.fill(progress)?;
    if score == 0 {
        return Ok(Scored::default());
    }
    let (start, ops) = matrix.trace(score, last_row, progress)?;
    let (a_start, b_start) = if is_swapped { (start.1, start.0) } else { start };
    let mut alignment = Alignment::starting_at(a_start, b_start);
    for op in ops.into_iter().rev() {
        match op {
            Op::Insertion if is_swapped => alignment.push(Op::Deletion, 1),
            Op::Deletion if is_swapped => alignment.push(Op::Insertion, 1),
            _ => alignment.push(op, 1),
        }
    }
    Ok(Scored { alignment, score: score.into() })
}

fn substitution(alphabet: Alphabet, x: u8, y: u8) -> i32 {
    let residue = |base: u8| match base {
        b'A'..=b'Z' | b'*' => base,
        _ => b'X',
    };
    match alphabet {
        Alphabet::Dna if x == y => 5,
        Alphabet::Dna => -4,
        Alphabet::Protein => bio::scores::blosum62(residue(x), residue(y)),
    }
}

/// The score matrix, of which only the first row of each band is stored. The way back fills one
/// band at a time again.
struct Matrix<'a> {
    down: &'a [u8],
    across: &'a [u8],
    alphabet: Alphabet,
    profile: Profile,
    band_height: usize,
    band_tops: Vec<Row>,
}

impl<'a> Matrix<'a> {
    fn new(down: &'a [u8], across: &'a [u8], alphabet: Alphabet) -> Self {
        let profile = Profile::new(down, across, |x, y| substitution(alphabet, x, y));
        let band_height = down.len().isqrt();
        Self { down, across, alphabet, profile, band_height, band_tops: Vec::new() }
    }

    /// The best score, and the first row that has it.
    fn fill(&mut self, progress: &Progress) -> Result<(i32, usize)> {
        progress.begin("score", self.down.len() as u64);
        let (mut above, mut row) = (self.profile.top_row(), self.profile.top_row());
        let mut best = (0, 0);
        for (band, bases) in self.down.chunks(self.band_height).enumerate() {
            self.band_tops.push(above.clone());
            for (index, &base) in bases.iter().enumerate() {
                let score = self.profile.fill(&mut row, &above, base);
                if score > best.0 {
                    best = (score, band * self.band_height + index + 1);
                }
                std::mem::swap(&mut above, &mut row);
            }
            progress.advance(bases.len() as u64)?;
        }
        Ok(best)
    }

    /// Fills `rows` with the band that holds row `last`, down to that row; returns its top.
    fn refill(&self, rows: &mut Vec<Row>, last: usize) -> usize {
        let band = (last - 1) / self.band_height;
        let top = band * self.band_height;
        rows.resize_with(last - top + 1, || self.profile.top_row());
        rows[0].clone_from(&self.band_tops[band]);
        for (index, &base) in self.down[top..last].iter().enumerate() {
            let (above, below) = rows.split_at_mut(index + 1);
            self.profile.fill(&mut below[0], &above[index], base);
        }
        top
    }

    /// Where the alignment starts, and its columns from right to left, with `down` as A.
    fn trace(
        &self,
        score: i32,
        last_row: usize,
        progress: &Progress,
    ) -> Result<((usize, usize), Vec<Op>)> {
        progress.begin("trace", last_row as u64);
        let (mut rows, mut ops, mut is_in_deletion) = (Vec::new(), Vec::new(), false);
        let (mut i, mut top) = (last_row, self.refill(&mut rows, last_row));
        let mut j = (1..).take_while(|&j| rows[i - top].score(j) != score).count() + 1;
        while i > 0 {
            if i == top {
                progress.advance(self.band_height as u64)?;
                top = self.refill(&mut rows, i);
            }
            let (above, row) = (&rows[i - top - 1], &rows[i - top]);
            let here = row.score(j);
            if is_in_deletion {
                is_in_deletion = row.deletion(j) != above.score(j) - GAP_OPEN;
                ops.push(Op::Deletion);
                i -= 1;
            } else if here == 0 {
                break;
            } else if let (x, y) = (self.down[i - 1], self.across[j - 1])
                && here == above.score(j - 1) + substitution(self.alphabet, x, y)
            {
                ops.push(if x == y { Op::Match } else { Op::Mismatch });
                (i, j) = (i - 1, j - 1);
            } else if here == row.deletion(j) {
                is_in_deletion = true;
            } else {
                let cost = |len: usize| GAP_OPEN + (len as i32 - 1) * GAP_EXTEND;
                let len = (1..j).find(|&len| here == row.score(j - len) - cost(len));
                let len = len.expect("a cell's score comes from one of three sides");
                ops.extend(std::iter::repeat_n(Op::Insertion, len));
                j -= len;
            }
        }
        Ok(((i, j), ops))
    }
}
