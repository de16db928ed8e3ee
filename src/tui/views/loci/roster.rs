//! The samples of one locus, a line each.

use crate::tui::action::{Action, Direction};
use crate::tui::chart;
use crate::worker::jobs::{Concern, LocusOrder, LocusRow, Rows, list_samples};

const ORDERS: [LocusOrder; 4] =
    [LocusOrder::Worst, LocusOrder::Longest, LocusOrder::Name, LocusOrder::FewestReads];

#[derive(Clone, Default)]
pub(super) struct Roster {
    /// The filter of the loci, which holds again when this closes.
    pub(super) loci_filter: String,
    pub(super) order: LocusOrder,
    pub(super) shown: Vec<usize>,
    /// The locus, the filter and the order that `shown` is of.
    pub(super) listed: Option<(String, String, LocusOrder)>,
    /// The sample that the user went to.
    pub(super) chosen: Option<usize>,
    /// The line under the cursor, and the first in view.
    pub(super) line: usize,
    pub(super) top: usize,
}

impl Roster {
    pub(super) fn new(loci_filter: String) -> Self {
        Self { loci_filter, ..Self::default() }
    }

    pub(super) fn settle(&mut self, rows: &Rows, row: &LocusRow, filter: &str, height: usize) {
        let wanted = Some((row.name.clone(), filter.to_owned(), self.order));
        if self.listed != wanted {
            (self.shown, self.listed) = (list_samples(rows, row, filter, self.order), wanted);
        }
        self.line = self.shown.iter().position(|&sample| Some(sample) == self.chosen).unwrap_or(0);
        self.top = chart::scrolled(self.top, self.line, height, self.shown.len());
    }

    /// The one under the cursor.
    pub(super) fn sample(&self) -> Option<usize> {
        self.shown.get(self.line).copied()
    }

    pub(super) fn choose(&mut self, line: usize) {
        self.chosen = self.shown.get(line).copied().or(self.chosen);
    }

    pub(super) fn act(&mut self, action: Action, row: &LocusRow, height: usize) {
        let count = self.shown.len();
        let is_finding = |&line: &usize| Concern::of(&row.outcomes[self.shown[line]]).is_finding();
        let line = match action {
            Action::Along(direction, stride) => {
                Some(direction.step(self.line, stride.of(height), count))
            }
            Action::Edge(Direction::Backward) => Some(0),
            Action::Edge(Direction::Forward) => count.checked_sub(1),
            Action::Repeat(Direction::Forward) => (self.line + 1..count).find(is_finding),
            Action::Repeat(Direction::Backward) => (0..self.line).rev().find(is_finding),
            Action::Pane(direction) => {
                (self.order, self.chosen) = (direction.among(&ORDERS, self.order), None);
                None
            }
            _ => None,
        };
        line.into_iter().for_each(|line| self.choose(line));
    }
}
