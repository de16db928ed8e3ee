//! What all sequence formats share: the choice of a parser, names, warnings and the record count.

use super::{Names, Record, fasta, fastq, flat, table, two_bit};
use crate::Result;
use crate::io::annotation::{Feature, FeatureTable};
use crate::io::format::Format;
use crate::io::stream::Stream;
use crate::text::commas;

/// How many warnings of a kind are given.
const MOST_WARNINGS: usize = 3;

pub(super) struct Parser {
    stream: Stream,
    format: Format,
    two_bit: Option<two_bit::Records>,
    bare_name: String,
    table: FeatureTable,
    records: usize,
    flaws: usize,
    pub(super) names: Names,
    pub(super) warnings: Vec<String>,
    pub(super) features: Vec<Feature>,
}

impl Parser {
    /// `bare_name` is the name that the residues get if the file has no header.
    pub(super) fn new(mut stream: Stream, bare_name: String) -> Result<Self> {
        let format = Format::detect(&mut stream)?;
        if !matches!(
            format,
            Format::Fasta
                | Format::Fastq
                | Format::Flat
                | Format::Bare
                | Format::Table(_)
                | Format::TwoBit
        ) {
            return Err(format.not_sequences(&stream));
        }
        Ok(Self {
            two_bit: (format == Format::TwoBit)
                .then(|| two_bit::Records::new(&mut stream))
                .transpose()?,
            stream,
            format,
            bare_name,
            table: FeatureTable::default(),
            records: 0,
            flaws: 0,
            names: Names::default(),
            warnings: Vec::new(),
            features: Vec::new(),
        })
    }

    pub(super) fn read(&mut self) -> Result<Option<Record>> {
        let record = match self.format {
            _ if let Some(records) = &mut self.two_bit => records.read(&mut self.stream)?,
            Format::Table(ref mut layout) => {
                let mut empty = Vec::new();
                let record = table::read(&mut self.stream, layout, &mut empty)?;
                for line in empty {
                    self.flaw(line, "this row has no sequence, and is left out".into());
                }
                record
            }
            Format::Fasta => fasta::read(&mut self.stream)?,
            Format::Fastq => fastq::read(&mut self.stream)?,
            Format::Flat => self.read_flat()?,
            _ => fasta::read_bare(&mut self.stream, &self.bare_name)?,
        };
        let Some(mut record) = record else { return Ok(None) };
        self.records += 1;
        if self.records > self.stream.limits.records {
            return Err(self.stream.past_limit(self.stream.limits.records, "records in a file"));
        }
        self.name(&mut record);
        for (line, cause) in self.table.finish(&record, &mut self.features) {
            self.flaw(line, format!("{cause}; the feature is left out"));
        }
        Ok(Some(record))
    }

    fn read_flat(&mut self) -> Result<Option<Record>> {
        let Some(entry) = flat::read(&mut self.stream, &mut self.table)? else { return Ok(None) };
        let Record { name, letters, line, .. } = &entry.record;
        let found = letters.len() - usize::from(letters.ends_with(b"*"));
        if let Some(stated) = entry.stated_length.filter(|&stated| stated != found) {
            let cause = format!(
                "record {name} states a length of {} but has {}",
                commas(stated),
                commas(found)
            );
            if found == 0 {
                let remedy = "download it with its sequence, or as FASTA";
                return Err(self.stream.error_at(*line, format!("{cause}; {remedy}")));
            }
            self.flaw(*line, cause);
        }
        Ok(Some(entry.record))
    }

    /// Gives the record a name that no other has.
    fn name(&mut self, record: &mut Record) {
        if record.name.is_empty() {
            record.name = format!("record{}", self.records);
        }
        if let Some(other) = self.names.claim(&record.name) {
            let cause = format!("the name {} is taken, so this record is {other}", record.name);
            self.warn(self.names.renamed(), record.line, cause);
            record.name = other;
        }
    }

    fn flaw(&mut self, line: usize, cause: String) {
        self.flaws += 1;
        self.warn(self.flaws, line, cause);
    }

    /// Notes the `ordinal`th warning of its kind.
    fn warn(&mut self, ordinal: usize, line: usize, cause: String) {
        if ordinal <= MOST_WARNINGS {
            let last = if ordinal == MOST_WARNINGS { " (any more are not reported)" } else { "" };
            self.warnings.push(format!("{}: {cause}{last}", self.stream.place(line)));
        }
    }
}
