//! Finding a flank in a read by chains of exact matches, and weighing what they prove.

use super::evidence::{self, BIT};
use super::flank::{Anchor, Flank};
use crate::repeats::structure::common_prefix;

const KMER: usize = 8;
/// A k-mer that says less than this starts no match.
const LEAST_SEED: i32 = 5 * BIT / 2;
/// A lone k-mer is chance.
const LEAST_CHAIN: i32 = 18 * BIT;
/// A match that is shifted by more than this against the one before may be chance, unless it says this much.
const CHANCE_SHIFT: usize = 5;
const SURE_MATCH: i32 = 30 * BIT;
/// Matches further apart in the read than this are in no chain together.
const LONGEST_LINK: usize = 150;
/// A true read too may leave its flank, at an intron, an adapter or a deletion.
const MOST_DOUBT: i32 = 30 * BIT;
/// The filter in front of a flank's k-mers has this many bits; a catalogue may have many flanks.
const FILTER_BITS: usize = 4096;
const MOST_LINKS: usize = 32;
const MOST_CHAINS: usize = 8;

/// Calls `visit` with the start and the code of each k-mer of `length` bases, up to 16.
#[inline]
pub(super) fn each_kmer(bases: &[u8], length: usize, mut visit: impl FnMut(usize, u32)) {
    let (mask, mut kmer, mut known) = (u32::MAX >> (32 - 2 * length), 0, 0);
    for (at, &base) in bases.iter().enumerate() {
        kmer = (kmer << 2 | u32::from(base >> 1 & 3)) & mask;
        known = if matches!(base, b'A' | b'C' | b'G' | b'T') { known + 1 } else { 0 };
        if known >= length {
            visit(at + 1 - length, kmer);
        }
    }
}

/// Matches to one flank that lie in order in a read.
#[derive(Clone, Copy, Debug)]
pub(super) struct Chain {
    /// That of its matches, less a part of that of the bases which the read has room for but does
    /// not match.
    pub(super) evidence: i32,
    pub(super) anchor: Anchor,
}

#[derive(Clone, Copy)]
struct Match {
    flank: usize,
    read: usize,
    length: usize,
    /// That of the best chain that ends here.
    evidence: i32,
    /// The first match of that chain.
    root: usize,
    /// The last match of that chain which is no chance, if this one may be.
    sure: Option<usize>,
}

#[derive(Clone, Debug)]
pub(super) struct Seeds {
    /// Each k-mer with its start, sorted.
    starts: Vec<(u16, u16)>,
    is_present: Vec<u64>,
    /// The evidence of the bases before each position.
    before: Vec<i32>,
}

impl Seeds {
    pub(super) fn new(flank: &Flank) -> Self {
        let mut before = vec![0];
        for (at, weight) in evidence::of_bases(flank).into_iter().enumerate() {
            before.push(before[at] + weight);
        }
        let (mut starts, mut is_present) = (Vec::new(), vec![0; FILTER_BITS / 64]);
        each_kmer(&flank.bases, KMER, |start, kmer| {
            if before[start + KMER] - before[start] >= LEAST_SEED {
                starts.push((kmer as u16, start as u16));
                is_present[kmer as usize % FILTER_BITS / 64] |= 1 << (kmer % 64);
            }
        });
        starts.sort_unstable();
        Self { starts, is_present, before }
    }

    pub(super) fn evidence(&self, start: usize, end: usize) -> i32 {
        self.before[end] - self.before[start]
    }

    /// The best chains, best first.
    pub(super) fn chains(&self, flank: &Flank, read: &[u8]) -> Vec<Chain> {
        let mut matches = Vec::new();
        each_kmer(read, KMER, |at, kmer| {
            if self.is_present[kmer as usize % FILTER_BITS / 64] >> (kmer % 64) & 1 == 1 {
                let kmer = kmer as u16;
                let first = self.starts.partition_point(|entry| entry.0 < kmer);
                for &(_, start) in self.starts[first..].iter().take_while(|entry| entry.0 == kmer) {
                    self.add_match(
                        &mut matches,
                        flank,
                        read,
                        Anchor { flank: start.into(), read: at },
                    );
                }
            }
        });
        let starts = matches.clone();
        matches.retain(|found| found.evidence >= LEAST_CHAIN);
        matches.sort_by_key(|found| (found.root, -found.evidence));
        matches.dedup_by_key(|found| found.root);
        let firm_end = flank.firm_end();
        let chain = |last: &Match| {
            let sure = last.sure.map_or(last, |sure| &starts[sure]);
            let inset = (sure.flank + sure.length).min(firm_end).saturating_sub(sure.flank + KMER);
            let anchor = Anchor { flank: sure.flank + inset, read: sure.read + inset };
            let (first, end) = (&starts[last.root], last.flank + last.length);
            let outer = self.evidence(first.flank.saturating_sub(first.read), first.flank);
            let inner =
                self.evidence(end, flank.len().min(end + read.len() - last.read - last.length));
            let doubt: i32 = [outer, inner].map(|missed| (missed / 3).min(MOST_DOUBT)).iter().sum();
            Chain { evidence: last.evidence - doubt, anchor }
        };
        let mut chains: Vec<_> =
            matches.iter().map(chain).filter(|chain| chain.evidence > 0).collect();
        chains.sort_by_key(|chain| -chain.evidence);
        chains.truncate(MOST_CHAINS);
        chains
    }

    fn add_match(&self, matches: &mut Vec<Match>, flank: &Flank, read: &[u8], at: Anchor) {
        let recent = || matches.iter().rev().take(MOST_LINKS);
        let holds_it = |found: &Match| {
            found.read + at.flank == at.read + found.flank && at.read < found.read + found.length
        };
        if recent().any(holds_it) {
            return;
        }
        let outward = flank.bases[..at.flank].iter().rev().zip(read[..at.read].iter().rev());
        let back = outward.take_while(|(a, b)| a == b).count();
        let length = back + common_prefix(&flank.bases[at.flank..], &read[at.read..]);
        let (start, read) = (at.flank - back, at.read - back);
        let evidence = self.evidence(start, start + length);
        let mut new =
            Match { flank: start, read, length, evidence, root: matches.len(), sure: None };
        for (index, earlier) in matches.iter().enumerate().rev().take(MOST_LINKS) {
            if let Some(evidence) = self.linked(earlier, &new).filter(|&sum| sum > new.evidence) {
                (new.evidence, new.root) = (evidence, earlier.root);
                let sure = earlier.sure.unwrap_or(index);
                let shift = (matches[sure].read + start).abs_diff(read + matches[sure].flank);
                new.sure = (shift > CHANCE_SHIFT
                    && self.evidence(start, start + length) < SURE_MATCH)
                    .then_some(sure);
            }
        }
        matches.push(new);
    }

    /// The evidence of the chain that ends in `earlier`, with `later` added.
    fn linked(&self, earlier: &Match, later: &Match) -> Option<i32> {
        let (flank_end, read_end) = (earlier.flank + earlier.length, earlier.read + earlier.length);
        let overlap =
            flank_end.saturating_sub(later.flank).max(read_end.saturating_sub(later.read));
        let (in_flank, in_read) =
            (later.flank + overlap - flank_end, later.read + overlap - read_end);
        if overlap >= later.length || in_read > LONGEST_LINK {
            return None;
        }
        let (skipped, shift) = (in_flank.min(in_read) as i32, in_flank.abs_diff(in_read) as i32);
        let penalty = 5 * BIT + skipped * BIT / 3 + (shift * BIT).min(8 * BIT + shift);
        Some(
            earlier.evidence + self.evidence(later.flank + overlap, later.flank + later.length)
                - penalty,
        )
    }
}
