//! The few shapes of SVG that the figures need: dark on white, with real text.

use std::fmt::Write;

use ratatui::style::Color;

use crate::text::printable;

pub(super) const INK: &str = "#202020";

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

pub(super) struct Svg(String);

impl Svg {
    pub(super) fn new(width: f64, height: f64, font: &str, font_size: u32) -> Self {
        let mut svg = Self(format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width:.0}\" height=\"{height:.0}\" \
             viewBox=\"0 0 {width:.0} {height:.0}\" font-family=\"{font}\" font-size=\"{font_size}\">\n"
        ));
        svg.rect([0.0, 0.0, width, height], "#ffffff");
        svg
    }

    pub(super) fn rect(&mut self, [x, y, width, height]: [f64; 4], fill: &str) {
        let _ = writeln!(
            self.0,
            r#"<rect x="{x:.2}" y="{y:.2}" width="{width:.2}" height="{height:.2}" fill="{fill}" shape-rendering="crispEdges"/>"#
        );
    }

    /// `attributes` are written as they are; the text is escaped.
    pub(super) fn text(&mut self, [x, y]: [f64; 2], text: &str, fill: &str, attributes: &str) {
        let text = printable(text)
            .replace('&', "&amp;")
            .replace('<', "&lt;")
            .replace('>', "&gt;")
            .replace(['\u{fffe}', '\u{ffff}'], "?");
        let _ = writeln!(
            self.0,
            r#"<text x="{x:.1}" y="{y:.1}" fill="{fill}" {attributes}>{text}</text>"#
        );
    }

    pub(super) fn finish(self) -> String {
        self.0 + "</svg>\n"
    }
}
