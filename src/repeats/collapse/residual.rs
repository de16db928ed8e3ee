//! The bases that are left, and the pass that cuts the repeats of one period from them.

use std::ops::Range;

use super::history::{KEPT, Ledger};
use crate::seq::Alphabet;
use crate::{Progress, Result};

/// Bases compared at once, as one integer.
pub(super) const WORD: usize = 8;

/// Bases scanned between two looks at the stop flag.
pub(super) const CHECK_EVERY: usize = 1 << 20;

/// What counts as a repeat.
#[derive(Clone, Copy)]
pub(super) struct Rule {
    pub(super) alphabet: Alphabet,
    pub(super) min_run: usize,
}

impl Rule {
    /// How many positions in a row must equal the one a period further on.
    pub(super) fn needed(self, period: usize) -> usize {
        period.max(self.min_run)
    }

    /// The run of such positions around `probe`, followed at most `limit` positions each way.
    #[inline]
    pub(super) fn run_at(
        self,
        bases: &[u8],
        probe: usize,
        period: usize,
        limit: usize,
    ) -> Range<usize> {
        let repeats = |&(x, y): &(&u8, &u8)| x == y && self.alphabet.is_known(*x);
        let (before, after) = bases.split_at(probe);
        let (next_before, next_after) = bases.split_at(probe + period);
        let back = before.iter().rev().zip(next_before.iter().rev());
        let forward = after.iter().zip(next_after);
        probe - back.take(limit).take_while(repeats).count()
            ..probe + forward.take(limit).take_while(repeats).count()
    }
}

/// Bases, each with its position in the original.
#[derive(Default)]
pub(super) struct Residual {
    bases: Vec<u8>,
    origins: Vec<u32>,
}

impl Residual {
    pub(super) fn whole(bases: &[u8]) -> Self {
        Self { bases: bases.to_vec(), origins: (0..bases.len() as u32).collect() }
    }

    /// What period 1 leaves. It cuts every fourth base of DNA, so it is done without branches.
    pub(super) fn without_runs(
        bases: &[u8],
        rule: Rule,
        ledger: &mut Ledger,
        progress: &Progress,
    ) -> Result<Self> {
        if rule.min_run > 1 {
            let mut residual = Self::whole(bases);
            residual.cut(1, rule, ledger, progress)?;
            return Ok(residual);
        }
        let mut left = Self { bases: vec![0; bases.len()], origins: vec![0; bases.len()] };
        let (mut kept, mut repeats, mut previous, mut was_cut) = (0, 0, u16::MAX, false);
        let step = ledger.next_step()?;
        for (position, (&base, fate)) in bases.iter().zip(&mut ledger.fates).enumerate() {
            if position % CHECK_EVERY == 0 {
                progress.check()?;
            }
            let is_cut = u16::from(base) == previous;
            left.bases[kept] = base;
            left.origins[kept] = position as u32;
            *fate = std::hint::select_unpredictable(is_cut, step, KEPT);
            kept += usize::from(!is_cut);
            repeats += usize::from(is_cut & !was_cut);
            previous = if rule.alphabet.is_known(base) { base.into() } else { u16::MAX };
            was_cut = is_cut;
        }
        left.truncate(kept);
        ledger.record(1, repeats, bases.len() - kept);
        Ok(left)
    }

    pub(super) fn len(&self) -> usize {
        self.bases.len()
    }

    pub(super) fn bases(&self) -> &[u8] {
        &self.bases
    }

    pub(super) fn origins(&self) -> &[u32] {
        &self.origins
    }

    pub(super) fn into_bases(self) -> Vec<u8> {
        self.bases
    }

    /// Cuts every repeat of `period` down to its first copy.
    pub(super) fn cut(
        &mut self,
        period: usize,
        rule: Rule,
        ledger: &mut Ledger,
        progress: &Progress,
    ) -> Result<()> {
        let (length, needed) = (self.len(), rule.needed(period));
        if period + needed > length {
            return Ok(());
        }
        let sieve = Sieve::new(period, needed);
        let last_probe = length - period - sieve.width;
        let (mut probe, mut read, mut written, mut repeats) = (sieve.stride - 1, 0, 0, 0);
        while probe <= last_probe {
            progress.check()?;
            let pause = last_probe.min(probe + CHECK_EVERY);
            probe = sieve.next(&self.bases, probe, pause);
            if probe > pause {
                continue;
            }
            let run = rule.run_at(&self.bases, probe, period, usize::MAX);
            probe = run.end + sieve.stride;
            if run.len() >= needed {
                // Only bases before the cut move, and no later run reaches back to them.
                let start = run.start + period;
                written = self.shift(read..start, written);
                read = start + run.len() / period * period;
                ledger.mark(&self.origins[start..read])?;
                repeats += 1;
            }
        }
        written = self.shift(read..length, written);
        self.truncate(written);
        ledger.record(period, repeats, length - written);
        Ok(())
    }

    /// A copy of `stretches`, each followed by a base that no repeat can cross.
    pub(super) fn excerpt(&self, stretches: &[Range<usize>]) -> Self {
        let mut excerpt = Self::default();
        for stretch in stretches {
            excerpt.bases.extend_from_slice(&self.bases[stretch.clone()]);
            excerpt.origins.extend_from_slice(&self.origins[stretch.clone()]);
            excerpt.bases.push(b'X');
            excerpt.origins.push(u32::MAX);
        }
        excerpt
    }

    /// Puts back an [`excerpt`](Self::excerpt) of `stretches` that has since been cut.
    pub(super) fn splice(&mut self, stretches: &[Range<usize>], excerpt: &Self) {
        let (mut read, mut written, mut taken) = (0, 0, 0);
        for (stretch, origins) in stretches.iter().zip(excerpt.origins.split(|&o| o == u32::MAX)) {
            let start = self.shift(read..stretch.start, written);
            written = start + origins.len();
            self.origins[start..written].copy_from_slice(origins);
            self.bases[start..written].copy_from_slice(&excerpt.bases[taken..][..origins.len()]);
            taken += origins.len() + 1;
            read = stretch.end;
        }
        written = self.shift(read..self.len(), written);
        self.truncate(written);
    }

    /// Moves `stretch` down to `start`, and returns where it then ends.
    #[inline]
    fn shift(&mut self, stretch: Range<usize>, start: usize) -> usize {
        if stretch.start != start {
            self.bases.copy_within(stretch.clone(), start);
            self.origins.copy_within(stretch.clone(), start);
        }
        start + stretch.len()
    }

    fn truncate(&mut self, length: usize) {
        self.bases.truncate(length);
        self.origins.truncate(length);
    }
}

/// Any run of `width + stride - 1` positions holds a whole probe of `width`, if probes start every
/// `stride` positions.
struct Sieve {
    period: usize,
    width: usize,
    stride: usize,
}

impl Sieve {
    fn new(period: usize, needed: usize) -> Self {
        // Wide enough that chance matches are rare; the rest buys a longer stride.
        let width = needed.min(needed / 2 + 2).min(WORD);
        Self { period, width, stride: needed - width + 1 }
    }

    /// The first probe from `probe` on that may lie in a run, or else the first past `last`.
    // Inlined, its loop would share registers with the rare work of cutting.
    #[inline(never)]
    fn next(&self, bases: &[u8], mut probe: usize, last: usize) -> usize {
        let mask = u64::MAX >> (8 * (WORD - self.width));
        let ahead = &bases[self.period..];
        let here = &bases[..ahead.len()];
        let word = |side: &[u8], at: usize| {
            u64::from_le_bytes(side[at..at + WORD].try_into().expect("the slice is one word long"))
        };
        let end = (last + 1).min(ahead.len().saturating_sub(WORD - 1));
        while probe < end {
            if (word(here, probe) ^ word(ahead, probe)) & mask == 0 {
                return probe;
            }
            probe += self.stride;
        }
        while probe <= last && here[probe] != ahead[probe] {
            probe += self.stride;
        }
        probe
    }
}
