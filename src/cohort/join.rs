//! The calls of several files as one table.

use std::collections::{HashMap, HashSet};

use crate::io::genotype_table::{GenotypeTable, Kept, LocusGenotypes};
use crate::seq::bare_name;

/// What makes two rows one locus.
#[derive(PartialEq, Eq, Hash)]
enum Key {
    Entry(usize),
    /// Callers number their loci, so a name alone does not tell.
    Named(String, Option<(String, usize)>),
}

impl Key {
    fn of<T>(locus: &LocusGenotypes<T>) -> Self {
        let place = locus.region.as_ref().map(|region| {
            (bare_name(&region.name).to_owned(), region.span.unwrap_or_default().start)
        });
        locus.entry.map_or_else(|| Self::Named(locus.name.clone(), place), Self::Entry)
    }
}

#[derive(Default)]
pub(crate) struct Joined<T> {
    table: GenotypeTable<T>,
    loci: HashMap<Key, usize>,
    samples: HashMap<String, usize>,
    /// Whether the files are on different assemblies.
    pub(super) is_mixed: bool,
}

impl<T: Kept> Joined<T> {
    /// A sample of a known name is that sample if it has only other loci, as in a file for each
    /// chromosome. Else it gets a number.
    pub(crate) fn add(&mut self, mut other: GenotypeTable<T>) {
        let (table, mut taken) = (&mut self.table, HashSet::new());
        let mut places = Vec::with_capacity(other.loci.len());
        for locus in &mut other.loci {
            let (outcomes, next) = (std::mem::take(&mut locus.outcomes), table.loci.len());
            let known = *self.loci.entry(Key::of(locus)).or_insert(next);
            let place = if taken.insert(known) { known } else { next };
            if place == next {
                table.loci.push(std::mem::take(locus));
            }
            places.push((place, outcomes));
        }
        let mut columns = Vec::new();
        for (sample, name) in other.samples.into_iter().enumerate() {
            let is_called =
                |outcomes: &[T], column: usize| outcomes.get(column).is_some_and(T::is_called);
            let is_free = |column: &usize| {
                !places.iter().any(|(place, own)| {
                    is_called(own, sample) && is_called(&table.loci[*place].outcomes, *column)
                })
            };
            let known = self.samples.get(&name).copied().filter(is_free);
            columns.push(known.filter(|column| !columns.contains(column)).unwrap_or_else(|| {
                let name =
                    unique(name, table.samples.len(), |name| self.samples.contains_key(name));
                self.samples.insert(name.clone(), table.samples.len());
                table.samples.push(name);
                table.samples.len() - 1
            }));
        }
        for (place, outcomes) in places {
            let all = &mut table.loci[place].outcomes;
            for (outcome, &column) in outcomes.into_iter().zip(&columns) {
                all.resize(all.len().max(column + 1), T::default());
                if !all[column].is_called() {
                    all[column] = outcome;
                }
            }
        }
        self.is_mixed |= table.assembly.zip(other.assembly).is_some_and(|(a, b)| a != b);
        table.assembly = table.assembly.or(other.assembly);
        table.is_imported |= other.is_imported;
        if table.contigs.len() < other.contigs.len() {
            table.contigs = other.contigs;
        }
    }

    /// With an outcome for every sample at every locus.
    pub(crate) fn finish(self) -> GenotypeTable<T> {
        let mut table = self.table;
        let samples = table.samples.len();
        table.loci.iter_mut().for_each(|locus| locus.outcomes.resize(samples, T::default()));
        table
    }
}

/// `name` for the sample after `earlier` others, with a number if it is taken.
pub(super) fn unique(name: String, earlier: usize, is_taken: impl Fn(&str) -> bool) -> String {
    let numbered = (earlier + 1..).map(|number| format!("{name}_{number}"));
    [name.clone()].into_iter().chain(numbered).find(|name| !is_taken(name)).unwrap_or_default()
}
