//! A tandem repeat's units, each aligned to the consensus so that they can stand in columns.

use std::sync::Arc;

use super::{Alignment, edit};
use crate::aligner::multiple::{ColumnEntry, Columns};
use crate::repeats::tandem::Repeat;
use crate::seq::Span;
use crate::{Progress, Result};

pub(crate) struct Stack {
    pub(crate) units: Vec<StackedUnit>,
    pub(crate) columns: Columns,
}

pub(crate) struct StackedUnit {
    pub(crate) span: Span,
    /// The consensus as A and the unit as B; `None` if they are the same.
    alignment: Option<Arc<Alignment>>,
}

impl Stack {
    /// Stacks a repeat of `residues`.
    pub(crate) fn new(residues: &[u8], repeat: &Repeat, progress: &Progress) -> Result<Self> {
        let Repeat { motif, blocks, .. } = repeat;
        let mut units = Vec::new();
        for (index, block) in blocks.iter().enumerate() {
            let length = block.span.len() / block.copies.max(1);
            let unit = &residues[block.span.start..][..length];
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
                Some(Arc::new(alignment))
            };
            units.extend((0..block.copies).map(|copy| StackedUnit {
                span: Span::new(0, length).shifted(block.span.start + copy * length),
                alignment: alignment.clone(),
            }));
        }
        // The units of a block share one alignment.
        let blocks = units.chunk_by(|a, b| a.alignment == b.alignment);
        let columns = Columns::new(motif.len(), blocks.filter_map(|it| it[0].alignment.as_deref()));
        Ok(Self { units, columns })
    }

    pub(crate) fn unit_at(&self, position: usize) -> usize {
        self.units.partition_point(|unit| unit.span.start <= position).saturating_sub(1)
    }

    pub(crate) fn row(&self, unit: usize) -> Vec<ColumnEntry> {
        let Some(StackedUnit { span, alignment }) = self.units.get(unit) else { return Vec::new() };
        let Some(alignment) = alignment else {
            let residue =
                |(&column, at)| ColumnEntry { column, position: Some(at), differs: false };
            return self.columns.of_base.iter().zip(span.range()).map(residue).collect();
        };
        let shifted = |cell: ColumnEntry| ColumnEntry {
            position: cell.position.map(|at| span.start + at),
            ..cell
        };
        self.columns.place(alignment).map(shifted).collect()
    }
}
