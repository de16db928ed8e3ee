//! A quick path, and from it a lower bound that keeps the fronts narrow.
//!
//! A k-mer of one sequence that the other lacks holds an edit on every path, so such k-mers count
//! toward the edits that are still to come. They are placed on the edits of the quick path, so that
//! nearly each edit has one.

use super::fronts::{Front, Pair};
use crate::{Progress, Result};

/// The quick path drops a diagonal that has passed this many bases fewer than the leading one,
/// counting both sequences. That lets it find its way over a gap of a third as many.
const LAG: i32 = 200;
/// It gives up on a pair with more than one edit in this many bases.
pub(super) const BASES_PER_EDIT: usize = 12;

/// Up to this many edits the paths keep to so few diagonals that shorter k-mers are rare enough.
const FEW_EDITS: usize = 600;
/// Where there is room, a k-mer has this many bases from its edit on.
const AFTER_EDIT: usize = 3;

/// The row of each edit of a path that follows only the leading diagonals: never too few edits,
/// and mostly the fewest. `None` if they come too thickly, or a long gap loses the way.
pub(super) fn quick_path(pair: Pair, progress: &Progress) -> Result<Option<Vec<usize>>> {
    let (mut front, mut next, mut edits) =
        (pair.first_front(), Front::default(), Vec::with_capacity(128));
    let head_start = 8 + pair.down.len() / 256;
    while !pair.is_done(&front) {
        progress.check()?;
        let passed = |(diagonal, row): (i32, i32)| 2 * row - diagonal;
        // The row rides in the low half, so that finding the leader takes no branch.
        let ranked = front.cells().map(|cell| (passed(cell) as u64) << 32 | cell.1 as u64);
        let leader = ranked.max().unwrap_or(0);
        let (most, row) = ((leader >> 32) as i32, leader as u32);
        if front.cost > head_start + most as usize / (2 * BASES_PER_EDIT) {
            return Ok(None);
        }
        edits.push(row as usize);
        pair.advance(&front, front.successors(|cell| passed(cell) >= most - LAG), &mut next);
        std::mem::swap(&mut front, &mut next);
    }
    Ok(Some(edits))
}

/// The rising starts of disjoint k-mers down the rows that no path with at most as many edits as
/// `edits` can pair without one.
pub(super) fn absent_kmers(pair: Pair, edits: &[usize]) -> Vec<usize> {
    match edits.len() <= FEW_EDITS {
        true => absent::<8>(pair, edits),
        false => absent::<12>(pair, edits),
    }
}

fn absent<const K: usize>(pair: Pair, edits: &[usize]) -> Vec<usize> {
    let (mut starts, mut free) = (Vec::with_capacity(edits.len()), 0);
    for &row in edits {
        let start = row.saturating_sub(K - AFTER_EDIT).max(free);
        if start < row && start + K <= pair.down.len() {
            starts.push(start);
            free = start + K;
        }
    }
    // Such a path stays between the diagonals `-sway` and `goal + sway`.
    let goal = pair.goal() as usize;
    let (sway, mut is_absent) = ((edits.len() - goal) / 2, vec![true; starts.len()]);
    let in_reach = starts.len() * edits.len() / pair.down.len().max(1);
    // A slot holds the hash and the index of a k-mer. Any doubt counts as the k-mer being there.
    let mut slots = vec![(0, u32::MAX); (64 * (in_reach + 8)).next_power_of_two()];
    let (unused_bits, mut column) = (u32::BITS - slots.len().ilog2(), 0);
    let slot_of = |hash: u32| (hash >> unused_bits) as usize;
    for index in 0..=starts.len() {
        // The columns before the first that this k-mer can be paired with.
        let next = starts.get(index).map(|start| start.saturating_sub(goal + sway));
        let end = next.map_or(pair.across.len(), |next| pair.across.len().min(next + K - 1));
        let bases = pair.across.get(column..end).unwrap_or_default();
        for (column, kmer) in (column..).zip(bases.array_windows::<K>()) {
            let hash = hash(kmer);
            let (held, index) = slots[slot_of(hash)];
            if held == hash
                && starts.get(index as usize).is_some_and(|start| start + sway >= column)
            {
                is_absent[index as usize] = false;
            }
        }
        let Some(next) = next else { break };
        column = next;
        let hash = pair.down[starts[index]..].first_chunk::<K>().map_or(0, hash);
        let (_, evicted) = std::mem::replace(&mut slots[slot_of(hash)], (hash, index as u32));
        if starts.get(evicted as usize).is_some_and(|start| start + sway >= column) {
            is_absent[evicted as usize] = false;
        }
    }
    starts.into_iter().zip(is_absent).filter(|kmer| kmer.1).map(|kmer| kmer.0).collect()
}

#[inline(always)]
fn hash<const K: usize>(kmer: &[u8; K]) -> u32 {
    let [head, tail] = [kmer.first_chunk(), kmer.last_chunk()]
        .map(|eight| eight.copied().map_or(0, u64::from_le_bytes));
    let mixed = match K {
        8 => head,
        _ => head.wrapping_mul(0x9e37_79b9_7f4a_7c15).rotate_left(32) ^ tail,
    };
    (mixed.wrapping_mul(0xd6e8_feb8_6659_fd93) >> 32) as u32
}
