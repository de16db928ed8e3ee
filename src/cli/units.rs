//! `repscope units`.

use std::path::PathBuf;

use clap::ArgGroup;
use rayon::prelude::*;

use super::alleles::notes;
use super::alleles::tract::TractArgs;
use super::input::InputArgs;
use super::output::{FigureArgs, OutputArgs};
use super::{bar, tell};
use crate::genotype::Read;
use crate::genotype::source::{Genotype, LocusExcerpts};
use crate::io::{Cell, Output, Table, TableFormat, write_fasta};
use crate::repeats::units::{self, AlignedUnits};
use crate::seq::Alphabet;
use crate::text::{as_text, counted};
use crate::{Error, Progress, Result, figure};

/// Align the alleles of a repeat unit by unit
#[derive(clap::Args, Debug)]
#[command(
    group = ArgGroup::new("wanted").required(true).multiple(true).args(["locus", "flanks", "no_flanks"]),
    after_help = "Example:\n  repscope units data/human_disease_loci_GRCh37_1kb_flanks.fa --locus AR"
)]
pub(super) struct Args {
    /// Records or reads: FASTA, FASTQ, BAM, CRAM or SAM
    file: PathBuf,

    #[command(flatten)]
    tract: TractArgs,

    /// The output format
    #[arg(long, value_enum, default_value_t)]
    format: Format,

    /// Print the unit that each character stands for, and not the records
    #[arg(long)]
    key: bool,

    #[command(flatten)]
    input: InputArgs,

    #[command(flatten)]
    output: OutputArgs,

    #[command(flatten)]
    figure: FigureArgs,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
enum Format {
    /// Tab-separated, under one header line
    #[default]
    Tsv,
    /// JSON Lines, an object a row
    Json,
    /// The bases of each tract, with gaps
    Fasta,
}

pub(super) fn run(args: Args) -> Result<()> {
    if args.key && args.format == Format::Fasta {
        return Err(Error::Usage("--key is a table; drop it, or --format fasta".into()));
    }
    let (output, svg) = (args.output.create()?, args.figure.create(&args.output)?);
    let (catalog, progress) = (args.tract.sample.catalog()?, bar::progress());
    // Every read is a row, whichever sample it is of.
    let mut samples = args.tract.observe(&args.file, &args.input, &catalog, &progress)?;
    let mut observed = samples.remove(0);
    observed.excerpts.extend(samples.into_iter().flat_map(|sample| sample.excerpts));
    let found = measured(observed)?;
    let (whole, cut): (Vec<_>, Vec<_>) = found.reads.iter().partition(|it| it.excerpt.is_spanning);
    let (tracts, motif): (Vec<_>, _) =
        (whole.iter().map(|it| it.tract()).collect(), &found.model.motif);
    let aligned = units::align(&tracts, motif, &progress)?;
    drop(progress);

    notes::warn(&found);
    if !cut.is_empty() {
        tell(&format!("left out {} with only part of the tract", counted(cut.len(), "record")));
    }
    let locus = found.observed.target.catalogued().map(|locus| locus.name.as_str());
    svg.write(|| {
        let names: Vec<_> = whole.iter().map(|read| read.excerpt.name.as_str()).collect();
        figure::units::figure(&aligned, locus, motif, &names)
    })?;
    let format = if args.format == Format::Json { TableFormat::Json } else { TableFormat::Tsv };
    match args.format {
        Format::Fasta => write_bases(output, &aligned, &whole),
        _ if args.key => {
            write_key(Table::new(output, format, "mark count unit changes")?, &aligned, motif)
        }
        _ => write_rows(
            Table::new(output, format, "record group copies units")?,
            &aligned,
            &whole,
            &found,
        ),
    }
}

/// The reads with their counts. No alleles are called, since every record may be its own.
fn measured(mut observed: LocusExcerpts) -> Result<Genotype> {
    let excerpts = std::mem::take(&mut observed.excerpts);
    let alphabet = excerpts.first().map_or(Alphabet::Dna, |first| first.alphabet);
    if let Some(other) = excerpts.iter().find(|excerpt| excerpt.alphabet != alphabet) {
        return Err(Error::Invalid(format!(
            "{} is {alphabet} but {} is {}; pick records of one kind with -r, or set --alphabet",
            excerpts[0].name, other.name, other.alphabet
        )));
    }
    let model = observed.target.model(alphabet).into_owned();
    let reads = excerpts.into_par_iter().map(|excerpt| Read::measure(excerpt, &model)).collect();
    Ok(Genotype { observed, model, reads, alleles: Vec::new() })
}

fn write_rows(
    mut table: Table,
    aligned: &AlignedUnits,
    reads: &[&Read],
    found: &Genotype,
) -> Result<()> {
    // Only a locus has a convention on which units are copies. Elsewhere all are, but for a stub at
    // an end.
    let is_locus = found.observed.target.catalogued().is_some();
    let is_copy =
        |unit: &&usize| 2 * aligned.variants[**unit].letters.len() >= found.model.motif.len();
    for (group, number) in aligned.groups.iter().zip(1..) {
        let marks = aligned.marks(group);
        let copies = group.cells.iter().flatten().filter(is_copy).count();
        for read in group.members.iter().map(|&member| reads[member]) {
            table.row(&[
                Cell::Text(&read.excerpt.name),
                Cell::Count(number),
                Cell::Count(if is_locus { read.count.copies } else { copies }),
                if marks.is_empty() { Cell::Missing } else { Cell::Text(&marks) },
            ])?;
        }
    }
    table.finish()
}

fn write_key(mut table: Table, aligned: &AlignedUnits, motif: &[u8]) -> Result<()> {
    for variant in &aligned.variants {
        let changes = variant.changes(motif, &Progress::default())?;
        table.row(&[
            Cell::Text(&variant.mark.to_string()),
            Cell::Count(variant.count),
            Cell::Text(&as_text(&variant.letters)),
            if changes.is_empty() { Cell::Missing } else { Cell::Text(&changes) },
        ])?;
    }
    table.finish()
}

fn write_bases(mut output: Output, aligned: &AlignedUnits, reads: &[&Read]) -> Result<()> {
    for ((group, gapped), number) in aligned.groups.iter().zip(aligned.gapped_letters()).zip(1..) {
        let description = format!("group={number}");
        for &member in &group.members {
            output
                .put(|out| write_fasta(out, &reads[member].excerpt.name, &description, &gapped))?;
        }
    }
    output.finish()
}
