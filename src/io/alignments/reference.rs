//! The genome to which reads were aligned.

use std::collections::{HashMap, VecDeque};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};

use super::in_use::InUse;
use crate::io::stream::{is_pipe, lock};
use crate::io::{IndexedFasta, SequenceReader};
use crate::seq::{Alphabet, ContigNames, Region, Sequence, Span};
use crate::{Error, Progress, Result};

/// An indexed file is read in whole pages of so many bases, since the next locus is often near.
const PAGE_BASES: usize = 1 << 15;
const STRETCHES_KEPT: usize = 64;
/// Without an index, contigs are kept for good up to so many bases in all.
const BASES_KEPT: usize = 1 << 26;
/// Past that, the last contigs are kept: two, since threads leave one at different times.
const CONTIGS_KEPT: usize = 2;

/// A FASTA or 2bit file, read through its index if it has one. Threads may share it.
pub(crate) struct Reference {
    path: PathBuf,
    access: Arc<Access>,
}

enum Access {
    Indexed(Box<Indexed>),
    Streamed(Box<Mutex<Streamed>>),
}

impl Reference {
    pub(crate) fn open(path: &Path) -> Result<Self> {
        path.metadata().map_err(|error| Error::io(path.display(), error))?;
        static OPEN: InUse<Access> = InUse::new();
        let access = OPEN.get(path, || {
            IndexedFasta::open(path).map(|file| match file {
                Some(file) => Access::Indexed(Box::new(Indexed { file, recent: Mutex::default() })),
                None => Access::Streamed(Box::default()),
            })
        })?;
        Ok(Self { path: path.to_owned(), access })
    }

    pub(crate) fn path(&self) -> &Path {
        &self.path
    }

    /// The name and length of each contig, if an index tells them.
    pub(crate) fn contigs(&self) -> Vec<(&str, usize)> {
        match &*self.access {
            Access::Indexed(indexed) => indexed.file.entries().collect(),
            Access::Streamed(_) => Vec::new(),
        }
    }

    /// The bases of `region`, under any spelling of its name; `None` if they are not there.
    pub(crate) fn fetch(&self, region: &Region, progress: &Progress) -> Result<Option<Sequence>> {
        match &*self.access {
            Access::Indexed(indexed) => indexed.fetch(region, progress),
            Access::Streamed(streamed) => {
                let contig = lock(streamed).contig(&self.path, &region.name, progress)?;
                Ok(contig.and_then(|it| Some(it.slice(region.span_within(it.len()).ok()?))))
            }
        }
    }
}

struct Indexed {
    file: IndexedFasta,
    /// The stretches that were read last, the newest first.
    recent: Mutex<VecDeque<Arc<Sequence>>>,
}

impl Indexed {
    fn fetch(&self, region: &Region, progress: &Progress) -> Result<Option<Sequence>> {
        let Some((name, length)) = self.file.find(&region.name) else { return Ok(None) };
        let Ok(span) = region.span_within(length) else { return Ok(None) };
        let read = |span, progress: &Progress| {
            self.file.fetch(&Region { name: name.to_owned(), span }, Some(Alphabet::Dna), progress)
        };
        if span.len() > 4 * PAGE_BASES || span.is_empty() {
            return read(region.span, progress).map(Some);
        }
        let holds = |it: &&Arc<Sequence>| it.stretch().covers(span) && it.name == name;
        let known = lock(&self.recent).iter().find(holds).cloned();
        let stretch = match known {
            Some(stretch) => stretch,
            None => {
                let start = span.start - span.start % PAGE_BASES;
                let pages = Span::new(start, span.end.next_multiple_of(PAGE_BASES));
                let stretch = Arc::new(read(Some(pages), &Progress::default())?);
                let mut recent = lock(&self.recent);
                recent.truncate(STRETCHES_KEPT - 1);
                recent.push_front(Arc::clone(&stretch));
                stretch
            }
        };
        Ok(Some(stretch.slice(Span::new(span.start - stretch.offset, span.end - stretch.offset))))
    }
}

/// A file without an index. Contigs that are asked for in its order cost one pass in all.
#[derive(Default)]
struct Streamed {
    reader: Option<SequenceReader>,
    was_opened: bool,
    /// The rank of the record that the reader gives next.
    next: usize,
    /// The contigs that have been seen, and whether they are all.
    names: ContigNames,
    has_seen_all: bool,
    kept: HashMap<usize, Arc<Sequence>>,
    bases_kept: usize,
    recent: VecDeque<(usize, Arc<Sequence>)>,
}

impl Streamed {
    fn contig(
        &mut self,
        path: &Path,
        name: &str,
        progress: &Progress,
    ) -> Result<Option<Arc<Sequence>>> {
        match self.names.find(name) {
            None if self.has_seen_all => return Ok(None),
            None => {}
            Some(rank) => {
                let recent = || self.recent.iter().find(|it| it.0 == rank).map(|it| &it.1);
                if let Some(contig) = self.kept.get(&rank).or_else(recent) {
                    return Ok(Some(Arc::clone(contig)));
                }
                self.reader.take_if(|_| rank < self.next);
            }
        }
        // The reader outlives this call, so it cannot report to this caller's progress.
        let mut reader = match self.reader.take() {
            Some(reader) => reader,
            None if self.was_opened && is_pipe(path) => {
                return Err(Error::malformed(
                    path.display(),
                    "the pipe could not be read to its end",
                ));
            }
            None => {
                (self.next, self.was_opened) = (0, true);
                SequenceReader::open(path, Some(Alphabet::Dna), &Progress::default())?
            }
        };
        while let Some(contig) = reader.next().transpose()? {
            let (rank, contig) = (self.next, Arc::new(contig));
            self.next += 1;
            if rank == self.names.len() {
                self.meet(&contig, is_pipe(path));
            }
            let is_wanted = self.names.find(name) == Some(rank);
            if is_wanted || progress.check().is_err() {
                self.reader = Some(reader);
                progress.check()?;
                self.recent.truncate(CONTIGS_KEPT - 1);
                self.recent.push_front((rank, Arc::clone(&contig)));
                return Ok(Some(contig));
            }
        }
        self.has_seen_all = true;
        Ok(None)
    }

    /// Notes a contig that is read for the first time. A pipe will not give it again.
    fn meet(&mut self, contig: &Arc<Sequence>, is_piped: bool) {
        if is_piped || self.bases_kept + contig.len() <= BASES_KEPT {
            self.bases_kept += contig.len();
            self.kept.insert(self.names.len(), Arc::clone(contig));
        }
        self.names.push(&contig.name);
    }
}
