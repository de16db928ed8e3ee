//! The alleles that the evidence makes worth weighing, and how well each read fits them.

mod backbone;
mod propose;

use std::collections::BTreeSet;

use super::assign::Chosen;
use super::evidence::{Evidence, Observation, ReadKind};
use super::likelihood::PARAMETERS;
use crate::compare::edit;
use crate::ordering::Order;
use crate::{Progress, Result};
use backbone::{Backbone, Distances};

/// Long alleles are tried in steps of one in so many copies, and this far around each read.
const STEPS: usize = 200;
const REACH_PERCENT: usize = 4;
/// Over this many copies, a length is right within one part in so many.
const EXACT_COPIES: f64 = 100.0;
const TOLERANCE: usize = 50;
/// An unspanned allele is tried in steps of so many percent, up to this length.
const UNSPANNED_STEP: usize = 5;
const LONGEST_UNSPANNED: usize = 60_000;
/// A read is not aligned to a backbone of under half or over twice its length, and this much more.
const FAR: usize = 60;
/// A read that fits another backbone better by this many edits proposes no allele of this one.
const UNLIKE: f64 = 3.0;
/// The consensus of fewer reads than this is rough.
const ROUGH_READS: usize = 5;
/// A few reads cannot show to which side the lengths of an unstable allele lean.
const FEW_LONG_READS: usize = 20;
/// In a fit that has more edits than this share of its bases, they are no read errors.
const MOST_ERRORS: f64 = 0.12;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Origin {
    /// A consensus with so many units more.
    Spanned {
        backbone: usize,
        gain: isize,
    },
    /// No read spans it. It is mostly this one of [`Evidence::motifs`].
    Unspanned(Option<usize>),
    Deleted,
    /// Any allele of which no read happened to be sequenced.
    Unseen,
}

#[derive(Clone, Debug)]
pub(super) struct Candidate {
    pub(super) origin: Origin,
    /// In bases.
    pub(super) length: usize,
    pub(super) period: usize,
    /// For how many lengths, in units, it stands.
    pub(super) width: f64,
    /// The weight that its molecules have.
    pub(super) tempering: f64,
}

impl Candidate {
    pub(super) fn copies(&self) -> f64 {
        self.length as f64 / self.period as f64
    }

    /// By how many bases a call of it may be off, and still be right.
    pub(super) fn tolerance(&self) -> usize {
        if self.copies() > EXACT_COPIES { self.length / TOLERANCE } else { 0 }
    }

    pub(super) fn is_unspanned(&self) -> bool {
        matches!(self.origin, Origin::Unspanned(_))
    }

    pub(super) fn backbone(&self) -> Option<usize> {
        if let Origin::Spanned { backbone, .. } = self.origin { Some(backbone) } else { None }
    }
}

/// How one tract fits one backbone.
#[derive(Clone, Debug, Default)]
pub(super) struct Fit {
    /// The units that its molecule may have more than the backbone, each with its chance.
    pub(super) gains: Vec<(isize, f64)>,
    /// By how many edits it fits worse than its best backbone.
    pub(super) excess: f64,
}

#[derive(Default)]
pub(super) struct Candidates {
    pub(super) backbones: Vec<Backbone>,
    /// By backbone and tract.
    pub(super) fits: Vec<Vec<Fit>>,
    /// By backbone and tract, what [`Backbone::distances`] gave; empty if the two are far apart.
    distances: Vec<Vec<Option<Distances>>>,
    /// Edits for each base of a read.
    pub(super) error_rate: f64,
    /// Shortest first, and the unseen allele last.
    pub(super) all: Vec<Candidate>,
}

impl Candidates {
    /// With `are_haplotypes`, each tract is a backbone as it is.
    pub(super) fn new(
        evidence: &Evidence,
        are_haplotypes: bool,
        progress: &Progress,
    ) -> Result<Self> {
        let mut candidates = Self::default();
        if are_haplotypes {
            let own = |tract: &&[u8]| Backbone::new(tract.to_vec(), usize::MAX, evidence);
            candidates.backbones = evidence.tracts.iter().map(own).collect();
        } else {
            let spanning = evidence.sampled().filter(|it| it.tract().is_some());
            for group in propose::by_length_and_motif(spanning, evidence.model.period()) {
                candidates.add(&group, evidence, progress)?;
            }
        }
        candidates.update(evidence, evidence.sampled(), progress)?;
        Ok(candidates)
    }

    /// Adds backbones for the spanning reads of an allele that differ from it alike. Returns whether
    /// there is a new one, after which [`Self::update`] is due.
    pub(super) fn refine(
        &mut self,
        allele: &Chosen,
        evidence: &Evidence,
        progress: &Progress,
    ) -> Result<bool> {
        let Candidate { origin, length, period, .. } = self.all[allele.candidate];
        let Origin::Spanned { backbone, gain } = origin else { return Ok(false) };
        let reads: Vec<_> =
            allele.observations(evidence).filter(|it| it.tract().is_some()).collect();
        // A read that has slipped puts its gap where the allele has an odd unit. But a unit that is
        // gained outside the runs does not fit as a slip, and may be an allele's.
        let is_unslipped = |read: &&Observation| {
            let fit = read.tract().and_then(|tract| self.fits[backbone][tract].gains.first());
            read.length.abs_diff(length) < period.max(length / 25)
                || fit.is_some_and(|it| it.0 == gain)
        };
        let unslipped: Vec<_> = reads.iter().copied().filter(is_unslipped).collect();
        let shared = propose::by_shared_difference(&unslipped, &allele.bases, evidence, progress)?;
        let may_be_two = allele.dosage > 1 && !self.backbones[backbone].is_pure();
        let other = may_be_two.then(|| propose::by_other_length(&reads, length, period)).flatten();
        let mut has_news = false;
        for group in shared.into_iter().chain(other) {
            has_news |= self.add(&group, evidence, progress)?;
        }
        Ok(has_news)
    }

    fn add(
        &mut self,
        group: &[&Observation],
        evidence: &Evidence,
        progress: &Progress,
    ) -> Result<bool> {
        let (bases, reads) = propose::consensus_of(group, evidence, progress)?;
        let is_known = |it: &Backbone| {
            !are_far(it.bases.len(), bases.len())
                && it.slipped(it.gain_for(bases.len())).next() == Some(bases.clone())
        };
        let is_new = !self.backbones.iter().any(is_known);
        self.backbones.extend(is_new.then(|| Backbone::new(bases, reads, evidence)));
        Ok(is_new)
    }

    /// Fits `observations` to every backbone, and lists the candidates anew.
    pub(super) fn update<'a>(
        &mut self,
        evidence: &Evidence,
        observations: impl Iterator<Item = &'a Observation> + Clone,
        progress: &Progress,
    ) -> Result<()> {
        self.distances.resize(self.backbones.len(), vec![None; evidence.tracts.len()]);
        for (backbone, distances) in self.backbones.iter().zip(&mut self.distances) {
            for tract in observations.clone().filter_map(Observation::tract) {
                let bases = evidence.tracts[tract];
                let is_far = are_far(bases.len(), backbone.bases.len());
                if distances[tract].is_none() {
                    let found =
                        if is_far { Vec::new() } else { backbone.distances(bases, progress)? };
                    distances[tract] = Some(found);
                }
            }
        }
        self.error_rate = self.estimate_errors(evidence);
        self.fits.resize(self.backbones.len(), vec![Fit::default(); evidence.tracts.len()]);
        observations.for_each(|observation| self.fit(observation));
        self.all = self.list(evidence);
        Ok(())
    }

    /// The fewest edits of a tract against a backbone; `None` if they were not aligned.
    fn edits(&self, backbone: usize, tract: usize) -> Option<usize> {
        self.distances[backbone][tract].iter().flatten().map(|it| it.1).min()
    }

    fn estimate_errors(&self, evidence: &Evidence) -> f64 {
        let [mut edits, mut bases] = PARAMETERS.prior_errors;
        for observation in evidence.sampled() {
            let Some(tract) = observation.tract() else { continue };
            let of_backbone = |(index, backbone): (usize, &Backbone)| {
                self.edits(index, tract).filter(|&edits| edits > 0 || backbone.reads > 1)
            };
            let least = self.backbones.iter().enumerate().filter_map(of_backbone).min();
            let length = observation.length as f64;
            if let Some(least) = least.filter(|&it| it as f64 <= 2.0 + MOST_ERRORS * length) {
                edits += observation.weight * least as f64;
                bases += observation.weight * length;
            }
        }
        edits / bases
    }

    fn fit(&mut self, observation: &Observation) {
        let Some(tract) = observation.tract() else { return };
        let errors = self.error_rate * observation.length as f64;
        let edits = |(index, backbone): (usize, &Backbone)| match self.edits(index, tract)? {
            // Against its true allele, this read would have its share of errors.
            0 if backbone.reads == 1 => Some(errors + 2.0 * errors.sqrt()),
            // Any other read would lack the errors of this one.
            edits if backbone.reads == 1 => {
                let own = self.error_rate * backbone.bases.len().min(observation.length) as f64;
                Some((edits as f64 - own).max(errors.min(edits as f64)))
            }
            edits => Some(edits as f64),
        };
        let edits: Vec<_> = self.backbones.iter().enumerate().map(edits).collect();
        let least = edits.iter().flatten().copied().fold(f64::MAX, f64::min);
        let is_rough = |index: usize| self.backbones[index].reads < ROUGH_READS;
        let is_best_rough = edits.iter().position(|&it| it == Some(least)).is_some_and(is_rough);
        for (index, backbone) in self.backbones.iter().enumerate() {
            // A rough consensus has errors of its own, and may fit a read better by chance.
            let by_chance = f64::from(is_best_rough) * errors.min((8.0 * errors).sqrt());
            let fewest = self.edits(index, tract).unwrap_or(0);
            // An edit has about the odds of the error rate. Gaps of one sign have fewer ways to
            // lie in a read than gaps of both.
            let weigh = |&(gain, edits): &(isize, usize)| {
                let offset = backbone.length(gain).unwrap_or(0).abs_diff(observation.length) as f64;
                let ways = (-offset * offset / (2 * fewest.max(1)) as f64).max(-30.0).exp();
                (gain, self.error_rate.powi((edits - fewest).min(30) as i32) * ways)
            };
            let mut gains: Vec<_> =
                self.distances[index][tract].iter().flatten().map(weigh).collect();
            let sum: f64 = gains.iter().map(|it| it.1).sum();
            gains.iter_mut().for_each(|it| it.1 /= sum);
            gains.order_by(|a, b| b.1.total_cmp(&a.1));
            gains.extend(gains.is_empty().then(|| (backbone.gain_for(observation.length), 1.0)));
            let excess = match edits[index] {
                Some(edits) => {
                    (edits - least - by_chance).max(0.0) / (1.0 + least / PARAMETERS.blurring_edits)
                }
                None if observation.motif.is_none_or(|it| backbone.motifs.contains(&it)) => {
                    f64::from(least < f64::MAX)
                }
                None => 2.0 * UNLIKE,
            };
            self.fits[index][tract] = Fit { gains, excess };
        }
    }

    fn list(&self, evidence: &Evidence) -> Vec<Candidate> {
        let period = evidence.model.period();
        let candidate = |origin, length, period, width| Candidate {
            tempering: evidence.tempering(length),
            origin,
            length,
            period,
            width,
        };
        let mut all = Vec::new();
        for (index, backbone) in self.backbones.iter().enumerate() {
            let fits = evidence.sampled().filter_map(|it| Some(&self.fits[index][it.tract()?]));
            let gains = fits.filter(|fit| fit.excess < UNLIKE).map(|fit| fit.gains[0].0);
            for (gain, length, width) in lattice(backbone, gains.collect()) {
                let origin = Origin::Spanned { backbone: index, gain };
                all.push(candidate(origin, length, backbone.period, width as f64));
            }
        }
        let partial = || evidence.sampled().filter(|it| it.is_partial());
        let mut motifs: Vec<_> =
            partial().map(|it| it.motif).collect::<BTreeSet<_>>().into_iter().collect();
        let bases = |motif| {
            partial()
                .filter(|it| it.motif == motif)
                .map(|it| it.length * it.reads.len())
                .sum::<usize>()
        };
        motifs.sort_by_cached_key(|&motif| std::cmp::Reverse((motif.is_some(), bases(motif))));
        for (rank, &motif) in motifs.iter().enumerate() {
            if rank > 0 && !motifs[..rank].iter().any(|&other| evidence.are_rivals(motif, other)) {
                continue;
            }
            let longest = partial()
                .filter(|it| !evidence.are_rivals(motif, it.motif))
                .map(|it| it.length)
                .max();
            let (origin, longest) = (Origin::Unspanned(motif), longest.unwrap_or(0));
            let Some(library) = evidence.library else {
                // Nothing tells how far it goes on, so one length stands for all.
                let width = (longest / period + 1) as f64;
                let open = candidate(origin, longest + longest / 4 + period, period, width);
                all.push(Candidate { tempering: evidence.tempering(longest), ..open });
                continue;
            };
            let below = (longest / 4).max(longest.saturating_sub(library.spannable()));
            let mut length = longest - below / period * period;
            while length < LONGEST_UNSPANNED.max(2 * longest) {
                let units = (length * UNSPANNED_STEP / 100 / period).max(1);
                all.push(candidate(origin, length, period, units as f64));
                length += units * period;
            }
        }
        all.order_by_key(|candidate| candidate.length);
        if evidence.sampled().any(|it| it.kind == ReadKind::Deleted) {
            all.insert(0, candidate(Origin::Deleted, 0, period, 1.0));
        }
        let commonest =
            evidence.sampled().filter(|it| it.tract().is_some()).max_by_key(|it| it.reads.len());
        all.push(candidate(Origin::Unseen, commonest.map_or(0, |it| it.length), period, 1.0));
        all
    }

    fn median_gain(&self, backbone: usize, reads: &[&Observation]) -> Option<isize> {
        let own = |it: &&Observation| {
            Some(vec![self.fits[backbone][it.tract()?].gains[0].0; it.reads.len()])
        };
        let mut gains: Vec<_> = reads.iter().filter_map(own).flatten().collect();
        gains.sort_unstable();
        gains.get(gains.len() / 2).copied()
    }

    /// For a long `allele` of few `reads`, the candidate at their median; else itself.
    pub(super) fn centred(&self, allele: usize, reads: &[&Observation]) -> usize {
        let is_few = reads.iter().map(|it| it.reads.len()).sum::<usize>() <= FEW_LONG_READS;
        let backbone =
            self.all[allele].backbone().filter(|_| is_few && self.all[allele].tolerance() > 0);
        let Some(median) = backbone.and_then(|it| self.median_gain(it, reads)) else {
            return allele;
        };
        let distance = |index: usize| match self.all[index].origin {
            Origin::Spanned { backbone: own, gain } if Some(own) == backbone => {
                Some((gain.abs_diff(median), index))
            }
            _ => None,
        };
        (0..self.all.len()).filter_map(distance).min().map_or(allele, |nearest| nearest.1)
    }

    /// The bases of a spanned allele, with its units in the run that fits its `reads` best.
    pub(super) fn spell(
        &self,
        allele: usize,
        reads: &[&Observation],
        evidence: &Evidence,
        progress: &Progress,
    ) -> Result<Vec<u8>> {
        let Origin::Spanned { backbone, gain } = self.all[allele].origin else {
            return Ok(Vec::new());
        };
        // The lattice of a long allele may lack the very length of its reads.
        let Candidate { period, .. } = self.all[allele];
        let is_near =
            |median: &isize| median.abs_diff(gain) * period <= self.all[allele].tolerance();
        let gain = self.median_gain(backbone, reads).filter(is_near).unwrap_or(gain);
        let mut ways: Vec<_> = self.backbones[backbone].slipped(gain).map(|it| (0, it)).collect();
        if ways.len() > 1 {
            for (edits, bases) in &mut ways {
                for (tract, count) in
                    reads.iter().filter_map(|it| Some((it.tract()?, it.reads.len())))
                {
                    *edits += count * edit::distance(bases, evidence.tracts[tract], progress)?;
                }
            }
        }
        Ok(ways.into_iter().min_by_key(|way| way.0).map_or(Vec::new(), |way| way.1))
    }
}

pub(super) fn are_far(a: usize, b: usize) -> bool {
    a.abs_diff(b) > FAR + a.min(b)
}

/// The gains near those of the reads, each with its length and the number of gains that it stands for.
fn lattice(backbone: &Backbone, gains: BTreeSet<isize>) -> BTreeSet<(isize, usize, usize)> {
    let mut lattice = BTreeSet::new();
    for own in gains {
        let copies = backbone.length(own).unwrap_or(0) / backbone.period;
        let step = (1 + copies / STEPS).next_power_of_two();
        let reach = (copies * REACH_PERCENT / 100).max(2) as isize;
        let first = (own - reach).div_euclid(step as isize) * step as isize;
        for gain in (first..=own + reach).step_by(step) {
            let Some(length) = backbone.length(gain) else { continue };
            let width = (1 + length / backbone.period / STEPS).next_power_of_two();
            lattice.extend((gain % width as isize == 0).then_some((gain, length, width)));
        }
    }
    lattice
}
