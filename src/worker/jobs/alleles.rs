//! One tract in every record, sorted and coloured for the waterfall.

use std::cmp::Reverse;
use std::collections::{BTreeMap, HashMap};
use std::path::{Path, PathBuf};

use rayon::prelude::*;

use super::{Piece, if_larger};
use crate::genotype::Gene;
use crate::genotype::workflow::{self, Options, Question};
use crate::repeats::alleles::{Allele, Target, Tract, call};
use crate::repeats::loci::{Catalog, polyq_tracts};
use crate::repeats::structure::Block;
use crate::repeats::tandem;
use crate::seq::{Alphabet, Sequence, Span};
use crate::worker::{Context, Job, Record, Records, Shared};
use crate::{Error, Progress, Result};

/// How many units other than the motif get a colour of their own.
pub(crate) const NAMED_VARIANTS: usize = 6;
/// The letters of each flank that are kept, to be shown at the closest zoom.
const FLANK: usize = 24;
/// A guess at the tract looks at no more records and letters than these.
const SAMPLE: (usize, usize) = (1000, 2_000_000);

/// Which tract to look for.
#[derive(Clone, PartialEq)]
pub(crate) enum Aim {
    /// The polyQ gene that most records hold, or else the longest repeat of this record.
    Guess(Shared<Sequence>),
    Repeat {
        tract: Piece,
        motif: Vec<u8>,
    },
    /// A locus of the catalogue, and the genome to take its flanks from.
    Locus {
        name: String,
        reference: Option<PathBuf>,
    },
    Given(Shared<Target>),
}

impl Aim {
    /// Fails at once for a name that is neither a polyQ gene nor in the catalogue.
    pub(crate) fn locus(name: &str, reference: Option<PathBuf>, catalog: &Catalog) -> Result<Self> {
        let is_known = catalog.get(name).is_some() || Gene::named(name).is_some();
        if is_known {
            Ok(Self::Locus { name: name.to_owned(), reference })
        } else {
            Err(catalog.unknown(name))
        }
    }
}

pub(crate) struct Read {
    pub(crate) record: usize,
    pub(crate) tract: Tract,
    /// The tract on the strand of the motif, between what is kept of its flanks.
    letters: Vec<u8>,
    before: usize,
}

impl Read {
    fn new(record: usize, sequence: &Shared<Sequence>, tract: Tract) -> Self {
        let span = Span::new(
            tract.span.start.saturating_sub(FLANK),
            sequence.len().min(tract.span.end + FLANK),
        );
        let before =
            [tract.span.start - span.start, span.end - tract.span.end][tract.strand as usize];
        let letters = Piece { sequence: sequence.clone(), span, strand: tract.strand }.letters();
        Self { record, tract, letters, before }
    }

    /// The letter at a place counted from the start of the tract, which may be in a flank.
    pub(crate) fn letter(&self, place: isize) -> Option<u8> {
        self.letters.get(self.before.checked_add_signed(place)?).copied()
    }

    /// The tract's letters, to which its blocks refer.
    pub(crate) fn letters(&self) -> &[u8] {
        &self.letters[self.before..][..self.tract.span.len()]
    }
}

/// What a unit of a tract is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum UnitKind {
    Motif,
    /// One of [`Pileup::variants`].
    Variant(usize),
    Other,
}

pub(crate) struct Pileup {
    pub(crate) target: Shared<Target>,
    pub(crate) motif: Vec<u8>,
    pub(crate) alphabet: Alphabet,
    /// Those that span the tract come first; within each group, the longest.
    pub(crate) reads: Vec<Read>,
    pub(crate) spanning: usize,
    /// The number of records that do not hold the tract.
    pub(crate) absent: usize,
    pub(crate) longest: usize,
    pub(crate) alleles: Vec<Allele>,
    /// The spanning reads with each count of copies.
    pub(crate) histogram: BTreeMap<usize, usize>,
    /// The commonest units after the motif.
    pub(crate) variants: Vec<Vec<u8>>,
    pub(crate) records: Records,
}

impl Pileup {
    pub(crate) fn kind(&self, read: &Read, block: &Block) -> UnitKind {
        let unit = &read.letters()[block.unit().range()];
        match self.variants.iter().position(|variant| variant == unit) {
            _ if block.pure => UnitKind::Motif,
            Some(rank) => UnitKind::Variant(rank),
            None => UnitKind::Other,
        }
    }

    pub(crate) fn name(&self, read: &Read) -> &str {
        self.records.get(read.record).map_or("", Record::name)
    }
}

/// Units that one read in twenty holds. Sequencing errors mostly change a unit's length, so a
/// short unit counts only if it is as long as the motif.
fn common_variants(reads: &[Read], period: usize) -> Vec<Vec<u8>> {
    let mut counts: HashMap<&[u8], usize> = HashMap::new();
    for read in reads {
        for block in read.tract.blocks.iter().filter(|block| !block.pure) {
            *counts.entry(&read.letters()[block.unit().range()]).or_default() += block.copies;
        }
    }
    let is_telling = |unit: &[u8], count: usize| {
        count * 20 >= reads.len() && (unit.len() == period || period > 12)
    };
    let mut units: Vec<_> =
        counts.into_iter().filter(|&(unit, count)| is_telling(unit, count)).collect();
    units.sort_by_key(|&(unit, count)| (Reverse(count), unit));
    units.into_iter().take(NAMED_VARIANTS).map(|(unit, _)| unit.to_vec()).collect()
}

#[derive(PartialEq)]
pub(crate) struct AllelesJob {
    pub(crate) records: Records,
    pub(crate) aim: Aim,
    pub(crate) alphabet: Alphabet,
    pub(crate) catalog: Shared<Catalog>,
}

impl AllelesJob {
    fn target(&self, progress: &Progress) -> Result<Shared<Target>> {
        let around = |own: &Sequence, span, motif: &[u8]| {
            Target::around(&own.letters, own.alphabet, span, motif, &self.catalog)
        };
        Ok(Shared::new(match &self.aim {
            Aim::Given(target) => return Ok(target.clone()),
            Aim::Locus { name, reference } => self.locus(name, reference.as_deref(), progress)?,
            Aim::Repeat { tract, motif } => around(&tract.sequence, tract.span, motif)?,
            Aim::Guess(own) => match self.commonest_gene(progress)? {
                Some(gene) => Target::locus(&gene, &self.catalog)?,
                None => {
                    let start = &own.letters[..own.len().min(SAMPLE.1)];
                    let repeats =
                        tandem::find(start, own.alphabet, &tandem::Params::default(), progress)?;
                    let longest =
                        repeats.iter().max_by_key(|repeat| repeat.span.len()).ok_or_else(|| {
                            Error::Invalid(format!(
                                "{} holds no repeat; press a on one in Browse, or use :locus",
                                own.name
                            ))
                        })?;
                    around(own, longest.span, &longest.motif)?
                }
            },
        }))
    }

    fn locus(&self, name: &str, reference: Option<&Path>, progress: &Progress) -> Result<Target> {
        let options = &Options { reference: reference.map(Path::to_owned), ..Options::default() };
        let first: Vec<&Sequence> = self.sample().map(|sequence| &**sequence).collect();
        let question = Question {
            aim: &workflow::Aim::named(name, &self.catalog)?,
            catalog: &self.catalog,
            options,
        };
        Ok(question.prepare(&first, progress)?.target)
    }

    /// Records from all over the list, as many as can be searched at once.
    fn sample(&self) -> impl Iterator<Item = &Shared<Sequence>> {
        let stride = self.records.len().div_ceil(SAMPLE.0).max(1);
        let spread = self.records.iter().step_by(stride).filter_map(Record::loaded);
        spread.filter(|sequence| sequence.alphabet == self.alphabet).scan(0, |letters, sequence| {
            *letters += sequence.len();
            (*letters <= SAMPLE.1).then_some(sequence)
        })
    }

    fn commonest_gene(&self, progress: &Progress) -> Result<Option<String>> {
        let mut counts = BTreeMap::<String, usize>::new();
        for sequence in self.sample() {
            progress.check()?;
            for found in polyq_tracts(&sequence.letters, sequence.alphabet, &self.catalog) {
                *counts.entry(found.gene).or_default() += 1;
            }
        }
        Ok(counts.into_iter().max_by_key(|count| count.1).map(|count| count.0))
    }
}

impl Job for AllelesJob {
    type Output = Pileup;
    const NAME: &'static str = "alleles";
    const PARALLEL: bool = true;

    fn warning(&self) -> Option<String> {
        if_larger(self.records.letters(), 500_000_000)
    }

    fn run(&self, context: &Context<Self>) -> Result<Pileup> {
        let (progress, inner) = (context.progress, context.progress.silent());
        let target = self.target(progress)?;
        let motif = target.motif(self.alphabet).to_vec();
        progress.begin("alleles", self.records.len() as u64);
        let measure = |index| {
            progress.advance(1)?;
            let Some(record) = self.records.get(index) else { return Ok(None) };
            let sequence = record.fetch(None, &inner)?;
            if sequence.alphabet != self.alphabet {
                return Ok(None);
            }
            Ok(target
                .measure(&sequence.letters, sequence.alphabet, &inner)?
                .map(|tract| Read::new(index, &sequence, tract)))
        };
        let measured =
            (0..self.records.len()).into_par_iter().map(measure).filter_map(Result::transpose);
        let mut reads: Vec<Read> = measured.collect::<Result<_>>()?;
        reads.par_sort_by_key(|read| {
            Reverse((read.tract.spanning, read.tract.copies, read.tract.span.len()))
        });

        let spanning = reads.partition_point(|read| read.tract.spanning);
        let mut histogram = BTreeMap::new();
        reads[..spanning]
            .iter()
            .for_each(|read| *histogram.entry(read.tract.copies).or_default() += 1);
        Ok(Pileup {
            alleles: call(reads.iter().map(|read| &read.tract), target.catalogued()),
            variants: common_variants(&reads, motif.len()),
            longest: reads.iter().map(|read| read.tract.span.len()).max().unwrap_or(0),
            absent: self.records.len() - reads.len(),
            records: self.records.clone(),
            alphabet: self.alphabet,
            target,
            motif,
            reads,
            spanning,
            histogram,
        })
    }
}
