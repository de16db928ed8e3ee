//! Random access to a `.2bit` file, which is its own index.

use std::fs::File;
use std::io::{self, BufReader, Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};

use crate::io::limits::LIMITS;
use crate::io::stream::explain;
use crate::io::two_bit::{ByteOrder, Preamble, read_index};
use crate::seq::{ContigNames, Span};
use crate::{Error, Result};

#[derive(Debug)]
pub(super) struct TwoBit {
    path: PathBuf,
    order: ByteOrder,
    /// The name, offset and length of each record.
    pub(super) records: Vec<(String, u64, usize)>,
    pub(super) names: ContigNames,
}

impl TwoBit {
    /// `None` if the file is not 2bit.
    pub(super) fn open(path: &Path) -> Result<Option<Self>> {
        let mut signature = [0; 4];
        let file =
            File::open(path).ok().filter(|mut file: &File| file.read_exact(&mut signature).is_ok());
        match file.filter(|_| ByteOrder::of(&signature).is_some()) {
            Some(file) => Self::index(file, path)
                .map(Some)
                .map_err(|error| explain(path.display().to_string(), error)),
            None => Ok(None),
        }
    }

    fn index(mut file: File, path: &Path) -> io::Result<Self> {
        file.rewind()?;
        let (order, index) = read_index(&mut BufReader::new(&file))?;
        let names = index.iter().map(|record| record.0.as_str()).collect();
        let measure = |(name, offset)| {
            file.seek(SeekFrom::Start(offset))?;
            Ok((name, offset, order.number(&mut file)?))
        };
        let records = index.into_iter().map(measure).collect::<io::Result<_>>()?;
        Ok(Self { path: path.to_owned(), order, records, names })
    }

    /// The bases of `span`, which lies within the record of `rank`.
    pub(super) fn letters(&self, rank: usize, span: Span) -> Result<Vec<u8>> {
        let (name, offset, _) = &self.records[rank];
        if span.len() > LIMITS.letters {
            return Err(Error::TooLarge(format!(
                "{name} is too long to read at once; name a region"
            )));
        }
        let read = || {
            let mut file = BufReader::new(File::open(&self.path)?);
            file.seek(SeekFrom::Start(*offset))?;
            let preamble = Preamble::read(&mut file, self.order)?;
            file.seek_relative((preamble.unread + span.start as u64 / 4).cast_signed())?;
            preamble.read_bases(&mut file, span)
        };
        read().map_err(|error| explain(format!("{}, record {name}", self.path.display()), error))
    }
}
