//! What the quadratic commands share: the flags of a distance, and notice of a long wait.

use std::collections::HashMap;
use std::num::NonZeroUsize;
use std::time::Duration;

use indicatif::HumanDuration;

use crate::cli::input::{common_alphabet, positive};
use crate::cli::{bar, tell};
use crate::compare::distance::{self, Matrix, Measure, Method, Params};
use crate::seq::Sequence;
use crate::{Error, Progress, Result};

/// A job expected to take this long says so before it starts.
const LONG_WAIT: Duration = Duration::from_secs(10);

#[derive(clap::Args, Debug, Default, PartialEq)]
pub(in crate::cli) struct MeasureArgs {
    /// What the distance measures [default: kacs]
    #[arg(long, value_enum)]
    method: Option<Method>,

    /// Mismatches allowed in a match, for kacs and longest [default: 5]
    #[arg(short, value_name = "N")]
    k: Option<usize>,

    /// The minimum length of a segment, for cover [default: ceil(2·log4 of the source's length)]
    #[arg(short = 'l', long, value_name = "N", value_parser = positive)]
    min_length: Option<NonZeroUsize>,

    /// First rotate circular genomes to a common start
    #[arg(long)]
    circular: bool,
}

impl MeasureArgs {
    pub(in crate::cli) fn measure(&self) -> Result<Measure> {
        let method = self.method.unwrap_or_default();
        if self.k.is_some() && !method.takes_k() {
            return Err(Error::Usage(format!(
                "-k is for --method kacs or longest, not {method}; drop it"
            )));
        }
        if self.min_length.is_some() && method != Method::Cover {
            return Err(Error::Usage(format!("-l is for --method cover, not {method}; drop it")));
        }
        let k = self.k.unwrap_or(Params::default().k);
        let params = Params { method, k, circular: self.circular };
        Ok(Measure { params, min_length: self.min_length.map(NonZeroUsize::get) })
    }
}

/// Computes the matrix, with the warnings and the bar that go with it.
pub(in crate::cli) fn matrix(mut sequences: Vec<Sequence>, measure: &Measure) -> Result<Matrix> {
    prepare(&mut sequences, &measure.params, 1)?;
    measure.matrix(&sequences, &bar::progress(), |_, _, _| {})
}

/// Checks the sequences, and says what the user should know before one of `shards` starts.
pub(super) fn prepare(sequences: &mut [Sequence], params: &Params, shards: usize) -> Result<()> {
    name_stretches(sequences);
    common_alphabet(sequences)?;
    distance::check(sequences)?;
    announce(distance::estimate(sequences, params).div_f64(shards as f64));
    if params.circular {
        let starts = distance::common_starts(sequences, &Progress::default())?;
        for (sequence, _) in sequences.iter().zip(starts).filter(|(_, start)| start.is_none()) {
            let (name, first) = (&sequence.name, &sequences[0].name);
            tell(&format!(
                "warning: {name} is not rotated: its strand shares no anchor with {first}"
            ));
        }
    }
    Ok(())
}

pub(in crate::cli) fn announce(estimate: Duration) {
    if estimate >= LONG_WAIT {
        let wait = HumanDuration(estimate);
        tell(&format!(
            "this will take about {wait}; Ctrl-C stops it, and -r picks less to compare"
        ));
    }
}

/// Stretches that `-r` took from one record are told apart by their regions.
fn name_stretches(sequences: &mut [Sequence]) {
    let mut uses: HashMap<String, (usize, bool)> = HashMap::new();
    for sequence in sequences.iter() {
        let (count, is_cut) = uses.entry(sequence.name.clone()).or_default();
        *count += 1;
        *is_cut |= sequence.offset > 0;
    }
    for sequence in sequences.iter_mut().filter(|s| matches!(uses[&s.name], (2.., true))) {
        let (start, end) = (sequence.offset + 1, sequence.offset + sequence.len());
        sequence.name = format!("{}:{start}-{end}", sequence.name);
    }
}
