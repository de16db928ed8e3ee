//! `repscope genotype`: every locus in every sample.

mod people;
mod tally;
mod vcf;

use std::io::{Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};

pub(super) use people::PeopleArgs;

use super::alleles::tables::{allele_columns, allele_row, text};
use super::alleles::tract::SampleArgs;
use super::output::OutputArgs;
use super::shard::{Body, Run, ShardArgs, refuse_pipes};
use super::{bar, tell};
use crate::cohort::{Background, Cohort, CohortLocus, Request};
use crate::figure::report::Report;
use crate::genotype::Note;
use crate::genotype::source::Options;
use crate::io::genotype_table::{Kept, LocusGenotypes, Outcome};
use crate::io::{Cell, Output, Table, TableFormat};
use crate::loci::Catalog;
use crate::seq::Region;
use crate::{Error, Progress, Result};
use tally::Tally;
use vcf::Vcf;

const COLUMNS: &str =
    allele_columns!("record start end locus sample ", " finding controls origin change");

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

/// The samples, and the loci to take in them.
#[derive(clap::Args, Debug)]
pub(super) struct CohortArgs {
    /// Reads (BAM, CRAM, SAM, FASTQ, FASTA), a repeat genotyper's VCF, or a table of `genotype`
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,

    /// Only these loci [default: those of --catalog, or else the built-in ones; all of a VCF]
    #[arg(long, value_name = "A,B", value_delimiter = ',')]
    locus: Vec<String>,

    #[command(flatten)]
    pub(super) sample: SampleArgs,

    /// Only the loci in this region of the genome, as in chrX or chr4:3,000,000-4,000,000; may be repeated
    #[arg(short, long = "region", value_name = "REGION")]
    regions: Vec<String>,
}

impl CohortArgs {
    pub(super) fn open<'a, T: Kept>(
        &'a self,
        catalog: &'a Catalog,
        options: &'a Options,
        background: &'a Background,
        progress: &Progress,
    ) -> Result<Cohort<'a, T>> {
        let request =
            Request { catalog, names: &self.locus, regions: &self.regions, options, background };
        let cohort = Cohort::open(&self.files, request, progress, &mut |text| tell(&text))?;
        self.locus.iter().filter_map(|name| catalog.choice(name.trim())).for_each(|it| tell(&it));
        Ok(cohort)
    }
}

/// Genotype every disease locus, or those of a catalogue, in each sample
#[derive(clap::Args, Debug)]
#[command(
    after_help = "Ploidy is 2 unless you say otherwise. Disease ranges are for research, not for diagnosis.\n\n\
    Example:\n  repscope genotype data/human_disease_loci_GRCh37_1kb_flanks.fa --ploidy 1"
)]
pub(super) struct Args {
    #[command(flatten)]
    cohort: CohortArgs,

    #[command(flatten)]
    people: PeopleArgs,

    /// Also give a row to each locus without reads
    #[arg(long)]
    keep_empty: bool,

    /// The output format
    #[arg(long, value_enum, default_value_t)]
    format: Format,

    /// Also write an HTML report: the worst loci, each with a waterfall plot of its reads
    #[arg(long, value_name = "FILE", conflicts_with = "shard")]
    html: Option<PathBuf>,

    #[command(flatten)]
    shard: ShardArgs,

    #[command(flatten)]
    output: OutputArgs,
}

pub(super) enum Writer {
    Table(Box<Table>),
    Vcf(Box<Vcf>),
}

impl Writer {
    /// Of a VCF in shards, only the first has the header.
    pub(super) fn new(
        format: Format,
        output: Output,
        cohort: &mut Cohort,
        is_first: bool,
    ) -> Result<Self> {
        Ok(match format {
            Format::Tsv => Self::Table(Box::new(Table::new(output, TableFormat::Tsv, COLUMNS)?)),
            Format::Json => Self::Table(Box::new(Table::new(output, TableFormat::Json, COLUMNS)?)),
            Format::Vcf => {
                cohort.survey.want_bases();
                Self::Vcf(Box::new(Vcf::new(output, vcf::header(cohort)?, is_first)?))
            }
        })
    }

    /// A sample without reads is left out, unless the locus `is_asked_for`.
    pub(super) fn add(
        &mut self,
        called: &CohortLocus,
        samples: &[String],
        is_asked_for: bool,
    ) -> Result<()> {
        let is_shown = |outcome: &Outcome| {
            is_asked_for || matches!(outcome, Outcome::Called(_) | Outcome::Failed(_))
        };
        let outcomes = &called.genotypes.outcomes;
        match self {
            Self::Vcf(vcf) if outcomes.iter().any(is_shown) => vcf.record(called),
            Self::Vcf(_) => Ok(()),
            Self::Table(table) => {
                let mut shown = outcomes.iter().zip(samples).filter(|it| is_shown(it.0));
                shown.try_for_each(|(outcome, sample)| {
                    rows(table, &called.genotypes, sample, outcome)
                })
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
    let (catalog, options) = (args.cohort.sample.catalog()?, args.cohort.sample.options());
    args.shard.shard.map(|_| refuse_pipes(&args.cohort.files)).transpose()?;
    let (background, progress) = (args.people.background(&catalog)?, bar::progress());
    let mut cohort: Cohort = args.cohort.open(&catalog, &options, &background, &progress)?;
    let (mut output, samples) = (args.output.create()?, cohort.samples.clone());
    let html = args.output.beside("--html", args.html.as_deref())?;
    let mut report = html.is_wanted().then(|| Report::new(&samples));
    if report.is_some() {
        cohort.survey.keep_reads();
    }
    let mut share = 0..cohort.len();
    if let Some(shard) = args.shard.shard {
        shard.start(&mut output, &args.identity(&cohort)?, Body::Text)?;
        share = shard.share(cohort.len());
    }
    let is_first = args.shard.shard.is_none_or(|shard| shard.number == 1);
    let mut writer = Writer::new(args.format, output, &mut cohort, is_first)?;
    cohort.keep(share);
    let mut tally = Tally::new(&samples);
    let keeps_empty = args.keep_empty || !args.cohort.locus.is_empty();
    cohort.run(&progress, &mut |called: CohortLocus| {
        tally.add(&called);
        writer.add(&called, &samples, keeps_empty)?;
        report.as_mut().map_or(Ok(()), |report| report.add(called))
    })?;
    drop(progress);
    html.write(|| report.map(Report::finish).unwrap_or_default())?;
    writer.finish()?;
    tally.tell();
    Ok(())
}

impl Args {
    /// What all shards of one run have in common.
    fn identity(&self, cohort: &Cohort) -> Result<Run> {
        let CohortArgs { files, locus, sample, regions } = &self.cohort;
        let files = files.iter().chain(&self.people.controls).filter(|file| file.is_file());
        let files = files.map(|file| fingerprint(file)).collect::<Result<Vec<_>>>()?;
        let SampleArgs { ploidy, karyotype, keep_duplicates, reference, .. } = sample;
        let flags =
            (self.format, self.keep_empty, ploidy, karyotype, keep_duplicates, reference.is_some());
        let mut run = Run::new("genotype", (flags, &cohort.samples, files, regions));
        run.add_setting((&cohort.members, locus.is_empty(), cohort.len()));
        cohort.loci().for_each(|it| run.add_setting((&it.name, &it.regions, &it.motif, &it.rules)));
        Ok(run)
    }
}

/// The cells `record start end`.
pub(super) fn place(region: Option<&Region>) -> [Cell<'_>; 3] {
    let span = region.and_then(|region| region.span);
    [
        region.map_or(Cell::Missing, |region| Cell::Text(&region.name)),
        span.map_or(Cell::Missing, |span| Cell::Count(span.start)),
        span.map_or(Cell::Missing, |span| Cell::Count(span.end)),
    ]
}

fn rows(table: &mut Table, locus: &LocusGenotypes, sample: &str, outcome: &Outcome) -> Result<()> {
    let mut cells = place(locus.region.as_ref()).to_vec();
    cells.extend([Cell::Text(&locus.name), Cell::Text(sample)]);
    for (allele, index) in outcome.alleles().iter().zip(1..) {
        let controls = allele.controls_text().unwrap_or_default();
        let after = [
            text(allele.finding.map_or("", |finding| finding.name())),
            text(&controls),
            text(allele.origin.map_or("", |origin| origin.name())),
            allele.change.map_or(Cell::Missing, Cell::Signed),
        ];
        allele_row(table, [&cells, &after], index, allele)?;
    }
    if outcome.is_called() {
        return Ok(());
    }
    let note = note_without_alleles(outcome).to_string();
    cells.extend([Cell::Missing, Cell::Missing, Cell::Count(0)]);
    cells.resize(COLUMNS.split_whitespace().take_while(|it| *it != "notes").count(), Cell::Missing);
    cells.push(Cell::Text(&note));
    cells.resize(COLUMNS.split_whitespace().count(), Cell::Missing);
    table.row(&cells)
}

fn note_without_alleles(outcome: &Outcome) -> Note {
    if matches!(outcome, Outcome::Failed(_)) { Note::Failed } else { Note::NoReads }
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
