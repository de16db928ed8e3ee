//! Driving the readers of noodles.

use std::fs::File;
use std::io::{self, BufReader, ErrorKind, Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};
use std::sync::mpsc::SyncSender;

use noodles::sam::alignment::Record;
use noodles::sam::header::record::value::map::header::{sort_order, tag};
use noodles::{bam, bgzf, cram, csi, fasta, sam};

use super::format::{Format, has_bam_end};
use super::reference::{Reference, Supplier};
use super::select::{Placement, Window, read_of};
use crate::io::stream::{display_name, is_standard_input};
use crate::seq::{Sequence, Span};
use crate::{Error, Result};

const BATCH_LETTERS: usize = 1 << 18;
const BATCH_READS: usize = 1 << 10;

enum Input {
    File(BufReader<File>),
    Stdin(io::Stdin),
}

impl Read for Input {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        match self {
            Self::File(file) => file.read(buffer),
            Self::Stdin(stdin) => stdin.read(buffer),
        }
    }
}

impl Seek for Input {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        match self {
            Self::File(file) => file.seek(to),
            Self::Stdin(_) => Err(ErrorKind::NotSeekable.into()),
        }
    }
}

/// A file, read up to the end of its header.
pub(super) struct Decoder {
    pub(super) name: String,
    source: Source,
    header: sam::Header,
    windows: Vec<Window>,
    /// Present whenever there are windows.
    index: Option<PathBuf>,
}

enum Source {
    Bam(bam::io::Reader<bgzf::io::Reader<Input>>),
    Cram(cram::io::Reader<Input>, fasta::Repository),
}

impl Decoder {
    pub(super) fn open(
        path: &Path,
        regions: &[String],
        reference: Option<Reference>,
    ) -> Result<Self> {
        let name = display_name(path);
        let format = Format::of(path).map_err(|error| Error::io(&name, error))?;
        let format = format.ok_or_else(|| Error::malformed(&name, "this is not BAM or CRAM"))?;
        let (source, header) =
            Source::open(path, format, reference, &name).map_err(|error| explain(&name, error))?;
        let index = format.index_of(path).filter(|_| !regions.is_empty());
        if index.is_none() && !regions.is_empty() {
            let file = if is_standard_input(path) { "FILE" } else { &name };
            return Err(Error::Invalid(format!(
                "{name}: reading a region needs an index; make one with `samtools index {file}`, \
                 or leave out -r to read the whole file"
            )));
        }
        let windows =
            regions.iter().map(|text| Window::parse(text, &header)).collect::<Result<_>>()?;
        Ok(Self { name, source, header, windows, index })
    }

    /// Sends the reads, until the last one or until nobody listens.
    pub(super) fn run(self, sender: SyncSender<Vec<Sequence>>) -> Result<()> {
        let Self { name, source, header, windows, index } = self;
        let mut sink =
            Sink { header: &header, windows: &windows, sender, batch: Vec::new(), letters: 0 };
        let bad_index = |index: &Path, error| {
            let remedy = format!("make it again with `samtools index {name}`");
            Error::malformed(index.display(), format!("unreadable index ({error}); {remedy}"))
        };
        let decoded = match (source, index) {
            (Source::Bam(reader), None) => whole_bam(reader, &mut sink),
            (Source::Cram(reader, cache), None) => whole_cram(reader, &cache, &mut sink),
            (Source::Bam(reader), Some(path)) => {
                let index = bam_index(&path).map_err(|error| bad_index(&path, error))?;
                bam_windows(reader, &index, &mut sink)
            }
            (Source::Cram(reader, _), Some(path)) => {
                let index = cram::crai::fs::read(&path).map_err(|error| bad_index(&path, error))?;
                cram_windows(reader, &index, &mut sink)
            }
        };
        decoded.and_then(|()| sink.flush()).map_err(|error| explain(&name, error))
    }
}

impl Source {
    fn open(
        path: &Path,
        format: Format,
        reference: Option<Reference>,
        name: &str,
    ) -> io::Result<(Self, sam::Header)> {
        let input = match is_standard_input(path) {
            true => Input::Stdin(io::stdin()),
            false => Input::File(BufReader::new(File::open(path)?)),
        };
        if format == Format::Bam {
            if !is_standard_input(path) && !has_bam_end(path)? {
                return Err(ErrorKind::UnexpectedEof.into());
            }
            let mut reader = bam::io::Reader::new(input);
            return reader.read_header().map(|header| (Self::Bam(reader), header));
        }
        let mut reader = cram::io::Reader::new(input);
        let version = reader.read_file_definition()?.version().major();
        if version != 3 {
            let remedy = "convert it with `samtools view -C -O cram,version=3.0`";
            let cause = format!("CRAM version {version} cannot be read; {remedy}");
            return Err(io::Error::other(Error::malformed(name, cause)));
        }
        let header = reader.read_file_header()?;
        let supplier = Supplier { reference, header: header.clone(), file: name.to_owned() };
        let cache = fasta::Repository::new(supplier);
        let builder = cram::io::reader::Builder::default();
        let builder = builder.set_reference_sequence_repository(cache.clone());
        Ok((Self::Cram(builder.build_from_reader(reader.into_inner()), cache), header))
    }
}

fn bam_index(path: &Path) -> io::Result<bam::Index> {
    match path.extension().is_some_and(|extension| extension == "csi") {
        true => csi::fs::read(path).map(bam::Index::Csi),
        false => super::bai::read(path).map(bam::Index::Bai),
    }
}

fn whole_bam(mut reader: bam::io::Reader<impl Read>, sink: &mut Sink) -> io::Result<()> {
    let mut record = bam::Record::default();
    while reader.read_record(&mut record)? > 0 {
        sink.offer(&record, None)?;
    }
    Ok(())
}

fn bam_windows(
    mut reader: bam::io::Reader<bgzf::io::Reader<Input>>,
    index: &bam::Index,
    sink: &mut Sink,
) -> io::Result<()> {
    for (rank, window) in sink.windows.iter().enumerate() {
        for record in reader.query(sink.header, index, &window.query())?.records() {
            sink.offer(&record?, Some(rank))?;
        }
    }
    Ok(())
}

fn whole_cram(
    mut reader: cram::io::Reader<Input>,
    cache: &fasta::Repository,
    sink: &mut Sink,
) -> io::Result<()> {
    let order = sink.header.header().and_then(|line| line.other_fields().get(&tag::SORT_ORDER));
    let is_sorted = order.is_some_and(|order| order == sort_order::COORDINATE);
    for record in reader.records(sink.header) {
        sink.offer(&record?, None)?;
        // A sorted file never returns to a chromosome, so the genome need not pile up in memory.
        if is_sorted && cache.len() > 1 {
            cache.clear();
        }
    }
    Ok(())
}

fn cram_windows(
    mut reader: cram::io::Reader<Input>,
    index: &[cram::crai::Record],
    sink: &mut Sink,
) -> io::Result<()> {
    for (rank, window) in sink.windows.iter().enumerate() {
        let is_needed = |slice: &&cram::crai::Record| {
            let start = slice.alignment_start().map_or(0, |start| start.get() - 1);
            slice.reference_sequence_id() == Some(window.id)
                && Span::new(start, start.saturating_add(slice.alignment_span()))
                    .overlaps(window.searched)
        };
        // noodles yields a whole container for each of its slices in the index.
        let mut containers: Vec<_> = index.iter().filter(is_needed).cloned().collect();
        containers.dedup_by_key(|slice| slice.offset());
        for record in reader.query(sink.header, &containers, &window.query())?.records() {
            sink.offer(&record?, Some(rank))?;
        }
    }
    Ok(())
}

/// Gathers reads into batches for the reader's thread.
struct Sink<'a> {
    header: &'a sam::Header,
    windows: &'a [Window],
    sender: SyncSender<Vec<Sequence>>,
    batch: Vec<Sequence>,
    letters: usize,
}

impl Sink<'_> {
    /// Takes a record that was found for the window of `rank`, unless an earlier one had it.
    fn offer(&mut self, record: &dyn Record, rank: Option<usize>) -> io::Result<()> {
        let placement = Placement::of(record, self.header)?;
        let first_window = |at| self.windows.iter().position(|window| window.holds(at));
        if placement.as_ref().and_then(first_window) == rank
            && let Some(read) = read_of(record, placement.as_ref(), self.header)?
        {
            self.letters += read.len();
            self.batch.push(read);
        }
        if self.letters >= BATCH_LETTERS || self.batch.len() >= BATCH_READS {
            self.flush()?;
        }
        Ok(())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.letters = 0;
        let batch = std::mem::take(&mut self.batch);
        self.sender.send(batch).map_err(|_| io::Error::other(Error::Cancelled))
    }
}

/// Puts an error of noodles into the user's terms.
fn explain(name: &str, error: io::Error) -> Error {
    let error = match error.downcast::<Error>() {
        Ok(ours) => return ours,
        Err(error) => error,
    };
    let cause = match error.kind() {
        _ if error.raw_os_error().is_some() => return Error::io(name, error),
        ErrorKind::UnexpectedEof => "the file is cut short; copy it again".to_owned(),
        _ if error.to_string().starts_with("reference sequence checksum mismatch") => {
            "its reads were aligned to another reference; give that one with --reference".to_owned()
        }
        _ => format!("the file or its index is damaged ({error})"),
    };
    Error::malformed(name, cause)
}
