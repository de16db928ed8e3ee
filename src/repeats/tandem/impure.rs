//! Repeats with substitutions and indels: seed, grow, select, describe.

use rayon::prelude::*;

use super::describe::describe;
use super::grow::Grower;
use super::seeds::{self, Seed};
use super::{CHUNK, Repeat, Search, select};
use crate::Result;
use crate::aligner::wraparound::Extender;
use crate::seq::Span;

/// A tract reaches at most this far, and a period, beyond its outermost seed.
const MARGIN: usize = 200;

#[derive(Default)]
pub(super) struct Found {
    pub(super) repeats: Vec<Repeat>,
    /// Seeds, and fronts and bases of alignments: what the time is proportional to.
    work: usize,
}

impl Found {
    fn joined(mut self, mut next: Self) -> Self {
        self.repeats.append(&mut next.repeats);
        Self { repeats: self.repeats, work: self.work + next.work }
    }
}

/// Seeds within reach of each other. The bases alone decide where one group ends, and groups
/// share nothing, so neither distant bases nor the number of threads can change a call.
struct Group<'a> {
    territory: Span,
    seeds: &'a [Seed],
}

/// The stretches in which seeds are grown. No tract leaves its own.
pub(super) fn territories(search: &Search) -> Result<Vec<Span>> {
    let seeds = sorted_seeds(search)?;
    Ok(groups(&seeds, search.bases.len()).iter().map(|group| group.territory).collect())
}

fn sorted_seeds(search: &Search) -> Result<Vec<Seed>> {
    search.scan("seed", |chunk| seeds::find(search, chunk))
}

pub(super) fn find(search: &Search) -> Result<Found> {
    let seeds = sorted_seeds(search)?;
    let groups = groups(&seeds, search.bases.len());
    search.progress.begin("tandem", seeds.len() as u64);
    if search.bases.len() <= CHUNK {
        let mut extender = Extender::new();
        let mut each = groups.iter().map(|group| resolve(search, group, &mut extender));
        return each.try_fold(Found::default(), |all, next| Ok(all.joined(next?)));
    }
    let each = groups
        .par_iter()
        .with_max_len(64)
        .map_init(Extender::new, |extender, group| resolve(search, group, extender));
    each.try_reduce(Found::default, |all, next| Ok(all.joined(next)))
}

fn groups(seeds: &[Seed], length: usize) -> Vec<Group<'_>> {
    let mut groups: Vec<Group> = Vec::new();
    for (index, seed) in seeds.iter().enumerate() {
        let margin = MARGIN + seed.period;
        let mut territory =
            Span::new(seed.start.saturating_sub(margin), length.min(seed.span().end + margin));
        let mut first = index;
        while let Some(last) = groups.pop_if(|last| last.territory.end > territory.start) {
            let start = territory.start.min(last.territory.start);
            territory = Span::new(start, territory.end.max(last.territory.end));
            first -= last.seeds.len();
        }
        groups.push(Group { territory, seeds: &seeds[first..=index] });
    }
    groups
}

fn resolve(search: &Search, group: &Group, extender: &mut Extender) -> Result<Found> {
    let tracts = Grower::new(search, extender, group.territory).tracts(group.seeds)?;
    search.progress.advance(group.seeds.len() as u64)?;
    let mut rows = select::rows(tracts, group.territory, search);
    rows.retain(|tract| tract.period() >= search.params.min_period);
    let describe = |tract| describe(search, tract);
    let repeats = match group.territory.len() > CHUNK {
        true => rows.into_par_iter().map(describe).collect(),
        false => rows.into_iter().map(describe).collect(),
    };
    Ok(Found { repeats, work: group.seeds.len() + std::mem::take(&mut extender.work) })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Progress;
    use crate::repeats::tandem::Params;
    use crate::seq::Alphabet;

    /// Copies of `unit` in which a base in `one_in` is replaced by 0 to 2 random ones.
    fn array(unit: &[u8], length: usize, one_in: usize) -> Vec<u8> {
        let mut rng = fastrand::Rng::with_seed(7);
        let mut bases = Vec::new();
        for &base in unit.iter().cycle().take(length) {
            match rng.usize(..one_in) {
                0 => bases.extend((0..rng.usize(..3)).map(|_| b"ACGT"[rng.usize(..4)])),
                _ => bases.push(base),
            }
        }
        bases
    }

    /// Checks that one bound on the work for a base holds at three sizes, and gives the periods.
    fn periods_in_linear_work(bases: &[u8]) -> Vec<usize> {
        let (params, progress) = (Params::default(), Progress::default());
        let [_, _, whole] = [100, 10, 1].map(|part| {
            let bases = &bases[..bases.len() / part];
            let found = find(&Search::new(bases, Alphabet::Dna, &params, &progress)).unwrap();
            assert!((1..25).contains(&(found.work / bases.len())), "{} steps", found.work);
            found
        });
        whole.repeats.iter().map(Repeat::period).collect()
    }

    #[test]
    fn a_pure_tract_takes_linear_work() {
        assert_eq!(periods_in_linear_work(&b"CAG".repeat(333_334)), [3]);
        assert_eq!(periods_in_linear_work(&b"A".repeat(1_000_000)), [1]);
    }

    #[test]
    fn a_satellite_array_takes_linear_work() {
        let mut rng = fastrand::Rng::with_seed(171);
        let unit: Vec<_> = (0..171).map(|_| b"ACGT"[rng.usize(..4)]).collect();
        assert_eq!(periods_in_linear_work(&array(&unit, 5_000_000, 12)), [171]);
    }

    #[test]
    fn a_noisy_short_motif_takes_linear_work() {
        let periods = periods_in_linear_work(&array(b"TTCCA", 500_000, 12));
        assert_eq!(periods, [5]);
    }
}
