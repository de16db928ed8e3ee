//! Who the samples of a waterfall are, as the Loci view and the pedigree know them.

use std::path::Path;

use crate::cohort::{Background, members};
use crate::genotype::source::{Genotype, Options};
use crate::waterfall::Waterfall;
use crate::worker::Shared;
use crate::worker::jobs::Sample;

#[derive(Clone, Default, PartialEq)]
pub(crate) struct People {
    pub(crate) background: Shared<Background>,
    /// The columns of the Loci view, if the waterfall was opened from there.
    pub(crate) known: Shared<Vec<Sample>>,
    /// The samples to draw, by name; all if there are none.
    pub(crate) chosen: Vec<String>,
}

impl People {
    fn in_file(&self, path: Option<&Path>) -> impl Iterator<Item = &Sample> {
        self.known.iter().filter(move |sample| path.is_some() && sample.path.as_deref() == path)
    }

    /// Whether a file has any of the samples to draw.
    pub(crate) fn wants(&self, path: Option<&Path>) -> bool {
        self.chosen.is_empty() || self.in_file(path).any(|it| self.chosen.contains(&it.name))
    }

    /// The name and the options of the sample in a file, which by itself would be called `name`.
    pub(super) fn of_file(
        &self,
        path: Option<&Path>,
        name: String,
        options: &Options,
    ) -> (String, Options) {
        let (name, karyotype) = match self.in_file(path).collect::<Vec<_>>()[..] {
            [only] => (only.name.clone(), only.karyotype),
            _ => {
                let pedigree = self.background.pedigree.as_ref();
                let listed = members(std::slice::from_ref(&name), pedigree, options, &mut |_| {});
                (name, listed.ok().and_then(|members| members[0].karyotype))
            }
        };
        (name, Options { karyotype: options.karyotype.or(karyotype), ..options.clone() })
    }

    /// Leaves out the others of a file of several samples.
    pub(super) fn keep_chosen(&self, genotypes: &mut Vec<(String, Genotype)>) {
        if genotypes.iter().any(|it| self.chosen.contains(&it.0)) {
            genotypes.retain(|it| self.chosen.contains(&it.0));
        }
    }

    pub(super) fn introduce(&self, waterfall: &mut Waterfall, options: &Options) {
        let names: Vec<_> = waterfall.samples.iter().map(|sample| sample.name.clone()).collect();
        let listed = members(&names, self.background.pedigree.as_ref(), options, &mut |_| {});
        let mut listed = listed.unwrap_or_else(|_| vec![Default::default(); names.len()]);
        for (member, name) in listed.iter_mut().zip(&names) {
            let known = self.known.iter().find(|sample| sample.name == *name);
            member.karyotype = member.karyotype.or(known.and_then(|it| it.karyotype));
        }
        waterfall.set_people(&listed, &self.background);
    }
}
