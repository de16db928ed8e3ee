//! Tables: tab-separated with a `#` header, or the same rows as JSON Lines.

use std::io::{self, Write};

use super::Output;
use crate::Result;
use crate::text::printable;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub(crate) enum TableFormat {
    /// Tab-separated, under one header line
    #[default]
    Tsv,
    /// JSON Lines, an object a row
    Json,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Cell<'a> {
    Text(&'a str),
    Count(usize),
    Signed(i64),
    /// A number and how many decimals to print.
    Decimal(f64, usize),
    /// `.` in a table and `null` in JSON.
    Missing,
}

impl Cell<'_> {
    fn write(self, out: &mut dyn Write, format: TableFormat) -> io::Result<()> {
        match (self, format) {
            (Self::Text(text), TableFormat::Tsv) => {
                let text = printable(text);
                out.write_all(if is_formula(&text) { b"'" } else { b"" })?;
                out.write_all(text.as_bytes())
            }
            (Self::Text(text), TableFormat::Json) => Ok(serde_json::to_writer(out, text)?),
            (Self::Count(number), _) => write!(out, "{number}"),
            (Self::Signed(number), _) => write!(out, "{number}"),
            (Self::Decimal(number, places), _) if number.is_finite() => {
                write!(out, "{number:.places$}")
            }
            (_, TableFormat::Tsv) => out.write_all(b"."),
            (_, TableFormat::Json) => out.write_all(b"null"),
        }
    }
}

/// Whether a spreadsheet would run `text`, once it has taken off any quotes. A lone sign is a strand.
fn is_formula(text: &str) -> bool {
    let text = text.trim_start_matches(['\'', '"', ' ']);
    text.len() > 1 && text.starts_with(['=', '+', '-', '@'])
}

/// The text of a cell, without the apostrophe that keeps a spreadsheet from running it.
pub(super) fn unguarded(cell: &str) -> &str {
    cell.strip_prefix('\'').filter(|text| is_formula(text)).unwrap_or(cell)
}

pub(crate) struct Table {
    output: Output,
    format: TableFormat,
    columns: Vec<&'static str>,
}

impl Table {
    /// Starts a table. `columns` holds the names, separated by spaces.
    pub(crate) fn new(
        mut output: Output,
        format: TableFormat,
        columns: &'static str,
    ) -> Result<Self> {
        let columns: Vec<_> = columns.split_whitespace().collect();
        if format == TableFormat::Tsv {
            output.put(|out| writeln!(out, "#{}", columns.join("\t")))?;
        }
        Ok(Self { output, format, columns })
    }

    pub(crate) fn row(&mut self, cells: &[Cell]) -> Result<()> {
        debug_assert_eq!(cells.len(), self.columns.len());
        let is_json = self.format == TableFormat::Json;
        self.output.put(|out| {
            for (index, (cell, column)) in cells.iter().zip(&self.columns).enumerate() {
                if is_json {
                    write!(out, "{}\"{column}\":", if index == 0 { '{' } else { ',' })?;
                } else if index > 0 {
                    out.write_all(b"\t")?;
                }
                cell.write(out, self.format)?;
            }
            out.write_all(if is_json { b"}\n" } else { b"\n" })
        })
    }

    pub(crate) fn finish(self) -> Result<()> {
        self.output.finish()
    }
}
