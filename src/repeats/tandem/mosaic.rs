//! Sharing out bases among overlapping tracts of short period, so that each motif shows its part.
//!
//! A Viterbi pass gives each base to one tract or to none. A part scores as its tract does there,
//! and pays to begin: little when it takes over from another motif, more after a gap.

use super::tract::Tract;
use super::{Scoring, Search};
use crate::aligner::wraparound::Edit;
use crate::ordering::Order;
use crate::repeats::structure::{familiar_offset, is_rotation};
use crate::seq::Span;

/// The longest period of a short tandem repeat. In longer units, variants are not new motifs.
pub(super) const SHORT_PERIOD: usize = 6;
/// A part beside another motif is reported from this many copies, whatever it scores.
const BLOCK_COPIES: f64 = 2.5;
/// A tract with this many edits is noisy.
const NOISY_EDITS: i64 = 16;

/// The bases that one tract gets.
#[derive(Clone, Copy)]
struct Part {
    tract: usize,
    span: Span,
}

/// A way to share out the bases so far.
#[derive(Clone, Copy, Default)]
struct Chain {
    score: i64,
    /// Its last finished part, in the list of links.
    link: Option<usize>,
}

/// The best chain that gives the current base to `tract`, in a part that began at `start`.
struct Open {
    tract: usize,
    start: usize,
    chain: Chain,
    next_edit: usize,
}

/// Disjoint parts of `tracts`, from left to right.
pub(super) fn resolve(mut tracts: Vec<Tract>, search: &Search) -> Vec<Tract> {
    let scoring = search.scoring;
    tracts.order_by_key(|tract| (tract.start, tract.period()));
    let mut parts = rejoined(best_parts(&tracts, scoring), &tracts, scoring);
    for index in 1..parts.len() {
        if let Some(border) = whole_unit_border(parts[index - 1], parts[index], &tracts, search) {
            (parts[index - 1].span.end, parts[index].span.start) = (border, border);
        }
    }
    let abuts =
        |left: usize| parts.get(left + 1).is_some_and(|p| p.span.start == parts[left].span.end);
    let kept = parts.iter().enumerate().filter_map(|(index, part)| {
        let tract = tracts[part.tract].part(part.span);
        let in_mosaic = abuts(index) || (index > 0 && abuts(index - 1));
        let is_block = in_mosaic && tract.copies() >= BLOCK_COPIES;
        (is_block || tract.is_reportable(scoring)).then_some(tract)
    });
    kept.collect()
}

/// What it costs to change to a motif: three variant units in a row just pay for two changes.
fn change_cost(period: usize, scoring: Scoring) -> i64 {
    let surcharge = if period == SHORT_PERIOD { scoring.edit / 2 } else { 0 };
    (3 + scoring.gain * period as i64 + surcharge).min(scoring.threshold(period) - 1)
}

/// What it costs to begin after a gap: always less than a reportable tract scores.
fn opening_cost(period: usize, scoring: Scoring) -> i64 {
    (change_cost(period, scoring) + scoring.min_score * 2 / 3).min(scoring.threshold(period) - 1)
}

fn best_parts(tracts: &[Tract], scoring: Scoring) -> Vec<Part> {
    let mut links: Vec<(Part, Option<usize>)> = Vec::new();
    let mut open: Vec<Open> = Vec::new();
    // The best chain so far, and the best one whose last part ends at `at`.
    let (mut best, mut ending): (Chain, Option<Chain>) = Default::default();
    let (mut next, mut at) = (0, 0);
    while next < tracts.len() || !open.is_empty() {
        if open.is_empty() && tracts[next].start > at {
            (at, ending) = (tracts[next].start, None);
        }
        while tracts.get(next).is_some_and(|tract| tract.start == at) {
            let chain = Chain { score: i64::MIN, link: None };
            open.push(Open { tract: next, start: at, chain, next_edit: 0 });
            next += 1;
        }
        for state in &mut open {
            state.take_base(at, &tracts[state.tract], best, ending, scoring);
        }
        at += 1;
        // A link that nothing has come to lean on is written over.
        let leader = open.iter().rev().max_by_key(|state| state.chain.score);
        ending = leader.map(|state| {
            let part = Part { tract: state.tract, span: Span::new(state.start, at) };
            let is_spare = |link| {
                (best.link != Some(link) || state.chain.score > best.score)
                    && open.iter().all(|state| state.chain.link != Some(link))
            };
            if ending.and_then(|chain| chain.link).is_some_and(is_spare) {
                links.pop();
            }
            links.push((part, state.chain.link));
            Chain { score: state.chain.score, link: Some(links.len() - 1) }
        });
        best = ending.filter(|chain| chain.score > best.score).unwrap_or(best);
        open.retain(|state| tracts[state.tract].span().end > at);
    }
    let chain = std::iter::successors(best.link, |&link| links[link].1);
    let mut parts: Vec<_> = chain.map(|link| links[link].0).collect();
    parts.reverse();
    parts
}

impl Open {
    /// Goes on with this part, or begins it anew here if that scores more.
    fn take_base(
        &mut self,
        at: usize,
        tract: &Tract,
        best: Chain,
        ending: Option<Chain>,
        scoring: Scoring,
    ) {
        let after_gap = (best, opening_cost(tract.period(), scoring));
        let after_other = ending.map(|chain| (chain, change_cost(tract.period(), scoring)));
        for (chain, cost) in after_other.into_iter().chain([after_gap]) {
            if chain.score - cost > self.chain.score {
                (self.start, self.chain) = (at, Chain { score: chain.score - cost, ..chain });
            }
        }
        let is_here = |edit: &&Edit| tract.start + edit.at == at;
        let edits = tract.path.edits[self.next_edit..].iter().take_while(is_here).count();
        self.next_edit += edits;
        self.chain.score += scoring.score(1, edits);
    }
}

/// Bases at a border often fit both motifs. Among them, this is the place where a unit ends:
/// one of a familiar motif if there is any, and one of the left part before one of the right.
fn whole_unit_border(left: Part, right: Part, tracts: &[Tract], search: &Search) -> Option<usize> {
    let border = Some(left.span.end).filter(|&end| end == right.span.start)?;
    let (a, b) = (&tracts[left.tract], &tracts[right.tract]);
    let inside = Span::new(left.span.start + 1, right.span.end - 1);
    let shared = inside.intersect(a.span()).intersect(b.span());
    let fits_both = |at: usize| {
        let base = Span::new(at, at + 1);
        shared.contains(at) && a.edits_in(base) + b.edits_in(base) == 0
    };
    let before = (0..border).rev().take(SHORT_PERIOD).take_while(|&at| fits_both(at)).count();
    let after = (border..).take(2 * SHORT_PERIOD).take_while(|&at| fits_both(at)).count();
    let mut places = border - before..=border + after;
    let phase_at = |tract: &Tract, at: usize| tract.path.phase_at(at - tract.start);
    let last_at = |phase| places.clone().rfind(|&at| phase_at(a, at) == phase);
    let (familiar_left, own) =
        (familiar_offset(&a.motif, search.alphabet), phase_at(a, left.span.start));
    let (familiar_left, own) = (familiar_left.and_then(last_at), last_at(own));
    let familiar_right = familiar_offset(&b.motif, search.alphabet);
    familiar_left.or_else(|| places.find(|&at| Some(phase_at(b, at)) == familiar_right)).or(own)
}

/// Joins neighbours of one motif where the stretch between them is no worse than their own noise
/// suggests. So a noisy read stays whole, while two pure runs stay apart.
fn rejoined(parts: Vec<Part>, tracts: &[Tract], scoring: Scoring) -> Vec<Part> {
    let mut joined: Vec<Part> = Vec::with_capacity(parts.len());
    for part in parts {
        // In much noise, a few like errors in a row pass for another motif.
        let is_slight = |part: &Part| part.span.len() < 5 * tracts[part.tract].period();
        let with_last = joined.last().and_then(|&last| bridge(last, part, 0, tracts, scoring));
        let (replaced, whole) = match (with_last, &joined[..]) {
            (Some(whole), _) => (1, whole),
            (None, &[.., left, middle]) if is_slight(&middle) => {
                bridge(left, part, NOISY_EDITS, tracts, scoring).map_or((0, part), |all| (2, all))
            }
            _ => (0, part),
        };
        joined.truncate(joined.len() - replaced);
        joined.push(whole);
    }
    joined
}

/// One part from `left` to `right`, if they hold `min_noise` edits and a tract runs through both.
fn bridge(
    left: Part,
    right: Part,
    min_noise: i64,
    tracts: &[Tract],
    scoring: Scoring,
) -> Option<Part> {
    let span = Span::new(left.span.start, right.span.end);
    let gap = Span::new(left.span.end, right.span.start);
    let bridges = |&index: &usize| {
        let tract = &tracts[index];
        let noise = (tract.edits_in(left.span) + tract.edits_in(right.span)) as i64;
        let allowed = opening_cost(tract.period(), scoring) + (noise - 4).max(0) * scoring.edit / 2;
        tract.span().covers(span) && noise >= min_noise && -tract.score_in(gap, scoring) <= allowed
    };
    let is_same = is_rotation(&tracts[left.tract].motif, &tracts[right.tract].motif);
    let tract = [left.tract, right.tract].into_iter().filter(|_| is_same).find(bridges)?;
    Some(Part { tract, span })
}
