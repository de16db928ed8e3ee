//! Filtering the list of records, which can be a million rows long, and the tests that all lists take.

use crate::Result;
use crate::compare::search::Hit;
use crate::ordering::Order;
use crate::worker::{Context, Job, Record, Records, Shared};

/// The records whose name or description holds every word of the filter, in any case.
#[derive(PartialEq)]
pub(crate) struct RecordListJob {
    pub(crate) records: Records,
    pub(crate) filter: String,
    /// If given, the nearest records come first.
    pub(crate) hits: Option<Shared<Vec<Option<Hit>>>>,
}

impl Job for RecordListJob {
    type Output = Vec<usize>;
    const NAME: &'static str = "filter";

    fn run(&self, context: &Context<Self>) -> Result<Self::Output> {
        let filter = self.filter.to_ascii_lowercase();
        let words: Vec<_> = filter.split_whitespace().map(memchr::memmem::Finder::new).collect();
        let mut header = Vec::new();
        let mut passes = |record: &Record| {
            header.clear();
            [record.name(), " ", record.description()]
                .iter()
                .for_each(|part| header.extend(part.as_bytes()));
            header.make_ascii_lowercase();
            words.iter().all(|word| word.find(&header).is_some())
        };
        let mut rows = Vec::new();
        for (index, record) in self.records.iter().enumerate() {
            context.progress.check()?;
            if words.is_empty() || passes(record) {
                rows.push(index);
            }
        }
        if let Some(hits) = &self.hits {
            let distance = |row: usize| {
                hits.get(row).copied().flatten().map_or(f64::INFINITY, |hit| hit.distance)
            };
            rows.order_by(|&a, &b| distance(a).total_cmp(&distance(b)));
        }
        Ok(rows)
    }
}

/// A word of a filter that compares a column with a number, as `copies>10` does.
pub(super) struct Bound {
    /// In lower case.
    pub(super) column: String,
    signs: String,
    /// `None` while it is still being typed, and NaN if it is no number.
    number: Option<f64>,
}

impl Bound {
    pub(super) fn parse(word: &str) -> Option<Self> {
        let (column, rest) = word.split_at(word.find(['<', '>', '='])?);
        let number = rest.trim_start_matches(['<', '>', '=']);
        let parse = || number.replace([',', '%'], "").parse().unwrap_or(f64::NAN);
        Some(Self {
            column: column.to_ascii_lowercase(),
            signs: rest[..rest.len() - number.len()].to_owned(),
            number: (!number.is_empty()).then(parse),
        })
    }

    pub(super) fn admits(&self, value: f64) -> bool {
        let has_sign = |order| self.signs.contains(['<', '=', '>'][(order as isize + 1) as usize]);
        self.number.is_none_or(|number| value.partial_cmp(&number).is_some_and(has_sign))
    }
}
