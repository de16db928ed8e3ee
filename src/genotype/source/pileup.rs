//! The genome around a locus as its reads tell it, where no reference is given.

use super::resolve::{LocalSequence, Window};
use crate::genotype::evidence::hash;
use crate::genotype::locate::FLANK;
use crate::loci::Locus;
use crate::seq::{AlignedRead, Strand, on_strand};

/// At most this many reads vote.
const VOTERS: usize = 400;
/// A flank is assembled from its last bases and this many of the tract, as far as so many reads reach.
const SEED_FLANK: usize = 12;
const SEED_TRACT: usize = 6;
const LEAST_VOTES: u16 = 2;

type Column = [u16; 4];

fn add<'a>(columns: impl Iterator<Item = &'a mut Column>, bases: impl Iterator<Item = &'a u8>) {
    columns
        .zip(bases)
        .for_each(|(votes, &base)| votes[usize::from(base >> 1 & 3)] += u16::from(base != b'N'));
}

/// The base that most reads have at each position around `window`.
pub(super) fn vote<'a>(
    mut voters: Vec<&AlignedRead>,
    window: Window<'a>,
    locus: &Locus,
) -> LocalSequence<'a> {
    let span = window.surroundings();
    if voters.len() > VOTERS {
        voters.sort_by_cached_key(|read| (hash(read.name.as_bytes()), read.flags.0));
        voters.truncate(VOTERS);
    }
    let mut votes = vec![Column::default(); span.len()];
    for (at, bases) in
        voters.iter().filter(|it| !it.splices_out(span)).flat_map(|it| it.aligned_to(span, 0))
    {
        add(votes[at..].iter_mut(), bases.iter());
    }
    let is_unaligned = voters.iter().all(|read| read.placement.is_none());
    if let Some((known, strand)) = locus.known.as_ref().zip(window.strand).filter(|_| is_unaligned)
    {
        let (before, rest) = votes.split_at_mut(window.tract.start - span.start);
        let tract = SEED_TRACT.min(known.tract.len());
        let left =
            [&known.left[known.left.len().saturating_sub(SEED_FLANK)..], &known.tract[..tract]]
                .concat();
        let right = [
            &known.tract[known.tract.len() - tract..],
            &known.right[..SEED_FLANK.min(known.right.len())],
        ]
        .concat();
        let mut seeds =
            [left, right].map(|seed| on_strand(strand, &seed.to_ascii_uppercase()).into_owned());
        seeds.rotate_left(usize::from(strand == Strand::Reverse));
        assemble(&voters, &seeds, tract, before, &mut rest[window.tract.len()..]);
        add(rest.iter_mut(), on_strand(strand, known.tract).iter().take(window.tract.len()));
    }
    let winner = |votes: &Column| {
        (0..4)
            .max_by_key(|&base| votes[base])
            .filter(|&base| votes[base] > 0)
            .map_or(b'N', |base| b"ACTG"[base])
    };
    let bases = votes.iter().map(winner).collect();
    LocalSequence { window, bases, offset: span.start, is_genome: false }
}

/// ExpansionHunter writes its reads with positions and no alignments. They are then laid out by
/// the `seeds` of the two borders, each of which has `tract` bases of the tract.
fn assemble(
    reads: &[&AlignedRead],
    seeds: &[Vec<u8>; 2],
    tract: usize,
    before: &mut [Column],
    after: &mut [Column],
) {
    for read in reads {
        if let Some(at) = memchr::memmem::find(&read.bases, &seeds[0]) {
            add(
                before.iter_mut().rev(),
                read.bases[..at + seeds[0].len() - tract].iter().rev().take(FLANK),
            );
        }
        if let Some(at) = memchr::memmem::rfind(&read.bases, &seeds[1]) {
            add(after.iter_mut(), read.bases[at + tract..].iter().take(FLANK));
        }
    }
    let thin =
        before.iter_mut().chain(after).filter(|votes| votes.iter().all(|&it| it < LEAST_VOTES));
    thin.for_each(|votes| *votes = Column::default());
}
