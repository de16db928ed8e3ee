//! From a clique of substrings to whole copies, by following each mate to both sides.

use super::cliques::Marks;
use super::search::{Search, hull};
use super::substrings::Substring;
use super::verify::{Mates, matching};
use crate::Result;
use crate::ordering::Order;
use crate::seq::Span;

/// A copy, placed in the first half of the text.
#[derive(Clone, Copy, Debug)]
pub(super) struct PlacedCopy {
    pub span: Span,
    pub core: Span,
    pub is_inverted: bool,
}

/// A family before it is merged and measured.
#[derive(Clone, Debug)]
pub(super) struct Draft {
    /// In the order of their cores.
    pub copies: Vec<PlacedCopy>,
    pub crowded: bool,
}

impl Draft {
    pub(super) fn new(mut copies: Vec<PlacedCopy>, crowded: bool) -> Self {
        copies.order_by_key(|copy| copy.core);
        Self { copies, crowded }
    }
}

impl PlacedCopy {
    /// The copy with this span and core, which may both lie in the mirror image.
    pub(super) fn new(search: &Search, span: Span, core: Span) -> Self {
        let text = &search.text;
        let span = text.forward(hull(span, core).intersect(text.bounds(core)));
        Self { span, core: text.forward(core), is_inverted: text.is_mirrored(core) }
    }
}

/// The family of `window` and `substrings`. It reaches as far as half of the substrings, and r - 1
/// of them, stay mates of the windows beside `window`.
pub(super) fn enlarge(
    search: &Search,
    mates: &Mates,
    marks: &Marks,
    window: usize,
    substrings: &[Substring],
) -> Result<Draft> {
    let own = search.window(window);
    let record = search.windows(search.text.bounds(own));
    let quorum = substrings.len().div_ceil(2).max(search.params.copies - 1);
    let agreed = |goal: usize| -> Result<usize> {
        let mut reaches = Vec::new();
        for substring in substrings {
            search.progress.check()?;
            reaches.push(follow(search, mates, window, substring.band, goal)?.0);
        }
        reaches.order_by_key(|reach| reach.abs_diff(goal));
        Ok(reaches[quorum - 1])
    };
    // In a tandem array a copy is one period of windows; more would run over the next copy.
    let period = period(own, substrings);
    let leftmost = agreed(record.start.max((window + 1).saturating_sub(period)))?;
    let covered = (leftmost..window).rfind(|&window| marks.has(window, Marks::COVERED));
    let needed = covered.map_or(leftmost, |covered| covered + 1);
    let last = agreed(record.end.min(needed.saturating_add(period)) - 1)?;
    let first = leftmost.max((last + 1).saturating_sub(period));

    let mut copies = vec![PlacedCopy::new(search, search.bases(Span::new(first, last + 1)), own)];
    for substring in substrings {
        search.progress.check()?;
        let border = |goal| -> Result<Span> {
            let (window, band) = follow(search, mates, window, substring.band, goal)?;
            Ok(search
                .best_substring(window, band)
                .map_or(substring.span, |substring| substring.span))
        };
        copies.push(PlacedCopy::new(search, hull(border(first)?, border(last)?), substring.span));
    }
    for copy in &mut copies {
        copy.span = with_fringes(search, marks, copy.span);
    }
    Ok(Draft::new(copies, false))
}

/// The least distance between two of the substrings on one strand.
fn period(own: Span, substrings: &[Substring]) -> usize {
    let mut starts: Vec<_> =
        substrings.iter().map(|substring| substring.span.start).chain([own.start]).collect();
    starts.sort_unstable();
    starts.windows(2).map(|pair| pair[1] - pair[0]).min().unwrap_or(usize::MAX)
}

/// The window nearest to `goal` to which the mate of `window` in `band` carries on, and its band
/// there. It may drift from band to band, and lapse as long as its windows still overlap.
fn follow(
    search: &Search,
    mates: &Mates,
    mut window: usize,
    mut band: i32,
    goal: usize,
) -> Result<(usize, i32)> {
    let length = search.params.length;
    let link = search.any_link(Span::new(window, window + 1), band);
    let is_in_own_group = link.is_some_and(|link| search.is_in_own_group(link));
    while window != goal {
        let ahead = match goal > window {
            true => Span::new(window + 1, goal.min(window + length) + 1),
            false => Span::new(goal.max(window.saturating_sub(length)), window),
        };
        let mut links: Vec<_> = mates.near(ahead, band).collect();
        // No mates were sought in the window's own group, nor within an Alu, through which a long
        // duplication goes on.
        let unsought =
            if is_in_own_group { vec![ahead] } else { search.settled.within(ahead).collect() };
        for windows in unsought {
            for band in band - 1..=band + 1 {
                let runs = matching(search, windows, band, search.params.distance)?;
                links.extend(runs.into_iter().filter_map(|run| search.any_link(run, band)));
            }
        }
        let steps = links
            .iter()
            .map(|mate| (goal.clamp(mate.windows().start, mate.windows().end - 1), mate.band));
        match steps.min_by_key(|step| (step.0.abs_diff(goal), step.1.abs_diff(band))) {
            Some(step) => (window, band) = step,
            None => break,
        }
    }
    Ok((window, band))
}

/// Takes in the windows with mates that lie beside a copy, if they end within half a window. Each
/// copy frays in its own way, and its fringe would otherwise found a family of its own.
fn with_fringes(search: &Search, marks: &Marks, span: Span) -> Span {
    let most = search.params.length / 2;
    widened(search, marks, span, Marks::STAR, |has_mates| {
        (0..=most).find(|&step| !has_mates(step + 1))
    })
}

/// The same for a copy of an abundant family. Its fringe has gaps, and a longer one than a quarter
/// of a window is a repeat in its own right.
pub(super) fn with_abundant_fringes(search: &Search, marks: &Marks, span: Span) -> Span {
    let most = search.params.length / 4;
    widened(search, marks, span, Marks::STAR | Marks::CROWDED, |has_mates| {
        (1..=most + 1).rfind(|&step| has_mates(step)).filter(|&step| step <= most)
    })
}

/// `fringe` says how far to go on one side, given whether the window so many steps out has `flags`.
fn widened(
    search: &Search,
    marks: &Marks,
    span: Span,
    flags: u8,
    fringe: impl Fn(&dyn Fn(usize) -> bool) -> Option<usize>,
) -> Span {
    let has = |window: Option<usize>| window.is_some_and(|window| marks.has(window, flags));
    let left = fringe(&|step| has(span.start.checked_sub(step)));
    let right = fringe(&|step| has((span.end + step).checked_sub(search.params.length)));
    Span::new(span.start - left.unwrap_or(0), span.end + right.unwrap_or(0))
}
