//! The caller for programs: a locus and reads in, a genotype out.

use std::path::Path;

use super::source::{LocusExcerpts, Options, Query};
use super::{CalledAllele, Interval, Note};
use crate::io::SequenceReader;
use crate::io::alignments::is_alignment_input;
use crate::loci::{Catalog, Class};
use crate::seq::{Alphabet, Sequence};
use crate::{Error, Progress, Result};

/// What one sample has at one locus.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct LocusCall {
    /// The `SM` of the reads, if their file holds several samples.
    pub sample: Option<String>,
    /// -10 log10 of the chance that the genotype is wrong, up to 60; `None` without reads.
    pub quality: Option<u8>,
    /// Shortest first.
    pub alleles: Vec<AlleleCall>,
}

/// One allele of a [`LocusCall`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct AlleleCall {
    /// By the convention of the locus; a lower bound if no read spans the allele.
    pub copies: usize,
    /// The range that holds its copies with a chance of 95%.
    pub interval: Interval,
    /// For research, not for diagnosis. `None` at a locus without ranges.
    pub class: Option<Class>,
    /// Whether reads span it.
    pub is_spanning: bool,
    /// How many copies of the locus have it; `None` without a ploidy.
    pub dosage: Option<usize>,
    /// How many molecules support it.
    pub reads: usize,
    /// Its bases on the strand of the motif, as far as a read shows them.
    pub sequence: Vec<u8>,
    /// Those bases spelled out, as in `(CAG)21 CAA CAG`.
    pub structure: String,
    /// As the `notes` column has them, such as `low-quality`.
    pub notes: Vec<String>,
}

/// Genotypes the `locus` of `catalog` in unaligned `reads`, by its flanks.
pub fn call_reads(
    reads: &[Sequence],
    catalog: &Catalog,
    locus: &str,
    options: &Options,
    progress: &Progress,
) -> Result<LocusCall> {
    let query = query(locus, catalog, options)?;
    LocusCall::of(query.in_records(reads.iter().map(Ok), options, progress)?, progress)
}

/// Genotypes the `locus` of `catalog` in each sample of a BAM, CRAM, SAM, FASTQ or FASTA file.
pub fn call_file(
    path: impl AsRef<Path>,
    catalog: &Catalog,
    locus: &str,
    options: &Options,
    progress: &Progress,
) -> Result<Vec<LocusCall>> {
    let (path, query) = (path.as_ref(), query(locus, catalog, options)?);
    let records = || SequenceReader::open(path, None::<Alphabet>, progress);
    let samples = match is_alignment_input(path) {
        true => query.in_alignments(path, &[], options, progress)?,
        false => vec![query.in_records(records()?, options, progress)?],
    };
    samples.into_iter().map(|sample| LocusCall::of(sample, progress)).collect()
}

fn query(locus: &str, catalog: &Catalog, options: &Options) -> Result<Query> {
    match options.ploidy {
        Some(0 | 65..) => Err(Error::Usage("the ploidy must be from 1 to 64".into())),
        _ => Query::named(locus, catalog),
    }
}

impl LocusCall {
    fn of(observed: LocusExcerpts, progress: &Progress) -> Result<Self> {
        let genotype = observed.call(progress)?;
        let allele = |allele: CalledAllele| AlleleCall {
            copies: allele.count.copies,
            interval: allele.interval.unwrap_or(Interval { low: allele.count.copies, high: None }),
            class: allele.class,
            is_spanning: allele.is_spanning,
            dosage: allele.dosage,
            reads: allele.reads,
            structure: allele.structure.spell(&allele.consensus),
            notes: allele.notes.iter().map(Note::to_string).collect(),
            sequence: allele.consensus,
        };
        Ok(Self {
            sample: genotype.observed.sample,
            quality: genotype.alleles.first().and_then(|allele| allele.quality),
            alleles: genotype.alleles.into_iter().map(allele).collect(),
        })
    }
}
