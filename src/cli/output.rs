//! The flags that say where results go.

use std::path::PathBuf;

use crate::Result;
use crate::io::{Output, Table, TableFormat};

#[derive(clap::Args, Debug)]
pub(super) struct OutputArgs {
    /// Write to FILE, which is replaced only once the output is whole
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
}

impl OutputArgs {
    pub(super) fn create(&self) -> Result<Output> {
        Output::create(self.output.as_deref())
    }
}

/// For commands whose only formats are those of a table.
#[derive(clap::Args, Debug)]
pub(super) struct TableArgs {
    /// The form of a table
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
