//! The current view as text or SVG.

use ratatui::buffer::{Buffer, Cell};
use ratatui::layout::Rect;
use ratatui::style::Modifier;
use unicode_width::UnicodeWidthStr;

use super::svg::{INK, Svg, rgb};
use super::{figures, missing};
use crate::Result;
use crate::tui::action::ViewKind;
use crate::tui::app::App;
use crate::tui::canvas::Canvas;
use crate::tui::views::alleles::shown_waterfall;
use crate::tui::views::tree::joined;
use crate::tui::{Colors, shades, theme};
use crate::worker::jobs::{Content, DotPlotJob};

const CELL: [f64; 2] = [8.4, 17.0];

/// The waterfall and the tree are exported with all their rows, not only those in view.
pub(super) fn view(app: &App, extension: &str) -> Result<Content> {
    let (session, is_svg) = (&app.session, extension == "svg");
    let is_whole = match app.view {
        ViewKind::Browse => true,
        ViewKind::Alleles => shown_waterfall(session).is_some(),
        ViewKind::DotPlot => session.worker.result::<DotPlotJob>().is_some(),
        ViewKind::Tree => joined(session).is_some(),
        ViewKind::Loci => app.loci.unrolled(session).is_some(),
    };
    if !is_whole {
        return Err(missing("this view has no result yet"));
    }
    let frame = match (app.view, shown_waterfall(session), app.tree.matrix(session)) {
        (ViewKind::Alleles, Some(waterfall), _) if is_svg && app.alleles.dial.wanted == 0 => {
            return figures::alleles(app, waterfall.clone());
        }
        (ViewKind::Alleles, ..) => {
            let (view, area) = app.alleles.unrolled(session);
            drawn(area, |canvas| view.draw(session, canvas))
        }
        (ViewKind::Loci, ..) if let Some((view, area)) = app.loci.unrolled(session) => {
            drawn(area, |canvas| view.draw(session, canvas))
        }
        (ViewKind::DotPlot, ..) if is_svg => return figures::dot_plot(app),
        (ViewKind::Tree, ..) if is_svg => return super::tree(app, extension),
        (ViewKind::Tree, _, Some(matrix)) => {
            let (view, area) = app.tree.unrolled(matrix.len());
            drawn(area, |canvas| view.draw(session, canvas))
        }
        _ => drawn(app.body().union(Rect::ZERO), |canvas| {
            canvas.text(
                1,
                0,
                &format!("{} {}", session.sequence.name, session.sequence.description),
                theme::STRONG,
            );
            app.draw_view(&mut canvas.within(app.body()));
        }),
    };
    Ok(Box::new(move |out| {
        out.write_all(if is_svg { as_svg(&frame) } else { as_text(&frame) }.as_bytes())
    }))
}

fn drawn(area: Rect, draw: impl FnOnce(&mut Canvas)) -> Buffer {
    let mut frame = Buffer::empty(area);
    draw(&mut Canvas::figure(&mut frame));
    frame.content.iter_mut().for_each(|cell| shades::flatten(cell, Colors::Full));
    frame
}

fn rows(frame: &Buffer) -> impl Iterator<Item = &[Cell]> {
    frame.content.chunks(usize::from(frame.area.width).max(1))
}

/// The glyphs of a row, without the cells that a wide one covers.
fn glyphs(row: &[Cell]) -> String {
    let is_covered = |x: usize| x > 0 && row[x - 1].symbol().width() > 1;
    (0..row.len()).filter(|&x| !is_covered(x)).map(|x| row[x].symbol()).collect()
}

fn as_text(frame: &Buffer) -> String {
    rows(frame).map(|row| glyphs(row).trim_end().to_owned() + "\n").collect()
}

/// Blocks, lines and dots as rectangles within a cell, with their opacity: fonts leave gaps
/// between such glyphs, or lack them.
fn shapes(glyph: char) -> Option<(Vec<[f64; 4]>, f64)> {
    const ARMS: [(&str, [f64; 4]); 4] = [
        ("─┤┬┴┼╮╯", [0.0, 0.47, 0.56, 0.06]),
        ("─├┬┴┼╭╰", [0.44, 0.47, 0.56, 0.06]),
        ("│├┤┴┼╰╯", [0.44, 0.0, 0.12, 0.5]),
        ("│├┤┬┼╭╮", [0.44, 0.5, 0.12, 0.5]),
    ];
    const BRAILLE: [[f64; 2]; 8] =
        [[0., 0.], [0., 1.], [0., 2.], [1., 0.], [1., 1.], [1., 2.], [0., 3.], [1., 3.]];
    let code = u32::from(glyph);
    Some(match glyph {
        '▁'..='█' => {
            let height = f64::from(code - 0x2580) / 8.0;
            (vec![[0.0, 1.0 - height, 1.0, height]], 1.0)
        }
        '░'..='▓' => (vec![[0.0, 0.0, 1.0, 1.0]], f64::from(code - 0x2590) / 4.0),
        '━' => (vec![[0.0, 0.42, 1.0, 0.16]], 1.0),
        '\u{2800}'..='\u{28ff}' => {
            let dots = BRAILLE.iter().enumerate().filter(|(bit, _)| code >> bit & 1 == 1);
            (dots.map(|(_, [x, y])| [x / 2.0, y / 4.0, 0.5, 0.25]).collect(), 1.0)
        }
        _ => Some((
            ARMS.iter().filter(|arm| arm.0.contains(glyph)).map(|arm| arm.1).collect::<Vec<_>>(),
            1.0,
        ))
        .filter(|arms| !arms.0.is_empty())?,
    })
}

fn as_svg(frame: &Buffer) -> String {
    let [width, height] =
        [f64::from(frame.area.width) * CELL[0], f64::from(frame.area.height) * CELL[1]];
    let mut svg = Svg::new(width, height, "DejaVu Sans Mono, Menlo, Consolas, monospace", 14);
    let shape_of = |cell: &Cell| shapes(cell.symbol().chars().next()?);
    for (y, row) in rows(frame).enumerate() {
        let (mut x, top) = (0.0, y as f64 * CELL[1]);
        let is_alike = |a: &Cell, b: &Cell| {
            let is_word = |cell: &Cell| cell.symbol().bytes().all(|byte| byte.is_ascii_graphic());
            let is_band = shape_of(a).is_some() && "─━▁▂▃▄▅▆▇█░▒▓".contains(a.symbol());
            a.style() == b.style()
                && (is_word(a) && is_word(b) || is_band && a.symbol() == b.symbol())
        };
        for run in row.chunk_by(is_alike) {
            let (cell, width) = (&run[0], run.len() as f64 * CELL[0]);
            let (ink, paper) = match cell.modifier.contains(Modifier::REVERSED) {
                true => ("#ffffff".to_owned(), Some(INK.to_owned())),
                false => (rgb(cell.fg).unwrap_or_else(|| INK.to_owned()), rgb(cell.bg)),
            };
            paper.inspect(|paper| svg.rect([x, top, width, CELL[1]], paper));
            if let Some((rects, opacity)) = shape_of(cell) {
                let fill =
                    if opacity < 1.0 { format!("{ink}\" fill-opacity=\"{opacity}") } else { ink };
                rects.iter().for_each(|r| {
                    svg.rect(
                        [x + r[0] * width, top + r[1] * CELL[1], r[2] * width, r[3] * CELL[1]],
                        &fill,
                    )
                });
            } else if cell.symbol() != " " {
                let weight = if cell.modifier.contains(Modifier::BOLD) {
                    r#" font-weight="bold""#
                } else {
                    ""
                };
                let length = if run.len() > 1 {
                    format!(r#"textLength="{width:.1}""#)
                } else {
                    String::new()
                };
                svg.text([x, top + 13.0], &glyphs(run), &ink, &(length + weight));
            }
            x += width;
        }
    }
    svg.finish()
}
