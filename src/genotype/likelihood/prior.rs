//! The prior of a genotype.

use super::{FEW_COPIES, Likelihood, PARAMETERS, is_gap};
use crate::genotype::candidates::{Candidate, Origin, are_far};
use crate::genotype::evidence::Library;

/// Candidates cover differences up to this many units; the unseen allele stands for the rest.
const COVERED_UNITS: f64 = 2.0;
/// The natural logarithm of the range of expansions, in copies.
const EXPANSION_RANGE: f64 = 10.0;

impl Likelihood<'_> {
    /// An allele that short reads cannot span is mostly just too long for them, and at times an expansion.
    fn rarity(&self, allele: &Candidate) -> f64 {
        let spannable = self.evidence.library.map_or(usize::MAX, Library::spannable);
        let usual = (spannable as f64 / allele.length.max(1) as f64).min(1.0);
        (1.0 - PARAMETERS.expansion) * usual + PARAMETERS.expansion
    }

    /// The shortest allele is flat in the logarithm of its length, and each other is drawn from the one before.
    pub(super) fn log_prior(&self, genotype: &[usize]) -> f64 {
        let (mut prior, mut before) = (0.0, None::<&Candidate>);
        for (slot, &index) in genotype.iter().enumerate() {
            let allele = &self.candidates.all[index];
            let homozygous = |it: &Candidate| {
                PARAMETERS.homozygous[0] / (1.0 + it.copies() / PARAMETERS.homozygous[1])
            };
            let flat = allele.width / (allele.copies() + FEW_COPIES);
            let chance = match (allele.origin, before) {
                (Origin::Unseen, _) if slot == 0 => f64::MIN_POSITIVE,
                // Alleles that are both too long to span are seldom alike.
                (_, Some(before)) if before.is_unspanned() && allele.is_unspanned() => flat,
                _ if slot > 0 && genotype[slot - 1] == index => homozygous(allele),
                (Origin::Deleted, _) => PARAMETERS.deletion,
                (_, None) => flat * self.rarity(allele),
                (_, Some(before)) => (1.0 - homozygous(before)) * step(before, allele),
            };
            prior += chance.ln();
            before = Some(allele).filter(|it| it.origin != Origin::Deleted);
        }
        if self.ploidy.is_some() || self.is_assembly || genotype.len() == 2 {
            return prior;
        }
        // With shares that are free, slippage could pass for an allele.
        let is_slip = |pair: &[usize]| {
            let [a, b] = [0, 1].map(|it| &self.candidates.all[pair[it]]);
            a.length != b.length
                && a.backbone().and(b.backbone()).is_some()
                && !is_gap(a.length / a.period, b.length / b.period)
        };
        let slips = genotype
            .iter()
            .enumerate()
            .flat_map(|(at, &a)| genotype[at..].iter().map(move |&b| [a, b]));
        let has_slip = slips.into_iter().any(|pair| is_slip(&pair));
        let extra = (genotype.len() - 2) as f64 * PARAMETERS.extra_copy.ln();
        prior + if has_slip { f64::MIN_POSITIVE.ln() } else { extra }
    }
}

/// The prior of a `longer` allele beside a `shorter` one: mostly a few units, and at times an expansion.
fn step(shorter: &Candidate, longer: &Candidate) -> f64 {
    let scale = 1.0 + shorter.copies() / PARAMETERS.step_copies;
    if longer.origin == Origin::Unseen {
        // It may be the shorter or the longer.
        return 2.0 * scale / (scale + COVERED_UNITS);
    }
    let units = (longer.length.abs_diff(shorter.length) as f64 / longer.period as f64).max(1.0);
    let usual = scale / ((units + scale - 1.0) * (units + scale));
    let expanded = 1.0 / (units * EXPANSION_RANGE);
    let chance = (1.0 - PARAMETERS.expansion) * usual + PARAMETERS.expansion * expanded;
    let is_unlike = shorter.backbone().zip(longer.backbone()).is_some_and(|(a, b)| a != b)
        && !are_far(shorter.length, longer.length);
    (chance * longer.width).min(1.0) * if is_unlike { PARAMETERS.other_sequence } else { 1.0 }
}
