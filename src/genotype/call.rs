//! From measured reads to a genotype: candidates, their posterior, and the reads of each allele.

use super::allele::{CalledAllele, Note, SeparatedBy};
use super::assign::{Chosen, FEW_READS, are_borne_out, assign, haplotypes};
use super::candidates::{Candidates, Origin};
use super::certainty::{self, Certainty, Lengths};
use super::describe::Support;
use super::evidence::{Evidence, Library, Observation, snvs};
use super::likelihood::{Likelihood, PARAMETERS, is_gap};
use super::posterior::{Genotype, Posterior};
use super::{Model, Read};
use crate::{Progress, Result};

/// How often new backbones are proposed from the reads of the called alleles.
const ROUNDS: usize = 3;
pub(super) struct Caller<'a> {
    pub(super) model: &'a Model,
    pub(super) library: Option<Library>,
    pub(super) ploidy: Option<usize>,
    pub(super) progress: &'a Progress,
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
        let mut alleles = match self.are_haplotypes(evidence) {
            true => haplotypes(evidence, candidates),
            false => certainty::likeliest(&posterior, &likelihood, |genotype, chance| {
                Some(assign(genotype)).filter(|alleles| are_borne_out(alleles, chance, &likelihood))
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
            let own = &candidates.all[it.candidate];
            (own.is_unspanned(), own.origin != Origin::Deleted, own.length, it.bases.clone())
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
