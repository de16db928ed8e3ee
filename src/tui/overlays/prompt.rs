//! The `:` and `/` lines.

use crossterm::event::Event;
use unicode_width::UnicodeWidthStr;

use super::completion::{Completion, complete};
use super::field::Field;
use super::{Reply, key_name};
use crate::tui::action::Direction;
use crate::tui::canvas::Canvas;
use crate::tui::session::Session;
use crate::tui::theme;

#[derive(Clone, Copy, PartialEq)]
pub(in crate::tui) enum Purpose {
    Command,
    Find,
    /// Of the Loci view, which follows it as it is typed.
    Filter,
}

pub(in crate::tui) struct Prompt {
    purpose: Purpose,
    field: Field,
    /// The choices that Tab goes through, and the one that it is at.
    completion: Option<(Completion, usize)>,
    /// How many lines back in the history the text is from.
    age: usize,
}

impl Prompt {
    pub(super) fn new(purpose: Purpose, text: &str) -> Self {
        Self { purpose, field: Field::new(text), completion: None, age: 0 }
    }

    pub(super) fn typed_filter(&self) -> Option<&str> {
        (self.purpose == Purpose::Filter).then(|| self.field.text())
    }

    pub(super) fn handle(&mut self, event: &Event, session: &Session, history: &[String]) -> Reply {
        let text = self.field.text().to_owned();
        match (self.purpose, key_name(event).as_str()) {
            (Purpose::Command, "Enter") => return Reply::Command(text),
            (Purpose::Find, "Enter") => return Reply::Find(text.replace(' ', "")),
            (Purpose::Filter, "Enter") => return Reply::Filter(text),
            (_, "Backspace") if text.is_empty() && self.purpose == Purpose::Filter => {}
            (_, "Backspace") if text.is_empty() => return Reply::Close,
            (Purpose::Command, "Tab") => self.complete(session, Direction::Forward),
            (Purpose::Command, "BackTab") => self.complete(session, Direction::Backward),
            (Purpose::Command, "Up") => self.recall(history, Direction::Forward),
            (Purpose::Command, "Down") => self.recall(history, Direction::Backward),
            _ if self.field.handle(event) => self.completion = None,
            _ => {}
        }
        Reply::Stay
    }

    fn complete(&mut self, session: &Session, direction: Direction) {
        let (completion, index) = match self.completion.take() {
            Some((completion, index)) => {
                let next = direction.cycle(index, completion.choices.len());
                (completion, next)
            }
            None => (complete(self.field.text(), session), 0),
        };
        if let Some(choice) = completion.choices.get(index) {
            self.field = Field::new(&format!("{}{choice}", completion.stem));
        }
        self.completion = (completion.choices.len() > 1).then_some((completion, index));
    }

    fn recall(&mut self, history: &[String], direction: Direction) {
        self.age = direction.step(self.age, 1, history.len() + 1);
        self.field = Field::new(history.get(history.len() - self.age).map_or("", String::as_str));
        self.completion = None;
    }

    pub(super) fn draw(&self, canvas: &mut Canvas) {
        let (sign, placeholder) = match self.purpose {
            Purpose::Command => {
                (':', "a region or gene, open, set, export, mark, repeats; Tab completes")
            }
            Purpose::Find => ('/', "a motif, with IUPAC codes; both strands are searched"),
            Purpose::Filter => ('/', "a name, motif, class, note or region, or a test: copies>30"),
        };
        let y = canvas.height() - 1;
        canvas.put(0, y, sign, theme::ACCENT);
        self.field.draw(placeholder, &mut canvas.from(1, y));
        let Some((completion, chosen)) = &self.completion else { return };
        let mut row = canvas.part(0, y - 1, usize::MAX, 1);
        row.clear();
        let width_from = |first: usize| {
            completion.choices[first..=*chosen]
                .iter()
                .map(|choice| choice.width() + 2)
                .sum::<usize>()
        };
        let first = (0..*chosen).find(|&first| width_from(first) < row.width()).unwrap_or(*chosen);
        completion.choices.iter().enumerate().skip(first).fold(1, |x, (index, choice)| {
            row.text(
                x,
                0,
                choice.trim_end(),
                if index == *chosen { theme::CURSOR } else { theme::PLAIN },
            ) + 2
        });
    }
}
