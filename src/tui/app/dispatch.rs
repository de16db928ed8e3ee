//! What actions and the replies of overlays do, or which view they go to.

use super::{App, Effect};
use crate::text::{as_text, commas, counted};
use crate::tui::action::{Action, ViewKind};
use crate::tui::overlays::{Choice, Overlay, Reply};
use crate::tui::session::{Destination, NOTICEABLE};
use crate::tui::views::Opening;
use crate::tui::views::alleles::shown_waterfall;
use crate::worker::jobs::{
    AllRepeatsJob, AllelesJob, DotPlotJob, ExportJob, FoldJob, LociJob, MatrixJob, RepeatListJob,
    ScanJob, TreeJob, UnitsJob, Visit,
};

/// Terminals drop a longer OSC 52 code, without a word.
const LONGEST_COPY: usize = 70_000;

impl App {
    pub(super) fn take_reply(&mut self, reply: Reply) {
        if matches!(reply, Reply::Stay) {
            return;
        }
        self.kept_list = self.overlay.take().filter(Overlay::is_kept).or(self.kept_list.take());
        self.session.worker.want(None::<RepeatListJob>);
        match reply {
            Reply::Stay | Reply::Close => {}
            Reply::Command(line) => {
                if let Err(error) = self.run_command(line.trim()) {
                    self.session.complain(error);
                }
                self.history.push(line);
            }
            Reply::Find(pattern) => self.browse.find(pattern.trim()),
            Reply::Filter(text) => self.loci.filter = text,
            Reply::Export(job) => self.session.worker.want(Some(job)),
            Reply::Go(destination) => {
                self.browse.is_zooming_in = true;
                self.open_in_browse(Opening::Place(destination));
            }
            Reply::Record(Choice::Open, record) => {
                self.session.go_to_record(record);
                self.view =
                    if self.view == ViewKind::DotPlot { self.view } else { ViewKind::Browse };
            }
            Reply::Record(Choice::Compare, record) => self.compare_with(record),
        }
    }

    pub(super) fn compare_with(&mut self, record: usize) {
        let before = self.session.chosen_compared.replace(record);
        if self.session.compared_record() == Some(record) {
            return self.dot_plot.show_compared();
        }
        self.session.chosen_compared = before;
        self.session.complain(format!(
            "choose another {} record that is not empty",
            self.session.sequence.alphabet
        ));
    }

    fn open_in_browse(&mut self, opening: Opening) {
        self.view = ViewKind::Browse;
        match opening {
            Opening::Place(destination) => self.session.go(destination),
            Opening::Likeness(own, mate) => {
                self.session.go_within(own.span.shifted(own.sequence.offset));
                self.browse.light_pair(own, mate);
            }
            Opening::Records(own, other) => {
                self.session.chosen_compared = Some(other);
                self.session.go_to_record(own);
            }
        }
    }

    pub(super) fn act(&mut self, action: Action) {
        if matches!(action, Action::Show(_) | Action::Open) {
            self.alleles.pause();
        }
        let session = &mut self.session;
        match action {
            Action::Show(view) => self.show(view),
            Action::Open if self.view == ViewKind::Loci => {
                if !self.loci.open_roster() {
                    self.open_waterfall();
                }
            }
            Action::Open if self.view == ViewKind::Alleles && self.alleles.seek_read(session) => {
                let locus = shown_waterfall(session)
                    .and_then(|waterfall| Some(waterfall.locus()?.name.clone()));
                self.fetch_reads(Visit { locus, ..self.reads.visit.clone() });
                self.repeat_enter();
            }
            Action::Find if self.view == ViewKind::Loci => {
                self.overlay = Some(Overlay::filter(&self.loci.filter))
            }
            Action::Open
                if self.view == ViewKind::Browse && self.browse.lane.sample().is_some() =>
            {
                if !self.browse.close_selection() {
                    self.open_waterfall_at_cursor();
                }
            }
            Action::OpenWaterfall => self.open_waterfall_at_cursor(),
            Action::Record(direction) => {
                let count = session.library.records.len();
                session.go_to_record(direction.cycle(session.record.unwrap_or(0), count));
            }
            Action::ListRecords => {
                self.overlay = Some(Overlay::records(Choice::Open, session.record))
            }
            Action::ChooseCompared => {
                self.overlay = Some(Overlay::records(Choice::Compare, session.compared_record()))
            }
            Action::ListRepeats => self.overlay = Some(Overlay::repeats("", session)),
            Action::ListAllRepeats => {
                session.worker.resume::<AllRepeatsJob>();
                self.overlay = self.kept_list.take().or_else(|| Some(Overlay::all_repeats()));
            }
            Action::Find => self.overlay = Some(Overlay::find()),
            Action::CommandLine => self.overlay = Some(Overlay::command_line("")),
            Action::Help => self.overlay = Some(Overlay::help(self.view)),
            Action::Copy => self.copy(),
            Action::Resume => self.resume(),
            Action::Escape => self.escape(),
            Action::Redraw => self.effects.push(Effect::Redraw),
            Action::Suspend => self.effects.push(Effect::Suspend),
            Action::Quit if session.worker.is_running::<ExportJob>() => {
                session.complain("a file is still being written; Esc stops that")
            }
            Action::Quit => self.effects.push(Effect::Quit),
            _ => self.act_in_view(action),
        }
    }

    fn open_waterfall_at_cursor(&mut self) {
        let (session, sample) = (&mut self.session, self.browse.lane.sample());
        let is_of_samples = sample.is_some() || session.is_in_genome();
        if is_of_samples && session.site().is_none() && session.repeat().is_none() {
            return session.tell("no repeat under the cursor; w goes to the next");
        }
        self.alleles.aim_at_cursor(session, sample);
        (self.view, self.is_from_loci) = (ViewKind::Alleles, false);
    }

    /// From the Loci view, the Alleles view is that of the locus under the cursor.
    pub(super) fn show(&mut self, view: ViewKind) {
        if (self.view, view) == (ViewKind::Loci, ViewKind::Alleles) && self.loci.has_reads() {
            return self.open_waterfall();
        }
        if (self.view, view) == (ViewKind::Loci, ViewKind::Browse) && self.has_genome() {
            self.go_to_chosen_locus();
        }
        if view == ViewKind::Loci && self.session.library.holds_only_proteins() {
            let advice =
                "O lists the repeats of all proteins, and a compares one among all records";
            return self.session.tell(format!("Loci genotypes DNA. Here, {advice}."));
        }
        self.view = view;
    }

    fn open_waterfall(&mut self) {
        let Some(name) = self.loci.visit(&self.session).and_then(|visit| visit.locus) else {
            return;
        };
        self.loci.hold();
        if self.session.samples().is_empty() {
            self.session.tell("a table holds no reads; :open FILE adds those of its sample");
        } else if !self.loci.has_reads() {
            self.session.tell(format!("there are no reads to show at {name}"));
        } else if let Some((sample, family)) = self.loci.chosen_samples() {
            if sample.path.is_none() && !family.is_empty() {
                return self.session.tell(format!(
                    "the reads of {} are not open; :open FILE adds them",
                    sample.name
                ));
            }
            let (first, chosen) =
                (sample.name.clone(), family.iter().map(|it| it.name.clone()).collect());
            if let Err(error) = self.open_locus(&name) {
                return self.session.complain(error);
            }
            (self.alleles.people.known, self.alleles.people.chosen) = (self.loci.people(), chosen);
            self.alleles.first_sample = Some(first);
        }
    }

    /// Whether Esc leads back to the Loci view, and leaves the jobs behind that running.
    pub(super) fn escapes_to_loci(&self) -> bool {
        self.view == ViewKind::Alleles && self.is_from_loci
    }

    fn act_in_view(&mut self, action: Action) {
        let session = &mut self.session;
        let opening = match self.view {
            ViewKind::Browse => {
                self.browse.act(session, action);
                if let Some(family) = self.browse.take_opened_family() {
                    self.overlay = Some(Overlay::family(family));
                }
                return session.read_ahead();
            }
            ViewKind::Alleles => self.alleles.act(session, action),
            ViewKind::DotPlot => self.dot_plot.act(session, action),
            ViewKind::Tree => self.tree.act(session, action),
            ViewKind::Loci => return self.loci.act(action),
        };
        if let Some(opening) = opening {
            self.open_in_browse(opening);
        }
    }

    /// In a view with one job, that job; in Browse, the chosen lane's or else all that wait.
    fn resume(&mut self) {
        let worker = &mut self.session.worker;
        let has_resumed = match self.view {
            ViewKind::Browse => self.browse.resume(&mut self.session),
            ViewKind::Alleles => {
                worker.resume::<AllelesJob>()
                    || worker.resume::<FoldJob>()
                    || worker.resume::<UnitsJob>()
            }
            ViewKind::DotPlot => worker.resume::<DotPlotJob>(),
            ViewKind::Tree => worker.resume::<MatrixJob>() || worker.resume::<TreeJob>(),
            ViewKind::Loci => worker.resume::<ScanJob>() || worker.resume::<LociJob>(),
        };
        if !has_resumed {
            self.session.tell("no job is stopped or waiting");
        }
    }

    fn escape(&mut self) {
        if self.browse.interrupt() || self.alleles.pause() {
            return;
        }
        if self.view == ViewKind::Tree && self.tree.close_splits() {
            return;
        }
        if self.escapes_to_loci() {
            if self.session.worker.is_running::<AllelesJob>() {
                self.session.worker.want(None::<AllelesJob>);
            }
            return self.view = ViewKind::Loci;
        }
        if self.view == ViewKind::Loci && self.loci.escape() {
            return;
        }
        match (self.session.worker.stop(NOTICEABLE), self.view) {
            (0, ViewKind::Browse) => self.browse.close(),
            (0, ViewKind::Loci) if self.browses_only_reads() => {}
            (0, view) => {
                let is_away = |origin: &Destination| {
                    view == ViewKind::Alleles && Some(origin.record) != self.session.record
                };
                if let Some(origin) = self.alleles.origin.filter(is_away) {
                    self.session.go(origin);
                }
                self.view = ViewKind::Browse;
            }
            (stopped, _) => {
                self.session.tell(format!("stopped {}; R runs them again", counted(stopped, "job")))
            }
        }
    }

    fn copy(&mut self) {
        self.browse.close_selection();
        let scene = self.browse.scene(&self.session);
        let Some(span) = scene.target() else {
            return self.session.tell("nothing to copy; v selects");
        };
        let shown = scene.shown();
        let indices = shown.before(span.start)..shown.before(span.end);
        if indices.len() > LONGEST_COPY {
            return self.session.complain(format!(
                "terminals copy at most {} characters; use :export selection FILE",
                commas(LONGEST_COPY)
            ));
        }
        let copied: Vec<u8> =
            indices.map(|index| scene.sequence().letters[shown.position(index)]).collect();
        self.session.tell(format!(
            "sent {} to the clipboard",
            counted(copied.len(), self.session.sequence.alphabet.noun())
        ));
        self.effects.push(Effect::Copy(as_text(&copied).into_owned()));
    }
}
