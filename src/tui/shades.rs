//! The cells of an identity map: two windows high in colour, and one shade without it.

use ratatui::buffer::Cell;
use ratatui::style::{Color, Modifier, Style};

use super::theme::{self, Colors};
use crate::seq::Strand;

/// For each grade of identity. Nothing else has these colours, so a frame's map can be told by them.
const DIRECT: [u8; 8] = [24, 31, 74, 152, 222, 215, 202, 160];
/// For every two grades, as are the rest.
const INVERTED: [u8; 4] = [60, 97, 134, 201];
const GLYPHS: [char; 4] = ['░', '▒', '▓', '█'];
const BASIC: [Color; 4] = [Color::Blue, Color::Cyan, Color::Yellow, Color::Red];

/// A grade of identity on a strand.
pub(super) type Shade = (usize, Strand);

fn color((grade, strand): Shade) -> Color {
    Color::Indexed(if strand == Strand::Forward { DIRECT[grade] } else { INVERTED[grade / 2] })
}

fn shade_of(shown: Color) -> Option<Shade> {
    let Color::Indexed(index) = shown else { return None };
    let among = |colors: &[u8]| colors.iter().position(|&it| it == index);
    let direct = among(&DIRECT).map(|grade| (grade, Strand::Forward));
    direct.or_else(|| Some((2 * among(&INVERTED)?, Strand::Reverse)))
}

/// The cell of an upper and a lower window. An empty half keeps the terminal's background.
pub(super) fn cell(halves: [Option<Shade>; 2]) -> Option<(char, Style)> {
    match halves.map(|half| half.map(color)) {
        [None, None] => None,
        [Some(upper), None] => Some(('▀', theme::PLAIN.fg(upper))),
        [None, Some(lower)] => Some(('▄', theme::PLAIN.fg(lower))),
        [Some(upper), Some(lower)] => Some(('▀', theme::PLAIN.fg(upper).bg(lower))),
    }
}

/// Rewrites a cell of a map as the shade of its higher half, for a terminal that lacks half blocks
/// or their colours. Any other cell stays as it is.
pub(super) fn flatten(cell: &mut Cell, colors: Colors) {
    let Some(own) = shade_of(cell.fg) else { return };
    let (grade, strand) = shade_of(cell.bg).map_or(own, |lower| lower.max(own));
    let style = theme::PLAIN.fg(match (colors, strand) {
        (Colors::Full, _) => color((grade, strand)),
        (_, Strand::Forward) => BASIC[grade / 2],
        (_, Strand::Reverse) => Color::Magenta,
    });
    cell.reset();
    cell.set_char(GLYPHS[grade / 2]).set_style(style);
    cell.modifier.set(Modifier::UNDERLINED, strand == Strand::Reverse);
}
