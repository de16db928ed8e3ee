//! Searching whole records, or the stretches of them that fall to a shard.

use std::borrow::Borrow;

use crate::Result;
use crate::cli::shard::Portion;
use crate::cli::{bar, batch};
use crate::repeats::tandem::{self, Params, Repeat, Splitter};
use crate::seq::{Sequence, Span};

/// Bases to search, and the span of them whose repeats are wanted.
pub(super) struct Stretch {
    pub(super) window: Sequence,
    pub(super) own: Span,
    /// Whether it opens its record.
    pub(super) is_first: bool,
}

impl Borrow<Sequence> for Stretch {
    fn borrow(&self) -> &Sequence {
        &self.window
    }
}

impl Stretch {
    fn new(Portion { source, span, is_first }: Portion, params: &Params) -> Result<Self> {
        let length = source.len();
        let (window, own) = if span.len() == length {
            let record = source.into_whole()?;
            let whole = Span::new(0, record.len());
            (record, whole)
        } else {
            Splitter { length, read: |span| source.read(span), params }.stretch(span)?
        };
        Ok(Self { window, own, is_first })
    }
}

/// Calls `emit` with each stretch and its repeats, in order.
pub(super) fn search(
    portions: impl Iterator<Item = Result<Portion>>,
    params: &Params,
    emit: impl FnMut(&Stretch, Vec<Repeat>) -> Result<()>,
) -> Result<()> {
    batch::each_record(
        portions.map(|portion| Stretch::new(portion?, params)),
        &bar::progress(),
        |Stretch { window, own, .. }, progress| {
            let mut repeats = tandem::find(&window.letters, window.alphabet, params, progress)?;
            repeats.retain(|repeat| own.contains(repeat.span.start));
            Ok(repeats)
        },
        emit,
    )
}
