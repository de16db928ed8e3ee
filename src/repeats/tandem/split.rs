//! Searching a record in stretches whose repeats, one after another, are those of the whole.
//!
//! A stretch ends at a *seam*: a place that no repeat could reach across. The bases near a seam
//! decide that it is one, so both neighbours find it without reading the record.

use super::{MAX_PERIOD, Params, Search, exact, impure};
use crate::aligner::wraparound::common_prefix;
use crate::seq::{Sequence, Span};
use crate::{Progress, Result};

/// An exact run this long at the edge of a window may be the end of one that began far outside.
const LONG_RUN: usize = 2 * MAX_PERIOD;
/// Further than this from the edges of a window, the search sees what it sees in the whole record:
/// it is more than a run under [`LONG_RUN`], a period, and the territory of their seed.
const CONTEXT: usize = 8 * MAX_PERIOD;

/// A record of `length` bases, of which `read` gives any span.
pub(crate) struct Splitter<'a, R> {
    pub(crate) length: usize,
    pub(crate) read: R,
    pub(crate) params: &'a Params,
}

impl<R: Fn(Span) -> Result<Sequence>> Splitter<'_, R> {
    /// Moves both ends of `share` right to the next seam. Gives the bases to search, and the
    /// span of them whose repeats belong to the share.
    pub(crate) fn stretch(&self, share: Span) -> Result<(Sequence, Span)> {
        let Some(start) = self.seam(share)? else {
            return Ok(((self.read)(Span::new(0, self.length.min(1)))?, Span::default()));
        };
        let end = self.seam(Span::new(share.end, self.length))?.unwrap_or(self.length);
        let window = self.window(Span::new(start, end))?;
        let sequence = (self.read)(window)?;
        let own = Span::new(start - window.start, end - window.start);
        let own = own.intersect(Span::new(0, sequence.len()));
        Ok((sequence, own))
    }

    /// The first seam in `span`.
    fn seam(&self, span: Span) -> Result<Option<usize>> {
        let (mut at, mut step) = (span.start, CONTEXT);
        while at < span.end {
            let trusted = Span::new(at, span.end.min(at + step));
            let window = self.window(trusted)?;
            for reach in self.reaches(window)? {
                if reach.start < at {
                    at = at.max(reach.end);
                }
            }
            if at < trusted.end {
                return Ok(Some(at));
            }
            (at, step) = (trusted.end, 2 * step);
        }
        Ok(None)
    }

    /// The stretches of `window` that repeats lie in, sorted by start.
    fn reaches(&self, window: Span) -> Result<Vec<Span>> {
        let (sequence, progress) = ((self.read)(window)?, Progress::default());
        let search = Search::new(&sequence.letters, sequence.alphabet, self.params, &progress);
        let mut spans = match self.params.exact {
            true => exact::find(&search)?.iter().map(|repeat| repeat.span).collect(),
            false => impure::territories(&search)?,
        };
        spans.sort_unstable();
        Ok(spans.into_iter().map(|span| span.shifted(window.start)).collect())
    }

    /// `span` and all that has a say in its repeats.
    fn window(&self, span: Span) -> Result<Span> {
        let mut margin = CONTEXT;
        while margin < span.start && self.is_in_long_run(span.start - margin)? {
            margin *= 2;
        }
        Ok(Span::new(span.start.saturating_sub(margin), self.length.min(span.end + CONTEXT)))
    }

    fn is_in_long_run(&self, at: usize) -> Result<bool> {
        let Sequence { letters: bases, alphabet, .. } =
            (self.read)(Span::new(at, at + 2 * LONG_RUN))?;
        let repeats = |period| common_prefix(&bases, &bases[period..]) >= LONG_RUN;
        Ok(bases.first().is_some_and(|&first| alphabet.is_known(first))
            && (1..bases.len().min(LONG_RUN)).any(repeats))
    }
}
