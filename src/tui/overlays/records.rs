//! The list of records, to open one or to compare with it.

use crossterm::event::Event;
use ratatui::layout::Rect;

use super::Reply;
use super::list::List;
use crate::text::commas;
use crate::tui::canvas::Canvas;
use crate::tui::session::Session;
use crate::tui::{chart, theme};
use crate::worker::jobs::RecordListJob;

#[derive(Clone, Copy, PartialEq)]
pub(in crate::tui) enum Choice {
    Open,
    Compare,
}

pub(in crate::tui) struct RecordList {
    choice: Choice,
    list: List,
}

impl RecordList {
    pub(super) fn new(choice: Choice, current: usize) -> Self {
        Self { choice, list: List::new("", current) }
    }

    pub(super) fn settle(&mut self, session: &mut Session, area: Rect) {
        let job = RecordListJob {
            records: session.library.records.clone(),
            filter: self.list.filter.text().to_owned(),
        };
        session.worker.want(Some(job));
        self.list.settle(session.worker.result::<RecordListJob>(), area);
    }

    pub(super) fn handle(&mut self, event: &Event) -> Reply {
        self.list.handle(event).map_or(Reply::Stay, |record| Reply::Record(self.choice, record))
    }

    pub(super) fn draw(&self, session: &Session, canvas: &mut Canvas) {
        let records = &session.library.records;
        let title = if self.choice == Choice::Open { "Records" } else { "Compare with" };
        let more = if session.is_loading() { ", still loading" } else { "" };
        let mut canvas = canvas.dialog(
            title,
            &format!("{} of {}{more}", commas(self.list.len()), commas(records.len())),
        );
        let names = self
            .list
            .visible()
            .filter_map(|index| records.get(index))
            .map(|record| record.name().chars().count());
        let name_width = names.max().unwrap_or(0).max(12).min(canvas.width().saturating_sub(20));
        let length_end = name_width + 15;
        canvas.text(2, 1, "name", theme::MUTED);
        canvas.text_before(length_end, 1, "length", theme::MUTED);
        self.list.draw("a part of the name or description", &mut canvas, |index, row| {
            let Some(record) = records.get(index) else { return };
            if Some(index) == session.record || Some(index) == session.compared_record() {
                row.put(0, 0, if Some(index) == session.record { 'A' } else { 'B' }, theme::ACCENT);
            }
            row.text(2, 0, &chart::shortened(record.name(), name_width), theme::PLAIN);
            row.text_before(length_end, 0, &commas(record.len()), theme::PLAIN);
            row.text(
                length_end + 1,
                0,
                record.loaded().map_or("", |sequence| sequence.alphabet.unit()),
                theme::MUTED,
            );
            if !record.description().is_empty() {
                row.text(length_end + 5, 0, record.description(), theme::MUTED);
            }
        });
    }
}
