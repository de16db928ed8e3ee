//! The sequence at one step of a collapse, and the way between its positions and the original's.

use super::history::{Collapse, Fate, KEPT};
use crate::{Progress, Result};

/// The smallest block of the census.
const MIN_BLOCK: usize = 512;

/// Blocks grow with the number of steps, so that the census keeps to a byte for each base.
const BASES_PER_COUNT: usize = size_of::<u32>();

/// Bases counted at once while looking for one inside a block.
const CHUNK: usize = 64;

/// How many bases each stage has before each block but the first.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Census {
    block: usize,
    /// The number of counts for each stage.
    borders: usize,
    counts: Vec<u32>,
}

impl Census {
    pub(super) fn take(fates: &[Fate], steps: usize, progress: &Progress) -> Result<Self> {
        let block = ((steps + 1) * BASES_PER_COUNT).next_multiple_of(MIN_BLOCK);
        let borders = fates.len() / block;
        let mut counts = vec![0; borders * (steps + 1)];
        // Neighbours often share a fate; tallying them apart keeps the increments independent.
        let mut cut = vec![[0u32; 4]; if borders > 0 { steps + 2 } else { 0 }];
        for (border, fates) in fates.chunks_exact(block).enumerate() {
            progress.check()?;
            for four in fates.as_chunks::<4>().0 {
                for (lane, &fate) in four.iter().enumerate() {
                    cut[usize::from(fate).min(steps + 1)][lane] += 1;
                }
            }
            let mut left = ((border + 1) * block) as u32;
            for (step, cut) in cut[..=steps].iter().enumerate() {
                left -= cut.iter().sum::<u32>();
                counts[step * borders + border] = left;
            }
        }
        Ok(Self { block, borders, counts })
    }

    fn before(&self, step: usize, block: usize) -> usize {
        block.checked_sub(1).map_or(0, |border| self.counts[step * self.borders + border] as usize)
    }
}

/// The bases that are left after some number of steps.
///
/// It is free to make, and each look-up reads one block of the original and a table of counts.
#[derive(Clone, Copy, Debug)]
pub struct Stage<'a> {
    collapse: &'a Collapse,
    step: usize,
}

impl<'a> Stage<'a> {
    pub(super) fn new(collapse: &'a Collapse, step: usize) -> Self {
        Self { collapse, step }
    }

    /// The number of bases.
    pub fn len(self) -> usize {
        let last = self.collapse.steps()[..self.step].last();
        last.map_or(self.collapse.original_len(), |step| step.length)
    }

    /// Whether it has no bases.
    pub fn is_empty(self) -> bool {
        self.len() == 0
    }

    /// How many of its bases lie before an original position: for one of them, its index.
    pub fn rank(self, original_position: usize) -> usize {
        match self.step {
            0 => original_position.min(self.len()),
            _ => self.kept().rank(original_position),
        }
    }

    /// The original position of its base `index`; past its end, the original length.
    pub fn original(self, index: usize) -> usize {
        match self.step {
            0 => index.min(self.len()),
            _ => self.kept().select(index).unwrap_or(self.collapse.original_len()),
        }
    }

    /// Its bases, picked from those that were collapsed.
    pub fn letters(self, original: &[u8]) -> Vec<u8> {
        let mut bases = vec![0; self.len() + 1];
        let mut kept = 0;
        for (&base, &fate) in original.iter().zip(&self.collapse.fates) {
            bases[kept] = base;
            kept += usize::from(usize::from(fate) > self.step);
        }
        bases.truncate(kept);
        bases
    }

    /// The first original position at or after `from` that the next step cuts.
    pub fn next_cut(self, from: usize) -> Option<usize> {
        let doomed = self.doomed()?;
        doomed.select(doomed.rank(from))
    }

    /// The last original position before `before` that the next step cuts.
    pub fn previous_cut(self, before: usize) -> Option<usize> {
        let doomed = self.doomed()?;
        doomed.select(doomed.rank(before).checked_sub(1)?)
    }

    fn kept(self) -> Cohort<'a> {
        Cohort { collapse: self.collapse, after: self.step as Fate, until: KEPT }
    }

    fn doomed(self) -> Option<Cohort<'a>> {
        let has_next = self.step < self.collapse.steps().len();
        has_next.then(|| Cohort { until: self.step as Fate + 1, ..self.kept() })
    }
}

/// The original positions whose fate is later than `after` and no later than `until`.
#[derive(Clone, Copy)]
struct Cohort<'a> {
    collapse: &'a Collapse,
    after: Fate,
    until: Fate,
}

impl Cohort<'_> {
    fn holds(self, fate: Fate) -> bool {
        (fate > self.after) & (fate <= self.until)
    }

    /// Sums in the width of a fate, which vectorises best.
    fn count(self, fates: &[Fate]) -> usize {
        let count = |some: &[Fate]| {
            some.iter().fold(0, |sum: Fate, &fate| sum.wrapping_add(self.holds(fate).into()))
        };
        fates.chunks(1 << 15).map(|some| usize::from(count(some))).sum()
    }

    fn before_block(self, block: usize) -> usize {
        let census = &self.collapse.census;
        let later = if self.until == KEPT { 0 } else { census.before(self.until.into(), block) };
        census.before(self.after.into(), block) - later
    }

    fn rank(self, position: usize) -> usize {
        let Collapse { fates, census, .. } = self.collapse;
        let position = position.min(fates.len());
        let block = position / census.block;
        self.before_block(block) + self.count(&fates[block * census.block..position])
    }

    fn select(self, index: usize) -> Option<usize> {
        let Collapse { fates, census, .. } = self.collapse;
        let (mut block, mut past) = (0, census.borders + 1);
        while past - block > 1 {
            let middle = block.midpoint(past);
            *(if self.before_block(middle) <= index { &mut block } else { &mut past }) = middle;
        }
        let (mut start, mut skip) = (block * census.block, index - self.before_block(block));
        for chunk in fates[start..].chunks(CHUNK) {
            let Some(still) = skip.checked_sub(self.count(chunk)) else {
                return (start..start + chunk.len()).filter(|&at| self.holds(fates[at])).nth(skip);
            };
            (start, skip) = (start + chunk.len(), still);
        }
        None
    }
}
