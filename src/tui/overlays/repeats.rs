//! The list of the open record's tandem repeats.

use crossterm::event::Event;
use ratatui::layout::Rect;

use super::list::{List, cell};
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

/// The width of each of [`RepeatOrder::ALL`], and of the motif.
const WIDTHS: [usize; 6] = [11, 9, 8, 8, 6, 8];
const MOTIF_WIDTH: usize = 15;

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
        let heading = |order: RepeatOrder| {
            let (arrow, style) =
                if order == self.order { ("▾", theme::ACCENT) } else { ("", theme::MUTED) };
            cell(format!("{arrow}{}", order.name()), style).right_aligned()
        };
        let mut headings: Vec<_> = RepeatOrder::ALL.map(heading).into_iter().zip(WIDTHS).collect();
        headings.push((cell("  motif", theme::MUTED), MOTIF_WIDTH));
        headings.push((cell("structure", theme::MUTED), 0));
        let hint = "a motif, or a test: CAG copies>10 period<=6";
        self.list.draw(hint, headings, &mut canvas, |item| {
            let repeat = &repeats.list[item];
            let numbers = [
                commas(sequence.offset + repeat.span.start + 1),
                format!(" {}", commas(repeat.span.len())),
                format!(" {}", commas(repeat.period())),
                format!(" {}", copies(repeat)),
                format!(" {}", commas(repeat.longest_pure)),
                format!(" {:.0}%", (repeat.purity * 100.0).floor()),
            ];
            let mut cells = numbers.map(|text| cell(text, theme::PLAIN).right_aligned()).to_vec();
            cells.push(cell(format!("  {} ", chart::motif(&repeat.motif)), theme::ACCENT));
            // The sequence may have been replaced by another stretch since the list was made.
            if session.repeats() == Some(repeats) {
                let blocks = &repeat.blocks[..repeat.blocks.len().min(40)];
                cells.push(cell(spell(&sequence.letters, blocks), theme::MUTED));
            }
            cells
        });
    }
}
