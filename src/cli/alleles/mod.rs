//! `repscope alleles`: the copies of one tract in each read, or the alleles that they support.

mod counts;
pub(super) mod notes;
pub(super) mod parts;
pub(super) mod tables;
pub(super) mod tract;

use std::path::PathBuf;

use clap::ArgGroup;

use super::bar;
use super::input::InputArgs;
use super::output::{FigureArgs, TableArgs};
use super::shard::ShardArgs;
use crate::figure::waterfall;
use crate::genotype::source::{Genotype, Survey};
use crate::waterfall::Waterfall;
use crate::{Progress, Result};
use tract::TractArgs;

/// Count a repeat in each read, and call its alleles
#[derive(clap::Args, Debug)]
#[command(
    group = ArgGroup::new("wanted").required(true).multiple(true).args(["locus", "flanks", "no_flanks", "list"]),
    group = ArgGroup::new("whole").args(["shard", "svg"]),
    after_help = "Disease ranges are for research, not for diagnosis.\n\n\
        Example:\n  repscope alleles data/human_disease_loci_GRCh37_1kb_flanks.fa --locus AR"
)]
pub(super) struct Args {
    /// Reads or records: FASTA, FASTQ, BAM, CRAM or SAM
    #[arg(required_unless_present = "list")]
    file: Option<PathBuf>,

    #[command(flatten)]
    tract: TractArgs,

    /// A row for each allele, not for each read
    #[arg(long)]
    summary: bool,

    /// Print the loci with their ranges and sources
    #[arg(long, conflicts_with_all = ["file", "flanks", "no_flanks", "motif", "summary", "shard", "svg"])]
    list: bool,

    #[command(flatten)]
    input: InputArgs,

    #[command(flatten)]
    shard: ShardArgs,

    #[command(flatten)]
    table: TableArgs,

    #[command(flatten)]
    figure: FigureArgs,
}

pub(super) fn run(args: Args) -> Result<()> {
    let catalog = args.tract.sample.catalog()?;
    let Some(file) = &args.file else {
        return tables::loci(&args.table, &catalog, args.tract.locus.as_deref());
    };
    let (progress, output) = (bar::progress(), args.table.output.create()?);
    if let Some(shard) = args.shard.shard {
        return parts::write(&args, file, shard, &catalog, output, &progress);
    }
    let svg = args.figure.create(&args.table.output)?;
    let samples = args.tract.observe(file, &args.input, &catalog, &progress)?;
    let genotypes = samples.into_iter().map(|it| it.call(&progress)).collect::<Result<Vec<_>>>()?;
    drop(progress);
    if svg.is_wanted() {
        let name = Survey::sample_name(file, args.tract.sample.reference.as_deref());
        let named =
            |it: &Genotype| (it.observed.sample.clone().unwrap_or(name.clone()), it.clone());
        let waterfall =
            Waterfall::new(genotypes.iter().map(named).collect(), &Progress::default())?;
        svg.write(|| {
            waterfall.iter().map(|it| waterfall::figure(it, Default::default())).collect()
        })?;
    }
    let (format, samples) =
        (args.table.format, genotypes.iter().map(|it| (it.observed.sample.as_deref(), it)));
    if args.summary {
        tables::alleles(
            output,
            format,
            &samples.map(|(name, it)| (name, &it.alleles[..])).collect::<Vec<_>>(),
        )?;
    } else {
        let reads: Vec<_> = samples.map(|(name, it)| (name, &it.reads[..])).collect();
        tables::reads(output, format, &reads, &genotypes[0].observed.models())?;
    }
    for genotype in &genotypes {
        genotype.observed.sample.iter().for_each(|name| super::tell(&format!("sample {name}:")));
        notes::warn(genotype);
        if args.summary {
            notes::summarise(genotype);
        }
    }
    Ok(())
}
