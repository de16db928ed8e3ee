//! The PHYLIP distance matrix.

use std::io::{self, Write};
use std::ops::Range;

use super::{DECIMALS, Entry, assemble, error_at, is_distance, parse_distance};
use crate::compare::distance::Matrix;
use crate::io::cells::is_row;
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

/// Which distances the rows hold.
#[derive(Clone, Copy)]
enum Shape {
    Square,
    Lower { has_diagonal: bool },
    Upper { has_diagonal: bool },
}

const SHAPES: [Shape; 5] = [
    Shape::Square,
    Shape::Lower { has_diagonal: false },
    Shape::Lower { has_diagonal: true },
    Shape::Upper { has_diagonal: false },
    Shape::Upper { has_diagonal: true },
];

impl Shape {
    fn columns(self, row: usize, count: usize) -> Range<usize> {
        match self {
            Self::Square => 0..count,
            Self::Lower { has_diagonal } => 0..row + usize::from(has_diagonal),
            Self::Upper { has_diagonal } => row + usize::from(!has_diagonal)..count,
        }
    }
}

/// Where the name of a row ends.
#[derive(Clone, Copy)]
enum Naming {
    /// Before the first number after its first word.
    Relaxed,
    AtTab,
    /// After ten columns, even if a distance follows without a blank.
    Strict,
    /// Before as many words as the row has distances.
    ByCount,
}

impl Naming {
    /// The name and the rest of the line.
    fn split(self, line: &str, columns: Range<usize>, row: usize) -> Option<(&str, &str)> {
        let start_of = |word: &str| word.as_ptr().addr() - line.as_ptr().addr();
        let is_number = |word: &&str| word.parse::<f64>().is_ok() || is_distance(word);
        let mut words = line.split_whitespace();
        let end = match self {
            Self::Relaxed => words.skip(1).find(is_number).map_or(line.len(), start_of),
            Self::AtTab => {
                line.trim_start().split('\t').next().map(|name| start_of(name) + name.len())?
            }
            Self::Strict => line.char_indices().nth(NAME_COLUMNS).map_or(line.len(), |it| it.0),
            // Only the 0 of the diagonal shows that no distance was taken for a part of the name.
            Self::ByCount if columns.contains(&row) => start_of(words.nth_back(columns.len() - 1)?),
            Self::ByCount => return None,
        };
        let (name, rest) = line.split_at(end);
        // Or else the distances of a damaged matrix could pass for names.
        let numbers = Vec::from_iter(name.split_whitespace().skip(1).filter(is_number));
        let is_sound =
            matches!(numbers[..], [] | [_]) && !numbers.iter().any(|it| it.contains(['.', ',']));
        (is_sound && !name.trim().is_empty()).then_some((name.trim(), rest))
    }
}

/// The file says neither its shape nor how it writes names, so each way is tried. If none fits, the
/// error is that of the one that got furthest.
pub(super) fn parse(text: &str, place: &str) -> Result<Matrix> {
    let lines = Vec::from_iter(
        text.lines()
            .zip(1..)
            .skip_while(|line| !is_row(line.0))
            .filter(|line| is_row(line.0) || line.0.starts_with('#')),
    );
    let count = lines.first().and_then(|line| line.0.trim().parse().ok());
    let mut furthest = (
        0,
        Error::malformed(place, "expected a PHYLIP matrix, which starts with its number of rows"),
    );
    let Some(count) = count else { return Err(furthest.1) };
    for naming in [Naming::Relaxed, Naming::AtTab, Naming::Strict, Naming::ByCount] {
        // Another naming can get far by taking a stray distance for a part of a name.
        let may_report = match naming {
            Naming::Relaxed => true,
            Naming::AtTab | Naming::Strict => furthest.0 <= 1,
            Naming::ByCount => false,
        };
        for shape in SHAPES {
            let (mut names, mut entries) = (Vec::new(), Vec::new());
            let read =
                Reading { count, shape, naming, place }.rows(&lines[1..], &mut names, &mut entries);
            let reach = 1 + 2 * names.len() + usize::from(read.is_ok());
            let is_plain_square =
                read.is_ok() && matches!((naming, shape), (Naming::Relaxed, Shape::Square));
            match read.and_then(|()| assemble(names, entries, place)) {
                Ok(matrix) => return Ok(matrix),
                Err(error) if is_plain_square => return Err(error),
                Err(error) if may_report && reach > furthest.0 => furthest = (reach, error),
                Err(_) => {}
            }
        }
    }
    Err(furthest.1)
}

/// One way to read a file.
#[derive(Clone, Copy)]
struct Reading<'a> {
    count: usize,
    shape: Shape,
    naming: Naming,
    place: &'a str,
}

impl Reading<'_> {
    /// A row starts on a new line, and may go on over several.
    fn rows(
        &self,
        lines: &[(&str, usize)],
        names: &mut Vec<String>,
        entries: &mut Vec<Entry>,
    ) -> Result<()> {
        let (Self { count, shape, naming, place }, mut lines) = (*self, lines.iter().copied());
        for row in 0..count {
            let cut_short =
                || Error::malformed(place, format!("ends in row {} of {count}", row + 1));
            let (text, mut line) = lines.next().ok_or_else(cut_short)?;
            let split = naming.split(text, shape.columns(row, count), row);
            let (name, rest) = split.ok_or_else(|| error_at(place, line, "expected a name"))?;
            let mut words = rest.split_whitespace();
            for column in shape.columns(row, count) {
                let word = loop {
                    if let Some(word) = words.next() {
                        break word;
                    }
                    let next = lines.next().ok_or_else(cut_short)?;
                    (words, line) = (next.0.split_whitespace(), next.1);
                };
                entries.push(Entry {
                    row,
                    column,
                    distance: parse_distance(word, place, line)?,
                    line,
                });
            }
            if words.next().is_some() {
                return Err(error_at(place, line, format!("{name} has too many distances")));
            }
            names.push(Vec::from_iter(name.split_whitespace()).join(" "));
        }
        match lines.next() {
            Some((_, line)) => Err(error_at(place, line, format!("more follows the {count} rows"))),
            None => Ok(()),
        }
    }
}
