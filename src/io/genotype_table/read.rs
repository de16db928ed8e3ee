//! Reading back the table that `repscope genotype` prints, tab-separated or as JSON Lines.

use std::borrow::Cow;
use std::collections::HashMap;
use std::path::Path;
use std::str::FromStr;

use serde_json::{Map, Value};

use super::{
    AlleleRow, GenotypeTable, Kept, LocusGenotypes, Origin, parse_count, parse_counts,
    parse_interval,
};
use crate::io::stream::{Stream, decode};
use crate::io::table::unguarded;
use crate::loci::{Class, Finding};
use crate::seq::{Region, Span};
use crate::{Progress, Result};

const HEADER: &[u8] = b"#record\tstart\tend\tlocus\tsample\tallele\t";
const JSON_START: &[u8] = b"{\"record\"";
/// The keys that tell its JSON from that of other commands lie within this many bytes.
const JSON_HEAD: usize = 1 << 10;

/// Whether `path` starts as such a table does. A pipe still gives its next reader all of it.
pub(crate) fn is_table(path: &Path) -> bool {
    let look = || -> Result<bool> {
        let mut stream = Stream::preview(path)?;
        Ok(match stream.skip_blank()? {
            Some(b'#') => stream.ahead(HEADER.len())?.starts_with(HEADER),
            Some(b'{') => {
                let head = stream.ahead(JSON_HEAD)?;
                let has = |key: &[u8]| memchr::memmem::find(head, key).is_some();
                head.starts_with(JSON_START) && has(b"\"locus\":") && has(b"\"sample\":")
            }
            _ => false,
        })
    };
    look().unwrap_or(false)
}

pub(crate) fn read<T: Kept>(path: &Path, progress: &Progress) -> Result<GenotypeTable<T>> {
    let mut stream = Stream::open(path, progress)?;
    let (mut builder, mut columns) = (Builder::default(), Vec::new());
    loop {
        progress.check()?;
        let number = stream.line_number();
        let Some(line) = stream.line()?.map(decode) else { return Ok(builder.table) };
        let cells = match line.trim_start().strip_prefix('#') {
            // Tables that were joined with `cat` have several headers.
            Some(names) if names.starts_with("record\t") => {
                columns = names.trim_end().split('\t').map(str::to_owned).collect();
                continue;
            }
            Some(_) => continue,
            None if line.trim().is_empty() => continue,
            None => Cells::parse(&line, &columns),
        };
        if let Err(cause) = cells.and_then(|cells| builder.add(&cells)) {
            let cause = format!("not a row of the table that `repscope genotype` prints: {cause}");
            return Err(stream.error_at(number, cause));
        }
    }
}

#[derive(Default)]
struct Builder<T> {
    table: GenotypeTable<T>,
    /// The index of each sample, and of the last locus of each name.
    samples: HashMap<String, usize>,
    loci: HashMap<String, usize>,
}

impl<T: Kept> Builder<T> {
    fn add(&mut self, cells: &Cells) -> Result<(), String> {
        let GenotypeTable { samples, loci, .. } = &mut self.table;
        let (name, sample): (String, String) = (cells.needed("locus")?, cells.needed("sample")?);
        let sample = *self.samples.entry(sample).or_insert_with_key(|sample| {
            samples.push(sample.clone());
            samples.len() - 1
        });
        let number: Option<usize> = cells.value("allele")?;
        // A first allele where the sample has some is of another locus, or another run.
        let continues = |&index: &usize| {
            number > Some(1) || !loci[index].outcomes.get(sample).is_some_and(T::is_called)
        };
        let index = self.loci.get(&name).copied().filter(continues).unwrap_or(loci.len());
        if index == loci.len() {
            self.loci.insert(name.clone(), index);
            loci.push(LocusGenotypes { name, region: cells.region()?, ..Default::default() });
        }
        let outcomes = &mut loci[index].outcomes;
        outcomes.resize(outcomes.len().max(sample + 1), T::default());
        match number {
            Some(_) if T::NEEDS_COUNTS => outcomes[sample].add(cells.allele()?),
            Some(_) => outcomes[sample].add(cells.size()?),
            None if cells.text("notes")? == "no-reads" => {}
            None => outcomes[sample].fail(),
        }
        Ok(())
    }
}

/// One row, whose cells are asked for by their columns.
enum Cells<'a> {
    Tabbed { columns: &'a [String], cells: Vec<&'a str> },
    Json(Map<String, Value>),
}

impl<'a> Cells<'a> {
    fn parse(line: &'a str, columns: &'a [String]) -> Result<Self, String> {
        if columns.is_empty() {
            return serde_json::from_str(line).map(Self::Json).map_err(|_| "bad JSON".to_owned());
        }
        Ok(Self::Tabbed { columns, cells: line.split('\t').collect() })
    }

    /// Empty where the table has no value.
    fn text(&self, column: &str) -> Result<Cow<'_, str>, String> {
        let text = match self {
            Self::Tabbed { columns, cells } => {
                let cell = columns.iter().zip(cells).find(|cell| cell.0 == column);
                cell.map(|cell| if *cell.1 == "." { "" } else { unguarded(cell.1) }.into())
            }
            Self::Json(object) => object.get(column).map(|value| match value {
                Value::Null => "".into(),
                Value::String(text) => text.into(),
                other => other.to_string().into(),
            }),
        };
        text.ok_or_else(|| format!("it has no `{column}`"))
    }

    fn parsed<T>(
        &self,
        column: &str,
        parse: impl Fn(&str) -> Option<T>,
    ) -> Result<Option<T>, String> {
        let text = self.text(column)?;
        let value = || parse(&text).ok_or_else(|| format!("its `{column}` cannot be read"));
        (!text.is_empty()).then(value).transpose()
    }

    /// A column that older tables lack.
    fn newer<T>(
        &self,
        column: &str,
        parse: impl Fn(&str) -> Option<T>,
    ) -> Result<Option<T>, String> {
        let is_there = match self {
            Self::Tabbed { columns, .. } => columns.iter().any(|it| it == column),
            Self::Json(object) => object.contains_key(column),
        };
        if is_there { self.parsed(column, parse) } else { Ok(None) }
    }

    fn value<T: FromStr>(&self, column: &str) -> Result<Option<T>, String> {
        self.parsed(column, |text| text.parse().ok())
    }

    fn needed<T: FromStr>(&self, column: &str) -> Result<T, String> {
        self.value(column)?.ok_or_else(|| format!("its `{column}` is empty"))
    }

    fn count(&self, column: &str) -> Result<usize, String> {
        self.needed::<u32>(column).map(|count| count as usize)
    }

    fn region(&self) -> Result<Option<Region>, String> {
        let span = match self.value("start")?.zip(self.value("end")?) {
            Some((start, end)) if start > end || start == usize::MAX => {
                return Err("it ends before it starts".into());
            }
            ends => ends.map(|(start, end)| Span::new(start, end)),
        };
        Ok(self.value("record")?.map(|name| Region { name, span }))
    }

    /// Only what tells the length of the allele.
    fn size(&self) -> Result<AlleleRow, String> {
        Ok(AlleleRow {
            copies: self.count("copies")?,
            units: self.count("units")?,
            length: self.count("length")?,
            estimate: self.parsed("estimate", parse_counts)?,
            ..AlleleRow::default()
        })
    }

    fn allele(&self) -> Result<AlleleRow, String> {
        let makeup = |text: &str| {
            let parts = text.split(',').map(|part| part.split_once(':'));
            parts.map(|part| Some((part?.0.as_bytes().to_vec(), parse_count(part?.1)?))).collect()
        };
        let yes_or_no = |text: &str| matches!(text, "yes" | "no").then(|| text == "yes");
        Ok(AlleleRow {
            reads: self.parsed("reads", parse_count)?,
            low: self.count("low")?,
            high: self.count("high")?,
            class: self.parsed("class", Class::named)?,
            is_spanning: self.parsed("spanning", yes_or_no)?.unwrap_or(false),
            dosage: self.value::<u8>("dosage")?.map(usize::from),
            makeup: self.parsed("motifs", makeup)?.unwrap_or_default(),
            structure: self.text("structure")?.into_owned(),
            haplotype: self.value("haplotype")?,
            methylation: self.value("methylation")?,
            notes: self.text("notes")?.into_owned(),
            quality: self.newer("quality", |text| text.parse().ok())?,
            interval: self.newer("interval", parse_interval)?,
            expansion_index: self.newer("expansion_index", |text| text.parse().ok())?,
            finding: self.newer("finding", Finding::named)?,
            controls: self.newer("controls", parse_counts)?,
            origin: self.newer("origin", Origin::named)?,
            change: self.newer("change", |text| text.parse().ok())?,
            ..self.size()?
        })
    }
}
