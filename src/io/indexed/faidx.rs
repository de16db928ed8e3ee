//! Random access to FASTA through the indexes that `samtools faidx` writes.

use std::io::Read;
use std::path::{Path, PathBuf};

use super::fai::Entry;
use super::storage::Storage;
use crate::io::limits::LIMITS;
use crate::io::reader::{Company, LOOK_AHEAD, Record, residues};
use crate::seq::{Alphabet, ContigNames, LONGEST_PROTEIN, Region, Sequence, Span, Verdict};
use crate::text::commas;
use crate::{Error, Progress, Result};

/// How many bases are read between two reports of progress.
const BLOCK_BASES: usize = 1 << 17;

/// How many bases of a record are enough to judge it by.
const SAMPLE_BASES: usize = 1 << 12;

#[derive(Debug)]
pub(super) struct Faidx {
    pub(super) storage: Storage,
    pub(super) index_path: PathBuf,
    pub(super) entries: Vec<Entry>,
    pub(super) names: ContigNames,
}

impl Faidx {
    /// `None` if there is no usable index beside `path`; an error if there is a stale one.
    pub(super) fn open(path: &Path) -> Result<Option<Self>> {
        let index_path = path.with_added_extension("fai");
        if !index_path.is_file() {
            return Ok(None);
        }
        let Ok(index) = std::fs::read(&index_path) else { return Ok(None) };
        let Some(storage) = Storage::open(path)? else { return Ok(None) };
        let mut fasta =
            Self { storage, index_path, entries: Vec::new(), names: ContigNames::default() };
        for (at, line) in index.split(|&byte| byte == b'\n').enumerate() {
            if !line.trim_ascii().is_empty() {
                let unreadable = || fasta.stale(&format!("its line {} is not an entry", at + 1));
                let entry = Entry::parse(line).ok_or_else(unreadable)?;
                fasta.names.push(&entry.name);
                fasta.entries.push(entry);
            }
        }
        fasta.check_ends()?;
        // The index of an alignment counts its gaps, so its positions are not ours.
        let is_usable = residues::is_clean(&fasta.sample(0)?) && !fasta.contains("");
        Ok(is_usable.then_some(fasta))
    }

    pub(super) fn contains(&self, name: &str) -> bool {
        self.names.exactly(name).is_some()
    }

    /// Reads `region`, which is of the record of `rank`.
    pub(super) fn fetch(
        &self,
        rank: usize,
        region: &Region,
        alphabet: Option<Alphabet>,
        progress: &Progress,
    ) -> Result<Sequence> {
        let entry = &self.entries[rank];
        let mut record = self.checked_header(rank)?;
        // A short record is read whole: all its bases tell its alphabet, and it may have gaps.
        let is_short = entry.length <= LONGEST_PROTEIN;
        let span =
            if is_short { Span::new(0, entry.length) } else { region.span_within(entry.length)? };
        progress.begin("read", span.len() as u64);
        record.letters = self.read(entry, span, progress)?;
        if !residues::is_clean(&record.letters) {
            self.tidy(&mut record, span.len() == entry.length)?;
        }
        let alphabet = match alphabet {
            Some(alphabet) => alphabet,
            None if is_short => self.settle(rank, record.verdict())?,
            None => Verdict::of_residues(&self.sample(rank)?).among(Some(Alphabet::Dna)),
        };
        let mut sequence = record.into_sequence(alphabet);
        sequence.offset = span.start;
        Ok(if is_short { sequence.slice(region.span_within(sequence.len())?) } else { sequence })
    }

    /// The symbols of `span` in upper case, with the line endings checked and left out.
    fn read(&self, entry: &Entry, span: Span, progress: &Progress) -> Result<Vec<u8>> {
        let mut symbols = Vec::new();
        if span.len() > LIMITS.letters || symbols.try_reserve_exact(span.len()).is_err() {
            let (name, length) = (&entry.name, commas(span.len()));
            let advice = "are too many to read at once; name a shorter region";
            return Err(Error::TooLarge(format!("{length} bases of {name} {advice}")));
        }
        if span.is_empty() {
            return Ok(symbols);
        }
        let failed = |error| self.failed(entry, error);
        let mut reader = self.storage.reader(entry.byte_of(span.start)).map_err(failed)?;
        let mut block = Vec::new();
        for start in span.range().step_by(BLOCK_BASES) {
            let end = span.end.min(start + BLOCK_BASES);
            let stop =
                if end == span.end { entry.byte_of(end - 1) + 1 } else { entry.byte_of(end) };
            block.resize((stop - entry.byte_of(start)) as usize, 0);
            reader.read_exact(&mut block).map_err(failed)?;
            if !unwrap_lines(&block, entry, start, &mut symbols) {
                return Err(self.moved(entry));
            }
            progress.advance((end - start) as u64)?;
        }
        Ok(symbols)
    }

    /// Drops gaps and digits, as the streaming reader does. In a stretch that cannot be done, since
    /// those before it are not known.
    fn tidy(&self, record: &mut Record, is_whole: bool) -> Result<()> {
        let symbols = std::mem::take(&mut record.letters);
        let (used, _) = residues::append_untidy(&symbols, &mut record.letters);
        if used < symbols.len() || !(is_whole || record.letters.len() == used) {
            let (name, index) = (&record.name, self.index_path.display());
            let cause = format!(
                "record {name} holds gaps or other signs that its index counts as bases; \
                 remove {index} to read it"
            );
            return Err(Error::malformed(self.storage.path.display(), cause));
        }
        Ok(())
    }

    /// The first symbols of a record.
    fn sample(&self, rank: usize) -> Result<Vec<u8>> {
        let entry = &self.entries[rank];
        self.read(entry, Span::new(0, entry.length.min(SAMPLE_BASES)), &Progress::default())
    }

    /// Lets the records around one that is in doubt decide its alphabet.
    fn settle(&self, rank: usize, verdict: Verdict) -> Result<Alphabet> {
        let mut company = Company::Unknown;
        for other in rank.saturating_sub(LOOK_AHEAD)..self.entries.len().min(rank + LOOK_AHEAD) {
            if verdict.sure().is_some() || (other > rank && company != Company::Unknown) {
                break;
            }
            company.meet(Verdict::of_residues(&self.sample(other)?));
        }
        Ok(company.settle(verdict))
    }
}

/// Appends the symbols of a block that starts at `position`; `false` if its lines are not laid out
/// as the index says.
fn unwrap_lines(mut block: &[u8], entry: &Entry, position: usize, symbols: &mut Vec<u8>) -> bool {
    let before = symbols.len();
    let mut room = entry.line_bases - position % entry.line_bases;
    while !block.is_empty() {
        let (line, rest) = block.split_at(room.min(block.len()));
        let (ending, rest) = rest.split_at((entry.line_bytes - entry.line_bases).min(rest.len()));
        if !ending.iter().all(u8::is_ascii_whitespace) {
            return false;
        }
        symbols.extend_from_slice(line);
        (block, room) = (rest, entry.line_bases);
    }
    symbols[before..].make_ascii_uppercase();
    memchr::memchr3(b'\n', b'\r', b'>', &symbols[before..]).is_none()
}
