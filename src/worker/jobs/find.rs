//! Every occurrence of a motif.

use crate::Result;
use crate::repeats::find::find;
use crate::seq::{Sequence, Span, Strand};
use crate::worker::{Context, Intervals, Job, Shared};

/// Places in one record that hold the same thing, on either strand.
pub(crate) struct Copies {
    pub(crate) lane: Intervals,
    pub(crate) strands: Vec<Strand>,
    pub(crate) inverted: usize,
}

impl Copies {
    pub(crate) fn new(sorted: impl Iterator<Item = (Span, Strand)> + Clone) -> Self {
        let strands: Vec<_> = sorted.clone().map(|copy| copy.1).collect();
        let inverted = strands.iter().filter(|&&strand| strand == Strand::Reverse).count();
        Self { lane: sorted.map(|copy| copy.0).collect(), strands, inverted }
    }
}

#[derive(PartialEq)]
pub(crate) struct FindJob {
    pub(crate) sequence: Shared<Sequence>,
    pub(crate) pattern: Shared<Vec<u8>>,
}

impl Job for FindJob {
    type Output = Copies;
    const NAME: &'static str = "find";
    const PARALLEL: bool = true;

    fn run(&self, context: &Context<Self>) -> Result<Copies> {
        let found =
            find(&self.sequence.letters, self.sequence.alphabet, &self.pattern, context.progress)?;
        Ok(Copies::new(found.iter().map(|occurrence| (occurrence.span, occurrence.strand))))
    }
}
