//! Extending an alignment to an endlessly repeated motif for as long as it scores.
//!
//! This is the furthest-reaching-diagonal method, on the 64 diagonals around the leading one. A
//! *front* holds how far each gets with a given number of edits, a byte each, and moves as one
//! vector. Ties go to a substitution, then an insertion, then a deletion.
//!
//! [`Aligner`](super::Aligner) does this too, from any phase and for any number of diagonals. This
//! second form stays because `tandem` takes about a third longer on human DNA without it.

use fearless_simd::{Level, dispatch, prelude::*, u8x64};

use super::{Change, Cycle, Edit, Path, Reach, patience};

const LANES: usize = 64;
/// The lane of the leading diagonal. A deletion leads to the lane above.
const CENTRE: usize = LANES / 2;
/// This many bases are compared on all diagonals at once. Those that match them go on singly.
const PROBES: usize = 4;
/// The bases of the text, and of the motif, that one step looks at.
const WINDOW: usize = LANES + PROBES;
/// A diagonal is dropped if it lags by more bases of the text, or of the motif, than these.
const TEXT_LAG: usize = LANES - 2;
const MOTIF_LAG: usize = 40;

#[derive(Clone, Copy)]
struct Front {
    /// One more than how far past `base` each diagonal gets; 0 where it is dropped.
    cells: [u8; LANES],
    base: usize,
    /// How far the leading diagonal gets, and its phase there.
    lead: usize,
    phase: u32,
    /// The lane that the leading diagonal had in the front before.
    came_from: u32,
}

/// Scratch memory for alignments, which grows with the edits of the longest.
pub(crate) struct Extender {
    fronts: Vec<Front>,
    level: Level,
    /// Fronts filled and bases passed so far.
    pub(crate) work: usize,
}

impl Extender {
    pub(crate) fn new() -> Self {
        Self { fronts: Vec::new(), level: Level::new(), work: 0 }
    }

    /// Aligns the start of `text` from `phase`, as far as it scores best. It goes on from an
    /// alignment with `earlier_edits`.
    pub(crate) fn align(
        &mut self,
        text: &[u8],
        (cycle, phase): (&Cycle, usize),
        reach: Reach,
        earlier_edits: usize,
    ) -> Path {
        let edits = dispatch!(self.level, simd => {
            self.search(simd, text, (cycle, phase), reach, earlier_edits)
        });
        let (period, length) = (cycle.period(), self.fronts[edits].lead);
        self.work += self.fronts.len() + length;
        Path { period, phase, length, edits: self.trace(edits, period) }
    }

    /// Fills the fronts, and gives the number of edits at the best end.
    #[inline(always)]
    fn search<S: Simd>(
        &mut self,
        simd: S,
        text: &[u8],
        (cycle, phase): (&Cycle, usize),
        reach: Reach,
        earlier_edits: usize,
    ) -> usize {
        let mut stepper = Stepper::new(simd, text, cycle, reach.lag);
        let (mut front, mut cells) = stepper.first(phase);
        self.fronts.clear();
        self.fronts.push(front);
        let (mut best, mut best_lead, mut best_score) =
            (0, front.lead, reach.gain * front.lead as i64);
        while front.lead < text.len() {
            (front, cells) = stepper.next(&front, cells);
            let edits = self.fronts.len();
            self.fronts.push(front);
            let score = reach.gain * front.lead as i64 - reach.edit * edits as i64;
            if best_lead < reach.through || score > best_score {
                (best, best_lead, best_score) = (edits, front.lead, score);
            } else if score < best_score - reach.drop - patience(earlier_edits + best) {
                break;
            }
        }
        best
    }

    /// The edits that lead to the leading diagonal of front `edits`.
    fn trace(&self, edits: usize, period: usize) -> Vec<Edit> {
        let mut lane = CENTRE;
        let back = self.fronts[..=edits].windows(2).rev().map(|pair| {
            let (last, same) = (&pair[0], lane + pair[1].came_from as usize - CENTRE);
            let cell = |lane: usize| last.cells.get(lane).copied().unwrap_or(0);
            let (deleted, inserted) = (cell(same.wrapping_sub(1)), cell(same + 1));
            let stepped = inserted.max(cell(same));
            let change;
            (change, lane) = if stepped == 0 || deleted > stepped + 1 {
                (Change::Deletion, same - 1)
            } else if inserted > cell(same) {
                (Change::Insertion, same + 1)
            } else {
                (Change::Substitution, same)
            };
            let at = last.base + usize::from(cell(lane)) - 1;
            let phase = last.phase as usize + 2 * LANES * period + at + lane - last.lead - CENTRE;
            Edit { at, phase: phase as u32 % period as u32, change }
        });
        let mut edits: Vec<_> = back.collect();
        edits.reverse();
        edits
    }
}

/// What stays the same from one front to the next.
struct Stepper<'a, S: Simd> {
    simd: S,
    text: &'a [u8],
    cycle: &'a Cycle,
    lag: usize,
    lanes: u8x64<S>,
    /// All ones in the lanes that are used. A period from the centre, diagonals only come again.
    used: u8x64<S>,
    /// Added to a phase, it goes [`MOTIF_LAG`] bases back.
    rewind: usize,
    /// 2^64 over the period, rounded up.
    reciprocal: u64,
    /// How far the diagonals get that go on singly.
    reaches: [u32; LANES],
}

impl<'a, S: Simd> Stepper<'a, S> {
    #[inline(always)]
    fn new(simd: S, text: &'a [u8], cycle: &'a Cycle, lag: usize) -> Self {
        let (period, lanes) = (cycle.period(), u8x64::from_fn(simd, |lane| lane as u8));
        let side = (period - 1).min(CENTRE) as u8;
        let is_used = (lanes - (CENTRE as u8 - side)).simd_le(2 * side);
        let used = is_used.select(u8x64::splat(simd, u8::MAX), u8x64::splat(simd, 0));
        let rewind = period - MOTIF_LAG % period;
        let (lag, reciprocal) = (lag.min(TEXT_LAG), (u64::MAX / period as u64).wrapping_add(1));
        Self { simd, text, cycle, lag, lanes, used, rewind, reciprocal, reaches: [0; LANES] }
    }

    #[inline(always)]
    fn splat(&self, value: usize) -> u8x64<S> {
        u8x64::splat(self.simd, value.min(u8::MAX.into()) as u8)
    }

    /// `phase` modulo the period, without a division (Lemire, Kaser and Kurz 2019).
    #[inline(always)]
    fn wrapped(&self, phase: usize) -> u32 {
        let fraction = self.reciprocal.wrapping_mul(phase as u64);
        ((u128::from(fraction) * self.cycle.period() as u128) >> 64) as u32
    }

    #[inline(always)]
    fn first(&self, phase: usize) -> (Front, u8x64<S>) {
        let lead = self.cycle.matching(self.text, phase);
        let (base, phase) = (lead.saturating_sub(self.lag), self.wrapped(phase + lead));
        let cells =
            self.lanes.simd_eq(CENTRE as u8).select(self.splat(lead - base + 1), self.splat(0));
        (Front { cells: *cells, base, lead, phase, came_from: CENTRE as u32 }, cells)
    }

    /// The front with one more edit than `last`, whose `cells` these are.
    #[inline(always)]
    fn next(&mut self, last: &Front, cells: u8x64<S>) -> (Front, u8x64<S>) {
        let (zero, rest) = (self.splat(0), &self.text[last.base..]);
        let stepped = cells.max(cells.shift_elements_left::<1>(0));
        let from = (stepped + stepped.min(self.splat(1))).max(cells.shift_elements_right::<1>(0));
        // Where each diagonal stands in the windows of the text and of the motif.
        let lead_cell = last.lead - last.base + 1;
        let in_text = from - 1;
        let in_motif = from + self.lanes + (MOTIF_LAG - CENTRE) as u8 - lead_cell as u8;
        let mut is_going = (from & self.used).simd_gt(0) & in_motif.simd_lt(LANES as u8);
        let mut cells = is_going.select(from, zero);

        let first_phase = self.wrapped(last.phase as usize + self.rewind) as usize;
        let motif = &self.cycle.onwards(first_phase)[..WINDOW];
        let mut padded;
        let text = match rest.first_chunk::<WINDOW>() {
            Some(text) => text,
            None => {
                padded = [0; WINDOW];
                padded[..rest.len()].copy_from_slice(rest);
                &padded
            }
        };
        for probe in 0..PROBES {
            let ours = u8x64::from_slice(self.simd, &text[probe..probe + LANES]);
            let theirs = u8x64::from_slice(self.simd, &motif[probe..probe + LANES]);
            is_going &= ours.swizzle_dyn(in_text).simd_eq(theirs.swizzle_dyn(in_motif));
            cells = is_going.select(cells + 1, cells);
        }
        cells = cells.min(self.splat(rest.len() + 1));

        // From here on, positions count from `last.base`.
        let mut lead = usize::from(cells.reduce_max()) - 1;
        let going = is_going.to_bitmask();
        for lane in bits(going) {
            let at = usize::from(cells[lane]) - 1;
            let phase = first_phase + usize::from(in_motif[lane]) + PROBES;
            let reach = at + self.cycle.matching(&rest[at..], phase);
            (self.reaches[lane], lead) = (reach as u32, lead.max(reach));
        }
        let passed = (last.base + lead).saturating_sub(self.lag).max(last.base) - last.base;
        cells = cells.saturating_sub(self.splat(passed));
        for lane in bits(going) {
            let cell = self.splat((self.reaches[lane] as usize + 1).saturating_sub(passed));
            cells = self.lanes.simd_eq(lane as u8).select(cell, cells);
        }

        let leaders = cells.simd_eq((lead - passed + 1) as u8).to_bitmask();
        let leader =
            if leaders >> CENTRE & 1 == 1 { CENTRE } else { leaders.trailing_zeros() as usize };
        let cells = cells.swizzle_dyn_precise(self.lanes + leader as u8 - CENTRE as u8);
        let phase = self.wrapped(first_phase + MOTIF_LAG + leader + lead + 1 - lead_cell - CENTRE);
        let (base, lead) = (last.base + passed, last.base + lead);
        (Front { cells: *cells, base, lead, phase, came_from: leader as u32 }, cells)
    }
}

/// The places of the bits that are set in `mask`.
#[inline(always)]
pub(crate) fn bits(mut mask: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let bit = (mask != 0).then(|| mask.trailing_zeros() as usize);
        mask &= mask.wrapping_sub(1);
        bit
    })
}

#[cfg(test)]
mod tests {
    use fastrand::Rng;

    use super::*;

    /// The fewest edits that align all of `text` to `motif` from `phase`, by the whole table.
    fn naive(text: &[u8], motif: &[u8], phase: usize) -> usize {
        let period = motif.len();
        let mut costs: Vec<_> = (0..period).map(|due| (due + period - phase) % period).collect();
        for &base in text {
            let paired = |last: usize| costs[last] + usize::from(motif[last] != base);
            costs = (0..period)
                .map(|due| paired((due + period - 1) % period).min(costs[due] + 1))
                .collect();
            for due in 1..2 * period {
                costs[due % period] = costs[due % period].min(costs[(due - 1) % period] + 1);
            }
        }
        costs.into_iter().min().unwrap()
    }

    fn assert_spells(path: &Path, text: &[u8], motif: &[u8]) {
        let (mut edits, mut phase) = (path.edits.iter().peekable(), path.phase);
        let mut at = 0;
        while at < path.length {
            let edit = edits.next_if(|edit| edit.at == at);
            assert!(edit.map_or(text[at] == motif[phase], |edit| edit.phase as usize == phase));
            let change = edit.map(|edit| edit.change);
            at += usize::from(change != Some(Change::Deletion));
            phase = (phase + usize::from(change != Some(Change::Insertion))) % motif.len();
        }
        assert!(edits.next().is_none());
    }

    #[test]
    fn it_finds_the_fewest_edits_with_and_without_vectors() {
        let rng = &mut Rng::with_seed(1);
        for case in 0..300 {
            let motif: Vec<_> = (0..1 + case % 12 * (case % 11)).map(|_| rng.u8(..4)).collect();
            let (phase, length) = (rng.usize(..motif.len()), rng.usize(20..700));
            let mut text: Vec<_> = motif.iter().copied().cycle().skip(phase).take(length).collect();
            for _ in 0..rng.usize(..length / 15) {
                let (start, new) = (rng.usize(..text.len() - 2), vec![rng.u8(..4); rng.usize(..3)]);
                text.splice(start..start + rng.usize(..3), new);
            }
            let reach = Reach { through: text.len(), gain: 1, edit: 0, drop: 0, lag: TEXT_LAG };
            for level in [Level::new(), Level::fallback()] {
                let mut extender = Extender { level, ..Extender::new() };
                let path = extender.align(&text, (&Cycle::new(&motif), phase), reach, 0);
                assert_eq!(
                    (path.length, path.edits.len()),
                    (text.len(), naive(&text, &motif, phase))
                );
                assert_spells(&path, &text, &motif);
            }
        }
    }
}
