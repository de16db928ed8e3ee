//! The identity map beside ModDotPlot.

use color_eyre::Result;
use repscope::io::read_sequences;

use crate::fetch;
use crate::measure::{program, repscope};
use crate::report::{Report, Target};

const WINDOWS: usize = 1000;

pub fn run(report: &mut Report) -> Result<()> {
    let chr20 = fetch::chr20()?;
    let window = read_sequences(&chr20)?[0].len().div_ceil(WINDOWS);
    let (ours, _) = program(repscope(&format!("dotplot --window {window}"))?.arg(&chr20), 3)?;
    let script = "import runpy; runpy.run_module('moddotplot', run_name='__main__')";
    let mut peer = fetch::python(&["moddotplot"], script)?;
    peer.args(["static", "--no-plot", "-o", "moddotplot", "-r", &WINDOWS.to_string(), "-f"]);
    let (theirs, _) = program(peer.arg(&chr20), 2)?;
    let (what, peer) = ("dotplot, chr20 in 1,000 windows", "moddotplot static --no-plot");
    report.speed(what, ours, peer, theirs, Target::AtLeast(3.0));
    Ok(())
}
