//! From measured reads to a genotype: candidates, their posterior, and the reads of each allele.

use super::allele::{CalledAllele, Note, SeparatedBy};
use super::candidates::{Candidate, Candidates, Origin};
use super::certainty::{self, Certainty, Lengths};
use super::describe::Support;
use super::evidence::{Evidence, Library, Observation, ReadKind, snvs};
use super::likelihood::{Likelihood, PARAMETERS, is_gap};
use super::posterior::{Genotype, Posterior};
use super::{Model, Read};
use crate::{Progress, Result};

/// With this few records, as with the haplotypes of an assembly, each one is believed.
pub(super) const FEW_READS: usize = 6;
/// How often new backbones are proposed from the reads of the called alleles.
const ROUNDS: usize = 3;
/// A read that does not span belongs to an allele if no other could have given it but with these
/// odds: any other, and another unspanned one.
const SHARED: [f64; 2] = [0.1, 0.5];
/// If the genotype has this chance, an allele is shown among so many times more reads.
const NO_DOUBT: f64 = 0.99;
const SURE_FACTOR: usize = 4;

pub(super) struct Caller<'a> {
    pub(super) model: &'a Model,
    pub(super) library: Option<Library>,
    pub(super) ploidy: Option<usize>,
    pub(super) progress: &'a Progress,
}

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

struct Decision {
    alleles: Vec<Chosen>,
    certainty: Certainty,
}

impl Decision {
    /// The class that the longest reads of an unspanned allele prove is true of one copy. If another
    /// may be too short for it, that one is shown apart, with the reads that it is sure to hold.
    fn split_unspanned(&mut self, evidence: &Evidence) {
        let class = |members: &[usize]| {
            let reads = members.iter().flat_map(|&it| &evidence.observations[it].reads);
            reads.filter_map(|&read| evidence.reads[read].class).max()
        };
        for index in (0..self.alleles.len()).rev() {
            let (allele, [shortest, longest]) =
                (&mut self.alleles[index], self.certainty.lengths[index]);
            let is_unspanned = allele.observations(evidence).all(Observation::is_partial);
            let (short, long): (Vec<_>, Vec<_>) = allele
                .members
                .iter()
                .partition(|&&it| evidence.observations[it].length <= shortest.low);
            if is_unspanned
                && allele.dosage > 1
                && !short.is_empty()
                && class(&short) < class(&long)
            {
                (allele.dosage, allele.members) = (allele.dosage - 1, short);
                let longer = Chosen { dosage: 1, members: long, bases: Vec::new(), ..*allele };
                self.alleles.insert(index + 1, longer);
                self.certainty.lengths.splice(index..=index, [[shortest; 2], [longest; 2]]);
            }
        }
    }
}

impl Caller<'_> {
    /// The alleles, shortest first. Each read is told which it supports.
    pub(super) fn call(&self, reads: &mut [Read]) -> Result<Vec<CalledAllele>> {
        let mut evidence = Evidence::new(reads, self.model, self.library);
        if evidence.observations.is_empty() {
            return Ok(Vec::new());
        }
        let mut candidates =
            Candidates::new(&evidence, self.are_haplotypes(&evidence), self.progress)?;
        let mut decision = self.settle(&evidence, &mut candidates)?;
        let tagged = reads.iter().filter(|read| read.excerpt.haplotype.is_some()).count();
        let mut markers = (tagged > 0).then_some(SeparatedBy::HaplotypeTags);
        if decision.certainty.quality < PARAMETERS.doubt
            && 2 * tagged < reads.len()
            && self.ploidy.is_none_or(|ploidy| ploidy == 2)
        {
            let snvs = snvs::of(reads.iter().map(|read| &read.excerpt));
            if let Some(sites @ 1..) = snvs.iter().map(|it| it[0].saturating_add(it[1])).max() {
                let vote = |it: &[u8; 2]| (i16::from(it[0]) - i16::from(it[1])).clamp(-2, 2) as i8;
                evidence.phase_by(&snvs.iter().map(vote).collect::<Vec<_>>());
                candidates.update(&evidence, evidence.sampled(), self.progress)?;
                decision = self.settle(&evidence, &mut candidates)?;
                markers = Some(SeparatedBy::Snvs(sites.into()));
            }
        }
        if evidence.sampled().count() < evidence.observations.len() {
            candidates.update(&evidence, evidence.observations.iter(), self.progress)?;
            decision = self.decide(&evidence, &candidates)?;
        }
        decision.split_unspanned(&evidence);
        let mut alleles = self.describe_all(&decision, &evidence, &candidates, markers);
        let members = |chosen: &Chosen| -> Vec<usize> {
            chosen.observations(&evidence).flat_map(|it| it.reads.iter().copied()).collect()
        };
        let members: Vec<_> = decision.alleles.iter().map(members).collect();
        let Evidence { molecules, lesser_mates, .. } = evidence;
        for (allele, members) in members.iter().enumerate() {
            members.iter().for_each(|&read| reads[read].allele = Some(allele));
        }
        self.note_strays(&mut alleles, &molecules.iter().map(|&it| &reads[it]).collect::<Vec<_>>());
        lesser_mates
            .into_iter()
            .for_each(|(lesser, mate)| reads[lesser].allele = reads[mate].allele);
        Ok(alleles)
    }

    /// A few long records may be those of an assembly, of which none is an outlier.
    fn is_assembly(&self, evidence: &Evidence) -> bool {
        self.library.is_none()
            && evidence.molecules.len() <= self.ploidy.unwrap_or(FEW_READS).min(FEW_READS)
            && evidence.observations.iter().all(|it| it.tract().is_some())
    }

    /// With no more records than copies of the locus, each is an allele as it stands.
    fn are_haplotypes(&self, evidence: &Evidence) -> bool {
        self.is_assembly(evidence) && evidence.molecules.len() <= self.ploidy.unwrap_or(2)
    }

    /// Decides, and again while the reads of an allele share a difference from it.
    fn settle(&self, evidence: &Evidence, candidates: &mut Candidates) -> Result<Decision> {
        let mut decision = self.decide(evidence, candidates)?;
        for _ in 0..ROUNDS {
            let mut has_news = false;
            for chosen in &decision.alleles {
                has_news |= candidates.refine(chosen, evidence, self.progress)?;
            }
            if !has_news {
                break;
            }
            candidates.update(evidence, evidence.sampled(), self.progress)?;
            decision = self.decide(evidence, candidates)?;
        }
        Ok(decision)
    }

    fn decide(&self, evidence: &Evidence, candidates: &Candidates) -> Result<Decision> {
        let likelihood =
            Likelihood::new(evidence, candidates, self.ploidy, self.is_assembly(evidence));
        let posterior = Posterior::of(&likelihood, self.progress)?;
        let assign = |genotype: &Genotype| assign(genotype, &likelihood, &posterior);
        // A few reads among many may be of another sample, and then agree with each other. They
        // are not shown as an allele, and lower the quality instead.
        let is_borne_out = |alleles: &[Chosen], chance: f64| {
            let is_spanned = |it: &Chosen| candidates.all[it.candidate].backbone().is_some();
            let among = |allele: &Chosen| -> usize {
                // The reads that two unspanned alleles share speak for neither.
                if !alleles.iter().any(is_spanned) && alleles.len() > 1 {
                    return alleles.iter().map(|it| it.reads(evidence)).sum();
                }
                let all = evidence.observations.iter();
                let alike = all.filter(|it| it.tract().is_some() || !is_spanned(allele));
                alike.map(|it| it.reads.len()).sum()
            };
            let factor = FEW_READS * if chance >= NO_DOUBT { SURE_FACTOR } else { 1 };
            alleles.iter().all(|it| factor * it.reads(evidence).pow(2) >= among(it).max(1))
        };
        let mut alleles = match self.are_haplotypes(evidence) {
            true => haplotypes(evidence, candidates),
            false => certainty::likeliest(&posterior, &likelihood, |genotype, chance| {
                Some(assign(genotype)).filter(|alleles| is_borne_out(alleles, chance))
            }),
        };
        for chosen in &mut alleles {
            let reads: Vec<_> =
                chosen.observations(evidence).filter(|it| it.weight > 0.0).collect();
            if !self.are_haplotypes(evidence) {
                chosen.candidate = candidates.centred(chosen.candidate, &reads);
            }
            chosen.bases = candidates.spell(chosen.candidate, &reads, evidence, self.progress)?;
        }
        let rank = |it: &Chosen| {
            let Candidate { origin, length, .. } = candidates.all[it.candidate];
            (
                matches!(origin, Origin::Unspanned(_)),
                origin != Origin::Deleted,
                length,
                it.bases.clone(),
            )
        };
        alleles.sort_by_cached_key(rank);
        let spare =
            self.ploidy.unwrap_or(2).saturating_sub(alleles.iter().map(|it| it.dosage).sum());
        alleles.iter_mut().max_by_key(|it| it.dosage).into_iter().for_each(|it| it.dosage += spare);
        let certainty = Certainty::of(&alleles, &posterior, &likelihood);
        Ok(Decision { alleles, certainty })
    }

    fn describe_all(
        &self,
        Decision { alleles, certainty }: &Decision,
        evidence: &Evidence,
        candidates: &Candidates,
        markers: Option<SeparatedBy>,
    ) -> Vec<CalledAllele> {
        let candidate = |chosen: &Chosen| &candidates.all[chosen.candidate];
        let describe = |(index, chosen): (usize, &Chosen)| {
            let own = candidate(chosen);
            let others =
                alleles.iter().enumerate().filter(|it| it.0 != index).map(|it| candidate(it.1));
            let separated_by =
                others.min_by_key(|it| it.length.abs_diff(own.length)).map(|other| {
                    let is_far = is_gap(own.length / own.period, other.length / own.period);
                    match markers.filter(|_| !is_far) {
                        Some(markers) => markers,
                        None if own.length != other.length || own.origin == other.origin => {
                            SeparatedBy::Length
                        }
                        None => SeparatedBy::Sequence,
                    }
                });
            let reads = chosen.observations(evidence).flat_map(|it| &it.reads);
            let rival = |other: &Chosen| match (own.origin, candidate(other).origin) {
                (Origin::Unspanned(own), Origin::Unspanned(other))
                    if evidence.are_rivals(own, other) =>
                {
                    other.map(|motif| evidence.motifs[motif])
                }
                _ => None,
            };
            let support = Support {
                origin: own.origin,
                rival_motif: alleles.iter().find_map(rival),
                bases: &chosen.bases,
                reads: reads.map(|&read| &evidence.reads[read]).collect(),
                dosage: self.ploidy.map(|_| chosen.dosage),
                lengths: Lengths::of_both(certainty.lengths[index]),
                error_rate: candidates.error_rate,
            };
            let mut allele = support.describe(self.model, evidence);
            (allele.quality, allele.separated_by) = (Some(certainty.quality), separated_by);
            certainty.notes().for_each(|note| allele.note(note));
            allele
        };
        alleles.iter().enumerate().map(describe).collect()
    }
}

/// Each distinct tract as an allele.
fn haplotypes(evidence: &Evidence, candidates: &Candidates) -> Vec<Chosen> {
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
fn assign(genotype: &Genotype, likelihood: &Likelihood, posterior: &Posterior) -> Vec<Chosen> {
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

impl Caller<'_> {
    /// Tells of the reads that are in no allele, however few they are.
    fn note_strays(&self, alleles: &mut [CalledAllele], reads: &[&Read]) {
        let strays = || reads.iter().filter(|read| read.allele.is_none());
        let mut sizes: Vec<_> =
            strays().filter(|it| it.excerpt.is_spanning).map(|it| it.count.size).collect();
        sizes.sort_unstable();
        // So many that agree are one more allele than the ploidy allows.
        let least = (alleles.iter().map(|it| it.reads).sum::<usize>() / 10).max(3);
        for surplus in sizes.chunk_by(|&a, &b| !is_gap(a, b)).filter(|it| it.len() >= least) {
            let nearest = alleles.iter_mut().min_by_key(|it| it.count.size.abs_diff(surplus[0]));
            nearest.into_iter().for_each(|allele| allele.note(Note::Mosaic));
        }
        if let Some(longest) = alleles.last_mut() {
            match strays().filter(|read| longest.is_outdone_by(read, self.model)).count() {
                0 => {}
                longer => longest.note(Note::LongerReads(longer)),
            }
        }
        let sizes: Vec<_> = alleles.iter().map(|allele| allele.count.size).collect();
        for (index, allele) in alleles.iter_mut().enumerate() {
            allele.expansion_index =
                allele.index_among(reads, index, sizes.get(index + 1).copied());
        }
    }
}
