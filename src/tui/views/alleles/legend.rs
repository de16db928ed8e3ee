//! The glyph and the colour of each unit, level and haplotype, and the lines that name them.

use ratatui::style::Style;
use unicode_width::UnicodeWidthStr;

use super::lines::Line;
use super::scene::{Mode, Scene};
use crate::repeats::units::RARE;
use crate::text::commas;
use crate::tui::canvas::Canvas;
use crate::tui::{chart, theme};
use crate::waterfall::{HUES, METHYLATION_GRADES, Palette, Unit, methylation_grade};

pub(super) const FLANK: char = '░';
/// Bases without a methylation call.
pub(super) const NO_CALL: char = '·';
/// For each grade of methylation, so that its height tells it too.
const LEVELS: [char; METHYLATION_GRADES.len()] = ['▁', '▃', '▅', '▇'];
/// A longer list of changes is only counted; the line under the legend has it whole.
const NAME_WIDTH: usize = 24;

/// For a unit's mark or bases. Past the last hue they come round again, and the marks tell.
pub(super) fn filled(rank: usize, mark: char) -> Style {
    /// The hues before this one have a meaning, and do not come again.
    const FIRST_REUSED: usize = 4;
    match rank {
        0 => theme::unit(0, 0),
        _ if rank < HUES => theme::on(theme::UNITS[rank]),
        _ if mark.is_alphanumeric() => {
            theme::on(theme::UNITS[FIRST_REUSED + rank % (HUES - FIRST_REUSED)])
        }
        _ => theme::on(theme::GREY),
    }
}

pub(super) fn filled_as(unit: &Unit) -> Style {
    filled(unit.hue.unwrap_or(HUES + unit.mark as usize), unit.mark)
}

/// Every unit but the usual one carries a mark, so that its colour is not the only cue.
pub(super) fn look(palette: &Palette, unit: usize, is_consensus: bool) -> (char, Style) {
    let own = &palette.units[unit];
    match own.hue {
        _ if unit == Palette::USUAL && is_consensus => ('█', theme::PLAIN.fg(theme::UNITS[0])),
        _ if unit == Palette::USUAL => ('▅', theme::PLAIN.fg(theme::UNITS[0])),
        Some(hue) if !own.mark.is_ascii() => (own.mark, theme::PLAIN.fg(theme::UNITS[hue])),
        _ => (own.mark, filled_as(own)),
    }
}

pub(super) fn methylation(level: u8) -> (char, Style) {
    of_grade(methylation_grade(level))
}

fn of_grade(grade: usize) -> (char, Style) {
    (LEVELS[grade], theme::PLAIN.fg(theme::METHYLATION[grade]))
}

pub(super) fn haplotype(number: u8) -> (char, Style) {
    let digit = char::from_digit(number.into(), 10).unwrap_or('+');
    (digit, theme::STRONG.fg([theme::PURPLE, theme::GREEN][usize::from(number % 2)]))
}

/// The units of the palette that `lines` hold, in its order.
fn units_in(scene: &Scene, lines: &[Line]) -> Vec<usize> {
    let waterfall = scene.waterfall;
    let mut is_there = vec![false; waterfall.palette.units.len()];
    for &line in lines {
        let row = match (line, scene.mode) {
            (Line::Row { group, row }, _) => waterfall.groups[group].rows.get(row),
            (Line::Consensus { group }, _) => waterfall.groups[group].consensus.as_ref(),
            (Line::Merged { section, index, .. }, Mode::Folded(folds, step)) => {
                let residual = &folds.steps[step - 1].merged[section][index].residual;
                residual.iter().for_each(|&unit| is_there[unit] = true);
                None
            }
            _ => None,
        };
        row.into_iter()
            .flat_map(|row| &row.unit_runs)
            .for_each(|unit_run| is_there[unit_run.unit] = true);
    }
    waterfall.palette.shown.iter().copied().filter(|&unit| is_there[unit]).collect()
}

fn entries(scene: &Scene, lines: &[Line]) -> Vec<((char, Style), String)> {
    let (waterfall, muted) =
        (scene.waterfall, |glyph, name: &str| ((glyph, theme::MUTED), name.to_owned()));
    let palette = &waterfall.palette;
    let (mut entries, has_rare) = match scene.mode {
        Mode::Awaited(_) => return Vec::new(),
        Mode::Waterfall if scene.view.shows_methylation => {
            let grades = METHYLATION_GRADES.iter().enumerate();
            let grades = grades.map(|(grade, name)| (of_grade(grade), (*name).to_owned()));
            let mut entries: Vec<_> = grades.collect();
            entries[LEVELS.len() - 1].1 += " 5mC";
            entries.extend([muted(NO_CALL, "no call"), (('[', theme::STRONG), "tract ]".into())]);
            return entries;
        }
        Mode::Units(units) => {
            let variants = units.aligned.variants.iter().zip(&units.names).enumerate();
            let marked = variants.filter(|it| it.1.0.mark != RARE);
            let entries: Vec<_> = marked
                .map(|(rank, (it, name))| ((it.mark, filled(rank, it.mark)), in_brief(name)))
                .collect();
            let has_rare = entries.len() < units.names.len();
            (entries, has_rare)
        }
        Mode::Waterfall | Mode::Folded(..) => {
            let is_marked =
                |&&unit: &&usize| unit == Palette::USUAL || palette.units[unit].mark != RARE;
            let look = |unit: usize| match (scene.is_to_scale(), &palette.units[unit]) {
                (true, _) => look(palette, unit, false),
                (_, own) if own.symbol().len() == 1 => (own.symbol().remove(0), filled_as(own)),
                (_, own) => (' ', filled_as(own)),
            };
            let units = units_in(scene, lines);
            let marked = units.iter().filter(is_marked);
            let entries: Vec<_> =
                marked.map(|&unit| (look(unit), in_brief(&waterfall.meaning(unit)))).collect();
            let has_rare = entries.len() < units.len();
            (entries, has_rare)
        }
    };
    entries.extend(has_rare.then(|| ((RARE, filled(HUES, RARE)), "rare".to_owned())));
    match scene.mode {
        Mode::Waterfall => {
            let has_flanks = waterfall
                .groups
                .iter()
                .filter_map(|it| it.rows.first())
                .any(|it| it.flanks() != [false; 2]);
            entries.extend(has_flanks.then(|| muted(FLANK, "flank")));
            let has_consensus = lines.iter().any(|line| matches!(line, Line::Consensus { .. }));
            entries.extend(
                has_consensus.then(|| (look(palette, Palette::USUAL, true), "consensus".into())),
            );
        }
        Mode::Folded(folds, step) => {
            let mut all = folds.steps[step - 1].merged.iter().flatten().flat_map(|it| &it.folds);
            let has_lists = all.any(|fold| fold.typical.in_turn().is_some());
            entries.extend(has_lists.then(|| muted('×', "a,b: a in copy 1, b in copy 2")));
            entries.push(muted('[', "least-most ] of the merged rows"));
        }
        _ => {}
    }
    entries
}

/// A unit's name, which may be a list of its changes.
fn in_brief(name: &str) -> String {
    match name.split(' ').count() {
        changes @ 3.. if name.width() > NAME_WIDTH => format!("{changes} changes"),
        _ => chart::shortened(name, NAME_WIDTH),
    }
}

/// As many entries as fit, and then the number of the others.
pub(super) fn draw(scene: &Scene, lines: &[Line], canvas: &mut Canvas) {
    const MORE_WIDTH: usize = 9;
    let entries = entries(scene, lines);
    let (mut x, mut y) = (0, 0);
    for (index, ((glyph, style), name)) in entries.iter().enumerate() {
        let is_last_line = y + 1 == canvas.height();
        let spare = if is_last_line && index + 1 < entries.len() { MORE_WIDTH } else { 0 };
        if x + 2 + name.width() + spare > canvas.width() {
            if is_last_line {
                canvas.text(
                    x,
                    y,
                    &format!("+{} more", commas(entries.len() - index)),
                    theme::MUTED,
                );
                return;
            }
            (x, y) = (0, y + 1);
        }
        canvas.put(x, y, *glyph, *style);
        x = canvas.text(x + 2, y, name, theme::PLAIN) + 2;
    }
}
