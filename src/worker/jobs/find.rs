//! Every occurrence of a motif.

use crate::repeats::find::find;
use crate::seq::{Alphabet, Intervals, Sequence, Span, Strand};
use crate::worker::{Context, Job, Records, Shared};
use crate::{Progress, Result};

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

/// The next occurrence outside the stretch that is open: in the rest of its record, and then in
/// the other records of that alphabet, around the end of the list.
#[derive(PartialEq)]
pub(crate) struct SeekJob {
    pub(crate) records: Records,
    pub(crate) open: (usize, Span),
    pub(crate) alphabet: Alphabet,
    pub(crate) pattern: Shared<Vec<u8>>,
    pub(crate) is_forward: bool,
}

impl SeekJob {
    /// The first or last occurrence that starts in `span` of a record.
    fn within(&self, index: usize, span: Span, progress: &Progress) -> Result<Option<Span>> {
        const PIECE: usize = 4_000_000;
        let Some(record) = self.records.get(index) else { return Ok(None) };
        let pieces = span.len().div_ceil(PIECE);
        for number in 0..pieces {
            let start =
                span.start + PIECE * if self.is_forward { number } else { pieces - 1 - number };
            let piece = Span::new(
                start,
                record.len().min(span.end.min(start + PIECE) + self.pattern.len() - 1),
            );
            let sequence = record.fetch(Some(piece), progress)?;
            if sequence.alphabet == self.alphabet {
                let own =
                    &sequence.letters[piece.start - sequence.offset..piece.end - sequence.offset];
                let found = find(own, self.alphabet, &self.pattern, progress)?;
                if let Some(it) = if self.is_forward { found.first() } else { found.last() } {
                    return Ok(Some(it.span.shifted(piece.start)));
                }
            }
        }
        Ok(None)
    }
}

impl Job for SeekJob {
    type Output = Option<(usize, Span)>;
    const NAME: &'static str = "find";

    fn run(&self, context: &Context<Self>) -> Result<Self::Output> {
        let ((open, stretch), count) = (self.open, self.records.len());
        let whole =
            |index: usize| (index, Span::new(0, self.records.get(index).map_or(0, |it| it.len())));
        let after =
            Span::new((stretch.end + 1).saturating_sub(self.pattern.len()), whole(open).1.end);
        let mut ends = [(open, after), (open, Span::new(0, stretch.start))];
        ends.rotate_left(usize::from(!self.is_forward));
        let others = (1..count)
            .map(|step| (open + if self.is_forward { step } else { count - step }) % count);
        context.progress.begin("", count as u64);
        for (index, span) in [ends[0]].into_iter().chain(others.map(whole)).chain([ends[1]]) {
            if let Some(found) = self.within(index, span, &context.progress.silent())? {
                return Ok(Some((index, found)));
            }
            context.progress.advance(1)?;
        }
        Ok(None)
    }
}
