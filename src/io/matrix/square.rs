//! A matrix as a table with a column for each row: from R, pandas, `mash dist -t` and snp-dists.

use std::collections::HashMap;

use super::{Entry, assemble, error_at, is_distance, is_missing, number, parse_distance};
use crate::compare::distance::Matrix;
use crate::io::cells::Row;
use crate::{Error, Result};

/// Where a table has its names.
#[derive(Clone, Copy)]
pub(super) enum Names {
    /// Above the columns and before the rows.
    Both,
    Above,
    Before,
}

/// Tells it from the first rows; `None` if they are not those of a matrix.
pub(super) fn names_of(rows: &[Row]) -> Option<Names> {
    let starts_square = |rows: &[Row], skipped: usize| {
        let [first, second, ..] = rows else { return false };
        let (Some([own, across, ..]), Some([back, other, ..])) =
            (first.get(skipped..), second.get(skipped..))
        else {
            return false;
        };
        is_zero(own) && is_zero(other) && across == back && is_distance(across)
    };
    let [headings, body @ ..] = rows else { return None };
    let are_words = headings.iter().skip(1).all(|heading| !is_distance(heading));
    let has_column = |row: &Row| {
        let values = row.get(1..).unwrap_or_default();
        let column =
            row.first().and_then(|name| headings.iter().position(|it| plain(it) == plain(name)));
        // The headings may or may not have a corner.
        let has_zero = |column: usize| {
            let mut own = [Some(column), column.checked_sub(1)].into_iter().flatten();
            own.any(|at| values.get(at).is_none_or(|cell| is_zero(cell) || is_missing(cell)))
        };
        // Under headings that are all words, a bad cell is left for the parser to name.
        let is_sound = || {
            values.iter().all(|cell| is_distance(cell) || is_missing(cell))
                && column.is_some_and(has_zero)
        };
        column.is_some() && (are_words || is_sound())
    };
    match body {
        // R prints the triangle of a `dist` without its last column, so only one of three has both.
        [first, second, rest @ ..]
            if second.len() > 1
                && first.first() != second.first()
                && has_column(first)
                && (has_column(second)
                    || (rest.is_empty() && first.len() == 2 && second.len() == 3)) =>
        {
            Some(Names::Both)
        }
        _ if starts_square(body, 0) && body[0].len() == headings.len() => Some(Names::Above),
        _ if starts_square(rows, 1) && rows[0][0] != rows[1][0] => Some(Names::Before),
        _ => None,
    }
}

fn is_zero(cell: &str) -> bool {
    number(cell) == Some(0.0)
}

/// A name as far as R keeps it in a heading, where `1-a` becomes `X1.a`.
fn plain(name: &str) -> String {
    let is_prefixed =
        name.starts_with('X') && !name[1..].starts_with(char::is_alphabetic) && name.len() > 1;
    name[usize::from(is_prefixed)..].replace(|c: char| !c.is_alphanumeric(), ".").to_lowercase()
}

/// `lines` has the number of each row's line. Columns may be in another order than rows.
pub(super) fn parse(rows: &[Row], lines: &[usize], at: Names, place: &str) -> Result<Matrix> {
    let (above, before) = match at {
        Names::Both => (1, 1),
        Names::Above => (1, 0),
        Names::Before => (0, 1),
    };
    let body = &rows[above..];
    let mut names: Vec<String> = match at {
        Names::Above => rows[0].iter().map(|name| name.to_string()).collect(),
        _ => body
            .iter()
            .map(|row| row.first().map(|it| it.to_string()).unwrap_or_default())
            .collect(),
    };
    if body.len() > names.len() {
        return Err(error_at(
            place,
            lines[above + names.len()],
            "there are more rows than columns",
        ));
    }
    let columns = match at {
        Names::Both => columns_of(&rows[0], body, &mut names),
        _ => Vec::from_iter(0..names.len()),
    };
    let mut entries = Vec::new();
    for (row, (cells, &line)) in body.iter().zip(&lines[above..]).enumerate() {
        for (at, cell) in cells.iter().skip(before).enumerate().filter(|it| !is_missing(it.1)) {
            let too_many =
                || error_at(place, line, format!("{} has too many distances", names[row]));
            let column = *columns.get(at).ok_or_else(too_many)?;
            entries.push(Entry { row, column, distance: parse_distance(cell, place, line)?, line });
        }
    }
    if names.len() > body.len() + 1 {
        return Err(Error::malformed(
            place,
            format!("ends after {} of {} rows", body.len(), names.len()),
        ));
    }
    // Or else a row of totals would be one more leaf.
    let width = body.iter().map(|row| row.len().saturating_sub(before)).max().unwrap_or(0);
    let stray = match at {
        Names::Both if names.len() == body.len() => {
            (0..body.len()).find(|row| !columns.contains(row))
        }
        Names::Before => (width < body.len()).then_some(width),
        _ => None,
    };
    if let Some(row) = stray {
        return Err(error_at(place, lines[above + row], format!("{} has no column", names[row])));
    }
    assemble(names, entries, place)
}

/// The place among `names` of each column. One that has no row is added to them.
fn columns_of(headings: &Row, body: &[Row], names: &mut Vec<String>) -> Vec<usize> {
    let ranks = |key: fn(&str) -> String| {
        HashMap::<_, _>::from_iter(names.iter().map(|it| key(it)).zip(0..))
    };
    let (exact, loose) = (ranks(str::to_owned), ranks(plain));
    let rank = |name: &str| exact.get(name).or_else(|| loose.get(&plain(name))).copied();
    let widest = body.iter().map(Vec::len).max().unwrap_or(0);
    let is_unnamed = rank(&headings[0]).is_none() || headings.len() > names.len();
    let has_corner = headings[0].is_empty() || (headings.len() >= widest && is_unnamed);
    let mut place = |name: &str| {
        rank(name).unwrap_or_else(|| {
            names.push(name.to_owned());
            names.len() - 1
        })
    };
    headings.iter().skip(has_corner.into()).map(|name| place(name)).collect()
}
