//! One query against many sequences, a sequence in each vector lane.

use fearless_simd::{Level, dispatch, prelude::*};

use super::myers::{Codes, Deltas, LANES, WORD};
use crate::{Progress, Result};

/// Longer targets are compared one at a time, where the band saves more than the lanes would.
const LONGEST_IN_LANE: usize = 2048;
/// Letters of the query between two looks at the stop flag.
const LETTERS_PER_CHECK: usize = 1 << 16;

/// Sequences prepared for comparison with many queries, up to eight short ones at a time.
///
/// ```
/// use repscope::{Progress, compare::edit::Targets};
///
/// let targets = Targets::new(["CAGCAG", "CAT", ""].map(str::as_bytes));
/// assert_eq!(targets.distances(b"CAG", &Progress::default())?, [3, 1, 3]);
/// # Ok::<(), repscope::Error>(())
/// ```
pub struct Targets<'a> {
    sequences: Vec<&'a [u8]>,
    codes: Codes,
    groups: Vec<Group>,
    long: Vec<usize>,
}

/// Up to eight targets of like length.
struct Group {
    members: Vec<usize>,
    words: usize,
    /// For each letter code, `words` vectors that mark where the members have that letter.
    places: Vec<Words>,
}

/// Aligned, so that a load never straddles two cache lines.
#[derive(Clone, Copy)]
#[repr(align(64))]
struct Words([u64; LANES]);

impl<'a> Targets<'a> {
    /// Prepares `sequences`, in time linear in their length.
    pub fn new(sequences: impl IntoIterator<Item = &'a [u8]>) -> Self {
        let sequences: Vec<_> = sequences.into_iter().collect();
        let (mut short, long): (Vec<_>, Vec<_>) =
            (0..sequences.len()).partition(|&index| sequences[index].len() <= LONGEST_IN_LANE);
        short.sort_by_key(|&index| sequences[index].len());
        let codes = Codes::new(short.iter().map(|&index| sequences[index]));
        let groups = short.chunks(LANES).map(|members| Group::new(members, &sequences, &codes));
        Self { groups: groups.collect(), sequences, codes, long }
    }

    /// The edit distance from `query` to each target, in their order. It can be stopped through
    /// `progress`, but reports nothing: the caller knows how many queries there are.
    pub fn distances(&self, query: &[u8], progress: &Progress) -> Result<Vec<usize>> {
        for target in &self.sequences {
            super::check_size(query.len(), target.len())?;
        }
        let mut distances = vec![0; self.sequences.len()];
        dispatch!(Level::new(), simd => self.fill_short(simd, query, &mut distances, progress))?;
        for &index in &self.long {
            distances[index] = super::distance(query, self.sequences[index], &progress.silent())?;
        }
        Ok(distances)
    }

    #[inline(always)]
    fn fill_short<S: Simd>(
        &self,
        simd: S,
        query: &[u8],
        distances: &mut [usize],
        progress: &Progress,
    ) -> Result<()> {
        let mut column = Vec::new();
        for group in &self.groups {
            // As many members at a time as fit one register of this processor.
            for (part, members) in group.members.chunks(S::u64s::LEN).enumerate() {
                let lanes = Lanes { simd, codes: &self.codes, places: &group.places, part };
                column.clear();
                column.resize(group.words, Deltas::rising(S::u64s::splat(simd, u64::MAX)));
                for letters in query.chunks(LETTERS_PER_CHECK) {
                    progress.check()?;
                    lanes.cross(letters, &mut column);
                }
                for (lane, &index) in members.iter().enumerate() {
                    let row = self.sequences[index].len();
                    distances[index] = cost_at::<S>(&column, lane, row, query.len());
                }
            }
        }
        Ok(())
    }
}

/// One register's worth of the members of a group.
struct Lanes<'a, S> {
    simd: S,
    codes: &'a Codes,
    places: &'a [Words],
    part: usize,
}

impl<S: Simd> Lanes<'_, S> {
    /// Moves `column` past `letters`.
    #[inline(always)]
    fn cross(&self, letters: &[u8], column: &mut [Deltas<S::u64s>]) {
        match column.len() {
            1 => self.cross_in_registers::<1>(letters, column),
            2 => self.cross_in_registers::<2>(letters, column),
            3 => self.cross_in_registers::<3>(letters, column),
            4 => self.cross_in_registers::<4>(letters, column),
            _ => self.cross_in_place(letters, column),
        }
    }

    /// Works on a copy of known length, which the compiler keeps out of memory.
    #[inline(always)]
    fn cross_in_registers<const WORDS: usize>(
        &self,
        letters: &[u8],
        column: &mut [Deltas<S::u64s>],
    ) {
        let mut copy: [_; WORDS] = std::array::from_fn(|word| column[word]);
        self.cross_in_place(letters, &mut copy);
        column.copy_from_slice(&copy);
    }

    #[inline(always)]
    fn cross_in_place(&self, letters: &[u8], column: &mut [Deltas<S::u64s>]) {
        let width = S::u64s::LEN;
        for &letter in letters {
            let places = &self.places[self.codes.of(letter) * column.len()..][..column.len()];
            let mut carry = Deltas::rising(S::u64s::splat(self.simd, 1));
            for (vertical, words) in column.iter_mut().zip(places) {
                let equal = S::u64s::from_slice(self.simd, &words.0[self.part * width..][..width]);
                carry = vertical.step(equal, carry).carry;
            }
        }
    }
}

impl Group {
    fn new(members: &[usize], sequences: &[&[u8]], codes: &Codes) -> Self {
        let longest = members.iter().map(|&index| sequences[index].len()).max().unwrap_or(0);
        let words = longest.div_ceil(WORD);
        // One code more, for letters that only a query has.
        let mut places = vec![Words([0; LANES]); (codes.count + 1) * words];
        for (lane, &index) in members.iter().enumerate() {
            for (row, &letter) in sequences[index].iter().enumerate() {
                places[codes.of(letter) * words + row / WORD].0[lane] |= 1 << (row % WORD);
            }
        }
        Self { members: members.to_vec(), words, places }
    }
}

/// The cost in `row` of one lane of a column whose first cell costs `top`.
#[inline(always)]
fn cost_at<S: Simd>(column: &[Deltas<S::u64s>], lane: usize, row: usize, top: usize) -> usize {
    let mut cost = top;
    for (word, vertical) in column.iter().enumerate() {
        let above = !u64::MAX.unbounded_shl(row.saturating_sub(word * WORD) as u32);
        cost += (vertical.plus[lane] & above).count_ones() as usize;
        cost -= (vertical.minus[lane] & above).count_ones() as usize;
    }
    cost
}
