//! The distance of `search` from the open record to each of the others.

use super::{if_larger, if_long};
use crate::Result;
use crate::compare::search::{Hit, Method, Params, estimate, search};
use crate::seq::Sequence;
use crate::worker::{Context, Job, Records, Shared};

/// Reading and reducing more bases than this waits for the user's word.
const MOST_UNASKED: usize = 50_000_000;

#[derive(PartialEq)]
pub(crate) struct SearchJob {
    pub(crate) query: Shared<Sequence>,
    pub(crate) records: Records,
    pub(crate) method: Method,
}

impl Job for SearchJob {
    /// For each record, unless it is empty or of the other alphabet.
    type Output = Vec<Option<Hit>>;
    const NAME: &'static str = "search";
    const PARALLEL: bool = true;

    fn warning(&self) -> Option<String> {
        let bases = self.records.letters();
        let others = bases.saturating_sub(self.query.len());
        if_long(estimate(self.query.len(), others, self.query.alphabet))
            .or_else(|| if_larger(bases, MOST_UNASKED))
    }

    fn run(&self, context: &Context<Self>) -> Result<Self::Output> {
        let (all, query) = (self.records.fetch_all(context.progress)?, &self.query);
        let comparable = all.iter().enumerate().filter(|(_, record)| {
            record.alphabet == query.alphabet && !record.is_empty() && record.name != query.name
        });
        let (indices, entries): (Vec<_>, Vec<_>) =
            comparable.map(|(index, record)| (index, &record.letters[..])).unzip();
        let params = Params::new(self.method, entries.len());
        let ranked =
            search(&[&query.letters], &entries, query.alphabet, &params, context.progress)?;
        let mut hits = vec![None; all.len()];
        ranked.into_iter().flatten().for_each(|hit| hits[indices[hit.entry]] = Some(hit));
        Ok(hits)
    }
}
