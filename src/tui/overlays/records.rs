//! The list of records, to open one or to compare with it.

use crossterm::event::Event;
use ratatui::layout::Rect;

use super::list::{List, cell};
use super::{Reply, key_name};
use crate::compare::search::Method;
use crate::text::commas;
use crate::tui::canvas::Canvas;
use crate::tui::session::Session;
use crate::tui::{chart, theme};
use crate::worker::jobs::{RecordListJob, SearchJob};
use crate::worker::{Rank, Status};

#[derive(Clone, Copy, PartialEq)]
pub(in crate::tui) enum Choice {
    Open,
    Compare,
}

pub(in crate::tui) struct RecordList {
    choice: Choice,
    list: List,
    /// Whether the records nearest to the open one come first.
    is_by_distance: bool,
    /// Whether the user has asked for distances that take long.
    is_insisting: bool,
}

impl RecordList {
    pub(super) fn new(choice: Choice, current: usize) -> Self {
        Self { choice, list: List::new("", current), is_by_distance: false, is_insisting: false }
    }

    pub(super) fn keys(&self) -> &'static str {
        match self.choice {
            Choice::Open => "type to filter  ↑ ↓ choose  Enter takes it  Esc closes",
            Choice::Compare => {
                "type to filter  Tab nearest first  ↑ ↓ choose  Enter takes it  Esc closes"
            }
        }
    }

    pub(super) fn settle(&mut self, session: &mut Session, area: Rect) {
        let search = (self.is_by_distance && !session.is_loading()).then(|| SearchJob {
            query: session.sequence.clone(),
            records: session.library.records.clone(),
            method: method(session),
        });
        session.worker.want_as(Rank::Front, search);
        if std::mem::take(&mut self.is_insisting) {
            session.worker.resume::<SearchJob>();
        }
        let job = RecordListJob {
            hits: session.worker.result::<SearchJob>().cloned(),
            records: session.library.records.clone(),
            filter: self.list.filter.text().to_owned(),
        };
        session.worker.want(Some(job));
        self.list.settle(session.worker.result::<RecordListJob>(), area);
    }

    pub(super) fn handle(&mut self, event: &Event, session: &Session) -> Reply {
        if self.choice == Choice::Compare && matches!(key_name(event).as_str(), "Tab" | "BackTab") {
            let status = session.worker.status::<SearchJob>();
            self.is_insisting = matches!(status, Some(Status::Held(_) | Status::Stopped));
            (self.is_by_distance, self.list.row) = (!self.is_by_distance || self.is_insisting, 0);
            return Reply::Stay;
        }
        self.list.handle(event).map_or(Reply::Stay, |record| Reply::Record(self.choice, record))
    }

    pub(super) fn draw(&self, session: &Session, canvas: &mut Canvas) {
        let records = &session.library.records;
        let title = if self.choice == Choice::Open { "Records" } else { "Compare with" };
        let hits = session.worker.result::<SearchJob>();
        let more = match session.worker.status::<SearchJob>() {
            _ if session.is_loading() => ", still loading".to_owned(),
            None => String::new(),
            Some(Status::Done) => format!(" · nearest first, by {}", method(session)),
            Some(Status::Held(why)) => format!(" · {why}: Tab sorts anyway"),
            Some(Status::Stopped) => " · stopped: Tab sorts again".to_owned(),
            status => format!(" · {}", chart::absence(status)),
        };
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
            (
                cell(hits.map_or("", |_| "▾distance   "), theme::ACCENT).right_aligned(),
                hits.map_or(0, |_| 12),
            ),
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
            let distance = hits.and_then(|hits| *hits.get(index)?).map(|hit| {
                let places = if method(session).normalised { 3 } else { 0 };
                format!("{:.places$} {} ", hit.distance, hit.strand.symbol())
            });
            vec![
                cell(side, theme::ACCENT),
                cell(chart::shortened(record.name(), widest_name), theme::PLAIN),
                cell(commas(record.len()), theme::PLAIN).right_aligned(),
                cell(format!(" {unit}"), theme::MUTED),
                cell(distance.unwrap_or_default(), theme::PLAIN).right_aligned(),
                cell(record.description(), theme::MUTED),
            ]
        });
    }
}

/// The tree's distance if `search` has it too, and otherwise the default of `search`.
fn method(session: &Session) -> Method {
    session.settings.distance.as_edit_distance().unwrap_or_default()
}
