//! What is lit up: the occurrences of a motif, the copies of a segment or family, or one match.

use super::{Browse, Lane, Scene};
use crate::ordering::Order;
use crate::seq::{Sequence, Span, Strand};
use crate::worker::Shared;
use crate::worker::jobs::{Copies, FamilyJob, FindJob, Piece, Subject};

pub(in crate::tui) struct Lit {
    pub(in crate::tui) label: String,
    /// The lane whose item this is; [`Lane::Lit`] for a motif.
    pub(in crate::tui) lane: Lane,
    pub(super) source: Source,
    /// Copies to align with, which may lie in other records.
    mates: Vec<Piece>,
    /// A family that is yet to be shown whole, and the copy at which it was opened.
    family: Option<(FamilyJob, usize)>,
}

pub(super) enum Source {
    /// The copies are wherever these bases occur.
    Pattern(Shared<Vec<u8>>),
    Listed(Shared<Copies>),
    /// No copies: the match under the cursor is shown.
    Match,
}

/// Those of `pieces` that lie in `sequence`.
fn listed(pieces: &[Piece], sequence: &Shared<Sequence>) -> Source {
    let here = pieces.iter().filter(|piece| piece.sequence == *sequence);
    let mut here: Vec<_> = here.map(|piece| (piece.span, piece.strand)).collect();
    here.order();
    Source::Listed(Shared::new(Copies::new(here.into_iter())))
}

impl Lit {
    pub(super) fn motif(pattern: &str) -> Self {
        let label = pattern.to_ascii_uppercase();
        let source = Source::Pattern(Shared::new(label.clone().into_bytes()));
        Self { label, lane: Lane::Lit, source, mates: Vec::new(), family: None }
    }

    /// The item of `lane` under the cursor.
    pub(super) fn under_cursor(scene: Scene, lane: Lane) -> Option<Self> {
        let item = || lane.intervals(scene)?.at(scene.session.cursor);
        let own = scene.sequence();
        let mut opened = None;
        let (label, source, mates) = match lane {
            Lane::Segments => {
                let segments = scene.segments()?;
                let segment = &segments.list[item()?];
                let piece = Piece::forward(own, segment.span);
                let span = Span::new(0, segment.span.len()).shifted(segment.source_start);
                let mate = Piece {
                    sequence: segments.source.clone(),
                    span,
                    strand: segment.source_strand,
                };
                (
                    "segment".to_owned(),
                    Source::Pattern(Shared::new(piece.letters())),
                    vec![piece, mate],
                )
            }
            Lane::Families => {
                let families = scene.families()?;
                let family = families.item(item()?).0;
                opened =
                    Some((FamilyJob { lane: families.clone(), family }, families.place(item()?)));
                let mates = families.pieces(family);
                (format!("family F{}", family + 1), listed(&mates, own), mates)
            }
            Lane::Match if scene.session.compared().is_some() => {
                ("match".to_owned(), Source::Match, Vec::new())
            }
            _ => return None,
        };
        Some(Self { label, lane, source, mates, family: opened })
    }

    /// A stretch of the open record and its likeness elsewhere, as a dot of the dot plot gives them.
    pub(super) fn pair(own: Piece, mate: Piece) -> Self {
        let mates = vec![own, mate];
        Self {
            label: "dot".to_owned(),
            lane: Lane::Lit,
            source: listed(&mates, &mates[0].sequence),
            mates,
            family: None,
        }
    }

    /// Whether it means something in any record.
    pub(super) fn is_motif(&self) -> bool {
        self.has_copies() && self.mates.is_empty()
    }

    pub(super) fn pattern(&self) -> Option<&Shared<Vec<u8>>> {
        match &self.source {
            Source::Pattern(pattern) if self.is_motif() => Some(pattern),
            _ => None,
        }
    }

    pub(super) fn has_copies(&self) -> bool {
        !matches!(self.source, Source::Match)
    }
}

impl Browse {
    /// The family that has just been lit up, once.
    pub(in crate::tui) fn take_opened_family(&mut self) -> Option<(FamilyJob, usize)> {
        self.lit.as_mut()?.family.take()
    }
}

impl<'a> Scene<'a> {
    pub(in crate::tui) fn lit_copies(self) -> Option<&'a Shared<Copies>> {
        match &self.browse.lit.as_ref()?.source {
            Source::Pattern(_) => self.session.worker.result::<FindJob>(),
            Source::Listed(copies) => Some(copies),
            Source::Match => None,
        }
    }

    /// What the Alignment pane shows for the lit thing under the cursor.
    pub(super) fn lit_subject(self) -> Option<Subject> {
        let (lit, session) = (self.browse.lit.as_ref()?, self.session);
        if !lit.has_copies() {
            let (x, y) = (self.sequence().clone(), session.compared()?.clone());
            return Some(Subject::Match {
                x,
                y,
                k: session.settings.matches.k,
                position: session.cursor,
            });
        }
        let copies = self.lit_copies()?;
        let item = copies.lane.at(session.cursor)?;
        let own = Piece::forward(self.sequence(), copies.lane.spans()[item]);
        let place = lit
            .mates
            .iter()
            .position(|mate| mate.sequence == own.sequence && mate.span == own.span);
        let mut mate =
            lit.mates.get(place.map_or(0, |place| (place + 1) % lit.mates.len()))?.clone();
        // The copy under the cursor is shown as the record reads, so its mate turns instead.
        if copies.strands[item] == Strand::Reverse {
            mate.strand = mate.strand.flipped();
        }
        Some(Subject::Copies(own, mate))
    }
}
