//! The loci that pass a filter, in an order. As the table grows, only its new rows are tested and
//! sorted, and then merged in.

use std::cmp::Ordering;

use super::{Concern, LocusRow, Rank, Rows};
use crate::Result;
use crate::io::genotype_table::{AlleleRow, Outcome};
use crate::loci::{Catalog, is_same_repeat};
use crate::ordering::Order;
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

    fn of(self, (x, a): (Rank, &str), (y, b): (Rank, &str)) -> Ordering {
        match self {
            Self::Worst => (y.concern, y.has_notes).cmp(&(x.concern, x.has_notes)),
            Self::Place => Ordering::Equal,
            Self::Name => by_name(a.as_bytes(), b.as_bytes()),
            Self::Longest => y.longest.cmp(&x.longest),
            Self::FewestReads => x.reads.cmp(&y.reads),
        }
    }

    /// By one sample, or by all. Rows that it does not tell apart stay in the order of the genome.
    fn compare(self, rows: &Rows, sample: Option<usize>, a: usize, b: usize) -> Ordering {
        let key = |row: usize| (rows[row].rank_of(sample), rows[row].name.as_str());
        self.of(key(a), key(b)).then(a.cmp(&b))
    }
}

/// The samples of one locus that pass a filter, in an order. Among equal findings, the longest is first.
pub(crate) fn list_samples(
    rows: &Rows,
    row: &LocusRow,
    filter: &str,
    order: LocusOrder,
) -> Vec<usize> {
    let passes = |&sample: &usize, word: &str| {
        let outcome = &row.outcomes[sample];
        match Bound::parse(word) {
            Some(bound) => is_within(&bound, row, Some(sample)),
            None => contains(&rows.samples[sample].name, word) || has_word(outcome, word),
        }
    };
    let all = 0..row.outcomes.len();
    let mut samples: Vec<_> =
        all.filter(|it| filter.split_whitespace().all(|word| passes(it, word))).collect();
    let ranks: Vec<_> = row.outcomes.chunks(1).map(Rank::of).collect();
    let key = |sample: usize| {
        (Rank { has_notes: false, ..ranks[sample] }, rows.samples[sample].name.as_str())
    };
    samples.order_by(|&a, &b| {
        let then = if order == LocusOrder::Worst { LocusOrder::Longest } else { order };
        order.of(key(a), key(b)).then(then.of(key(a), key(b)))
    });
    samples
}

fn contains(text: &str, word: &str) -> bool {
    text.as_bytes().windows(word.len()).any(|part| part.eq_ignore_ascii_case(word.as_bytes()))
}

fn is_within(bound: &Bound, row: &LocusRow, sample: Option<usize>) -> bool {
    let admits = |value: usize| bound.admits(value as f64);
    let mut alleles = row.outcomes_of(sample).iter().flat_map(Outcome::alleles);
    match bound.column.as_str() {
        "copies" => alleles.any(|allele| admits(allele.copies)),
        "length" => alleles.any(|allele| admits(allele.length)),
        "quality" | "gq" => {
            alleles.any(|allele| allele.quality.is_some_and(|it| admits(it.into())))
        }
        "controls" => alleles.any(|allele| allele.controls.is_some_and(|it| admits(it[0]))),
        "reads" => admits(row.rank_of(sample).reads),
        _ => false,
    }
}

/// Whether `word` is a part of its finding, or of a class or note, or is its motif.
fn has_word(outcome: &Outcome, word: &str) -> bool {
    let has = |allele: &AlleleRow| {
        contains(&allele.notes, word)
            || allele.class.is_some_and(|class| contains(class.name(), word))
            || allele.finding.is_some_and(|finding| contains(finding.name(), word))
            || allele.makeup.first().is_some_and(|it| {
                it.0.len() == word.len()
                    && is_same_repeat(&it.0, word.to_ascii_uppercase().as_bytes())
            })
    };
    match outcome {
        Outcome::NoReads => word == "no-reads",
        Outcome::NotSought => word == "not-sought",
        Outcome::Failed(_) => contains("failed", word),
        Outcome::Called(alleles) => alleles.iter().any(has),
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
    /// The sample that a word of the filter names. The rows are then those of that sample alone.
    pub(crate) focus: Option<usize>,
    /// Indices of `rows`.
    pub(crate) shown: Vec<usize>,
}

impl Listing {
    /// Where the row of this index is shown, if it is.
    pub(crate) fn line_of(&self, row: usize) -> Option<usize> {
        let search = || {
            self.shown.binary_search_by(|&it| self.order.compare(&self.rows, self.focus, it, row))
        };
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
        let named = |word: &str| {
            let mut samples = rows.samples.iter();
            samples
                .position(|it| it.name.eq_ignore_ascii_case(word))
                .filter(|_| rows.samples.len() > 1)
        };
        let focus = named(filter.trim()).or_else(|| filter.split_whitespace().find_map(named));
        let words = filter
            .split_whitespace()
            .filter(|word| named(word).is_none() && named(filter.trim()).is_none());
        let tests: Vec<_> = words.map(|word| self.test(word, focus)).collect();
        // Loci without reads are only counted, until a filter asks for them.
        let passes = |row: &LocusRow| match tests.is_empty() {
            true => row.rank_of(focus).concern > Concern::NoReads,
            false => tests.iter().all(|test| test(row)),
        };
        let mut new: Vec<_> = (first..rows.len()).filter(|&row| passes(&rows[row])).collect();
        new.order_by(|&a, &b| order.compare(rows, focus, a, b));
        let mut shown = Vec::with_capacity(old.len() + new.len());
        for row in new {
            let before;
            (before, old) = old
                .split_at(old.partition_point(|&it| order.compare(rows, focus, it, row).is_lt()));
            shown.extend(before);
            shown.push(row);
        }
        shown.extend(old);
        Listing { rows: rows.clone(), filter: filter.clone(), order: *order, focus, shown }
    }

    /// A comparison, a region, a motif, or a part of a name, disease, finding, class or note.
    fn test<'a>(&'a self, word: &'a str, sample: Option<usize>) -> Test<'a> {
        if let Some(bound) = Bound::parse(word) {
            return Box::new(move |row| is_within(&bound, row, sample));
        }
        let is_place = word.contains(':') || word.starts_with("chr");
        let place = Region::parse(word, |_| false).ok().filter(|_| is_place);
        let motif = word.to_ascii_uppercase().into_bytes();
        Box::new(move |row| {
            contains(&row.name, word)
                || row.outcomes_of(sample).iter().any(|outcome| has_word(outcome, word))
                || place.as_ref().zip(row.region.as_ref()).is_some_and(|(a, b)| meet(a, b))
                || row.locus(&self.catalog).is_some_and(|locus| {
                    contains(&locus.disease, word)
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
    use crate::io::genotype_table::LocusGenotypes;

    #[test]
    fn merging_batch_by_batch_gives_what_one_sort_does() {
        let (mut rng, catalog) = (fastrand::Rng::with_seed(1), Shared::new(Catalog::default()));
        for order in LocusOrder::ALL {
            let (mut rows, mut listing) = (Rows::new(Vec::new(), 0), Shared::default());
            for _ in 0..4 {
                let row = |_| {
                    let name = format!("L{}", rng.u8(..));
                    let mut row = LocusRow::new(LocusGenotypes { name, ..Default::default() });
                    row.rank.concern = if rng.bool() { Concern::Normal } else { Concern::Failed };
                    (row.rank.longest, row.rank.reads) = (rng.usize(..9), rng.usize(..9));
                    row
                };
                (0..200).map(row).for_each(|row| rows.push(row, &catalog));
                let (rows, catalog) = (Shared::new(rows.clone()), catalog.clone());
                let job = ListingJob { rows, catalog, filter: "1".into(), order, earlier: listing };
                listing = Shared::new(job.list());
            }
            let mut all: Vec<_> =
                (0..rows.len()).filter(|&it| rows[it].name.contains('1')).collect();
            all.sort_by(|&a, &b| order.compare(&rows, None, a, b));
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
