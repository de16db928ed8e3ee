//! The collapsing paper's whole Monte Carlo study, with every method.

use color_eyre::Result;
use color_eyre::eyre::ensure;
use repscope::evaluate::Method;

use crate::measure;
use crate::report::{Report, Target};

pub fn run(report: &mut Report) -> Result<()> {
    let (cost, table) = measure::program(&measure::repscope("evaluate")?, 1)?;
    let methods = Method::all().count();
    ensure!(table.lines().count() == 1 + methods, "a method is missing from:\n{table}");
    let threads = rayon::current_num_threads();
    let what = format!("evaluate, 200 experiments, {methods} methods, {threads} threads");
    report.row(&what, &cost.to_string(), "", cost.seconds, " s", Target::AtMost(60.0));
    Ok(())
}
