//! One tract in one sample.

use std::borrow::Borrow;
use std::path::Path;
use std::sync::Arc;

use super::aligned::Genome;
use super::search::Search;
use super::source::{Flanking, Sought, Source};
use super::{LocusExcerpts, Options};
use crate::genotype::{Gene, Target};
use crate::io::alignments::Reference;
use crate::loci::{Catalog, Locus};
use crate::seq::{Region, Sequence, Span};
use crate::{Error, Progress, Result};

/// Which tract is meant.
#[derive(Clone, Debug)]
pub(crate) enum Aim {
    /// A locus of the catalogue, or a polyQ gene.
    Named(String),
    /// One that is found by its own flanks, or in records that are cut to it.
    Given(Box<Target>),
}

impl Aim {
    /// Fails at once for a name that is neither in the catalogue nor a polyQ gene.
    pub(crate) fn named(name: &str, catalog: &Catalog) -> Result<Self> {
        match catalog.get(name).is_some() || Gene::named(name).is_some() {
            true => Ok(Self::Named(name.to_owned())),
            false => Err(catalog.unknown(name)),
        }
    }
}

pub(crate) struct Question<'a> {
    pub(crate) aim: &'a Aim,
    pub(crate) catalog: &'a Catalog,
    pub(crate) options: &'a Options,
}

impl Question<'_> {
    /// The tract in each of `records`, which [`Excerpt::record`](crate::genotype::Excerpt) then counts.
    pub(crate) fn in_records<S: Borrow<Sequence> + Send + Sync>(
        &self,
        records: impl Iterator<Item = Result<S>>,
        progress: &Progress,
    ) -> Result<LocusExcerpts> {
        let reference = self.reference()?;
        let found = self.with_sought(|sought| {
            let flanking = Flanking { sought, reference: reference.as_deref(), is_strict: true };
            flanking.in_records(records, self.options, &|_, observe| observe(), progress)
        })?;
        self.completed(found.into_values().next().flatten())
    }

    /// The target for records that start with those of [`first_records`](super::first_records), with nothing observed yet.
    pub(crate) fn prepare(&self, first: &[Sequence], progress: &Progress) -> Result<LocusExcerpts> {
        let (reference, first) = (self.reference()?, first.iter().collect::<Vec<_>>());
        self.completed(self.with_sought(|sought| {
            let flanking = Flanking { sought, reference: reference.as_deref(), is_strict: true };
            flanking.prepare(&first, self.options, progress).remove(0)
        })?)
    }

    /// The tract in each sample of a BAM, CRAM or SAM file, or in the reads at `regions` of its genome.
    pub(crate) fn in_alignments(
        &self,
        path: &Path,
        regions: &[String],
        progress: &Progress,
    ) -> Result<Vec<LocusExcerpts>> {
        let mut source = Source::open(path, self.reference()?, self.options)?;
        let is_indexed = source.is_indexed();
        let genome = source
            .genome
            .as_mut()
            .ok_or_else(|| Error::malformed(path.display(), "this is not BAM, CRAM or SAM"))?;
        genome.regions = regions.iter().map(|text| resolve(text, genome)).collect::<Result<_>>()?;
        genome.is_strict = true;
        // Regions are read through the index, and so their search says if there is none.
        let is_placed = |locus: &&Locus| match regions {
            [] => genome.assembly.is_some() || !genome.windows(locus).is_empty(),
            _ => is_indexed && !genome.windows(locus).is_empty(),
        };
        let placed = self.locus().filter(is_placed);
        let is_one_pass = placed.is_some() && !is_indexed;
        let flanked =
            placed.filter(|_| is_one_pass && genome.header.samples.len() < 2).map(Target::built_in);
        let mut unplaced = Search::new(
            flanked.transpose()?.flatten().map(LocusExcerpts::new).into_iter().collect(),
            progress,
        );
        let mut found = self.with_sought(|sought| {
            let unplaced = &mut |read| unplaced.push_read(read, self.options);
            source.observe(
                sought,
                placed.is_some(),
                &|_, observe| observe(),
                unplaced,
                &progress.silent(),
            )
        })?;
        let mut unplaced: Vec<_> = unplaced
            .finish()?
            .into_iter()
            .flat_map(|it| it.excerpts)
            .filter(|it| it.is_tied)
            .collect();
        let of_sample = |sample: usize| {
            let mut observed = self.completed(
                match (found.remove(&(0, sample)), placed.zip(source.genome.as_ref())) {
                    (None, Some((locus, genome))) => {
                        Some(genome.unplaced(locus, false, &[], self.options, progress)?)
                    }
                    (observed, _) => observed.flatten(),
                },
            )?;
            let names = source.genome.iter().map(|genome| &genome.header.samples);
            observed.sample =
                names.filter(|names| names.len() > 1).map(|names| names[sample].clone()).next();
            observed.records += unplaced.len();
            observed.excerpts.append(&mut unplaced);
            let remark =
                "every alignment was read; with an index (`samtools index`) only the locus is";
            observed.remarks.extend(is_one_pass.then(|| remark.to_owned()));
            Ok(observed)
        };
        (0..source.options.len()).map(of_sample).collect()
    }

    /// The locus of the catalogue that is named.
    fn locus(&self) -> Option<&Locus> {
        if let Aim::Named(name) = self.aim { self.catalog.get(name) } else { None }
    }

    /// One locus is a catalogue of one.
    fn with_sought<T>(&self, work: impl FnOnce(Sought) -> Result<T>) -> Result<T> {
        match (self.aim, self.locus()) {
            (_, Some(locus)) => work(Sought::Loci(&[locus])),
            (Aim::Named(gene), None) => work(Sought::Target(&Target::locus(gene, self.catalog)?)),
            (Aim::Given(target), None) => work(Sought::Target(target)),
        }
    }

    fn reference(&self) -> Result<Option<Arc<Reference>>> {
        Ok(self.options.reference.as_deref().map(Reference::open).transpose()?.map(Arc::new))
    }

    /// A locus that could not be sought is an error, which says what it lacks.
    fn completed(&self, observed: Option<LocusExcerpts>) -> Result<LocusExcerpts> {
        let mut observed = match (observed, self.aim) {
            (Some(observed), _) => observed,
            (None, Aim::Named(name)) => {
                LocusExcerpts::of(Target::locus(name, self.catalog)?, self.options)
            }
            (None, Aim::Given(target)) => LocusExcerpts::of(Target::clone(target), self.options),
        };
        if let Aim::Named(name) = self.aim {
            observed.remarks.extend(self.catalog.choice(name));
        }
        Ok(observed)
    }
}

impl LocusExcerpts {
    /// Adds the tract in each of `records`.
    pub(crate) fn search<S: Borrow<Sequence> + Send + Sync>(
        self,
        records: impl Iterator<Item = Result<S>>,
        progress: &Progress,
    ) -> Result<Self> {
        let mut search = Search::new(vec![self], progress);
        records.enumerate().try_for_each(|(index, record)| search.push((index, record?)))?;
        Ok(search.finish()?.remove(0))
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
