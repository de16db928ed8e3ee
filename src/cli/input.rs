//! The flags that say which sequences a command reads.

use std::num::{IntErrorKind, NonZeroUsize, ParseIntError};
use std::path::{Path, PathBuf};

use crate::io::{Files, display_name, read_regions};
use crate::seq::{Alphabet, Sequence, shared_alphabet};
use crate::{Error, Result};

pub(super) type Records = Box<dyn Iterator<Item = Result<Sequence>> + Send>;

#[derive(clap::Args, Debug)]
pub(super) struct InputArgs {
    /// Only this record or region, as in chr4:3,074,877-3,074,933; may be repeated
    #[arg(short, long = "region", value_name = "REGION")]
    pub(super) regions: Vec<String>,

    /// Read every record as this alphabet [default: detected for each record]
    #[arg(long, value_enum)]
    pub(super) alphabet: Option<Alphabet>,
}

impl InputArgs {
    /// The records of `files` in order, one at a time, or the regions that `-r` names.
    pub(super) fn records(&self, files: &[PathBuf]) -> Result<Records> {
        Ok(if self.regions.is_empty() {
            Box::new(Files::open(files, self.alphabet, warn)?)
        } else {
            Box::new(read_regions(files, &self.regions, self.alphabet, warn)?.into_iter().map(Ok))
        })
    }

    /// All of [`InputArgs::records`] at once.
    pub(super) fn read_all(&self, files: &[PathBuf]) -> Result<Vec<Sequence>> {
        self.records(files)?.collect()
    }

    /// The two sequences to compare: the first record of each of two files, or the first two of
    /// one file; `-r`, once for each side, picks others. Both have the same alphabet.
    pub(super) fn pair(&self, a: &Path, b: Option<&Path>) -> Result<(Sequence, Sequence)> {
        if !matches!(self.regions.len(), 0 | 2) {
            let cause = "two sequences are compared, so give -r twice, once for each side";
            return Err(Error::Usage(cause.into()));
        }
        // A pipe that is named twice can still be read only once.
        let mut pair = match b.filter(|&b| b != a || a.is_file()) {
            None => self.leading(a, &self.regions, 2)?,
            Some(b) => {
                let (of_a, of_b) = self.regions.split_at(self.regions.len() / 2);
                let mut pair = self.leading(a, of_a, 1)?;
                pair.extend(self.leading(b, of_b, 1)?);
                pair
            }
        };
        common_alphabet(&mut pair)?;
        let [first, second] = pair.try_into().map_err(|_| {
            Error::Invalid(format!(
                "{} has only one record, and two sequences are needed; give a second file, or two \
                 stretches with -r",
                display_name(a)
            ))
        })?;
        Ok((first, second))
    }

    /// The `regions` of a file or, if there are none, up to `count` of its first records.
    pub(super) fn leading(
        &self,
        file: &Path,
        regions: &[String],
        count: usize,
    ) -> Result<Vec<Sequence>> {
        let files = [file.to_owned()];
        if !regions.is_empty() {
            return read_regions(&files, regions, self.alphabet, warn);
        }
        let mut records = Files::open(&files, self.alphabet, warn)?;
        let leading = records.by_ref().take(count).collect::<Result<_>>()?;
        while records.is_worth_checking() && records.next().transpose()?.is_some() {}
        Ok(leading)
    }
}

/// Gives records that are to be compared one alphabet; DNA against protein is an error.
pub(super) fn common_alphabet(records: &mut [Sequence]) -> Result<Alphabet> {
    let alphabet = shared_alphabet(records.iter()).map_err(|[a, b]| mixed_alphabets(a, b))?;
    records.iter_mut().for_each(|record| record.alphabet = alphabet);
    Ok(alphabet)
}

pub(super) fn mixed_alphabets(a: &Sequence, b: &Sequence) -> Error {
    let other = if a.name == b.name { "its namesake in the other file" } else { &b.name };
    Error::Invalid(format!(
        "{} is {} but {other} is {}; pick records of one kind with -r, or set --alphabet",
        a.name, a.alphabet, b.alphabet
    ))
}

/// Parses the value of a flag that cannot be 0. The standard error speaks of a "non-zero type".
pub(super) fn positive(text: &str) -> Result<NonZeroUsize, &'static str> {
    text.parse().map_err(|error: ParseIntError| match error.kind() {
        IntErrorKind::PosOverflow => "the number is too large",
        _ => "give a whole number, 1 or more",
    })
}

fn warn(warning: &str) {
    super::tell(&format!("warning: {warning}"));
}
