//! Seeded inputs.

use fastrand::Rng;
use repscope::seq::reverse_complement;

pub fn random_base(rng: &mut Rng) -> u8 {
    b"ACGT"[rng.usize(..4)]
}

pub fn random_dna(rng: &mut Rng, length: usize) -> Vec<u8> {
    (0..length).map(|_| random_base(rng)).collect()
}

/// A read of either strand, with substitutions, insertions and deletions in equal shares.
pub fn sequenced(rng: &mut Rng, bases: &[u8], error_rate: f64) -> Vec<u8> {
    let mut read = Vec::with_capacity(bases.len());
    for &base in bases {
        match (rng.f64() < error_rate).then(|| rng.u8(..3)) {
            None => read.push(base),
            Some(0) => {
                read.extend(b"ACGT".iter().filter(|&&other| other != base).nth(rng.usize(..3)))
            }
            Some(1) => read.extend([base, random_base(rng)]),
            Some(_) => {}
        }
    }
    if rng.bool() { reverse_complement(&read) } else { read }
}
