//! The rows of a BED catalogue, also as a spreadsheet saves it.

use std::borrow::Cow;

use crate::io::cells::{Row, Separator};
use crate::io::table::unguarded;

/// Cut apart by their own separators, two positions are taken for a locus only if it is no longer.
const LONGEST_REGROUPED: usize = 1_000_000;
/// What the headings of the first five columns contain, in the order of a plain BED.
const HEADINGS: [&[&str]; 5] = [
    &["chr", "contig", "record", "seqname"],
    &["start", "begin"],
    &["end", "stop"],
    &["motif", "unit"],
    &["name", "id", "locus", "gene"],
];

/// A row whose positions have been read.
pub(super) struct Entry<'a> {
    pub(super) contig: String,
    pub(super) start: usize,
    pub(super) end: usize,
    /// From the fourth column on.
    pub(super) rest: Row<'a>,
}

#[derive(Default)]
pub(super) struct Rows {
    /// Where a header puts the columns of [`HEADINGS`], if not in a BED's order.
    columns: Option<Vec<usize>>,
    has_entries: bool,
}

impl Rows {
    /// `None` for an empty row, a comment, a title or a header. An empty error is left to the caller to word.
    pub(super) fn entry<'a>(&mut self, line: &'a str) -> Result<Option<Entry<'a>>, String> {
        let content = line.trim_start_matches([' ', '\t', ',', ';', '"', '\x1a', '\u{a0}']);
        let is_remark =
            ["#", "track ", "browser ", "sep="].iter().any(|it| content.starts_with(it));
        if content.is_empty() || is_remark && self.has_entries {
            return Ok(None);
        }
        let splits =
            || Separator::ALL.into_iter().map(|separator| (separator, separator.split(line)));
        if !is_remark {
            for (separator, cells) in splits() {
                if let Some(entry) = self.parse(cells, separator)? {
                    self.has_entries = true;
                    return Ok(Some(entry));
                }
            }
        }
        let is_number = |cell: &Cow<str>| cell.starts_with(|it: char| it.is_ascii_digit());
        let has_positions = |cells: Row| cells.len() > 2 && cells[1..3].iter().all(is_number);
        if self.has_entries || !is_remark && splits().any(|it| has_positions(it.1)) {
            let is_rounded = line.to_uppercase().contains("E+0");
            let cause =
                "a spreadsheet has rounded a position, as to 3.07E+06; save it as a whole number";
            return Err(if is_rounded { cause.into() } else { String::new() });
        }
        self.columns = splits().find_map(|it| columns(&it.1)).or(self.columns.take());
        Ok(None)
    }

    fn parse<'a>(
        &self,
        mut cells: Row<'a>,
        separator: Separator,
    ) -> Result<Option<Entry<'a>>, String> {
        if let Some(columns) = &self.columns {
            cells =
                columns.iter().map(|&it| cells.get(it).cloned().unwrap_or(".".into())).collect();
        }
        cells.drain(..cells.iter().take_while(|cell| cell.is_empty()).count());
        // The tables of UCSC start with a number that is no part of the BED.
        if cells.get(4).is_some_and(|cell| cell == "trf") && position(&cells[0]).is_some() {
            cells.remove(0);
        }
        if cells.len() < 4 || cells[0].contains(char::is_whitespace) {
            return Ok(None);
        }
        let regrouped = match separator {
            Separator::Blanks | Separator::Comma => regrouped(&cells)?,
            _ => None,
        };
        let plain = || Some((position(&cells[1])?, position(&cells[2])?, 3));
        let Some((start, end, taken)) = regrouped.or_else(plain) else { return Ok(None) };
        let (contig, mut rest) = (unguarded(&cells[0]).to_owned(), cells.split_off(taken));
        if rest[0].contains('=') && separator == Separator::Comma {
            rest = vec![rest.join(",").into()];
        } else if rest.len() == 1 && rest[0].contains(' ') {
            // Tabs up to here, and then blanks.
            rest = rest[0].split_whitespace().map(|cell| cell.to_owned().into()).collect();
        }
        Ok(Some(Entry { contig, start, end, rest }))
    }
}

/// The columns that a header names, unless its first four are those of some kind of BED.
fn columns(headings: &Row) -> Option<Vec<usize>> {
    let headings: Vec<_> =
        headings.iter().map(|it| it.trim_start_matches('#').to_lowercase()).collect();
    let mut columns: Vec<usize> = Vec::new();
    for words in HEADINGS {
        let is_it = |column: &usize| {
            let has = |word: &&str| headings[*column].contains(word);
            !columns.contains(column) && words.iter().any(has)
        };
        // STRchive has the motif that causes disease after that of the reference.
        let is_pathogenic = |column: &usize| headings[*column].starts_with("pathogenic_motif");
        let mut fitting = (0..headings.len()).filter(is_it);
        match fitting.clone().find(is_pathogenic).or(fitting.next()) {
            Some(column) => columns.push(column),
            None if columns.len() < 4 => return None,
            None => {}
        }
    }
    let has_periods = headings.get(3).is_some_and(|it| it.contains("period") || it.contains("len"));
    (!columns.starts_with(&[0, 1, 2, 3]) && !has_periods).then_some(columns)
}

/// A whole number, perhaps with separators between its thousands, or with decimals that are 0.
fn position(cell: &str) -> Option<usize> {
    let groups: Vec<_> =
        cell.split([',', '.', ' ', '\'', '’', '\u{a0}', '\u{202f}', '\u{2009}']).collect();
    match groups.split_last()? {
        (decimals, whole @ [_, ..]) if ["0", "00"].contains(decimals) => thousands(whole),
        _ => thousands(&groups),
    }
}

fn thousands(groups: &[impl AsRef<str>]) -> Option<usize> {
    let (first, rest) = groups.split_first()?;
    let is_grouped = (1..=3).contains(&first.as_ref().len())
        && !first.as_ref().starts_with('0')
        && rest.iter().all(|group| group.as_ref().len() == 3);
    let digits: String = groups.iter().map(AsRef::as_ref).collect();
    (rest.is_empty() || is_grouped).then(|| digits.parse().ok())?
}

/// The start, the end and the cells that they fill, where the separator also stands between their
/// thousands: `c 1 201 1 231 CAG`.
fn regrouped(cells: &Row) -> Result<Option<(usize, usize, usize)>, String> {
    let is_digits =
        |cell: &&Cow<str>| !cell.is_empty() && cell.bytes().all(|it| it.is_ascii_digit());
    let numbers = &cells[1..][..cells[1..].iter().take_while(is_digits).count()];
    let Some(after) = cells.get(1 + numbers.len()).filter(|_| numbers.len() > 2) else {
        return Ok(None);
    };
    let readings = (1..numbers.len())
        .filter_map(|cut| thousands(&numbers[..cut]).zip(thousands(&numbers[cut..])));
    let mut readings =
        readings.filter(|&(start, end)| start <= end && end - start <= LONGEST_REGROUPED);
    let Some((start, end)) = readings.next() else { return Ok(None) };
    // The same cells may be a start, an end and a period, and then a motif or the copies.
    let plain: Vec<usize> = numbers.iter().filter_map(|cell| cell.parse().ok()).collect();
    let has_period = match plain[..] {
        [first, last, period] => first <= last && period == after.len(),
        [first, last, period, copies] => {
            first <= last && (last - first + 1).abs_diff(period * copies) <= period
        }
        _ => false,
    };
    match has_period {
        true => Err(format!(
            "the positions may be {} and {}, or {start} and {end} with separators between the thousands; put tabs between the columns",
            plain[0], plain[1]
        )),
        false => Ok(Some((start, end, 1 + numbers.len()))),
    }
}
