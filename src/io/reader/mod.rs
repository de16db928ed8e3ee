//! Reading the records of a sequence file.

mod fasta;
mod fastq;
pub(super) mod flat;
mod names;
mod parser;
mod pir;
mod record;
pub(super) mod residues;
pub(super) mod table;
mod two_bit;

use std::collections::VecDeque;
use std::path::Path;

use super::annotation::Feature;
use super::stream::Stream;
use crate::seq::{Alphabet, Sequence, Verdict};
use crate::text::printable;
use crate::{Progress, Result};
pub(super) use names::Names;
use parser::Parser;
pub(super) use record::Record;

/// How many records are read ahead in search of one whose alphabet is sure.
pub(super) const LOOK_AHEAD: usize = 64;

/// The name of a sequence with no header that comes from no file.
const NAMELESS: &str = "sequence";

/// The records of a file, one at a time, so that memory follows the largest of them.
///
/// It reads FASTA, FASTQ, GenBank, EMBL, UniProt text, 2bit, tables and bare sequences; plain, gzip,
/// bgzip, zstd, xz or bzip2; in UTF-8, UTF-16 or Latin-1. All of that is told from the bytes. After
/// an error it ends.
///
/// ```
/// use repscope::io::SequenceReader;
/// let mut reader = SequenceReader::from_bytes(b">x first\r\ncag cau\r\n>x\r\nCAG", None)?;
/// let records = reader.by_ref().collect::<Result<Vec<_>, _>>()?;
/// assert_eq!(records[0].letters, b"CAGCAT");
/// assert_eq!(records[1].name, "x#2");
/// assert_eq!(reader.take_warnings().len(), 1);
/// # Ok::<(), repscope::Error>(())
/// ```
pub struct SequenceReader {
    parser: Parser,
    alphabet: Option<Alphabet>,
    waiting: VecDeque<Result<(Record, Verdict)>>,
    has_ended: bool,
    company: Company,
}

impl SequenceReader {
    /// Opens `path`; `-` is standard input. `alphabet`, if given, overrides the detection.
    pub fn open(path: &Path, alphabet: Option<Alphabet>, progress: &Progress) -> Result<Self> {
        let stem = path.file_prefix().filter(|_| path.is_file());
        let name = stem.map_or(NAMELESS.into(), |stem| stem.to_string_lossy());
        let name = printable(&name).replace(char::is_whitespace, "_");
        Self::new(Stream::open(path, progress)?, name, alphabet)
    }

    /// Reads records from memory.
    pub fn from_bytes(bytes: &[u8], alphabet: Option<Alphabet>) -> Result<Self> {
        Self::new(Stream::from_bytes(bytes)?, NAMELESS.to_owned(), alphabet)
    }

    fn new(stream: Stream, bare_name: String, alphabet: Option<Alphabet>) -> Result<Self> {
        let (parser, company) = (Parser::new(stream, bare_name)?, Company::Unknown);
        Ok(Self { parser, alphabet, waiting: VecDeque::new(), has_ended: false, company })
    }

    /// What the user should know of the records read since the last call, such as a name that came
    /// twice. A file gives only a few warnings, however much is amiss.
    pub fn take_warnings(&mut self) -> Vec<String> {
        std::mem::take(&mut self.parser.warnings)
    }

    /// The GenBank, EMBL or UniProt features of the records read since the last call.
    pub fn take_features(&mut self) -> Vec<Feature> {
        std::mem::take(&mut self.parser.features)
    }

    /// Treats `names` as taken, so that a record which repeats one is renamed.
    pub(crate) fn reserve_names<'a>(&mut self, names: impl Iterator<Item = &'a str>) {
        names.for_each(|name| self.parser.names.reserve(name));
    }

    /// The names that are taken, to be carried from one file to the next.
    pub(super) fn names(&mut self) -> &mut Names {
        &mut self.parser.names
    }

    fn read_one(&mut self) {
        let next = self.parser.read().transpose();
        self.has_ended = !matches!(next, Some(Ok(_)));
        let judge = |record: Record| {
            let verdict = self.alphabet.map_or_else(|| record.verdict(), Verdict::Sure);
            self.company.meet(verdict);
            (record, verdict)
        };
        self.waiting.extend(next.map(|record| record.map(judge)));
    }
}

impl Iterator for SequenceReader {
    type Item = Result<Sequence>;

    fn next(&mut self) -> Option<Self::Item> {
        while !self.has_ended
            && (self.waiting.is_empty()
                || (self.company == Company::Unknown && self.waiting.len() < LOOK_AHEAD))
        {
            self.read_one();
        }
        let next = self.waiting.pop_front()?;
        Some(next.map(|(record, verdict)| record.into_sequence(self.company.settle(verdict))))
    }
}

/// The alphabet of those records of a file that leave no doubt.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Company {
    Unknown,
    All(Alphabet),
    Mixed,
}

impl Company {
    pub(super) fn meet(&mut self, verdict: Verdict) {
        *self = match (*self, verdict.sure()) {
            (Self::Unknown, Some(alphabet)) => Self::All(alphabet),
            (Self::All(others), Some(alphabet)) if others != alphabet => Self::Mixed,
            (company, _) => company,
        };
    }

    /// The alphabet of a record in this company.
    pub(super) fn settle(self, verdict: Verdict) -> Alphabet {
        verdict.among(if let Self::All(alphabet) = self { Some(alphabet) } else { None })
    }
}

/// Every record of a file, with the alphabets detected.
pub fn read_sequences(path: impl AsRef<Path>) -> Result<Vec<Sequence>> {
    SequenceReader::open(path.as_ref(), None, &Progress::default())?.collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Error;
    use crate::io::limits::{LIMITS, Limits};

    fn refusal(bytes: &[u8], limits: Limits) -> String {
        let mut stream = Stream::from_bytes(bytes).unwrap();
        stream.limits = limits;
        let reader = SequenceReader::new(stream, String::new(), None);
        match reader.and_then(Iterator::collect::<Result<Vec<_>>>) {
            Err(Error::TooLarge(message)) => message,
            other => panic!("not refused as too large: {other:?}"),
        }
    }

    #[test]
    fn input_past_a_limit_is_refused() {
        let short = Limits { letters: 3, ..LIMITS };
        assert!(refusal(b">a\nACGT\n", short).contains("limit of 3 bases"));
        assert!(refusal(b"@a\nACGT\n+\nIIII\n", short).contains("limit of 3 bases"));
        assert!(refusal(b">a\n>b\n>c\n", Limits { records: 2, ..LIMITS }).contains("2 records"));
        let bomb = zstd::encode_all(&vec![b'\n'; 1 << 22][..], 1).unwrap();
        assert!(refusal(&bomb, Limits { unpacked: 1 << 20, ..LIMITS }).contains("500 times"));
    }
}
