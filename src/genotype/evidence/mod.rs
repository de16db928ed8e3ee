//! What each molecule says of the tract.

mod library;
pub(super) mod molecules;
pub(super) mod snvs;

use std::collections::{BTreeMap, HashMap};

use super::likelihood::PARAMETERS;
use super::{FlanksSeen, Model, Read, Structure};
use crate::ordering::commonest;
use crate::seq::Strand;
pub(crate) use library::{Library, SHORT_READ};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum ReadKind {
    /// It shows this one of [`Evidence::tracts`].
    Spanning(usize),
    /// It ends in the tract, which is thus at least so long.
    Flanking,
    /// A short read that is all repeat, and whose mate lies in a flank.
    InRepeat,
    /// It passes the locus, and lacks flank as well as tract.
    Deleted,
}

/// The molecules that say the same.
#[derive(Clone, Debug)]
pub(super) struct Observation {
    pub(super) kind: ReadKind,
    /// The bases of tract that they show.
    pub(super) length: usize,
    /// The one of [`Evidence::motifs`] that fills most of those, if they are enough to tell.
    pub(super) motif: Option<usize>,
    /// The one flank that they show, if they are flanking reads.
    pub(super) seen: FlanksSeen,
    /// From -1 if they are surely of the second haplotype, to 1 if they are of the first.
    pub(super) phase: f64,
    /// The chance that they belong to another place in the genome.
    pub(super) misplaced: f64,
    /// For how many molecules they count; 0 if they are left out of the sample of a deep locus.
    pub(super) weight: f64,
    pub(super) reads: Vec<usize>,
}

impl Observation {
    pub(super) fn tract(&self) -> Option<usize> {
        if let ReadKind::Spanning(tract) = self.kind { Some(tract) } else { None }
    }

    /// Whether they show only a least length.
    pub(super) fn is_partial(&self) -> bool {
        matches!(self.kind, ReadKind::Flanking | ReadKind::InRepeat)
    }
}

/// The reads of one locus. Nothing here depends on the order in which they came.
pub(super) struct Evidence<'a> {
    pub(super) reads: &'a [Read],
    pub(super) model: &'a Model,
    pub(super) library: Option<Library>,
    /// The distinct tracts of the spanning reads, sorted.
    pub(super) tracts: Vec<&'a [u8]>,
    pub(super) motifs: Vec<&'a [u8]>,
    pub(super) observations: Vec<Observation>,
    /// The pairs of motifs that flanking reads show at the same place, after the left flank and
    /// before the right one.
    rivals: [Vec<[usize; 2]>; 2],
    /// The in-repeat reads that no mate ties to the locus.
    pub(super) unanchored: usize,
    /// The reads that stand for a molecule, and for each that does not, the mate that does.
    pub(super) molecules: Vec<usize>,
    pub(super) lesser_mates: HashMap<usize, usize>,
    /// The lengths of all molecules, sorted.
    lengths: Vec<usize>,
}

impl<'a> Evidence<'a> {
    pub(super) fn new(reads: &'a [Read], model: &'a Model, library: Option<Library>) -> Self {
        let lesser_mates = molecules::lesser_mates(reads, library.is_some());
        let is_usable = |&index: &usize| {
            let excerpt = &reads[index].excerpt;
            excerpt.is_tied
                && excerpt.alphabet == model.alphabet()
                && !lesser_mates.contains_key(&index)
        };
        let molecules: Vec<_> = (0..reads.len()).filter(is_usable).collect();
        let usable = || molecules.iter().map(|&index| &reads[index]);
        let spanning = usable().filter(|read| read.excerpt.is_spanning && !read.excerpt.is_deleted);
        let mut lengths: Vec<_> = usable().map(|read| read.tract().len()).collect();
        lengths.sort_unstable();
        let mut evidence = Self {
            tracts: distinct(spanning.map(Read::tract)),
            motifs: distinct(usable().filter_map(|read| main_motif(&read.structure))),
            observations: Vec::new(),
            rivals: Default::default(),
            unanchored: reads.iter().filter(|read| !read.excerpt.is_tied).count(),
            lengths,
            molecules,
            lesser_mates,
            reads,
            model,
            library,
        };
        evidence.rivals = [FlanksSeen::Left, FlanksSeen::Right].map(|it| evidence.find_rivals(it));
        evidence.phase_by(&tag_votes(reads));
        evidence
    }

    /// Whether an unspanned allele cannot have both motifs. If they show only from opposite ends,
    /// or one after the other, it may.
    pub(super) fn are_rivals(&self, a: Option<usize>, b: Option<usize>) -> bool {
        self.rules_out(a, b, FlanksSeen::Left) || self.rules_out(a, b, FlanksSeen::Right)
    }

    /// Whether a read with these flanks and the motif `shown` is of another allele than the unspanned
    /// one of the motif `own`. At an end without rivals, both alleles may have the same.
    pub(super) fn rules_out(
        &self,
        own: Option<usize>,
        shown: Option<usize>,
        seen: FlanksSeen,
    ) -> bool {
        let at =
            |end: usize| own.zip(shown).is_some_and(|(a, b)| self.rivals[end].contains(&[a, b]));
        (seen == FlanksSeen::Right || at(0)) && (seen == FlanksSeen::Left || at(1))
    }

    fn find_rivals(&self, end: FlanksSeen) -> Vec<[usize; 2]> {
        let mut lengths = vec![Vec::new(); self.motifs.len()];
        for read in self.molecules.iter().map(|&index| &self.reads[index]) {
            let is_flanking = !read.excerpt.is_spanning && read.excerpt.seen == end;
            if let Some(motif) = self.motif_of(read).filter(|_| is_flanking) {
                lengths[motif].push(read.tract().len());
            }
        }
        lengths.iter_mut().for_each(|lengths| lengths.sort_unstable());
        // The middle halves of their lengths must overlap, so that a stray read makes no rival.
        let reaches = |a: &[usize], b: &[usize]| {
            a.len() >= 2 && b.len() >= 2 && a[a.len() * 3 / 4] >= b[b.len() / 4]
        };
        let pairs = (0..lengths.len()).flat_map(|a| (0..self.motifs.len()).map(move |b| [a, b]));
        pairs
            .filter(|&[a, b]| {
                a != b && reaches(&lengths[a], &lengths[b]) && reaches(&lengths[b], &lengths[a])
            })
            .collect()
    }

    fn motif_of(&self, read: &Read) -> Option<usize> {
        self.motifs.binary_search(&main_motif(&read.structure)?).ok()
    }

    /// Makes the observations. A read's vote is how many more markers put it on the first haplotype
    /// than on the second.
    pub(super) fn phase_by(&mut self, votes: &[i8]) {
        let mut alike = BTreeMap::<_, Vec<usize>>::new();
        for &index in &self.molecules {
            let (read, excerpt) = (&self.reads[index], &self.reads[index].excerpt);
            let kind = match self.tracts.binary_search(&read.tract()) {
                _ if excerpt.is_deleted => ReadKind::Deleted,
                Ok(tract) if excerpt.is_spanning => ReadKind::Spanning(tract),
                _ if excerpt.seen == FlanksSeen::Neither && self.library.is_some() => {
                    ReadKind::InRepeat
                }
                _ => ReadKind::Flanking,
            };
            let motif = self.motif_of(read);
            let quality = excerpt.mapping_quality.filter(|&it| it < PARAMETERS.sure_mapping);
            let end = if kind == ReadKind::Flanking { excerpt.seen } else { FlanksSeen::Neither };
            let key =
                (read.tract().len(), kind, motif, votes[index].clamp(-2, 2), quality, end as usize);
            alike.entry(key).or_default().push(index);
        }
        let observation = |((length, kind, motif, vote, quality, end), reads): (
            (_, _, _, _, _, usize),
            Vec<usize>,
        )| {
            let misplaced = chance_of_misplacement(quality);
            let mut weight = reads.len() as f64 * self.tempering(length);
            // Deep loci are sampled. Where molecules are rare they keep their weight, and all are taken.
            let least = PARAMETERS.least_sampled_weight;
            if let (ReadKind::Spanning(tract), true) = (kind, weight < least) {
                let is_taken = (hash(self.tracts[tract]) as f64) < weight / least * u64::MAX as f64;
                weight = if is_taken { least } else { 0.0 };
            }
            Observation {
                phase: (f64::from(vote) * PARAMETERS.marker_odds.ln() / 2.0).tanh(),
                weight: weight * (1.0 - misplaced).powi(2),
                kind,
                length,
                motif,
                seen: FlanksSeen::ALL[end],
                misplaced,
                reads,
            }
        };
        self.observations = alike.into_iter().map(observation).collect();
    }

    /// The weight of a molecule of this length. The model is not exact, so thousands of like
    /// molecules are believed little more than hundreds.
    pub(super) fn tempering(&self, length: usize) -> f64 {
        // The short reads of one allele show any length.
        let reach =
            if self.library.is_some() { usize::MAX } else { length / 4 + 5 * self.model.period() };
        let below = |limit: usize| self.lengths.partition_point(|&other| other < limit);
        let near = below(length.saturating_add(reach)) - below(length.saturating_sub(reach));
        1.0 / (near as f64 / PARAMETERS.most_effective_reads).max(1.0)
    }

    /// The observations that count.
    pub(super) fn sampled(&self) -> impl Iterator<Item = &Observation> + Clone {
        self.observations.iter().filter(|it| it.weight > 0.0)
    }

    /// Whether some of these molecules were sequenced from each strand.
    pub(super) fn has_both_strands(&self, observations: &[&Observation]) -> bool {
        let reads = || observations.iter().flat_map(|it| &it.reads);
        let has = |strand| reads().any(|&read| self.reads[read].excerpt.read_strand == strand);
        has(Strand::Forward) && has(Strand::Reverse)
    }
}

fn distinct<T: Ord>(items: impl Iterator<Item = T>) -> Vec<T> {
    let mut items: Vec<_> = items.collect();
    items.sort_unstable();
    items.dedup();
    items
}

/// The motif that fills most of a tract; empty for a non-repeat insertion.
pub(super) fn main_motif(structure: &Structure) -> Option<&[u8]> {
    let motifs = structure.stretches.iter().map(|stretch| &stretch.motif[..]);
    let filled = motifs.map(|motif| (structure.bases_of(motif), motif));
    filled.max().filter(|it| it.0 >= PARAMETERS.least_motif_bases).map(|it| it.1)
}

/// The votes of the `HP` tags of the commonest phase set. Those of two sets cannot be compared.
fn tag_votes(reads: &[Read]) -> Vec<i8> {
    let tagged = reads.iter().filter(|read| read.excerpt.haplotype.is_some());
    let set = commonest(tagged.map(|read| read.excerpt.phase_set)).map(|it| it.0);
    let vote = |read: &Read| match read.excerpt.haplotype {
        Some(tag @ 1..=2) if Some(read.excerpt.phase_set) == set => 6 - 4 * tag as i8,
        _ => 0,
    };
    reads.iter().map(vote).collect()
}

/// A mapping quality of 0 stands for a tie of two places or more.
fn chance_of_misplacement(quality: Option<u8>) -> f64 {
    quality.map_or(0.0, |quality| 10f64.powf(-f64::from(quality) / 10.0).min(0.5))
}

/// FNV-1a with a last mixing step. It is written out since it must be the same in every release.
pub(super) fn hash(bytes: &[u8]) -> u64 {
    let fold = |hash: u64, &byte: &u8| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3);
    let hash = bytes.iter().fold(0xcbf2_9ce4_8422_2325, fold);
    (hash ^ hash >> 32).wrapping_mul(0x9e37_79b9_7f4a_7c15)
}
