//! Writing a file.

use std::io::{self, Write};
use std::path::PathBuf;

use crate::Result;
use crate::io::Output;
use crate::worker::{Context, Job, Shared};

/// Writes what is exported; it holds all that it needs.
pub(crate) type Content = Box<dyn Fn(&mut dyn Write) -> io::Result<()> + Send + Sync>;

#[derive(PartialEq)]
pub(crate) struct ExportJob {
    pub(crate) path: PathBuf,
    pub(crate) content: Shared<Content>,
    /// What to tell the user once it is written.
    pub(crate) receipt: String,
}

impl Job for ExportJob {
    type Output = String;
    const NAME: &'static str = "export";

    fn run(&self, context: &Context<Self>) -> Result<String> {
        let mut output = Output::create(Some(&self.path))?;
        output.put(|out| (self.content)(out))?;
        context.progress.check()?;
        output.finish().map(|()| self.receipt.clone())
    }
}
