//! The list of the open record's tandem repeats.

use crossterm::event::Event;
use ratatui::layout::Rect;

use super::list::List;
use super::{Reply, key_name};
use crate::repeats::structure::spell;
use crate::text::commas;
use crate::tui::action::Direction;
use crate::tui::canvas::Canvas;
use crate::tui::session::{Destination, Session};
use crate::tui::views::browse::copies;
use crate::tui::{chart, theme};
use crate::worker::Shared;
use crate::worker::jobs::{RepeatListJob, RepeatOrder, Repeats};

/// The column at which each of [`RepeatOrder::ALL`] ends.
const COLUMN_ENDS: [usize; 6] = [11, 20, 28, 36, 42, 50];
const MOTIF_COLUMN: usize = 52;
const STRUCTURE_COLUMN: usize = 65;

pub(in crate::tui) struct RepeatList {
    list: List,
    order: RepeatOrder,
    /// What the list's items index.
    repeats: Option<Shared<Repeats>>,
}

impl RepeatList {
    pub(super) fn new(filter: &str, session: &Session) -> Self {
        let here = session.repeat().filter(|_| filter.is_empty()).map_or(0, |(index, _)| index);
        Self { list: List::new(filter, here), order: RepeatOrder::Start, repeats: None }
    }

    pub(super) fn settle(&mut self, session: &mut Session, area: Rect) {
        let job = session.repeats().map(|repeats| RepeatListJob {
            repeats: repeats.clone(),
            alphabet: session.sequence.alphabet,
            offset: session.sequence.offset,
            filter: self.list.filter.text().to_owned(),
            order: self.order,
        });
        session.worker.want(job);
        let items = session.worker.result::<RepeatListJob>();
        if items.is_some() {
            self.repeats = session.repeats().cloned();
        }
        self.list.settle(items, area);
    }

    pub(super) fn handle(&mut self, event: &Event, session: &Session) -> Reply {
        let direction = match key_name(event).as_str() {
            "Tab" => Direction::Forward,
            "BackTab" => Direction::Backward,
            _ => {
                let chosen =
                    self.list.handle(event).and_then(|item| self.repeats.as_ref()?.list.get(item));
                let place = chosen.zip(session.record).map(|(repeat, record)| Destination {
                    record,
                    span: repeat.span.shifted(session.sequence.offset),
                });
                return place.map_or(Reply::Stay, Reply::Go);
            }
        };
        (self.order, self.list.row) = (direction.among(&RepeatOrder::ALL, self.order), 0);
        Reply::Stay
    }

    pub(super) fn draw(&self, session: &Session, canvas: &mut Canvas) {
        let sequence = &session.sequence;
        let Some(repeats) = &self.repeats else {
            canvas.dialog("Repeats", "searching…");
            return;
        };
        let mut detail = format!("{} of {}", commas(self.list.len()), commas(repeats.list.len()));
        if repeats.searched.len() < session.record_length() {
            detail += &format!(" in {}", chart::stretch(repeats.searched.shifted(sequence.offset)));
        }
        let mut canvas = canvas.dialog("Repeats", &detail);
        for (order, end) in RepeatOrder::ALL.into_iter().zip(COLUMN_ENDS) {
            let (arrow, style) =
                if order == self.order { ("▾", theme::ACCENT) } else { ("", theme::MUTED) };
            canvas.text_before(end, 1, &format!("{arrow}{}", order.name()), style);
        }
        canvas.text(MOTIF_COLUMN, 1, "motif", theme::MUTED);
        canvas.text(STRUCTURE_COLUMN, 1, "structure", theme::MUTED);
        self.list.draw("a motif, or a test: CAG copies>10 period<=6", &mut canvas, |item, row| {
            let repeat = &repeats.list[item];
            let cells = [
                commas(sequence.offset + repeat.span.start + 1),
                commas(repeat.span.len()),
                commas(repeat.period()),
                copies(repeat),
                commas(repeat.longest_pure),
                format!("{:.0}%", (repeat.purity * 100.0).floor()),
            ];
            for (text, end) in cells.iter().zip(COLUMN_ENDS) {
                row.text_before(end, 0, text, theme::PLAIN);
            }
            row.text(MOTIF_COLUMN, 0, &chart::motif(&repeat.motif), theme::ACCENT);
            // The sequence may have been replaced by another stretch since the list was made.
            if session.repeats() == Some(repeats) {
                row.text(
                    STRUCTURE_COLUMN,
                    0,
                    &spell(&sequence.letters, &repeat.blocks[..repeat.blocks.len().min(40)]),
                    theme::MUTED,
                );
            }
        });
    }
}
