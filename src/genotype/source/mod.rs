//! From the files of a sample to the reads of a locus. The commands and the explorer all come here.

mod cut;
mod dispatch;
mod gather;
mod genome;
mod indexed;
mod locus_reads;
mod pileup;
mod query;
mod resolve;
mod streamed;
mod survey;
mod unaligned;

use std::path::PathBuf;
use std::sync::Arc;

use super::call::Caller;
use super::evidence::{molecules, snvs};
use super::{CalledAllele, Excerpt, Library, Model, Read, Target};
use crate::io::alignments::Reference;
use crate::loci::Assembly;
use crate::seq::{Alphabet, Region, Strand, bare_name};
use crate::{Progress, Result};
pub(crate) use cut::first_records;
pub(crate) use query::Query;
pub(crate) use survey::{Call, LocusCalls, Survey};

/// The sex chromosomes of a sample.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
#[non_exhaustive]
pub enum Karyotype {
    /// Two alleles on X
    #[value(name = "XX")]
    Xx,
    /// One allele on X, and one on Y
    #[value(name = "XY")]
    Xy,
}

/// What the user says of a sample.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Options {
    /// The genome: for flanks, and for decoding CRAM.
    pub reference: Option<PathBuf>,
    /// The copies of a locus. Without one, there are as many alleles as the reads support.
    pub ploidy: Option<usize>,
    /// It sets the ploidy on X and Y, and elsewhere a ploidy of 2 unless one is given.
    pub karyotype: Option<Karyotype>,
    /// Whether duplicates and QC failures are used.
    pub keeps_duplicates: bool,
}

impl Options {
    fn open_reference(&self) -> Result<Option<Arc<Reference>>> {
        Ok(self.reference.as_deref().map(Reference::open).transpose()?.map(Arc::new))
    }

    fn ploidy_at(&self, region: Option<&Region>, assembly: Option<Assembly>) -> Option<usize> {
        let is_single = |region: &Region| match bare_name(&region.name) {
            "X" => {
                !assembly.is_some_and(|it| it.is_pseudoautosomal(region.span.unwrap_or_default()))
            }
            name => name == "Y",
        };
        match self.karyotype {
            Some(Karyotype::Xy) if region.is_some_and(is_single) => Some(1),
            Some(_) => self.ploidy.or(Some(2)),
            None => self.ploidy,
        }
    }
}

/// Where a tract lies in a genome.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Position {
    pub(crate) region: Region,
    /// The strand that reads as the motif.
    pub(crate) strand: Strand,
    /// The genome's bases there, after the one before them, if they are known.
    pub(crate) bases: Option<Vec<u8>>,
}

/// The tract in each read that holds it.
#[derive(Clone, Debug)]
pub(crate) struct LocusExcerpts {
    pub(crate) target: Target,
    /// The `SM` of its reads, if their file holds several samples.
    pub(crate) sample: Option<String>,
    pub(crate) excerpts: Vec<Excerpt>,
    pub(crate) position: Option<Position>,
    /// Whether the reads are those that are aligned there.
    pub(crate) is_aligned: bool,
    pub(crate) library: Option<Library>,
    pub(crate) ploidy: Option<usize>,
    /// How many records were looked at, and how many duplicates and QC failures were not.
    pub(crate) records: usize,
    pub(crate) skipped: usize,
    /// What the user should know of how the tract was sought.
    pub(crate) remarks: Vec<String>,
}

/// The reads of one locus in one sample, and their alleles.
#[derive(Clone, Debug)]
pub(crate) struct Genotype {
    /// What was found. Its excerpts have moved to `reads`.
    pub(crate) observed: LocusExcerpts,
    /// That of most reads.
    pub(crate) model: Model,
    pub(crate) reads: Vec<Read>,
    /// Shortest first.
    pub(crate) alleles: Vec<CalledAllele>,
}

impl LocusExcerpts {
    fn new(target: Target) -> Self {
        Self {
            target,
            sample: None,
            excerpts: Vec::new(),
            position: None,
            is_aligned: false,
            library: None,
            ploidy: None,
            records: 0,
            skipped: 0,
            remarks: Vec::new(),
        }
    }

    /// With the ploidy of the target's own chromosome.
    fn of(target: Target, options: &Options) -> Self {
        let region = target.catalogued().and_then(|locus| locus.regions.first());
        Self { ploidy: options.ploidy_at(region, None), ..Self::new(target) }
    }

    /// Finds the SNVs now, for excerpts that are to be called without their alignments.
    pub(crate) fn phase(&mut self) {
        let snvs = snvs::of(self.excerpts.iter());
        for (excerpt, snvs) in self.excerpts.iter_mut().zip(snvs) {
            (excerpt.snvs, excerpt.alignment) = (snvs, None);
        }
    }

    /// How the tract is measured in DNA, and in protein.
    pub(crate) fn models(&self) -> [Model; 2] {
        [Alphabet::Dna, Alphabet::Protein].map(|alphabet| self.target.model(alphabet).into_owned())
    }

    pub(crate) fn call(mut self, progress: &Progress) -> Result<Genotype> {
        let excerpts = std::mem::take(&mut self.excerpts);
        let (model, reads, alleles) =
            call(excerpts, self.models(), self.library, self.ploidy, progress)?;
        Ok(Genotype { observed: self, model, reads, alleles })
    }
}

/// Measures `excerpts` by [`LocusExcerpts::models`], and calls the alleles of their commoner alphabet.
pub(crate) fn call(
    mut excerpts: Vec<Excerpt>,
    [dna, protein]: [Model; 2],
    library: Option<Library>,
    ploidy: Option<usize>,
    progress: &Progress,
) -> Result<(Model, Vec<Read>, Vec<CalledAllele>)> {
    molecules::drop_duplex_parents(&mut excerpts);
    molecules::tie_mates(&mut excerpts);
    let mut reads = Read::measure_all(excerpts, [&dna, &protein], progress)?;
    let proteins = reads.iter().filter(|read| read.excerpt.alphabet == Alphabet::Protein).count();
    let model = if 2 * proteins > reads.len() { protein } else { dna };
    let alleles = Caller { model: &model, library, ploidy, progress }.call(&mut reads)?;
    reads.iter_mut().for_each(|read| read.excerpt.alignment = None);
    Ok((model, reads, alleles))
}
