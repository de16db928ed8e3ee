//! The one way from a sample's files to the reads of its loci: through an index, in one pass over
//! alignments, or by flanks.

use std::borrow::Borrow;
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rayon::prelude::*;

use super::genome::{Genome, reads_at};
use super::resolve::REACH;
use super::unaligned::{self, Search};
use super::{LocusExcerpts, Options, cut};
use crate::genotype::Target;
use crate::io::alignments::{AlignmentFile, Reference, is_alignment_input};
use crate::io::{SequenceReader, read_regions};
use crate::loci::Locus;
use crate::seq::{AlignedRead, Alphabet, Sequence, Span};
use crate::{Error, Progress, Result};

/// Gives the reads of a locus; `None` if it has neither a place nor flanks to be found by.
pub(super) type Observe<'a> = &'a mut dyn FnMut() -> Result<Option<LocusExcerpts>>;
/// Makes something of a locus, given its place among those that are sought. It runs on all cores.
pub(super) type Finish<'a, T> = &'a (dyn Fn(usize, Observe) -> Result<T> + Sync);
/// By locus and sample. A locus without reads may be missing.
pub(super) type Found<T> = BTreeMap<(usize, usize), T>;

#[derive(Clone, Copy)]
pub(super) enum Sought<'a> {
    Loci(&'a [&'a Locus]),
    /// One tract, which is found by its own flanks whatever the alignments say.
    Target(&'a Target),
}

/// A pass over alignments, which gives each of `loci` that has reads to `finish`.
pub(super) struct Pass<'a, T> {
    pub(super) genome: &'a Genome,
    /// One for each sample.
    pub(super) options: &'a [Options],
    pub(super) loci: &'a [&'a Locus],
    pub(super) finish: Finish<'a, T>,
    pub(super) progress: &'a Progress,
}

/// How loci are found by their flanks.
#[derive(Clone, Copy)]
pub(super) struct Flanking<'a> {
    pub(super) sought: Sought<'a>,
    pub(super) reference: Option<&'a Reference>,
    /// Whether a locus that the reference lacks is an error even if it has no ranges.
    pub(super) is_strict: bool,
}

impl Flanking<'_> {
    /// Each target with nothing observed yet, for records that start with `first`.
    pub(super) fn prepare(
        &self,
        first: &[&Sequence],
        options: &Options,
        progress: &Progress,
    ) -> Vec<Result<Option<LocusExcerpts>>> {
        let loci = match self.sought {
            Sought::Target(target) => {
                return vec![Ok(Some(LocusExcerpts::of(target.clone(), options)))];
            }
            Sought::Loci(loci) => loci,
        };
        let prepare = |locus: &&Locus| {
            // Records that are cut to a tract do not say which of several loci it is.
            let is_cut =
                if loci.len() == 1 { cut::as_cut(locus, first, options, progress)? } else { None };
            let by_flanks =
                || unaligned::prepare(locus, self.reference, options, self.is_strict, progress);
            match is_cut.map_or_else(by_flanks, |observed| Ok(Some(observed))) {
                // Among many loci, a built-in one that a small reference lacks is no failure.
                Err(Error::Invalid(_)) if !self.is_strict && locus.known.is_some() => Ok(None),
                prepared => prepared,
            }
        };
        loci.iter().map(prepare).collect()
    }

    pub(super) fn in_records<S: Borrow<Sequence> + Send + Sync, T: Send>(
        &self,
        mut records: impl Iterator<Item = Result<S>>,
        options: &Options,
        finish: Finish<T>,
        progress: &Progress,
    ) -> Result<Found<T>> {
        let first = cut::first_records(&mut records)?;
        let prepared =
            self.prepare(&first.iter().map(Borrow::borrow).collect::<Vec<_>>(), options, progress);
        let mut pass = FlankPass::new(prepared, progress)?;
        let mut records = first.into_iter().map(Ok).chain(records).enumerate();
        records.try_for_each(|(index, record)| pass.search.push((index, record?)))?;
        pass.finish(0, finish)
    }
}

/// A search for those targets that could be prepared.
struct FlankPass<'a, R> {
    search: Search<'a, R>,
    /// Whether each target is among those of the search, or why not.
    outcomes: Vec<Result<bool>>,
}

impl<'a, R: unaligned::Record> FlankPass<'a, R> {
    fn new(prepared: Vec<Result<Option<LocusExcerpts>>>, progress: &'a Progress) -> Result<Self> {
        let (mut targets, mut outcomes) = (Vec::new(), Vec::new());
        for prepared in prepared {
            match prepared {
                // Only a locus that the genome lacks is the affair of that locus alone.
                Err(error) if !matches!(error, Error::Invalid(_)) => return Err(error),
                prepared => {
                    outcomes.push(prepared.map(|it| it.map(|it| targets.push(it)).is_some()))
                }
            }
        }
        Ok(Self { search: Search::new(targets, progress), outcomes })
    }

    fn finish<T: Send>(self, sample: usize, finish: Finish<T>) -> Result<Found<T>> {
        let mut searched = self.search.finish()?.into_iter();
        let observed = |outcome: Result<bool>| {
            outcome.map(|is_sought| is_sought.then(|| searched.next()).flatten())
        };
        let observed: Vec<_> = self.outcomes.into_iter().map(observed).collect();
        let finished = |(locus, observed)| {
            let mut observed = Some(observed);
            Ok(((locus, sample), finish(locus, &mut || observed.take().unwrap_or(Ok(None)))?))
        };
        observed.into_par_iter().enumerate().map(finished).collect()
    }
}

/// A file of alignments, a FASTA or FASTQ file, or the two files of paired reads.
pub(super) struct Source {
    pub(super) paths: Vec<PathBuf>,
    /// Gone after a pass over all its reads.
    file: Option<AlignmentFile>,
    pub(super) genome: Option<Genome>,
    reference: Option<Arc<Reference>>,
    /// One for each of its samples.
    pub(super) options: Vec<Options>,
    /// The records to which FASTA and FASTQ files are limited.
    pub(super) records: Vec<String>,
}

impl Source {
    /// Reads no more than a header.
    pub(super) fn open(
        path: &Path,
        reference: Option<Arc<Reference>>,
        options: &Options,
    ) -> Result<Self> {
        let file = is_alignment_input(path)
            .then(|| AlignmentFile::open(path, options.reference.as_deref()))
            .transpose()?;
        let genome = file.as_ref().map(|file| Genome::of(file, reference.clone()));
        let samples = genome.as_ref().map_or(1, |genome| genome.header.samples.len().max(1));
        Ok(Self {
            paths: vec![path.to_owned()],
            options: vec![options.clone(); samples],
            records: Vec::new(),
            file,
            genome,
            reference,
        })
    }

    pub(super) fn is_indexed(&self) -> bool {
        self.file.as_ref().is_some_and(AlignmentFile::is_indexed)
    }

    /// Gives each locus to `finish`. Only a file with an index, whose genome `is_known`, can be asked
    /// twice. `unplaced` gets the reads without a position, if all reads are passed.
    pub(super) fn observe<T: Send>(
        &mut self,
        sought: Sought,
        is_known: bool,
        finish: Finish<T>,
        unplaced: &mut dyn FnMut(AlignedRead) -> Result<()>,
        progress: &Progress,
    ) -> Result<Found<T>> {
        let is_strict = self.genome.as_ref().is_some_and(|genome| genome.is_strict);
        let flanking = Flanking { sought, reference: self.reference.as_deref(), is_strict };
        let (options, quiet) = (&self.options[..], &progress.silent());
        let Some((file, genome)) = self.file.take().zip(self.genome.as_ref()) else {
            return flanking.in_records(self.open_records(progress)?, &options[0], finish, quiet);
        };
        let pass = |loci| Pass { genome, options, loci, finish, progress: quiet };
        match sought {
            Sought::Loci(loci) if is_known && file.is_indexed() => {
                pass(loci).indexed(self.file.insert(file), progress)
            }
            Sought::Loci(loci) if is_known => {
                progress.begin("reads", 0);
                pass(loci).streamed(file, unplaced)
            }
            _ => self.by_flanks(file, genome, flanking, finish, quiet),
        }
    }

    /// In the reads at the genome's regions, or at the target's own place, or else in all.
    fn by_flanks<T: Send>(
        &self,
        mut file: AlignmentFile,
        genome: &Genome,
        flanking: Flanking,
        finish: Finish<T>,
        progress: &Progress,
    ) -> Result<Found<T>> {
        let pass = |options| FlankPass::new(flanking.prepare(&[], options, progress), progress);
        let mut passes = self.options.iter().map(pass).collect::<Result<Vec<_>>>()?;
        let regions: Vec<(usize, Span)> = match flanking.sought {
            Sought::Target(target) if genome.regions.is_empty() && file.is_indexed() => {
                let windows = target.catalogued().map_or(Vec::new(), |locus| genome.windows(locus));
                windows.iter().map(|window| (window.contig, window.tract)).collect()
            }
            _ => genome.regions.clone(),
        };
        let is_in_vain = passes[0].search.is_empty();
        let push = &mut |read: AlignedRead| match genome.header.sample_of(&read) {
            Some(sample) => passes[sample].search.push_read(read, &self.options[sample]),
            None => Ok(()),
        };
        match regions.is_empty() {
            _ if is_in_vain => {}
            true => file.scan(push)?,
            false => {
                reads_at(&mut file, regions.iter().map(|it| (it.0, it.1.widened(REACH))), push)?
            }
        }
        let mut found = Found::new();
        for (sample, pass) in passes.into_iter().enumerate() {
            found.extend(pass.finish(sample, finish)?);
        }
        Ok(found)
    }

    /// Mates get the endings `/1` and `/2`, by which they are known later.
    fn open_records(&self, progress: &Progress) -> Result<impl Iterator<Item = Result<Sequence>>> {
        let mut files = Vec::new();
        for (path, ending) in self.paths.iter().zip(["/1", "/2"]) {
            let chosen = || read_regions(std::slice::from_ref(path), &self.records, None, |_| {});
            let records: Box<dyn Iterator<Item = _>> = match self.records.is_empty() {
                true => Box::new(SequenceReader::open(path, None::<Alphabet>, progress)?),
                false => Box::new(chosen()?.into_iter().map(Ok)),
            };
            let is_paired = self.paths.len() > 1;
            let named = move |mut record: Sequence| {
                record.name.extend((is_paired && !record.name.ends_with(ending)).then_some(ending));
                record
            };
            files.push(records.map(move |record| record.map(named)));
        }
        Ok(files.into_iter().flatten())
    }
}
