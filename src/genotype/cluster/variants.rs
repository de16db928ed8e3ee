//! Parting reads of one size by their sequence.

use std::collections::BTreeMap;

use super::{Group, Parting};
use crate::Result;
use crate::compare::edit;
use crate::genotype::consensus::{Difference, differences};

/// A variant needs this share of the reads, in percent, and so does its absence.
const LEAST_PERCENT: usize = 20;
/// The chance that errors alone give a variant somewhere in the tract must be below this.
const FALSE_VARIANTS: f64 = 1e-4;
const STAYING_PERCENT: usize = 75;
/// Under so many reads whose sizes spread this far, two alleles must differ in a percent of their letters.
const MANY_READS: usize = 30;
const UNSTABLE_SPREAD: usize = 12;
/// No reads are taken to be better than this.
const LEAST_ERROR_RATE: f64 = 0.001;
/// Variants are sought among this many reads.
const SAMPLE: usize = 200;

impl Parting<'_> {
    /// Adds `group` to `groups`, or the groups that its variants part it into.
    pub(super) fn by_sequence(
        &self,
        group: Group,
        depth: usize,
        groups: &mut Vec<Group>,
    ) -> Result<()> {
        let movable: Vec<_> = group.reads.iter().map(|&read| (read, 0)).collect();
        let sides = if depth > 0 { self.carriers(&group)? } else { None };
        let parts = sides.clone().map(|sides| self.settled(sides, &movable)).transpose()?.flatten();
        // If the reads do not stay with the variant, it is only their lengths that part them.
        let follow_the_variant = |parts: &[Group; 2]| {
            sides.iter().flatten().zip(parts).all(|(side, part)| {
                let stayed = side.iter().filter(|read| part.reads.contains(read)).count();
                100 * stayed >= STAYING_PERCENT * side.len()
            })
        };
        let is_enough = |part: &Group| 100 * part.reads.len() >= LEAST_PERCENT * group.reads.len();
        // An unstable expansion has reads of all lengths, and a few of them agree by chance.
        let sizes = group.reads.iter().map(|&read| self.sizes[read]);
        let is_unstable =
            sizes.clone().max().unwrap_or(0) > sizes.min().unwrap_or(0) + UNSTABLE_SPREAD;
        let parts = match parts {
            Some([a, b]) if is_unstable && group.reads.len() < MANY_READS => {
                let edits = edit::distance(&a.consensus, &b.consensus, self.progress)?;
                let other_edits = edits - a.consensus.len().abs_diff(b.consensus.len());
                (100 * other_edits >= group.consensus.len()).then_some([a, b])
            }
            parts => parts,
        };
        match parts.filter(|parts| parts.iter().all(is_enough) && follow_the_variant(parts)) {
            Some(parts) => {
                parts.into_iter().try_for_each(|part| self.by_sequence(part, depth - 1, groups))?
            }
            None => groups.push(group),
        }
        Ok(())
    }

    /// The reads with and without the variant that parts them most evenly.
    fn carriers(&self, group: &Group) -> Result<Option<[Vec<usize>; 2]>> {
        let step = group.reads.len().div_ceil(SAMPLE);
        let sample: Vec<_> = group.reads.iter().copied().step_by(step).collect();
        let differing = sample.iter().filter(|&&read| self.reads[read].tract() != group.consensus);
        if 100 * differing.count() < LEAST_PERCENT * sample.len() {
            return Ok(None);
        }
        let mut variants = BTreeMap::<Difference, Vec<usize>>::new();
        for &read in &sample {
            for difference in
                differences(&group.consensus, self.reads[read].tract(), self.progress)?
            {
                variants.entry(difference).or_default().push(read);
            }
        }
        // Two records, as of an assembly, have only each other to go by. Errors are mostly gaps.
        if let ([a, b], true) = (&sample[..], self.may_be_assembled) {
            let (a, b) = (*a, *b);
            let substitutions =
                variants.keys().filter(|it| it.replaced.len() == it.letters.len()).count();
            let is_other_motif = 8 * substitutions >= group.consensus.len();
            let are_two = substitutions > 0 && (substitutions == variants.len() || is_other_motif);
            return Ok(are_two.then(|| [vec![a], vec![b]]));
        }
        let lone = variants.values().filter(|carriers| carriers.len() == 1).count();
        let error_rate = self
            .noise
            .error_rate
            .max(lone as f64 / (sample.len() * group.consensus.len()).max(1) as f64);
        let fewer = |carriers: &[usize]| carriers.len().min(sample.len() - carriers.len());
        let is_real = |(difference, carriers): &(Difference, Vec<usize>)| {
            100 * fewer(carriers) >= LEAST_PERCENT * sample.len()
                && is_beyond_chance(
                    fewer(carriers),
                    sample.len(),
                    group.consensus.len(),
                    error_rate,
                )
                && !self.is_slippage(difference, &group.consensus)
                && !self.follows_the_strand(carriers, &sample)
        };
        let best = variants.into_iter().filter(is_real).max_by_key(|(_, carriers)| fewer(carriers));
        Ok(best.map(|(_, carriers)| {
            let others = sample.iter().copied().filter(|read| !carriers.contains(read)).collect();
            [carriers, others]
        }))
    }

    /// Whether a gap is whole units, which the sizes have judged, or changes a run of one letter or
    /// a border, which are misread alike in many reads.
    fn is_slippage(&self, difference: &Difference, consensus: &[u8]) -> bool {
        let Difference { replaced, letters } = *difference;
        let gap = if letters.is_empty() { &consensus[replaced.range()] } else { letters };
        let is_at_border =
            gap.len() <= 2 && (replaced.start <= 2 || replaced.end + 2 >= consensus.len());
        let is_in_run = gap.iter().all(|letter| *letter == gap[0])
            && consensus[replaced.start..].starts_with(&[gap[0]; 2]);
        replaced.len() != letters.len()
            && (gap.len().is_multiple_of(self.model.period()) || is_in_run || is_at_border)
    }

    /// Some sequencers misread a motif on one strand only.
    fn follows_the_strand(&self, carriers: &[usize], sample: &[usize]) -> bool {
        let strand = |read: &usize| self.reads[*read].excerpt.read_strand;
        let on_it = |reads: &[usize]| {
            reads.iter().filter(|read| strand(read) == strand(&carriers[0])).count()
        };
        let others_on_it = on_it(sample) - on_it(carriers);
        self.noise.error_rate > 0.01
            && on_it(carriers) == carriers.len()
            && carriers.len() >= 6
            && 3 * others_on_it < sample.len() - carriers.len()
    }
}

fn is_beyond_chance(carriers: usize, reads: usize, letters: usize, error_rate: f64) -> bool {
    let rate = error_rate.max(LEAST_ERROR_RATE) / 2.0;
    let ways: f64 =
        (0..carriers).map(|taken| ((reads - taken) as f64 / (taken + 1) as f64).ln()).sum();
    carriers >= 2
        && ways + carriers as f64 * rate.ln() + (letters as f64).ln() <= FALSE_VARIANTS.ln()
}
