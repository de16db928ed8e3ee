//! Stretches of one sequence, indexed so that a query costs the same however many there are.

use super::Span;

/// Stretches in order of their starts; they may overlap. An item is known by its place in that order.
#[derive(Debug, Default)]
pub(crate) struct Intervals {
    spans: Vec<Span>,
    /// The furthest end among the items up to each one.
    reach: Vec<usize>,
    /// The positions that the items up to each one cover, overlaps counted once.
    covered: Vec<usize>,
}

impl FromIterator<Span> for Intervals {
    fn from_iter<I: IntoIterator<Item = Span>>(sorted: I) -> Self {
        let mut all = Self::default();
        let (mut reach, mut covered) = (0, 0);
        for span in sorted {
            covered += span.end.saturating_sub(span.start.max(reach));
            reach = reach.max(span.end);
            all.spans.push(span);
            all.reach.push(reach);
            all.covered.push(covered);
        }
        all
    }
}

impl Intervals {
    pub(crate) fn spans(&self) -> &[Span] {
        &self.spans
    }

    fn starting_before(&self, position: usize) -> usize {
        self.spans.partition_point(|span| span.start < position)
    }

    pub(crate) fn overlapping(&self, window: Span) -> impl Iterator<Item = usize> + '_ {
        let first = self.reach.partition_point(|&reach| reach <= window.start);
        (first..self.starting_before(window.end))
            .filter(move |&item| self.spans[item].overlaps(window))
    }

    /// The item at `position`; of several, the one that starts last, so that each can be reached.
    pub(crate) fn at(&self, position: usize) -> Option<usize> {
        (0..self.starting_before(position + 1))
            .rev()
            .take_while(|&item| self.reach[item] > position)
            .find(|&item| self.spans[item].contains(position))
    }

    /// How many positions of `window` lie in some item.
    pub(crate) fn covered(&self, window: Span) -> usize {
        let before = |position| match self.starting_before(position).checked_sub(1) {
            Some(last) => self.covered[last] - self.reach[last].saturating_sub(position),
            None => 0,
        };
        before(window.end) - before(window.start)
    }

    /// The first item that starts after `position`.
    pub(crate) fn next(&self, position: usize) -> Option<Span> {
        self.spans.get(self.starting_before(position + 1)).copied()
    }

    /// The last item that starts before `position`.
    pub(crate) fn previous(&self, position: usize) -> Option<Span> {
        self.starting_before(position).checked_sub(1).map(|item| self.spans[item])
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn queries_equal_a_scan_of_every_item() {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..500 {
            let count = rng.usize(..8);
            let mut draw = || {
                let start = rng.usize(..50);
                Span::new(start, start + rng.usize(1..20))
            };
            let mut spans: Vec<_> = (0..count).map(|_| draw()).collect();
            spans.sort();
            let (lane, window) = (spans.iter().copied().collect::<Intervals>(), draw());
            let inside = window.range().filter(|&at| spans.iter().any(|span| span.contains(at)));
            assert_eq!(lane.covered(window), inside.count());
            assert!(lane.overlapping(window).eq((0..count).filter(|&i| spans[i].overlaps(window))));
            assert_eq!(lane.at(window.start), spans.iter().rposition(|s| s.contains(window.start)));
        }
    }
}
