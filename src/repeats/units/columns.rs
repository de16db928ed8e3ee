//! Many rows in common columns. Each row is aligned to a consensus, which the rows then vote on
//! anew. What they insert at one place is aligned in the same way, by itself.

use std::collections::HashMap;

use rayon::prelude::*;

use super::difference::Difference;
use super::pair::{self, MISMATCH};
use super::{Unit, Variant};
use crate::aligner::multiple::Pileup;
use crate::aligner::{Alignment, Op};
use crate::ordering::Order;
use crate::{Progress, Result};

/// A gap.
pub(super) const EMPTY: Unit = Unit::MAX;

/// The consensus mostly stands still after the first vote.
const MOST_VOTES: usize = 4;
/// Insertions within insertions that lie deeper than this are left-justified.
const DEEPEST: usize = 8;
/// Taken off a mismatch when the row's unit is one that the consensus lacks, and is nearest to the
/// unit of this column: it is then likely that unit with a mutation or a read error.
const KINSHIP: usize = 10;

/// A row, and for each unit of the consensus the position of the row's unit in that column.
struct AlignedRow<'a> {
    row: &'a [Unit],
    places: Vec<Option<usize>>,
}

impl<'a> AlignedRow<'a> {
    fn unit(&self, column: usize) -> Unit {
        self.places[column].map_or(EMPTY, |at| self.row[at])
    }

    /// The units that it inserts before a column, or after the last.
    fn inserted(&self, column: usize) -> &'a [Unit] {
        let from = match column.checked_sub(1).map(|before| self.places[before]) {
            None => 0,
            Some(Some(at)) => at + 1,
            Some(None) => return &[],
        };
        let to = self.places[column..].iter().find_map(|&at| at).unwrap_or(self.row.len());
        &self.row[from..to]
    }

    fn alignment(&self, consensus: &[Unit]) -> Alignment {
        let mut alignment = Alignment::default();
        for (column, &due) in consensus.iter().enumerate() {
            alignment.push(Op::Insertion, self.inserted(column).len());
            let op = match self.unit(column) {
                EMPTY => Op::Deletion,
                unit if unit == due => Op::Match,
                _ => Op::Mismatch,
            };
            alignment.push(op, 1);
        }
        alignment.push(Op::Insertion, self.inserted(consensus.len()).len());
        alignment
    }
}

/// The rows with gaps, all of one length. No column is empty.
pub(super) fn align(
    rows: &[&[Unit]],
    variants: &[Variant],
    progress: &Progress,
) -> Result<Vec<Vec<Unit>>> {
    nested(rows, variants, 0, progress)
}

fn nested(
    rows: &[&[Unit]],
    variants: &[Variant],
    depth: usize,
    progress: &Progress,
) -> Result<Vec<Vec<Unit>>> {
    let mut filled: Vec<_> = rows.iter().copied().filter(|row| !row.is_empty()).collect();
    filled.order_by_key(|row| row.len());
    let longest = filled.last().map_or(0, |row| row.len());
    if longest <= 1 || depth > DEEPEST || filled.iter().all(|row| *row == filled[0]) {
        let padded = |row: &&[Unit]| [row, &vec![EMPTY; longest - row.len()][..]].concat();
        return Ok(rows.iter().map(padded).collect());
    }
    let mut consensus = filled[filled.len() / 2].to_vec();
    let mut placed = place_all(rows, &consensus, variants, progress)?;
    for _ in 0..MOST_VOTES {
        let voted = vote(&placed, &consensus);
        if voted == consensus || voted.is_empty() {
            break;
        }
        consensus = voted;
        placed = place_all(rows, &consensus, variants, progress)?;
    }

    let mut aligned = vec![Vec::new(); rows.len()];
    for column in 0..=consensus.len() {
        let inserted: Vec<_> = placed.iter().map(|row| row.inserted(column)).collect();
        let inserted = nested(&inserted, variants, depth + 1, &progress.silent())?;
        aligned.iter_mut().zip(inserted).for_each(|(row, units)| row.extend(units));
        if column < consensus.len() && placed.iter().any(|row| row.unit(column) != EMPTY) {
            aligned.iter_mut().zip(&placed).for_each(|(row, own)| row.push(own.unit(column)));
        }
    }
    Ok(aligned)
}

fn place_all<'a>(
    rows: &[&'a [Unit]],
    consensus: &[Unit],
    variants: &[Variant],
    progress: &Progress,
) -> Result<Vec<AlignedRow<'a>>> {
    let costs = Costs::new(consensus, variants);
    progress.begin("align", rows.len() as u64);
    let place = |&row: &&'a [Unit]| {
        let against: HashMap<_, _> =
            distinct(row).into_iter().map(|unit| (unit, costs.in_each_column(unit))).collect();
        let places = pair::place(row, consensus.len(), |unit| &against[&unit]);
        progress.advance(1).map(|()| AlignedRow { row, places })
    };
    rows.par_iter().map(place).collect()
}

fn distinct(units: &[Unit]) -> Vec<Unit> {
    let mut distinct = units.to_vec();
    distinct.sort_unstable();
    distinct.dedup();
    distinct
}

/// What it costs to put a unit into the columns of a consensus.
struct Costs<'a> {
    variants: &'a [Variant],
    /// The distinct units of the consensus, in order, and which of them each column holds.
    kinds: Vec<Unit>,
    columns: Vec<usize>,
}

impl<'a> Costs<'a> {
    fn new(consensus: &[Unit], variants: &'a [Variant]) -> Self {
        let kinds = distinct(consensus);
        let columns = consensus.iter().map(|unit| kinds.partition_point(|it| it < unit)).collect();
        Self { variants, kinds, columns }
    }

    fn in_each_column(&self, unit: Unit) -> Vec<u8> {
        if let Ok(own) = self.kinds.binary_search(&unit) {
            return self.columns.iter().map(|&it| u8::from(it != own) * MISMATCH as u8).collect();
        }
        let bases = |unit: Unit| &self.variants[unit as usize].letters;
        let edits = |&kind: &Unit| Difference::between(bases(unit), bases(kind)).edits.max(1);
        let edits: Vec<_> = self.kinds.iter().map(edits).collect();
        let fewest = edits.iter().copied().min().unwrap_or(0);
        let cost = |edits: &usize| MISMATCH as u8 - (KINSHIP * fewest / edits) as u8;
        let costs: Vec<_> = edits.iter().map(cost).collect();
        self.columns.iter().map(|&kind| costs[kind]).collect()
    }
}

/// The consensus without the columns that most rows lack, and with what most rows insert.
fn vote(placed: &[AlignedRow], consensus: &[Unit]) -> Vec<Unit> {
    let voters = placed.iter().filter(|own| !own.row.is_empty());
    let aligned: Vec<_> = voters.map(|own| (own.row, own.alignment(consensus))).collect();
    Pileup::new(consensus.len(), &aligned).consensus(&[])
}
