//! A page of text that scrolls.

use ratatui::layout::Rect;
use ratatui::text::Line;

use super::Reply;
use crate::tui::action::Direction::{Backward, Forward};
use crate::tui::canvas::Canvas;

pub(in crate::tui) struct Page {
    title: &'static str,
    lines: Vec<Line<'static>>,
    top: usize,
}

impl Page {
    pub(super) fn new(title: &'static str, lines: Vec<Line<'static>>) -> Self {
        Self { title, lines, top: 0 }
    }

    pub(super) fn handle(&mut self, key: &str, area: Rect) -> Reply {
        let height = usize::from(area.height).saturating_sub(2);
        let (direction, rows) = match key {
            "q" | "?" | "Enter" | "F1" => return Reply::Close,
            "Up" | "k" => (Backward, 1),
            "Down" | "j" => (Forward, 1),
            "PageUp" | "S-Up" | "K" | "b" => (Backward, height),
            "PageDown" | "S-Down" | "J" | "Space" => (Forward, height),
            "Home" | "g" => (Backward, self.lines.len()),
            "End" | "G" => (Forward, self.lines.len()),
            _ => return Reply::Stay,
        };
        self.top = direction.step(self.top, rows, self.lines.len().saturating_sub(height) + 1);
        Reply::Stay
    }

    pub(super) fn draw(&self, canvas: &mut Canvas) {
        let (height, count) = (canvas.height().saturating_sub(2), self.lines.len());
        let top = self.top.min(count.saturating_sub(height));
        let more = if top + height < count { ", Space for more" } else { "" };
        let detail = if count > height {
            format!("lines {}-{} of {count}{more}", top + 1, top + height)
        } else {
            String::new()
        };
        let mut canvas = canvas.dialog(self.title, &detail);
        for (y, line) in self.lines.iter().skip(top).take(height).enumerate() {
            canvas.line(0, y, line);
        }
    }
}
