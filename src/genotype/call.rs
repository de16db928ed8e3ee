//! From measured reads to alleles: part the reads, build each consensus, then count and class that.

use super::allele::{CalledAllele, Note};
use super::cluster::peaks::is_gap;
use super::cluster::{Group, Parting};
use super::estimate::Library;
use super::{Model, Read};
use crate::loci::Class;
use crate::{Progress, Result};

/// An allele that no read spans needs this many lower bounds, and one in so many reads: of long
/// reads, and of short ones, whose stutter is commoner.
const LEAST_BOUNDS: usize = 2;
const BOUNDS_SHARE: [usize; 2] = [100, 30];
/// Long alleles give fewer reads, so theirs weigh this much, in percent, where the ploidy is exceeded.
const LONG_ALLELE_WEIGHT: usize = 150;

/// The reads that are taken to come from one allele.
pub(super) struct Support {
    /// `None` if no read spans it.
    pub(super) group: Option<Group>,
    /// Reads that end in the tract, and show more of it than any shorter allele has.
    pub(super) bounds: Vec<usize>,
}

impl Support {
    pub(super) fn spanning(&self) -> &[usize] {
        self.group.as_ref().map_or(&[], |group| &group.reads)
    }

    pub(super) fn reads(&self) -> impl Iterator<Item = usize> {
        self.spanning().iter().chain(&self.bounds).copied()
    }
}

pub(super) struct Caller<'a> {
    pub(super) model: &'a Model,
    pub(super) library: Option<Library>,
    pub(super) ploidy: Option<usize>,
    pub(super) progress: &'a Progress,
}

impl Caller<'_> {
    /// The alleles, shortest first. Each read is told which it supports.
    pub(super) fn call(&self, reads: &mut [Read]) -> Result<Vec<CalledAllele>> {
        let usable = |is_spanning: bool| {
            let is_usable = |read: &Read| {
                let excerpt = &read.excerpt;
                excerpt.is_spanning == is_spanning
                    && excerpt.is_tied
                    && excerpt.alphabet == self.model.alphabet()
            };
            (0..reads.len()).filter(|&index| is_usable(&reads[index])).collect::<Vec<_>>()
        };
        let (spanning, bounds) = (usable(true), usable(false));
        let mut parting = Parting::new(reads, &spanning, self.model, self.ploidy, self.progress)?;
        parting.may_be_assembled = self.library.is_none();
        let mut supports = self.supports(reads, &parting, &spanning, &bounds)?;
        let surplus = self.keep_ploidy(&mut supports);
        let dosages = self.dosages(&supports, reads);
        let described = supports.iter().zip(dosages);
        let mut alleles: Vec<_> = described
            .map(|(support, dosage)| self.describe(support, dosage, reads, parting.noise))
            .collect();

        for (index, support) in supports.iter().enumerate() {
            support.reads().for_each(|read| reads[read].allele = Some(index));
        }
        for size in surplus {
            let nearest = alleles.iter_mut().min_by_key(|allele| allele.count.size.abs_diff(size));
            nearest.into_iter().for_each(|allele| allele.note(Note::Mosaic));
        }
        if let Some(longest) = alleles.last_mut() {
            let unassigned = spanning
                .iter()
                .chain(&bounds)
                .map(|&read| &reads[read])
                .filter(|read| read.allele.is_none());
            match unassigned.filter(|read| self.is_worse(read, longest)).count() {
                0 => {}
                longer => longest.note(Note::LongerReads(longer)),
            }
        }
        Ok(alleles)
    }

    fn supports(
        &self,
        reads: &[Read],
        parting: &Parting,
        spanning: &[usize],
        bounds: &[usize],
    ) -> Result<Vec<Support>> {
        let size = |read: &usize| reads[*read].count.size;
        let spanned = |group| Support { group: Some(group), bounds: Vec::new() };
        let mut groups = parting.groups(spanning)?;
        groups.retain(|group| !self.is_too_thin(group, spanning.len() + bounds.len()));
        let mut supports: Vec<_> = groups.into_iter().map(spanned).collect();
        let beyond = |supports: &[Support], among: &[usize]| -> Vec<usize> {
            let top = |support: &Support| {
                let mut sizes: Vec<_> = support.spanning().iter().map(size).collect();
                sizes.sort_unstable();
                sizes[(sizes.len() * 95).div_ceil(100) - 1]
            };
            let longest = supports.iter().map(top).max();
            among
                .iter()
                .copied()
                .filter(|read| longest.is_none_or(|longest| exceeds(size(read), longest)))
                .collect()
        };

        // One read that spans is an allele if others that do not span bear it out.
        let called: std::collections::HashSet<_> =
            supports.iter().flat_map(Support::reads).collect();
        let strays = beyond(&supports, spanning);
        let is_too_thin = |read: &usize| {
            self.library.is_some_and(|it| it.is_too_few(strays.len(), reads[*read].tract().len()))
        };
        let strays_left =
            strays.iter().copied().filter(|read| !called.contains(read) && !is_too_thin(read));
        let mut strays: Vec<_> = strays_left.collect();
        let longest = strays.iter().map(size).max().unwrap_or(0);
        let mut witnesses = beyond(&supports, bounds);
        witnesses.retain(|read| !exceeds(size(read), longest));
        let least = LEAST_BOUNDS.max(
            (spanning.len() + bounds.len()) / BOUNDS_SHARE[usize::from(self.library.is_some())],
        );
        if !strays.is_empty()
            && (!witnesses.is_empty() && strays.len() + witnesses.len() >= least
                || supports.is_empty())
        {
            strays.retain(|read| !is_gap(size(read), longest));
            supports.push(Support { group: Some(parting.group(strays)?), bounds: witnesses });
        }
        let longer = beyond(&supports, bounds);
        if longer.len() >= least || supports.is_empty() && !longer.is_empty() {
            supports.push(Support { group: None, bounds: longer });
        }
        Ok(supports)
    }

    /// Whether so many more short reads would span an allele of this length that these few are misread.
    fn is_too_thin(&self, group: &Group, all_reads: usize) -> bool {
        // The whole locus may have few reads, as in an exome.
        10 * group.reads.len() < all_reads
            && self
                .library
                .is_some_and(|library| library.is_too_few(group.reads.len(), group.consensus.len()))
    }

    /// Keeps the best supported, as many as the ploidy allows, and returns the sizes of the others.
    fn keep_ploidy(&self, supports: &mut Vec<Support>) -> Vec<usize> {
        let mut surplus = Vec::new();
        while self.ploidy.is_some_and(|ploidy| supports.len() > ploidy) {
            let size =
                |support: &Support| support.group.as_ref().map_or(usize::MAX, |group| group.size);
            let commonest = supports.iter().max_by_key(|it| it.reads().count()).map_or(0, size);
            let weight = |support: &Support| {
                let is_long = size(support) > commonest && is_gap(commonest, size(support));
                support.reads().count() * if is_long { LONG_ALLELE_WEIGHT } else { 100 }
            };
            let weakest =
                (0..supports.len()).min_by_key(|&index| weight(&supports[index])).unwrap_or(0);
            let (dropped, all) =
                (supports.remove(weakest), supports.iter().flat_map(Support::reads).count());
            surplus.extend((dropped.reads().count() >= 3.max(all / 10)).then(|| size(&dropped)));
        }
        surplus
    }

    /// The copies of the locus that no allele has go to those with most reads.
    fn dosages(&self, supports: &[Support], reads: &[Read]) -> Vec<Option<usize>> {
        let Some(ploidy) = self.ploidy else { return vec![None; supports.len()] };
        let mut dosages = vec![1; supports.len()];
        let is_one_haplotype = |support: &Support| {
            let mut tags = support.reads().map(|read| reads[read].excerpt.haplotype);
            tags.next().flatten().is_some_and(|first| tags.all(|tag| tag == Some(first)))
        };
        for _ in supports.len()..ploidy {
            let open = (0..supports.len()).filter(|&index| !is_one_haplotype(&supports[index]));
            let fullest =
                open.max_by_key(|&index| 100 * supports[index].reads().count() / dosages[index]);
            fullest.into_iter().for_each(|index| dosages[index] += 1);
        }
        dosages.into_iter().map(Some).collect()
    }

    /// Whether a read in no allele is in a worse range than the longest allele or, where there are no
    /// ranges, much longer.
    fn is_worse(&self, read: &Read, longest: &CalledAllele) -> bool {
        let is_longer = exceeds(read.count.size, longest.count.size)
            || exceeds(read.count.copies, longest.high);
        match self.model.classify(&read.count).filter(|_| !self.model.rules.ranges.is_empty()) {
            Some(class) => is_longer && class > longest.class.unwrap_or(Class::Normal),
            None => is_longer && is_gap(longest.count.size, read.count.size),
        }
    }
}

/// Whether `size` is more than the scatter around an allele of up to `longest` would give.
fn exceeds(size: usize, longest: usize) -> bool {
    size > longest + if longest < 100 { 2.max(longest / 10) } else { longest / 4 }
}
