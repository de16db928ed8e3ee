//! The colour and the glyph of each kind of unit.

use ratatui::style::{Color, Style};

use crate::tui::{chart, theme};
use crate::worker::jobs::{Pileup, UnitKind};

pub(super) const FLANK: char = '░';

pub(in crate::tui) fn unit_color(kind: UnitKind) -> Color {
    match kind {
        UnitKind::Motif => theme::BLUE,
        UnitKind::Variant(rank) => theme::VARIANTS[rank],
        UnitKind::Other => theme::GREY,
    }
}

/// A variant carries a letter, so that its colour is not the only cue.
pub(super) fn look(kind: UnitKind) -> (char, Style) {
    match kind {
        UnitKind::Motif => ('▆', theme::PLAIN.fg(unit_color(kind))),
        UnitKind::Variant(rank) => (char::from(b'a' + rank as u8), theme::on(unit_color(kind))),
        UnitKind::Other => ('▃', theme::MUTED),
    }
}

/// Each kind of unit in the pile, and its name. A long variant is named by how it differs.
pub(in crate::tui) fn legend(pileup: &Pileup) -> Vec<(UnitKind, String)> {
    let motif = &pileup.motif;
    let name = |unit: &[u8]| {
        let changes: Vec<_> =
            (0..unit.len().min(motif.len())).filter(|&at| unit[at] != motif[at]).collect();
        let change =
            |&at: &usize| format!("{}{}{}", char::from(motif[at]), at + 1, char::from(unit[at]));
        match unit.len() > 12 && unit.len() == motif.len() {
            true if changes.len() <= 2 => changes.iter().map(change).collect::<Vec<_>>().join(","),
            true => format!("{} changes", changes.len()),
            false => chart::motif(unit),
        }
    };
    let variants = pileup
        .variants
        .iter()
        .enumerate()
        .map(|(rank, unit)| (UnitKind::Variant(rank), name(unit)));
    [(UnitKind::Motif, chart::motif(motif))]
        .into_iter()
        .chain(variants)
        .chain([(UnitKind::Other, "other".to_owned())])
        .collect()
}
