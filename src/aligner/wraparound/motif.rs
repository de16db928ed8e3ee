//! The stretch of a sequence that repeats a motif best, by the whole wraparound table (Fischetti
//! and others 1992).
//!
//! The fronts of [`Aligner`](super::Aligner) cannot stand in: they start at one place and count
//! edits, where this starts anywhere and scores a wildcard under a definite base.

use crate::seq::{Alphabet, Span, Strand, reverse_complement};
use crate::{Error, Progress, Result};

// With these scores a triplet with one substitution neither adds to a stretch nor ends it.
const MATCH: i64 = 2;
const WILDCARD: i64 = 1;
const MISMATCH: i64 = -4;
const GAP: i64 = -5;
/// An extension gives up this far, plus one period, below its best score.
const DROP: i64 = 40;
const BASES_PER_CHECK: usize = 1 << 10;

/// A stretch that repeats a motif.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Fit {
    pub(crate) score: i64,
    pub(crate) span: Span,
}

/// The best alignment that ends at one residue of the motif.
#[derive(Clone, Copy)]
struct Cell {
    score: i64,
    start: usize,
}

impl Cell {
    fn plus(self, score: i64) -> Self {
        Self { score: self.score + score, ..self }
    }

    fn or_better(self, other: Self) -> Self {
        if other.score > self.score { other } else { self }
    }
}

/// A unit, ready to be given a wraparound alignment.
#[derive(Clone, Debug)]
pub(crate) struct Motif {
    codes: Vec<u8>,
    alphabet: Alphabet,
    /// The score of each code, in a row for each value of a residue's low five bits.
    scores: Vec<i8>,
    gap: i64,
}

impl Motif {
    pub(crate) fn new(typed: &[u8], alphabet: Alphabet) -> Result<Self> {
        let codes = alphabet.codes_of(typed, "motif")?;
        if !codes.iter().any(|&code| alphabet.is_known(code)) {
            return Err(Error::Usage("the motif needs a definite base, as CAG or GCN has".into()));
        }
        Ok(Self::of_codes(codes, alphabet))
    }

    pub(crate) fn of_codes(codes: Vec<u8>, alphabet: Alphabet) -> Self {
        let is_wildcard = |code: &u8| alphabet == Alphabet::Dna && *code == b'N';
        // Any DNA that is rich in GC comes near GCN, so edits weigh more there.
        let strictness = if codes.iter().any(is_wildcard) { 2 } else { 1 };
        let score = |code, base| match alphabet.accepts(code, base) {
            true if is_wildcard(&code) => WILDCARD as i8,
            true => MATCH as i8,
            false => (MISMATCH * strictness) as i8,
        };
        let row = |base| codes.iter().map(move |&code| score(code, base));
        Self {
            scores: (b'@'..=b'_').flat_map(row).collect(),
            gap: GAP * strictness,
            codes,
            alphabet,
        }
    }

    pub(crate) fn bases(&self) -> &[u8] {
        &self.codes
    }

    pub(crate) fn alphabet(&self) -> Alphabet {
        self.alphabet
    }

    pub(crate) fn reversed(&self) -> Self {
        Self::of_codes(self.codes.iter().rev().copied().collect(), self.alphabet)
    }

    /// The fewest residues that pass for a repeat: three short units, or one long one.
    pub(crate) fn shortest_tract(&self) -> usize {
        (3 * self.codes.len()).min(self.codes.len().max(12))
    }

    /// Whether `length` residues are enough to show it as a repeat.
    pub(crate) fn repeats_within(&self, length: usize) -> bool {
        length >= 3 * self.codes.len()
    }

    /// Whether `bases` start with one exact copy.
    pub(crate) fn starts(&self, bases: &[u8]) -> bool {
        bases.len() >= self.codes.len()
            && bases.iter().zip(0..self.codes.len()).all(|(&base, at)| self.accepts(at, base))
    }

    /// Whether `bases` end with one exact copy.
    pub(crate) fn ends(&self, bases: &[u8]) -> bool {
        self.starts(&bases[bases.len().saturating_sub(self.codes.len())..])
    }

    /// Whether `bases` are mostly this repeat.
    pub(crate) fn fills(&self, bases: &[u8], progress: &Progress) -> Result<bool> {
        Ok(2 * self.best_stretch(bases, progress)?.score >= bases.len() as i64)
    }

    /// The stretch with the highest score; the first and shortest on a tie.
    pub(crate) fn best_stretch(&self, bases: &[u8], progress: &Progress) -> Result<Fit> {
        self.align(bases.iter().copied(), false, progress)
    }

    /// The better strand and its best stretch, placed on that strand; forward on a tie.
    pub(crate) fn best_strand(&self, bases: &[u8], progress: &Progress) -> Result<(Strand, Fit)> {
        let forward = self.best_stretch(bases, progress)?;
        if self.alphabet == Alphabet::Dna {
            let reverse = self.best_stretch(&reverse_complement(bases), progress)?;
            if reverse.score > forward.score {
                return Ok((Strand::Reverse, reverse));
            }
        }
        Ok((Strand::Forward, forward))
    }

    /// How many residues from the first one on repeat the motif.
    pub(crate) fn reach(
        &self,
        bases: impl Iterator<Item = u8>,
        progress: &Progress,
    ) -> Result<usize> {
        Ok(self.align(bases, true, progress)?.span.end)
    }

    /// Whether the code at `phase` stands for `base`.
    pub(crate) fn accepts(&self, phase: usize, base: u8) -> bool {
        self.row(base)[phase] > 0
    }

    fn row(&self, base: u8) -> &[i8] {
        let rank = if base.is_ascii_uppercase() { usize::from(base & 31) } else { 0 };
        &self.scores[rank * self.codes.len()..][..self.codes.len()]
    }

    fn align(
        &self,
        bases: impl Iterator<Item = u8>,
        is_anchored: bool,
        progress: &Progress,
    ) -> Result<Fit> {
        let mut cells = vec![Cell { score: 0, start: 0 }; self.codes.len()];
        let mut best = Fit::default();
        for (base, end) in bases.zip(1usize..) {
            let floor = Cell { score: if is_anchored { i64::MIN / 2 } else { 0 }, start: end };
            let top = advance(&mut cells, self.row(base), self.gap, floor);
            if top.score > best.score {
                best = Fit { score: top.score, span: Span::new(top.start, end) };
            } else if is_anchored && top.score < best.score - DROP - cells.len() as i64 {
                break;
            }
            if end.is_multiple_of(BASES_PER_CHECK) {
                progress.check()?;
            }
        }
        Ok(best)
    }
}

/// Takes in one residue, and returns the best cell.
fn advance(cells: &mut [Cell], scores: &[i8], gap: i64, floor: Cell) -> Cell {
    let mut diagonal = cells[cells.len() - 1];
    let (mut before, mut top) = (floor, floor);
    for (cell, &score) in cells.iter_mut().zip(scores) {
        let aligned = floor.or_better(diagonal.plus(score.into()));
        diagonal = *cell;
        *cell = aligned.or_better(cell.plus(gap)).or_better(before.plus(gap));
        before = *cell;
        top = top.or_better(*cell);
    }
    // A deletion may run on round the end of the motif.
    for cell in cells {
        before = before.plus(gap);
        if before.score <= cell.score {
            break;
        }
        *cell = before;
    }
    top
}
