//! One line of text that is being typed.

use crossterm::event::Event;
use tui_input::{Input, InputRequest};
use unicode_width::UnicodeWidthStr;

use super::key_name;
use crate::tui::canvas::Canvas;
use crate::tui::theme;

/// Far longer than any path or motif, and short enough to edit without delay.
const LONGEST: usize = 20_000;

#[derive(Default)]
pub(super) struct Field(Input);

impl Field {
    pub(super) fn new(text: &str) -> Self {
        Self(Input::new(
            text.trim_matches(['\n', '\r'])
                .chars()
                .filter(|c| !c.is_control())
                .take(LONGEST)
                .collect(),
        ))
    }

    pub(super) fn text(&self) -> &str {
        self.0.value()
    }

    /// Edits the text, and tells whether it changed.
    pub(super) fn handle(&mut self, event: &Event) -> bool {
        if let Event::Paste(pasted) = event {
            let (before, after) = (
                self.text().chars().take(self.0.cursor()),
                self.text().chars().skip(self.0.cursor()),
            );
            let head = Self::new(&before.chain(pasted.chars()).collect::<String>());
            self.0 =
                Input::new(head.text().chars().chain(after).collect()).with_cursor(head.0.cursor());
            return true;
        }
        let name = key_name(event);
        let request = match name.as_str() {
            "Backspace" => InputRequest::DeletePrevChar,
            "Delete" | "C-d" => InputRequest::DeleteNextChar,
            "Left" | "C-b" => InputRequest::GoToPrevChar,
            "Right" | "C-f" => InputRequest::GoToNextChar,
            "Home" | "C-a" => InputRequest::GoToStart,
            "End" | "C-e" => InputRequest::GoToEnd,
            "C-w" => InputRequest::DeletePrevWord,
            "C-u" => InputRequest::DeleteLine,
            "C-k" => InputRequest::DeleteTillEnd,
            "Space" => InputRequest::InsertChar(' '),
            _ => match name.parse() {
                Ok(letter) => InputRequest::InsertChar(letter),
                Err(_) => return false,
            },
        };
        self.0.handle(request).is_some_and(|change| change.value)
    }

    /// Draws the top row of the canvas, with `placeholder` while nothing is typed.
    pub(super) fn draw(&self, placeholder: &str, canvas: &mut Canvas) {
        let skipped = self.0.cursor().saturating_sub(canvas.width().saturating_sub(2));
        let shown = |count| self.text().chars().skip(skipped).take(count).collect::<String>();
        match self.text() {
            "" => canvas.text(2, 0, placeholder, theme::MUTED),
            _ => canvas.text(0, 0, &shown(canvas.width() + 1), theme::PLAIN),
        };
        canvas.restyle(shown(self.0.cursor() - skipped).width(), 0, theme::CURSOR);
    }
}
