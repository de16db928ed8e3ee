//! Filtering and sorting the lists of records and repeats, which can be a million rows long.

use super::Repeats;
use crate::Result;
use crate::compare::search::Hit;
use crate::repeats::structure::canonical;
use crate::repeats::tandem::Repeat;
use crate::seq::Alphabet;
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
            rows.sort_by(|&a, &b| distance(a).total_cmp(&distance(b)));
        }
        Ok(rows)
    }
}

/// A column of the list of repeats.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum RepeatOrder {
    Start,
    Length,
    Period,
    Copies,
    Pure,
    Purity,
}

impl RepeatOrder {
    pub(crate) const ALL: [Self; 6] =
        [Self::Start, Self::Length, Self::Period, Self::Copies, Self::Pure, Self::Purity];

    pub(crate) fn name(self) -> &'static str {
        ["start", "length", "period", "copies", "pure", "purity"][self as usize]
    }

    /// The value as the list shows it.
    fn of(self, repeat: &Repeat, offset: usize) -> f64 {
        match self {
            Self::Start => (offset + repeat.span.start + 1) as f64,
            Self::Length => repeat.span.len() as f64,
            Self::Period => repeat.period() as f64,
            Self::Copies => repeat.copies,
            Self::Pure => repeat.longest_pure as f64,
            Self::Purity => repeat.purity * 100.0,
        }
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

/// The repeats that pass every word of the filter: a motif, in any rotation and on either strand,
/// or a comparison such as `copies>10`.
#[derive(PartialEq)]
pub(crate) struct RepeatListJob {
    pub(crate) repeats: Shared<Repeats>,
    pub(crate) alphabet: Alphabet,
    pub(crate) offset: usize,
    pub(crate) filter: String,
    pub(crate) order: RepeatOrder,
}

impl RepeatListJob {
    fn test(&self, word: &str) -> Box<dyn Fn(&Repeat) -> bool + '_> {
        let Some(bound) = Bound::parse(word) else {
            let wanted = canonical(word.to_ascii_uppercase().as_bytes(), self.alphabet);
            return Box::new(move |repeat| {
                repeat.period() == wanted.len() && canonical(&repeat.motif, self.alphabet) == wanted
            });
        };
        let column = RepeatOrder::ALL.into_iter().find(|column| column.name() == bound.column);
        Box::new(move |repeat| column.is_some_and(|it| bound.admits(it.of(repeat, self.offset))))
    }
}

impl Job for RepeatListJob {
    type Output = Vec<usize>;
    const NAME: &'static str = "filter";

    fn run(&self, _: &Context<Self>) -> Result<Self::Output> {
        let list = &self.repeats.list;
        let tests: Vec<_> = self.filter.split_whitespace().map(|word| self.test(word)).collect();
        let mut rows: Vec<_> =
            (0..list.len()).filter(|&row| tests.iter().all(|test| test(&list[row]))).collect();
        if self.order != RepeatOrder::Start {
            rows.sort_by(|&a, &b| {
                self.order.of(&list[b], 0).total_cmp(&self.order.of(&list[a], 0))
            });
        }
        Ok(rows)
    }
}
