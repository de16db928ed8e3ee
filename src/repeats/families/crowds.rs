//! Where cliques would explode, each connected group of crowded windows is one family.

use super::cliques::Marks;
use super::extent::{Draft, PlacedCopy};
use super::filter::Filter;
use super::search::{Search, pieces, push_run, runs};
use super::strip::Strip;
use super::substrings::best_end;
use super::verify::{CROWD_LINKS, Mates};
use crate::Result;
use crate::ordering::Order;
use crate::seq::Span;

/// A larger group is dealt into several families, since `max_distance` compares every two cores.
const MAX_COPIES: usize = 1_000;

/// A core is chosen among this many windows of a stretch.
const CORE_CHOICES: usize = 1_024;

/// Consecutive windows of a group.
#[derive(Clone, Copy)]
struct Stretch {
    windows: Span,
    /// The windows that may be its core.
    cores: Span,
    is_inverted: bool,
}

pub(super) fn families(search: &Search, mates: &Mates, marks: &Marks) -> Result<Vec<Draft>> {
    let mut stretches = Vec::new();
    for tile in &mates.0 {
        search.progress.check()?;
        for run in runs(tile.windows, |window| marks.has(window, Marks::GROUPED)) {
            push_run(&mut stretches, run, search.params.length);
        }
    }
    let is_open = |w| marks.has(w, Marks::GROUPED) && !marks.has(w, Marks::COVERED);
    let mut filter = Filter::new(search);
    let mut drafts = Vec::new();
    for group in groups(search, mates, &stretches)? {
        if !group.iter().any(|stretch| stretch.windows.range().any(is_open)) {
            continue;
        }
        let hands = group.len().div_ceil(MAX_COPIES.max(search.params.copies.saturating_mul(2)));
        for hand in 0..hands {
            let hand: Vec<_> = group[hand..].iter().step_by(hands).copied().collect();
            if let Some(enough) = with_enough_copies(search, &hand) {
                drafts.push(with_cores(search, &enough)?);
                continue;
            }
            for stretch in hand {
                drafts.extend(with_mates(search, &mut filter, stretch.windows)?);
            }
        }
    }
    Ok(drafts)
}

/// The stretches that mates connect, each group in order and with its strands made to agree.
fn groups(search: &Search, mates: &Mates, stretches: &[Span]) -> Result<Vec<Vec<Stretch>>> {
    let mut edges = vec![Vec::new(); stretches.len()];
    for (from, &stretch) in stretches.iter().enumerate() {
        search.progress.check()?;
        let targets = mates.of(stretch).filter_map(|mate| {
            let mate = mate.over(mate.windows().intersect(stretch));
            let far = search.far_windows(mate);
            let to = stretches.partition_point(|other| other.end <= far.start);
            let target = search.strip(search.bases(mate.windows()), mate.band).footprint();
            let is_edge = to != from && stretches.get(to)?.overlaps(far);
            is_edge.then(|| (to, search.text.is_mirrored(target)))
        });
        for (to, flips) in targets.take(4 * CROWD_LINKS) {
            edges[from].push((to, flips));
            edges[to].push((from, flips));
        }
    }
    let mut is_seen = vec![false; stretches.len()];
    let mut groups = Vec::new();
    for first in 0..stretches.len() {
        let (mut group, mut waiting) = (Vec::new(), vec![(first, false)]);
        while let Some((at, is_inverted)) = waiting.pop() {
            if !std::mem::replace(&mut is_seen[at], true) {
                group.push(Stretch { windows: stretches[at], cores: stretches[at], is_inverted });
                waiting.extend(edges[at].iter().map(|&(to, flips)| (to, flips != is_inverted)));
            }
        }
        group.order_by_key(|stretch| stretch.windows);
        groups.extend((!group.is_empty()).then_some(group));
    }
    Ok(groups)
}

/// The group as at least r copies, if it can be. A lone satellite array is cut into r parts.
fn with_enough_copies(search: &Search, group: &[Stretch]) -> Option<Vec<Stretch>> {
    let (length, wanted) = (search.params.length, search.params.copies);
    if search.params.across {
        let source = |stretch: &Stretch| search.text.group_of(stretch.windows);
        let sources = group.chunk_by(|a, b| source(a) == source(b)).count();
        return (sources >= wanted).then(|| group.to_vec());
    }
    let mut parts = Vec::new();
    for stretch in group {
        let Stretch { windows, .. } = *stretch;
        let count = wanted.div_ceil(group.len()).min(windows.len() / length).max(1);
        let border = |part| windows.start + part * windows.len() / count;
        for part in 0..count {
            let windows = Span::new(border(part), border(part + 1));
            let cores = if part + 1 < count { search.windows(windows) } else { windows };
            parts.push(Stretch { windows, cores, ..*stretch });
        }
    }
    (parts.len() >= wanted).then_some(parts)
}

/// The family whose cores are the windows most like the middle of a stretch of median length.
fn with_cores(search: &Search, group: &[Stretch]) -> Result<Draft> {
    let mut by_length = group.to_vec();
    by_length.order_by_key(|stretch| stretch.windows.len());
    let model = by_length[group.len() / 2];
    let typical = search.window(model.cores.start.midpoint(model.cores.end));
    let mut copies = Vec::new();
    for &Stretch { windows, cores, is_inverted } in group {
        search.progress.check()?;
        let query =
            if is_inverted == model.is_inverted { typical } else { search.text.mirror(typical) };
        let strip = Strip::new(query, cores.start as isize, cores.len().min(CORE_CHOICES));
        let cell = best_end(&strip.ends(&search.text, query.len())).map_or(0, |end| end.0);
        let core = search.window(cores.start + cell);
        copies.push(PlacedCopy { span: search.bases(windows), core, is_inverted });
    }
    Ok(Draft::new(copies, true))
}

/// A stretch with too few others in its group, and r - 1 copies of its first window that has them.
fn with_mates(search: &Search, filter: &mut Filter, windows: Span) -> Result<Option<Draft>> {
    for piece in pieces(windows, search.params.length) {
        let friends = filter.friends(piece)?;
        for window in piece.range() {
            let own = friends.iter().filter(|friend| friend.windows().contains(window));
            let bands: Vec<_> = own.map(|friend| friend.band).collect();
            if let Some(mates) = search.packed_substrings(window, &bands)? {
                let span = search.bases(Span::new(window, windows.end));
                let others = mates.iter().map(|mate| PlacedCopy::new(search, mate.span, mate.span));
                let first = PlacedCopy::new(search, span, search.window(window));
                return Ok(Some(Draft::new(others.chain([first]).collect(), true)));
            }
        }
    }
    Ok(None)
}
