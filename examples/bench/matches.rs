//! Not built yet.

use color_eyre::Result;

use crate::report::Report;

pub fn run(_report: &mut Report) -> Result<()> {
    Ok(())
}
