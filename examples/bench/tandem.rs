//! The tandem-repeat finder beside Tandem Repeats Finder: speed, memory, agreement and sensitivity.

use std::path::Path;
use std::process::Command;

use color_eyre::Result;
use color_eyre::eyre::{OptionExt, ensure};
use fastrand::Rng;
use repscope::io::read_sequences;

use crate::edit::edited;
use crate::fetch;
use crate::measure::{self, Cost};
use crate::random::random_dna;
use crate::report::{Report, Target, rounded};

const PLANTED_PERIODS: [usize; 16] = [1, 2, 3, 4, 5, 6, 8, 10, 15, 20, 30, 50, 80, 120, 200, 400];
const EDIT_PERCENTS: [usize; 5] = [0, 3, 6, 9, 12];
const PLANTED_OF_EACH: usize = 12;
const SPACER: usize = 1000;

/// A repeat, as a finder called it or as it was planted.
struct Call {
    start: usize,
    end: usize,
    period: usize,
}

pub fn run(report: &mut Report) -> Result<()> {
    planted(report)?;
    random(report)?;
    beside_trf(report, "chr20", &fetch::chr20()?)?;
    beside_trf(report, "chrX", &fetch::chr_x()?)?;
    beside_trf(report, "the HLA region", &fetch::hla()?)
}

/// `genome` has one record.
fn beside_trf(report: &mut Report, name: &str, genome: &Path) -> Result<()> {
    let length = read_sequences(genome)?.first().ok_or_eyre("the genome is empty")?.len();
    let (cost, calls) = ours(genome, 3)?;
    let (trf_cost, trf_calls) = trf(genome)?;
    let what = format!("tandem, {name}, one thread");
    report.speed(&what, cost, "trf", trf_cost, Target::AtLeast(40.0));
    if length > 10_000_000 {
        let per_base = cost.bytes() / length as f64;
        report.row("the same, memory", "", "", per_base, " bytes a base", Target::AtMost(4.0));
    }

    let (covered, trf_covered) = (coverage(&calls, length), coverage(&trf_calls, length));
    let count = |covered: &[bool]| covered.iter().filter(|&&is| is).count();
    let shared =
        covered.iter().zip(&trf_covered).filter(|(ours, theirs)| **ours && **theirs).count();
    report.row(
        "the same, share of trf's bases covered",
        &format!("{} bases", count(&covered)),
        &format!("trf: {} bases", count(&trf_covered)),
        percent(shared, count(&trf_covered)),
        "%",
        Target::AtLeast(97.0),
    );
    Ok(())
}

fn random(report: &mut Report) -> Result<()> {
    let bases = random_dna(&mut Rng::with_seed(1), 10_000_000);
    let (cost, calls) = ours(&fetch::save("random.fa", [("random", &bases[..])])?, 1)?;
    let called = coverage(&calls, bases.len()).into_iter().filter(|&is| is).count();
    let share = percent(called, bases.len());
    report.row(
        "tandem, 10 Mb of random DNA",
        &cost.to_string(),
        "",
        share,
        "% called",
        Target::AtMost(0.005),
    );
    Ok(())
}

fn planted(report: &mut Report) -> Result<()> {
    for edits in EDIT_PERCENTS {
        let (bases, truth) = plant(&mut Rng::with_seed(edits as u64), edits);
        let file = fetch::save("planted.fa", [("planted", &bases[..])])?;
        let found = |calls: &[Call]| {
            let found = truth.iter().filter(|repeat| calls.iter().any(|call| finds(call, repeat)));
            percent(found.count(), truth.len())
        };
        let (share, trf_share) = (found(&ours(&file, 1)?.1), found(&trf(&file)?.1));
        report.row(
            &format!("tandem, {} planted repeats with {edits}% edits", truth.len()),
            &format!("{}% found", rounded(share)),
            &format!("trf: {}% found", rounded(trf_share)),
            share / trf_share,
            "× as many",
            Target::AtLeast(1.0),
        );
    }
    Ok(())
}

/// Whether `call` has the very period of `repeat` and covers half of it.
fn finds(call: &Call, repeat: &Call) -> bool {
    let shared = call.end.min(repeat.end).saturating_sub(call.start.max(repeat.start));
    call.period == repeat.period && 2 * shared >= repeat.end - repeat.start
}

/// Random DNA with repeats of 3 to 12 copies, and at least 30 to 120 bases. Each base of a copy is
/// edited with the given chance: substituted, deleted, or given an insertion, equally often.
fn plant(rng: &mut Rng, edit_percent: usize) -> (Vec<u8>, Vec<Call>) {
    let (mut bases, mut truth) = (random_dna(rng, SPACER), Vec::new());
    for period in PLANTED_PERIODS.repeat(PLANTED_OF_EACH) {
        let is_primitive =
            |unit: &Vec<u8>| (1..period).all(|at| !unit.repeat(2)[at..].starts_with(unit));
        let mut units = std::iter::repeat_with(|| random_dna(rng, period));
        let unit = units.find(is_primitive).unwrap_or_default();
        let start = bases.len();
        let pure = unit.iter().cycle().take(period.max(10) * rng.usize(3..=12));
        bases.extend(edited(rng, pure.copied(), (edit_percent, 100)));
        truth.push(Call { start, end: bases.len(), period });
        bases.extend(random_dna(rng, SPACER));
    }
    (bases, truth)
}

fn ours(file: &Path, runs: usize) -> Result<(Cost, Vec<Call>)> {
    let (cost, table) = measure::program(measure::repscope("tandem --threads 1")?.arg(file), runs)?;
    let calls = table.lines().skip(1).map(|line| {
        let [start, end, period] = numbers(line, [1, 2, 3])?;
        Ok(Call { start, end, period })
    });
    Ok((cost, calls.collect::<Result<_>>()?))
}

fn trf(file: &Path) -> Result<(Cost, Vec<Call>)> {
    fetch::debian_program("trf", "trf")?;
    let mut command = Command::new("sh");
    // Its exit code is not 0 even when all went well, so its output has to tell.
    command.args(["-c", "trf \"$0\" 2 7 7 80 10 50 500 -h -ngs || true"]).arg(file);
    let (cost, table) = measure::program(&command, 1)?;
    ensure!(table.starts_with('@'), "trf found nothing in {}", file.display());
    let calls = table.lines().filter(|line| !line.starts_with('@')).map(|line| {
        let [first, end, period] = numbers(line, [0, 1, 2])?;
        Ok(Call { start: first - 1, end, period })
    });
    Ok((cost, calls.collect::<Result<_>>()?))
}

fn numbers(line: &str, columns: [usize; 3]) -> Result<[usize; 3]> {
    let number = |column| -> Result<usize> {
        Ok(line.split_whitespace().nth(column).ok_or_eyre("a row is cut short")?.parse()?)
    };
    Ok([number(columns[0])?, number(columns[1])?, number(columns[2])?])
}

fn coverage(calls: &[Call], length: usize) -> Vec<bool> {
    let mut covered = vec![false; length];
    calls.iter().for_each(|call| covered[call.start..call.end].fill(true));
    covered
}

fn percent(part: usize, whole: usize) -> f64 {
    100.0 * part as f64 / whole as f64
}
