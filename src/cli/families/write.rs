//! Families as a table, as FASTA, as multiple alignments and as consensus sequences.

use rayon::prelude::*;

use crate::Result;
use crate::cli::bar;
use crate::io::{Cell, Output, Table, TableFormat, write_fasta};
use crate::repeats::families::{Family, Member, Step};
use crate::seq::{Alphabet, Sequence};

/// Numbered families, and the records in which they were found.
pub(super) struct Found<'a> {
    pub(super) records: &'a [Sequence],
    pub(super) sequences: &'a [&'a [u8]],
    pub(super) alphabet: Alphabet,
    pub(super) families: Vec<(usize, &'a Family)>,
}

impl Found<'_> {
    pub(super) fn write_table(&self, output: Output, format: TableFormat) -> Result<()> {
        let columns = "record start end family copies strand core_start core_end max_distance kind";
        let mut table = Table::new(output, format, columns)?;
        for &(number, family) in &self.families {
            for copy in &family.copies {
                let record = &self.records[copy.record];
                let (span, core) =
                    (copy.span.shifted(record.offset), copy.core.shifted(record.offset));
                table.row(&[
                    Cell::Text(&record.name),
                    Cell::Count(span.start),
                    Cell::Count(span.end),
                    Cell::Count(number),
                    Cell::Count(family.copies.len()),
                    Cell::Text(copy.strand.symbol()),
                    Cell::Count(core.start),
                    Cell::Count(core.end),
                    Cell::Count(family.max_distance),
                    Cell::Text(family.kind.name()),
                ])?;
            }
        }
        table.finish()
    }

    pub(super) fn write_copies(&self, mut output: Output, is_aligned: bool) -> Result<()> {
        let progress = bar::progress();
        progress.begin("align", self.families.len() as u64);
        for &(number, family) in &self.families {
            let mut write = |copy: &Member, row: Vec<u8>| {
                let description = format!("family={number} strand={}", copy.strand.symbol());
                output.put(|out| write_fasta(out, &self.place(copy), &description, &row))
            };
            if is_aligned {
                let aligned = family.align(self.sequences, self.alphabet, &progress.silent())?;
                family
                    .copies
                    .iter()
                    .zip(aligned.rows())
                    .try_for_each(|(copy, row)| write(copy, row))?;
                progress.advance(1)?;
            } else {
                family
                    .copies
                    .iter()
                    .try_for_each(|copy| write(copy, copy.sequence(self.sequences)))?;
            }
        }
        output.finish()
    }

    /// RepeatMasker reads what follows `#` in a name as the class of the repeat.
    pub(super) fn write_consensus(&self, mut output: Output) -> Result<()> {
        let progress = bar::progress();
        progress.begin("consensus", self.families.len() as u64);
        let each = self.families.par_iter().map(|(_, family)| {
            progress.advance(1)?;
            family.consensus(self.sequences, self.alphabet, &progress)
        });
        for ((number, family), consensus) in
            self.families.iter().zip(each.collect::<Result<Vec<_>>>()?)
        {
            let name = format!("family-{number}#Unknown");
            let (copies, length) = (family.copies.len(), consensus.len());
            let description = format!("copies={copies} length={length}");
            output.put(|out| write_fasta(out, &name, &description, &consensus))?;
        }
        output.finish()
    }

    /// The copy as a region, which counts from 1.
    fn place(&self, copy: &Member) -> String {
        let record = &self.records[copy.record];
        let span = copy.span.shifted(record.offset);
        format!("{}:{}-{}", record.name, span.start + 1, span.end)
    }
}

pub(super) fn stats(output: Output, format: TableFormat, steps: &[Step]) -> Result<()> {
    let mut table = Table::new(output, format, "step seconds windows selectivity families")?;
    for step in steps {
        table.row(&[
            Cell::Text(step.name),
            Cell::Decimal(step.time.as_secs_f64(), 3),
            Cell::Count(step.windows),
            Cell::Decimal(step.selectivity, 6),
            step.families.map_or(Cell::Missing, Cell::Count),
        ])?;
    }
    table.finish()
}
