//! What the terminal can show. Every view draws with all colours and glyphs, and the finished
//! frame is then brought down to this.

use ratatui::buffer::Buffer;

use super::shades;
use super::theme::Colors;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Appearance {
    pub(crate) colors: Colors,
    pub(crate) ascii: bool,
}

impl Appearance {
    /// Judges the terminal by its environment; `variable` looks up a name there.
    pub(crate) fn detect(variable: impl Fn(&str) -> Option<String>) -> Self {
        let set = |name: &str| variable(name).filter(|value| !value.is_empty());
        let term = set("TERM").unwrap_or_default();
        let is_rich = ["256", "direct", "kitty", "alacritty", "foot", "ghostty", "wezterm"]
            .iter()
            .any(|word| term.contains(word));
        let colors = if set("NO_COLOR").is_some() || term == "dumb" || term.starts_with("vt") {
            Colors::None
        } else if is_rich || set("COLORTERM").is_some() {
            Colors::Full
        } else {
            Colors::Basic
        };
        let locale = ["LC_ALL", "LC_CTYPE", "LANG"].into_iter().find_map(set).unwrap_or_default();
        Self { colors, ascii: !locale.to_lowercase().replace('-', "").contains("utf8") }
    }

    pub(super) fn adapt(self, frame: &mut Buffer) {
        for cell in &mut frame.content {
            if self.ascii || self.colors != Colors::Full {
                shades::flatten(cell, self.colors);
            }
            self.colors.adapt(cell);
            if self.ascii && !cell.symbol().is_ascii() {
                cell.set_char(cell.symbol().chars().next().map_or('?', in_ascii));
            }
        }
    }
}

fn in_ascii(glyph: char) -> char {
    match glyph {
        '─' | '╌' | '−' | '–' => '-',
        '━' | '═' => '=',
        '│' | '╎' | '▏' => '|',
        '┌' | '┐' | '├' | '┤' | '┬' | '┴' | '┼' | '╭' | '╮' | '╰' | '╯' | '└' | '┘' | '±' => {
            '+'
        }
        '╍' | '…' => '~',
        '▶' | '▸' | '→' | '≥' => '>',
        '◀' | '◂' | '←' | '≤' => '<',
        '▲' | '▴' | '↑' => '^',
        '▼' | '▾' | '↓' => 'v',
        '×' | '╳' => 'x',
        '╲' => '\\',
        '╱' => '/',
        '▁' => '_',
        '·' | '▂' | '░' => '.',
        '▃' | '▒' => ':',
        '▄' | '▅' | '▓' => 'o',
        '▆' | '▇' | '█' | '▀' | '▌' | '▐' | '■' => '#',
        '●' | '◆' | '\u{2800}'..='\u{28ff}' => '*',
        _ => '?',
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn detected(environment: &str) -> (Colors, bool) {
        let appearance = Appearance::detect(|name| {
            let mut pairs = environment.split(' ').filter_map(|pair| pair.split_once('='));
            pairs.find(|pair| pair.0 == name).map(|pair| pair.1.to_owned())
        });
        (appearance.colors, appearance.ascii)
    }

    #[test]
    fn the_environment_decides_colours_and_glyphs() {
        assert_eq!(detected("TERM=xterm-256color LANG=en_GB.UTF-8"), (Colors::Full, false));
        assert_eq!(detected("TERM=screen LANG=de_DE.utf8 NO_COLOR="), (Colors::Basic, false));
        assert_eq!(detected("TERM=xterm-256color NO_COLOR=1"), (Colors::None, true));
        assert_eq!(detected("TERM=linux LANG=C.UTF-8 LC_ALL=C"), (Colors::Basic, true));
    }
}
