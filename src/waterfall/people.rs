//! What a pedigree and controls add to a waterfall.

use std::collections::BTreeMap;

use super::{GroupKind, Waterfall};
use crate::cohort::{Background, Histogram, Member, interpret};
use crate::io::genotype_table::{AlleleRow, LocusGenotypes, Origin, Outcome};
use crate::ordering::Order;

impl Waterfall {
    /// Ranks the alleles among the controls, and sets a child's allele under the parent's.
    /// `members` has one for each sample.
    pub(crate) fn set_people(&mut self, members: &[Member], background: &Background) {
        if self.model.is_protein {
            return;
        }
        let position = self.samples.iter().find_map(|sample| sample.observed.position.as_ref());
        let rows = |alleles: &[_]| Outcome::Called(alleles.iter().map(AlleleRow::from).collect());
        let mut genotypes = LocusGenotypes {
            name: self.name(),
            region: position.map(|position| position.region.clone()),
            outcomes: self.samples.iter().map(|sample| rows(&sample.alleles)).collect(),
            ..LocusGenotypes::default()
        };
        interpret(&mut genotypes, self.locus(), members, background, (None, None));
        let controls =
            background.controls.at(&genotypes.name, genotypes.region.as_ref(), self.locus());
        self.controls = controls.map(|controls| self.in_sizes(controls)).unwrap_or_default();
        for group in &mut self.groups {
            if let GroupKind::Allele(index) = group.kind {
                group.interpreted =
                    genotypes.outcomes[group.sample].alleles().get(index.0).cloned();
            }
        }
        self.order_by_descent(members);
    }

    /// By [`Self::size`].
    fn in_sizes(&self, controls: &Histogram) -> BTreeMap<usize, usize> {
        let (mut sizes, period) = (BTreeMap::new(), self.model.period());
        for (&size, &alleles) in &controls.alleles {
            let size = if controls.is_in_bases { (size + period / 2) / period } else { size };
            *sizes.entry(size).or_default() += alleles;
        }
        sizes
    }

    /// The group of the parent's allele that this group's came from.
    fn source_of(&self, group: usize, members: &[Member]) -> Option<usize> {
        let (own, sample) = (self.groups[group].interpreted.as_ref()?, self.groups[group].sample);
        let side =
            [Origin::Father, Origin::Mother].iter().position(|&it| own.origin == Some(it))?;
        let parent = members[sample].parents[side]?;
        let before = own.length as i64 - own.change.unwrap_or(0);
        let distance = |index: usize| {
            let allele = self.groups[index]
                .interpreted
                .as_ref()
                .filter(|_| self.groups[index].sample == parent)?;
            Some((before.abs_diff(allele.length as i64), index))
        };
        (0..self.groups.len()).filter_map(distance).min().map(|nearest| nearest.1)
    }

    fn order_by_descent(&mut self, members: &[Member]) {
        let line = |group: usize| {
            let mut line = Vec::from_iter(std::iter::successors(Some(group), |&it| {
                self.source_of(it, members)
            }));
            line.reverse();
            line
        };
        let lines: Vec<_> = (0..self.groups.len()).map(line).collect();
        let mut groups: Vec<_> = lines.into_iter().zip(std::mem::take(&mut self.groups)).collect();
        groups.order_by(|a, b| a.0.cmp(&b.0));
        self.groups = groups.into_iter().map(|(_, group)| group).collect();
    }
}
