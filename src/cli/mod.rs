//! The command line: parse the arguments, dispatch, and turn an error into an exit code.

mod align;
mod alleles;
mod bar;
mod batch;
mod collapse;
mod cover;
mod dist;
mod dotplot;
mod evaluate;
mod explore;
mod families;
mod find;
mod genotype;
mod input;
mod manual;
mod matches;
mod merge;
mod outliers;
mod output;
mod rf;
mod scan;
mod search;
mod shard;
mod simulate;
mod tandem;
mod tree;
mod units;

use std::io::{ErrorKind, Write};
use std::process::ExitCode;

use clap::{Parser, Subcommand};

use crate::text::printable;
use crate::{Error, Result};

/// A terminal explorer for repeats in DNA and protein sequences
#[derive(Parser, Debug)]
#[command(
    name = "repscope",
    version,
    max_term_width = 100,
    override_usage = "repscope [OPTIONS] [FILE]...    open the explorer\n       repscope <COMMAND> ...          print a result",
    after_help = "Examples:\n  \
        repscope                              the explorer, on a demo; ? lists its keys\n  \
        repscope genome.fa -r chr4:3,074,877  the explorer, at a place\n  \
        repscope tandem --help                a command's flags, with an example"
)]
struct Cli {
    #[command(subcommand)]
    command: Option<Command>,

    /// Threads to use [default: the cores that the process may use]
    #[arg(long, global = true, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=4096))]
    threads: Option<u16>,

    #[command(flatten)]
    explore: explore::Args,
}

#[derive(Subcommand, Debug)]
enum Command {
    Collapse(collapse::Args),
    Tandem(tandem::Args),
    Alleles(alleles::Args),
    Genotype(genotype::Args),
    Scan(scan::Args),
    Outliers(outliers::Args),
    Units(units::Args),
    Align(align::Args),
    Cover(cover::Args),
    Find(find::Args),
    Families(families::Args),
    Dotplot(dotplot::Args),
    Matches(matches::Args),
    Search(search::Args),
    Dist(dist::Args),
    Tree(tree::Args),
    Rf(rf::Args),
    Simulate(simulate::Args),
    Evaluate(evaluate::Args),
    Merge(merge::Args),
    Completions(manual::CompletionsArgs),
    Man(manual::ManArgs),
}

/// Runs `repscope` with the arguments of this process.
pub fn main() -> ExitCode {
    // Only the report of a panic comes from here; it is fine if a hook is in place already.
    let _ = color_eyre::install();
    match run(Cli::parse()) {
        Ok(()) => ExitCode::SUCCESS,
        Err(Error::Io { source, .. }) if source.kind() == ErrorKind::BrokenPipe => {
            ExitCode::SUCCESS
        }
        Err(error) => {
            tell(&error.to_string());
            ExitCode::from(if matches!(error, Error::Usage(_)) { 2 } else { 1 })
        }
    }
}

/// Writes an error, a warning or a note to standard error.
fn tell(message: &str) {
    let lines: Vec<_> = message.lines().map(printable).collect();
    // With standard error closed there is nobody left to tell.
    let _ = writeln!(std::io::stderr(), "repscope: {}", lines.join("\n"));
}

fn run(cli: Cli) -> Result<()> {
    if let Some(threads) = cli.threads {
        rayon::ThreadPoolBuilder::new()
            .num_threads(threads.into())
            .build_global()
            .map_err(|error| Error::Invalid(format!("cannot start {threads} threads: {error}")))?;
    }
    match cli.command {
        None => explore::run(cli.explore),
        Some(_) if cli.explore != explore::Args::default() => {
            Err(Error::Usage("put the command first, and its files and flags after it".into()))
        }
        Some(Command::Collapse(args)) => collapse::run(args),
        Some(Command::Tandem(args)) => tandem::run(args),
        Some(Command::Alleles(args)) => alleles::run(args),
        Some(Command::Genotype(args)) => genotype::run(args),
        Some(Command::Scan(args)) => scan::run(args),
        Some(Command::Outliers(args)) => outliers::run(args),
        Some(Command::Units(args)) => units::run(args),
        Some(Command::Align(args)) => align::run(args),
        Some(Command::Cover(args)) => cover::run(args),
        Some(Command::Find(args)) => find::run(args),
        Some(Command::Families(args)) => families::run(args),
        Some(Command::Dotplot(args)) => dotplot::run(args),
        Some(Command::Matches(args)) => matches::run(args),
        Some(Command::Search(args)) => search::run(args),
        Some(Command::Dist(args)) => dist::run(args),
        Some(Command::Tree(args)) => tree::run(args),
        Some(Command::Rf(args)) => rf::run(args),
        Some(Command::Simulate(args)) => simulate::run(args),
        Some(Command::Evaluate(args)) => evaluate::run(args),
        Some(Command::Merge(args)) => merge::run(args),
        Some(Command::Completions(args)) => manual::completions(args),
        Some(Command::Man(args)) => manual::man(args),
    }
}
