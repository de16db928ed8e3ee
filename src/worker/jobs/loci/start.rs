//! Where a file of sequences is best opened: on a disease locus, or else on its most notable repeat.

use std::cmp::Reverse;

use crate::genotype::{Recognised, loci_in, locus_near};
use crate::loci::{Catalog, Locus};
use crate::repeats::tandem::{self, Params, Repeat};
use crate::seq::{Alphabet, Region, Sequence, Span};
use crate::worker::jobs::is_same_record;
use crate::worker::{Context, Job, Record, Records, Shared};
use crate::{Progress, Result};

/// No more records than these are looked at.
const RECORDS: usize = 200;
/// So many bases are searched for the flanks of loci, and for repeats.
const LOCUS_BASES: usize = 300_000;
const REPEAT_BASES: usize = 5_000_000;
/// An indexed record is read in stretches of this length, as far as it has only N.
const STRETCH: usize = 1_000_000;
/// The bases on each side of a catalogued place that must prove it.
const MARGIN: usize = 1000;
/// The first record is left only for a repeat that is so many times as notable as its own best.
const LEAVING_FACTOR: f64 = 2.0;

#[derive(PartialEq)]
pub(crate) struct StartJob {
    pub(crate) records: Records,
    pub(crate) catalog: Shared<Catalog>,
    pub(crate) params: Params,
}

/// A record's index, and a span of it.
type Place = (usize, Span);

impl Job for StartJob {
    type Output = Option<Place>;
    const NAME: &'static str = "start";

    fn run(&self, context: &Context<Self>) -> Result<Self::Output> {
        let Some(first) = self.records.get(0) else { return Ok(None) };
        let (sequence, start) = past_unknown(first, context.progress)?;
        let first = Span::new(start, start).shifted(sequence.offset);
        let first = (start < sequence.len()).then_some((0, first));
        if first.is_some_and(|place| place.1.start > 0) {
            context.publish(first);
        }
        match self.worst_locus(context.progress)? {
            Some(place) => Ok(Some(place)),
            None => Ok(self.best_repeat(context.progress)?.or(first)),
        }
    }
}

impl StartJob {
    fn worst_locus(&self, progress: &Progress) -> Result<Option<Place>> {
        let (mut found, mut room) = (Vec::new(), LOCUS_BASES);
        for (index, record) in self.records.iter().enumerate().take(RECORDS) {
            progress.check()?;
            let Some(sequence) = record.loaded().filter(|sequence| sequence.len() <= room) else {
                for locus in self.catalog.loci().iter().filter(|locus| locus.known.is_some()) {
                    let own = at_catalogued_place(record, locus, &self.catalog, progress)?;
                    found.extend(own.map(|own| (index, own)));
                }
                continue;
            };
            room -= sequence.len();
            let own = loci_in(&sequence.letters, sequence.alphabet, &self.catalog).into_iter();
            found.extend(own.map(|own| (index, own)));
        }
        let rank = |found: &(usize, Recognised)| Reverse((found.1.locus.is_some(), found.1.class));
        Ok(found.into_iter().min_by_key(rank).map(|(index, found)| (index, found.tract)))
    }

    fn best_repeat(&self, progress: &Progress) -> Result<Option<Place>> {
        let (mut best, mut room) = (None::<(f64, Place)>, REPEAT_BASES);
        for (index, record) in self.records.iter().enumerate().take(RECORDS) {
            let (sequence, start) = past_unknown(record, progress)?;
            let bases = &sequence.letters[start..sequence.len().min(start + room)];
            let weight = if index == 0 { LEAVING_FACTOR } else { 1.0 };
            for repeat in tandem::find(bases, sequence.alphabet, &self.params, &progress.silent())?
            {
                let merit = weight * notability(&repeat);
                if best.is_none_or(|best| merit > best.0) {
                    best = Some((merit, (index, repeat.span.shifted(sequence.offset + start))));
                }
            }
            room -= bases.len();
            if room == 0 || bases.len() >= STRETCH / 2 && record.loaded().is_none() {
                break;
            }
        }
        Ok(best.map(|best| best.1))
    }
}

/// Its bases that repeat earlier ones, less for an impure one.
fn notability(repeat: &Repeat) -> f64 {
    repeat.span.len().saturating_sub(repeat.period()) as f64 * repeat.purity.powi(2)
}

/// The record, or a stretch of it, and the first base there that is not N; else its end.
fn past_unknown(record: &Record, progress: &Progress) -> Result<(Shared<Sequence>, usize)> {
    let mut from = 0;
    loop {
        progress.check()?;
        let span = Span::new(from, record.len().min(from + STRETCH));
        let sequence = record.fetch(Some(span), &progress.silent())?;
        let known = sequence.letters.iter().position(|&base| {
            // A stretch of only N may have been taken for protein.
            base != b'N' && (sequence.alphabet == Alphabet::Dna || base != b'X')
        });
        from = sequence.stretch().end;
        if known.is_some() || from >= record.len() || sequence.is_empty() {
            let start = known.unwrap_or(sequence.len());
            return Ok((sequence, start));
        }
    }
}

/// `locus` in a chromosome, at one of the catalogue's places, if its flanks are indeed there.
pub(crate) fn at_catalogued_place(
    record: &Record,
    locus: &Locus,
    catalog: &Catalog,
    progress: &Progress,
) -> Result<Option<Recognised>> {
    let is_here = |region: &&Region| is_same_record(record.name(), &region.name);
    let spans = locus.regions.iter().filter(is_here).filter_map(|region| region.span);
    for span in spans.filter(|span| span.end <= record.len()) {
        let around =
            Span::new(span.start.saturating_sub(MARGIN), record.len().min(span.end + MARGIN));
        let sequence = record.fetch(Some(around), &progress.silent())?;
        let local = around.start.saturating_sub(sequence.offset);
        let Some(bases) = sequence.letters.get(local..local + around.len()) else { continue };
        let near = Span::new(span.start - around.start, span.end - around.start);
        let found = locus_near(bases, sequence.alphabet, near, catalog);
        let is_it = |it: &Recognised| it.locus.as_ref().is_some_and(|it| it.known == locus.known);
        if let Some(mut found) = found.filter(is_it) {
            found.tract = found.tract.shifted(around.start);
            return Ok(Some(found));
        }
    }
    Ok(None)
}
