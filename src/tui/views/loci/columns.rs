//! The layout of the table: which columns fit, and how wide each is.

use std::ops::Range;

use super::cells::{Column, WIDEST_NAMES, WIDEST_NOTES};
use super::{FAMILY, Loci};
use crate::loci::Catalog;
use crate::ordering::Order;

pub(super) const BAR_WIDTH: Range<usize> = 10..41;
pub(super) const MARGIN: usize = 1;
pub(super) const GAP: usize = 1;
/// The bar is this wide before the columns that matter less are shown.
const FAIR_BAR: usize = 20;

/// Which columns are in view, and how wide.
#[derive(Clone, Default)]
pub(super) struct Columns {
    /// The widest cell that each has shown. It never narrows, so scrolling shifts little.
    needs: std::collections::BTreeMap<Column, usize>,
    pub(super) shown: Vec<(Column, usize)>,
    pub(super) first_sample: usize,
}

impl Columns {
    pub(super) fn samples(&self) -> usize {
        self.shown.iter().filter(|it| matches!(it.0, Column::Sample(_))).count()
    }

    pub(super) fn sample_at(&self, x: usize) -> Option<usize> {
        let mut end = MARGIN;
        let column = self.shown.iter().find(|(_, width)| {
            end += width + GAP;
            x < end
        });
        if let (Column::Sample(sample), _) = column? { Some(*sample) } else { None }
    }

    /// Its width with a blank after it, or 0 if it has had nothing to show.
    fn measure(&mut self, column: Column, view: &Loci, catalog: &Catalog) -> usize {
        let cells = view.visible(catalog).map(|entry| column.cell(view, entry, WIDEST_NAMES));
        let widest = cells.map(|cell| cell.width()).max().unwrap_or(0).min(column.widest());
        let need = self.needs.entry(column).or_default();
        *need = widest.max(*need);
        match column {
            _ if *need == 0 => 0,
            Column::Motif => *need,
            _ => column.heading(view, catalog).width().max(*need + 1),
        }
    }

    /// Takes each column that fits, in the order of how much it matters, and then widens some.
    pub(super) fn fit(&mut self, view: &Loci, catalog: &Catalog) {
        self.shown.clear();
        if view.row().is_none() {
            return;
        }
        let (width, first) = (usize::from(view.body.width), self.first_sample.min(view.sample));
        let mut space = Space { room: width.saturating_sub(MARGIN) + GAP, taken: Vec::new() };
        let mut measure = |column| self.measure(column, view, catalog);
        let [finding, notes] = [Column::Finding, Column::Notes].map(&mut measure);
        let has_columns = view.row().is_some_and(|row| view.sample_of(row).is_none());
        let own = if has_columns { Column::Sample(view.sample) } else { Column::Alleles };
        space.take(Column::Name, measure(Column::Name).min(width / 3), 0);
        space.take(Column::Motif, measure(Column::Motif), 0);
        space.take(own, measure(own).min(space.room.saturating_sub(GAP)), 0);
        // A family is shown whole before the bar is.
        let bar = BAR_WIDTH.start + 1;
        let spared = finding + GAP + if view.samples().len() > FAMILY { bar + GAP } else { 0 };
        let mut take_sample = |sample| {
            has_columns
                && space.take(Column::Sample(sample), measure(Column::Sample(sample)), spared)
        };
        let start = (first..view.sample).rev().take_while(|&it| take_sample(it)).last();
        (view.sample + 1..view.samples().len()).all(take_sample);
        space.take(Column::Finding, finding, 0);
        if view.sums_up() {
            space.take(
                Column::Names,
                measure(Column::Names).min(space.room.saturating_sub(bar + 2 * GAP)),
                0,
            );
        } else {
            space.take(Column::Quality, measure(Column::Quality), bar + GAP);
        }
        space.take(Column::Bar, bar, 0);
        space.take(Column::Notes, notes.min(WIDEST_NOTES / 2), 0);
        space.widen(Column::Notes, notes.min(WIDEST_NOTES));
        space.widen(Column::Bar, FAIR_BAR + 1);
        space.widen(Column::Notes, notes);
        let last: &[_] = match view.roster {
            Some(_) => &[Column::Controls, Column::Reads],
            None => &[Column::Reads, Column::Controls, Column::Disease, Column::Place],
        };
        for &column in last {
            space.take(column, measure(column), 0);
        }
        space.widen(Column::Bar, BAR_WIDTH.end);
        space.taken.order();
        (self.shown, self.first_sample) = (space.taken, start.unwrap_or(view.sample));
    }
}

/// The width of the table, as it is given out to columns.
struct Space {
    room: usize,
    taken: Vec<(Column, usize)>,
}

impl Space {
    /// Tells whether the column fits, with `spared` cells left over.
    fn take(&mut self, column: Column, width: usize, spared: usize) -> bool {
        let fits = width > 0 && width + GAP + spared <= self.room;
        if fits {
            self.room -= width + GAP;
            self.taken.push((column, width));
        }
        fits
    }

    fn widen(&mut self, column: Column, wanted: usize) {
        if let Some((_, width)) = self.taken.iter_mut().find(|it| it.0 == column) {
            let more = wanted.saturating_sub(*width).min(self.room);
            (*width, self.room) = (*width + more, self.room - more);
        }
    }
}
