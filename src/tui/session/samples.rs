//! The aligned samples on the open record.

use super::{Destination, Session};
use crate::loci::Catalog;
use crate::scan::{Samples, Site, locus_of};
use crate::seq::{Alphabet, Span};
use crate::worker::jobs::{GenomeRepeat, LaneInputs, LanesJob};
use crate::worker::{Rank, Shared};

impl Session {
    /// The samples, if the open record lies on a contig of theirs; with that contig and the record's start on it.
    fn samples_here(&self) -> Option<(&Shared<Samples>, (String, usize))> {
        let samples =
            self.library.aligned.as_ref().filter(|_| self.sequence.alphabet == Alphabet::Dna)?;
        let is_placed = self.is_in_genome() || samples.window.is_some();
        Some((samples, samples.place_of(self.open_record().filter(|_| is_placed)?.name())?))
    }

    pub(in crate::tui) fn is_in_genome(&self) -> bool {
        self.record.is_some_and(|record| self.library.is_genome(record))
    }

    /// Whether the bases in view are only what the reads tell of the reference.
    pub(in crate::tui) fn is_rebuilt_from_reads(&self) -> bool {
        self.is_in_genome() && self.sequence.description == Samples::REBUILT
    }

    /// The names of the samples that have a lane here.
    pub(in crate::tui) fn lane_names(&self) -> &[String] {
        self.samples_here().map_or(&[], |it| &it.0.names)
    }

    /// A sample's name in at most `width` columns, by the part that tells it from the others.
    pub(in crate::tui) fn lane_label(&self, sample: usize, width: usize) -> String {
        let (names, Some(own)) = (self.lane_names(), self.lane_names().get(sample)) else {
            return String::new();
        };
        let part =
            |name: &str, start: usize| -> String { name.chars().skip(start).take(width).collect() };
        let is_telling = |&start: &usize| {
            names.iter().all(|other| other == own || part(other, start) != part(own, start))
        };
        match own.chars().count().checked_sub(width + 1) {
            None => own.clone(),
            Some(_) if is_telling(&0) => part(own, 0).trim_end_matches(['_', '-', '.']).to_owned(),
            Some(last) => (1..=last + 1)
                .rev()
                .find(is_telling)
                .map_or_else(|| format!("#{}", sample + 1), |start| part(own, start)),
        }
    }

    /// The genotyped repeat under the cursor.
    pub(in crate::tui) fn site(&self) -> Option<&Shared<Site>> {
        let (lanes, at) = (self.lanes.as_ref()?, self.sequence.offset + self.cursor);
        lanes.lane.at(at).map(|item| &lanes.sites[item])
    }

    /// Whether the genotypes at the cursor are still to come.
    pub(in crate::tui) fn awaits_site(&self) -> bool {
        let at = self.sequence.offset + self.cursor;
        self.worker.is_running::<LanesJob>() && self.lanes.as_ref().is_none_or(|it| !it.has(at))
    }

    fn lane_inputs(&self) -> Option<LaneInputs> {
        let ((samples, place), record) = self.samples_here().zip(self.record)?;
        let (tandem, saved) = (self.settings.tandem.clone(), self.library.saved_repeats.clone());
        Some(LaneInputs { samples: samples.clone(), record, place, tandem, saved })
    }

    /// Takes in the newest genotypes, and drops those of another record.
    pub(in crate::tui) fn adopt_lanes(&mut self) {
        let (inputs, newest) = (self.lane_inputs(), self.worker.result::<LanesJob>().cloned());
        self.lanes = newest.or(self.lanes.take()).filter(|it| Some(&it.inputs) == inputs.as_ref());
    }

    pub(in crate::tui) fn want_lanes(&mut self, window: Span) {
        let job = self.lane_inputs().zip(self.repeats()).and_then(|(inputs, repeats)| {
            let (record, view) = ((&self.sequence, self.record_length()), (window, self.cursor));
            LanesJob::new(inputs, record, repeats, &self.catalog, view, self.lanes.as_ref())
        });
        self.worker.want_as(Rank::Pane, job);
    }

    /// The repeat under the cursor as a locus, for the waterfall of all samples, which opens on `sample`.
    pub(in crate::tui) fn placed_repeat(&self, sample: Option<usize>) -> Option<GenomeRepeat> {
        let (samples, (contig, origin)) = self.samples_here()?;
        let locus = self.site().map(|site| site.locus.clone()).or_else(|| {
            let repeat = self.repeat()?.1;
            let span = repeat.span.shifted(self.sequence.offset + origin);
            Some(locus_of(&contig, span, &repeat.motif, &self.catalog))
        })?;
        let options = samples.options.clone();
        let unaligned = self.samples().iter().filter(|it| !it.is_aligned && !it.is_pipe);
        let unaligned = unaligned.filter(|_| options.reference.is_some()).map(|it| it.path.clone());
        Some(GenomeRepeat {
            catalog: Shared::new(Catalog::new(vec![locus])),
            files: samples.paths().into_iter().chain(unaligned).collect(),
            sample: sample.and_then(|sample| samples.names.get(sample).cloned()),
            options,
        })
    }

    /// Where the cursor is.
    pub(in crate::tui) fn here(&self) -> Option<Destination> {
        let at = self.sequence.offset + self.cursor;
        Some(Destination { record: self.record?, span: Span::new(at, at) })
    }
}
