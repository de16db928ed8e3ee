//! What was read from a file is shared for as long as anything holds it. The explorer opens its
//! samples again at every move, and must not read their indexes and their genome each time.

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError, Weak};
use std::time::SystemTime;

/// A path and, unless it is a pipe, what tells that the file has changed.
type Version = (PathBuf, Option<(u64, Option<SystemTime>)>);

pub(super) struct InUse<T>(Mutex<Vec<(Version, Weak<T>)>>);

impl<T> InUse<T> {
    pub(super) const fn new() -> Self {
        Self(Mutex::new(Vec::new()))
    }

    pub(super) fn get<E>(
        &self,
        path: &Path,
        read: impl FnOnce() -> Result<T, E>,
    ) -> Result<Arc<T>, E> {
        let file = path.metadata().ok().filter(|it| it.is_file());
        let version = (path.to_owned(), file.map(|it| (it.len(), it.modified().ok())));
        let all = || self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(held) = all().iter().filter(|it| it.0 == version).find_map(|it| it.1.upgrade())
        {
            return Ok(held);
        }
        let (new, mut all) = (Arc::new(read()?), all());
        all.retain(|it| it.1.strong_count() > 0);
        all.push((version, Arc::downgrade(&new)));
        Ok(new)
    }
}
