//! `:scan`: the expansions that it finds take the place of the catalogue in the Loci view.

use super::App;
use crate::loci::Catalog;
use crate::scan::MIN_GAIN;
use crate::text::{commas, counted};
use crate::tui::action::ViewKind;
use crate::worker::jobs::ScanJob;
use crate::worker::{Shared, Status};
use crate::{Error, Result};

#[derive(Default)]
pub(super) struct Scan {
    /// The catalogue that `:scan off` brings back.
    replaced: Option<Shared<Catalog>>,
}

impl Scan {
    pub(super) fn is_shown(&self) -> bool {
        self.replaced.is_some()
    }
}

impl App {
    /// Each word is a least gain in bases or a region; or the only one is `off`.
    pub(super) fn start_scan(&mut self, arguments: &str) -> Result<()> {
        let session = &mut self.session;
        session.worker.want(None::<ScanJob>);
        if arguments == "off" {
            session.catalog = self.scan.replaced.take().unwrap_or_else(|| session.catalog.clone());
            return Ok(());
        }
        let usage = |text: &str| Error::Usage(text.to_owned());
        let samples = session.library.aligned.clone();
        let samples =
            samples.ok_or_else(|| usage("a scan needs a BAM or CRAM file; :open FILE adds one"))?;
        if !session.library.genotypes.is_empty() {
            return Err(usage(
                "the Loci view shows a saved table; open the samples without it to scan them",
            ));
        }
        let (mut min_gain, mut regions) = (MIN_GAIN, Vec::new());
        for word in arguments.split_whitespace() {
            match word.parse() {
                Ok(gain @ 1..) if samples.place_of(word).is_none() => min_gain = gain,
                _ => regions.push(word.to_owned()),
            }
        }
        match regions.is_empty() {
            true => regions.extend(session.region.clone()),
            false => session.region = None,
        }
        let catalog = self.scan.replaced.as_ref().unwrap_or(&session.catalog).clone();
        session.worker.want(Some(ScanJob { samples, catalog, regions, min_gain }));
        session.tell("scanning; the Loci view opens with what is found");
        Ok(())
    }

    pub(super) fn follow_scan(&mut self) {
        let session = &mut self.session;
        let Some(min_gain) = session.worker.job::<ScanJob>().map(|job| job.min_gain) else {
            return;
        };
        // One that was stopped waits for `R`.
        if matches!(session.worker.status::<ScanJob>(), Some(Status::Stopped)) {
            return;
        }
        let Some(Ok(found)) = session.worker.take::<ScanJob>() else { return };
        let gain = format!("a gain of {} bases or more", commas(min_gain));
        let Some(catalog) = &*found else { return session.tell(format!("no repeat has {gain}")) };
        let count = counted(catalog.own_loci().len(), "repeat");
        session.tell(format!("{count} with {gain}; :scan off shows the catalogue again"));
        let before = std::mem::replace(&mut session.catalog, Shared::new(catalog.clone()));
        self.scan.replaced.get_or_insert(before);
        self.view = ViewKind::Loci;
    }
}
