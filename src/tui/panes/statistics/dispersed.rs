//! Segments, families and matches: the repeats that are not in tandem.

use ratatui::text::Line;

use super::{Lines, line, packed, section, wrapped};
use crate::text::{commas, counted};
use crate::tui::canvas::styled;
use crate::tui::panes::searched;
use crate::tui::views::browse::{Lane, Scene};
use crate::tui::{chart, theme};
use crate::worker::jobs::{MatchJob, Segments};

pub(super) fn sections(scene: Scene, width: usize) -> Lines {
    [
        section("Segments", segments(scene, width)),
        section("Families", families(scene, width)),
        section("Match", matches(scene, width)),
    ]
    .concat()
}

/// The section of the lane that the user is working in, if that is one of these.
pub(super) fn of_chosen_lane(scene: Scene, width: usize) -> Lines {
    match scene.browse.lit.as_ref().map_or(scene.browse.lane, |lit| lit.lane) {
        Lane::Segments => segments(scene, width),
        Lane::Families => families(scene, width),
        Lane::Match => matches(scene, width),
        _ => Vec::new(),
    }
}

fn absent(scene: Scene, lane: Lane, width: usize) -> Lines {
    lane.status(scene)
        .map_or(Vec::new(), |status| wrapped(&chart::absence(Some(status)), width, theme::MUTED))
}

/// The stretch that the figures are of, unless it is the whole record.
fn extent(scene: Scene, lane: Lane, width: usize) -> Lines {
    searched::note(scene, lane).map_or(Vec::new(), |note| packed(&note.join(" · "), width))
}

fn segments(scene: Scene, width: usize) -> Lines {
    let Some(segments) = scene.segments() else { return absent(scene, Lane::Segments, width) };
    let covered = 100.0 * chart::share(segments.covered, segments.searched.len());
    let mut lines =
        vec![match segments.lane.at(scene.session.cursor).map(|item| &segments.list[item]) {
            Some(here) => {
                let length =
                    format!("{} {}", commas(here.span.len()), scene.sequence().alphabet.unit());
                line(
                    format!(
                        "{length}: {} direct, {} inverted",
                        commas(here.direct),
                        commas(here.inverted)
                    ),
                    theme::ACCENT,
                )
            }
            None => line(
                format!("{} cover {covered:.1}%", counted(segments.list.len(), "segment")),
                theme::PLAIN,
            ),
        }];
    lines.extend(extent(scene, Lane::Segments, width));
    lines.extend(heat_map(segments));
    lines
}

/// The percentage covered for each l and min-rep; the lane's own pair is in the first row, marked.
fn heat_map(segments: &Segments) -> Lines {
    let Some(sweep) = &segments.sweep else { return Vec::new() };
    let lengths: String = sweep.lengths.iter().map(|length| format!("{length:>5} ")).collect();
    let mut lines = vec![line(format!("% at l ={lengths}"), theme::MUTED)];
    let highest =
        sweep.rows.iter().flat_map(|row| &row.1).fold(f64::MIN_POSITIVE, |a, &b| a.max(b));
    for (index, (min_rep, shares)) in sweep.rows.iter().enumerate() {
        let mut row = Line::from(styled(format!("rep ≥ {min_rep:<2}"), theme::MUTED));
        for (&length, &share) in sweep.lengths.iter().zip(shares) {
            let mark = if index == 0 && length == segments.min_length { '◂' } else { ' ' };
            row.push_span(styled(
                format!("{:>5.1}{mark}", 100.0 * share),
                theme::heat(share / highest),
            ));
        }
        lines.push(row);
    }
    lines
}

fn families(scene: Scene, width: usize) -> Lines {
    let Some(lane) = scene.families() else { return absent(scene, Lane::Families, width) };
    let params = &scene.session.settings.families;
    let mut lines = Vec::new();
    if let Some((index, member)) = lane.lane.at(scene.session.cursor).map(|item| lane.item(item)) {
        let family = &lane.found.families[index];
        let length = format!("{} {}", commas(member.span.len()), scene.sequence().alphabet.unit());
        lines.push(line(
            format!("F{}: {} · this one {length}", index + 1, counted(family.copies.len(), "copy")),
            theme::ACCENT,
        ));
        lines.push(line(
            format!("{} · cores within {}", family.kind, counted(family.max_distance, "edit")),
            theme::PLAIN,
        ));
    }
    let count = counted(lane.found.families.len(), "family");
    lines.extend(packed(
        &format!("{count} · L {}, d {}, copies {}", params.length, params.distance, params.copies),
        width,
    ));
    lines.extend(extent(scene, Lane::Families, width));
    lines.extend(lane.found.notes.iter().flat_map(|note| wrapped(note, width, theme::MUTED)));
    lines
}

fn matches(scene: Scene, width: usize) -> Lines {
    let Some(lane) = scene.session.worker.result::<MatchJob>() else {
        return absent(scene, Lane::Match, width);
    };
    let cursor = scene.session.cursor;
    let (here, end) = (lane.at(cursor).unwrap_or(0), lane.searched.end);
    let least = if cursor + here == end && end < scene.sequence().len() { "≥ " } else { "" };
    let k = scene.session.settings.matches.k;
    let (here, mean, longest) = (commas(here), lane.mean, commas(lane.longest));
    let facts = format!("k {k} · {least}{here} here · mean {mean:.1} · longest {longest}");
    [packed(&facts, width), extent(scene, Lane::Match, width)].concat()
}
