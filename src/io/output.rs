//! Standard output, or a file that is replaced only once the output is whole.

use std::fs::{self, File, Metadata};
use std::io::{self, BufWriter, ErrorKind, Write};
use std::os::unix::fs::{MetadataExt, PermissionsExt, fchown};
use std::path::{Path, PathBuf};

use flate2::Crc;
use noodles::bgzf;
use tempfile::TempPath;

use crate::{Error, Result};

const BUFFER_BYTES: usize = 1 << 16;

/// As many links as Linux follows.
const MOST_LINKS: usize = 40;

/// Where results go. Dropping it without [`Output::finish`] leaves an old file as it was.
pub(crate) struct Output {
    writer: BufWriter<Sink>,
    name: String,
    draft: Option<Draft>,
}

impl Output {
    /// Standard output if `path` is `None` or `-`. Fails now if the file could not be written.
    /// A `.vcf.gz` is written as bgzip does, so that tabix can index it.
    pub(crate) fn create(path: Option<&Path>) -> Result<Self> {
        let (name, opened) = match path.filter(|&path| path != Path::new("-")) {
            None => ("standard output".to_owned(), Ok((Box::new(io::stdout()) as _, None))),
            Some(path) => {
                let opened = open(path).map(|(file, draft)| (Box::new(file) as _, draft));
                (path.display().to_string(), opened)
            }
        };
        let (sink, draft) =
            opened.map_err(|error| Error::io(format!("cannot write {name}"), error))?;
        let is_vcf_gz = [".vcf.gz", ".vcf.bgz"].iter().any(|ending| name.ends_with(ending));
        let sink = Sink { out: sink, checksum: None, wants_bgzf: is_vcf_gz, bgzf: None };
        Ok(Self { writer: BufWriter::with_capacity(BUFFER_BYTES, sink), name, draft })
    }

    /// Runs `write`, and names this output in its error.
    pub(crate) fn put<T>(
        &mut self,
        write: impl FnOnce(&mut dyn Write) -> io::Result<T>,
    ) -> Result<T> {
        write(&mut self.writer).map_err(|error| Error::io(&self.name, error))
    }

    /// Makes [`Output::finish`] add a [`checksum_line`]. Call it before anything is written.
    pub(crate) fn end_with_checksum(&mut self) {
        let sink = self.writer.get_mut();
        (sink.checksum, sink.wants_bgzf) = (Some(Crc::new()), false);
    }

    /// Flushes the output and puts the file in place.
    pub(crate) fn finish(mut self) -> Result<()> {
        self.put(|out| out.flush())?;
        if let Some(checksum) = self.writer.get_mut().checksum.take() {
            self.put(|out| {
                out.write_all(checksum_line(checksum.sum()).as_bytes()).and_then(|()| out.flush())
            })?;
        }
        if let Some(bgzf) = self.writer.get_mut().bgzf.take() {
            bgzf.finish().map_err(|error| Error::io(&self.name, error))?;
        }
        self.draft.map_or(Ok(()), Draft::commit).map_err(|error| Error::io(&self.name, error))
    }
}

/// The last line of a file that can be checked for being whole. Its length never varies.
pub(crate) fn checksum_line(crc32: u32) -> String {
    format!("#crc32 {crc32:08x}\n")
}

struct Sink {
    out: Box<dyn Write + Send>,
    checksum: Option<Crc>,
    /// At the first write, `out` moves into `bgzf`.
    wants_bgzf: bool,
    bgzf: Option<bgzf::io::Writer<Box<dyn Write + Send>>>,
}

impl Write for Sink {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if std::mem::take(&mut self.wants_bgzf) {
            let out = std::mem::replace(&mut self.out, Box::new(io::sink()));
            self.bgzf = Some(bgzf::io::Writer::new(out));
        }
        if let Some(bgzf) = &mut self.bgzf {
            return bgzf.write(bytes);
        }
        let written = self.out.write(bytes)?;
        self.checksum.iter_mut().for_each(|checksum| checksum.update(&bytes[..written]));
        Ok(written)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}

/// The file to write to, and its draft unless it is a device or a pipe, which cannot be replaced.
fn open(path: &Path) -> io::Result<(File, Option<Draft>)> {
    let old = match path.metadata() {
        Err(error) if error.kind() == ErrorKind::NotFound => None,
        other => Some(other?),
    };
    let append = || File::options().append(true).open(path);
    match follow_links(path) {
        Some(target) if old.as_ref().is_none_or(Metadata::is_file) => {
            if old.is_some() {
                // Renaming would get round a file's write protection.
                append()?;
            } else if path.as_os_str().as_encoded_bytes().ends_with(b"/") {
                return Err(ErrorKind::IsADirectory.into());
            }
            let draft = Draft::create(target, old.as_ref())?;
            Ok((draft.file.try_clone()?, Some(draft)))
        }
        _ => Ok((append()?, None)),
    }
}

/// The file that `path` stands for, which need not exist. `None` for a descriptor that is open
/// already, such as `/dev/stdout`, even if a file is behind it.
fn follow_links(path: &Path) -> Option<PathBuf> {
    let mut path = path.to_owned();
    for _ in 0..MOST_LINKS {
        if path.starts_with("/dev/fd") || path.starts_with("/proc") {
            return None;
        }
        let Ok(target) = fs::read_link(&path) else { break };
        path = folder_of(&path).join(target);
    }
    Some(path)
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// A file in the making, in the folder of the one that it will replace.
struct Draft {
    file: File,
    /// `None` while it has no name, so that even a killed process leaves nothing behind.
    path: Option<TempPath>,
    target: PathBuf,
}

impl Draft {
    fn create(target: PathBuf, old: Option<&Metadata>) -> io::Result<Self> {
        let folder = folder_of(&target);
        let (file, path) = match nameless::create(folder) {
            Some(file) => (file, None),
            None => {
                let create = |path: &Path| File::create_new(path);
                let (file, path) = draft_names().make_in(folder, create)?.into_parts();
                (file, Some(path))
            }
        };
        if let Some(old) = old {
            // Only root may give a file away, and some file systems have no modes; write anyway.
            let _ = fchown(&file, Some(old.uid()), Some(old.gid()))
                .or_else(|_| fchown(&file, None, Some(old.gid())));
            let _ = file.set_permissions(fs::Permissions::from_mode(old.mode() & 0o777));
        }
        Ok(Self { file, path, target })
    }

    fn commit(self) -> io::Result<()> {
        // A network file system may report a full disk only now.
        self.file.sync_data()?;
        let path = match self.path {
            Some(path) => path,
            None => {
                let link = |path: &Path| nameless::link(&self.file, path);
                draft_names().make_in(folder_of(&self.target), link)?.into_temp_path()
            }
        };
        path.persist(&self.target).map_err(|failure| failure.error)
    }
}

fn draft_names() -> tempfile::Builder<'static, 'static> {
    let mut names = tempfile::Builder::new();
    names.prefix(".repscope-");
    names
}

#[cfg(target_os = "linux")]
mod nameless {
    use std::os::fd::AsRawFd;

    use rustix::fs::{AtFlags, CWD, Mode, OFlags};

    use super::{File, Path, io};

    /// `None` where the file system has no such files.
    pub(super) fn create(folder: &Path) -> Option<File> {
        let flags = OFlags::TMPFILE | OFlags::WRONLY | OFlags::CLOEXEC;
        // Before the user's mask, as for any new file.
        let file = File::from(rustix::fs::open(folder, flags, Mode::from(0o666)).ok()?);
        Path::new(&handle(&file)).exists().then_some(file)
    }

    pub(super) fn link(file: &File, path: &Path) -> io::Result<()> {
        Ok(rustix::fs::linkat(CWD, handle(file), CWD, path, AtFlags::SYMLINK_FOLLOW)?)
    }

    fn handle(file: &File) -> String {
        format!("/proc/self/fd/{}", file.as_raw_fd())
    }
}

#[cfg(not(target_os = "linux"))]
mod nameless {
    use super::{ErrorKind, File, Path, io};

    pub(super) fn create(_folder: &Path) -> Option<File> {
        None
    }

    pub(super) fn link(_file: &File, _path: &Path) -> io::Result<()> {
        Err(ErrorKind::Unsupported.into())
    }
}
