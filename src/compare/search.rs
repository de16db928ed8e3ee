//! Ranking the entries of a database by their distance from a query, with tandem repeats reduced.
//!
//! This is the search that Freschi and Bogliolo (2012) measure by selectivity and ranking error.
//! Every entry is compared whole, so the ranking is exact for the method's distance.

use std::borrow::Cow;
use std::time::Duration;

use rayon::prelude::*;

use super::edit::Targets;
pub use super::reduction::{Method, Reduction};
use crate::seq::{Alphabet, Strand, reverse_complement};
use crate::{Progress, Result};

/// Entries are compared in batches of about this many bases. A batch fits the processor's cache,
/// and a single query still keeps every core busy.
const BATCH_BASES: usize = 1 << 16;

/// The time for one cell of an edit matrix, for the estimate.
const CELL_SECONDS: f64 = 8e-12;

/// How entries are ranked.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Params {
    /// The distance.
    pub method: Method,
    /// The most entries that are reported for a query.
    pub top: usize,
}

impl Params {
    /// The `top` nearest entries by `method`.
    pub fn new(method: Method, top: usize) -> Self {
        Self { method, top }
    }
}

impl Default for Params {
    fn default() -> Self {
        Self::new(Method::default(), 10)
    }
}

/// An entry, and how near it is to a query.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Hit {
    /// The index of the entry.
    pub entry: usize,
    /// Its distance from the nearer strand of the query.
    pub distance: f64,
    /// That strand: the forward one on a tie, and for proteins.
    pub strand: Strand,
}

/// For each query, its nearest entries: the nearest first, and ties in the order of `entries`.
///
/// Each entry is reduced once. The time grows with the product of the two total lengths.
///
/// ```
/// use repscope::compare::search::{Params, search};
/// use repscope::{Progress, seq::Alphabet};
///
/// let query: &[u8] = b"GATTCAGCAGCAGCAGCAGCAGCAGTCCA";
/// let entries: [&[u8]; 2] = [b"GATTCAGGAGCTGCAGAAGCATCAGTCCA", b"GATTCAGTCCA"];
/// let hits = search(&[query], &entries, Alphabet::Dna, &Params::default(), &Progress::default())?;
/// assert_eq!((hits[0][0].entry, hits[0][0].distance), (1, 0.0));
/// # Ok::<(), repscope::Error>(())
/// ```
pub fn search(
    queries: &[&[u8]],
    entries: &[&[u8]],
    alphabet: Alphabet,
    params: &Params,
    progress: &Progress,
) -> Result<Vec<Vec<Hit>>> {
    let (reduction, silent) = (params.method.reduction, progress.silent());
    progress.begin("reduce", entries.len() as u64);
    let residuals = entries.par_iter().map(|entry| {
        progress.advance(1)?;
        reduction.residual(entry, alphabet, &silent)
    });
    let residuals: Vec<_> = residuals.collect::<Result<_>>()?;
    let batches = batches(&residuals);

    progress.begin("search", (queries.len() * batches.len()) as u64);
    let rank = |query: &&[u8]| {
        // A repeat keeps its first copy, so the other strand has a residual of its own.
        let inverted = (alphabet == Alphabet::Dna).then(|| reverse_complement(query));
        let mut strands = vec![(Strand::Forward, reduction.residual(query, alphabet, &silent)?)];
        if let Some(inverted) = &inverted {
            strands.push((Strand::Reverse, reduction.residual(inverted, alphabet, &silent)?));
        }
        let of_batch = |batch: &Batch| {
            let hits = batch.hits(&strands, params.method, &silent)?;
            progress.advance(1).map(|()| nearest(hits, params.top))
        };
        let hits: Vec<_> = batches.par_iter().map(of_batch).collect::<Result<_>>()?;
        let mut hits = nearest(hits.concat(), params.top);
        hits.sort_unstable_by(by_rank);
        Ok(hits)
    };
    queries.par_iter().map(rank).collect()
}

/// Roughly how long [`search`] takes on this machine's threads, for these total lengths.
pub fn estimate(query_bases: usize, entry_bases: usize, alphabet: Alphabet) -> Duration {
    let strands = if alphabet == Alphabet::Dna { 2.0 } else { 1.0 };
    let seconds = strands * query_bases as f64 * entry_bases as f64 * CELL_SECONDS;
    Duration::try_from_secs_f64(seconds / rayon::current_num_threads() as f64)
        .unwrap_or(Duration::MAX)
}

/// Entries of like length, which fill the lanes of a vector best.
struct Batch<'a> {
    /// The index and the reduced length of each.
    entries: Vec<(usize, usize)>,
    targets: Targets<'a>,
}

fn batches<'a>(residuals: &'a [Cow<[u8]>]) -> Vec<Batch<'a>> {
    let mut by_length: Vec<_> = residuals.iter().map(|it| it.len()).enumerate().collect();
    by_length.sort_by_key(|entry| entry.1);
    let mut bases = 0;
    let batches = by_length.split_inclusive(|entry| {
        bases = if bases >= BATCH_BASES { 0 } else { bases } + entry.1;
        bases >= BATCH_BASES
    });
    let prepare = |entries: &[(usize, usize)]| Batch {
        targets: Targets::new(entries.iter().map(|entry| &residuals[entry.0][..])),
        entries: entries.to_vec(),
    };
    batches.map(prepare).collect()
}

impl Batch<'_> {
    /// A hit for each entry, on the nearest of the query's `strands`.
    fn hits(
        &self,
        strands: &[(Strand, Cow<[u8]>)],
        method: Method,
        progress: &Progress,
    ) -> Result<Vec<Hit>> {
        let unseen = |&(entry, _)| Hit { entry, distance: f64::INFINITY, strand: Strand::Forward };
        let mut hits: Vec<_> = self.entries.iter().map(unseen).collect();
        for (strand, query) in strands {
            let edits = self.targets.distances(query, progress)?;
            for ((hit, edits), &(_, length)) in hits.iter_mut().zip(edits).zip(&self.entries) {
                let distance = method.distance(edits, [query.len(), length]);
                if distance < hit.distance {
                    (hit.distance, hit.strand) = (distance, *strand);
                }
            }
        }
        Ok(hits)
    }
}

fn by_rank(a: &Hit, b: &Hit) -> std::cmp::Ordering {
    a.distance.total_cmp(&b.distance).then(a.entry.cmp(&b.entry))
}

/// The `top` nearest, in no order.
fn nearest(mut hits: Vec<Hit>, top: usize) -> Vec<Hit> {
    if hits.len() > top {
        hits.select_nth_unstable_by(top, by_rank);
        hits.truncate(top);
        hits.shrink_to_fit();
    }
    hits
}
