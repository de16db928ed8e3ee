//! Very many reads at one locus.

use std::fmt::Write as _;
use std::fs;

use color_eyre::Result;
use fastrand::Rng;

use super::rows;
use crate::fetch;
use crate::measure::Cost;
use crate::random::random_dna;
use crate::report::{Report, Target};

const FLANK: usize = 1000;
const COPIES: usize = 20;

pub fn run(report: &mut Report) -> Result<()> {
    fetch::debian_program("samtools", "samtools")?;
    let mut rng = Rng::with_seed(100);
    let [left, right] =
        [0; 2].map(|_| String::from_utf8_lossy(&random_dna(&mut rng, FLANK)).into_owned());
    let allele = |copies: usize| format!("{left}{}{right}", "CAG".repeat(copies));
    fetch::save("deep.fa", [("deep", allele(COPIES).repeat(2).as_bytes())])?;
    fs::write(
        fetch::scratch()?.join("deep.bed"),
        format!("deep\t{FLANK}\t{}\tCAG\n", FLANK + 3 * COPIES),
    )?;

    let mut sam = String::new();
    for number in 0..100_000 {
        let gain = [2, 25][number % 2] - usize::from(rng.u8(..5) == 0);
        let mut read = allele(COPIES + gain).into_bytes();
        (0..read.len() / 100).for_each(|_| {
            let at = rng.usize(..read.len());
            read[at] = b"ACGT"[rng.usize(..4)];
        });
        let (cigar, read) = (
            format!("{FLANK}M{}I{}M", 3 * gain, FLANK + 3 * COPIES),
            String::from_utf8_lossy(&read),
        );
        writeln!(sam, "r{number}\t0\tdeep\t1\t60\t{cigar}\t*\t0\t0\t{read}\t*")?;
    }
    let cost = genotype(&sam)?;
    let what = "genotype, 100,000 reads of 2 kb at one locus";
    report.row(what, &cost.to_string(), "", cost.bytes() / 1e6, " MB", Target::AtMost(200.0));

    // The primary part of each read lies elsewhere, and the part at the locus is hard-clipped.
    let split = |reads: usize| {
        let (whole, tail, far) = (allele(60), FLANK + 180, 3 * FLANK + 6 * COPIES + 1);
        let read = |number| {
            format!(
                "r{number}\t0\tdeep\t{far}\t60\t{tail}S{FLANK}M\t*\t0\t0\t{whole}\t*\tSA:Z:deep,1,+,{FLANK}M{tail}S,60,0;\n\
                 r{number}\t2048\tdeep\t1\t60\t{FLANK}M{tail}H\t*\t0\t0\t{left}\t*\tSA:Z:deep,{far},+,{tail}S{FLANK}M,60,0;\n"
            )
        };
        genotype(&(0..reads).map(read).collect::<String>())
    };
    let (few, many) = (split(1600)?, split(16_000)?);
    report.time(
        "genotype, 16,000 split reads at one locus",
        many,
        "1,600",
        few,
        Target::AtMost(12.0),
    );
    Ok(())
}

fn genotype(records: &str) -> Result<Cost> {
    let header = format!("@SQ\tSN:deep\tLN:{}\n", 4 * FLANK + 6 * COPIES);
    fs::write(fetch::scratch()?.join("deep.sam"), header + records)?;
    fetch::shell(
        "samtools faidx deep.fa; samtools sort -o deep.bam deep.sam; samtools index deep.bam; rm deep.sam",
    )?;
    Ok(rows("genotype deep.bam --catalog deep.bed --reference deep.fa", 1)?.0)
}
