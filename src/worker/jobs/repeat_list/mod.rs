//! The rows of the lists of repeats: those of the open record, and those of all records.

mod listing;

use std::time::{Duration, Instant};

use rayon::prelude::*;

pub(crate) use listing::{RepeatListJob, RepeatListing, RepeatOrder};

use super::{Annotation, Repeats};
use crate::Result;
use crate::genes::{Genes, InGene};
use crate::repeats::structure::spell;
use crate::repeats::tandem::{self, Params, Repeat};
use crate::seq::{Alphabet, Sequence, Span};
use crate::worker::{Context, Job, Records, Shared};

/// No list is wider, so no more of a structure is kept.
const SPELLED_BLOCKS: usize = 24;
const SPELLED_LENGTH: usize = 120;
/// Records are searched in groups of about this total length.
const GROUP_LENGTH: usize = 200_000;
const PUBLISH_INTERVAL: Duration = Duration::from_millis(100);

pub(crate) struct RepeatRow {
    pub(crate) record: usize,
    /// In the whole record.
    pub(crate) span: Span,
    pub(crate) alphabet: Alphabet,
    pub(crate) motif: Box<[u8]>,
    pub(crate) copies: f64,
    pub(crate) purity: f64,
    pub(crate) longest_pure: usize,
    pub(crate) structure: Box<str>,
    pub(crate) in_gene: Option<Box<InGene>>,
}

impl RepeatRow {
    fn new(record: usize, sequence: &Sequence, repeat: &Repeat, genes: &Genes) -> Self {
        let structure =
            spell(&sequence.letters, &repeat.blocks[..repeat.blocks.len().min(SPELLED_BLOCKS)]);
        let is_cut = repeat.blocks.len() > SPELLED_BLOCKS || structure.len() > SPELLED_LENGTH;
        Self {
            record,
            span: repeat.span.shifted(sequence.offset),
            alphabet: sequence.alphabet,
            motif: repeat.motif.as_slice().into(),
            copies: repeat.copies,
            purity: repeat.purity,
            longest_pure: repeat.longest_pure,
            structure: structure
                .chars()
                .take(SPELLED_LENGTH)
                .chain(is_cut.then_some('…'))
                .collect::<String>()
                .into(),
            in_gene: genes.describe(sequence, repeat).map(Box::new),
        }
    }
}

/// The rows so far, in the order of the records. A snapshot shares them, and so is cheap.
#[derive(Clone, Default)]
pub(crate) struct RepeatRows {
    /// Each batch with the index of its first row.
    batches: Vec<(usize, Shared<Vec<RepeatRow>>)>,
    /// How many records have been searched.
    pub(crate) searched: usize,
    pub(crate) has_genes: bool,
}

impl RepeatRows {
    pub(crate) fn len(&self) -> usize {
        self.batches.last().map_or(0, |(first, batch)| first + batch.len())
    }

    pub(crate) fn get(&self, index: usize) -> Option<&RepeatRow> {
        let batch = self.batches.partition_point(|batch| batch.0 <= index).checked_sub(1)?;
        self.batches[batch].1.get(index - self.batches[batch].0)
    }

    fn iter(&self) -> impl Iterator<Item = &RepeatRow> {
        self.batches.iter().flat_map(|batch| batch.1.iter())
    }

    fn extend(&mut self, batch: Vec<RepeatRow>) {
        if !batch.is_empty() {
            self.batches.push((self.len(), Shared::new(batch)));
        }
    }
}

#[derive(PartialEq)]
pub(crate) struct GenesJob(pub(crate) Vec<Shared<Annotation>>);

impl Job for GenesJob {
    type Output = Genes;
    const NAME: &'static str = "genes";

    fn run(&self, _: &Context<Self>) -> Result<Genes> {
        Ok(Genes::new(self.0.iter().map(|file| &file[..])))
    }
}

#[derive(PartialEq)]
pub(crate) struct OpenRepeatsJob {
    pub(crate) record: usize,
    pub(crate) sequence: Shared<Sequence>,
    pub(crate) repeats: Shared<Repeats>,
    pub(crate) genes: Shared<Genes>,
}

impl Job for OpenRepeatsJob {
    type Output = RepeatRows;
    const NAME: &'static str = "list";

    fn run(&self, context: &Context<Self>) -> Result<RepeatRows> {
        let Self { record, sequence, repeats, genes } = self;
        let mut rows =
            RepeatRows { has_genes: genes.has_record(&sequence.name), ..Default::default() };
        let row = |repeat| {
            context.progress.check().map(|()| RepeatRow::new(*record, sequence, repeat, genes))
        };
        rows.extend(repeats.list.iter().map(row).collect::<Result<_>>()?);
        Ok(rows)
    }
}

#[derive(Clone, PartialEq)]
pub(crate) struct AllRepeatsJob {
    pub(crate) records: Records,
    pub(crate) params: Params,
    pub(crate) genes: Shared<Genes>,
    /// The rows of the records that had been read before.
    pub(crate) earlier: Option<Shared<RepeatRows>>,
}

impl Job for AllRepeatsJob {
    type Output = RepeatRows;
    const NAME: &'static str = "all repeats";
    const PARALLEL: bool = true;

    fn run(&self, context: &Context<Self>) -> Result<RepeatRows> {
        let (Self { records, params, genes, .. }, quiet) = (self, context.progress.silent());
        let mut rows = self.earlier.as_deref().cloned().unwrap_or_default();
        rows.has_genes = !genes.is_empty();
        let search = |index: usize| {
            let Some(record) = records.get(index) else { return Ok(Vec::new()) };
            let sequence = record.fetch(None, &quiet)?;
            let found = tandem::find(&sequence.letters, sequence.alphabet, params, &quiet)?;
            Ok(found.iter().map(|repeat| RepeatRow::new(index, &sequence, repeat, genes)).collect())
        };
        context
            .progress
            .begin("", records.iter().skip(rows.searched).map(|it| it.len() as u64).sum());
        let mut published = None::<Instant>;
        while rows.searched < records.len() {
            let (first, mut length) = (rows.searched, 0);
            while let Some(record) = records.get(rows.searched).filter(|_| length < GROUP_LENGTH) {
                (rows.searched, length) = (rows.searched + 1, length + record.len() + 1);
            }
            let found: Vec<Vec<_>> =
                (first..rows.searched).into_par_iter().map(search).collect::<Result<_>>()?;
            rows.extend(found.into_iter().flatten().collect());
            context.progress.advance(length as u64)?;
            if published.is_none_or(|it| it.elapsed() >= PUBLISH_INTERVAL)
                || length > 2 * GROUP_LENGTH
            {
                context.publish(rows.clone());
                published = Some(Instant::now());
            }
        }
        Ok(rows)
    }
}
