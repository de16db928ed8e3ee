//! Duplication-aware alignment: align what collapsing leaves, then put the copies back.

use super::align::tandem_unit;
use super::{Alignment, Op, edit};
use crate::repeats::collapse::{Collapse, Params, collapse};
use crate::seq::Alphabet;
use crate::text::commas;
use crate::{Error, Progress, Result};

/// A mutation splits a repeat in two, which then collapse apart. So residual bases this near an
/// edit may stand for the wrong copy, and only the original bases can tell.
const MARGIN: usize = 8;

/// An alignment of two whole sequences by way of their residuals.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Lifted {
    /// The alignment of the original bases.
    pub alignment: Alignment,
    /// The edit distance between the residuals, to which a change in copy number adds nothing.
    pub distance: usize,
}

/// [Collapses](collapse) both sequences, aligns the residuals by edit distance, and lifts that
/// alignment onto the original bases.
///
/// The distance is that of Freschi and Bogliolo (2012); the lifting is ours. Bases that match in
/// the residuals stay matched, and what lies between them is aligned by edit distance, so a change
/// in copy number is one gap of whole units. Matches within 8 bases of an edit are given up unless
/// they explain their stretch in fewer mutations, where such a gap counts as one. A gap stands as
/// far left as it can, as in a VCF file.
///
/// Time and memory are those of [`edit::align`]. A pair past [`edit::MAX_CELLS`] is refused at
/// once.
///
/// ```
/// use repscope::repeats::collapse::Params;
/// use repscope::{Progress, compare::collapsed, seq::Alphabet};
///
/// let (a, b) = (b"TCAGCAGT", b"TCAGCAGCAGCAGT");
/// let lifted = collapsed::align(a, b, Alphabet::Dna, &Params::default(), &Progress::default())?;
/// assert_eq!((lifted.distance, lifted.alignment.cigar().as_str()), (0, "1=6I7="));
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
            "{} × {} bases is too large to align by collapsing, whose limit is {side} × {side}; \
             select a region, or take another method",
            commas(a.len()),
            commas(b.len()),
            side = commas(edit::MAX_CELLS.isqrt() as usize),
        )));
    }
    let of_a = collapse(a, alphabet, params, progress)?;
    let of_b = collapse(b, alphabet, params, progress)?;
    let residuals = edit::align(of_a.residual(), of_b.residual(), progress)?;
    let (origins_a, origins_b) = (origins(&of_a), origins(&of_b));
    let anchors = anchors(&residuals, of_a.residual(), of_b.residual());
    let anchors = anchors.map(|at| Anchor { a: origins_a[at.a], b: origins_b[at.b], ..at });
    progress.begin("lift", residuals.count(Op::Match) as u64);
    let alignment = with_gaps_leftmost(&lift(a, b, anchors, progress)?, a, b);
    Ok(Lifted { alignment, distance: residuals.edits() })
}

/// The edit distance between the residuals of `a` and `b`.
pub(crate) fn distance(
    a: &[u8],
    b: &[u8],
    alphabet: Alphabet,
    params: &Params,
    progress: &Progress,
) -> Result<usize> {
    let (a, b) =
        (collapse(a, alphabet, params, progress)?, collapse(b, alphabet, params, progress)?);
    edit::distance(a.residual(), b.residual(), progress)
}

/// Two bases that match in the residuals.
#[derive(Clone, Copy)]
struct Anchor {
    a: usize,
    b: usize,
    /// Whether it is clear of every edit, wherever the gaps slide.
    is_firm: bool,
}

/// The original position of each base of the residual.
fn origins(collapsed: &Collapse) -> Vec<usize> {
    (0..collapsed.original_len()).filter(|&at| collapsed.removed_at(at).is_none()).collect()
}

/// The matched pairs of a global alignment of `a` and `b`.
fn anchors(alignment: &Alignment, a: &[u8], b: &[u8]) -> impl Iterator<Item = Anchor> {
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
        let firm = front..run.len.saturating_sub(back);
        (0..run.len).map(move |k| Anchor { a: i + k, b: j + k, is_firm: firm.contains(&k) })
    })
}

fn lift(
    a: &[u8],
    b: &[u8],
    anchors: impl Iterator<Item = Anchor>,
    progress: &Progress,
) -> Result<Alignment> {
    let (mut alignment, mut loose) = (Alignment::default(), Vec::new());
    for anchor in anchors {
        progress.advance(1)?;
        if anchor.is_firm {
            bridge(&mut alignment, &a[..anchor.a], &b[..anchor.b], &loose, progress)?;
            alignment.push(Op::Match, 1);
            loose.clear();
        } else {
            loose.push(anchor);
        }
    }
    bridge(&mut alignment, a, b, &loose, progress)?;
    Ok(alignment)
}

/// Slides each gap of a global alignment left through the matches before it.
fn with_gaps_leftmost(alignment: &Alignment, a: &[u8], b: &[u8]) -> Alignment {
    let (mut slid, mut matches) = (Alignment::default(), 0);
    for (run, i, j) in alignment.placed_runs() {
        let (residues, at) = if run.op.takes_a() { (a, i) } else { (b, j) };
        let passed = match run.op {
            Op::Match => {
                matches += run.len;
                continue;
            }
            Op::Mismatch => 0,
            _ => (1..=matches)
                .take_while(|back| residues[at - back] == residues[at + run.len - back])
                .count(),
        };
        slid.push(Op::Match, matches - passed);
        slid.push(run.op, run.len);
        matches = passed;
    }
    slid.push(Op::Match, matches);
    slid
}

/// Carries `alignment` on to the ends of `a` and `b`: through the `loose` anchors, if that takes
/// fewer mutations than ignoring them.
fn bridge(
    alignment: &mut Alignment,
    a: &[u8],
    b: &[u8],
    loose: &[Anchor],
    progress: &Progress,
) -> Result<()> {
    if loose.is_empty() {
        return extend(alignment, a, b, progress);
    }
    let through = |anchors: &[Anchor]| -> Result<Alignment> {
        let mut piece = Alignment::starting_at(alignment.a.end, alignment.b.end);
        for anchor in anchors {
            extend(&mut piece, &a[..anchor.a], &b[..anchor.b], progress)?;
            piece.push(Op::Match, 1);
        }
        extend(&mut piece, a, b, progress)?;
        Ok(piece)
    };
    let best = std::cmp::min_by_key(through(&[])?, through(loose)?, |piece| mutations(piece, a, b));
    alignment.append(&best);
    Ok(())
}

/// The edits of an alignment, where a gap of whole units counts as one.
fn mutations(alignment: &Alignment, a: &[u8], b: &[u8]) -> usize {
    let counts = alignment.placed_runs().map(|(run, i, j)| match run.op {
        Op::Match => 0,
        Op::Deletion if tandem_unit(a, i, run.len).is_some() => 1,
        Op::Insertion if tandem_unit(b, j, run.len).is_some() => 1,
        _ => run.len,
    });
    counts.sum()
}

/// Carries `alignment` on to the ends of `a` and `b` with the fewest edits.
fn extend(alignment: &mut Alignment, a: &[u8], b: &[u8], progress: &Progress) -> Result<()> {
    let (a, b) = (&a[alignment.a.end..], &b[alignment.b.end..]);
    progress.check()?;
    let common = a.iter().zip(b).take_while(|(x, y)| x == y).count();
    let (a, b) = (&a[common..], &b[common..]);
    alignment.push(Op::Match, common);
    if a.is_empty() || b.is_empty() {
        alignment.push(Op::Deletion, a.len());
        alignment.push(Op::Insertion, b.len());
    } else {
        alignment.append(&edit::align(a, b, &progress.silent())?);
    }
    Ok(())
}
