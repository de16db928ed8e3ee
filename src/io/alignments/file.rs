//! A file of alignments that is opened once, and then read whole or asked for many stretches.

use std::collections::VecDeque;
use std::fs::File;
use std::io::{self, BufReader, ErrorKind, Seek, SeekFrom};
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use super::blocks::Blocks;
use super::format::{Format, has_bam_end};
use super::header::Header;
use super::index::{BamIndex, CramIndex};
use super::record::{Outline, damaged, footprint, spell_out};
use super::reference::Reference;
use super::{bam, cram, sam};
use crate::io::stream::{self, Bytes, Stream, display_name, is_pipe};
use crate::seq::{AlignedRead, Span};
use crate::{Error, Progress, Result};

const BUFFER_BYTES: usize = 1 << 16;
/// The reads of one locus may lie in this many containers of CRAM, which the next one needs again.
const CONTAINERS_KEPT: usize = 3;

type Each<'a> = &'a mut dyn FnMut(AlignedRead) -> Result<()>;
type Filter<'a> = &'a mut dyn FnMut(Outline) -> bool;

/// A BAM, CRAM or SAM file. It gives supplementary alignments, duplicates, QC failures and unmapped
/// reads, but never secondary alignments. All decoding is done on the caller's thread.
pub(crate) struct AlignmentFile {
    shared: Arc<Shared>,
    /// What follows the header of a pipe. A file is opened again to be scanned.
    piped: Option<Body>,
    /// Opened at the first query.
    blocks: Option<Blocks>,
    record: bam::Record,
    /// The reads of the last containers, by their offsets.
    containers: VecDeque<(u64, Vec<AlignedRead>)>,
}

struct Shared {
    path: PathBuf,
    name: String,
    format: Format,
    header: Arc<Header>,
    reference: Option<Arc<Reference>>,
    index_path: Option<PathBuf>,
    /// An index is read at the first query, so that a broken one does not hinder a scan.
    bam_index: OnceLock<io::Result<BamIndex>>,
    cram_index: OnceLock<io::Result<CramIndex>>,
    cram: OnceLock<cram::Decoder>,
}

enum Body {
    Bam(BufReader<Bytes>),
    Cram(BufReader<Bytes>),
    Sam(Box<Stream>),
}

impl Body {
    fn open(path: &Path, format: Format, name: &str) -> Result<(Header, Self)> {
        if format == Format::Sam {
            let mut stream = Stream::open(path, &Progress::default())?;
            return Ok((sam::read_header(&mut stream)?, Self::Sam(Box::new(stream))));
        }
        let open = || {
            if format == Format::Bam && !is_pipe(path) && !has_bam_end(path)? {
                return Err(ErrorKind::UnexpectedEof.into());
            }
            let mut input =
                BufReader::with_capacity(BUFFER_BYTES, stream::unpacked(stream::open(path)?)?);
            Ok(match format {
                Format::Bam => (bam::read_header(&mut input)?, Self::Bam(input)),
                _ => (cram::read_header(&mut input, name)?, Self::Cram(input)),
            })
        };
        open().map_err(|error| explain(name, error))
    }
}

impl AlignmentFile {
    /// Reads the header of `path`, which may be a pipe or `-`. Most CRAM files need the
    /// `reference`, and so do reads that have `=` for its bases.
    pub(crate) fn open(path: &Path, reference: Option<&Path>) -> Result<Self> {
        let reference = reference.map(Reference::open).transpose()?.map(Arc::new);
        let name = display_name(path);
        let format = Format::of(path).map_err(|error| Error::io(&name, error))?;
        let format =
            format.ok_or_else(|| Error::malformed(&name, "this is not BAM, CRAM or SAM"))?;
        let (header, body) = Body::open(path, format, &name)?;
        let shared = Shared {
            path: path.to_owned(),
            name,
            format,
            header: Arc::new(header),
            reference,
            index_path: format.index_of(path),
            bam_index: OnceLock::new(),
            cram_index: OnceLock::new(),
            cram: OnceLock::new(),
        };
        Ok(Self::on(Arc::new(shared), is_pipe(path).then_some(body)))
    }

    fn on(shared: Arc<Shared>, piped: Option<Body>) -> Self {
        Self {
            shared,
            piped,
            blocks: None,
            record: bam::Record::default(),
            containers: VecDeque::new(),
        }
    }

    pub(crate) fn header(&self) -> &Arc<Header> {
        &self.shared.header
    }

    /// The file, as messages call it.
    pub(crate) fn name(&self) -> &str {
        &self.shared.name
    }

    pub(crate) fn is_indexed(&self) -> bool {
        self.shared.index_path.is_some()
    }

    /// An error that tells how to make an index, unless there is one.
    pub(super) fn require_index(&self) -> Result<()> {
        self.shared.index_path().map(drop)
    }

    /// Another handle on an indexed file, for another thread.
    pub(crate) fn try_clone(&self) -> Result<Self> {
        self.require_index()?;
        Ok(Self::on(Arc::clone(&self.shared), None))
    }

    /// Gives `each` the reads whose alignment overlaps `span`, and the unmapped reads that are
    /// placed there, in the order of the file. An empty span stands for the position at its start.
    pub(crate) fn query(&mut self, contig: usize, span: Span, each: Each) -> Result<()> {
        self.query_where(contig, span, &mut |_| true, each)
    }

    /// As [`Self::query`], for the reads that pass `filter`. The others are not decoded.
    pub(crate) fn query_where(
        &mut self,
        contig: usize,
        span: Span,
        filter: Filter,
        each: Each,
    ) -> Result<()> {
        self.require_index()?;
        let span = Span::new(span.start, span.end.max(span.start.saturating_add(1)));
        match self.shared.format {
            _ if contig >= self.header().contigs.len() || span.is_empty() => Ok(()),
            Format::Bam => self.query_bam(contig, span, filter, each),
            _ => self.query_cram(contig, span, filter, each),
        }
    }

    fn query_bam(&mut self, contig: usize, span: Span, filter: Filter, each: Each) -> Result<()> {
        let Self { shared, blocks, record, .. } = self;
        let failed = |error| explain(&shared.name, error);
        let chunks = shared.index(&shared.bam_index, BamIndex::read)?.chunks(contig, span);
        let blocks = match blocks {
            Some(blocks) => blocks,
            None => blocks.insert(Blocks::new(File::open(&shared.path).map_err(failed)?)),
        };
        for chunk in chunks.map_err(|error| shared.bad_index(&error))? {
            blocks.seek(chunk.start()).map_err(failed)?;
            let mut is_first = true;
            while blocks.is_before(chunk.end()) {
                let has_record = record.start(blocks, &shared.header).map_err(failed)?;
                match record.position.filter(|at| has_record && at.0 == contig) {
                    None if is_first => {
                        return Err(shared.bad_index(&damaged("it is of another file")));
                    }
                    Some((_, start)) if start < span.end => is_first = false,
                    _ => return Ok(()),
                }
                if record.flags.is_secondary() || !record.reaches(span) || !filter(record.outline())
                {
                    record.skip(blocks).map_err(failed)?;
                } else {
                    shared.give(record.finish(blocks, &shared.header).map_err(failed)?, each)?;
                }
            }
        }
        Ok(())
    }

    fn query_cram(&mut self, contig: usize, span: Span, filter: Filter, each: Each) -> Result<()> {
        let Self { shared, containers, .. } = self;
        let decode = |offset| {
            let mut file = BufReader::new(File::open(&shared.path)?);
            file.seek(SeekFrom::Start(offset))?;
            let reads =
                shared.cram().read_container(&mut file, &shared.cram().store_for(contig))?;
            reads.ok_or_else(|| damaged("the index points past the reads"))
        };
        for offset in shared.index(&shared.cram_index, CramIndex::read)?.containers(contig, span) {
            let known = containers.iter().position(|it| it.0 == offset);
            if known.is_none() {
                containers.truncate(CONTAINERS_KEPT - 1);
                containers.push_front((
                    offset,
                    decode(offset).map_err(|error| explain(&shared.name, error))?,
                ));
            }
            for read in &containers[known.unwrap_or(0)].1 {
                if footprint(read).is_some_and(|at| at.0 == contig && at.1.overlaps(span))
                    && filter(Outline::of(read))
                {
                    shared.give(read.clone(), each)?;
                }
            }
        }
        Ok(())
    }

    /// Gives `each` all the reads, in the order of the file.
    pub(crate) fn scan(self, each: Each) -> Result<()> {
        let Self { shared, piped, mut record, .. } = self;
        let (header, failed) = (&shared.header, |error| explain(&shared.name, error));
        let body = match piped {
            Some(body) => body,
            None => Body::open(&shared.path, shared.format, &shared.name)?.1,
        };
        match body {
            Body::Bam(mut input) => {
                while record.start(&mut input, header).map_err(failed)? {
                    if record.flags.is_secondary() {
                        record.skip(&mut input).map_err(failed)?;
                    } else {
                        shared.give(record.finish(&mut input, header).map_err(failed)?, each)?;
                    }
                }
            }
            Body::Cram(mut input) => {
                let (decoder, store) = (shared.cram(), shared.cram().new_store());
                while let Some(reads) =
                    decoder.read_container(&mut input, &store).map_err(failed)?
                {
                    reads.into_iter().try_for_each(|read| shared.give(read, each))?;
                    // A sorted file never returns to a chromosome, so the genome need not pile up.
                    if header.is_sorted && store.len() > 1 {
                        store.clear();
                    }
                }
            }
            Body::Sam(mut stream) => {
                while let Some(read) = sam::read(&mut stream, header)? {
                    shared.give(read, each)?;
                }
            }
        }
        Ok(())
    }
}

impl Shared {
    fn give(&self, mut read: AlignedRead, each: Each) -> Result<()> {
        spell_out(&mut read, &self.header, self.reference.as_deref(), &self.name)?;
        each(read)
    }

    fn cram(&self) -> &cram::Decoder {
        let new =
            || cram::Decoder::new(Arc::clone(&self.header), self.reference.clone(), &self.name);
        self.cram.get_or_init(new)
    }

    fn index_path(&self) -> Result<&Path> {
        self.index_path.as_deref().ok_or_else(|| {
            let file = if is_pipe(&self.path) { "FILE" } else { &self.name };
            let command = match self.format {
                Format::Sam => format!("samtools sort --write-index -o sorted.bam {file}"),
                _ => format!("samtools index {file}"),
            };
            Error::Invalid(format!(
                "{}: reading a region needs an index; make one with `{command}`, or leave out -r \
                 to read the whole file",
                self.name
            ))
        })
    }

    fn index<'a, T>(
        &self,
        slot: &'a OnceLock<io::Result<T>>,
        read: fn(&Path) -> io::Result<T>,
    ) -> Result<&'a T> {
        let path = self.index_path()?;
        slot.get_or_init(|| read(path)).as_ref().map_err(|error| self.bad_index(error))
    }

    fn bad_index(&self, error: &io::Error) -> Error {
        let cause = format!(
            "unreadable index ({error}); make it again with `samtools index {}`",
            self.name
        );
        Error::malformed(self.index_path.as_ref().unwrap_or(&self.path).display(), cause)
    }
}

/// Puts an error of decoding into the user's terms.
fn explain(name: &str, error: io::Error) -> Error {
    let error = match error.downcast::<Error>() {
        Ok(ours) => return ours,
        Err(error) => error,
    };
    let cause = match error.kind() {
        _ if error.raw_os_error().is_some() => return Error::io(name, error),
        ErrorKind::Unsupported => format!(
            "read names that have numbers with leading zeros cannot be read from CRAM 3.1; {}",
            cram::CONVERT
        ),
        ErrorKind::UnexpectedEof => "the file is cut short; copy it again".to_owned(),
        _ if error.to_string().starts_with("reference sequence checksum mismatch") => {
            "its reads were aligned to another reference; give that one with --reference".to_owned()
        }
        _ => format!("the file or its index is damaged ({error})"),
    };
    Error::malformed(name, cause)
}
