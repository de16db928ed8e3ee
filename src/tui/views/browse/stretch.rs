//! The stretch of a long sequence that a lane is computed for first.

use super::Scene;
use crate::seq::Span;
use crate::worker::jobs::Piece;

/// Segments and families are sought in the view, within these bounds.
const SHORTEST: usize = 1_000_000;
const LONGEST: usize = 4_000_000;

impl Scene<'_> {
    /// Where to look for dispersed repeats, unless that is nearly everywhere.
    pub(super) fn dispersed_stretch(self, last: Option<&Piece>) -> Option<Piece> {
        self.stretch(self.browse.scroll.window(self).len().clamp(SHORTEST, LONGEST), last)
    }

    /// About `length` bases that hold the view or, if it is wider, the cursor. The `last` stretch
    /// is kept while it does, so that most moves start no job.
    pub(super) fn stretch(self, length: usize, last: Option<&Piece>) -> Option<Piece> {
        let (sequence, cursor) = (self.sequence(), self.session.cursor);
        if sequence.len() <= length + length / 4 {
            return None;
        }
        let view = self.browse.scroll.window(self);
        let needed = if view.len() <= length { view } else { Span::new(cursor, cursor + 1) };
        let serves = |last: &&Piece| {
            last.sequence == *sequence && last.span.covers(needed) && last.span.len() >= length
        };
        if let Some(last) = last.filter(serves) {
            return Some(last.clone());
        }
        let mut middle = needed.start.midpoint(needed.end);
        if view.len() > length {
            middle = middle.clamp(view.start + length / 2, view.end - length / 2);
        }
        let start = middle.saturating_sub(length / 2).min(sequence.len() - length);
        // Round ends are easier to read.
        let (round, offset) = (10usize.pow((length / 10).ilog10()), sequence.offset);
        let first = (offset + start.min(needed.start)) / round * round;
        let end = (first + length).max(offset + needed.end).next_multiple_of(round);
        Some(Piece::forward(sequence, self.session.localise(Span::new(first, end))))
    }
}
