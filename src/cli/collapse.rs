//! `repscope collapse`.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use super::input::{InputArgs, positive};
use super::output::OutputArgs;
use super::shard::{Body, Run, ShardArgs};
use super::{bar, batch};
use crate::Result;
use crate::io::{Cell, Table, TableFormat, write_fasta};
use crate::repeats::collapse::{Collapse, Params, collapse};
use crate::seq::Sequence;

/// Cut every exact tandem repeat down to one copy, shortest period first
#[derive(clap::Args, Debug)]
#[command(after_help = "Example:\n  repscope collapse data/mtdna_human_orangutan.fa --steps")]
pub(super) struct Args {
    /// Sequence files; - is standard input
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,

    /// Leave longer periods alone [default: half of what is left]
    #[arg(long, value_name = "N", value_parser = positive)]
    max_period: Option<NonZeroUsize>,

    /// Collapse only these periods, in this order, as in 3,2,1
    #[arg(long, value_name = "PERIODS", value_delimiter = ',', value_parser = positive)]
    order: Option<Vec<NonZeroUsize>>,

    /// Cut a repeat only if it goes on for at least N bases past its first copy
    #[arg(long, value_name = "N", default_value_t = 0)]
    min_run: usize,

    /// Instead of the collapsed sequences, print a row for each period that removed something
    #[arg(long, group = "table")]
    steps: bool,

    /// Instead of the collapsed sequences, print a row for each interval that was removed
    #[arg(long, group = "table")]
    removed: bool,

    /// The format of the table of --steps or --removed [default: tsv]
    #[arg(long, value_enum, requires = "table")]
    format: Option<TableFormat>,

    #[command(flatten)]
    input: InputArgs,

    #[command(flatten)]
    shard: ShardArgs,

    #[command(flatten)]
    output: OutputArgs,
}

pub(super) fn run(args: Args) -> Result<()> {
    let params = Params {
        max_period: args.max_period.map(NonZeroUsize::get),
        order: args.order.map(|order| order.into_iter().map(NonZeroUsize::get).collect()),
        min_run: args.min_run,
    };
    let mut output = args.output.create()?;
    let run = Run::new("collapse", (&params, args.steps, args.removed, args.format));
    let open = || args.input.records(&args.files);
    let records = args.shard.records(&args.files, open, (run, Body::Text), &mut output)?;
    let each_collapse = |emit: &mut dyn FnMut(&Sequence, Collapse) -> Result<()>| {
        batch::each_record(
            records,
            &bar::progress(),
            |record, progress| collapse(&record.letters, record.alphabet, &params, progress),
            emit,
        )
    };
    if !args.steps && !args.removed {
        each_collapse(&mut |record, collapsed| {
            output.put(|out| write_fasta(out, &record.name, "", collapsed.residual()))
        })?;
        return output.finish();
    }
    let (columns, write_rows): (_, WriteRows) = if args.steps {
        ("record period repeats removed length", write_steps)
    } else {
        ("record start end period", write_removed)
    };
    let mut table = Table::new(output, args.format.unwrap_or_default(), columns)?;
    each_collapse(&mut |record, collapsed| write_rows(&mut table, record, &collapsed))?;
    table.finish()
}

type WriteRows = fn(&mut Table, &Sequence, &Collapse) -> Result<()>;

fn write_steps(table: &mut Table, record: &Sequence, collapsed: &Collapse) -> Result<()> {
    collapsed.steps().iter().try_for_each(|step| {
        let [period, repeats, removed, length] =
            [step.period, step.repeats, step.removed, step.length].map(Cell::Count);
        table.row(&[Cell::Text(&record.name), period, repeats, removed, length])
    })
}

fn write_removed(table: &mut Table, record: &Sequence, collapsed: &Collapse) -> Result<()> {
    collapsed.removed().try_for_each(|(span, period)| {
        let span = span.shifted(record.offset);
        let [start, end, period] = [span.start, span.end, period].map(Cell::Count);
        table.row(&[Cell::Text(&record.name), start, end, period])
    })
}
