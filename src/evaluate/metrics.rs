//! Significance ratio, selectivity and ranking error.

use std::cmp::Ordering;

use super::{Descendant, Lineage, Reduction};
use crate::compare::edit::{self, Targets};
use crate::ordering::Order;
use crate::seq::Alphabet;
use crate::{Progress, Result};

/// How well a method did: means over the queries of one experiment, each from 0 to 1.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Scores {
    /// R: the aligned pairs of a query and its homologue that have an ancestral position in
    /// common, over the length of the shorter aligned string.
    pub significance: f64,
    /// S: the chance that the homologue ranks first. Entries that tie rank in random order.
    pub selectivity: f64,
    /// E: the share of the other entries that rank before the homologue, a tie counting half.
    pub ranking_error: f64,
}

/// A reduced sequence whose bases know the ancestral positions that they stand for.
struct Traced {
    bases: Vec<u8>,
    /// Sorted pairs of a base's index and one of its ancestral positions.
    origins: Vec<(usize, u32)>,
}

impl Traced {
    fn new(descendant: &Descendant, reduction: Reduction, progress: &Progress) -> Result<Self> {
        progress.check()?;
        let reduced = reduction.apply(&descendant.letters, Alphabet::Dna, progress)?;
        let pairs = reduced.stand_ins.iter().zip(&descendant.origins);
        let mut origins: Vec<_> = pairs.filter_map(|(index, &origin)| index.zip(origin)).collect();
        origins.order();
        origins.dedup();
        Ok(Self { bases: reduced.bases, origins })
    }

    /// The part of `origins` that belongs to each base.
    fn origins_by_letter(&self) -> Vec<&[(usize, u32)]> {
        let mut by_letter = vec![&[][..]; self.bases.len()];
        for group in self.origins.chunk_by(|a, b| a.0 == b.0) {
            by_letter[group[0].0] = group;
        }
        by_letter
    }
}

/// The scores of one reduction: with raw distances, and with normalised ones.
pub(super) fn score(
    lineages: &[Lineage],
    reduction: Reduction,
    progress: &Progress,
) -> Result<[Scores; 2]> {
    let trace = |descendant| Traced::new(descendant, reduction, progress);
    let entries = lineages.iter().map(|lineage| trace(&lineage.entry));
    let entries = entries.collect::<Result<Vec<_>>>()?;
    let database = Targets::new(entries.iter().map(|entry| &entry.bases[..]));
    let mut totals = [Scores::default(); 2];
    for (homologue, lineage) in lineages.iter().enumerate() {
        let query = trace(&lineage.query)?;
        let significance = significance(&query, &entries[homologue], progress)?;
        let distances = database.distances(&query.bases, progress)?;
        let longer = |entry: usize| query.bases.len().max(entries[entry].bases.len()).max(1);
        let raw = |entry: usize| distances[entry].cmp(&distances[homologue]);
        // Cross-multiplied, so that equal ratios tie exactly.
        let scaled = |entry: usize, other| distances[entry] as u64 * longer(other) as u64;
        let normalised = |entry| scaled(entry, homologue).cmp(&scaled(homologue, entry));
        totals[0].add(significance, (0..entries.len()).map(raw));
        totals[1].add(significance, (0..entries.len()).map(normalised));
    }
    Ok(totals.map(|total| total.divided(lineages.len() as f64)))
}

impl Scores {
    /// Adds one query. `entries` says how each entry, the homologue too, compares with that.
    fn add(&mut self, significance: f64, entries: impl ExactSizeIterator<Item = Ordering>) {
        let others = entries.len() as f64 - 1.0;
        let (nearer, level) = entries.fold((0, 0), |(nearer, level), order| {
            (nearer + u32::from(order.is_lt()), level + u32::from(order.is_eq()))
        });
        self.significance += significance;
        self.selectivity += if nearer == 0 { 1.0 / f64::from(level) } else { 0.0 };
        self.ranking_error += (f64::from(nearer) + f64::from(level - 1) / 2.0) / others;
    }

    fn divided(self, count: f64) -> Self {
        Self {
            significance: self.significance / count,
            selectivity: self.selectivity / count,
            ranking_error: self.ranking_error / count,
        }
    }
}

fn significance(query: &Traced, entry: &Traced, progress: &Progress) -> Result<f64> {
    let alignment = edit::align(&query.bases, &entry.bases, progress)?;
    let (ours, theirs) = (query.origins_by_letter(), entry.origins_by_letter());
    let are_homologous = |&(i, j): &(usize, usize)| {
        ours[i].iter().any(|own| theirs[j].binary_search_by_key(&own.1, |other| other.1).is_ok())
    };
    let paired = alignment.placed_runs().filter(|(run, ..)| !run.op.is_gap());
    let pairs = paired.flat_map(|(run, i, j)| (i..).zip(j..).take(run.len));
    Ok(pairs.filter(are_homologous).count() as f64 / ours.len().min(theirs.len()).max(1) as f64)
}

#[cfg(test)]
mod tests {
    use super::*;
    use Ordering::{Equal, Greater, Less};

    fn descendant(bases: &str, origins: &[u32]) -> Descendant {
        Descendant { letters: bases.into(), origins: origins.iter().copied().map(Some).collect() }
    }

    #[test]
    fn ties_count_as_if_drawn_by_lot() {
        let scored = |entries: [Ordering; 5]| {
            let mut scores = Scores::default();
            scores.add(0.0, entries.into_iter());
            (scores.selectivity, scores.ranking_error)
        };
        assert_eq!(scored([Equal, Greater, Greater, Greater, Greater]), (1.0, 0.0));
        assert_eq!(scored([Equal, Equal, Greater, Greater, Greater]), (0.5, 0.125));
        assert_eq!(scored([Less, Less, Equal, Less, Less]), (0.0, 1.0));
    }

    #[test]
    fn a_collapsed_letter_stands_for_all_its_copies() {
        let (query, entry) = (descendant("CAAT", &[0, 1, 2, 3]), descendant("CAT", &[0, 1, 4]));
        let ratio = |reduction| {
            let progress = Progress::default();
            let trace = |descendant| Traced::new(descendant, reduction, &progress).unwrap();
            significance(&trace(&query), &trace(&entry), &progress).unwrap()
        };
        // The gap takes the first A, which is the homologous one.
        assert_eq!(ratio(Reduction::None), 1.0 / 3.0);
        assert_eq!(ratio(Reduction::Collapse), 2.0 / 3.0);
    }
}
