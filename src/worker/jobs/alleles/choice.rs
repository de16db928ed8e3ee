//! Which tract the user means.

use std::collections::BTreeMap;
use std::path::PathBuf;

use crate::genotype::source::{LocusCalls, Options, Query, Survey};
use crate::genotype::{Target, polyq_tracts};
use crate::loci::Catalog;
use crate::repeats::tandem;
use crate::seq::{Alphabet, Sequence};
use crate::waterfall::Waterfall;
use crate::worker::jobs::Piece;
use crate::worker::{Record, Records, Shared};
use crate::{Error, Progress, Result};

/// A guess at the tract looks at no more records and bases than these.
const GUESS_RECORDS: usize = 1000;
const GUESS_BASES: usize = 2_000_000;

#[derive(Clone, PartialEq)]
pub(crate) enum TractChoice {
    /// The polyQ gene that most records hold, or else the longest repeat of this record.
    Guess(Shared<Sequence>),
    Repeat {
        tract: Piece,
        motif: Vec<u8>,
    },
    /// A locus of the catalogue, or a polyQ gene.
    Locus {
        name: String,
    },
    Given(Shared<Target>),
    /// A repeat of the genome to which the samples were aligned.
    GenomeRepeat(Shared<GenomeRepeat>),
}

/// A locus that need not be in the explorer's catalogue, with all that it takes to genotype it.
pub(crate) struct GenomeRepeat {
    /// The locus is its only own one.
    pub(crate) catalog: Shared<Catalog>,
    pub(crate) files: Vec<PathBuf>,
    pub(crate) options: Options,
    /// The name of the sample that the view opens on.
    pub(crate) sample: Option<String>,
}

impl GenomeRepeat {
    pub(super) fn waterfall(&self, progress: &Progress) -> Result<Waterfall> {
        let mut survey = Survey::open(&self.files, &self.catalog, &[], &self.options)?;
        survey.keep_reads();
        let names: Vec<_> = survey.samples.iter().map(|sample| sample.name.clone()).collect();
        let (mut genotypes, mut remarks) = (Vec::new(), Vec::new());
        survey.run(progress, &mut |LocusCalls { calls, .. }| {
            for (name, call) in names.iter().zip(calls) {
                let cause = call.failure.clone().unwrap_or_else(|| "no reads".to_owned());
                match call.into_genotype() {
                    Some(genotype) => genotypes.push((name.clone(), genotype)),
                    None => remarks.push(format!("{name}: {cause}")),
                }
            }
            Ok(())
        })?;
        let waterfall = Waterfall::new(genotypes, progress)?;
        let mut waterfall = waterfall.ok_or_else(|| Error::Invalid(remarks.join("; ")))?;
        waterfall.remarks.splice(..0, remarks);
        Ok(waterfall)
    }
}

impl TractChoice {
    /// Fails at once for a name that is neither a polyQ gene nor in the catalogue.
    pub(crate) fn locus(name: &str, catalog: &Catalog) -> Result<Self> {
        Query::named(name, catalog).map(|_| Self::Locus { name: name.to_owned() })
    }

    /// Whether the tract was chosen in one of the open records.
    pub(crate) fn is_of_a_record(&self) -> bool {
        self.alphabet().is_some()
    }

    /// That of the record in which the tract was chosen.
    pub(super) fn alphabet(&self) -> Option<Alphabet> {
        match self {
            Self::Guess(own) | Self::Repeat { tract: Piece { sequence: own, .. }, .. } => {
                Some(own.alphabet)
            }
            Self::Locus { .. } | Self::Given(_) | Self::GenomeRepeat(_) => None,
        }
    }

    pub(super) fn resolve(
        &self,
        records: &Records,
        catalog: &Catalog,
        progress: &Progress,
    ) -> Result<Query> {
        let around = |own: &Sequence, span, motif: &[u8]| {
            Target::around(&own.letters, own.alphabet, span, motif, catalog)
        };
        Ok(Query::Given(Box::new(match self {
            Self::Locus { name } => return Query::named(name, catalog),
            Self::GenomeRepeat(placed) => {
                let name = placed.catalog.loci().first().map_or("", |locus| &locus.name);
                return Query::named(name, &placed.catalog);
            }
            Self::Given(target) => Target::clone(target),
            Self::Repeat { tract, motif } => around(&tract.sequence, tract.span, motif)?,
            Self::Guess(own) => {
                if let Some(gene) = commonest_gene(records, own.alphabet, catalog, progress)? {
                    return Query::named(&gene, catalog);
                }
                let start = &own.letters[..own.len().min(GUESS_BASES)];
                let repeats = tandem::find(start, own.alphabet, &Default::default(), progress)?;
                let longest = repeats.iter().max_by_key(|repeat| repeat.span.len());
                let longest = longest.ok_or_else(|| {
                    let advice = "press a on one in Browse, or use :locus";
                    Error::Invalid(format!("{} holds no repeat; {advice}", own.name))
                })?;
                around(own, longest.span, &longest.motif)?
            }
        })))
    }
}

/// Among records from all over the list, as many as can be searched at once.
fn commonest_gene(
    records: &Records,
    alphabet: Alphabet,
    catalog: &Catalog,
    progress: &Progress,
) -> Result<Option<String>> {
    let stride = records.len().div_ceil(GUESS_RECORDS).max(1);
    let spread = records.iter().step_by(stride).filter_map(Record::loaded);
    let (mut counts, mut bases) = (BTreeMap::<String, usize>::new(), 0);
    for sequence in spread.filter(|sequence| sequence.alphabet == alphabet) {
        progress.check()?;
        bases += sequence.len();
        if bases > GUESS_BASES {
            break;
        }
        for found in polyq_tracts(&sequence.letters, alphabet, catalog) {
            *counts.entry(found.gene).or_default() += 1;
        }
    }
    Ok(counts.into_iter().max_by_key(|count| count.1).map(|count| count.0))
}
