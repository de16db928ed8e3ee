//! `repscope align`.

mod text;

use std::io::{self, Write};
use std::path::PathBuf;

use super::bar;
use super::input::InputArgs;
use super::output::OutputArgs;
use crate::compare::align::{Aligned, Method, align};
use crate::compare::{Alignment, Op};
use crate::io::{Cell, Output, Table, TableFormat, write_fasta};
use crate::seq::Sequence;
use crate::{Error, Result};

/// Align two sequences, and label the gaps that are whole repeat units
#[derive(clap::Args, Debug)]
#[command(after_help = "Example:\n  repscope align data/huntingtin_orthologs.fa --method collapse")]
pub(super) struct Args {
    /// The file of the first sequence, or of both; - is standard input
    a: PathBuf,

    /// The file of the second sequence
    b: Option<PathBuf>,

    /// How to align
    #[arg(long, value_enum, default_value_t)]
    method: Method,

    /// The output format [default: text, or tsv with --hits]
    #[arg(long, value_enum)]
    format: Option<Format>,

    /// Print a row for each hit, that is, each run of matches
    #[arg(long)]
    hits: bool,

    #[command(flatten)]
    input: InputArgs,

    #[command(flatten)]
    output: OutputArgs,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
enum Format {
    /// An alignment to read
    Text,
    /// Both sequences whole, with gaps
    Fasta,
    /// Tab-separated, under one header line
    Tsv,
    /// JSON Lines, an object a row
    Json,
}

/// Two sequences and their alignment.
struct Pair {
    a: Sequence,
    b: Sequence,
    method: Method,
    aligned: Aligned,
}

pub(super) fn run(args: Args) -> Result<()> {
    let format = args.format.unwrap_or(if args.hits { Format::Tsv } else { Format::Text });
    if args.hits && matches!(format, Format::Text | Format::Fasta) {
        return Err(Error::Usage("--hits prints a table; use --format tsv or json".into()));
    }
    let (a, b) = args.input.pair(&args.a, args.b.as_deref())?;
    let mut output = args.output.create()?;
    let aligned = align(&a.letters, &b.letters, a.alphabet, args.method, &bar::progress())?;
    let pair = Pair { a, b, method: args.method, aligned };
    let write_table = if args.hits { write_hits } else { write_summary };
    match format {
        Format::Text => output.put(|out| text::write(out, &pair))?,
        Format::Fasta => output.put(|out| write_gapped(out, &pair))?,
        Format::Tsv => return write_table(output, TableFormat::Tsv, &pair),
        Format::Json => return write_table(output, TableFormat::Json, &pair),
    }
    output.finish()
}

fn write_summary(output: Output, format: TableFormat, pair: &Pair) -> Result<()> {
    const COLUMNS: &str =
        "a b method a_start a_end b_start b_end matches mismatches gaps distance score cigar";
    let Aligned { alignment, distance, score, .. } = &pair.aligned;
    let (a, b) = (alignment.a.shifted(pair.a.offset), alignment.b.shifted(pair.b.offset));
    let cigar = alignment.cigar();
    let mut table = Table::new(output, format, COLUMNS)?;
    table.row(&[
        Cell::Text(&pair.a.name),
        Cell::Text(&pair.b.name),
        Cell::Text(&pair.method.to_string()),
        Cell::Count(a.start),
        Cell::Count(a.end),
        Cell::Count(b.start),
        Cell::Count(b.end),
        Cell::Count(alignment.count(Op::Match)),
        Cell::Count(alignment.count(Op::Mismatch)),
        Cell::Count(alignment.gaps()),
        distance.map_or(Cell::Missing, Cell::Count),
        score.map_or(Cell::Missing, Cell::Signed),
        if cigar.is_empty() { Cell::Missing } else { Cell::Text(&cigar) },
    ])?;
    table.finish()
}

fn write_hits(output: Output, format: TableFormat, pair: &Pair) -> Result<()> {
    let mut table = Table::new(output, format, "a_start a_end b_start b_end")?;
    for (run, a, b) in pair.aligned.alignment.placed_runs().filter(|(run, ..)| run.op == Op::Match)
    {
        let (a, b) = (a + pair.a.offset, b + pair.b.offset);
        table.row(&[a, a + run.len, b, b + run.len].map(Cell::Count))?;
    }
    table.finish()
}

/// Unaligned bases stand against gaps, so that no column claims a pair that was not aligned.
fn write_gapped(out: &mut dyn Write, Pair { a, b, aligned, .. }: &Pair) -> io::Result<()> {
    let inner = &aligned.alignment;
    let mut whole = Alignment::default();
    whole.push(Op::Deletion, inner.a.start);
    whole.push(Op::Insertion, inner.b.start);
    whole.append(inner);
    whole.push(Op::Deletion, a.len() - inner.a.end);
    whole.push(Op::Insertion, b.len() - inner.b.end);
    let [row_a, row_b] = whole.gapped(&a.letters, &b.letters);
    write_fasta(out, &a.name, "", &row_a)?;
    write_fasta(out, &b.name, "", &row_b)
}
