//! The samples whose longest allele stands out from the others' at a locus.
//!
//! The spread is measured among the samples that do not stand out, so that carriers cannot hide
//! one another.

use crate::io::genotype_table::{AlleleRow, Kept};
use crate::ordering::Order;

/// Fewer samples show no usual length.
pub(crate) const LEAST_SAMPLES: usize = 4;
/// More than one sample in so many are a common allele, and no outliers.
const COMMON_SHARE: usize = 3;
/// The spread is taken as at least this share of the median and these bases, since a locus may
/// not vary at all in a small cohort.
const LEAST_SPREAD_SHARE: f64 = 0.1;
const LEAST_SPREAD_BASES: f64 = 3.0;
/// An outlier lies this many spreads above the median, and this many above the next sample.
const LEAST_SCORE: f64 = 4.5;
const LEAST_GAP: f64 = 2.0;

/// The bases of a sample's longest allele. It takes four bytes, since a cohort has millions.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Longest(Option<std::num::NonZeroU32>);

impl Longest {
    fn length(self) -> Option<usize> {
        self.0.map(|length| length.get() as usize - 1)
    }
}

impl Kept for Longest {
    const NEEDS_COUNTS: bool = false;

    fn add(&mut self, allele: AlleleRow) {
        let length = u32::try_from(allele.likely_length()).unwrap_or(u32::MAX);
        self.0 = self.0.max(std::num::NonZeroU32::new(length.saturating_add(1)));
    }

    fn is_called(&self) -> bool {
        self.0.is_some()
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Outlier {
    pub(crate) sample: usize,
    pub(crate) length: usize,
    /// That of all samples with a call.
    pub(crate) median: usize,
    /// The longest among the samples that do not stand out.
    pub(crate) next: usize,
    /// How many spreads it lies above the median.
    pub(crate) score: f64,
}

/// Those of one locus, the longest first.
pub(crate) fn find(samples: &[Longest]) -> Vec<Outlier> {
    let called = samples.iter().enumerate().filter_map(|(sample, it)| Some((it.length()?, sample)));
    let mut sorted: Vec<_> = called.collect();
    if sorted.len() < LEAST_SAMPLES {
        return Vec::new();
    }
    sorted.order_by_key(|&(length, sample)| (length, std::cmp::Reverse(sample)));
    let middle = (sorted.len() - 1) / 2;
    let median = sorted[middle].0;
    let least_spread = LEAST_SPREAD_BASES.max(LEAST_SPREAD_SHARE * median as f64);
    let mut squares = 0.0;
    // The lowest cut above which all stand out. Lengths are skewed, so only the upper half has a say.
    for cut in middle + 1..sorted.len() {
        let (next, least) = (sorted[cut - 1].0, sorted[cut].0);
        squares += ((next - median) as f64).powi(2);
        let spread = (squares / (cut - middle) as f64).sqrt().max(least_spread);
        let score = |length: usize| (length - median) as f64 / spread;
        if (sorted.len() - cut) * COMMON_SHARE <= sorted.len()
            && score(least) >= LEAST_SCORE
            && score(least) - score(next) >= LEAST_GAP
        {
            let outlier =
                |&(length, sample)| Outlier { sample, length, median, next, score: score(length) };
            return sorted[cut..].iter().rev().map(outlier).collect();
        }
    }
    Vec::new()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn longest(length: usize) -> Longest {
        let mut longest = Longest::default();
        longest.add(AlleleRow { length, ..AlleleRow::default() });
        longest
    }

    /// Tries every number of outliers, from the most down.
    fn naive(lengths: &[usize]) -> Vec<usize> {
        let mut sorted = lengths.to_vec();
        sorted.sort_unstable();
        let middle = (sorted.len() - 1) / 2;
        let median = sorted[middle] as f64;
        for count in (1..=sorted.len() / COMMON_SHARE).rev() {
            let (rest, top) = sorted.split_at(sorted.len() - count);
            let squares = rest[middle..].iter().map(|&it| (it as f64 - median).powi(2));
            let spread = (squares.sum::<f64>() / rest[middle..].len() as f64).sqrt();
            let spread = spread.max(LEAST_SPREAD_BASES).max(LEAST_SPREAD_SHARE * median);
            let [least, next] =
                [top[0], rest[rest.len() - 1]].map(|it| (it as f64 - median) / spread);
            if least >= LEAST_SCORE && least - next >= LEAST_GAP {
                return top.iter().rev().copied().collect();
            }
        }
        Vec::new()
    }

    #[test]
    fn the_running_sum_finds_what_trying_every_cut_does() {
        let (mut rng, mut found) = (fastrand::Rng::with_seed(5), 0);
        for _ in 0..2000 {
            let samples = rng.usize(LEAST_SAMPLES..40);
            let length = |_| if rng.u8(..12) == 0 { rng.usize(..600) } else { rng.usize(40..70) };
            let lengths: Vec<_> = (0..samples).map(length).collect();
            let outliers = find(&Vec::from_iter(lengths.iter().copied().map(longest)));
            assert_eq!(Vec::from_iter(outliers.iter().map(|it| it.length)), naive(&lengths));
            assert!(outliers.iter().all(|it| lengths[it.sample] == it.length));
            found += outliers.len();
        }
        assert!(found > 1000, "{found}");
    }
}
