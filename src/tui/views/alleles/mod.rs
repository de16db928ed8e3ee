//! The Alleles view: one tract in every read, as a waterfall under each allele's consensus.

mod axis;
mod detail;
mod folded;
mod geometry;
mod legend;
mod lines;
mod scene;
mod units;
mod waterfall;

use std::time::Instant;

use ratatui::layout::Rect;

use lines::{Line, Lines};
use scene::Scene;

use super::Opening;
use super::browse::Dial;
use crate::genotype::Excerpt;
use crate::seq::Strand;
use crate::tui::action::{Action, Direction, Pointer, Stride};
use crate::tui::canvas::Canvas;
use crate::tui::session::{Destination, Session};
use crate::tui::{chart, theme};
use crate::waterfall::Waterfall;
use crate::worker::jobs::{
    AllelesJob, FoldJob, Input, LoadJob, People, Piece, TractChoice, UnitsJob,
};
use crate::worker::{Record, Records, Shared};

/// An export has at most this many lines.
const MOST_UNROLLED: usize = 20_000;

#[derive(Clone, Default)]
pub(in crate::tui) struct Alleles {
    pub(in crate::tui) choice: Option<TractChoice>,
    /// The place in the genome at which it was opened, and to which Esc goes back.
    pub(in crate::tui) origin: Option<Destination>,
    body: Rect,
    lines: Option<Shared<Lines>>,
    /// The line under the cursor, and the first in view.
    cursor: usize,
    top: usize,
    /// How often the scale that fits the longest row has been halved.
    zoom: u32,
    /// The first column in view and, among aligned units, the one under the cursor.
    left: usize,
    column: usize,
    /// If not, each group is thinned until all of them fit.
    shows_every_row: bool,
    pub(in crate::tui) shows_methylation: bool,
    pub(in crate::tui) shows_units: bool,
    pub(in crate::tui) dial: Dial,
    /// The record under the cursor, and the line and the records that it was sought for.
    place: Option<Destination>,
    placed: Option<(usize, Records)>,
    /// A read that Enter opens once it has been fetched.
    sought: Option<Excerpt>,
    pub(in crate::tui) people: People,
    /// The sample on which the cursor starts.
    pub(in crate::tui) first_sample: Option<String>,
}

pub(in crate::tui) fn shown_waterfall(session: &Session) -> Option<&Shared<Waterfall>> {
    session.worker.result::<AllelesJob>()
}

fn last_step(session: &Session) -> Option<usize> {
    session.worker.result::<FoldJob>().map(|folds| folds.steps.len())
}

impl Alleles {
    /// Takes the repeat under the cursor, or makes a guess if there is none.
    pub(in crate::tui) fn aim_at_cursor(&mut self, session: &Session, sample: Option<usize>) {
        let placed =
            session.placed_repeat(sample).filter(|_| sample.is_some() || session.is_in_genome());
        if let Some(placed) = placed {
            self.aim_at(TractChoice::GenomeRepeat(Shared::new(placed)));
            return self.origin = session.here();
        }
        self.aim_at(match session.repeat() {
            Some((_, repeat)) => TractChoice::Repeat {
                tract: Piece::forward(&session.sequence, repeat.span),
                motif: repeat.motif.clone(),
            },
            None => TractChoice::Guess(session.sequence.clone()),
        });
    }

    pub(in crate::tui) fn aim_at(&mut self, choice: TractChoice) {
        *self = Self { choice: Some(choice), ..Self::default() };
    }

    /// `None` while records that it needs are still being read.
    fn job(&self, session: &Session) -> Option<AllelesJob> {
        let (choice, library) = (self.choice.clone()?, &session.library);
        let is_of_a_record = choice.is_of_a_record();
        let inputs = match session.worker.job::<LoadJob>().filter(|_| session.is_loading()) {
            None => Input::all_of(library, is_of_a_record),
            Some(_) if is_of_a_record => return None,
            Some(load) => {
                let (mut inputs, coming) =
                    (Input::all_of(&load.library, false), Input::foreseen(&load.sources.files)?);
                inputs.extend(
                    coming.into_iter().filter(|input| !inputs.contains(input)).collect::<Vec<_>>(),
                );
                inputs
            }
        };
        let needs_records =
            is_of_a_record || inputs.iter().any(|it| matches!(it, Input::Records { .. }));
        (!inputs.is_empty() || !session.is_loading()).then(|| AllelesJob {
            records: if needs_records { library.records.clone() } else { Records::default() },
            catalog: session.catalog.clone(),
            options: session.options.clone(),
            region: session.region.clone(),
            lacks_alignments: Input::lack_alignments(library),
            people: People { background: session.background.clone(), ..self.people.clone() },
            inputs,
            choice,
        })
    }

    pub(in crate::tui) fn settle(&mut self, session: &mut Session, body: Rect) {
        if self.choice.is_none() && session.record.is_some() {
            self.aim_at_cursor(session, None);
        }
        self.body = body;
        session.worker.want(self.job(session));
        let waterfall = shown_waterfall(session).cloned();
        if self.shows_methylation
            && waterfall.as_ref().is_some_and(|waterfall| !waterfall.has_methylation)
        {
            self.shows_methylation = false;
            session.tell("there are no methylation calls (MM and ML tags) at this locus");
        }
        session.worker.want(waterfall.clone().filter(|_| self.dial.wanted > 0).map(FoldJob));
        session.worker.want(waterfall.filter(|_| self.shows_units).map(UnitsJob));
        self.tick(session, Instant::now());
        self.arrange(session);
        let Some((scene, lines)) = Scene::of(self, session).zip(self.lines.as_ref()) else {
            return (self.place, self.placed) = (None, None);
        };
        let (geometry, lines) = (&scene.geometry, &lines.list);
        let cursor = self.cursor.min(lines.len().saturating_sub(1));
        // A heading comes into view with its first row.
        let top = self.top.min(cursor.saturating_sub(1));
        let top = chart::scrolled(top, cursor, geometry.rows, lines.len());
        let (width, room) = scene.widths(lines);
        let column = self.column.min(width.saturating_sub(1));
        let left = match self.shows_units {
            true => chart::scrolled(self.left, column, room, width),
            false => self.left.min(width.saturating_sub(room)),
        };
        let placed = Some((cursor, session.library.records.clone()));
        if placed != self.placed {
            let row = scene.first_row(&lines[cursor.min(lines.len())..]);
            self.place = row.and_then(|row| place_of(&row.read.excerpt, session));
        }
        (self.cursor, self.top, self.column, self.left, self.placed) =
            (cursor, top, column, left, placed);
    }

    /// Lists the lines anew if they have changed, and keeps the cursor in its group.
    fn arrange(&mut self, session: &Session) {
        let Some(scene) = Scene::of(self, session) else { return };
        if self.lines.as_ref().is_some_and(|lines| lines.are_of(&scene)) {
            return;
        }
        let lines = Lines::of(&scene);
        let old = self.lines.as_ref().and_then(|old| old.list.get(self.cursor));
        (self.cursor, self.placed) =
            (lines.nearest(old.copied().or(self.first_line(&scene))), None);
        self.lines = Some(Shared::new(lines));
    }

    /// The consensus of the sample that was chosen in Browse or in the Loci view.
    fn first_line(&self, scene: &Scene) -> Option<Line> {
        let chosen = match &self.choice {
            Some(TractChoice::GenomeRepeat(placed)) => &placed.sample,
            _ => &self.first_sample,
        };
        let is_chosen = |name: &String| chosen.as_ref() == Some(name);
        let (groups, samples) = (&scene.waterfall.groups, &scene.waterfall.samples);
        let group = groups.iter().position(|group| is_chosen(&samples[group.sample].name))?;
        Some(Line::Consensus { group })
    }

    /// When the dial turns next, while it plays.
    pub(in crate::tui) fn next_tick(&self) -> Option<Instant> {
        self.dial.next_turn
    }

    /// Stops the dial, and tells whether it was playing.
    pub(in crate::tui) fn pause(&mut self) -> bool {
        self.dial.next_turn.take().is_some()
    }

    pub(in crate::tui) fn tick(&mut self, session: &Session, now: Instant) {
        self.dial.tick(now, last_step(session));
        last_step(session).into_iter().for_each(|last| self.dial.limit(last));
    }

    /// What switches the mode works before the waterfall is there too, so that it can be typed ahead.
    pub(in crate::tui) fn act(&mut self, session: &mut Session, action: Action) -> Option<Opening> {
        match action {
            Action::Step(_) | Action::LastStep(_) | Action::Play => self.turn_dial(session, action),
            Action::Swap => self.shows_every_row = !self.shows_every_row,
            Action::Method => {
                self.shows_methylation =
                    !self.shows_methylation || self.shows_units || self.dial.wanted > 0;
                if shown_waterfall(session).is_none_or(|waterfall| waterfall.has_methylation) {
                    (self.shows_units, self.left) = (false, 0);
                    self.dial.set(0);
                }
            }
            Action::Units => {
                (self.shows_units, self.left) = (!self.shows_units, 0);
                self.dial.set(0);
            }
            Action::Open => {
                let sought = self.sought.take().map(|excerpt| place_of(&excerpt, session));
                match sought.unwrap_or(self.place) {
                    Some(tract) => return Some(Opening::Place(session.onto_repeat(tract))),
                    None => session.tell("no open read is under the cursor"),
                }
            }
            _ => self.move_in_waterfall(session, action),
        }
        None
    }

    fn move_in_waterfall(&mut self, session: &Session, action: Action) {
        let Some((scene, lines)) = Scene::of(self, session).zip(self.lines.clone()) else { return };
        let geometry = scene.geometry;
        let count = lines.list.len();
        match action {
            Action::Along(direction, stride) => {
                self.cursor = direction.step(self.cursor, stride.of(geometry.rows), count);
            }
            Action::Across(direction, stride) if self.shows_units => {
                self.column = direction.step(self.column, stride.of(geometry.columns), usize::MAX);
            }
            Action::Across(direction, stride) => {
                let columns = if stride == Stride::One { 4 } else { geometry.columns };
                self.left = direction.step(self.left, columns, usize::MAX);
            }
            Action::Edge(direction) => self.cursor = direction.step(0, count, count),
            Action::Zoom(direction) if scene.is_to_scale() => {
                (self.zoom, self.left) = geometry.zoomed(self.zoom, self.left, direction)
            }
            Action::ZoomToFit => self.zoom = 0,
            Action::Repeat(direction) => self.cursor = lines.next_group(self.cursor, direction),
            _ => {}
        }
    }

    fn turn_dial(&mut self, session: &mut Session, action: Action) {
        let last = last_step(session);
        session.worker.resume::<FoldJob>();
        (self.shows_units, self.left) = (false, 0);
        match action {
            Action::Step(Direction::Forward) if last == Some(self.dial.wanted) => {
                session.tell("no repeat is left to collapse; [ steps back and { shows the original")
            }
            Action::Step(direction) => self.dial.turn(direction),
            Action::LastStep(Direction::Forward) => self.dial.set(usize::MAX),
            Action::LastStep(Direction::Backward) => self.dial.set(0),
            _ => self.dial.play_or_pause(last),
        }
    }

    /// Takes note of the read under the cursor, and says so, if it is still only in its file.
    pub(in crate::tui) fn seek_read(&mut self, session: &Session) -> bool {
        if self.place.is_some() || self.sought.is_some() || !session.has_reads_on_disk() {
            return false;
        }
        let found = Scene::of(self, session).zip(self.lines.as_ref());
        let row = found.and_then(|(scene, lines)| scene.first_row(lines.list.get(self.cursor..)?));
        self.sought = row.map(|row| row.read.excerpt.clone());
        self.sought.is_some()
    }

    /// The tract of the read under the cursor, if that is an open record.
    pub(in crate::tui) fn tract(&self, session: &Session) -> Option<Destination> {
        shown_waterfall(session).and(self.place)
    }

    pub(in crate::tui) fn point(&mut self, session: &Session, pointer: Pointer) {
        let geometry = Scene::of(self, session).map(|scene| scene.geometry);
        let row = geometry.zip(pointer.within(self.body)).and_then(|(geometry, (_, y))| {
            y.checked_sub(geometry.above).filter(|&row| row < geometry.rows)
        });
        self.cursor = row.map_or(self.cursor, |row| self.top + row);
    }

    /// The same view, tall enough for every line.
    pub(in crate::tui) fn unrolled(&self, session: &Session) -> (Self, Rect) {
        let mut view = Self { shows_every_row: true, top: 0, ..self.clone() };
        view.arrange(session);
        let lines = view.lines.as_ref().map_or(0, |lines| lines.list.len()).min(MOST_UNROLLED);
        view.body = Rect::new(0, 0, self.body.width, self.body.height);
        // A taller view gives more lines to its legend and its histogram too.
        while let Some(rows) = Scene::of(&view, session).map(|scene| scene.geometry.rows)
            && rows < lines
        {
            view.body.height += (lines - rows) as u16;
        }
        let body = view.body;
        (view, body)
    }

    pub(in crate::tui) fn draw(&self, session: &Session, canvas: &mut Canvas) {
        let lines = self.lines.as_ref();
        match Scene::of(self, session).zip(lines).filter(|(scene, lines)| lines.are_of(scene)) {
            Some((scene, lines)) => scene.draw(&lines.list, canvas),
            None => {
                let why = match session.worker.status::<AllelesJob>() {
                    None if session.is_loading() => "waiting for all records to load…".to_owned(),
                    status => chart::absence(status),
                };
                canvas.pane("Alleles", "", true).paragraph(1, 1, &why, theme::MUTED);
            }
        }
    }
}

/// A read of an alignment file is known among the open records by its name and its bases.
fn place_of(excerpt: &Excerpt, session: &Session) -> Option<Destination> {
    let after = excerpt.bases.len() - excerpt.before - excerpt.span.len();
    let start = excerpt.span.start.saturating_sub(if excerpt.strand == Strand::Forward {
        excerpt.before
    } else {
        after
    });
    let is_it = |record: &Record| {
        let bases = || record.loaded()?.letters.get(start..start + excerpt.bases.len());
        record.name() == excerpt.name
            && bases()
                .is_some_and(|it| *crate::seq::on_strand(excerpt.strand, it) == excerpt.bases[..])
    };
    let record = excerpt.record.or_else(|| session.library.records.iter().position(is_it))?;
    Some(Destination { record, span: excerpt.span })
}
