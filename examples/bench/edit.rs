//! Edit distance on one thread: long pairs beside WFA2 and edlib, and many short pairs beside rapidfuzz.

use std::path::Path;

use color_eyre::Result;
use color_eyre::eyre::{OptionExt, ensure};
use fastrand::Rng;
use repscope::Progress;
use repscope::compare::edit::{self, Targets};
use repscope::io::read_sequences;

use crate::fetch;
use crate::measure::{self, Cost};
use crate::random::{random_base, random_dna};
use crate::report::{Report, Target};

/// Reads the FASTA file named first, and prints the fastest of `RUNS` calls and the answer.
const TIMER: &str = "
import sys, timeit
records = [''.join(r.split('\\n')[1:]).upper() for r in open(sys.argv[1]).read().split('>')[1:]]
def report(work):
    print(min(timeit.repeat(work, number=1, repeat=RUNS)), work())
";

const SHORT_SEQUENCES: usize = 1000;
/// Where in chr20 the close pairs start.
const ORIGIN: usize = 35_000_000;
/// Up to this distance WFA2 also runs in the mode that keeps every front, and the faster counts.
const WFA2_IN_MEMORY: usize = 5000;

pub fn run(report: &mut Report) -> Result<()> {
    let fasta = fetch::shipped("mtdna_human_orangutan.fa");
    long_pair(report, "mitochondrial pair", &fasta, false)?;
    let chr20 = read_sequences(fetch::chr20()?)?.pop().ok_or_eyre("chr20 is empty")?;
    for (size, length) in [("10 kb", 10_000), ("100 kb", 100_000), ("1 Mb", 1_000_000)] {
        for per_mille in [1, 10, 50] {
            let a = &chr20.letters[ORIGIN..ORIGIN + length];
            let b = edited(&mut Rng::with_seed(1), a.iter().copied(), (per_mille, 1000));
            let fasta = fetch::save("close.fa", [("a", a), ("b", &b[..])])?;
            let what = format!("{size} of chr20 with {}% edits", per_mille as f64 / 10.0);
            long_pair(report, &what, &fasta, true)?;
        }
    }
    [30, 200].into_iter().try_for_each(|length| short_pairs(report, length))
}

/// `bases` with `edits` in `among`: substitutions, insertions and deletions, equally often.
pub fn edited(
    rng: &mut Rng,
    bases: impl IntoIterator<Item = u8>,
    (edits, among): (usize, usize),
) -> Vec<u8> {
    let mut copy = Vec::new();
    for base in bases {
        match (rng.usize(..among) < edits).then(|| rng.usize(..3)) {
            None => copy.push(base),
            Some(0) => copy.extend(b"ACGT".iter().filter(|&&b| b != base).nth(rng.usize(..3))),
            Some(1) => copy.extend([random_base(rng), base]),
            Some(_) => {}
        }
    }
    copy
}

/// Times a Python expression over `records` inside the interpreter, after `setup`, and checks that
/// its value is `ours`.
fn peer(
    package: &str,
    [setup, call]: [&str; 2],
    fasta: &Path,
    runs: usize,
    ours: usize,
) -> Result<Cost> {
    let script = format!("import {package}\nRUNS = {runs}{TIMER}{setup}\nreport(lambda: {call})");
    let mut python = fetch::python(&[package, "numpy"], &script)?;
    let (_, printed) = measure::program(python.arg(fasta), 1)?;
    let (seconds, answer) =
        printed.trim().split_once(' ').ok_or_eyre("the peer printed nothing")?;
    ensure!(answer.parse() == Ok(ours), "{package} gives {answer} edits, not {ours}");
    Ok(Cost::of_seconds(seconds.parse()?))
}

fn long_pair(report: &mut Report, what: &str, fasta: &Path, is_close: bool) -> Result<()> {
    let pair = read_sequences(fasta)?;
    let (a, b, progress) = (&pair[0].letters, &pair[1].letters, Progress::default());
    let distance = edit::distance(a, b, &progress)?;
    let runs = (300_000_000 / (a.len() * distance)).clamp(1, 50);
    let tasks = [
        ("distance", "score", measure::function(runs, || edit::distance(a, b, &progress))),
        ("path", "full", measure::function(runs, || Ok(edit::align(a, b, &progress)?.edits()))),
    ];
    for (task, scope, (ours, edits)) in tasks {
        let (edits, what) = (edits?, format!("edit {task}, {what}"));
        let call = format!("edlib.align(*records, task='{task}')['editDistance']");
        let edlib = peer("edlib", ["", &call], fasta, runs, edits)?;
        if !is_close {
            report.speed(&what, ours, "edlib", edlib, Target::AtLeast(1.0));
            continue;
        }
        let wfa2 = |mode: &str| {
            let setup = format!(
                "wfa = pywfa.WavefrontAligner(records[0], distance='levenshtein', \
                 span='end-to-end', scope='{scope}', memory_mode='{mode}')"
            );
            peer("pywfa", [&setup, "abs(wfa.wavefront_align(records[1]))"], fasta, runs, edits)
        };
        let mut seconds = wfa2("biwfa")?.seconds;
        if distance <= WFA2_IN_MEMORY {
            seconds = seconds.min(wfa2("high")?.seconds);
        }
        let beside = format!("WFA2: {}; edlib: {edlib}", Cost::of_seconds(seconds));
        let ratio = seconds.min(edlib.seconds) / ours.seconds;
        report.row(&what, &ours.to_string(), &beside, ratio, "× the faster", Target::AtLeast(1.0));
    }
    Ok(())
}

fn short_pairs(report: &mut Report, length: usize) -> Result<()> {
    let mut rng = Rng::with_seed(1);
    let sequences: Vec<Vec<u8>> =
        (0..2 * SHORT_SEQUENCES).map(|_| random_dna(&mut rng, length)).collect();
    let fasta = fetch::save("short.fa", sequences.iter().map(|bases| ("random", &bases[..])))?;
    // Two different sets, or rapidfuzz would compute only half of the matrix.
    let (queries, targets) = sequences.split_at(SHORT_SEQUENCES);
    let call = format!(
        "rapidfuzz.process.cdist(records[:{SHORT_SEQUENCES}], records[{SHORT_SEQUENCES}:], \
         scorer=rapidfuzz.distance.Levenshtein.distance, workers=1).sum()"
    );
    for (is_narrow, how) in [(false, ""), (true, ", without AVX-512")] {
        let (ours, total) = measure::function(3, || -> repscope::Result<usize> {
            let targets = Targets::new(targets.iter().map(Vec::as_slice));
            let targets = if is_narrow { targets.without_avx512() } else { targets };
            let rows = queries.iter().map(|query| targets.distances(query, &Progress::default()));
            rows.map(|row| Ok(row?.iter().sum::<usize>())).sum()
        });
        let theirs = peer("rapidfuzz", ["", &call], &fasta, 3, total?)?;
        let each = |cost: Cost| Cost::of_seconds(cost.seconds / SHORT_SEQUENCES.pow(2) as f64);
        let what = format!("edit distance, a pair among 1,000 × 1,000 of {length} bp{how}");
        report.speed(&what, each(ours), "rapidfuzz cdist", each(theirs), Target::AtLeast(1.0));
    }
    Ok(())
}
