//! The Dot plot view: the record against itself or the compared one.

mod draw;
mod map;

use ratatui::layout::Rect;

use super::Opening;
use crate::repeats::dotplot::identity::SHORTEST_WINDOW;
use crate::repeats::dotplot::kmers::{Dot, Plot, suitable_k};
use crate::seq::{Alphabet, Sequence, Span, Strand};
use crate::text::commas;
use crate::tui::action::{Action, Direction, Pointer};
use crate::tui::session::{Destination, Session};
use crate::worker::Shared;
use crate::worker::jobs::{DotPlotJob, Grain, Picture, Piece};

/// The dots across and down in one cell of braille. They are about square.
const DOTS: [usize; 2] = [2, 4];
/// The title and the axis.
const ROWS_ABOVE: usize = 2;
const PANEL_WIDTH: usize = 28;
const LONGEST_KMER: usize = 1000;
/// From this many bases in a column on, identity is shown and not k-mers.
const MAPPED_FROM: usize = 500;
/// Enter aligns this many bases on either side of a shared k-mer.
const CONTEXT: usize = 100;

/// Pairs hold the horizontal axis, which is the open record, and then the vertical one.
#[derive(Default)]
pub(in crate::tui) struct DotPlot {
    body: Rect,
    against_compared: bool,
    /// Whether the user chose identity or k-mers; `None` follows the zoom.
    wants_map: Option<bool>,
    /// Bases in a dot; `None` fits both records.
    zoom: Option<usize>,
    origin: [usize; 2],
    /// The crosshair's place on the vertical axis. On the other, it is the cursor.
    row: usize,
    seen: Option<[Shared<Sequence>; 2]>,
}

impl DotPlot {
    fn sequences<'a>(&self, session: &'a Session) -> [&'a Shared<Sequence>; 2] {
        [
            &session.sequence,
            session.compared().filter(|_| self.against_compared).unwrap_or(&session.sequence),
        ]
    }

    /// The columns left of the plot, for positions.
    fn margin(&self, session: &Session) -> usize {
        let other = self.sequences(session)[1];
        commas(other.offset + other.len()).len() + 2
    }

    /// The cells that the plot may take.
    fn cells(&self, session: &Session) -> [usize; 2] {
        let (width, height) = (usize::from(self.body.width), usize::from(self.body.height));
        [
            width.saturating_sub(self.margin(session) + PANEL_WIDTH + 2).max(1),
            height.saturating_sub(ROWS_ABOVE).max(1),
        ]
    }

    fn scale(&self, session: &Session) -> usize {
        let (sequences, cells) = (self.sequences(session), self.cells(session));
        let [across, down] =
            [0, 1].map(|axis| sequences[axis].len().div_ceil(cells[axis] * DOTS[axis]));
        let fitting = across.max(down).max(1);
        self.zoom.map_or(fitting, |zoom| zoom.min(fitting))
    }

    fn picture(session: &Session) -> Option<&Picture> {
        session.worker.result::<DotPlotJob>().map(|picture| &**picture)
    }

    fn suits_map(&self, session: &Session) -> bool {
        session.settings.kmer.is_none() && self.cell_bases(session)[0] >= MAPPED_FROM
    }

    fn allows_map(&self, session: &Session) -> bool {
        session.sequence.alphabet == Alphabet::Dna && self.cell_bases(session)[0] >= SHORTEST_WINDOW
    }

    fn is_map(&self, session: &Session) -> bool {
        self.allows_map(session) && self.wants_map.unwrap_or_else(|| self.suits_map(session))
    }

    fn kmer_length(&self, session: &Session) -> usize {
        let plotted = match Self::picture(session) {
            Some(Picture::Kmers(plot)) => Some(plot.k),
            _ => None,
        };
        let automatic = || {
            plotted.unwrap_or_else(|| suitable_k(self.scale(session), session.sequence.alphabet))
        };
        session.settings.kmer.unwrap_or_else(automatic).min(LONGEST_KMER)
    }

    /// The bases in a cell, across and down.
    fn cell_bases(&self, session: &Session) -> [usize; 2] {
        DOTS.map(|dots| dots * self.scale(session))
    }

    fn crosshair(&self, session: &Session) -> [usize; 2] {
        [session.cursor, self.row]
    }

    /// The bases in a spot, on which the crosshair stands: a cell of k-mers, or half a cell of a map.
    fn spot_bases(&self, session: &Session) -> [usize; 2] {
        let [across, down] = self.cell_bases(session);
        [across, if self.is_map(session) { across } else { down }]
    }

    /// The spots that the plot may take.
    fn spots(&self, session: &Session) -> [usize; 2] {
        let [columns, rows] = self.cells(session);
        [columns, if self.is_map(session) { 2 * rows } else { rows }]
    }

    fn crosshair_spot(&self, session: &Session) -> [usize; 2] {
        [0, 1].map(|axis| {
            self.crosshair(session)[axis].saturating_sub(self.origin[axis])
                / self.spot_bases(session)[axis]
        })
    }

    fn window(&self, session: &Session) -> [Span; 2] {
        [0, 1].map(|axis| {
            let room = self.cells(session)[axis] * self.cell_bases(session)[axis];
            Span::new(
                self.origin[axis],
                self.sequences(session)[axis].len().min(self.origin[axis] + room),
            )
        })
    }

    pub(in crate::tui) fn settle(&mut self, session: &mut Session, body: Rect) {
        self.body = body;
        let sequences = self.sequences(session).map(Shared::clone);
        if self.seen.replace(sequences.clone()).as_ref() != Some(&sequences) {
            (self.zoom, self.row) = (None, session.cursor);
        }
        self.row = self.row.min(sequences[1].len().saturating_sub(1));
        for (axis, sequence) in sequences.iter().enumerate() {
            let (at, step, cells) = (
                self.crosshair(session)[axis],
                self.cell_bases(session)[axis],
                self.cells(session)[axis],
            );
            self.origin[axis] -= self.origin[axis] % step;
            if !(self.origin[axis]..self.origin[axis] + cells * step).contains(&at) {
                self.origin[axis] = (at / step).saturating_sub(cells / 2) * step;
            }
            self.origin[axis] =
                self.origin[axis].min(sequence.len().div_ceil(step).saturating_sub(cells) * step);
        }
        let axes = [0, 1].map(|axis| Piece::forward(&sequences[axis], self.window(session)[axis]));
        let grain = match self.is_map(session) {
            true => Grain::Windows(self.cell_bases(session)[0]),
            false => Grain::Kmers {
                k: session.settings.kmer.map(|k| k.min(LONGEST_KMER)),
                scale: self.scale(session),
            },
        };
        session.worker.want(Some(DotPlotJob { axes, grain }));
    }

    pub(in crate::tui) fn act(&mut self, session: &mut Session, action: Action) -> Option<Opening> {
        let (step, cells) = (self.spot_bases(session), self.spots(session));
        match action {
            Action::Across(direction, stride) => {
                session.move_cursor(direction.step(
                    session.cursor,
                    stride.of(cells[0] / 4) * step[0],
                    usize::MAX,
                ));
            }
            Action::Along(direction, stride) => {
                self.row = direction.step(self.row, stride.of(cells[1] / 4) * step[1], usize::MAX)
            }
            Action::Edge(direction) => {
                let [across, down] = self
                    .sequences(session)
                    .map(|sequence| direction.step(0, sequence.len(), sequence.len()));
                session.move_cursor(across);
                self.row = down;
            }
            Action::Zoom(direction) => self.zoom_at_crosshair(session, direction),
            Action::ZoomToFit => self.zoom = None,
            Action::Repeat(direction) => self.move_to_repeat(session, direction),
            Action::KmerLength(direction) => {
                let k = self.kmer_length(session);
                session.settings.kmer =
                    Some(direction.step(k, (k / 10).max(1), LONGEST_KMER + 1).max(1));
                self.wants_map = None;
            }
            Action::Method if !self.allows_map(session) => session
                .tell(format!("identity is mapped for DNA, from {SHORTEST_WINDOW} bp a column on")),
            Action::Method => {
                self.wants_map =
                    Some(!self.is_map(session)).filter(|&it| it != self.suits_map(session))
            }
            Action::Swap if session.compared_record().is_none() => {
                session.tell("there is no other record of this kind; :open FILE adds one")
            }
            Action::Swap => self.against_compared = !self.against_compared,
            Action::Open => return self.opening(session),
            _ => {}
        }
        None
    }

    pub(in crate::tui) fn show_compared(&mut self) {
        self.against_compared = true;
    }

    /// The crosshair first moves onto the dot in its cell, so that zooming in does not lose that.
    fn zoom_at_crosshair(&mut self, session: &mut Session, direction: Direction) {
        if let Some((dot, _)) = self.dot_at_crosshair(session) {
            session.move_cursor(dot.x);
            self.row = dot.y;
        }
        let scale = self.scale(session);
        self.zoom =
            Some(if direction == Direction::Forward { (scale / 2).max(1) } else { scale * 2 });
        let (at, step, cells) =
            (self.crosshair(session), self.cell_bases(session), self.cells(session));
        self.origin =
            [0, 1].map(|axis| (at[axis] / step[axis]).saturating_sub(cells[axis] / 2) * step[axis]);
    }

    /// The dots of one strand in a cell, each with its place in that cell.
    fn dots_in(
        plot: &Plot,
        [column, row]: [usize; 2],
        strand: Strand,
    ) -> impl Iterator<Item = ([usize; 2], Dot)> {
        let places = (0..DOTS[1]).flat_map(|down| (0..DOTS[0]).map(move |across| [across, down]));
        places.filter_map(move |place| {
            Some((place, plot.dot(column * DOTS[0] + place[0], row * DOTS[1] + place[1], strand)?))
        })
    }

    /// Moves to the top of the next line of dots, reading the plot like a page.
    fn move_to_repeat(&mut self, session: &mut Session, direction: Direction) {
        let ([columns, rows], [column, row]) = (self.spots(session), self.crosshair_spot(session));
        let line_top = |index: usize| {
            let [x, y] = [index % columns, index / columns];
            let (dot, _) = self.dot_in(session, [x, y])?;
            let above = (x.saturating_sub(2)..=x + 2).filter_map(|x| Some([x, y.checked_sub(1)?]));
            let mut earlier = above.chain(x.checked_sub(1).map(|x| [x, y]));
            earlier.all(|cell| self.dot_in(session, cell).is_none()).then_some(dot)
        };
        let here = row * columns + column;
        let found = match direction {
            Direction::Forward => (here + 1..columns * rows).find_map(line_top),
            Direction::Backward => (0..here).rev().find_map(line_top),
        };
        let Some(dot) = found else { return session.tell("no further repeat in view that way") };
        session.move_cursor(dot.x);
        self.row = dot.y;
    }

    fn dot_at_crosshair(&self, session: &Session) -> Option<(Dot, Strand)> {
        self.dot_in(session, self.crosshair_spot(session))
    }

    /// A k-mer shared in a spot, other than a k-mer with itself.
    fn dot_in(&self, session: &Session, spot: [usize; 2]) -> Option<(Dot, Strand)> {
        let [own, other] = self.sequences(session);
        let placed = |(dot, strand): (Dot, Strand)| {
            let dot = Dot { x: self.origin[0] + dot.x, y: self.origin[1] + dot.y };
            (own != other || dot.x != dot.y).then_some((dot, strand))
        };
        match Self::picture(session)? {
            Picture::Identity(map) => {
                map.pair(spot).and_then(|pair| placed((pair.dot(), pair.strand)))
            }
            Picture::Kmers(plot) => {
                [Strand::Forward, Strand::Reverse].into_iter().find_map(|strand| {
                    Self::dots_in(plot, spot, strand).find_map(|(_, dot)| placed((dot, strand)))
                })
            }
        }
    }

    fn opening(&self, session: &Session) -> Option<Opening> {
        let [own, other] = self.sequences(session);
        let Some((dot, strand)) = self.dot_at_crosshair(session) else {
            let at = own.offset + session.cursor;
            return Some(Opening::Place(Destination {
                record: session.record?,
                span: Span::new(at, at),
            }));
        };
        let k = match Self::picture(session)? {
            Picture::Kmers(plot) => plot.k,
            Picture::Identity(map) => map.k,
        };
        let room = |sequence: &Sequence, start: usize| [start, sequence.len() - start - k];
        let (own_room, mut other_room) = (room(own, dot.x), room(other, dot.y));
        other_room.rotate_left(strand as usize);
        let mut margins = [0, 1].map(|side| CONTEXT.min(own_room[side]).min(other_room[side]));
        let around = |start: usize, margins: [usize; 2]| {
            Span::new(start - margins[0], start + k + margins[1])
        };
        let own = Piece::forward(own, around(dot.x, margins));
        margins.rotate_left(strand as usize);
        Some(Opening::Likeness(
            own,
            Piece { sequence: other.clone(), span: around(dot.y, margins), strand },
        ))
    }

    pub(in crate::tui) fn point(&mut self, session: &mut Session, pointer: Pointer) {
        let cell = pointer.within(self.body).and_then(|(x, y)| {
            Some([x.checked_sub(self.margin(session))?, y.checked_sub(ROWS_ABOVE)?])
        });
        if let Some(cell) = cell.filter(|cell| cell[0] < self.cells(session)[0]) {
            let [across, down] =
                [0, 1].map(|axis| self.origin[axis] + cell[axis] * self.cell_bases(session)[axis]);
            session.move_cursor(across);
            self.row = down;
        }
    }
}
