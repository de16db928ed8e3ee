//! Duplication-aware alignment: align what collapsing leaves, then put the copies back.

use super::{Alignment, Op, Run, edit};
use crate::repeats::collapse::{Collapse, Params, collapse};
use crate::seq::Alphabet;
use crate::text::commas;
use crate::{Error, Progress, Result};

/// A mutation splits a repeat in two, which then collapse apart. So residual letters this near an
/// edit may stand for the wrong copy, and only the original letters can tell.
const MARGIN: usize = 8;

/// An alignment of two whole sequences by way of their residuals.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Lifted {
    /// The alignment of the original letters.
    pub alignment: Alignment,
    /// The edit distance between the residuals, to which a change in copy number adds nothing.
    pub distance: usize,
}

/// [Collapses](collapse) both sequences, aligns the residuals by edit distance, and lifts that
/// alignment onto the original letters.
///
/// The distance is that of Freschi and Bogliolo (2012); the lifting is ours. Letters that match in
/// the residuals stay matched, except within 8 letters of an edit. What lies between them is
/// aligned by edit distance, so a change in copy number is one gap of whole units. Time and memory
/// are those of [`edit::align`], and a pair past [`edit::MAX_CELLS`] is refused before collapsing.
///
/// ```
/// use repscope::repeats::collapse::Params;
/// use repscope::{Progress, compare::collapsed, seq::Alphabet};
///
/// let (a, b) = (b"TCAGCAGT", b"TCAGCAGCAGCAGT");
/// let lifted = collapsed::align(a, b, Alphabet::Dna, &Params::default(), &Progress::default())?;
/// assert_eq!((lifted.distance, lifted.alignment.cigar().as_str()), (0, "7=6I1="));
/// # Ok::<(), repscope::Error>(())
/// ```
pub fn align(
    a: &[u8],
    b: &[u8],
    alphabet: Alphabet,
    params: &Params,
    progress: &Progress,
) -> Result<Lifted> {
    if (a.len() as u64).saturating_mul(b.len() as u64) > edit::MAX_CELLS {
        return Err(Error::TooLarge(format!(
            "{} × {} letters is too large to align by collapsing, whose limit is {side} × {side}; \
             select a region, or take another method",
            commas(a.len()),
            commas(b.len()),
            side = commas(edit::MAX_CELLS.isqrt() as usize),
        )));
    }
    let of_a = collapse(a, alphabet, params, progress)?;
    let of_b = collapse(b, alphabet, params, progress)?;
    let residuals = edit::align(of_a.residual(), of_b.residual(), progress)?;
    progress.begin("lift", a.len() as u64);
    let (origins_a, origins_b) = (origins(&of_a), origins(&of_b));
    let mut alignment = Alignment::default();
    for (i, j) in firm_matches(&residuals, of_a.residual(), of_b.residual()) {
        extend(&mut alignment, &a[..origins_a[i]], &b[..origins_b[j]], progress)?;
        alignment.push(Op::Match, 1);
    }
    extend(&mut alignment, a, b, progress)?;
    Ok(Lifted { alignment, distance: residuals.edits() })
}

/// The original position of each letter of the residual.
fn origins(collapsed: &Collapse) -> Vec<usize> {
    (0..collapsed.original_len()).filter(|&at| collapsed.removed_at(at).is_none()).collect()
}

/// The matched pairs of a global alignment that are clear of every edit, wherever its gaps slide.
fn firm_matches(alignment: &Alignment, a: &[u8], b: &[u8]) -> impl Iterator<Item = (usize, usize)> {
    let is_same = |(x, y): &(&u8, &u8)| x == y;
    let edit_at = |index: usize| {
        alignment.runs.get(index).map(|run| match run.op {
            Op::Deletion => (run.len, 0),
            Op::Insertion => (0, run.len),
            Op::Match | Op::Mismatch => (run.len, run.len),
        })
    };
    let matches = alignment.placed_runs().enumerate().filter(|(_, (run, ..))| run.op == Op::Match);
    matches.flat_map(move |(index, (run, i, j))| {
        let front = index.checked_sub(1).and_then(edit_at).map_or(0, |(in_a, in_b)| {
            let pairs = a[i - in_a..].iter().zip(&b[j - in_b..]);
            MARGIN + pairs.take(run.len).take_while(is_same).count()
        });
        let back = edit_at(index + 1).map_or(0, |(in_a, in_b)| {
            let pairs =
                a[..i + run.len + in_a].iter().rev().zip(b[..j + run.len + in_b].iter().rev());
            MARGIN + pairs.take(run.len).take_while(is_same).count()
        });
        (front..run.len.saturating_sub(back)).map(move |offset| (i + offset, j + offset))
    })
}

/// Carries `alignment` on to the ends of `a` and `b` with the fewest edits.
fn extend(alignment: &mut Alignment, a: &[u8], b: &[u8], progress: &Progress) -> Result<()> {
    let (a, b) = (&a[alignment.a.end..], &b[alignment.b.end..]);
    progress.advance(a.len() as u64 + 1)?;
    let common = a.iter().zip(b).take_while(|(x, y)| x == y).count();
    let (a, b) = (&a[common..], &b[common..]);
    alignment.push(Op::Match, common);
    if a.is_empty() || b.is_empty() {
        alignment.push(Op::Deletion, a.len());
        alignment.push(Op::Insertion, b.len());
    } else {
        let between = edit::align(a, b, &progress.silent())?;
        between.runs.iter().for_each(|run| alignment.push(run.op, run.len));
    }
    Ok(())
}
