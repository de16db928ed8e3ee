//! RIME on human DNA: beside minimap2, with planted repeats, and what becomes of Alu.

use std::path::Path;

use bio::pattern_matching::myers::long::Myers;
use color_eyre::Result;
use color_eyre::eyre::OptionExt;
use repscope::Progress;
use repscope::io::read_sequences;
use repscope::repeats::families::{Family, Params, find};
use repscope::seq::{Alphabet, Span, reverse_complement};

use crate::measure::{self, Cost};
use crate::report::{Report, Target};
use crate::{fetch, random};

/// The long arm has no large runs of N from here on.
const START: usize = 35_000_000;

/// An Alu without its poly-A tail.
const ALU: &[u8] =
    b"GGCCGGGCGCGGTGGCTCACGCCTGTAATCCCAGCACTTTGGGAGGCCGAGGCGGGCGGATCACCTGAGGTCAGGAGT\
    TCGAGACCAGCCTGGCCAACATGGTGAAACCCCGTCTCTACTAAAAATACAAAAATTAGCCGGGCGTGGTGGCGCGCGCCTGTAATCCCAGCTA\
    CTCGGGAGGCTGAGGCAGGAGAATCGCTTGAACCCGGGAGGCGGAGGTTGCAGTGAGCCGAGATCGCGCCACTGCACTCCAGCCTGGGCGACAG\
    AGCGAGACTCCGTCTC";

fn chr20() -> Result<Vec<u8>> {
    Ok(read_sequences(fetch::chr20()?)?.pop().ok_or_eyre("chr20 is empty")?.letters)
}

/// 16 Mb of chr20.
pub fn stretch(report: &mut Report) -> Result<()> {
    let bases = &chr20()?[START..][..16_000_000];
    let file = fetch::save("chr20_16Mb.fa", [("20", bases)])?;
    race(report, "16 Mb of chr20", &file, bases.len(), 5.0)?;
    planted(report, &bases[..4_000_000])?;
    alu(report, &bases[..4_000_000])
}

/// All of chr20, which takes minutes.
pub fn chromosome(report: &mut Report) -> Result<()> {
    race(report, "chr20", &fetch::chr20()?, chr20()?.len(), 10.0)
}

fn race(report: &mut Report, name: &str, file: &Path, bases: usize, most: f64) -> Result<()> {
    let on = |threads: usize| -> Result<Cost> {
        Ok(super::families(file, &format!("--threads {threads}"), 1)?.0)
    };
    let mut minimap2 = fetch::debian_program("minimap2", "minimap2")?;
    minimap2.args("-t1 -DP -k19 -w19 -m200 -o /dev/null".split(' ')).arg(file).arg(file);
    let (one, theirs) = (on(1)?, measure::program(&minimap2, 1)?.0);
    let what = format!("families, {name}, one thread");
    report.time(&what, one, "minimap2", theirs, Target::AtMost(most));
    let two = on(2)?;
    report.speed("the same, two threads", two, "one", one, Target::AtLeast(1.7));
    let memory = one.bytes().max(two.bytes()) / bases as f64;
    report.row("the same, memory", "", "", memory, " bytes a base", Target::AtMost(24.0));
    Ok(())
}

fn families_of(bases: &[u8]) -> Result<Vec<Family>> {
    Ok(find(&[bases], Alphabet::Dna, &Params::default(), &Progress::default())?.families)
}

/// Copies windows from all over, in and beside Alu too, each with d edits at even or random places.
fn planted(report: &mut Report, bases: &[u8]) -> Result<()> {
    let Params { length, distance, .. } = Params::default();
    let mut rng = fastrand::Rng::with_seed(20);
    let starts = (0..bases.len() - length).step_by(1999);
    let windows: Vec<_> = starts.map(|start| Span::new(start, start + length)).collect();
    let mut record = bases.to_vec();
    for (case, window) in windows.iter().enumerate() {
        let mut copy = bases[window.range()].to_vec();
        for edit in (1..=distance).rev() {
            let even = edit * length / (distance + 1);
            let at = if case % 2 == 0 { even } else { rng.usize(..copy.len()) };
            let other = if copy[at] == b'A' { b'C' } else { b'A' };
            match rng.u8(..3) {
                0 => copy[at] = other,
                1 => copy.insert(at, other),
                _ => drop(copy.remove(at)),
            }
        }
        record.extend(random::random_dna(&mut rng, length));
        record.extend(if rng.bool() { copy } else { reverse_complement(&copy) });
    }
    let families = families_of(&record)?;
    let copies = || families.iter().flat_map(|family| &family.copies);
    let is_found = |window: &&Span| copies().any(|copy| copy.span.intersect(**window) == **window);
    let found = windows.iter().filter(is_found).count();
    let what = "families, windows of 4 Mb of chr20 with a planted copy at 20 edits, found";
    share(report, what, found, ("planted", windows.len()), Target::AtLeast(100.0));
    Ok(())
}

/// How many of the whole Alu elements, within a fifth of edits, are copies of the largest family.
fn alu(report: &mut Report, residues: &[u8]) -> Result<()> {
    let mut middles = Vec::new();
    for alu in [ALU.to_vec(), reverse_complement(ALU)] {
        let myers = Myers::<u64>::new(&alu);
        let ends: Vec<_> = myers.find_all_end(residues, alu.len() / 5).map(|end| end.0).collect();
        let alike = ends.chunk_by(|a, b| b - a < alu.len() / 4);
        middles.extend(alike.map(|ends| ends[ends.len() / 2].saturating_sub(alu.len() / 2)));
    }
    let families = families_of(residues)?;
    let largest = families.iter().max_by_key(|family| family.copies.len()).ok_or_eyre("none")?;
    let is_held = |&&middle: &&usize| largest.copies.iter().any(|copy| copy.span.contains(middle));
    let held = middles.iter().filter(is_held).count();
    let what = "families, whole Alu elements of 4 Mb of chr20 in one family";
    share(report, what, held, ("by alignment", middles.len()), Target::None);
    let length = largest.consensus(&[residues], Alphabet::Dna, &Progress::default())?.len() as f64;
    report.row("the same, its consensus", "", "known: 300", length, " bases", Target::None);
    Ok(())
}

fn share(report: &mut Report, what: &str, part: usize, (name, all): (&str, usize), target: Target) {
    let percent = 100.0 * part as f64 / all as f64;
    report.row(what, &part.to_string(), &format!("{name}: {all}"), percent, "%", target);
}
