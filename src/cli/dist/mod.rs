//! `repscope dist`.

pub(super) mod measure;
pub(super) mod parts;

use std::path::PathBuf;

use super::input::InputArgs;
use super::output::OutputArgs;
use super::shard::ShardArgs;
use crate::Result;
use crate::compare::distance::{Matrix, all_pairs};
use crate::io::matrix::{write_pairs, write_phylip};
use crate::io::{Output, TableFormat};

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

    /// The form of the matrix
    #[arg(long, value_enum, default_value_t)]
    format: Format,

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
    let params = args.measure.params()?;
    let output = args.output.create()?;
    let sequences = args.input.read_all(&args.files)?;
    match args.shard.shard {
        Some(shard) => parts::write_part(shard, sequences, &params, args.format, output),
        None => write(&measure::matrix(sequences, &params)?, args.format, output),
    }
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
