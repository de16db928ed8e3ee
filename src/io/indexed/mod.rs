//! Random access to a genome: FASTA with the indexes of `samtools faidx`, or UCSC's 2bit.

mod fai;
mod faidx;
mod storage;
mod two_bit;
mod verify;

use std::path::Path;

use crate::seq::{Alphabet, ContigNames, Region, Sequence};
use crate::{Progress, Result};
use faidx::Faidx;
use two_bit::TwoBit;

/// A FASTA file with a `.fai` beside it, and a `.gzi` too if it is bgzip; or a `.2bit` file.
///
/// A `.fai` is checked against the text, not by its date, which copying changes: at both ends of
/// the file on opening, and at the header, the end and every line read of a record that is fetched.
///
/// ```no_run
/// use repscope::{Progress, io::IndexedFasta, seq::Region};
/// if let Some(genome) = IndexedFasta::open("hg38.fa")? {
///     let region = Region::parse("chr4:3,074,877-3,074,933", |name| genome.contains(name))?;
///     let tract = genome.fetch(&region, None, &Progress::default())?;
///     assert_eq!(tract.offset, 3_074_876);
/// }
/// # Ok::<(), repscope::Error>(())
/// ```
#[derive(Debug)]
pub struct IndexedFasta(Genome);

#[derive(Debug)]
enum Genome {
    Fasta(Faidx),
    TwoBit(TwoBit),
}

impl IndexedFasta {
    /// `None` if there is no usable index in or beside `path`; an error if there is a stale one.
    pub fn open(path: impl AsRef<Path>) -> Result<Option<Self>> {
        let path = path.as_ref();
        if !path.is_file() {
            return Ok(None);
        }
        Ok(match TwoBit::open(path)? {
            Some(file) => Some(Self(Genome::TwoBit(file))),
            None => Faidx::open(path)?.map(|file| Self(Genome::Fasta(file))),
        })
    }

    /// The name and length of each record, in the order of the file.
    pub fn entries(&self) -> impl Iterator<Item = (&str, usize)> {
        (0..self.names().len()).map(|rank| self.entry(rank))
    }

    /// Whether a record has this name.
    pub fn contains(&self, name: &str) -> bool {
        self.names().exactly(name).is_some()
    }

    /// The name and length of the record that has this name in any spelling.
    pub(crate) fn find(&self, name: &str) -> Option<(&str, usize)> {
        self.names().find(name).map(|rank| self.entry(rank))
    }

    /// Reads a record or a stretch of one. `alphabet`, if given, overrides the detection.
    pub fn fetch(
        &self,
        region: &Region,
        alphabet: Option<Alphabet>,
        progress: &Progress,
    ) -> Result<Sequence> {
        let unknown = || region.unknown(self.entries().map(|entry| entry.0));
        let rank = self.names().exactly(&region.name).ok_or_else(unknown)?;
        match &self.0 {
            Genome::Fasta(file) => file.fetch(rank, region, alphabet, progress),
            Genome::TwoBit(file) => {
                let span = region.span_within(self.entry(rank).1)?;
                progress.begin("read", span.len() as u64);
                let (name, bases) = (region.name.clone(), file.letters(rank, span)?);
                progress.advance(span.len() as u64)?;
                let alphabet = alphabet.unwrap_or(Alphabet::Dna);
                let sequence = Sequence::from_upper_case(name, String::new(), bases, alphabet);
                Ok(Sequence { offset: span.start, ..sequence })
            }
        }
    }

    /// Catches a record that was renamed after the index was made.
    pub(super) fn check_names(&self) -> Result<()> {
        match &self.0 {
            Genome::Fasta(file) => file.check_names(),
            Genome::TwoBit(_) => Ok(()),
        }
    }

    fn names(&self) -> &ContigNames {
        match &self.0 {
            Genome::Fasta(file) => &file.names,
            Genome::TwoBit(file) => &file.names,
        }
    }

    fn entry(&self, rank: usize) -> (&str, usize) {
        match &self.0 {
            Genome::Fasta(file) => (&file.entries[rank].name, file.entries[rank].length),
            Genome::TwoBit(file) => (&file.records[rank].0, file.records[rank].2),
        }
    }
}
