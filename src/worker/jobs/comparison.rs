//! An alignment in the form that is drawn: any column can be looked up, and any residue placed.

use super::Piece;
use crate::compare::align::{Aligned, UnitChange, unit_changes};
use crate::compare::{Op, Run};
use crate::repeats::collapse::{self, collapse};
use crate::seq::Strand;
use crate::worker::Shared;
use crate::{Progress, Result};

/// One of the two aligned strings, and where in its record each residue came from.
pub(crate) struct Side {
    pub(crate) piece: Piece,
    pub(crate) letters: Vec<u8>,
    /// The position of each residue, if some were collapsed away.
    kept: Option<Vec<usize>>,
}

impl Side {
    pub(super) fn new(piece: &Piece) -> Self {
        Self { piece: piece.clone(), letters: piece.letters(), kept: None }
    }

    /// The residual of a piece of the forward strand.
    pub(super) fn collapsed(
        piece: &Piece,
        params: &collapse::Params,
        progress: &Progress,
    ) -> Result<Self> {
        let result = collapse(piece.stored(), piece.sequence.alphabet, params, progress)?;
        let kept =
            piece.span.range().filter(|at| result.removed_at(at - piece.span.start).is_none());
        Ok(Self {
            piece: piece.clone(),
            letters: result.residual().to_vec(),
            kept: Some(kept.collect()),
        })
    }

    /// The position in the record of a residue.
    pub(crate) fn position(&self, index: usize) -> usize {
        let span = self.piece.span;
        match (&self.kept, self.piece.strand) {
            (Some(kept), _) => kept.get(index).copied().unwrap_or(span.end),
            (None, Strand::Forward) => span.start + index,
            (None, Strand::Reverse) => span.end.saturating_sub(index + 1),
        }
    }

    /// The residue at `position` on the forward strand, or the nearest one before it.
    pub(crate) fn index(&self, position: usize) -> usize {
        let index = match &self.kept {
            Some(kept) => kept.partition_point(|&at| at <= position).saturating_sub(1),
            None => position.saturating_sub(self.piece.span.start),
        };
        index.min(self.letters.len().saturating_sub(1))
    }
}

/// A run of columns, with the column and the residues of A and B at which it starts.
#[derive(Clone, Copy)]
pub(crate) struct PlacedRun {
    pub(crate) run: Run,
    pub(crate) column: isize,
    pub(crate) a: usize,
    b: usize,
}

impl PlacedRun {
    /// A gap of one residue beside its like is mostly chance, unless it is in a run of five.
    fn is_telling(&self, a: &[u8], b: &[u8]) -> bool {
        let (residues, at) = if self.run.op.takes_a() { (a, self.a) } else { (b, self.b) };
        let around = &residues[at.saturating_sub(4)..residues.len().min(at + 5)];
        self.run.len > 1 || around.chunk_by(|x, y| x == y).any(|run| run.len() >= 5)
    }

    pub(crate) fn end(&self) -> isize {
        self.column + self.run.len.cast_signed()
    }
}

pub(crate) struct Column {
    pub(crate) a: Option<usize>,
    pub(crate) b: Option<usize>,
    /// `None` in the unaligned ends.
    pub(crate) op: Option<Op>,
}

/// Column 0 is the first aligned one. The unaligned ends lie before it and after the last.
pub(crate) struct Comparison {
    pub(crate) a: Shared<Side>,
    pub(crate) b: Shared<Side>,
    pub(crate) aligned: Aligned,
    pub(crate) runs: Vec<PlacedRun>,
    pub(crate) unit_changes: Vec<UnitChange>,
    pub(crate) matches: usize,
    pub(crate) mismatches: usize,
    pub(crate) gaps: usize,
}

impl Comparison {
    pub(super) fn new(a: &Shared<Side>, b: &Shared<Side>, aligned: Aligned) -> Self {
        let alignment = &aligned.alignment;
        let place = |column: &mut isize, (run, a, b)| {
            let placed = PlacedRun { run, column: *column, a, b };
            *column = placed.end();
            Some(placed)
        };
        let runs: Vec<PlacedRun> = alignment.placed_runs().scan(0, place).collect();
        let mut unit_changes = unit_changes(alignment, &a.letters, &b.letters);
        unit_changes.retain(|change| runs[change.run].is_telling(&a.letters, &b.letters));
        Self {
            runs,
            unit_changes,
            matches: alignment.count(Op::Match),
            mismatches: alignment.count(Op::Mismatch),
            gaps: alignment.gaps(),
            a: a.clone(),
            b: b.clone(),
            aligned,
        }
    }

    /// The number of aligned columns.
    pub(crate) fn width(&self) -> isize {
        self.runs.last().map_or(0, PlacedRun::end)
    }

    /// The columns that hold a residue, unaligned ones included.
    pub(crate) fn extent(&self) -> std::ops::Range<isize> {
        let (a, b) = (self.aligned.alignment.a, self.aligned.alignment.b);
        let after = (self.a.letters.len() - a.end).max(self.b.letters.len() - b.end);
        -a.start.max(b.start).cast_signed()..self.width() + after.cast_signed()
    }

    pub(crate) fn column(&self, column: isize) -> Column {
        let (a, b) = (self.aligned.alignment.a, self.aligned.alignment.b);
        let unaligned = |a: usize, b: usize, by: isize| Column {
            a: a.checked_add_signed(by).filter(|&index| index < self.a.letters.len()),
            b: b.checked_add_signed(by).filter(|&index| index < self.b.letters.len()),
            op: None,
        };
        match self.runs.get(self.runs.partition_point(|placed| placed.end() <= column)) {
            _ if column < 0 => unaligned(a.start, b.start, column),
            None => unaligned(a.end, b.end, column - self.width()),
            Some(placed) => {
                let (op, into) = (placed.run.op, column.abs_diff(placed.column));
                let (a, b) = (placed.a + into, placed.b + into);
                Column { a: op.takes_a().then_some(a), b: op.takes_b().then_some(b), op: Some(op) }
            }
        }
    }

    /// The column of A's residue at `position` in its record.
    pub(crate) fn column_at(&self, position: usize) -> isize {
        let (index, a) = (self.a.index(position), self.aligned.alignment.a);
        let (column, start) =
            match self.runs.partition_point(|placed| placed.a <= index).checked_sub(1) {
                _ if index >= a.end => (self.width(), a.end),
                Some(run) => (self.runs[run].column, self.runs[run].a),
                None => (0, a.start),
            };
        column + index.cast_signed() - start.cast_signed()
    }

    /// The position in its record of A's residue in `column`, or of the next one if it has a gap.
    pub(crate) fn position_at(&self, column: isize) -> usize {
        let after_gap = || {
            let run = self.runs.get(self.runs.partition_point(|placed| placed.end() <= column));
            if column < 0 { 0 } else { run.map_or(usize::MAX, |placed| placed.a) }
        };
        let index = self.column(column).a.unwrap_or_else(after_gap);
        self.a.position(index.min(self.a.letters.len().saturating_sub(1)))
    }

    /// Both rows with their gaps, the unaligned ends included.
    pub(crate) fn gapped_rows(&self) -> [Vec<u8>; 2] {
        let residue =
            |side: &Side, index: Option<usize>| index.map_or(b'-', |index| side.letters[index]);
        let columns = self.extent().map(|column| self.column(column));
        let (a, b) =
            columns.map(|column| (residue(&self.a, column.a), residue(&self.b, column.b))).unzip();
        [a, b]
    }
}
