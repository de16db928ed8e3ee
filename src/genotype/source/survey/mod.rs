//! Every locus in every sample.

mod call;
mod names;

use std::collections::{BTreeMap, HashSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::Options;
use super::dispatch::{Found, Observe, Sought, Source};
use super::genome::{Genome, LONGEST_LOCUS};
use super::resolve::Window;
use super::unaligned::catalogued_position;
use crate::io::alignments::{AlignmentFile, Header, Reference, is_alignment_input};
use crate::loci::{Catalog, Locus};
use crate::ordering::Order;
use crate::seq::{Region, bare_name, contig_order};
use crate::text::commas;
use crate::{Progress, Result};
pub(crate) use call::Call;
use call::called;
use names::{are_mates, pair_name, stem};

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
    header: Option<Arc<Header>>,
}

impl Sample {
    pub(crate) fn header(&self) -> Option<&Header> {
        self.header.as_deref()
    }
}

pub(crate) struct Survey {
    catalog: Catalog,
    /// Indices in the catalogue, in the order of the genome.
    pub(crate) loci: Vec<usize>,
    pub(crate) samples: Vec<Sample>,
    reference: Option<Arc<Reference>>,
    sources: Vec<Source>,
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
        sort_by_place(&mut loci, catalog.loci());
        loci.dedup();
        let options = Options { ploidy: options.ploidy.or(Some(2)), ..options.clone() };
        let reference = options.open_reference()?;
        let mut sources: Vec<Source> = Vec::new();
        for path in files {
            let is_mate = |it: &&mut Source| {
                it.genome.is_none() && it.paths.len() == 1 && are_mates(&it.paths[0], path)
            };
            match sources.iter_mut().find(is_mate) {
                Some(source) => {
                    source.paths.push(path.clone());
                    source.paths.order();
                }
                None => sources.push(Source::open(path, reference.clone(), &options)?),
            }
        }
        let (mut samples, mut taken) = (Vec::new(), HashSet::new());
        for source in &sources {
            let (path, header) = (&source.paths[0], source.genome.as_ref().map(|it| &it.header));
            let stem = if source.paths.len() > 1 { pair_name(path) } else { stem(path) };
            for sample in 0..source.options.len() {
                let plain = header.and_then(|it| it.samples.get(sample)).unwrap_or(&stem);
                let numbered = (samples.len() + 1..).map(|number| format!("{plain}_{number}"));
                let mut names = [plain.clone()]
                    .into_iter()
                    .chain((stem != *plain).then(|| format!("{plain}_{stem}")))
                    .chain(numbered);
                let name = names.find(|name| taken.insert(name.clone())).unwrap_or_default();
                samples.push(Sample { name, path: path.clone(), header: header.cloned() });
            }
        }
        Ok(Self { catalog: catalog.clone(), loci, samples, reference, sources, keeps_reads: false })
    }

    /// What one file by itself would be called. A pipe is not opened again for its header.
    pub(crate) fn sample_name(path: &Path, reference: Option<&Path>) -> String {
        let has_header = path != "-" && path.is_file() && is_alignment_input(path);
        let file = has_header.then(|| AlignmentFile::open(path, reference).ok()).flatten();
        file.and_then(|file| file.header().samples.first().cloned()).unwrap_or_else(|| stem(path))
    }

    /// Keeps the loci in `regions` of the genome. In FASTA and FASTQ, a region may name a record instead.
    pub(crate) fn restrict(&mut self, regions: &[String]) -> Result<()> {
        let genome = self.sources.iter().find_map(|source| source.genome.as_ref());
        let all = || self.catalog.loci().iter().flat_map(|locus| &locus.regions);
        let is_contig = |name: &str| {
            genome.is_some_and(|it| it.header.contig(name).is_some())
                || all().any(|it| bare_name(&it.name) == bare_name(name))
        };
        let (mut places, mut records) = (Vec::new(), Vec::new());
        for text in regions {
            match (Region::parse(text, is_contig)?, genome) {
                (region, _) if is_contig(&region.name) => places.push(region),
                (region, Some(genome)) => {
                    return Err(
                        region.unknown(genome.header.contigs.iter().map(|it| it.0.as_str()))
                    );
                }
                (_, None) => records.push(text.clone()),
            }
        }
        let is_inside = |locus: &Locus| {
            let windows = Window::all(locus, genome.and_then(|genome| genome.assembly));
            windows.first().is_some_and(|own| places.iter().any(|it| it.holds(own.region)))
        };
        let loci = self.catalog.loci();
        self.loci.retain(|&index| places.is_empty() || is_inside(&loci[index]));
        self.sources.iter_mut().for_each(|source| source.records.clone_from(&records));
        Ok(())
    }

    /// Gives one sample sex chromosomes of its own.
    pub(crate) fn set_karyotype(&mut self, sample: usize, karyotype: super::Karyotype) {
        let mut options = self.sources.iter_mut().flat_map(|source| &mut source.options);
        options.nth(sample).into_iter().for_each(|options| options.karyotype = Some(karyotype));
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

    /// Has each [`Position`](super::Position) carry the genome's bases, where the reads or the reference tell them.
    pub(crate) fn want_bases(&mut self) {
        self.sources
            .iter_mut()
            .filter_map(|it| it.genome.as_mut())
            .for_each(|it| it.wants_bases = true);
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
        let (mut sources, quiet) = (std::mem::take(&mut self.sources), progress.silent());
        let loci: Vec<_> = self.loci.iter().map(|&index| &self.catalog.loci()[index]).collect();
        // The calls of the files that are read in one pass, and so for all loci at once.
        let mut passed: Vec<Option<Found<Call>>> = Vec::new();
        for source in &mut sources {
            let all = || self.catalog.own_loci().iter().chain(loci.iter().copied());
            let is_known = source.genome.as_ref().is_some_and(|genome| !genome.lacks_all(all()));
            let finish = |index: usize, observe: Observe| {
                let mut call = called(observe, self.keeps_reads, &quiet)?;
                let mut notes = call.alleles.iter().flat_map(|allele| &allele.notes);
                let needs_a_look =
                    loci[index].rules.is_disease || notes.any(|note| note.is_alarming());
                call.reads.take_if(|_| index >= LOCI_WITH_READS && !needs_a_look);
                Ok(call)
            };
            let is_passed = !is_known || !source.is_indexed();
            let pass = || {
                source.observe(Sought::Loci(&loci), is_known, &finish, &mut |_| Ok(()), progress)
            };
            passed.push(is_passed.then(pass).transpose()?);
        }
        progress.begin("loci", (loci.len() * self.samples.len()) as u64);
        let mut first = 0;
        while first < loci.len() {
            let chunk = &loci[first..loci.len().min(first + first.clamp(FIRST_CHUNK, CHUNK))];
            let mut rows = vec![Vec::new(); chunk.len()];
            for (source, passed) in sources.iter_mut().zip(&mut passed) {
                let finish = |_, observe: Observe| called(observe, self.keeps_reads, &quiet);
                let done = if passed.is_some() { chunk.len() * source.options.len() } else { 0 };
                progress.advance(done as u64)?;
                let mut own = || {
                    source.observe(Sought::Loci(chunk), true, &finish, &mut |_| Ok(()), progress)
                };
                let (calls, offset) = match passed {
                    Some(calls) => (calls, first),
                    None => (&mut own()?, 0),
                };
                for (index, row) in rows.iter_mut().enumerate() {
                    row.extend(source.options.iter().enumerate().map(|(sample, options)| {
                        let call = calls.remove(&(offset + index, sample)).unwrap_or_default();
                        completed(call, chunk[index], source.genome.as_ref(), options)
                    }));
                }
            }
            self.loci[first..]
                .iter()
                .zip(rows)
                .try_for_each(|(&locus, calls)| emit(LocusCalls { locus, calls }))?;
            first += chunk.len();
        }
        Ok(())
    }
}

/// Gives a call without reads its place and its ploidy.
fn completed(mut call: Call, locus: &Locus, genome: Option<&Genome>, options: &Options) -> Call {
    if call.position.is_none() {
        let own = genome.and_then(|genome| genome.first_position(locus));
        if own.is_none() && call.alleles.is_empty() {
            call.failure = call.failure.or_else(|| misplaced(genome?, locus));
        }
        call.position = own.or_else(|| catalogued_position(locus));
        let region = call.position.as_ref().map(|position| &position.region);
        call.ploidy = options.ploidy_at(region, genome.and_then(|genome| genome.assembly));
    }
    call
}

/// Says why a user's locus has no place on a contig that the file has.
fn misplaced(genome: &Genome, locus: &Locus) -> Option<String> {
    let region = locus.regions.first().filter(|_| locus.known.is_none())?;
    let (name, length) = &genome.header.contigs[genome.header.contig(&region.name)?];
    let (length, limit, is_past) =
        (commas(*length), commas(LONGEST_LOCUS), region.span?.end > *length);
    Some(match is_past {
        true => format!("{region} lies past the end of {name}, whose length is {length}"),
        false => format!("{region} is longer than {limit} bases, the limit for a locus"),
    })
}

/// A million whole keys would take much memory, so the loci of a contig are sorted by themselves.
fn sort_by_place(indices: &mut Vec<usize>, loci: &[Locus]) {
    let contig = |index: usize| loci[index].regions.first().map(|it| contig_order(&it.name));
    let mut contigs = BTreeMap::<_, Vec<_>>::new();
    for index in indices.drain(..) {
        contigs.entry(contig(index)).or_default().push(index);
    }
    for mut own in contigs.into_values() {
        own.order_by_key(|&index| (loci[index].regions.first().map(|it| it.span), index));
        indices.extend(own);
    }
}
