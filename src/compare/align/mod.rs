//! Every method of pairwise alignment behind one call.

mod counterpart;
mod units;

use std::fmt;

pub(crate) use counterpart::counterpart;
pub(super) use units::tandem_unit;
pub use units::{UnitChange, unit_changes};

use super::{Alignment, Op, collapsed, edit, local, tmo};
use crate::repeats::collapse::Params;
use crate::seq::Alphabet;
use crate::{Progress, Result};

/// A way to align two sequences.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, clap::ValueEnum)]
#[non_exhaustive]
pub enum Method {
    /// Longest common substrings first
    #[default]
    Tmo,
    /// The fewest substitutions, insertions and deletions, end to end
    Edit,
    /// Edit distance after collapsing tandem repeats, end to end
    Collapse,
    /// The best-scoring local alignment, by Smith-Waterman
    Local,
}

impl Method {
    /// All methods, the default first.
    pub const ALL: [Self; 4] = [Self::Tmo, Self::Edit, Self::Collapse, Self::Local];
}

/// The name that `--method` takes.
impl fmt::Display for Method {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Tmo => "tmo",
            Self::Edit => "edit",
            Self::Collapse => "collapse",
            Self::Local => "local",
        })
    }
}

/// An alignment, with the figure that its method gives.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Aligned {
    /// The columns.
    pub alignment: Alignment,
    /// The edit distance: of the sequences for `Edit`, of their residuals for `Collapse`.
    pub distance: Option<usize>,
    /// The score, for `Local`.
    pub score: Option<i64>,
    /// The number of hits, for `Tmo`.
    pub hits: Option<usize>,
}

/// Aligns `a` and `b` by [`tmo::align`], [`edit::align`], [`collapsed::align`] or [`local::align`].
///
/// A pair past the method's limit is refused with [`Error::TooLarge`](crate::Error::TooLarge).
///
/// ```
/// use repscope::compare::align::{Method, align, unit_changes};
/// use repscope::{Progress, seq::Alphabet};
///
/// let (a, b) = (b"ATGCTCAGCAGTTGAC", b"ATGCTCAGCAGCAGCAGTTGAC");
/// for method in Method::ALL {
///     let aligned = align(a, b, Alphabet::Dna, method, &Progress::default())?;
///     assert_eq!(unit_changes(&aligned.alignment, a, b)[0].to_string(), "+2 × CAG");
/// }
/// # Ok::<(), repscope::Error>(())
/// ```
pub fn align(
    a: &[u8],
    b: &[u8],
    alphabet: Alphabet,
    method: Method,
    progress: &Progress,
) -> Result<Aligned> {
    let blank = Aligned::default();
    Ok(match method {
        Method::Tmo => {
            let alignment = tmo::align(a, b, progress)?;
            let hits = alignment.runs.iter().filter(|run| run.op == Op::Match).count();
            Aligned { alignment, hits: Some(hits), ..blank }
        }
        Method::Edit => {
            let alignment = edit::align(a, b, progress)?;
            Aligned { distance: Some(alignment.edits()), alignment, ..blank }
        }
        Method::Collapse => {
            let lifted = collapsed::align(a, b, alphabet, &Params::default(), progress)?;
            Aligned { alignment: lifted.alignment, distance: Some(lifted.distance), ..blank }
        }
        Method::Local => {
            let best = local::align(a, b, alphabet, progress)?;
            Aligned { alignment: best.alignment, score: Some(best.score), ..blank }
        }
    })
}
