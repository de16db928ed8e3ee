//! A called allele, with all that is said of it.

use std::fmt;

use super::call::{Caller, Support};
use super::cluster::Noise;
use super::decompose::{Ends, Source, Structure};
use super::estimate::{Estimate, Inside};
use super::read::mean;
use super::{Count, Excerpt, Read, Seen};
use crate::loci::{Class, Counting};
use crate::text::letters;

/// `low-depth`: fewer reads than this, for one copy of the locus and for more.
const LOW_DEPTH: [usize; 2] = [5, 8];
/// `one-strand`: at least this many reads, all of one strand.
const ONE_STRAND: usize = 6;
/// `mosaic`: nine reads in ten spread over more than this many units and this share of the allele,
/// in percent, beyond what errors explain.
const MOSAIC_UNITS: usize = 4;
const MOSAIC_PERCENT: usize = 12;
/// An allele has a haplotype if this share of its tagged reads agree, in percent.
const PHASED_PERCENT: usize = 80;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[allow(dead_code)]
pub(crate) enum Note {
    /// So many reads in no allele are in a worse range than this, the longest allele.
    LongerReads(usize),
    PossibleExpansion,
    ForeignSequence,
    Mosaic,
    LowDepth,
    OneStrand,
    /// The quality is under 10.
    LowQuality,
    /// The interval crosses the border of a class.
    Borderline,
    /// The allele lacks the locus, flanks and all.
    Deletion,
    /// Many of the reads fit another place as well.
    AmbiguousMapping,
    NoReads,
    /// The locus could not be read or placed.
    Failed,
}

impl Note {
    /// Whether the class may not be the whole truth.
    pub(crate) fn is_alarming(self) -> bool {
        matches!(self, Self::LongerReads(_) | Self::PossibleExpansion | Self::ForeignSequence)
    }
}

impl fmt::Display for Note {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::LongerReads(reads) => return write!(f, "longer-reads:{reads}"),
            Self::PossibleExpansion => "possible-expansion",
            Self::ForeignSequence => "foreign-sequence",
            Self::Mosaic => "mosaic",
            Self::LowDepth => "low-depth",
            Self::OneStrand => "one-strand",
            Self::LowQuality => "low-quality",
            Self::Borderline => "borderline",
            Self::Deletion => "deletion",
            Self::AmbiguousMapping => "ambiguous-mapping",
            Self::NoReads => "no-reads",
            Self::Failed => "failed",
        })
    }
}

/// The copies that an allele has with a chance of 95%, both ends included.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Interval {
    pub(crate) low: usize,
    /// `None` if the reads set no upper limit.
    pub(crate) high: Option<usize>,
}

impl fmt::Display for Interval {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}-", self.low)?;
        self.high.map_or(Ok(()), |high| write!(f, "{high}"))
    }
}

/// What tells the reads of an allele from those of the others.
#[allow(dead_code)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum PartedBy {
    Length,
    /// The motifs or interruptions of the tract.
    Sequence,
    HaplotypeTags,
    /// So many heterozygous SNVs near the tract.
    Snvs(usize),
}

#[derive(Clone, Debug)]
pub(crate) struct CalledAllele {
    /// On the strand of the motif. Where no read spans the allele, the most of it that one shows.
    pub(crate) consensus: Vec<u8>,
    pub(crate) structure: Structure,
    pub(crate) count: Count,
    /// Each motif with its units, commonest first.
    pub(crate) makeup: Vec<(Vec<u8>, usize)>,
    pub(crate) class: Option<Class>,
    /// If not, the counts are lower bounds.
    pub(crate) is_spanning: bool,
    pub(crate) reads: usize,
    /// The 5th and 95th percentile of its reads' copies.
    pub(crate) low: usize,
    pub(crate) high: usize,
    pub(crate) dosage: Option<usize>,
    pub(crate) haplotype: Option<u8>,
    pub(crate) phase_set: Option<u32>,
    pub(crate) methylation: Option<f64>,
    pub(crate) estimate: Option<Estimate>,
    pub(crate) notes: Vec<Note>,
    /// -10 log10 of the chance that the genotype is wrong; the same in all alleles of a locus.
    /// `None` if the allele was not called from reads.
    pub(crate) quality: Option<u8>,
    pub(crate) interval: Option<Interval>,
    /// `None` if it is the only allele.
    #[allow(dead_code)]
    pub(crate) parted_by: Option<PartedBy>,
    /// The mean gain in copies of its reads, as the Huntington field measures somatic instability.
    #[allow(dead_code)]
    pub(crate) expansion_index: Option<f64>,
}

impl CalledAllele {
    /// The allele that has these bases on the strand of the motif, counted and classed, without reads.
    #[allow(dead_code)]
    pub(crate) fn of_sequence(bases: Vec<u8>, model: &super::Model) -> Self {
        let structure = Structure::of(&bases, model, Source::Consensus, Ends::Closed);
        let count = structure.count(&bases, model);
        Self {
            makeup: structure.makeup(&bases, model),
            class: model.classify(&count),
            is_spanning: true,
            reads: 0,
            low: count.copies,
            high: count.copies,
            dosage: None,
            haplotype: None,
            phase_set: None,
            methylation: None,
            estimate: None,
            notes: count.is_foreign.then_some(Note::ForeignSequence).into_iter().collect(),
            quality: None,
            interval: None,
            parted_by: None,
            expansion_index: None,
            consensus: bases,
            structure,
            count,
        }
    }

    pub(crate) fn note(&mut self, note: Note) {
        if let Err(at) = self.notes.binary_search(&note) {
            self.notes.insert(at, note);
        }
    }

    /// Its notes with commas between, or nothing.
    pub(crate) fn notes_text(&self) -> String {
        self.notes.iter().map(Note::to_string).collect::<Vec<_>>().join(",")
    }
}

/// A make-up as `AAGGG:700,AAAGG:20`.
pub(crate) fn makeup_text(makeup: &[(Vec<u8>, usize)]) -> String {
    let parts = makeup.iter().map(|(motif, units)| format!("{}:{units}", letters(motif)));
    parts.collect::<Vec<_>>().join(",")
}

impl Caller<'_> {
    pub(super) fn describe(
        &self,
        support: &Support,
        dosage: Option<usize>,
        all: &[Read],
        noise: Noise,
    ) -> CalledAllele {
        let (model, reads) =
            (self.model, support.reads().map(|read| &all[read]).collect::<Vec<_>>());
        let measured =
            if support.group.is_some() { &reads[..support.spanning().len()] } else { &reads };
        let (consensus, source, ends) = match &support.group {
            Some(group) => {
                let source = if group.reads.len() >= 3 { Source::Consensus } else { Source::Read };
                (group.consensus.clone(), source, Ends::Closed)
            }
            None => {
                let rank = |read: &&&Read| {
                    // A lone copy among other motifs is one misread letter, and some read has that.
                    let Count { copies, size, .. } = read.count;
                    let borne_out = if copies > 1 { copies } else { 0 };
                    (borne_out, size, std::cmp::Reverse((copies, read.structure.edits)))
                };
                let longest = reads.iter().max_by_key(rank).map(|read| &read.excerpt);
                let ends = longest.map_or(Ends::OpenRight, |excerpt| excerpt.ends());
                (longest.map_or(Vec::new(), |excerpt| excerpt.tract().to_vec()), Source::Read, ends)
            }
        };
        let structure = Structure::of(&consensus, model, source, ends);
        let count = structure.count(&consensus, model);
        let class = match support.group {
            Some(_) => model.classify(&count),
            None => model
                .classify(&count)
                .map(|_| model.classify_part(&count).unwrap_or(Class::Uncertain)),
        };
        let (low, high) = spread(measured.iter().map(|read| read.count.copies));
        let (haplotype, phase_set) = phase(&reads);
        let has_cpg = consensus.windows(2).any(|pair| pair == b"CG")
            || 2 * reads.iter().filter(|read| read.methylation().is_some()).count() > reads.len();
        let mut allele = CalledAllele {
            makeup: structure.makeup(&consensus, model),
            is_spanning: support.group.is_some(),
            reads: reads.len(),
            low: low.min(count.copies),
            high: high.max(count.copies),
            haplotype: haplotype.filter(|_| dosage.is_none_or(|dosage| dosage == 1)),
            methylation: mean(reads.iter().flat_map(|read| read.excerpt.levels()))
                .filter(|_| has_cpg),
            estimate: None,
            notes: Vec::new(),
            quality: None,
            interval: Some(Interval {
                low: low.min(count.copies),
                high: support.group.is_some().then_some(high.max(count.copies)),
            }),
            parted_by: None,
            expansion_index: None,
            consensus,
            structure,
            count,
            class,
            dosage,
            phase_set,
        };
        if !allele.is_spanning {
            self.estimate(&mut allele, &reads, all);
        }
        let (least, most) = spread(measured.iter().map(|read| read.count.size));
        let explained = MOSAIC_UNITS.max(allele.count.size * MOSAIC_PERCENT / 100) as f64
            + 4.0 * noise.variance(allele.count.size).sqrt();
        let strand = reads.first().map(|read| read.excerpt.read_strand);
        let is_on_it = |read: &Read| Some(read.excerpt.read_strand) == strand;
        // Records that were all turned one way have no strand to speak of.
        let is_cut = reads.iter().all(|read| read.excerpt.seen == Seen::Neither);
        let is_one_strand = reads.len() >= ONE_STRAND
            && reads.iter().all(|read| is_on_it(read))
            && (class > Some(Class::Normal) && !is_cut || !all.iter().all(is_on_it));
        let notes = [
            (Note::ForeignSequence, allele.count.is_foreign),
            (
                Note::Mosaic,
                allele.is_spanning
                    && reads.len() >= LOW_DEPTH[0]
                    && (most - least) as f64 > explained,
            ),
            (Note::LowDepth, measured.len() < LOW_DEPTH[usize::from(dosage > Some(1))]),
            (Note::OneStrand, is_one_strand),
        ];
        notes.into_iter().filter(|note| note.1).for_each(|note| allele.note(note.0));
        allele
    }

    /// Says how long an allele may be that no read spans, and whether that could mean disease.
    fn estimate(&self, allele: &mut CalledAllele, reads: &[&Read], all: &[Read]) {
        let count = &allele.count;
        let inside = all
            .iter()
            .map(|read| &read.excerpt)
            .filter(|it| it.seen == Seen::Neither && !it.is_spanning);
        let inside: Vec<_> = inside.collect();
        let (anchored, loose): (Vec<&Excerpt>, Vec<_>) =
            inside.into_iter().partition(|excerpt| excerpt.is_tied);
        let mut names: Vec<_> = loose
            .iter()
            .filter_map(|it| it.name.strip_suffix("/1").or(it.name.strip_suffix("/2")))
            .collect();
        names.sort_unstable();
        let paired = 2 * names.windows(2).filter(|pair| pair[0] == pair[1]).count();
        let inside = Inside {
            anchored: anchored.len(),
            paired,
            lone: loose.len() - paired.min(loose.len()),
        };
        let share = |dosage: usize| dosage as f64 / self.ploidy.unwrap_or(2) as f64;
        let longest = reads.iter().map(|read| read.tract().len()).max().unwrap_or(0);
        // Where the motif is inserted, the reads tell which part of the letters it has.
        let per_letter = match self.model.rules.counting {
            Counting::Inserted => {
                let seen =
                    all.iter().filter(|read| !read.excerpt.is_tied).chain(reads.iter().copied());
                let (copies, letters) = seen
                    .fold((0, 0), |sum, it| (sum.0 + it.count.copies, sum.1 + it.tract().len()));
                if copies * self.model.motif.len() * 20 < letters {
                    0.0
                } else {
                    copies as f64 / letters.max(1) as f64
                }
            }
            _ => 1.0 / self.model.motif.len() as f64,
        };
        let copies = |letters: f64| {
            count.copies + ((letters - longest as f64) * per_letter).round() as usize
        };
        let letters = self.library.map(|library| {
            let ([likely, low, _], _) =
                library.letters(inside, longest, share(allele.dosage.unwrap_or(1)));
            // Two alleles that no read spans look like one, and all the excess may be that of either.
            let ([_, _, high], is_open) = library.letters(inside, longest, share(1));
            ([likely, low, high.max(likely)], is_open)
        });
        let range = letters.map(|(range, _)| range.map(copies));
        let is_open = letters.is_some_and(|(_, is_open)| is_open) && per_letter > 0.0;
        allele.estimate = range.filter(|_| per_letter > 0.0).map(|[copies, low, high]| Estimate {
            copies,
            low,
            high,
        });
        if self.model.may_be_pathogenic(
            count.copies,
            range.filter(|_| !is_open).map_or(usize::MAX, |range| range[2]),
        ) {
            allele.note(Note::PossibleExpansion);
        }
    }
}

/// The 5th and 95th percentile, by nearest rank.
fn spread(values: impl Iterator<Item = usize>) -> (usize, usize) {
    let mut values: Vec<_> = values.collect();
    values.sort_unstable();
    let at = |percent: usize| values.get((values.len() * percent).div_ceil(100).saturating_sub(1));
    (at(5).copied().unwrap_or(0), at(95).copied().unwrap_or(0))
}

/// The haplotype that nearly all tagged reads have, and their commonest phase set.
fn phase(reads: &[&Read]) -> (Option<u8>, Option<u32>) {
    let tags =
        reads.iter().filter_map(|read| Some((read.excerpt.phase_set, read.excerpt.haplotype?)));
    let mut tags: Vec<_> = tags.collect();
    tags.sort_unstable();
    let set = tags.chunk_by(|a, b| a.0 == b.0).max_by_key(|same| same.len()).unwrap_or_default();
    let commonest = set.chunk_by(|a, b| a == b).max_by_key(|same| same.len()).unwrap_or_default();
    let is_clear =
        100 * commonest.len() >= PHASED_PERCENT * set.len() && 4 * commonest.len() >= reads.len();
    (commonest.first().filter(|_| is_clear).map(|tag| tag.1), set.first().and_then(|tag| tag.0))
}
