//! Merging the parts of `--summary` in format 1, which hold only the counts of their reads. The table
//! has the columns that counts can fill.

use std::sync::Arc;

use clap::ValueEnum;
use serde_json::Value;

use super::notes;
use super::tables::{class, yes_or_no};
use crate::Result;
use crate::cli::shard::Part;
use crate::genotype::Counts;
use crate::io::{Cell, Output, Table, TableFormat};
use crate::loci::{Class, Locus, Range, Ranges, Rules};

fn read_body(finish: &Value) -> Option<(Locus, TableFormat)> {
    let ranges: Vec<(String, usize, Option<usize>)> =
        serde_json::from_value(finish["ranges"].clone()).ok()?;
    let range =
        |(name, min, max): (String, _, _)| Some(Range { class: Class::named(&name)?, min, max });
    let ranges = Ranges::new(ranges.into_iter().map(range).collect::<Option<Vec<_>>>()?);
    let locus = Locus {
        name: finish["locus"].as_str()?.to_owned(),
        source: finish["source"].as_str()?.to_owned(),
        rules: Arc::new(Rules { ranges, ..Rules::default() }),
        ..Locus::default()
    };
    Some((locus, TableFormat::from_str(finish["format"].as_str()?, false).ok()?))
}

/// Each line is `[spanning, copies, reads]`.
pub(super) fn merge(parts: &[Part], finish: &Value, output: Output) -> Result<()> {
    let (locus, format) = read_body(finish).ok_or_else(|| parts[0].senseless())?;
    let mut counts = Counts::default();
    for part in parts {
        part.each_line(|line| {
            let (spanning, copies, reads): (bool, u32, u32) =
                serde_json::from_slice(line).map_err(|_| part.senseless())?;
            counts.add_bin(spanning, copies as usize, reads as usize);
            Ok(())
        })?;
    }
    let mut table = Table::new(output, format, "allele copies reads low high class spanning")?;
    for (allele, number) in counts.call(Some(&locus)).iter().zip(1..) {
        let numbers =
            [number, allele.copies, allele.reads, allele.low, allele.high].map(Cell::Count);
        table.row(&[&numbers[..], &[class(allele.class), yes_or_no(allele.spanning)]].concat())?;
    }
    table.finish()?;
    notes::credit(&locus).inspect(|credit| crate::cli::tell(credit));
    Ok(())
}
