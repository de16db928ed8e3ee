//! Cutting a histogram of copy numbers into one cluster for each allele.
//!
//! Polymerase slippage and read errors scatter the counts around an allele, more widely the longer
//! it is, and mostly downwards. The rules here tell a second allele from that scatter.

use crate::genotype::assign::FEW_READS;
use crate::genotype::likelihood::is_gap;

/// Two peaks must make the reads about 20 times as likely as one does.
const MIN_GAIN: f64 = 3.0;

/// The reads with one copy number.
#[derive(Clone, Copy, Debug)]
pub(super) struct Bin {
    pub(super) copies: usize,
    pub(super) reads: usize,
}

pub(super) fn reads(bins: &[Bin]) -> usize {
    bins.iter().map(|bin| bin.reads).sum()
}

/// By nearest rank.
pub(super) fn percentile(bins: &[Bin], percent: usize) -> usize {
    let rank = (reads(bins) * percent).div_ceil(100);
    let mut passed = 0;
    let reaches = |bin: &&Bin| {
        passed += bin.reads;
        passed >= rank
    };
    bins.iter().find(reaches).map_or(0, |bin| bin.copies)
}

/// The commonest count, if at least 3 reads and a fifth of all have it.
pub(super) fn mode(bins: &[Bin]) -> Option<usize> {
    let tallest = bins.iter().rev().max_by_key(|bin| bin.reads)?;
    (tallest.reads >= 3 && 5 * tallest.reads >= reads(bins)).then_some(tallest.copies)
}

/// The clusters of `bins`, which are in rising order. Stray reads are in none.
pub(super) fn clusters(bins: &[Bin]) -> Vec<&[Bin]> {
    let Some(tallest) = bins.iter().max_by_key(|bin| bin.reads) else { return Vec::new() };
    let support = Support { all_reads: reads(bins), commonest: tallest.copies };
    let mut pending: Vec<_> = bins.chunk_by(|a, b| !is_gap(a.copies, b.copies)).collect();
    let mut clusters = Vec::new();
    while let Some(group) = pending.pop() {
        match cut(group, support) {
            Some(at) => pending.extend([&group[..at], &group[at..]]),
            None if support.is_enough(group) => clusters.push(group),
            None => {}
        }
    }
    clusters.reverse();
    // An unstable expansion may give no two reads alike.
    let longest = clusters.last().map(|cluster| cluster[cluster.len() - 1].copies);
    let scattered = &bins[bins.partition_point(|bin| Some(bin.copies) <= longest)..];
    if support.is_enough(scattered) {
        clusters.push(scattered);
    }
    clusters
}

#[derive(Clone, Copy)]
struct Support {
    all_reads: usize,
    commonest: usize,
}

impl Support {
    /// Long alleles amplify and sequence badly, so they need a smaller share of the reads.
    fn is_enough(self, bins: &[Bin]) -> bool {
        let Some(shortest) = bins.first() else { return false };
        let percent = if shortest.copies > self.commonest { 2 } else { 5 };
        let reads = reads(bins);
        self.all_reads <= FEW_READS || reads >= 2 && 100 * reads >= percent * self.all_reads
    }
}

/// A group of bins with the running sum of their reads.
struct Histogram<'a> {
    bins: &'a [Bin],
    before: Vec<usize>,
}

impl<'a> Histogram<'a> {
    fn new(bins: &'a [Bin]) -> Self {
        let mut before = vec![0];
        for (at, bin) in bins.iter().enumerate() {
            before.push(before[at] + bin.reads);
        }
        Self { bins, before }
    }

    /// How many bins have at most `copies`.
    fn bins_up_to(&self, copies: usize) -> usize {
        self.bins.partition_point(|bin| bin.copies <= copies)
    }

    fn reads_within(&self, copies: usize, radius: usize) -> usize {
        let below = copies.checked_sub(radius + 1).map_or(0, |copies| self.bins_up_to(copies));
        self.before[self.bins_up_to(copies + radius)] - self.before[below]
    }

    /// The reads near `copies`; long alleles are smoothed over 2% to each side.
    fn height(&self, copies: usize) -> usize {
        self.reads_within(copies, copies / 50)
    }
}

/// Where to cut a group that holds more than one allele.
fn cut(bins: &[Bin], support: Support) -> Option<usize> {
    let histogram = Histogram::new(bins);
    let mut peaks: Vec<_> = bins.iter().map(|bin| bin.copies).collect();
    peaks.sort_by_cached_key(|&copies| std::cmp::Reverse(histogram.height(copies)));
    let (&main, others) = peaks.split_first()?;
    others.iter().find_map(|&other| {
        let last_of_lower = match main.abs_diff(other) {
            1 => is_twin(&histogram, main, other).then_some(main.min(other))?,
            _ => valley(&histogram, main, other)?,
        };
        let at = histogram.bins_up_to(last_of_lower);
        (support.is_enough(&bins[..at]) && support.is_enough(&bins[at..])).then_some(at)
    })
}

/// Whether `other`, one copy from `main`, is an allele too. Stutter falls off step by step, whereas
/// two alleles stand together above both their neighbours.
fn is_twin(histogram: &Histogram, main: usize, other: usize) -> bool {
    let at = |copies| histogram.reads_within(copies, 0);
    let below = main.min(other).checked_sub(1).map_or(0, at);
    let shoulder = below.max(at(main.max(other) + 1));
    let (main, other) = (at(main), at(other));
    let is_clean_pair = shoulder == 0 && main == other;
    is_clean_pair || 2 * other >= main && other >= 3 * shoulder && stands_out(other, shoulder, 2)
}

/// The lowest point between two peaks, if it is deep enough to part two alleles.
fn valley(histogram: &Histogram, main: usize, other: usize) -> Option<usize> {
    let (lower, upper) = (main.min(other), main.max(other));
    let step = (lower / 100).max(1);
    let between = (lower + 1..upper).step_by(step);
    let lowest =
        between.min_by_key(|&at| (histogram.height(at), (2 * at).abs_diff(lower + upper)))?;
    let [main, other, floor] = [main, other, lowest].map(|copies| histogram.height(copies));
    // A misread interruption moves a few reads by a fixed, small number of copies.
    let is_echo = upper - lower <= (lower / 10).max(3) && 4 * other < main;
    if is_echo || 2 * floor > other {
        return None;
    }
    let (bins, at) = (histogram.bins, histogram.bins_up_to(lowest));
    (reads(bins) == 2 || stands_out(other, floor, 3) || gain_of_cut(bins, at) >= MIN_GAIN)
        .then_some(lowest)
}

/// How much better two peaks explain the reads than one does, as a log-likelihood ratio.
fn gain_of_cut(bins: &[Bin], at: usize) -> f64 {
    let as_part = |part: &[Bin]| {
        let share = reads(part) as f64 / reads(bins) as f64;
        log_likelihood(part) + reads(part) as f64 * share.ln()
    };
    as_part(&bins[..at]) + as_part(&bins[at..]) - log_likelihood(bins)
}

/// Under the two-sided geometric distribution that fits the reads.
fn log_likelihood(bins: &[Bin]) -> f64 {
    let (median, reads) = (percentile(bins, 50), reads(bins) as f64);
    let steps: usize = bins.iter().map(|bin| bin.reads * bin.copies.abs_diff(median)).sum();
    // A few reads may agree by luck, so some scatter is always assumed, and more for long alleles.
    let scatter = ((steps as f64 + 1.0) / reads).max(median.saturating_sub(40) as f64 / 20.0);
    let decay = scatter / (scatter.hypot(1.0) + 1.0);
    reads * ((1.0 - decay) / (1.0 + decay)).ln() + steps as f64 * decay.ln()
}

/// Whether one count of reads exceeds another by this many standard deviations.
fn stands_out(high: usize, low: usize, deviations: usize) -> bool {
    high.saturating_sub(low).pow(2) >= deviations.pow(2) * (high + low)
}
