//! Runs every benchmark beside its peer and prints time, peak memory and the ratio.
//!
//!     cargo run --release --example bench [AREA...]
//!
//! Data and peers come from Debian and PyPI, and are unpacked under `target/bench`.

mod align;
mod cohort;
mod collapse;
mod cover;
mod dotplot;
mod edit;
mod evaluate;
mod expansions;
mod explorer;
mod families;
mod fetch;
mod genotype;
mod matches;
mod measure;
mod random;
mod report;
mod satellites;
mod scaling;
mod scan;
mod search;
mod tandem;
mod units;

use color_eyre::Result;
use color_eyre::eyre::bail;

use report::Report;

type Area = fn(&mut Report) -> Result<()>;

const AREAS: &[(&str, Area)] = &[
    ("collapse", collapse::run),
    ("align", align::run),
    ("edit", edit::run),
    ("tandem", tandem::run),
    ("satellites", satellites::run),
    ("genotype", genotype::run),
    ("genotypers", genotype::beside_peers),
    ("short-reads", genotype::short_reads),
    ("deep", genotype::deep),
    ("expansions", expansions::run),
    ("scan", scan::run),
    ("cohort", cohort::run),
    ("units", units::run),
    ("matches", matches::run),
    ("search", search::run),
    ("cover", cover::run),
    ("families", families::run),
    ("human", families::human::stretch),
    ("chromosome", families::human::chromosome),
    ("dotplot", dotplot::run),
    ("evaluate", evaluate::run),
    ("explorer", explorer::run),
    ("lanes", explorer::lanes::run),
    ("samples", explorer::samples::run),
    ("scaling", scaling::run),
];

fn main() -> Result<()> {
    color_eyre::install()?;
    if cfg!(debug_assertions) {
        bail!("build the benchmark with --release");
    }
    let names: Vec<_> = AREAS.iter().map(|area| area.0).collect();
    let wanted: Vec<String> = std::env::args().skip(1).collect();
    if let Some(unknown) = wanted.iter().find(|name| !names.contains(&name.as_str())) {
        bail!("no benchmark is named {unknown}; there are {}", names.join(", "));
    }
    measure::build_repscope()?;
    let mut report = Report::start();
    for (name, run) in AREAS {
        if wanted.is_empty() || wanted.iter().any(|wanted| wanted == name) {
            run(&mut report)?;
        }
    }
    Ok(())
}
