//! A common start for circular genomes.

use std::borrow::Borrow;
use std::collections::HashMap;

use crate::seq::{Alphabet, Sequence};
use crate::{Progress, Result};

/// Bases between two looks at whether to stop.
const CHECK_EVERY: usize = 1 << 14;

/// Where each circular sequence should start so that all begin at the same place, or `None` for
/// one that shares no anchor with the first.
///
/// An anchor is a k-mer, too long to be shared by chance, that occurs once in the first sequence
/// and once in the other. The common start is the anchor that most sequences have, the
/// alphabetically first on a tie, so it does not depend on where the circles were cut. A sequence
/// that lacks it is placed by its nearest anchor. Time and memory are linear.
///
/// ```
/// use repscope::{Progress, compare::distance::common_starts, seq::Sequence};
///
/// let circles = [Sequence::new("a", "GTCAATGCCT"), Sequence::new("b", "TGCCTGTCAA")];
/// assert_eq!(common_starts(&circles, &Progress::default())?, [Some(3), Some(8)]);
/// # Ok::<(), repscope::Error>(())
/// ```
pub fn common_starts(
    sequences: &[impl Borrow<Sequence>],
    progress: &Progress,
) -> Result<Vec<Option<usize>>> {
    let Some((first, others)) = sequences.split_first() else { return Ok(Vec::new()) };
    let first = first.borrow();
    let k = kmer_length(first);
    let ring = unrolled(first, k);
    let kmers = unique_kmers(&ring, k, first.alphabet, progress)?;
    let anchors_in = |other: &Sequence| -> Result<Vec<(usize, usize)>> {
        let ring = unrolled(other, k);
        let theirs = unique_kmers(&ring, k, other.alphabet, progress)?;
        Ok(theirs.into_iter().filter_map(|(kmer, j)| Some((*kmers.get(kmer)?, j))).collect())
    };

    let anchors: Vec<_> =
        others.iter().map(|other| anchors_in(other.borrow())).collect::<Result<_>>()?;
    let mut votes = vec![0usize; first.len()];
    anchors.iter().flatten().for_each(|&(i, _)| votes[i] += 1);
    let best = kmers.iter().min_by_key(|&(kmer, &i)| (std::cmp::Reverse(votes[i]), kmer));
    let origin = best.map_or(0, |(_, &i)| i);

    let circle = first.len() as isize;
    let start_of = |(other, anchors): (&Sequence, &Vec<(usize, usize)>)| {
        let past_origin = |i| (i as isize - origin as isize + circle / 2).rem_euclid(circle);
        let leads = anchors.iter().map(|&(i, j)| (past_origin(i) - circle / 2, j));
        let (lead, j) = leads.min_by_key(|&(lead, _)| (lead.abs(), lead))?;
        Some((j as isize - lead).rem_euclid(other.len() as isize) as usize)
    };
    let starts = others.iter().map(Borrow::borrow).zip(&anchors).map(start_of);
    Ok(std::iter::once(Some(origin)).chain(starts).collect())
}

/// Two random sequences of this length share a k-mer of the returned length once in 16 times or
/// less.
fn kmer_length(sequence: &Sequence) -> usize {
    let residues: f64 = if sequence.alphabet == Alphabet::Dna { 4.0 } else { 20.0 };
    (2.0 * (sequence.len().max(1) as f64).log(residues)).ceil() as usize + 2
}

/// The bases, and then the first ones again, so that a k-mer starts at each position.
fn unrolled(sequence: &Sequence, k: usize) -> Vec<u8> {
    sequence.letters.iter().cycle().take(sequence.len() + k - 1).copied().collect()
}

/// The k-mers of known bases that occur exactly once, with their positions.
fn unique_kmers<'a>(
    ring: &'a [u8],
    length: usize,
    alphabet: Alphabet,
    progress: &Progress,
) -> Result<HashMap<&'a [u8], usize>> {
    const REPEATED: usize = usize::MAX;
    let mut kmers = HashMap::with_capacity(ring.len());
    for (position, kmer) in ring.windows(length).enumerate() {
        if position % CHECK_EVERY == 0 {
            progress.check()?;
        }
        if kmer.iter().all(|&residue| alphabet.is_known(residue)) {
            kmers.entry(kmer).and_modify(|seen| *seen = REPEATED).or_insert(position);
        }
    }
    kmers.retain(|_, position| *position != REPEATED);
    Ok(kmers)
}
