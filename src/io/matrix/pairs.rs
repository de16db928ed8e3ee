//! The table `a b distance`, with a row for each pair.

use std::collections::HashMap;

use super::{DECIMALS, Entry, assemble, error_at, is_distance, parse_distance};
use crate::Result;
use crate::compare::distance::Matrix;
use crate::io::cells::Row;
use crate::io::table::unguarded;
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

/// Whether these rows start a list of pairs that has no header of ours, as `mash dist` and
/// `snp-dists -m` print them.
pub(super) fn starts_pairs(rows: &[Row]) -> bool {
    let rows = &rows[usize::from(rows.first().is_some_and(is_headings))..];
    let are_pairs = rows.iter().all(|row| row.get(2).is_some_and(|cell| is_distance(cell)));
    let Some(first) = rows.first().filter(|_| are_pairs && rows.len() > 1) else { return false };
    let is_mash =
        first.get(4).and_then(|it| it.split_once('/')).is_some_and(|it| is_distance(it.0));
    // Numbers in the second column would be BED.
    let names_recur = !is_distance(&first[1])
        && first.len() == 3
        && (rows.iter().any(|row| row[0] == first[1] || row[1] == first[0]));
    is_mash || names_recur || (first[0] == first[1] && first[2] == "0")
}

pub(super) fn is_headings(row: &Row) -> bool {
    row.get(2)
        .is_some_and(|cell| cell.starts_with(char::is_alphabetic) && cell.parse::<f64>().is_err())
}

/// Names are numbered as they first appear. `lines` has the number of each row's line.
pub(super) fn parse(rows: &[Row], lines: &[usize], place: &str) -> Result<Matrix> {
    let (mut names, mut indices, mut entries) = (Vec::new(), HashMap::new(), Vec::new());
    for (row, &line) in rows.iter().zip(lines) {
        let [a, b, distance, ..] = &row[..] else {
            return Err(error_at(place, line, "expected a, b and distance, separated by tabs"));
        };
        let [row, column] = [a, b].map(|name| {
            *indices.entry(name).or_insert_with(|| {
                names.push(unguarded(name).to_owned());
                names.len() - 1
            })
        });
        entries.push(Entry {
            row,
            column,
            distance: parse_distance(distance.trim(), place, line)?,
            line,
        });
    }
    assemble(names, entries, place)
}
