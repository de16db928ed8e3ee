//! Placing the gaps between two hits.

use crate::compare::{Alignment, Op};

/// How often each pair of neighbouring bases occurs in a sequence.
pub(super) struct PairCounts(Vec<u32>);

impl PairCounts {
    pub(super) fn of(bases: &[u8]) -> Self {
        let mut counts = vec![0; 1 << 16];
        bases.windows(2).for_each(|pair| counts[Self::slot(pair)] += 1);
        Self(counts)
    }

    fn slot(pair: &[u8]) -> usize {
        usize::from(pair[0]) << 8 | usize::from(pair[1])
    }

    /// Appends the columns between two hits. `flanked` is the shorter stretch with one base of
    /// each hit. The stretches share no base, or there would be another hit.
    pub(super) fn bridge(&self, flanked: &[u8], gap: Op, gaps: usize, alignment: &mut Alignment) {
        let places = flanked.len() - 1;
        let rarity = |place: usize| (self.0[Self::slot(&flanked[place..])], place);
        let commonest_used = (gaps < places).then(|| {
            let mut rarities: Vec<_> = (0..places).map(rarity).collect();
            *rarities.select_nth_unstable(gaps - 1).1
        });
        alignment.push(gap, gaps.saturating_sub(places));
        for place in 0..places {
            alignment.push(Op::Mismatch, usize::from(place > 0));
            alignment.push(gap, commonest_used.is_none_or(|limit| rarity(place) <= limit).into());
        }
    }
}
