//! The repeats that pass a filter, in an order.

use super::{RepeatRow, RepeatRows};
use crate::Result;
use crate::repeats::structure::{canonical, is_rotation};
use crate::seq::Alphabet;
use crate::worker::jobs::lists::Bound;
use crate::worker::{Context, Job, Records, Shared};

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
    fn of(self, row: &RepeatRow) -> f64 {
        match self {
            Self::Start => (row.span.start + 1) as f64,
            Self::Length => row.span.len() as f64,
            Self::Period => row.motif.len() as f64,
            Self::Copies => row.copies,
            Self::Pure => row.longest_pure as f64,
            Self::Purity => row.purity * 100.0,
        }
    }
}

#[derive(PartialEq)]
pub(crate) struct RepeatListJob {
    pub(crate) rows: Shared<RepeatRows>,
    pub(crate) records: Records,
    pub(crate) filter: String,
    pub(crate) order: RepeatOrder,
}

pub(crate) struct RepeatListing {
    pub(crate) rows: Shared<RepeatRows>,
    pub(crate) filter: String,
    pub(crate) order: RepeatOrder,
    /// Indices of `rows`.
    pub(crate) shown: Shared<Vec<usize>>,
}

type Test<'a> = Box<dyn FnMut(&RepeatRow) -> bool + 'a>;

impl RepeatListJob {
    /// `copies>10` or `gene=GAA`; else a motif or residues, if any row has them; else a part of a name.
    fn test<'a>(&'a self, word: &'a str) -> Test<'a> {
        let (column, value) = word.split_once('=').unwrap_or(("", word));
        let unit = value.to_ascii_uppercase().into_bytes();
        let [dna, protein] = [Alphabet::Dna, Alphabet::Protein].map(|it| canonical(&unit, it));
        let is_motif = move |row: &RepeatRow| {
            let wanted = if row.alphabet == Alphabet::Dna { &dna } else { &protein };
            row.motif.len() == wanted.len() && canonical(&row.motif, row.alphabet) == *wanted
        };
        let spells = move |row: &RepeatRow| {
            row.in_gene.as_ref().is_some_and(|it| is_rotation(it.residues.as_bytes(), &unit))
        };
        let in_gene = move |row: &RepeatRow| {
            row.in_gene.as_ref().is_some_and(|it| it.gene.eq_ignore_ascii_case(value))
        };
        let in_feature = move |row: &RepeatRow| {
            row.in_gene.as_ref().is_some_and(|it| it.feature.eq_ignore_ascii_case(value))
        };
        let mut in_record = self.record_test(value);
        match (&*column.to_ascii_lowercase(), Bound::parse(word)) {
            ("gene" | "feature" | "residues" | "motif" | "record", _) if value.is_empty() => {
                Box::new(|_| true)
            }
            ("gene", _) => Box::new(in_gene),
            ("feature", _) => Box::new(in_feature),
            ("residues", _) => Box::new(spells),
            ("motif", _) => Box::new(is_motif),
            ("record", _) => in_record,
            (_, Some(bound)) => {
                let column =
                    RepeatOrder::ALL.into_iter().find(|column| column.name() == bound.column);
                Box::new(move |row| column.is_some_and(|it| bound.admits(it.of(row))))
            }
            _ if self.rows.iter().any(&is_motif) => Box::new(is_motif),
            _ if self.rows.iter().any(&spells) => Box::new(spells),
            // A letter or two are in nearly every header.
            _ if value.len() <= 2 => Box::new(in_gene),
            _ => Box::new(move |row| in_gene(row) || in_feature(row) || in_record(row)),
        }
    }

    /// Whether the header of a row's record holds `text`, in any case.
    fn record_test(&self, text: &str) -> Test<'_> {
        let (text, mut last) = (text.to_ascii_lowercase(), (usize::MAX, false));
        Box::new(move |row| {
            if last.0 != row.record {
                let header = self.records.get(row.record).map(|it| [it.name(), it.description()]);
                last = (
                    row.record,
                    header.iter().flatten().any(|it| it.to_ascii_lowercase().contains(&text)),
                );
            }
            last.1
        })
    }
}

impl Job for RepeatListJob {
    type Output = RepeatListing;
    const NAME: &'static str = "filter";

    fn run(&self, context: &Context<Self>) -> Result<RepeatListing> {
        let Self { rows, filter, order, .. } = self;
        let mut tests: Vec<_> = filter.split_whitespace().map(|word| self.test(word)).collect();
        let mut passed = Vec::new();
        for (index, row) in rows.iter().enumerate() {
            context.progress.check()?;
            passed.extend(tests.iter_mut().all(|test| test(row)).then(|| (order.of(row), index)));
        }
        if *order != RepeatOrder::Start {
            passed.sort_by(|a, b| b.0.total_cmp(&a.0));
        }
        let shown = Shared::new(passed.into_iter().map(|it| it.1).collect());
        Ok(RepeatListing { rows: rows.clone(), filter: filter.clone(), order: *order, shown })
    }
}
