//! Drawing the frame and the panel, and the k-mers: direct ones are dots, and inverted ones strokes
//! that lean the other way.

use ratatui::style::Style;

use super::{DOTS, DotPlot, PANEL_WIDTH, ROWS_ABOVE, map};
use crate::repeats::dotplot::kmers::Plot;
use crate::seq::{Alphabet, Strand};
use crate::text::commas;
use crate::tui::canvas::Canvas;
use crate::tui::session::Session;
use crate::tui::{chart, theme};
use crate::worker::jobs::{DotPlotJob, Picture};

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
        let kind = if self.is_map(session) { "identity " } else { "" };
        self.draw_plot(
            session,
            &mut left.pane("Dot plot", &format!("{kind}against {against}"), true),
        );
        canvas.divider(width);
        self.draw_panel(session, &mut canvas.from(width + 1, 0).pane("Key", "", false).from(1, 0));
    }

    fn draw_plot(&self, session: &Session, canvas: &mut Canvas) {
        let (margin, step, window) =
            (self.margin(session), self.cell_bases(session), self.window(session));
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
        let Some(picture) = Self::picture(session) else {
            canvas.paragraph(
                1,
                1,
                &chart::absence(session.worker.status::<DotPlotJob>()),
                theme::MUTED,
            );
            return;
        };
        let [column, down] = self.crosshair_spot(session);
        let row = if self.is_map(session) { down / 2 } else { down };
        if canvas.is_live() {
            canvas.fill(0..columns, row, '╌', theme::MUTED);
            (0..rows).for_each(|y| {
                canvas.put(column, y, if y == row { '┼' } else { '╎' }, theme::MUTED)
            });
        }
        for cell in (0..rows).flat_map(|y| (0..columns).map(move |x| [x, y])) {
            let look = match picture {
                Picture::Kmers(plot) => look(plot, cell),
                Picture::Identity(map) => map::look(map, cell),
            };
            if let Some((glyph, style)) = look {
                canvas.put(cell[0], cell[1], glyph, style);
            }
        }
        match self.is_map(session) && canvas.is_live() {
            true => canvas.put(column, row, ['▴', '▾'][down % 2], theme::CURSOR),
            false => canvas.restyle(column, row, theme::CURSOR),
        }
    }

    fn draw_panel(&self, session: &Session, canvas: &mut Canvas) {
        let picture = Self::picture(session);
        let mut lines = Vec::new();
        for (axis, arrow) in ['→', '↓'].into_iter().enumerate() {
            let name = chart::shortened(&self.sequences(session)[axis].name, PANEL_WIDTH - 4);
            lines.push((format!("{arrow} {name}"), theme::PLAIN));
            let place = match picture {
                Some(Picture::Identity(map)) => self.window_label(session, map, axis),
                _ => self.position(session, axis, self.crosshair(session)[axis]),
            };
            lines.extend(canvas.is_live().then(|| (format!("  {place}"), theme::STRONG)));
        }
        match picture {
            Some(Picture::Kmers(plot)) => {
                lines.extend(self.word_reading(session).into_iter().filter(|_| canvas.is_live()));
                lines.extend(self.kmer_key(session, plot));
            }
            Some(Picture::Identity(map)) => {
                lines.extend(self.reading(session, map).into_iter().filter(|_| canvas.is_live()));
                map::draw_key(map, &mut canvas.from(0, lines.len() + 1));
            }
            None => {}
        }
        for (y, (text, style)) in lines.iter().enumerate() {
            canvas.text(0, y, text, *style);
        }
    }

    fn position(&self, session: &Session, axis: usize, at: usize) -> String {
        commas(self.sequences(session)[axis].offset + at + 1)
    }

    fn word_reading(&self, session: &Session) -> [(String, Style); 2] {
        let Some((dot, strand)) = self.dot_at_crosshair(session) else {
            return ["no repeat here", ""].map(|text| (text.to_owned(), theme::MUTED));
        };
        let (kind, style) = match strand {
            Strand::Forward => ("direct", theme::DIRECT),
            Strand::Reverse => ("inverted", theme::INVERTED),
        };
        let (own, other) = (self.position(session, 0, dot.x), self.position(session, 1, dot.y));
        [format!("{kind}: Enter aligns it"), format!("{own} with {other}")].map(|it| (it, style))
    }

    fn kmer_key(&self, session: &Session, plot: &Plot) -> Vec<(String, Style)> {
        let unit = session.sequence.alphabet.unit();
        let auto = if session.settings.kmer.is_none() { " (auto)" } else { "" };
        let mut notes = vec![String::new(), format!("k-mer {} {unit}{auto}", plot.k)];
        notes.push(format!("{} {unit} a column", commas(self.scale(session) * DOTS[0])));
        notes.extend(
            (plot.sampling > 1).then(|| format!("1 k-mer in {} is plotted", plot.sampling)),
        );
        notes.push(String::new());
        let mut lines: Vec<_> = notes.into_iter().map(|note| (note, theme::PLAIN)).collect();
        lines.push(("⠑⢄ direct".to_owned(), theme::DIRECT));
        if session.sequence.alphabet == Alphabet::Dna {
            lines.extend(["╱  inverted", "╳  both"].map(|text| (text.to_owned(), theme::INVERTED)));
        }
        lines
    }
}
