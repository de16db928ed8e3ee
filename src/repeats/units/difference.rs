//! How far apart two units are. Thousands of pairs are compared, and units of one repeat seldom
//! need more than one gap, so no more are tried.

/// The best alignment of two units with no gap but the one that their lengths need.
pub(super) struct Difference {
    /// Mismatches, and one for the gap.
    pub(super) edits: usize,
    /// How many bases of the shorter unit come before the gap; the most, on a tie.
    pub(super) gap_at: usize,
}

impl Difference {
    pub(super) fn between(a: &[u8], b: &[u8]) -> Self {
        let (short, long) = if a.len() <= b.len() { (a, b) } else { (b, a) };
        let shifted = &long[long.len() - short.len()..];
        let mut edits = short.iter().zip(shifted).filter(|(x, y)| x != y).count();
        if short.len() == long.len() {
            return Self { edits, gap_at: short.len() };
        }
        edits += 1;
        let mut best = Self { edits, gap_at: 0 };
        for (at, base) in short.iter().enumerate() {
            edits = edits + usize::from(*base != long[at]) - usize::from(*base != shifted[at]);
            if edits <= best.edits {
                best = Self { edits, gap_at: at + 1 };
            }
        }
        best
    }
}
