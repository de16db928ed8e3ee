//! Drawing the dot plot. Direct words are dots, and inverted ones are strokes that lean the other way.

use ratatui::style::Style;

use super::{DOTS, DotPlot, PANEL_WIDTH, ROWS_ABOVE};
use crate::repeats::dotplot::Plot;
use crate::seq::{Alphabet, Strand};
use crate::text::commas;
use crate::tui::canvas::Canvas;
use crate::tui::session::Session;
use crate::tui::{chart, theme};
use crate::worker::jobs::DotPlotJob;

/// The bit of a braille character for each dot, by column and row.
const BRAILLE_BITS: [[u32; 4]; 2] = [[0x01, 0x02, 0x04, 0x40], [0x08, 0x10, 0x20, 0x80]];

fn look(plot: &Plot, cell: [usize; 2]) -> Option<(char, Style)> {
    let dots = DotPlot::dots_in(plot, cell, Strand::Forward);
    let bits = dots.fold(0, |bits, ([across, down], _)| bits | BRAILLE_BITS[across][down]);
    let inverted = DotPlot::dots_in(plot, cell, Strand::Reverse).count() as u32;
    match (bits.count_ones(), inverted) {
        (0, 0) => None,
        (0, _) => Some(('╱', theme::INVERTED)),
        (direct, _) if direct > inverted => Some((char::from_u32(0x2800 + bits)?, theme::DIRECT)),
        _ => Some(('╳', theme::INVERTED)),
    }
}

impl DotPlot {
    pub(in crate::tui) fn draw(&self, session: &Session, canvas: &mut Canvas) {
        let [own, other] = self.sequences(session);
        let width = canvas.width().saturating_sub(PANEL_WIDTH + 1);
        let against = if own == other { "itself" } else { &other.name };
        let mut left = canvas.part(0, 0, width, usize::MAX);
        self.draw_plot(session, &mut left.pane("Dot plot", &format!("against {against}"), true));
        canvas.divider(width);
        self.draw_panel(session, &mut canvas.from(width + 1, 0).pane("Key", "", false).from(1, 0));
    }

    fn draw_plot(&self, session: &Session, canvas: &mut Canvas) {
        let (margin, step, window) =
            (self.margin(session), self.cell_letters(session), self.window(session));
        let [own, other] = self.sequences(session);
        let [columns, rows] = [0, 1].map(|axis| window[axis].len().div_ceil(step[axis]));
        chart::ruler(&mut canvas.from(margin, 0), 0, window[0].shifted(own.offset), step[0]);
        let (down, every) = (window[1].shifted(other.offset), chart::round_step(3 * step[1]));
        let mut canvas = canvas.from(0, ROWS_ABOVE - 1);
        (0..rows).for_each(|y| canvas.put(margin - 1, y, '│', theme::MUTED));
        for position in (down.start / every + 1..=down.end / every).map(|tick| tick * every) {
            canvas.text_before(
                margin,
                (position - 1 - down.start) / step[1],
                &format!("{}┤", commas(position)),
                theme::MUTED,
            );
        }

        let mut canvas = canvas.from(margin, 0);
        let Some(plot) = session.worker.result::<DotPlotJob>() else {
            canvas.paragraph(
                1,
                1,
                &chart::absence(session.worker.status::<DotPlotJob>()),
                theme::MUTED,
            );
            return;
        };
        let [column, row] = self.crosshair_cell(session);
        if canvas.is_live() {
            canvas.fill(0..columns, row, '╌', theme::MUTED);
            (0..rows).for_each(|y| {
                canvas.put(column, y, if y == row { '┼' } else { '╎' }, theme::MUTED)
            });
        }
        for cell in (0..rows).flat_map(|y| (0..columns).map(move |x| [x, y])) {
            if let Some((glyph, style)) = look(plot, cell) {
                canvas.put(cell[0], cell[1], glyph, style);
            }
        }
        canvas.restyle(column, row, theme::CURSOR);
    }

    fn draw_panel(&self, session: &Session, canvas: &mut Canvas) {
        let (sequences, unit) = (self.sequences(session), session.sequence.alphabet.unit());
        let (dot, is_live) = (self.dot_at_crosshair(session), canvas.is_live());
        let position = |axis: usize, at: usize| commas(sequences[axis].offset + at + 1);
        let mut lines = Vec::new();
        for (axis, arrow) in ['→', '↓'].into_iter().enumerate() {
            lines.push((
                format!("{arrow} {}", chart::shortened(&sequences[axis].name, PANEL_WIDTH - 4)),
                theme::PLAIN,
            ));
            lines.extend(is_live.then(|| {
                (format!("  {}", position(axis, self.crosshair(session)[axis])), theme::STRONG)
            }));
        }
        match dot.filter(|_| is_live) {
            Some((dot, strand)) => {
                let (kind, style) = if strand == Strand::Forward {
                    ("direct", theme::DIRECT)
                } else {
                    ("inverted", theme::INVERTED)
                };
                lines.push((format!("{kind}: Enter aligns it"), style));
                lines.push((format!("{} with {}", position(0, dot.x), position(1, dot.y)), style));
            }
            None if is_live => {
                lines.extend(["no repeat here", ""].map(|text| (text.to_owned(), theme::MUTED)))
            }
            None => {}
        }
        let auto = if session.settings.word.is_none() { " (auto)" } else { "" };
        let mut notes = vec![String::new(), format!("word {} {unit}{auto}", self.word(session))];
        notes.push(format!("{} {unit} a column", commas(self.scale(session) * DOTS[0])));
        let sampling = session.worker.result::<DotPlotJob>().map_or(1, |plot| plot.sampling);
        notes.extend((sampling > 1).then(|| format!("1 word in {sampling} is plotted")));
        lines.extend(notes.into_iter().chain([String::new()]).map(|note| (note, theme::PLAIN)));
        lines.push(("⠑⢄ direct".to_owned(), theme::DIRECT));
        if session.sequence.alphabet == Alphabet::Dna {
            lines.extend(["╱  inverted", "╳  both"].map(|text| (text.to_owned(), theme::INVERTED)));
        }
        for (y, (text, style)) in lines.iter().enumerate() {
            canvas.text(0, y, text, *style);
        }
    }
}
