//! A locus with its alleles in each sample, and the growing table of them.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;

use crate::cohort::describe;
use crate::genotype::source::Karyotype;
use crate::io::genotype_table::{AlleleRow, LocusGenotypes, Outcome};
use crate::loci::{Catalog, Description, Finding, Locus};
use crate::ordering::Order;
use crate::seq::Region;
use crate::worker::Shared;

/// No screen is wider, so no more of a structure is kept.
const STRUCTURE_CHARACTERS: usize = 400;

/// How much an outcome calls for a look, from least to most.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Concern {
    NotSought,
    NoReads,
    /// The locus has no ranges.
    Unclassed,
    Normal,
    Unresolved,
    Failed,
    Notable(Finding),
}

impl Concern {
    pub(crate) fn of(outcome: &Outcome) -> Self {
        match (outcome, outcome.finding()) {
            (Outcome::NoReads, _) => Self::NoReads,
            (Outcome::NotSought, _) => Self::NotSought,
            (Outcome::Failed(_), _) => Self::Failed,
            (_, Some(Finding::Unresolved)) => Self::Unresolved,
            (_, Some(finding)) if finding.is_notable() => Self::Notable(finding),
            _ if outcome.alleles().iter().any(|allele| allele.class.is_some()) => Self::Normal,
            _ => Self::Unclassed,
        }
    }

    pub(crate) fn is_finding(self) -> bool {
        self > Self::Unresolved
    }

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::NotSought => "not sought",
            Self::NoReads => "without reads",
            Self::Unclassed => "without ranges",
            Self::Normal => Finding::None.label(),
            Self::Unresolved => Finding::Unresolved.name(),
            Self::Failed => "failed",
            Self::Notable(finding) => finding.name(),
        }
    }
}

/// What some outcomes are sorted by.
#[derive(Clone, Copy)]
pub(crate) struct Rank {
    /// The worst of them.
    pub(crate) concern: Concern,
    pub(super) has_notes: bool,
    /// The bases of the longest allele, and the reads of the sample that has the fewest.
    pub(crate) longest: usize,
    pub(crate) reads: usize,
}

impl Rank {
    pub(crate) fn of(outcomes: &[Outcome]) -> Self {
        let reads = |outcome: &Outcome| outcome.alleles().iter().filter_map(|it| it.reads).sum();
        let alleles = || outcomes.iter().flat_map(Outcome::alleles);
        Self {
            concern: outcomes.iter().map(Concern::of).max().unwrap_or(Concern::NoReads),
            has_notes: alleles().any(|allele| !allele.notes.is_empty()),
            longest: alleles().map(AlleleRow::likely_length).max().unwrap_or(0),
            reads: outcomes.iter().map(reads).min().unwrap_or(0),
        }
    }
}

pub(crate) struct LocusRow {
    pub(crate) name: String,
    /// Its index in the catalogue, which a locus of a saved table may lack.
    entry: Option<usize>,
    motif: Vec<u8>,
    pub(crate) region: Option<Region>,
    /// One for each sample.
    pub(crate) outcomes: Vec<Outcome>,
    pub(crate) rank: Rank,
    /// The samples with a finding, the worst first; or else the one with the longest allele.
    pub(crate) worst: Vec<usize>,
}

impl LocusRow {
    pub(super) fn new(genotypes: LocusGenotypes) -> Self {
        let LocusGenotypes { name, entry, motif, region, mut outcomes, .. } = genotypes;
        for allele in outcomes.iter_mut().flat_map(Outcome::alleles_mut) {
            allele.structure.truncate(allele.structure.floor_char_boundary(STRUCTURE_CHARACTERS));
            allele.structure.shrink_to_fit();
        }
        let ranks: Vec<_> = outcomes.chunks(1).map(Rank::of).collect();
        let mut worst: Vec<_> = (0..ranks.len()).collect();
        worst.order_by_key(|&sample| Reverse((ranks[sample].concern, ranks[sample].longest)));
        worst.truncate(ranks.iter().filter(|rank| rank.concern.is_finding()).count().max(1));
        worst.shrink_to_fit();
        Self { rank: Rank::of(&outcomes), name, entry, motif, region, outcomes, worst }
    }

    pub(crate) fn locus<'a>(&self, catalog: &'a Catalog) -> Option<&'a Locus> {
        catalog.loci().get(self.entry?)
    }

    /// Those of one sample, or of all.
    pub(crate) fn outcomes_of(&self, sample: Option<usize>) -> &[Outcome] {
        sample.map_or(&self.outcomes, |sample| &self.outcomes[sample..=sample])
    }

    pub(crate) fn rank_of(&self, sample: Option<usize>) -> Rank {
        if sample.is_some() { Rank::of(self.outcomes_of(sample)) } else { self.rank }
    }

    /// Those of all samples.
    pub(crate) fn alleles(&self) -> impl Iterator<Item = &AlleleRow> + Clone {
        self.outcomes.iter().flat_map(Outcome::alleles)
    }

    pub(crate) fn describe<'a>(
        &'a self,
        allele: &'a AlleleRow,
        catalog: &'a Catalog,
    ) -> Description<'a> {
        describe(allele, self.locus(catalog), &self.motif)
    }
}

/// A column of the table.
#[derive(Clone, Debug, Default)]
pub(crate) struct Sample {
    pub(crate) name: String,
    /// The file of its reads, if that is open.
    pub(crate) path: Option<PathBuf>,
    /// The samples of its father and mother.
    pub(crate) parents: [Option<usize>; 2],
    pub(crate) karyotype: Option<Karyotype>,
}

/// The loci so far, in the order of the genome. A snapshot shares the rows, and so is cheap.
#[derive(Clone, Default)]
pub(crate) struct Rows {
    pub(crate) samples: Shared<Vec<Sample>>,
    batches: Vec<Shared<Vec<Shared<LocusRow>>>>,
    /// The rows after the last full batch.
    tail: Vec<Shared<LocusRow>>,
    /// How many loci there will be.
    pub(crate) expected: usize,
    /// How many loci have each concern.
    pub(crate) tally: BTreeMap<Concern, usize>,
    /// How many have a call that the sample's reads do not bear out.
    pub(crate) disagreements: usize,
    /// Where the ranges of the called loci come from.
    pub(crate) sources: BTreeSet<String>,
    /// What the user should know of the samples.
    pub(crate) remarks: Vec<String>,
}

impl Rows {
    pub(super) const BATCH: usize = 256;

    pub(super) fn new(samples: Vec<Sample>, expected: usize) -> Self {
        Self { samples: Shared::new(samples), expected, ..Self::default() }
    }

    pub(super) fn push(&mut self, row: LocusRow, catalog: &Catalog) {
        *self.tally.entry(row.rank.concern).or_default() += 1;
        self.disagreements += usize::from(row.alleles().any(|it| it.has_note(super::DIFFERS)));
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
