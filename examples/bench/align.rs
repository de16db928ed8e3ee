//! TMO and local alignment beside EMBOSS `water`, and TMO on whole genomes.

use color_eyre::Result;
use color_eyre::eyre::{OptionExt, ensure};
use repscope::io::read_sequences;

use crate::random::random_base;
use crate::report::{Report, Target};
use crate::{fetch, measure};

pub fn run(report: &mut Report) -> Result<()> {
    mitochondria(report)?;
    genomes(report)
}

fn mitochondria(report: &mut Report) -> Result<()> {
    let pair = read_sequences(fetch::shipped("mtdna_human_orangutan.fa"))?;
    let human = fetch::save("human.fa", [("human", &pair[0].letters[..])])?;
    let orangutan = fetch::save("orangutan.fa", [("orangutan", &pair[1].letters[..])])?;
    let files = [human, orangutan];
    let mut water = fetch::debian_program("water", "emboss")?;
    water.args(&files).args(["-gapopen", "10", "-gapextend", "1", "-auto", "-stdout"]);
    let (theirs, printed) = measure::program(&water, 1)?;

    let (tmo, _) = measure::program(measure::repscope("align --method tmo")?.args(&files), 10)?;
    report.speed("TMO, two mitochondria", tmo, "water", theirs, Target::AtLeast(200.0));
    let megabytes = tmo.bytes() / 1e6;
    report.row("TMO, memory", &tmo.to_string(), "", megabytes, " MB", Target::AtMost(20.0));

    let (local, ours) =
        measure::program(measure::repscope("align --method local")?.args(&files), 3)?;
    let score = printed.lines().find_map(|line| line.strip_prefix("# Score: "));
    let score: f64 = score.ok_or_eyre("water printed no score")?.trim().parse()?;
    ensure!(ours.contains(&format!("score {score},")), "water's score is {score}, ours is not");
    report.speed("local, two mitochondria, same score", local, "water", theirs, Target::None);
    Ok(())
}

/// E. coli against a copy with one edit in a hundred bases, and against unrelated DNA.
fn genomes(report: &mut Report) -> Result<()> {
    let ecoli = fetch::ecoli()?;
    let bases = read_sequences(&ecoli)?.remove(0).letters;
    let mut rng = fastrand::Rng::with_seed(1);
    let mut mutant = Vec::with_capacity(bases.len());
    for &residue in &bases {
        match rng.usize(..1000) {
            0 => {}
            1 => mutant.extend([residue, random_base(&mut rng)]),
            2..10 => mutant.push(if residue == b'A' { b'G' } else { b'A' }),
            _ => mutant.push(residue),
        }
    }
    let mutant = fetch::save("mutant.fa", [("mutant", &mutant[..])])?;
    for (name, other) in [("a copy with 1% edits", mutant), ("human HLA", fetch::hla()?)] {
        let mut command = measure::repscope("align --format tsv")?;
        let (cost, _) = measure::program(command.arg(&ecoli).arg(other), 1)?;
        let what = format!("TMO, E. coli and {name}");
        let each = cost.seconds * 1e9 / bases.len() as f64;
        report.row(&what, &cost.to_string(), "", each, " ns a base of E. coli", Target::None);
    }
    Ok(())
}
