//! A motif repeated without end, to compare bases with.

use crate::seq::{accepts_base, is_ambiguous};

/// Bases are compared this many at a time.
const WORD: usize = 8;
/// The motif is followed by this many bases of its repetition.
const UNROLLED: usize = 96;

/// A motif, not empty, repeated without end. A *phase* is a position in the motif.
pub(crate) struct Cycle {
    /// The motif and then some of its repetition, so that words can be read across its end.
    bases: Vec<u8>,
    /// Whether it holds IUPAC codes that stand for several bases.
    has_codes: bool,
}

impl Cycle {
    /// Each base matches only itself.
    pub(crate) fn new(motif: &[u8]) -> Self {
        let length = motif.len() + UNROLLED;
        let mut bases = Vec::with_capacity(length);
        bases.extend_from_slice(motif);
        while (1..length).contains(&bases.len()) {
            bases.extend_from_within(..bases.len().min(length - bases.len()));
        }
        Self { bases, has_codes: false }
    }

    /// An IUPAC code matches the bases that it stands for.
    pub(crate) fn with_codes(motif: &[u8]) -> Self {
        let has_codes = motif.iter().any(|&code| is_ambiguous(code));
        Self { has_codes, ..Self::new(motif) }
    }

    pub(crate) fn period(&self) -> usize {
        self.bases.len().saturating_sub(UNROLLED)
    }

    /// Whether `unit` is one whole, exact copy.
    pub(crate) fn is_copy(&self, unit: &[u8]) -> bool {
        unit.len() == self.period() && self.matching(unit, 0) == unit.len()
    }

    /// The bases from `phase` to well past the end of the motif.
    #[inline]
    pub(crate) fn onwards(&self, phase: usize) -> &[u8] {
        &self.bases[phase..]
    }

    /// How many bases at the start of `text` match, from `phase` on. That may lie up to 88
    /// bases past the end of the motif.
    #[inline]
    pub(crate) fn matching(&self, text: &[u8], mut phase: usize) -> usize {
        let mut matched = 0;
        while let (Some(word), false) = (text[matched..].first_chunk(), self.has_codes) {
            let same = self.bases[phase..].first_chunk().map_or(0, |own| same_start(word, own));
            matched += same;
            if same < WORD {
                return matched;
            }
            phase += WORD;
            if phase + WORD > self.bases.len() {
                phase %= self.period();
            }
        }
        matched + self.matching_by_base(&text[matched..], phase % self.period())
    }

    fn matching_by_base(&self, text: &[u8], phase: usize) -> usize {
        let own = self.bases[phase..phase.max(self.period())].iter();
        let own = own.chain(self.bases[..self.period()].iter().cycle());
        let matches = |&(&base, &own): &(&u8, &u8)| match self.has_codes && is_ambiguous(own) {
            true => accepts_base(own, base),
            false => base == own,
        };
        text.iter().zip(own).take_while(matches).count()
    }
}

#[inline]
fn same_start(a: &[u8; WORD], b: &[u8; WORD]) -> usize {
    (u64::from_le_bytes(*a) ^ u64::from_le_bytes(*b)).trailing_zeros() as usize / 8
}

/// How many bases `a` and `b` share at their start.
#[inline]
pub(crate) fn common_prefix(a: &[u8], b: &[u8]) -> usize {
    let mut shared = 0;
    while let (Some(x), Some(y)) = (a[shared..].first_chunk(), b[shared..].first_chunk()) {
        let same = same_start(x, y);
        shared += same;
        if same < WORD {
            return shared;
        }
    }
    shared + a[shared..].iter().zip(&b[shared..]).take_while(|(x, y)| x == y).count()
}
