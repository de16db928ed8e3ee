//! Counting the copies that each window may have.

use super::search::{Link, Search, runs};
use crate::seq::Span;

/// For each window, an upper bound on the copies that its links can hold without overlap; or, for
/// a search across records, the number of their groups.
pub(super) struct Tally<'a> {
    search: &'a Search<'a>,
    windows: Span,
    by_group: bool,
    entries: Vec<Entry>,
}

#[derive(Clone, Copy)]
struct Entry {
    count: u32,
    links: u32,
    /// The first diagonal, or group, that is still free.
    free: isize,
}

impl<'a> Tally<'a> {
    pub(super) fn new(search: &'a Search, windows: Span, links: &[Link]) -> Self {
        Self::counting(search, windows, links, search.params.across)
    }

    /// A tally of copies, even in a search across records.
    pub(super) fn of_copies(search: &'a Search, windows: Span, links: &[Link]) -> Self {
        let mut links = links.to_vec();
        links.sort_by_key(|link| link.band);
        Self::counting(search, windows, &links, false)
    }

    fn counting(search: &'a Search, windows: Span, links: &[Link], by_group: bool) -> Self {
        let entries = vec![Entry { count: 0, links: 0, free: isize::MIN }; windows.len()];
        let mut tally = Self { search, windows, by_group, entries };
        links.iter().for_each(|&link| tally.add(link));
        tally
    }

    /// Links must come in the order of [`Search::sort`].
    pub(super) fn add(&mut self, link: Link) {
        let Search { params, plan, .. } = self.search;
        let (low, width, stride) = match self.by_group {
            true => (link.group as isize, 1, 1),
            false => (self.search.diagonal(link.band), plan.width, params.shortest()),
        };
        let first = link.windows().start - self.windows.start;
        for entry in &mut self.entries[first..][..link.windows().len()] {
            entry.links += 1;
            entry.free = low.max(entry.free);
            while entry.free < low + width as isize {
                entry.count += 1;
                entry.free += stride as isize;
            }
        }
    }

    pub(super) fn count(&self, window: usize) -> usize {
        self.entries[window - self.windows.start].count as usize
    }

    /// Whether `window` may have r - 1 copies.
    pub(super) fn has_enough(&self, window: usize) -> bool {
        self.count(window) >= self.search.params.copies - 1
    }

    /// Whether `window` has enough copies, and more than about `most`. A copy lies in up to two bands.
    pub(super) fn exceeds(&self, window: usize, most: usize) -> bool {
        let links = self.entries[window - self.windows.start].links as usize;
        self.count(window) > most || (self.by_group && links / 2 > most && self.has_enough(window))
    }

    /// The stretches of windows that may have r - 1 copies.
    pub(super) fn enough(&self) -> Vec<Span> {
        runs(self.windows, |window| self.has_enough(window))
    }
}
