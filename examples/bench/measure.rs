//! Wall time and peak memory of a program or a function.

use std::fmt;
use std::path::PathBuf;
use std::process::{Command, Stdio};
use std::time::Instant;

use color_eyre::Result;
use color_eyre::eyre::{OptionExt, ensure};

use crate::fetch;
use crate::report::rounded;

#[derive(Clone, Copy)]
pub struct Cost {
    pub seconds: f64,
    /// Peak resident memory; known only for whole programs.
    pub peak_bytes: Option<u64>,
}

impl Cost {
    pub fn of_seconds(seconds: f64) -> Self {
        Self { seconds, peak_bytes: None }
    }

    pub fn bytes(self) -> f64 {
        self.peak_bytes.map_or(f64::NAN, |bytes| bytes as f64)
    }
}

impl fmt::Display for Cost {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.seconds {
            seconds if seconds >= 1.0 => write!(f, "{} s", rounded(seconds))?,
            seconds if seconds >= 1e-3 => write!(f, "{} ms", rounded(seconds * 1e3))?,
            seconds => write!(f, "{} µs", rounded(seconds * 1e6))?,
        }
        self.peak_bytes.map_or(Ok(()), |bytes| write!(f, ", {} MB", rounded(bytes as f64 / 1e6)))
    }
}

/// The `release` folder that holds this example's folder.
pub fn release_folder() -> Result<PathBuf> {
    let example = std::env::current_exe()?;
    Ok(example.ancestors().nth(2).ok_or_eyre("the example is not in a target folder")?.to_owned())
}

/// Cargo builds no binary for an example, so the benchmark does.
pub fn build_repscope() -> Result<()> {
    let mut cargo = Command::new(env!("CARGO"));
    cargo.args(["build", "--quiet", "--release"]).current_dir(env!("CARGO_MANIFEST_DIR"));
    ensure!(cargo.status()?.success(), "cannot build repscope");
    Ok(())
}

/// The release binary with `args`, separated by spaces. Add paths with `arg`.
pub fn repscope(args: &str) -> Result<Command> {
    let mut command = Command::new(release_folder()?.join("repscope"));
    command.args(args.split_whitespace());
    Ok(command)
}

/// Runs a program `runs` times in the scratch folder; gives the fastest run and what it printed.
pub fn program(command: &Command, runs: usize) -> Result<(Cost, String)> {
    let scratch = fetch::scratch()?;
    let (printed, peak) = (scratch.join("stdout"), scratch.join("peak"));
    // A child of this process would inherit its peak memory, so GNU time stands between.
    let mut timed = fetch::debian_program("time", "time")?;
    timed.args(["-f", "%M", "-o"]).arg(&peak).arg(command.get_program()).args(command.get_args());
    timed.envs(command.get_envs().filter_map(|(key, value)| Some((key, value?))));
    let mut best = Cost::of_seconds(f64::INFINITY);
    for _ in 0..runs {
        timed.current_dir(&scratch).stdin(Stdio::null()).stdout(std::fs::File::create(&printed)?);
        let started = Instant::now();
        let output = timed.output()?;
        let seconds = started.elapsed().as_secs_f64();
        let complaint = String::from_utf8_lossy(&output.stderr);
        ensure!(output.status.success(), "{command:?} failed: {complaint}");
        if seconds < best.seconds {
            let kilobytes: u64 = std::fs::read_to_string(&peak)?.trim().parse()?;
            best = Cost { seconds, peak_bytes: Some(kilobytes * 1024) };
        }
    }
    Ok((best, std::fs::read_to_string(printed)?))
}

/// Calls a function `runs` times, at least once; gives the fastest call and its result.
pub fn function<T>(runs: usize, mut work: impl FnMut() -> T) -> (Cost, T) {
    let mut timed = || {
        let started = Instant::now();
        let result = std::hint::black_box(work());
        (Cost::of_seconds(started.elapsed().as_secs_f64()), result)
    };
    let first = timed();
    (1..runs).map(|_| timed()).fold(first, |a, b| if b.0.seconds < a.0.seconds { b } else { a })
}

/// Runs `work` with rayon held to `threads` threads.
pub fn on_threads<T: Send>(threads: usize, work: impl FnOnce() -> T + Send) -> Result<T> {
    Ok(rayon::ThreadPoolBuilder::new().num_threads(threads).build()?.install(work))
}
