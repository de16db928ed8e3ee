//! The reads of aligned samples stay on disk. Browse gets those of one locus at a time.

use super::App;
use crate::loci::Catalog;
use crate::text::commas;
use crate::tui::action::ViewKind;
use crate::tui::overlays::Overlay;
use crate::tui::session::Destination;
use crate::tui::views::browse::Browse;
use crate::worker::Records;
use crate::worker::jobs::{ReadsJob, SampleReads, TractChoice, Visit};

#[derive(Default)]
pub(super) struct Reads {
    /// The locus that was opened last.
    pub(super) visit: Visit,
    /// What has been fetched, or is being fetched.
    asked: Option<Visit>,
    /// The library's records without the fetched reads, and with them.
    fetched: Option<[Records; 2]>,
    has_failed: bool,
}

impl App {
    /// Whether Browse has nothing to show but the reads that it is given.
    pub(super) fn browses_only_reads(&self) -> bool {
        self.session.has_reads_on_disk() && self.own_records().len() == 0 && !self.has_genome()
    }

    /// Whether the samples' genome was given.
    pub(super) fn has_genome(&self) -> bool {
        let library = &self.session.library;
        !library.genome.is_empty()
            || library.aligned.as_ref().is_some_and(|it| it.options.reference.is_some())
    }

    /// Keeps Browse from leaving the place that was just chosen for the reads of a locus.
    pub(super) fn forgo_reads(&mut self) {
        self.session.worker.want(None::<ReadsJob>);
        self.reads.asked = Some(self.reads.visit.clone());
    }

    fn own_records(&self) -> &Records {
        let records = &self.session.library.records;
        self.reads.fetched.as_ref().filter(|it| it[1] == *records).map_or(records, |it| &it[0])
    }

    pub(super) fn fetch_reads(&mut self, visit: Visit) {
        let session = &mut self.session;
        let holds =
            |catalog: &Catalog| visit.locus.as_ref().is_some_and(|it| catalog.get(it).is_some());
        let catalog = match &self.alleles.choice {
            Some(TractChoice::GenomeRepeat(placed)) if holds(&placed.catalog) => &placed.catalog,
            _ => &session.catalog,
        };
        let job = ReadsJob {
            visit: visit.clone(),
            samples: session.samples().to_vec(),
            catalog: catalog.clone(),
            options: session.options.clone(),
        };
        session.worker.want(Some(job));
        (self.reads.asked, self.reads.visit) = (Some(visit.clone()), visit);
    }

    pub(super) fn follow_reads(&mut self) {
        if self.session.is_loading() {
            return;
        }
        if let Some(outcome) = self.session.worker.take::<ReadsJob>() {
            self.reads.has_failed = outcome.is_err();
            match outcome {
                Ok(reads) => self.adopt_reads(&reads),
                Err(error) => self.session.complain(error),
            }
        }
        let is_listing = matches!(self.overlay, Some(Overlay::Records(_) | Overlay::Repeats(_)));
        if self.view == ViewKind::Loci {
            self.reads.visit = self.loci.visit(&self.session).unwrap_or_default();
        }
        let needs_no_records = match self.view {
            ViewKind::Alleles => self.alleles.choice.is_some(),
            view => view == ViewKind::Loci,
        };
        if needs_no_records && !is_listing {
            self.reads.asked.take_if(|_| self.reads.has_failed);
        } else if self.browses_only_reads() && self.reads.asked.as_ref() != Some(&self.reads.visit)
        {
            self.fetch_reads(self.reads.visit.clone());
        }
    }

    fn adopt_reads(&mut self, samples: &[SampleReads]) {
        let visit = self.reads.asked.clone().unwrap_or_default();
        let filled = |index: &usize| samples.get(*index).is_some_and(|it| !it.records.is_empty());
        let Some(chosen) = [visit.sample].into_iter().chain(0..samples.len()).find(filled) else {
            let place = visit.locus.map_or(String::new(), |locus| format!(" at {locus}"));
            return self.session.complain(format!("there are no reads{place}"));
        };
        // The earlier reads make room, unless a mark lies in them.
        let own = self.own_records();
        let is_marked = self.session.marks.iter().any(|mark| mark.place.record >= own.len());
        let without = own.clone();
        let library = &mut self.session.library;
        if !is_marked {
            library.records = without.clone();
        }
        let mut start = None;
        for (index, (file, reads)) in library.samples.iter_mut().zip(samples).enumerate() {
            let first = library.records.len();
            library.records.extend(reads.records.clone());
            if file.is_aligned {
                file.records = first..library.records.len();
            }
            let (read, span) = reads.start.unwrap_or_default();
            start =
                start.or((index == chosen).then_some(Destination { record: first + read, span }));
        }
        self.reads.fetched = Some([without, library.records.clone()]);
        let translation = self.browse.translation;
        (self.browse, self.session.chosen_compared) = (Browse::new(), None);
        self.browse.translation = translation;
        if let Some(start) = start {
            self.session.go(self.session.onto_repeat(start));
        }
        // A waterfall that was left behind may be of another locus.
        let choice =
            visit.locus.and_then(|name| TractChoice::locus(&name, &self.session.catalog).ok());
        let is_stale = |choice: &TractChoice| {
            self.view != ViewKind::Alleles && self.alleles.choice.as_ref() != Some(choice)
        };
        if let Some(choice) = choice.filter(is_stale) {
            self.alleles.aim_at(choice);
        }
        if let Some(cut) = samples.iter().find(|reads| reads.is_cut) {
            let count = commas(cut.records.len());
            self.session.tell(format!("only the first {count} reads are open; -r picks a region"));
        }
    }
}
