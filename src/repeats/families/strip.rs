//! Bit-parallel edit distance in a band of diagonals (Myers 1999, in Hyyrö's diagonal form).

use super::text::Text;
use crate::seq::Span;

/// A band of the edit matrix. After `i` letters of the query, cell `k` stands at text position
/// `target + i + k`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Strip {
    pub query: Span,
    pub target: isize,
    pub width: usize,
    /// Letters of the target that match nothing.
    pub hidden: Span,
    /// The cell at which the alignment must start; any, if `None`.
    pub origin: Option<usize>,
}

/// For 64 cells of a row, whether the next cell is one more or one less.
#[derive(Clone, Copy, Default)]
struct Deltas {
    plus: u64,
    minus: u64,
}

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

    /// The letters that the query can be aligned to.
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

    /// Which cells of word `word` of row `row` pair equal letters.
    #[inline(always)]
    pub(super) fn matches(&self, text: &Text, code: u8, row: usize, word: usize) -> u64 {
        let at = self.target + (row + 64 * word) as isize;
        let mut equal = text.matches(code, at) & below(self.width as isize - 64 * word as isize);
        if !self.hidden.is_empty() {
            equal &= below(self.hidden.start as isize - at) | !below(self.hidden.end as isize - at);
        }
        equal
    }

    fn run(
        self,
        codes: &[u8],
        text: &Text,
        limit: usize,
        ends: Option<&mut Vec<(usize, usize)>>,
    ) -> usize {
        // With a fixed length the row lives in registers.
        match self.width.div_ceil(64) {
            1 => self.sweep(codes, text, limit, ends, &mut [Deltas::default(); 1]),
            2 => self.sweep(codes, text, limit, ends, &mut [Deltas::default(); 2]),
            words => self.sweep(codes, text, limit, ends, &mut vec![Deltas::default(); words]),
        }
    }

    #[inline(always)]
    fn sweep(
        self,
        codes: &[u8],
        text: &Text,
        limit: usize,
        ends: Option<&mut Vec<(usize, usize)>>,
        row: &mut [Deltas],
    ) -> usize {
        if let Some(origin) = self.origin {
            for (word, deltas) in row.iter_mut().enumerate() {
                let minus = below(origin as isize - 64 * word as isize);
                *deltas = Deltas { plus: !minus, minus };
            }
        }
        // Scores never fall along a diagonal, so it is enough to watch the first one within limit.
        let (mut cell, mut score) = (0, self.origin.unwrap_or(0));
        for (done, &code) in codes.iter().enumerate() {
            score += step(row, cell, |word| self.matches(text, code, done, word));
            while score > limit {
                score = next_score(row, cell, score);
                cell += 1;
                if cell == self.width {
                    return done;
                }
            }
        }
        if let Some(ends) = ends {
            for cell in cell..self.width {
                if score <= limit {
                    ends.push((cell, score));
                }
                score = next_score(row, cell, score);
            }
        }
        self.query.len()
    }
}

/// The lowest `bits` bits.
#[inline(always)]
fn below(bits: isize) -> u64 {
    if bits >= 64 { u64::MAX } else { (1 << bits.max(0)) - 1 }
}

#[inline(always)]
fn next_score(row: &[Deltas], cell: usize, score: usize) -> usize {
    let Deltas { plus, minus } = row[if row.len() == 1 { 0 } else { cell / 64 }];
    score + (plus >> (cell % 64) & 1) as usize - (minus >> (cell % 64) & 1) as usize
}

/// Moves on one row, and gives the rise of the score on the diagonal of `cell`.
#[inline(always)]
fn step(row: &mut [Deltas], cell: usize, matches: impl Fn(usize) -> u64) -> usize {
    let mut carry = false;
    let mut level_in = |word, Deltas { plus, minus }| {
        let equal = matches(word);
        let sum;
        (sum, carry) = (equal & plus).carrying_add(plus, carry);
        (sum ^ plus) | equal | minus
    };
    // The cells that equal the one before them on their diagonal.
    let mut level = level_in(0, row[0]);
    let mut rise = 0;
    for word in 0..row.len() {
        let above = if word + 1 < row.len() { level_in(word + 1, row[word + 1]) } else { 0 };
        if row.len() == 1 || word == cell / 64 {
            rise = (!level >> (cell % 64) & 1) as usize;
        }
        let Deltas { plus, minus } = row[word];
        let grown = minus | !(level | plus);
        let next = level >> 1 | above << 63;
        row[word] = Deltas { plus: (level & plus) | !(next | grown), minus: next & grown };
        level = above;
    }
    rise
}
