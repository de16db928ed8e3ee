//! `repscope completions` and `repscope man`.

use std::path::PathBuf;

use clap::CommandFactory;
use clap_complete::Shell;

use super::Cli;
use super::output::OutputArgs;
use crate::{Error, Result};

/// Print a shell's completion script
#[derive(clap::Args, Debug)]
#[command(after_help = "Example:\n  repscope completions bash")]
pub(super) struct CompletionsArgs {
    /// The shell
    shell: Shell,

    #[command(flatten)]
    output: OutputArgs,
}

pub(super) fn completions(args: CompletionsArgs) -> Result<()> {
    // clap_complete panics if it cannot write, so it writes to memory.
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut Cli::command(), "repscope", &mut script);
    let mut output = args.output.create()?;
    output.put(|out| out.write_all(&script))?;
    output.finish()
}

/// Print the man page
#[derive(clap::Args, Debug)]
#[command(after_help = "Example:\n  repscope man -o repscope.1")]
pub(super) struct ManArgs {
    /// Instead, write it and a page for each command into FOLDER, such as ~/.local/share/man/man1
    #[arg(long, value_name = "FOLDER", conflicts_with = "output")]
    into: Option<PathBuf>,

    #[command(flatten)]
    output: OutputArgs,
}

pub(super) fn man(args: ManArgs) -> Result<()> {
    if let Some(folder) = &args.into {
        let written = std::fs::create_dir_all(folder)
            .and_then(|()| clap_mangen::generate_to(Cli::command(), folder));
        return written.map_err(|error| Error::io(folder.display(), error));
    }
    let mut output = args.output.create()?;
    output.put(|out| clap_mangen::Man::new(Cli::command()).render(out))?;
    output.finish()
}
