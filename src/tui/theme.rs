//! Every colour, and its stand-in on a terminal with 16 colours or none.
//!
//! The background is never known, so text uses mid-tones that read on black and on white, and a
//! shaded cell sets both of its colours. The hues stay apart under red-green colour blindness.

use ratatui::buffer::Cell;
use ratatui::style::{Color, Modifier, Style};

use crate::repeats::loci::Class;
use crate::seq::Alphabet;
use crate::waterfall::{HUES, METHYLATION_GRADES};

pub(super) const BLUE: Color = Color::Indexed(33);
pub(super) const GREEN: Color = Color::Indexed(36);
pub(super) const ORANGE: Color = Color::Indexed(172);
pub(super) const PINK: Color = Color::Indexed(168);
pub(super) const PURPLE: Color = Color::Indexed(135);
pub(super) const GREY: Color = Color::Indexed(244);
const RED: Color = Color::Indexed(167);
const WHITE: Color = Color::Indexed(231);
const BLACK: Color = Color::Indexed(16);
const DEEP_BLUE: Color = Color::Indexed(25);
const PALE_BLUE: Color = Color::Indexed(117);
const DEEP_PURPLE: Color = Color::Indexed(55);
const PALE_PURPLE: Color = Color::Indexed(183);
const AMBER: Color = Color::Indexed(214);
const ROSE: Color = Color::Indexed(218);
const MINT: Color = Color::Indexed(151);
const STRAW: Color = Color::Indexed(185);
const OLIVE: Color = Color::Indexed(107);

/// A colour, its stand-in among 16, and what marks a cell with it as background when there is none.
const FALLBACKS: [(Color, Color, Modifier); 18] = [
    (BLUE, Color::LightBlue, Modifier::REVERSED),
    (GREEN, Color::Green, Modifier::REVERSED),
    (ORANGE, Color::Red, Modifier::REVERSED),
    (PINK, Color::Magenta, Modifier::REVERSED),
    (PURPLE, Color::Magenta, Modifier::REVERSED),
    (GREY, Color::DarkGray, Modifier::REVERSED),
    (RED, Color::LightRed, Modifier::REVERSED),
    (WHITE, Color::White, Modifier::empty()),
    (BLACK, Color::Black, Modifier::empty()),
    (DEEP_BLUE, Color::Blue, Modifier::BOLD.union(Modifier::UNDERLINED)),
    (PALE_BLUE, Color::LightCyan, Modifier::empty()),
    (DEEP_PURPLE, Color::Magenta, Modifier::BOLD.union(Modifier::UNDERLINED)),
    (PALE_PURPLE, Color::Gray, Modifier::empty()),
    (AMBER, Color::Yellow, Modifier::REVERSED),
    (ROSE, Color::LightRed, Modifier::REVERSED),
    (MINT, Color::Green, Modifier::REVERSED),
    (STRAW, Color::LightYellow, Modifier::REVERSED),
    (OLIVE, Color::LightGreen, Modifier::REVERSED),
];

pub(super) const PLAIN: Style = Style::new();
pub(super) const STRONG: Style = PLAIN.add_modifier(Modifier::BOLD);
pub(super) const MUTED: Style = PLAIN.fg(GREY);
pub(super) const ACCENT: Style = STRONG.fg(BLUE);
pub(super) const GOOD: Style = STRONG.fg(GREEN);
pub(super) const WARNING: Style = STRONG.fg(ORANGE);
pub(super) const BAD: Style = STRONG.fg(RED);
pub(super) const CURSOR: Style = STRONG.add_modifier(Modifier::REVERSED);
pub(super) const DIRECT: Style = PLAIN.fg(GREEN);
pub(super) const INVERTED: Style = PLAIN.fg(PURPLE);
pub(super) const LIT: Style = STRONG.fg(PINK);
pub(super) const INTERRUPTION: Style = STRONG.fg(BLACK).bg(AMBER);
pub(super) const PARTIAL: Style = PLAIN.fg(BLUE).add_modifier(Modifier::UNDERLINED);
pub(super) const FOUND: Style = PLAIN.fg(BLACK).bg(ROSE);
pub(super) const SELECTED: Style = PLAIN.fg(BLACK).bg(MINT);
pub(super) const TEMPLATE: Style = STRONG.fg(WHITE).bg(DEEP_BLUE);
pub(super) const DOOMED: Style = PLAIN.fg(RED).add_modifier(Modifier::CROSSED_OUT);

/// The units of a waterfall, the usual motif first.
pub(super) const UNITS: [Color; HUES] =
    [BLUE, AMBER, PINK, GREEN, PALE_PURPLE, PALE_BLUE, ROSE, MINT, ORANGE, PURPLE, STRAW, OLIVE];
/// The grades of methylation, from none to full.
pub(super) const METHYLATION: [Color; METHYLATION_GRADES.len()] = [BLUE, GREEN, ORANGE, RED];

/// Dark text on a light colour.
pub(super) fn on(color: Color) -> Style {
    PLAIN.fg(BLACK).bg(color)
}

/// The shade of a unit. Units alternate in lightness, and neighbouring repeats in hue.
pub(super) fn unit(repeat: usize, unit: usize) -> Style {
    let (deep, pale) = [(DEEP_BLUE, PALE_BLUE), (DEEP_PURPLE, PALE_PURPLE)][repeat % 2];
    if unit.is_multiple_of(2) { PLAIN.fg(WHITE).bg(deep) } else { PLAIN.fg(BLACK).bg(pale) }
}

/// The colour that goes with the shades of [`unit`].
pub(super) fn repeat(repeat: usize) -> Style {
    PLAIN.fg([BLUE, PURPLE][repeat % 2])
}

/// A cell of a heat map, for a share from 0 to 1. The cell's text or glyph gives the value too.
pub(super) fn heat(share: f64) -> Style {
    match share {
        ..=0.0 => MUTED,
        ..0.25 => PLAIN.fg(BLUE),
        ..0.6 => unit(0, 1),
        _ => unit(0, 0),
    }
}

pub(super) fn class(class: Option<Class>) -> Style {
    match class {
        Some(Class::Normal) => GOOD,
        Some(Class::Pathogenic | Class::FullPenetrance) => BAD,
        _ => WARNING,
    }
}

/// Bases by kind; residues by chemistry.
pub(super) fn letter(letter: u8, alphabet: Alphabet) -> Style {
    PLAIN.fg(match (alphabet, letter) {
        (Alphabet::Dna, b'A') => GREEN,
        (Alphabet::Dna, b'C') => BLUE,
        (Alphabet::Dna, b'G') => ORANGE,
        (Alphabet::Dna, b'T') => PINK,
        (Alphabet::Dna, _) | (_, b'X') => GREY,
        (_, b'Q' | b'N' | b'S' | b'T') => GREEN,
        (_, b'K' | b'R' | b'H') => PINK,
        (_, b'D' | b'E') => PURPLE,
        (_, b'G' | b'P') => ORANGE,
        (_, b'*') => RED,
        _ => BLUE,
    })
}

/// How many colours the terminal has. True colour is never used.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub(crate) enum Colors {
    /// The 256-colour palette
    #[value(name = "256")]
    Full,
    /// The terminal's own 16 colours
    #[value(name = "16")]
    Basic,
    /// Bold, underline and reverse video only
    None,
}

impl Colors {
    /// Rewrites a cell that was drawn in the full palette.
    pub(super) fn adapt(self, cell: &mut Cell) {
        let fallback = |color| FALLBACKS.iter().find(|fallback| fallback.0 == color);
        match self {
            Self::Full => {}
            Self::Basic => {
                cell.fg = fallback(cell.fg).map_or(cell.fg, |fallback| fallback.1);
                cell.bg = fallback(cell.bg).map_or(cell.bg, |fallback| fallback.1);
            }
            Self::None => {
                cell.modifier |= fallback(cell.bg).map_or(Modifier::empty(), |fallback| fallback.2);
                (cell.fg, cell.bg) = (Color::Reset, Color::Reset);
            }
        }
    }
}
