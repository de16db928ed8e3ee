//! The explorer on a whole chromosome: how soon the lanes fill, and how jobs give way and stop.

use std::path::Path;
use std::time::{Duration, Instant};

use color_eyre::Result;
use color_eyre::eyre::ensure;

use super::{Pty, QUIET, open};
use crate::fetch;
use crate::measure::Cost;
use crate::report::{Report, Target};

pub fn run(report: &mut Report) -> Result<()> {
    let mut pty = open(&[&fetch::chr20()?, Path::new("-r20:30000000")], 200, 50)?;
    pty.wait_for("bases");
    let mut slowest: f64 = 0.0;
    for megabase in [35, 42, 49] {
        let started = Instant::now();
        pty.send(&format!(":20:{megabase}000001-{}000000\r", megabase + 1));
        let note = format!("searched {}.", megabase - 1);
        let notes = [note, format!("searched {megabase}.")];
        let count =
            |text: String| notes.iter().map(|note| text.matches(note).count()).sum::<usize>();
        // The Statistics pane has the note of each lane.
        pty.wait_until(|pty| count(pty.screen().rows(140, 60).skip(8).collect()) >= 2);
        slowest = slowest.max(started.elapsed().as_secs_f64());
    }
    let what = "Explorer: jump to segments and families of 1 Mb of chr20, slowest of 3";
    report.row(what, "", "", slowest, " s", Target::AtMost(1.0));

    let mut slowest: f64 = 0.0;
    for milliseconds in [300, 700, 1500, 2500, 4000, 7000] {
        slowest = slowest.max(stop(&mut pty, Duration::from_millis(milliseconds))?);
    }
    let what = "Explorer: Esc to the end of all job threads, whole chr20, slowest of 6";
    report.row(what, "", "", 1e3 * slowest, " ms", Target::AtMost(200.0));
    drop(pty);
    dot_plot(report)
}

pub(super) fn job_threads(pty: &Pty) -> usize {
    let threads = std::fs::read_dir(format!("/proc/{}/task", pty.pid())).into_iter().flatten();
    let names =
        threads.flatten().flat_map(|task| std::fs::read_to_string(task.path().join("comm")));
    names.filter(|name| name.trim() == "job").count()
}

/// Runs what waits, stops it `after` some time, and gives the seconds until its threads have ended.
fn stop(pty: &mut Pty, after: Duration) -> Result<f64> {
    let started = Instant::now();
    pty.send("RR");
    while started.elapsed() < after {
        pty.read(QUIET);
    }
    ensure!(job_threads(pty) > 0, "no job runs after {after:?}");
    let stopped = Instant::now();
    pty.send("\x1b");
    while job_threads(pty) > 0 {
        pty.read(Duration::from_millis(2));
        ensure!(stopped.elapsed() < Duration::from_secs(30), "the jobs do not stop");
    }
    Ok(stopped.elapsed().as_secs_f64())
}

/// Whether the Key pane explains a picture, by its k-mer length or its grades of identity.
fn has_key(pty: &Pty) -> bool {
    pty.screen()
        .rows(95, 25)
        .take(30)
        .any(|row| row.contains("k-mer ") || row.contains("% or more"))
}

/// The dot plot of the HLA region, opened while the lanes are computed and after they are.
fn dot_plot(report: &mut Report) -> Result<()> {
    let hla = fetch::hla()?;
    let shown = |is_busy: bool| -> Result<Cost> {
        let mut pty = open(&[&hla], 120, 36)?;
        let is_running = |pty: &Pty| pty.screen().contents().contains("Esc stops");
        pty.wait_for("bases").wait_until(is_running);
        while !is_busy && job_threads(pty.drain(QUIET)) > 0 {}
        let started = Instant::now();
        pty.send("3").wait_for("[3").wait_until(has_key);
        Ok(Cost::of_seconds(started.elapsed().as_secs_f64()))
    };
    let (busy, idle) = (shown(true)?, shown(false)?);
    let what = "Explorer: dot plot of the HLA region, lanes running";
    report.time(what, busy, "at rest", idle, Target::AtMost(1.5));
    Ok(())
}
