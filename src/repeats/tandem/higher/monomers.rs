//! The copies of an array's motif, each known by how it departs from the consensus.

use std::ops::Range;

use crate::aligner::wraparound::Change;
use crate::repeats::tandem::tract::Tract;
use crate::seq::Span;

/// A bit for each departure, chosen by a hash of its phase, kind and base.
type Departures = [u64; 8];

pub(super) struct Monomers {
    /// Where each starts in the bases, and where the last one ends.
    borders: Vec<usize>,
    departures: Vec<Departures>,
}

impl Monomers {
    /// The whole copies from the start of `array`. What is left over counts to the last.
    pub(super) fn of(array: &Tract, bases: &[u8]) -> Self {
        let mut path = array.path.clone();
        path.rotate(path.phase);
        let mut borders = vec![array.start];
        path.each_unit_end(|end| borders.push(array.start + end));
        let mut departures = vec![Departures::default(); borders.len() - 1];
        let mut monomer = 0;
        for edit in &path.edits {
            let at = array.start + edit.at;
            while borders.get(monomer + 1).is_some_and(|&end| end <= at) {
                monomer += 1;
            }
            let Some(bits) = departures.get_mut(monomer) else { break };
            let base = if edit.change == Change::Deletion { 0 } else { bases[at] };
            let key = edit.phase << 10 | (edit.change as u32) << 8 | u32::from(base);
            let bit = (u64::from(key).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 55) as usize;
            bits[bit / 64] |= 1 << (bit % 64);
        }
        borders[departures.len()] = array.span().end;
        Self { borders, departures }
    }

    pub(super) fn len(&self) -> usize {
        self.departures.len()
    }

    pub(super) fn span(&self, monomers: Range<usize>) -> Span {
        Span::new(self.borders[monomers.start], self.borders[monomers.end])
    }

    /// About how many edits lie between two monomers.
    #[inline(always)]
    pub(super) fn apart(&self, one: usize, other: usize) -> f64 {
        let words = self.departures[one].iter().zip(&self.departures[other]);
        f64::from(words.map(|(a, b)| (a ^ b).count_ones()).sum::<u32>())
    }

    /// The mean of [`Self::apart`] over the pairs in `range` that are `order` monomers apart.
    pub(super) fn mean_apart(&self, range: &Range<usize>, order: usize) -> f64 {
        let firsts = range.start..range.end - order;
        firsts.clone().map(|one| self.apart(one, one + order)).sum::<f64>() / firsts.len() as f64
    }
}
