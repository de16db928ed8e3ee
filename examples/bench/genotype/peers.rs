//! ATaRVa and STRkit, each at a fixed version and with the flags that its manual gives for the reads.

use std::fs;
use std::process::Command;

use color_eyre::Result;
use color_eyre::eyre::OptionExt;

use super::person::Locus;
use super::{Genotypes, Sample};
use crate::fetch;
use crate::measure::{self, Cost};

pub const ATARVA: (&str, &str) = ("ATaRVa", "0.7.1");
pub const STRKIT: (&str, &str) = ("STRkit", "0.24.3");

/// A peer's program, in an environment of its own.
fn peer((name, version): (&str, &str), flags: &str) -> Result<Command> {
    let (package, folder) = (name.to_lowercase(), format!("{name}-{version}"));
    let path = fetch::scratch()?.join(&folder).join("bin").join(&package);
    if !path.exists() {
        fetch::shell(&format!(
            "python3 -m venv {folder}; {folder}/bin/pip install {package}=={version}"
        ))?;
    }
    let mut command = Command::new(path);
    command.args(flags.split_whitespace());
    Ok(command)
}

/// By default it leaves out loci of under ten reads, which are many at 12×. Four is STRkit's least.
pub fn atarva(sample: &Sample, loci: &[Locus]) -> Result<(Cost, Genotypes)> {
    let bam = sample.bam();
    let flags = format!(
        "genotype -f person.fa -b {bam} -r person_periods.bed.gz --min-reads 4 -t 1 -o atarva.vcf"
    );
    let (cost, _) = measure::program(&peer(ATARVA, &flags)?, 1)?;
    Ok((cost, lengths_in("atarva.vcf", loci)?))
}

/// `--hq` is for HiFi reads alone, and SNVs come from a VCF of known sites, here the person's own.
pub fn strkit(sample: &Sample, loci: &[Locus]) -> Result<(Cost, Genotypes)> {
    let (bam, accurate) = (sample.bam(), if sample.is_hifi() { "--hq" } else { "" });
    let flags = format!(
        "call {bam} --ref person.fa --loci person.bed {accurate} --realign --incorporate-snvs person_snvs.vcf.gz \
         --consensus --ploidy XX -p 1 --seed 1 --no-tsv --vcf strkit.vcf"
    );
    let (cost, _) = measure::program(&peer(STRKIT, &flags)?, 1)?;
    Ok((cost, lengths_in("strkit.vcf", loci)?))
}

/// The peers pad and widen a locus, so an allele is taken by how much longer than REF it is.
fn lengths_in(vcf: &str, loci: &[Locus]) -> Result<Genotypes> {
    let mut calls = Genotypes::new();
    for line in fs::read_to_string(fetch::scratch()?.join(vcf))?
        .lines()
        // STRkit also writes the SNVs by which it phased.
        .filter(|line| !line.starts_with('#') && !line.contains("\tVT=snv"))
    {
        let cells: Vec<_> = line.split('\t').collect();
        let position: usize = cells[1].parse()?;
        let locus = loci
            .iter()
            .min_by_key(|locus| locus.span.start.abs_diff(position))
            .ok_or_eyre("no loci")?;
        let alleles: Vec<_> = [cells[3]].into_iter().chain(cells[4].split(',')).collect();
        let length = |index: &str| {
            (locus.span.len() + alleles.get(index.parse::<usize>().ok()?)?.len())
                .checked_sub(cells[3].len())
        };
        let genotype = cells[9].split(':').next().unwrap_or_default();
        let mut lengths: Vec<_> = genotype.split(['/', '|']).filter_map(length).collect();
        lengths.sort_unstable();
        calls.insert(locus.span.start, lengths);
    }
    Ok(calls)
}
