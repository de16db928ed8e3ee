//! Opening files, at the start and with `:open`.

use std::collections::HashSet;
use std::path::PathBuf;

use tempfile::TempDir;

use super::{App, Effect};
use crate::genotype::source::{Karyotype, Options};
use crate::io::annotation::Feature;
use crate::seq::{Region, bare_name};
use crate::text::counted;
use crate::tui::action::ViewKind;
use crate::tui::session::Destination;
use crate::tui::views::browse::Translation;
use crate::worker::jobs::{LoadJob, Sources, demo, demo_lane, demo_sample};
use crate::worker::{Library, SampleFile, Shared};
use crate::{Error, Result};

#[derive(Default)]
pub(super) struct Loading {
    /// What the command line said; later files are read the same way.
    pub(super) sources: Sources,
    /// The snapshot that the session has.
    adopted: Option<Shared<Library>>,
    /// A place that was asked for before its record was read.
    pub(super) awaited_place: Option<String>,
    /// Whether the files of the command line are still being read.
    is_starting: bool,
    /// Whether the user has begun to work, and should not be thrown out by a late error.
    pub(super) is_in_use: bool,
    pub(super) failure: Option<Error>,
    /// Holds the demo's sample, until the user opens one.
    demo_folder: Option<TempDir>,
}

impl App {
    pub(super) fn open_at_start(&mut self, sources: Sources) -> Result<()> {
        let mut demo_folder = None;
        if sources.files.is_empty() {
            let (library, tract) = demo()?;
            self.session.library = library;
            (self.browse.translation, self.session.region) = (Translation::Best, None);
            // Where nothing can be written, the demo does without reads.
            if let Ok((folder, sample)) = demo_sample() {
                demo_folder = Some(folder);
                self.session.options.karyotype.get_or_insert(Karyotype::Xy);
                let lane = demo_lane(
                    &sample,
                    &Options { reference: None, ..self.session.options.clone() },
                )?;
                self.session.library.set_aligned(&Shared::new(lane));
                self.session.library.samples.push(sample);
            }
            if sources.region.is_none() {
                self.session.go(Destination { record: 0, span: tract });
            }
        }
        self.loading = Loading {
            awaited_place: sources.region.clone(),
            is_starting: true,
            sources,
            demo_folder,
            ..Loading::default()
        };
        self.load(self.loading.sources.clone());
        Ok(())
    }

    pub(super) fn open(&mut self, file: PathBuf) -> Result<()> {
        if self.session.is_loading() {
            return Err(Error::Usage(
                "a file is still being read; wait for it, or stop it with Esc".into(),
            ));
        }
        if file.as_os_str() == "-" {
            return Err(Error::Usage(
                "standard input can be opened only from the command line".into(),
            ));
        }
        self.load(Sources {
            files: vec![file],
            annotations: Vec::new(),
            region: self.session.region.clone(),
            ..self.loading.sources.clone()
        });
        Ok(())
    }

    fn load(&mut self, sources: Sources) {
        let library = Shared::new(Library { warnings: Vec::new(), ..self.session.library.clone() });
        let catalog = self.session.catalog.clone();
        self.session.worker.want(Some(LoadJob { library, sources, catalog }));
    }

    /// Takes in what has been read so far, and goes to the first place as soon as it is there.
    pub(super) fn follow_loading(&mut self) {
        let Some(job) = self.session.worker.job::<LoadJob>() else { return };
        let (before, asked) = (job.library.clone(), job.sources.files.len());
        let latest = self.session.worker.result::<LoadJob>().cloned();
        let outcome = self.session.worker.take::<LoadJob>();
        if latest == self.loading.adopted && outcome.is_none() {
            return;
        }
        if let Some(library) = &latest {
            self.session.library = (**library).clone();
        }
        self.loading.adopted = latest;
        let library = &self.session.library;
        let has_only_calls =
            !library.genotypes.is_empty() && library.records.len() == 0 && outcome.is_some();
        if self.loading.is_starting
            && (library.has_aligned_reads && !self.is_at_a_stretch() || has_only_calls)
        {
            self.loading.awaited_place = None;
        }
        let is_from_command_line =
            self.loading.is_starting && self.loading.awaited_place == self.loading.sources.region;
        let arrival = self.loading.awaited_place.clone().map(|place| self.go_to_place(&place));
        if matches!(arrival, Some(Ok(()))) || outcome.is_some() {
            self.loading.awaited_place = None;
        }
        if self.session.record.is_none()
            && !self.session.is_travelling()
            && self.loading.awaited_place.is_none()
        {
            self.session.go_to_record(0);
        }
        let Sources { files, region, .. } = &self.loading.sources;
        if self.loading.is_starting && !files.is_empty() && region.is_none() {
            self.seek_start(outcome.is_some());
        }
        match (outcome, arrival) {
            (None, _) => return,
            (Some(Err(error)), _) => {
                let library = &mut self.session.library;
                library.unopened +=
                    (before.files.len() + asked).saturating_sub(library.files.len());
                self.fail_loading(error, &before)
            }
            (_, Some(Err(error))) if is_from_command_line => self.fail_loading(error, &before),
            // A place that was mistyped at `:` is no fault of the file.
            (_, Some(Err(error))) => {
                self.announce(&before);
                self.session.complain(error);
            }
            _ => self.announce(&before),
        }
        self.loading.is_starting = false;
    }

    /// Whether `-r` names a stretch of the samples' genome, and not only a contig whose reads it picks.
    fn is_at_a_stretch(&self) -> bool {
        let (library, text) = (&self.session.library, self.loading.sources.region.as_deref());
        let is_contig = |name: &str| {
            library
                .aligned
                .as_ref()
                .is_some_and(|it| it.files.iter().any(|it| it.header.contig(name).is_some()))
        };
        let region = text.and_then(|text| Region::parse(text, is_contig).ok());
        region.is_some_and(|it| {
            it.span.is_some_and(|span| library.find_in_genome(&it.name, span).is_some())
        })
    }

    /// Whether the samples have just met their genome in Browse, where they then stay.
    fn adopt_genome(&mut self) -> bool {
        let session = &mut self.session;
        let Some(samples) = session.library.aligned.as_ref().filter(|it| it.window.is_none())
        else {
            return false;
        };
        session.options.reference.clone_from(&samples.options.reference);
        let is_at_a_place = session.region.is_some() || !self.loading.is_starting;
        session.region.take_if(|_| !session.library.has_aligned_reads);
        is_at_a_place && self.has_genome()
            || self.loading.sources.region.is_some() && self.loading.is_starting
    }

    fn announce(&mut self, before: &Library) {
        let stays = self.adopt_genome();
        let library = &self.session.library;
        let is_new =
            |sample: &&SampleFile| before.samples.iter().all(|old| old.path != sample.path);
        let samples: Vec<_> = library.samples.iter().filter(is_new).collect();
        let has_loci = library.genotypes.len() > before.genotypes.len()
            || !stays
                && self.session.region.is_none()
                && samples.iter().any(|sample| sample.is_aligned);
        if has_loci && (!self.loading.is_starting || self.view == ViewKind::Browse) {
            self.view = ViewKind::Loci;
        }
        if (has_loci || !samples.is_empty()) && self.loading.demo_folder.take().is_some() {
            self.session.library.forget_demo_lane();
            self.session.library.samples.remove(0);
            let reference = self.session.options.reference.take();
            self.session.options = Options { reference, ..self.loading.sources.options.clone() };
        }
        let library = &self.session.library;
        let added = library.records.len() - before.records.len();
        let has_tree =
            library.matrix != before.matrix || library.reference_tree != before.reference_tree;
        if has_tree {
            (self.view, self.tree) = (ViewKind::Tree, Default::default());
        }
        let has_calls = library.genotypes.len() > before.genotypes.len();
        if let Some(feature) = stray_feature(library, before).filter(|_| !has_calls) {
            self.session.complain(format!(
                "no feature lies on an open record; the first is on {}",
                &*feature.record
            ));
        } else if !library.warnings.is_empty() {
            self.session.complain(library.warnings.join("; "));
        } else if library.genome != before.genome && !self.loading.is_starting {
            self.session.tell("the samples have their genome; :go PLACE shows their lanes");
        } else if added > 0 && !self.loading.is_starting {
            self.session.chosen_compared = Some(before.records.len());
            self.session.tell(format!("opened {}; r lists them", counted(added, "record")));
        }
    }

    fn fail_loading(&mut self, error: Error, before: &Library) {
        let kept = counted(self.session.library.records.len(), "record");
        if matches!(error, Error::Cancelled) {
            let library = &self.session.library;
            let kept =
                if library.records.len() > 0 { kept } else { counted(library.files.len(), "file") };
            if library.records.len() == 0 && !library.files.is_empty() {
                self.view = ViewKind::Loci;
            }
            return self.session.complain(format!("loading was stopped, with only {kept} open"));
        }
        self.session.complain(&error);
        if self.loading.is_starting {
            self.loading.failure = Some(error);
            self.effects.extend((!self.loading.is_in_use).then_some(Effect::Quit));
        } else if self.session.record.is_none_or(|record| record < before.records.len()) {
            // Half a file would pass for the whole in the Alleles and Tree views.
            self.session.library = before.clone();
        }
    }
}

/// The first feature that was added since `before`, if none of them lies on an open record.
fn stray_feature<'a>(library: &'a Library, before: &Library) -> Option<&'a Feature> {
    let mut features =
        library.annotations[before.annotations.len()..].iter().flat_map(|file| file.iter());
    let first = features.clone().next()?;
    let names: HashSet<_> =
        library.records.iter().take(100_000).map(|record| bare_name(record.name())).collect();
    let is_contig =
        |name: &str| library.aligned.as_ref().is_some_and(|it| it.place_of(name).is_some());
    let is_placed = |feature: &Feature| {
        names.contains(bare_name(&feature.record)) || is_contig(&feature.record)
    };
    (!features.any(is_placed)).then_some(first)
}
