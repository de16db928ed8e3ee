//! The dots, or the identity map, of the window in view.

use super::Piece;
use crate::repeats::dotplot::identity::{Map, Params};
use crate::repeats::dotplot::kmers::Plot;
use crate::repeats::dotplot::screen::Axes;
use crate::worker::{Context, Job};
use crate::{Progress, Result};

#[derive(PartialEq)]
pub(crate) struct DotPlotJob {
    pub(crate) axes: [Piece; 2],
    pub(crate) grain: Grain,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Grain {
    /// Dots of `scale` bases. No `k` takes the shortest that leaves the plot readable.
    Kmers { k: Option<usize>, scale: usize },
    /// Windows of so many bases, at a multiple of which both axes start.
    Windows(usize),
}

pub(crate) enum Picture {
    Kmers(Plot),
    Identity(Map),
}

impl Job for DotPlotJob {
    type Output = Picture;
    const NAME: &'static str = "dot plot";
    const PARALLEL: bool = true;

    fn run(&self, context: &Context<Self>) -> Result<Picture> {
        let (axes, progress) = (axes(&self.axes), context.progress);
        match self.grain {
            Grain::Kmers { k, scale } => axes.kmers(k, scale, progress).map(Picture::Kmers),
            Grain::Windows(window) => axes.readable_map(window, progress).map(Picture::Identity),
        }
    }
}

pub(crate) fn identity_map(
    pieces: &[Piece; 2],
    params: &Params,
    progress: &Progress,
) -> Result<Map> {
    axes(pieces).map(params, progress)
}

fn axes(pieces: &[Piece; 2]) -> Axes<'_> {
    Axes {
        stretches: pieces.each_ref().map(|piece| (&*piece.sequence, piece.span)),
        is_one_record: pieces[0].sequence == pieces[1].sequence,
    }
}
