//! Seeded inputs.

use fastrand::Rng;

pub fn random_base(rng: &mut Rng) -> u8 {
    b"ACGT"[rng.usize(..4)]
}

pub fn random_dna(rng: &mut Rng, length: usize) -> Vec<u8> {
    (0..length).map(|_| random_base(rng)).collect()
}
