//! Calling alleles from the counts of reads alone, for callers who keep no bases, and for shard
//! parts of format 1.

mod peaks;

use std::collections::BTreeMap;

use super::{FlanksSeen, Tract};
use crate::loci::{Class, Locus};
use peaks::{Bin, clusters, mode, percentile, reads};

/// A copy number that reads support.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Allele {
    /// The commonest count among its reads, or their median where no count stands out.
    pub copies: usize,
    /// How many reads support it.
    pub reads: usize,
    /// The 5th percentile of their counts.
    pub low: usize,
    /// The 95th percentile.
    pub high: usize,
    /// What the locus makes of `copies`.
    pub class: Option<Class>,
    /// False for an allele that no read spans; `copies` is then the highest lower bound.
    pub spanning: bool,
}

/// How many reads have each count: all that calling needs, however many reads there are.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Counts {
    spanning: BTreeMap<usize, usize>,
    /// Lower bounds from reads that one flank ties to the locus.
    anchored: BTreeMap<usize, usize>,
}

impl Counts {
    /// Counts one read.
    pub(crate) fn add(&mut self, tract: &Tract) {
        if tract.spanning || tract.seen != FlanksSeen::Neither {
            self.add_bin(tract.spanning, tract.copies, 1);
        }
    }

    pub(crate) fn add_bin(&mut self, spanning: bool, copies: usize, reads: usize) {
        let counts = if spanning { &mut self.spanning } else { &mut self.anchored };
        *counts.entry(copies).or_default() += reads;
    }

    /// The alleles, shortest first; see [`call`].
    pub(crate) fn call(&self, locus: Option<&Locus>) -> Vec<Allele> {
        let mut alleles: Vec<_> =
            clusters(&bins(&self.spanning, 0)).iter().map(|bins| spanned(bins, locus)).collect();
        let beyond =
            alleles.last().map_or(0, |longest| longest.high + (longest.high / 10).max(2) + 1);
        let longer = bins(&self.anchored, beyond);
        let all_reads: usize = self.spanning.values().chain(self.anchored.values()).sum();
        if reads(&longer) >= (all_reads / 100).max(2) {
            alleles.push(unspanned(&longer, locus));
        }
        alleles
    }
}

/// The alleles that `tracts` support, shortest first.
///
/// Each well-supported peak among the spanning reads is an allele, so a homozygous sample gives one
/// and a mosaic may give more than two. Stutter belongs to its peak, and stray reads to none. Reads
/// that leave the tract unspanned, yet show more copies than any allele, add one more.
#[deprecated(
    note = "it classes by copies alone, and says not how sure it is; use `genotype::call_reads`"
)]
pub fn call<'a>(tracts: impl IntoIterator<Item = &'a Tract>, locus: Option<&Locus>) -> Vec<Allele> {
    let mut counts = Counts::default();
    tracts.into_iter().for_each(|tract| counts.add(tract));
    counts.call(locus)
}

fn bins(counts: &BTreeMap<usize, usize>, from: usize) -> Vec<Bin> {
    counts.range(from..).map(|(&copies, &reads)| Bin { copies, reads }).collect()
}

fn spanned(bins: &[Bin], locus: Option<&Locus>) -> Allele {
    let reads = reads(bins);
    let copies = mode(bins).unwrap_or_else(|| percentile(bins, 50));
    let class = locus.and_then(|locus| locus.classify(copies));
    Allele {
        copies,
        reads,
        low: percentile(bins, 5),
        high: percentile(bins, 95),
        class,
        spanning: true,
    }
}

fn unspanned(bins: &[Bin], locus: Option<&Locus>) -> Allele {
    let copies = percentile(bins, 100);
    let class = locus.and_then(|locus| locus.classify_at_least(copies));
    Allele { copies, class, spanning: false, ..spanned(bins, None) }
}
