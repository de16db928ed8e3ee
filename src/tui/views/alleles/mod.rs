//! The Alleles view: one tract in every read, as a waterfall beside a histogram.

mod legend;
mod summary;
mod waterfall;

use ratatui::layout::Rect;

pub(in crate::tui) use legend::{legend, unit_color};
pub(in crate::tui) use summary::{allele_text, caveat};
use waterfall::Geometry;

use super::Opening;
use crate::tui::action::{Action, Direction, Pointer};
use crate::tui::canvas::Canvas;
use crate::tui::session::{Destination, Session};
use crate::tui::{chart, theme};
use crate::worker::Shared;
use crate::worker::jobs::{Aim, AllelesJob, Piece, Pileup};

#[derive(Clone, Default)]
pub(in crate::tui) struct Alleles {
    pub(in crate::tui) aim: Option<Aim>,
    body: Rect,
    /// The read under the cursor, and the first in view.
    read: usize,
    top: usize,
    /// Letters in a column; `None` fits the longest read.
    scale: Option<usize>,
    /// The first column in view.
    left: usize,
    /// Whether rows are left out evenly, so that the whole pile is in view.
    is_squeezed: bool,
    /// Whether the pile has been shown yet.
    is_placed: bool,
}

pub(in crate::tui) fn pileup(session: &Session) -> Option<&Shared<Pileup>> {
    session.worker.result::<AllelesJob>()
}

impl Alleles {
    /// Takes the repeat under the cursor, or makes a guess if there is none.
    pub(in crate::tui) fn aim_at_cursor(&mut self, session: &Session) {
        self.aim_at(match session.repeat() {
            Some((_, repeat)) => Aim::Repeat {
                tract: Piece::forward(&session.sequence, repeat.span),
                motif: repeat.motif.clone(),
            },
            None => Aim::Guess(session.sequence.clone()),
        });
    }

    pub(in crate::tui) fn aim_at(&mut self, aim: Aim) {
        *self = Self { aim: Some(aim), ..Self::default() };
    }

    pub(in crate::tui) fn settle(&mut self, session: &mut Session, body: Rect) {
        if self.aim.is_none() && session.record.is_some() {
            self.aim_at_cursor(session);
        }
        self.body = body;
        let job = self.aim.clone().filter(|_| !session.is_loading()).map(|aim| AllelesJob {
            alphabet: match &aim {
                Aim::Guess(own) | Aim::Repeat { tract: Piece { sequence: own, .. }, .. } => {
                    own.alphabet
                }
                Aim::Locus { .. } | Aim::Given(_) => session.sequence.alphabet,
            },
            records: session.library.records.clone(),
            catalog: session.catalog.clone(),
            aim,
        });
        session.worker.want(job);
        if let Some(pileup) = pileup(session) {
            let geometry = Geometry::of(self, pileup);
            // It opens where the longest allele ends, so that two are in view.
            if !std::mem::replace(&mut self.is_placed, true) {
                let mut called = pileup.alleles.iter().rev().filter(|allele| allele.spanning);
                let between = called
                    .next()
                    .zip(called.next())
                    .map(|(long, short)| long.copies.midpoint(short.copies));
                let border = between.and_then(|copies| {
                    pileup.reads.iter().position(|read| read.tract.copies <= copies)
                });
                self.read = border.unwrap_or(0).saturating_sub(geometry.rows * 3 / 4);
                self.top = self.read;
            }
            self.read = self.read.min(pileup.reads.len().saturating_sub(1));
            self.top = chart::scrolled(
                self.top,
                geometry.row_of(self.read),
                geometry.rows,
                geometry.all_rows(),
            );
            self.left = self.left.min(geometry.hidden_columns(pileup));
        }
    }

    pub(in crate::tui) fn act(&mut self, session: &Session, action: Action) -> Option<Opening> {
        let pileup = pileup(session)?;
        let (geometry, count) = (Geometry::of(self, pileup), pileup.reads.len());
        match action {
            Action::Along(direction, stride) => {
                self.read =
                    direction.step(self.read, stride.of(geometry.rows) * geometry.stride, count);
            }
            Action::Across(direction, stride) => {
                self.left =
                    direction.step(self.left, stride.of(geometry.columns / 4) * 4, usize::MAX);
            }
            Action::Edge(direction) => self.read = direction.step(0, count, count),
            Action::Zoom(direction) => {
                let scale = geometry.zoomed(direction, pileup);
                (self.scale, self.left) = (Some(scale), self.left * geometry.scale / scale);
            }
            Action::ZoomToFit => self.scale = None,
            Action::Swap => self.is_squeezed = !self.is_squeezed,
            Action::Repeat(direction) => {
                self.read = self.next_allele(pileup, direction).unwrap_or(self.read)
            }
            Action::Open => {
                return self.tract(session).map(|tract| Opening::Place(session.onto_repeat(tract)));
            }
            _ => {}
        }
        None
    }

    /// The tract of the read under the cursor.
    pub(in crate::tui) fn tract(&self, session: &Session) -> Option<Destination> {
        let read = pileup(session)?.reads.get(self.read)?;
        Some(Destination { record: read.record, span: read.tract.span })
    }

    /// The first read of the next allele, or of those that do not span the tract.
    fn next_allele(&self, pileup: &Pileup, direction: Direction) -> Option<usize> {
        let first_with = |copies| pileup.reads.iter().position(|read| read.tract.copies == copies);
        let stops = pileup.alleles.iter().filter_map(|allele| first_with(allele.copies));
        let stops = stops.chain([pileup.spanning]).filter(|&read| read < pileup.reads.len());
        match direction {
            Direction::Forward => stops.filter(|&read| read > self.read).min(),
            Direction::Backward => stops.filter(|&read| read < self.read).max(),
        }
    }

    pub(in crate::tui) fn point(&mut self, session: &Session, pointer: Pointer) {
        let read = pileup(session).zip(pointer.within(self.body)).and_then(|(pileup, (_, y))| {
            Geometry::of(self, pileup).read_at(self.top + y.checked_sub(waterfall::ROWS_ABOVE)?)
        });
        self.read = read.unwrap_or(self.read);
    }

    /// The same view, tall enough for every read.
    pub(in crate::tui) fn unrolled(&self, pileup: &Pileup) -> (Self, Rect) {
        let rows = u16::try_from(pileup.reads.len() + 8).unwrap_or(u16::MAX).min(20_000);
        let body = Rect::new(0, 0, self.body.width, rows.max(self.body.height));
        (Self { body, top: 0, ..self.clone() }, body)
    }

    pub(in crate::tui) fn draw(&self, session: &Session, canvas: &mut Canvas) {
        let Some(pileup) = pileup(session) else {
            let status = session.worker.status::<AllelesJob>();
            let why = if session.is_loading() {
                "waiting for all records to load…".to_owned()
            } else {
                chart::absence(status)
            };
            canvas.pane("Alleles", "", true).paragraph(1, 1, &why, theme::MUTED);
            return;
        };
        let geometry = Geometry::of(self, pileup);
        waterfall::draw(
            self,
            pileup,
            &geometry,
            &mut canvas.part(0, 0, geometry.width, usize::MAX),
        );
        canvas.divider(geometry.width);
        summary::draw(pileup, &mut canvas.part(geometry.width + 1, 0, usize::MAX, 48));
    }
}
