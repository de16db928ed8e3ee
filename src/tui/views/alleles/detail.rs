//! Under the rows: what the line under the cursor is.

use unicode_width::UnicodeWidthStr;

use super::lines::Line;
use super::scene::{Mode, Scene};
use crate::genotype::makeup_text;
use crate::repeats::structure::spell;
use crate::seq::Alphabet;
use crate::text::{as_text, commas, counted};
use crate::tui::canvas::Canvas;
use crate::tui::{chart, theme};
use crate::waterfall::{Row, Waterfall};

/// No line has room for more blocks or names.
const MOST_LISTED: usize = 200;
/// On a line that it shares with the structure, a name takes at most this many columns.
const NAME_WIDTH: usize = 24;

/// A name, facts that follow it, and a longer text.
type Detail = (String, Vec<String>, String);

pub(super) fn draw(scene: &Scene, line: Line, canvas: &mut Canvas) {
    let Some((name, facts, text)) = detail(scene, line) else { return };
    let facts: String = facts.iter().map(|fact| format!(" · {fact}")).collect();
    let room = if canvas.height() > 1 { canvas.width().saturating_sub(facts.width()) } else { 0 };
    let end = canvas.text(0, 0, &chart::shortened(&name, room.max(NAME_WIDTH)), theme::STRONG);
    match canvas.height() {
        1 => {
            let end = canvas.text(end + 1, 0, &text, theme::PLAIN);
            canvas.text(end, 0, &facts, theme::MUTED);
        }
        _ => {
            canvas.text(end, 0, &facts, theme::MUTED);
            canvas.text(0, 1, &text, theme::PLAIN);
        }
    }
}

fn detail(scene: &Scene, line: Line) -> Option<Detail> {
    let waterfall = &**scene.waterfall;
    match (line, scene.mode) {
        (Line::Row { group, row }, _) if waterfall.is_deleted(&waterfall.groups[group]) => {
            let name = waterfall.groups[group].rows[row].read.excerpt.name.clone();
            Some((
                name,
                Vec::new(),
                "passes the locus, but lacks flank as well as tract".to_owned(),
            ))
        }
        (Line::Row { group, row }, _) => {
            Some(of_row(waterfall, &waterfall.groups[group].rows[row], false))
        }
        (Line::Consensus { group }, _) => {
            Some(of_row(waterfall, waterfall.groups[group].consensus.as_ref()?, true))
        }
        (Line::Heading { group, .. }, _) => {
            let allele = waterfall.allele(&waterfall.groups[group])?;
            let facts = waterfall.heading(&waterfall.groups[group], 0).facts;
            let length =
                format!("{} {}", commas(allele.consensus.len()), waterfall.model.alphabet().unit());
            Some((
                length,
                facts,
                makeup_text(&allele.makeup[..allele.makeup.len().min(MOST_LISTED)]),
            ))
        }
        (Line::Interval { group }, _) => {
            let extent = waterfall.extent(&waterfall.groups[group])?;
            let text = format!("{extent} copies: ◆ is the likeliest count, ├─┤ the range");
            Some(("95% interval".to_owned(), Vec::new(), text))
        }
        (Line::Merged { group, section, index }, Mode::Folded(folds, step)) => {
            let merged = &folds.steps[step - 1].merged[section][index];
            let noun = waterfall.samples[waterfall.groups[group].sample].noun();
            let rough =
                merged.is_rough.then(|| "~: counts that cross others are left out".to_owned());
            let names = names(folds.members(waterfall, section, merged));
            Some((counted(merged.members.len(), noun), rough.into_iter().collect(), names))
        }
        (Line::Units { index }, Mode::Units(units)) => {
            let (group, column) = (&units.aligned.groups[index], scene.view.column);
            let places = group.members.iter().map(|&member| units.rows[member]);
            let names = names(places.map(|(group, row)| &waterfall.groups[group].rows[row]));
            let facts = match *group.cells.get(column)? {
                None => vec!["a gap".to_owned()],
                Some(unit) => {
                    let variant = &units.aligned.variants[unit];
                    let mut facts = vec![format!("{} {}", variant.mark, units.names[unit])];
                    facts.push(format!("{} in all", commas(variant.count)));
                    let bases = as_text(&variant.letters).into_owned();
                    facts.extend((bases != units.names[unit]).then_some(bases));
                    facts
                }
            };
            Some((format!("column {}", commas(column + 1)), facts, names))
        }
        _ => None,
    }
}

fn of_row(waterfall: &Waterfall, row: &Row, is_consensus: bool) -> Detail {
    let (read, excerpt) = (&row.read, &row.read.excerpt);
    let blocks: Vec<_> = read.structure.blocks().take(MOST_LISTED).copied().collect();
    let beside =
        waterfall.neighbours(row).into_iter().map(|neighbour| format!("beside {neighbour}"));
    let facts = [
        (!is_consensus && excerpt.alphabet == Alphabet::Dna)
            .then(|| format!("strand {}", excerpt.read_strand.symbol())),
        (read.count.pure > 0).then(|| format!("{} pure", commas(read.count.longest_pure))),
        read.methylation()
            .filter(|_| !is_consensus)
            .map(|level| format!("5mC {:.0}%", 100.0 * level)),
        (!excerpt.is_tied).then(|| "an in-repeat read, so it may be from elsewhere".to_owned()),
    ];
    let facts = beside.chain(facts.into_iter().flatten()).collect();
    (excerpt.label(), facts, spell(read.tract(), &blocks))
}

fn names<'a>(rows: impl Iterator<Item = &'a Row>) -> String {
    rows.take(MOST_LISTED).map(|row| row.read.excerpt.name.as_str()).collect::<Vec<_>>().join(" ")
}
