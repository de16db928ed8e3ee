//! One tract in every sample, genotyped as the `alleles` command does it, and laid out as a waterfall.

mod choice;
mod folds;
mod inputs;
mod people;
mod units;

use std::borrow::Borrow;
use std::path::Path;

use super::if_larger;
use crate::genotype::source::{Genotype, LocusExcerpts, Options, Query};
use crate::loci::Catalog;
use crate::seq::{Alphabet, Sequence};
use crate::waterfall::Waterfall;
use crate::worker::{Context, Job, Records, Shared};
use crate::{Error, Progress, Result};
pub(crate) use choice::{GenomeRepeat, TractChoice};
pub(crate) use folds::{FoldJob, Folds};
pub(crate) use inputs::Input;
pub(crate) use people::People;
pub(crate) use units::{UnitRows, UnitsJob};

#[derive(PartialEq)]
pub(crate) struct AllelesJob {
    pub(crate) choice: TractChoice,
    /// One for each sample.
    pub(crate) inputs: Vec<Input>,
    /// Empty unless an input or a guess needs them, so that loading more does not start it over.
    pub(crate) records: Records,
    pub(crate) catalog: Shared<Catalog>,
    pub(crate) options: Options,
    /// Picks the reads of aligned samples.
    pub(crate) region: Option<String>,
    pub(crate) lacks_alignments: bool,
    pub(crate) people: People,
}

struct Held(Shared<Sequence>);

impl Borrow<Sequence> for Held {
    fn borrow(&self) -> &Sequence {
        &self.0
    }
}

impl AllelesJob {
    fn genotypes(
        &self,
        input: &Input,
        query: &Query,
        options: &Options,
        progress: &Progress,
    ) -> Result<Vec<Genotype>> {
        // Only a pass over a whole genome would find a repeat that has no known place.
        let is_unplaced = self.choice.is_of_a_record()
            && self.region.is_none()
            && matches!(query, Query::Given(it) if it.catalogued().is_none());
        let observed = match input {
            Input::Aligned(_, open) if is_unplaced => {
                vec![self.in_records(open.clone(), query, options, progress)?]
            }
            Input::Aligned(path, _) => self.in_alignments(path, query, options, progress)?,
            Input::Records { ranges, .. } => {
                vec![self.in_records(ranges.iter().cloned().flatten(), query, options, progress)?]
            }
        };
        progress.begin("alleles", 0);
        observed.into_iter().map(|sample| sample.call(&progress.silent())).collect()
    }

    fn in_alignments(
        &self,
        path: &Path,
        query: &Query,
        options: &Options,
        progress: &Progress,
    ) -> Result<Vec<LocusExcerpts>> {
        // A locus that was recognised in one read is found in the others by their alignments.
        let recognised = match query {
            Query::Given(target) if self.choice.is_of_a_record() => target.catalogued(),
            _ => None,
        };
        let named = recognised.map(|it| Query::named(&it.name, &self.catalog)).transpose()?;
        let query = named.as_ref().unwrap_or(query);
        // The region of the command line does not bind a locus that is chosen later.
        let is_free = self.region.is_some() && query.is_named();
        match query.in_alignments(path, self.region.as_slice(), options, progress) {
            Ok(observed) if !is_free || observed.iter().any(|it| !it.excerpts.is_empty()) => {
                Ok(observed)
            }
            Err(error) if !is_free => Err(error),
            _ => query.in_alignments(path, &[], options, progress),
        }
    }

    fn in_records(
        &self,
        indices: impl Iterator<Item = usize> + Clone,
        query: &Query,
        options: &Options,
        progress: &Progress,
    ) -> Result<LocusExcerpts> {
        progress.begin("alleles", indices.clone().count() as u64);
        let (quiet, mut given) = (progress.silent(), Vec::new());
        let fetch = |index: usize| {
            progress.advance(1)?;
            let Some(record) = self.records.get(index) else { return Ok(None) };
            let sequence = record.fetch(None, &quiet)?;
            let suits = self.choice.alphabet().is_none_or(|alphabet| alphabet == sequence.alphabet);
            given.extend(suits.then_some(index));
            Ok(suits.then_some(Held(sequence)))
        };
        let mut observed =
            query.in_records(indices.map(fetch).filter_map(Result::transpose), options, &quiet)?;
        for excerpt in &mut observed.excerpts {
            excerpt.record = excerpt.record.map(|nth| given[nth]);
        }
        Ok(observed)
    }
}

impl Job for AllelesJob {
    type Output = Waterfall;
    const NAME: &'static str = "alleles";
    const PARALLEL: bool = true;

    fn warning(&self) -> Option<String> {
        if_larger(self.records.letters(), 500_000_000)
    }

    /// A sample that fails is a remark, unless no other has anything to show.
    fn run(&self, context: &Context<Self>) -> Result<Waterfall> {
        let (progress, options) = (context.progress, &self.options);
        if let TractChoice::GenomeRepeat(placed) = &self.choice {
            return placed.waterfall(progress);
        }
        let query = &self.choice.resolve(&self.records, &self.catalog, progress)?;
        // Loose records are not those of one person.
        let loose = &Options { ploidy: None, karyotype: None, ..options.clone() };
        let is_protein = self.choice.alphabet() == Some(Alphabet::Protein);
        let (mut genotypes, mut failures) = (Vec::new(), Vec::new());
        for (input, name) in
            self.inputs.iter().zip(inputs::names(&self.inputs, options.reference.as_deref()))
        {
            if is_protein && matches!(input, Input::Aligned(..)) {
                continue;
            }
            if !self.people.wants(input.path()) {
                continue;
            }
            let (name, own) = self.people.of_file(input.path(), name, options);
            let options = if input.path().is_some() { &own } else { loose };
            // That a sample has nothing is news only at a named locus.
            let is_expected = input.path().is_some() && query.is_named();
            match self.genotypes(input, query, options, progress) {
                Ok(samples) => genotypes.extend(samples.into_iter().map(|genotype| {
                    (
                        is_expected,
                        (genotype.observed.sample.clone().unwrap_or(name.clone()), genotype),
                    )
                })),
                Err(Error::Cancelled) => return Err(Error::Cancelled),
                Err(error) => failures.push((input.path().map(|_| name), error)),
            }
        }
        if genotypes.iter().any(|it| !it.1.1.reads.is_empty()) {
            genotypes.retain(|(is_expected, it)| *is_expected || !it.1.reads.is_empty());
        } else if !failures.is_empty() && !genotypes.iter().any(|it| it.0) {
            return Err(failures.remove(0).1);
        }
        let mut genotypes = genotypes.into_iter().map(|it| it.1).collect();
        self.people.keep_chosen(&mut genotypes);
        let waterfall = Waterfall::new(genotypes, progress)?;
        let mut waterfall =
            waterfall.ok_or_else(|| Error::Invalid("no reads or records are open".into()))?;
        self.people.introduce(&mut waterfall, options);
        let failed =
            failures.into_iter().filter_map(|(name, error)| Some(format!("{}: {error}", name?)));
        let piped = "piped reads are searched by their flanks, without their alignments and tags";
        waterfall
            .remarks
            .splice(..0, failed.chain(self.lacks_alignments.then(|| piped.to_owned())));
        Ok(waterfall)
    }
}
