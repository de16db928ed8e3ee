//! The canvas: the few shapes of SVG that the figures need.

use std::fmt::Write;

use unicode_width::UnicodeWidthChar;

use crate::text::printable;

pub(crate) const INK: &str = "#202020";
pub(crate) const MUTED: &str = "#6b6b6b";
/// From one line of text to the next.
pub(crate) const LINE: f64 = 18.0;
/// Left free around a figure.
pub(crate) const MARGIN: f64 = 20.0;
/// Attributes that centre a text on its place, or end it there.
pub(crate) const MIDDLE: &str = r#"text-anchor="middle""#;
pub(crate) const END: &str = r#"text-anchor="end""#;

const FONT: &str = "Helvetica, Arial, sans-serif";
const FONT_SIZE: u32 = 12;
const HEADING_SIZE: u32 = 15;

/// Text that stays text in XML and HTML, in an element or a quoted attribute.
pub(crate) fn escape(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    for letter in printable(text).chars() {
        match letter {
            '&' => escaped.push_str("&amp;"),
            '<' => escaped.push_str("&lt;"),
            '>' => escaped.push_str("&gt;"),
            '"' => escaped.push_str("&quot;"),
            '\'' => escaped.push_str("&#39;"),
            '\u{fffe}' | '\u{ffff}' => escaped.push('?'),
            _ => escaped.push(letter),
        }
    }
    escaped
}

/// Room enough for a text in a figure's font. The viewer picks the face, so this errs wide.
pub(crate) fn text_width(text: &str) -> f64 {
    let ems = text.chars().map(|letter| match letter {
        ' ' | ',' | '.' | ':' | ';' | 'i' | 'j' | 'l' | '(' | ')' => 0.36,
        'M' | 'W' | 'm' | 'w' | '%' => 0.98,
        'A'..='Z' => 0.75,
        _ if letter.width() == Some(2) => 1.1,
        _ => 0.63,
    });
    ems.sum::<f64>() * f64::from(FONT_SIZE)
}

/// A picture in the making. Only texts are escaped: colours and attributes are written as they are.
pub(crate) struct Svg {
    size: [f64; 2],
    font: String,
    body: String,
}

impl Svg {
    pub(crate) fn new(width: f64, height: f64, font: &str, font_size: u32) -> Self {
        let font = format!(r#"font-family="{font}" font-size="{font_size}""#);
        Self { size: [width, height], font, body: String::new() }
    }

    /// A figure with a heading and a line under it, which end above [`Svg::TOP`]. It is as large
    /// as these until [`Svg::include`] widens it.
    pub(crate) fn figure(heading: &str, detail: &str) -> Self {
        let mut svg = Self::new(0.0, 0.0, FONT, FONT_SIZE);
        let bold = format!(r#"font-size="{HEADING_SIZE}" font-weight="bold""#);
        svg.text([MARGIN, MARGIN + 8.0], heading, INK, &bold);
        svg.include([MARGIN + 1.4 * text_width(heading), Self::TOP]);
        svg.note(MARGIN + 8.0 + LINE, detail);
        svg
    }

    /// The first `y` under the heading of [`Svg::figure`].
    pub(crate) const TOP: f64 = MARGIN + 8.0 + 2.0 * LINE;

    /// Grows to hold a point, and a margin beyond it.
    pub(crate) fn include(&mut self, point: [f64; 2]) {
        self.size = [0, 1].map(|axis| self.size[axis].max(point[axis] + MARGIN));
    }

    /// A line of grey text at the left margin, for which the figure grows.
    pub(crate) fn note(&mut self, y: f64, text: &str) {
        self.text([MARGIN, y], text, MUTED, "");
        self.include([MARGIN + text_width(text), y]);
    }

    pub(crate) fn rect(&mut self, [x, y, width, height]: [f64; 4], fill: &str) {
        let _ = writeln!(
            self.body,
            r#"<rect x="{x:.2}" y="{y:.2}" width="{width:.2}" height="{height:.2}" fill="{fill}" shape-rendering="crispEdges"/>"#
        );
    }

    /// Lines as SVG's path data gives them.
    pub(crate) fn stroke(&mut self, path: &str, color: &str, width: f64) {
        let _ = writeln!(
            self.body,
            r#"<path d="{path}" fill="none" stroke="{color}" stroke-width="{width:.3}"/>"#
        );
    }

    /// Areas as SVG's path data gives them.
    pub(crate) fn shape(&mut self, path: &str, fill: &str) {
        let _ = writeln!(self.body, r#"<path d="{path}" fill="{fill}"/>"#);
    }

    /// `y` is the baseline.
    pub(crate) fn text(&mut self, [x, y]: [f64; 2], text: &str, fill: &str, attributes: &str) {
        let text = escape(text);
        let _ = writeln!(
            self.body,
            r#"<text x="{x:.1}" y="{y:.1}" fill="{fill}" {attributes}>{text}</text>"#
        );
    }

    /// One line of several parts, each with its colour and its attributes.
    pub(crate) fn phrase(&mut self, [x, y]: [f64; 2], parts: &[(String, &str, &str)]) {
        let part = |(text, fill, attributes): &(String, &str, &str)| {
            format!(r#"<tspan fill="{fill}" {attributes}>{}</tspan>"#, escape(text))
        };
        let parts: String = parts.iter().map(part).collect();
        let _ = writeln!(
            self.body,
            r#"<text x="{x:.1}" y="{y:.1}" xml:space="preserve">{parts}</text>"#
        );
    }

    /// Text that reads upwards, centred on its place.
    pub(crate) fn text_up(&mut self, [x, y]: [f64; 2], text: &str) {
        let turned = format!(r#"{MIDDLE} transform="rotate(-90 {x:.1} {y:.1})""#);
        self.text([x, y], text, INK, &turned);
    }

    /// The whole element, which is a file by itself and may also stand in a page of HTML.
    pub(crate) fn finish(self) -> String {
        let (Self { font, body, .. }, [width, height]) = (&self, self.size.map(f64::ceil));
        format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" \
             viewBox=\"0 0 {width} {height}\" {font}>\n\
             <rect width=\"{width}\" height=\"{height}\" fill=\"#ffffff\"/>\n{body}</svg>\n"
        )
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn markup_in_a_name_stays_text() {
        assert_eq!(escape("<a b=\"'\">&\x1b\u{ffff}"), "&lt;a b=&quot;&#39;&quot;&gt;&amp;??");
    }
}
