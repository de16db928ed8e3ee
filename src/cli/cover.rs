//! `repscope cover`.

use std::collections::HashSet;
use std::num::NonZeroUsize;
use std::path::PathBuf;

use super::input::{InputArgs, common_alphabet, mixed_alphabets, positive};
use super::output::TableArgs;
use super::{bar, batch};
use crate::io::{Cell, Table};
use crate::repeats::cover::{Coverage, Index, Params, Segment, Target};
use crate::seq::{Sequence, Verdict};
use crate::{Error, Progress, Result, text};

/// Cover a sequence with exact segments of itself or of another, direct or inverted (BpMatch)
#[derive(clap::Args, Debug)]
#[command(after_help = "Example:\n  repscope cover data/human_beta_globin_U01317.fa -l 50")]
pub(super) struct Args {
    /// The sequences to cover; - is standard input
    target: PathBuf,

    /// Take the segments from this file [default: the target, all its records together]
    #[arg(long, value_name = "FILE")]
    source: Option<PathBuf>,

    /// Only this record or region of the source; may be repeated
    #[arg(long, value_name = "REGION", requires = "source")]
    source_region: Vec<String>,

    /// The minimum length of a segment [default: ceil(2·log4 of the source's length)]
    #[arg(short = 'l', long, value_name = "N", value_delimiter = ',', value_parser = positive)]
    min_length: Vec<NonZeroUsize>,

    /// The minimum number of occurrences, both strands added [default: 2, or 1 with --source]
    #[arg(long, value_name = "N", value_delimiter = ',', value_parser = positive)]
    min_rep: Vec<NonZeroUsize>,

    /// Print the coverage, a row for each pair of values when -l and --min-rep are lists
    #[arg(long)]
    summary: bool,

    /// Print every place where the source has each distinct segment
    #[arg(long, conflicts_with = "summary")]
    occurrences: bool,

    #[command(flatten)]
    input: InputArgs,

    #[command(flatten)]
    table: TableArgs,
}

pub(super) fn run(args: Args) -> Result<()> {
    args.check()?;
    let job = Job::new(&args)?;
    match args {
        Args { summary: true, .. } => job.print_summary(),
        Args { occurrences: true, .. } => job.print_occurrences(),
        _ => job.print_segments(),
    }
}

impl Args {
    fn check(&self) -> Result<()> {
        if !self.summary && (self.min_length.len() > 1 || self.min_rep.len() > 1) {
            return Err(Error::Usage(
                "a list of values for -l or --min-rep needs --summary".into(),
            ));
        }
        if self.source.as_ref() == Some(&self.target) && self.target.as_os_str() == "-" {
            let cause = "standard input can be read only once; for a self-cover leave out --source";
            return Err(Error::Usage(cause.into()));
        }
        Ok(())
    }

    fn read_sources(&self) -> Result<Vec<Sequence>> {
        match &self.source {
            None => self.input.read_all(std::slice::from_ref(&self.target)),
            Some(source) => InputArgs { regions: self.source_region.clone(), ..self.input }
                .read_all(std::slice::from_ref(source)),
        }
    }

    /// Every pair of a length and a min-rep.
    fn settings(&self, source_length: usize) -> Vec<Params> {
        let default = match self.source {
            None => Params::for_itself(source_length),
            Some(_) => Params::for_target(source_length),
        };
        let values = |given: &[NonZeroUsize], default: usize| match given {
            [] => vec![default],
            _ => given.iter().map(|value| value.get()).collect(),
        };
        let min_reps = values(&self.min_rep, default.min_rep);
        let row = |min_length| min_reps.iter().map(move |&min_rep| Params { min_length, min_rep });
        values(&self.min_length, default.min_length).into_iter().flat_map(row).collect()
    }
}

type Records = Box<dyn Iterator<Item = Result<Sequence>> + Send>;

/// The open input and output, and the index of the source.
struct Job {
    /// `None` in a self-cover.
    targets: Option<Records>,
    sources: Vec<Sequence>,
    index: Index,
    settings: Vec<Params>,
    table: Table,
    progress: Progress,
}

impl Job {
    fn new(args: &Args) -> Result<Self> {
        let target = std::slice::from_ref(&args.target);
        let targets = args.source.as_ref().map(|_| args.input.records(target)).transpose()?;
        let mut sources = args.read_sources()?;
        let alphabet = common_alphabet(&mut sources)?;
        let table = args.table.table(if args.summary {
            "min_length min_rep covered length coverage segments"
        } else if args.occurrences {
            "segment sequence record start end strand"
        } else {
            "record start end direct inverted source_record source_start source_strand"
        })?;
        let progress = bar::progress();
        let bases: Vec<_> = sources.iter().map(|source| &source.letters[..]).collect();
        let index = Index::new(&bases, alphabet, &progress)?;
        let settings = args.settings(sources.iter().map(Sequence::len).sum());
        // The index has its own copy, so the bases are kept only if segments are to be spelled.
        if targets.is_some() || !args.occurrences {
            sources.iter_mut().for_each(|source| source.letters = Vec::new());
        }
        Ok(Self { targets, sources, index, settings, table, progress })
    }

    fn print_segments(mut self) -> Result<()> {
        let params = self.settings[0];
        each_target(
            self.targets,
            &self.sources,
            &self.progress,
            |target, progress| self.index.cover(target, params, progress),
            |record, cover| {
                let mut segments = cover.segments.iter();
                segments
                    .try_for_each(|it| print_segment(&mut self.table, record, it, &self.sources))
            },
        )?;
        self.table.finish()
    }

    /// Segments are numbered as they first appear in the target.
    fn print_occurrences(mut self) -> Result<()> {
        let (params, mut seen) = (self.settings[0], HashSet::new());
        let mut print = |sequence: &[u8]| {
            if !seen.insert(sequence.to_vec()) {
                return Ok(());
            }
            let spelled = text::as_text(sequence);
            for found in self.index.occurrences(sequence, &self.progress)? {
                let source = &self.sources[found.record];
                self.table.row(&[
                    Cell::Count(seen.len()),
                    Cell::Text(&spelled),
                    Cell::Text(&source.name),
                    Cell::Count(source.offset + found.span.start),
                    Cell::Count(source.offset + found.span.end),
                    Cell::Text(found.strand.symbol()),
                ])?;
            }
            Ok(())
        };
        each_target(
            self.targets,
            &self.sources,
            &self.progress,
            |target, progress| self.index.cover(target, params, progress),
            |record, cover| {
                cover.segments.iter().try_for_each(|it| print(&record.letters[it.span.range()]))
            },
        )?;
        self.table.finish()
    }

    fn print_summary(mut self) -> Result<()> {
        let zero = |&params: &Params| Coverage { params, covered: 0, length: 0, segments: 0 };
        let mut totals: Vec<_> = self.settings.iter().map(zero).collect();
        each_target(
            self.targets,
            &self.sources,
            &self.progress,
            |target, progress| self.index.sweep(target, &self.settings, progress),
            |_, coverages| {
                for (total, coverage) in totals.iter_mut().zip(coverages) {
                    total.covered += coverage.covered;
                    total.length += coverage.length;
                    total.segments += coverage.segments;
                }
                Ok(())
            },
        )?;
        for total in totals {
            self.table.row(&[
                Cell::Count(total.params.min_length),
                Cell::Count(total.params.min_rep),
                Cell::Count(total.covered),
                Cell::Count(total.length),
                Cell::Decimal(total.fraction(), 6),
                Cell::Count(total.segments),
            ])?;
        }
        self.table.finish()
    }
}

/// Streams `targets` through `analyse` and `emit` or, if there are none, the sources themselves.
fn each_target<T: Send>(
    targets: Option<Records>,
    sources: &[Sequence],
    progress: &Progress,
    analyse: impl Fn(Target, &Progress) -> Result<T> + Sync,
    mut emit: impl FnMut(&Sequence, T) -> Result<()>,
) -> Result<()> {
    let Some(targets) = targets else {
        return (sources.iter().enumerate())
            .try_for_each(|(rank, source)| emit(source, analyse(Target::Source(rank), progress)?));
    };
    let analyse_record = |record: &Sequence, progress: &Progress| match sources.first() {
        Some(source)
            if source.alphabet != record.alphabet
                && Verdict::of_residues(&record.letters).sure().is_some() =>
        {
            Err(mixed_alphabets(record, source))
        }
        _ => analyse(Target::Letters(&record.letters), progress),
    };
    batch::each_record(targets, progress, analyse_record, emit)
}

fn print_segment(
    table: &mut Table,
    record: &Sequence,
    segment: &Segment,
    sources: &[Sequence],
) -> Result<()> {
    let (span, source) = (segment.span.shifted(record.offset), &sources[segment.source_record]);
    table.row(&[
        Cell::Text(&record.name),
        Cell::Count(span.start),
        Cell::Count(span.end),
        Cell::Count(segment.direct),
        Cell::Count(segment.inverted),
        Cell::Text(&source.name),
        Cell::Count(source.offset + segment.source_start),
        Cell::Text(segment.source_strand.symbol()),
    ])
}
