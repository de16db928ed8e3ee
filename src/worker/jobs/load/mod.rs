//! Opening files. The first record is shown while the rest is still being read.

mod genome;

use std::cell::OnceCell;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use crate::Result;
use crate::cohort::{Background, Importer};
use crate::genotype::source::Options;
use crate::io::alignments::{AlignmentFile, AlignmentReader};
use crate::io::annotation::read_features;
use crate::io::{self, FileKind, IndexedFasta, SequenceReader, genotype_table, repeat_vcf};
use crate::loci::Catalog;
use crate::seq::{Alphabet, Sequence};
use crate::worker::{Context, Job, Library, Record, SampleFile, Shared};

/// A smaller file is read whole even if it has an index, so that every view can use all of it.
const LARGE_FILE: usize = 8_000_000;
const PUBLISH_INTERVAL: Duration = Duration::from_millis(100);

/// The files to open, and how to read them.
#[derive(Clone, Default, PartialEq)]
pub(crate) struct Sources {
    pub(crate) files: Vec<PathBuf>,
    /// Files that are read as annotation whatever they are, so that they may be pipes.
    pub(crate) annotations: Vec<PathBuf>,
    pub(crate) alphabet: Option<Alphabet>,
    /// Picks the reads of a BAM or CRAM file.
    pub(crate) region: Option<String>,
    /// What the user says of the samples, and the genome that a CRAM file was made against.
    pub(crate) options: Options,
    pub(crate) background: Shared<Background>,
}

/// Adds files to a library.
#[derive(PartialEq)]
pub(crate) struct LoadJob {
    pub(crate) library: Shared<Library>,
    pub(crate) sources: Sources,
    pub(crate) catalog: Shared<Catalog>,
}

impl Job for LoadJob {
    type Output = Library;
    const NAME: &'static str = "loading";

    fn run(&self, context: &Context<Self>) -> Result<Library> {
        let mut loader = Loader {
            context,
            sources: &self.sources,
            library: (*self.library).clone(),
            catalog: &self.catalog,
            importer: OnceCell::new(),
            has_sequences: OnceCell::new(),
            batch: Vec::new(),
            published: None,
        };
        for path in &self.sources.files {
            loader.open(path)?;
            loader.publish();
        }
        loader.library.warnings.extend(loader.importer.take().and_then(Importer::finish));
        if !self.sources.files.is_empty() {
            loader.join_samples_to_genome(self.library.files.len())?;
        }
        for path in &self.sources.annotations {
            loader.annotate(path)?;
        }
        Ok(loader.library)
    }
}

struct Loader<'a> {
    context: &'a Context<'a, LoadJob>,
    sources: &'a Sources,
    library: Library,
    catalog: &'a Catalog,
    importer: OnceCell<Importer<'a>>,
    has_sequences: OnceCell<bool>,
    /// Records that are not in the library yet.
    batch: Vec<Record>,
    published: Option<Instant>,
}

impl Loader<'_> {
    fn publish(&mut self) {
        self.library.records.extend(std::mem::take(&mut self.batch));
        self.context.publish(self.library.clone());
        self.published = Some(Instant::now());
    }

    fn open(&mut self, path: &Path) -> Result<()> {
        let (progress, is_pipe) = (self.context.progress, path == "-" || !path.is_file());
        self.library.files.push(path.to_owned());
        let is_table = genotype_table::is_table(path);
        if is_table || repeat_vcf::has_repeat_calls(path) && !self.has_sequences() {
            let importer = self.importer.get_or_init(|| Importer::new(self.catalog));
            let table = importer.read(path, progress, &mut |it| self.library.warnings.push(it))?;
            self.library.genotypes.push(Shared::new(table));
            // A VCF is a lane too, for a genome that is opened later.
            return if is_table || is_pipe { Ok(()) } else { self.annotate(path) };
        }
        let kind = io::sniff_input(path)?;
        let first = self.library.records.len();
        match kind {
            FileKind::Sequences => self.open_sequences(path)?,
            // It may be a whole genome, so only its header is checked.
            FileKind::Alignments if !is_pipe => {
                AlignmentFile::open(path, self.sources.options.reference.as_deref())?;
            }
            FileKind::Alignments => self.open_reads(path)?,
            FileKind::Annotation => {
                self.library.annotations.push(Shared::new(read_features(path, progress)?))
            }
            FileKind::TandemTable => {
                self.library.saved_repeats =
                    Some(Shared::new(io::tandem_table::read(path, progress)?))
            }
            FileKind::Matrix => self.library.matrix = Some(Shared::new(io::matrix::read(path)?)),
            FileKind::Newick => {
                self.library.reference_tree = Some(Shared::new(io::newick::read(path)?))
            }
        }
        if matches!(kind, FileKind::Sequences | FileKind::Alignments) {
            self.library.samples.push(SampleFile {
                path: path.to_owned(),
                is_aligned: kind == FileKind::Alignments && !is_pipe,
                is_pipe,
                records: first..self.library.records.len() + self.batch.len(),
            });
        }
        Ok(())
    }

    fn open_reads(&mut self, path: &Path) -> Result<()> {
        self.library.has_aligned_reads = true;
        let Sources { region, options, .. } = self.sources;
        self.add_all(AlignmentReader::open(path, region.as_slice(), options.reference.as_deref())?)
    }

    /// Whether a file of sequences is open or to be opened, beside which a VCF is only a lane.
    fn has_sequences(&self) -> bool {
        let is_sequences = |path: &PathBuf| {
            !crate::cohort::is_calls(path)
                && io::sniff(path).is_ok_and(|it| it == FileKind::Sequences)
        };
        *self.has_sequences.get_or_init(|| {
            self.library.samples.iter().any(|file| !file.is_aligned)
                || self.sources.files.iter().any(is_sequences)
        })
    }

    fn annotate(&mut self, path: &Path) -> Result<()> {
        self.library.annotations.push(Shared::new(read_features(path, self.context.progress)?));
        Ok(())
    }

    fn open_sequences(&mut self, path: &Path) -> Result<()> {
        let alphabet = self.sources.alphabet;
        let is_large =
            |file: &IndexedFasta| file.entries().map(|entry| entry.1).sum::<usize>() > LARGE_FILE;
        if let Some(file) = IndexedFasta::open(path)?.filter(is_large).map(Shared::new) {
            let record = |(name, length): (&str, _)| Record::Indexed {
                file: file.clone(),
                name: name.to_owned(),
                length,
                alphabet,
            };
            self.batch.extend(file.entries().map(record));
            return Ok(());
        }
        let mut reader = SequenceReader::open(path, alphabet, self.context.progress)?;
        reader.reserve_names(self.library.records.iter().map(Record::name));
        self.add_all(&mut reader)?;
        self.library.warnings.extend(reader.take_warnings());
        let features = reader.take_features();
        self.library.annotations.extend((!features.is_empty()).then(|| Shared::new(features)));
        Ok(())
    }

    fn add_all(&mut self, sequences: impl Iterator<Item = Result<Sequence>>) -> Result<()> {
        for sequence in sequences {
            self.context.progress.check()?;
            self.batch.push(Record::Loaded(Shared::new(sequence?)));
            if self.published.is_none_or(|published| published.elapsed() >= PUBLISH_INTERVAL) {
                self.publish();
            }
        }
        Ok(())
    }
}
