//! Sequences in a table, one a row. Read as bare residues, such a file would be one sequence with
//! the names among its residues.

use super::{Record, residues};
use crate::Result;
use crate::io::cells::{Row, Separator, is_row};
use crate::io::stream::{Stream, decode};

const SEQUENCE_HEADINGS: [&str; 9] =
    ["sequence", "sequences", "seq", "letters", "bases", "dna", "rna", "protein", "peptide"];
const NAME_HEADINGS: [&str; 5] = ["name", "id", "accession", "entry", "sample"];

const MOST_HEADING_ROWS: usize = 2;

/// Shorter cells than these, on average, are words or alleles, unless a heading says otherwise.
const SHORTEST_DNA: usize = 4;
const SHORTEST_PROTEIN: usize = 12;

/// The lengths of the groups in which residues are printed.
const DNA_GROUPS: [usize; 4] = [1, 3, 5, 10];
const PROTEIN_GROUP: usize = 10;

/// What a text without any signature is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::io) enum Shape {
    Sequences(Layout),
    OtherTable,
    NoTable,
}

/// Where a table has its names and its residues.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::io) struct Layout {
    separator: Separator,
    /// The rows of titles and headings.
    skipped: usize,
    name: Option<usize>,
    letters: usize,
}

impl Shape {
    /// Judges a text by its first lines, none of them blank.
    pub(in crate::io) fn of(lines: &[&str]) -> Self {
        let is_title = |line: &&&str| {
            !line.contains('\t')
                && !line.split_whitespace().all(is_dna)
                && line.trim().contains(' ')
        };
        let below_titles = &lines[lines.iter().take_while(is_title).count()..];
        let separator = match Separator::of(below_titles) {
            Separator::Tab => Separator::Tab,
            _ => Separator::of(lines),
        };
        if is_running_text(lines, separator) {
            return Self::NoTable;
        }
        let rows = Vec::from_iter(lines.iter().map(|line| separator.split(line)));
        let is_regular = rows.len() > 1 && rows.iter().all(|row| row.len() == rows[0].len());
        let has_signs = || rows.iter().flatten().any(|cell| !is_letters(cell) && !is_number(cell));
        let is_dna_column = |at: usize| rows.iter().all(|row| is_dna(&row[at]));
        let pairs_name_and_dna = || {
            rows[0].len() == 2
                && is_dna_column(0) != is_dna_column(1)
                && !rows.iter().flatten().any(|cell| is_number(cell))
        };
        match (Layout::of(&rows, separator), separator) {
            (Some(layout), _) => Self::Sequences(layout),
            (None, Separator::Tab) => Self::OtherTable,
            (None, _)
                if is_regular && rows[0].len() > 1 && (has_signs() || pairs_name_and_dna()) =>
            {
                Self::OtherTable
            }
            (None, _) => Self::NoTable,
        }
    }
}

fn is_letters(word: &str) -> bool {
    word.bytes().all(|byte| byte.is_ascii_alphabetic() || b"*-.~".contains(&byte))
}

fn is_number(word: &str) -> bool {
    word.bytes().all(|byte| byte.is_ascii_digit())
}

fn is_dna(word: &str) -> bool {
    let others = word.bytes().filter(|byte| !b"ACGTUN-. ".contains(&byte.to_ascii_uppercase()));
    others.count() * 10 <= word.len()
}

fn is_one_case<'a>(mut words: impl Iterator<Item = &'a str> + Clone) -> bool {
    !words.clone().any(|it| it.contains(char::is_lowercase))
        || !words.any(|it| it.contains(char::is_uppercase))
}

/// Whether the lines are one sequence as it is printed: in groups, or with its positions.
fn is_running_text(lines: &[&str], separator: Separator) -> bool {
    let (mut groups, mut counters, mut most_groups) = (Vec::new(), Vec::new(), 0);
    for line in lines {
        let (numbers, words): (Vec<_>, Vec<_>) =
            line.split_whitespace().partition(|it| is_number(it));
        if !words.iter().all(|word| is_letters(word)) {
            return false;
        }
        let letters = line.bytes().filter(u8::is_ascii_alphabetic).count();
        let counter = numbers.first().and_then(|it| it.parse::<usize>().ok());
        counters.extend(counter.filter(|_| letters > 0).map(|counter| (counter, letters)));
        most_groups = most_groups.max(words.len());
        groups.extend(words);
    }
    let is_counted = counters.windows(2).all(|pair| {
        let step = pair[0].0.abs_diff(pair[1].0);
        pair.iter().any(|(_, letters)| step.abs_diff(*letters) <= 1)
    });
    let Some((_, full)) = groups.split_last().filter(|_| most_groups > 1) else {
        return is_counted;
    };
    let is_in_groups_of = |length: usize| {
        groups.iter().all(|it| it.len() <= length) && full.iter().all(|it| it.len() == length)
    };
    let is_all_dna = groups.iter().all(|group| is_dna(group));
    (is_all_dna && (separator == Separator::Blanks || DNA_GROUPS.into_iter().any(is_in_groups_of)))
        || (is_in_groups_of(PROTEIN_GROUP) && is_one_case(groups.iter().copied()))
}

impl Layout {
    fn of(rows: &[Row], separator: Separator) -> Option<Self> {
        // A title has one cell, and is taken for one only above headings.
        let titles = rows.iter().position(|row| row.len() > 1)?;
        let mut heading_rows = titles..rows.len().min(titles + MOST_HEADING_ROWS);
        let (skipped, name, letters) =
            match heading_rows.find_map(|at| Some((at, by_headings(&rows[at..])?))) {
                Some((at, (name, letters))) => (at + 1, name, letters),
                None => {
                    let (skipped, letters) = by_content(rows, titles)?;
                    (skipped, Some(usize::from(letters == 0)), letters)
                }
            };
        let (layout, rows) = (Self { separator, skipped, name, letters }, &rows[skipped..]);
        let has_cells = rows.iter().any(|row| row.len() > 1);
        (has_cells && (separator != Separator::Blanks || layout.parts_names_by_blanks(rows)))
            .then_some(layout)
    }

    /// Blanks also lie within sequences, so they part cells only where all rows are alike.
    fn parts_names_by_blanks(&self, rows: &[Row]) -> bool {
        let is_regular = rows.iter().all(|row| row.len() == rows[0].len());
        let has_name = |row: &Row| {
            let (name, letters) = (&*row[self.name.unwrap_or(0)], &*row[self.letters]);
            !is_letters(name) || is_dna(letters) || !is_one_case([name, letters].into_iter())
        };
        is_regular
            && (rows.len() > 1 || self.skipped > 0 || (rows[0].len() == 2 && has_name(&rows[0])))
    }
}

/// The columns of the name and of the residues, if the first row names the latter.
fn by_headings(rows: &[Row]) -> Option<(Option<usize>, usize)> {
    let (headings, body) = rows.split_first()?;
    let words = Vec::from_iter(headings.iter().map(|heading| heading.to_lowercase()));
    // R writes no heading for its row names.
    let shift = usize::from(body.iter().all(|row| row.len() == headings.len() + 1));
    let ends_in = |at: usize, known: &[&str]| {
        words[at].rsplit([' ', '_', '.']).next().is_some_and(|word| known.contains(&word))
    };
    let holds_letters = |at: usize| {
        let mut cells = body.iter().filter_map(|row| row.get(at + shift)).peekable();
        cells.peek().is_some_and(|cell| cell.split(' ').all(is_letters))
    };
    let mut named =
        (0..words.len()).filter(|&at| ends_in(at, &SEQUENCE_HEADINGS) && holds_letters(at));
    let letters = named.next().filter(|_| named.next().is_none())?;
    // A row of data may be called `protein`, but its sequence is no heading.
    if headings
        .iter()
        .any(|heading| holds_sequences([&**heading].into_iter()) && heading.len() > 20)
    {
        return None;
    }
    let mut others = (0..words.len()).filter(|&at| at != letters && !words[at].is_empty());
    let name = others.clone().find(|&at| ends_in(at, &NAME_HEADINGS)).or_else(|| others.next());
    let row_names = (letters + shift > 0).then_some(0);
    Some((name.map(|at| at + shift).or(row_names), letters + shift))
}

/// The rows to skip and the column of the residues, if just one column looks like sequences.
fn by_content(rows: &[Row], titles: usize) -> Option<(usize, usize)> {
    let column = |skipped: usize, at: usize| {
        rows[skipped..].iter().filter_map(move |row| row.get(at)).map(|cell| &**cell)
    };
    let width = rows.iter().map(Vec::len).max()?;
    let below = (titles + 1).min(rows.len() - 1);
    let mut found = (0..width).filter(|&at| holds_sequences(column(below, at)));
    let letters = found.next().filter(|_| found.next().is_none())?;
    let first = rows[titles].get(letters).map_or("", |cell| cell);
    let is_like_the_rest = first.split(' ').all(is_letters)
        && match column(below, letters).all(is_dna) {
            true => is_dna(first) || holds_sequences([first].into_iter()) && first.len() > 20,
            false => is_one_case(column(titles, letters)) || holds_sequences([first].into_iter()),
        };
    Some((if is_like_the_rest { 0 } else { below }, letters))
}

fn holds_sequences<'a>(cells: impl Iterator<Item = &'a str> + Clone) -> bool {
    let mut cells = cells.filter(|cell| !cell.is_empty() && *cell != "NA");
    let (count, length) = (cells.clone().count(), cells.clone().map(str::len).sum::<usize>());
    let has_letters = cells.clone().all(|cell| cell.contains(char::is_alphabetic));
    let are_dna = cells.clone().all(|cell| is_dna(cell) && cell.split(' ').all(is_letters));
    let are_residues = |cell: &str| is_letters(cell) && is_one_case([cell].into_iter());
    count > 0
        && has_letters
        && ((are_dna && length >= SHORTEST_DNA * count)
            || (length >= SHORTEST_PROTEIN * count && cells.all(are_residues)))
}

/// Reads the next row that has residues, and adds the lines of those without to `empty`. The first
/// call passes over the headings.
pub(super) fn read(
    stream: &mut Stream,
    layout: &mut Layout,
    empty: &mut Vec<usize>,
) -> Result<Option<Record>> {
    loop {
        let line = stream.line_number();
        let Some(text) = stream.line()?.map(decode) else { return Ok(None) };
        if !is_row(&text) {
            continue;
        } else if layout.skipped > 0 {
            layout.skipped -= 1;
            continue;
        }
        if layout.separator.leaves_quote_open(&text) {
            return Err(
                stream.error_at(line, "a cell goes on in the next line; remove its line break")
            );
        }
        let row = layout.separator.split(&text);
        let cell = |at: Option<usize>| at.and_then(|at| row.get(at)).map_or("", |cell| cell);
        let name = cell(layout.name).replace(char::is_whitespace, "_");
        let mut record = Record::with_header(name.as_bytes(), line);
        // R writes `NA` for an empty cell.
        let symbols = Some(cell(Some(layout.letters))).filter(|&it| it != "NA").unwrap_or_default();
        let (used, _) = residues::append_untidy(symbols.as_bytes(), &mut record.letters);
        if used < symbols.len() || symbols.contains(|c: char| c.is_ascii_digit()) {
            let cause = format!("column {} should hold a sequence", layout.letters + 1);
            return Err(stream.error_at(line, cause));
        }
        if !record.letters.is_empty() {
            return Ok(Some(record));
        }
        empty.push(line);
    }
}
