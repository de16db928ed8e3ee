//! A read-only look at all that Browse shows.

use super::Browse;
use super::dial::Shown;
use crate::repeats::collapse;
use crate::scan::Site;
use crate::seq::{Sequence, Span};
use crate::tui::session::Session;
use crate::worker::Shared;
use crate::worker::jobs::{
    AlignJob, CollapseJob, Comparison, FeatureJob, FeatureLane, Stack, StackJob,
};

#[derive(Clone, Copy)]
pub(in crate::tui) struct Scene<'a> {
    pub(in crate::tui) session: &'a Session,
    pub(in crate::tui) browse: &'a Browse,
}

impl<'a> Scene<'a> {
    pub(in crate::tui) fn sequence(self) -> &'a Shared<Sequence> {
        &self.session.sequence
    }

    /// What collapses and is aligned: a finished selection, or else everything.
    pub(in crate::tui) fn scope(self) -> Span {
        let finished = self.browse.selection.filter(|selection| !selection.is_open);
        finished.map_or(Span::new(0, self.sequence().len()), |selection| selection.span())
    }

    pub(in crate::tui) fn shown(self) -> Shown<'a> {
        let collapse = self.session.worker.result::<CollapseJob>().map(|result| &**result);
        let step =
            self.browse.dial.wanted.min(collapse.map_or(0, |collapse| collapse.steps().len()));
        Shown { length: self.sequence().len(), scope: self.scope(), collapse, step }
    }

    /// What collapses any sequence as far as `step` collapses this one. The last step stands for
    /// all periods, since the other sequence may hold longer repeats.
    pub(super) fn collapse_up_to(self, step: usize) -> collapse::Params {
        let (steps, mut params) = (self.shown().steps(), self.session.settings.collapse.clone());
        if let Some(next) = steps.get(step) {
            params.max_period = Some(next.period - 1);
        }
        params
    }

    /// The alignment by the chosen method.
    pub(in crate::tui) fn comparison(self) -> Option<&'a Shared<Comparison>> {
        let attempts = self.session.worker.result::<AlignJob>()?;
        let chosen = attempts.iter().find(|attempt| attempt.0 == self.session.settings.method);
        chosen.or(attempts.first())?.1.as_ref().ok()
    }

    /// The repeat whose alleles the Alignment pane shows, unless the user has asked for something else.
    pub(in crate::tui) fn aligned_site(self) -> Option<&'a Shared<Site>> {
        let is_usual = self.session.is_in_genome() && self.session.chosen_compared.is_none();
        let is_wanted =
            self.browse.lane.sample().is_some() || is_usual && self.lit_subject().is_none();
        self.session
            .site()
            .filter(|site| is_wanted && site.genotypes.iter().any(|it| !it.is_empty()))
    }

    pub(in crate::tui) fn stack(self) -> Option<&'a Shared<Stack>> {
        self.session.worker.result::<StackJob>()
    }

    pub(in crate::tui) fn features(self) -> &'a [FeatureLane] {
        self.session.worker.result::<FeatureJob>().map_or(&[], |lanes| lanes)
    }

    /// The selection, or else the item of the chosen lane that is under the cursor.
    pub(in crate::tui) fn target(self) -> Option<Span> {
        let item = || {
            if self.browse.lane.sample().is_some() {
                return self.session.site().map(|site| self.session.localise(site.span));
            }
            let intervals = self.browse.lane.intervals(self)?;
            intervals.at(self.session.cursor).map(|item| intervals.spans()[item])
        };
        self.browse.selection.map(|selection| selection.span()).or_else(item)
    }
}
