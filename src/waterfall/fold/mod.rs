//! The collapse of Freschi and Bogliolo on strings of units, each distinct unit being a symbol.
//!
//! Step 1 folds runs of one unit, and each later step the tandem repeats of one longer period. What
//! is cut is kept as a count, and rows with the same residual merge. A row of n runs takes O(n²)
//! time over all steps, and like rows are folded once.

mod row;
#[cfg(test)]
mod tests;

use std::cmp::Reverse;
use std::collections::{BTreeMap, HashMap};

use crate::ordering::Order;
use crate::seq::Span;
use crate::{Progress, Result};
pub(crate) use row::Copies;
use row::{Folded, crosses};

/// Reads that differ from their consensus in the same way do so by chance, unless they are this
/// many, and one in so many.
const REAL_READS: usize = 3;
const REAL_SHARE: usize = 3;
/// No error makes this many copies of a unit that the consensus lacks.
const REAL_COPIES: usize = 4;

/// Each unit with its copies in a row. No two neighbours have the same unit.
pub(crate) type Runs = Vec<(usize, usize)>;

/// Rows that may merge with each other.
#[derive(Default)]
pub(crate) struct Rows {
    /// If the rows are the reads of one allele.
    pub(crate) consensus: Option<Runs>,
    /// Each row, and whether it is whole. A part merges only with other parts.
    pub(crate) rows: Vec<(Runs, bool)>,
}

/// A stretch of a residual that stands for several copies of itself.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Fold {
    pub(crate) span: Span,
    /// In the consensus, or else in the middle row.
    pub(crate) typical: Copies,
    /// In all rows.
    pub(crate) spread: Copies,
}

/// Rows with one residual.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Merged {
    /// The indices of the rows, in order.
    pub(crate) members: Vec<usize>,
    pub(crate) residual: Vec<usize>,
    /// By their start, the outer first. None crosses another.
    pub(crate) folds: Vec<Fold>,
    /// Whether a count is left out, because its stretch crosses another.
    pub(crate) is_rough: bool,
}

pub(crate) struct Step {
    /// In units.
    pub(crate) period: usize,
    /// For each set of rows; whole rows first, and then the most members.
    pub(crate) merged: Vec<Vec<Merged>>,
}

/// Equal rows.
struct Class {
    folded: Folded,
    members: Vec<usize>,
    is_whole: bool,
    is_consensus: bool,
}

/// Step 1, and a step for each longer period that folds something in some row.
pub(crate) fn steps(sets: &[Rows], progress: &Progress) -> Result<Vec<Step>> {
    let mut sets: Vec<_> = sets.iter().map(classes).collect();
    let snapshot = |period, sets: &[Vec<Class>]| Step {
        period,
        merged: sets.iter().map(|classes| merge(classes)).collect(),
    };
    let (mut steps, mut period) = (vec![snapshot(1, &sets)], 2);
    while sets.iter().flatten().any(|class| class.folded.residual.len() >= 2 * period) {
        progress.check()?;
        let folded = sets.iter_mut().flatten().map(|class| class.folded.fold(period));
        if folded.filter(|&has_folded| has_folded).count() > 0 {
            steps.push(snapshot(period, &sets));
        }
        period += 1;
    }
    Ok(steps)
}

/// The consensus comes first, and takes in the reads that differ from it only by errors.
fn classes(set: &Rows) -> Vec<Class> {
    let units = |runs: &Runs| runs.iter().map(|run| run.0).collect::<Vec<_>>();
    let mut support = HashMap::<Vec<usize>, usize>::new();
    let whole = || set.rows.iter().filter(|row| row.1);
    whole().for_each(|row| *support.entry(units(&row.0)).or_default() += 1);
    let least = REAL_READS.max(whole().count().div_ceil(REAL_SHARE));
    let is_misread = |runs: &Runs, consensus: &Runs| {
        let is_known = |unit: usize| consensus.iter().any(|run| run.0 == unit);
        units(runs) != units(consensus)
            && support[&units(runs)] < least
            && runs.iter().all(|&(unit, copies)| copies < REAL_COPIES || is_known(unit))
    };
    let class = |runs: &Runs, is_whole, is_consensus| Class {
        folded: Folded::of(runs),
        members: Vec::new(),
        is_whole,
        is_consensus,
    };
    let mut classes: Vec<_> = set.consensus.iter().map(|runs| class(runs, true, true)).collect();
    let mut indices = HashMap::new();
    for (member, row @ (runs, is_whole)) in set.rows.iter().enumerate() {
        let index = *indices.entry(row).or_insert_with(|| match &set.consensus {
            Some(consensus) if *is_whole && is_misread(runs, consensus) => 0,
            _ => {
                classes.push(class(runs, *is_whole, false));
                classes.len() - 1
            }
        });
        classes[index].members.push(member);
    }
    classes
}

fn merge(classes: &[Class]) -> Vec<Merged> {
    let mut alike = BTreeMap::<_, Vec<&Class>>::new();
    for class in classes {
        alike.entry((class.is_whole, &class.folded.residual)).or_default().push(class);
    }
    let mut all: Vec<_> =
        alike.into_iter().map(|(key, classes)| (key.0, merged(&classes))).collect();
    all.retain(|it| !it.1.members.is_empty());
    all.order_by_key(|(is_whole, it)| (!is_whole, Reverse(it.members.len()), it.members[0]));
    all.into_iter().map(|it| it.1).collect()
}

fn merged(classes: &[&Class]) -> Merged {
    let mut members: Vec<_> = classes.iter().flat_map(|it| it.members.iter().copied()).collect();
    members.order();
    let is_middle =
        |it: &&&Class| members.get(members.len() / 2).is_some_and(|m| it.members.contains(m));
    let leader = classes.iter().find(|it| it.is_consensus).or(classes.iter().find(is_middle));
    let leader = &leader.unwrap_or(&classes[0]).folded;
    let spreads = row::spreads(classes.iter().map(|class| class.folded.folds.iter().copied()));
    let typical: HashMap<_, _> =
        leader.folds.iter().map(|&(at, copies)| (at.range(), copies)).collect();
    let (own, others): (Vec<_>, Vec<_>) = spreads
        .into_iter()
        .map(|(span, spread)| Fold {
            span,
            typical: typical.get(&span.range()).copied().unwrap_or(Copies::ONE),
            spread,
        })
        .partition(|fold| fold.typical != Copies::ONE);
    let (mut folds, mut is_rough) = (own, classes.iter().any(|class| class.folded.is_rough));
    for fold in others {
        match fold.span.len() > 1 && folds.iter().any(|kept| crosses(kept.span, fold.span)) {
            true => is_rough = true,
            false => folds.push(fold),
        }
    }
    folds.order_by_key(|fold| (fold.span.start, Reverse(fold.span.end)));
    Merged { members, residual: leader.residual.clone(), folds, is_rough }
}
