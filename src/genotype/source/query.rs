//! One tract in one sample.

use std::borrow::Borrow;
use std::path::Path;

use super::dispatch::{Flanking, Sought, Source};
use super::genome::Genome;
use super::unaligned::Search;
use super::{LocusExcerpts, Options};
use crate::genotype::{Gene, Target};
use crate::loci::{Catalog, Locus};
use crate::seq::{Region, Sequence, Span};
use crate::{Error, Progress, Result};

/// Which tract is meant.
#[derive(Clone, Debug)]
pub(crate) enum Query {
    /// A locus of the catalogue, with a remark if its name could mean another.
    Locus(Box<Locus>, Option<String>),
    /// A polyQ gene that the catalogue lacks.
    Gene(Box<Target>),
    /// One that is found by its own flanks, or in records that are cut to it.
    Given(Box<Target>),
}

impl Query {
    pub(crate) fn named(name: &str, catalog: &Catalog) -> Result<Self> {
        match (catalog.get(name), Gene::named(name)) {
            (Some(locus), _) => Ok(Self::Locus(Box::new(locus.clone()), catalog.choice(name))),
            (None, Some(gene)) => Ok(Self::Gene(Box::new(Target::gene(gene)?))),
            (None, None) => Err(catalog.unknown(name)),
        }
    }

    pub(crate) fn is_named(&self) -> bool {
        !matches!(self, Self::Given(_))
    }

    /// The tract in each of `records`, which [`Excerpt::record`](crate::genotype::Excerpt) then counts.
    pub(crate) fn in_records<S: Borrow<Sequence> + Send + Sync>(
        &self,
        records: impl Iterator<Item = Result<S>>,
        options: &Options,
        progress: &Progress,
    ) -> Result<LocusExcerpts> {
        self.by_flanks(options, |flanking| {
            let found = flanking.in_records(records, options, &|_, observe| observe(), progress)?;
            Ok(found.into_values().next().flatten())
        })
    }

    /// The target for records that start with those of [`first_records`](super::first_records), with nothing observed yet.
    pub(crate) fn prepare(
        &self,
        first: &[Sequence],
        options: &Options,
        progress: &Progress,
    ) -> Result<LocusExcerpts> {
        let first: Vec<_> = first.iter().collect();
        self.by_flanks(options, |flanking| flanking.prepare(&first, options, progress).remove(0))
    }

    /// The tract in each sample of a BAM, CRAM or SAM file, or in the reads at `regions` of its genome.
    pub(crate) fn in_alignments(
        &self,
        path: &Path,
        regions: &[String],
        options: &Options,
        progress: &Progress,
    ) -> Result<Vec<LocusExcerpts>> {
        let mut source = Source::open(path, options.open_reference()?, options)?;
        let is_indexed = source.is_indexed();
        let Some(genome) = source.genome.as_mut() else {
            return Err(Error::malformed(path.display(), "this is not BAM, CRAM or SAM"));
        };
        genome.regions = regions.iter().map(|text| resolve(text, genome)).collect::<Result<_>>()?;
        genome.is_strict = true;
        let names = genome.header.samples.clone();
        // Regions are read through the index, and so their search says if there is none.
        let is_placed = |locus: &&Locus| match regions {
            [] => genome.assembly.is_some() || !genome.windows(locus).is_empty(),
            _ => is_indexed && !genome.windows(locus).is_empty(),
        };
        let placed = if let Self::Locus(locus, _) = self { Some(&**locus) } else { None };
        let placed = placed.filter(is_placed);
        let is_one_pass = placed.is_some() && !is_indexed;
        let flanked = placed.filter(|_| is_one_pass && names.len() < 2).map(Target::built_in);
        let flanked = flanked.transpose()?.flatten().map(LocusExcerpts::new);
        let mut unmapped = Search::new(Vec::from_iter(flanked), progress);
        let mut found = self.with_sought(|sought| {
            let (unmapped, quiet) = (&mut |it| unmapped.push_read(it, options), &progress.silent());
            source.observe(sought, placed.is_some(), &|_, observe| observe(), unmapped, quiet)
        })?;
        let unmapped = unmapped.finish()?.into_iter().flat_map(|it| it.excerpts);
        let mut unmapped: Vec<_> = unmapped.filter(|it| it.is_tied).collect();
        let of_sample = |sample: usize| {
            let observed = match (found.remove(&(0, sample)), placed.zip(source.genome.as_ref())) {
                (None, Some((locus, genome))) => {
                    Some(genome.unplaced(locus, false, &[], options, progress)?)
                }
                (observed, _) => observed.flatten(),
            };
            let mut observed = self.completed(observed, options)?;
            observed.sample = (names.len() > 1).then(|| names[sample].clone());
            observed.records += unmapped.len();
            observed.excerpts.append(&mut unmapped);
            let remark =
                "every alignment was read; with an index (`samtools index`) only the locus is";
            observed.remarks.extend(is_one_pass.then(|| remark.to_owned()));
            Ok(observed)
        };
        (0..source.options.len()).map(of_sample).collect()
    }

    /// One locus is a catalogue of one.
    fn with_sought<T>(&self, work: impl FnOnce(Sought) -> T) -> T {
        match self {
            Self::Locus(locus, _) => work(Sought::Loci(&[locus])),
            Self::Gene(target) | Self::Given(target) => work(Sought::Target(target)),
        }
    }

    fn by_flanks(
        &self,
        options: &Options,
        work: impl FnOnce(Flanking) -> Result<Option<LocusExcerpts>>,
    ) -> Result<LocusExcerpts> {
        let reference = options.open_reference()?;
        let (reference, is_strict) = (reference.as_deref(), true);
        self.completed(
            self.with_sought(|sought| work(Flanking { sought, reference, is_strict }))?,
            options,
        )
    }

    /// A locus that could not be sought is an error, which says what it lacks.
    fn completed(&self, found: Option<LocusExcerpts>, options: &Options) -> Result<LocusExcerpts> {
        let mut observed = match (found, self) {
            (Some(observed), _) => observed,
            (None, Self::Locus(locus, _)) => LocusExcerpts::of(Target::of_locus(locus)?, options),
            (None, Self::Gene(it) | Self::Given(it)) => LocusExcerpts::of(*it.clone(), options),
        };
        if let Self::Locus(_, remark) = self {
            observed.remarks.extend(remark.clone());
        }
        Ok(observed)
    }
}

/// A region of the file's genome, as a contig and a span.
fn resolve(text: &str, genome: &Genome) -> Result<(usize, Span)> {
    let header = &genome.header;
    let region = Region::parse(text, |name| header.contig(name).is_some())?;
    let names = header.contigs.iter().map(|contig| contig.0.as_str());
    let contig = header.contig(&region.name).ok_or_else(|| region.unknown(names))?;
    Ok((contig, region.span_within(header.contigs[contig].1)?))
}
