//! `repscope tandem`.

use std::path::PathBuf;

use super::input::{InputArgs, Records};
use super::output::TableArgs;
use super::shard::{Body, Run, ShardArgs};
use super::{bar, batch};
use crate::Result;
use crate::io::{Cell, Output, Table, write_fasta};
use crate::repeats::structure::canonical;
use crate::repeats::tandem::{self, Params, Repeat};
use crate::seq::{Alphabet, Sequence, Span};
use crate::text::letters;

/// Find tandem repeats, with their motif, purity and exact structure
#[derive(clap::Args, Debug)]
#[command(after_help = "Example:\n  repscope tandem data/human_disease_loci_GRCh37_1kb_flanks.fa")]
pub(super) struct Args {
    /// Sequence files; - is standard input
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,

    /// The shortest period to report
    #[arg(long, value_name = "N", default_value_t = Params::default().min_period)]
    min_period: usize,

    /// The longest period to report, up to 2000
    #[arg(long, value_name = "N", default_value_t = Params::default().max_period)]
    max_period: usize,

    /// The lowest score to report; (CAG)5 and five equal residues score 24
    #[arg(long, value_name = "N", default_value_t = Params::default().min_score)]
    min_score: usize,

    /// Report the maximal runs of exact copies, and nothing impure
    #[arg(long)]
    exact: bool,

    /// Print the sequences as FASTA, with the repeats masked
    #[arg(long, value_enum, conflicts_with_all = ["summary", "format"])]
    mask: Option<Mask>,

    /// Print a row a record: the letters in repeats, overlaps counted once
    #[arg(long)]
    summary: bool,

    #[command(flatten)]
    input: InputArgs,

    #[command(flatten)]
    shard: ShardArgs,

    #[command(flatten)]
    table: TableArgs,
}

#[derive(Clone, Copy, Debug, clap::ValueEnum)]
enum Mask {
    /// In lower case
    Soft,
    /// As N, or X in a protein
    Hard,
}

pub(super) fn run(args: Args) -> Result<()> {
    args.params().check()?;
    let mut output = args.table.output.create()?;
    let run = Run::new("tandem", (args.params(), args.mask, args.summary, args.table.format));
    let open = || args.input.records(&args.files);
    let records = args.shard.records(&args.files, open, (run, Body::Text), &mut output)?;
    match args.mask {
        Some(mask) => print_masked(&args, mask, records, output),
        None if args.summary => print_summary(&args, records, output),
        None => print_repeats(&args, records, output),
    }
}

impl Args {
    fn params(&self) -> Params {
        let Self { min_period, max_period, exact, min_score, .. } = *self;
        Params { min_period, max_period, exact, min_score }
    }

    /// Calls `emit` with each record and its repeats.
    fn search(
        &self,
        records: Records,
        emit: impl FnMut(&Sequence, Vec<Repeat>) -> Result<()>,
    ) -> Result<()> {
        let params = self.params();
        batch::each_record(
            records,
            &bar::progress(),
            |record, progress| tandem::find(&record.letters, record.alphabet, &params, progress),
            emit,
        )
    }
}

fn print_repeats(args: &Args, records: Records, output: Output) -> Result<()> {
    let columns = "record start end period copies motif canonical purity longest_pure structure";
    let mut table = Table::new(output, args.table.format, columns)?;
    args.search(records, |record, repeats| {
        repeats.iter().try_for_each(|repeat| {
            table.row(&[
                Cell::Text(&record.name),
                Cell::Count(record.offset + repeat.span.start),
                Cell::Count(record.offset + repeat.span.end),
                Cell::Count(repeat.period()),
                Cell::Decimal(repeat.copies, 1),
                Cell::Text(&letters(&repeat.motif)),
                Cell::Text(&letters(&canonical(&repeat.motif, record.alphabet))),
                Cell::Decimal(repeat.purity, 3),
                Cell::Count(repeat.longest_pure),
                Cell::Text(&repeat.structure(&record.letters)),
            ])
        })
    })?;
    table.finish()
}

fn print_summary(args: &Args, records: Records, output: Output) -> Result<()> {
    let mut table =
        Table::new(output, args.table.format, "record repeats covered length coverage")?;
    args.search(records, |record, repeats| {
        let covered: usize = disjoint(&repeats).map(Span::len).sum();
        table.row(&[
            Cell::Text(&record.name),
            Cell::Count(repeats.len()),
            Cell::Count(covered),
            Cell::Count(record.len()),
            Cell::Decimal(covered as f64 / record.len().max(1) as f64, 6),
        ])
    })?;
    table.finish()
}

fn print_masked(args: &Args, mask: Mask, records: Records, mut output: Output) -> Result<()> {
    args.search(records, |record, repeats| {
        let mut masked = record.letters.clone();
        for span in disjoint(&repeats) {
            let tract = &mut masked[span.range()];
            match (mask, record.alphabet) {
                (Mask::Soft, _) => tract.make_ascii_lowercase(),
                (Mask::Hard, Alphabet::Dna) => tract.fill(b'N'),
                (Mask::Hard, Alphabet::Protein) => tract.fill(b'X'),
            }
        }
        output.put(|out| write_fasta(out, &record.name, &record.description, &masked))
    })?;
    output.finish()
}

/// The part of each repeat that no earlier one covers.
fn disjoint(repeats: &[Repeat]) -> impl Iterator<Item = Span> {
    repeats.iter().scan(0, |covered, repeat| {
        let fresh = Span::new(repeat.span.start.max(*covered), repeat.span.end);
        *covered = fresh.end;
        Some(fresh)
    })
}
