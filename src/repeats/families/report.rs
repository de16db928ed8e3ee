//! The families in the caller's terms, and what they say of the parameters.

use rayon::prelude::*;

use super::extent::{Draft, Placed};
use super::search::Search;
use super::{Family, Kind, Member, Params};
use crate::compare::edit;
use crate::seq::{Span, Strand, reverse_complement};
use crate::text::{commas, counted};
use crate::{Progress, Result};

/// Windows overhang a repeat until they have used up their d edits, which takes unrelated DNA
/// about 2d letters at each end. A copy is longer than asked only beyond this many times d.
const OVERHANG: usize = 5;

pub(super) fn families(
    search: &Search,
    records: &[&[u8]],
    drafts: &[Draft],
) -> Result<Vec<Family>> {
    search.progress.begin("4/4 merge", drafts.len() as u64);
    let measure = |draft: &Draft| {
        let first = draft.copies[0];
        let copies: Vec<_> = draft.copies.iter().map(|copy| member(search, copy, &first)).collect();
        let max_distance = max_distance(records, &copies, &search.progress.silent())?;
        let kind = if max_distance <= search.params.distance { Kind::Strict } else { Kind::Loose };
        search.progress.advance(1)?;
        Ok(Family { copies, max_distance, kind, crowded: draft.crowded })
    };
    let mut families: Vec<Family> = drafts.par_iter().map(measure).collect::<Result<_>>()?;
    families.sort_by_key(|family| (family.copies[0].record, family.copies[0].span));
    Ok(families)
}

fn member(search: &Search, copy: &Placed, first: &Placed) -> Member {
    let record = search.text.records[search.text.record_of(copy.core)];
    let local =
        |span: Span| Span::new(span.start - record.span.start, span.end - record.span.start);
    let is_forward = copy.is_inverted == first.is_inverted;
    let strand = if is_forward { Strand::Forward } else { Strand::Reverse };
    Member { record: record.number, span: local(copy.span), strand, core: local(copy.core) }
}

fn max_distance(records: &[&[u8]], copies: &[Member], progress: &Progress) -> Result<usize> {
    let read = |copy: &Member| {
        let core = &records[copy.record][copy.core.range()];
        if copy.strand == Strand::Forward { core.to_vec() } else { reverse_complement(core) }
    };
    let mut cores: Vec<_> = copies.iter().map(read).collect();
    cores.sort_unstable();
    cores.dedup();
    let furthest_before = |at: usize| {
        cores[..at].iter().try_fold(0, |most: usize, other| {
            progress.check()?;
            Ok(most.max(edit::distance(&cores[at], other, progress)?))
        })
    };
    (1..cores.len()).into_par_iter().map(furthest_before).try_reduce(|| 0, |a, b| Ok(a.max(b)))
}

/// `windows` is the number of L-windows in the input.
pub(super) fn notes(families: &[Family], params: &Params, windows: usize) -> Vec<String> {
    let Params { length, distance, copies, .. } = *params;
    let mut notes = Vec::new();
    if windows == 0 {
        notes.push(format!("no record has {} letters; lower L", commas(length)));
    }
    let (crowds, cliques): (Vec<_>, Vec<_>) = families.iter().partition(|family| family.crowded);
    if !crowds.is_empty() {
        notes.push(format!(
            "too repetitive to split into cliques, so reported as connected groups: {}",
            counted(crowds.len(), "family")
        ));
    }
    let share = |sizes: &[usize]| {
        let most = commas(*sizes.iter().max()?);
        Some((format!("{} of {}", commas(sizes.len()), counted(families.len(), "family")), most))
    };
    let count = |family: &&Family| match params.across {
        true => family.copies.chunk_by(|a, b| a.record == b.record).count(),
        false => family.copies.len(),
    };
    let frequent: Vec<_> = cliques.iter().map(count).filter(|&count| count > copies).collect();
    notes.extend(share(&frequent).map(|(share, most)| {
        format!(
            "more copies than the {copies} asked for (up to {most}) in {share}; try more copies"
        )
    }));
    let shortest = |family: &&Family| family.copies.iter().map(|copy| copy.span.len()).min();
    let is_long = |&letters: &usize| letters > length + OVERHANG * distance;
    let long: Vec<_> = cliques.iter().filter_map(shortest).filter(is_long).collect();
    notes.extend(share(&long).map(|(share, most)| {
        format!("longer copies than the {length} asked for (up to {most}) in {share}; try a larger L and d")
    }));
    notes
}
