//! The explorer on a pseudo-terminal: how soon it answers, and how much it sends.

pub mod lanes;
#[path = "../../tests/integration/terminal/pty.rs"]
mod pty;
pub mod samples;

use std::fs::File;
use std::io::{BufWriter, Write};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use color_eyre::Result;
use color_eyre::eyre::{OptionExt, ensure};
use pty::Pty;
use repscope::io::read_sequences;

use crate::fetch;
use crate::measure::{self, Cost};
use crate::report::{Report, Target};

const QUIET: Duration = Duration::from_millis(30);

pub fn run(report: &mut Report) -> Result<()> {
    keys_under_load(report)?;
    keys_while_loci_fill_in(report)?;
    keys_in_a_cohort(report)?;
    bytes_for_each_key(report)?;
    first_frame(report)?;
    million_reads(report)?;
    hang_up(report)
}

fn open(arguments: &[&Path], cols: u16, rows: u16) -> Result<Pty> {
    let mut command = pty::command(&[&measure::release_folder()?.join("repscope")]);
    command.args(arguments);
    Ok(Pty::start(command, cols, rows))
}

fn percentile(samples: &mut [f64], percent: usize) -> f64 {
    samples.sort_by(f64::total_cmp);
    samples[(samples.len() * percent).div_ceil(100) - 1]
}

/// The seconds from a key to the frame in which `part` of the screen has changed.
fn answer(pty: &mut Pty, key: &str, part: impl Fn(&Pty) -> String) -> f64 {
    let (before, started) = (part(pty), Instant::now());
    pty.send(key).wait_until(|pty| part(pty) != before);
    started.elapsed().as_secs_f64()
}

/// The cursor, the zoom and the step: what a key changes, and no job's progress does.
fn place(pty: &Pty) -> String {
    let rows = pty.screen().rows(0, 60);
    rows.enumerate()
        .filter(|(y, row)| *y < 2 || row.contains("Sequence ·"))
        .map(|row| row.1)
        .collect()
}

fn keys_under_load(report: &mut Report) -> Result<()> {
    let mut pty = open(&[&fetch::chr20()?, Path::new("-r20:30000000")], 200, 50)?;
    pty.wait_for(" in all, ").wait_for("R extends");
    while lanes::job_threads(pty.drain(QUIET)) > 0 {}
    pty.send("R").wait_for("Esc stops");
    let mut samples = Vec::new();
    for key in "l w j ] L ] l [ [ w - l + \t k b".split(' ').cycle().take(1500) {
        if lanes::job_threads(&pty) == 0 {
            break;
        }
        samples.push(answer(&mut pty, key, place));
        pty.drain(Duration::from_millis(4));
    }
    ensure!(samples.len() >= 300, "the jobs ended after only {} keys", samples.len());
    let what = format!(
        "Explorer: key to frame, chr20, jobs running, 200x50, 99th percentile of {} keys",
        samples.len()
    );
    let median = format!("median {}", Cost::of_seconds(percentile(&mut samples, 50)));
    report.row(&what, &median, "", 1e3 * percentile(&mut samples, 99), " ms", Target::AtMost(16.0));
    Ok(())
}

/// 100,000 stretches around the ten loci of the demo's sample, so that each has real reads.
fn write_loci() -> Result<PathBuf> {
    let path = fetch::scratch()?.join("many_loci.bed");
    let mut bed = BufWriter::new(File::create(&path)?);
    let catalog = repscope::repeats::loci::Catalog::builtin();
    for name in "HTT RFC1 ATXN1 C9ORF72 FXN ATN1 PABPN1 ATXN3 DMPK AR".split(' ') {
        let region = &catalog.get(name).ok_or_eyre("a locus is missing")?.regions[0];
        let tract = region.span.ok_or_eyre("a locus has no place")?;
        for number in 0..10_000 {
            let start = tract.end + 50 + number / 40;
            let end = start + 10 + number % 40;
            writeln!(bed, "{}\t{start}\t{end}\tID=near{name}{number};MOTIFS=AC", region.name)?;
        }
    }
    bed.flush()?;
    Ok(path)
}

/// Adds the time of each key until all loci are in, and gives their number at the last key.
fn press_while_loci_fill_in(pty: &mut Pty, samples: &mut Vec<f64>) -> String {
    const PAUSE: Duration = Duration::from_millis(4);
    const LONGEST: Duration = Duration::from_secs(40);
    // What a key changes, and no row that comes in does: the locus that was gone to, the column
    // that is sorted by, and the line being typed.
    let row = |pty: &Pty, y: usize| pty.screen().rows(0, 200).nth(y).unwrap_or_default();
    let chosen = |pty: &Pty| row(pty, 41);
    let heading = |pty: &Pty| {
        row(pty, 2).split(' ').find(|word| word.contains('▾')).unwrap_or_default().to_owned()
    };
    let typed = |pty: &Pty| row(pty, 49).chars().take(8).collect();
    pty.wait_for(" of 100,000 so far");
    let (started, mut listed) = (Instant::now(), String::new());
    for key in "\t j j J j J k j K j J j J k j / 7 7 \x7f \x7f \r".split(' ').cycle() {
        let title = row(pty.drain(PAUSE), 1);
        let filling = title.split_once(" of 100,000 so far");
        let Some((count, _)) = filling.filter(|_| started.elapsed() < LONGEST) else { break };
        listed = count.rsplit(' ').next().unwrap_or_default().to_owned();
        samples.push(match key {
            "\t" => answer(pty, key, heading),
            "j" | "J" | "k" | "K" => answer(pty, key, chosen),
            _ => answer(pty, key, typed),
        });
        // A new order or filter moves the cursor by itself, once it is ready.
        if matches!(key, "\t" | "\r") {
            std::thread::sleep(5 * QUIET);
            pty.send("gj");
            std::thread::sleep(QUIET);
        }
    }
    listed
}

fn keys_while_loci_fill_in(report: &mut Report) -> Result<()> {
    let sample = Path::new(env!("CARGO_MANIFEST_DIR")).join("data/HG002_disease_loci.bam");
    let (loci, mut samples, mut listed) = (write_loci()?, Vec::new(), String::new());
    while samples.len() < 300 {
        let mut pty = open(&[&sample, Path::new("--catalog"), &loci], 200, 50)?;
        listed = press_while_loci_fill_in(&mut pty, &mut samples);
    }
    let what = format!(
        "Explorer: key to frame, 100,000 loci filling in, 200x50, 99th percentile of {} keys",
        samples.len()
    );
    let median = Cost::of_seconds(percentile(&mut samples, 50));
    let detail = format!("median {median}, the last key at {listed} loci");
    report.row(&what, &detail, "", 1e3 * percentile(&mut samples, 99), " ms", Target::AtMost(16.0));
    Ok(())
}

/// Down the loci, into the list of samples, down that, and back.
fn keys_in_a_cohort(report: &mut Report) -> Result<()> {
    let mut pty = open(&[&fetch::shipped("HPRC116_eight_loci.tsv.gz")], 80, 24)?;
    pty.wait_for("Enter samples").drain(QUIET);
    let keys = ["j", "j", "\r", "j", "G", "g", "\x1b", "g"].into_iter().cycle().take(400);
    let mut samples: Vec<_> =
        keys.map(|key| answer(&mut pty, key, |it| it.screen().contents())).collect();
    let what = "Explorer: key to frame, 116 samples, 80x24, 99th percentile of 400 keys";
    report.row(what, "", "", 1e3 * percentile(&mut samples, 99), " ms", Target::AtMost(16.0));
    Ok(())
}

fn bytes_for_each_key(report: &mut Report) -> Result<()> {
    let mut pty = open(&[], 80, 24)?;
    pty.wait_for("polyQ 23").drain(10 * QUIET);
    let mut bytes = |key: &str| {
        let before = pty.output.len();
        (pty.send(key).drain(QUIET).output.len() - before) as f64
    };
    let others = ["j", "w", "b", "-", "+", "]", "[", "t", "?", "?"]
        .map(|key| format!("`{key}` {}", bytes(key)));
    let mut moves: Vec<_> = (0..200).map(|_| bytes("l")).collect();
    let mean = moves.iter().sum::<f64>() / moves.len() as f64;
    let spread = format!(
        "median {}, most {} (a scroll)",
        percentile(&mut moves, 50),
        percentile(&mut moves, 100)
    );
    let what = "Explorer: bytes for a one-base move, demo, 80x24, mean of 200";
    report.row(what, &spread, &others[..9].join(", "), mean, " bytes", Target::AtMost(1000.0));
    Ok(())
}

/// 3 Gb with its index: twelve records, each four times chr20.
fn write_genome(path: &Path) -> Result<()> {
    let mut bases =
        read_sequences(fetch::chr20()?)?.pop().ok_or_eyre("chr20 is empty")?.letters.repeat(4);
    bases.truncate(bases.len() / 60 * 60);
    let lines = bases.chunks(60).collect::<Vec<_>>().join(&b'\n');
    let (mut fasta, mut index, mut offset) = (File::create(path)?, String::new(), 0);
    for number in 1..=12 {
        let header = format!(">chr{number}\n");
        [header.as_bytes(), &lines, b"\n"].iter().try_for_each(|part| fasta.write_all(part))?;
        index += &format!("chr{number}\t{}\t{}\t60\t61\n", bases.len(), offset + header.len());
        offset += header.len() + lines.len() + 1;
    }
    fasta.sync_all()?;
    Ok(std::fs::write(path.with_extension("fa.fai"), index)?)
}

/// The median time from the start to the first frame with letters, and the peak memory at rest.
fn opening(arguments: &[&Path]) -> Result<Cost> {
    let (mut samples, mut peak) = (Vec::new(), 0);
    for _ in 0..21 {
        let started = Instant::now();
        let mut pty = open(arguments, 80, 24)?;
        pty.wait_for("bases");
        samples.push(started.elapsed().as_secs_f64());
        let status =
            std::fs::read_to_string(format!("/proc/{}/status", pty.drain(8 * QUIET).pid()))?;
        let kilobytes =
            status.split("VmHWM:").nth(1).and_then(|rest| rest.split_whitespace().next());
        peak = peak.max(1024 * kilobytes.ok_or_eyre("no peak memory in /proc")?.parse::<u64>()?);
    }
    Ok(Cost { seconds: percentile(&mut samples, 50), peak_bytes: Some(peak) })
}

fn first_frame(report: &mut Report) -> Result<()> {
    let path = fetch::scratch()?.join("genome.fa");
    write_genome(&path)?;
    let (demo, genome) =
        (opening(&[])?, opening(&[&path, Path::new("-rchr9:130,000,001-130,009,000")])?);
    std::fs::remove_file(path)?;
    let what = "Explorer: first frame of a region of an indexed 3 Gb genome";
    report.time(what, genome, "the demo", demo, Target::AtMost(2.0));
    report.row("the same, memory", "", "", genome.bytes() / 1e6, " MB", Target::AtMost(100.0));
    Ok(())
}

fn write_reads() -> Result<PathBuf> {
    let path = fetch::scratch()?.join("million.fa");
    let genome = read_sequences(fetch::ecoli()?)?.pop().ok_or_eyre("E. coli is empty")?.letters;
    let mut fasta = BufWriter::new(File::create(&path)?);
    for (number, read) in genome.windows(150).step_by(4).take(1_000_000).enumerate() {
        repscope::io::write_fasta(
            &mut fasta,
            &format!("m64011_190830_220126/{number}/ccs"),
            "",
            read,
        )?;
    }
    fasta.flush()?;
    Ok(path)
}

fn million_reads(report: &mut Report) -> Result<()> {
    let mut pty = open(&[&write_reads()?], 80, 24)?;
    pty.wait_for("bases").send("r").wait_for("1,000,000 of 1,000,000 ─").drain(10 * QUIET);
    let count = |pty: &Pty| pty.screen().rows(0, 80).nth(1).unwrap_or_default();
    let keys = ["7", "7", "7", "7", "\x7f", "\x7f", "\x7f"];
    let mut samples = keys.map(|key| answer(pty.drain(QUIET), key, count));
    let what = "Explorer: key to filtered list, a million reads, slowest of 7 keys";
    report.row(what, "", "", 1e3 * percentile(&mut samples, 100), " ms", Target::None);
    Ok(())
}

fn hang_up(report: &mut Report) -> Result<()> {
    let binary = measure::release_folder()?.join("repscope");
    let mut pty = Pty::start(
        pty::command(&[&"sh", &"-c", &"trap '' HUP; $0 $1; :", &binary, &fetch::chr20()?]),
        80,
        24,
    );
    pty.wait_for("bases").wait_for("Esc stops");
    let started = Instant::now();
    pty.hang_up().wait_for_exit();
    let what = "Explorer: dropped link to exit, jobs running, SIGHUP ignored";
    report.row(what, "", "", 1e3 * started.elapsed().as_secs_f64(), " ms", Target::AtMost(1000.0));
    Ok(())
}
