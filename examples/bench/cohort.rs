//! `outliers` on a large cohort, from a table, one VCF, and a VCF for each sample.

use std::fs::File;
use std::io::{BufWriter, Write};
use std::path::PathBuf;

use color_eyre::Result;
use color_eyre::eyre::ensure;

use crate::report::{Report, Target};
use crate::{fetch, measure};

const LOCI: usize = 10_000;
const SAMPLES: [usize; 2] = [100, 1000];
/// One locus in so many has a carrier.
const CARRIER_STEP: usize = 100;
const REFERENCE_COPIES: usize = 10;
/// The alleles of a locus are the reference's, those up to so many copies longer, and one expansion.
const MOST_GAIN: usize = 3;
const EXPANDED_COPIES: usize = 60;

type Writer = fn(usize) -> Result<Vec<PathBuf>>;

pub fn run(report: &mut Report) -> Result<()> {
    let inputs: [(&str, Writer); 3] =
        [("a table", table), ("one VCF", joint_vcf), ("a VCF each", single_vcfs)];
    for (input, write) in inputs {
        let mut costs = Vec::new();
        for samples in SAMPLES {
            let files = write(samples)?;
            let (cost, printed) = measure::program(measure::repscope("outliers")?.args(&files), 1)?;
            files.iter().try_for_each(std::fs::remove_file)?;
            let found = printed.lines().count() - 1;
            ensure!(
                found == LOCI / CARRIER_STEP,
                "{found} outliers in {input} of {samples} samples"
            );
            costs.push(cost);
        }
        let what = format!("outliers, 1,000 samples of 10,000 loci, from {input}");
        report.time(&what, costs[1], "100 samples", costs[0], Target::AtMost(12.0));
        report.row(
            &format!("{what}, memory"),
            "",
            "",
            costs[1].bytes() / 1e6,
            " MB",
            Target::AtMost(1000.0),
        );
    }
    Ok(())
}

/// The two alleles of a sample, as indices among those of its locus.
fn genotype(locus: usize, sample: usize) -> [usize; 2] {
    let mut rng = fastrand::Rng::with_seed((locus * SAMPLES[1] + sample) as u64);
    let is_carrier = locus.is_multiple_of(CARRIER_STEP) && sample == locus / CARRIER_STEP;
    [rng.usize(..2), if is_carrier { MOST_GAIN + 1 } else { rng.usize(2..=MOST_GAIN) }]
}

fn copies(allele: usize) -> usize {
    if allele > MOST_GAIN { EXPANDED_COPIES } else { REFERENCE_COPIES + allele }
}

fn create(name: &str) -> Result<(PathBuf, BufWriter<File>)> {
    let path = fetch::scratch()?.join(name);
    Ok((path.clone(), BufWriter::new(File::create(path)?)))
}

fn table(samples: usize) -> Result<Vec<PathBuf>> {
    let (path, mut out) = create("cohort.tsv")?;
    let columns = "#record start end locus sample allele copies reads low high class spanning dosage units \
                   length motifs structure haplotype methylation estimate notes";
    writeln!(out, "{}", columns.replace(' ', "\t"))?;
    for (locus, sample) in
        (0..LOCI).flat_map(|locus| (0..samples).map(move |sample| (locus, sample)))
    {
        let (start, end) = (1000 * locus, 1000 * locus + 3 * REFERENCE_COPIES);
        for (n, allele) in genotype(locus, sample).map(copies).into_iter().zip(1..) {
            let length = 3 * n;
            writeln!(
                out,
                "c\t{start}\t{end}\tL{locus}\ts{sample}\t{allele}\t{n}\t15\t{n}\t{n}\t.\tyes\t1\t{n}\t{length}\tCAG:{n}\t(CAG){n}\t.\t.\t.\t."
            )?;
        }
    }
    out.flush()?;
    Ok(vec![path])
}

/// In the words of TRGT, with the alleles that these samples have.
fn vcf(name: &str, samples: std::ops::Range<usize>) -> Result<PathBuf> {
    let (path, mut out) = create(name)?;
    write!(out, "##fileformat=VCFv4.2\n#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\tFORMAT")?;
    samples.clone().try_for_each(|sample| write!(out, "\ts{sample}"))?;
    for locus in 0..LOCI {
        let genotypes: Vec<_> = samples.clone().map(|sample| genotype(locus, sample)).collect();
        let has = |allele: &usize| *allele == 0 || genotypes.as_flattened().contains(allele);
        let alleles: Vec<_> = (0..=MOST_GAIN + 1).filter(has).collect();
        let bases: Vec<_> = alleles.iter().map(|&allele| "CAG".repeat(copies(allele))).collect();
        let (position, others) = (1000 * locus + 1, bases[1..].join(","));
        write!(
            out,
            "\nc\t{position}\t.\t{}\t{others}\t.\t.\tTRID=L{locus};MOTIFS=CAG\tGT:AL:SD",
            bases[0]
        )?;
        for genotype in genotypes {
            let [a, b] = genotype.map(|allele| alleles.partition_point(|&it| it < allele));
            write!(out, "\t{a}/{b}:{},{}:15,15", bases[a].len(), bases[b].len())?;
        }
    }
    writeln!(out)?;
    out.flush()?;
    Ok(path)
}

fn joint_vcf(samples: usize) -> Result<Vec<PathBuf>> {
    Ok(vec![vcf("cohort.vcf", 0..samples)?])
}

fn single_vcfs(samples: usize) -> Result<Vec<PathBuf>> {
    (0..samples).map(|sample| vcf(&format!("s{sample}.vcf"), sample..sample + 1)).collect()
}
