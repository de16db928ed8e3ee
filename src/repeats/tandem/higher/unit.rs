//! One copy of a group of monomers: which monomers repeat it, and their alignment to its consensus.

use std::ops::Range;

use super::monomers::Monomers;
use super::viterbi::cheapest_runs;
use crate::aligner::wraparound::{Change, Cycle, Edit, Extender, Path, Reach};
use crate::repeats::tandem::tract::Tract;
use crate::repeats::tandem::{Search, blocks, consensus};
use crate::seq::Span;

/// The consensus is taken at most this many times.
const ROUNDS: usize = 2;
/// The monomers are known to be in step, so the alignment need only bridge small indels.
const LAG: usize = 40;

/// Monomers that follow the unit in order, and the place in the unit of the first of them.
pub(super) type Run = (Range<usize>, usize);

pub(super) struct Unit<'a> {
    monomers: &'a Monomers,
    first: usize,
    order: usize,
}

impl<'a> Unit<'a> {
    /// The copy in `range` that is most like those on each side of it.
    pub(super) fn typical(monomers: &'a Monomers, range: &Range<usize>, order: usize) -> Self {
        let mut sums = vec![0.0];
        for one in range.start..range.end - order {
            sums.push(sums[sums.len() - 1] + monomers.apart(one, one + order));
        }
        let unlikeness = sums.windows(2 * order + 1).map(|sums| sums[2 * order] - sums[0]);
        let best = unlikeness.enumerate().min_by(|a, b| a.1.total_cmp(&b.1));
        Self { monomers, first: range.start + order + best.map_or(0, |best| best.0), order }
    }

    /// The stretches of `searched` that repeat this unit as well as `range` does, each as its runs.
    pub(super) fn stretches(&self, range: &Range<usize>, searched: Range<usize>) -> Vec<Vec<Run>> {
        let Self { monomers, first, order } = *self;
        let in_step = monomers.mean_apart(range, order);
        let others = (1..order).map(|shorter| monomers.mean_apart(range, shorter));
        let out_of_step = others.fold(f64::INFINITY, f64::min).max(in_step);
        let change = out_of_step - in_step + 2.0 * in_step.sqrt() + 1.0;
        // A state for each way to be in step with the unit, and one for monomers foreign to it.
        let runs =
            cheapest_runs(searched, order + 1, change, |monomer, shift| match shift < order {
                true => monomers.apart(monomer, first + (monomer + shift) % order),
                false => f64::midpoint(in_step, out_of_step),
            });
        let placed = |(run, shift): &Run| (run.clone(), (run.start + shift) % order);
        let stretches = runs.split(|run| run.1 == order).filter(|runs| !runs.is_empty());
        stretches.map(|runs| runs.iter().map(placed).collect()).collect()
    }

    /// The tract of one stretch.
    pub(super) fn tract(&self, search: &Search, runs: &[Run]) -> Tract {
        let own = &search.bases[self.span(self.order).range()];
        let is_known = |base: &u8| search.alphabet.is_known(*base);
        let filler = own.iter().copied().find(is_known).unwrap_or(b'A');
        let motif = own.iter().map(|base| if is_known(base) { *base } else { filler });
        let (mut tract, mut phase) = (self.aligned(search, runs, motif.collect(), 0), 0);
        for _ in 0..ROUNDS {
            let Some(better) = consensus::improved(search, &tract, phase) else { break };
            phase = better.1;
            tract = self.aligned(search, runs, better.0, phase);
        }
        tract
    }

    /// The bases of its first `count` monomers.
    fn span(&self, count: usize) -> Span {
        self.monomers.span(self.first..self.first + count)
    }

    /// Aligns `runs` to `motif`, in which this copy starts at `phase`.
    fn aligned(&self, search: &Search, runs: &[Run], motif: Vec<u8>, phase: usize) -> Tract {
        let (cycle, mut extender) = (Cycle::new(&motif), Extender::new());
        let mut align = |span: Span, phase: usize| {
            let reach = Reach { through: span.len(), gain: 1, edit: 0, drop: 0, lag: LAG };
            let text = &search.bases[span.range()];
            blocks::align(search, &mut extender, text, (&cycle, phase), reach)
        };
        let own = align(self.span(self.order), phase);
        let phase_of = |place: usize| own.phase_at(self.span(place % self.order).len());
        let mut path = Path { phase: phase_of(runs[0].1), ..Path::exact(motif.len(), 0) };
        let mut due = runs[0].1;
        for (run, place) in runs {
            // A jump a little way back is monomers gained; any other is monomers lost.
            let back = (due + self.order - place) % self.order;
            let gained = if 2 * back < self.order && back < run.len() { back } else { 0 };
            let (middle, reached) = (run.start + gained, path.phase_at(path.length));
            for _ in self.monomers.span(run.start..middle).range() {
                let (at, phase) = (path.length, reached as u32);
                path.edits.push(Edit { at, phase, change: Change::Insertion });
                path.length += 1;
            }
            let phase = if gained > 0 { reached } else { phase_of(*place) };
            for lost in 0..(phase + path.period - reached) % path.period {
                let (at, phase) = (path.length, ((reached + lost) % path.period) as u32);
                path.edits.push(Edit { at, phase, change: Change::Deletion });
            }
            blocks::append(&mut path, &align(self.monomers.span(middle..run.end), phase));
            due = (place + run.len()) % self.order;
        }
        Tract { start: self.monomers.span(runs[0].0.clone()).start, motif, path }
    }
}
