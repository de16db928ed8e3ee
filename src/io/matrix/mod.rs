//! Distance matrices as text: PHYLIP, square tables, and a row for each pair.

mod pairs;
mod phylip;
mod square;

use std::borrow::Cow;
use std::path::Path;

use super::cells::{Row, Separator, is_row};
use super::format::Format;
use super::stream::{Stream, decode};
use crate::compare::distance::{Matrix, all_pairs};
use crate::ordering::Order;
use crate::{Error, Progress, Result};

pub(crate) use pairs::write_pairs;
pub use phylip::write_phylip;
use square::Names;

/// The decimals of a written distance.
const DECIMALS: usize = 6;

/// How the headings of `mash dist -t` start.
const MASH_CORNER: &str = "#query\t";

/// Enough of a text to tell its format.
const SNIFFED_BYTES: usize = 1 << 21;

/// Whether a text that starts with these bytes holds a matrix rather than sequences.
pub fn is_matrix(start: &[u8]) -> bool {
    let format = Stream::from_bytes(&start[..start.len().min(SNIFFED_BYTES)])
        .and_then(|mut stream| Format::detect(&mut stream));
    matches!(format, Ok(Format::Matrix))
}

/// Reads a matrix in any of its formats; `-` is standard input.
pub fn read(path: impl AsRef<Path>) -> Result<Matrix> {
    let (bytes, place) = read_whole(path.as_ref())?;
    parse(&bytes, &place)
}

/// Parses a PHYLIP matrix (square or either triangle, with strict or relaxed names), a square table,
/// or a table with a row for each pair. Errors name `place` and the line.
pub fn parse(bytes: &[u8], place: &str) -> Result<Matrix> {
    let text = &as_text(bytes);
    let lines = text.lines().zip(1..);
    if text.trim_start().starts_with(pairs::HEADER) {
        // The header may come again, where tables were joined.
        let is_pair =
            |row: &str| !row.trim().is_empty() && !row.trim_start().starts_with(pairs::HEADER);
        let (rows, lines): (Vec<Row>, Vec<_>) = lines
            .filter(|it| is_pair(it.0))
            .map(|(row, line)| (row.trim_end().split('\t').map(Cow::from).collect(), line))
            .unzip();
        return pairs::parse(&rows, &lines, place);
    }
    let is_kept = |line: &str| is_row(line) || line.starts_with(MASH_CORNER);
    let (texts, lines): (Vec<_>, Vec<_>) = lines.filter(|it| is_kept(it.0)).unzip();
    if texts.first().is_none_or(|first| is_count(first)) {
        return phylip::parse(text, place);
    }
    let separator = Separator::of(&texts);
    let rows = Vec::from_iter(texts.iter().map(|line| separator.split(line)));
    let (rows, lines) = (&rows[titles(&rows)..], &lines[titles(&rows)..]);
    match square::names_of(rows) {
        _ if texts[0].starts_with(MASH_CORNER) => square::parse(rows, lines, Names::Both, place),
        Some(names) => square::parse(rows, lines, names, place),
        None if pairs::starts_pairs(rows) => {
            let headings = usize::from(pairs::is_headings(&rows[0]));
            pairs::parse(&rows[headings..], &lines[headings..], place)
        }
        None => Err(Error::malformed(
            place,
            "expected a PHYLIP matrix, a square table of distances, or a row for each pair",
        )),
    }
}

/// Whether these first lines of a text, none of them blank or a comment, are those of a matrix.
pub(super) fn starts_matrix(lines: &[&str]) -> bool {
    let has_distance = |line: &&str| {
        line.split_whitespace()
            .skip(1)
            .last()
            .is_some_and(|word| word.parse::<f64>().is_ok() || is_distance(word))
    };
    if lines.first().is_some_and(|first| is_count(first)) {
        return lines[1..].iter().take(3).any(has_distance);
    }
    let separator = Separator::of(lines);
    let rows = Vec::from_iter(lines.iter().map(|line| separator.split(line)));
    let rows = &rows[titles(&rows)..];
    square::names_of(rows).is_some() || pairs::starts_pairs(rows)
}

/// How many rows of one cell stand above the table.
fn titles(rows: &[Row]) -> usize {
    rows.iter().position(|row| row.len() > 1).unwrap_or(0)
}

fn is_count(line: &str) -> bool {
    line.trim().parse::<usize>().is_ok()
}

/// The unpacked text of a file or of standard input, and what to call it in an error.
pub(crate) fn read_whole(path: &Path) -> Result<(Vec<u8>, String)> {
    let mut stream = Stream::open(path, &Progress::default())?;
    Ok((stream.ahead(usize::MAX)?.to_vec(), stream.name().to_owned()))
}

pub(super) fn as_text(bytes: &[u8]) -> Cow<'_, str> {
    decode(bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(bytes))
}

fn error_at(place: &str, line: usize, cause: impl ToString) -> Error {
    Error::malformed(format!("{place}, line {line}"), cause)
}

/// A number with a decimal point, or a decimal comma.
fn number(word: &str) -> Option<f64> {
    word.parse()
        .ok()
        .or_else(|| word.split_once(',').and_then(|(a, b)| format!("{a}.{b}").parse().ok()))
}

fn is_distance(word: &str) -> bool {
    number(word).is_some_and(f64::is_finite)
}

/// A cell of the triangle that a table leaves out.
fn is_missing(cell: &str) -> bool {
    matches!(cell, "" | "NA" | "NaN" | "nan" | "-")
}

fn parse_distance(word: &str, place: &str, line: usize) -> Result<f64> {
    let distance = number(word).filter(|distance| distance.is_finite() && *distance >= 0.0);
    distance.ok_or_else(|| {
        error_at(place, line, format!("expected a distance of 0 or more, not {word}"))
    })
}

/// One distance as a file gives it.
struct Entry {
    row: usize,
    column: usize,
    distance: f64,
    line: usize,
}

/// Builds the matrix. Every pair must be given, and alike if it is given twice.
fn assemble(names: Vec<String>, mut entries: Vec<Entry>, place: &str) -> Result<Matrix> {
    let pair_of = |entry: &Entry| (entry.row.min(entry.column), entry.row.max(entry.column));
    if let Some(own) = entries.iter().find(|e| e.row == e.column && e.distance != 0.0) {
        let cause = format!("the distance of {} from itself must be 0", names[own.row]);
        return Err(error_at(place, own.line, cause));
    }
    entries.retain(|entry| entry.row != entry.column);
    entries.order_by_key(pair_of);
    let mut given = entries.chunk_by(|a, b| pair_of(a) == pair_of(b));
    for (i, j) in all_pairs(names.len()) {
        let (a, b) = (&names[i], &names[j]);
        let Some([first, again @ ..]) = given.next().filter(|same| pair_of(&same[0]) == (i, j))
        else {
            return Err(Error::malformed(place, format!("no distance between {a} and {b}")));
        };
        if let Some(other) = again.iter().find(|other| !is_alike(first.distance, other.distance)) {
            let (here, there, line) = (other.distance, first.distance, first.line);
            let cause = format!("{a} and {b} are {here} apart here, but {there} on line {line}");
            return Err(error_at(place, other.line, cause));
        }
    }
    let mut matrix = Matrix::new(names).map_err(|error| Error::malformed(place, error))?;
    entries.iter().for_each(|entry| matrix.set(entry.row, entry.column, entry.distance));
    Ok(matrix)
}

/// Equal but for the rounding of the last written decimal.
fn is_alike(a: f64, b: f64) -> bool {
    (a - b).abs() <= 1.5e-6 * a.max(1.0)
}
