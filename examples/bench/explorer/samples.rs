//! The explorer on three samples in their genome, and on a proteome.

use std::path::Path;
use std::time::{Duration, Instant};

use color_eyre::Result;

use super::{Pty, QUIET, answer, lanes, open, percentile, place};
use crate::fetch;
use crate::measure::Cost;
use crate::report::{Report, Target};
use crate::scan::{Person, Reads};

pub fn run(report: &mut Report) -> Result<()> {
    sample_lanes(report)?;
    all_repeats(report)
}

/// Whether the three lanes show the stretch that starts at `position`, and all of it.
fn are_filled(pty: &Pty, position: &str) -> bool {
    let rows: Vec<_> = pty.screen().rows(0, 200).take(7).collect();
    rows[0].contains(position)
        && rows[4..].iter().all(|row| row.contains('·') && !row.contains(['░', '…', '%']))
}

fn sample_lanes(report: &mut Report) -> Result<()> {
    let person = Person::new()?;
    let (case, control) = (person.sample(Reads::Hifi, true)?, person.sample(Reads::Hifi, false)?);
    let mut pty =
        open(&[&person.genome, &case, &control, &case, Path::new("-rhla:10001-20000")], 200, 50)?;
    pty.wait_until(|pty| are_filled(pty, "10,001"));
    while lanes::job_threads(pty.drain(QUIET)) > 0 {}
    let (mut jumps, mut keys) = (Vec::new(), Vec::new());
    for place in person.expansions.iter().skip(2).step_by(3).take(10).map(|it| it / 1000 - 5) {
        let shown = if place < 1000 {
            format!(" {place},001")
        } else {
            format!(" {},{:03},001", place / 1000, place % 1000)
        };
        pty.send(&format!(":{place}001-{}000", place + 10)).drain(QUIET);
        let started = Instant::now();
        pty.send("\r").wait_until(|pty| are_filled(pty, &shown));
        jumps.push(started.elapsed().as_secs_f64());
        while lanes::job_threads(pty.drain(QUIET)) > 0 {}
    }
    let what = format!(
        "Explorer: jump to three filled lanes of 10 kb, HiFi at 30×, slowest of {}",
        jumps.len()
    );
    let median = format!("median {}", Cost::of_seconds(percentile(&mut jumps, 50)));
    report.row(&what, &median, "", 1e3 * percentile(&mut jumps, 100), " ms", Target::AtMost(200.0));

    pty.send("0").wait_for("░");
    for key in ["l", "h"].into_iter().cycle().take(1000) {
        keys.push(answer(&mut pty, key, place));
        if lanes::job_threads(pty.drain(Duration::from_millis(4))) == 0 {
            break;
        }
    }
    let what = format!(
        "Explorer: key to frame while three lanes fill, 99th percentile of {} keys",
        keys.len()
    );
    report.row(&what, "", "", 1e3 * percentile(&mut keys, 99), " ms", Target::AtMost(16.0));
    Ok(())
}

fn all_repeats(report: &mut Report) -> Result<()> {
    let path = fetch::scratch()?.join("proteins.fa");
    if !path.exists() {
        fetch::debian_program("blastdbcmd", "ncbi-blast+")?;
        fetch::shell(
            "apt-get download metastudent-data; dpkg -x metastudent-data_*.deb metastudent
             blastdbcmd -db metastudent/usr/share/metastudent-data/*/BPO/goasp.fasta -entry all -out proteins.fa
             rm -r metastudent metastudent-data_*.deb",
        )?;
    }
    let mut pty = open(&[&path], 200, 50)?;
    pty.wait_for("Sequence");
    let (started, mut keys) = (Instant::now(), Vec::new());
    pty.send("O").wait_for("structure");
    let first = started.elapsed().as_secs_f64();
    report.row(
        "Explorer: O to its first rows, 486,000 proteins",
        "",
        "",
        1e3 * first,
        " ms",
        Target::AtMost(1000.0),
    );
    let filter = |pty: &Pty| {
        pty.screen().rows(0, 200).find(|row| row.contains("│ filter")).unwrap_or_default()
    };
    while pty.screen().contents().contains("so far") {
        keys.extend(["Q", "\x7f"].map(|key| answer(&mut pty, key, filter)));
        pty.drain(Duration::from_millis(4));
    }
    let what =
        format!("Explorer: key to frame while O fills, 99th percentile of {} keys", keys.len());
    let all = format!("full after {}", Cost::of_seconds(started.elapsed().as_secs_f64()));
    report.row(&what, &all, "", 1e3 * percentile(&mut keys, 99), " ms", Target::AtMost(16.0));
    Ok(())
}
