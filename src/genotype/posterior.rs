//! The genotypes that fit the reads, each with its chance.
//!
//! The best is found by changing one allele at a time. Its close rivals are summed over the
//! unknowns of the sample as it is; the many distant ones are weighed under its best setting.

use std::collections::BTreeMap;

use super::evidence::ReadKind;
use super::likelihood::{Likelihood, Setting, log_sum};
use crate::{Progress, Result};

/// Without a ploidy, a sample has from two to this many copies of the locus.
const MOST_COPIES: usize = 8;
const ROUNDS: usize = 5;
/// So many rivals are summed, if their log odds against the best are no worse than this.
const RIVALS: usize = 6;
const RIVAL_ODDS: f64 = 14.0;
/// Two alleles are changed together where each change alone costs less than this.
const PAIR_ODDS: f64 = 5.0;

/// Indices of candidates, sorted: one for each copy of the locus.
pub(super) type Genotype = Vec<usize>;

pub(super) struct Posterior {
    /// Likeliest first.
    pub(super) genotypes: Vec<(Genotype, f64)>,
    /// That under which the best genotype is likeliest.
    pub(super) setting: Setting,
}

impl Posterior {
    pub(super) fn of(likelihood: &Likelihood, progress: &Progress) -> Result<Self> {
        let mut search = Search { likelihood, progress, summed: BTreeMap::new(), near: None };
        // Two alleles that both give in-repeat reads are not reached from shorter ones by changing one.
        let in_repeat =
            likelihood.evidence.observations.iter().find(|it| it.kind == ReadKind::InRepeat);
        let long = in_repeat.map(|read| (Setting::default(), 2 * read.length));
        for (setting, least) in likelihood.starts().into_iter().map(|it| (it, 0)).chain(long) {
            let all = &likelihood.candidates.all;
            // Their motifs may differ too, and the candidates are in the order of their lengths.
            let alike = |allele: usize| {
                let rest = vec![allele; likelihood.ploidy.unwrap_or(2) - 1];
                let last = if least > 0 { all.len().min(allele + 2) } else { allele + 1 };
                (allele..last).map(move |other| with(&rest, other))
            };
            let starts =
                (0..all.len()).filter(|&allele| all[allele].length >= least).flat_map(alike);
            let scored = starts.map(|genotype| (likelihood.score(&genotype, setting), genotype));
            if let Some((_, start)) = scored.max_by(|a, b| a.0.total_cmp(&b.0)) {
                search.explore(start, setting)?;
            }
        }
        for _ in 0..ROUNDS {
            let (best, _, setting) = search.best();
            if search.near.as_ref().is_some_and(|near| near.is_around(&best, setting)) {
                break;
            }
            search.explore(best, setting)?;
        }
        Ok(search.finish())
    }
}

/// A genotype, and the scores of those that differ from it in one allele.
struct Neighbours {
    centre: Genotype,
    setting: Setting,
    scores: BTreeMap<Genotype, f64>,
}

impl Neighbours {
    fn is_around(&self, genotype: &Genotype, setting: Setting) -> bool {
        self.centre == *genotype && self.setting == setting
    }

    fn ranked(&self) -> Vec<(&Genotype, f64)> {
        let mut ranked: Vec<_> = self.scores.iter().map(|(it, &score)| (it, score)).collect();
        ranked.sort_by(|a, b| b.1.total_cmp(&a.1));
        ranked
    }
}

struct Search<'a> {
    likelihood: &'a Likelihood<'a>,
    progress: &'a Progress,
    /// The score of a genotype over all settings, and its best setting.
    summed: BTreeMap<Genotype, (f64, Setting)>,
    near: Option<Neighbours>,
}

impl Search<'_> {
    fn best(&self) -> (Genotype, f64, Setting) {
        let best = self.summed.iter().max_by(|a, b| a.1.0.total_cmp(&b.1.0));
        best.map(|(genotype, sum)| (genotype.clone(), sum.0, sum.1)).unwrap_or_default()
    }

    /// Climbs from `centre` under one setting, and sums the top and its rivals.
    fn explore(&mut self, centre: Genotype, setting: Setting) -> Result<()> {
        let mut near = Neighbours { centre, setting, scores: BTreeMap::new() };
        loop {
            self.progress.check()?;
            for genotype in self.changes(&near.centre) {
                near.scores
                    .entry(genotype)
                    .or_insert_with_key(|it| self.likelihood.score(it, setting));
            }
            let top = near.scores.iter().max_by(|a, b| a.1.total_cmp(b.1));
            match top.filter(|top| *top.1 > near.scores[&near.centre]) {
                Some(top) => near.centre = top.0.clone(),
                None => break,
            }
        }
        let ranked = near.ranked();
        let rivals = ranked.iter().take(RIVALS).filter(|it| it.1 > ranked[0].1 - RIVAL_ODDS);
        // Much slippage or many outliers may explain what a second allele does.
        let fewer = near.centre.iter().map(|&allele| vec![allele; near.centre.len()]);
        for genotype in rivals.map(|it| it.0.clone()).chain(fewer) {
            // From another start, the sum may come to a higher top.
            let is_higher = |old: &(f64, Setting)| {
                old.1 != setting
                    && near
                        .scores
                        .get(&genotype)
                        .is_some_and(|&it| it > self.likelihood.score(&genotype, old.1))
            };
            if self.summed.get(&genotype).is_none_or(is_higher) {
                let sum = self.sum(&genotype, setting);
                self.summed.insert(genotype, sum);
            }
        }
        self.near = Some(near);
        Ok(())
    }

    /// `genotype` itself, and all with one allele changed or, without a ploidy, added or taken away.
    fn changes(&self, genotype: &Genotype) -> Vec<Genotype> {
        let is_free = self.likelihood.ploidy.is_none();
        let mut rests: Vec<_> = (0..genotype.len())
            .map(|slot| [&genotype[..slot], &genotype[slot + 1..]].concat())
            .collect();
        rests.dedup();
        let mut changes = if is_free && genotype.len() > 2 { rests.clone() } else { Vec::new() };
        rests.extend((is_free && genotype.len() < MOST_COPIES).then(|| genotype.clone()));
        for rest in rests {
            changes.extend((0..self.likelihood.candidates.all.len()).map(|it| with(&rest, it)));
        }
        changes
    }

    /// Sums over each unknown in turn, with the others at their best.
    fn sum(&self, genotype: &Genotype, mut setting: Setting) -> (f64, Setting) {
        let (mut top, mut widths) =
            (self.likelihood.score(genotype, setting), Setting::default().map(|_| 0.0));
        // An unknown is done when the others have not moved since it was summed.
        let (mut settled, mut unknowns) = (0, (0..setting.len()).cycle().take(3 * setting.len()));
        while let Some(unknown) = unknowns.next().filter(|_| settled < setting.len()) {
            let (own, values) = (setting[unknown], 0..self.likelihood.log_priors[unknown].len());
            let score = |value: usize| {
                let mut changed = setting;
                changed[unknown] = value;
                if value == own { top } else { self.likelihood.score(genotype, changed) }
            };
            let scores: Vec<_> = values.clone().map(score).collect();
            let best = values.max_by(|&a, &b| scores[a].total_cmp(&scores[b])).unwrap_or(own);
            settled = if scores[best] > top + 1.0 { 1 } else { settled + 1 };
            (setting[unknown], top) = (best, scores[best]);
            widths[unknown] = log_sum(&scores) - top;
        }
        (top + widths.iter().sum::<f64>(), setting)
    }

    fn finish(mut self) -> Posterior {
        let (_, total, setting) = self.best();
        let mut scores = BTreeMap::new();
        if let Some(mut near) = self.near.take() {
            let top = near.scores[&near.centre];
            if let [first, second] = near.centre[..] {
                let beside = |kept: usize| -> Vec<usize> {
                    let is_close = |&it: &usize| near.scores[&with(&[kept], it)] > top - PAIR_ODDS;
                    (0..self.likelihood.candidates.all.len()).filter(is_close).collect()
                };
                let (firsts, seconds) = (beside(second), beside(first));
                for pair in firsts.iter().flat_map(|&a| seconds.iter().map(move |&b| with(&[a], b)))
                {
                    near.scores
                        .entry(pair)
                        .or_insert_with_key(|it| self.likelihood.score(it, near.setting));
                }
            }
            let shift = self.summed.get(&near.centre).map_or(total, |sum| sum.0) - top;
            scores.extend(near.scores.into_iter().map(|(it, score)| (it, score + shift)));
        }
        scores.extend(self.summed.into_iter().map(|(it, sum)| (it, sum.0)));
        let all = log_sum(&scores.values().copied().collect::<Vec<_>>());
        let mut genotypes: Vec<_> =
            scores.into_iter().map(|(it, score)| (it, (score - all).exp())).collect();
        genotypes.sort_by(|a, b| b.1.total_cmp(&a.1));
        Posterior { genotypes, setting }
    }
}

pub(super) fn with(rest: &[usize], allele: usize) -> Genotype {
    let at = rest.partition_point(|&other| other < allele);
    [&rest[..at], &[allele], &rest[at..]].concat()
}
