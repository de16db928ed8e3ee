//! The Track pane: the whole record in one row, and the lanes of a zoomed window under it.

use super::bars::{self, Axis};
use super::genotypes;
use crate::seq::Span;
use crate::text::{commas, counted};
use crate::tui::canvas::Canvas;
use crate::tui::views::browse::{GUTTER, Lane, Pane, Scene};
use crate::tui::{chart, theme};
use crate::worker::jobs::MatchJob;

/// The overview and the ruler.
pub(in crate::tui) const OTHER_ROWS: usize = 2;

#[derive(Clone, Copy, PartialEq)]
enum Row {
    Overview,
    Ruler,
    /// A lane, and how many rows it has.
    Lane(Lane, usize),
}

impl Row {
    fn height(self) -> usize {
        if let Self::Lane(_, height) = self { height } else { 1 }
    }
}

/// The lanes that would say only `none`, but for the chosen one.
pub(in crate::tui) fn empty_lanes(scene: Scene) -> Vec<Lane> {
    let is_empty = |lane: &Lane| {
        ![scene.browse.lane, Lane::Tandem].contains(lane)
            && lane.intervals(scene).is_some_and(|items| items.spans().is_empty())
    };
    scene.lanes().into_iter().filter(is_empty).collect()
}

/// The empty lanes that have no row, and of which the title speaks.
fn folded_lanes(scene: Scene) -> Vec<Lane> {
    let areas = &scene.browse.areas;
    let excess = (scene.lanes().len() + 1).saturating_sub(areas.size(Pane::Track).1);
    let mut empty = empty_lanes(scene);
    empty.split_off(if areas.hides_empty_lanes { 0 } else { empty.len().saturating_sub(excess) })
}

/// The rows that fit, each with its `y`, and the number of lanes left out that are not empty. The
/// ruler and empty lanes are dropped first; with room to spare, lanes grow.
fn rows(scene: Scene) -> (Vec<(usize, Row)>, usize) {
    let (mut lanes, height) = (scene.lanes(), scene.browse.areas.size(Pane::Track).1);
    let folded = folded_lanes(scene);
    lanes.retain(|lane| !folded.contains(lane));
    let (all, room) = (lanes.len(), height.saturating_sub(1).min(lanes.len()));
    let chosen = lanes.iter().position(|&lane| lane == scene.browse.lane).unwrap_or(0);
    let first = chart::scrolled(0, chosen, room, lanes.len());
    let tall = (height.saturating_sub(OTHER_ROWS) / all).clamp(1, 6);
    let ruler = (height >= all + OTHER_ROWS).then_some(Row::Ruler);
    let shown = lanes[first..first + room].iter().map(|&lane| Row::Lane(lane, tall));
    let place = |y: &mut usize, row: Row| Some((std::mem::replace(y, *y + row.height()), row));
    ([Row::Overview].into_iter().chain(shown).chain(ruler).scan(0, place).collect(), all - room)
}

pub(in crate::tui) enum Hit {
    /// A position in the whole record.
    Overview(usize),
    Lane(Option<Lane>, Option<usize>),
}

pub(in crate::tui) fn hit(scene: Scene, x: usize, y: usize) -> Option<Hit> {
    let (_, row) =
        rows(scene).0.into_iter().find(|&(top, row)| (top..top + row.height()).contains(&y))?;
    let column = x.checked_sub(GUTTER);
    let lane = match row {
        Row::Overview => return Some(Hit::Overview(overview_cell(scene, column?).start)),
        Row::Ruler => None,
        Row::Lane(lane, _) => Some(lane),
    };
    let cell = column.map(|column| axis(scene).cell(column)).filter(|cell| !cell.is_empty());
    // A column holds many bases, and the click is meant for the item drawn in it.
    let on_item = |cell: Span| {
        if lane?.sample().is_some() {
            let (lanes, offset) = (scene.session.lanes.as_ref()?, scene.sequence().offset);
            let site = &lanes.sites[lanes.lane.overlapping(cell.shifted(offset)).next()?];
            return Some(scene.session.localise(site.span).start.max(cell.start));
        }
        let intervals = lane?.intervals(scene)?;
        Some(intervals.spans()[intervals.overlapping(cell).next()?].start.max(cell.start))
    };
    Some(Hit::Lane(lane, cell.map(|cell| on_item(cell).unwrap_or(cell.start))))
}

fn axis(scene: Scene) -> Axis {
    Axis { window: scene.browse.scroll.window(scene), scale: scene.browse.scroll.scale.max(1) }
}

pub(in crate::tui) fn draw(scene: Scene, canvas: &mut Canvas) {
    let (axis, (rows, hidden), sequence) = (axis(scene), rows(scene), scene.sequence());
    let window = axis.window.shifted(sequence.offset);
    let mut more = if hidden > 0 {
        format!(" · {} hidden (z)", counted(hidden, "lane"))
    } else {
        String::new()
    };
    if scene.session.is_rebuilt_from_reads() {
        more += " · reference from reads";
    }
    for lane in folded_lanes(scene) {
        more += &match lane {
            Lane::Lit => " · nothing found".to_owned(),
            _ => format!(" · no {}", lane.name(scene)),
        };
    }
    let detail = format!(
        "{} · {} {} a column{more}",
        chart::stretch(window),
        commas(axis.scale),
        sequence.alphabet.unit()
    );
    let has_focus = scene.browse.focus == Pane::Track;
    let mut canvas = canvas.pane("Track", &detail, has_focus);
    let cursor = axis.column(scene.session.cursor);
    for (y, row) in rows {
        let name = match row {
            Row::Overview => "record".to_owned(),
            Row::Ruler => String::new(),
            Row::Lane(Lane::Sample(sample), _) => scene.session.lane_label(sample, GUTTER - 2),
            Row::Lane(lane, _) => lane.name(scene),
        };
        let is_chosen = matches!(row, Row::Lane(lane, _) if lane == scene.browse.lane && (has_focus || lane != Lane::Tandem));
        canvas.text(1, y, &name, if is_chosen { theme::ACCENT } else { theme::MUTED });
        canvas.put(0, y, if is_chosen { '▸' } else { ' ' }, theme::ACCENT);
        let mut strip =
            canvas.part(GUTTER, y, scene.browse.areas.columns(Pane::Track), row.height());
        match row {
            Row::Overview => overview(scene, &mut canvas.from(GUTTER - 1, y), window),
            Row::Ruler => {
                chart::ruler(&mut strip, 0, window, axis.scale);
                let selected =
                    scene.browse.selection.map_or(0..0, |selection| axis.columns(selection.span()));
                selected.for_each(|x| strip.restyle(x, 0, theme::SELECTED));
                strip.mark_cursor(cursor, 0, '▲');
            }
            Row::Lane(lane, _) => {
                draw_lane(scene, lane, axis, &mut strip);
                if lane == scene.browse.lane {
                    strip.mark_cursor(cursor, 0, '│');
                }
            }
        }
    }
}

/// The stretch of the whole record that a column of the overview stands for.
fn overview_cell(scene: Scene, column: usize) -> Span {
    let (length, columns) =
        (scene.session.record_length(), scene.browse.areas.columns(Pane::Track));
    let start = column * length / columns;
    Span::new(start, ((column + 1) * length / columns).max(start + 1))
}

/// `frame` has a column to spare on either side, for the brackets.
fn overview(scene: Scene, frame: &mut Canvas, window: Span) {
    let canvas = &mut frame.part(1, 0, scene.browse.areas.columns(Pane::Track), 1);
    let session = scene.session;
    let cells: Vec<_> = (0..canvas.width()).map(|x| overview_cell(scene, x)).collect();
    let density = |cell: &Span| {
        let (repeats, local) = (session.repeats()?, session.localise(*cell));
        local
            .overlaps(repeats.searched)
            .then(|| chart::share(repeats.lane.covered(local), cell.len()))
    };
    let densities: Vec<_> = cells.iter().map(density).collect();
    let densest = densities.iter().flatten().fold(f64::MIN_POSITIVE, |a, &b| a.max(b));
    for (x, (cell, density)) in cells.iter().zip(densities).enumerate() {
        let is_lit = scene
            .lit_copies()
            .is_some_and(|copies| copies.lane.covered(session.localise(*cell)) > 0);
        match density {
            _ if is_lit => canvas.put(x, 0, '◆', theme::LIT),
            Some(share) if share > 0.0 => {
                canvas.put(x, 0, chart::level((share / densest).sqrt().max(0.2)), theme::repeat(0))
            }
            Some(_) => canvas.put(x, 0, '▁', theme::MUTED),
            None => canvas.put(x, 0, '·', theme::MUTED),
        }
    }
    let is_in_window = |cell: &Span| cell.overlaps(window);
    if let (Some(first), Some(last)) =
        (cells.iter().position(is_in_window), cells.iter().rposition(is_in_window))
    {
        frame.put(first, 0, '[', theme::STRONG);
        frame.put(last + 2, 0, ']', theme::STRONG);
    }
}

fn draw_lane(scene: Scene, lane: Lane, axis: Axis, canvas: &mut Canvas) {
    let matches = scene.session.worker.result::<MatchJob>();
    match (lane, lane.intervals(scene), matches) {
        (Lane::Cut, ..) => {
            let shown = scene.shown();
            let gone =
                |cell: Span| cell.len() - (shown.before(cell.end) - shown.before(cell.start));
            bars::plot(canvas, axis, lane.style(), |cell| chart::share(gone(cell), cell.len()));
        }
        (Lane::Sample(sample), ..) => genotypes::draw(scene, sample, axis, canvas),
        (Lane::Match, _, Some(matches)) => {
            bars::plot(canvas, axis, lane.style(), |cell| matches.height(cell))
        }
        (_, Some(intervals), _)
            if intervals.overlapping(axis.window).next().is_none() && lane != Lane::Tandem =>
        {
            canvas.text(
                0,
                0,
                if intervals.spans().is_empty() { "none" } else { "none in view" },
                theme::MUTED,
            );
        }
        (_, Some(intervals), _) => bars::draw(
            canvas,
            axis,
            intervals,
            lane.style(),
            intervals.at(scene.session.cursor),
            |item| lane.item(scene, item),
        ),
        _ => drop(canvas.text(0, 0, &chart::absence(lane.status(scene)), theme::MUTED)),
    }
}
