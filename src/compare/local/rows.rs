//! One row of the score matrix from the row above, in vector lanes.
//!
//! Each lane takes a contiguous stripe of the columns, so lanes never wait for each other. Gaps
//! that run from one stripe into the next are added in a second pass.

use multiversion::multiversion;

use super::{GAP_EXTEND, GAP_OPEN};

const LANES: usize = 16;

/// The score of the columns that pad the last stripes; low enough that no alignment ends there.
const PADDING: i32 = i32::MIN / 2;

/// The cells at the same place in every stripe.
#[derive(Clone, Copy, Default)]
#[repr(align(64))]
struct Lanes([i32; LANES]);

impl Lanes {
    #[inline(always)]
    fn combine(mut self, other: Self, with: impl Fn(i32, i32) -> i32) -> Self {
        for lane in 0..LANES {
            self.0[lane] = with(self.0[lane], other.0[lane]);
        }
        self
    }

    #[inline(always)]
    fn max(self, other: Self) -> Self {
        self.combine(other, i32::max)
    }

    #[inline(always)]
    fn plus(self, other: Self) -> Self {
        self.combine(other, i32::wrapping_add)
    }

    #[inline(always)]
    fn less(self, cost: i32) -> Self {
        self.plus(Self([-cost; LANES]))
    }
}

/// Columns are counted from 1; column 0 is the border.
#[derive(Clone)]
pub(super) struct Row {
    scores: Vec<Lanes>,
    deletions: Vec<Lanes>,
}

impl Row {
    /// The best score of an alignment that ends in `column`.
    pub(super) fn score(&self, column: usize) -> i32 {
        Self::cell(&self.scores, column)
    }

    /// The same, among those that end in a gap that comes from above.
    pub(super) fn deletion(&self, column: usize) -> i32 {
        Self::cell(&self.deletions, column)
    }

    fn cell(cells: &[Lanes], column: usize) -> i32 {
        column.checked_sub(1).map_or(0, |at| cells[at % cells.len()].0[at / cells.len()])
    }
}

/// For each base that heads a row, its score against every column.
pub(super) struct Profile {
    stripe: usize,
    by_letter: Vec<Vec<Lanes>>,
}

impl Profile {
    pub(super) fn new(down: &[u8], across: &[u8], score: impl Fn(u8, u8) -> i32) -> Self {
        let stripe = across.len().div_ceil(LANES);
        let mut by_letter = vec![Vec::new(); 256];
        for &base in down {
            let scores = &mut by_letter[usize::from(base)];
            if scores.is_empty() {
                scores.resize(stripe, Lanes([PADDING; LANES]));
                for (at, &other) in across.iter().enumerate() {
                    scores[at % stripe].0[at / stripe] = score(base, other);
                }
            }
        }
        Self { stripe, by_letter }
    }

    pub(super) fn top_row(&self) -> Row {
        let zeros = vec![Lanes::default(); self.stripe];
        Row { scores: zeros.clone(), deletions: zeros }
    }

    /// Fills the row of `base`, and returns its best score.
    pub(super) fn fill(&self, row: &mut Row, above: &Row, base: u8) -> i32 {
        fill(row, above, &self.by_letter[usize::from(base)])
    }
}

#[multiversion(targets("x86_64+avx512f", "x86_64+avx2", "x86_64+sse4.1"))]
fn fill(row: &mut Row, above: &Row, profile: &[Lanes]) -> i32 {
    let stripe = profile.len();
    let (scores, deletions) = (&mut row.scores[..stripe], &mut row.deletions[..stripe]);
    let (scores_above, deletions_above) = (&above.scores[..stripe], &above.deletions[..stripe]);
    let zero = Lanes::default();
    let (mut diagonal, mut insertion, mut best) = (zero, zero, zero);
    diagonal.0[1..].copy_from_slice(&scores_above[stripe - 1].0[..LANES - 1]);
    for at in 0..stripe {
        let deletion = deletions_above[at].less(GAP_EXTEND).max(scores_above[at].less(GAP_OPEN));
        let score = diagonal.plus(profile[at]).max(deletion).max(zero);
        deletions[at] = deletion;
        scores[at] = score.max(insertion);
        insertion = insertion.less(GAP_EXTEND).max(score.less(GAP_OPEN));
        diagonal = scores_above[at];
        best = best.max(score);
    }
    let mut carried = zero;
    for lane in 1..LANES {
        let through = carried.0[lane - 1] - stripe as i32 * GAP_EXTEND;
        carried.0[lane] = insertion.0[lane - 1].max(through);
    }
    for score in scores {
        *score = score.max(carried);
        // Without the floor the compiler vectorises across the stripe, with slow gathers.
        carried = carried.less(GAP_EXTEND).max(zero);
    }
    best.0.into_iter().fold(0, i32::max)
}
