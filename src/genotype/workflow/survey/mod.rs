//! Every locus in every sample.

mod call;
mod indexed;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::aligned::{Genome, LONGEST_LOCUS};
use super::search::{self, Search, catalogued_position};
use super::{Observed, Options, scan};
use crate::io::alignments::{AlignmentFile, Header, Reference, is_alignment_input};
use crate::io::{SequenceReader, display_name, read_regions};
use crate::loci::{Catalog, Locus};
use crate::seq::{Alphabet, Region, Span, bare_name};
use crate::text::commas;
use crate::{Error, Progress, Result};
pub(crate) use call::Call;
use call::{called, called_all, failed};
use indexed::indexed;

/// So many loci are worked on, and held, at a time: few at first, so that a view soon has some to show.
const FIRST_CHUNK: usize = 8;
const CHUNK: usize = 512;
/// The calls of a file without an index are all held at once. Reads are then kept at only so many
/// loci, and at those that need a look.
const LOCI_WITH_READS: usize = 2_000;

pub(crate) struct LocusCalls {
    /// Its index in the catalogue.
    pub(crate) locus: usize,
    /// One for each sample.
    pub(crate) calls: Vec<Call>,
}

pub(crate) struct Sample {
    pub(crate) name: String,
    pub(crate) path: PathBuf,
    /// `None` for FASTA and FASTQ.
    file: Option<AlignmentFile>,
    genome: Option<Genome>,
}

impl Sample {
    pub(crate) fn header(&self) -> Option<&Header> {
        self.genome.as_ref().map(|genome| &*genome.header)
    }
}

/// Calls, by their place among the loci.
type Calls = BTreeMap<usize, Call>;

/// How a sample gives its calls.
enum Source {
    Indexed(Box<AlignmentFile>),
    /// All at once, from one pass.
    Done(Calls),
}

pub(crate) struct Survey {
    catalog: Catalog,
    /// Indices in the catalogue, in the order of the genome.
    pub(crate) loci: Vec<usize>,
    pub(crate) samples: Vec<Sample>,
    reference: Option<Arc<Reference>>,
    options: Options,
    /// The records to which FASTA and FASTQ files are limited.
    records: Vec<String>,
    keeps_reads: bool,
}

impl Survey {
    /// For the loci of these `names` or, without any, the catalogue's own. It reads only the headers.
    pub(crate) fn open(
        files: &[PathBuf],
        catalog: &Catalog,
        names: &[String],
        options: &Options,
    ) -> Result<Self> {
        let named = |name: &String| catalog.position(name).ok_or_else(|| catalog.unknown(name));
        let mut loci = match names.is_empty() {
            true => (0..catalog.own_loci().len()).collect(),
            false => names.iter().map(named).collect::<Result<Vec<_>>>()?,
        };
        loci.sort_by_cached_key(|&index| {
            (catalog.loci()[index].regions.first().map(genome_order), index)
        });
        loci.dedup();
        let options = Options { ploidy: options.ploidy.or(Some(2)), ..options.clone() };
        let reference =
            options.reference.as_deref().map(Reference::open).transpose()?.map(Arc::new);
        let mut samples: Vec<Sample> = Vec::new();
        for path in files {
            let file = is_alignment_input(path)
                .then(|| AlignmentFile::open(path, options.reference.as_deref()))
                .transpose()?;
            let genome = file.as_ref().map(|file| Genome::of(file, reference.clone(), &options));
            let given = genome.as_ref().and_then(|genome| genome.header.sample.clone());
            let stem = stem(path);
            let plain = given.unwrap_or_else(|| stem.clone());
            let numbered = (samples.len() + 1..).map(|number| format!("{plain}_{number}"));
            let mut names = [plain.clone()]
                .into_iter()
                .chain((stem != plain).then(|| format!("{plain}_{stem}")))
                .chain(numbered);
            let name = names
                .find(|name| samples.iter().all(|other| other.name != *name))
                .unwrap_or_default();
            samples.push(Sample { name, path: path.clone(), file, genome });
        }
        Ok(Self {
            catalog: catalog.clone(),
            loci,
            samples,
            reference,
            options,
            records: Vec::new(),
            keeps_reads: false,
        })
    }

    /// What one file by itself would be called. A pipe is not opened again for its header.
    pub(crate) fn sample_name(path: &Path, reference: Option<&Path>) -> String {
        let has_header = path != "-" && path.is_file() && is_alignment_input(path);
        let file = has_header.then(|| AlignmentFile::open(path, reference).ok()).flatten();
        file.and_then(|file| file.header().sample.clone()).unwrap_or_else(|| stem(path))
    }

    /// Keeps the loci in `regions` of the genome. In FASTA and FASTQ, a region may name a record instead.
    pub(crate) fn restrict(&mut self, regions: &[String]) -> Result<()> {
        let genome = self.samples.iter().find_map(|sample| sample.genome.as_ref());
        let all = || self.catalog.loci().iter().flat_map(|locus| &locus.regions);
        let is_contig = |name: &str| {
            genome.is_some_and(|it| it.header.contig(name).is_some())
                || all().any(|it| bare_name(&it.name) == bare_name(name))
        };
        let mut places = Vec::new();
        for text in regions {
            match (Region::parse(text, is_contig)?, genome) {
                (region, _) if is_contig(&region.name) => places.push(region),
                (region, Some(genome)) => {
                    return Err(
                        region.unknown(genome.header.contigs.iter().map(|it| it.0.as_str()))
                    );
                }
                (_, None) => self.records.push(text.clone()),
            }
        }
        let is_inside = |locus: &Locus| {
            let candidates =
                super::place::candidates(locus, genome.and_then(|genome| genome.assembly));
            candidates.first().is_some_and(|own| {
                let holds = |span: Span| span.overlaps(own.span) || span.contains(own.span.start);
                places.iter().any(|it| {
                    bare_name(&it.name) == bare_name(&own.region.name) && it.span.is_none_or(holds)
                })
            })
        };
        let loci = self.catalog.loci();
        self.loci.retain(|&index| places.is_empty() || is_inside(&loci[index]));
        Ok(())
    }

    /// Gives one sample sex chromosomes of its own.
    #[allow(dead_code)]
    pub(crate) fn set_karyotype(&mut self, sample: usize, karyotype: super::Karyotype) {
        if let Some(genome) = &mut self.samples[sample].genome {
            genome.options.karyotype = Some(karyotype);
        }
    }

    /// Keeps only a share of the loci.
    pub(crate) fn keep(&mut self, share: std::ops::Range<usize>) {
        self.loci = self.loci[share].to_vec();
    }

    /// The name and length of each contig of the reference, if it has an index.
    pub(crate) fn reference_contigs(&self) -> impl Iterator<Item = (String, Option<usize>)> {
        self.reference
            .iter()
            .flat_map(|it| it.contigs())
            .map(|(name, length)| (name.to_owned(), Some(length)))
    }

    /// Has each [`Position`](super::Position) carry the genome's letters, where the reads or the reference tell them.
    pub(crate) fn want_letters(&mut self) {
        self.samples
            .iter_mut()
            .filter_map(|it| it.genome.as_mut())
            .for_each(|it| it.wants_letters = true);
    }

    /// Has each [`Call`] carry its reads, so that they can be drawn.
    pub(crate) fn keep_reads(&mut self) {
        self.keeps_reads = true;
    }

    /// Gives `emit` each locus in order. Only a fault of a whole file is an error.
    pub(crate) fn run(
        mut self,
        progress: &Progress,
        emit: &mut dyn FnMut(LocusCalls) -> Result<()>,
    ) -> Result<()> {
        let (mut samples, quiet) = (std::mem::take(&mut self.samples), progress.silent());
        let loci: Vec<_> = self.loci.iter().map(|&index| &self.catalog.loci()[index]).collect();
        let mut sources = Vec::new();
        for sample in &mut samples {
            sources.push(self.source(sample, &loci, progress)?);
        }
        progress.begin("loci", (loci.len() * sources.len()) as u64);
        let mut first = 0;
        while first < loci.len() {
            let chunk = &loci[first..loci.len().min(first + first.clamp(FIRST_CHUNK, CHUNK))];
            let mut columns = Vec::new();
            for (source, sample) in sources.iter_mut().zip(&samples) {
                let calls: Vec<_> = match (source, &sample.genome) {
                    (Source::Indexed(_), None) => Vec::new(),
                    (Source::Indexed(file), Some(genome)) => {
                        indexed(file, genome, chunk, self.keeps_reads, progress, &quiet)?
                    }
                    (Source::Done(calls), _) => {
                        progress.advance(chunk.len() as u64)?;
                        (first..first + chunk.len())
                            .map(|index| calls.remove(&index).unwrap_or_default())
                            .collect()
                    }
                };
                let complete = |(call, locus): (Call, &&Locus)| {
                    self.completed(call, locus, sample.genome.as_ref())
                };
                columns.push(
                    calls.into_iter().zip(chunk).map(complete).collect::<Vec<_>>().into_iter(),
                );
            }
            for &locus in &self.loci[first..first + chunk.len()] {
                emit(LocusCalls {
                    locus,
                    calls: columns.iter_mut().filter_map(Iterator::next).collect(),
                })?;
            }
            first += chunk.len();
        }
        Ok(())
    }

    /// Gives a call without reads its place and its ploidy.
    fn completed(&self, mut call: Call, locus: &Locus, genome: Option<&Genome>) -> Call {
        if call.position.is_none() {
            let own = genome.and_then(|genome| genome.first_position(locus));
            if own.is_none() && call.alleles.is_empty() {
                call.failure = call.failure.or_else(|| misplaced(genome?, locus));
            }
            call.position = own.or_else(|| catalogued_position(locus));
            let region = call.position.as_ref().map(|position| &position.region);
            call.ploidy = self.options.ploidy_at(region, genome.and_then(|genome| genome.assembly));
        }
        call
    }

    fn source(&self, sample: &mut Sample, loci: &[&Locus], progress: &Progress) -> Result<Source> {
        let quiet = &progress.silent();
        let Some((file, genome)) = sample.file.take().zip(sample.genome.as_ref()) else {
            let (mut calls, indices, prepared) = self.prepare(loci, quiet)?;
            let mut search = Search::new(prepared, quiet);
            let mut push = |(index, record): (usize, Result<_>)| search.push((index, record?));
            match self.records.is_empty() {
                true => SequenceReader::open(&sample.path, None::<Alphabet>, progress)?
                    .enumerate()
                    .try_for_each(&mut push)?,
                false => {
                    let records = read_regions(
                        std::slice::from_ref(&sample.path),
                        &self.records,
                        None,
                        |_| {},
                    )?;
                    records.into_iter().map(Ok).enumerate().try_for_each(&mut push)?;
                }
            }
            calls.extend(called_all(indices, search.finish()?, self.keeps_reads, quiet)?);
            return Ok(Source::Done(calls));
        };
        if genome.is_foreign_to(self.catalog.own_loci().iter().chain(loci.iter().copied())) {
            let (mut calls, indices, prepared) = self.prepare(loci, quiet)?;
            if !prepared.is_empty() {
                let mut search = Search::new(prepared, quiet);
                file.scan(&mut |read| search.push_read(read, &self.options))?;
                calls.extend(called_all(indices, search.finish()?, self.keeps_reads, quiet)?);
            }
            return Ok(Source::Done(calls));
        }
        if file.is_indexed() {
            return Ok(Source::Indexed(Box::new(file)));
        }
        progress.begin("reads", 0);
        let keeps_reads = self.keeps_reads;
        let finish = |index: usize, observe: &dyn Fn() -> Result<Observed>| {
            let mut call = called(observe, keeps_reads, quiet)?;
            let mut notes = call.alleles.iter().flat_map(|allele| &allele.notes);
            let needs_a_look = loci[index].rules.is_disease || notes.any(|note| note.is_alarming());
            call.reads.take_if(|_| index >= LOCI_WITH_READS && !needs_a_look);
            Ok(call)
        };
        Ok(Source::Done(scan::scan(file, genome, loci, finish, &mut |_| Ok(()), quiet)?))
    }

    /// The calls of loci that cannot be sought by flanks; and the others, with their indices.
    fn prepare(
        &self,
        loci: &[&Locus],
        progress: &Progress,
    ) -> Result<(Calls, Vec<usize>, Vec<Observed>)> {
        let (mut calls, mut indices, mut prepared) = (BTreeMap::new(), Vec::new(), Vec::new());
        for (index, locus) in loci.iter().enumerate() {
            match search::prepare(locus, self.reference.as_deref(), &self.options, false, progress)
            {
                Ok(Some(observed)) => {
                    indices.push(index);
                    prepared.push(observed);
                }
                Err(error) if !matches!(error, Error::Invalid(_)) => return Err(error),
                Err(error) if locus.known.is_none() => drop(calls.insert(index, failed(error))),
                _ => drop(calls.insert(index, Call { lacks_flanks: true, ..Call::default() })),
            }
        }
        Ok((calls, indices, prepared))
    }
}

/// Chromosomes by their number, then other contigs by name.
fn genome_order(region: &Region) -> (u32, &str, Option<Span>) {
    let name = bare_name(&region.name);
    (name.parse().unwrap_or(u32::MAX), name, region.span)
}

/// A file's name without its endings: `a.b` of `a.b.fq.gz`.
fn stem(path: &Path) -> String {
    let name = path
        .file_name()
        .filter(|name| *name != "-")
        .map_or_else(|| display_name(path), |it| it.to_string_lossy().into_owned());
    let packed =
        [".gz", ".bgz", ".zst", ".xz", ".bz2"].iter().find_map(|ending| name.strip_suffix(ending));
    let name = packed.unwrap_or(&name);
    name.rsplit_once('.')
        .map(|parts| parts.0)
        .filter(|stem| !stem.is_empty())
        .unwrap_or(name)
        .replace(char::is_whitespace, "_")
}

/// Says why a user's locus has no place on a contig that the file has.
fn misplaced(genome: &Genome, locus: &Locus) -> Option<String> {
    let region = locus.regions.first().filter(|_| locus.known.is_none())?;
    let (name, length) = &genome.header.contigs[genome.header.contig(&region.name)?];
    Some(match region.span.is_some_and(|span| span.end > *length) {
        true => {
            format!("{region} lies past the end of {name}, whose length is {}", commas(*length))
        }
        false => format!(
            "{region} is longer than {} bases, the limit for a locus",
            commas(LONGEST_LOCUS)
        ),
    })
}
