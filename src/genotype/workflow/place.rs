//! Where a locus lies in the genome at hand, and its flanks there.

use crate::genotype::Target;
use crate::genotype::locate::{FLANK, on_strand};
use crate::io::alignments::Reference;
use crate::loci::{Assembly, Known, Locus};
use crate::repeats::structure::familiar_rotation;
use crate::seq::{Alphabet, Region, Span, Strand};
use crate::text::letters;
use crate::{Error, Progress, Result};

/// How far from a catalogue's borders the built-in ones are sought, and by how many bases of each flank.
const BORDER_REACH: usize = 100;
const BORDER_BASES: [usize; 2] = [32, 10];

/// One of the places that a catalogue gives for a locus.
#[derive(Clone, Copy, Debug)]
pub(super) struct Candidate<'a> {
    pub(super) region: &'a Region,
    pub(super) span: Span,
    /// Known only where the borders are those of the count.
    pub(super) strand: Option<Strand>,
    /// Whether it is for the assembly at hand, and needs no check.
    is_sure: bool,
    pub(super) assembly: Option<Assembly>,
}

/// The place on `assembly` if the catalogue has one, else all.
pub(super) fn candidates(locus: &Locus, assembly: Option<Assembly>) -> Vec<Candidate<'_>> {
    let candidate = |(index, region): (usize, &'_ Region)| {
        let mapping = locus.mappings.get(index);
        (
            index,
            region.span.unwrap_or_default(),
            mapping.and_then(|it| it.strand),
            mapping.map(|it| it.assembly),
        )
    };
    let all = locus.regions.iter().enumerate().map(candidate).map(|(index, span, strand, own)| {
        Candidate {
            region: &locus.regions[index],
            span,
            strand,
            is_sure: assembly.is_some() && own == assembly,
            assembly: own,
        }
    });
    let mut all: Vec<_> = all.collect();
    if all.iter().any(|candidate| candidate.is_sure) {
        all.retain(|candidate| candidate.is_sure);
    }
    all
}

/// The bases around a candidate: a genome's, or those that aligned reads agree on, with N where they are silent.
pub(super) struct LocalSequence {
    pub(super) letters: Vec<u8>,
    pub(super) offset: usize,
    pub(super) is_genome: bool,
}

impl LocalSequence {
    pub(super) fn span_for(candidate: &Candidate) -> Span {
        let margin = FLANK + BORDER_REACH;
        Span::new(
            candidate.span.start.saturating_sub(margin),
            candidate.span.end.saturating_add(margin),
        )
    }

    /// `None` if the genome has no such place.
    pub(super) fn of_genome(
        genome: &Reference,
        candidate: &Candidate,
        progress: &Progress,
    ) -> Result<Option<Self>> {
        let span = Self::span_for(candidate);
        let found = genome
            .fetch(&Region { name: candidate.region.name.clone(), span: Some(span) }, progress)?;
        let found = found.filter(|found| span.start + found.len() >= candidate.span.end);
        Ok(found.map(|found| Self { letters: found.letters, offset: span.start, is_genome: true }))
    }

    fn of(&self, span: Span) -> &[u8] {
        let end = self.letters.len().min(span.end.saturating_sub(self.offset));
        &self.letters[span.start.saturating_sub(self.offset).min(end)..end]
    }

    /// The bases before, of and after `span`, as `strand` reads them.
    fn parts(&self, span: Span, strand: Strand) -> [Vec<u8>; 3] {
        let spans = [
            Span::new(span.start.saturating_sub(FLANK), span.start),
            span,
            Span::new(span.end, span.end + FLANK),
        ];
        let mut parts = spans.map(|span| on_strand(strand, self.of(span)).into_owned());
        if strand == Strand::Reverse {
            parts.reverse();
        }
        parts
    }

    /// `span` with the base before it, if they are a genome's.
    pub(super) fn reference_letters(&self, span: Span) -> Option<Vec<u8>> {
        self.is_genome.then(|| self.of(Span::new(span.start.saturating_sub(1), span.end)).to_vec())
    }
}

/// A locus, ready to be measured at its place.
pub(super) struct Placed {
    pub(super) target: Target,
    /// Which of the candidates it is at.
    pub(super) index: usize,
    pub(super) span: Span,
    pub(super) strand: Strand,
}

/// Takes the first candidate that has the borders of the locus, or else its repeat. A lone one that
/// brings no ranges is measured whatever it holds, unless `is_strict`.
pub(super) fn place(
    locus: &Locus,
    candidates: &[(Candidate, LocalSequence)],
    is_strict: bool,
    progress: &Progress,
) -> Result<Option<Placed>> {
    if let [(candidate, around), ..] = candidates
        && locus.motif.iter().all(|&letter| letter == b'N')
    {
        let Some(motif) = commonest_unit(around.of(candidate.span), locus.motif.len()) else {
            return Ok(None);
        };
        return place(&Locus { motif, ..locus.clone() }, candidates, is_strict, progress);
    }
    let by_borders = |(index, (candidate, around)): (usize, &(Candidate, LocalSequence))| {
        let exact =
            candidate.strand.filter(|_| candidate.is_sure).map(|strand| (candidate.span, strand));
        let (span, strand) = exact
            .or_else(|| borders(locus.known.as_ref()?, candidate, around, locus.motif.len()))?;
        Some((index, span, strand))
    };
    let mut found = candidates.iter().enumerate().find_map(by_borders);
    let has_borders = found.is_some();
    let is_lenient = !is_strict && locus.regions.len() == 1 && locus.rules.ranges.is_empty();
    for (index, (candidate, around)) in candidates.iter().enumerate() {
        if found.is_none() {
            let (strand, has_repeat) = orientation(locus, around.of(candidate.span), progress)?;
            let is_taken = has_repeat || is_lenient || candidate.is_sure && !around.is_genome;
            found = is_taken.then_some((index, candidate.span, candidate.strand.unwrap_or(strand)));
        }
    }
    let Some((index, span, strand)) = found else { return Ok(None) };
    let around = &candidates[index].1;
    let [left, tract, right] = around.parts(span, strand);
    // The built-in flanks say which of their bases are common, and have none that reads left open.
    let is_built_in = locus.known.as_ref().is_some_and(|known| {
        agree(known.left.iter().rev().zip(left.iter().rev()))
            && agree(known.right.iter().zip(&right))
    });
    let built_in = if is_built_in { Target::built_in(locus)? } else { None };
    let target = match built_in {
        Some(target) => target,
        None => Target::between(locus, [&left, &tract, &right], around.is_genome)?,
    };
    let target = if has_borders || candidates[index].0.strand.is_some() {
        target
    } else {
        target.sparing(&tract)
    };
    Ok(Some(Placed { target, index, span, strand }))
}

/// The motif of a locus whose catalogue gives only its period.
fn commonest_unit(tract: &[u8], period: usize) -> Option<Vec<u8>> {
    let mut units: Vec<_> = tract
        .windows(period)
        .zip(0..)
        .filter(|(unit, _)| unit.iter().all(|&it| Alphabet::Dna.is_known(it)))
        .collect();
    units.sort_unstable();
    let commonest = units
        .chunk_by(|a, b| a.0 == b.0)
        .max_by_key(|same| (same.len(), std::cmp::Reverse(same[0].1)))?;
    Some(familiar_rotation(commonest[0].0, Alphabet::Dna))
}

fn agree<'a>(pairs: impl Iterator<Item = (&'a u8, &'a u8)>) -> bool {
    let known: Vec<_> =
        pairs.filter(|pair| *pair.1 != b'N').map(|(a, b)| a.eq_ignore_ascii_case(b)).collect();
    10 * known.iter().filter(|&&is_same| is_same).count() >= 9 * known.len()
}

/// The built-in borders near those of `candidate`: where the two flanks come closest together.
fn borders(
    known: &Known,
    candidate: &Candidate,
    around: &LocalSequence,
    period: usize,
) -> Option<(Span, Strand)> {
    let near = |position: usize, letters: usize| {
        position.saturating_sub(BORDER_REACH + letters).max(around.offset)..position + BORDER_REACH
    };
    let on = |(letters, strand): (usize, Strand)| {
        let left = known.left[known.left.len().saturating_sub(letters)..].to_ascii_uppercase();
        let right = known.right[..letters.min(known.right.len())].to_ascii_uppercase();
        let (before, after) = if strand == Strand::Forward { (left, right) } else { (right, left) };
        let (before, after) = (on_strand(strand, &before), on_strand(strand, &after));
        let is_at = |flank: &[u8], at: usize| around.of(Span::new(at, at + flank.len())) == flank;
        let ends: Vec<_> = near(candidate.span.end, 0).filter(|&at| is_at(&after, at)).collect();
        let starts = near(candidate.span.start, letters).filter(|&at| is_at(&before, at));
        let spans = starts.filter_map(|at| {
            let start = at + before.len();
            Some(Span::new(start, *ends.iter().find(|&&end| end >= start)?))
        });
        let span =
            spans.filter(|span| span.overlaps(candidate.span)).min_by_key(|span| span.len())?;
        Some((span, strand))
    };
    // In other flanks, as in a construct, the reference's own allele still tells them.
    let by_tract = |strand: Strand| {
        let (tract, given) = (on_strand(strand, known.tract), around.of(candidate.span));
        let start = given.windows(tract.len()).position(|window| *window == *tract)?;
        let is_all = given.len() - tract.len() < period;
        is_all
            .then(|| (Span::new(start, start + tract.len()).shifted(candidate.span.start), strand))
    };
    BORDER_BASES
        .into_iter()
        .flat_map(|letters| [(letters, Strand::Forward), (letters, Strand::Reverse)])
        .find_map(on)
        .or_else(|| [Strand::Forward, Strand::Reverse].into_iter().find_map(by_tract))
}

/// The strand of `tract` that reads as the motifs of `locus`, and whether it is their repeat at all.
fn orientation(locus: &Locus, tract: &[u8], progress: &Progress) -> Result<(Strand, bool)> {
    const ENOUGH: usize = 40;
    let target = Target::unflanked_locus(locus)?;
    let sample = &tract[..tract.len().min(ENOUGH.max(3 * locus.motif.len()))];
    if target.fit(sample, progress)? >= 3 * sample.len() as i64 / 2 {
        return Ok((Strand::Forward, true));
    }
    let tract = &tract[..tract.len().min(4 * locus.motif.len().max(1000))];
    let forward = target.fit(tract, progress)?;
    let reverse = target.fit(&on_strand(Strand::Reverse, tract), progress)?;
    let strand = if 2 * reverse > 3 * forward { Strand::Reverse } else { Strand::Forward };
    Ok((strand, 5 * forward.max(reverse) >= 4 * tract.len().min(ENOUGH) as i64))
}

/// `locus` in a genome, whose assembly is told by what it has at each place.
pub(super) fn in_genome<'a>(
    locus: &'a Locus,
    genome: &Reference,
    is_strict: bool,
    progress: &Progress,
) -> Result<Option<(Placed, Candidate<'a>, LocalSequence)>> {
    let mut found = Vec::new();
    for candidate in candidates(locus, None) {
        found.extend(
            LocalSequence::of_genome(genome, &candidate, progress)?
                .map(|around| (candidate, around)),
        );
    }
    Ok(place(locus, &found, is_strict, progress)?.map(|placed| {
        let (candidate, around) = found.swap_remove(placed.index);
        (placed, candidate, around)
    }))
}

/// Says that `holder` lacks the locus.
pub(super) fn lacking(holder: impl std::fmt::Display, locus: &Locus) -> Error {
    let place = locus.regions.first().map_or("any known place".into(), Region::to_string);
    Error::Invalid(format!(
        "{holder} does not have the {} repeat of {} at {place}\n\
         give an assembly of the catalogue (the built-in one has GRCh38, GRCh37 and T2T), or --flanks",
        letters(&locus.motif),
        locus.name
    ))
}
