//! Each analysis at one and ten times the size, and on one and two threads.

use std::path::PathBuf;

use color_eyre::Result;
use color_eyre::eyre::OptionExt;
use repscope::io::read_sequences;

use crate::fetch;
use crate::measure::{self, Cost};
use crate::random::random_base;
use crate::report::{Report, Target};

/// Makes an input of a given size from human sequence.
type Input = fn(&[u8], usize) -> Result<PathBuf>;

/// The command, what its size counts, the smaller size, and the input.
const ANALYSES: &[(&str, &str, usize, Input)] = &[
    ("tandem", "bases", 2_000_000, one_record),
    ("collapse", "bases", 2_000_000, one_record),
    ("cover --summary", "bases", 1_000_000, one_record),
    ("families -L 200 -d 20", "bases", 200_000, one_record),
    ("alleles --locus AR --summary", "reads", 5_000, reads),
    ("align --method tmo --format tsv", "bases", 100_000, pair),
    ("align --method edit --format tsv", "bases", 20_000, pair),
    ("align --method collapse --format tsv", "bases", 20_000, pair),
    ("align --method local --format tsv", "bases", 3_000, pair),
    ("matches -k 5", "bases", 15_000, pair),
    ("tree", "records of 3 kb", 8, many_records),
];

pub fn run(report: &mut Report) -> Result<()> {
    let chr20 = read_sequences(fetch::chr20()?)?.pop().ok_or_eyre("chr20 is empty")?.letters;
    // The long arm has no large runs of N.
    let bases = &chr20[35_000_000..];
    for &(command, unit, size, input) in ANALYSES {
        let cost = |file: &PathBuf, threads: usize| -> Result<Cost> {
            let mut program = measure::repscope(&format!("{command} --threads {threads}"))?;
            Ok(measure::program(program.arg(file), 2)?.0)
        };
        let small = cost(&input(bases, size)?, 1)?;
        let file = input(bases, 10 * size)?;
        let (large, parallel) = (cost(&file, 1)?, cost(&file, 2)?);
        let what = format!("`{command}`, {} {unit}", 10 * size);
        report.time(&what, large, "a tenth", small, Target::None);
        report.speed("the same, two threads", parallel, "one", large, Target::None);
    }
    Ok(())
}

fn one_record(bases: &[u8], size: usize) -> Result<PathBuf> {
    fetch::save("scaling.fa", [("a", &bases[..size])])
}

/// `bases` with 2% of them changed, lost or doubled.
fn mutated(bases: &[u8], rng: &mut fastrand::Rng) -> Vec<u8> {
    let mut copy = Vec::new();
    for &base in bases {
        match rng.usize(..200) {
            0 => {}
            1 => copy.extend([base; 2]),
            2 | 3 => copy.push(random_base(rng)),
            _ => copy.push(base),
        }
    }
    copy
}

fn mutants(bases: &[u8], count: usize) -> Result<PathBuf> {
    let mut rng = fastrand::Rng::with_seed(1);
    let copies: Vec<_> =
        (0..count).map(|index| (format!("s{index}"), mutated(bases, &mut rng))).collect();
    fetch::save("scaling.fa", copies.iter().map(|(name, copy)| (name.as_str(), &copy[..])))
}

fn pair(bases: &[u8], size: usize) -> Result<PathBuf> {
    mutants(&bases[..size], 2)
}

fn many_records(bases: &[u8], count: usize) -> Result<PathBuf> {
    mutants(&bases[..3000], count)
}

fn reads(_: &[u8], count: usize) -> Result<PathBuf> {
    let loci = read_sequences(fetch::shipped("human_disease_loci_GRCh37_1kb_flanks.fa"))?;
    mutants(&loci[0].letters[500..1500], count)
}
