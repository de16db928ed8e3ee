//! Summaries over experiments. What the data leave undefined is NaN.

use crate::ordering::Order;
use std::f64::consts::{LN_10, PI, SQRT_2};

/// Up to this many pairs the signed-rank test is exact; past it, a normal approximation.
const MOST_EXACT_PAIRS: usize = 50;

pub(crate) fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len() as f64
}

/// The sample standard deviation.
pub(crate) fn deviation(values: &[f64]) -> f64 {
    covariance(values, values).sqrt()
}

/// Pearson's correlation.
pub(crate) fn correlation(xs: &[f64], ys: &[f64]) -> f64 {
    // The mean of a constant can be off by a rounding error, which would correlate.
    let is_constant = |values: &[f64]| values.iter().all(|&value| value == values[0]);
    if is_constant(xs) || is_constant(ys) {
        return f64::NAN;
    }
    covariance(xs, ys) / (deviation(xs) * deviation(ys))
}

fn covariance(xs: &[f64], ys: &[f64]) -> f64 {
    let (x_mean, y_mean) = (mean(xs), mean(ys));
    let products = xs.iter().zip(ys).map(|(x, y)| (x - x_mean) * (y - y_mean));
    products.sum::<f64>() / (xs.len() as f64 - 1.0)
}

/// The base-10 logarithm of the two-sided P of Wilcoxon's signed-rank test. Equal pairs are left
/// out, and equal differences share their mean rank.
pub(crate) fn signed_rank_log10_p(xs: &[f64], ys: &[f64]) -> f64 {
    // Rounded, so that differences which are equal on paper tie.
    let differences = xs.iter().zip(ys).map(|(x, y)| ((x - y) * 1e12).round() as i64);
    let mut differences: Vec<_> = differences.filter(|&difference| difference != 0).collect();
    differences.order_by_key(|difference| difference.abs());
    // Ranks are doubled to keep them whole.
    let (mut ranks, mut positive) = (Vec::new(), 0);
    for tied in differences.chunk_by(|a, b| a.abs() == b.abs()) {
        let rank = 2 * ranks.len() + tied.len() + 1;
        ranks.extend(tied.iter().map(|_| rank));
        positive += rank * tied.iter().filter(|&&difference| difference > 0).count();
    }
    let total: usize = ranks.iter().sum();
    let smaller = positive.min(total - positive);
    if ranks.len() <= MOST_EXACT_PAIRS {
        return (2.0 * chance_of_at_most(smaller, &ranks)).min(1.0).log10();
    }
    let variance = ranks.iter().map(|&rank| (rank as f64).powi(2)).sum::<f64>() / 4.0;
    ln_erfc((total as f64 / 2.0 - smaller as f64) / variance.sqrt() / SQRT_2) / LN_10
}

/// The chance that a random subset of `ranks` adds up to at most `limit`.
fn chance_of_at_most(limit: usize, ranks: &[usize]) -> f64 {
    let mut chances = vec![0.0; limit + 1];
    chances[0] = 1.0;
    for &rank in ranks {
        for sum in (0..=limit).rev() {
            let with_rank = sum.checked_sub(rank).map_or(0.0, |rest| chances[rest]);
            chances[sum] = (chances[sum] + with_rank) / 2.0;
        }
    }
    chances.iter().sum()
}

/// The logarithm of the complementary error function for x ≥ 0: by the power series near 0, and
/// by the continued fraction, which cannot underflow, further out.
fn ln_erfc(x: f64) -> f64 {
    const TERMS: u32 = 60;
    if x < 2.0 {
        let series =
            (1..=TERMS).rev().fold(1.0, |rest, n| 1.0 + rest * 2.0 * x * x / f64::from(2 * n + 1));
        return (1.0 - 2.0 * x * (-x * x).exp() * series / PI.sqrt()).ln();
    }
    let fraction = (1..=TERMS).rev().fold(x, |rest, n| x + f64::from(n) / 2.0 / rest);
    -x * x - (PI.sqrt() * fraction).ln()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn assert_close(found: f64, expected: f64) {
        assert!((found / expected - 1.0).abs() < 1e-3, "{found} is not {expected}");
    }

    fn p_value(differences: impl Iterator<Item = i32>) -> f64 {
        let differences: Vec<_> = differences.map(f64::from).collect();
        10f64.powf(signed_rank_log10_p(&differences, &vec![0.0; differences.len()]))
    }

    #[test]
    fn spread_and_correlation() {
        assert_close(deviation(&[1.0, 2.0, 6.0]), 7f64.sqrt());
        assert_close(correlation(&[1.0, 2.0, 3.0], &[3.0, 1.0, 2.0]), -0.5);
        assert!(deviation(&[1.0]).is_nan());
        assert!(correlation(&[0.1; 3], &[1.0, 2.0, 4.0]).is_nan());
    }

    #[test]
    fn two_hundred_wins_give_the_value_in_the_papers_table_5() {
        assert_close(p_value(1..=200), 1.436e-34);
    }

    #[test]
    fn signed_ranks_agree_with_scipy() {
        assert_close(p_value([1, -2, 3, 4, 5, 0, 6].into_iter()), 0.09375);
        assert_close(p_value((0..100).map(|i| i % 11 - 4)), 0.0047433);
        assert_close(p_value((0..100).map(|i| i % 12 - 5)), 0.32269);
        assert_close(p_value([0, 0].into_iter()), 1.0);
    }
}
