//! Reading back the table that `repscope genotype` prints, tab-separated or as JSON Lines.

use std::borrow::Cow;
use std::collections::HashMap;
use std::path::Path;
use std::str::FromStr;

use serde_json::{Map, Value};

use super::stream::{Stream, decode};
use crate::loci::Class;
use crate::seq::{Region, Span};
use crate::{Progress, Result};

const HEADER: &[u8] = b"#record\tstart\tend\tlocus\tsample\tallele\t";
const JSON_START: &[u8] = b"{\"record\"";
/// The keys that tell its JSON from that of other commands lie within this many bytes.
const JSON_HEAD: usize = 1 << 10;

/// What the table says of one allele.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct AlleleRow {
    pub(crate) copies: usize,
    pub(crate) reads: usize,
    pub(crate) low: usize,
    pub(crate) high: usize,
    pub(crate) class: Option<Class>,
    pub(crate) is_spanning: bool,
    pub(crate) dosage: Option<usize>,
    pub(crate) length: usize,
    /// Each motif with its units, commonest first.
    pub(crate) makeup: Vec<(Vec<u8>, usize)>,
    pub(crate) structure: String,
    pub(crate) haplotype: Option<u8>,
    pub(crate) methylation: Option<f64>,
    /// The likely, least and most copies.
    pub(crate) estimate: Option<[usize; 3]>,
    /// Words with commas between.
    pub(crate) notes: String,
}

/// What one sample has at one locus.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) enum Outcome {
    Called(Vec<AlleleRow>),
    #[default]
    NoReads,
    /// The reads are not aligned, and the locus has no flanks to be sought by.
    NotSought,
    /// With the cause, which a table does not keep.
    Failed(String),
}

impl Outcome {
    pub(crate) fn alleles(&self) -> &[AlleleRow] {
        if let Self::Called(alleles) = self { alleles } else { &[] }
    }
}

pub(crate) struct SavedLocus {
    pub(crate) name: String,
    pub(crate) region: Option<Region>,
    /// By sample. The last samples are missing if they have no row here.
    pub(crate) outcomes: Vec<Outcome>,
}

#[derive(Default)]
pub(crate) struct GenotypeTable {
    pub(crate) samples: Vec<String>,
    pub(crate) loci: Vec<SavedLocus>,
}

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

pub(crate) fn read(path: &Path, progress: &Progress) -> Result<GenotypeTable> {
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
struct Builder {
    table: GenotypeTable,
    /// The index of each sample, and of the last locus of each name.
    samples: HashMap<String, usize>,
    loci: HashMap<String, usize>,
}

impl Builder {
    fn add(&mut self, cells: &Cells) -> Result<(), String> {
        let GenotypeTable { samples, loci } = &mut self.table;
        let (name, sample): (String, String) = (cells.needed("locus")?, cells.needed("sample")?);
        let sample = *self.samples.entry(sample).or_insert_with_key(|sample| {
            samples.push(sample.clone());
            samples.len() - 1
        });
        let number: Option<usize> = cells.value("allele")?;
        // A first allele where the sample has some is of another locus, or another run.
        let continues = |&index: &usize| {
            let known = loci[index].outcomes.get(sample).map_or(0, |it| it.alleles().len());
            known == 0 || number > Some(1)
        };
        let index = self.loci.get(&name).copied().filter(continues).unwrap_or(loci.len());
        if index == loci.len() {
            self.loci.insert(name.clone(), index);
            loci.push(SavedLocus { name, region: cells.region()?, outcomes: Vec::new() });
        }
        let outcomes = &mut loci[index].outcomes;
        outcomes.resize(outcomes.len().max(sample + 1), Outcome::NoReads);
        match (&mut outcomes[sample], number) {
            (Outcome::Called(alleles), Some(_)) => alleles.push(cells.allele()?),
            (outcome, Some(_)) => *outcome = Outcome::Called(vec![cells.allele()?]),
            (_, None) if cells.text("notes")? == "no-reads" => {}
            (outcome, None) => *outcome = Outcome::Failed(String::new()),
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
                cell.map(|cell| if *cell.1 == "." { "" } else { cell.1 }.into())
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

    fn allele(&self) -> Result<AlleleRow, String> {
        let count = |text: &str| text.parse::<u32>().ok().map(|count| count as usize);
        let makeup = |text: &str| {
            let parts = text.split(',').map(|part| part.split_once(':'));
            parts.map(|part| Some((part?.0.as_bytes().to_vec(), count(part?.1)?))).collect()
        };
        let estimate = |text: &str| {
            text.split([':', '-']).map(count).collect::<Option<Vec<_>>>()?.try_into().ok()
        };
        let yes_or_no = |text: &str| matches!(text, "yes" | "no").then(|| text == "yes");
        Ok(AlleleRow {
            copies: self.count("copies")?,
            reads: self.count("reads")?,
            low: self.count("low")?,
            high: self.count("high")?,
            class: self.parsed("class", Class::named)?,
            is_spanning: self.parsed("spanning", yes_or_no)?.unwrap_or(false),
            dosage: self.value::<u8>("dosage")?.map(usize::from),
            length: self.count("length")?,
            makeup: self.parsed("motifs", makeup)?.unwrap_or_default(),
            structure: self.text("structure")?.into_owned(),
            haplotype: self.value("haplotype")?,
            methylation: self.value("methylation")?,
            estimate: self.parsed("estimate", estimate)?,
            notes: self.text("notes")?.into_owned(),
        })
    }
}
