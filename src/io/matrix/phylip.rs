//! The PHYLIP distance matrix.

use std::io::{self, Write};
use std::iter::Peekable;

use super::{DECIMALS, Entry, assemble, error_at, parse_distance};
use crate::compare::distance::Matrix;
use crate::text::printable;
use crate::{Error, Result};

/// Strict PHYLIP reads a name from this many columns.
const NAME_COLUMNS: usize = 10;

/// Writes a square matrix. Names are padded to ten columns, and a longer one is written whole.
///
/// A name that holds a blank is refused, as other programs would cut it there.
pub fn write_phylip(out: &mut dyn Write, matrix: &Matrix) -> io::Result<()> {
    if let Some(name) = matrix.names().iter().find(|name| name.contains(char::is_whitespace)) {
        let cause = format!("PHYLIP cannot hold the blank in '{name}'; use --format tsv");
        return Err(io::Error::new(io::ErrorKind::InvalidInput, cause));
    }
    writeln!(out, "{:5}", matrix.len())?;
    for (i, name) in matrix.names().iter().enumerate() {
        write!(out, "{:NAME_COLUMNS$}", printable(name))?;
        for j in 0..matrix.len() {
            write!(out, " {:.DECIMALS$}", matrix.get(i, j))?;
        }
        writeln!(out)?;
    }
    Ok(())
}

/// A row starts on a new line, and may go on over several.
pub(super) fn parse(text: &str, place: &str) -> Result<Matrix> {
    let lines = text.lines().zip(1..);
    let mut words =
        lines.flat_map(|(text, line)| text.split_whitespace().map(move |w| (w, line))).peekable();
    let count = words.next().and_then(|(word, _)| word.parse::<usize>().ok()).ok_or_else(|| {
        Error::malformed(place, "expected a PHYLIP matrix, which starts with its number of rows")
    })?;
    let (mut names, mut entries, mut is_square) = (Vec::new(), Vec::new(), true);
    for row in 0..count {
        let cut_short = || Error::malformed(place, format!("ends in row {} of {count}", row + 1));
        let (name, mut last_line) = read_name(&mut words).ok_or_else(cut_short)?;
        if row == 0 {
            is_square = words.peek().is_some_and(|&(_, line)| line == last_line);
        }
        for column in 0..if is_square { count } else { row } {
            let (word, line) = words.next().ok_or_else(cut_short)?;
            entries.push(Entry { row, column, distance: parse_distance(word, place, line)?, line });
            last_line = line;
        }
        if words.peek().is_some_and(|&(_, line)| line == last_line) {
            return Err(error_at(place, last_line, format!("{name} has too many distances")));
        }
        names.push(name);
    }
    match words.next() {
        Some((_, line)) => Err(error_at(place, line, format!("more follows the {count} rows"))),
        None => assemble(names, entries, place),
    }
}

/// The words of a line up to its first distance, and the number of that line.
fn read_name<'a>(
    words: &mut Peekable<impl Iterator<Item = (&'a str, usize)>>,
) -> Option<(String, usize)> {
    let (first, line) = words.next()?;
    let mut name = first.to_owned();
    while let Some((word, _)) = words.next_if(|&(w, at)| at == line && w.parse::<f64>().is_err()) {
        name = format!("{name} {word}");
    }
    Some((name, line))
}
