//! The one likelihood of a genotype. docs/methods/genotyping.md states it, and the prior.

mod in_repeat;
mod parameters;
mod prior;
mod slippage;

use super::candidates::{Candidate, Candidates, Origin};
use super::evidence::{Evidence, Observation, ReadKind};
use crate::ordering::Order;
use in_repeat::InRepeatReads;
pub(super) use parameters::PARAMETERS;
use slippage::Slippage;
pub(super) use slippage::is_gap;

/// Lengths in copies are smoothed by this many, so that none is infinitely likely.
const FEW_COPIES: f64 = 10.0;
/// Where reads differ in length by this factor, that may change their shares much.
const BIASED: f64 = 1.5;

/// What is not known of the sample and is summed over, each as a place in its grid.
pub(super) type Setting = [usize; 7];
const LEVEL: usize = 0;
const DOWNWARD: usize = 1;
const INSTABILITY: usize = 2;
const BIAS: usize = 3;
const OUTLIERS: usize = 4;
const CONFUSION: usize = 5;
const PHASING: usize = 6;

pub(super) struct Likelihood<'a> {
    pub(super) evidence: &'a Evidence<'a>,
    pub(super) candidates: &'a Candidates,
    pub(super) ploidy: Option<usize>,
    /// The log prior of each value of each unknown. One that cannot matter here has one value.
    pub(super) log_priors: [Vec<f64>; 7],
    /// The observations that count, each with its chance as an outlier.
    molecules: Vec<(&'a Observation, f64)>,
    in_repeat: Option<InRepeatReads>,
    /// The chance that a long read ends at a given base of the tract.
    hazard: f64,
    /// Whether each record may be an assembled haplotype, and so none is an outlier.
    is_assembly: bool,
}

/// An allele under one setting.
struct Emitter<'a> {
    candidate: &'a Candidate,
    slippage: Slippage,
    /// Its share of the molecules.
    share: f64,
}

impl<'a> Likelihood<'a> {
    pub(super) fn new(
        evidence: &'a Evidence<'a>,
        candidates: &'a Candidates,
        ploidy: Option<usize>,
        is_assembly: bool,
    ) -> Self {
        fn logs<T>(grid: parameters::Grid<T>, matters: bool) -> Vec<f64> {
            if matters { grid.iter().map(|it| it.1.ln()).collect() } else { vec![0.0] }
        }
        let molecules = || evidence.sampled().filter(|it| it.kind != ReadKind::InRepeat);
        let ending = molecules().filter(|it| it.kind == ReadKind::Flanking).map(|it| it.weight);
        let bases: f64 = molecules().map(|it| it.weight * it.length as f64).sum();
        let is_unstable = |it: &Candidate| it.copies() > PARAMETERS.stable_copies;
        let spanned = || candidates.all.iter().filter(|it| it.backbone().is_some());
        Self {
            log_priors: [
                logs(PARAMETERS.levels, true),
                logs(PARAMETERS.downward, true),
                logs(PARAMETERS.instability, spanned().any(is_unstable)),
                logs(PARAMETERS.length_bias, ploidy != Some(1)),
                logs(PARAMETERS.outliers, true),
                logs(PARAMETERS.confusion, candidates.backbones.len() > 1),
                logs(PARAMETERS.phasing_errors, molecules().any(|it| it.phase != 0.0)),
            ],
            molecules: molecules().map(|it| (it, as_outlier(it, evidence))).collect(),
            in_repeat: InRepeatReads::of(evidence),
            hazard: ending.sum::<f64>() / (bases + PARAMETERS.bias_length),
            evidence,
            candidates,
            ploidy,
            is_assembly,
        }
    }

    /// The settings to search from. A genotype may stand out under one of them alone.
    pub(super) fn starts(&self) -> Vec<Setting> {
        let with = |mut setting: Setting, unknown: usize, from_last: usize| {
            setting[unknown] = self.log_priors[unknown].len().saturating_sub(from_last);
            setting
        };
        let unstable = with(Setting::default(), INSTABILITY, 2);
        let mut starts = vec![Setting::default(), unstable, with(Setting::default(), PHASING, 2)];
        let lengths =
            || self.molecules.iter().map(|it| it.0.length as f64 + PARAMETERS.bias_length);
        if lengths().fold(0.0, f64::max) > BIASED * lengths().fold(f64::MAX, f64::min) {
            starts.push(with(unstable, BIAS, 2));
        }
        starts.order();
        starts.dedup();
        starts
    }

    /// The logarithm of prior times likelihood. `genotype` is sorted indices of candidates.
    pub(super) fn score(&self, genotype: &[usize], setting: Setting) -> f64 {
        let of_setting = setting.iter().zip(&self.log_priors).map(|(&at, priors)| priors[at]);
        self.log_prior(genotype) + of_setting.sum::<f64>() + self.log_likelihood(genotype, setting)
    }

    pub(super) fn log_likelihood(&self, genotype: &[usize], setting: Setting) -> f64 {
        let (emitters, outliers) = (self.emitters(genotype, setting), self.outliers(setting));
        let confusion = self.confusion(setting);
        let is_phased = self.log_priors[PHASING].len() > 1 && emitters.len() == 2;
        let trust = 1.0 - 2.0 * PARAMETERS.phasing_errors[setting[PHASING]].0;
        // Molecules were weighed down where they are many, and outliers lie where they are few.
        let kept = emitters.iter().map(|it| self.yield_of(it) * it.candidate.tempering);
        let total = (1.0 - outliers) * kept.sum::<f64>() + outliers;
        let shares: f64 = emitters.iter().map(|it| it.share).sum();
        // The first allele lies on the first haplotype, or on the second.
        let mut logs = [0.0; 2];
        for &(observation, as_outlier) in &self.molecules {
            let mut chances = emitters.iter().map(|it| self.chance(observation, it, confusion));
            let first = chances.next().unwrap_or(0.0);
            let others: f64 = chances.sum();
            let stray = outliers.max(observation.misplaced);
            let chance = ((1.0 - stray) * (first + others) + stray * as_outlier * shares) / total;
            let lean = (1.0 - stray) * (first - others) * observation.phase * trust / total;
            if is_phased && lean != 0.0 {
                logs[0] += observation.weight * (chance + lean).ln();
                logs[1] += observation.weight * (chance - lean).ln();
            } else {
                let log = observation.weight * chance.ln();
                logs = logs.map(|sum| sum + log);
            }
        }
        let in_repeat = self.in_repeat.as_ref().map_or(0.0, |reads| {
            reads.log_likelihood(
                &emitters.iter().map(|it| it.candidate).collect::<Vec<_>>(),
                self.evidence,
            )
        });
        log_sum(&logs) - 2f64.ln() + in_repeat
    }

    /// For each observation, the chance that it comes from each allele of `genotype`, and last, that
    /// it is an outlier.
    pub(super) fn responsibilities(&self, genotype: &[usize], setting: Setting) -> Vec<Vec<f64>> {
        let (emitters, outliers) = (self.emitters(genotype, setting), self.outliers(setting));
        let chances = |observation: &Observation| -> Vec<f64> {
            let own =
                emitters.iter().map(|it| self.chance(observation, it, self.confusion(setting)));
            own.chain([outliers * as_outlier(observation, self.evidence)]).collect()
        };
        let observations = &self.evidence.observations;
        let mut all: Vec<_> = observations.iter().map(chances).collect();
        if emitters.len() == 2 {
            let lean = |(it, chances): (&Observation, &Vec<f64>)| {
                it.weight * it.phase * (chances[0] - chances[1]) / chances.iter().sum::<f64>()
            };
            let order = observations.iter().zip(&all).map(lean).sum::<f64>().signum();
            let trust = 1.0 - 2.0 * PARAMETERS.phasing_errors[setting[PHASING]].0;
            for (observation, chances) in observations.iter().zip(&mut all) {
                chances[0] *= 1.0 + order * trust * observation.phase;
                chances[1] *= 1.0 - order * trust * observation.phase;
            }
        }
        for chances in &mut all {
            let sum: f64 = chances.iter().sum();
            chances.iter_mut().for_each(|chance| *chance /= sum);
        }
        all
    }

    /// Reads enter an allele from both sides, and one that does not pass it is one of two.
    fn yield_of(&self, emitter: &Emitter) -> f64 {
        let length = emitter.candidate.length;
        let passing = match self.evidence.library {
            Some(it) => {
                1.0 - length as f64 / (it.read_length as f64 - PARAMETERS.least_flank).max(1.0)
            }
            None => (-self.hazard * length as f64).exp(),
        };
        emitter.share * (2.0 - passing.max(0.0))
    }

    fn emitters(&self, genotype: &[usize], setting: Setting) -> Vec<Emitter<'a>> {
        let bias = PARAMETERS.length_bias[setting[BIAS]].0;
        // A short read is a piece of its allele, and is lost no more for what it does not hold.
        let longest = self.evidence.library.map_or(usize::MAX, |library| library.read_length);
        let emitter = |&index: &usize| {
            let candidate = &self.candidates.all[index];
            let length = candidate.length.min(longest) as f64 + PARAMETERS.bias_length;
            let slippage = Slippage::new(
                candidate.length,
                candidate.period,
                PARAMETERS.levels[setting[LEVEL]].0,
                PARAMETERS.downward[setting[DOWNWARD]].0,
                PARAMETERS.instability[setting[INSTABILITY]].0,
            );
            Emitter { candidate, slippage, share: length.powi(-(bias as i32)) }
        };
        let mut emitters: Vec<_> = genotype.iter().map(emitter).collect();
        let total: f64 = emitters.iter().map(|it| self.yield_of(it)).sum();
        emitters.iter_mut().for_each(|it| it.share /= total);
        emitters
    }

    fn outliers(&self, setting: Setting) -> f64 {
        if self.is_assembly { 1e-12 } else { PARAMETERS.outliers[setting[OUTLIERS]].0 }
    }

    fn confusion(&self, setting: Setting) -> f64 {
        PARAMETERS.confusion[setting[CONFUSION]].0.max(self.candidates.error_rate / 2.0)
    }

    /// The chance that a molecule is of this allele and is as observed, up to a factor that is the
    /// same for all alleles.
    fn chance(&self, observation: &Observation, emitter: &Emitter, confusion: f64) -> f64 {
        let Emitter { candidate, slippage, share } = emitter;
        share
            * match (observation.kind, candidate.origin) {
                (ReadKind::Spanning(tract), Origin::Spanned { backbone, gain }) => {
                    let fit = &self.candidates.fits[backbone][tract];
                    let slips = fit.gains.iter().map(|&(own, it)| it * slippage.chance(own - gain));
                    let unlike = if fit.excess > 0.0 { confusion.powf(fit.excess) } else { 1.0 };
                    slips.sum::<f64>() * unlike * (1.0 - confusion)
                }
                (ReadKind::Deleted, Origin::Deleted) => 1.0,
                (ReadKind::Spanning(_) | ReadKind::Deleted, _) | (_, Origin::Deleted) => 0.0,
                (ReadKind::Flanking | ReadKind::InRepeat, origin) => {
                    let errors = self.candidates.error_rate * observation.length as f64;
                    let room = candidate.length + candidate.period / 2 + 1 + errors as usize;
                    let beyond = observation.length.saturating_sub(room).div_ceil(candidate.period);
                    let fits = if beyond == 0 { 1.0 } else { slippage.chance_from(beyond) };
                    fits * match (observation.motif, origin) {
                        (motif, Origin::Unspanned(own))
                            if self.evidence.rules_out(own, motif, observation.seen) =>
                        {
                            PARAMETERS.other_motif[1]
                        }
                        (Some(motif), Origin::Spanned { .. } | Origin::Unseen)
                            if !self
                                .candidates
                                .backbones
                                .get(candidate.backbone().unwrap_or(0))
                                .is_some_and(|it| it.motifs.contains(&motif)) =>
                        {
                            PARAMETERS.other_motif[0]
                        }
                        _ => 1.0,
                    }
                }
            }
    }
}

/// The lengths of outliers have a long tail: the chance of n copies or more falls as 1/n.
/// In short reads, which may come from any like repeat, it falls as the root of that.
fn as_outlier(observation: &Observation, evidence: &Evidence) -> f64 {
    let copies = observation.length as f64 / evidence.model.period() as f64 + FEW_COPIES;
    let power = if evidence.library.is_some() { 0.5 } else { 1.0 };
    let tail = (FEW_COPIES / copies).powf(power);
    match observation.kind {
        ReadKind::Flanking | ReadKind::InRepeat => tail,
        ReadKind::Spanning(_) | ReadKind::Deleted => power * tail / copies,
    }
}

/// The logarithm of the sum of the numbers whose logarithms are given.
pub(super) fn log_sum(logs: &[f64]) -> f64 {
    let most = logs.iter().copied().fold(f64::MIN, f64::max);
    most + logs.iter().map(|log| (log - most).exp()).sum::<f64>().ln()
}
