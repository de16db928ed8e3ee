//! The record of a collapse: one number for each original position, the step that cut it.

use super::stage::{Census, Stage};
use crate::seq::Span;
use crate::text::commas;
use crate::{Error, Progress, Result};

/// The step that cut a base, counted from 1.
pub(super) type Fate = u16;

/// The fate of a base that stays. It is later than every step.
pub(super) const KEPT: Fate = Fate::MAX;

/// One period that removed something.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Step {
    /// The length of the repeated unit.
    pub period: usize,
    /// How many repeats were cut.
    pub repeats: usize,
    /// How many bases went.
    pub removed: usize,
    /// How many bases were left.
    pub length: usize,
}

/// A collapse in the making.
pub(super) struct Ledger {
    pub(super) fates: Vec<Fate>,
    pub(super) steps: Vec<Step>,
}

impl Ledger {
    pub(super) fn new(length: usize) -> Self {
        Self { fates: vec![KEPT; length], steps: Vec::with_capacity(8) }
    }

    #[inline]
    pub(super) fn next_step(&self) -> Result<Fate> {
        Fate::try_from(self.steps.len() + 1).ok().filter(|&step| step != KEPT).ok_or_else(|| {
            let limit = commas(usize::from(KEPT) - 1);
            Error::TooLarge(format!("collapsing takes over {limit} steps; use fewer periods"))
        })
    }

    /// Notes that the step in hand cuts the bases at `origins`.
    #[inline]
    pub(super) fn mark(&mut self, origins: &[u32]) -> Result<()> {
        let step = self.next_step()?;
        origins.iter().for_each(|&origin| self.fates[origin as usize] = step);
        Ok(())
    }

    /// Ends the step in hand, which counts only if it removed something.
    pub(super) fn record(&mut self, period: usize, repeats: usize, removed: usize) {
        if removed > 0 {
            let length = self.steps.last().map_or(self.fates.len(), |step| step.length) - removed;
            self.steps.push(Step { period, repeats, removed, length });
        }
    }

    /// Takes back all but the first `steps`. The later ones cut nothing outside `origins`.
    pub(super) fn undo<'a>(&mut self, steps: usize, origins: impl Iterator<Item = &'a u32>) {
        self.steps.truncate(steps);
        origins.for_each(|&origin| self.fates[origin as usize] = KEPT);
    }

    pub(super) fn close(self, residual: Vec<u8>, progress: &Progress) -> Result<Collapse> {
        let census = Census::take(&self.fates, self.steps.len(), progress)?;
        Ok(Collapse { fates: self.fates, steps: self.steps, residual, census })
    }
}

/// The result of [`collapse`](super::collapse): the residual, and every stage on the way to it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Collapse {
    pub(super) fates: Vec<Fate>,
    pub(super) census: Census,
    steps: Vec<Step>,
    residual: Vec<u8>,
}

impl Collapse {
    /// The periods that removed something, in the order in which they did.
    pub fn steps(&self) -> &[Step] {
        &self.steps
    }

    /// The number of bases before collapsing.
    pub fn original_len(&self) -> usize {
        self.fates.len()
    }

    /// The bases that are left after the last step.
    pub fn residual(&self) -> &[u8] {
        &self.residual
    }

    /// The step, counted from 1, that cut the base at an original `position`, if any did.
    pub fn removed_at(&self, position: usize) -> Option<usize> {
        self.fates.get(position).filter(|&&fate| fate != KEPT).map(|&fate| fate.into())
    }

    /// The sequence after `step` steps: 0 is the original, and any past the last is the residual.
    pub fn stage(&self, step: usize) -> Stage<'_> {
        Stage::new(self, step.min(self.steps.len()))
    }

    /// Each stretch of the original that one step removed, left to right, with its period.
    ///
    /// The stretches do not overlap: a cut across bases that were already gone comes in pieces.
    pub fn removed(&self) -> impl Iterator<Item = (Span, usize)> + '_ {
        let mut end = 0;
        self.fates.chunk_by(|x, y| x == y).filter_map(move |alike| {
            end += alike.len();
            let step = self.steps.get(usize::from(alike[0]) - 1)?;
            Some((Span::new(end - alike.len(), end), step.period))
        })
    }

    /// For each original position, the index in the residual of the base that stands for it: the
    /// base itself, or the one at the same place in the copy that stayed.
    pub fn representatives(&self) -> Vec<usize> {
        let mut representatives: Vec<usize> = Vec::with_capacity(self.fates.len());
        // For each step, the base that it cut last and the base one period before that.
        let mut latest = vec![(usize::MAX, 0); self.steps.len()];
        let mut kept = 0;
        for (position, &fate) in self.fates.iter().enumerate() {
            if fate == KEPT {
                representatives.push(kept);
                kept += 1;
                continue;
            }
            let step = usize::from(fate) - 1;
            let was_there = |&other: &usize| self.fates[other] >= fate;
            let mut earlier = (0..position).rev().filter(was_there).peekable();
            let (last_cut, last_model) = latest[step];
            let model = if earlier.peek() == Some(&last_cut) {
                (last_model + 1..position).find(was_there)
            } else {
                earlier.nth(self.steps[step].period - 1)
            };
            let model = model.expect("a whole copy precedes every cut");
            latest[step] = (position, model);
            representatives.push(representatives[model]);
        }
        representatives
    }
}
