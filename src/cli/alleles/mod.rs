//! `repscope alleles`: the copies of one tract in each read, or the alleles that they support.

mod notes;
pub(super) mod parts;
mod plan;
mod tables;

use std::path::PathBuf;

use clap::ArgGroup;

use super::input::InputArgs;
use super::output::TableArgs;
use super::shard::{Body, Run, ShardArgs};
use super::{bar, batch};
use crate::io::{Table, catalog};
use crate::repeats::alleles::{Counts, Tract};
use crate::seq::Sequence;
use crate::{Progress, Result};
use notes::Tally;
use plan::Plan;

/// Count a repeat in each read, and call its alleles
#[derive(clap::Args, Debug)]
#[command(
    group = ArgGroup::new("tract").required(true).multiple(true).args(["locus", "flanks", "no_flanks", "list"]),
    group = ArgGroup::new("unit").args(["locus", "motif"]),
    after_help = "Disease ranges are for research, not for diagnosis.\n\n\
        Example:\n  repscope alleles data/human_disease_loci_GRCh37_1kb_flanks.fa --locus AR"
)]
pub(super) struct Args {
    /// Reads or records: FASTA, FASTQ, BAM or CRAM
    #[arg(required_unless_present = "list")]
    file: Option<PathBuf>,

    /// A locus of the catalogue; a polyQ gene such as HTT needs nothing else
    #[arg(long, value_name = "NAME")]
    locus: Option<String>,

    /// The letters before and after the tract, on the strand of the motif
    #[arg(long, value_name = "LEFT,RIGHT", requires = "unit", value_parser = parse_flanks)]
    flanks: Option<(String, String)>,

    /// The records are already cut to the tract
    #[arg(long, requires = "unit", conflicts_with = "flanks")]
    no_flanks: bool,

    /// The repeat unit; in DNA it may hold IUPAC codes, as GCN does
    #[arg(long, value_name = "M")]
    motif: Option<String>,

    /// A row for each allele, not for each read
    #[arg(long)]
    summary: bool,

    /// More loci: STRchive JSON, ExpansionHunter JSON or TRGT BED; may be repeated
    #[arg(long, value_name = "FILE")]
    catalog: Vec<PathBuf>,

    /// The genome, for the flanks of --locus and for decoding CRAM
    #[arg(long, value_name = "FASTA")]
    reference: Option<PathBuf>,

    /// Print the loci with their ranges and sources
    #[arg(long, conflicts_with_all = ["file", "flanks", "no_flanks", "motif", "summary", "shard"])]
    list: bool,

    #[command(flatten)]
    input: InputArgs,

    #[command(flatten)]
    shard: ShardArgs,

    #[command(flatten)]
    table: TableArgs,
}

fn parse_flanks(text: &str) -> Result<(String, String), &'static str> {
    match text.split(',').map(str::trim).collect::<Vec<_>>()[..] {
        [left, right] if !left.is_empty() && !right.is_empty() => Ok((left.into(), right.into())),
        _ => Err("give two sequences with a comma between them"),
    }
}

pub(super) fn run(args: Args) -> Result<()> {
    let catalog = catalog::builtin_with(&args.catalog)?;
    let Some(file) = &args.file else {
        return tables::loci(&args.table, &catalog, args.locus.as_deref());
    };
    let progress = bar::progress();
    let Plan { target, reads, searched } = Plan::new(&args, file, &catalog, &progress)?;
    let (locus, format, mut output) =
        (target.catalogued(), args.table.format, args.table.output.create()?);
    let run = Run::new("alleles", (&target, args.summary, format));
    let body = if args.summary { parts::body(locus, format) } else { Body::Text };
    let mut opened = Some(reads);
    let open =
        || opened.take().map_or_else(|| Ok(Plan::new(&args, file, &catalog, &progress)?.reads), Ok);
    let reads = args.shard.records(std::slice::from_ref(file), open, (run, body), &mut output)?;

    let mut tally = Tally::default();
    let each_tract = |emit: &mut dyn FnMut(&Sequence, &Tract) -> Result<()>| {
        batch::each_record(
            reads,
            &progress,
            |read, progress: &Progress| target.measure(&read.letters, read.alphabet, progress),
            |read, tract| {
                tally.add(tract.as_ref());
                tract.map_or(Ok(()), |tract| emit(read, &tract))
            },
        )
    };
    let mut called = None;
    if args.summary {
        let mut counts = Counts::default();
        each_tract(&mut |_, tract| {
            counts.add(tract);
            Ok(())
        })?;
        match args.shard.shard {
            Some(_) => parts::write_part(&counts, output)?,
            None => tables::alleles(output, format, called.insert(counts.call(locus)))?,
        }
    } else {
        let mut table = Table::new(output, format, tables::READS)?;
        each_tract(&mut |read, tract| tables::read(&mut table, read, tract, locus))?;
        table.finish()?;
    }
    drop(progress);
    tally.warn(&target, searched.as_ref());
    called.inspect(|alleles| tally.summarise(&target, alleles));
    Ok(())
}
