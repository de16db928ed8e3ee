//! The file that a shard writes: a line of JSON, the body, and a line with the checksum of both.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read, Seek};
use std::path::{Path, PathBuf};

use flate2::CrcReader;
use serde_json::{Value, json};

use super::Shard;
use crate::io::{Output, checksum_line};
use crate::{Error, Result};

const MAGIC: &str = "#repscope-part ";
/// Format 2 added `borders`, and bodies that begin or end inside a record.
const FORMAT: u64 = 2;
/// A header lists the names of a matrix, so it can be long; this only stops a file without lines.
const LONGEST_HEADER: u64 = 1 << 28;

/// How the bodies of the parts become the whole.
#[derive(Clone, Debug, PartialEq)]
pub(in crate::cli) enum Body {
    /// They are the command's output for their records.
    Text,
    /// They hold what the command needs to finish its work, and this says how it is to do so.
    Partial(Value),
}

#[derive(Debug)]
pub(in crate::cli) struct Header {
    pub(in crate::cli) shard: Shard,
    pub(in crate::cli) command: String,
    pub(in crate::cli) run: String,
    pub(in crate::cli) body: Body,
    /// Checksums of the bases at the start and the end of its share, if `run` covers no bases.
    pub(in crate::cli) borders: Option<[u32; 2]>,
}

impl Header {
    pub(super) fn write(&self, output: &mut Output) -> Result<()> {
        let header = json!({
            "format": FORMAT,
            "command": self.command,
            "shard": format!("{}/{}", self.shard.number, self.shard.count),
            "run": self.run,
            "borders": self.borders,
            "finish": if let Body::Partial(finish) = &self.body { finish } else { &Value::Null },
        });
        output.end_with_checksum();
        output.put(|out| writeln!(out, "{MAGIC}{header}"))
    }

    fn parse(header: &Value) -> Option<Self> {
        Some(Self {
            shard: header["shard"].as_str()?.parse().ok()?,
            command: header["command"].as_str()?.to_owned(),
            run: header["run"].as_str()?.to_owned(),
            borders: serde_json::from_value(header["borders"].clone()).ok()?,
            body: if header["finish"].is_null() {
                Body::Text
            } else {
                Body::Partial(header["finish"].clone())
            },
        })
    }
}

/// A part that has been found whole.
pub(in crate::cli) struct Part {
    pub(in crate::cli) path: PathBuf,
    pub(in crate::cli) header: Header,
    body: std::ops::Range<u64>,
}

impl Part {
    pub(in crate::cli) fn check(path: &Path) -> Result<Self> {
        let failed = |error| Error::io(path.display(), error);
        let refused = |cause: &str| Error::malformed(path.display(), cause);
        let damaged = || refused("this part is cut short or damaged; run its shard again");
        let metadata = path.metadata().map_err(failed)?;
        if !metadata.is_file() {
            return Err(refused("a part must be an ordinary file"));
        }
        let (mut file, mut line) = (BufReader::new(File::open(path).map_err(failed)?), Vec::new());
        file.by_ref().take(LONGEST_HEADER).read_until(b'\n', &mut line).map_err(failed)?;
        let Some(header) = line.strip_prefix(MAGIC.as_bytes()) else {
            let is_cut = MAGIC.as_bytes().starts_with(&line);
            return Err(if is_cut {
                damaged()
            } else {
                refused("this is not a part; --shard I/N writes those")
            });
        };
        let header: Value = serde_json::from_slice(header).map_err(|_| damaged())?;
        if header["format"].as_u64().is_some_and(|format| format > FORMAT) {
            return Err(refused("a newer repscope wrote this part; merge with that version"));
        }

        let end = metadata.len().checked_sub(checksum_line(0).len() as u64).ok_or_else(damaged)?;
        file.rewind().map_err(failed)?;
        let (mut content, mut last_line) = (CrcReader::new(file.by_ref().take(end)), Vec::new());
        io::copy(&mut content, &mut io::sink()).map_err(failed)?;
        let expected = checksum_line(content.crc().sum());
        file.read_to_end(&mut last_line).map_err(failed)?;
        let header = Header::parse(&header)
            .filter(|_| last_line == expected.as_bytes())
            .ok_or_else(damaged)?;
        Ok(Self { path: path.to_owned(), header, body: line.len() as u64..end })
    }

    /// Gives each line of the body, with its ending, to `visit`.
    pub(in crate::cli) fn each_line(
        &self,
        mut visit: impl FnMut(&[u8]) -> Result<()>,
    ) -> Result<()> {
        let failed = |error| Error::io(self.path.display(), error);
        let mut file = File::open(&self.path).map_err(failed)?;
        file.seek(io::SeekFrom::Start(self.body.start)).map_err(failed)?;
        let (mut body, mut line) =
            (BufReader::new(file.take(self.body.end.saturating_sub(self.body.start))), Vec::new());
        while body.read_until(b'\n', &mut line).map_err(failed)? > 0 {
            visit(&line)?;
            line.clear();
        }
        Ok(())
    }

    /// The error for a part whose checksum holds, but whose content makes no sense.
    pub(in crate::cli) fn senseless(&self) -> Error {
        Error::malformed(self.path.display(), "repscope did not write this part as it is")
    }
}
