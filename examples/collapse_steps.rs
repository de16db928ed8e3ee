//! Prints a sequence after each step of its collapse.
//!
//!     cargo run --example collapse_steps ACCGTACGAGAGAGACGAGACGACGACGACGCCTCG

use repscope::Progress;
use repscope::repeats::collapse::{Params, collapse};
use repscope::seq::Sequence;

fn main() -> color_eyre::Result<()> {
    let typed = std::env::args().nth(1).unwrap_or_else(|| "TTCAGCAGCAGCAACAGCCGCCGCCA".to_owned());
    let Sequence { letters, alphabet, .. } = Sequence::new("typed", typed);
    let collapsed = collapse(&letters, alphabet, &Params::default(), &Progress::default())?;
    println!("original   {}", String::from_utf8_lossy(&letters));
    for (step, number) in collapsed.steps().iter().zip(1..) {
        let residual = collapsed.stage(number).letters(&letters);
        println!("period {:<3} {}", step.period, String::from_utf8_lossy(&residual));
    }
    Ok(())
}
