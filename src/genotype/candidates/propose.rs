//! Which groups of reads get a consensus of their own.

use std::collections::BTreeMap;

use super::super::consensus::{self, differences};
use crate::aligner::edit;
use crate::genotype::decompose::SHORT_PERIOD;
use crate::genotype::evidence::{Evidence, Observation};
use crate::genotype::likelihood::is_gap;
use crate::ordering::Order;
use crate::{Progress, Result};

/// The most groups at first, and the most reads that go into a consensus.
const GROUPS: usize = 8;
const PANEL: usize = 11;
const LONG_PANEL: usize = 21;
const LONG_TRACT: usize = 200;
/// A difference is tried as an allele if one in so many of a group's reads have it.
const SHARED: usize = 5;
/// So many of a group's tracts are searched for shared differences.
const SEARCHED: usize = 40;

pub(super) type Group<'a> = Vec<&'a Observation>;

fn reads(group: &[&Observation]) -> usize {
    group.iter().map(|it| it.reads.len()).sum()
}

/// The spanning reads, cut where their motif changes or their lengths leave a gap.
pub(super) fn by_length_and_motif<'a>(
    spanning: impl Iterator<Item = &'a Observation>,
    period: usize,
) -> Vec<Group<'a>> {
    let mut spanning: Vec<_> = spanning.collect();
    spanning.order_by_key(|it| (it.motif, it.length));
    let is_near = |a: &&Observation, b: &&Observation| {
        a.motif == b.motif && !is_gap(a.length / period, b.length / period)
    };
    let mut groups: Vec<_> = spanning.chunk_by(is_near).map(<[_]>::to_vec).collect();
    // Long alleles yield few reads.
    groups.order_by_key(|group| std::cmp::Reverse(reads(group).pow(2) * (group[0].length + 1)));
    groups.truncate(GROUPS);
    groups.order_by_key(|group| std::cmp::Reverse(reads(group)));
    groups
}

/// The reads of `group` that share its commonest difference from `allele`, if many do.
pub(super) fn by_shared_difference<'a>(
    group: &[&'a Observation],
    allele: &[u8],
    evidence: &Evidence,
    progress: &Progress,
) -> Result<Option<Group<'a>>> {
    let mut group = group.to_vec();
    group.order_by_key(|it| std::cmp::Reverse(it.reads.len()));
    group.truncate(SEARCHED);
    let least = reads(&group).div_ceil(SHARED).max(2);
    let unlike: Vec<_> =
        group.iter().copied().filter(|it| tract_of(it, evidence) != allele).collect();
    if reads(&unlike) < least {
        return Ok(None);
    }
    let mut carriers = BTreeMap::<_, Group>::new();
    for observation in unlike {
        let tract = tract_of(observation, evidence);
        for difference in differences(tract, &edit::align(allele, tract, progress)?) {
            carriers.entry(difference).or_default().push(observation);
        }
    }
    // A sequencer's own errors follow the strand, which a few reads may do by chance.
    let is_stranded = |it: &Group| {
        reads(it) >= SHARED && !evidence.has_both_strands(it) && evidence.has_both_strands(&group)
    };
    let is_shared =
        |it: &Group| reads(it) >= least && (reads(it) == reads(&group) || !is_stranded(it));
    Ok(carriers.into_values().filter(is_shared).max_by_key(|it| reads(it)))
}

/// The reads of `group` that are all longer than `length`, or all shorter, if they are so many that
/// they may be the other allele. Read errors can leave them without one difference in common.
pub(super) fn by_other_length<'a>(
    group: &[&'a Observation],
    length: usize,
    period: usize,
) -> Option<Group<'a>> {
    let margin = (period.min(SHORT_PERIOD) / 2).max(length / 100);
    let side = |is_longer: bool| -> Group {
        let is_there = |it: &&Observation| {
            it.length.abs_diff(length) > margin && (it.length > length) == is_longer
        };
        group.iter().copied().filter(is_there).collect()
    };
    let side = [side(false), side(true)].into_iter().max_by_key(|it| reads(it))?;
    (reads(&side) >= reads(group).div_ceil(SHARED).max(2)).then_some(side)
}

/// The consensus of the reads of typical length, and of how many it is: 1 if it is just one of them.
pub(super) fn consensus_of(
    group: &[&Observation],
    evidence: &Evidence,
    progress: &Progress,
) -> Result<(Vec<u8>, usize)> {
    let mut group = group.to_vec();
    group.order_by_key(|it| it.length);
    // Two alleles may share a group, and then its middle is the length of neither.
    let period = evidence.model.period();
    let near = |length: usize| {
        let reach = (period / 3).max(length / 50);
        let from = group.partition_point(|it| it.length + reach < length);
        let to = group.partition_point(|it| it.length <= length + reach);
        reads(&group[from..to]) + reads(&group[from..to]).min(1) * usize::from(to - from == 1)
    };
    let middle = group.get(group.len() / 2).map_or(0, |it| it.length);
    let lengths = group.iter().map(|it| it.length);
    let typical = lengths.max_by_key(|&it| (near(it), std::cmp::Reverse(it.abs_diff(middle))));
    let typical = typical.unwrap_or(0);
    group.order_by_key(|it| (it.length.abs_diff(typical), std::cmp::Reverse(it.reads.len())));
    let is_close = |it: &&Observation| it.length.abs_diff(typical) < period.max(typical / 20);
    let close = group.partition_point(is_close);
    group.truncate(if reads(&group[..close]) >= 3 { close } else { close.max(5) });
    // A tract stands in the panel as often as its share of the reads.
    let most = if typical < LONG_TRACT { PANEL } else { LONG_PANEL };
    let copies = |it: &Observation| (it.reads.len() * most).div_ceil(reads(&group).max(most));
    let tracts =
        group.iter().flat_map(|it| std::iter::repeat_n(tract_of(it, evidence), copies(it)));
    let panel: Vec<_> = tracts.take(most).collect();
    let bases = consensus::of(&panel, evidence.model, progress)?;
    let is_one_read = panel.len() < 3 && panel.iter().filter(|it| **it == bases).count() == 1;
    Ok((bases, if is_one_read { 1 } else { panel.len() }))
}

fn tract_of<'a>(observation: &Observation, evidence: &Evidence<'a>) -> &'a [u8] {
    observation.tract().map_or(&[], |tract| evidence.tracts[tract])
}
