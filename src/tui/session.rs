//! What all views share: the open files, the place in them, the parameters and the worker.

use std::time::Duration;

use super::settings::Settings;
use crate::repeats::loci::{Catalog, Recognised};
use crate::repeats::tandem::{self, Repeat};
use crate::seq::{Sequence, Span};
use crate::worker::jobs::{
    ComparedJob, FetchJob, GeneJob, LoadJob, NearbyTandemJob, Piece, Repeats, TandemJob,
};
use crate::worker::{Library, Record, Shared, Worker};
use crate::{Progress, Report};

/// A job is shown, and Esc stops it, once it has run this long.
pub(super) const NOTICEABLE: Duration = Duration::from_millis(80);
/// From an indexed record, this much is read on either side of a place.
const FETCH_MARGIN: usize = 100_000;
/// The next stretch is read when the cursor comes this close to the end of what was read.
const FETCH_EDGE: usize = 10_000;
/// The block that holds the cursor, and its two neighbours, are searched for repeats first.
const NEARBY_BLOCK: usize = 40_000;

/// A line for the user, shown until the next key.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Notice {
    Info(String),
    Problem(String),
}

/// A place to go to, in the coordinates of the whole record.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Destination {
    pub(super) record: usize,
    pub(super) span: Span,
}

/// A move that waits for its stretch of an indexed record.
#[derive(Clone, Copy)]
struct Journey {
    destination: Destination,
    stretch: Span,
    /// False if only the stretch changes, and the view should stay.
    is_jump: bool,
}

pub(super) struct Mark {
    pub(super) place: Destination,
    pub(super) name: String,
}

pub(super) struct Session {
    pub(super) worker: Worker,
    pub(super) library: Library,
    pub(super) settings: Settings,
    pub(super) notice: Option<Notice>,
    pub(super) marks: Vec<Mark>,
    /// `None` until a record is open.
    pub(super) record: Option<usize>,
    /// The open record or, from an indexed file, a stretch of it.
    pub(super) sequence: Shared<Sequence>,
    /// A position in `sequence`, as are all positions in the views.
    pub(super) cursor: usize,
    /// Set by a jump, for Browse to bring into view.
    pub(super) arrival: Option<Span>,
    /// The user's choice; without one, a neighbouring record is compared.
    pub(super) chosen_compared: Option<usize>,
    pub(super) catalog: Shared<Catalog>,
    journey: Option<Journey>,
}

impl Session {
    pub(super) fn new(worker: Worker, catalog: Catalog) -> Self {
        Self {
            worker,
            library: Library::default(),
            settings: Settings::default(),
            notice: None,
            marks: Vec::new(),
            record: None,
            sequence: Shared::new(Sequence::new("", "")),
            cursor: 0,
            arrival: None,
            chosen_compared: None,
            catalog: Shared::new(catalog),
            journey: None,
        }
    }

    pub(super) fn tell(&mut self, text: impl Into<String>) {
        self.notice = Some(Notice::Info(text.into()));
    }

    pub(super) fn complain(&mut self, text: impl ToString) {
        self.notice = Some(Notice::Problem(text.to_string()));
    }

    pub(super) fn is_loading(&self) -> bool {
        self.worker.is_running::<LoadJob>()
    }

    /// The running jobs, less those so young that showing them would only flicker.
    pub(super) fn visible_jobs(&self) -> impl Iterator<Item = (&'static str, Report)> {
        self.worker.running().filter(|job| job.2 >= NOTICEABLE).map(|job| (job.0, job.1))
    }

    pub(super) fn is_travelling(&self) -> bool {
        self.journey.is_some()
    }

    pub(super) fn open_record(&self) -> Option<&Record> {
        self.library.records.get(self.record?)
    }

    /// The length of the whole record, of which `sequence` may be a stretch.
    pub(super) fn record_length(&self) -> usize {
        self.open_record().map_or(0, Record::len)
    }

    /// The part of the record that `sequence` holds.
    pub(super) fn stretch(&self) -> Span {
        Span::new(0, self.sequence.len()).shifted(self.sequence.offset)
    }

    /// A span of the record as a span of `sequence`, cut to what that holds.
    pub(super) fn localise(&self, span: Span) -> Span {
        let local = |at: usize| at.saturating_sub(self.sequence.offset).min(self.sequence.len());
        Span::new(local(span.start), local(span.end))
    }

    pub(super) fn go(&mut self, destination: Destination) {
        let span = destination.span;
        let stretch = Span::new(span.start.saturating_sub(FETCH_MARGIN), span.end + FETCH_MARGIN);
        self.travel(Journey { destination, stretch, is_jump: true });
    }

    /// A tract may begin with letters that are in no repeat. This starts it at its first repeat.
    pub(super) fn onto_repeat(&self, tract: Destination) -> Destination {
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

    pub(super) fn go_to_record(&mut self, record: usize) {
        self.go(Destination { record, span: Span::default() });
    }

    /// Jumps within the open record, to a span in the coordinates of the whole of it.
    pub(super) fn go_within(&mut self, span: Span) {
        if let Some(record) = self.record {
            self.go(Destination { record, span });
        }
    }

    /// Reads `margin` letters on either side of the cursor, if they are not there yet.
    pub(super) fn read_around(&mut self, margin: usize) {
        let Some(record) = self.record else { return };
        let at = self.sequence.offset + self.cursor;
        let destination = Destination { record, span: Span::new(at, at) };
        let stretch = Span::new(at.saturating_sub(margin), at.saturating_add(margin));
        self.travel(Journey { destination, stretch, is_jump: false });
    }

    fn travel(&mut self, mut journey: Journey) {
        let Some(record) = self.library.records.get(journey.destination.record) else { return };
        journey.stretch = journey.stretch.intersect(Span::new(0, record.len()));
        let is_here = self.record == Some(journey.destination.record)
            && self.stretch().intersect(journey.stretch) == journey.stretch;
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

    pub(super) fn move_cursor(&mut self, position: usize) {
        self.cursor = position.min(self.sequence.len().saturating_sub(1));
    }

    /// The index of the record to compare with: the chosen one, the next, or the one before.
    pub(super) fn compared_record(&self) -> Option<usize> {
        let own = self.record?;
        let suits = |&index: &usize| {
            let record =
                self.library.records.get(index).filter(|record| index != own && record.len() > 0);
            record.is_some_and(|record| {
                record.loaded().is_none_or(|other| other.alphabet == self.sequence.alphabet)
            })
        };
        [self.chosen_compared, Some(own + 1), own.checked_sub(1)].into_iter().flatten().find(suits)
    }

    /// The record to compare with, once it has been read.
    pub(super) fn compared(&self) -> Option<&Shared<Sequence>> {
        let record = self.library.records.get(self.compared_record()?)?;
        let sequence =
            record.loaded().or_else(|| self.worker.result::<ComparedJob>().map(|read| &**read));
        sequence.filter(|other| other.alphabet == self.sequence.alphabet)
    }

    /// The tandem repeats of the whole sequence or, until they are known, those near the cursor.
    pub(super) fn repeats(&self) -> Option<&Shared<Repeats>> {
        self.worker.result::<TandemJob>().or_else(|| self.worker.result::<NearbyTandemJob>())
    }

    /// Whether the repeats at the cursor, and the gene that one may belong to, are still to come.
    pub(super) fn awaits_repeats(&self) -> bool {
        let is_restoring =
            self.worker.job::<NearbyTandemJob>().is_none() && self.worker.is_running::<TandemJob>();
        is_restoring
            || self.worker.is_running::<NearbyTandemJob>()
            || self.worker.is_running::<GeneJob>()
    }

    /// The repeat under the cursor, with its index.
    pub(super) fn repeat(&self) -> Option<(usize, &Repeat)> {
        let repeats = self.repeats()?;
        repeats.lane.at(self.cursor).map(|index| (index, &repeats.list[index]))
    }

    /// The polyQ gene of the repeat under the cursor.
    pub(super) fn gene(&self) -> Option<&Recognised> {
        self.worker.result::<GeneJob>()?.as_ref()
    }

    /// Finishes a journey if it can, and asks for what every view needs.
    pub(super) fn settle(&mut self) {
        self.continue_journey();
        let indexed = self.compared_record().and_then(|index| self.library.records.get(index));
        let indexed = indexed.filter(|record| record.loaded().is_none());
        self.worker.want(indexed.cloned().map(ComparedJob));
        self.want_repeats();
        let repeat = self.repeat().map(|(_, repeat)| Piece::forward(&self.sequence, repeat.span));
        self.worker.want(repeat.map(|repeat| GeneJob { repeat, catalog: self.catalog.clone() }));
    }

    fn continue_journey(&mut self) {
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
    pub(super) fn read_ahead(&mut self) {
        let (stretch, at) = (self.stretch(), self.sequence.offset + self.cursor);
        let nears_start = stretch.start > 0 && at < stretch.start + FETCH_EDGE;
        let nears_end = stretch.end < self.record_length() && at + FETCH_EDGE > stretch.end;
        if self.journey.is_none() && (nears_start || nears_end) {
            self.read_around(FETCH_MARGIN.max(stretch.len() / 2));
        }
    }

    fn want_repeats(&mut self) {
        let (sequence, params) = (&self.sequence, &self.settings.tandem);
        let saved =
            self.library.saved_repeats.as_ref().filter(|table| table.contains_key(&sequence.name));
        let is_short = sequence.len() <= 3 * NEARBY_BLOCK;
        self.worker.want(match saved {
            Some(table) => Some(TandemJob::Restore(sequence.clone(), table.clone())),
            None => (!is_short).then(|| TandemJob::Find(sequence.clone(), params.clone())),
        });
        let start = (self.cursor / NEARBY_BLOCK).saturating_sub(1) * NEARBY_BLOCK;
        let nearby = Span::new(start, sequence.len().min(start + 3 * NEARBY_BLOCK));
        let piece =
            if is_short { Piece::whole(sequence) } else { Piece::forward(sequence, nearby) };
        let is_needed = saved.is_none() && self.worker.result::<TandemJob>().is_none();
        self.worker.want(is_needed.then(|| NearbyTandemJob { piece, params: params.clone() }));
    }
}
