//! The index of a source, and the covers that it gives.

use rayon::prelude::*;

use super::scan::{Scan, covered_runs};
use super::suffixes::Suffixes;
use super::tally::Tallies;
use super::text::{Text, code_bits};
use super::{Cover, Coverage, Occurrence, Params, Segment, Target};
use crate::seq::{Alphabet, Span};
use crate::text::commas;
use crate::{Error, Progress, Result};

/// Both strands must fit a suffix array of 32-bit positions.
const MOST_CODES: usize = i32::MAX as usize;

/// How many segments are counted between two reports of progress.
const COUNTED_AT_ONCE: usize = 1 << 12;

/// Both strands of a source, ready to cover any number of targets with any parameters. It takes
/// about 11 bytes a base, and keeps no reference to the source.
pub struct Index {
    alphabet: Alphabet,
    suffixes: Suffixes,
    tallies: Tallies,
}

impl Index {
    /// Indexes the records of a source, of up to a billion bases in all.
    pub fn new(sources: &[&[u8]], alphabet: Alphabet, progress: &Progress) -> Result<Self> {
        if Text::size_for(sources) > MOST_CODES {
            return Err(Error::TooLarge(format!(
                "the source is past the limit of {} bases; pick some of its records",
                commas(MOST_CODES / 2)
            )));
        }
        progress.begin("index", 0);
        let text = Text::new(sources, alphabet, progress)?;
        let suffixes = Suffixes::new(text, code_bits(alphabet), progress)?;
        Ok(Self { alphabet, tallies: Tallies::new(&suffixes, progress)?, suffixes })
    }

    /// The fewest segments that take in every base of `target` that any segment can.
    pub fn cover(&self, target: Target, params: Params, progress: &Progress) -> Result<Cover> {
        params.check()?;
        self.with_text(target, progress, |text, record| {
            progress.begin("cover", record.len() as u64);
            let scan = Scan { source: &self.suffixes, target: text, params, progress };
            let spans = scan.segments(&pieces(text, record))?;
            let covered = covered_runs(&spans).iter().map(|run| run.len()).sum();
            progress.begin("count", spans.len() as u64);
            let mut segments = Vec::with_capacity(spans.len());
            for spans in spans.chunks(COUNTED_AT_ONCE) {
                let describe = |&span: &Span| {
                    let own_start = matches!(target, Target::Source(_)).then_some(span.start);
                    let in_record = Span::new(span.start - record.start, span.end - record.start);
                    self.describe(in_record, text.substring(span), own_start)
                };
                segments.par_extend(spans.par_iter().with_min_len(64).map(describe));
                progress.advance(spans.len() as u64)?;
            }
            Ok(Cover { segments, covered, length: record.len() })
        })
    }

    /// The coverage for each of `settings`, in their order. A setting searches only what a laxer
    /// one has covered, so a sweep costs little more than its laxest settings.
    pub fn sweep(
        &self,
        target: Target,
        settings: &[Params],
        progress: &Progress,
    ) -> Result<Vec<Coverage>> {
        settings.iter().try_for_each(|params| params.check())?;
        let mut order = Vec::from_iter(settings.iter().copied().enumerate());
        order.sort_by_key(|(_, params)| (params.min_length, params.min_rep));
        self.with_text(target, progress, |text, record| {
            progress.begin("sweep", settings.len() as u64);
            let (whole, silent) = (pieces(text, record), progress.silent());
            let mut done: Vec<(usize, Coverage, Vec<Span>)> = Vec::new();
            for (slot, params) in order {
                let laxer = done.iter().filter(|done| done.1.params.min_rep <= params.min_rep);
                let within = laxer.min_by_key(|done| done.1.covered).map_or(&whole, |done| &done.2);
                let scan = Scan { source: &self.suffixes, target: text, params, progress: &silent };
                let spans = scan.segments(within)?;
                let runs = covered_runs(&spans);
                let covered = runs.iter().map(|run| run.len()).sum();
                let (length, segments) = (record.len(), spans.len());
                done.push((slot, Coverage { params, covered, length, segments }, runs));
                progress.advance(1)?;
            }
            done.sort_by_key(|done| done.0);
            Ok(done.into_iter().map(|done| done.1).collect())
        })
    }

    /// Every occurrence of `sequence` in the source, by record, position and strand. A palindrome
    /// occurs on both strands. A sequence that is empty or holds an unknown base has none.
    pub fn occurrences(&self, sequence: &[u8], progress: &Progress) -> Result<Vec<Occurrence>> {
        self.with_text(Target::Letters(sequence), progress, |text, whole| {
            if pieces(text, whole) != [whole] {
                return Ok(Vec::new());
            }
            let place = |&start: &i32| {
                let (record, start, strand) =
                    self.suffixes.text.locate(whole.shifted(start as usize));
                Occurrence { record, span: whole.shifted(start), strand }
            };
            let ranks = self.suffixes.ranks_of(text.substring(whole));
            let mut found: Vec<_> = self.suffixes.starts[ranks].iter().map(place).collect();
            found.sort_unstable();
            Ok(found)
        })
    }

    /// Calls `work` with a text that holds the target, and the target's place in it.
    fn with_text<T>(
        &self,
        target: Target,
        progress: &Progress,
        work: impl FnOnce(&Text, Span) -> Result<T>,
    ) -> Result<T> {
        match target {
            Target::Letters(bases) => {
                work(&Text::new(&[bases], self.alphabet, progress)?, Span::new(0, bases.len()))
            }
            Target::Source(rank) => {
                let missing = || Error::Usage(format!("the source has no record of rank {rank}"));
                work(&self.suffixes.text, self.suffixes.text.record(rank).ok_or_else(missing)?)
            }
        }
    }

    /// `own_start` is where the segment itself lies in the source, if it does.
    fn describe(&self, span: Span, substring: &[u8], own_start: Option<usize>) -> Segment {
        let ranks = self.suffixes.ranks_of(substring);
        let tally = self.tallies.of(ranks.clone(), &self.suffixes);
        let other = tally.preferred(&self.suffixes).find(|&start| Some(start) != own_start);
        let start = other.or(own_start).unwrap_or_default();
        let (source_record, source_start, source_strand) =
            self.suffixes.text.locate(Span::new(start, start + substring.len()));
        let direct = tally.direct as usize;
        let inverted = ranks.len() - direct;
        Segment { span, direct, inverted, source_record, source_start, source_strand }
    }
}

fn pieces(text: &Text, record: Span) -> Vec<Span> {
    text.unbroken(record).filter(|piece| !piece.is_empty()).collect()
}
