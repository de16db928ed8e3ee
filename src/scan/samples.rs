//! Files of aligned reads that stay open, to be asked for one stretch after another.

use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

use super::reference::{Agreement, Ballot};
use super::signals::{Finder, Signal};
use crate::genotype::source::{Options, Survey};
use crate::io::alignments::{AlignmentFile, Header, Outline, Reference};
use crate::loci::{Assembly, Catalog, Locus};
use crate::seq::{Alphabet, Region, Sequence, Span};
use crate::text::commas;
use crate::{Error, Progress, Result};

/// The reference is rebuilt from the reads in pieces of this length, to bound the memory of the vote.
const BALLOT: usize = 1 << 18;

pub(crate) struct Samples {
    pub(crate) files: Vec<SampleReader>,
    /// A file may hold several samples.
    pub(crate) names: Vec<String>,
    pub(crate) options: Options,
    /// While it and the files are held, each survey finds the genome and the indexes already read.
    pub(super) reference: Option<Reference>,
    /// A record whose name does not tell its place, and that place.
    pub(crate) window: Option<(String, String)>,
}

pub(crate) struct SampleReader {
    pub(crate) path: PathBuf,
    pub(crate) header: Arc<Header>,
    /// Its samples, among [`Samples::names`].
    pub(crate) samples: Range<usize>,
    pub(crate) is_indexed: bool,
    name: String,
    file: Mutex<AlignmentFile>,
}

impl Samples {
    /// The description of what [`Self::rebuild`] gives.
    pub(crate) const REBUILT: &str = "the reference rebuilt from the reads";

    /// It reads only the headers.
    pub(crate) fn open(paths: &[PathBuf], options: &Options) -> Result<Self> {
        let reference = options.reference.as_deref().map(Reference::open).transpose()?;
        let names_in = |paths: &[PathBuf]| -> Result<Vec<String>> {
            let survey = Survey::open(paths, &Catalog::default(), &[], options)?;
            Ok(survey.samples.iter().map(|sample| sample.name.clone()).collect())
        };
        let (mut files, mut first) = (Vec::new(), 0);
        for path in paths {
            let file = AlignmentFile::open(path, options.reference.as_deref())?;
            let count = if file.is_indexed() || path.is_file() {
                names_in(std::slice::from_ref(path))?.len()
            } else {
                1
            };
            files.push(SampleReader {
                path: path.clone(),
                header: Arc::clone(file.header()),
                samples: first..first + count,
                is_indexed: file.is_indexed(),
                name: file.name().to_owned(),
                file: Mutex::new(file),
            });
            first += count;
            // A pipe cannot give its header again.
            if !path.is_file() {
                files[files.len() - 1].handle()?;
            }
        }
        let mut names = names_in(paths)?;
        names.resize(first, String::new());
        Ok(Self { files, names, options: options.clone(), reference, window: None })
    }

    pub(crate) fn paths(&self) -> Vec<PathBuf> {
        self.files.iter().map(|file| file.path.clone()).collect()
    }

    /// The contig of a record, and where on it the record starts. A record may be a window of its
    /// contig, and is then named like `chr4:3055146-3098155`.
    pub(crate) fn place_of(&self, record: &str) -> Option<(String, usize)> {
        let record = self.window.as_ref().filter(|it| it.0 == record).map_or(record, |it| &it.1);
        self.files.iter().find_map(|SampleReader { header, .. }| {
            let region = Region::parse(record, |name| header.contig(name).is_some()).ok()?;
            let contig = header.contig(&region.name)?;
            Some((header.contigs[contig].0.clone(), region.span.map_or(0, |span| span.start)))
        })
    }

    /// Where a locus lies in the assembly of the first file.
    pub(crate) fn region_of<'a>(&self, locus: &'a Locus) -> Option<&'a Region> {
        let assembly = Assembly::of(&self.files.first()?.header.contigs);
        let mapped = locus.mappings.iter().position(|it| Some(it.assembly) == assembly);
        locus.regions.get(mapped.unwrap_or(0))
    }

    /// `None` if there is no reference, or it has only N there.
    pub(crate) fn given_reference(
        &self,
        contig: &str,
        span: Span,
        progress: &Progress,
    ) -> Result<Option<Sequence>> {
        let Some(reference) = &self.reference else { return Ok(None) };
        let found =
            reference.fetch(&Region { name: contig.to_owned(), span: Some(span) }, progress)?;
        Ok(found.filter(|it| it.letters.iter().any(|&base| base != b'N')))
    }

    /// Fails if the reads of a file disagree with the reference, at one place of the first of `contigs` that tells.
    pub(crate) fn check_reference(&self, contigs: &[String], progress: &Progress) -> Result<()> {
        let Some(file) = self.files.iter().find(|file| file.is_indexed) else { return Ok(()) };
        for contig in contigs {
            let Some(span) = file.some_read_on(contig)? else { continue };
            if let Some(given) = self.given_reference(contig, span, progress)? {
                let (finder, reference) = (
                    (Finder::new(usize::MAX), &self.options),
                    Some((&given.letters[..], given.offset)),
                );
                return file
                    .signals((contig, span), finder, reference, &mut Vec::new(), progress)
                    .map(drop);
            }
        }
        Ok(())
    }

    /// The reference at `span` of a contig as the reads of all files tell it, with N where they do not.
    pub(crate) fn rebuild(
        &self,
        contig: &str,
        span: Span,
        progress: &Progress,
    ) -> Result<Sequence> {
        let mut bases = Vec::new();
        progress.begin("reads", span.len() as u64);
        for start in span.range().step_by(BALLOT) {
            let piece = Span::new(start, span.end.min(start + BALLOT));
            let mut ballot = Ballot::new(piece);
            for file in self.files.iter().filter(|file| file.is_indexed) {
                let Some(contig) = file.header.contig(contig) else { continue };
                file.handle()?.query(contig, piece, &mut |read| {
                    ballot.add(&read);
                    progress.check()
                })?;
            }
            bases.extend(ballot.finish());
            progress.advance(piece.len() as u64)?;
        }
        let mut sequence = Sequence::with_alphabet(contig, bases, Some(Alphabet::Dna));
        sequence.offset = span.start;
        sequence.description = Self::REBUILT.to_owned();
        Ok(sequence)
    }
}

impl SampleReader {
    /// A handle for one thread.
    pub(super) fn handle(&self) -> Result<AlignmentFile> {
        if !self.is_indexed {
            let name = &self.name;
            let is_sam =
                !self.path.is_file() || self.path.extension().is_some_and(|it| it == "sam");
            let command = match is_sam {
                true => "samtools sort --write-index -o sorted.bam".to_owned(),
                false => format!("samtools index {}", short_name(&self.path)),
            };
            let name = if is_sam { name.clone() } else { short_name(&self.path) };
            return Err(Error::Invalid(format!("{name} has no index; make one with `{command}`")));
        }
        self.file.lock().unwrap_or_else(PoisonError::into_inner).try_clone()
    }

    /// Where a read lies, if possible past the middle of the contig: two assemblies may agree at its start.
    fn some_read_on(&self, contig: &str) -> Result<Option<Span>> {
        let Some(index) = self.header.contig(contig) else { return Ok(None) };
        let (length, mut found) = (self.header.contigs[index].1, None);
        for start in [length / 2, 0] {
            let outcome = self.handle()?.query(index, Span::new(start, length), &mut |read| {
                found = read.placement.map(|it| it.span);
                if found.is_some() { Err(Error::Cancelled) } else { Ok(()) }
            });
            if found.is_some() {
                break;
            }
            outcome?;
        }
        Ok(found)
    }

    /// Adds the signals in `span`, and tells whether it has any reads. They must agree with `reference`,
    /// which is given with the position of its first base.
    pub(super) fn signals(
        &self,
        (contig, span): (&str, Span),
        (finder, options): (Finder, &Options),
        reference: Option<(&[u8], usize)>,
        signals: &mut Vec<Signal>,
        progress: &Progress,
    ) -> Result<bool> {
        let mut file = self.handle()?;
        let Some(index) = self.header.contig(contig) else { return Ok(false) };
        let (agreement, mut has_reads) = (std::cell::RefCell::new(Agreement::default()), false);
        let mut is_wanted = |read: Outline| {
            has_reads = true;
            let is_skipped = read.flags.is_duplicate() || read.flags.is_qc_failure();
            (options.keeps_duplicates || !is_skipped)
                && (finder.may_signal(read)
                    || reference.is_some() && agreement.borrow().needs_more())
        };
        file.query_where(index, span, &mut is_wanted, &mut |read| {
            reference.into_iter().for_each(|it| agreement.borrow_mut().add(&read, it.0, it.1));
            finder.add(&read, signals);
            progress.check()
        })?;
        signals.retain(|signal| span.contains(signal.place.start));
        if agreement.borrow().is_foreign() {
            return Err(Error::Invalid(format!(
                "{} was aligned to another genome: give that one, whose {contig} has {} bases",
                short_name(&self.path),
                commas(self.header.contigs[index].1)
            )));
        }
        Ok(has_reads)
    }

    /// The complaint about a genome that has none of the file's contigs.
    pub(crate) fn is_not_of(&self, genome: &Path) -> String {
        let first = self.header.contigs.first().map_or("", |first| &first.0);
        format!(
            "{} has no contig of {}, such as {first}; give the genome that the reads were aligned to, or none",
            short_name(genome),
            short_name(&self.path)
        )
    }

    /// The error for a contig that the file lacks.
    pub(super) fn lacks(&self, contig: &str) -> Error {
        let first = self.header.contigs.first().map_or("none", |first| &first.0);
        Error::Invalid(format!(
            "{} has no contig {contig}: give the genome that it was aligned to, which has {first}",
            short_name(&self.path)
        ))
    }
}

/// A lane has no room for the folder.
fn short_name(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().into_owned()
}
