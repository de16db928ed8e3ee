//! The families lane, and the alignment of one family.

use super::{Piece, if_larger};
use crate::Result;
use crate::compare::{Op, Run};
use crate::repeats::families::{self, AlignedFamily, Families, Member, Params};
use crate::seq::{Intervals, Sequence, Span};
use crate::worker::{Context, Job, Records, Shared};

/// More bases than this wait for `R`.
const MOST_UNASKED: usize = 8_000_000;

pub(crate) struct FamilyLane {
    /// The stretch of the open sequence in which they were looked for.
    pub(crate) searched: Span,
    pub(crate) found: Families,
    pub(crate) lane: Intervals,
    /// The family of each item of the lane, and its place among that family's copies.
    items: Vec<(usize, usize)>,
    /// The records that were searched, the open one first.
    records: Vec<Shared<Sequence>>,
}

impl FamilyLane {
    /// An item's family, and the copy that it is.
    pub(crate) fn item(&self, item: usize) -> (usize, &Member) {
        let (family, copy) = self.items[item];
        (family, &self.found.families[family].copies[copy])
    }

    /// The place of an item among the copies of its family.
    pub(crate) fn place(&self, item: usize) -> usize {
        self.items[item].1
    }

    /// The record that holds a copy.
    pub(crate) fn record(&self, copy: &Member) -> &Sequence {
        &self.records[copy.record]
    }

    pub(crate) fn pieces(&self, family: usize) -> Vec<Piece> {
        let piece = |copy: &Member| Piece {
            sequence: self.records[copy.record].clone(),
            span: copy.span,
            strand: copy.strand,
        };
        self.found.families[family].copies.iter().map(piece).collect()
    }
}

#[derive(PartialEq)]
pub(crate) struct FamiliesJob {
    pub(crate) piece: Piece,
    /// All records, when copies are sought across them.
    pub(crate) others: Option<Records>,
    pub(crate) params: Params,
}

impl Job for FamiliesJob {
    type Output = FamilyLane;
    const NAME: &'static str = "families";
    const PARALLEL: bool = true;

    fn warning(&self) -> Option<String> {
        let bases = self.others.as_ref().map_or(self.piece.span.len(), Records::letters);
        if_larger(bases, MOST_UNASKED).or_else(|| {
            self.params
                .warning(bases, self.piece.sequence.alphabet)
                .map(|_| "slow with this L and d".to_owned())
        })
    }

    fn run(&self, context: &Context<Self>) -> Result<FamilyLane> {
        let (own, searched) = (&self.piece.sequence, self.piece.span);
        let mut records = self
            .others
            .as_ref()
            .map_or(Ok(Vec::new()), |others| others.fetch_all(context.progress))?;
        records.retain(|other| other.name != own.name && other.alphabet == own.alphabet);
        records.insert(0, own.clone());
        let mut bases: Vec<_> = records.iter().map(|record| &record.letters[..]).collect();
        bases[0] = self.piece.stored();
        let mut found = families::find(&bases, own.alphabet, &self.params, context.progress)?;
        let copies = found.families.iter_mut().flat_map(|family| &mut family.copies);
        for copy in copies.filter(|copy| copy.record == 0) {
            (copy.span, copy.core) =
                (copy.span.shifted(searched.start), copy.core.shifted(searched.start));
        }

        let mut items = Vec::new();
        for (index, family) in found.families.iter().enumerate() {
            let here = family.copies.iter().enumerate().filter(|(_, copy)| copy.record == 0);
            items.extend(here.map(|(place, copy)| (copy.span, (index, place))));
        }
        items.sort();
        let (lane, items) =
            (items.iter().map(|item| item.0).collect(), items.iter().map(|item| item.1).collect());
        Ok(FamilyLane { searched, found, lane, items, records })
    }
}

/// A family under its consensus, in the form that is drawn.
pub(crate) struct FamilyPicture {
    pub(crate) aligned: AlignedFamily,
    /// For each copy, where it differs from the consensus, from left to right.
    pub(crate) variants: Vec<Vec<Variant>>,
}

/// A substitution of one base, or a whole gap.
#[derive(Clone, Copy)]
pub(crate) struct Variant {
    pub(crate) op: Op,
    pub(crate) len: usize,
    /// The bases of the consensus that it is drawn at. An insertion has the one before it.
    pub(crate) span: Span,
    /// Where it starts in the copy.
    pub(crate) in_copy: usize,
}

#[derive(Clone, PartialEq)]
pub(crate) struct FamilyJob {
    pub(crate) lane: Shared<FamilyLane>,
    pub(crate) family: usize,
}

impl FamilyJob {
    pub(crate) fn copies(&self) -> &[Member] {
        &self.lane.found.families[self.family].copies
    }
}

impl Job for FamilyJob {
    type Output = FamilyPicture;
    const NAME: &'static str = "family";
    const PARALLEL: bool = true;

    fn run(&self, context: &Context<Self>) -> Result<FamilyPicture> {
        let FamilyLane { found, records, .. } = &*self.lane;
        let sequences: Vec<_> = records.iter().map(|record| &record.letters[..]).collect();
        let family = &found.families[self.family];
        let aligned = family.align(&sequences, records[0].alphabet, context.progress)?;
        let copies = aligned.copies.iter().map(|copy| copy.alignment.placed_runs());
        let variants = copies.map(|runs| runs.flat_map(variants).collect()).collect();
        Ok(FamilyPicture { aligned, variants })
    }
}

fn variants((Run { op, len }, a, b): (Run, usize, usize)) -> impl Iterator<Item = Variant> {
    let (count, len, span) = match op {
        Op::Match => (0, 0, Span::default()),
        Op::Mismatch => (len, 1, Span::new(a, a + 1)),
        Op::Deletion => (1, len, Span::new(a, a + len)),
        Op::Insertion => (1, len, Span::new(0, 1).shifted(a.saturating_sub(1))),
    };
    (0..count).map(move |step| Variant { op, len, span: span.shifted(step), in_copy: b + step })
}
