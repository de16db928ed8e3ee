//! The alleles on a bar of the locus's ranges. Each range has a scale of its own, so that the normal
//! one ends in the same column on every row, whether at 4 copies or at 300.

use std::ops::Range;

use ratatui::style::Style;
use ratatui::text::Line;

use super::labels;
use crate::io::genotype_table::{AlleleRow, Outcome};
use crate::loci::{Class, Locus, Ranges};
use crate::ordering::Order;
use crate::tui::canvas::styled;
use crate::tui::{chart, theme};
use crate::worker::jobs::LocusRow;

/// The share of the bar, in percent, up to the end of the normal range.
const NORMAL_PERCENT: usize = 40;
/// The last range, which has no end, is drawn up to so many times its start.
const OPEN_END: usize = 4;
/// Without ranges, the bar reaches as far to each side as the reference is long, or these bases.
const LEAST_REACH: usize = 20;
/// The share of a cell that the highest bar fills, so that it does not touch the row above.
const HIGHEST_BAR: f64 = 0.75;

type Cells = Vec<(char, Style)>;

/// The counts of one class, and their cells.
struct Zone {
    class: Option<Class>,
    copies: Range<usize>,
    cells: Range<usize>,
}

pub(super) fn has_ranges(locus: &Locus) -> bool {
    !locus.rules.ranges.is_empty()
}

/// The alleles of `outcomes`, each as a mark.
pub(super) fn line(
    row: &LocusRow,
    outcomes: &[Outcome],
    locus: Option<&Locus>,
    width: usize,
) -> Line<'static> {
    let mut alleles: Vec<_> = outcomes.iter().flat_map(Outcome::alleles).collect();
    // The worst is drawn last, and so is never hidden.
    alleles.order_by_key(|allele| labels::severity(allele));
    let Some((mut cells, places)) = placed(&alleles, row, locus, width) else {
        return Line::default();
    };
    alleles.iter().zip(places).for_each(|(allele, place)| cells[place] = mark(allele));
    cells.into_iter().map(|(glyph, style)| styled(glyph, style)).collect()
}

/// The alleles of all samples, as a histogram.
pub(super) fn distribution(row: &LocusRow, locus: Option<&Locus>, width: usize) -> Line<'static> {
    let alleles: Vec<_> = row.alleles().collect();
    let Some((cells, places)) = placed(&alleles, row, locus, width) else { return Line::default() };
    let mut counts = vec![0; cells.len()];
    alleles.iter().zip(places).for_each(|(allele, place)| counts[place] += allele.chromosomes());
    let highest = counts.iter().copied().max().unwrap_or(0);
    let bar = |(count, (_, style)): (usize, (char, Style))| match count {
        0 => styled('·', style),
        // By the root, so that a few alleles still show beside hundreds.
        _ => styled(chart::level(chart::share(count, highest).sqrt() * HIGHEST_BAR), style),
    };
    counts.into_iter().zip(cells).map(bar).collect()
}

/// The empty bar, and the cell of each allele on it.
fn placed(
    alleles: &[&AlleleRow],
    row: &LocusRow,
    locus: Option<&Locus>,
    width: usize,
) -> Option<(Cells, Vec<usize>)> {
    let worst = alleles.iter().max_by_key(|allele| labels::severity(allele))?;
    match locus.filter(|locus| has_ranges(locus)) {
        Some(locus) => on_ranges(alleles, ranges_of(locus, worst), width),
        None => on_reference(alleles, row, width),
    }
}

/// Those of the allele's motif or interruption, if it has its own and was classed by them.
pub(super) fn ranges_of<'a>(locus: &'a Locus, allele: &AlleleRow) -> &'a Ranges {
    let rules = &locus.rules;
    let applies = |(motif, ranges): &&(Vec<u8>, Ranges)| {
        allele.makeup.iter().any(|it| it.0 == *motif)
            && rules.class_by(ranges, allele.copies) == allele.class
    };
    rules.other_ranges.iter().find(applies).map_or(&rules.ranges, |own| &own.1)
}

/// The glyph differs too, for a terminal without colours.
pub(super) fn stroke(class: Option<Class>) -> (char, Style) {
    let hue = Style { fg: theme::class(class).fg, ..theme::PLAIN };
    match class {
        Some(Class::Normal) => ('─', hue),
        Some(Class::Uncertain) | None => ('·', theme::MUTED),
        Some(Class::Pathogenic | Class::FullPenetrance) => ('━', hue),
        Some(_) => ('╍', hue),
    }
}

fn mark(allele: &AlleleRow) -> (char, Style) {
    (if allele.is_spanning { '●' } else { '▶' }, labels::allele_style(allele))
}

/// `None` if there are more zones than cells.
fn zones(ranges: &Ranges, width: usize) -> Option<Vec<Zone>> {
    let borders =
        ranges.iter().flat_map(|it| [it.min, it.max.map_or(0, |max| max.saturating_add(1))]);
    let mut starts: Vec<_> = borders.chain([0]).collect();
    starts.order();
    starts.dedup_by_key(|&mut start| ranges.class_of(start));
    let last = starts[starts.len() - 1];
    let ends = starts[1..].iter().copied().chain([last.max(1).saturating_mul(OPEN_END)]);
    let is_normal = |&start: &usize| ranges.class_of(start) == Some(Class::Normal);
    let (count, mild) = (starts.len(), starts.iter().position(is_normal).unwrap_or(0) + 1);
    let border = if mild == count { width } else { width * NORMAL_PERCENT / 100 };
    let cell = |zone: usize| match zone.checked_sub(mild) {
        Some(past) if past > 0 => border + (width - border) * past / (count - mild),
        _ => border * zone / mild,
    };
    let zone = |(index, (&start, end)): (usize, (&usize, usize))| {
        let cells = cell(index)..cell(index + 1);
        (!cells.is_empty()).then(|| Zone {
            class: ranges.class_of(start),
            copies: start..end,
            cells,
        })
    };
    starts.iter().zip(ends).enumerate().map(zone).collect()
}

fn on_ranges(alleles: &[&AlleleRow], ranges: &Ranges, width: usize) -> Option<(Cells, Vec<usize>)> {
    let zones = zones(ranges, width)?;
    let cells = zones.iter().flat_map(|zone| zone.cells.clone().map(|_| stroke(zone.class)));
    let place = |allele: &&AlleleRow| {
        let copies = allele.estimate.map_or(allele.copies, |it| it[0].max(allele.copies));
        let zone = zones.iter().rfind(|zone| zone.copies.start <= copies)?;
        let share = ((copies - zone.copies.start) as f64 + 0.5) / zone.copies.len() as f64;
        let cell = zone.cells.start + (share.min(1.0) * zone.cells.len() as f64) as usize;
        Some(cell.min(zone.cells.end - 1))
    };
    Some((cells.collect(), alleles.iter().map(place).collect::<Option<_>>()?))
}

/// The reference's length is in the middle. Only an allele of just that length is drawn there.
fn on_reference(
    alleles: &[&AlleleRow],
    row: &LocusRow,
    width: usize,
) -> Option<(Cells, Vec<usize>)> {
    let (usual, half) = (row.region.as_ref()?.span?.len(), width.checked_sub(1)? / 2);
    let mut cells = vec![('─', theme::MUTED); 2 * half + 1];
    cells[half].0 = '┼';
    let place = |allele: &&AlleleRow| {
        let distance = allele.length.abs_diff(usual).saturating_mul(half);
        let distance = distance.div_ceil(usual.max(LEAST_REACH)).min(half);
        if allele.length < usual { half - distance } else { half + distance }
    };
    Some((cells, alleles.iter().map(place).collect()))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::loci::Catalog;

    #[test]
    fn every_count_of_every_locus_lies_in_a_zone_of_its_class() {
        for locus in Catalog::builtin().loci().iter().filter(|locus| has_ranges(locus)) {
            let ranges = &locus.rules.ranges;
            for width in [super::super::columns::BAR_WIDTH.start, 33] {
                let zones = zones(ranges, width).unwrap();
                assert_eq!(zones.iter().map(|zone| zone.cells.len()).sum::<usize>(), width);
                for copies in 0..2000 {
                    let zone = zones.iter().rfind(|zone| zone.copies.start <= copies).unwrap();
                    assert_eq!(zone.class, ranges.class_of(copies), "{} {copies}", locus.name);
                }
            }
        }
    }
}
