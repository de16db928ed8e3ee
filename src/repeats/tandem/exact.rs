//! Maximal runs of exact copies.
//!
//! A run in which m bases equal those one period on holds a whole k-mer at some multiple of
//! m - k + 1. Probing only there makes all periods up to P cost about n·ln P comparisons.

use super::describe::describe;
use super::tract::Tract;
use super::{Repeat, Search};
use crate::Result;
use crate::aligner::wraparound::common_prefix;
use crate::repeats::structure::primitive_period;
use crate::seq::Span;

/// Probes compare this many bases, where runs are long enough for that to pay.
const KMER: usize = 4;

pub(super) fn find(search: &Search) -> Result<Vec<Repeat>> {
    let longest = search.params.max_period.min(search.bases.len() / 2);
    search.scan("tandem", |chunk| {
        let mut repeats = Vec::new();
        for period in search.params.min_period..=longest {
            for span in runs(search, chunk, period) {
                let unit = &search.bases[span.start..span.start + period];
                repeats.push(describe(search, Tract::exact(span, unit)));
            }
        }
        repeats
    })
}

/// The runs of `period` whose first probe lies in `chunk`.
fn runs(search: &Search, chunk: Span, period: usize) -> Vec<Span> {
    let bases = search.bases;
    let shortest = search.scoring.shortest_exact(period);
    let k = if shortest - period >= 2 * KMER { KMER } else { 1 };
    let step = shortest - period - k + 1;
    let is_known = |base: &u8| search.alphabet.is_known(*base);
    let repeats = |&at: &usize| bases[at] == bases[at + period] && is_known(&bases[at]);
    let mut runs = Vec::new();
    let end = chunk.end.min((bases.len() + 1).saturating_sub(period + k));
    for probe in (chunk.start.next_multiple_of(step)..end).step_by(step) {
        let (here, on) = (&bases[probe..], &bases[probe + period..]);
        if (k == KMER && here[..KMER] != on[..KMER]) || !repeats(&probe) {
            continue;
        }
        let behind = (probe.saturating_sub(step)..probe).rev().take_while(|at| repeats(at)).count();
        let unit = &here[..period];
        // A run that reaches the probe before belongs to that one.
        if behind == step || behind + common_prefix(unit, on) < period {
            continue;
        }
        if unit.iter().all(is_known) && primitive_period(unit) == period {
            let span = Span::new(probe - behind, probe + period + common_prefix(here, on));
            runs.extend((span.len() >= shortest).then_some(span));
        }
    }
    runs
}
