//! The sorted suffixes of a domain, and the three linear passes over them.
//!
//! Positions here are those of A followed by B. Suffixes stay sorted by all their bases; a
//! domain cuts their matches short at its own ends.

use std::hint::select_unpredictable as select;

use crate::{Progress, Result, suffix_array};

#[derive(Clone, Copy, Default)]
pub(super) struct Suffix {
    start: u32,
    /// How many bases it shares with the suffix before it in the list.
    shared: u32,
}

/// A stretch of A and a stretch of B in which to look for hits.
#[derive(Clone, Copy)]
pub(super) struct Domain {
    pub(super) a_start: u32,
    pub(super) a_end: u32,
    pub(super) b_start: u32,
    pub(super) b_end: u32,
}

impl Domain {
    pub(super) fn sides(self) -> [u32; 2] {
        [self.a_end - self.a_start, self.b_end - self.b_start]
    }

    pub(super) fn bases(self) -> usize {
        self.sides().iter().sum::<u32>() as usize
    }

    #[inline]
    fn holds(self, position: u32) -> bool {
        let [a, b] = self.sides();
        (position.wrapping_sub(self.a_start) < a) | (position.wrapping_sub(self.b_start) < b)
    }

    /// Whether a position of the domain is in B, and how many bases its side has from there on.
    #[inline]
    fn room(self, position: u32) -> (bool, u32) {
        let is_b = position >= self.b_start;
        (is_b, select(is_b, self.b_end, self.a_end) - position)
    }
}

pub(super) fn sorted(a: &[u8], b: &[u8], progress: &Progress) -> Result<Vec<Suffix>> {
    suffix_array::sort_with_shared(&[a, b].concat(), progress, |start, shared| Suffix {
        start,
        shared,
    })
}

/// The length of the longest substring that the two sides share.
pub(super) fn longest_match(suffixes: &[Suffix], domain: Domain) -> u32 {
    // The longest match of the current suffix with any earlier one of A, and of B.
    let (mut with_a, mut with_b, mut longest) = (0, 0, 0);
    for suffix in suffixes {
        let (is_b, room) = domain.room(suffix.start);
        (with_a, with_b) = (suffix.shared.min(with_a), suffix.shared.min(with_b));
        longest = longest.max(room.min(select(is_b, with_a, with_b)));
        with_a = with_a.max(select(is_b, 0, room));
        with_b = with_b.max(select(is_b, room, 0));
    }
    longest
}

/// Calls `found` for each substring of `length` that both sides hold, with all its starts.
pub(super) fn each_shared_substring(
    suffixes: &[Suffix],
    domain: Domain,
    length: u32,
    mut found: impl FnMut(&mut dyn Iterator<Item = u32>),
) {
    for alike in suffixes.chunk_by(|_, next| next.shared >= length).filter(|alike| alike.len() > 1)
    {
        let starts = alike.iter().map(|suffix| suffix.start);
        let mut starts = starts.filter(|&start| domain.room(start).1 >= length);
        let is_in = |side: bool| starts.clone().any(|start| domain.room(start).0 == side);
        if is_in(false) && is_in(true) {
            found(&mut starts);
        }
    }
}

/// Moves the suffixes of `left` to the front and those of `right` behind them, each in order.
pub(super) fn deal(suffixes: &mut [Suffix], left: Domain, right: Domain, spare: &mut Vec<Suffix>) {
    if spare.len() <= right.bases() {
        spare.resize(right.bases() + 1, Suffix::default());
    }
    let (mut lefts, mut rights, mut with_left, mut with_right) = (0, 0, 0, 0);
    for index in 0..suffixes.len() {
        let Suffix { start, shared } = suffixes[index];
        (with_left, with_right) = (shared.min(with_left), shared.min(with_right));
        // Which way a suffix goes cannot be predicted, so it is written to both.
        suffixes[lefts] = Suffix { start, shared: with_left };
        spare[rights] = Suffix { start, shared: with_right };
        let (is_left, is_right) = (left.holds(start), right.holds(start));
        lefts += usize::from(is_left);
        rights += usize::from(is_right);
        with_left = select(is_left, u32::MAX, with_left);
        with_right = select(is_right, u32::MAX, with_right);
    }
    suffixes[lefts..][..rights].copy_from_slice(&spare[..rights]);
}
