//! Edit distance on one thread: a long pair beside edlib, and many short pairs beside rapidfuzz.

use color_eyre::Result;
use color_eyre::eyre::{OptionExt, ensure};
use repscope::Progress;
use repscope::compare::Op;
use repscope::compare::edit::{self, Targets};
use repscope::io::read_sequences;

use crate::fetch;
use crate::measure::{self, Cost};
use crate::random::random_dna;
use crate::report::{Report, Target};

/// Reads the FASTA file named first, and prints the fastest of `RUNS` calls and the answer.
const TIMER: &str = "
import sys, timeit
records = [''.join(r.split('\\n')[1:]).upper() for r in open(sys.argv[1]).read().split('>')[1:]]
def report(work):
    print(min(timeit.repeat(work, number=1, repeat=RUNS)), work())
";

const SHORT_SEQUENCES: usize = 1000;

pub fn run(report: &mut Report) -> Result<()> {
    long_pair(report)?;
    short_pairs(report)
}

/// Times a Python expression over `records`, inside the interpreter; gives its value too.
fn peer(package: &str, call: &str, fasta: &std::path::Path, runs: usize) -> Result<(Cost, usize)> {
    let script = format!("import {package}\nRUNS = {runs}{TIMER}report(lambda: {call})");
    let mut python = fetch::python(&[package, "numpy"], &script)?;
    let (_, printed) = measure::program(python.arg(fasta), 1)?;
    let (seconds, answer) =
        printed.trim().split_once(' ').ok_or_eyre("the peer printed nothing")?;
    Ok((Cost::of_seconds(seconds.parse()?), answer.parse()?))
}

fn long_pair(report: &mut Report) -> Result<()> {
    let fasta = fetch::shipped("mtdna_human_orangutan.fa");
    let pair = read_sequences(&fasta)?;
    let (a, b, progress) = (&pair[0].letters, &pair[1].letters, Progress::default());
    let edits = |alignment: repscope::compare::Alignment| {
        alignment.runs.iter().filter(|run| run.op != Op::Match).map(|run| run.len).sum()
    };
    let tasks = [
        ("distance", measure::function(20, || edit::distance(a, b, &progress))),
        ("path", measure::function(20, || edit::align(a, b, &progress).map(edits))),
    ];
    for (task, (ours, distance)) in tasks {
        let call = format!("edlib.align(*records, task='{task}')['editDistance']");
        let (theirs, expected) = peer("edlib", &call, &fasta, 20)?;
        ensure!(distance? == expected, "the distance differs from edlib's {expected}");
        let what = format!("edit {task}, mitochondrial pair");
        report.speed(&what, ours, "edlib", theirs, Target::AtLeast(1.0));
    }
    Ok(())
}

fn short_pairs(report: &mut Report) -> Result<()> {
    let mut rng = fastrand::Rng::with_seed(1);
    let sequences: Vec<Vec<u8>> =
        (0..2 * SHORT_SEQUENCES).map(|_| random_dna(&mut rng, 200)).collect();
    let fasta = fetch::save("short.fa", sequences.iter().map(|letters| ("random", &letters[..])))?;
    // Two different sets, or rapidfuzz would compute only half of the matrix.
    let (queries, targets) = sequences.split_at(SHORT_SEQUENCES);
    let (ours, total) = measure::function(3, || -> repscope::Result<usize> {
        let targets = Targets::new(targets.iter().map(Vec::as_slice));
        let rows = queries.iter().map(|query| targets.distances(query, &Progress::default()));
        rows.map(|row| Ok(row?.iter().sum::<usize>())).sum()
    });
    let call = format!(
        "rapidfuzz.process.cdist(records[:{SHORT_SEQUENCES}], records[{SHORT_SEQUENCES}:], \
         scorer=rapidfuzz.distance.Levenshtein.distance, workers=1).sum()"
    );
    let (theirs, expected) = peer("rapidfuzz", &call, &fasta, 2)?;
    ensure!(total? == expected, "the distances differ from rapidfuzz's");
    let each = |cost: Cost| Cost::of_seconds(cost.seconds / SHORT_SEQUENCES.pow(2) as f64);
    let what = "edit distance, a pair among 1,000 × 1,000 of 200 bp";
    report.speed(what, each(ours), "rapidfuzz cdist", each(theirs), Target::AtLeast(1.0));
    Ok(())
}
