//! The real terminal: its modes, its input and its output.

mod basic_colors;
mod input;
mod modes;
mod screen;

pub(super) use input::{Input, listen};
pub(super) use modes::Modes;
pub(super) use screen::Screen;
