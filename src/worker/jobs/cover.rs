//! The segments lane. The index is a job of its own, so that a new l or min-rep reuses it.

use super::{Piece, if_larger};
use crate::Result;
use crate::repeats::cover::{Index, Params, Segment, Target};
use crate::seq::{Intervals, Sequence, Span};
use crate::worker::{Context, Job, Shared};

/// The index of more bases than this waits for `R`.
const MOST_UNASKED: usize = 8_000_000;

#[derive(PartialEq)]
pub(crate) struct CoverIndexJob {
    pub(crate) source: Shared<Sequence>,
    /// Whether the user chose this source, so that no stretch in view can stand in for it.
    pub(crate) is_chosen: bool,
}

impl Job for CoverIndexJob {
    type Output = Index;
    const NAME: &'static str = "segments";
    const PARALLEL: bool = true;

    fn warning(&self) -> Option<String> {
        if_larger(self.source.len(), MOST_UNASKED).filter(|_| !self.is_chosen)
    }

    fn run(&self, context: &Context<Self>) -> Result<Index> {
        Index::new(&[&self.source.letters], self.source.alphabet, context.progress)
    }
}

#[derive(Clone)]
pub(crate) struct Segments {
    /// The stretch of the open sequence that was covered.
    pub(crate) searched: Span,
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
    pub(crate) target: Piece,
    pub(crate) source: Piece,
    /// The index of `source`; that of a stretch is made on the spot.
    pub(crate) index: Option<Shared<Index>>,
    pub(crate) min_length: Option<usize>,
    pub(crate) min_rep: Option<usize>,
}

impl Job for CoverJob {
    type Output = Segments;
    const NAME: &'static str = "segments";
    const PARALLEL: bool = true;

    fn run(&self, context: &Context<Self>) -> Result<Segments> {
        let (source, searched) = (self.source.stored(), self.target.span);
        let (target, usual) = match self.target == self.source {
            true => (Target::Source(0), Params::for_itself(source.len())),
            false => (Target::Letters(self.target.stored()), Params::for_target(source.len())),
        };
        let index = match &self.index {
            Some(index) => index.clone(),
            None => {
                Shared::new(Index::new(&[source], self.source.sequence.alphabet, context.progress)?)
            }
        };
        let min_length = self.min_length.unwrap_or(usual.min_length);
        let min_rep = self.min_rep.unwrap_or(usual.min_rep);
        let mut cover = index.cover(target, Params { min_length, min_rep }, context.progress)?;
        for segment in &mut cover.segments {
            segment.span = segment.span.shifted(searched.start);
            segment.source_start += self.source.span.start;
        }
        let segments = Segments {
            searched,
            lane: Shared::new(cover.segments.iter().map(|segment| segment.span).collect()),
            list: Shared::new(cover.segments),
            source: self.source.sequence.clone(),
            covered: cover.covered,
            min_length,
            sweep: None,
        };
        context.publish(segments.clone());

        let lengths = [(min_length * 3 / 4).max(1), min_length, min_length * 2, min_length * 4];
        let reps = [min_rep, min_rep + 1, min_rep + 3];
        let settings =
            reps.map(|min_rep| lengths.map(|min_length| Params { min_length, min_rep })).concat();
        let coverages = index.sweep(target, &settings, context.progress)?;
        let shares = coverages
            .chunks(lengths.len())
            .map(|row| row.iter().map(|cell| cell.fraction()).collect());
        Ok(Segments {
            sweep: Some(Sweep { lengths, rows: reps.into_iter().zip(shares).collect() }),
            ..segments
        })
    }
}
