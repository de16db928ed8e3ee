//! Swatches of colour, each with what it means.

use super::{INK, LINE, Svg, text_width};

const SWATCH: f64 = 12.0;
const GAP: f64 = 14.0;

/// A colour and its meaning.
pub(crate) type Entry<'a> = (&'a str, String);

/// Draws the entries in lines of `width` from a top left corner, and gives the `y` under them.
/// With a width of 0 they form a column.
pub(crate) fn legend(svg: &mut Svg, [left, top]: [f64; 2], width: f64, entries: &[Entry]) -> f64 {
    let (mut x, mut y) = (left, top);
    for (fill, meaning) in entries {
        let room = SWATCH + 5.0 + text_width(meaning);
        if x > left && x + room > left + width {
            (x, y) = (left, y + LINE);
        }
        svg.rect([x, y, SWATCH, SWATCH], fill);
        svg.text([x + SWATCH + 5.0, y + 10.5], meaning, INK, "");
        svg.include([x + room, y + SWATCH]);
        x += room + GAP;
    }
    y + LINE
}
