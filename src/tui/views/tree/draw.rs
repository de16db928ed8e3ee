//! Drawing the Tree view.

use ratatui::text::Line;

use super::{Columns, ROWS_ABOVE, TreeView, branches, joined};
use crate::compare::distance::{Matrix, Method, all_pairs};
use crate::compare::tree::Difference;
use crate::text::{commas, counted, significant};
use crate::tui::canvas::{Canvas, styled};
use crate::tui::session::Session;
use crate::tui::{chart, theme};
use crate::worker::jobs::{Joined, MatrixJob, TreeJob};

impl TreeView {
    fn title(&self, session: &Session) -> String {
        let (settings, records) = (&session.settings, session.library.records.len());
        let mut parts = vec![match settings.distance {
            _ if self.opened_matrix(session).is_some() => "from the opened matrix".to_owned(),
            method if method.takes_k() => format!("{method}, k = {}", settings.matches.k),
            Method::Cover if let Some(length) = settings.segment_length => {
                format!("cover, l = {length}")
            }
            method => method.to_string(),
        }];
        parts.extend(settings.circular.then(|| "circular".to_owned()));
        parts.extend(self.matrix(session).map(|matrix| {
            match matrix.len() < records && self.opened_matrix(session).is_none() {
                true => format!(
                    "the {} {} records of {}",
                    commas(matrix.len()),
                    session.sequence.alphabet,
                    commas(records)
                ),
                false => counted(matrix.len(), "record"),
            }
        }));
        let rows = self.matrix(session).filter(|matrix| matrix.len() > self.rows());
        parts.extend(
            rows.map(|_| format!("rows {}-{}", self.first[1] + 1, self.first[1] + self.rows())),
        );
        parts.join(" · ")
    }

    pub(in crate::tui) fn draw(&self, session: &Session, canvas: &mut Canvas) {
        let mut canvas = canvas.pane("Tree", &self.title(session), true);
        let status = session.worker.status::<TreeJob>().or(session.worker.status::<MatrixJob>());
        let Some(matrix) = self.matrix(session) else {
            canvas.paragraph(1, 1, &chart::absence(status), theme::MUTED);
            return;
        };
        let (columns, joined, rows) =
            (self.columns(matrix), joined(session), self.rows().min(matrix.len()));
        let difference = joined.and_then(|joined| joined.difference.as_ref()?.as_ref().ok());
        let mut tree = canvas.part(1, ROWS_ABOVE - 1, columns.tree.saturating_sub(1), rows);
        let per_column = match joined {
            Some(joined) => {
                let marked = difference.map_or(&[][..], |difference| &difference.only_in_a);
                branches::draw(&joined.tree, marked, self.first[1], &mut tree)
            }
            None => {
                tree.paragraph(0, 0, &chart::absence(status), theme::MUTED);
                None
            }
        };
        self.draw_heat_map(
            session,
            matrix,
            &columns,
            &mut canvas.part(columns.tree, 0, usize::MAX, rows + 2),
        );
        if let Some(length) = per_column {
            canvas.part(1, rows + 1, columns.tree, 1).text(
                0,
                0,
                &format!("├───┤ {}", significant(4.0 * length)),
                theme::MUTED,
            );
        }
        self.draw_footer(session, matrix, &mut canvas.from(1, self.rows() + 2));
        if let Some((joined, difference)) = joined.zip(difference).filter(|_| self.lists_splits) {
            draw_splits(
                session,
                joined,
                difference,
                &mut canvas.part(columns.tree + columns.names, 0, usize::MAX, self.rows() + 2),
            );
        }
    }

    fn draw_heat_map(
        &self,
        session: &Session,
        matrix: &Matrix,
        columns: &Columns,
        canvas: &mut Canvas,
    ) {
        let (count, digits) = (matrix.len(), matrix.len().to_string().len());
        let known =
            all_pairs(count).map(|(i, j)| matrix.get(i, j)).filter(|distance| !distance.is_nan());
        let (least, most) = known
            .fold((f64::NAN, f64::NAN), |(least, most), value| (least.min(value), most.max(value)));
        let across = self.first[0]..count.min(self.first[0] + columns.cells);
        let x_of = |column: usize| columns.names + (column - across.start) * columns.cell;
        for (y, row) in (self.first[1]..count).take(self.rows()).enumerate() {
            let (leaf, style) = (
                Self::leaf(session, row),
                if self.cursor.contains(&row) && canvas.is_live() {
                    theme::ACCENT
                } else {
                    theme::PLAIN
                },
            );
            canvas.text(
                1,
                y + 1,
                &chart::shortened(&matrix.names()[leaf], columns.names - digits - 3),
                style,
            );
            canvas.text_before(columns.names - 1, y + 1, &(row + 1).to_string(), theme::MUTED);
            for column in across.clone() {
                let distance = matrix.get(leaf, Self::leaf(session, column));
                let (glyph, style) = match distance {
                    _ if [column, row] == self.cursor && canvas.is_live() => ('◆', theme::CURSOR),
                    _ if column == row => ('╲', theme::MUTED),
                    _ if distance.is_nan() => ('·', theme::MUTED),
                    _ => (
                        chart::shade((most - distance) / (most - least).max(f64::MIN_POSITIVE)),
                        theme::repeat(0),
                    ),
                };
                let cell = x_of(column)..x_of(column + 1);
                match glyph {
                    '◆' | '╲' | '·' => {
                        canvas.text(cell.start, y + 1, &format!("{glyph:^0$}", columns.cell), style)
                    }
                    _ => canvas.text(
                        cell.start,
                        y + 1,
                        &glyph.to_string().repeat(columns.cell),
                        style,
                    ),
                };
            }
        }
        let every = chart::round_step((digits + 1).div_ceil(columns.cell));
        for column in across.clone().filter(|column| (column + 1) % every == 0) {
            canvas.text(x_of(column), 0, &(column + 1).to_string(), theme::MUTED);
        }
        let scale = vec![
            styled(significant(least) + " ", theme::MUTED),
            styled("█▓▒░", theme::repeat(0)),
            styled(format!(" {}", significant(most)), theme::MUTED),
        ];
        let scale = Line::from(scale);
        let x = columns.names.min(canvas.width().saturating_sub(scale.width() + 1));
        canvas.line(x, self.rows().min(count) + 1, &scale);
    }

    fn draw_footer(&self, session: &Session, matrix: &Matrix, canvas: &mut Canvas) {
        let [column, row] = self.cursor.map(|place| Self::leaf(session, place));
        if let (Some(own), Some(other), true) =
            (matrix.names().get(row), matrix.names().get(column), canvas.is_live())
        {
            let end = canvas.text(0, 0, &significant(matrix.get(row, column)), theme::STRONG);
            canvas.text(end, 0, &format!(" between {own} and {other}"), theme::PLAIN);
        }
        match joined(session).and_then(|joined| joined.difference.as_ref()) {
            Some(Ok(difference)) if difference.distance() == 0 => {
                canvas.text(0, 1, "RF 0: the same splits as the reference tree", theme::GOOD)
            }
            Some(Ok(difference)) => {
                let text = format!(
                    "RF {} from the reference · ● marks a split that it lacks",
                    difference.distance()
                );
                canvas.text(0, 1, &text, theme::WARNING)
            }
            Some(Err(why)) => canvas.text(0, 1, why, theme::BAD),
            None if session.library.reference_tree.is_some() || !canvas.is_live() => 0,
            None => {
                canvas.text(0, 1, ":open TREE.nwk compares with a reference tree", theme::MUTED)
            }
        };
    }
}

fn draw_splits(session: &Session, joined: &Joined, difference: &Difference, canvas: &mut Canvas) {
    let Some(reference) = &session.library.reference_tree else { return };
    canvas.clear();
    let mut y = 0;
    for (heading, tree, nodes) in [
        ("Only in this tree", &joined.tree, &difference.only_in_a),
        ("Only in the reference", reference, &difference.only_in_b),
    ] {
        canvas.text(0, y, &format!("{heading}: {}", counted(nodes.len(), "split")), theme::STRONG);
        y += 1;
        for &node in nodes.iter().take(canvas.height()) {
            canvas.put(0, y, '●', theme::BAD);
            y = canvas.paragraph(2, y, &tree.split(node).join(", "), theme::PLAIN);
        }
    }
    if let Some(last) = canvas.height().checked_sub(1).filter(|&last| y > last + 1) {
        canvas.part(0, last, usize::MAX, 1).clear();
        canvas.text(0, last, "… `repscope rf` lists them all", theme::MUTED);
    }
}
