//! From what the user calls a place to the place, and back.

use super::App;
use crate::genotype::{Recognised, loci_in};
use crate::ordering::Order;
use crate::seq::{Region, Span, is_same_by_accession};
use crate::tui::action::ViewKind;
use crate::tui::session::{Destination, Session};
use crate::worker::jobs::{TractChoice, Visit, at_catalogued_place, is_same_record};
use crate::worker::{Record, SampleFile};
use crate::{Error, Progress, Result};

/// No more bases and records are searched for a locus by its name: it would hold up the screen.
const SEARCHED_BASES: usize = 300_000;
const SEARCHED_RECORDS: usize = 200;

impl App {
    /// Goes to a position, a region, a record, a mark, or a gene.
    pub(super) fn go_to_place(&mut self, text: &str) -> Result<()> {
        let in_genome = self.locus_in_genome(text);
        let session = &self.session;
        let is_in_reads = session.has_reads_on_disk() && session.catalog.get(text).is_some();
        let is_mark = session.marks.iter().any(|mark| mark.name == text);
        let is_elsewhere = is_in_reads && self.browses_only_reads() && !is_mark;
        let found = in_genome.map(Ok).or_else(|| (!is_elsewhere).then(|| resolve(session, text)));
        match found {
            Some(Ok(destination)) => {
                if self.session.library.is_genome(destination.record) {
                    self.forgo_reads();
                }
                self.browse.is_zooming_in = true;
                self.session.go(destination);
            }
            Some(Err(error)) if !is_in_reads => return Err(error),
            _ => self.fetch_reads(Visit { locus: Some(text.to_owned()), ..self.reads.visit }),
        }
        Ok(())
    }

    /// The tract of a locus, if the samples are browsed in their genome and no mark or record has that name.
    fn locus_in_genome(&self, name: &str) -> Option<Destination> {
        let Session { library, catalog, marks, .. } = &self.session;
        let locus =
            catalog.get(name).filter(|_| self.has_genome() || self.session.is_in_genome())?;
        let is_taken =
            marks.iter().any(|mark| mark.name == name) || library.records.position(name).is_some();
        let region = library.aligned.as_ref().filter(|_| !is_taken)?.region_of(locus)?;
        in_genome(&self.session, region)
    }

    /// From the Loci view to its chosen row in the genome.
    pub(super) fn go_to_chosen_locus(&mut self) {
        let name = self.loci.visit(&self.session).and_then(|visit| visit.locus).unwrap_or_default();
        let named = || in_genome(&self.session, &Region::parse(&name, |_| false).ok()?);
        if let Some(destination) = self.locus_in_genome(&name).or_else(named) {
            self.session.go(destination);
        }
    }

    /// What `--locus` needs to come back here.
    pub(super) fn locus_to_reopen(&self) -> Option<String> {
        match &self.alleles.choice {
            Some(TractChoice::Locus { name })
                if self.view == ViewKind::Alleles && !self.scan.is_shown() =>
            {
                Some(name.clone())
            }
            _ => None,
        }
    }

    pub(super) fn region_to_reopen(&self) -> Option<String> {
        let session = &self.session;
        if self.locus_to_reopen().is_some() {
            return None;
        }
        if let Some(record) = session.open_record().filter(|_| session.is_in_genome()) {
            let at = session.sequence.offset + session.cursor;
            let place =
                Region { name: record.name().to_owned(), span: Some(Span::new(at, at + 1)) };
            return (self.view != ViewKind::Loci && at < record.len()).then(|| place.to_string());
        }
        if session.library.has_aligned_reads {
            return self.loading.sources.region.clone();
        }
        let (record, at) = self.place_in_view().filter(|_| !self.is_in_fetched_read())?;
        let span = (at < record.len()).then(|| Span::new(at, at + 1));
        Some(Region { name: record.name().to_owned(), span }.to_string())
    }

    /// Whether `-r` could not name the place: beside an aligned sample it would pick reads.
    fn is_in_fetched_read(&self) -> bool {
        let is_demo = self.session.library.files.is_empty();
        let holds = |sample: &SampleFile| {
            self.session.record.is_some_and(|it| sample.records.contains(&it))
        };
        self.session.samples().iter().any(|sample| sample.is_aligned && (!is_demo || holds(sample)))
    }

    /// The record and position that the user is looking at: in Alleles, the read under its cursor.
    pub(super) fn place_in_view(&self) -> Option<(&Record, usize)> {
        let session = &self.session;
        // The open record has nothing to do with a locus that was named in an aligned sample.
        let is_elsewhere = session.has_reads_on_disk()
            && !self.alleles.choice.as_ref().is_some_and(TractChoice::is_of_a_record);
        match self.alleles.tract(session).filter(|_| self.view == ViewKind::Alleles) {
            _ if self.view == ViewKind::Loci => None,
            None if self.view == ViewKind::Alleles && is_elsewhere => None,
            Some(tract) => Some((session.library.records.get(tract.record)?, tract.span.start)),
            None => Some((session.open_record()?, session.sequence.offset + session.cursor)),
        }
    }
}

pub(super) fn resolve(session: &Session, text: &str) -> Result<Destination> {
    let records = &session.library.records;
    // A record called `20` is likelier meant than position 20, unless it is the open one.
    let is_other_record =
        records.position(text).is_some_and(|record| Some(record) != session.record);
    if let Some((record, open)) =
        session.record.zip(session.open_record()).filter(|_| !is_other_record)
        && let Some(span) = Region::parse_span(text)?
    {
        let span =
            Region { name: open.name().to_owned(), span: Some(span) }.span_within(open.len())?;
        return Ok(Destination { record, span });
    }
    let region = Region::parse(text, |name| records.position(name).is_some())?;
    if let Some((record, found)) =
        records.iter().enumerate().find(|(_, record)| record.name() == region.name).or_else(|| {
            records
                .iter()
                .enumerate()
                .find(|(_, record)| is_same_by_accession(record.name(), &region.name))
        })
    {
        let span =
            if region.span.is_some() { region.span_within(found.len())? } else { Span::default() };
        return Ok(Destination { record, span });
    }
    let mark = session.marks.iter().find(|mark| mark.name == text).map(|mark| mark.place);
    mark.or_else(|| in_genome(session, &region))
        .or_else(|| feature(session, text))
        .or_else(|| gene(session, text))
        .ok_or_else(|| unknown(session, &region))
}

/// A place on a contig of the samples, under any spelling of its name.
fn in_genome(session: &Session, region: &Region) -> Option<Destination> {
    let (record, span) =
        session.library.find_in_genome(&region.name, region.span.unwrap_or_default())?;
    Some(Destination { record, span })
}

/// The longest feature of that name, which is the gene rather than one of its exons.
fn feature(session: &Session, name: &str) -> Option<Destination> {
    let features = session.library.annotations.iter().flat_map(|file| file.iter());
    let mut named: Vec<_> =
        features.filter(|feature| feature.name.eq_ignore_ascii_case(name)).collect();
    named.order_by_key(|feature| std::cmp::Reverse(feature.span.len()));
    named.into_iter().take(100).find_map(|feature| {
        let record = session
            .library
            .records
            .iter()
            .position(|record| is_same_record(record.name(), &feature.record));
        let region = || Region { name: feature.record.to_string(), span: Some(feature.span) };
        record
            .map(|record| Destination { record, span: feature.span })
            .or_else(|| in_genome(session, &region()))
    })
}

/// The tract of a locus or polyQ gene: in the open record, in one that mentions it in its header,
/// or in one of the first. Failing that, the start of the record that mentions it.
fn gene(session: &Session, name: &str) -> Option<Destination> {
    let (records, locus) = (&session.library.records, session.catalog.get(name));
    let is_it = |found: &Recognised| {
        found.gene.eq_ignore_ascii_case(name) || locus.is_some() && found.locus.as_ref() == locus
    };
    let tract_in = |index: usize, room: &mut usize| {
        let record = records.get(index)?;
        let found = match record.loaded().filter(|loaded| loaded.len() <= *room) {
            Some(own) => {
                *room -= own.len();
                loci_in(&own.letters, own.alphabet, &session.catalog).into_iter().find(is_it)
            }
            None => {
                at_catalogued_place(record, locus?, &session.catalog, &Progress::default()).ok()?
            }
        };
        Some(session.onto_repeat(Destination { record: index, span: found?.tract }))
    };
    let alone = |record: usize| tract_in(record, &mut { SEARCHED_BASES });
    session.record.and_then(alone).or_else(|| {
        let mentions = |text: &str| {
            text.split(|c: char| !c.is_alphanumeric())
                .chain(text.split(' '))
                .any(|word| word.eq_ignore_ascii_case(name))
        };
        let named = records.iter().position(|it| mentions(it.description()) || mentions(it.name()));
        let (mut room, searched) = (SEARCHED_BASES, locus.map_or(0, |_| SEARCHED_RECORDS));
        named
            .and_then(alone)
            .or_else(|| (0..searched).find_map(|record| tract_in(record, &mut room)))
            .or(named.map(|record| Destination { record, span: Span::default() }))
    })
}

fn unknown(session: &Session, region: &Region) -> Error {
    if let Some(locus) = session.catalog.get(&region.name).filter(|_| region.span.is_none()) {
        return Error::Invalid(format!(
            "the tract of {} is not found in the open record or the first ones; :locus {0} searches all",
            locus.name
        ));
    }
    // Ranking a million read names would hold up the screen, and help nobody.
    region.unknown(session.library.records.iter().take(20_000).map(|record| record.name()))
}
