//! The families lane.

use super::{Piece, if_larger};
use crate::Result;
use crate::repeats::families::{self, Families, Member, Params};
use crate::seq::{Sequence, Span};
use crate::worker::{Context, Intervals, Job, Records, Shared};

/// More letters than this wait for the user's word.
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
        let letters = self.others.as_ref().map_or(self.piece.span.len(), Records::letters);
        if_larger(letters, MOST_UNASKED).or_else(|| {
            self.params
                .warning(letters, self.piece.sequence.alphabet)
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
        let mut letters: Vec<_> = records.iter().map(|record| &record.letters[..]).collect();
        letters[0] = self.piece.stored();
        let mut found = families::find(&letters, own.alphabet, &self.params, context.progress)?;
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
