//! Cutting tracts into units, and naming the distinct ones.

use std::collections::HashMap;

use rayon::prelude::*;

use super::Unit;
use crate::aligner::{Op, Run, edit};
use crate::ordering::Order;
use crate::repeats::structure::blocks;
use crate::seq::Span;
use crate::{Progress, Result, text};

/// The mark of a column in which a row has no unit.
pub const GAP: char = '-';
/// The mark that rare variants share.
pub const RARE: char = '*';
const MARKS: &[u8] = b"abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789";

/// A distinct unit.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Variant {
    /// Its bases.
    pub letters: Vec<u8>,
    /// How often it occurs, in all tracts together.
    pub count: usize,
    /// `a` to `z`, `A` to `Z` and `0` to `9` from the commonest on. With more variants than these,
    /// the rest and all that occur once are [`RARE`].
    pub mark: char,
}

impl Variant {
    /// How it differs from `motif`, in 1-based positions of that: `T12C 20-22del 30insAG`. It is
    /// empty for the motif itself.
    pub fn changes(&self, motif: &[u8], progress: &Progress) -> Result<String> {
        let (mut changes, mut at, mut own) = (Vec::new(), 0, 0);
        for Run { op, len: length } in edit::align(motif, &self.letters, progress)?.runs {
            match op {
                Op::Match => {}
                Op::Mismatch => changes.extend((0..length).map(|n| {
                    let [old, new] = [motif[at + n], self.letters[own + n]].map(char::from);
                    format!("{old}{}{new}", at + n + 1)
                })),
                Op::Deletion if length == 1 => changes.push(format!("{}del", at + 1)),
                Op::Deletion => changes.push(format!("{}-{}del", at + 1, at + length)),
                Op::Insertion => changes
                    .push(format!("{at}ins{}", text::as_text(&self.letters[own..][..length]))),
            }
            at += if op.takes_a() { length } else { 0 };
            own += if op.takes_b() { length } else { 0 };
        }
        Ok(changes.join(" "))
    }
}

/// The variants of tracts that each occur so many times, and each tract as a row of them.
pub(super) fn spell(
    tracts: &[(&[u8], usize)],
    motif: &[u8],
    progress: &Progress,
) -> Result<(Vec<Variant>, Vec<Vec<Unit>>)> {
    progress.begin("units", tracts.len() as u64);
    let cut = tracts.par_iter().map(|(tract, _)| progress.advance(1).map(|()| cut(tract, motif)));
    let cut: Vec<_> = cut.collect::<Result<_>>()?;
    let mut counts = HashMap::<&[u8], usize>::new();
    for (units, (_, times)) in cut.iter().zip(tracts) {
        units.iter().for_each(|unit| *counts.entry(unit).or_default() += times);
    }
    let mut counts: Vec<_> = counts.into_iter().collect();
    counts.order_by_key(|&(bases, count)| (std::cmp::Reverse(count), bases));

    let numbers: HashMap<_, Unit> = counts.iter().map(|entry| entry.0).zip(0..).collect();
    let rows = cut.iter().map(|units| units.iter().map(|unit| numbers[unit]).collect()).collect();
    let variants = counts.iter().enumerate().map(|(rank, &(bases, count))| {
        let mark = MARKS.get(rank).filter(|_| count > 1 || counts.len() <= MARKS.len());
        Variant { letters: bases.to_vec(), count, mark: mark.map_or(RARE, |&mark| mark.into()) }
    });
    Ok((variants.collect(), rows))
}

/// The units that tile a tract. A few bases between two units belong to the first, or else a
/// read error would count as a copy.
fn cut<'a>(tract: &'a [u8], motif: &[u8]) -> Vec<&'a [u8]> {
    let mut spans: Vec<Span> = Vec::new();
    for block in blocks(tract, motif) {
        let length = block.unit().len();
        for unit in (0..block.copies).map(|copy| block.unit().shifted(copy * length)) {
            match spans.last_mut() {
                Some(last) if 2 * length < motif.len() && unit.end < tract.len() => {
                    last.end = unit.end
                }
                _ => spans.push(unit),
            }
        }
    }
    spans.into_iter().map(|span| &tract[span.range()]).collect()
}
