//! The text of the help and of the list of parameters.

use ratatui::style::Style;
use ratatui::text::Line;

use super::page::Page;
use crate::tui::action::ViewKind;
use crate::tui::app::COMMANDS;
use crate::tui::canvas::{styled, wrap};
use crate::tui::keymap::BINDINGS;
use crate::tui::settings::Settings;
use crate::tui::theme::{self, ACCENT, BAD, DIRECT, INVERTED, LIT, MUTED, PLAIN, STRONG, WARNING};

/// The inside of the dialog on a screen of 80 columns.
const PAGE_WIDTH: usize = 76;
const KEY_WIDTH: usize = 15;

type Sample = Vec<(&'static str, Style)>;

fn legend(view: ViewKind) -> Vec<(Sample, &'static str)> {
    let (deep, pale, blue) = (theme::unit(0, 0), theme::unit(0, 1), theme::repeat(0));
    match view {
        ViewKind::Browse => vec![
            (
                vec![("CAG", deep), ("CAG", pale), ("CAG", deep)],
                "the units of a tandem repeat, in two shades",
            ),
            (
                vec![("CAA", theme::INTERRUPTION), (" ▲", WARNING)],
                "an interruption: a unit or base that differs",
            ),
            (vec![("CAG×21 +2", blue)], "21 exact copies in a row, and 2 more units in the tract"),
            (vec![("CA", theme::PARTIAL)], "part of a unit, at the end of a repeat"),
            (
                vec![("╰─ CAG × 22 ─╯", blue)],
                "a repeat and its copies; pure = exact copies in a row",
            ),
            (
                vec![
                    ("C", theme::CURSOR),
                    (" ▼ ", STRONG),
                    ("AC", theme::SELECTED),
                    (" ", PLAIN),
                    ("GT", theme::FOUND),
                ],
                "the cursor; the selection; a found motif or a copy",
            ),
            (vec![("▴22", WARNING)], "was: this step cut a repeat of 22 copies down to this one"),
            (
                vec![("CAG", theme::TEMPLATE), (" ═══", ACCENT)],
                "next: the copy that the next step keeps",
            ),
            (vec![("CAG", theme::DOOMED), (" ×××", BAD)], "next: the copies that it cuts"),
            (
                vec![
                    ("▁▃█", blue),
                    ("[", STRONG),
                    ("▂", blue),
                    ("]", STRONG),
                    ("··", MUTED),
                    ("◆", LIT),
                ],
                "record: repeat density, the window, not searched, a copy",
            ),
            (
                vec![("17", ACCENT), ("/", MUTED), ("24", WARNING), (" · ?", MUTED)],
                "a sample: a loss and a gain; as the reference; not decided",
            ),
            (
                vec![("19*", STRONG), (" ≥45", WARNING), (" 45!", BAD)],
                "only the sequence differs; no read spans it; in a disease range",
            ),
            (vec![("▼+412 AAGGG", WARNING)], "a repeat that only the sample has, and its bases"),
            (
                vec![("▂▆+515", WARNING), (" ▾", ACCENT), (" ░", MUTED)],
                "a sample from afar: bases gained; lost; not read yet",
            ),
            (vec![("▁▄▇", BAD)], "cut lane: the share of a column that is gone"),
            (
                vec![("━━▶", DIRECT), (" ◀══", INVERTED), (" ×3", DIRECT)],
                "a direct and an inverted copy; its occurrences",
            ),
            (vec![("━■██━█▶", PLAIN.fg(theme::ORANGE))], "features: a gene, its exons and its CDS"),
            (vec![("▁▃▇█", DIRECT)], "match lane: the longest match that runs through here"),
            (
                vec![("|", MUTED), (" ---", WARNING), (" acgt", MUTED)],
                "alignment: a match; a gap; unaligned bases",
            ),
            (vec![("+8 × CAG", WARNING)], "a gap of whole units: B has 8 more than A"),
        ],
        ViewKind::Alleles => vec![
            (vec![("███ ▅▅▅", blue)], "the usual motif, in an allele's consensus and in a read"),
            (
                vec![("a", theme::on(theme::UNITS[1])), ("b", theme::on(theme::UNITS[2]))],
                "other units, named under the rows; read errors get none",
            ),
            (
                vec![("▒▒ ▓▓", PLAIN.fg(theme::UNITS[3]))],
                "a neighbouring repeat, which is not counted",
            ),
            (
                vec![("░░", MUTED), (" cg", PLAIN)],
                "a flank that was found; close up, a misread unit",
            ),
            (
                vec![("≥40", PLAIN), (" ◂ ▸", WARNING)],
                "a lower bound: the read ends inside the tract",
            ),
            (vec![("├──◆──┤", WARNING)], "the likeliest length of an allele, and its 95% interval"),
            (vec![("▏40━━━", BAD)], "a range: a tract has the class in which its last copy lies"),
            (
                ["▁", "▃", "▅", "▇"]
                    .into_iter()
                    .zip(theme::METHYLATION.map(|it| PLAIN.fg(it)))
                    .collect(),
                "methylation, in quarters from none to full",
            ),
            (
                vec![("CAG×54", deep), ("[52-57]", MUTED)],
                "folded: the typical copies; the least and most of any row",
            ),
            (
                vec![("~ ", WARNING), ("--", MUTED)],
                "a count is left out of a folded row; a gap in the units",
            ),
        ],
        ViewKind::DotPlot => vec![
            (vec![("⠑⢄", DIRECT)], "a k-mer in both, on the same strand"),
            (vec![("╱ ╳", INVERTED)], "a k-mer and its reverse complement; both kinds"),
            (vec![("▀▄ ░▒▓█", PLAIN)], "from afar: the identity of two windows, as in the key"),
            (vec![("╌┼╌ ▴▾", MUTED)], "the crosshair; in a map, on a cell's upper or lower window"),
        ],
        ViewKind::Tree => vec![
            (vec![("█▓▒░", blue), (" ·", MUTED)], "near to far; not computed yet"),
            (vec![("├───┤", MUTED)], "the scale of the branches"),
            (vec![("●", BAD)], "a split that the reference tree lacks"),
        ],
        ViewKind::Loci => vec![
            (vec![("CAG × 17/24", PLAIN)], "the copies of each allele, as the ranges count them"),
            (vec![("AAAAG × 115", PLAIN)], "a benign motif, where only another one is pathogenic"),
            (vec![("≥29 ~62", PLAIN)], "no read spans it: a lower bound; an estimate"),
            (vec![("45!", BAD), (" 17*", PLAIN)], "it makes a finding; it has a note"),
            (
                vec![("▂█▃", DIRECT), (" ▲", STRONG)],
                "the alleles of a cohort or the controls; the sample's",
            ),
            (
                vec![("GQ", MUTED), (" 3/232", PLAIN)],
                "the genotype's quality; control alleles at least as long",
            ),
            (
                vec![("───", DIRECT), ("··", MUTED), ("╍╍", WARNING), ("━━━", BAD)],
                "normal, in no range, between, pathogenic; each to its scale",
            ),
            (vec![("● ▶", STRONG)], "an allele of any sample; one that no read spans"),
            (vec![("──┼──", MUTED)], "without ranges: shorter or longer than the reference"),
            (vec![("HP 1, 5mC 80%", PLAIN)], "the haplotype tag of its reads; its methylation"),
        ],
    }
}

fn entry(key: &str, text: &str, width: usize) -> Vec<Line<'static>> {
    let keys = [key].into_iter().chain(std::iter::repeat(""));
    let line = |(key, text)| {
        Line::from(vec![styled(format!("{key:width$}"), STRONG), styled(text, PLAIN)])
    };
    keys.zip(wrap(text, PAGE_WIDTH - width)).map(line).collect()
}

fn section(heading: String, entries: impl Iterator<Item = Line<'static>>) -> Vec<Line<'static>> {
    [Line::from(styled(heading, ACCENT))]
        .into_iter()
        .chain(entries)
        .chain([Line::default()])
        .collect()
}

pub(super) fn help(view: ViewKind) -> Page {
    let keys = |view| {
        BINDINGS
            .iter()
            .filter(move |binding| binding.view == view)
            .flat_map(|binding| entry(binding.label, binding.help, KEY_WIDTH))
    };
    let marks = legend(view).into_iter().map(|(sample, meaning)| {
        let mut line = Line::from_iter(sample.into_iter().map(|(text, style)| styled(text, style)));
        line.push_span(format!("{:1$}{meaning}", "", KEY_WIDTH.saturating_sub(line.width())));
        line
    });
    let commands = COMMANDS.iter().flat_map(|command| {
        entry(&format!(":{} {}", command.name, command.arguments), command.help, 26)
    });
    let mut lines = [
        section(
            format!("Keys in {} (the legend and the commands follow)", view.title()),
            keys(Some(view)),
        ),
        section("Legend".to_owned(), marks),
        section("Keys everywhere".to_owned(), keys(None)),
        section("Commands".to_owned(), commands),
    ]
    .concat();
    lines.push(Line::from(styled(
        "The mouse clicks, drags to select, and scrolls; over Track it zooms.",
        MUTED,
    )));
    Page::new("Help", lines)
}

pub(super) fn settings(settings: &Settings) -> Page {
    let line = |(name, value, meaning): (&str, String, &str)| {
        Line::from(vec![
            styled(format!("{name:14}"), STRONG),
            styled(format!("{value:10}"), ACCENT),
            styled(meaning, PLAIN),
        ])
    };
    Page::new("Parameters for :set NAME VALUE", settings.list().into_iter().map(line).collect())
}
