//! `repscope tree`.

use std::path::PathBuf;

use super::dist::measure::{self, MeasureArgs};
use super::input::InputArgs;
use super::output::{FigureArgs, OutputArgs};
use super::{bar, tell};
use crate::compare::distance::Matrix;
use crate::compare::tree::{check_leaf_count, neighbour_joining};
use crate::io::{FileKind, SequenceReader, matrix, newick, sniff};
use crate::seq::Sequence;
use crate::{Error, Result, figure};

/// Build the neighbour-joining tree of sequences or of a distance matrix
#[derive(clap::Args, Debug)]
#[command(after_help = "Example:\n  repscope tree data/huntingtin_orthologs.fa -k 4")]
pub(super) struct Args {
    /// Sequence files, or one distance matrix (PHYLIP, a table, Mash); - is standard input
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,

    #[command(flatten)]
    measure: MeasureArgs,

    #[command(flatten)]
    input: InputArgs,

    #[command(flatten)]
    output: OutputArgs,

    #[command(flatten)]
    figure: FigureArgs,
}

enum Source {
    Sequences(Vec<Sequence>),
    Matrix(Matrix),
}

pub(super) fn run(args: Args) -> Result<()> {
    let measure = args.measure.measure()?;
    let mut output = args.output.create()?;
    let svg = args.figure.create(&args.output)?;
    let (distances, params) = match read_source(&args)? {
        Source::Sequences(sequences) => {
            check_leaf_count(sequences.len())?;
            (measure::matrix(sequences, &measure)?, Some(&measure.params))
        }
        Source::Matrix(_) if args.measure != MeasureArgs::default() => {
            let cause =
                "a matrix holds its distances already; drop --method, -k, -l and --circular";
            return Err(Error::Usage(cause.into()));
        }
        Source::Matrix(distances) => (distances, None),
    };
    let tree = neighbour_joining(&distances, &bar::progress())?;
    svg.write(|| figure::tree::figure(&tree, &distances, params, &[]))?;
    output.put(|out| writeln!(out, "{}", newick::to_string(&tree)))?;
    output.finish()
}

fn read_source(args: &Args) -> Result<Source> {
    let is_alone = args.files.len() == 1 && args.input.regions.is_empty();
    if let Some(path) = args.files.iter().find(|path| matches!(sniff(path), Ok(FileKind::Matrix))) {
        if is_alone {
            return matrix::read(path).map(Source::Matrix);
        }
        let path = path.display();
        return Err(Error::Usage(format!("{path} is a matrix; give it alone, and without -r")));
    }
    if !is_alone || args.files[0].is_file() {
        return args.input.read_all(&args.files).map(Source::Sequences);
    }
    // A pipe can be read only once.
    let (bytes, place) = matrix::read_whole(&args.files[0])?;
    if matrix::is_matrix(&bytes) {
        return matrix::parse(&bytes, &place).map(Source::Matrix);
    }
    let mut reader = SequenceReader::from_bytes(&bytes, args.input.alphabet)?;
    let sequences = reader.by_ref().collect::<Result<_>>();
    reader.take_warnings().iter().for_each(|warning| tell(&format!("warning: {warning}")));
    sequences.map(Source::Sequences)
}
