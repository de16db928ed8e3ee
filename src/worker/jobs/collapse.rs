//! Every step of the collapse of a record or a selection.

use super::{Piece, if_larger};
use crate::Result;
use crate::repeats::collapse::{Collapse, Params, collapse};
use crate::worker::{Context, Job};

#[derive(PartialEq)]
pub(crate) struct CollapseJob {
    pub(crate) piece: Piece,
    pub(crate) params: Params,
}

impl Job for CollapseJob {
    type Output = Collapse;
    const NAME: &'static str = "collapse";
    const PARALLEL: bool = true;

    /// At this size it takes gigabytes, so it waits until the dial is turned.
    fn warning(&self) -> Option<String> {
        if_larger(self.piece.span.len(), 100_000_000)
    }

    fn run(&self, context: &Context<Self>) -> Result<Collapse> {
        collapse(self.piece.stored(), self.piece.sequence.alphabet, &self.params, context.progress)
    }
}
