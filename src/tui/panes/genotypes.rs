//! The lane of a sample: its genotype at each repeat or, from afar, how much it gains and loses.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use ratatui::style::Style;
use unicode_width::UnicodeWidthStr;

use super::bars::Axis;
use crate::genotype::CalledAllele;
use crate::loci::Class;
use crate::ordering::Order;
use crate::scan::{Change, Site};
use crate::text::commas;
use crate::tui::canvas::Canvas;
use crate::tui::views::browse::{Lane, Scene};
use crate::tui::{chart, theme};

const GAIN: Style = theme::WARNING;
const LOSS: Style = theme::ACCENT;
/// With fewer columns than this for each repeat, the lane gives bases instead of genotypes.
const COLUMNS_PER_SITE: usize = 4;
/// From afar, a change of fewer bases has only its bar.
const LEAST_LABELLED: usize = 20;
/// A change of 2 to this power fills its bar.
const FULL_BAR_BITS: f64 = 10.0;

type Label = Vec<(String, Style)>;

fn style_of(bases: isize) -> Style {
    match bases.signum() {
        1 => GAIN,
        -1 => LOSS,
        _ => theme::STRONG,
    }
}

/// `+1,200` or `-6`.
pub(in crate::tui) fn signed(bases: isize) -> String {
    format!("{}{}", if bases < 0 { '-' } else { '+' }, commas(bases.unsigned_abs()))
}

/// The count of an allele: `24`, `24*` if only its sequence differs, `≥45`, `~700`, `del` or `?`.
pub(in crate::tui) fn count(
    site: &Site,
    (allele, change): &(CalledAllele, Change),
) -> (String, Style) {
    let size = commas(site.size(allele));
    let (text, style) = match (*change, allele.estimate) {
        _ if allele.is_deleted() => ("del".to_owned(), LOSS),
        (Change::Unknown, _) => return ("?".to_owned(), theme::PLAIN),
        (Change::Same, _) => (size, theme::MUTED),
        (Change::Bases(0), _) => (size + "*", style_of(0)),
        (Change::Bases(bases), _) if allele.is_spanning => (size, style_of(bases)),
        (_, Some(estimate)) => (format!("~{}", commas(estimate.copies)), GAIN),
        _ => (format!("≥{size}"), GAIN),
    };
    match allele.class {
        Some(class) if class >= Class::Premutation => (text + "!", theme::BAD),
        _ => (text, style),
    }
}

/// `17/24`; or `▼+412 AAGGG` for a repeat that the reference lacks.
fn genotype(site: &Site, sample: usize) -> Label {
    if let Some(bases) = site.change(sample).filter(|_| site.is_novel) {
        let about = if site.genotypes[sample].iter().all(|it| it.0.is_spanning) { "" } else { "~" };
        return vec![(
            format!("▼{about}{} {}", signed(bases), chart::motif(&site.locus.motif)),
            GAIN,
        )];
    }
    let counts = site.genotypes[sample].iter().map(|allele| count(site, allele));
    counts.flat_map(|count| [("/".to_owned(), theme::MUTED), count]).skip(1).collect()
}

pub(super) fn draw(scene: Scene, sample: usize, axis: Axis, canvas: &mut Canvas) {
    let (session, offset) = (scene.session, scene.sequence().offset);
    let window = axis.window.shifted(offset);
    let lanes = session.lanes.as_ref();
    let is_done = |position: usize| lanes.is_some_and(|lanes| lanes.has(offset + position));
    let Some(lanes) = lanes.filter(|_| axis.cells().any(|cell| is_done(cell.1.start))) else {
        canvas.text(0, 0, &chart::absence(Lane::Sample(sample).status(scene)), theme::MUTED);
        return;
    };
    if let Some(cause) = lanes.failure(sample, window) {
        canvas.paragraph(0, 0, cause, theme::BAD);
        return;
    }
    let sites: Vec<&Site> =
        lanes.lane.overlapping(window).map(|item| &*lanes.sites[item]).collect();
    if !sites.is_empty() && sites.iter().all(|site| site.genotypes[sample].is_empty()) {
        canvas.text(0, 0, "no reads", theme::MUTED);
        return;
    }
    axis.cells()
        .filter(|cell| !is_done(cell.1.start))
        .for_each(|(x, _)| canvas.put(x, 0, '░', theme::MUTED));
    let is_close = sites.len() * COLUMNS_PER_SITE <= canvas.width();
    // The site that differs most stands for its column.
    let mut columns = BTreeMap::<usize, &Site>::new();
    let weight =
        |site: &Site| (site.change(sample).map(isize::unsigned_abs), !site.is_reference(sample));
    for site in sites {
        let own = axis.columns(session.localise(site.span));
        let chosen = columns.entry(own.start.midpoint(own.end.saturating_sub(1))).or_insert(site);
        *chosen = if weight(site) > weight(chosen) { site } else { chosen };
    }
    for (&x, site) in &columns {
        let (glyph, style) = match site.change(sample) {
            Some(0) => ('*', style_of(0)),
            Some(bases @ 1..) => (chart::level(((bases + 1) as f64).log2() / FULL_BAR_BITS), GAIN),
            Some(_) => ('▾', LOSS),
            None if site.is_reference(sample) => ('·', theme::MUTED),
            None => ('?', theme::MUTED),
        };
        canvas.put(x, 0, glyph, style);
    }
    let mut changed: Vec<_> =
        columns.iter().filter_map(|(&x, it)| Some((x, *it, it.change(sample)?))).collect();
    changed.order_by_key(|it| Reverse(it.2.unsigned_abs()));
    for (x, site, bases) in changed {
        let is_placed = is_close && place(canvas, x, &genotype(site, sample), true);
        if !is_placed && bases.unsigned_abs() >= LEAST_LABELLED {
            place(canvas, x, &vec![(signed(bases), style_of(bases))], false);
        }
    }
}

/// Writes a label over the mark at `x`, if it `replaces` that, or else beside it. It hides no other
/// change, and other marks only for want of room. Tells whether it found a place.
fn place(canvas: &mut Canvas, x: usize, label: &Label, replaces: bool) -> bool {
    let width: usize = label.iter().map(|part| part.0.width()).sum();
    let starts = match replaces {
        true if label[0].0.starts_with('▼') => vec![Some(x), (x + 1).checked_sub(width)],
        true => vec![x.checked_sub(width / 2), Some(x), (x + 1).checked_sub(width)],
        false => vec![Some(x + 1), x.checked_sub(width)],
    };
    // From afar there is no room to spare, and a large change matters more than its small neighbours.
    for free in [" ", if replaces { " ·?" } else { " ·?*▾▁▂▃▄" }] {
        for &start in starts.iter().flatten() {
            let padded = start.saturating_sub(1)..canvas.width().min(start + width + 1);
            let is_free =
                padded.clone().all(|at| at == x || canvas.holds_only(at..at + 1, 0, free));
            if is_free && start + width <= canvas.width() {
                label.iter().fold(start, |at, (text, style)| canvas.text(at, 0, text, *style));
                return true;
            }
        }
    }
    false
}
