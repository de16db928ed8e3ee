//! The list of records, to open one or to compare with it.

use crossterm::event::Event;
use ratatui::layout::Rect;

use super::Reply;
use super::list::{List, cell};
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
        let widest_name = canvas.width().saturating_sub(20);
        let headings = vec![
            (cell("", theme::MUTED), 2),
            (cell("name", theme::MUTED), widest_name.min(12)),
            (cell("length", theme::MUTED).right_aligned(), 13),
            (cell("", theme::MUTED), 5),
            (cell("", theme::MUTED), 0),
        ];
        self.list.draw("a part of the name or description", headings, &mut canvas, |index| {
            let Some(record) = records.get(index) else { return Vec::new() };
            let side = match Some(index) {
                it if it == session.record => "A",
                it if it == session.compared_record() => "B",
                _ => "",
            };
            let unit = record.loaded().map_or("", |sequence| sequence.alphabet.unit());
            vec![
                cell(side, theme::ACCENT),
                cell(chart::shortened(record.name(), widest_name), theme::PLAIN),
                cell(commas(record.len()), theme::PLAIN).right_aligned(),
                cell(format!(" {unit}"), theme::MUTED),
                cell(record.description(), theme::MUTED),
            ]
        });
    }
}
