//! Which parent gave each allele, and whether it changed on the way.
//!
//! A cost is the negative natural logarithm of a rough chance. Of the two ways to give a child's
//! alleles to the parents, the cheaper is taken.

use crate::io::genotype_table::{AlleleRow, Origin};
use crate::loci::Class;

/// A normal allele rarely changes its length or its motif, while a longer one mostly does.
const RARE_CHANGE: f64 = 3.0;
const USUAL_CHANGE: f64 = 0.2;
/// A longer allele more often grows than shrinks.
const SHRINKING: f64 = 1.0;
/// A parent who was not genotyped may well have a normal allele, and rarely has another.
const UNSEEN_NORMAL: f64 = 0.5;
const UNSEEN_OTHER: f64 = 3.0;
/// One way must be twice as likely as the other to be named.
const DECISIVE: f64 = 0.69;
/// Above 100 copies, a call is right if it is within one part in so many.
const LONG_COPIES: usize = 100;
const LONG_PRECISION: usize = 50;
/// From this quality on, a genotype is taken as exact. Under the other, an allele may be missing.
const EXACT: u8 = 20;
const DOUBTFUL: u8 = 10;
/// A genotype that is not exact may be off by so many units, or one part in so many.
const MISCALLED_UNITS: usize = 2;
const MISCALLED_SHARE: usize = 10;

pub(crate) const CHANGE_NOTES: [&str; 3] = ["expanded", "contracted", "de-novo"];

/// A child's allele as it would have come from one parent.
#[derive(Clone, Copy)]
struct Descent<'a> {
    /// The parent's allele that explains it best; `None` if the parent has no genotype.
    source: Option<&'a AlleleRow>,
    cost: f64,
}

/// Fills `origin` and `change`, and notes the alleles that have changed. `parents` are the father's
/// and the mother's alleles, and `only` is the parent who gives a locus of which the child has one copy.
pub(super) fn trace(child: &mut [AlleleRow], parents: [&[AlleleRow]; 2], only: Option<usize>) {
    for allele in child.iter_mut() {
        let kept: Vec<_> =
            allele.notes.split_terminator(',').filter(|it| !CHANGE_NOTES.contains(it)).collect();
        (allele.notes, allele.origin, allele.change) = (kept.join(","), None, None);
    }
    let slots = child.iter().enumerate().flat_map(|(index, it)| vec![index; it.chromosomes()]);
    let ways: Vec<Vec<(usize, usize)>> = match (&slots.collect::<Vec<_>>()[..], only) {
        (&[one], Some(parent)) => vec![vec![(one, parent)]],
        (&[one], None) => vec![vec![(one, 0)], vec![(one, 1)]],
        (&[a, b], None) => vec![vec![(a, 0), (b, 1)], vec![(a, 1), (b, 0)]],
        _ => return,
    };
    let descent = |&(allele, parent): &(usize, usize)| descent(&child[allele], parents[parent]);
    let cost = |way: &Vec<_>| way.iter().map(|step| descent(step).cost).sum::<f64>();
    let least = ways.iter().map(cost).fold(f64::INFINITY, f64::min);
    let likely: Vec<_> = ways.iter().filter(|way| cost(way) < least + DECISIVE).collect();
    let givers = || (0..2).filter(|&parent| only.is_none_or(|only| only == parent));
    let is_complete = givers().all(|parent| !parents[parent].is_empty());
    // A genotype without a quality is believed, but not to the unit.
    let quality = |alleles: &[AlleleRow]| alleles.first().map(|it| it.quality.unwrap_or(DOUBTFUL));
    let quality = givers().map(|parent| parents[parent]).chain([&*child]).filter_map(quality).min();

    let mut verdicts = Vec::new();
    for (index, allele) in child.iter().enumerate() {
        let steps: Vec<_> =
            likely.iter().flat_map(|way| way.iter()).filter(|step| step.0 == index).collect();
        let sources: Vec<_> = steps.iter().filter_map(|step| descent(step).source).collect();
        let origin = match steps.iter().all(|step| step.1 == steps[0].1) {
            _ if sources.is_empty() => None,
            true => Some([Origin::Father, Origin::Mother][steps[0].1]),
            false => Some(Origin::Either),
        };
        let changes: Vec<_> = sources.iter().map(|source| change(allele, source)).collect();
        let agreed = changes
            .first()
            .copied()
            .flatten()
            .filter(|it| changes.iter().all(|other| *other == Some(*it)));
        let is_changed = |source: &&&AlleleRow| is_changed(allele, source, quality.unwrap_or(0));
        let changed: Vec<_> = sources.iter().filter(is_changed).collect();
        // A homozygous allele came both ways; any other came one of the likely ways.
        let is_sure = if allele.chromosomes() > 1 {
            !changed.is_empty()
        } else {
            changed.len() == steps.len()
        };
        let mut notes = Vec::new();
        if is_sure && (is_complete || changed.iter().all(|source| is_unstable(source))) {
            let has_grown = |source: &&&AlleleRow| allele.likely_length() > source.length;
            notes.extend(changed.iter().all(has_grown).then_some("expanded"));
            notes.extend((!changed.iter().any(has_grown)).then_some("contracted"));
            let is_inherited =
                changed.iter().any(|source| source.class >= Some(Class::Premutation));
            notes.extend((is_complete && !is_inherited).then_some("de-novo"));
        }
        verdicts.push((origin, agreed, notes));
    }
    for (allele, (origin, change, notes)) in child.iter_mut().zip(verdicts) {
        (allele.origin, allele.change) = (origin, change);
        notes.into_iter().for_each(|note| allele.note(note));
    }
}

fn is_unstable(allele: &AlleleRow) -> bool {
    allele.class.is_some_and(|class| class != Class::Normal)
}

fn change(child: &AlleleRow, parent: &AlleleRow) -> Option<i64> {
    (child.is_spanning && parent.is_spanning).then(|| child.length as i64 - parent.length as i64)
}

/// The least and most bases that an allele may have.
fn bounds(allele: &AlleleRow) -> (usize, usize) {
    let (low, high) = allele.interval.unwrap_or((allele.copies, Some(allele.copies)));
    let slack = if allele.units > LONG_COPIES { allele.length / LONG_PRECISION } else { 0 };
    let fewer = allele.copies.saturating_sub(low).saturating_mul(allele.period());
    let more = high.filter(|_| allele.is_spanning).map(|high| high.saturating_sub(allele.copies));
    let more = more.map_or(usize::MAX, |copies| copies.saturating_mul(allele.period()));
    (allele.length.saturating_sub(fewer.max(slack)), allele.length.saturating_add(more.max(slack)))
}

/// The bases between the two that their own uncertainty does not explain.
fn gap(child: &AlleleRow, parent: &AlleleRow) -> usize {
    let (child, parent) = (bounds(child), bounds(parent));
    child.0.saturating_sub(parent.1).max(parent.0.saturating_sub(child.1))
}

/// Whether the difference is more than genotypes of `quality` explain. Less than a unit is a stray base.
fn is_changed(child: &AlleleRow, parent: &AlleleRow, quality: u8) -> bool {
    let (gap, period) = (gap(child, parent), child.period().min(parent.period()));
    match quality {
        EXACT.. => gap >= period,
        ..DOUBTFUL if !is_unstable(parent) => false,
        _ => gap > (MISCALLED_UNITS * period).max(parent.length / MISCALLED_SHARE),
    }
}

fn descent<'a>(child: &AlleleRow, parent: &'a [AlleleRow]) -> Descent<'a> {
    let from = |source: &'a AlleleRow| {
        let motif = |allele: &AlleleRow| allele.makeup.first().map(|it| it.0.clone());
        let is_other_motif = motif(child).zip(motif(source)).is_some_and(|(a, b)| a != b);
        let units = child.length.abs_diff(source.length) as f64 / source.period() as f64;
        let ratio = ((child.likely_length() + 1) as f64 / (source.length + 1) as f64).ln();
        let length = match gap(child, source) {
            0 if !child.is_spanning || !source.is_spanning => 0.0,
            // Within the error of the calls, the nearer allele is the likelier.
            gap if gap < source.period() => (units / 2.0).min(DECISIVE / 2.0),
            _ if is_unstable(source) => {
                USUAL_CHANGE + ratio.abs() + if ratio < 0.0 { SHRINKING } else { 0.0 }
            }
            _ => RARE_CHANGE + units.ln_1p(),
        };
        Descent {
            source: Some(source),
            cost: length + if is_other_motif { RARE_CHANGE } else { 0.0 },
        }
    };
    let unseen = if is_unstable(child) { UNSEEN_OTHER } else { UNSEEN_NORMAL };
    let best = parent.iter().map(from).min_by(|a, b| a.cost.total_cmp(&b.cost));
    best.unwrap_or(Descent { source: None, cost: unseen })
}
