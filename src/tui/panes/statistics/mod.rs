//! The Statistics pane. Each section offers its lines, and a small pane keeps the essential ones.

mod collapse;
mod dispersed;
mod repeat;
mod samples;

use ratatui::style::Style;
use ratatui::text::Line;

use crate::seq::Alphabet;
use crate::text::{commas, counted};
use crate::tui::canvas::{Canvas, pack, styled, wrap};
use crate::tui::views::browse::{Pane, Scene};
use crate::tui::{chart, theme};
use crate::worker::jobs::CompositionJob;

/// A pane with fewer rows than this shows the short form.
const ROOMY: usize = 12;
const COLUMN_WIDTH: usize = 39;

type Lines = Vec<Line<'static>>;

fn line(text: impl Into<String>, style: Style) -> Line<'static> {
    Line::from(styled(text, style))
}

fn wrapped(text: &str, width: usize, style: Style) -> Lines {
    wrap(text, width).into_iter().map(|text| line(text, style)).collect()
}

fn packed(facts: &str, width: usize) -> Lines {
    pack(facts, width).into_iter().map(|text| line(text, theme::PLAIN)).collect()
}

fn section(heading: &str, mut lines: Lines) -> Lines {
    if !lines.is_empty() {
        lines.insert(0, line(heading, theme::MUTED));
        lines.push(Line::default());
    }
    lines
}

/// The lines in one column or, in a wide pane, in two; and the width of a column.
fn columns(scene: Scene) -> (Vec<Lines>, usize) {
    let (width, height) = scene.browse.areas.size(Pane::Statistics);
    let count = if width >= 2 * COLUMN_WIDTH && height >= ROOMY { 2 } else { 1 };
    let width = (width / count).saturating_sub(2);
    let jobs = jobs(scene, width);
    if height < ROOMY {
        return (vec![short_form(scene, jobs, width, height)], width);
    }
    let first = [
        section("Running · Esc stops", jobs),
        section("Repeat", repeat::in_full(scene, width)),
        section("Samples", samples::at_cursor(scene)),
        section("Record", record(scene, width, true)),
    ];
    let (first, last) = (first.concat(), dispersed::sections(scene, width));
    let taken = last.len() + if count == 2 { 0 } else { first.len() };
    let steps =
        section("Collapse", collapse::table(scene, width, height.saturating_sub(taken + 2).max(5)));
    let second = [steps, last].concat();
    (if count == 2 { vec![first, second] } else { vec![[first, second].concat()] }, width)
}

fn short_form(scene: Scene, jobs: Lines, width: usize, height: usize) -> Lines {
    let mut fixed = collapse::curves(scene, width);
    fixed.extend(jobs.into_iter().take(2));
    let mut lines = dispersed::of_chosen_lane(scene, width);
    if lines.is_empty() {
        lines = repeat::in_short(scene, width);
    }
    let room = height.saturating_sub(fixed.len()).max(1);
    lines = at_most(room, lines);
    lines.extend(record(scene, width, false).into_iter().take(room - lines.len()));
    [lines, fixed].concat()
}

fn jobs(scene: Scene, width: usize) -> Lines {
    let job = |(name, report): (&str, crate::Report)| {
        let meter = report
            .fraction()
            .map_or(String::new(), |share| chart::meter(share, (width / 5).min(12)) + " ");
        let stage = chart::progress(report);
        let stage = stage.strip_prefix(name).unwrap_or(&stage).trim_start();
        Line::from(vec![
            styled(format!("{name:<8} "), theme::MUTED),
            styled(meter, theme::DIRECT),
            styled(stage, theme::PLAIN),
        ])
    };
    scene.session.visible_jobs().map(job).collect()
}

fn record(scene: Scene, width: usize, in_full: bool) -> Lines {
    let (session, sequence) = (scene.session, scene.sequence());
    let mut facts = vec![format!("{} {}", commas(sequence.len()), sequence.alphabet.unit())];
    if sequence.len() < session.record_length() {
        facts[0] += " read";
    }
    if let Some(counts) = session.worker.result::<CompositionJob>() {
        let count = |residues: &[u8]| {
            residues.iter().map(|&residue| counts[usize::from(residue)]).sum::<usize>()
        };
        let percent = |part, whole| 100.0 * chart::share(part, whole);
        let unknown = sequence.len() - count(b"ACGT");
        match sequence.alphabet {
            Alphabet::Dna => {
                facts.push(format!("GC {:.0}%", percent(count(b"GC"), count(b"ACGT"))))
            }
            Alphabet::Protein => {
                facts.push(format!("Q {:.1}%", percent(count(b"Q"), sequence.len())))
            }
        }
        if in_full && sequence.alphabet == Alphabet::Dna && unknown > 0 {
            facts.push(format!("{} unknown", commas(unknown)));
        }
    }
    if let Some(repeats) =
        session.repeats().filter(|repeats| repeats.searched.len() == sequence.len())
    {
        let covered = 100.0 * chart::share(repeats.lane.covered(repeats.searched), sequence.len());
        facts.push(
            counted(repeats.list.len(), "repeat")
                + &if in_full { format!(" cover {covered:.1}%") } else { String::new() },
        );
    }
    let mut lines = packed(&facts.join(" · "), width);
    lines.extend(at_most(2, wrapped(&sequence.description, width, theme::MUTED)));
    lines
}

/// The first `count` lines, with `…` if there were more.
fn at_most(count: usize, mut lines: Lines) -> Lines {
    if lines.len() > count {
        lines.truncate(count);
        lines.last_mut().into_iter().for_each(|last| last.push_span(styled(" …", theme::MUTED)));
    }
    lines
}

/// How far the pane can scroll.
pub(in crate::tui) fn hidden_rows(scene: Scene) -> usize {
    hidden(scene, &columns(scene).0)
}

fn hidden(scene: Scene, columns: &[Lines]) -> usize {
    let used =
        |lines: &Lines| lines.iter().rposition(|line| line.width() > 0).map_or(0, |last| last + 1);
    columns
        .iter()
        .map(used)
        .max()
        .unwrap_or(0)
        .saturating_sub(scene.browse.areas.size(Pane::Statistics).1)
}

pub(in crate::tui) fn draw(scene: Scene, canvas: &mut Canvas) {
    let (columns, width) = columns(scene);
    let hidden = hidden(scene, &columns);
    let top = scene.browse.statistics_top.min(hidden);
    let detail = if top < hidden { format!("{} more ▼", hidden - top) } else { String::new() };
    let mut canvas = canvas.pane("Statistics", &detail, scene.browse.focus == Pane::Statistics);
    for (index, lines) in columns.iter().enumerate() {
        let mut column = canvas.part(1 + index * (width + 2), 0, width + 1, usize::MAX);
        for (y, line) in lines.iter().skip(top).enumerate() {
            column.line(0, y, line);
        }
    }
}
