//! The families in the caller's terms, and what they say of the parameters.

use std::cmp::Reverse;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use rayon::prelude::*;

use super::extent::{Draft, PlacedCopy};
use super::search::Search;
use super::{Family, Kind, Member, Params, consensus};
use crate::aligner::edit;
use crate::ordering::Order;
use crate::seq::{Span, Strand};
use crate::text::{commas, counted};
use crate::{Progress, Result};

/// Windows overhang a repeat until they have used up their d edits, which takes unrelated DNA
/// about 2d bases at each end. A copy is longer than asked only beyond this many times d.
const OVERHANG: usize = 5;

/// So few cores are compared pair by pair sooner than their consensus is found.
const FEW_CORES: usize = 48;

pub(super) fn families(
    search: &Search,
    records: &[&[u8]],
    drafts: &[Draft],
    abundant: &[Draft],
) -> Result<Vec<Family>> {
    search.progress.begin("4/4 merge", (drafts.len() + abundant.len()) as u64);
    let measure = |draft: &Draft, abundant| {
        let first = draft.copies[0];
        let copies: Vec<_> = draft.copies.iter().map(|copy| member(search, copy, &first)).collect();
        let max_distance = max_distance(records, &copies, &search.progress.silent())?;
        let kind = if max_distance <= search.params.distance { Kind::Strict } else { Kind::Loose };
        search.progress.advance(1)?;
        Ok(Family { copies, max_distance, kind, crowded: draft.crowded, abundant })
    };
    let families = drafts.par_iter().map(|draft| measure(draft, false));
    let families = families.chain(abundant.par_iter().map(|draft| measure(draft, true)));
    let mut families: Vec<Family> = families.collect::<Result<_>>()?;
    families.order_by_key(|family| (family.copies[0].record, family.copies[0].span));
    Ok(families)
}

fn member(search: &Search, copy: &PlacedCopy, first: &PlacedCopy) -> Member {
    let record = search.text.records[search.text.record_of(copy.core)];
    let local =
        |span: Span| Span::new(span.start - record.span.start, span.end - record.span.start);
    let is_forward = copy.is_inverted == first.is_inverted;
    let strand = if is_forward { Strand::Forward } else { Strand::Reverse };
    Member { record: record.number, span: local(copy.span), strand, core: local(copy.core) }
}

fn max_distance(records: &[&[u8]], copies: &[Member], progress: &Progress) -> Result<usize> {
    let mut cores: Vec<_> = copies.iter().map(|copy| copy.read(copy.core, records)).collect();
    cores.sort_unstable();
    cores.dedup();
    // Two cores are no further apart than by way of the consensus, which rules out most pairs.
    let centre = (cores.len() > FEW_CORES).then(|| consensus::of(&cores, progress)).transpose()?;
    let with_radius = |core: Vec<u8>| match &centre {
        Some(centre) => Ok((edit::distance(&core, centre, progress)?, core)),
        None => Ok((core.len(), core)),
    };
    let mut cores: Vec<_> = cores.into_par_iter().map(with_radius).collect::<Result<_>>()?;
    cores.order_by_key(|core| Reverse(core.0));
    let most = AtomicUsize::new(0);
    // Taken in order, the outermost cores raise the bound first.
    cores.iter().enumerate().par_bridge().try_for_each(|(at, a)| {
        for b in cores[..at].iter().take_while(|b| a.0 + b.0 > most.load(Relaxed)) {
            most.fetch_max(edit::distance(&a.1, &b.1, progress)?, Relaxed);
        }
        progress.check()
    })?;
    Ok(most.into_inner())
}

/// `windows` is the number of L-windows in the input.
pub(super) fn notes(
    families: &[Family],
    groups: &[usize],
    params: &Params,
    windows: usize,
) -> Vec<String> {
    let Params { length, distance, copies, .. } = *params;
    let mut notes = Vec::new();
    if windows == 0 {
        notes.push(format!("no record has {} bases; lower L", commas(length)));
    }
    let (crowds, cliques): (Vec<_>, Vec<_>) = families.iter().partition(|family| family.crowded);
    let abundant = (1..).zip(families).filter(|family| family.1.abundant);
    if let Some((number, largest)) = abundant.clone().min_by_key(|f| Reverse(f.1.copies.len())) {
        let mut lengths: Vec<_> = largest.copies.iter().map(|copy| copy.span.len()).collect();
        notes.push(format!(
            "abundant, so gathered within {} edits of a consensus: {}; the largest is family \
             {number}, with {} of about {} bases",
            params.near(),
            counted(abundant.count(), "family"),
            counted(largest.copies.len(), "copy"),
            commas(*lengths.select_nth_unstable(largest.copies.len() / 2).1),
        ));
    }
    let connected = crowds.iter().filter(|family| !family.abundant).count();
    if connected > 0 {
        notes.push(format!(
            "too repetitive to split into cliques, so reported as connected groups: {}",
            counted(connected, "family")
        ));
    }
    let share = |sizes: &[usize]| {
        let most = commas(*sizes.iter().max()?);
        Some((format!("{} of {}", commas(sizes.len()), counted(families.len(), "family")), most))
    };
    let count = |family: &&Family| match params.across {
        true => family.copies.chunk_by(|a, b| groups[a.record] == groups[b.record]).count(),
        false => family.copies.len(),
    };
    let frequent: Vec<_> = cliques.iter().map(count).filter(|&count| count > copies).collect();
    notes.extend(share(&frequent).map(|(share, most)| {
        format!(
            "more copies than the {copies} asked for (up to {most}) in {share}; try more copies"
        )
    }));
    let shortest = |family: &&Family| family.copies.iter().map(|copy| copy.span.len()).min();
    let is_long = |&bases: &usize| bases > length + OVERHANG * distance;
    let long: Vec<_> = cliques.iter().filter_map(shortest).filter(is_long).collect();
    notes.extend(share(&long).map(|(share, most)| {
        format!("longer copies than the {length} asked for (up to {most}) in {share}; try a larger L and d")
    }));
    notes
}
