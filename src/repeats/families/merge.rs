//! Step 4: families that are parts of one longer repeat become one.

use std::cmp::Reverse;
use std::collections::HashMap;

use super::extent::{Draft, PlacedCopy};
use super::search::hull;
use crate::ordering::Order;
use crate::seq::Span;
use crate::{Progress, Result};

/// Families are looked up by the cells of this many bases that their copies touch.
const CELL: usize = 512;

/// Lets each family take in those, no larger, whose copies all overlap its own.
pub(super) fn run(mut drafts: Vec<Draft>, progress: &Progress) -> Result<Vec<Draft>> {
    drafts.order_by_key(|draft| Reverse(draft.copies.len()));
    loop {
        let before = drafts.len();
        drafts = sweep(drafts, progress)?;
        if drafts.len() == before {
            return Ok(drafts);
        }
    }
}

fn cells(span: Span) -> std::ops::Range<usize> {
    span.start / CELL..span.end.div_ceil(CELL)
}

fn sweep(drafts: Vec<Draft>, progress: &Progress) -> Result<Vec<Draft>> {
    let mut kept: Vec<Draft> = Vec::new();
    let mut families_at: HashMap<usize, Vec<usize>> = HashMap::new();
    for draft in drafts {
        progress.check()?;
        let near = cells(draft.copies[0].span).filter_map(|cell| families_at.get(&cell));
        let mut hosts: Vec<usize> = near.flatten().copied().collect();
        hosts.sort_unstable();
        hosts.dedup();
        let host = hosts.into_iter().find(|&host| absorb(&mut kept[host], &draft));
        for cell in draft.copies.iter().flat_map(|copy| cells(copy.span)) {
            families_at.entry(cell).or_default().push(host.unwrap_or(kept.len()));
        }
        kept.extend(host.is_none().then_some(draft));
    }
    Ok(kept)
}

/// Enlarges the copies of `host` by those of `guest`, if the two are one repeat.
fn absorb(host: &mut Draft, guest: &Draft) -> bool {
    let Some(partners) = partners(host, guest) else { return false };
    let mut lengths: Vec<_> = host.copies.iter().map(|copy| copy.span.len()).collect();
    let median = *lengths.select_nth_unstable(host.copies.len() / 2).1;
    // A few copies may not make a family a different thing, as whole transposons would their LTRs.
    let longest = if guest.copies.len() == host.copies.len() { usize::MAX } else { 2 * median };
    let is_sound = |(&at, copy): (&usize, &PlacedCopy)| {
        let old = host.copies[at].span;
        let new = hull(old, copy.span);
        let mut beside = host.copies[at.saturating_sub(1)..].iter().take(3);
        let swallows = beside.any(|other| new.covers(other.core) && !old.covers(other.core));
        new == old || (new.len() <= longest && !swallows)
    };
    if !partners.iter().zip(&guest.copies).all(is_sound) {
        return false;
    }
    for (at, copy) in partners.into_iter().zip(&guest.copies) {
        host.copies[at].span = hull(host.copies[at].span, copy.span);
    }
    true
}

/// For each copy of `guest`, the copy of `host` that it overlaps most, provided that they are all
/// different and agree on the strands.
fn partners(host: &Draft, guest: &Draft) -> Option<Vec<usize>> {
    if guest.crowded {
        return None;
    }
    let mut partners: Vec<usize> = Vec::new();
    let mut flips = None;
    for copy in &guest.copies {
        let after = host.copies.partition_point(|other| other.core < copy.core);
        let free = partners.last().map_or(0, |last| last + 1);
        let beside = after.saturating_sub(1).max(free)..host.copies.len().min(after + 1);
        let shared = |at: &usize| host.copies[*at].span.intersect(copy.span).len();
        let at = beside.filter(|at| shared(at) > 0).max_by_key(shared)?;
        let flipped = host.copies[at].is_inverted != copy.is_inverted;
        if *flips.get_or_insert(flipped) != flipped {
            return None;
        }
        partners.push(at);
    }
    Some(partners)
}
