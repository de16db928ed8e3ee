//! The sample of k-mers by which likeness is first noticed. Whether a k-mer is taken depends on its
//! bases, so two copies yield the same k-mers, on whichever strand they lie.

use crate::seq::Alphabet;

/// After this many k-mers of which none was sampled, all are: a short motif has so few k-mers that
/// the sample may miss them all.
const LONGEST_GAP: usize = 64;
/// Odd, so that distinct k-mers keep distinct keys.
const KEY_MIX: u32 = 0x9e37_79b1;
const SAMPLE_MIX: u32 = 0x85eb_ca6b;
const UNKNOWN: u8 = u8::MAX;

#[derive(Clone, Copy, Default)]
pub(super) struct Seed {
    /// The same for a k-mer and its reverse complement, and spread evenly.
    pub(super) key: u32,
    pub(super) start: u32,
    /// Which of those two the k-mer is.
    pub(super) is_flipped: bool,
}

pub(super) struct Seeding {
    pub(super) k: usize,
    alphabet: Alphabet,
    codes: [u8; 256],
    /// A k-mer is sampled if its hash is no greater.
    threshold: u32,
}

impl Seeding {
    /// K-mers are so long that a window holds a given one by chance about once in 2,000 times.
    /// One k-mer in `spacing` is sampled.
    pub(super) fn new(alphabet: Alphabet, window: usize, spacing: usize) -> Self {
        let (k, bases): (_, &[u8]) = match alphabet {
            Alphabet::Dna => ((window.ilog2() as usize / 2 + 7).min(16), b"ACGT"),
            Alphabet::Protein => (5, b"ABCDEFGHIJKLMNOPQRSTUVWYZ*"),
        };
        let mut codes = [UNKNOWN; 256];
        bases.iter().zip(0..).for_each(|(&base, code)| codes[usize::from(base)] = code);
        let threshold = u32::MAX / spacing.max(1) as u32;
        Self { k, alphabet, codes, threshold }
    }

    /// The seeds of `bases`, in order. `buffer` is scratch memory.
    pub(super) fn seeds<'a>(&self, bases: &[u8], buffer: &'a mut Vec<Seed>) -> &'a mut [Seed] {
        buffer.resize(buffer.len().max(bases.len()), Seed::default());
        let count = match self.alphabet {
            Alphabet::Dna => self.sample::<2>(bases, buffer),
            Alphabet::Protein => self.sample::<5>(bases, buffer),
        };
        &mut buffer[..count]
    }

    /// `BITS` is the size of a base's code. Every k-mer is written and only some are kept, since
    /// a branch on the hash could not be predicted.
    fn sample<const BITS: usize>(&self, bases: &[u8], seeds: &mut [Seed]) -> usize {
        let (mask, top) = (u32::MAX >> (32 - BITS * self.k), BITS * (self.k - 1));
        let complements = [3u32, 2, 1, 0].map(|code| code << top);
        let (mut forward, mut reverse) = (0u32, 0u32);
        let (mut count, mut first_whole, mut due) = (0, self.k - 1, LONGEST_GAP);
        for (at, &base) in bases.iter().enumerate() {
            let code = self.codes[usize::from(base)];
            if code == UNKNOWN {
                first_whole = at + self.k;
                continue;
            }
            forward = (forward << BITS | u32::from(code)) & mask;
            reverse = if BITS == 2 {
                reverse >> 2 | complements[usize::from(code & 3)]
            } else {
                u32::MAX
            };
            if at < first_whole {
                continue;
            }
            let key = forward.min(reverse);
            let is_sampled = key.wrapping_mul(SAMPLE_MIX) <= self.threshold;
            due = std::hint::select_unpredictable(is_sampled, at + LONGEST_GAP, due);
            seeds[count] = Seed { key, start: at as u32, is_flipped: reverse < forward };
            count += usize::from(is_sampled | (at >= due));
        }
        for seed in &mut seeds[..count] {
            seed.key = seed.key.wrapping_mul(KEY_MIX);
            seed.start -= self.k as u32 - 1;
        }
        count
    }
}
