//! Approximate search for four patterns in one pass, by the bit-vector algorithm of Myers (1999).

use super::Deltas;
use crate::seq::Alphabet;
use crate::{Progress, Result};

pub(crate) const LONGEST_PATTERN: usize = 64;
const BASES_PER_CHECK: usize = 1 << 16;
/// The best hits of a pattern are kept, up to this many.
const HITS_KEPT: usize = 48;

/// A pattern, held in the high bits of a machine word.
#[derive(Clone, Debug)]
pub(crate) struct Pattern {
    /// For each residue, the places in the pattern that accept it.
    accepting: Box<[u64; 256]>,
    /// The places at which hanging over the start of the text costs one more edit.
    overhang: u64,
    /// Hits with more edits are not reported.
    limit: u64,
}

impl Pattern {
    /// `codes` holds 1 to 64 residues. Lying wholly before the text costs `overhang` edits, at most
    /// one a residue, and a part costs its share, rounded up.
    pub(crate) fn new(codes: &[u8], alphabet: Alphabet, overhang: usize, limit: usize) -> Self {
        let padding = LONGEST_PATTERN - codes.len();
        let places = |is_set: &dyn Fn(usize) -> bool| {
            (0..codes.len()).filter(|&at| is_set(at)).fold(0, |bits, at| bits | 1 << (padding + at))
        };
        // The unused low bits accept everything, so they never cost an edit.
        let mut accepting = Box::new([(1u64 << padding) - 1; 256]);
        for base in (b'A'..=b'Z').chain([b'*']) {
            accepting[usize::from(base)] |= places(&|at| alphabet.accepts(codes[at], base));
        }
        let cost = |bases: usize| (bases * overhang).div_ceil(codes.len());
        Self { accepting, overhang: places(&|at| cost(at + 1) > cost(at)), limit: limit as u64 }
    }

    /// The fewest edits with which the pattern occurs in `text`.
    pub(crate) fn distance(&self, text: impl Iterator<Item = u8>) -> usize {
        let mut columns = Columns::new([self]);
        let edits = text.map(|base| {
            columns.advance([self.accepting[usize::from(base)]]);
            columns.edits[0]
        });
        edits.min().unwrap_or(0) as usize
    }
}

/// The last column of each pattern's edit-distance table, as differences.
struct Columns<const N: usize> {
    rising: [u64; N],
    falling: [u64; N],
    edits: [u64; N],
}

impl<const N: usize> Columns<N> {
    fn new(patterns: [&Pattern; N]) -> Self {
        let rising = patterns.map(|pattern| pattern.overhang);
        Self { rising, falling: [0; N], edits: rising.map(|bits| bits.count_ones().into()) }
    }

    #[inline(always)]
    fn advance(&mut self, accepting: [u64; N]) {
        for (lane, equal) in accepting.into_iter().enumerate() {
            let (rising, falling) = (self.rising[lane], self.falling[lane]);
            let level = Deltas { plus: rising, minus: falling }.level(equal, u64::wrapping_add);
            let gained = falling | !(level | rising);
            let lost = rising & level;
            self.edits[lane] = self.edits[lane].wrapping_add(gained >> 63).wrapping_sub(lost >> 63);
            self.rising[lane] = lost << 1 | !(level | gained << 1);
            self.falling[lane] = gained << 1 & level;
        }
    }
}

/// An occurrence of a pattern. The order puts the best first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Hit {
    pub(crate) edits: usize,
    /// How many residues were read up to its end.
    pub(crate) end: usize,
}

/// The best hits of each pattern, best first. Patterns 0 and 1 read `bases` from the start, and
/// 2 and 3 from the end.
pub(crate) fn scan(
    patterns: [&Pattern; 4],
    bases: &[u8],
    progress: &Progress,
) -> Result<[Vec<Hit>; 4]> {
    let mut columns = Columns::new(patterns);
    let mut hits: [Vec<Hit>; 4] = Default::default();
    let chunks = bases.chunks(BASES_PER_CHECK).zip(bases.rchunks(BASES_PER_CHECK));
    for (index, (front, back)) in chunks.enumerate() {
        progress.check()?;
        scan_chunk(patterns, &mut columns, front, back, index * BASES_PER_CHECK, &mut hits);
        for hits in &mut hits {
            hits.sort_unstable();
            hits.truncate(HITS_KEPT);
        }
    }
    Ok(hits)
}

#[multiversion::multiversion(targets("x86_64+avx2"))]
fn scan_chunk(
    patterns: [&Pattern; 4],
    saved: &mut Columns<4>,
    front: &[u8],
    back: &[u8],
    offset: usize,
    hits: &mut [Vec<Hit>; 4],
) {
    let mut columns = Columns { ..*saved };
    let too_many = patterns.map(|pattern| pattern.limit + 1);
    let [a, b, c, d] = patterns.map(|pattern| &*pattern.accepting);
    for (at, (&first, &last)) in front.iter().zip(back.iter().rev()).enumerate() {
        let (first, last) = (usize::from(first), usize::from(last));
        columns.advance([a[first], b[first], c[last], d[last]]);
        let margins = (0..4).map(|lane| columns.edits[lane].wrapping_sub(too_many[lane]));
        if margins.fold(0, |signs, margin| signs | margin) >> 63 != 0 {
            record(hits, columns.edits, too_many, offset + at + 1);
        }
    }
    *saved = columns;
}

/// Notes the patterns that end here, leaving out the shoulders of a better hit.
#[cold]
fn record(hits: &mut [Vec<Hit>; 4], edits: [u64; 4], too_many: [u64; 4], end: usize) {
    for lane in (0..4).filter(|&lane| edits[lane] < too_many[lane]) {
        let (hits, hit) = (&mut hits[lane], Hit { edits: edits[lane] as usize, end });
        let is_shoulder = |worse: &Hit, better: &Hit| {
            worse.edits == better.edits + worse.end.abs_diff(better.end)
        };
        if !hits.last().is_some_and(|last| is_shoulder(&hit, last)) {
            hits.pop_if(|last| is_shoulder(last, &hit));
            hits.push(hit);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The fewest edits of an occurrence that ends after each residue, by the plain table.
    fn naive(pattern: &[u8], overhang: usize, text: &[u8]) -> Vec<usize> {
        let mut column: Vec<_> =
            (0..=pattern.len()).map(|at| (at * overhang).div_ceil(pattern.len())).collect();
        let step = |base: &u8| {
            let old = column.clone();
            for at in 1..column.len() {
                let aligned = old[at - 1] + usize::from(pattern[at - 1] != *base);
                column[at] = aligned.min(old[at] + 1).min(column[at - 1] + 1);
            }
            column[pattern.len()]
        };
        text.iter().map(step).collect()
    }

    #[test]
    fn hits_agree_with_the_plain_table() {
        let mut rng = fastrand::Rng::with_seed(1999);
        for length in (1..=LONGEST_PATTERN).cycle().take(400) {
            let overhang = rng.usize(1..=length);
            let mut dna = |length| (0..length).map(|_| b"ACGT"[rng.usize(..4)]).collect::<Vec<_>>();
            let (codes, text) = (dna(length), dna(150));
            let pattern = Pattern::new(&codes, Alphabet::Dna, overhang, length);
            let hits = scan([&pattern; 4], &text, &Progress::default()).unwrap();
            let backwards: Vec<_> = text.iter().rev().copied().collect();
            for (hits, text) in [(&hits[0], &text), (&hits[3], &backwards)] {
                let expected = naive(&codes, overhang, text);
                assert_eq!(Some(&hits[0].edits), expected.iter().min());
                assert_eq!(hits[0].edits, pattern.distance(text.iter().copied()));
                assert!(hits.iter().all(|hit| hit.edits == expected[hit.end - 1]));
            }
        }
    }
}
