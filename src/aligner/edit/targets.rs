//! One query against many sequences, a sequence in each vector lane.

use fearless_simd::{Level, dispatch, prelude::*};

use super::myers::{Codes, Deltas, LANES, WORD};
use crate::ordering::Order;
use crate::{Progress, Result};

/// Longer targets are compared one at a time, where the band saves more than the lanes would.
const LONGEST_IN_LANE: usize = 2048;
/// Bases of the query that each word of the targets is moved past in one go.
const STRETCH: usize = 64;
/// Vectors that move side by side. Each step of one waits for the last, and the others fill the
/// wait.
const VECTORS: usize = 4;
/// The targets of a group.
const MEMBERS: usize = VECTORS * LANES;

/// Sequences prepared for comparison with many queries, up to 32 short ones at a time.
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
    level: Level,
}

/// Up to [`MEMBERS`] targets of like length.
struct Group {
    members: Vec<usize>,
    words: usize,
    /// For each word and each base code, the marks of where the members have that base.
    places: Vec<Words>,
}

/// Aligned, so that a load never straddles two cache lines.
#[derive(Clone, Copy)]
#[repr(align(64))]
struct Words([u64; MEMBERS]);

impl<'a> Targets<'a> {
    /// Prepares `sequences`, in time linear in their length.
    pub fn new(sequences: impl IntoIterator<Item = &'a [u8]>) -> Self {
        let sequences: Vec<_> = sequences.into_iter().collect();
        let (mut short, long): (Vec<_>, Vec<_>) =
            (0..sequences.len()).partition(|&index| sequences[index].len() <= LONGEST_IN_LANE);
        short.order_by_key(|&index| sequences[index].len());
        let codes = Codes::new(short.iter().map(|&index| sequences[index]));
        let groups = short.chunks(MEMBERS).map(|members| Group::new(members, &sequences, &codes));
        Self { groups: groups.collect(), sequences, codes, long, level: Level::new() }
    }

    /// Leaves AVX-512 unused where the processor has it, to measure or test as on one that does
    /// not.
    #[must_use]
    pub fn without_avx512(self) -> Self {
        #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
        if let Some(avx2) = self.level.as_avx2() {
            return Self { level: Level::Avx2(avx2), ..self };
        }
        self
    }

    /// The edit distance from `query` to each target, in their order. It can be stopped through
    /// `progress`, but reports nothing: the caller knows how many queries there are.
    pub fn distances(&self, query: &[u8], progress: &Progress) -> Result<Vec<usize>> {
        for target in &self.sequences {
            super::check_size(query.len(), target.len())?;
        }
        let mut distances = vec![0; self.sequences.len()];
        dispatch!(self.level, simd => self.fill_short(simd, query, &mut distances, progress))?;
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
        let (width, codes) = (S::u64s::LEN, self.codes.count + 1);
        let first = [Deltas::rising(S::u64s::splat(simd, u64::MAX)); VECTORS];
        let top = [Deltas::rising(S::u64s::splat(simd, 1)); VECTORS];
        let (mut column, mut carries) = (Vec::new(), vec![top; STRETCH.min(query.len())]);
        for group in &self.groups {
            // As many members at a time as fit the registers of this processor.
            for (part, members) in group.members.chunks(VECTORS * width).enumerate() {
                column.clear();
                column.resize(group.words, first);
                for bases in query.chunks(STRETCH) {
                    progress.check()?;
                    for (word, places) in group.places.chunks(codes).enumerate() {
                        let lanes = Lanes { simd, codes: &self.codes, places, part };
                        let vertical = &mut column[word];
                        match word {
                            0 => lanes.cross(bases, vertical, &mut carries, Some(top)),
                            _ => lanes.cross(bases, vertical, &mut carries, None),
                        }
                    }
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

/// The differences along one word of each of the members that move together.
type Abreast<S> = [Deltas<<S as Simd>::u64s>; VECTORS];

/// One word of the members of a group that move together.
struct Lanes<'a, S> {
    simd: S,
    codes: &'a Codes,
    places: &'a [Words],
    part: usize,
}

impl<S: Simd> Lanes<'_, S> {
    /// Moves `vertical` past `bases`. Above it are the horizontal differences of `top`, or else of
    /// `carries`, where it leaves its own.
    #[inline(always)]
    fn cross(
        &self,
        bases: &[u8],
        vertical: &mut Abreast<S>,
        carries: &mut [Abreast<S>],
        top: Option<Abreast<S>>,
    ) {
        let (width, mut in_registers) = (S::u64s::LEN, *vertical);
        for (&base, carries) in bases.iter().zip(carries) {
            let places = &self.places[self.codes.of(base)].0;
            let places = &places[self.part * VECTORS * width..][..VECTORS * width];
            for vector in 0..VECTORS {
                let equal = S::u64s::from_slice(self.simd, &places[vector * width..][..width]);
                let above = top.map_or(carries[vector], |top| top[vector]);
                carries[vector] = in_registers[vector].step(equal, above).carry;
            }
        }
        *vertical = in_registers;
    }
}

impl Group {
    fn new(members: &[usize], sequences: &[&[u8]], codes: &Codes) -> Self {
        let longest = members.iter().map(|&index| sequences[index].len()).max().unwrap_or(0);
        let words = longest.div_ceil(WORD);
        // One code more, for bases that only a query has.
        let mut places = vec![Words([0; MEMBERS]); (codes.count + 1) * words];
        for (lane, &index) in members.iter().enumerate() {
            for (row, &base) in sequences[index].iter().enumerate() {
                places[row / WORD * (codes.count + 1) + codes.of(base)].0[lane] |=
                    1 << (row % WORD);
            }
        }
        Self { members: members.to_vec(), words, places }
    }
}

/// The cost in `row` of one lane of a column whose first cell costs `top`.
#[inline(always)]
fn cost_at<S: Simd>(column: &[Abreast<S>], lane: usize, row: usize, top: usize) -> usize {
    let (mut cost, vector, lane) = (top, lane / S::u64s::LEN, lane % S::u64s::LEN);
    for (word, vertical) in column.iter().map(|abreast| &abreast[vector]).enumerate() {
        let above = !u64::MAX.unbounded_shl(row.saturating_sub(word * WORD) as u32);
        cost += (vertical.plus[lane] & above).count_ones() as usize;
        cost -= (vertical.minus[lane] & above).count_ones() as usize;
    }
    cost
}
