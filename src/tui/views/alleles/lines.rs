//! What stands on each line of the view.

use super::scene::{Mode, Scene};
use crate::tui::action::Direction;
use crate::waterfall::{Group, GroupKind, Waterfall};
use crate::worker::Shared;

/// Where the groups do not fit however they are thinned, each shows this many rows.
const CROWDED_ROWS: usize = 2;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Line {
    Heading {
        group: usize,
        shown: usize,
    },
    Consensus {
        group: usize,
    },
    /// How long an allele may be, if its copies are not certain.
    Interval {
        group: usize,
    },
    Row {
        group: usize,
        row: usize,
    },
    /// The heading of a section of the dial that pools several groups.
    Pool {
        group: usize,
        section: usize,
    },
    Merged {
        group: usize,
        section: usize,
        index: usize,
    },
    /// Rows with the same aligned units.
    Units {
        index: usize,
    },
}

impl Line {
    fn group(self) -> Option<usize> {
        match self {
            Self::Heading { group, .. }
            | Self::Consensus { group }
            | Self::Interval { group }
            | Self::Row { group, .. }
            | Self::Pool { group, .. }
            | Self::Merged { group, .. } => Some(group),
            Self::Units { .. } => None,
        }
    }

    pub(super) fn is_heading(self) -> bool {
        matches!(self, Self::Heading { .. } | Self::Pool { .. })
    }
}

/// All that the lines depend on, but for the waterfall: the step, or none among units; whether they have
/// arrived; the room to fit in; and whether haplotypes stand together.
type Key = (Option<usize>, bool, Option<usize>, bool);

pub(super) struct Lines {
    waterfall: Shared<Waterfall>,
    key: Key,
    pub(super) list: Vec<Line>,
}

fn key(scene: &Scene) -> Key {
    let room = (!scene.view.shows_every_row).then_some(scene.geometry.rows);
    match scene.mode {
        Mode::Waterfall => (Some(0), true, room, scene.view.shows_methylation),
        Mode::Folded(_, step) => (Some(step), true, room, false),
        Mode::Units(_) => (None, true, None, false),
        Mode::Awaited(_) => (None, false, None, false),
    }
}

impl Lines {
    pub(super) fn of(scene: &Scene) -> Self {
        let (waterfall, key) = (scene.waterfall, key(scene));
        let mut list = Vec::new();
        match scene.mode {
            Mode::Waterfall => {
                let counts = shares(waterfall, key.2);
                for ((index, group), shown) in waterfall.groups.iter().enumerate().zip(counts) {
                    list.push(Line::Heading { group: index, shown });
                    list.extend(summary(waterfall, index));
                    let rows = group.thinned(shown, scene.view.shows_methylation);
                    list.extend(rows.into_iter().map(|row| Line::Row { group: index, row }));
                }
            }
            Mode::Folded(folds, step) => {
                let merged = &folds.steps[step - 1].merged;
                for (section, (own, merged)) in folds.sections.iter().zip(merged).enumerate() {
                    let group = own.group;
                    list.push(match own.is_one_group {
                        true => Line::Heading { group, shown: 0 },
                        false => Line::Pool { group, section },
                    });
                    list.extend((0..merged.len()).map(|index| Line::Merged {
                        group,
                        section,
                        index,
                    }));
                }
            }
            Mode::Units(units) => {
                list.extend((0..units.aligned.groups.len()).map(|index| Line::Units { index }))
            }
            Mode::Awaited(_) => {}
        }
        Self { waterfall: waterfall.clone(), key, list }
    }

    pub(super) fn are_of(&self, scene: &Scene) -> bool {
        self.waterfall == *scene.waterfall && self.key == key(scene)
    }

    /// Where a cursor goes that was on `old`: to the same line, or else the first row of its group.
    pub(super) fn nearest(&self, old: Option<Line>) -> usize {
        let same = self.list.iter().position(|&line| Some(line) == old);
        let rows = || self.list.iter().enumerate().filter(|line| !line.1.is_heading());
        let in_group = || rows().find(|line| line.1.group() == old.and_then(Line::group));
        same.or_else(|| Some(in_group().or(rows().next())?.0)).unwrap_or(0)
    }

    /// The line under the next heading.
    pub(super) fn next_group(&self, cursor: usize, direction: Direction) -> usize {
        let mut stops = (1..self.list.len()).filter(|&line| self.list[line - 1].is_heading());
        let stop = match direction {
            Direction::Forward => stops.find(|&line| line > cursor),
            Direction::Backward => stops.rfind(|&line| line < cursor),
        };
        stop.unwrap_or(cursor)
    }
}

/// The lines that stand for a whole allele.
fn summary(waterfall: &Waterfall, group: usize) -> impl Iterator<Item = Line> {
    let own = &waterfall.groups[group];
    let consensus = own.consensus.as_ref().map(|_| Line::Consensus { group });
    consensus.into_iter().chain(waterfall.extent(own).map(|_| Line::Interval { group }))
}

/// How many rows each group shows in `room` lines. Lower bounds get a third of what the others get,
/// and a group with no consensus always shows its longest.
fn shares(waterfall: &Waterfall, room: Option<usize>) -> Vec<usize> {
    let all = waterfall.groups.iter().map(|group| group.rows.len());
    let Some(room) = room else { return all.collect() };
    let least = |group: &Group| group.rows.len().min(usize::from(group.consensus.is_none()));
    let mut shares: Vec<_> = waterfall.groups.iter().map(least).collect();
    let fixed =
        (0..shares.len()).map(|group| 1 + summary(waterfall, group).count() + shares[group]);
    let Some(spare) = room.checked_sub(fixed.sum()) else {
        return all.map(|rows| rows.min(CROWDED_ROWS)).collect();
    };
    for _ in 0..spare {
        let open =
            (0..shares.len()).filter(|&group| shares[group] < waterfall.groups[group].rows.len());
        let weight = |group: usize| {
            if waterfall.groups[group].kind == GroupKind::LowerBounds { 3 } else { 1 }
        };
        match open.min_by_key(|&group| shares[group] * weight(group)) {
            Some(group) => shares[group] += 1,
            None => break,
        }
    }
    shares
}
