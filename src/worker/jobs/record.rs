//! Reading one record from an indexed file, and simple facts about it.

use super::{Piece, if_larger};
use crate::Result;
use crate::genotype::{Recognised, locus_near};
use crate::loci::Catalog;
use crate::seq::{Sequence, Span, composition};
use crate::worker::{Context, Job, Record, Shared};

/// A stretch of the record to show.
#[derive(PartialEq)]
pub(crate) struct FetchJob {
    pub(crate) record: Record,
    pub(crate) span: Span,
}

impl Job for FetchJob {
    type Output = Shared<Sequence>;
    const NAME: &'static str = "reading";

    fn run(&self, context: &Context<Self>) -> Result<Self::Output> {
        self.record.fetch(Some(self.span), context.progress)
    }
}

/// The whole of the record to compare with.
#[derive(PartialEq)]
pub(crate) struct ComparedJob(pub(crate) Record);

impl Job for ComparedJob {
    type Output = Shared<Sequence>;
    const NAME: &'static str = "reading";

    fn warning(&self) -> Option<String> {
        if_larger(self.0.len(), 5_000_000)
    }

    fn run(&self, context: &Context<Self>) -> Result<Self::Output> {
        self.0.fetch(None, context.progress)
    }
}

/// How often each residue occurs.
#[derive(PartialEq)]
pub(crate) struct CompositionJob(pub(crate) Shared<Sequence>);

impl Job for CompositionJob {
    type Output = [usize; 256];
    const NAME: &'static str = "counting";

    fn run(&self, context: &Context<Self>) -> Result<Self::Output> {
        composition(&self.0.letters, context.progress)
    }
}

/// The disease locus or polyQ gene, if any, whose tract a repeat is.
#[derive(PartialEq)]
pub(crate) struct GeneJob {
    pub(crate) repeat: Piece,
    pub(crate) catalog: Shared<Catalog>,
}

impl Job for GeneJob {
    type Output = Option<Recognised>;
    const NAME: &'static str = "gene";

    fn run(&self, _: &Context<Self>) -> Result<Self::Output> {
        let Piece { sequence, span, .. } = &self.repeat;
        Ok(locus_near(&sequence.letters, sequence.alphabet, *span, &self.catalog))
    }
}
