//! Which reads belong to which allele of a genotype.

use super::candidates::{Candidate, Candidates, Origin};
use super::evidence::{Evidence, Observation, ReadKind};
use super::likelihood::{Likelihood, is_gap};
use super::posterior::{Genotype, Posterior};

/// With this few records, as with the haplotypes of an assembly, each one is believed.
pub(super) const FEW_READS: usize = 6;
/// A read that does not span belongs to an allele if no other could have given it but with these
/// odds: any other, and another unspanned one.
const SHARED: [f64; 2] = [0.1, 0.5];
/// If the genotype has this chance, an allele is shown among so many times more reads.
const NO_DOUBT: f64 = 0.99;
const SURE_FACTOR: usize = 4;

/// One allele of a genotype.
pub(super) struct Chosen {
    pub(super) candidate: usize,
    pub(super) dosage: usize,
    /// Indices of observations.
    pub(super) members: Vec<usize>,
    /// Empty if no read spans it.
    pub(super) bases: Vec<u8>,
}

impl Chosen {
    pub(super) fn observations<'a>(
        &self,
        evidence: &'a Evidence,
    ) -> impl Iterator<Item = &'a Observation> + Clone {
        self.members.iter().map(|&member| &evidence.observations[member])
    }

    pub(super) fn reads(&self, evidence: &Evidence) -> usize {
        self.observations(evidence).map(|it| it.reads.len()).sum()
    }
}

/// Each distinct tract as an allele.
pub(super) fn haplotypes(evidence: &Evidence, candidates: &Candidates) -> Vec<Chosen> {
    let own = |(candidate, it): (usize, &Candidate)| {
        let Origin::Spanned { backbone, gain: 0 } = it.origin else { return None };
        let is_own = |&it: &usize| evidence.observations[it].tract() == Some(backbone);
        let members: Vec<_> = (0..evidence.observations.len()).filter(is_own).collect();
        let dosage = members.iter().map(|&it| evidence.observations[it].reads.len()).sum();
        Some(Chosen { candidate, dosage, members, bases: Vec::new() })
    };
    candidates.all.iter().enumerate().filter_map(own).collect()
}

/// The alleles of `genotype` with their reads. Unspanned alleles of one motif cannot be told apart, and are one.
pub(super) fn assign(
    genotype: &Genotype,
    likelihood: &Likelihood,
    posterior: &Posterior,
) -> Vec<Chosen> {
    let all = &likelihood.candidates.all;
    let (mut alleles, mut of_slot) = (Vec::<Chosen>::new(), Vec::new());
    for &candidate in genotype {
        let same = alleles.iter().position(|it| all[it.candidate].origin == all[candidate].origin);
        let index = same.unwrap_or(alleles.len());
        alleles.resize_with(alleles.len().max(index + 1), || Chosen {
            candidate,
            dosage: 0,
            members: Vec::new(),
            bases: Vec::new(),
        });
        (alleles[index].candidate, alleles[index].dosage) = (candidate, alleles[index].dosage + 1);
        of_slot.push(index);
    }
    let is_spanned = |chosen: &Chosen| all[chosen.candidate].backbone().is_some();
    let mut witnesses = vec![Vec::new(); alleles.len()];
    let responsibilities = likelihood.responsibilities(genotype, posterior.setting);
    for (index, (observation, slots)) in
        likelihood.evidence.observations.iter().zip(responsibilities).enumerate()
    {
        let mut chances = vec![0.0; alleles.len()];
        of_slot.iter().zip(&slots).for_each(|(&allele, chance)| chances[allele] += chance);
        let Some(best) = (0..chances.len()).max_by(|&a, &b| chances[a].total_cmp(&chances[b]))
        else {
            continue;
        };
        let (own, is_outlier) =
            (&all[alleles[best].candidate], slots[genotype.len()] > chances[best]);
        let is_member = match observation.kind {
            // A read that has slipped further than most is still of its allele.
            ReadKind::Spanning(_) if is_spanned(&alleles[best]) => {
                let copies = [own.length, observation.length].map(|it| it / own.period);
                !is_outlier || chances[best] > 0.0 && !is_gap(copies[0], copies[1])
            }
            ReadKind::Spanning(_) | ReadKind::Deleted => !is_outlier,
            ReadKind::Flanking | ReadKind::InRepeat => {
                // Between two unspanned alleles only the motif tells, and never beyond doubt.
                let is_ruled_out = |other: usize| {
                    let is_alike =
                        own.is_unspanned() && all[alleles[other].candidate].is_unspanned();
                    chances[other] < SHARED[usize::from(is_alike)] * chances[best]
                };
                let is_own = (0..alleles.len()).filter(|&it| it != best).all(is_ruled_out);
                witnesses[best].extend((is_own && !is_outlier).then_some(index));
                is_own && own.is_unspanned()
            }
        };
        alleles[best].members.extend(is_member.then_some(index));
    }
    // One spanning read is borne out by the flanking reads that only its allele explains.
    for (allele, witnesses) in alleles.iter_mut().zip(witnesses).filter(|it| is_spanned(it.0)) {
        let reads = allele.reads(likelihood.evidence);
        allele.members.extend(witnesses.into_iter().filter(|_| reads == 1));
    }
    alleles
}

/// Whether each allele has enough reads to be shown, in a genotype of this `chance`. A few reads among
/// many may be of another sample, and then agree with each other. They lower the quality instead.
pub(super) fn are_borne_out(alleles: &[Chosen], chance: f64, likelihood: &Likelihood) -> bool {
    let evidence = likelihood.evidence;
    let is_spanned = |it: &Chosen| likelihood.candidates.all[it.candidate].backbone().is_some();
    let among = |allele: &Chosen| -> usize {
        // The reads that two unspanned alleles share speak for neither.
        if !alleles.iter().any(is_spanned) && alleles.len() > 1 {
            return alleles.iter().map(|it| it.reads(evidence)).sum();
        }
        let alike =
            evidence.observations.iter().filter(|it| it.tract().is_some() || !is_spanned(allele));
        alike.map(|it| it.reads.len()).sum()
    };
    let factor = FEW_READS * if chance >= NO_DOUBT { SURE_FACTOR } else { 1 };
    alleles.iter().all(|it| factor * it.reads(evidence).pow(2) >= among(it).max(1))
}
