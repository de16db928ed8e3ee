//! Opening a file or a pipe. A pipe gives its bytes once, so those that are read to tell its format
//! are kept for whichever reader opens it next.

use std::collections::BTreeMap;
use std::fs::File;
use std::io::{self, Cursor, Read};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use super::is_standard_input;
use super::source::Bytes;

/// A preview ends here, so that a pipe of endless comments cannot fill the memory.
const MOST_PREVIEWED: usize = 1 << 26;

/// The pipes that have been previewed, and not yet opened.
static PREVIEWED: Mutex<BTreeMap<PathBuf, Arc<Mutex<Pipe>>>> = Mutex::new(BTreeMap::new());

struct Pipe {
    seen: Vec<u8>,
    rest: Bytes,
}

/// Whether `path` can be read only once: standard input, a FIFO, `<(...)` or a device.
pub(in crate::io) fn is_pipe(path: &Path) -> bool {
    is_standard_input(path) || path.metadata().is_ok_and(|it| !it.is_file() && !it.is_dir())
}

/// All the bytes of `path`, previewed or not.
pub(in crate::io) fn open(path: &Path) -> io::Result<Bytes> {
    let previewed = lock(&PREVIEWED).remove(path);
    match previewed {
        Some(pipe) => {
            let emptied = Pipe { seen: Vec::new(), rest: Box::new(io::empty()) };
            let Pipe { seen, rest } = std::mem::replace(&mut *lock(&pipe), emptied);
            Ok(Box::new(Cursor::new(seen).chain(rest)))
        }
        None if is_standard_input(path) => Ok(Box::new(io::stdin())),
        None => Ok(Box::new(File::open(path)?)),
    }
}

/// The first bytes of `path`, which the next reader gets again.
pub(in crate::io) fn preview(path: &Path) -> io::Result<Bytes> {
    if !is_pipe(path) {
        return open(path);
    }
    let known = lock(&PREVIEWED).get(path).cloned();
    let pipe = match known {
        Some(pipe) => pipe,
        None => {
            // Opening a FIFO waits for its writer, so the lock is not held meanwhile.
            let pipe = Arc::new(Mutex::new(Pipe { seen: Vec::new(), rest: open(path)? }));
            lock(&PREVIEWED).insert(path.to_owned(), Arc::clone(&pipe));
            pipe
        }
    };
    Ok(Box::new(Preview { pipe, position: 0 }))
}

struct Preview {
    pipe: Arc<Mutex<Pipe>>,
    position: usize,
}

impl Read for Preview {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let pipe = &mut *lock(&self.pipe);
        if self.position == pipe.seen.len() && self.position < MOST_PREVIEWED {
            let count = pipe.rest.read(buffer)?;
            pipe.seen.extend_from_slice(&buffer[..count]);
        }
        let count = pipe.seen.get(self.position..).unwrap_or_default().read(buffer)?;
        self.position += count;
        Ok(count)
    }
}

/// Locks what stays sound even if a thread panics while it holds it.
pub(in crate::io) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
