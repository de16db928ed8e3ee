//! Short reads without errors of the reference itself, where every other allele and every alarm is false.

use std::collections::HashSet;
use std::fmt::Write as _;
use std::fs;

use color_eyre::Result;
use color_eyre::eyre::OptionExt;
use fastrand::Rng;
use repscope::Progress;
use repscope::io::read_sequences;
use repscope::repeats::tandem;
use repscope::seq::{Alphabet, reverse_complement};
use serde_json::Value as Row;

use super::{number, percent, rows};
use crate::fetch;
use crate::report::{Report, Target};

const START: usize = 61_000_000;
const BASES: usize = 400_000;
const READ: usize = 150;
const DEPTH: usize = 30;
const LONGEST_PERIOD: usize = 60;

pub fn run(report: &mut Report) -> Result<()> {
    fetch::debian_program("bwa", "bwa")?;
    fetch::debian_program("samtools", "samtools")?;
    let chromosome = read_sequences(fetch::chr20()?)?.pop().ok_or_eyre("chr20 is empty")?;
    // The end of a chromosome is rich in minisatellites, and its middle in short repeats.
    for (start, place) in [(super::START, "mid-arm"), (START, "subtelomere")] {
        let genome = &chromosome.letters[start..start + BASES];
        let name = format!("reference_{start}");
        let loci = prepare(genome, &name)?;
        let rows =
            rows(&format!("genotype {name}.bam --catalog {name}.bed --reference {name}.fa"), 1)?.1;
        let mut row = |what: &str, is_it: &dyn Fn(&Row) -> bool, target| {
            let count = rows
                .iter()
                .filter(|row| is_it(row))
                .map(|row| &row["locus"])
                .collect::<HashSet<_>>()
                .len();
            let what = format!("genotype, 2 × {READ} reads of the reference, {place}, {what}");
            report.row(&what, &format!("{count} of {loci}"), "", percent(count, loci), "%", target);
        };
        let is_spanned = |row: &Row| row["spanning"] == "yes" || row["spanning"] == true;
        let is_false = |row: &Row| {
            is_spanned(row) && number(row, "length") != number(row, "end") - number(row, "start")
        };
        let is_alarm =
            |row: &Row| row["notes"].as_str().is_some_and(|it| it.contains("possible-expansion"));
        row("a false allele", &is_false, Target::AtMost(0.5));
        row("possible-expansion", &is_alarm, Target::AtMost(1.0));
        row(
            "spanned",
            &is_spanned,
            if start == START { Target::None } else { Target::AtLeast(85.0) },
        );
    }
    Ok(())
}

/// Writes the genome, its repeats and its aligned reads, and returns how many repeats there are.
fn prepare(genome: &[u8], name: &str) -> Result<usize> {
    let scratch = fetch::scratch()?;
    fetch::save(&format!("{name}.fa"), [("chr20", genome)])?;
    let mut repeats =
        tandem::find(genome, Alphabet::Dna, &tandem::Params::default(), &Progress::default())?;
    repeats.retain(|it| {
        it.period() <= LONGEST_PERIOD && it.span.start > 1000 && it.span.end < BASES - 1000
    });
    let mut bed = String::new();
    for repeat in &repeats {
        writeln!(
            bed,
            "chr20\t{}\t{}\t{}",
            repeat.span.start,
            repeat.span.end,
            String::from_utf8_lossy(&repeat.motif)
        )?;
    }
    fs::write(scratch.join(format!("{name}.bed")), bed)?;
    if scratch.join(format!("{name}.bam.bai")).exists() {
        return Ok(repeats.len());
    }
    let (mut rng, mut fasta) = (Rng::with_seed(400), String::new());
    for number in 0..BASES * DEPTH / READ / 2 {
        let length = 300 + rng.usize(..=150) + rng.usize(..=150);
        let fragment = &genome[rng.usize(..BASES - length)..][..length];
        for strand in [fragment, &reverse_complement(fragment)] {
            writeln!(fasta, ">r{number}\n{}", String::from_utf8_lossy(&strand[..READ]))?;
        }
    }
    fs::write(scratch.join("pairs.fa"), fasta)?;
    fetch::shell(&format!(
        "samtools faidx {name}.fa; bwa index {name}.fa
         bwa mem -p {name}.fa pairs.fa | samtools sort -o {name}.bam; samtools index {name}.bam"
    ))?;
    Ok(repeats.len())
}
