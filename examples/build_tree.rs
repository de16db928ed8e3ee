//! Builds the tree of a file's sequences, and shows progress as it goes.
//!
//!     cargo run --release --example build_tree data/mammals20_mt_cds.fa

use repscope::Progress;
use repscope::compare::distance::{Params, matrix};
use repscope::compare::tree::neighbour_joining;
use repscope::io::{newick, read_sequences};

fn main() -> color_eyre::Result<()> {
    let file = std::env::args().nth(1).unwrap_or_else(|| "data/huntingtin_orthologs.fa".to_owned());
    let progress = Progress::new(|report| {
        eprint!("\r{}: {} of {}  ", report.stage, report.done, report.total)
    });
    let distances = matrix(&read_sequences(file)?, &Params::default(), &progress, |_, _, _| {})?;
    eprintln!();
    println!("{}", newick::to_string(&neighbour_joining(&distances, &Progress::default())?));
    Ok(())
}
