//! The exact make-up of a tandem repeat: its units, its interruptions and the name of its motif.

mod motif;

use std::fmt::Write;

pub use motif::{canonical, familiar_rotation};
pub(crate) use motif::{familiar_offset, is_rotation, primitive_period};

use crate::aligner::wraparound::{Aligner, Cycle, Path};
pub(crate) use crate::aligner::wraparound::{Edit, common_prefix};
use crate::seq::{Alphabet, Span};
use crate::text;

/// A run of identical units.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Block {
    /// Where the run lies.
    pub span: Span,
    /// How many units it holds; at least 1.
    pub copies: usize,
    /// Whether the units are whole, exact copies of the motif.
    pub pure: bool,
}

impl Block {
    /// Where its first unit lies.
    pub fn unit(&self) -> Span {
        Span::new(self.span.start, self.span.start + self.span.len() / self.copies.max(1))
    }

    /// The same block, `offset` further right.
    pub fn shifted(self, offset: usize) -> Self {
        Self { span: self.span.shifted(offset), ..self }
    }
}

/// Cuts `tract` into units of `motif` and gathers identical neighbours. The blocks tile the tract.
///
/// The cuts come from an alignment to the endlessly repeated motif, in time linear in the tract.
/// The longest run of exact copies (the first, on a tie) is never cut otherwise. An interruption,
/// or a partial unit at either end, is a block that is not `pure`. In DNA an IUPAC code in the
/// motif, like the N of GCN, matches each base that it stands for.
///
/// ```
/// use repscope::repeats::structure::{blocks, longest_pure, spell};
///
/// let tract = b"CAGCAGCAGCAACAG";
/// let blocks = blocks(tract, b"CAG");
/// assert_eq!(spell(tract, &blocks), "(CAG)3 CAA CAG");
/// assert_eq!(longest_pure(&blocks), 3);
/// ```
pub fn blocks(tract: &[u8], motif: &[u8]) -> Vec<Block> {
    if motif.is_empty() {
        let whole = Block { span: Span::new(0, tract.len()), copies: 1, pure: false };
        return if tract.is_empty() { Vec::new() } else { vec![whole] };
    }
    // N is also asparagine, so it is a wildcard only beside a real base, and in a tract of bases.
    let has_base = motif.iter().any(|&base| Alphabet::Dna.is_known(base));
    let is_dna = has_base && Alphabet::detect(tract) == Alphabet::Dna;
    blocks_and_path(tract, motif, is_dna).0
}

/// The [`blocks`] of a motif that is not empty, and the alignment that they come from.
pub(crate) fn blocks_and_path(tract: &[u8], motif: &[u8], is_dna: bool) -> (Vec<Block>, Path) {
    let cycle = if is_dna { Cycle::with_codes(motif) } else { Cycle::new(motif) };
    let path = Aligner::default().whole(tract, &cycle);
    (cut(tract, &cycle, &path), path)
}

/// The blocks of `tract`, given its alignment to `cycle`.
pub(crate) fn cut(tract: &[u8], cycle: &Cycle, path: &Path) -> Vec<Block> {
    let longest = longest_run(tract, cycle);
    let mut tiling = Tiling { tract, cycle, blocks: Vec::new(), end: 0 };
    path.each_unit_end(|end| {
        if end <= longest.start || end > longest.end {
            tiling.add_unit(end);
        } else {
            tiling.add_run(longest);
        }
    });
    tiling.add_run(longest);
    tiling.add_unit(tract.len());
    tiling.blocks
}

/// The first of the longest runs of whole, exact copies.
fn longest_run(tract: &[u8], cycle: &Cycle) -> Span {
    let period = cycle.period();
    let (mut longest, mut at) = (Span::default(), 0);
    while at + longest.len() + period <= tract.len() {
        let matched = cycle.matching(&tract[at..], 0);
        if matched >= longest.len() + period {
            longest = Span::new(at, at + matched / period * period);
        }
        at += matched.saturating_sub(2 * period) + 1;
    }
    longest
}

/// Blocks that grow from the left, a unit at a time.
struct Tiling<'a> {
    tract: &'a [u8],
    cycle: &'a Cycle,
    blocks: Vec<Block>,
    end: usize,
}

impl Tiling<'_> {
    /// Adds a run of exact copies and whatever lies before it, unless it is already there.
    fn add_run(&mut self, run: Span) {
        self.add_unit(run.start);
        while self.end < run.end {
            self.push(self.end + self.cycle.period());
        }
    }

    /// Adds the bases up to `end`. An exact copy is set apart from bases inserted beside it.
    fn add_unit(&mut self, end: usize) {
        let period = self.cycle.period();
        if end > self.end + period {
            if self.cycle.is_copy(&self.tract[self.end..self.end + period]) {
                self.push(self.end + period);
            } else if self.cycle.is_copy(&self.tract[end - period..end]) {
                self.push(end - period);
            }
        }
        if end > self.end {
            self.push(end);
        }
    }

    fn push(&mut self, end: usize) {
        let span = Span::new(self.end, end);
        let unit = &self.tract[span.range()];
        match self.blocks.last_mut() {
            Some(last) if self.tract[last.unit().range()] == *unit => {
                last.span.end = end;
                last.copies += 1;
            }
            _ => self.blocks.push(Block { span, copies: 1, pure: self.cycle.is_copy(unit) }),
        }
        self.end = end;
    }
}

/// Spells out blocks whose positions are in `bases`, as in `(CAG)21 CAA CAG`.
pub fn spell(bases: &[u8], blocks: &[Block]) -> String {
    let mut spelled = String::new();
    for block in blocks {
        let unit = text::as_text(bases.get(block.unit().range()).unwrap_or_default());
        if !spelled.is_empty() {
            spelled.push(' ');
        }
        match block.copies {
            1 => spelled.push_str(&unit),
            // Writing to a string cannot fail.
            copies => _ = write!(spelled, "({unit}){copies}"),
        }
    }
    spelled
}

/// The most whole, exact copies of the motif in a row.
pub fn longest_pure(blocks: &[Block]) -> usize {
    // Under a motif such as GCN, pure blocks of different units follow each other.
    let runs = blocks.split(|block| !block.pure);
    runs.map(|run| run.iter().map(|block| block.copies).sum()).max().unwrap_or(0)
}
