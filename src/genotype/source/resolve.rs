//! A locus of the catalogue, resolved against the genome at hand: where it lies, and its flanks there.

use super::Position;
use crate::genotype::Target;
use crate::genotype::locate::{FLANK, Site};
use crate::io::alignments::{Reference, footprint};
use crate::loci::{Assembly, BuiltIn, Locus};
use crate::ordering::Order;
use crate::repeats::structure::familiar_rotation;
use crate::seq::{AlignedRead, Alphabet, Region, Span, Strand, on_strand};
use crate::text::as_text;
use crate::{Error, Progress, Result};

/// Reads are taken from this far around a tract: its clipped reads, and the mates of those inside it.
pub(super) const REACH: usize = 1000;
/// How far from a catalogue's borders the built-in ones are sought, and by how many bases of each flank.
const BORDER_REACH: usize = 100;
const BORDER_BASES: [usize; 2] = [32, 10];

/// One of the places that a catalogue gives for a locus.
#[derive(Clone, Copy, Debug)]
pub(super) struct Window<'a> {
    pub(super) region: &'a Region,
    pub(super) tract: Span,
    /// Known only where the borders are those of the count.
    pub(super) strand: Option<Strand>,
    pub(super) assembly: Option<Assembly>,
    /// Whether that is the assembly at hand, so that the place needs no check.
    pub(super) is_sure: bool,
    /// Among those of a file of alignments, if there is one.
    pub(super) contig: usize,
}

impl<'a> Window<'a> {
    /// The place on the assembly `at_hand` if the catalogue has one, else all.
    pub(super) fn all(locus: &'a Locus, at_hand: Option<Assembly>) -> Vec<Self> {
        let window = |(index, region): (usize, &'a Region)| {
            let mapping = locus.mappings.get(index);
            let (strand, assembly) =
                (mapping.and_then(|it| it.strand), mapping.map(|it| it.assembly));
            let (tract, is_sure) =
                (region.span.unwrap_or_default(), at_hand.is_some() && assembly == at_hand);
            Self { region, tract, strand, assembly, is_sure, contig: 0 }
        };
        let mut all: Vec<_> = locus.regions.iter().enumerate().map(window).collect();
        if all.iter().any(|window| window.is_sure) {
            all.retain(|window| window.is_sure);
        }
        all
    }

    /// Where its reads come from.
    pub(super) fn reach(self) -> Span {
        self.tract.widened(REACH)
    }

    /// Where its flanks are sought.
    pub(super) fn surroundings(self) -> Span {
        self.tract.widened(FLANK + BORDER_REACH)
    }

    pub(super) fn holds(self, read: &AlignedRead) -> bool {
        footprint(read).is_some_and(|at| at.0 == self.contig && at.1.overlaps(self.reach()))
    }
}

/// The bases around a window: a genome's, or those that aligned reads agree on, with N where they are silent.
pub(super) struct LocalSequence<'a> {
    pub(super) window: Window<'a>,
    pub(super) bases: Vec<u8>,
    pub(super) offset: usize,
    pub(super) is_genome: bool,
}

impl<'a> LocalSequence<'a> {
    /// `None` if the genome has no such place.
    pub(super) fn of_genome(
        genome: &Reference,
        window: Window<'a>,
        progress: &Progress,
    ) -> Result<Option<Self>> {
        let (name, span) = (window.region.name.clone(), window.surroundings());
        let found = genome.fetch(&Region { name, span: Some(span) }, progress)?;
        let found = found.filter(|found| span.start + found.len() >= window.tract.end);
        Ok(found.map(|it| Self { window, bases: it.letters, offset: span.start, is_genome: true }))
    }

    fn of(&self, span: Span) -> &[u8] {
        let end = self.bases.len().min(span.end.saturating_sub(self.offset));
        &self.bases[span.start.saturating_sub(self.offset).min(end)..end]
    }

    /// The bases before, of and after `tract`, as `strand` reads them.
    fn parts(&self, tract: Span, strand: Strand) -> [Vec<u8>; 3] {
        let all = tract.widened(FLANK);
        let spans = [Span::new(all.start, tract.start), tract, Span::new(tract.end, all.end)];
        let mut parts = spans.map(|span| on_strand(strand, self.of(span)).into_owned());
        if strand == Strand::Reverse {
            parts.reverse();
        }
        parts
    }
}

/// A locus, ready to be measured at its place.
#[derive(Clone)]
pub(super) struct ResolvedLocus<'a> {
    pub(super) target: Target,
    pub(super) window: Window<'a>,
    pub(super) site: Site,
    pub(super) position: Position,
}

/// Takes the first of `places` that has the borders of the locus, or else its repeat. A lone one
/// that brings no ranges is measured whatever it holds, unless `is_strict`.
pub(super) fn among<'a>(
    locus: &Locus,
    places: &[LocalSequence<'a>],
    is_strict: bool,
    progress: &Progress,
) -> Result<Option<ResolvedLocus<'a>>> {
    if let Some(first) = places.first().filter(|_| locus.motif.iter().all(|&it| it == b'N')) {
        let motif = commonest_unit(first.of(first.window.tract), locus.motif.len());
        let named = motif.map(|motif| Locus { motif, ..locus.clone() });
        return named.map_or(Ok(None), |locus| among(&locus, places, is_strict, progress));
    }
    let mut found = places.iter().find_map(|around| {
        let Window { tract, strand, is_sure, .. } = around.window;
        let exact = strand.filter(|_| is_sure).map(|strand| (tract, strand));
        Some((around, exact.or_else(|| borders(locus.known.as_ref()?, around, locus.motif.len()))?))
    });
    let has_borders = found.is_some();
    let is_lenient = !is_strict && locus.regions.len() == 1 && locus.rules.ranges.is_empty();
    for around @ LocalSequence { window, .. } in places {
        if found.is_none() {
            let (strand, has_repeat) = orientation(locus, around.of(window.tract), progress)?;
            let is_taken = has_repeat || is_lenient || window.is_sure && !around.is_genome;
            found = is_taken.then_some((around, (window.tract, window.strand.unwrap_or(strand))));
        }
    }
    let Some((around, (span, strand))) = found else { return Ok(None) };
    let ([left, tract, right], window) = (around.parts(span, strand), around.window);
    // The built-in flanks say which of their bases are common, and have none that reads left open.
    let is_built_in = locus.known.as_ref().is_some_and(|known| {
        agree(known.left.iter().rev().zip(left.iter().rev()))
            && agree(known.right.iter().zip(&right))
    });
    let mut target = match if is_built_in { Target::built_in(locus)? } else { None } {
        Some(target) => target,
        None => Target::between(locus, [&left, &tract, &right], around.is_genome)?,
    };
    if !has_borders && window.strand.is_none() {
        target = target.sparing(&tract);
    }
    let padded = around.of(Span::new(span.start.saturating_sub(1), span.end));
    let region = Region { name: window.region.name.clone(), span: Some(span) };
    let position = Position { region, strand, bases: around.is_genome.then(|| padded.to_vec()) };
    Ok(Some(ResolvedLocus { target, window, site: Site { span, strand }, position }))
}

/// The motif of a locus whose catalogue gives only its period.
fn commonest_unit(tract: &[u8], period: usize) -> Option<Vec<u8>> {
    let mut units: Vec<_> = tract
        .windows(period)
        .zip(0..)
        .filter(|(unit, _)| unit.iter().all(|&it| Alphabet::Dna.is_known(it)))
        .collect();
    units.order();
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

/// The built-in borders near those of the catalogue: where the two flanks come closest together.
fn borders(known: &BuiltIn, around: &LocalSequence, period: usize) -> Option<(Span, Strand)> {
    let stated = around.window.tract;
    let near = |position: usize, bases: usize| {
        position.saturating_sub(BORDER_REACH + bases).max(around.offset)..position + BORDER_REACH
    };
    let on = |(bases, strand): (usize, Strand)| {
        let left = known.left[known.left.len().saturating_sub(bases)..].to_ascii_uppercase();
        let right = known.right[..bases.min(known.right.len())].to_ascii_uppercase();
        let (before, after) = if strand == Strand::Forward { (left, right) } else { (right, left) };
        let (before, after) = (on_strand(strand, &before), on_strand(strand, &after));
        let is_at = |flank: &[u8], at: usize| around.of(Span::new(at, at + flank.len())) == flank;
        let ends: Vec<_> = near(stated.end, 0).filter(|&at| is_at(&after, at)).collect();
        let starts = near(stated.start, bases).filter(|&at| is_at(&before, at));
        let spans = starts.filter_map(|at| {
            let start = at + before.len();
            Some(Span::new(start, *ends.iter().find(|&&end| end >= start)?))
        });
        let span = spans.filter(|span| span.overlaps(stated)).min_by_key(|span| span.len())?;
        Some((span, strand))
    };
    // In other flanks, as in a construct, the reference's own allele still tells them.
    let by_tract = |strand: Strand| {
        let (tract, given) = (on_strand(strand, known.tract), around.of(stated));
        let start = given.windows(tract.len()).position(|window| *window == *tract)?;
        let is_all = given.len() - tract.len() < period;
        is_all.then(|| (Span::new(start, start + tract.len()).shifted(stated.start), strand))
    };
    BORDER_BASES
        .into_iter()
        .flat_map(|bases| [(bases, Strand::Forward), (bases, Strand::Reverse)])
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
) -> Result<Option<ResolvedLocus<'a>>> {
    let fetch = |window| LocalSequence::of_genome(genome, window, progress).transpose();
    let places = Window::all(locus, None).into_iter().filter_map(fetch);
    among(locus, &places.collect::<Result<Vec<_>>>()?, is_strict, progress)
}

/// Says that `holder` lacks the locus.
pub(super) fn lacking(holder: impl std::fmt::Display, locus: &Locus) -> Error {
    let place = locus.regions.first().map_or("any known place".into(), Region::to_string);
    Error::Invalid(format!(
        "{holder} does not have the {} repeat of {} at {place}\n\
         give an assembly of the catalogue (the built-in one has GRCh38, GRCh37 and T2T), or --flanks",
        as_text(&locus.motif),
        locus.name
    ))
}
