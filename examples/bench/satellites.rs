//! Sharing the work of `tandem` among threads and shards, and its higher-order repeats.

use color_eyre::Result;
use color_eyre::eyre::ensure;
use fastrand::Rng;
use repscope::Progress;
use repscope::repeats::tandem::{MAX_PERIOD, Params, find};
use repscope::seq::Alphabet;

use crate::edit::edited;
use crate::random::random_dna;
use crate::report::{Report, Target};
use crate::{fetch, measure};

const MONOMER: usize = 171;
const SHARDS: usize = 16;

pub fn run(report: &mut Report) -> Result<()> {
    higher_orders(report)?;
    threads(report)?;
    shards(report)
}

/// `count` copies of `unit`, each with edits of its own.
fn array(rng: &mut Rng, unit: &[u8], count: usize, percent: usize) -> Vec<u8> {
    edited(rng, unit.repeat(count), (percent, 100))
}

/// Units of 2 to 11 monomers between monomers in no order, and such monomers alone.
fn higher_orders(report: &mut Report) -> Result<()> {
    let rng = &mut Rng::with_seed(1);
    let params =
        Params { min_period: 3 * MONOMER / 2, max_period: MAX_PERIOD, ..Params::default() };
    let long_rows = |bases: &[u8]| find(bases, Alphabet::Dna, &params, &Progress::default());
    let (mut arrays, mut found, mut invented) = (0, 0, 0);
    for order in 2..=11 {
        for (among, between) in [(3, 0), (5, 1), (10, 1), (10, 3), (15, 5), (20, 1), (30, 2)] {
            let monomer = random_dna(rng, MONOMER);
            let unit = array(rng, &monomer, order, among);
            let (edge, core) = (array(rng, &monomer, 100, among), array(rng, &unit, 30, between));
            let rows = long_rows(&[&edge[..], &core, &array(rng, &monomer, 100, among)].concat())?;
            arrays += 1;
            found += usize::from(rows.iter().any(|row| {
                row.period().abs_diff(unit.len()) <= 2 && (row.copies - 30.0).abs() < 3.0
            }));
            invented += usize::from(long_rows(&edge)?.iter().any(|row| row.copies >= 4.0));
        }
    }
    for (what, count, target) in [
        ("whose higher-order unit is found", found, Target::AtLeast(95.0)),
        ("of monomers in no order that get one", invented, Target::AtMost(2.0)),
    ] {
        let (what, share) =
            (format!("tandem, simulated arrays {what}"), 100.0 * count as f64 / arrays as f64);
        report.row(&what, &format!("{count} of {arrays}"), "", share, "%", target);
    }
    Ok(())
}

fn threads(report: &mut Report) -> Result<()> {
    let rng = &mut Rng::with_seed(2);
    let monomer = random_dna(rng, MONOMER);
    let unit = array(rng, &monomer, 8, 12);
    let arrays =
        [("monomers", array(rng, &monomer, 32_000, 8)), ("8-mers", array(rng, &unit, 4000, 1))];
    let params = Params { max_period: MAX_PERIOD, ..Params::default() };
    for (kind, bases) in arrays {
        let search = || find(&bases, Alphabet::Dna, &params, &Progress::default());
        let on = |threads| measure::on_threads(threads, || measure::function(3, search).0);
        let what = format!("tandem, one array of 5.5 Mb of {kind}, two threads");
        report.speed(&what, on(2)?, "one", on(1)?, Target::AtLeast(1.5));
    }
    Ok(())
}

fn shards(report: &mut Report) -> Result<()> {
    // Under a name of its own, so that no other area finds an index.
    let genome = fetch::scratch()?.join("chr20_indexed.fa");
    std::fs::copy(fetch::chr20()?, &genome)?;
    measure::program(fetch::debian_program("samtools", "samtools")?.arg("faidx").arg(&genome), 1)?;
    let run = |flags: &str| {
        measure::program(measure::repscope(&format!("tandem --threads 1 {flags}"))?.arg(&genome), 1)
    };
    let (whole, table) = run("")?;
    let (mut merge, mut costs) = (measure::repscope("merge")?, Vec::new());
    for shard in 1..=SHARDS {
        costs.push(run(&format!("--shard {shard}/{SHARDS} -o {shard}.part"))?.0);
        merge.arg(format!("{shard}.part"));
    }
    ensure!(measure::program(&merge, 1)?.1 == table, "the merged parts differ from the single run");
    let slowest = costs.into_iter().max_by(|a, b| a.seconds.total_cmp(&b.seconds)).unwrap_or(whole);
    let what = format!("tandem, chr20 with an index, one thread, slowest of {SHARDS} shards");
    report.speed(&what, slowest, "the single run", whole, Target::AtLeast(6.0));
    Ok(())
}
