//! Distance matrices as text: PHYLIP, and the table `a b distance`.

mod pairs;
mod phylip;

use std::borrow::Cow;
use std::path::Path;

use super::format::Format;
use super::stream::{Stream, decode};
use crate::compare::distance::{Matrix, all_pairs};
use crate::{Error, Progress, Result};

pub(crate) use pairs::write_pairs;
pub use phylip::write_phylip;

/// The decimals of a written distance.
const DECIMALS: usize = 6;

/// Enough of a text to tell its format.
const SNIFFED_BYTES: usize = 1 << 16;

/// Whether a text that starts with these bytes holds a matrix rather than sequences.
pub fn is_matrix(start: &[u8]) -> bool {
    let format = Stream::from_bytes(&start[..start.len().min(SNIFFED_BYTES)])
        .and_then(|mut stream| Format::detect(&mut stream));
    matches!(format, Ok(Format::Matrix))
}

/// Reads a matrix in either format; `-` is standard input.
pub fn read(path: impl AsRef<Path>) -> Result<Matrix> {
    let (bytes, place) = read_whole(path.as_ref())?;
    parse(&bytes, &place)
}

/// Parses a square or lower-triangular PHYLIP matrix, or a table with a row for each pair.
/// Errors name `place` and the line.
pub fn parse(bytes: &[u8], place: &str) -> Result<Matrix> {
    let text = &as_text(bytes);
    if text.trim_start().starts_with(pairs::HEADER) {
        pairs::parse(text, place)
    } else {
        phylip::parse(text, place)
    }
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

fn parse_distance(word: &str, place: &str, line: usize) -> Result<f64> {
    match word.parse::<f64>() {
        Ok(distance) if distance.is_finite() && distance >= 0.0 => Ok(distance),
        _ => Err(error_at(place, line, format!("expected a distance of 0 or more, not {word}"))),
    }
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
    entries.sort_by_key(pair_of);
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
