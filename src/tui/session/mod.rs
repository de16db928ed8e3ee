//! What all views share: the open files, the place in them, the parameters and the worker.

mod samples;
mod travel;

use std::time::Duration;

pub(super) use travel::Destination;
use travel::Journey;

use super::settings::Settings;
use crate::Report;
use crate::cohort::Background;
use crate::genotype::source::Options;
use crate::repeats::loci::{Catalog, Recognised};
use crate::repeats::tandem::Repeat;
use crate::seq::{Sequence, Span};
use crate::worker::jobs::{
    ComparedJob, GeneJob, LoadJob, NearbyTandemJob, Piece, Repeats, SampleLanes, Sources, TandemJob,
};
use crate::worker::{Library, Record, SampleFile, Shared, Worker};

/// A job is shown, and Esc stops it, once it has run this long.
pub(super) const NOTICEABLE: Duration = Duration::from_millis(80);
/// The block that holds the cursor, and its two neighbours, are searched for repeats first.
const NEARBY_BLOCK: usize = 40_000;

/// A line for the user, shown until the next key.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Notice {
    Info(String),
    Problem(String),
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
    /// What the command line says of the samples.
    pub(super) options: Options,
    pub(super) background: Shared<Background>,
    /// The `-r` of the command line, which picks the reads of aligned samples.
    pub(super) region: Option<String>,
    /// The genotypes of the aligned samples around the view, as far as they are known.
    pub(super) lanes: Option<Shared<SampleLanes>>,
    journey: Option<Journey>,
}

impl Session {
    pub(super) fn new(worker: Worker, catalog: Catalog, sources: &Sources) -> Self {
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
            options: sources.options.clone(),
            background: sources.background.clone(),
            region: sources.region.clone(),
            lanes: None,
            journey: None,
        }
    }

    /// The open files of sequences or reads, in the order in which they were opened.
    pub(super) fn samples(&self) -> &[SampleFile] {
        &self.library.samples
    }

    /// Whether a sample's reads are in the library only as far as Browse has asked for them.
    pub(super) fn has_reads_on_disk(&self) -> bool {
        self.region.is_none() && self.samples().iter().any(|sample| sample.is_aligned)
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

    /// A span of the record as a span of `sequence`, cut to what that holds.
    pub(super) fn localise(&self, span: Span) -> Span {
        let local = |at: usize| at.saturating_sub(self.sequence.offset).min(self.sequence.len());
        Span::new(local(span.start), local(span.end))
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
        // One chromosome has nothing to do with the next.
        let neighbours = [Some(own + 1), own.checked_sub(1)]
            .map(|it| it.filter(|_| !self.library.is_genome(own)));
        [self.chosen_compared].into_iter().chain(neighbours).flatten().find(suits)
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

    /// The disease locus or polyQ gene of the repeat under the cursor.
    pub(super) fn locus(&self) -> Option<&Recognised> {
        self.worker.result::<GeneJob>()?.as_ref()
    }

    /// The same, if its tract is polyQ.
    pub(super) fn gene(&self) -> Option<&Recognised> {
        self.locus().filter(|found| found.polyq > 0)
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
