//! One tract in one sample.

use std::borrow::Borrow;
use std::path::Path;
use std::sync::Arc;

use super::aligned::{Genome, Window, reach_of, reads_at};
use super::search::{self, Search};
use super::{Observed, Options, scan};
use crate::genotype::{Gene, Seen, Target};
use crate::io::alignments::{AlignmentFile, Reference};
use crate::loci::{Catalog, Locus};
use crate::seq::{Alphabet, Region, Sequence, Span};
use crate::{Progress, Result};

/// Whether records are cut to the tract is judged by this many, and needs at least that many.
const CUT_SAMPLE: usize = 200;
const LEAST_CUT: usize = 5;
const CUT_LETTERS: usize = 2_000_000;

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
        mut records: impl Iterator<Item = Result<S>>,
        progress: &Progress,
    ) -> Result<Observed> {
        let first = Self::first_records(&mut records)?;
        self.prepare(&first, progress)?.search(first.into_iter().map(Ok).chain(records), progress)
    }

    /// As many records as [`Self::prepare`] needs.
    pub(crate) fn first_records<S: Borrow<Sequence>>(
        records: &mut impl Iterator<Item = Result<S>>,
    ) -> Result<Vec<S>> {
        let (mut first, mut letters) = (Vec::new(), 0);
        while first.len() < CUT_SAMPLE
            && letters < CUT_LETTERS
            && let Some(record) = records.next().transpose()?
        {
            letters += record.borrow().len();
            first.push(record);
        }
        Ok(first)
    }

    /// The target for records that start with `first`, with nothing observed yet.
    pub(crate) fn prepare<S: Borrow<Sequence>>(
        &self,
        first: &[S],
        progress: &Progress,
    ) -> Result<Observed> {
        Ok(self.remarked(match self.as_cut(first, progress)? {
            Some(observed) => observed,
            None => self.by_flanks(self.reference()?.as_deref(), progress)?,
        }))
    }

    /// The tract in the reads of a BAM, CRAM or SAM file, or in those at `regions` of its genome.
    pub(crate) fn in_alignments(
        &self,
        path: &Path,
        regions: &[String],
        progress: &Progress,
    ) -> Result<Observed> {
        let mut file = AlignmentFile::open(path, self.options.reference.as_deref())?;
        let genome =
            Genome { is_strict: true, ..Genome::of(&file, self.reference()?, self.options) };
        let regions =
            regions.iter().map(|text| resolve(text, &genome)).collect::<Result<Vec<_>>>()?;
        let locus = self.locus();
        let mut windows = locus.map_or(Vec::new(), |locus| genome.windows(locus));
        if !regions.is_empty() {
            windows.retain(|window| {
                regions.iter().any(|it| it.0 == window.contig && it.1.overlaps(window.span))
            });
        }
        let is_placed = !windows.is_empty() || regions.is_empty() && genome.assembly.is_some();
        let observed = match locus.filter(|_| is_placed && matches!(self.aim, Aim::Named(_))) {
            Some(locus) if file.is_indexed() || !regions.is_empty() => {
                at_windows(&mut file, &genome, locus, &windows, progress)?
            }
            Some(locus) => self.in_one_pass(file, &genome, locus, progress)?,
            None => {
                let own = windows.iter().map(|window| (window.contig, window.candidate.span));
                let regions =
                    if regions.is_empty() && file.is_indexed() { own.collect() } else { regions };
                self.by_flanks_in(file, &genome, &regions, progress)?
            }
        };
        Ok(self.remarked(observed))
    }

    fn locus(&self) -> Option<&Locus> {
        match self.aim {
            Aim::Named(name) => self.catalog.get(name),
            Aim::Given(target) => target.catalogued(),
        }
    }

    fn reference(&self) -> Result<Option<Arc<Reference>>> {
        Ok(self.options.reference.as_deref().map(Reference::open).transpose()?.map(Arc::new))
    }

    fn remarked(&self, mut observed: Observed) -> Observed {
        if let Aim::Named(name) = self.aim {
            observed.remarks.extend(self.catalog.choice(name));
        }
        observed
    }

    fn given(&self, target: Target) -> Observed {
        let region = target.catalogued().and_then(|locus| locus.regions.first());
        Observed { ploidy: self.options.ploidy_at(region, None), ..Observed::new(target) }
    }

    fn by_flanks(&self, genome: Option<&Reference>, progress: &Progress) -> Result<Observed> {
        let name = match self.aim {
            Aim::Given(target) => return Ok(self.given(Target::clone(target))),
            Aim::Named(name) => name,
        };
        let prepared =
            self.locus().map(|locus| search::prepare(locus, genome, self.options, true, progress));
        match prepared.transpose()?.flatten() {
            Some(observed) => Ok(observed),
            None => Ok(self.given(Target::locus(name, self.catalog)?)),
        }
    }

    /// The locus without flanks, if nearly all `records` are nothing but its repeat. Reads from inside
    /// an expansion are too, but those all have the length of the sequencer's reads.
    fn as_cut<S: Borrow<Sequence>>(
        &self,
        records: &[S],
        progress: &Progress,
    ) -> Result<Option<Observed>> {
        let is_wanted =
            |locus: &&Locus| matches!(self.aim, Aim::Named(_)) && Gene::of(locus).is_none();
        let Some(locus) = self.locus().filter(is_wanted) else { return Ok(None) };
        let records: Vec<&Sequence> = records.iter().map(Borrow::borrow).collect();
        let longest = records.iter().map(|record| record.len()).max();
        let full_length = records.iter().filter(|record| Some(record.len()) == longest).count();
        if records.len() < LEAST_CUT || 2 * full_length > records.len() {
            return Ok(None);
        }
        let (cut, flanked) = (Target::cut_locus(locus)?, Target::built_in(locus)?);
        let mut misses = 0;
        for record in &records {
            let place = |target: &Target| target.locate(&record.letters, Alphabet::Dna, progress);
            let is_cut = place(&cut)?.is_some_and(|place| place.span.len() == record.len())
                && flanked
                    .as_ref()
                    .map(place)
                    .transpose()?
                    .flatten()
                    .is_none_or(|place| place.seen == Seen::Neither);
            misses += usize::from(!is_cut);
            if 10 * misses >= records.len() {
                return Ok(None);
            }
        }
        let remarks = vec![format!(
            "the records hold no flanks, and are taken as cut to the tract of {}",
            locus.name
        )];
        Ok(Some(Observed { remarks, ..self.given(cut) }))
    }

    fn in_one_pass(
        &self,
        file: AlignmentFile,
        genome: &Genome,
        locus: &Locus,
        progress: &Progress,
    ) -> Result<Observed> {
        let flanked = Target::built_in(locus)?.map(Observed::new);
        let mut search = Search::new(flanked.into_iter().collect(), progress);
        let unplaced = &mut |read| search.push_read(read, self.options);
        let mut found =
            scan::scan(file, genome, &[locus], |_, observe| observe(), unplaced, progress)?;
        let mut observed = match found.remove(&0) {
            Some(observed) => observed,
            None => genome.observe(
                locus,
                &genome.windows(locus),
                &[],
                &mut |_, _| Ok(Vec::new()),
                progress,
            )?,
        };
        for excerpt in search
            .finish()?
            .into_iter()
            .flat_map(|unplaced| unplaced.excerpts)
            .filter(|it| it.is_tied)
        {
            observed.excerpts.push(excerpt);
            observed.records += 1;
        }
        observed.remarks.push(
            "every alignment was read; with an index (`samtools index`) only the locus is".into(),
        );
        Ok(observed)
    }

    /// By flanks alone, in the reads at `regions` or, if there are none, in all.
    fn by_flanks_in(
        &self,
        mut file: AlignmentFile,
        genome: &Genome,
        regions: &[(usize, Span)],
        progress: &Progress,
    ) -> Result<Observed> {
        let mut search =
            Search::new(vec![self.by_flanks(genome.reference.as_deref(), progress)?], progress);
        if regions.is_empty() {
            file.scan(&mut |read| search.push_read(read, self.options))?;
        } else {
            for read in
                reads_at(&mut file, regions.iter().map(|&(contig, span)| (contig, reach_of(span))))?
            {
                search.push_read(read, self.options)?;
            }
        }
        Ok(search.finish()?.remove(0))
    }
}

impl Observed {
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

fn at_windows(
    file: &mut AlignmentFile,
    genome: &Genome,
    locus: &Locus,
    windows: &[Window],
    progress: &Progress,
) -> Result<Observed> {
    let reads = reads_at(file, windows.iter().map(|window| (window.contig, window.span)))?;
    let mut elsewhere = |contig, span| reads_at(file, [(contig, span)].into_iter());
    genome.observe(locus, windows, &reads.iter().collect::<Vec<_>>(), &mut elsewhere, progress)
}
