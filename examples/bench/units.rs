//! Aligned units, on alleles whose ancestry is known.

#[path = "../../tests/integration/repeats/units/ancestry.rs"]
mod ancestry;

use color_eyre::Result;
use repscope::Progress;
use repscope::repeats::units::align;

use crate::measure::function;
use crate::report::{Report, Target};
use ancestry::{Model, share_in_place, tracts};

pub fn run(report: &mut Report) -> Result<()> {
    let model = Model { motif_length: 50, kinds: 8, slips: 3, mutation: 0.02, is_tree: false };
    let (motif, alleles) = model.simulate(1);
    let tracts = tracts(&alleles);
    let (cost, aligned) = function(5, || align(&tracts, &motif, &Progress::default()));
    let (what, ours) = ("units, 100 alleles of 50 units", cost.to_string());
    report.row(what, &ours, "", cost.seconds * 1e3, " ms", Target::AtMost(100.0));
    let share = 100.0 * share_in_place(&alleles, &aligned?);
    report.row("units in their ancestor's column", "", "", share, "%", Target::AtLeast(97.0));
    Ok(())
}
