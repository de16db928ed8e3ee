//! The lanes of the Track pane, and what their items are called.

use ratatui::style::Style;

use super::Scene;
use crate::repeats::tandem::Repeat;
use crate::seq::{Intervals, Span, Strand};
use crate::text::{commas, counted};
use crate::tui::{chart, theme};
use crate::worker::jobs::{
    CoverIndexJob, CoverJob, FamiliesJob, FamilyLane, FindJob, LanesJob, MatchJob, NearbyTandemJob,
    Segments, TandemJob, is_part,
};
use crate::worker::{InView, Job, Shared, Status, Worker};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::tui) enum Lane {
    /// What the collapse has removed.
    Cut,
    Tandem,
    /// The genotypes of an aligned sample.
    Sample(usize),
    /// The occurrences of a motif, or the copies of a segment or family.
    Lit,
    Annotation(usize),
    Marks,
    Segments,
    Families,
    /// MaxCor against the compared record.
    Match,
}

/// How one item of a lane is drawn.
pub(in crate::tui) struct Item {
    pub(in crate::tui) label: String,
    pub(in crate::tui) strand: Option<Strand>,
    pub(in crate::tui) style: Style,
    pub(in crate::tui) solid: Option<Solid>,
}

/// A part of a gene, drawn solid over it; the later kind lies on top.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::tui) enum Solid {
    Exon,
    Coding,
}

/// `CAG × 22` if it is pure. A few more units do not hide the pure count, which clinics go by:
/// `CAG × 21 +2`. Otherwise all copies come first: `CGG × 29 (9 pure)`.
pub(in crate::tui) fn repeat_label(repeat: &Repeat) -> String {
    let (motif, pure) = (chart::motif(&repeat.motif), commas(repeat.longest_pure));
    match (repeat.copies as usize).saturating_sub(repeat.longest_pure) {
        0 => format!("{motif} × {pure}"),
        others @ ..=3 if 2 * others < repeat.longest_pure => format!("{motif} × {pure} +{others}"),
        _ => format!("{motif} × {} ({pure} pure)", copies(repeat)),
    }
}

/// The copies to one decimal, without a needless `.0`.
pub(in crate::tui) fn copies(repeat: &Repeat) -> String {
    format!("{:.1}", repeat.copies).trim_end_matches(".0").to_owned()
}

impl<'a> Scene<'a> {
    /// The lanes that have something to say, the more important first.
    pub(in crate::tui) fn lanes(self) -> Vec<Lane> {
        let when = |is_shown: bool, lane| is_shown.then_some(lane);
        let mut lanes = vec![when(self.shown().step > 0, Lane::Cut), Some(Lane::Tandem)];
        lanes.extend((0..self.session.lane_names().len()).map(|sample| Some(Lane::Sample(sample))));
        lanes.push(when(self.browse.lit.as_ref().is_some_and(|lit| lit.has_copies()), Lane::Lit));
        lanes.extend(
            (0..self.session.library.annotations.len()).map(|file| Some(Lane::Annotation(file))),
        );
        lanes.push(when(!self.browse.marks.0.spans().is_empty(), Lane::Marks));
        lanes.extend([Some(Lane::Segments), Some(Lane::Families)]);
        lanes.push(when(self.session.compared().is_some(), Lane::Match));
        lanes.into_iter().flatten().collect()
    }

    pub(in crate::tui) fn segments(self) -> Option<&'a Shared<Segments>> {
        self.session.worker.result::<CoverJob>()
    }

    pub(in crate::tui) fn families(self) -> Option<&'a Shared<FamilyLane>> {
        self.session.worker.result::<FamiliesJob>()
    }
}

fn status<J: Job>(worker: &Worker) -> Option<&Status> {
    let in_view = worker.status::<InView<J>>().filter(|status| !matches!(status, Status::Done));
    in_view.or(worker.status::<J>())
}

impl Lane {
    pub(in crate::tui) fn sample(self) -> Option<usize> {
        if let Self::Sample(sample) = self { Some(sample) } else { None }
    }

    pub(in crate::tui) fn name(self, scene: Scene) -> String {
        match self {
            Self::Cut => "cut".to_owned(),
            Self::Tandem => "tandem".to_owned(),
            Self::Sample(sample) => {
                scene.session.lane_names().get(sample).cloned().unwrap_or_default()
            }
            Self::Lit => "found".to_owned(),
            Self::Annotation(_) if scene.session.library.annotations.len() == 1 => {
                "features".to_owned()
            }
            Self::Annotation(file) => format!("feat.{}", file + 1),
            Self::Marks => "marks".to_owned(),
            Self::Segments => "segments".to_owned(),
            Self::Families => "families".to_owned(),
            Self::Match => "match".to_owned(),
        }
    }

    /// The items, for a lane that has any and once they are known.
    pub(in crate::tui) fn intervals(self, scene: Scene<'_>) -> Option<&Intervals> {
        Some(match self {
            Self::Cut | Self::Sample(_) | Self::Match => return None,
            Self::Tandem => &scene.session.repeats()?.lane,
            Self::Lit => &scene.lit_copies()?.lane,
            Self::Annotation(file) => &scene.features().get(file)?.lane,
            Self::Marks => &scene.browse.marks.0,
            Self::Segments => &scene.segments()?.lane,
            Self::Families => &scene.families()?.lane,
        })
    }

    /// The stretch of the open sequence in which the lane's items were looked for, once they were.
    pub(in crate::tui) fn searched(self, scene: Scene) -> Option<Span> {
        match self {
            Self::Tandem => Some(scene.session.repeats()?.searched),
            Self::Segments => Some(scene.segments()?.searched),
            Self::Families => Some(scene.families()?.searched),
            Self::Match => Some(scene.session.worker.result::<MatchJob>()?.searched),
            Self::Sample(_) => {
                let (session, at) = (scene.session, scene.sequence().offset + scene.session.cursor);
                Some(session.localise(session.lanes.as_ref()?.done_around(at)?))
            }
            Self::Cut | Self::Lit | Self::Annotation(_) | Self::Marks => None,
        }
    }

    /// Where the job that fills the lane stands: that of the stretch in view, until it is done.
    pub(in crate::tui) fn status(self, scene: Scene<'_>) -> Option<&Status> {
        let worker = &scene.session.worker;
        match self {
            Self::Tandem => worker.status::<TandemJob>().or(worker.status::<NearbyTandemJob>()),
            Self::Sample(_) => worker.status::<LanesJob>(),
            Self::Lit => worker.status::<FindJob>(),
            Self::Segments => status::<CoverJob>(worker).or(worker.status::<CoverIndexJob>()),
            Self::Families => status::<FamiliesJob>(worker),
            Self::Match => status::<MatchJob>(worker),
            Self::Cut | Self::Annotation(_) | Self::Marks => None,
        }
    }

    pub(in crate::tui) fn style(self) -> Style {
        match self {
            Self::Tandem => theme::repeat(0),
            Self::Lit | Self::Marks => theme::LIT,
            Self::Annotation(_) => theme::PLAIN.fg(theme::ORANGE),
            Self::Sample(_) => theme::WARNING,
            Self::Cut => theme::BAD,
            Self::Segments | Self::Families | Self::Match => theme::DIRECT,
        }
    }

    pub(in crate::tui) fn item(self, scene: Scene, index: usize) -> Option<Item> {
        let plain = |label, strand| Item { label, strand, style: self.style(), solid: None };
        let dispersed = |label, strand| Item {
            style: if strand == Strand::Reverse { theme::INVERTED } else { theme::DIRECT },
            ..plain(label, Some(strand))
        };
        Some(match self {
            Self::Cut | Self::Sample(_) | Self::Match => return None,
            Self::Tandem => {
                let label = repeat_label(&scene.session.repeats()?.list[index]).replace(" × ", "×");
                Item { style: theme::repeat(index), ..plain(label, None) }
            }
            Self::Lit => plain(String::new(), Some(scene.lit_copies()?.strands[index])),
            Self::Annotation(file) => {
                let feature = scene.features().get(file)?.feature(index);
                let name = if feature.name.is_empty() { &feature.kind } else { &feature.name };
                let solid = if feature.phase.is_some() { Solid::Coding } else { Solid::Exon };
                Item {
                    solid: is_part(feature).then_some(solid),
                    ..plain(name.to_string(), feature.strand)
                }
            }
            Self::Marks => plain(scene.browse.marks.1[index].clone(), None),
            Self::Segments => {
                let segment = &scene.segments()?.list[index];
                dispersed(
                    format!("×{}", commas(segment.direct + segment.inverted)),
                    segment.source_strand,
                )
            }
            Self::Families => {
                let families = scene.families()?;
                let (family, member) = families.item(index);
                let size = families.found.families[family].copies.len();
                dispersed(format!("F{} {}", family + 1, counted(size, "copy")), member.strand)
            }
        })
    }
}
