//! `--summary` and `--mask`: what is printed once a record, and so is joined from its stretches.

use clap::ValueEnum;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::Mask;
use super::stretch::Stretch;
use crate::Result;
use crate::cli::shard::{Body, Part};
use crate::io::{Cell, Output, Table, TableFormat, write_fasta};
use crate::repeats::tandem::Repeat;
use crate::seq::{Alphabet, Span};
use crate::text;

#[derive(Clone, Copy)]
pub(super) enum Form {
    Summary(TableFormat),
    Fasta,
}

impl Form {
    pub(super) fn body(self) -> Body {
        let format = match self {
            Self::Summary(format) => format!("{format:?}").to_lowercase(),
            Self::Fasta => "fasta".to_owned(),
        };
        Body::Partial(json!({ "format": format }))
    }

    fn parse(finish: &Value) -> Option<Self> {
        match finish["format"].as_str()? {
            "fasta" => Some(Self::Fasta),
            name => TableFormat::from_str(name, false).ok().map(Self::Summary),
        }
    }
}

/// What a record, or a stretch of one, comes to. A part holds one a line.
#[derive(Serialize, Deserialize)]
pub(super) struct Total {
    name: String,
    description: String,
    /// Whether it goes on from the one before.
    continues: bool,
    repeats: usize,
    covered: usize,
    length: usize,
    /// Empty without `--mask`.
    masked: String,
}

impl Total {
    pub(super) fn of(stretch: &Stretch, repeats: &[Repeat], mask: Option<Mask>) -> Self {
        Self {
            name: stretch.window.name.clone(),
            description: stretch.window.description.clone(),
            continues: !stretch.is_first,
            repeats: repeats.len(),
            covered: disjoint(repeats).map(Span::len).sum(),
            length: stretch.own.len(),
            masked: mask.map(|mask| masked(stretch, repeats, mask)).unwrap_or_default(),
        }
    }

    fn add(&mut self, next: &Self) {
        self.repeats = self.repeats.saturating_add(next.repeats);
        self.covered = self.covered.saturating_add(next.covered);
        self.length = self.length.saturating_add(next.length);
        self.masked.push_str(&next.masked);
    }
}

fn masked(Stretch { window, own, .. }: &Stretch, repeats: &[Repeat], mask: Mask) -> String {
    let mut bases = window.letters[..own.end].to_vec();
    for span in disjoint(repeats) {
        let tract = &mut bases[span.range()];
        match (mask, window.alphabet) {
            (Mask::Soft, _) => tract.make_ascii_lowercase(),
            (Mask::Hard, Alphabet::Dna) => tract.fill(b'N'),
            (Mask::Hard, Alphabet::Protein) => tract.fill(b'X'),
        }
    }
    bases.drain(..own.start);
    String::from_utf8(bases).unwrap_or_else(|odd| text::as_text(odd.as_bytes()).into_owned())
}

/// The part of each repeat that no earlier one covers.
fn disjoint(repeats: &[Repeat]) -> impl Iterator<Item = Span> {
    repeats.iter().scan(0, |covered, repeat| {
        let fresh = Span::new(repeat.span.start.max(*covered), repeat.span.end);
        *covered = fresh.end;
        Some(fresh)
    })
}

pub(super) enum Writer {
    Summary(Table),
    Fasta(Output),
    Part(Output),
}

impl Writer {
    pub(super) fn new(form: Form, output: Output) -> Result<Self> {
        match form {
            Form::Summary(format) => {
                Table::new(output, format, "record repeats covered length coverage")
                    .map(Self::Summary)
            }
            Form::Fasta => Ok(Self::Fasta(output)),
        }
    }

    pub(super) fn write(&mut self, total: &Total) -> Result<()> {
        let Total { name, description, repeats, covered, length, masked, .. } = total;
        match self {
            Self::Summary(table) => table.row(&[
                Cell::Text(name),
                Cell::Count(*repeats),
                Cell::Count(*covered),
                Cell::Count(*length),
                Cell::Decimal(*covered as f64 / (*length).max(1) as f64, 6),
            ]),
            Self::Fasta(output) => {
                output.put(|out| write_fasta(out, name, description, masked.as_bytes()))
            }
            Self::Part(output) => output.put(|out| {
                serde_json::to_writer(&mut *out, total)?;
                writeln!(out)
            }),
        }
    }

    pub(super) fn finish(self) -> Result<()> {
        match self {
            Self::Summary(table) => table.finish(),
            Self::Fasta(output) | Self::Part(output) => output.finish(),
        }
    }
}

pub(in crate::cli) fn merge(parts: &[Part], finish: &Value, output: Output) -> Result<()> {
    let form = Form::parse(finish).ok_or_else(|| parts[0].senseless())?;
    let mut writer = Writer::new(form, output)?;
    let mut open: Option<Total> = None;
    for part in parts {
        part.each_line(|line| {
            let next: Total = serde_json::from_slice(line).map_err(|_| part.senseless())?;
            if next.continues {
                let record = open.as_mut().filter(|record| record.name == next.name);
                record.ok_or_else(|| part.senseless())?.add(&next);
            } else if let Some(whole) = open.replace(next) {
                writer.write(&whole)?;
            }
            Ok(())
        })?;
    }
    open.iter().try_for_each(|whole| writer.write(whole))?;
    writer.finish()
}
