//! How far read errors scatter the sizes of one allele's reads.

use crate::compare::edit;
use crate::genotype::Read;
use crate::{Progress, Result};

/// Under this variance, in units squared, errors hardly ever change a read's size.
pub(super) const SHARP: f64 = 0.02;
/// From this one on, the commonest size is a poorer guess than the median.
pub(super) const BLURRED: f64 = 0.3;
const PAIRS: usize = 7;

#[derive(Clone, Copy, Debug)]
pub(in crate::genotype) struct Noise {
    /// Edits per letter.
    pub(super) error_rate: f64,
    period: usize,
}

impl Noise {
    /// Compares reads of like size with each other. Against the motif, an impure repeat would pass for errors.
    pub(super) fn of(
        reads: &[Read],
        spanning: &[usize],
        period: usize,
        progress: &Progress,
    ) -> Result<Self> {
        let mut order: Vec<_> = spanning.iter().map(|&read| &reads[read]).collect();
        order.sort_by_key(|read| read.count.size);
        let step = order.len().div_ceil(PAIRS).max(1);
        let mut rates = Vec::new();
        for pair in order.windows(2).step_by(step) {
            let (a, b) = (pair[0], pair[1]);
            let gained = (b.count.size - a.count.size) * period;
            let edits = edit::distance(a.tract(), b.tract(), progress)?.saturating_sub(gained);
            let edits =
                edits.min(a.structure.edits + b.structure.edits + 2 * usize::from(period == 1));
            rates.push(edits as f64 / (2 * a.tract().len()).max(1) as f64);
        }
        rates.sort_by(f64::total_cmp);
        Ok(Self {
            error_rate: rates.get(rates.len().saturating_sub(1) / 2).copied().unwrap_or(0.0),
            period,
        })
    }

    /// The variance of the size that is measured, for an allele of `size` units.
    ///
    /// In a repeat of one or two letters every gap counts. In a longer one it takes two errors
    /// close together to gain or lose a unit.
    pub(in crate::genotype) fn variance(self, size: usize) -> f64 {
        let (period, letters) = (self.period as f64, (size * self.period) as f64);
        match self.period {
            1 | 2 => letters * self.error_rate / (period * period),
            _ => letters * self.error_rate.powi(2) * 15.0 / (period * period),
        }
    }
}
