//! Aligned units: a row for each group of equal tracts, and a colour and a mark for each variant.

use std::cmp::Reverse;
use std::collections::HashMap;

use super::{Axis, END, Entry, INK, LINE, MARGIN, MIDDLE, MUTED, Svg, legend, text_width};
use crate::Progress;
use crate::ordering::Order;
use crate::repeats::units::{AlignedUnits, Group, RARE, Variant};
use crate::text::{self, commas, counted, shortened};

const ROW: f64 = 20.0;
/// Columns narrow down from the first width until they fit the second, and lose their marks at the third.
const COLUMN: f64 = 20.0;
const WIDEST_GRID: f64 = 1400.0;
const NARROWEST_MARKED: f64 = 10.0;
const LONGEST_BAR: f64 = 70.0;
/// Of more groups, only the largest are drawn.
const MOST_ROWS: usize = 300;
/// A longer unit is named by how it differs from the motif.
const LONGEST_SPELLED: usize = 12;
const LONGEST_NAME: usize = 56;
/// Light enough for dark marks. They come round again, and then only the marks tell variants apart.
const COLORS: [&str; 24] = [
    "#9ecae9", "#ffbe6b", "#8fd18a", "#f59b9b", "#c5aee6", "#f3e36b", "#6fd0c8", "#f4b3dc",
    "#c9a88c", "#c4dc6a", "#7f9ff0", "#ff8f5c", "#d3ecf9", "#5cb88a", "#e57fc0", "#ffe3bd",
    "#a68ce0", "#d4b43c", "#c8f0d2", "#4fb6e0", "#ecd9f5", "#e8737f", "#9fb08a", "#8ff2ef",
];
const RARE_COLOR: &str = "#c8c8c8";

/// `names` are those of the tracts.
pub(crate) fn figure(
    aligned: &AlignedUnits,
    locus: Option<&str>,
    motif: &[u8],
    names: &[&str],
) -> String {
    let title = locus.map_or("Aligned units".to_owned(), |name| format!("Units of {name}"));
    let heading = format!(
        "{title}: {} in {}",
        counted(names.len(), "record"),
        counted(aligned.groups.len(), "group")
    );
    let groups = shown_groups(aligned);
    let mut detail = "A box marks a unit that is not the commonest of its column.".to_owned();
    if groups.len() < aligned.groups.len() {
        detail += &format!(" Only the {MOST_ROWS} largest groups are drawn.");
    }
    let mut svg = Svg::figure(&heading, &detail);
    let labels: Vec<_> = groups.iter().map(|group| label(group, names)).collect();
    let left = MARGIN + 8.0 + labels.iter().map(|label| text_width(label)).fold(0.0, f64::max);
    let columns = aligned.columns() as f64;
    let right = left + (columns * COLUMN).min(WIDEST_GRID);
    let axis = Axis { values: [0.5, columns + 0.5], places: [left, right], is_whole: true };

    let (top, usual) = (Svg::TOP + LINE / 2.0, usual_units(aligned));
    let largest = groups.iter().map(|group| group.members.len()).max().unwrap_or(1);
    svg.text([right + 40.0, top - 5.0], "units", MUTED, END);
    svg.text([right + 54.0, top - 5.0], "records", MUTED, "");
    for (row, (group, label)) in groups.iter().zip(&labels).enumerate() {
        let (y, members) = (top + row as f64 * ROW, group.members.len());
        svg.text([left - 8.0, y + 13.0], label, INK, END);
        draw_row(&mut svg, aligned, group, &usual, &axis, y);
        svg.text([right + 40.0, y + 13.0], &commas(group.units()), INK, END);
        let bar = (LONGEST_BAR * members as f64 / largest as f64).max(1.0);
        svg.rect([right + 54.0, y + 3.0, bar, ROW - 8.0], MUTED);
        svg.text([right + 58.0 + bar, y + 13.0], &commas(members), INK, "");
    }
    let width = right + 58.0 + LONGEST_BAR + text_width(&commas(largest));
    svg.include([width, top]);
    let mut y = axis.draw_below(&mut svg, top + groups.len() as f64 * ROW + 2.0, "column");
    if motif.len() > LONGEST_SPELLED {
        svg.note(
            y + 4.0,
            &format!("Changes are from the motif {}", shortened(&text::as_text(motif), 80)),
        );
        y += LINE;
    }
    legend(&mut svg, [MARGIN, y], (width - MARGIN).max(500.0), &key(aligned, motif));
    svg.finish()
}

fn shown_groups(aligned: &AlignedUnits) -> Vec<&Group> {
    let mut rows: Vec<_> = (0..aligned.groups.len()).collect();
    rows.order_by_key(|&row| Reverse(aligned.groups[row].members.len()));
    rows.truncate(MOST_ROWS);
    rows.order();
    rows.into_iter().map(|row| &aligned.groups[row]).collect()
}

fn label(group: &Group, names: &[&str]) -> String {
    let first = shortened(names[group.members[0]], LONGEST_NAME);
    if group.members.len() > 1 { format!("{first}, …") } else { first }
}

/// For each column, the variant that most tracts have there.
fn usual_units(aligned: &AlignedUnits) -> Vec<Option<usize>> {
    let usual = |column: usize| {
        let mut counts = HashMap::<usize, usize>::new();
        for group in &aligned.groups {
            group.cells[column]
                .inspect(|&unit| *counts.entry(unit).or_default() += group.members.len());
        }
        counts.into_iter().max_by_key(|&(unit, count)| (count, Reverse(unit))).map(|entry| entry.0)
    };
    (0..aligned.columns()).map(usual).collect()
}

fn color(aligned: &AlignedUnits, unit: usize) -> &'static str {
    if aligned.variants[unit].mark == RARE { RARE_COLOR } else { COLORS[unit % COLORS.len()] }
}

fn draw_row(
    svg: &mut Svg,
    aligned: &AlignedUnits,
    group: &Group,
    usual: &[Option<usize>],
    axis: &Axis,
    y: f64,
) {
    let (width, height) = (axis.at(1.5) - axis.at(0.5), ROW - 2.0);
    let (is_marked, mut column, mut boxes) = (width >= NARROWEST_MARKED, 0, String::new());
    for run in group.cells.chunk_by(|a, b| a == b) {
        let (x, length) = (axis.at(column as f64 + 0.5), run.len() as f64 * width);
        match run[0] {
            None => svg.rect([x, y + height / 2.0, length, 1.0], MUTED),
            Some(unit) => svg.rect([x, y, length, height], color(aligned, unit)),
        }
        for (n, unit) in run.iter().flatten().enumerate() {
            let x = x + n as f64 * width;
            if is_marked {
                let mark = aligned.variants[*unit].mark.to_string();
                svg.text([x + width / 2.0, y + 13.0], &mark, INK, MIDDLE);
            }
            if usual[column + n] != Some(*unit) {
                boxes += &format!("M{x:.1} {y:.1}h{width:.1}v{height}h-{width:.1}z");
            }
        }
        column += run.len();
    }
    if !boxes.is_empty() {
        svg.stroke(&boxes, INK, (width / 12.0).min(1.5));
    }
}

fn key(aligned: &AlignedUnits, motif: &[u8]) -> Vec<Entry<'static>> {
    let name = |variant: &Variant| match variant.changes(motif, &Progress::default()) {
        Ok(changes) if motif.len() > LONGEST_SPELLED && changes.is_empty() => {
            "the motif".to_owned()
        }
        Ok(changes) if motif.len() > LONGEST_SPELLED => changes,
        _ => text::as_text(&variant.letters).into_owned(),
    };
    let marked = aligned.variants.iter().enumerate().filter(|(_, variant)| variant.mark != RARE);
    let entry = |(unit, variant): (usize, &Variant)| {
        let (mark, count) = (variant.mark, commas(variant.count));
        (
            color(aligned, unit),
            format!("{mark}: {} ({count})", shortened(&name(variant), LONGEST_NAME)),
        )
    };
    let mut entries: Vec<_> = marked.map(entry).collect();
    let rare = aligned.variants.len() - entries.len();
    entries.extend(
        (rare > 0).then(|| (RARE_COLOR, format!("{RARE}: {}", counted(rare, "rare variant")))),
    );
    entries
}
