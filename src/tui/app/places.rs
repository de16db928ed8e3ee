//! From what the user calls a place to the place, and back.

use super::App;
use crate::repeats::loci::polyq_tracts;
use crate::seq::{Region, Span, is_same_by_accession};
use crate::tui::action::ViewKind;
use crate::tui::session::{Destination, Session};
use crate::worker::Record;
use crate::worker::jobs::is_same_record;
use crate::{Error, Result};

/// A longer record is not searched for a polyQ gene by name: it would hold up the screen.
const GENE_SEARCH_LIMIT: usize = 300_000;

impl App {
    /// Goes to a position, a region, a record, a mark, or a gene.
    pub(super) fn go_to_place(&mut self, text: &str) -> Result<()> {
        let destination = resolve(&self.session, text)?;
        self.session.go(destination);
        Ok(())
    }

    pub(super) fn region_to_reopen(&self) -> Option<String> {
        let session = &self.session;
        if session.library.has_aligned_reads {
            return self.loading.sources.region.clone();
        }
        let (record, at) = self.place_in_view()?;
        let span = (at < record.len()).then(|| Span::new(at, at + 1));
        Some(Region { name: record.name().to_owned(), span }.to_string())
    }

    /// The record and position that the user is looking at: in Alleles, the read under its cursor.
    pub(super) fn place_in_view(&self) -> Option<(&Record, usize)> {
        let session = &self.session;
        match self.alleles.tract(session).filter(|_| self.view == ViewKind::Alleles) {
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
    mark.or_else(|| feature(session, text))
        .or_else(|| gene(session, text))
        .ok_or_else(|| unknown(session, &region))
}

/// The longest feature of that name, which is the gene rather than one of its exons.
fn feature(session: &Session, name: &str) -> Option<Destination> {
    let features = session.library.annotations.iter().flat_map(|file| file.iter());
    let mut named: Vec<_> =
        features.filter(|feature| feature.name.eq_ignore_ascii_case(name)).collect();
    named.sort_by_key(|feature| std::cmp::Reverse(feature.span.len()));
    named.into_iter().take(100).find_map(|feature| {
        let record = session
            .library
            .records
            .iter()
            .position(|record| is_same_record(record.name(), &feature.record))?;
        Some(Destination { record, span: feature.span })
    })
}

/// The gene's polyQ tract in the open record, or else a record that mentions it in its header.
fn gene(session: &Session, name: &str) -> Option<Destination> {
    let tract_in = |record: usize| {
        let sequence = session
            .library
            .records
            .get(record)?
            .loaded()
            .filter(|loaded| loaded.len() <= GENE_SEARCH_LIMIT)?;
        let mut tracts =
            polyq_tracts(&sequence.letters, sequence.alphabet, &session.catalog).into_iter();
        tracts
            .find(|found| found.gene.eq_ignore_ascii_case(name))
            .map(|found| session.onto_repeat(Destination { record, span: found.tract }))
    };
    session.record.and_then(tract_in).or_else(|| {
        let mentions = |text: &str| {
            text.split(|c: char| !c.is_alphanumeric())
                .chain(text.split(' '))
                .any(|word| word.eq_ignore_ascii_case(name))
        };
        let record = session
            .library
            .records
            .iter()
            .position(|record| mentions(record.description()) || mentions(record.name()))?;
        tract_in(record).or(Some(Destination { record, span: Span::default() }))
    })
}

fn unknown(session: &Session, region: &Region) -> Error {
    // Ranking a million read names would hold up the screen, and help nobody.
    region.unknown(session.library.records.iter().take(20_000).map(|record| record.name()))
}
