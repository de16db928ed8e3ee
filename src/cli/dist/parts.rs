//! A share of the pairs as a part, and the matrix from all parts.

use clap::ValueEnum;
use serde_json::{Value, json};

use super::{Format, measure, write};
use crate::Result;
use crate::cli::bar;
use crate::cli::shard::{Body, Part, Run, Shard};
use crate::compare::distance::{Matrix, Measure, all_pairs};
use crate::io::Output;
use crate::seq::Sequence;

/// The body has a distance a line, with every digit, so that merging rounds as the single run does.
pub(super) fn write_part(
    shard: Shard,
    mut sequences: Vec<Sequence>,
    measure: &Measure,
    format: Format,
    mut output: Output,
) -> Result<()> {
    measure::prepare(&mut sequences, &measure.params, shard.count)?;
    let mut run = Run::new("dist", measure.params);
    measure.min_length.into_iter().for_each(|length| run.add_setting(length));
    sequences.iter().for_each(|sequence| run.add(sequence));
    let names: Vec<_> = sequences.iter().map(|sequence| &sequence.name).collect();
    let finish = json!({ "format": format!("{format:?}").to_lowercase(), "names": names });
    shard.start(&mut output, &run, Body::Partial(finish))?;

    let share = shard.share(names.len() * (names.len() - 1) / 2);
    let pairs: Vec<_> = all_pairs(names.len()).skip(share.start).take(share.len()).collect();
    let distances = measure.of_pairs(&sequences, &pairs, &bar::progress(), |_, _, _| {})?;
    output.put(|out| distances.iter().try_for_each(|distance| writeln!(out, "{distance}")))?;
    output.finish()
}

pub(in crate::cli) fn merge(parts: &[Part], finish: &Value, output: Output) -> Result<()> {
    let senseless = || parts[0].senseless();
    let format = finish["format"].as_str().and_then(|name| Format::from_str(name, false).ok());
    let names = serde_json::from_value(finish["names"].clone()).map_err(|_| senseless())?;
    let mut matrix = Matrix::new(names)?;
    let mut pairs = all_pairs(matrix.len());
    for part in parts {
        part.each_line(|line| {
            let distance = std::str::from_utf8(line).ok().and_then(|text| text.trim().parse().ok());
            let ((i, j), distance) = pairs.next().zip(distance).ok_or_else(|| part.senseless())?;
            matrix.set(i, j, distance);
            Ok(())
        })?;
    }
    write(&matrix, format.filter(|_| pairs.next().is_none()).ok_or_else(senseless)?, output)
}
