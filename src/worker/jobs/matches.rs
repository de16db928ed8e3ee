//! The match lane: MaxCor_k of the open record against the compared one.

use std::collections::VecDeque;
use std::time::Duration;

use super::{Piece, if_long};
use crate::Result;
use crate::compare::matches::{Params, estimate, profile};
use crate::seq::{Sequence, Span};
use crate::worker::{Context, Job, Shared};

/// The stretch in view is as long as can be matched in this time, but no shorter than this.
const SOON: Duration = Duration::from_secs(1);
const SHORTEST_STRETCH: usize = 1_000;

/// A match fills the lane if it has this many bases for each mismatch that is allowed, and twice
/// that many more. That is 95% identity at the default k, and about five times a chance match.
const FULL_HEIGHT: usize = 16;

pub(crate) struct MatchLane {
    /// The stretch of the open sequence that was matched. `lengths` starts where it does.
    pub(crate) searched: Span,
    pub(crate) lengths: Vec<u32>,
    pub(crate) mean: f64,
    pub(crate) longest: usize,
    /// The sum of the heights before each position, so that a column's mean costs nothing.
    sums: Vec<u64>,
    /// The length of a match that fills the lane.
    ceiling: usize,
}

impl MatchLane {
    /// The length of the match at `position`, as far as the end of the stretch.
    pub(crate) fn at(&self, position: usize) -> Option<usize> {
        let length = self.lengths.get(position.checked_sub(self.searched.start)?)?;
        Some(*length as usize)
    }

    /// The mean over `span` of the longest match through each position, as a share of the lane.
    pub(crate) fn height(&self, span: Span) -> f64 {
        let span = span.intersect(self.searched);
        if span.is_empty() {
            return 0.0;
        }
        let before = |position: usize| self.sums[position - self.searched.start];
        let mean = (before(span.end) - before(span.start)) as f64 / span.len() as f64;
        mean / self.ceiling as f64
    }
}

#[derive(PartialEq)]
pub(crate) struct MatchJob {
    pub(crate) x: Piece,
    pub(crate) y: Shared<Sequence>,
    pub(crate) params: Params,
}

impl MatchJob {
    /// How many bases of x can be matched without a wait.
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
        let ceiling = (FULL_HEIGHT * (params.k + 2)).min(x.span.len()).min(y.len()).max(1);
        let add = |sum: &mut u64, length: usize| {
            *sum += length.min(ceiling) as u64;
            Some(*sum)
        };
        let sums = [0].into_iter().chain(longest_through(&found.lengths).scan(0, add)).collect();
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

/// For each position, the longest match that holds it. The match that starts there would dwindle
/// towards the next difference, however well the bases before it are conserved.
fn longest_through(lengths: &[u32]) -> impl Iterator<Item = usize> {
    let mut open = VecDeque::<Span>::new();
    lengths.iter().enumerate().map(move |(start, &length)| {
        let new = Span::new(start, start + length as usize);
        while open.pop_back_if(|earlier| earlier.len() <= new.len()).is_some() {}
        open.push_back(new);
        while open.pop_front_if(|earliest| earliest.end <= start).is_some() {}
        open.front().map_or(0, |longest| longest.len())
    })
}
