//! Bit-parallel edit distance in a band of diagonals (Myers 1999, in Hyyrö's diagonal form).
//!
//! The recurrence is the edit aligner's, but its sweeps cannot stand in here: a copy may start and
//! end on any diagonal of its band, and the search asks how far it gets within d edits.

mod wide;

use fearless_simd::{Level, dispatch};

use super::text::Text;
use crate::aligner::edit;
use crate::seq::Span;

/// A band of the edit matrix. After `i` bases of the query, cell `k` stands at text position
/// `target + i + k`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Strip {
    pub query: Span,
    pub target: isize,
    pub width: usize,
    /// Bases of the target that match nothing.
    pub hidden: Span,
    /// The cell at which the alignment must start; any, if `None`.
    pub origin: Option<usize>,
}

/// For 64 cells of a row, whether the next cell is one more or one less.
type Deltas = edit::Deltas<u64>;

impl Strip {
    pub(super) fn new(query: Span, target: isize, width: usize) -> Self {
        Self { query, target, width, hidden: Span::default(), origin: None }
    }

    /// The same strip read from its other end, where cell `k` becomes `width - 1 - k`.
    pub(super) fn mirror(self, text: &Text) -> Self {
        let target = text.codes.len() as isize - self.end_of(self.width - 1);
        let hidden = text.mirror(self.hidden);
        Self { query: text.mirror(self.query), target, hidden, origin: None, ..self }
    }

    /// The text position of a cell in the last row.
    pub(super) fn end_of(self, cell: usize) -> isize {
        self.target + (self.query.len() + cell) as isize
    }

    /// The bases that the query can be aligned to.
    pub(super) fn footprint(self) -> Span {
        Span::new(self.target.max(0) as usize, self.end_of(self.width - 1).max(0) as usize)
    }

    /// The longest prefix of the query that aligns with at most `limit` edits.
    pub(super) fn reach(self, text: &Text, limit: usize) -> usize {
        self.run(&text.codes[self.query.range()], text, limit, None)
    }

    /// Whether the whole query aligns with at most `limit` edits.
    pub(super) fn fits(self, text: &Text, limit: usize) -> bool {
        self.reach(text, limit) == self.query.len()
    }

    /// The cells of the last row that are at most `limit`, each with its score.
    pub(super) fn ends(self, text: &Text, limit: usize) -> Vec<(usize, usize)> {
        self.ends_of(&text.codes[self.query.range()], text, limit)
    }

    /// The same with `codes`, which need not be in the text, in the place of the query's own.
    pub(super) fn ends_of(self, codes: &[u8], text: &Text, limit: usize) -> Vec<(usize, usize)> {
        let mut ends = Vec::new();
        self.run(codes, text, limit, Some(&mut ends));
        ends
    }

    /// Which of the 64 bases from `at` on match `code` and are not hidden.
    #[inline(always)]
    fn places(&self, text: &Text, code: u8, at: isize) -> u64 {
        let mut equal = text.matches(code, at);
        if !self.hidden.is_empty() {
            equal &= below(self.hidden.start as isize - at) | !below(self.hidden.end as isize - at);
        }
        equal
    }

    /// One word of the row before the first base.
    fn first_deltas(self, word: usize) -> Deltas {
        self.origin.map_or(Deltas::default(), |origin| {
            let minus = below(origin as isize - 64 * word as isize);
            Deltas { plus: !minus, minus }
        })
    }

    fn run(
        self,
        codes: &[u8],
        text: &Text,
        limit: usize,
        ends: Option<&mut Vec<(usize, usize)>>,
    ) -> usize {
        let frontier =
            Frontier { cell: 0, score: self.origin.unwrap_or(0), limit, width: self.width };
        match self.width.div_ceil(64) {
            1 => self.sweep::<1>(codes, text, frontier, ends),
            2 => self.sweep::<2>(codes, text, frontier, ends),
            _ => {
                dispatch!(Level::new(), simd => wide::sweep(simd, self, codes, text, frontier, ends))
            }
        }
    }

    /// Goes through the rows, which live in registers, and gives how many stay within the limit.
    #[inline(always)]
    fn sweep<const WORDS: usize>(
        self,
        codes: &[u8],
        text: &Text,
        mut frontier: Frontier,
        ends: Option<&mut Vec<(usize, usize)>>,
    ) -> usize {
        let mut row: [_; WORDS] = std::array::from_fn(|word| self.first_deltas(word));
        for (done, &code) in codes.iter().enumerate() {
            let rise = step(&mut row, frontier.cell, |word| {
                let at = self.target + (done + 64 * word) as isize;
                self.places(text, code, at) & below(self.width as isize - 64 * word as isize)
            });
            if !frontier.advance(rise, |word| row[word % WORDS]) {
                return done;
            }
        }
        frontier.list(ends, |word| row[word % WORDS]);
        self.query.len()
    }
}

/// The first cell of a row that is within the limit. Scores never fall along a diagonal, so it is
/// enough to watch that one.
#[derive(Clone, Copy)]
struct Frontier {
    cell: usize,
    score: usize,
    limit: usize,
    width: usize,
}

impl Frontier {
    /// Moves on to a `row` in which its score has risen, and tells whether any cell is left.
    #[inline(always)]
    fn advance(&mut self, rise: usize, row: impl Fn(usize) -> Deltas) -> bool {
        self.score += rise;
        while self.score > self.limit {
            self.next_cell(&row);
            if self.cell == self.width {
                return false;
            }
        }
        true
    }

    #[inline(always)]
    fn next_cell(&mut self, row: impl Fn(usize) -> Deltas) {
        let (Deltas { plus, minus }, bit) = (row(self.cell / 64), self.cell % 64);
        self.score = self.score + (plus >> bit & 1) as usize - (minus >> bit & 1) as usize;
        self.cell += 1;
    }

    /// Lists the cells of `row` that are within the limit, with their scores.
    #[inline(always)]
    fn list(mut self, ends: Option<&mut Vec<(usize, usize)>>, row: impl Fn(usize) -> Deltas) {
        let Some(ends) = ends else { return };
        while self.cell < self.width {
            if self.score <= self.limit {
                ends.push((self.cell, self.score));
            }
            self.next_cell(&row);
        }
    }
}

/// The lowest `bits` bits.
#[inline(always)]
fn below(bits: isize) -> u64 {
    if bits >= 64 { u64::MAX } else { (1 << bits.max(0)) - 1 }
}

/// Moves on one row, and gives the rise of the score on the diagonal of `cell`.
#[inline(always)]
fn step(row: &mut [Deltas], cell: usize, matches: impl Fn(usize) -> u64) -> usize {
    let mut carry = false;
    let mut level_in = |word, deltas: Deltas| {
        deltas.level(matches(word), |a, b| {
            let sum;
            (sum, carry) = a.carrying_add(b, carry);
            sum
        })
    };
    // The cells that equal the one before them on their diagonal.
    let mut level = level_in(0, row[0]);
    let mut rise = 0;
    for word in 0..row.len() {
        let above = if word + 1 < row.len() { level_in(word + 1, row[word + 1]) } else { 0 };
        if row.len() == 1 || word == cell / 64 {
            rise = (!level >> (cell % 64) & 1) as usize;
        }
        row[word] = row[word].next_in_band(level, level >> 1 | above << 63);
        level = above;
    }
    rise
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Progress;
    use crate::seq::Alphabet;

    /// The reach and the ends, by the whole table.
    fn naive(strip: Strip, text: &Text, limit: usize) -> (usize, Vec<(usize, usize)>) {
        let start = |cell: usize| strip.origin.map_or(0, |origin| origin.abs_diff(cell));
        let mut row: Vec<_> = (0..strip.width).map(start).collect();
        for (done, &code) in text.codes[strip.query.range()].iter().enumerate() {
            for cell in 0..strip.width {
                let at = strip.target as usize + done + cell;
                let differs = text.codes[at] != code || strip.hidden.contains(at);
                let gaps = [row.get(cell + 1), row.get(cell.wrapping_sub(1))].into_iter().flatten();
                row[cell] = gaps.fold(row[cell] + usize::from(differs), |a, b| a.min(b + 1));
            }
            if row.iter().all(|&score| score > limit) {
                return (done, Vec::new());
            }
        }
        (strip.query.len(), row.into_iter().enumerate().filter(|end| end.1 <= limit).collect())
    }

    #[test]
    fn narrow_and_wide_bands_agree_with_the_whole_table() {
        let rng = &mut fastrand::Rng::with_seed(5);
        let unit: Vec<_> = (0..700).map(|_| b"ACGT"[rng.usize(..4)]).collect();
        let mut bases = Vec::new();
        for &base in unit.iter().cycle().take(6000) {
            let other = vec![b"ACGT"[rng.usize(..4)]; if rng.u8(..20) == 0 { 70 } else { 1 }];
            let edits: [&[u8]; 3] = [&[], &other[..1], &other];
            bases.extend(*edits.get(rng.usize(..80)).unwrap_or(&&[base][..]));
        }
        let text = Text::new(&[&bases], Alphabet::Dna, 1, 64, &Progress::default()).unwrap();
        let mut whole = 0;
        for _ in 0..300 {
            let query = Span::new(0, rng.usize(1..900)).shifted(rng.usize(64..3000));
            let (widest, target) = ([128, 600, 1400][rng.usize(..3)], rng.usize(64..3000));
            let (width, limit) = (rng.usize(1..=widest), rng.usize(..300));
            let strip = Strip {
                origin: rng.bool().then(|| rng.usize(..width)),
                hidden: Span::new(0, 40 * rng.usize(..2)).shifted(target + rng.usize(..900)),
                ..Strip::new(query, target as isize, width)
            };
            let found = (strip.reach(&text, limit), strip.ends(&text, limit));
            assert_eq!(found, naive(strip, &text, limit), "{strip:?} {limit}");
            whole += usize::from(found.0 == query.len());
        }
        assert!((60..240).contains(&whole), "{whole}");
    }
}
