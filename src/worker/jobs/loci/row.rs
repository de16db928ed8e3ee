//! A locus with its alleles in each sample, and the growing table of them.

use std::collections::{BTreeMap, BTreeSet};

use crate::genotype::workflow::Call;
use crate::genotype::{CalledAllele, Note};
use crate::io::genotype_table::{AlleleRow, Outcome};
use crate::loci::{Catalog, Class, Locus};
use crate::seq::Region;
use crate::worker::Shared;

/// No screen is wider, so no more of a structure is kept.
const STRUCTURE_LETTERS: usize = 400;

/// How much an outcome calls for a look, from least to most.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Concern {
    NotSought,
    NoReads,
    /// The locus has no ranges.
    Unclassed,
    Normal,
    Failed,
    /// Between normal and a premutation, or not known to be either.
    Mild(Class),
    /// Some reads suggest a worse allele than those that were called.
    Suspect,
    Grave(Class),
}

impl Concern {
    pub(crate) fn of(outcome: &Outcome) -> Self {
        match outcome {
            Outcome::Called(alleles) => {
                alleles.iter().map(Self::of_allele).max().unwrap_or(Self::NoReads)
            }
            Outcome::NoReads => Self::NoReads,
            Outcome::NotSought => Self::NotSought,
            Outcome::Failed(_) => Self::Failed,
        }
    }

    pub(crate) fn of_allele(allele: &AlleleRow) -> Self {
        let is_suspect = |note: &str| {
            note.starts_with("longer-reads") || note == Note::PossibleExpansion.to_string()
        };
        match allele.class {
            Some(class) if class >= Class::Premutation => Self::Grave(class),
            _ if allele.notes.split_terminator(',').any(is_suspect) => Self::Suspect,
            Some(Class::Normal) => Self::Normal,
            Some(class) => Self::Mild(class),
            None => Self::Unclassed,
        }
    }

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::NotSought => "not sought",
            Self::NoReads => "without reads",
            Self::Unclassed => "without ranges",
            Self::Normal => "normal",
            Self::Failed => "failed",
            Self::Suspect => "may be longer",
            Self::Mild(class) | Self::Grave(class) => class.name(),
        }
    }
}

pub(crate) struct LocusRow {
    pub(crate) name: String,
    /// Its index in the catalogue, which a locus of a saved table may lack.
    entry: Option<usize>,
    pub(crate) region: Option<Region>,
    /// One for each sample.
    pub(crate) outcomes: Vec<Outcome>,
    /// The worst of any sample.
    pub(crate) concern: Concern,
    pub(super) has_notes: bool,
    /// The letters of the longest allele, and the reads of the sample that has the fewest.
    pub(super) longest: usize,
    pub(crate) reads: usize,
}

impl LocusRow {
    pub(super) fn new(
        name: String,
        entry: Option<usize>,
        region: Option<Region>,
        outcomes: Vec<Outcome>,
    ) -> Self {
        let concern = Concern::NoReads;
        Self { name, entry, region, outcomes, concern, has_notes: false, longest: 0, reads: 0 }
    }

    /// With what it is sorted by, once its outcomes are all there.
    pub(super) fn ranked(self) -> Self {
        let reads = |outcome: &Outcome| outcome.alleles().iter().map(|it| it.reads).sum();
        let has_notes = self.alleles().any(|allele| !allele.notes.is_empty());
        Self {
            concern: self.outcomes.iter().map(Concern::of).max().unwrap_or(Concern::NoReads),
            has_notes,
            longest: self.alleles().map(|allele| allele.length).max().unwrap_or(0),
            reads: self.outcomes.iter().map(reads).min().unwrap_or(0),
            ..self
        }
    }

    pub(super) fn called(entry: usize, catalog: &Catalog, calls: Vec<Call>) -> Self {
        let placed = calls.iter().filter(|call| !call.alleles.is_empty()).chain(&calls);
        let region = placed.filter_map(|call| call.position.as_ref()).next();
        let region = region.map(|position| position.region.clone());
        let outcome = |call: Call| match call.failure {
            Some(cause) => Outcome::Failed(cause),
            None if call.lacks_flanks => Outcome::NotSought,
            None if call.alleles.is_empty() => Outcome::NoReads,
            None => Outcome::Called(call.alleles.into_iter().map(allele_row).collect()),
        };
        let name = catalog.loci()[entry].name.clone();
        Self::new(name, Some(entry), region, calls.into_iter().map(outcome).collect()).ranked()
    }

    pub(crate) fn locus<'a>(&self, catalog: &'a Catalog) -> Option<&'a Locus> {
        catalog.loci().get(self.entry?)
    }

    /// Those of all samples.
    pub(crate) fn alleles(&self) -> impl Iterator<Item = &AlleleRow> + Clone {
        self.outcomes.iter().flat_map(Outcome::alleles)
    }
}

fn allele_row(allele: CalledAllele) -> AlleleRow {
    let structure = allele.structure.spell(&allele.consensus);
    AlleleRow {
        structure: structure.chars().take(STRUCTURE_LETTERS).collect(),
        notes: allele.notes_text(),
        copies: allele.count.copies,
        reads: allele.reads,
        low: allele.low,
        high: allele.high,
        class: allele.class,
        is_spanning: allele.is_spanning,
        dosage: allele.dosage,
        length: allele.consensus.len(),
        haplotype: allele.haplotype,
        methylation: allele.methylation,
        estimate: allele.estimate.map(|it| [it.copies, it.low, it.high]),
        makeup: allele.makeup,
    }
}

/// The loci so far, in the order of the genome. A snapshot shares the rows, and so is cheap.
#[derive(Clone, Default)]
pub(crate) struct Rows {
    pub(crate) samples: Shared<Vec<String>>,
    batches: Vec<Shared<Vec<Shared<LocusRow>>>>,
    /// The rows after the last full batch.
    tail: Vec<Shared<LocusRow>>,
    /// How many loci there will be.
    pub(crate) expected: usize,
    /// How many loci have each concern.
    pub(crate) tally: BTreeMap<Concern, usize>,
    /// Where the ranges of the called loci come from.
    pub(crate) sources: BTreeSet<String>,
}

impl Rows {
    pub(super) const BATCH: usize = 256;

    pub(super) fn new(samples: Vec<String>, expected: usize) -> Self {
        Self { samples: Shared::new(samples), expected, ..Self::default() }
    }

    pub(super) fn push(&mut self, row: LocusRow, catalog: &Catalog) {
        *self.tally.entry(row.concern).or_default() += 1;
        let called = row.locus(catalog).filter(|_| row.alleles().next().is_some());
        let is_new = |it: &&Locus| !it.source.is_empty() && !self.sources.contains(&it.source);
        let source = called.filter(is_new).map(|locus| locus.source.clone());
        self.sources.extend(source);
        self.tail.push(Shared::new(row));
        if self.tail.len() == Self::BATCH {
            self.batches.push(Shared::new(std::mem::take(&mut self.tail)));
        }
    }

    pub(crate) fn len(&self) -> usize {
        self.batches.len() * Self::BATCH + self.tail.len()
    }

    /// Whether these are `earlier` with more rows, rather than those of another run.
    pub(crate) fn continues(&self, earlier: &Self) -> bool {
        self.samples == earlier.samples && self.len() >= earlier.len()
    }
}

impl std::ops::Index<usize> for Rows {
    type Output = LocusRow;

    fn index(&self, index: usize) -> &LocusRow {
        &self.batches.get(index / Self::BATCH).map_or(&self.tail, |full| full)[index % Self::BATCH]
    }
}
