//! The table `a b distance`, with a row for each pair.

use std::collections::HashMap;

use super::{DECIMALS, Entry, assemble, error_at, parse_distance};
use crate::Result;
use crate::compare::distance::Matrix;
use crate::io::{Cell, Output, Table, TableFormat};

pub(super) const HEADER: &str = "#a\tb\tdistance";

/// Writes a row for each `(i, j, distance)`, where `i` and `j` index `names`.
pub(crate) fn write_pairs(
    output: Output,
    format: TableFormat,
    names: &[String],
    distances: impl Iterator<Item = (usize, usize, f64)>,
) -> Result<()> {
    let mut table = Table::new(output, format, HEADER.trim_start_matches('#'))?;
    for (i, j, distance) in distances {
        let (a, b) = (Cell::Text(&names[i]), Cell::Text(&names[j]));
        table.row(&[a, b, Cell::Decimal(distance, DECIMALS)])?;
    }
    table.finish()
}

/// Names are numbered as they first appear. A repeated header is skipped, so tables can be joined.
pub(super) fn parse(text: &str, place: &str) -> Result<Matrix> {
    let (mut names, mut indices, mut entries) = (Vec::new(), HashMap::new(), Vec::new());
    for (row, line) in text.lines().zip(1..) {
        if row.trim().is_empty() || row.trim_start().starts_with(HEADER) {
            continue;
        }
        let [a, b, distance, ..] = row.split('\t').collect::<Vec<_>>()[..] else {
            return Err(error_at(place, line, "expected a, b and distance, separated by tabs"));
        };
        let [row, column] = [a, b].map(|name| {
            *indices.entry(name).or_insert_with(|| {
                names.push(name.to_owned());
                names.len() - 1
            })
        });
        let distance = parse_distance(distance.trim(), place, line)?;
        entries.push(Entry { row, column, distance, line });
    }
    assemble(names, entries, place)
}
