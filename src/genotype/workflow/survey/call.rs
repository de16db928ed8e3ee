//! The outcome of one locus in one sample.

use std::panic::{AssertUnwindSafe, catch_unwind};

use crate::genotype::workflow::source::Observe;
use crate::genotype::workflow::{Genotype, LocusExcerpts, Position};
use crate::genotype::{CalledAllele, Model, Read};
use crate::{Error, Progress, Result};

/// What one sample has at one locus.
#[derive(Clone, Debug, Default)]
pub(crate) struct Call {
    pub(crate) position: Option<Position>,
    /// None if it has no reads there.
    pub(crate) alleles: Vec<CalledAllele>,
    pub(crate) ploidy: Option<usize>,
    /// Why the locus could not be genotyped.
    pub(crate) failure: Option<String>,
    /// The duplicates and QC failures that were left out.
    pub(crate) skipped: usize,
    /// Whether it could not be sought, for want of both alignments and flanks.
    pub(crate) lacks_flanks: bool,
    /// Only after [`Survey::keep_reads`](super::Survey::keep_reads).
    pub(crate) model: Option<Box<Model>>,
    pub(crate) reads: Option<Box<(LocusExcerpts, Vec<Read>)>>,
}

impl Call {
    /// If its reads were kept.
    pub(crate) fn into_genotype(self) -> Option<Genotype> {
        let (observed, reads) = *self.reads?;
        Some(Genotype { observed, model: *self.model?, reads, alleles: self.alleles })
    }
}

fn failed(cause: impl ToString) -> Call {
    Call { failure: cause.to_string().lines().next().map(str::to_owned), ..Call::default() }
}

/// Whatever goes wrong with one locus, a panic too, is its own affair.
pub(super) fn called(observe: Observe, keeps_reads: bool, progress: &Progress) -> Result<Call> {
    let genotype = catch_unwind(AssertUnwindSafe(|| {
        observe()?.map(|observed| observed.call(progress)).transpose()
    }));
    match genotype {
        Ok(Ok(Some(Genotype { observed, model, reads, alleles }))) if keeps_reads => Ok(Call {
            position: observed.position.clone(),
            ploidy: observed.ploidy,
            skipped: observed.skipped,
            model: Some(Box::new(model)),
            reads: Some(Box::new((observed, reads))),
            alleles,
            ..Call::default()
        }),
        Ok(Ok(Some(genotype))) => {
            let LocusExcerpts { position, ploidy, skipped, .. } = genotype.observed;
            Ok(Call { position, alleles: genotype.alleles, ploidy, skipped, ..Call::default() })
        }
        Ok(Ok(None)) => Ok(Call { lacks_flanks: true, ..Call::default() }),
        Ok(Err(Error::Malformed { cause, .. })) => Ok(failed(cause)),
        Ok(Err(Error::Cancelled)) => Err(Error::Cancelled),
        Ok(Err(error)) => Ok(failed(error)),
        Err(_) => Ok(failed("a fault in repscope; please report it")),
    }
}
