//! Drawing the identity map, and its part of the panel.

use ratatui::style::Style;

use super::DotPlot;
use crate::figure::dotplot::{GRADES, grade, percent};
use crate::repeats::dotplot::identity::Map;
use crate::seq::Strand;
use crate::text::commas;
use crate::tui::canvas::Canvas;
use crate::tui::session::Session;
use crate::tui::{chart, shades, theme};

/// The columns of a grade in the scale.
const SWATCH: usize = 3;

pub(super) fn look(map: &Map, [column, row]: [usize; 2]) -> Option<(char, Style)> {
    let shade = |half| map.pair([column, 2 * row + half]).map(|it| (grade(it.identity), it.strand));
    shades::cell([0, 1].map(shade))
}

impl DotPlot {
    /// The crosshair's window on an axis.
    pub(super) fn window_label(&self, session: &Session, map: &Map, axis: usize) -> String {
        let offset = self.origin[axis] + self.sequences(session)[axis].offset;
        chart::stretch(map.span(axis, self.crosshair_spot(session)[axis]).shifted(offset))
    }

    /// What lies under the crosshair, always in three lines.
    pub(super) fn reading(&self, session: &Session, map: &Map) -> [(String, Style); 3] {
        let only = |text: &str| [text, "", ""].map(|text| (text.to_owned(), theme::MUTED));
        let Some(pair) = map.pair(self.crosshair_spot(session)) else {
            return only(&format!(
                "no copy of {}% or more",
                percent(map.params.min_identity as f32)
            ));
        };
        if self.dot_at_crosshair(session).is_none() {
            return only("a window and itself");
        }
        let kind = if pair.strand == Strand::Forward { "direct" } else { "inverted" };
        // Rounded down, so that 100% is exact and the figure agrees with its colour.
        let identity = percent((pair.identity * 1000.0 + 1e-3).floor() / 1000.0);
        [
            (format!("{identity}% identity, {kind}"), theme::STRONG),
            (format!("{:.0}% of the window aligns", 100.0 * pair.aligned), theme::PLAIN),
            ("Enter aligns a piece".to_owned(), theme::MUTED),
        ]
    }
}

pub(super) fn draw_key(map: &Map, canvas: &mut Canvas) {
    let least = [map.params.min_identity as f32];
    canvas.text(0, 0, &format!("windows of {} bp,", commas(map.params.window)), theme::PLAIN);
    let aligned = percent(map.params.min_aligned as f32);
    canvas.text(0, 1, &format!("shaded if {aligned}% aligns"), theme::PLAIN);
    canvas.text(0, 3, "identity, % or more", theme::PLAIN);
    canvas.text(0, 6, "inverted", theme::PLAIN);
    for (grade, bound) in least.into_iter().chain(GRADES).enumerate() {
        canvas.text(grade * SWATCH, 4, &percent(bound), theme::MUTED);
        for (y, strand) in [(5, Strand::Forward), (7, Strand::Reverse)] {
            if let Some((glyph, style)) = shades::cell([Some((grade, strand)); 2]) {
                canvas.fill(grade * SWATCH..(grade + 1) * SWATCH, y, glyph, style);
            }
        }
    }
}
