//! Standard output, or a file that is replaced only once the output is whole.

use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use crate::{Error, Result};

enum Sink {
    Stdout(BufWriter<io::Stdout>),
    File(BufWriter<NamedTempFile>, PathBuf),
}

/// Where results go. Dropping it without [`Output::finish`] leaves an old file as it was.
pub(crate) struct Output(Sink);

impl Output {
    /// Standard output if `path` is `None`.
    pub(crate) fn create(path: Option<&Path>) -> Result<Self> {
        let Some(path) = path else { return Ok(Self(Sink::Stdout(BufWriter::new(io::stdout())))) };
        let folder = path.parent().unwrap_or(Path::new("."));
        let draft = NamedTempFile::new_in(folder).map_err(|e| Error::io(path.display(), e))?;
        Ok(Self(Sink::File(BufWriter::new(draft), path.to_owned())))
    }

    /// Runs `write`, and names this output in its error.
    pub(crate) fn put<T>(
        &mut self,
        write: impl FnOnce(&mut dyn Write) -> io::Result<T>,
    ) -> Result<T> {
        match &mut self.0 {
            Sink::Stdout(out) => write(out).map_err(|e| Error::io("standard output", e)),
            Sink::File(out, path) => write(out).map_err(|e| Error::io(path.display(), e)),
        }
    }

    /// Flushes the output and puts the file in place.
    pub(crate) fn finish(mut self) -> Result<()> {
        self.put(|out| out.flush())?;
        if let Sink::File(out, path) = self.0 {
            let draft = out.into_parts().0;
            draft.persist(&path).map_err(|e| Error::io(path.display(), e.error))?;
        }
        Ok(())
    }
}
