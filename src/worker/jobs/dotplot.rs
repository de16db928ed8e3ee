//! The dots of the window in view.

use super::Piece;
use crate::Result;
use crate::repeats::dotplot::{Plot, plot, suitable_word};
use crate::worker::{Context, Job};

/// With a larger share of its dots set, a plot is a blur. Human DNA gets there by its Alu elements.
const CROWDED: f64 = 0.015;
const LONGEST_AUTOMATIC_WORD: usize = 150;

#[derive(PartialEq)]
pub(crate) struct DotPlotJob {
    pub(crate) axes: [Piece; 2],
    /// `None` takes the shortest that leaves the plot readable.
    pub(crate) word: Option<usize>,
    pub(crate) scale: usize,
}

impl Job for DotPlotJob {
    type Output = Plot;
    const NAME: &'static str = "dot plot";
    const PARALLEL: bool = true;

    fn run(&self, context: &Context<Self>) -> Result<Plot> {
        let alphabet = self.axes[0].sequence.alphabet;
        let with = |word: usize| {
            // Words that start in the window may end beyond it.
            let letters = self.axes.each_ref().map(|Piece { sequence, span, .. }| {
                &sequence.letters[span.start..sequence.len().min(span.end + word - 1)]
            });
            plot(letters, alphabet, word, self.scale, context.progress)
        };
        let mut best = with(self.word.unwrap_or_else(|| suitable_word(self.scale, alphabet)))?;
        while self.word.is_none() && best.fill() > CROWDED && best.word < LONGEST_AUTOMATIC_WORD {
            let longer = with((best.word * 3).div_ceil(2))?;
            // A pure repeat stays dense at any word size, and that is its picture.
            if longer.fill() > 0.8 * best.fill() {
                break;
            }
            best = longer;
        }
        Ok(best)
    }
}
