//! The stretch of one sequence that lies opposite a stretch of another.

use crate::compare::{Alignment, tmo};
use crate::seq::Span;
use crate::{Progress, Result};

/// The bases on either side of a stretch that help to find its place in the other sequence.
const ANCHOR: usize = 200;

/// The stretch of `b` opposite `span` of `a`. It runs from just after the base before to just
/// before the base after, so that a gap at either border falls inside.
pub(crate) fn counterpart(a: &[u8], span: Span, b: &[u8], progress: &Progress) -> Result<Span> {
    if span.len() == a.len() {
        return Ok(Span::new(0, b.len()));
    }
    let around = Span::new(span.start.saturating_sub(ANCHOR), a.len().min(span.end + ANCHOR));
    let alignment = tmo::align(&a[around.range()], b, progress)?;
    let opposite = |position: usize| opposite(&alignment, position - around.start);
    let start = span.start.checked_sub(1).map_or(0, |before| opposite(before).end);
    let end = if span.end < a.len() { opposite(span.end).start } else { b.len() };
    Ok(Span::new(start.min(b.len()), end.min(b.len())))
}

/// The base of B in the column of A's `index`, or the empty span at a gap. Unaligned ends are laid
/// out base against base.
fn opposite(alignment: &Alignment, index: usize) -> Span {
    let Alignment { a, b, .. } = *alignment;
    let holder = alignment
        .placed_runs()
        .find(|&(run, start, _)| run.op.takes_a() && index < start + run.len);
    match holder {
        _ if index < a.start => Span::new(
            (b.start + index).saturating_sub(a.start),
            (b.start + index + 1).saturating_sub(a.start),
        ),
        Some((run, in_a, in_b)) if run.op.takes_b() => Span::new(0, 1).shifted(in_b + index - in_a),
        Some((_, _, in_b)) => Span::new(in_b, in_b),
        None => Span::new(0, 1).shifted(b.end + index - a.end),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_tract_lies_opposite_the_whole_of_its_other_allele() {
        let allele = |copies| ["TTGACCATGGTCA", &"CAG".repeat(copies), "TCCGTAATGCATT"].concat();
        for (ours, theirs) in [(5, 9), (9, 5), (4, 4), (3, 0)] {
            let (a, b) = (allele(ours), "GG".to_owned() + &allele(theirs));
            let (a, b, tract) = (a.as_bytes(), b.as_bytes(), Span::new(13, 13 + 3 * ours));
            let found = counterpart(a, tract, b, &Progress::default()).unwrap();
            assert_eq!(found, Span::new(15, 15 + 3 * theirs), "{ours} {theirs}");
        }
    }
}
