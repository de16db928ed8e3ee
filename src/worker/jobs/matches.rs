//! The match lane: MaxCor_k of the open record against the compared one.

use super::if_long;
use crate::Result;
use crate::compare::matches::{Params, estimate, profile};
use crate::seq::{Sequence, Span};
use crate::worker::{Context, Job, Shared};

pub(crate) struct MatchLane {
    pub(crate) lengths: Vec<u32>,
    pub(crate) mean: f64,
    pub(crate) longest: usize,
    /// The sum of the lengths before each position, so that a column's mean costs nothing.
    sums: Vec<u64>,
    /// The length that fills the lane: few positions have more.
    ceiling: f64,
}

impl MatchLane {
    /// The mean length over `span`, as a share of the lane's height.
    pub(crate) fn height(&self, span: Span) -> f64 {
        let mean = (self.sums[span.end] - self.sums[span.start]) as f64 / span.len().max(1) as f64;
        (mean / self.ceiling).min(1.0)
    }
}

#[derive(PartialEq)]
pub(crate) struct MatchJob {
    pub(crate) x: Shared<Sequence>,
    pub(crate) y: Shared<Sequence>,
    pub(crate) params: Params,
}

impl Job for MatchJob {
    type Output = MatchLane;
    const NAME: &'static str = "match";
    const PARALLEL: bool = true;

    fn warning(&self) -> Option<String> {
        if_long(estimate(self.x.len(), self.y.len(), &self.params))
    }

    fn run(&self, context: &Context<Self>) -> Result<MatchLane> {
        let found = profile(
            &self.x.letters,
            &self.y.letters,
            self.x.alphabet,
            &self.params,
            context.progress,
        )?;
        let add = |sum: &mut u64, &length: &u32| {
            *sum += u64::from(length);
            Some(*sum)
        };
        let sums = [0].into_iter().chain(found.lengths.iter().scan(0, add)).collect();
        let mut sorted = found.lengths.clone();
        sorted.sort_unstable();
        // Between unrelated records every match is short, and the lane should look low.
        let floor = 8.0 * (self.params.k + 1) as f64;
        let ceiling = sorted
            .get(sorted.len() * 49 / 50)
            .map_or(floor, |&length| f64::from(length).max(floor));
        Ok(MatchLane {
            mean: found.kacs(),
            longest: found.longest(),
            lengths: found.lengths,
            sums,
            ceiling,
        })
    }
}
