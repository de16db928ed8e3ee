//! `--summary` in shards. Alleles can be called only from all reads, so a part holds its reads'
//! counts, and merging calls them.

use clap::ValueEnum;
use serde_json::{Value, json};

use super::{notes, tables};
use crate::Result;
use crate::cli::shard::{Body, Part};
use crate::io::{Output, TableFormat};
use crate::repeats::alleles::Counts;
use crate::repeats::loci::{Class, Locus, Range};

const CLASSES: [Class; 5] = [
    Class::Normal,
    Class::Intermediate,
    Class::ReducedPenetrance,
    Class::Pathogenic,
    Class::FullPenetrance,
];

/// The ranges travel with the parts, since they may come from a user's catalogue.
pub(super) fn body(locus: Option<&Locus>, format: TableFormat) -> Body {
    let Locus { name, source, ranges, .. } = locus.cloned().unwrap_or_default();
    let ranges: Vec<_> =
        ranges.iter().map(|range| (range.class.name(), range.min, range.max)).collect();
    let format = format!("{format:?}").to_lowercase();
    Body::Partial(json!({ "format": format, "locus": name, "source": source, "ranges": ranges }))
}

/// A line for each count: `[spanning, copies, reads]`.
pub(super) fn write_part(counts: &Counts, mut output: Output) -> Result<()> {
    output.put(|out| counts.bins().try_for_each(|bin| writeln!(out, "{}", json!(bin))))?;
    output.finish()
}

fn read_body(finish: &Value) -> Option<(Locus, TableFormat)> {
    let ranges: Vec<(String, usize, Option<usize>)> =
        serde_json::from_value(finish["ranges"].clone()).ok()?;
    let range = |(name, min, max): (String, _, _)| {
        Some(Range { class: CLASSES.into_iter().find(|class| class.name() == name)?, min, max })
    };
    let locus = Locus {
        name: finish["locus"].as_str()?.to_owned(),
        source: finish["source"].as_str()?.to_owned(),
        ranges: ranges.into_iter().map(range).collect::<Option<_>>()?,
        ..Locus::default()
    };
    Some((locus, TableFormat::from_str(finish["format"].as_str()?, false).ok()?))
}

pub(in crate::cli) fn merge(parts: &[Part], finish: &Value, output: Output) -> Result<()> {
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
    tables::alleles(output, format, &counts.call(Some(&locus)))?;
    notes::credit(&locus);
    Ok(())
}
