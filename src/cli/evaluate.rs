//! `repscope evaluate`.

use crate::{Error, Result};

/// Not built yet
#[derive(clap::Args, Debug)]
pub(super) struct Args {}

pub(super) fn run(_args: Args) -> Result<()> {
    Err(Error::Usage("evaluate is not built yet".into()))
}
