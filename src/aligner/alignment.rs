//! A pairwise alignment, as runs of like columns.

use std::fmt::Write;

use crate::seq::Span;

/// What one column of an alignment holds. As in SAM, A is the reference.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Op {
    /// The same base in both.
    Match,
    /// A different base in each.
    Mismatch,
    /// A base of B against a gap in A.
    Insertion,
    /// A base of A against a gap in B.
    Deletion,
}

impl Op {
    /// Whether the column holds a base of A.
    pub fn takes_a(self) -> bool {
        self != Self::Insertion
    }

    /// Whether the column holds a base of B.
    pub fn takes_b(self) -> bool {
        self != Self::Deletion
    }

    /// Whether the column holds a gap.
    pub fn is_gap(self) -> bool {
        matches!(self, Self::Insertion | Self::Deletion)
    }
}

/// Neighbouring columns of one kind.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Run {
    /// Their kind.
    pub op: Op,
    /// How many they are.
    pub len: usize,
}

/// An alignment of a stretch of A with a stretch of B. Bases outside the two are unaligned.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Alignment {
    /// The aligned stretch of A.
    pub a: Span,
    /// The aligned stretch of B.
    pub b: Span,
    /// The columns, left to right. Neighbouring runs differ in kind.
    pub runs: Vec<Run>,
}

impl Alignment {
    /// An alignment with no columns yet, that starts at the given positions.
    pub fn starting_at(a: usize, b: usize) -> Self {
        Self { a: Span::new(a, a), b: Span::new(b, b), runs: Vec::new() }
    }

    /// Appends `len` columns.
    pub fn push(&mut self, op: Op, len: usize) {
        self.a.end += if op.takes_a() { len } else { 0 };
        self.b.end += if op.takes_b() { len } else { 0 };
        match self.runs.last_mut() {
            Some(last) if last.op == op => last.len += len,
            _ if len > 0 => self.runs.push(Run { op, len }),
            _ => {}
        }
    }

    /// Appends the columns of `other`, wherever that starts.
    pub(crate) fn append(&mut self, other: &Self) {
        other.runs.iter().for_each(|run| self.push(run.op, run.len));
    }

    /// The number of columns of one kind.
    pub fn count(&self, op: Op) -> usize {
        self.runs.iter().filter(|run| run.op == op).map(|run| run.len).sum()
    }

    /// The number of gaps, each counted once whatever its length.
    pub fn gaps(&self) -> usize {
        self.runs.iter().filter(|run| run.op.is_gap()).count()
    }

    /// Each run, with the positions in A and B at which it starts.
    pub fn placed_runs(&self) -> impl Iterator<Item = (Run, usize, usize)> + '_ {
        self.runs.iter().scan((self.a.start, self.b.start), |(a, b), &run| {
            let placed = (run, *a, *b);
            *a += if run.op.takes_a() { run.len } else { 0 };
            *b += if run.op.takes_b() { run.len } else { 0 };
            Some(placed)
        })
    }

    /// The runs in SAM's notation, with `=`, `X`, `I` and `D`.
    pub fn cigar(&self) -> String {
        self.runs.iter().fold(String::new(), |mut cigar, run| {
            let symbol = match run.op {
                Op::Match => '=',
                Op::Mismatch => 'X',
                Op::Insertion => 'I',
                Op::Deletion => 'D',
            };
            let _ = write!(cigar, "{}{symbol}", run.len);
            cigar
        })
    }

    /// The number of columns that are not matches.
    pub fn edits(&self) -> usize {
        self.runs.iter().filter(|run| run.op != Op::Match).map(|run| run.len).sum()
    }

    /// The aligned stretches of `a` and `b`, one base or `-` for each column.
    pub fn gapped(&self, a: &[u8], b: &[u8]) -> [Vec<u8>; 2] {
        let mut rows = [Vec::new(), Vec::new()];
        for (run, in_a, in_b) in self.placed_runs() {
            let sides = [(run.op.takes_a(), &a[in_a..]), (run.op.takes_b(), &b[in_b..])];
            for (row, (has_bases, bases)) in rows.iter_mut().zip(sides) {
                if has_bases {
                    row.extend_from_slice(&bases[..run.len]);
                } else {
                    row.resize(row.len() + run.len, b'-');
                }
            }
        }
        rows
    }
}
