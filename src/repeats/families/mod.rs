//! Families of long approximate repeats, by RIME.

mod abundant;
mod bins;
mod bron_kerbosch;
mod cliques;
mod consensus;
mod context;
mod crowds;
mod element;
mod extent;
mod filter;
mod index;
mod merge;
mod parallelogram;
mod params;
mod plan;
mod probe;
mod report;
mod search;
mod second_pass;
mod seeds;
mod sieve;
mod strip;
mod substrings;
mod tally;
mod text;
mod trial;
mod verify;

use std::time::{Duration, Instant};

pub use element::{AlignedCopy, AlignedFamily};
pub use params::Params;

use crate::seq::{Alphabet, Span, Strand, reverse_complement};
use crate::text::counted;
use crate::{Error, Progress, Result};
use search::Search;

/// One copy of a repeat.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Member {
    /// The index of its record.
    pub record: usize,
    /// The whole copy, on the forward strand.
    pub span: Span,
    /// Its direction, where the family's first copy is forward.
    pub strand: Strand,
    /// A substring of L-d to L+d bases within `span`. The cores of a family never overlap.
    pub core: Span,
}

impl Member {
    /// The whole copy, read on its strand. `records` must be those in which it was found.
    pub fn sequence(&self, records: &[&[u8]]) -> Vec<u8> {
        self.read(self.span, records)
    }

    fn read(&self, part: Span, records: &[&[u8]]) -> Vec<u8> {
        let bases = &records[self.record][part.range()];
        if self.strand == Strand::Forward { bases.to_vec() } else { reverse_complement(bases) }
    }
}

/// Whether the cores of a family are an (L, r, d)-repeat.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// Every two cores are within d edits.
    Strict,
    /// Some two are further apart.
    Loose,
}

impl Kind {
    /// `strict` or `loose`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Strict => "strict",
            Self::Loose => "loose",
        }
    }
}

impl std::fmt::Display for Kind {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(self.name())
    }
}

/// At least r copies of one repeat.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Family {
    /// The copies, by record and position.
    pub copies: Vec<Member>,
    /// The largest edit distance between two cores, each read on its strand.
    pub max_distance: usize,
    /// Whether `max_distance` is at most d.
    pub kind: Kind,
    /// Whether it is too repetitive to be split into cliques: a connected group, or abundant.
    pub crowded: bool,
    /// Whether it is an interspersed repeat with hundreds of copies, such as Alu, that were
    /// gathered around a consensus. A copy need not have a mate within d edits.
    pub abundant: bool,
}

/// What one of the four steps took and left.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Step {
    /// `filter`, `verify`, `cliques` or `merge`.
    pub name: &'static str,
    /// Wall time.
    pub time: Duration,
    /// The L-windows still in play after it.
    pub windows: usize,
    /// Their share of all L-windows.
    pub selectivity: f64,
    /// The number of cliques or families, for the last two steps.
    pub families: Option<usize>,
}

/// The result of [`find`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Families {
    /// The families, in the order of their first copies.
    pub families: Vec<Family>,
    /// The four steps, in order.
    pub stats: Vec<Step>,
    /// Sentences for the user: bounds that were reached, and what the result says of L and r.
    pub notes: Vec<String>,
}

/// Finds the (L, r, d)-repeats of `records`: r substrings of L-d to L+d bases that do not overlap
/// and are pairwise within d edits. Every L-window of such a repeat lies in a reported copy.
///
/// The method is RIME (Federico, Peterlongo, Pisanti and Sagot, 2014): a q-gram filter, semiglobal
/// verification, cliques, and merging. For n bases the filter takes O(n²/σ^q) time and O(n)
/// memory. The windows with the most mates found families first: on a tie those of the longest
/// stretch, then of the leftmost.
///
/// ```
/// use repscope::repeats::families::{Params, find};
/// use repscope::{Progress, seq::Alphabet};
///
/// let records: [&[u8]; 2] = [b"GATTACAGGCTTCAAGCTAT", b"GATTACAGGGTTCAAGCTAT"];
/// let params = Params { length: 20, distance: 1, ..Params::default() };
/// let found = find(&records, Alphabet::Dna, &params, &Progress::default())?;
/// assert_eq!(found.families[0].copies.len(), 2);
/// assert_eq!(found.families[0].max_distance, 1);
/// # Ok::<(), repscope::Error>(())
/// ```
pub fn find(
    records: &[&[u8]],
    alphabet: Alphabet,
    params: &Params,
    progress: &Progress,
) -> Result<Families> {
    find_warning(Input::Records(records), alphabet, params, progress, None)
}

/// As [`find`] with [`Params::across`], but the r copies must lie in r different `files`, each of
/// which is a list of records. [`Member::record`] counts through the records of all files.
pub fn find_across_files(
    files: &[&[&[u8]]],
    alphabet: Alphabet,
    params: &Params,
    progress: &Progress,
) -> Result<Families> {
    find_warning(Input::Files(files), alphabet, params, progress, None)
}

/// What is searched.
#[derive(Clone, Copy)]
pub(crate) enum Input<'a> {
    Records(&'a [&'a [u8]]),
    /// The copies must lie in different ones of these.
    Files(&'a [&'a [&'a [u8]]]),
}

/// [`find`] or [`find_across_files`], which first calls `warn` if the search will be slow.
pub(crate) fn find_warning(
    input: Input,
    alphabet: Alphabet,
    params: &Params,
    progress: &Progress,
    warn: Option<&dyn Fn(&str)>,
) -> Result<Families> {
    params.validate()?;
    let too_few = |flag: &str, noun: &str, verb: &str, count: usize| {
        Err(Error::Invalid(format!(
            "{flag} asks for copies in {} different {noun}s, but the input {verb} {}; \
             give more {noun}s, ask for fewer copies, or leave out {flag}",
            params.copies,
            counted(count, noun)
        )))
    };
    match input {
        Input::Records(records) if params.across && records.len() < params.copies => {
            too_few("--across", "record", "has", records.len())
        }
        Input::Files(files) if files.len() < params.copies => {
            too_few("--across-files", "file", "is", files.len())
        }
        Input::Records(records) => {
            run(records, &Vec::from_iter(0..records.len()), alphabet, params, progress, warn)
        }
        Input::Files(files) => {
            let groups = files.iter().enumerate().flat_map(|(file, it)| vec![file; it.len()]);
            let params = Params { across: true, ..*params };
            run(&files.concat(), &Vec::from_iter(groups), alphabet, &params, progress, warn)
        }
    }
}

/// `groups` has a number for each record, in ascending order. With [`Params::across`], the copies
/// in one group count as one.
fn run(
    records: &[&[u8]],
    groups: &[usize],
    alphabet: Alphabet,
    params: &Params,
    progress: &Progress,
    mut warn: Option<&dyn Fn(&str)>,
) -> Result<Families> {
    if let Some(warning) = params.warning(records.iter().map(|it| it.len()).sum(), alphabet)
        && let Some(warn) = warn.take()
    {
        warn(&warning);
    }
    let all: usize = records.iter().map(|r| (r.len() + 1).saturating_sub(params.length)).sum();
    let mut stats = Vec::new();
    let mut started = Instant::now();
    let mut finish = |name, windows, families| {
        let time = std::mem::replace(&mut started, Instant::now()).elapsed();
        let selectivity = windows as f64 / all.max(1) as f64;
        stats.push(Step { name, time, windows, selectivity, families });
    };

    progress.begin("1/4 filter", 0);
    let mut search = Search::new(records, alphabet, params, progress)?;
    search.text.set_groups(groups);
    let mut abundant = abundant::run(&mut search)?;
    if let Some(warn) = warn
        && trial::exceeds(&search, params::PATIENCE)?
    {
        warn(&params.weak_filter(" among the repeats of this input"));
    }
    let settled = search.settled.len();
    let tiles = filter::run(&search)?;
    finish("filter", settled + tiles.iter().map(filter::Filtered::kept).sum::<usize>(), None);

    let mates = verify::run(&search, tiles)?;
    finish("verify", settled + mates.kept(), None);

    let (drafts, rejected) = cliques::run(&search, &mates, &mut abundant)?;
    let windows = settled + mates.kept() - rejected;
    finish("cliques", windows, Some(abundant.len() + drafts.len()));

    progress.begin("4/4 merge", 0);
    let drafts = merge::run(drafts, progress)?;
    let families = report::families(&search, records, &drafts, &abundant)?;
    finish("merge", windows, Some(families.len()));

    let notes = report::notes(&families, groups, params, all);
    Ok(Families { families, stats, notes })
}
