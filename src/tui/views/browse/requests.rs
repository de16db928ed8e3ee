//! The jobs that Browse needs for what it shows now.

use super::lit::Source;
use super::{Browse, Pane, Scene};
use crate::compare::align::Method;
use crate::tui::session::Session;
use crate::worker::jobs::{
    AlignJob, AlleleAlignmentJob, CollapseJob, CompositionJob, CoverIndexJob, CoverJob,
    FamiliesJob, FeatureJob, FindJob, MatchJob, Piece, ResidualDistanceJob, StackJob, Subject,
};
use crate::worker::{InView, Job, Rank};

impl Browse {
    /// Some requests are made from the results of earlier ones, so the order matters.
    pub(super) fn request(&self, session: &mut Session) {
        let dial = if self.dial.wanted > 0 { Rank::Pane } else { Rank::Behind };
        self.want(session, dial, collapse);
        self.want(session, Rank::Pane, find);
        self.want(session, Rank::Pane, alignment);
        self.want(session, Rank::Pane, alleles);
        self.want(session, Rank::Pane, residual_distances);
        self.want(session, Rank::Pane, stack);
        self.want(session, Rank::Pane, features);
        self.want(session, Rank::Pane, |scene| Some(CompositionJob(scene.sequence().clone())));
        self.want(session, Rank::Behind, cover_index);
        self.want(session, Rank::Behind, cover);
        self.want(session, Rank::Behind, families);
        self.want(session, Rank::Behind, matches);
    }

    /// The lanes for the stretch in view, which is known only once the Track has scrolled.
    pub(super) fn request_in_view(&self, session: &mut Session) {
        self.want_in_view(session, cover_in_view);
        self.want_in_view(session, families_in_view);
        self.want_in_view(session, matches_in_view);
    }

    fn want<J: Job>(&self, session: &mut Session, rank: Rank, job: impl Fn(Scene) -> Option<J>) {
        let job = if session.sequence.is_empty() { None } else { job(self.scene(session)) };
        session.worker.want_as(rank, job);
    }

    /// `job` is given the last one of its kind, and is not needed once the whole lane is known.
    fn want_in_view<J: Job>(&self, session: &mut Session, job: fn(Scene, Option<&J>) -> Option<J>) {
        self.want(session, Rank::Pane, |scene| {
            let worker = &scene.session.worker;
            let last = worker.job::<InView<J>>().map(|last| &last.0);
            job(scene, last).filter(|_| worker.own_result::<J>().is_none()).map(InView)
        });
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

fn alleles(scene: Scene) -> Option<AlleleAlignmentJob> {
    let step = scene.shown().step;
    Some(AlleleAlignmentJob {
        site: scene.aligned_site()?.clone(),
        sequence: scene.sequence().clone(),
        method: scene.session.settings.method,
        widest_insertion: (scene.browse.areas.size(Pane::Alignment).0.saturating_sub(28) / 2)
            .max(7),
        collapse: (step > 0).then(|| scene.collapse_up_to(step)),
    })
}

fn alignment(scene: Scene) -> Option<AlignJob> {
    if scene.aligned_site().is_some() {
        return None;
    }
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
    let source = compared.unwrap_or(scene.sequence()).clone();
    Some(CoverIndexJob { source, is_chosen: compared.is_some() })
}

fn cover(scene: Scene) -> Option<CoverJob> {
    let Session { worker, settings, sequence, .. } = scene.session;
    Some(CoverJob {
        target: Piece::whole(sequence),
        source: Piece::whole(&worker.job::<CoverIndexJob>()?.source),
        index: Some(worker.result::<CoverIndexJob>()?.clone()),
        min_length: settings.segment_length,
        min_rep: settings.min_rep,
    })
}

fn cover_in_view(scene: Scene, last: Option<&CoverJob>) -> Option<CoverJob> {
    let Session { worker, settings, .. } = scene.session;
    let target = scene.dispersed_stretch(last.map(|last| &last.target))?;
    if worker.job::<CoverIndexJob>()?.is_chosen {
        return Some(CoverJob { target, ..cover(scene)? });
    }
    let (min_length, min_rep) = (settings.segment_length, settings.min_rep);
    Some(CoverJob { source: target.clone(), target, index: None, min_length, min_rep })
}

fn families(scene: Scene) -> Option<FamiliesJob> {
    let Session { library, settings, sequence, .. } = scene.session;
    let others = settings.families.across.then(|| library.records.clone());
    let is_ready = others.is_none() || !scene.session.is_loading();
    is_ready.then(|| FamiliesJob {
        piece: Piece::whole(sequence),
        others,
        params: settings.families.clone(),
    })
}

/// Across records, no stretch can stand in for the others.
fn families_in_view(scene: Scene, last: Option<&FamiliesJob>) -> Option<FamiliesJob> {
    let piece = scene.dispersed_stretch(last.map(|last| &last.piece))?;
    Some(FamiliesJob { piece, ..families(scene).filter(|whole| whole.others.is_none())? })
}

fn matches(scene: Scene) -> Option<MatchJob> {
    let (x, y) = (Piece::whole(scene.sequence()), scene.session.compared()?.clone());
    Some(MatchJob { x, y, params: scene.session.settings.matches })
}

fn matches_in_view(scene: Scene, last: Option<&MatchJob>) -> Option<MatchJob> {
    let whole = matches(scene).filter(|whole| whole.warning().is_some())?;
    let last = last.filter(|last| last.y == whole.y).map(|last| &last.x);
    Some(MatchJob { x: scene.stretch(whole.quick_length(), last)?, ..whole })
}
