//! The tandem lane: the neighbourhood of the cursor first, then the whole record.

use std::collections::HashMap;

use super::Piece;
use crate::io::tandem_table::SavedRepeat;
use crate::ordering::Order;
use crate::repeats::tandem::{self, Params, Repeat};
use crate::seq::{Intervals, Sequence, Span};
use crate::worker::{Context, Job, Shared};
use crate::{Progress, Result};

/// The rows of a `tandem` table, by record.
pub(crate) type SavedRepeats = HashMap<String, Vec<SavedRepeat>>;

pub(crate) struct Repeats {
    pub(crate) list: Vec<Repeat>,
    pub(crate) lane: Intervals,
    /// The stretch in which they were looked for.
    pub(crate) searched: Span,
}

impl Repeats {
    fn new(list: Vec<Repeat>, searched: Span) -> Self {
        Self { lane: list.iter().map(|repeat| repeat.span).collect(), list, searched }
    }

    fn find(piece: &Piece, params: &Params, progress: &Progress) -> Result<Self> {
        let found = tandem::find(piece.stored(), piece.sequence.alphabet, params, progress)?;
        let list = found.into_iter().map(|repeat| repeat.shifted(piece.span.start)).collect();
        Ok(Self::new(list, piece.span))
    }
}

#[derive(PartialEq)]
pub(crate) struct NearbyTandemJob {
    pub(crate) piece: Piece,
    pub(crate) params: Params,
}

impl Job for NearbyTandemJob {
    type Output = Repeats;
    const NAME: &'static str = "tandem";

    fn run(&self, context: &Context<Self>) -> Result<Repeats> {
        Repeats::find(&self.piece, &self.params, context.progress)
    }
}

#[derive(PartialEq)]
pub(crate) enum TandemJob {
    Find(Shared<Sequence>, Params),
    /// Takes the record's rows from a table, and computes nothing again.
    Restore(Shared<Sequence>, Shared<SavedRepeats>),
}

impl Job for TandemJob {
    type Output = Repeats;
    const NAME: &'static str = "tandem";
    const PARALLEL: bool = true;

    fn run(&self, context: &Context<Self>) -> Result<Repeats> {
        match self {
            Self::Find(sequence, params) => {
                Repeats::find(&Piece::whole(sequence), params, context.progress)
            }
            Self::Restore(sequence, table) => {
                let rows = table.get(&sequence.name).into_iter().flatten();
                let restored = rows.filter_map(|row| row.restore(sequence).transpose());
                let mut list = restored.collect::<Result<Vec<_>>>()?;
                list.order_by_key(|repeat| repeat.span);
                Ok(Repeats::new(list, Span::new(0, sequence.len())))
            }
        }
    }
}
