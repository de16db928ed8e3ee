//! The flags that say which sequences a command reads.

use std::path::PathBuf;

use crate::io::SequenceReader;
use crate::seq::{Alphabet, Region, Sequence};
use crate::{Error, Progress, Result};

#[derive(clap::Args, Debug)]
pub(super) struct InputArgs {
    /// Only this record or stretch, as in chr4:3,074,877-3,074,933; may be repeated
    #[arg(short, long = "region", value_name = "REGION")]
    pub(super) regions: Vec<String>,

    /// Read every record as this alphabet [default: detected for each record]
    #[arg(long, value_enum)]
    pub(super) alphabet: Option<Alphabet>,
}

impl InputArgs {
    /// The records of `files` in order, one at a time, or the regions that `-r` names.
    pub(super) fn records(
        &self,
        files: &[PathBuf],
    ) -> Result<Box<dyn Iterator<Item = Result<Sequence>> + Send>> {
        let mut all = Vec::new();
        for file in files {
            for record in SequenceReader::open(file, self.alphabet, &Progress::default())? {
                all.push(record?);
            }
        }
        if self.regions.is_empty() {
            return Ok(Box::new(all.into_iter().map(Ok)));
        }
        let pick = |text: &String| {
            let region = Region::parse(text, |name| all.iter().any(|r| r.name == name))?;
            let record = all.iter().find(|r| r.name == region.name);
            let record =
                record.ok_or_else(|| region.unknown(all.iter().map(|r| r.name.as_str())))?;
            Ok(record.slice(region.span_within(record.len())?))
        };
        Ok(Box::new(self.regions.iter().map(pick).collect::<Vec<_>>().into_iter()))
    }

    /// All of [`InputArgs::records`] at once.
    pub(super) fn read_all(&self, files: &[PathBuf]) -> Result<Vec<Sequence>> {
        self.records(files)?.collect()
    }

    /// The two sequences to compare: the first record of each of two files, or the first two of
    /// one file; `-r`, once for each side, picks others. Both have the same alphabet.
    pub(super) fn pair(
        &self,
        a: &std::path::Path,
        b: Option<&std::path::Path>,
    ) -> Result<(Sequence, Sequence)> {
        let mut records = self.records(&[a.to_owned()])?;
        let first = records.next().transpose()?;
        if let Some(b) = b {
            records = self.records(&[b.to_owned()])?;
        }
        first
            .zip(records.next().transpose()?)
            .ok_or_else(|| Error::Invalid("two sequences are needed".into()))
    }
}
