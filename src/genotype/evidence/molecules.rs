//! A molecule counts once, however many reads were made of it.

use std::collections::HashMap;

use crate::genotype::{Excerpt, FlanksSeen, Read};
use crate::seq::Duplex;

/// Drops the two parents of each duplex read. Where there is no duplex read, they are all that is left of it.
pub(in crate::genotype) fn drop_duplex_parents(excerpts: &mut Vec<Excerpt>) {
    if excerpts.iter().any(|excerpt| excerpt.duplex == Duplex::Child) {
        excerpts.retain(|excerpt| excerpt.duplex != Duplex::Parent);
    }
}

/// The two reads of each pair, by their names: `NAME/1` and `NAME/2`.
fn pairs<'a>(excerpts: impl Iterator<Item = &'a Excerpt>) -> Vec<[usize; 2]> {
    let mut mates = HashMap::<&str, [Vec<usize>; 2]>::new();
    for (index, excerpt) in excerpts.enumerate() {
        if let Some((name, mate @ ("1" | "2"))) = excerpt.name.rsplit_once('/') {
            mates.entry(name).or_default()[usize::from(mate == "2")].push(index);
        }
    }
    let only =
        |mates: [Vec<usize>; 2]| mates.concat().try_into().ok().filter(|_| mates[0].len() == 1);
    mates.into_values().filter_map(only).collect()
}

/// An in-repeat read is of the locus if its mate shows a flank.
pub(in crate::genotype) fn tie_mates(excerpts: &mut [Excerpt]) {
    for pair in pairs(excerpts.iter()) {
        if pair.iter().any(|&mate| excerpts[mate].seen != FlanksSeen::Neither) {
            pair.into_iter().for_each(|mate| excerpts[mate].is_tied = true);
        }
    }
}

/// Each read whose mate shows more of the tract, with that mate. Where in-repeat reads are counted
/// against the depth, they stand for themselves.
pub(in crate::genotype) fn lesser_mates(
    reads: &[Read],
    counts_in_repeat: bool,
) -> HashMap<usize, usize> {
    let rank = |read: usize| {
        let excerpt = &reads[read].excerpt;
        (excerpt.is_spanning, if excerpt.is_spanning { 0 } else { excerpt.span.len() })
    };
    let is_counted =
        |&read: &usize| counts_in_repeat && reads[read].excerpt.seen == FlanksSeen::Neither;
    let pairs = pairs(reads.iter().map(|read| &read.excerpt)).into_iter();
    let lesser_first = |[first, second]: [usize; 2]| {
        if rank(second) > rank(first) { (first, second) } else { (second, first) }
    };
    pairs.filter(|pair| !pair.iter().any(is_counted)).map(lesser_first).collect()
}
