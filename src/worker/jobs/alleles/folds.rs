//! The steps of the dial on a waterfall.

use crate::Result;
use crate::waterfall::fold::{self, Merged, Rows, Step};
use crate::waterfall::{Group, GroupKind, Row, Waterfall};
use crate::worker::{Context, Job, Shared};

/// Records with more alleles than a person has are a population, and merge across their alleles.
const PERSONAL_ALLELES: usize = 2;

#[derive(PartialEq)]
pub(crate) struct FoldJob(pub(crate) Shared<Waterfall>);

/// Rows that may merge.
pub(crate) struct Section {
    /// The first group that they come from, and whether it is the only one.
    pub(crate) group: usize,
    pub(crate) is_one_group: bool,
    /// Each as its group and its place there.
    pub(crate) rows: Vec<(usize, usize)>,
}

pub(crate) struct Folds {
    pub(crate) sections: Vec<Section>,
    /// Step 1 comes first.
    pub(crate) steps: Vec<Step>,
}

impl Folds {
    /// The rows of a waterfall that have merged into one of a section.
    pub(crate) fn members<'a>(
        &'a self,
        waterfall: &'a Waterfall,
        section: usize,
        merged: &'a Merged,
    ) -> impl Iterator<Item = &'a Row> + Clone {
        let places = merged.members.iter().map(move |&member| self.sections[section].rows[member]);
        places.map(|(group, row)| &waterfall.groups[group].rows[row])
    }
}

impl Job for FoldJob {
    type Output = Folds;
    const NAME: &'static str = "collapse";

    fn run(&self, context: &Context<Self>) -> Result<Folds> {
        let waterfall = &*self.0;
        let is_pooled = |group: &Group| {
            let sample = &waterfall.samples[group.sample];
            let is_population = sample.alleles.len() > PERSONAL_ALLELES
                || waterfall
                    .groups
                    .iter()
                    .any(|it| it.sample == group.sample && it.kind == GroupKind::NoAllele);
            !sample.has_reads && is_population && group.kind < GroupKind::LowerBounds
        };
        let (mut sections, mut sets) = (Vec::<Section>::new(), Vec::<Rows>::new());
        for (index, group) in waterfall.groups.iter().enumerate() {
            let before = index.checked_sub(1).map(|before| &waterfall.groups[before]);
            if !before.is_some_and(|it| it.sample == group.sample && is_pooled(group)) {
                let consensus =
                    group.consensus.as_ref().filter(|_| waterfall.samples[group.sample].has_reads);
                sets.push(Rows { consensus: consensus.map(Row::runs), rows: Vec::new() });
                sections.push(Section { group: index, is_one_group: true, rows: Vec::new() });
            }
            if let Some((section, set)) = sections.last_mut().zip(sets.last_mut()) {
                section.is_one_group = section.group == index;
                section.rows.extend((0..group.rows.len()).map(|row| (index, row)));
                set.rows
                    .extend(group.rows.iter().map(|it| (it.runs(), it.read.excerpt.is_spanning)));
            }
        }
        Ok(Folds { sections, steps: fold::steps(&sets, context.progress)? })
    }
}
