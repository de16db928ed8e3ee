//! `repscope genotype`: every locus in every sample.

mod tally;
mod vcf;

use std::io::{Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};

use super::alleles::tables::{allele_columns, allele_rows};
use super::alleles::tract::SampleArgs;
use super::output::OutputArgs;
use super::shard::{Body, Run, ShardArgs, refuse_pipes};
use super::{bar, tell};
use crate::figure::report::Report;
use crate::genotype::Note;
use crate::genotype::workflow::{Call, LocusCalls, Survey};
use crate::io::{Cell, Output, Table, TableFormat};
use crate::loci::Locus;
use crate::{Error, Result};
use tally::Tally;
use vcf::Vcf;

const COLUMNS: &str = allele_columns!("record start end locus sample ");

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub(super) enum Format {
    /// Tab-separated, a row an allele
    #[default]
    Tsv,
    /// JSON Lines, an object an allele
    Json,
    /// A record a locus, a column a sample
    Vcf,
}

/// Genotype every disease locus, or those of a catalogue, in each sample
#[derive(clap::Args, Debug)]
#[command(
    after_help = "Ploidy is 2 unless you say otherwise. Disease ranges are for research, not for diagnosis.\n\n\
    Example:\n  repscope genotype data/human_disease_loci_GRCh37_1kb_flanks.fa --ploidy 1"
)]
pub(super) struct Args {
    /// A file a sample: BAM, CRAM, SAM, FASTQ or FASTA
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,

    /// Only these loci [default: those of --catalog, or else the built-in ones]
    #[arg(long, value_name = "A,B", value_delimiter = ',')]
    locus: Vec<String>,

    #[command(flatten)]
    sample: SampleArgs,

    /// Only the loci in this stretch of the genome, as in chrX or chr4:3,000,000-4,000,000; may be repeated
    #[arg(short, long = "region", value_name = "REGION")]
    regions: Vec<String>,

    /// The form of the result
    #[arg(long, value_enum, default_value_t)]
    format: Format,

    /// Also write one page to send on: the worst loci, each with its waterfall
    #[arg(long, value_name = "FILE", conflicts_with = "shard")]
    html: Option<PathBuf>,

    #[command(flatten)]
    shard: ShardArgs,

    #[command(flatten)]
    output: OutputArgs,
}

pub(super) enum Writer {
    Table(Table),
    Vcf(Box<Vcf>),
}

impl Writer {
    /// Of a VCF in shards, only the first has the header.
    pub(super) fn new(
        format: Format,
        output: Output,
        survey: &mut Survey,
        loci: &[Locus],
        is_first: bool,
    ) -> Result<Self> {
        Ok(match format {
            Format::Tsv => Self::Table(Table::new(output, TableFormat::Tsv, COLUMNS)?),
            Format::Json => Self::Table(Table::new(output, TableFormat::Json, COLUMNS)?),
            Format::Vcf => {
                survey.want_letters();
                Self::Vcf(Box::new(Vcf::new(output, vcf::header(survey, loci)?, is_first)?))
            }
        })
    }

    /// A call without reads is left out, unless the locus `is_asked_for`.
    pub(super) fn add(
        &mut self,
        locus: &Locus,
        calls: &[Call],
        samples: &[String],
        is_asked_for: bool,
    ) -> Result<()> {
        let is_shown =
            |call: &Call| is_asked_for || !call.alleles.is_empty() || call.failure.is_some();
        match self {
            Self::Vcf(vcf) if calls.iter().any(is_shown) => vcf.record(locus, calls),
            Self::Vcf(_) => Ok(()),
            Self::Table(table) => {
                let mut shown = calls.iter().zip(samples).filter(|(call, _)| is_shown(call));
                shown.try_for_each(|(call, sample)| rows(table, locus, sample, call))
            }
        }
    }

    pub(super) fn finish(self) -> Result<()> {
        match self {
            Self::Table(table) => table.finish(),
            Self::Vcf(vcf) => vcf.finish(),
        }
    }
}

pub(super) fn run(args: Args) -> Result<()> {
    let catalog = args.sample.catalog()?;
    let names: Vec<_> = args.locus.iter().map(|name| name.trim().to_owned()).collect();
    args.shard.shard.map(|_| refuse_pipes(&args.files)).transpose()?;
    let mut survey = Survey::open(&args.files, &catalog, &names, &args.sample.options())?;
    survey.restrict(&args.regions)?;
    names.iter().filter_map(|name| catalog.choice(name)).for_each(|choice| tell(&choice));
    let (mut output, loci) = (args.output.create()?, catalog.loci());
    let samples: Vec<_> = survey.samples.iter().map(|sample| sample.name.clone()).collect();
    let html = args.output.beside("--html", args.html.as_deref())?;
    let mut report = html.is_wanted().then(|| Report::new(&samples));
    if report.is_some() {
        survey.keep_reads();
    }
    let mut share = 0..survey.loci.len();
    if let Some(shard) = args.shard.shard {
        let files = args.files.iter().map(|file| fingerprint(file)).collect::<Result<Vec<_>>>()?;
        let SampleArgs { ploidy, karyotype, keep_duplicates, reference, .. } = &args.sample;
        let flags = (
            args.format,
            ploidy,
            karyotype,
            keep_duplicates,
            reference.is_some(),
            names.is_empty(),
        );
        let mut run = Run::new("genotype", (flags, &samples, files, &args.regions));
        survey.loci.iter().for_each(|&index| {
            run.add_setting((
                &loci[index].name,
                &loci[index].regions,
                &loci[index].motif,
                &loci[index].rules,
            ))
        });
        shard.start(&mut output, &run, Body::Text)?;
        share = shard.share(survey.loci.len());
    }
    let is_first = args.shard.shard.is_none_or(|shard| shard.number == 1);
    let mut writer = Writer::new(args.format, output, &mut survey, loci, is_first)?;
    survey.keep(share);
    let (progress, mut tally) = (bar::progress(), Tally::new(&samples));
    survey.run(&progress, &mut |LocusCalls { locus, calls }| {
        let locus = &loci[locus];
        tally.add(locus, &calls);
        writer.add(locus, &calls, &samples, !names.is_empty())?;
        report.as_mut().map_or(Ok(()), |report| report.add(locus, calls))
    })?;
    drop(progress);
    html.write(|| report.map(Report::finish).unwrap_or_default())?;
    writer.finish()?;
    tally.tell();
    Ok(())
}

fn rows(table: &mut Table, locus: &Locus, sample: &str, call: &Call) -> Result<()> {
    let region = call.position.as_ref().map(|position| &position.region);
    let span = region.and_then(|region| region.span);
    let mut cells = vec![
        region.map_or(Cell::Missing, |region| Cell::Text(&region.name)),
        span.map_or(Cell::Missing, |span| Cell::Count(span.start)),
        span.map_or(Cell::Missing, |span| Cell::Count(span.end)),
        Cell::Text(&locus.name),
        Cell::Text(sample),
    ];
    if !call.alleles.is_empty() {
        return allele_rows(table, &cells, &call.alleles);
    }
    let note = note_without_alleles(call).to_string();
    cells.extend([Cell::Missing, Cell::Missing, Cell::Count(0)]);
    cells.resize(COLUMNS.split_whitespace().take_while(|it| *it != "notes").count(), Cell::Missing);
    cells.push(Cell::Text(&note));
    cells.resize(COLUMNS.split_whitespace().count(), Cell::Missing);
    table.row(&cells)
}

fn note_without_alleles(call: &Call) -> Note {
    if call.failure.is_some() { Note::Failed } else { Note::NoReads }
}

/// The length of a file and a checksum of its two ends: a shard must not read all of it.
pub(super) fn fingerprint(path: &Path) -> Result<(u64, u32)> {
    const END_BYTES: u64 = 1 << 16;
    let read = || {
        let (mut file, mut ends) = (std::fs::File::open(path)?, Vec::new());
        let length = file.metadata()?.len();
        for start in [0, length.saturating_sub(END_BYTES)] {
            file.seek(SeekFrom::Start(start))?;
            file.by_ref().take(END_BYTES).read_to_end(&mut ends)?;
        }
        let mut checksum = flate2::Crc::new();
        checksum.update(&ends);
        Ok((length, checksum.sum()))
    };
    read().map_err(|error| Error::io(path.display(), error))
}
