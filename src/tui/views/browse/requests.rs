//! The jobs that Browse needs for what it shows now.

use super::lit::Source;
use super::{Browse, Pane, Scene};
use crate::compare::align::Method;
use crate::tui::session::Session;
use crate::worker::Job;
use crate::worker::jobs::{
    AlignJob, CollapseJob, CompositionJob, CoverIndexJob, CoverJob, FamiliesJob, FeatureJob,
    FindJob, MatchJob, Piece, ResidualDistanceJob, StackJob, Subject,
};

impl Browse {
    /// Some requests are made from the results of earlier ones, so the order matters.
    pub(super) fn request(&self, session: &mut Session) {
        self.want(session, collapse);
        self.want(session, find);
        self.want(session, alignment);
        self.want(session, residual_distances);
        self.want(session, stack);
        self.want(session, features);
        self.want(session, |scene| Some(CompositionJob(scene.sequence().clone())));
        self.want(session, cover_index);
        self.want(session, cover);
        self.want(session, families);
        self.want(session, matches);
    }

    fn want<J: Job>(&self, session: &mut Session, job: impl Fn(Scene) -> Option<J>) {
        let job = if session.sequence.is_empty() { None } else { job(self.scene(session)) };
        session.worker.want(job);
    }
}

fn scope(scene: Scene) -> Piece {
    Piece::forward(scene.sequence(), scene.scope())
}

fn collapse(scene: Scene) -> Option<CollapseJob> {
    Some(CollapseJob { piece: scope(scene), params: scene.session.settings.collapse.clone() })
}

fn find(scene: Scene) -> Option<FindJob> {
    let Source::Pattern(pattern) = &scene.browse.lit.as_ref()?.source else { return None };
    Some(FindJob { sequence: scene.sequence().clone(), pattern: pattern.clone() })
}

fn alignment(scene: Scene) -> Option<AlignJob> {
    let records = || {
        let step = scene.shown().step;
        let params = (step > 0).then(|| scene.collapse_up_to(step));
        Some(Subject::Records(scope(scene), scene.session.compared()?.clone(), params))
    };
    let units = || {
        let (_, repeat) = scene.session.repeat()?;
        Some(Subject::Units {
            tract: Piece::forward(scene.sequence(), repeat.span),
            period: repeat.period(),
        })
    };
    let subject = scene.lit_subject().or_else(records).or_else(units)?;
    let browse = scene.browse;
    let methods = match subject {
        // TMO would slide the units back onto themselves.
        Subject::Units { .. } | Subject::Match { .. } => vec![Method::Edit],
        _ if browse.all_methods && browse.is_maximised && browse.focus == Pane::Alignment => {
            Method::ALL.to_vec()
        }
        _ => vec![scene.session.settings.method],
    };
    Some(AlignJob { subject, methods })
}

fn residual_distances(scene: Scene) -> Option<ResidualDistanceJob> {
    let shown = scene.shown();
    let b = scene.session.compared().filter(|_| shown.step > 0)?.clone();
    let steps = (1..=shown.steps().len()).map(|step| scene.collapse_up_to(step)).collect();
    Some(ResidualDistanceJob { a: scope(scene), b, steps })
}

fn stack(scene: Scene) -> Option<StackJob> {
    let (repeat, _) =
        scene.session.repeat().filter(|_| scene.browse.is_stacked && scene.shown().step == 0)?;
    Some(StackJob {
        sequence: scene.sequence().clone(),
        repeats: scene.session.repeats()?.clone(),
        repeat,
    })
}

fn features(scene: Scene) -> Option<FeatureJob> {
    let annotations = scene.session.library.annotations.clone();
    (!annotations.is_empty())
        .then(|| FeatureJob { sequence: scene.sequence().clone(), annotations })
}

fn cover_index(scene: Scene) -> Option<CoverIndexJob> {
    let compared = scene.session.compared().filter(|_| scene.session.settings.cover_by_compared);
    Some(CoverIndexJob(compared.unwrap_or(scene.sequence()).clone()))
}

fn cover(scene: Scene) -> Option<CoverJob> {
    let Session { worker, settings, sequence, .. } = scene.session;
    Some(CoverJob {
        target: sequence.clone(),
        source: worker.job::<CoverIndexJob>()?.0.clone(),
        index: worker.result::<CoverIndexJob>()?.clone(),
        min_length: settings.segment_length,
        min_rep: settings.min_rep,
    })
}

fn families(scene: Scene) -> Option<FamiliesJob> {
    let Session { library, settings, sequence, .. } = scene.session;
    let others = settings.families.across.then(|| library.records.clone());
    let is_ready = others.is_none() || !scene.session.is_loading();
    is_ready.then(|| FamiliesJob {
        sequence: sequence.clone(),
        others,
        params: settings.families.clone(),
    })
}

fn matches(scene: Scene) -> Option<MatchJob> {
    let (x, y) = (scene.sequence().clone(), scene.session.compared()?.clone());
    Some(MatchJob { x, y, params: scene.session.settings.matches })
}
