//! A cheap test on the bases after a q-gram, which discards nearly all chance hits.
//!
//! A hit is *good* if the next c bases agree up to one edit. For c ≤ q, at least p - c of the p
//! hits that a window must have are good. A hit can be bad only near the end of the window, which
//! spoils c, or before two edits close together; and those edits then spoil fewer q-grams than p
//! allows for, by at least as many as they make bad.

use fearless_simd::{prelude::*, u16x32};

use crate::seq::Span;

/// The bases that a context holds, at two bits each.
pub(super) const BASES: usize = 8;

/// Contexts are tested this many at a time.
pub(super) const LANES: usize = 32;

/// The first bases of `codes`, the first in the lowest bits. Bases that share their two bits
/// seem to agree, which can only make more hits good.
#[inline]
pub(super) fn pack(codes: &[u8]) -> u16 {
    let bytes = codes.first_chunk::<BASES>().map_or(0, |&bytes| u64::from_le_bytes(bytes));
    let ones = bytes & 0x0303_0303_0303_0303;
    let twos = (ones | ones >> 6) & 0x000F_000F_000F_000F;
    let fours = (twos | twos >> 12) & 0x0000_00FF_0000_00FF;
    (fours | fours >> 24) as u16
}

/// The lanes in which the bases of `query` under `mask` are within one edit of a prefix of
/// `target`. The edit may as well be at the first base that differs.
#[inline(always)]
fn good_lanes<S: Simd>(simd: S, query: u16, target: u16x32<S>, mask: u16) -> u32 {
    let (query, zero) = (u16x32::splat(simd, query), u16x32::splat(simd, 0));
    let differ = query ^ target;
    let bases = (differ | differ >> 1) & 0x5555;
    let from_first = bases | (zero - bases);
    let after_first = (from_first << 2) & mask;
    let substituted = differ & after_first;
    let deleted = (query ^ (target << 2)) & after_first;
    let inserted = (query ^ (target >> 2)) & from_first & (mask & u16::MAX >> 2);
    substituted.min(deleted).min(inserted).simd_eq(zero).to_bitmask() as u32
}

/// Appends the places in `list` of the `contexts` that are good on their first `bases` bases.
/// `contexts` must run on past the list to a whole number of lanes.
#[inline(always)]
pub(super) fn select<S: Simd>(
    simd: S,
    query: u16,
    bases: usize,
    contexts: &[u16],
    list: Span,
    good: &mut Vec<u32>,
) {
    let mask = ((1u32 << (2 * bases)) - 1) as u16;
    for start in list.range().step_by(LANES) {
        let targets = u16x32::from_slice(simd, &contexts[start..start + LANES]);
        let listed = u32::MAX >> LANES.saturating_sub(list.end - start);
        let mut lanes = good_lanes(simd, query, targets, mask) & listed;
        while lanes != 0 {
            good.push(start as u32 + lanes.trailing_zeros());
            lanes &= lanes - 1;
        }
    }
}

#[cfg(test)]
mod tests {
    use fearless_simd::{Level, dispatch};

    use super::*;

    /// Edits come in bursts here, since those are what makes hits bad.
    #[test]
    fn at_least_p_less_c_hits_are_good_whatever_the_edits() {
        let mut rng = fastrand::Rng::with_seed(9);
        let mut with_bad_hits = 0;
        for _ in 0..20_000 {
            let (q, edits) = (rng.usize(2..=9), rng.usize(..6));
            let bases = rng.usize(..=q.min(BASES));
            let (mut query, mut target, mut runs) = (Vec::new(), Vec::new(), Vec::new());
            for edit in 0..=edits {
                let length = if rng.bool() { rng.usize(..q) } else { rng.usize(q - 1..3 * q) };
                runs.extend(
                    (0..(length + 1).saturating_sub(q))
                        .map(|at| (query.len() + at, target.len() + at)),
                );
                let run: Vec<_> = (0..length).map(|_| rng.u8(1..=4)).collect();
                let (in_query, in_target) = [(1, 1), (1, 0), (0, 1)][rng.usize(..3)];
                let more = usize::from(edit < edits);
                query
                    .extend(run.iter().copied().chain((0..in_query * more).map(|_| rng.u8(1..=4))));
                target.extend(
                    run.iter().copied().chain((0..in_target * more).map(|_| rng.u8(1..=4))),
                );
            }
            let least = (query.len() + 1).saturating_sub(q * (edits + 1) + bases);
            query.extend((0..BASES).map(|_| rng.u8(1..=4)));
            target.extend((0..BASES).map(|_| rng.u8(1..=4)));
            let mut good = Vec::new();
            for (row, column) in runs.iter().copied() {
                let targets = [pack(&target[column + q..]); LANES];
                let (query, list) = (pack(&query[row + q..]), Span::new(0, 1));
                dispatch!(Level::new(), simd => select(simd, query, bases, &targets, list, &mut good));
            }
            assert!(good.len() >= least, "q {q}, c {bases}: {query:?} {target:?}");
            with_bad_hits += usize::from(least > 0 && good.len() < runs.len());
        }
        assert!(with_bad_hits > 100);
    }
}
