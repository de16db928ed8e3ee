//! The segments lane. The index is a job of its own, so that a new l or min-rep reuses it.

use super::if_larger;
use crate::Result;
use crate::repeats::cover::{Index, Params, Segment, Target};
use crate::seq::Sequence;
use crate::worker::{Context, Intervals, Job, Shared};

#[derive(PartialEq)]
pub(crate) struct CoverIndexJob(pub(crate) Shared<Sequence>);

impl Job for CoverIndexJob {
    type Output = Index;
    const NAME: &'static str = "segments";
    const PARALLEL: bool = true;

    fn warning(&self) -> Option<String> {
        if_larger(self.0.len(), 8_000_000)
    }

    fn run(&self, context: &Context<Self>) -> Result<Index> {
        Index::new(&[&self.0.letters], self.0.alphabet, context.progress)
    }
}

#[derive(Clone)]
pub(crate) struct Segments {
    pub(crate) list: Shared<Vec<Segment>>,
    pub(crate) lane: Shared<Intervals>,
    pub(crate) source: Shared<Sequence>,
    pub(crate) covered: usize,
    pub(crate) min_length: usize,
    pub(crate) sweep: Option<Sweep>,
}

/// The covered share of the target at settings around the lane's own.
#[derive(Clone)]
pub(crate) struct Sweep {
    pub(crate) lengths: [usize; 4],
    /// A min-rep, and the share at each length.
    pub(crate) rows: Vec<(usize, Vec<f64>)>,
}

#[derive(PartialEq)]
pub(crate) struct CoverJob {
    pub(crate) target: Shared<Sequence>,
    pub(crate) source: Shared<Sequence>,
    pub(crate) index: Shared<Index>,
    pub(crate) min_length: Option<usize>,
    pub(crate) min_rep: Option<usize>,
}

impl Job for CoverJob {
    type Output = Segments;
    const NAME: &'static str = "segments";
    const PARALLEL: bool = true;

    fn run(&self, context: &Context<Self>) -> Result<Segments> {
        let (target, usual) = match self.target == self.source {
            true => (Target::Source(0), Params::for_itself(self.source.len())),
            false => (Target::Letters(&self.target.letters), Params::for_target(self.source.len())),
        };
        let min_length = self.min_length.unwrap_or(usual.min_length);
        let min_rep = self.min_rep.unwrap_or(usual.min_rep);
        let cover = self.index.cover(target, Params { min_length, min_rep }, context.progress)?;
        let segments = Segments {
            lane: Shared::new(cover.segments.iter().map(|segment| segment.span).collect()),
            list: Shared::new(cover.segments),
            source: self.source.clone(),
            covered: cover.covered,
            min_length,
            sweep: None,
        };
        context.publish(segments.clone());

        let lengths = [(min_length * 3 / 4).max(1), min_length, min_length * 2, min_length * 4];
        let reps = [min_rep, min_rep + 1, min_rep + 3];
        let settings =
            reps.map(|min_rep| lengths.map(|min_length| Params { min_length, min_rep })).concat();
        let coverages = self.index.sweep(target, &settings, context.progress)?;
        let shares = coverages
            .chunks(lengths.len())
            .map(|row| row.iter().map(|cell| cell.fraction()).collect());
        Ok(Segments {
            sweep: Some(Sweep { lengths, rows: reps.into_iter().zip(shares).collect() }),
            ..segments
        })
    }
}
