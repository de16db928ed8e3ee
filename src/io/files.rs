//! The records of several files as one stream, with names kept apart across the files.

use std::path::PathBuf;

use super::SequenceReader;
use super::stream::{display_name, is_standard_input};
use crate::seq::{Alphabet, Sequence};
use crate::{Error, Progress, Result};

/// Once a command has the records that it wants, it reads on to the end only if it has seen fewer
/// bases than this. So an ordinary file is checked whole, and a genome costs no more than it must.
const CHECKED_BASES: usize = 8_000_000;

pub(crate) struct Files {
    paths: std::vec::IntoIter<PathBuf>,
    reader: Option<SequenceReader>,
    alphabet: Option<Alphabet>,
    warn: fn(&str),
    bases_read: usize,
}

impl Files {
    /// Opens the first file, and checks that the others are there. `warn` hears each warning.
    pub(crate) fn open(
        paths: &[PathBuf],
        alphabet: Option<Alphabet>,
        warn: fn(&str),
    ) -> Result<Self> {
        if paths.iter().filter(|path| is_standard_input(path)).count() > 1 {
            return Err(Error::Usage("standard input (`-`) can be read only once".into()));
        }
        for path in paths.iter().filter(|path| !is_standard_input(path)) {
            path.metadata().map_err(|error| Error::io(display_name(path), error))?;
        }
        let paths = Vec::from(paths).into_iter();
        let mut files = Self { paths, reader: None, alphabet, warn, bases_read: 0 };
        files.open_next()?;
        Ok(files)
    }

    /// Whether to read on, for errors and warnings, when no more records are needed.
    pub(crate) fn is_worth_checking(&self) -> bool {
        self.bases_read < CHECKED_BASES
    }

    fn open_next(&mut self) -> Result<()> {
        let previous = self.reader.take();
        if let Some(path) = self.paths.next() {
            let mut reader = SequenceReader::open(&path, self.alphabet, &Progress::default())?;
            if let Some(mut previous) = previous {
                std::mem::swap(reader.names(), previous.names());
            }
            self.reader = Some(reader);
        }
        Ok(())
    }
}

impl Iterator for Files {
    type Item = Result<Sequence>;

    fn next(&mut self) -> Option<Self::Item> {
        loop {
            let reader = self.reader.as_mut()?;
            let next = reader.next();
            reader.take_warnings().iter().for_each(|warning| (self.warn)(warning));
            // Commands have no use for features, which would pile up.
            reader.take_features();
            match &next {
                Some(Ok(record)) => self.bases_read += record.len().max(1),
                Some(Err(_)) => self.reader = None,
                None => match self.open_next() {
                    Ok(()) => continue,
                    Err(error) => return Some(Err(error)),
                },
            }
            return next;
        }
    }
}
