//! Growing seeds into tracts: align to a unit, take the consensus, and align again.

use rayon::prelude::*;

use super::mosaic::SHORT_PERIOD;
use super::seeds::Seed;
use super::tract::{COPIES_FOR_CONSENSUS, MIN_COPIES, Tract};
use super::{Search, blocks, consensus};
use crate::Result;
use crate::aligner::wraparound::{Cycle, Extender, Reach};
use crate::repeats::structure::{is_rotation, primitive_period};
use crate::seq::Span;

/// A motif is aligned at most this many times.
const ROUNDS: usize = 5;
/// A seed is left alone under this many tracts of its period or less, so time stays linear.
const DEPTH: usize = 5;
/// The seeds of a long array are sifted on all cores, this many at a time.
const SIFTED: usize = 1 << 13;

/// What came of a seed that later seeds may still lie in.
struct Attempt {
    span: Span,
    /// The period of the seed, and that of its consensus.
    periods: [usize; 2],
    /// The index of the tract, if it is worth reporting.
    tract: Option<usize>,
}

pub(super) struct Grower<'a> {
    search: &'a Search<'a>,
    extender: &'a mut Extender,
    /// No tract leaves this span.
    territory: Span,
    /// The territory's bases backwards, to align leftwards.
    reversed: Vec<u8>,
    attempts: Vec<Attempt>,
    tracts: Vec<Tract>,
}

impl<'a> Grower<'a> {
    pub(super) fn new(search: &'a Search, extender: &'a mut Extender, territory: Span) -> Self {
        let reversed = reversed(&search.bases[territory.range()]);
        Self { search, extender, territory, reversed, attempts: Vec::new(), tracts: Vec::new() }
    }

    /// The tracts, overlapping freely, that grow from `seeds`, which are sorted by start.
    pub(super) fn tracts(mut self, seeds: &[Seed]) -> Result<Vec<Tract>> {
        for (index, seeds) in seeds.chunks(SIFTED).enumerate() {
            if index == 0 {
                seeds.iter().try_for_each(|&seed| self.grow(seed))?;
                continue;
            }
            // A seed that the tracts so far account for stays so, whatever else is found.
            self.attempts.retain(|attempt| attempt.span.end > seeds[0].start);
            let is_new =
                |&seed: &Seed| self.new_short_motif(seed).is_some() || !self.is_explained(seed);
            let new: Vec<_> = seeds.par_iter().copied().filter(is_new).collect();
            new.into_iter().try_for_each(|seed| self.grow(seed))?;
        }
        Ok(self.tracts)
    }

    fn grow(&mut self, seed: Seed) -> Result<()> {
        self.search.progress.check()?;
        self.attempts.retain(|attempt| attempt.span.end > seed.start);
        if let Some(motif) = self.new_short_motif(seed) {
            // It keeps its motif: the consensus would be that of a longer neighbour.
            // Inside that neighbour edits cost more, or it would run the whole length too.
            let is_inside = self.tracts_over(seed, SHORT_PERIOD).next().is_some();
            let edit = self.search.scoring.edit * if is_inside { 5 } else { 3 } / 3;
            let tract = self.extend(seed, motif, 0, edit, self.bounds(seed));
            self.record(seed, tract);
        }
        if !self.is_explained(seed)
            && let Some(tract) = self.refine(seed)
        {
            self.record(seed, tract);
        }
        Ok(())
    }

    fn record(&mut self, seed: Seed, tract: Tract) {
        let is_wanted = tract.period() <= self.search.params.max_period
            && tract.is_reportable(self.search.scoring);
        self.attempts.push(Attempt {
            span: tract.span(),
            periods: [seed.period, tract.period()],
            tract: is_wanted.then_some(self.tracts.len()),
        });
        self.tracts.extend(is_wanted.then_some(tract));
    }

    /// The attempts that hold all of `seed`, but for what chance adds to its end.
    fn over(&self, seed: Seed) -> impl Iterator<Item = &Attempt> {
        let end = seed.span().end - seed.length.min(6) / 2;
        self.attempts.iter().filter(move |a| a.span.start <= seed.start + 2 && end <= a.span.end)
    }

    /// The motif of a seed that is a short repeat in its own right, unless a tract here has it.
    fn new_short_motif(&self, seed: Seed) -> Option<&'a [u8]> {
        let motif = &self.search.bases[seed.start..seed.start + seed.period];
        let is_repeat = seed.period <= SHORT_PERIOD
            && seed.span().len() >= self.search.scoring.shortest_exact(seed.period)
            && primitive_period(motif) == seed.period
            && motif.iter().all(|&base| self.search.alphabet.is_known(base));
        let short = || self.tracts_over(seed, SHORT_PERIOD);
        let is_new = || !short().any(|tract| is_rotation(&tract.motif, motif));
        (is_repeat && is_new() && short().count() < 2 * DEPTH).then_some(motif)
    }

    /// The tracts that hold all of `seed` and have at most the given period.
    fn tracts_over(&self, seed: Seed, period: usize) -> impl Iterator<Item = &Tract> {
        let tracts = self.over(seed).filter_map(|attempt| Some(&self.tracts[attempt.tract?]));
        tracts.filter(move |tract| tract.period() <= period)
    }

    fn is_explained(&self, seed: Seed) -> bool {
        let slack = seed.period / 12;
        let is_alike = |period: &usize| period.abs_diff(seed.period) <= slack;
        let shorter = || self.tracts_over(seed, seed.period + slack);
        // Only where the departures from a shorter motif recur can a longer one do better.
        // The further apart, the more places there are for a few to recur by chance.
        let recurring = 2 + (seed.period / 16).min(3);
        let first = Span::new(seed.start, seed.start + seed.length);
        self.over(seed).any(|attempt| attempt.periods.iter().any(is_alike))
            || shorter().any(|tract| tract.edits_in(first) < recurring)
            || shorter().count() >= DEPTH
    }

    /// A tract has seeds from its beginning, so the way left can be short, which keeps time linear.
    fn bounds(&self, seed: Seed) -> Span {
        let start = seed.start.saturating_sub(1024 + 16 * seed.period);
        Span::new(start.max(self.territory.start), self.territory.end)
    }

    /// Starts from the seed's own unit on a few copies, and goes on until the consensus is stable.
    /// Gives up where that would only repeat a known tract. The vote of a few diverged copies can
    /// spoil the unit, so the best earlier round stands in for a last one that is not reportable.
    fn refine(&mut self, seed: Seed) -> Option<Tract> {
        let Search { bases, alphabet, scoring, .. } = *self.search;
        let known = |&base: &u8| if alphabet.is_known(base) { base } else { bases[seed.start] };
        let mut motif: Vec<u8> = bases[seed.start..][..seed.period].iter().map(known).collect();
        motif.truncate(primitive_period(&motif));
        let margin = 48 + 4 * seed.period;
        let sample = Span::new(seed.start.saturating_sub(margin), seed.span().end + margin);
        let bounds = self.bounds(seed);
        let mut tract = self.extend(seed, &motif, 0, scoring.pair_edit, sample.intersect(bounds));
        if self.tracts_over(seed, seed.period).any(|other| fits_as_well(other, &tract)) {
            return None;
        }
        let (mut is_rough, mut earlier) = (true, Vec::new());
        for _ in 1..ROUNDS {
            let copies = tract.copies();
            if copies < MIN_COPIES - 0.1 || self.search.progress.check().is_err() {
                break;
            }
            let has_consensus = copies >= COPIES_FOR_CONSENSUS;
            let phase = tract.path.phase_at(seed.start.saturating_sub(tract.start));
            let (motif, phase) = match consensus::improved(self.search, &tract, phase) {
                Some(better) => better,
                None if is_rough && scoring.is_hopeless(&tract) => break,
                None if is_rough && (has_consensus || !tract.is_reportable(scoring)) => {
                    (tract.motif.clone(), phase)
                }
                None => break,
            };
            if self.tracts_over(seed, seed.period).any(|other| is_rotation(&other.motif, &motif)) {
                return None;
            }
            let next = self.extend(seed, &motif, phase, scoring.edit, bounds);
            earlier.push(std::mem::replace(&mut tract, next));
            is_rough = false;
        }
        // In a protein, that would join runs of one residue into a long period.
        let is_lost = alphabet == crate::seq::Alphabet::Dna && !tract.is_reportable(scoring);
        earlier.retain(|it| is_lost && it.is_reportable(scoring));
        let best = earlier.into_iter().rev().max_by_key(|it| it.score_in(it.span(), scoring));
        Some(best.unwrap_or(tract))
    }

    /// The best alignment to `motif` that holds the seed, whose start is at `phase`.
    fn extend(&mut self, seed: Seed, motif: &[u8], phase: usize, edit: i64, bounds: Span) -> Tract {
        let (period, gain) = (motif.len(), self.search.scoring.gain);
        // Unrelated bases win back about 4 points after each edit.
        let drop = (edit - 4) * (8 + period.min(120) as i64 / 10);
        let reach = Reach { through: 0, gain, edit, drop, lag: 12 + period.min(120) / 6 };
        let backwards = reversed(motif);
        let before = self.territory.end - seed.start..self.territory.end - bounds.start;
        let left_phase = (period - phase) % period;
        let left = self.extender.align(
            &self.reversed[before],
            (&Cycle::new(&backwards), left_phase),
            reach,
            0,
        );
        // One pass over the whole puts every indel on the same side of its run, so votes add up.
        let start = seed.start - left.length;
        let phase = (phase + period - left.motif_bases() % period) % period;
        let reach = Reach { through: seed.span().end - start, ..reach };
        let text = &self.search.bases[start..bounds.end];
        let path =
            blocks::align(self.search, self.extender, text, (&Cycle::new(motif), phase), reach);
        Tract { start, motif: motif.to_vec(), path }
    }
}

/// Eight bases at a time, which the compiler does not do without wider vectors.
fn reversed(bases: &[u8]) -> Vec<u8> {
    let (head, words) = bases.as_rchunks::<8>();
    let mut reversed = vec![0; bases.len()];
    let (own_words, tail) = reversed.as_chunks_mut::<8>();
    for (own, word) in own_words.iter_mut().zip(words.iter().rev()) {
        *own = u64::from_le_bytes(*word).to_be_bytes();
    }
    tail.copy_from_slice(head);
    tail.reverse();
    reversed
}

/// Whether `known` explains the bases of `rough` as well as `rough` does. The copy that `rough`
/// took its motif from has no edits by construction, so it does not count.
fn fits_as_well(known: &Tract, rough: &Tract) -> bool {
    let shared = known.span().intersect(rough.span());
    let other_copies = shared.len().saturating_sub(rough.period());
    10 * shared.len() >= 9 * rough.span().len()
        && known.edits_in(shared) * other_copies <= rough.edits_in(shared) * shared.len()
}
