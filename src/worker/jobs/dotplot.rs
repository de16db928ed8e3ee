//! The dots of the window in view.

use super::Piece;
use crate::Result;
use crate::repeats::dotplot::{Plot, plot};
use crate::worker::{Context, Job};

#[derive(PartialEq)]
pub(crate) struct DotPlotJob {
    pub(crate) axes: [Piece; 2],
    pub(crate) word: usize,
    pub(crate) scale: usize,
}

impl Job for DotPlotJob {
    type Output = Plot;
    const NAME: &'static str = "dot plot";
    const PARALLEL: bool = true;

    fn run(&self, context: &Context<Self>) -> Result<Plot> {
        // Words that start in the window may end beyond it.
        let letters = self.axes.each_ref().map(|Piece { sequence, span, .. }| {
            &sequence.letters[span.start..sequence.len().min(span.end + self.word - 1)]
        });
        plot(letters, self.axes[0].sequence.alphabet, self.word, self.scale, context.progress)
    }
}
