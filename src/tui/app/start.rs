//! Moving to the most notable repeat of the files, as long as the user has done nothing.

use super::App;
use crate::seq::Span;
use crate::tui::session::Destination;
use crate::worker::jobs::StartJob;

/// In files of at most so many records and bases it is found at once, and keys wait for it.
const QUICK_RECORDS: usize = 200;
const QUICK_BASES: usize = 300_000;

#[derive(Default)]
pub(super) struct Start {
    /// Whether the first records have been looked at.
    is_sought: bool,
    place: Option<(usize, Span)>,
}

impl App {
    /// Looks at the first records that are read, and again once all are.
    pub(super) fn seek_start(&mut self, is_loaded: bool) {
        let session = &mut self.session;
        let records = session.library.records.clone();
        if records.len() > 0 && (!std::mem::replace(&mut self.start.is_sought, true) || is_loaded) {
            let (catalog, params) = (session.catalog.clone(), session.settings.tandem.clone());
            session.worker.want(Some(StartJob { records, catalog, params }));
        }
    }

    pub(super) fn follow_start(&mut self) {
        let session = &mut self.session;
        let place = session.worker.result::<StartJob>().and_then(|place| **place);
        if self.loading.is_in_use || !session.worker.is_running::<StartJob>() {
            session.worker.want(None::<StartJob>);
        }
        let is_new = |place: &_| !self.loading.is_in_use && self.start.place != Some(*place);
        if let Some((record, span)) = place.filter(is_new) {
            self.start.place = place;
            session.go(session.onto_repeat(Destination { record, span }));
        }
    }

    pub(super) fn awaits_start(&self) -> bool {
        self.session.worker.job::<StartJob>().is_some_and(|job| {
            job.records.len() <= QUICK_RECORDS && job.records.letters() <= QUICK_BASES
        })
    }
}
