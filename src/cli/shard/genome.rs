//! Input that is known by its `.fai` indexes, so that a shard need read only its own share.

use std::collections::HashSet;
use std::io::{self, Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};
use std::rc::Rc;

use flate2::Crc;
use noodles::fasta;

use super::Run;
use super::portions::Source;
use crate::cli::input::InputArgs;
use crate::io::IndexedFasta;
use crate::seq::{Alphabet, LONGEST_PROTEIN, Region, Sequence, Span};
use crate::{Progress, Result};

/// Neighbouring shards compare this many bases after their border.
const BORDER_BASES: usize = 1 << 14;
/// More text than this between the bases of two records is no header line.
const LONGEST_HEADER: u64 = 1 << 16;

/// A record in an index, or the stretch of it that `-r` names.
pub(in crate::cli) struct Listed {
    index: Rc<IndexedFasta>,
    name: String,
    span: Span,
    alphabet: Option<Alphabet>,
}

impl Listed {
    pub(super) fn len(&self) -> usize {
        self.span.len()
    }

    pub(super) fn read(&self, span: Span) -> Result<Sequence> {
        // A region cannot name the bases of an empty record.
        let span =
            (!self.span.is_empty()).then(|| span.shifted(self.span.start).intersect(self.span));
        let region = Region { name: self.name.clone(), span };
        self.index.fetch(&region, self.alphabet, &Progress::default())
    }
}

pub(super) struct Genome(Vec<Listed>);

impl Genome {
    /// `None` unless the indexes give the very records that the single run reads. Whatever is amiss
    /// with the input is then found, and told, as in that run.
    pub(super) fn open(input: &InputArgs, files: &[PathBuf]) -> Option<Self> {
        let mut records = Vec::new();
        for file in files {
            let index = Rc::new(IndexedFasta::open(file).ok()??);
            records.extend(index.entries().map(|(name, length)| Listed {
                index: Rc::clone(&index),
                name: name.to_owned(),
                span: Span::new(0, length),
                alphabet: input.alphabet,
            }));
        }
        // Among short records alone, the alphabet of one may depend on all that come before it.
        if records.iter().all(|record| record.len() <= LONGEST_PROTEIN) {
            return None;
        }
        if !input.regions.is_empty() {
            let regions = input.regions.iter().map(|text| region(&records, text));
            return regions.collect::<Option<_>>().map(Self);
        }
        let mut names = HashSet::new();
        let is_faithful = records.iter().all(|record| names.insert(&record.name))
            && files.iter().all(|file| lists_every_record(file).unwrap_or(false));
        is_faithful.then_some(Self(records))
    }

    /// Adds all that is known without reading bases.
    pub(super) fn describe(&self, run: &mut Run) {
        for Listed { name, span, alphabet, .. } in &self.0 {
            run.checksum.update(format!(">{name} {span:?} {alphabet:?}\n").as_bytes());
            run.weight += span.len() + 1;
        }
    }

    /// A checksum of the bases that follow the border of two shares, given as a weight.
    pub(super) fn checksum_at(&self, mut border: usize) -> Result<u32> {
        let mut checksum = Crc::new();
        for record in &self.0 {
            if border <= record.len() {
                if record.len() > LONGEST_PROTEIN {
                    let start = border.min(record.len() - BORDER_BASES);
                    checksum.update(&record.read(Span::new(start, start + BORDER_BASES))?.letters);
                } else {
                    checksum.update(&record.read(Span::new(0, record.len()))?.letters);
                }
                break;
            }
            border -= record.len() + 1;
        }
        Ok(checksum.sum())
    }

    pub(super) fn into_sources(self) -> impl Iterator<Item = Result<Source>> {
        self.0.into_iter().map(|record| Ok(Source::Listed(record)))
    }
}

fn region(records: &[Listed], text: &str) -> Option<Listed> {
    let named = |name: &str| records.iter().find(|record| record.name == name);
    let region = Region::parse(text, |name| named(name).is_some()).ok()?;
    let record = named(&region.name)?;
    let span = region.span_within(record.len()).ok()?;
    Some(Listed { index: Rc::clone(&record.index), name: region.name, span, ..*record })
}

/// `samtools faidx` leaves out a record whose name came before. So this looks at what lies between
/// the bases of the listed records: one header line each time, and none after the last.
fn lists_every_record(file: &Path) -> io::Result<bool> {
    let mut reader = fasta::io::indexed_reader::Builder::default().build_from_path(file)?;
    let index = reader.index().clone();
    let mut headers_from = |start: u64, length: u64| -> io::Result<usize> {
        let mut text = Vec::new();
        reader.get_mut().seek(SeekFrom::Start(start))?;
        reader.get_mut().take(length.min(LONGEST_HEADER)).read_to_end(&mut text)?;
        let is_cut = text.len() as u64 == LONGEST_HEADER;
        let headers = text.split(|&byte| byte == b'\n').filter(|line| line.starts_with(b">"));
        Ok(if is_cut { usize::MAX } else { headers.count() })
    };
    // The byte of the last base so far.
    let mut last = 0;
    for entry in index.as_ref() {
        if headers_from(last, entry.position().saturating_sub(last))? != 1 {
            return Ok(false);
        }
        let (base, line) = (entry.length().saturating_sub(1), entry.line_base_count());
        last = entry.position() + base / line * entry.line_width().get() + base % line;
    }
    Ok(headers_from(last, u64::MAX)? == 0)
}
