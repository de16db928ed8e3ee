//! The loci that pass a filter, in an order. As the table grows, only its new rows are tested and
//! sorted, and then merged in.

use std::cmp::Ordering;

use super::{Concern, LocusRow, Rows};
use crate::Result;
use crate::io::genotype_table::Outcome;
use crate::loci::{Catalog, is_same_repeat};
use crate::seq::{Region, bare_name};
use crate::worker::jobs::lists::Bound;
use crate::worker::{Context, Job, Shared};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum LocusOrder {
    #[default]
    Worst,
    Place,
    Name,
    Longest,
    FewestReads,
}

impl LocusOrder {
    pub(crate) const ALL: [Self; 5] =
        [Self::Worst, Self::Place, Self::Name, Self::Longest, Self::FewestReads];

    pub(crate) fn name(self) -> &'static str {
        ["worst first", "by place", "by name", "longest first", "fewest reads first"][self as usize]
    }

    /// Rows that it does not tell apart stay in the order of the genome.
    fn compare(self, rows: &Rows, a: usize, b: usize) -> Ordering {
        let (x, y) = (&rows[a], &rows[b]);
        let order = match self {
            Self::Worst => (y.concern, y.has_notes).cmp(&(x.concern, x.has_notes)),
            Self::Place => Ordering::Equal,
            Self::Name => by_name(x.name.as_bytes(), y.name.as_bytes()),
            Self::Longest => y.longest.cmp(&x.longest),
            Self::FewestReads => x.reads.cmp(&y.reads),
        };
        order.then(a.cmp(&b))
    }
}

/// In any case, and with numbers by their value: ATXN2 comes before ATXN10.
fn by_name(a: &[u8], b: &[u8]) -> Ordering {
    fn parts(name: &[u8]) -> impl Iterator<Item = (usize, u8)> {
        let runs = name.chunk_by(|a, b| a.is_ascii_digit() && b.is_ascii_digit());
        runs.flat_map(|run| {
            let rank = if run[0].is_ascii_digit() { run.len() } else { usize::MAX };
            run.iter().map(move |letter| (rank, letter.to_ascii_uppercase()))
        })
    }
    parts(a).cmp(parts(b))
}

#[derive(Default)]
pub(crate) struct Listing {
    pub(crate) rows: Shared<Rows>,
    pub(crate) filter: String,
    pub(crate) order: LocusOrder,
    /// Indices of `rows`.
    pub(crate) shown: Vec<usize>,
}

impl Listing {
    /// Where the row of this index is shown, if it is.
    pub(crate) fn line_of(&self, row: usize) -> Option<usize> {
        let search = || self.shown.binary_search_by(|&it| self.order.compare(&self.rows, it, row));
        (row < self.rows.len()).then(search)?.ok()
    }

    pub(crate) fn row(&self, line: usize) -> Option<&LocusRow> {
        self.shown.get(line).map(|&row| &self.rows[row])
    }
}

#[derive(PartialEq)]
pub(crate) struct ListingJob {
    pub(crate) rows: Shared<Rows>,
    pub(crate) catalog: Shared<Catalog>,
    pub(crate) filter: String,
    pub(crate) order: LocusOrder,
    pub(crate) earlier: Shared<Listing>,
}

type Test<'a> = Box<dyn Fn(&LocusRow) -> bool + 'a>;

impl ListingJob {
    pub(crate) fn list(&self) -> Listing {
        let Self { rows, filter, order, earlier, .. } = self;
        let is_continued =
            rows.continues(&earlier.rows) && (filter, order) == (&earlier.filter, &earlier.order);
        let (first, mut old) =
            if is_continued { (earlier.rows.len(), &earlier.shown[..]) } else { (0, &[][..]) };
        let tests: Vec<_> = filter.split_whitespace().map(|word| self.test(word)).collect();
        // Loci without reads are only counted, until a filter asks for them.
        let passes = |row: &LocusRow| match tests.is_empty() {
            true => row.concern > Concern::NoReads,
            false => tests.iter().all(|test| test(row)),
        };
        let mut new: Vec<_> = (first..rows.len()).filter(|&row| passes(&rows[row])).collect();
        new.sort_by(|&a, &b| order.compare(rows, a, b));
        let mut shown = Vec::with_capacity(old.len() + new.len());
        for row in new {
            let before;
            (before, old) =
                old.split_at(old.partition_point(|&it| order.compare(rows, it, row).is_lt()));
            shown.extend(before);
            shown.push(row);
        }
        shown.extend(old);
        Listing { rows: rows.clone(), filter: filter.clone(), order: *order, shown }
    }

    /// A comparison, a region, a motif, or a part of a name, disease, class or note.
    fn test<'a>(&'a self, word: &'a str) -> Test<'a> {
        if let Some(bound) = Bound::parse(word) {
            return Box::new(move |row| {
                let admits = |value: usize| bound.admits(value as f64);
                match bound.column.as_str() {
                    "copies" => row.alleles().any(|allele| admits(allele.copies)),
                    "length" => row.alleles().any(|allele| admits(allele.length)),
                    "reads" => admits(row.reads),
                    _ => false,
                }
            });
        }
        let is_place = word.contains(':') || word.starts_with("chr");
        let place = Region::parse(word, |_| false).ok().filter(|_| is_place);
        let motif = word.to_ascii_uppercase().into_bytes();
        Box::new(move |row| {
            let has = |text: &str| {
                let mut parts = text.as_bytes().windows(word.len());
                parts.any(|part| part.eq_ignore_ascii_case(word.as_bytes()))
            };
            let has_outcome = |outcome: &Outcome| match outcome {
                Outcome::NoReads => word == "no-reads",
                Outcome::NotSought => word == "not-sought",
                Outcome::Failed(_) => has("failed"),
                Outcome::Called(alleles) => alleles.iter().any(|allele| {
                    has(&allele.notes)
                        || allele.class.is_some_and(|class| has(class.name()))
                        || allele.makeup.first().is_some_and(|it| is_same_repeat(&it.0, &motif))
                }),
            };
            has(&row.name)
                || row.outcomes.iter().any(has_outcome)
                || place.as_ref().zip(row.region.as_ref()).is_some_and(|(a, b)| meet(a, b))
                || row.locus(&self.catalog).is_some_and(|locus| {
                    has(&locus.disease)
                        || locus.is_named(word)
                        || is_same_repeat(&locus.motif, &motif)
                })
        })
    }
}

fn meet(a: &Region, b: &Region) -> bool {
    bare_name(&a.name) == bare_name(&b.name)
        && a.span.zip(b.span).is_none_or(|(a, b)| a.overlaps(b))
}

impl Job for ListingJob {
    type Output = Listing;
    const NAME: &'static str = "filter";

    fn run(&self, _: &Context<Self>) -> Result<Listing> {
        Ok(self.list())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn merging_batch_by_batch_gives_what_one_sort_does() {
        let (mut rng, catalog) = (fastrand::Rng::with_seed(1), Shared::new(Catalog::default()));
        for order in LocusOrder::ALL {
            let (mut rows, mut listing) = (Rows::new(Vec::new(), 0), Shared::default());
            for _ in 0..4 {
                let row = |_| {
                    let name = format!("L{}", rng.u8(..));
                    let mut row = LocusRow::new(name, None, None, Vec::new());
                    row.concern = if rng.bool() { Concern::Normal } else { Concern::Suspect };
                    (row.longest, row.reads) = (rng.usize(..9), rng.usize(..9));
                    row
                };
                (0..200).map(row).for_each(|row| rows.push(row, &catalog));
                let (rows, catalog) = (Shared::new(rows.clone()), catalog.clone());
                let job = ListingJob { rows, catalog, filter: "1".into(), order, earlier: listing };
                listing = Shared::new(job.list());
            }
            let mut all: Vec<_> =
                (0..rows.len()).filter(|&it| rows[it].name.contains('1')).collect();
            all.sort_by(|&a, &b| order.compare(&rows, a, b));
            assert_eq!(listing.shown, all);
            assert_eq!(listing.line_of(all[17]), Some(17));
        }
    }

    #[test]
    fn numbers_in_names_go_by_their_value() {
        let mut names = ["ATXN10", "atxn2", "ATXN8OS", "AR", "ATXN"];
        names.sort_by(|a, b| by_name(a.as_bytes(), b.as_bytes()));
        assert_eq!(names, ["AR", "ATXN", "atxn2", "ATXN8OS", "ATXN10"]);
    }
}
