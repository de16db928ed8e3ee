//! The cells of a table, as spreadsheets, R and pandas write them.

use std::borrow::Cow;

pub(super) type Row<'a> = Vec<Cow<'a, str>>;

/// What stands between two cells.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Separator {
    Tab,
    Semicolon,
    Comma,
    /// Any run of blanks.
    Blanks,
}

impl Separator {
    pub(super) const ALL: [Self; 4] = [Self::Tab, Self::Semicolon, Self::Comma, Self::Blanks];

    /// The separator that most of these lines have. Where there are semicolons, a comma is decimal.
    pub(super) fn of(lines: &[&str]) -> Self {
        let is_in_most = |sign: char| {
            let has_it = |line: &&&str| {
                // A semicolon after a blank starts a comment.
                let unquoted = line.trim_end().split('"').step_by(2);
                unquoted
                    .into_iter()
                    .any(|text| text.contains(sign) && !(sign == ';' && text.contains(" ;")))
            };
            lines.iter().filter(has_it).count() * 2 > lines.len()
        };
        let signs = [(Self::Tab, '\t'), (Self::Semicolon, ';'), (Self::Comma, ',')];
        signs.into_iter().find(|&(_, sign)| is_in_most(sign)).map_or(Self::Blanks, |it| it.0)
    }

    fn sign(self) -> u8 {
        match self {
            Self::Tab => b'\t',
            Self::Semicolon => b';',
            Self::Comma => b',',
            Self::Blanks => b' ',
        }
    }

    /// Whether a quoted cell starts in this line and does not end in it.
    pub(super) fn leaves_quote_open(self, line: &str) -> bool {
        line.matches('"').count() % 2 == 1
            && line.split(char::from(self.sign())).any(|cell| cell.starts_with('"'))
    }

    /// The cells of a line, unquoted and trimmed, without the empty ones at its end.
    pub(super) fn split(self, line: &str) -> Row<'_> {
        let sign = self.sign();
        let mut row: Row = if line.contains('"') {
            let mut builder = csv::ReaderBuilder::new();
            let mut reader =
                builder.has_headers(false).delimiter(sign).from_reader(line.as_bytes());
            let record = reader.records().flatten().next().unwrap_or_default();
            let cells = record.iter().filter(|cell| self != Self::Blanks || !cell.is_empty());
            cells.map(|cell| cell.trim().to_owned().into()).collect()
        } else if self == Self::Blanks {
            line.split_whitespace().map(Cow::from).collect()
        } else {
            line.split(char::from(sign)).map(|cell| cell.trim().into()).collect()
        };
        while row.pop_if(|cell| cell.is_empty()).is_some() {}
        row
    }
}

/// Whether a line holds anything but separators, and is no comment or Excel's `sep=;`.
pub(super) fn is_row(line: &str) -> bool {
    let is_filler = |c: char| c.is_whitespace() || ",;\x1a".contains(c);
    !line.chars().all(is_filler) && !line.starts_with('#') && !line.starts_with("sep=")
}
