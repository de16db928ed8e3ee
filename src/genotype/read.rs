//! The tract as one read shows it.

use std::collections::HashMap;
use std::sync::Arc;

use rayon::prelude::*;

use super::decompose::{Source, Structure, TractEnds};
use super::locate::{Place, along};
use super::{Count, FlanksSeen, Model};
use crate::loci::Class;
use crate::seq::{AlignedRead, Alphabet, Duplex, Span, Strand, on_strand};
use crate::{Progress, Result};

/// How many residues are kept on each side of a tract, to show the repeats beside it.
const CONTEXT: usize = 90;

/// What is taken from a read. It is all that calling needs, and so all that a shard hands on.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Excerpt {
    pub(crate) name: String,
    /// The rest of a protein's header, which tells its species; empty for DNA.
    pub(crate) description: String,
    /// Its place among the records that were given; `None` if it comes from an alignment file.
    pub(crate) record: Option<usize>,
    pub(crate) alphabet: Alphabet,
    /// The strand of the record that reads as the motif, and the strand that was sequenced.
    pub(crate) strand: Strand,
    pub(crate) read_strand: Strand,
    /// Where the tract lies in the record as that is written.
    pub(crate) span: Span,
    pub(crate) seen: FlanksSeen,
    pub(crate) is_spanning: bool,
    /// Whether a flank, or else its mate, ties it to the locus.
    pub(crate) is_tied: bool,
    /// The tract on the strand of the motif, after `before` residues of one flank and before some of the other.
    pub(crate) bases: Vec<u8>,
    pub(crate) before: usize,
    pub(crate) haplotype: Option<u8>,
    pub(crate) phase_set: Option<u32>,
    /// Each CpG with a call: where its C is in `bases`, and the chance of 5mC, from 0 to 255.
    pub(crate) methylation: Vec<(u32, u8)>,
    /// Whether it passes the locus, but lacks flank as well as tract.
    pub(crate) is_deleted: bool,
    /// `None` if no alignment placed it.
    pub(crate) mapping_quality: Option<u8>,
    /// At how many nearby SNVs it has the base of the first haplotype, and of the second.
    pub(crate) snvs: [u8; 2],
    /// The whole read and the tract's place on its contig, while SNVs may still be sought.
    pub(crate) alignment: Option<(Arc<AlignedRead>, Span)>,
    pub(crate) duplex: Duplex,
}

impl Excerpt {
    /// `motif_strand` is the strand of the genome that reads as the motif.
    pub(super) fn new(
        name: String,
        record: &[u8],
        alphabet: Alphabet,
        place: &Place,
        motif_strand: Strand,
    ) -> Self {
        let kept = Self::kept(place, record.len());
        Self {
            name,
            description: String::new(),
            record: None,
            alphabet,
            strand: place.strand,
            read_strand: if place.strand == motif_strand {
                Strand::Forward
            } else {
                Strand::Reverse
            },
            span: place.in_record(record.len()),
            seen: place.seen,
            is_spanning: place.is_whole,
            is_tied: place.is_whole || place.seen != FlanksSeen::Neither,
            bases: on_strand(
                place.strand,
                &record[along(place.strand, kept, record.len()).range()],
            )
            .into_owned(),
            before: place.span.start - kept.start,
            haplotype: None,
            phase_set: None,
            methylation: Vec::new(),
            is_deleted: place.is_deleted,
            mapping_quality: None,
            snvs: [0; 2],
            alignment: None,
            duplex: Duplex::Simplex,
        }
    }

    pub(super) fn of_aligned(read: &AlignedRead, place: &Place, motif_strand: Strand) -> Self {
        let mut excerpt =
            Self::new(read.full_name(), &read.bases, Alphabet::Dna, place, motif_strand);
        if read.flags.is_reverse() {
            excerpt.read_strand = excerpt.read_strand.flipped();
        }
        let kept = along(place.strand, Self::kept(place, read.bases.len()), read.bases.len());
        let call = |(at, level): (usize, u8)| match place.strand {
            Strand::Forward => Some(((at - kept.start) as u32, level)),
            Strand::Reverse => Some((kept.end.checked_sub(at + 2)? as u32, level)),
        };
        excerpt.methylation = read.methylation(kept).into_iter().filter_map(call).collect();
        excerpt.methylation.sort_unstable();
        Self {
            haplotype: read.haplotype,
            phase_set: read.phase_set,
            duplex: read.duplex,
            ..excerpt
        }
    }

    fn kept(place: &Place, length: usize) -> Span {
        Span::new(place.span.start.saturating_sub(CONTEXT), length.min(place.span.end + CONTEXT))
    }

    pub(crate) fn tract(&self) -> &[u8] {
        &self.bases[self.before..][..self.span.len()]
    }

    pub(super) fn ends(&self) -> TractEnds {
        match self.seen {
            _ if self.is_spanning => TractEnds::Closed,
            FlanksSeen::Right => TractEnds::OpenLeft,
            _ => TractEnds::OpenRight,
        }
    }

    fn measure(&self, model: &Model) -> (Arc<Structure>, Count) {
        let structure = Structure::of(self.tract(), model, Source::Read, self.ends());
        let count = structure.count(self.tract(), model);
        (Arc::new(structure), count)
    }

    /// The chance of 5mC at each CpG that has a base in the tract, from 0 to 255.
    pub(super) fn levels(&self) -> impl Iterator<Item = u8> {
        let tract = self.before.saturating_sub(1)..self.before + self.span.len();
        let calls = self.methylation.iter().filter(move |call| tract.contains(&(call.0 as usize)));
        calls.map(|call| call.1)
    }
}

/// A read, measured.
#[derive(Clone, Debug)]
pub(crate) struct Read {
    pub(crate) excerpt: Excerpt,
    /// Reads with the same tract share one.
    pub(crate) structure: Arc<Structure>,
    pub(crate) count: Count,
    /// A lower bound has a class only if it is tied to the locus and no longer allele could have another.
    pub(crate) class: Option<Class>,
    /// The index of the allele that it supports.
    pub(crate) allele: Option<usize>,
}

impl Read {
    pub(crate) fn measure(excerpt: Excerpt, model: &Model) -> Self {
        let (structure, count) = excerpt.measure(model);
        Self::with(excerpt, structure, count, model)
    }

    /// Measures each distinct tract once, by the model of DNA or that of protein.
    pub(super) fn measure_all(
        excerpts: Vec<Excerpt>,
        models: [&Model; 2],
        progress: &Progress,
    ) -> Result<Vec<Self>> {
        /// Fewer tracts are not worth handing to another thread.
        const PER_THREAD: usize = 128;
        let model = |excerpt: &Excerpt| models[usize::from(excerpt.alphabet != Alphabet::Dna)];
        let (mut distinct, mut known) = (Vec::new(), HashMap::new());
        let index = |at: usize| {
            let excerpt = &excerpts[at];
            let key = (excerpt.tract(), excerpt.ends() as u8, excerpt.alphabet == Alphabet::Dna);
            *known.entry(key).or_insert_with(|| {
                distinct.push(excerpt);
                distinct.len() - 1
            })
        };
        let indices: Vec<usize> = (0..excerpts.len()).map(index).collect();
        let measure = |it: &Excerpt| progress.check().map(|()| it.measure(model(it)));
        let measured: Vec<_> = distinct
            .into_par_iter()
            .with_min_len(PER_THREAD)
            .map(measure)
            .collect::<Result<_>>()?;
        let read = |(excerpt, index): (Excerpt, usize)| {
            let ((structure, count), model) = (measured[index].clone(), model(&excerpt));
            Self::with(excerpt, structure, count, model)
        };
        Ok(excerpts.into_iter().zip(indices).map(read).collect())
    }

    /// `structure` and `count` are those of its tract.
    fn with(excerpt: Excerpt, structure: Arc<Structure>, count: Count, model: &Model) -> Self {
        let class = match excerpt.is_spanning {
            _ if excerpt.is_deleted => model.classify(&count).map(|_| Class::Uncertain),
            true => model.classify(&count),
            false => model.classify_part(&count).filter(|_| excerpt.is_tied),
        };
        Self { excerpt, structure, count, class, allele: None }
    }

    pub(crate) fn tract(&self) -> &[u8] {
        self.excerpt.tract()
    }

    /// The mean 5mC level of its CpGs.
    pub(crate) fn methylation(&self) -> Option<f64> {
        mean_level(self.excerpt.levels())
    }
}

/// From 0 to 1. The sum is of whole numbers, so that their order cannot change it.
pub(super) fn mean_level(levels: impl Iterator<Item = u8>) -> Option<f64> {
    let (sum, count) =
        levels.fold((0u64, 0u64), |(sum, count), it| (sum + u64::from(it), count + 1));
    (count > 0).then(|| sum as f64 / 255.0 / count as f64)
}
