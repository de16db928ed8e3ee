//! A stretch of a sequence.

use std::ops::Range;

/// The positions from `start` up to, but not including, `end`, counted from 0.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Span {
    /// The first position.
    pub start: usize,
    /// One past the last position.
    pub end: usize,
}

impl Span {
    /// The span `start..end`; empty if `end` is not past `start`.
    pub fn new(start: usize, end: usize) -> Self {
        Self { start, end: end.max(start) }
    }

    /// The number of positions.
    pub fn len(self) -> usize {
        self.end.saturating_sub(self.start)
    }

    /// Whether it holds no position.
    pub fn is_empty(self) -> bool {
        self.end <= self.start
    }

    /// The span as a range, for slicing.
    pub fn range(self) -> Range<usize> {
        self.start..self.end
    }

    /// Whether it holds `position`.
    pub fn contains(self, position: usize) -> bool {
        self.range().contains(&position)
    }

    /// Whether the two have a position in common.
    pub fn overlaps(self, other: Self) -> bool {
        !self.intersect(other).is_empty()
    }

    /// Whether all of `other` lies in it.
    pub(crate) fn covers(self, other: Self) -> bool {
        self.intersect(other) == other
    }

    /// The positions that both hold.
    pub fn intersect(self, other: Self) -> Self {
        Self::new(self.start.max(other.start), self.end.min(other.end))
    }

    /// The shortest span that covers both.
    pub(crate) fn hull(self, other: Self) -> Self {
        Self::new(self.start.min(other.start), self.end.max(other.end))
    }

    /// With `margin` more at each end, as far as there are positions.
    pub(crate) fn widened(self, margin: usize) -> Self {
        Self::new(self.start.saturating_sub(margin), self.end.saturating_add(margin))
    }

    /// The same stretch, `offset` further right.
    pub fn shifted(self, offset: usize) -> Self {
        Self { start: self.start + offset, end: self.end + offset }
    }
}
