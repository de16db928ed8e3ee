//! A tandem repeat's units, each aligned to the consensus so that they can stand in columns.

use std::sync::Arc;

use super::{Alignment, Op, edit};
use crate::repeats::tandem::Repeat;
use crate::seq::Span;
use crate::{Progress, Result};

pub(crate) struct Stack {
    pub(crate) units: Vec<StackedUnit>,
    /// Where each letter of the consensus stands. Between them is room for the longest insertion.
    pub(crate) columns: Vec<usize>,
    pub(crate) width: usize,
}

pub(crate) struct StackedUnit {
    pub(crate) span: Span,
    /// The consensus as A and the unit as B; `None` if they are the same.
    alignment: Option<Arc<Alignment>>,
}

/// One cell of a row of the stack.
pub(crate) struct StackedLetter {
    pub(crate) column: usize,
    /// `None` where the unit lacks a letter of the consensus.
    pub(crate) position: Option<usize>,
    pub(crate) differs: bool,
}

impl Stack {
    /// Stacks a repeat of `letters`.
    pub(crate) fn new(letters: &[u8], repeat: &Repeat, progress: &Progress) -> Result<Self> {
        let Repeat { motif, blocks, .. } = repeat;
        let mut inserted = vec![0; motif.len() + 1];
        let mut units = Vec::new();
        for (index, block) in blocks.iter().enumerate() {
            let length = block.span.len() / block.copies.max(1);
            let unit = &letters[block.span.start..][..length];
            // A short unit at either end of the tract is a part of the motif, not a deletion in it.
            let part = match motif.len().checked_sub(length) {
                Some(missing) if index == 0 => Span::new(missing, motif.len()),
                Some(_) if index + 1 == blocks.len() => Span::new(0, length),
                _ => Span::new(0, motif.len()),
            };
            let alignment = if unit == motif {
                None
            } else {
                let mut alignment = edit::align(&motif[part.range()], unit, progress)?;
                alignment.a = part;
                for (run, a, _) in
                    alignment.placed_runs().filter(|placed| placed.0.op == Op::Insertion)
                {
                    inserted[a] = run.len.max(inserted[a]);
                }
                Some(Arc::new(alignment))
            };
            units.extend((0..block.copies).map(|copy| StackedUnit {
                span: Span::new(0, length).shifted(block.span.start + copy * length),
                alignment: alignment.clone(),
            }));
        }
        let place = |next: &mut usize, room: &usize| {
            *next += room + 1;
            Some(*next - 1)
        };
        let mut columns: Vec<usize> = inserted.iter().scan(0, place).collect();
        let width = columns.pop().unwrap_or(0);
        Ok(Self { units, columns, width })
    }

    pub(crate) fn unit_at(&self, position: usize) -> usize {
        self.units.partition_point(|unit| unit.span.start <= position).saturating_sub(1)
    }

    pub(crate) fn row(&self, unit: usize) -> Vec<StackedLetter> {
        let Some(StackedUnit { span, alignment }) = self.units.get(unit) else { return Vec::new() };
        let Some(alignment) = alignment else {
            let letter =
                |(&column, at)| StackedLetter { column, position: Some(at), differs: false };
            return self.columns.iter().zip(span.range()).map(letter).collect();
        };
        let mut row = Vec::new();
        for (run, a, b) in alignment.placed_runs() {
            row.extend((0..run.len).map(|step| StackedLetter {
                column: match run.op {
                    Op::Insertion => {
                        a.checked_sub(1).map_or(0, |last| self.columns[last] + 1) + step
                    }
                    _ => self.columns[a + step],
                },
                position: run.op.takes_b().then_some(span.start + b + step),
                differs: run.op != Op::Match,
            }));
        }
        row
    }
}
