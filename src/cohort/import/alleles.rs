//! The alleles of one record of a VCF, by our convention.

use std::borrow::Cow;

use super::places::Place;
use crate::genotype::{CalledAllele, Model, Note, Recut};
use crate::io::catalog::plain;
use crate::io::genotype_table::{AlleleRow, Kept, LocusGenotypes};
use crate::io::repeat_vcf::{Haplotype, SampleCall, Site, Stated};
use crate::loci::{Assembly, Class, Counting, Locus, Role, is_same_repeat};
use crate::ordering::Order;
use crate::seq::{Region, Span, Strand, on_strand};
use crate::text::printable;
use crate::{Progress, Result};

/// A call of a lower quality gets the note `low-quality`, as ours do.
const LOW_QUALITY: u8 = 10;

pub(super) struct Counter<'a> {
    site: &'a Site,
    place: Option<&'a Place<'a>>,
    locus: Cow<'a, Locus>,
    /// Our borders, and the strand that reads as the motif.
    span: Span,
    strand: Strand,
    /// `None` if only lengths are wanted.
    model: Option<Model>,
    recut: Option<Recut>,
    reference_copies: usize,
}

impl<'a> Counter<'a> {
    /// For `site` as the locus at `place`, or else as a locus of its own without ranges.
    pub(super) fn new(
        site: &'a Site,
        place: Option<&'a Place<'a>>,
        needs_counts: bool,
    ) -> Result<Self> {
        let own = plain(site.name.as_deref(), &site.contig, site.span, site.motifs.clone());
        let locus = match place.map(|place| place.locus) {
            Some(locus) if locus.motif.iter().any(|&base| base != b'N') => Cow::Borrowed(locus),
            Some(locus) => Cow::Owned(Locus { name: locus.name.clone(), ..own }),
            None => Cow::Owned(own),
        };
        let strand = place.map_or(Strand::Forward, |place| place.strand_at(site));
        let built_in = place.filter(|place| place.strand.is_some() && !site.is_ours);
        let span = built_in.map_or(site.span, |place| place.span);
        let mut overhang = [
            span.start as isize - site.covered.start as isize,
            site.covered.end as isize - span.end as isize,
        ];
        if strand == Strand::Reverse {
            overhang.reverse();
        }
        let is_spelled =
            site.covered.covers(site.span) && site.sequences[0].iter().any(|&it| it != b'N');
        let recut = match built_in.filter(|_| is_spelled && !site.is_made_from_counts) {
            Some(_) => Recut::new(&locus, &on_strand(strand, &site.sequences[0]), overhang)?,
            None => None,
        };
        let reference = is_spelled.then(|| on_strand(strand, site.tract(0)));
        let model = (needs_counts || place.is_some())
            .then(|| Model::of_locus(&locus, reference.as_deref()));
        let model = model.transpose()?;
        let period = model.as_ref().map_or(locus.motif.len(), Model::period);
        let reference_copies = match (&locus.known, &model) {
            (Some(known), Some(model))
                if built_in.is_some() && model.rules.counting != Counting::Inserted =>
            {
                let beyond_grch38 =
                    (span.len() as isize - known.tract.len() as isize) / period as isize;
                model.copies_in(known.tract).saturating_add_signed(beyond_grch38)
            }
            _ => span.len() / period,
        };
        Ok(Self { site, place, locus, span, strand, model, recut, reference_copies })
    }

    pub(super) fn genotypes<T: Kept>(&self, progress: &Progress) -> Result<LocusGenotypes<T>> {
        let mut counted = vec![None; self.site.sequences.len()];
        let mut outcomes = vec![T::default(); self.site.calls.len()];
        for (call, outcome) in self.site.calls.iter().zip(&mut outcomes) {
            let mut alleles: Vec<AlleleRow> = Vec::new();
            for (slot, haplotype) in call.haplotypes.iter().enumerate() {
                let Some(haplotype) = haplotype else { continue };
                let allele = match haplotype.stated {
                    Stated::Sequence(index) => match &counted[index] {
                        Some(allele) => AlleleRow::clone(allele),
                        None => counted[index].insert(self.of_sequence(index, progress)?).clone(),
                    },
                    Stated::Gain(gain) => self.of_gain(gain),
                };
                add(&mut alleles, self.completed(allele, haplotype, call, slot), self.site.is_ours);
            }
            alleles.order_by_key(|allele| (!allele.is_spanning, allele.length));
            alleles.into_iter().for_each(|allele| outcome.add(allele));
        }
        let name =
            self.site.name.as_ref().filter(|_| self.site.is_ours).unwrap_or(&self.locus.name);
        Ok(LocusGenotypes {
            name: printable(name).into_owned(),
            region: Some(Region { name: self.site.contig.clone(), span: Some(self.span) }),
            entry: self.place.map(|place| place.entry),
            motif: self.locus.motif.clone(),
            strand: self.strand,
            reference: self.reference().filter(|_| T::NEEDS_COUNTS),
            outcomes,
        })
    }

    /// The genome's bases from the one before our borders on, with N for that one if REF lacks it.
    fn reference(&self) -> Option<Vec<u8>> {
        let (covered, padded) =
            (self.site.covered, Span::new(self.span.start.saturating_sub(1), self.span.end));
        let is_grch38 = self
            .place
            .is_some_and(|it| it.assembly == Some(Assembly::Grch38) && it.span == self.span);
        if let Some(known) = self.locus.known.as_ref().filter(|_| is_grch38) {
            return Some(known.padded_tract(self.strand));
        }
        let base = |at: usize| {
            *at.checked_sub(covered.start)
                .and_then(|at| self.site.sequences[0].get(at))
                .unwrap_or(&b'N')
        };
        covered.covers(self.span).then(|| padded.range().map(base).collect())
    }

    fn of_sequence(&self, index: usize, progress: &Progress) -> Result<AlleleRow> {
        let (site, bases) = (self.site, &self.site.sequences[index]);
        let tract = match (&self.recut, &self.model) {
            (Some(recut), _) => recut.tract(&on_strand(self.strand, bases), progress)?,
            (None, Some(_))
                if self.span == site.span
                    && !(site.is_made_from_counts && self.locus.known.is_some()) =>
            {
                Some(on_strand(self.strand, site.tract(index)).into_owned())
            }
            _ => None,
        };
        Ok(match tract.zip(self.model.as_ref()) {
            Some((tract, model)) => AlleleRow::from(&CalledAllele::of_sequence(tract, model)),
            None => self.of_gain(bases.len() as isize - site.sequences[0].len() as isize),
        })
    }

    fn period(&self) -> usize {
        self.model.as_ref().map_or(self.locus.motif.len(), Model::period)
    }

    /// The units of an allele that has gained so many bases since the reference.
    fn units(&self, gain: isize) -> usize {
        self.reference_copies
            .saturating_add_signed((gain as f64 / self.period() as f64).round() as isize)
    }

    /// Whether a count leaves open which motif it is of, where only an inserted one harms.
    fn is_motif_open(&self) -> bool {
        let mut pathogenic =
            self.locus.rules.with_role(Role::Pathogenic).chain([&self.locus.motif[..]]);
        self.locus.rules.counting == Counting::Inserted
            && !pathogenic.any(|motif| is_same_repeat(motif, &self.site.motifs[0]))
    }

    /// An allele of which only the length is known.
    fn of_gain(&self, gain: isize) -> AlleleRow {
        let units = self.units(gain);
        let copies = if self.is_motif_open() { 0 } else { units };
        AlleleRow {
            copies,
            units,
            length: self.span.len().saturating_add_signed(gain),
            class: self.model.as_ref().and_then(|model| model.classify_count(copies)),
            ..AlleleRow::default()
        }
    }

    /// With what the caller says of its reads, and of how sure it is.
    fn completed(
        &self,
        mut allele: AlleleRow,
        haplotype: &Haplotype,
        call: &SampleCall,
        slot: usize,
    ) -> AlleleRow {
        if let Some(saved) = &haplotype.saved {
            let AlleleRow { units, makeup, structure, .. } = allele;
            let units = if structure.is_empty() { saved.units } else { units };
            allele = AlleleRow { units, makeup, structure, ..AlleleRow::clone(saved) };
        } else {
            let gain = match haplotype.stated {
                Stated::Sequence(index) => {
                    self.site.sequences[index].len() as isize
                        - self.site.sequences[0].len() as isize
                }
                Stated::Gain(gain) => gain,
            };
            // The caller's ranges are of the whole tract, so they say nothing of an inserted motif.
            let is_of_copies = allele.copies > 0 || self.locus.rules.counting != Counting::Inserted;
            let copies = |range: Option<[isize; 2]>| {
                let [low, high] = range
                    .filter(|_| is_of_copies)?
                    .map(|end| (allele.copies + self.units(end)).saturating_sub(self.units(gain)));
                Some([low.min(allele.copies), high.max(allele.copies)])
            };
            let (spread, interval) = (copies(haplotype.spread), copies(haplotype.interval));
            [allele.low, allele.high] = spread.or(interval).unwrap_or([allele.copies; 2]);
            allele.interval = interval.map(|[low, high]| (low, Some(high)));
            (allele.reads, allele.methylation) = (haplotype.reads, haplotype.methylation);
            allele.is_spanning = haplotype.is_spanning;
            self.doubt(&mut allele, haplotype.interval.map_or(gain, |[_, high]| high.max(gain)));
            self.doubt_rounding(&mut allele);
            let is_low = call.quality.is_some_and(|quality| quality < LOW_QUALITY);
            let note = is_low.then_some("low-quality").or(call.filtered);
            note.into_iter().for_each(|note| allele.note(note));
        }
        AlleleRow {
            dosage: Some(1),
            quality: call.quality,
            haplotype: call.phase_set.and(u8::try_from(slot + 1).ok()),
            phase_set: call.phase_set,
            ..allele
        }
    }

    /// Consensus sequences often have a stray base or two. Those must not make a normal allele harmful.
    fn doubt_rounding(&self, allele: &mut AlleleRow) {
        let (rules, period) = (&self.locus.rules, self.period() as isize);
        let beyond = (allele.length as isize - self.span.len() as isize).rem_euclid(period);
        if beyond == 0
            || allele.class < Some(Class::Premutation)
            || rules.counting == Counting::Inserted
        {
            return;
        }
        let other = allele.copies.saturating_add_signed(if 2 * beyond > period { -1 } else { 1 });
        if rules.ranges.class_of(other) == Some(Class::Normal) {
            allele.class = Some(Class::Uncertain);
            allele.interval = Some((other.min(allele.copies), Some(other.max(allele.copies))));
            (!allele.has_note("borderline")).then(|| allele.note(Note::Borderline));
        }
    }

    /// Takes back a class that the caller's evidence does not carry. `most` is the greatest gain that it allows.
    fn doubt(&self, allele: &mut AlleleRow, most: isize) {
        let (Some(class), ranges) = (allele.class, &self.locus.rules.ranges) else { return };
        let (low, high) = allele
            .interval
            .map_or((allele.copies, allele.copies), |it| (it.0, it.1.unwrap_or(it.0)));
        let is_settled = ranges
            .classes_within(low, high)
            .all(|other| Some(other) == ranges.class_of(allele.copies));
        let is_motif_open = allele.structure.is_empty() && self.is_motif_open();
        let may_harm = match is_motif_open {
            true => ranges
                .disease_limit()
                .is_some_and(|limit| self.units(most) >= self.reference_copies + limit),
            false => ranges.classes_within(low, high).any(|class| class >= Class::Premutation),
        };
        if !allele.is_spanning {
            allele.estimate = (!is_motif_open).then_some([allele.copies, low, high]);
        }
        if !allele.is_spanning && (class == Class::Normal || !is_settled)
            || is_motif_open && may_harm
        {
            allele.class = Some(Class::Uncertain);
            may_harm.then(|| allele.note(Note::PossibleExpansion));
        } else if !is_settled {
            allele.note(Note::Borderline);
        }
    }
}

/// Two chromosomes with one tract are one allele. Our own VCF gives its reads twice.
fn add(alleles: &mut Vec<AlleleRow>, allele: AlleleRow, has_all_reads: bool) {
    let key = |it: &AlleleRow| (it.copies, it.length, it.is_spanning, it.class);
    match alleles.iter_mut().find(|it| key(it) == key(&allele) && it.structure == allele.structure)
    {
        Some(same) => {
            (same.dosage, same.haplotype) = (Some(same.chromosomes() + 1), None);
            (same.low, same.high) = (same.low.min(allele.low), same.high.max(allele.high));
            if !has_all_reads {
                same.reads = same.reads.zip(allele.reads).map(|(a, b)| a + b);
            }
        }
        None => alleles.push(allele),
    }
}
