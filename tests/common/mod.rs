//! What the integration tests share.

use std::path::PathBuf;

use assert_cmd::Command;
use proptest::test_runner::{Config, RngSeed};
use repscope::seq::Sequence;

/// The path of a file in `data/`.
pub fn data(file: &str) -> PathBuf {
    PathBuf::from(env!("CARGO_MANIFEST_DIR")).join("data").join(file)
}

/// The records of a file in `data/`.
pub fn records(file: &str) -> Vec<Sequence> {
    repscope::io::read_sequences(data(file)).unwrap()
}

/// Property tests draw the same `cases` inputs on every run.
pub fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(2012), failure_persistence: None, ..Config::default() }
}

/// Uniform random DNA.
pub fn random_dna(rng: &mut fastrand::Rng, length: usize) -> Vec<u8> {
    (0..length).map(|_| b"ACGT"[rng.usize(..4)]).collect()
}

/// The binary, run from the project's root so that `data/...` resolves.
pub fn repscope(args: &[&str]) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_repscope"));
    command.current_dir(env!("CARGO_MANIFEST_DIR")).args(args);
    command
}

/// What a command that must succeed prints, given `stdin`.
pub fn stdout_of(args: &[&str], stdin: impl Into<Vec<u8>>) -> String {
    let run = repscope(args).write_stdin(stdin).assert().success();
    String::from_utf8(run.get_output().stdout.clone()).unwrap()
}

/// The error of a command that must exit with `code`, given `stdin`.
pub fn error_of(args: &[&str], stdin: impl Into<Vec<u8>>, code: i32) -> String {
    let run = repscope(args).write_stdin(stdin).assert().code(code);
    String::from_utf8(run.get_output().stderr.clone()).unwrap()
}

/// The cells of a table's rows, without its header.
pub fn rows(table: &str) -> Vec<Vec<&str>> {
    table.lines().skip(1).map(|line| line.split('\t').collect()).collect()
}

/// Flips, drops, repeats and inserts a few bytes.
pub fn damaged(mut bytes: Vec<u8>, rng: &mut fastrand::Rng) -> Vec<u8> {
    for _ in 0..rng.usize(1..5) {
        let start = rng.usize(..=bytes.len());
        let end = bytes.len().min(start + rng.usize(..12));
        let replacement = match rng.u8(..5) {
            0 => Vec::new(),
            1 => bytes[start..end].repeat(3),
            2 => vec![rng.u8(..)],
            3 => "é99999999999999999999".as_bytes()[..rng.usize(..22)].to_vec(),
            _ => vec![*rng.choice(b">@+/\n\r\t (),.\"%;#0").unwrap()],
        };
        bytes.splice(start..end, replacement);
    }
    bytes
}
