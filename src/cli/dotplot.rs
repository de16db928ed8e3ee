//! `repscope dotplot`.

use std::path::PathBuf;

use super::input::InputArgs;
use super::output::{FigureArgs, TableArgs};
use super::{bar, tell};
use crate::figure::dotplot::{Side, identity_map};
use crate::io::{Cell, display_name};
use crate::repeats::dotplot::identity::{self, Params, SHORTEST_WINDOW};
use crate::seq::Sequence;
use crate::{Error, Result};

/// Map the identity between the windows of a sequence, or of two
#[derive(clap::Args, Debug)]
#[command(
    after_help = "Example:\n  repscope dotplot data/human_beta_globin_U01317.fa --svg globin.svg"
)]
pub(super) struct Args {
    /// The file of the sequence along the top; - is standard input
    a: PathBuf,

    /// The file of the other sequence [default: the second record of A, or else its only one]
    b: Option<PathBuf>,

    /// Bases in a window [default: such that there are 100 to 1,000 windows]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(SHORTEST_WINDOW as i64..))]
    window: Option<u32>,

    /// The minimum identity of a pair of windows, from 0 to 1
    #[arg(long, value_name = "FRACTION", default_value_t = Params::MIN_IDENTITY, value_parser = share)]
    min_identity: f64,

    /// The minimum fraction of the window of A that must align
    #[arg(long, value_name = "FRACTION", default_value_t = Params::MIN_ALIGNED, value_parser = share)]
    min_aligned: f64,

    #[command(flatten)]
    input: InputArgs,

    #[command(flatten)]
    table: TableArgs,

    #[command(flatten)]
    figure: FigureArgs,
}

fn share(text: &str) -> Result<f64, &'static str> {
    let share = text.parse().ok().filter(|share| (0.0..=1.0).contains(share));
    share.ok_or("give a number from 0 to 1, such as 0.85")
}

pub(super) fn run(args: Args) -> Result<()> {
    let figure = args.figure.create(&args.table.output)?;
    let (a, other) = read(&args)?;
    let b = other.as_ref().unwrap_or(&a);
    let suiting = Params::suiting(a.len().max(b.len()));
    let window = args.window.map_or(suiting.window, |window| window as usize);
    let params = Params { window, min_identity: args.min_identity, min_aligned: args.min_aligned };
    let bases = other.as_ref().map(|other| &other.letters[..]);
    let map = identity::map(&a.letters, bases, a.alphabet, &params, &bar::progress())?;

    figure.write(|| identity_map(&map, [&a, b].map(|it| Side::of(it, 0..it.len()))))?;
    let mut table = args.table.table("a a_start a_end b b_start b_end identity strand aligned")?;
    for pair in &map.pairs {
        let [in_a, in_b] = [0, 1].map(|axis| map.span(axis, pair.windows[axis] as usize));
        let (in_a, in_b) = (in_a.shifted(a.offset), in_b.shifted(b.offset));
        table.row(&[
            Cell::Text(&a.name),
            Cell::Count(in_a.start),
            Cell::Count(in_a.end),
            Cell::Text(&b.name),
            Cell::Count(in_b.start),
            Cell::Count(in_b.end),
            Cell::Decimal(pair.identity.into(), 4),
            Cell::Text(pair.strand.symbol()),
            Cell::Decimal(pair.aligned.into(), 2),
        ])?;
    }
    table.finish()
}

/// A, and B unless that is A again.
fn read(args: &Args) -> Result<(Sequence, Option<Sequence>)> {
    if args.b.is_some() || args.input.regions.len() > 1 {
        let (a, b) = args.input.pair(&args.a, args.b.as_deref())?;
        let b = (a != b).then_some(b);
        return Ok((a, b));
    }
    let mut records = args.input.leading(&args.a, &args.input.regions, 2)?;
    super::input::common_alphabet(&mut records)?;
    let mut records = records.into_iter();
    let empty = || Error::Invalid(format!("{} has no record", display_name(&args.a)));
    let (a, b) = (records.next().ok_or_else(empty)?, records.next());
    if let Some(b) = &b {
        tell(&format!("{0} against {1}; -r {0} maps it against itself", a.name, b.name));
    }
    Ok((a, b))
}
