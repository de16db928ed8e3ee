//! Reading the records of a sequence file.

use std::io::Read;
use std::path::Path;

use crate::seq::{Alphabet, Sequence};
use crate::{Error, Progress, Result};

/// The records of a file, one at a time.
pub struct SequenceReader(std::vec::IntoIter<Sequence>);

impl SequenceReader {
    /// Opens `path`; `-` is standard input. `alphabet`, if given, overrides the detection.
    pub fn open(path: &Path, alphabet: Option<Alphabet>, _progress: &Progress) -> Result<Self> {
        let failed = |error| Error::io(path.display(), error);
        let mut bytes = Vec::new();
        if path == Path::new("-") {
            std::io::stdin().read_to_end(&mut bytes).map_err(failed)?;
        } else {
            bytes = std::fs::read(path).map_err(failed)?;
        }
        if bytes.starts_with(&[0x1f, 0x8b]) {
            let packed = std::mem::take(&mut bytes);
            flate2::read::MultiGzDecoder::new(&packed[..])
                .read_to_end(&mut bytes)
                .map_err(failed)?;
        }
        Self::from_bytes(&bytes, alphabet)
    }

    /// Reads records from memory.
    pub fn from_bytes(bytes: &[u8], alphabet: Option<Alphabet>) -> Result<Self> {
        let mut records: Vec<(String, Vec<u8>)> = Vec::new();
        let is_fastq = bytes.starts_with(b"@");
        for (index, line) in bytes.split(|&byte| byte == b'\n').enumerate() {
            let is_header = if is_fastq { index % 4 == 0 } else { line.starts_with(b">") };
            if is_header && !line.is_empty() {
                records.push((String::from_utf8_lossy(&line[1..]).into_owned(), Vec::new()));
            } else if let Some(record) = records.last_mut().filter(|_| !is_fastq || index % 4 == 1)
            {
                record.1.extend_from_slice(line);
            }
        }
        let sequences = records.into_iter().map(|(header, letters)| {
            let (name, description) = header.split_once(' ').unwrap_or((&header, ""));
            let mut sequence = Sequence::with_alphabet(name, letters, alphabet);
            sequence.description = description.to_owned();
            sequence
        });
        Ok(Self(sequences.collect::<Vec<_>>().into_iter()))
    }
}

impl Iterator for SequenceReader {
    type Item = Result<Sequence>;

    fn next(&mut self) -> Option<Self::Item> {
        self.0.next().map(Ok)
    }
}

/// Every record of a file, with the alphabets detected.
pub fn read_sequences(path: impl AsRef<Path>) -> Result<Vec<Sequence>> {
    SequenceReader::open(path.as_ref(), None, &Progress::default())?.collect()
}
