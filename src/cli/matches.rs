//! `repscope matches`.

use std::path::PathBuf;
use std::time::Duration;

use super::bar;
use super::dist::measure::announce;
use super::input::InputArgs;
use super::output::TableArgs;
use crate::Result;
use crate::compare::distance::check_comparable;
use crate::compare::matches::{self, Engine, Params};
use crate::io::Cell;

/// Find the longest match with up to k mismatches at each position of X
#[derive(clap::Args, Debug)]
#[command(after_help = "Example:\n  repscope matches data/mtdna_human_orangutan.fa -k 5")]
pub(super) struct Args {
    /// The file of the sequence whose positions are matched; - is standard input
    x: PathBuf,

    /// The file of the sequence that is searched [default: the second record of X]
    y: Option<PathBuf>,

    /// Mismatches allowed in a match
    #[arg(short, value_name = "N", default_value_t = Params::default().k)]
    k: usize,

    /// The algorithm
    #[arg(long, value_enum, default_value_t)]
    engine: Engine,

    /// Print the length at every position and where Y has that match, not the summary
    #[arg(long)]
    profile: bool,

    #[command(flatten)]
    input: InputArgs,

    #[command(flatten)]
    table: TableArgs,
}

pub(super) fn run(args: Args) -> Result<()> {
    let (x, y) = args.input.pair(&args.x, args.y.as_deref())?;
    check_comparable(&x, &y)?;
    let params = Params { k: args.k, engine: args.engine };
    let columns =
        if args.profile { "record start length y_start" } else { "x y k kacs longest candidates" };
    let mut table = args.table.table(columns)?;
    let estimate = |engine| matches::estimate(x.len(), y.len(), &Params { engine, ..params });
    let placing = if args.profile { estimate(Engine::Sweep) } else { Duration::ZERO };
    announce(estimate(args.engine).saturating_add(placing));
    let progress = bar::progress();
    let profile = matches::profile(&x.letters, &y.letters, x.alphabet, &params, &progress)?;
    if args.profile {
        let in_y =
            matches::y_starts(&x.letters, &y.letters, x.alphabet, args.k, &profile, &progress)?;
        for ((start, &length), in_y) in (x.offset..).zip(&profile.lengths).zip(in_y) {
            let y_start = in_y.map_or(Cell::Missing, |start| Cell::Count(y.offset + start));
            table.row(&[
                Cell::Text(&x.name),
                Cell::Count(start),
                Cell::Count(length as usize),
                y_start,
            ])?;
        }
    } else {
        table.row(&[
            Cell::Text(&x.name),
            Cell::Text(&y.name),
            Cell::Count(args.k),
            Cell::Decimal(profile.kacs(), 6),
            Cell::Count(profile.longest()),
            Cell::Decimal(profile.candidates, 6),
        ])?;
    }
    table.finish()
}
