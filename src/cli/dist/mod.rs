//! `repscope dist`.

pub(super) mod measure;
pub(super) mod parts;

use std::path::PathBuf;

use super::bar;
use super::input::InputArgs;
use super::output::OutputArgs;
use super::shard::ShardArgs;
use crate::compare::distance::{Matrix, Measure, Method, all_pairs};
use crate::io::matrix::{write_pairs, write_phylip};
use crate::io::{Cell, Output, Table, TableFormat};
use crate::{Error, Result};

use measure::MeasureArgs;

/// Compute the distance between every two sequences
#[derive(clap::Args, Debug)]
#[command(after_help = "Example:\n  repscope dist data/huntingtin_orthologs.fa -k 4")]
pub(super) struct Args {
    /// Sequence files; - is standard input
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,

    #[command(flatten)]
    measure: MeasureArgs,

    #[command(flatten)]
    input: InputArgs,

    /// For cover: print both directions as a table, with the fraction of a that b does not cover
    #[arg(long, conflicts_with = "shard")]
    directed: bool,

    /// The output format [default: phylip, or tsv with --directed]
    #[arg(long, value_enum)]
    format: Option<Format>,

    #[command(flatten)]
    shard: ShardArgs,

    #[command(flatten)]
    output: OutputArgs,
}

#[derive(Clone, Copy, Debug, Default, clap::ValueEnum)]
enum Format {
    /// A square PHYLIP matrix
    #[default]
    Phylip,
    /// Tab-separated, a row a pair
    Tsv,
    /// JSON Lines, an object a pair
    Json,
}

pub(super) fn run(args: Args) -> Result<()> {
    let measure = args.measure.measure()?;
    if args.directed {
        return write_directed(&args, &measure);
    }
    let (output, format) = (args.output.create()?, args.format.unwrap_or_default());
    let sequences = args.input.read_all(&args.files)?;
    match args.shard.shard {
        Some(shard) => parts::write_part(shard, sequences, &measure, format, output),
        None => write(&measure::matrix(sequences, &measure)?, format, output),
    }
}

fn write_directed(args: &Args, measure: &Measure) -> Result<()> {
    let format = match (measure.params.method, args.format) {
        (Method::Cover, None | Some(Format::Tsv)) => Ok(TableFormat::Tsv),
        (Method::Cover, Some(Format::Json)) => Ok(TableFormat::Json),
        (Method::Cover, _) => Err("a PHYLIP matrix is symmetric; with --directed take tsv or json"),
        _ => Err("only the cover distance has a direction; with --directed take --method cover"),
    };
    let format = format.map_err(|cause| Error::Usage(cause.into()))?;
    let output = args.output.create()?;
    let mut sequences = args.input.read_all(&args.files)?;
    measure::prepare(&mut sequences, &measure.params, 1)?;
    let rows = measure.directed(&sequences, &bar::progress())?;
    let mut table = Table::new(output, format, "a b distance segments")?;
    for row in rows {
        table.row(&[
            Cell::Text(&sequences[row.target].name),
            Cell::Text(&sequences[row.source].name),
            Cell::Decimal(row.distance, 6),
            Cell::Count(row.segments),
        ])?;
    }
    table.finish()
}

fn write(matrix: &Matrix, format: Format, mut output: Output) -> Result<()> {
    let format = match format {
        Format::Tsv => TableFormat::Tsv,
        Format::Json => TableFormat::Json,
        Format::Phylip => {
            output.put(|out| write_phylip(out, matrix))?;
            return output.finish();
        }
    };
    let distances = all_pairs(matrix.len()).map(|(i, j)| (i, j, matrix.get(i, j)));
    write_pairs(output, format, matrix.names(), distances)
}
