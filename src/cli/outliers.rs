//! `repscope outliers`: who in a cohort stands out.

use super::genotype::{CohortArgs, place};
use super::output::TableArgs;
use super::{bar, tell};
use crate::Result;
use crate::cohort::outliers::{self, LEAST_SAMPLES, Longest};
use crate::cohort::{Background, Cohort, CohortLocus};
use crate::genotype::source::Call;
use crate::io::Cell;
use crate::io::genotype_table::Kept;
use crate::ordering::Order;
use crate::text::{commas, counted};

/// List the samples whose longest allele stands out from the cohort's, the highest score first
#[derive(clap::Args, Debug)]
#[command(
    after_help = "Lengths are in bases. `next` is the longest allele of the samples that do \
    not stand out, and `score` is a robust z-score.\n\n\
    Example:\n  repscope outliers data/HPRC116_eight_loci.tsv.gz"
)]
pub(super) struct Args {
    #[command(flatten)]
    cohort: CohortArgs,

    #[command(flatten)]
    table: TableArgs,
}

pub(super) fn run(args: Args) -> Result<()> {
    let (catalog, options) = (args.cohort.sample.catalog()?, args.cohort.sample.options());
    let (background, progress) = (Background::default(), bar::progress());
    let cohort: Cohort<Longest> = args.cohort.open(&catalog, &options, &background, &progress)?;
    let mut table = args.table.table("record start end locus sample length median next score")?;
    let (samples, mut found, mut compared, mut failed) = (cohort.samples.clone(), Vec::new(), 0, 0);
    let longest = |call: &Call| {
        let mut longest = Longest::default();
        call.alleles.iter().for_each(|allele| longest.add(allele.into()));
        longest
    };
    cohort.run_plain(longest, &progress, &mut |CohortLocus { genotypes, calls, .. }| {
        let called = genotypes.outcomes.iter().filter(|it| it.is_called()).count();
        compared += usize::from(called >= LEAST_SAMPLES);
        failed += calls.iter().filter(|call| call.failure.is_some()).count();
        for outlier in outliers::find(&genotypes.outcomes) {
            found.push((outlier, genotypes.name.clone(), genotypes.region.clone()));
        }
        Ok(())
    })?;
    drop(progress);
    found.order_by(|a, b| b.0.score.total_cmp(&a.0.score));
    for (outlier, locus, region) in &found {
        let names = [Cell::Text(locus), Cell::Text(&samples[outlier.sample])];
        let lengths = [outlier.length, outlier.median, outlier.next].map(Cell::Count);
        let score = [Cell::Decimal(outlier.score, 1)];
        table.row(&[&place(region.as_ref())[..], &names, &lengths, &score].concat())?;
    }
    table.finish()?;
    if failed > 0 {
        tell(&format!(
            "warning: {} failed; `repscope genotype` gives the causes",
            counted(failed, "call")
        ));
    }
    tell(&match compared {
        0 => format!(
            "warning: no locus is called in {LEAST_SAMPLES} samples, which it takes to compare them"
        ),
        1 => format!("compared {} at 1 locus", counted(samples.len(), "sample")),
        _ => format!("compared {} at {} loci", counted(samples.len(), "sample"), commas(compared)),
    });
    Ok(())
}
