//! From an allele and its reads to its count, class, interval and notes.

use super::allele::{CalledAllele, Estimate, Interval, Note};
use super::candidates::Origin;
use super::certainty::Lengths;
use super::decompose::{Source, Structure, TractEnds};
use super::evidence::Evidence;
use super::likelihood::{PARAMETERS, is_gap};
use super::read::mean_level;
use super::{Count, FlanksSeen, Model, Read};
use crate::loci::{Class, Counting};
use crate::ordering::{Order, commonest};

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
/// Where the reads set no upper limit, `estimate` ends at this many fragment lengths.
const OPEN_END: usize = 10;
/// A motif that fills under one part in so many of the reads of an allele is a misreading.
const TRACE: usize = 20;
/// The expansion index needs this many reads. It takes the counts up to so many over the commonest
/// that have one in so many of its reads, as the Huntington field does.
const INDEX_READS: usize = 50;
const INDEX_WINDOW: usize = 40;
const INDEX_PEAK: usize = 20;

/// An allele of the genotype, and the reads that are taken to come from it.
pub(super) struct Support<'a> {
    pub(super) origin: Origin,
    /// That of another unspanned allele.
    pub(super) rival_motif: Option<&'a [u8]>,
    pub(super) bases: &'a [u8],
    pub(super) reads: Vec<&'a Read>,
    pub(super) dosage: Option<usize>,
    pub(super) lengths: Lengths,
    pub(super) error_rate: f64,
}

impl Support<'_> {
    pub(super) fn describe(&self, model: &Model, evidence: &Evidence) -> CalledAllele {
        let (reads, all) = (&self.reads, evidence.reads);
        let mut allele = match self.origin {
            Origin::Unspanned(_) => self.unspanned(model, evidence),
            Origin::Deleted => CalledAllele {
                class: model.classify(&Count::default()).map(|_| Class::Uncertain),
                notes: vec![Note::Deletion],
                interval: Some(Interval { low: 0, high: Some(0) }),
                ..CalledAllele::of_sequence(Vec::new(), model)
            },
            Origin::Spanned { .. } | Origin::Unseen => self.spanned(model),
        };
        let measured: Vec<_> =
            reads.iter().filter(|it| it.excerpt.is_spanning || !allele.is_spanning).collect();
        let (low, high) = spread(measured.iter().map(|read| read.count.copies));
        (allele.low, allele.high) = (low.min(allele.count.copies), high.max(allele.count.copies));
        let (haplotype, phase_set) = phase(reads);
        // If all reads have one tag, the other chromosome was not seen.
        let tag = |read: &&Read| read.excerpt.haplotype;
        let is_one_haplotype =
            reads.iter().all(|read| tag(read).is_some() && tag(read) == haplotype);
        allele.dosage = self.dosage.map(|dosage| if is_one_haplotype { 1 } else { dosage });
        allele.haplotype = haplotype.filter(|_| allele.dosage.is_none_or(|dosage| dosage == 1));
        (allele.reads, allele.phase_set) = (reads.len(), phase_set);
        let has_cpg = allele.consensus.windows(2).any(|pair| pair == b"CG")
            || 2 * reads.iter().filter(|read| read.methylation().is_some()).count() > reads.len();
        allele.methylation =
            mean_level(reads.iter().flat_map(|read| read.excerpt.levels())).filter(|_| has_cpg);

        let (least, most) = spread(measured.iter().map(|read| read.count.size));
        let by_errors = (self.error_rate * self.bases.len() as f64).sqrt() / model.period() as f64;
        let explained =
            MOSAIC_UNITS.max(allele.count.size * MOSAIC_PERCENT / 100) as f64 + 4.0 * by_errors;
        let strand = reads.first().map(|read| read.excerpt.read_strand);
        let is_on_it = |read: &Read| Some(read.excerpt.read_strand) == strand;
        // Records that were all turned one way have no strand to speak of.
        let is_cut = reads.iter().all(|read| read.excerpt.seen == FlanksSeen::Neither);
        let is_one_strand = reads.len() >= ONE_STRAND
            && reads.iter().all(|read| is_on_it(read))
            && (allele.class > Some(Class::Normal) && !is_cut || !all.iter().all(is_on_it));
        let is_mosaic = allele.is_spanning
            && measured.len() >= LOW_DEPTH[0]
            && (most - least) as f64 > explained;
        let notes = [
            (Note::Mosaic, is_mosaic),
            (Note::LowDepth, measured.len() < LOW_DEPTH[usize::from(allele.dosage > Some(1))]),
            (Note::OneStrand, is_one_strand),
        ];
        notes.into_iter().filter(|note| note.1).for_each(|note| allele.note(note.0));
        allele
    }

    fn spanned(&self, model: &Model) -> CalledAllele {
        let source = if self.reads.iter().filter(|it| it.excerpt.is_spanning).count() >= 3 {
            Source::Consensus
        } else {
            Source::Read
        };
        let mut allele = CalledAllele::of(self.bases.to_vec(), model, source, TractEnds::Closed);
        let (copies, length) = (allele.count.copies, self.bases.len());
        let per_base = match 2 * copies * model.motif.len() >= length {
            true => 1.0 / model.motif.len() as f64,
            false => copies as f64 / length as f64,
        };
        let copies_at = |other: usize| {
            (copies as f64 + (other as f64 - length as f64) * per_base).round() as usize
        };
        let (low, high) =
            (copies_at(self.lengths.low).min(copies), copies_at(self.lengths.high).max(copies));
        allele.interval = Some(Interval { low, high: Some(high) });
        if model.has_border_within(low, high) {
            allele.note(Note::Borderline);
        }
        allele
    }

    /// It is shown as the read that holds most of it.
    fn unspanned(&self, model: &Model, evidence: &Evidence) -> CalledAllele {
        let rank = |read: &&&Read| {
            // A lone copy among other motifs is one misread base, and some read has that.
            let Count { copies, size, .. } = read.count;
            let borne_out = if copies > 1 { copies } else { 0 };
            let order = (read.tract().to_vec(), read.excerpt.seen.name());
            (borne_out, size, std::cmp::Reverse((copies, read.structure.edits)), order)
        };
        // A read with both motifs may be of the other allele.
        let is_pure =
            |read: &&Read| self.rival_motif.is_none_or(|it| read.structure.bases_of(it) == 0);
        let mut reads = self.reads.clone();
        if reads.iter().any(is_pure) {
            reads.retain(is_pure);
        }
        let Some(longest) = reads.iter().max_by_key(rank) else {
            return CalledAllele::of_sequence(Vec::new(), model);
        };
        let mut allele =
            CalledAllele::of(longest.tract().to_vec(), model, Source::Read, longest.excerpt.ends());
        let part = model.classify_part(&allele.count);
        (allele.is_spanning, allele.class) =
            (false, allele.class.map(|_| part.unwrap_or(Class::Uncertain)));

        // Among other motifs, the reads tell which part of the bases the counted one has.
        let (copies, bases) = reads
            .iter()
            .fold((0, 0), |sum, it| (sum.0 + it.count.copies, sum.1 + it.tract().len()));
        // If short reads show more of other sequence, that is what makes the allele long.
        let shown = reads.iter().map(|read| read.tract().len()).max().unwrap_or(0);
        let is_outrun = evidence.library.is_some()
            && shown > longest.tract().len() + PARAMETERS.least_motif_bases;
        let per_base = match copies * model.motif.len() {
            _ if is_outrun => 0.0,
            filled if filled * TRACE < bases => 0.0,
            filled if 2 * filled >= bases && model.rules.counting != Counting::Inserted => {
                1.0 / model.motif.len() as f64
            }
            _ => copies as f64 / bases.max(1) as f64,
        };
        let (least, seen) = (allele.count.copies, longest.tract().len());
        let copies_at = |length: usize| {
            least + (length.saturating_sub(seen) as f64 * per_base).round() as usize
        };
        let Lengths { likely, low, high, is_open } = self.lengths;
        let library = evidence.library.filter(|_| per_base > 0.0);
        let open_end = library.map_or(0, |it| OPEN_END * it.fragment_length).max(2 * likely);
        let is_open = is_open || high > open_end;
        allele.estimate = library.map(|_| Estimate {
            copies: copies_at(likely.min(high).max(low)),
            low: copies_at(low),
            high: copies_at(if is_open { open_end.max(low) } else { high }),
        });
        // The longest read is of one copy, and the other may be shorter than that.
        let is_shared = self.dosage > Some(1) && library.is_some();
        let lacking = (seen.saturating_sub(low) as f64 * per_base).ceil() as usize;
        let low = allele.estimate.map_or(least, |it| it.low);
        let low = low.saturating_sub(if is_shared { lacking } else { 0 });
        let high = allele.estimate.filter(|_| !is_open).map(|it| it.high);
        allele.interval = Some(Interval { low, high });
        // Many healthy people have an allele just too long for short reads. It is left `uncertain`.
        let likely = allele.estimate.filter(|_| !is_open).map(|it| it.copies);
        let is_likely_normal = likely.is_some_and(|copies| model.is_normal(copies));
        let is_possible = match model.rules.ranges.is_empty() {
            true => model.is_above_reference(if library.is_some() {
                self.lengths.low.max(seen)
            } else {
                seen
            }),
            false => {
                per_base > 0.0
                    && !is_likely_normal
                    && model.may_be_pathogenic(low, high.unwrap_or(usize::MAX))
            }
        };
        let is_borderline =
            per_base > 0.0 && model.has_border_within(low, high.unwrap_or(usize::MAX));
        let notes = [(Note::PossibleExpansion, is_possible), (Note::Borderline, is_borderline)];
        notes.into_iter().filter(|note| note.1).for_each(|note| allele.note(note.0));
        allele
    }
}

impl Model {
    fn has_border_within(&self, low: usize, high: usize) -> bool {
        let mut classes = self.rules.ranges.classes_within(low, high);
        classes.next().is_some_and(|first| classes.any(|class| class != first))
    }

    /// The borders of a tract are found within a unit, and a read may have slipped by another.
    fn is_above_reference(&self, length: usize) -> bool {
        self.baseline.length.is_none_or(|reference| length > reference + 2 * self.period())
    }
}

impl CalledAllele {
    pub(super) fn of(bases: Vec<u8>, model: &Model, source: Source, ends: TractEnds) -> Self {
        let structure = Structure::of(&bases, model, source, ends);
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
            notes: count.has_unlisted.then_some(Note::ForeignSequence).into_iter().collect(),
            quality: None,
            interval: None,
            separated_by: None,
            expansion_index: None,
            consensus: bases,
            structure,
            count,
        }
    }

    /// Whether a read in no allele is in a worse range than this, the longest allele, or, where
    /// there are no ranges, much longer.
    pub(super) fn is_outdone_by(&self, read: &Read, model: &Model) -> bool {
        let exceeds = |size: usize, own: usize| {
            size > own + if own < 100 { 2.max(own / 10) } else { own / 4 }
        };
        let is_longer =
            exceeds(read.count.size, self.count.size) || exceeds(read.count.copies, self.high);
        match model.classify(&read.count).filter(|_| !model.rules.ranges.is_empty()) {
            Some(class) => is_longer && class > self.class.unwrap_or(Class::Normal),
            None => is_longer && is_gap(self.count.size, read.count.size),
        }
    }

    /// Its expansion index, from its own `reads` and those in no allele. There is none where the
    /// reads of the `next` allele would fall among them.
    pub(super) fn index_among(
        &self,
        reads: &[&Read],
        own: usize,
        next: Option<usize>,
    ) -> Option<f64> {
        if !self.is_spanning || self.reads < INDEX_READS {
            return None;
        }
        let spanning = reads
            .iter()
            .filter(|it| it.excerpt.is_spanning && it.allele.is_none_or(|it| it == own));
        let mut counts: Vec<_> = spanning.map(|read| (read.count.copies, read.allele)).collect();
        counts.order();
        let peaks: Vec<_> = counts.chunk_by(|a, b| a.0 == b.0).collect();
        let main = peaks
            .iter()
            .rev()
            .max_by_key(|peak| peak.iter().filter(|it| it.1.is_some()).count())?;
        let window = main[0].0..=main[0].0 + INDEX_WINDOW;
        let taken = || {
            peaks
                .iter()
                .filter(|it| window.contains(&it[0].0) && it.len() * INDEX_PEAK >= main.len())
        };
        let gain: usize = taken().map(|peak| peak.len() * (peak[0].0 - main[0].0)).sum();
        let is_clear = next.is_none_or(|next| next > self.count.size + INDEX_WINDOW);
        is_clear.then(|| gain as f64 / taken().map(|peak| peak.len()).sum::<usize>() as f64)
    }
}

/// The 5th and 95th percentile, by nearest rank.
fn spread(values: impl Iterator<Item = usize>) -> (usize, usize) {
    let mut values: Vec<_> = values.collect();
    values.order();
    let at = |percent: usize| values.get((values.len() * percent).div_ceil(100).saturating_sub(1));
    (at(5).copied().unwrap_or(0), at(95).copied().unwrap_or(0))
}

/// The haplotype that nearly all tagged reads have, and their commonest phase set.
fn phase(reads: &[&Read]) -> (Option<u8>, Option<u32>) {
    let tags = || reads.iter().filter_map(|it| Some((it.excerpt.phase_set, it.excerpt.haplotype?)));
    let Some((set, tagged)) = commonest(tags().map(|tag| tag.0)) else { return (None, None) };
    let is_clear =
        |&(_, same): &(u8, usize)| 100 * same >= PHASED_PERCENT * tagged && 4 * same >= reads.len();
    let haplotype = commonest(tags().filter(|tag| tag.0 == set).map(|tag| tag.1)).filter(is_clear);
    (haplotype.map(|it| it.0), set)
}
