//! Cutting a series of steps into runs of one state.

use std::ops::Range;

/// The runs, in order and with their states, whose costs and changes of state sum to the least.
/// The lower state wins a tie.
#[inline(always)]
pub(super) fn cheapest_runs(
    steps: Range<usize>,
    states: usize,
    change: f64,
    cost: impl Fn(usize, usize) -> f64,
) -> Vec<(Range<usize>, usize)> {
    // For each state, the cheapest way to be in it now, and where that run started.
    let mut open = vec![(0.0, steps.start); states];
    // For each step, the start and the state of the last run of the cheapest way to it.
    let mut leaders = Vec::with_capacity(steps.len());
    let mut least = 0.0;
    for step in steps.clone() {
        let changed = (least + change, step);
        let mut leader = (step, 0);
        least = f64::INFINITY;
        for (state, run) in open.iter_mut().enumerate() {
            *run = if changed.0 < run.0 { changed } else { *run };
            run.0 += cost(step, state);
            if run.0 < least {
                (least, leader) = (run.0, (run.1, state));
            }
        }
        leaders.push(leader);
    }
    let (mut runs, mut end) = (Vec::new(), steps.end);
    while end > steps.start {
        let (start, state) = leaders[end - 1 - steps.start];
        runs.push((start..end, state));
        end = start;
    }
    runs.reverse();
    runs
}
