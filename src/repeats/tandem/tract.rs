//! A stretch of the sequence, aligned to a motif.

use super::Scoring;
use crate::aligner::wraparound::Path;
use crate::seq::Span;

/// Fewer copies than this are a duplication nearby, not a tandem repeat.
pub(super) const MIN_COPIES: f64 = 1.8;
/// With fewer copies the consensus is no better than any one of them.
pub(super) const COPIES_FOR_CONSENSUS: f64 = 2.6;

#[derive(Clone)]
pub(super) struct Tract {
    pub(super) start: usize,
    pub(super) motif: Vec<u8>,
    /// Its positions count from `start`.
    pub(super) path: Path,
}

impl Tract {
    pub(super) fn exact(span: Span, motif: &[u8]) -> Self {
        Self {
            start: span.start,
            motif: motif.to_vec(),
            path: Path::exact(motif.len(), span.len()),
        }
    }

    pub(super) fn span(&self) -> Span {
        Span::new(self.start, self.start + self.path.length)
    }

    pub(super) fn period(&self) -> usize {
        self.motif.len()
    }

    pub(super) fn copies(&self) -> f64 {
        self.path.motif_bases() as f64 / self.period() as f64
    }

    /// Its bases in `span`, counted from its start.
    fn own(&self, span: Span) -> Span {
        let span = span.intersect(self.span());
        Span::new(span.start - self.start, span.end - self.start)
    }

    /// How many of its edits lie in `span`.
    pub(super) fn edits_in(&self, span: Span) -> usize {
        self.path.edits_in(self.own(span)).len()
    }

    /// The score of its bases in `span`, the first unit included.
    pub(super) fn score_in(&self, span: Span, scoring: Scoring) -> i64 {
        scoring.score(self.own(span).len(), self.edits_in(span))
    }

    pub(super) fn is_reportable(&self, scoring: Scoring) -> bool {
        self.score_in(self.span(), scoring) >= scoring.threshold(self.period())
            && self.copies() >= MIN_COPIES
    }

    /// The most bases in a row without an edit.
    pub(super) fn longest_exact(&self) -> usize {
        let edits = || self.path.edits.iter().map(|edit| edit.at);
        let starts = std::iter::once(0).chain(edits().map(|at| at + 1));
        let ends = edits().chain([self.path.length]);
        starts.zip(ends).map(|(start, end)| end.saturating_sub(start)).max().unwrap_or(0)
    }

    /// The part that lies in `span`, which must overlap it.
    pub(super) fn part(&self, span: Span) -> Self {
        let own = self.own(span);
        Self { start: self.start + own.start, motif: self.motif.clone(), path: self.path.part(own) }
    }

    /// Spells the motif from its base at `offset`.
    pub(super) fn rotate(&mut self, offset: usize) {
        self.motif.rotate_left(offset);
        self.path.rotate(offset);
    }
}
