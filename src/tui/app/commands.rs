//! The commands of the `:` line.

use super::App;
use super::places::resolve;
use crate::repeats::alleles::Target;
use crate::seq::{Alphabet, Span};
use crate::text::as_text;
use crate::tui::action::{Action, ViewKind};
use crate::tui::export;
use crate::tui::overlays::{Overlay, expand_home};
use crate::tui::session::{Destination, Mark};
use crate::worker::Shared;
use crate::worker::jobs::{ExportJob, TractChoice};
use crate::{Error, Result};

pub(in crate::tui) struct Command {
    pub(in crate::tui) name: &'static str,
    pub(in crate::tui) arguments: &'static str,
    pub(in crate::tui) help: &'static str,
    run: fn(&mut App, &str) -> Result<()>,
}

const fn command(
    [name, arguments, help]: [&'static str; 3],
    run: fn(&mut App, &str) -> Result<()>,
) -> Command {
    Command { name, arguments, help, run }
}

#[rustfmt::skip]
pub(in crate::tui) const COMMANDS: &[Command] = &[
    command(["go", "PLACE", "a position, region, record, gene or mark; go may be left out"], App::go),
    command(["open", "FILE", "add sequences, reads, annotation, a table, matrix or tree"], App::open_file),
    command(["set", "[NAME VALUE]", "change parameters; alone, list them"], App::set),
    command(["export", "[WHAT] FILE", "selection, residual, alignment, a lane, tree, matrix or view"], App::export),
    command(["repeats", "[FILTER]", "list the repeats, as in CAG copies>10"], App::list_repeats),
    command(["select", "REGION", "select a stretch, as in 197-259"], App::select),
    command(["compare", "RECORD", "choose the record to compare"], App::compare),
    command(["mark", "[NAME]", "mark the selection, the repeat or the cursor"], App::mark),
    command(["unmark", "[NAME]", "remove that mark, or those under the cursor"], App::unmark),
    command(["locus", "NAME", "the waterfall of a disease locus, as in HTT"], App::open_locus),
    command(["flanks", "LEFT,RIGHT MOTIF", "the waterfall of the tract between two flanks; MOTIF may be a locus"], App::flanks),
    command(["scan", "[GAIN] [REGION]", "find the samples' expansions, for the Loci view; :scan off goes back"], App::start_scan),
    command(["help", "", "the keys, the commands and the legend"], |app, _| app.perform(Action::Help)),
    command(["quit", "", "leave; also :q"], |app, _| app.perform(Action::Quit)),
];

impl App {
    pub(super) fn run_command(&mut self, line: &str) -> Result<()> {
        let (word, rest) = line.split_once(' ').unwrap_or((line, ""));
        let word = if matches!(word, "q" | "q!") { "quit" } else { word };
        match COMMANDS.iter().find(|command| command.name == word) {
            Some(Command { name, arguments, .. })
                if rest.is_empty() && arguments.ends_with(char::is_uppercase) =>
            {
                Err(Error::Usage(format!("usage: :{name} {arguments}")))
            }
            Some(command) => (command.run)(self, rest.trim()),
            None if line.is_empty() => Ok(()),
            None if rest.is_empty() => self.go(line),
            None => self
                .go(line)
                .map_err(|_| Error::Usage(format!("no command is named {word}; ? lists them"))),
        }
    }

    fn perform(&mut self, action: Action) -> Result<()> {
        self.act(action);
        Ok(())
    }

    fn go(&mut self, place: &str) -> Result<()> {
        if self.view == ViewKind::Loci && self.loci.go_to(place, &self.session) {
            return Ok(());
        }
        match self.go_to_place(place) {
            Err(Error::Invalid(_)) if self.session.is_loading() => {
                self.loading.awaited_place = Some(place.to_owned());
                self.session.tell(format!("going to {place} once it has been read"));
            }
            outcome => outcome?,
        }
        self.view = if self.view == ViewKind::DotPlot { self.view } else { ViewKind::Browse };
        Ok(())
    }

    fn open_file(&mut self, file: &str) -> Result<()> {
        self.open(expand_home(file))
    }

    fn set(&mut self, assignments: &str) -> Result<()> {
        if assignments.is_empty() {
            self.overlay = Some(Overlay::settings(&self.session.settings));
            return Ok(());
        }
        let changed = self.session.settings.set(assignments)?;
        self.session.tell(changed);
        Ok(())
    }

    fn export(&mut self, arguments: &str) -> Result<()> {
        if self.session.worker.is_running::<ExportJob>() {
            return Err(Error::Usage("the last export is still being written".into()));
        }
        let job = export::prepare(self, arguments)?;
        match job.path.is_file() {
            true => self.overlay = Some(Overlay::Overwrite(Some(job))),
            false => self.session.worker.want(Some(job)),
        }
        Ok(())
    }

    fn list_repeats(&mut self, filter: &str) -> Result<()> {
        self.overlay = Some(Overlay::repeats(filter, &self.session));
        Ok(())
    }

    fn select(&mut self, place: &str) -> Result<()> {
        let Destination { record, span } = resolve(&self.session, place)?;
        let local = self.session.localise(span);
        if Some(record) != self.session.record || local.is_empty() || local.len() < span.len() {
            return Err(Error::Usage(format!(
                "{place} is not a stretch of what is open; go there first"
            )));
        }
        self.browse.select(local);
        self.session.move_cursor(local.start);
        (self.session.arrival, self.view) = (Some(local), ViewKind::Browse);
        Ok(())
    }

    fn compare(&mut self, name: &str) -> Result<()> {
        self.compare_with(resolve(&self.session, name)?.record);
        Ok(())
    }

    fn mark(&mut self, name: &str) -> Result<()> {
        let session = &self.session;
        let record = session.record.filter(|_| !session.sequence.is_empty());
        let record = record.ok_or_else(|| Error::Usage("there is nothing to mark".into()))?;
        let span = self
            .browse
            .scene(session)
            .target()
            .unwrap_or(Span::new(session.cursor, session.cursor + 1));
        let mut unused = (1..)
            .map(|number| format!("mark{number}"))
            .filter(|name| session.marks.iter().all(|mark| mark.name != *name));
        let name =
            if name.is_empty() { unused.next().unwrap_or_default() } else { name.to_owned() };
        let place = Destination { record, span: span.shifted(session.sequence.offset) };
        self.session
            .tell(format!(":{name} comes back here, and :export marks FILE keeps the marks"));
        self.session.marks.push(Mark { place, name });
        Ok(())
    }

    fn unmark(&mut self, name: &str) -> Result<()> {
        let session = &mut self.session;
        let (record, at, before) =
            (session.record, session.sequence.offset + session.cursor, session.marks.len());
        let is_here =
            |mark: &Mark| Some(mark.place.record) == record && mark.place.span.contains(at);
        session
            .marks
            .retain(|mark| if name.is_empty() { !is_here(mark) } else { mark.name != name });
        if session.marks.len() == before {
            Err(Error::Usage("there is no such mark".into()))
        } else {
            Ok(())
        }
    }

    pub(super) fn open_locus(&mut self, name: &str) -> Result<()> {
        let choice = TractChoice::locus(name, &self.session.catalog)?;
        self.reads.visit.locus = Some(name.to_owned());
        self.open_waterfall_of(choice)
    }

    fn flanks(&mut self, arguments: &str) -> Result<()> {
        let arguments = arguments.to_ascii_uppercase();
        let words: Vec<_> = arguments
            .split([',', ' '])
            .filter(|word| !word.is_empty())
            .map(str::as_bytes)
            .collect();
        let [left, right, motif] = words[..] else {
            return Err(Error::Usage("usage: :flanks LEFT,RIGHT MOTIF".into()));
        };
        let flanked = |motif| Target::flanked(left, right, motif, self.session.sequence.alphabet);
        // A short motif may also be a name: AR, in a protein.
        let is_dna = self.session.sequence.alphabet == Alphabet::Dna;
        let target = match self.session.catalog.get(&as_text(motif)).filter(|_| is_dna) {
            Some(locus) => Target::cut_locus(locus)?.with_flanks(left, right)?,
            None => flanked(motif)?,
        };
        self.open_waterfall_of(TractChoice::Given(Shared::new(target)))
    }

    fn open_waterfall_of(&mut self, choice: TractChoice) -> Result<()> {
        self.alleles.aim_at(choice);
        self.is_from_loci |= self.view == ViewKind::Loci;
        self.view = ViewKind::Alleles;
        Ok(())
    }
}
