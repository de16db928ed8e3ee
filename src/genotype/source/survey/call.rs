//! The outcome of one locus in one sample.

use std::panic::{AssertUnwindSafe, catch_unwind};

use crate::genotype::CalledAllele;
use crate::genotype::source::dispatch::Observe;
use crate::genotype::source::{Genotype, Position};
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
    /// Only after [`Survey::keep_reads`](super::Survey::keep_reads). Its alleles are those above.
    pub(crate) reads: Option<Box<Genotype>>,
}

impl Call {
    /// If its reads were kept.
    pub(crate) fn into_genotype(self) -> Option<Genotype> {
        Some(Genotype { alleles: self.alleles, ..*self.reads? })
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
        Ok(Ok(Some(mut genotype))) => Ok(Call {
            position: genotype.observed.position.clone(),
            ploidy: genotype.observed.ploidy,
            skipped: genotype.observed.skipped,
            alleles: std::mem::take(&mut genotype.alleles),
            reads: keeps_reads.then(|| Box::new(genotype)),
            ..Call::default()
        }),
        Ok(Ok(None)) => Ok(Call { lacks_flanks: true, ..Call::default() }),
        Ok(Err(Error::Malformed { cause, .. })) => Ok(failed(cause)),
        Ok(Err(Error::Cancelled)) => Err(Error::Cancelled),
        Ok(Err(error)) => Ok(failed(error)),
        Err(_) => Ok(failed("a fault in repscope; please report it")),
    }
}
