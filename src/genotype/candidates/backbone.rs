//! A consensus, and the alleles that differ from it by whole units.

use super::super::decompose::{Source, Structure, TractEnds};
use crate::compare::edit;
use crate::genotype::evidence::Evidence;
use crate::ordering::Order;
use crate::seq::Span;
use crate::{Progress, Result};

/// Units are gained and lost in so many of the longest runs, and past this length only in the longest.
const RUNS: usize = 3;
const LONG_TRACT: usize = 1000;
/// A read is aligned only once if its bases times its edits exceed this.
const MOST_CELLS: usize = 100_000_000;

/// Gains, each with the edits of a tract against the backbone with so many units more.
pub(super) type Distances = Vec<(isize, usize)>;

#[derive(Clone, Debug)]
pub(in crate::genotype) struct Backbone {
    pub(in crate::genotype) bases: Vec<u8>,
    /// The unit that is gained and lost.
    pub(in crate::genotype) period: usize,
    /// Those of [`Evidence::motifs`] that it has.
    pub(in crate::genotype) motifs: Vec<usize>,
    /// How many reads it was made of. A few fit it too well.
    pub(super) reads: usize,
    /// Where the runs lie, longest first, and their units.
    runs: Vec<(Span, Vec<u8>)>,
}

impl Backbone {
    pub(super) fn new(bases: Vec<u8>, reads: usize, evidence: &Evidence) -> Self {
        let structure = Structure::of(&bases, evidence.model, Source::Consensus, TractEnds::Closed);
        // A motif that stands once, as a known insertion does, is no unit that slips.
        let has_repeat = structure.stretches.iter().any(|stretch| stretch.units > 1);
        let repeats = structure.stretches.iter().filter(|it| it.units > 1 || !has_repeat);
        let whole_units = repeats.flat_map(|stretch| {
            stretch.blocks.iter().filter(|block| block.unit().len() == stretch.motif.len())
        });
        let mut blocks: Vec<_> = whole_units.collect();
        blocks.order_by_key(|block| std::cmp::Reverse((block.span.len(), block.pure)));
        let period = blocks.first().map_or(evidence.model.period(), |block| block.unit().len());
        let runs = blocks.into_iter().enumerate().filter(|(rank, block)| {
            block.unit().len() == period && (*rank == 0 || block.copies > 1)
        });
        let mut runs: Vec<_> = runs
            .take(if bases.len() < LONG_TRACT { RUNS } else { 1 })
            .map(|(_, block)| (block.span, bases[block.unit().range()].to_vec()))
            .collect();
        if runs.is_empty() {
            let unit = bases.iter().chain(evidence.model.motif.iter().cycle()).take(period);
            runs.push((Span::default(), unit.copied().collect()));
        }
        let has = |&motif: &usize| structure.bases_of(evidence.motifs[motif]) > 0;
        let motifs = (0..evidence.motifs.len()).filter(has).collect();
        Self { bases, period, motifs, reads, runs }
    }

    /// Whether it is one run, so that a unit more or fewer has only one place.
    pub(super) fn is_pure(&self) -> bool {
        self.runs[0].0.len() + 2 * self.period > self.bases.len()
    }

    /// Its length with so many units more; `None` if it has not that many to lose.
    pub(in crate::genotype) fn length(&self, gain: isize) -> Option<usize> {
        self.bases.len().checked_add_signed(gain * self.period as isize)
    }

    /// The gain that comes nearest to `length`.
    pub(super) fn gain_for(&self, length: usize) -> isize {
        let gain = (length as f64 - self.bases.len() as f64) / self.period as f64;
        (gain.round() as isize).max(-((self.bases.len() / self.period) as isize))
    }

    /// Its bases with `gain` units more, in each run that can take that.
    pub(super) fn slipped(&self, gain: isize) -> impl Iterator<Item = Vec<u8>> {
        let lost = gain.min(0).unsigned_abs() * self.period;
        let runs = self.runs.iter().enumerate();
        runs.filter(move |(rank, run)| *rank == 0 || gain != 0 && run.0.len() >= lost).map(
            move |(_, (span, unit))| {
                let at = span.start.min(self.bases.len() - lost);
                let gained = unit.repeat(gain.max(0).unsigned_abs());
                [&self.bases[..at], &gained, &self.bases[at + lost..]].concat()
            },
        )
    }

    /// The edit distance of `tract` at the gain that fits it best, and at those beside that.
    pub(super) fn distances(&self, tract: &[u8], progress: &Progress) -> Result<Distances> {
        let mut known = Distances::new();
        // The difference in length is a lower bound, which spares most alignments.
        let mut distance = |gain: isize, most: usize| -> Result<usize> {
            let least = self.length(gain).map(|length| length.abs_diff(tract.len()));
            let Some(least) = least.filter(|&least| least <= most) else { return Ok(usize::MAX) };
            if let Some(known) = known.iter().find(|known| known.0 == gain) {
                return Ok(known.1);
            }
            let mut edits = usize::MAX;
            for slipped in self.slipped(gain) {
                edits = edits.min(edit::distance(&slipped, tract, progress)?);
                if edits == least {
                    break;
                }
            }
            known.push((gain, edits));
            Ok(edits)
        };
        let mut best = self.gain_for(tract.len());
        let mut edits = distance(best, usize::MAX)?;
        let is_worth_it = edits > 0 && edits * tract.len() < MOST_CELLS;
        let mut step = if is_worth_it { (edits / (8 * self.period)).max(1) as isize } else { 0 };
        while step > 0 {
            let from = best;
            for gain in [from - step, from + step] {
                let other = distance(gain, edits + 1)?;
                (best, edits) = if other < edits { (gain, other) } else { (best, edits) };
            }
            step /= if best == from { 2 } else { 1 };
        }
        // With a period of one or two, a base lost looks like one gained, and the distance is flat.
        for gain in [best - 2, best + 2].into_iter().filter(|_| is_worth_it && self.period <= 2) {
            distance(gain, edits)?;
        }
        known.retain(|known| known.0.abs_diff(best) <= 2);
        Ok(known)
    }
}
