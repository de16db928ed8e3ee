//! Repeat collapsing: cutting every exact tandem repeat down to its first copy.

mod history;
mod islands;
mod residual;
mod stage;

pub use history::{Collapse, Step};
pub use stage::Stage;

use crate::seq::Alphabet;
use crate::text::commas;
use crate::{Error, Progress, Result};
use history::Ledger;
use residual::{Residual, Rule};

/// The longest sequence that can be collapsed: positions are held in 32 bits.
pub const MAX_LETTERS: usize = u32::MAX as usize;

/// Which repeats to collapse. The default collapses all, shortest period first.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Params {
    /// Longer periods are left alone.
    pub max_period: Option<usize>,
    /// Only these periods, in this order, instead of 1, 2, 3 and so on.
    pub order: Option<Vec<usize>>,
    /// A repeat is cut only if at least this many bases repeat the base one period before.
    pub min_run: usize,
}

/// Collapses the exact tandem repeats of period 1, then 2, and so on up to half of what is left.
///
/// The method is that of Freschi and Bogliolo, "A lossy compression technique enabling
/// duplication-aware sequence alignment" (2012), and so is the result: with the default parameters
/// it holds no square. The first copy of a repeat stays, as does a partial copy at its end. An
/// unknown base matches nothing.
///
/// The paper's loop is quadratic. This one takes O(n log n) time on real sequences, and about 6
/// bytes a base.
///
/// ```
/// use repscope::repeats::collapse::{Params, collapse};
/// use repscope::{Progress, seq::Alphabet};
///
/// let bases = b"TTCAGCAGCAGT";
/// let collapsed = collapse(bases, Alphabet::Dna, &Params::default(), &Progress::default())?;
/// assert_eq!(collapsed.residual(), b"TCAGT");
/// assert_eq!(collapsed.stage(1).letters(bases), b"TCAGCAGCAGT");
/// # Ok::<(), repscope::Error>(())
/// ```
pub fn collapse(
    bases: &[u8],
    alphabet: Alphabet,
    params: &Params,
    progress: &Progress,
) -> Result<Collapse> {
    validate(bases, params)?;
    let rule = Rule { alphabet, min_run: params.min_run.min(bases.len()) };
    let longest = params.max_period.unwrap_or(usize::MAX).min(bases.len() / 2);
    let mut ledger = Ledger::new(bases.len());
    let residual = match &params.order {
        None => shortest_first(bases, longest, rule, &mut ledger, progress)?,
        Some(order) => {
            progress.begin("collapse", order.len() as u64);
            let mut residual = Residual::whole(bases);
            for &period in order {
                if period <= longest {
                    residual.cut(period, rule, &mut ledger, progress)?;
                }
                progress.advance(1)?;
            }
            residual
        }
    };
    ledger.close(residual.into_bases(), progress)
}

fn validate(bases: &[u8], params: &Params) -> Result<()> {
    if params.order.iter().flatten().chain(&params.max_period).any(|&period| period == 0) {
        return Err(Error::Usage("a period cannot be 0; the shortest is 1".into()));
    }
    if bases.len() > MAX_LETTERS {
        return Err(Error::TooLarge(format!(
            "{} bases are too many to collapse (the limit is {}); select a region",
            commas(bases.len()),
            commas(MAX_LETTERS)
        )));
    }
    Ok(())
}

/// Takes the periods an octave at a time: 1, then 2 and 3, then 4 to 7.
fn shortest_first(
    bases: &[u8],
    longest: usize,
    rule: Rule,
    ledger: &mut Ledger,
    progress: &Progress,
) -> Result<Residual> {
    // Octave k is given the weight 1/k: most of the time goes to the short periods.
    let weight = |octave: u32| u64::from(1000 / (octave + 1));
    let octaves = 0..usize::BITS - longest.leading_zeros();
    progress.begin("collapse", octaves.clone().map(weight).sum());
    if longest == 0 {
        return Ok(Residual::whole(bases));
    }
    let mut residual = Residual::without_runs(bases, rule, ledger, progress)?;
    progress.advance(weight(0))?;
    for octave in octaves.skip(1) {
        let periods = 1 << octave..(2 << octave).min(longest.min(residual.len() / 2) + 1);
        islands::cut_periods(&mut residual, periods, rule, ledger, progress)?;
        progress.advance(weight(octave))?;
    }
    Ok(residual)
}
