//! Repeat collapsing beside the paper's own loop, and how it grows to a chromosome.

use std::hint::black_box;

use color_eyre::Result;
use color_eyre::eyre::ensure;
use repscope::Progress;
use repscope::io::read_sequences;
use repscope::repeats::collapse::{Collapse, Params, collapse};
use repscope::seq::Alphabet;

use crate::fetch;
use crate::measure::{self, Cost};
use crate::report::{Report, Target};

/// The paper's loop is timed on this many letters. It is quadratic in the length of the residual,
/// so its time is scaled by the square of the ratio of the two residuals.
const PREFIX: usize = 60_000;

const SHORT_LETTERS: usize = 200;
const LOOK_UPS: usize = 100_000;

pub fn run(report: &mut Report) -> Result<()> {
    let (ecoli, chr20) = (fetch::ecoli()?, fetch::chr20()?);
    let command = || measure::repscope("collapse --threads 1");
    let (small, _) = measure::program(command()?.arg(&ecoli), 5)?;
    let (large, _) = measure::program(command()?.arg(&chr20), 3)?;
    let residues = read_sequences(&ecoli)?.remove(0).letters;
    let peer = format!("the paper's loop, scaled from {PREFIX} bases");
    report.speed("collapse, E. coli", small, &peer, papers_time(&residues)?, Target::AtLeast(1e3));
    short_sequences(report, &residues)?;

    let residues = read_sequences(&chr20)?.remove(0).letters;
    let (ours, bytes) = (large.to_string(), large.bytes() / residues.len() as f64);
    report.time("collapse, chr20", large, "E. coli", small, Target::AtMost(20.0));
    report.row("collapse, chr20, memory", &ours, "", bytes, " bytes a base", Target::AtMost(10.0));
    look_ups(report, &collapsed(&residues)?);
    Ok(())
}

fn collapsed(bases: &[u8]) -> repscope::Result<Collapse> {
    collapse(bases, Alphabet::Dna, &Params::default(), &Progress::default())
}

fn papers_time(bases: &[u8]) -> Result<Cost> {
    let (cost, residual) = measure::function(1, || papers_loop(&bases[..PREFIX]));
    ensure!(residual == collapsed(&bases[..PREFIX])?.residual(), "the paper's loop disagrees");
    let growth = collapsed(bases)?.residual().len() as f64 / residual.len() as f64;
    Ok(Cost::of_seconds(cost.seconds * growth * growth))
}

/// Figures 1 and 2 of the paper, with the last bases copied.
fn papers_loop(bases: &[u8]) -> Vec<u8> {
    let (mut text, mut period) = (bases.to_vec(), 1);
    while period <= text.len() / 2 {
        let (mut shorter, mut at) = (Vec::with_capacity(text.len()), 0);
        while at + 2 * period <= text.len() {
            let is_copy = |from: usize| (0..period).all(|k| text[at + k] == text[from + k]);
            let mut cut = 0;
            while at + cut + 2 * period <= text.len() && is_copy(at + cut + period) {
                cut += period;
            }
            shorter.push(text[at]);
            at += cut + 1;
        }
        shorter.extend_from_slice(&text[at..]);
        (text, period) = (shorter, period + 1);
    }
    text
}

fn short_sequences(report: &mut Report, bases: &[u8]) -> Result<()> {
    let pieces = bases.chunks_exact(SHORT_LETTERS);
    let (cost, outcome) = measure::function(3, || {
        pieces.clone().try_for_each(|piece| black_box(collapsed(piece)).map(drop))
    });
    let what = format!("collapse, E. coli in pieces of {SHORT_LETTERS}");
    let each = cost.seconds * 1e6 / pieces.len() as f64;
    report.row(&what, &cost.to_string(), "", each, " µs a piece", Target::None);
    Ok(outcome?)
}

/// From a position to its index at a step and back, as the explorer does for each letter shown.
fn look_ups(report: &mut Report, collapsed: &Collapse) {
    let mut rng = fastrand::Rng::with_seed(1);
    let (cost, ()) = measure::function(3, || {
        for _ in 0..LOOK_UPS {
            let stage = collapsed.stage(rng.usize(1..=collapsed.steps().len()));
            black_box(stage.original(stage.rank(rng.usize(..collapsed.original_len()))));
        }
    });
    let what = format!("collapse, chr20, {LOOK_UPS} random positions to a step and back");
    let each = cost.seconds * 1e6 / LOOK_UPS as f64;
    report.row(&what, &cost.to_string(), "", each, " µs each", Target::None);
}
