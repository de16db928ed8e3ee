//! `repscope tandem`.

use crate::{Error, Result};

/// Not built yet
#[derive(clap::Args, Debug)]
pub(super) struct Args {}

pub(super) fn run(_args: Args) -> Result<()> {
    Err(Error::Usage("tandem is not built yet".into()))
}
