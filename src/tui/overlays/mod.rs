//! What opens over a view and takes the keys until it closes.

mod completion;
mod family;
mod field;
mod help;
mod list;
mod page;
mod prompt;
mod records;
mod repeats;

use crossterm::event::{Event, MouseEvent, MouseEventKind};
use ratatui::layout::Rect;

pub(super) use completion::expand_home;
use family::FamilyView;
use page::Page;
use prompt::{Prompt, Purpose};
pub(super) use records::Choice;
use records::RecordList;
use repeats::RepeatList;

use super::action::ViewKind;
use super::canvas::Canvas;
use super::session::{Destination, Session};
use super::settings::Settings;
use super::{keymap, theme};
use crate::worker::jobs::{ExportJob, FamilyJob, RecordListJob};

pub(super) enum Overlay {
    Prompt(Prompt),
    Records(RecordList),
    Repeats(RepeatList),
    Family(FamilyView),
    Page(Page),
    /// Asks before an export replaces a file.
    Overwrite(Option<ExportJob>),
}

/// What an overlay makes of an event. All but `Stay` close it.
pub(super) enum Reply {
    Stay,
    Close,
    Command(String),
    Find(String),
    Filter(String),
    Record(Choice, usize),
    Go(Destination),
    Export(ExportJob),
}

/// The event's key, with the wheel as the arrows; empty for anything else.
fn key_name(event: &Event) -> String {
    match event {
        Event::Key(key) => keymap::name(*key),
        Event::Mouse(MouseEvent { kind: MouseEventKind::ScrollUp, .. }) => "Up".to_owned(),
        Event::Mouse(MouseEvent { kind: MouseEventKind::ScrollDown, .. }) => "Down".to_owned(),
        _ => String::new(),
    }
}

/// Where a dialog lies: all of a small screen, the middle of a large one.
fn dialog_area(body: Rect) -> Rect {
    let (width, height) = (
        if body.width > 140 { 130 } else { body.width },
        if body.height > 46 { 44 } else { body.height },
    );
    Rect::new(body.x + (body.width - width) / 2, body.y + (body.height - height) / 2, width, height)
}

impl Overlay {
    pub(super) fn command_line(text: &str) -> Self {
        Self::Prompt(Prompt::new(Purpose::Command, text))
    }

    pub(super) fn find() -> Self {
        Self::Prompt(Prompt::new(Purpose::Find, ""))
    }

    pub(super) fn filter(text: &str) -> Self {
        Self::Prompt(Prompt::new(Purpose::Filter, text))
    }

    pub(super) fn typed_filter(&self) -> Option<&str> {
        if let Self::Prompt(prompt) = self { prompt.typed_filter() } else { None }
    }

    pub(super) fn records(choice: Choice, current: Option<usize>) -> Self {
        Self::Records(RecordList::new(choice, current.unwrap_or(0)))
    }

    pub(super) fn repeats(filter: &str, session: &Session) -> Self {
        Self::Repeats(RepeatList::of_open_record(filter, session))
    }

    pub(super) fn all_repeats() -> Self {
        Self::Repeats(RepeatList::of_all_records())
    }

    /// Whether it opens again as it was left, so that one can go through its rows.
    pub(super) fn is_kept(&self) -> bool {
        matches!(self, Self::Repeats(list) if list.is_of_all_records)
    }

    pub(super) fn family((job, copy): (FamilyJob, usize)) -> Self {
        Self::Family(FamilyView::new(job, copy))
    }

    pub(super) fn help(view: ViewKind) -> Self {
        Self::Page(help::help(view))
    }

    pub(super) fn settings(settings: &Settings) -> Self {
        Self::Page(help::settings(settings))
    }

    pub(super) fn settle(&mut self, session: &mut Session, body: Rect) {
        match self {
            Self::Records(list) => list.settle(session, dialog_area(body)),
            Self::Repeats(list) => list.settle(session, dialog_area(body)),
            Self::Family(view) => view.settle(session, dialog_area(body)),
            _ => {}
        }
    }

    /// Whether the rows on screen are not yet those of the filter.
    pub(super) fn is_settling(&self, session: &Session) -> bool {
        session.worker.is_running::<RecordListJob>()
            || matches!(self, Self::Repeats(list) if list.is_settling(session))
            || session.awaits_repeats()
    }

    pub(super) fn handle(
        &mut self,
        event: &Event,
        session: &Session,
        history: &[String],
        body: Rect,
    ) -> Reply {
        match (self, key_name(event).as_str()) {
            (_, "Esc") => Reply::Close,
            (Self::Prompt(prompt), _) => prompt.handle(event, session, history),
            (Self::Records(list), _) => list.handle(event, session),
            (Self::Family(view), key) => view.handle(key, session),
            (Self::Repeats(list), _) => list.handle(event),
            (Self::Page(page), key) => page.handle(key, dialog_area(body)),
            (Self::Overwrite(job), "y" | "Y") => job.take().map_or(Reply::Close, Reply::Export),
            (Self::Overwrite(_), "") => Reply::Stay,
            (Self::Overwrite(_), _) => Reply::Close,
        }
    }

    pub(super) fn draw(&self, session: &Session, body: Rect, canvas: &mut Canvas) {
        let mut last_row = canvas.from(0, canvas.height() - 1);
        last_row.clear();
        let keys = match self {
            Self::Prompt(prompt) => return prompt.draw(canvas),
            Self::Overwrite(job) => {
                let name =
                    job.as_ref().map(|job| job.path.display().to_string()).unwrap_or_default();
                let name = super::chart::shortened(&name, last_row.width().saturating_sub(28));
                last_row.text(1, 0, &format!("{name} exists. Overwrite? y/n"), theme::WARNING);
                return;
            }
            Self::Records(list) => list.keys(),
            Self::Family(_) => family::KEYS,
            Self::Repeats(_) => {
                "type to filter  Tab sorts  ↑ ↓ choose  Enter goes there  Esc closes"
            }
            Self::Page(_) => "↑ ↓ Space scroll  Esc closes",
        };
        last_row.text(1, 0, keys, theme::MUTED);
        let mut canvas = canvas.within(dialog_area(body));
        match self {
            Self::Records(list) => list.draw(session, &mut canvas),
            Self::Repeats(list) => list.draw(session, &mut canvas),
            Self::Family(view) => view.draw(session, &mut canvas),
            Self::Page(page) => page.draw(&mut canvas),
            Self::Prompt(_) | Self::Overwrite(_) => {}
        }
    }
}
