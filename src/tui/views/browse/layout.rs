//! Where the four panes lie.

use ratatui::layout::{
    Constraint::{Fill, Length},
    Layout, Rect,
};

use crate::tui::panes::track::OTHER_ROWS;

/// A body of this many rows has some to spare.
const TALL: u16 = 28;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::tui) enum Pane {
    Track,
    Sequence,
    Alignment,
    Statistics,
}

impl Pane {
    pub(super) const ALL: [Self; 4] =
        [Self::Track, Self::Sequence, Self::Alignment, Self::Statistics];
}

/// The columns left of the lanes and the bases, for their names.
pub(in crate::tui) const GUTTER: usize = 10;

/// The area of each pane, title row included. A hidden pane keeps the area it would have if it
/// were maximised, so that keys work the same whichever is shown.
#[derive(Clone, Copy, Default)]
pub(in crate::tui) struct Areas {
    panes: [Rect; 4],
    /// The line left of Statistics.
    pub(super) divider: Rect,
    pub(in crate::tui) hides_empty_lanes: bool,
}

impl Areas {
    pub(super) fn maximised(body: Rect) -> Self {
        Self { panes: [body; 4], ..Self::default() }
    }

    /// Track has `lanes`, of which `empty` say only that they have nothing. On a low screen these
    /// give their rows to Sequence. For several `samples` it grows, up to half of the screen.
    pub(super) fn split(body: Rect, lanes: usize, empty: usize, samples: usize) -> Self {
        let most = usize::from((body.height * 3 / 10).max(3) - 1);
        let most = (most + samples.saturating_sub(1)).min(most.max(usize::from(body.height / 2)));
        let rows = (lanes + OTHER_ROWS).min(most);
        let needed = lanes - empty + 1;
        let given = if body.height < TALL { empty.min(rows.saturating_sub(needed)) } else { 0 };
        let mut areas = Self::with_track(body, rows as u16 + 1);
        let [track, sequence, ..] = &mut areas.panes;
        let given = (given as u16).min(track.height);
        track.height -= given;
        (sequence.y, sequence.height) = (sequence.y - given, sequence.height + given);
        areas.hides_empty_lanes = body.height < TALL;
        areas
    }

    fn with_track(body: Rect, track_height: u16) -> Self {
        let [track, rest] = Layout::vertical([Length(track_height), Fill(1)]).areas(body);
        let beside =
            |area, width| Layout::horizontal([Fill(1), Length(1), Length(width)]).areas(area);
        let above = |area: Rect, height| Layout::vertical([Fill(1), Length(height)]).areas(area);
        if body.width >= 116 && body.height >= TALL {
            let [left, divider, statistics] = beside(rest, (body.width / 4).clamp(41, 56));
            let [sequence, alignment] =
                above(left, (left.height * 2 / 5).saturating_sub(2) / 4 * 4 + 2);
            return Self {
                panes: [track, sequence, alignment, statistics],
                divider,
                ..Self::default()
            };
        }
        let [sequence, bottom] = above(rest, (rest.height * 4 / 9).max(rest.height.min(14) / 2));
        let [alignment, divider, statistics] = beside(bottom, (body.width * 9 / 20).min(48));
        Self { panes: [track, sequence, alignment, statistics], divider, ..Self::default() }
    }

    pub(super) fn outer(&self, pane: Pane) -> Rect {
        self.panes[pane as usize]
    }

    /// The width and height below the title.
    pub(in crate::tui) fn size(&self, pane: Pane) -> (usize, usize) {
        let area = self.outer(pane);
        (area.width.into(), area.height.saturating_sub(1).into())
    }

    /// The columns right of the gutter, less a margin.
    pub(in crate::tui) fn columns(&self, pane: Pane) -> usize {
        self.size(pane).0.saturating_sub(GUTTER + 1).max(1)
    }
}
