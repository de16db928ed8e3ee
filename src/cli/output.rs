//! The flags that say where results go.

use std::path::{Path, PathBuf};

use crate::io::{Output, Table, TableFormat};
use crate::{Error, Result};

#[derive(clap::Args, Debug)]
pub(super) struct OutputArgs {
    /// Write to FILE, which is replaced only once the output is complete
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
}

impl OutputArgs {
    pub(super) fn create(&self) -> Result<Output> {
        Output::create(self.output.as_deref())
    }

    /// The file of a `flag` that draws the result. Call it before the work, so that a file that
    /// cannot be written is known at once.
    pub(super) fn beside(&self, flag: &str, path: Option<&Path>) -> Result<FigureFile> {
        let place = |path: &Path| std::path::absolute(path).ok();
        let result = self.output.as_deref().unwrap_or(Path::new("-"));
        if path.is_some_and(|path| place(path) == place(result)) {
            let cause = "and the result would be written to one place; give each its own file";
            return Err(Error::Usage(format!("{flag} {cause}")));
        }
        path.map(|path| Output::create(Some(path))).transpose().map(FigureFile)
    }
}

/// For commands that can draw their result.
#[derive(clap::Args, Debug)]
pub(super) struct FigureArgs {
    /// Also draw the result, as SVG, into FILE
    #[arg(long, value_name = "FILE")]
    svg: Option<PathBuf>,
}

impl FigureArgs {
    pub(super) fn create(&self, result: &OutputArgs) -> Result<FigureFile> {
        result.beside("--svg", self.svg.as_deref())
    }
}

pub(super) struct FigureFile(Option<Output>);

impl FigureFile {
    pub(super) fn is_wanted(&self) -> bool {
        self.0.is_some()
    }

    /// Draws only if a figure is wanted. Call it before printing, which a closed pipe cuts short.
    pub(super) fn write(self, draw: impl FnOnce() -> String) -> Result<()> {
        let Some(mut output) = self.0 else { return Ok(()) };
        output.put(|out| out.write_all(draw().as_bytes()))?;
        output.finish()
    }
}

/// For commands whose only formats are those of a table.
#[derive(clap::Args, Debug)]
pub(super) struct TableArgs {
    /// The output format
    #[arg(long, value_enum, default_value_t)]
    pub(super) format: TableFormat,

    #[command(flatten)]
    pub(super) output: OutputArgs,
}

impl TableArgs {
    /// Starts a table. `columns` holds the names, separated by spaces.
    pub(super) fn table(&self, columns: &'static str) -> Result<Table> {
        Table::new(self.output.create()?, self.format, columns)
    }
}
