//! Going to another place, which in an indexed file may first have to be read.

use super::Session;
use crate::Progress;
use crate::repeats::tandem;
use crate::seq::{Sequence, Span};
use crate::worker::Shared;
use crate::worker::jobs::FetchJob;

/// From an indexed record, this much is read on either side of a place.
const FETCH_MARGIN: usize = 100_000;
/// The next stretch is read when the cursor comes this close to the end of what was read.
const FETCH_EDGE: usize = 10_000;

/// A place to go to, in the coordinates of the whole record.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::tui) struct Destination {
    pub(in crate::tui) record: usize,
    pub(in crate::tui) span: Span,
}

/// A move that waits for its stretch of an indexed record.
#[derive(Clone, Copy)]
pub(super) struct Journey {
    destination: Destination,
    stretch: Span,
    /// False if only the stretch changes, and the view should stay.
    is_jump: bool,
}

impl Session {
    pub(in crate::tui) fn go(&mut self, destination: Destination) {
        let span = destination.span;
        let stretch = span.widened(FETCH_MARGIN);
        self.travel(Journey { destination, stretch, is_jump: true });
    }

    /// A tract may begin with bases that are in no repeat. This starts it at its first repeat.
    pub(in crate::tui) fn onto_repeat(&self, tract: Destination) -> Destination {
        let first = || {
            let sequence = self.library.records.get(tract.record)?.loaded()?;
            let start = sequence.letters.get(tract.span.range())?;
            let found = tandem::find(
                &start[..start.len().min(2000)],
                sequence.alphabet,
                &self.settings.tandem,
                &Progress::default(),
            );
            Some(found.ok()?.first()?.span.start)
        };
        Destination {
            span: Span::new(tract.span.start + first().unwrap_or(0), tract.span.end),
            ..tract
        }
    }

    pub(in crate::tui) fn go_to_record(&mut self, record: usize) {
        self.go(Destination { record, span: Span::default() });
    }

    /// Jumps within the open record, to a span in the coordinates of the whole of it.
    pub(in crate::tui) fn go_within(&mut self, span: Span) {
        if let Some(record) = self.record {
            self.go(Destination { record, span });
        }
    }

    /// Reads `margin` bases on either side of the cursor, if they are not there yet.
    pub(in crate::tui) fn read_around(&mut self, margin: usize) {
        let Some(record) = self.record else { return };
        let at = self.sequence.offset + self.cursor;
        let destination = Destination { record, span: Span::new(at, at) };
        let stretch = Span::new(at.saturating_sub(margin), at.saturating_add(margin));
        self.travel(Journey { destination, stretch, is_jump: false });
    }

    fn travel(&mut self, mut journey: Journey) {
        let Some(record) = self.library.records.get(journey.destination.record) else { return };
        journey.stretch = record.within_reach(journey.stretch, journey.destination.span.start);
        let is_here = self.record == Some(journey.destination.record)
            && self.sequence.stretch().covers(journey.stretch);
        match record.loaded().or(is_here.then_some(&self.sequence)) {
            Some(sequence) => self.arrive(journey, sequence.clone()),
            None => self.journey = Some(journey),
        }
    }

    fn arrive(&mut self, journey: Journey, sequence: Shared<Sequence>) {
        let here = self.sequence.offset + self.cursor;
        (self.record, self.sequence, self.journey) =
            (Some(journey.destination.record), sequence, None);
        let span = self.localise(if journey.is_jump {
            journey.destination.span
        } else {
            Span::new(here, here)
        });
        self.move_cursor(span.start);
        self.arrival = journey.is_jump.then_some(span).or(self.arrival);
    }

    pub(super) fn continue_journey(&mut self) {
        match (self.worker.take::<FetchJob>(), self.journey) {
            (Some(Ok(sequence)), Some(journey)) => self.arrive(journey, (*sequence).clone()),
            (Some(Err(error)), _) => {
                self.journey = None;
                self.complain(error);
            }
            _ => {}
        }
        let job = self.journey.and_then(|journey| {
            let record = self.library.records.get(journey.destination.record)?.clone();
            Some(FetchJob { record, span: journey.stretch })
        });
        self.worker.want(job);
    }

    /// Call after the user has moved: reads on if the cursor nears the end of a stretch.
    pub(in crate::tui) fn read_ahead(&mut self) {
        let (stretch, at) = (self.sequence.stretch(), self.sequence.offset + self.cursor);
        let nears_start = stretch.start > 0 && at < stretch.start + FETCH_EDGE;
        let nears_end = stretch.end < self.record_length() && at + FETCH_EDGE > stretch.end;
        if self.journey.is_none() && (nears_start || nears_end) {
            self.read_around(FETCH_MARGIN.max(stretch.len() / 2));
        }
    }
}
