//! How much each base of a flank says about where a read comes from.

use std::sync::LazyLock;

use super::flank::Flank;
use super::seeds::each_kmer;
use crate::seq::reverse_complement;

/// Evidence is counted in eighths of a bit.
pub(super) const BIT: i32 = 8;
const PLAIN: i32 = 2 * BIT;
/// In DNA that is nearly all GC or all AT.
const SKEWED: i32 = 5 * BIT / 4;
/// In a short repeat, or in what looks like the tract.
const PREDICTABLE: i32 = BIT / 4;
/// In Alu, of which the genome has a million.
const COMMON: i32 = 1;

const SKEW_WINDOW: usize = 12;
const ECHO_BASES: usize = 4;
const ECHO_PERIOD: usize = 6;
const ALU_KMER: usize = 9;

/// A consensus each of old, middle-aged and young elements, a line each.
const ALU: &str = include_str!("../../../data/alu_consensus.fa");

/// A bit for each k-mer of Alu, on both strands, and with its CpG decayed in any way.
static ALU_KMERS: LazyLock<Vec<u64>> = LazyLock::new(|| {
    let mut seeds = vec![0; 1 << (2 * ALU_KMER - 6)];
    let consensus = ALU.lines().filter(|line| !line.starts_with('>')).map(str::as_bytes);
    for strand in consensus.flat_map(|alu| [alu.to_vec(), reverse_complement(alu)]) {
        for window in strand.windows(ALU_KMER + 2) {
            for decayed in decays(window) {
                each_kmer(&decayed, ALU_KMER, |_, kmer| {
                    seeds[kmer as usize / 64] |= 1 << (kmer % 64)
                });
            }
        }
    }
    seeds
});

/// `bases` with each CG kept, or turned to TG or CA.
fn decays(bases: &[u8]) -> Vec<Vec<u8>> {
    let mut variants = vec![bases.to_vec()];
    for at in (1..bases.len()).filter(|&at| bases[at - 1..=at] == *b"CG") {
        for index in 0..variants.len() {
            for (changed, base) in [(at - 1, b'T'), (at, b'A')] {
                let mut variant = variants[index].clone();
                variant[changed] = base;
                variants.push(variant);
            }
        }
    }
    variants
}

pub(super) fn of_bases(flank: &Flank) -> Vec<i32> {
    let bases = &flank.bases;
    let mut evidence = vec![PLAIN; bases.len()];
    let mut lower = |range: std::ops::Range<usize>, most: i32| {
        evidence[range].iter_mut().for_each(|weight| *weight = most.min(*weight));
    };
    for (start, window) in bases.windows(SKEW_WINDOW).enumerate() {
        let strong = window.iter().filter(|base| matches!(base, b'C' | b'G')).count();
        if strong <= 2 || strong >= SKEW_WINDOW - 2 {
            lower(start..start + SKEW_WINDOW, SKEWED);
        }
    }
    for at in 0..bases.len() {
        let echoes = |period: usize| {
            let length = ECHO_BASES.max(period);
            at >= length + period
                && bases[at - length..=at] == bases[at - length - period..=at - period]
        };
        if (1..=ECHO_PERIOD).any(echoes) {
            lower(at - ECHO_BASES..at + 1, PREDICTABLE);
        }
        if flank.is_common[at] || bases[at] == b'N' {
            lower(at..at + 1, 0);
        }
    }
    lower(bases.len() - flank.lookalike..bases.len(), PREDICTABLE);
    alu_kmers(flank).into_iter().for_each(|start| lower(start..start + ALU_KMER, COMMON));
    evidence
}

/// Where k-mers of Alu start. A lone one is chance.
fn alu_kmers(flank: &Flank) -> Vec<usize> {
    const LEAST: usize = 12;
    let mut forward = flank.bases.clone();
    if flank.is_backwards {
        forward.reverse();
    }
    let mut starts = Vec::new();
    each_kmer(&forward, ALU_KMER, |start, kmer| {
        if ALU_KMERS[kmer as usize / 64] >> (kmer % 64) & 1 == 1 {
            starts.push(if flank.is_backwards { forward.len() - ALU_KMER - start } else { start });
        }
    });
    if starts.len() < LEAST { Vec::new() } else { starts }
}
