//! One row as it is folded.

use std::collections::BTreeMap;

use super::Runs;
use crate::seq::Span;

/// The copies at so many places can be read as a list.
const LISTED_PLACES: usize = 4;

/// The least and the most copies that a stretch has, over the places that it stands for.
#[derive(Clone, Copy, Debug, Eq)]
pub(crate) struct Copies {
    pub(crate) low: usize,
    pub(crate) high: usize,
    /// The number of places, and the copies at each of the first ones.
    places: usize,
    first: [usize; LISTED_PLACES],
}

impl PartialEq for Copies {
    fn eq(&self, other: &Self) -> bool {
        (self.low, self.high) == (other.low, other.high)
    }
}

impl Copies {
    pub(crate) const ONE: Self = Self::exactly(1);

    pub(crate) const fn exactly(copies: usize) -> Self {
        Self { low: copies, high: copies, places: 1, first: [copies; LISTED_PLACES] }
    }

    /// Its places, and then those of `other`.
    pub(crate) fn with(self, other: Self) -> Self {
        let mut first = self.first;
        first.iter_mut().skip(self.places).zip(other.first).for_each(|(own, next)| *own = next);
        let (low, high) = (self.low.min(other.low), self.high.max(other.high));
        Self { low, high, places: self.places + other.places, first }
    }

    /// The copies at each place in turn, if they differ and the places are few.
    pub(crate) fn in_turn(&self) -> Option<&[usize]> {
        self.first.get(..self.places).filter(|_| self.low < self.high)
    }
}

impl std::fmt::Display for Copies {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self.low == self.high {
            true => write!(f, "{}", self.low),
            false => write!(f, "{}-{}", self.low, self.high),
        }
    }
}

pub(super) struct Folded {
    pub(super) residual: Vec<usize>,
    /// The stretches of the residual that were repeated. They nest, or lie apart.
    pub(super) folds: Vec<(Span, Copies)>,
    pub(super) is_rough: bool,
}

impl Folded {
    /// A row after the step of period 1.
    pub(super) fn of(runs: &Runs) -> Self {
        let repeated = runs.iter().enumerate().filter(|(_, run)| run.1 > 1);
        Self {
            residual: runs.iter().map(|run| run.0).collect(),
            folds: repeated
                .map(|(at, run)| (Span::new(at, at + 1), Copies::exactly(run.1)))
                .collect(),
            is_rough: false,
        }
    }

    /// Cuts each tandem repeat of `period` down to one copy, and tells whether there was any.
    pub(super) fn fold(&mut self, period: usize) -> bool {
        let (mut start, length) = (0, self.residual.len());
        while start + 2 * period <= self.residual.len() {
            let pairs = self.residual[start..].iter().zip(&self.residual[start + period..]);
            let matched = pairs.take_while(|(a, b)| a == b).count();
            if matched >= period {
                self.cut(start, period, matched / period + 1, matched % period);
            }
            start += matched % period + 1;
        }
        self.residual.len() < length
    }

    /// The copies may start up to `slack` units later and leave the same residual. They start where
    /// their borders part the fewest earlier folds.
    fn cut(&mut self, first: usize, period: usize, copies: usize, slack: usize) {
        let is_cut = |start: usize, fold: Span| {
            let next = start + (fold.start + 1).saturating_sub(start).next_multiple_of(period);
            next < fold.end && next <= start + copies * period
        };
        let cut_folds = |&start: &usize| self.folds.iter().filter(|it| is_cut(start, it.0)).count();
        let start = (first..=first + slack).min_by_key(cut_folds).unwrap_or(first);
        let (end, removed) = (start + copies * period, (copies - 1) * period);
        let (mut kept, mut inside) = (Vec::new(), vec![Vec::new(); copies]);
        for &(span, count) in &self.folds {
            let back = |by: usize| (Span::new(span.start - by, span.end - by), count);
            match span.start {
                _ if is_cut(start, span) => self.is_rough = true,
                at if at < start => kept.push((span, count)),
                at if at >= end => kept.push(back(removed)),
                at => inside[(at - start) / period].push(back((at - start) / period * period)),
            }
        }
        kept.extend(spreads(inside.into_iter().map(Vec::into_iter)));
        kept.push((Span::new(start, start + period), Copies::exactly(copies)));
        self.folds = kept;
        self.residual.drain(start + period..end);
        self.untangle(Span::new(start, start + period));
    }

    /// Two copies may have been folded in ways that cross. Within `copy`, the first way is kept.
    fn untangle(&mut self, copy: Span) {
        let (mut groups, before) = (Vec::<Span>::new(), self.folds.len());
        self.folds.retain(|&(span, _)| {
            let is_inner_group = span.len() > 1 && copy.covers(span);
            let is_kept = !is_inner_group || !groups.iter().any(|&group| crosses(group, span));
            groups.extend((is_inner_group && is_kept).then_some(span));
            is_kept
        });
        self.is_rough |= self.folds.len() < before;
    }
}

/// Whether two stretches overlap, and neither holds the other.
pub(super) fn crosses(a: Span, b: Span) -> bool {
    a.overlaps(b) && !a.covers(b) && !b.covers(a)
}

/// The folds of several instances of one residual together. One that lacks a fold has one copy there.
pub(super) fn spreads(
    instances: impl Iterator<Item = impl Iterator<Item = (Span, Copies)>>,
) -> Vec<(Span, Copies)> {
    let (mut seen, mut all) = (BTreeMap::<Span, (Option<Copies>, usize)>::new(), 0);
    // Adds the instances up to `end` that lacked the fold. More than are listed need not be counted.
    let filled = |(copies, next): (Option<Copies>, usize), end: usize| {
        let lacking = std::iter::repeat_n(Copies::ONE, end.saturating_sub(next).min(LISTED_PLACES));
        copies.into_iter().chain(lacking).reduce(Copies::with)
    };
    for folds in instances {
        for (span, copies) in folds {
            let entry = seen.entry(span).or_default();
            *entry = (Some(filled(*entry, all).map_or(copies, |it| it.with(copies))), all + 1);
        }
        all += 1;
    }
    seen.into_iter().filter_map(|(span, entry)| Some((span, filled(entry, all)?))).collect()
}
