//! `repscope scan`: expansions without a catalogue.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use super::alleles::tract::SampleArgs;
use super::genotype::{Format, Writer, fingerprint};
use super::input::positive;
use super::output::OutputArgs;
use super::shard::{Body, Run, ShardArgs};
use super::{bar, tell};
use crate::Result;
use crate::cohort::{Background, Cohort, Request};
use crate::scan::{MIN_GAIN, Samples, Scan};
use crate::text::{commas, counted};

/// Find the tandem repeats that are expanded in any sample, without a catalogue
#[derive(clap::Args, Debug)]
#[command(
    after_help = "The result is that of `genotype` at those repeats. Disease ranges are for research, not for \
diagnosis.\n\nExample:\n  repscope scan data/HG002_disease_loci.bam"
)]
pub(super) struct Args {
    /// Indexed BAM or CRAM files of long or short reads, all aligned to one genome
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,

    /// Report a repeat that is at least this many bases longer than in the reference
    #[arg(long, value_name = "N", value_parser = positive, default_value_t = NonZeroUsize::new(MIN_GAIN).unwrap_or(NonZeroUsize::MIN))]
    min_gain: NonZeroUsize,

    #[command(flatten)]
    sample: SampleArgs,

    /// Only this region of the genome, as in chrX or chr4:3,000,000-4,000,000; may be repeated
    #[arg(short, long = "region", value_name = "REGION")]
    regions: Vec<String>,

    /// The output format
    #[arg(long, value_enum, default_value_t)]
    format: Format,

    #[command(flatten)]
    shard: ShardArgs,

    #[command(flatten)]
    output: OutputArgs,
}

pub(super) fn run(args: Args) -> Result<()> {
    let (known, options) = (args.sample.catalog()?, args.sample.options());
    let samples = Samples::open(&args.files, &options)?;
    let mut scan = Scan::new(&samples, &args.regions, &known, args.min_gain.get())?;
    let mut output = args.output.create()?;
    if let Some(shard) = args.shard.shard {
        let files = args.files.iter().chain(&args.sample.catalog).map(|file| fingerprint(file));
        let SampleArgs { ploidy, karyotype, keep_duplicates, reference, .. } = &args.sample;
        let flags =
            (args.format, args.min_gain, ploidy, karyotype, keep_duplicates, reference.is_some());
        let run = Run::new(
            "scan",
            (flags, &samples.names, files.collect::<Result<Vec<_>>>()?, &args.regions),
        );
        shard.start(&mut output, &run, Body::Text)?;
        scan.keep(|bases| shard.share(bases));
    }
    let progress = bar::progress();
    let catalog = scan.candidates(&progress)?;
    let background = &Background::default();
    let request =
        Request { catalog: &catalog, names: &[], regions: &[], options: &options, background };
    let mut cohort: Cohort = Cohort::open(&args.files, request, &progress, &mut |it| tell(&it))?;
    let is_first = args.shard.shard.is_none_or(|shard| shard.number == 1);
    let mut writer = Writer::new(args.format, output, &mut cohort, is_first)?;
    let (mut found, mut has_ranges, mut failures) = (0, false, Vec::new());
    cohort.run(&progress, &mut |called| {
        let (Some(locus), calls) = (called.locus, &called.calls) else { return Ok(()) };
        let failure = calls.iter().find_map(|call| call.failure.as_ref());
        failures.extend(failure.map(|cause| format!("{}: {cause}", locus.name)));
        if !scan.is_expanded(locus, calls) {
            return Ok(());
        }
        (found, has_ranges) = (found + 1, has_ranges || !locus.source.is_empty());
        writer.add(&called, &samples.names, true)
    })?;
    drop(progress);
    writer.finish()?;
    if let Some(first) = failures.first() {
        tell(&format!(
            "warning: {} could not be genotyped, first {first}",
            counted(failures.len(), "place")
        ));
    }
    let gain = commas(args.min_gain.get());
    tell(&format!("{} with a gain of {gain} bases or more", counted(found, "repeat")));
    if has_ranges {
        tell(
            "the ranges are for research, not for diagnosis; `repscope alleles --list` gives them with their source",
        );
    }
    Ok(())
}
