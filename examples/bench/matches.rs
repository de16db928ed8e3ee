//! Matching with mismatches: the engines beside the naive algorithm, and a whole matrix.

use color_eyre::Result;
use color_eyre::eyre::ensure;
use repscope::Progress;
use repscope::compare::matches::{Engine, Params, profile};
use repscope::io::read_sequences;
use repscope::seq::Alphabet;

use crate::fetch;
use crate::measure::{self, Cost};
use crate::random::random_dna;
use crate::report::{Report, Target};

/// The naive algorithm is timed at one position in this many, and its time scaled up to all.
const SAMPLING: usize = 16;

/// Each sequence of a pair as x, with the other as y.
type Directions<'a> = [(&'a [u8], &'a [u8]); 2];

pub fn run(report: &mut Report) -> Result<()> {
    let pair = read_sequences(fetch::shipped("mtdna_human_orangutan.fa"))?;
    let (human, orangutan) = (&pair[0].letters[..], &pair[1].letters[..]);
    engines(report, [(human, orangutan), (orangutan, human)])?;
    mammals(report)?;
    memory(report)
}

fn engines(report: &mut Report, directions: Directions) -> Result<()> {
    let (sampled, expected) = measure::function(1, || directions.map(|(x, y)| naive(x, y, 5)));
    let naive_cost = Cost::of_seconds(sampled.seconds * SAMPLING as f64);
    let peer = format!("naive (1 position in {SAMPLING}, times {SAMPLING})");
    let what = |engine: &str| format!("matches, mitochondria both ways, one thread, {engine}");

    let (sweep, lengths) = timed(directions, 5, Engine::Sweep, 20)?;
    for (found, expected) in lengths.iter().zip(&expected) {
        ensure!(found.iter().step_by(SAMPLING).eq(expected), "the sweep is not exact");
    }
    report.speed(&what("sweep, k=5"), sweep, &peer, naive_cost, Target::AtLeast(500.0));

    let (wide, _) = timed(directions, 100, Engine::Sweep, 20)?;
    let (ours, beside, ratio) =
        (wide.to_string(), format!("k=5: {sweep}"), wide.seconds / sweep.seconds);
    report.row(&what("sweep, k=100"), &ours, &beside, ratio, "× the time", Target::AtMost(2.0));

    for (engine, name) in [(Engine::Missmax, "missmax, k=5"), (Engine::Relaxed, "relaxed, k=5")] {
        let (cost, _) = timed(directions, 5, engine, 2)?;
        report.speed(&what(name), cost, &peer, naive_cost, Target::None);
    }
    Ok(())
}

/// Both directions on one thread.
fn timed(
    directions: Directions,
    k: usize,
    engine: Engine,
    runs: usize,
) -> Result<(Cost, [Vec<u32>; 2])> {
    let one_way =
        |(x, y)| profile(x, y, Alphabet::Dna, &Params { k, engine }, &Progress::default());
    let (cost, [there, back]) =
        measure::on_threads(1, || measure::function(runs, || directions.map(one_way)))?;
    Ok((cost, [there?.lengths, back?.lengths]))
}

/// MaxCor_k at the sampled positions, by extending from every position of y.
fn naive(x: &[u8], y: &[u8], k: usize) -> Vec<u32> {
    let extend = |i: usize, j: usize| {
        let mut mismatches = 0;
        let fits = |(a, b): &(&u8, &u8)| {
            mismatches += usize::from(a != b);
            mismatches <= k
        };
        x[i..].iter().zip(&y[j..]).take_while(fits).count() as u32
    };
    let longest = |i| (0..y.len()).map(|j| extend(i, j)).max().unwrap_or(0);
    (0..x.len()).step_by(SAMPLING).map(longest).collect()
}

fn mammals(report: &mut Report) -> Result<()> {
    let timed = |flags: &str| -> Result<Cost> {
        let mut command = measure::repscope(&format!("dist -k 5 {flags}"))?;
        Ok(measure::program(command.arg(fetch::shipped("mammals20_mt_cds.fa")), 2)?.0)
    };
    let what = "dist, 20 mammals of 10 kb, k=5, all threads";
    report.speed(what, timed("")?, "one thread", timed("--threads 1")?, Target::None);
    Ok(())
}

/// Four times the letters must not take more than four times the memory.
fn memory(report: &mut Report) -> Result<()> {
    let mut rng = fastrand::Rng::with_seed(1);
    let mut timed = |length: usize| -> Result<Cost> {
        let (x, y) = (random_dna(&mut rng, length), random_dna(&mut rng, length));
        let file = fetch::save("random_pair.fa", [("x", &x[..]), ("y", &y[..])])?;
        Ok(measure::program(measure::repscope("matches -k 5")?.arg(file), 1)?.0)
    };
    let (short, long) = (timed(100_000)?, timed(400_000)?);
    let what = "matches, a random pair of 400 kb, all threads";
    let (beside, ratio) = (format!("100 kb: {short}"), long.bytes() / short.bytes());
    report.row(what, &long.to_string(), &beside, ratio, "× the memory", Target::AtMost(4.0));
    Ok(())
}
