//! Parting reads by their size.
//!
//! Gaps and deep valleys part alleles that are far apart. Alleles close together are weighed as two
//! peaks against one, over all amounts of stutter, given the scatter that read errors alone cause.

use std::collections::BTreeMap;

use super::Parting;
use super::peaks::{self, Bin, is_gap};
use crate::genotype::Read;

/// Two sizes are told apart only if this many standard deviations of read errors lie between them,
/// and need no further proof beyond this many.
const RESOLVED: f64 = 2.2;
const CLEAR: f64 = 5.0;
/// The log odds that two peaks need: without a ploidy, and where it leaves room for both.
const ODDS: f64 = 3.0;
const ODDS_WITH_ROOM: f64 = 1.5;
/// The variances, in units squared, that slippage may add.
const STUTTER: [f64; 8] = [0.01, 0.04, 0.12, 0.3, 0.7, 1.6, 4.0, 12.0];
const UNSTABLE: usize = 50;
const OUTLIERS: f64 = 1e-4;
/// A valley between this many reads on each side is no accident of stutter.
const MANY_READS: usize = 8;
/// Peaks further apart than three units lie at least this many of their own widths apart.
const SPREADS_APART: usize = 6;
const PEAKS_TRIED: usize = 4;
/// From this period on, errors change a read's length far less than a unit does.
const LONG_PERIOD: usize = 12;

pub(super) fn of_reads(reads: &[Read], period: usize) -> Vec<usize> {
    match period {
        2 => in_pairs(reads),
        LONG_PERIOD.. => shared_by_length(reads, period / 3),
        _ => reads.iter().map(|read| read.count.size).collect(),
    }
}

/// Errors may cut long units otherwise, and gain or lose one in the count. So a read that spans gets
/// the mean size of those within `reach` letters of its length.
fn shared_by_length(reads: &[Read], reach: usize) -> Vec<usize> {
    let mut by_length = BTreeMap::<usize, (usize, usize)>::new();
    for read in reads.iter().filter(|read| read.excerpt.is_spanning) {
        let (number, sum) = by_length.entry(read.tract().len()).or_default();
        (*number, *sum) = (*number + 1, *sum + read.count.size);
    }
    let size = |read: &Read| {
        let length = read.tract().len();
        let alike = by_length.range(length.saturating_sub(reach)..=length + reach);
        let (number, sum) = alike.fold((0, 0), |all, (_, it)| (all.0 + it.0, all.1 + it.1));
        if read.excerpt.is_spanning { (sum + number / 2) / number } else { read.count.size }
    };
    reads.iter().map(size).collect()
}

/// In a repeat of two letters, half of the lengths lie between two sizes, and go to each in turn.
fn in_pairs(reads: &[Read]) -> Vec<usize> {
    let mut lengths = BTreeMap::<usize, usize>::new();
    for read in reads.iter().filter(|read| read.excerpt.is_spanning) {
        *lengths.entry(read.tract().len()).or_default() += 1;
    }
    let with_parity = |parity| {
        lengths.iter().filter(|it| it.0 % 2 == parity).map(|it| it.1 * it.1).sum::<usize>()
    };
    let parity = usize::from(with_parity(1) > with_parity(0));
    let mut rounds_up = BTreeMap::<usize, bool>::new();
    let size = |read: &Read| {
        let length = read.tract().len();
        let is_up = rounds_up.entry(length).or_insert(length % 4 < 2);
        *is_up = !*is_up;
        // Two alleles may differ in parity, and a length that is common is one of them.
        let is_common = lengths.get(&length).is_some_and(|&own| {
            own >= 3
                && [length.wrapping_sub(1), length + 1]
                    .iter()
                    .all(|it| 2 * lengths.get(it).unwrap_or(&0) < own)
        });
        (length + usize::from(*is_up && !is_common)).saturating_sub(parity) / 2
    };
    reads.iter().map(size).collect()
}

impl Parting<'_> {
    /// `reads` are in order of size.
    pub(super) fn bins(&self, reads: &[usize]) -> Vec<Bin> {
        let same = reads.chunk_by(|&a, &b| self.sizes[a] == self.sizes[b]);
        same.map(|same| Bin { copies: self.sizes[same[0]], reads: same.len() }).collect()
    }

    /// The clusters, shortest first, each in order of size.
    pub(super) fn by_size(&self, spanning: &[usize]) -> Vec<Vec<usize>> {
        let mut order = spanning.to_vec();
        order.sort_by_key(|&read| (self.sizes[read], read));
        let up_to = |size: usize| order.partition_point(|&read| self.sizes[read] <= size);
        let mut clusters: Vec<Vec<usize>> = Vec::new();
        for bins in peaks::clusters(&self.bins(&order)) {
            let first = up_to(bins[0].copies) - bins[0].reads;
            let reads = &order[first..up_to(bins[bins.len() - 1].copies)];
            match clusters.last_mut() {
                Some(last) if !self.are_two(last, reads) => last.extend(reads),
                _ => clusters.push(reads.to_vec()),
            }
        }
        let has_room = self.ploidy.is_some_and(|ploidy| clusters.len() < ploidy);
        let split = |mut reads: Vec<usize>| match self
            .cut(&reads, if has_room { ODDS_WITH_ROOM } else { ODDS })
        {
            Some(size) => {
                let longer =
                    reads.split_off(reads.partition_point(|&read| self.sizes[read] <= size));
                vec![reads, longer]
            }
            None => vec![reads],
        };
        clusters.into_iter().flat_map(split).collect()
    }

    /// Whether a valley between two clusters is more than chance in the scatter of read errors.
    fn are_two(&self, shorter: &[usize], longer: &[usize]) -> bool {
        let typical = |reads: &[usize]| self.sizes[reads[reads.len() / 2]];
        let distance = (typical(longer) - typical(shorter)) as f64;
        let is_clear = distance >= CLEAR * self.variance(longer).sqrt();
        let is_few = shorter.len() + longer.len() <= peaks::FEW_READS;
        let are_many = shorter.len().min(longer.len()) >= MANY_READS;
        is_gap(self.sizes[shorter[shorter.len() - 1]], self.sizes[longer[0]])
            || is_clear && (is_few || are_many)
            || distance > 1.0 && self.cut(&[shorter, longer].concat(), ODDS).is_some()
    }

    /// The last size of the shorter allele, if `reads` hold two.
    fn cut(&self, reads: &[usize], least_odds: f64) -> Option<usize> {
        let (bins, variance) = (self.bins(reads), self.variance(reads));
        let mut tallest = bins.clone();
        tallest.sort_by_key(|bin| std::cmp::Reverse(bin.reads));
        tallest.truncate(PEAKS_TRIED);
        tallest.sort_by_key(|bin| bin.copies);
        let pairs = tallest
            .iter()
            .enumerate()
            .flat_map(|(at, a)| tallest[at + 1..].iter().map(move |b| (a.copies, b.copies)));
        let last_of_shorter = |(a, b): (usize, usize)| {
            let between = (a..b).filter(|size| (2 * size + 1).abs_diff(a + b) <= 1);
            between.max().unwrap_or(a)
        };
        let is_possible = |&pair: &(usize, usize)| {
            let shorter = peaks::reads(
                &bins[..bins.partition_point(|bin| bin.copies <= last_of_shorter(pair))],
            );
            let off = |bin: &Bin| {
                bin.reads * bin.copies.abs_diff(pair.0).min(bin.copies.abs_diff(pair.1))
            };
            let distance = pair.1 - pair.0;
            (distance <= 3
                || distance * reads.len() >= SPREADS_APART * bins.iter().map(off).sum::<usize>())
                && distance as f64 >= RESOLVED * variance.sqrt()
                && is_balanced(shorter, reads.len() - shorter)
        };
        let pairs: Vec<_> = pairs.filter(is_possible).collect();
        if pairs.is_empty() {
            return None;
        }
        let scatters = Scatter::all(variance, peaks::percentile(&bins, 50), self.model.period());
        let odds = |pair: (usize, usize)| marginal(&bins, &scatters, pair);
        let singles = tallest.iter().map(|bin| bin.copies).chain([peaks::percentile(&bins, 50)]);
        let one = singles.map(|size| odds((size, size))).fold(f64::MIN, f64::max);
        let (two, pair) =
            pairs.into_iter().map(|pair| (odds(pair), pair)).max_by(|a, b| a.0.total_cmp(&b.0))?;
        // The estimate of the errors is itself uncertain, and more so the more there are.
        let doubt = 12.0 * variance / ((pair.1 - pair.0) as f64).powi(2);
        (two - one >= least_odds + doubt).then(|| last_of_shorter(pair))
    }
}

/// Whether two alleles could have these numbers of reads: by chance, or by a bias of up to two to one.
fn is_balanced(a: usize, b: usize) -> bool {
    a.min(b) >= 3 && (2 * a.min(b) >= a.max(b) || a.abs_diff(b).pow(2) <= 10 * (a + b))
}

/// A two-sided geometric distribution of a read's size around its allele's.
struct Scatter {
    down: f64,
    up: f64,
    log_prior: f64,
}

impl Scatter {
    fn all(errors: f64, size: usize, period: usize) -> Vec<Self> {
        let decay = |variance: f64| (variance + 1.0 - (2.0 * variance + 1.0).sqrt()) / variance;
        // Slippage grows with the number of units, and is rare in long ones.
        let usual = (size as f64 / (period as f64).powi(3) / 6.0).max(STUTTER[0]);
        // An expansion varies from cell to cell by some percent.
        let unstable =
            if period <= 6 && size >= UNSTABLE { (size as f64 / 10.0).powi(2) } else { 0.0 };
        let (usual, mut all) = (usual.max(unstable), Vec::new());
        for stutter in STUTTER
            .into_iter()
            .chain([9.0, 3.0, 1.0].map(|part| unstable / part))
            .filter(|&it| it > 0.0)
        {
            for (down, up) in [(1.0, 1.0), (1.0, 0.25), (0.25, 1.0)] {
                let (down, up) = (decay(errors + down * stutter), decay(errors + up * stutter));
                all.push(Self { down, up, log_prior: (usual / stutter).min(1.0).ln() * 0.7 });
            }
        }
        all
    }

    fn chance(&self, size: usize, allele: usize) -> f64 {
        let sum = 1.0 + self.down / (1.0 - self.down) + self.up / (1.0 - self.up);
        let decay = if size < allele { self.down } else { self.up };
        decay.powi(size.abs_diff(allele).min(1000) as i32) / sum
    }
}

/// The log likelihood of the reads under two alleles in equal shares, summed over the scatters.
fn marginal(bins: &[Bin], scatters: &[Scatter], (a, b): (usize, usize)) -> f64 {
    let under = |scatter: &Scatter| {
        let chance = |size| (scatter.chance(size, a) + scatter.chance(size, b)) / 2.0 + OUTLIERS;
        scatter.log_prior
            + bins.iter().map(|bin| bin.reads as f64 * chance(bin.copies).ln()).sum::<f64>()
    };
    let logs: Vec<_> = scatters.iter().map(under).collect();
    let top = logs.iter().copied().fold(f64::MIN, f64::max);
    top + logs.iter().map(|log| (log - top).exp()).sum::<f64>().ln()
}
