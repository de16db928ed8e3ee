//! The match lane: MaxCor_k of the open record against the compared one.

use std::time::Duration;

use super::{Piece, if_long};
use crate::Result;
use crate::compare::matches::{Params, estimate, profile};
use crate::seq::{Sequence, Span};
use crate::worker::{Context, Job, Shared};

/// The stretch in view is as long as can be matched in this time, but no shorter than this.
const SOON: Duration = Duration::from_secs(1);
const SHORTEST_STRETCH: usize = 1_000;

/// The height of the lane is set by a sample of about so many positions.
const SAMPLE: usize = 1 << 20;

pub(crate) struct MatchLane {
    /// The stretch of the open sequence that was matched. `lengths` starts where it does.
    pub(crate) searched: Span,
    pub(crate) lengths: Vec<u32>,
    pub(crate) mean: f64,
    pub(crate) longest: usize,
    /// The sum of the lengths before each position, so that a column's mean costs nothing.
    sums: Vec<u64>,
    /// The length that fills the lane: few positions have more.
    ceiling: f64,
}

impl MatchLane {
    /// The length of the match at `position`, as far as the end of the stretch.
    pub(crate) fn at(&self, position: usize) -> Option<usize> {
        let length = self.lengths.get(position.checked_sub(self.searched.start)?)?;
        Some(*length as usize)
    }

    /// The mean length over `span`, as a share of the lane's height.
    pub(crate) fn height(&self, span: Span) -> f64 {
        let span = span.intersect(self.searched);
        if span.is_empty() {
            return 0.0;
        }
        let before = |position: usize| self.sums[position - self.searched.start];
        let mean = (before(span.end) - before(span.start)) as f64 / span.len() as f64;
        (mean / self.ceiling).min(1.0)
    }
}

#[derive(PartialEq)]
pub(crate) struct MatchJob {
    pub(crate) x: Piece,
    pub(crate) y: Shared<Sequence>,
    pub(crate) params: Params,
}

impl MatchJob {
    /// How many letters of x can be matched without a wait.
    pub(crate) fn quick_length(&self) -> usize {
        let doubled = std::iter::successors(Some(SHORTEST_STRETCH), |length| Some(2 * length));
        let is_quick = |&length: &usize| {
            length < self.x.span.len() && estimate(length, self.y.len(), &self.params) <= SOON
        };
        doubled.take_while(is_quick).last().unwrap_or(SHORTEST_STRETCH)
    }
}

impl Job for MatchJob {
    type Output = MatchLane;
    const NAME: &'static str = "match";
    const PARALLEL: bool = true;

    fn warning(&self) -> Option<String> {
        if_long(estimate(self.x.span.len(), self.y.len(), &self.params))
    }

    fn run(&self, context: &Context<Self>) -> Result<MatchLane> {
        let Self { x, y, params } = self;
        let found = profile(x.stored(), &y.letters, x.sequence.alphabet, params, context.progress)?;
        let add = |sum: &mut u64, &length: &u32| {
            *sum += u64::from(length);
            Some(*sum)
        };
        let sums = [0].into_iter().chain(found.lengths.iter().scan(0, add)).collect();
        let sample = found.lengths.iter().step_by(found.lengths.len() / SAMPLE + 1);
        let mut sorted: Vec<_> = sample.copied().collect();
        sorted.sort_unstable();
        // Between unrelated records every match is short, and the lane should look low.
        let floor = 8.0 * (params.k + 1) as f64;
        let ceiling = sorted
            .get(sorted.len() * 49 / 50)
            .map_or(floor, |&length| f64::from(length).max(floor));
        Ok(MatchLane {
            searched: x.span,
            mean: found.kacs(),
            longest: found.longest(),
            lengths: found.lengths,
            sums,
            ceiling,
        })
    }
}
