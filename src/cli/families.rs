//! `repscope families`.

use std::path::PathBuf;

use super::input::{InputArgs, common_alphabet};
use super::output::TableArgs;
use super::{bar, tell};
use crate::Result;
use crate::io::Cell;
use crate::repeats::families::{self, Family, Params, Step};
use crate::seq::Sequence;

/// Find families of long approximate repeats, direct and inverted (RIME)
#[derive(clap::Args, Debug)]
#[command(after_help = "Example:\n  repscope families data/yeast_chrIII_Ty2_15kb.fa -L 200 -d 20")]
pub(super) struct Args {
    /// Sequence files, searched together; - is standard input
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,

    /// L, the length of the repeats sought; longer ones are reported whole
    #[arg(short = 'L', long, value_name = "N", default_value_t = Params::default().length)]
    length: usize,

    /// d, the most edits between two copies over L letters [default: L/10]
    #[arg(short, long, value_name = "N")]
    distance: Option<usize>,

    /// r, the fewest copies in a family
    #[arg(long, value_name = "N", default_value_t = Params::default().copies)]
    copies: usize,

    /// Ask for copies in r different records
    #[arg(long)]
    across: bool,

    /// Leave out inverted copies
    #[arg(long)]
    forward_only: bool,

    /// Print the time and selectivity of each step instead of the copies
    #[arg(long)]
    stats: bool,

    #[command(flatten)]
    input: InputArgs,

    #[command(flatten)]
    table: TableArgs,
}

pub(super) fn run(args: Args) -> Result<()> {
    let Args { length, copies, across, forward_only, .. } = args;
    let distance = args.distance.unwrap_or(length / 10);
    let params = Params { length, distance, copies, across, forward_only };
    params.validate()?;
    let mut records = args.input.read_all(&args.files)?;
    let alphabet = common_alphabet(&mut records)?;
    let letters: Vec<_> = records.iter().map(|record| &record.letters[..]).collect();
    if let Some(warning) = params.warning(records.iter().map(Sequence::len).sum(), alphabet) {
        tell(&warning);
    }
    let found = families::find(&letters, alphabet, &params, &bar::progress())?;
    if args.stats {
        write_stats(&args.table, &found.stats)?;
    } else {
        write_copies(&args.table, &records, &found.families)?;
    }
    found.notes.iter().for_each(|note| tell(note));
    Ok(())
}

fn write_copies(args: &TableArgs, records: &[Sequence], families: &[Family]) -> Result<()> {
    let mut table =
        args.table("record start end family copies strand core_start core_end max_distance kind")?;
    for (number, family) in (1..).zip(families) {
        for copy in &family.copies {
            let record = &records[copy.record];
            let (span, core) = (copy.span.shifted(record.offset), copy.core.shifted(record.offset));
            table.row(&[
                Cell::Text(&record.name),
                Cell::Count(span.start),
                Cell::Count(span.end),
                Cell::Count(number),
                Cell::Count(family.copies.len()),
                Cell::Text(copy.strand.symbol()),
                Cell::Count(core.start),
                Cell::Count(core.end),
                Cell::Count(family.max_distance),
                Cell::Text(family.kind.name()),
            ])?;
        }
    }
    table.finish()
}

fn write_stats(args: &TableArgs, steps: &[Step]) -> Result<()> {
    let mut table = args.table("step seconds windows selectivity families")?;
    for step in steps {
        table.row(&[
            Cell::Text(step.name),
            Cell::Decimal(step.time.as_secs_f64(), 3),
            Cell::Count(step.windows),
            Cell::Decimal(step.selectivity, 6),
            step.families.map_or(Cell::Missing, Cell::Count),
        ])?;
    }
    table.finish()
}
