//! The colours of the screen in SVG.

use ratatui::style::Color;

pub(super) use crate::figure::{INK, Svg};

/// The usual RGB of a colour of the 256-colour palette.
pub(super) fn rgb(color: Color) -> Option<String> {
    let Color::Indexed(index @ 16..) = color else { return None };
    let [red, green, blue] = match index - 16 {
        cube @ ..216 => [cube / 36, cube / 6 % 6, cube % 6]
            .map(|level| if level == 0 { 0 } else { 55 + 40 * level }),
        grey => [8 + 10 * (grey - 216); 3],
    };
    Some(format!("#{red:02x}{green:02x}{blue:02x}"))
}
