//! The tract in a protein. Its flanks differ between species and are rich in its own residues, so
//! their alignment may end anywhere inside the run, and only points to it.

use super::CodedFlanks;
use crate::genotype::locate::{FlanksSeen, Place};
use crate::seq::Span;

impl CodedFlanks {
    /// `place` with its borders moved to those of the run; `None` if it points to no run.
    pub(super) fn whole_run(&self, place: Place, residues: &[u8]) -> Option<Place> {
        if place.seen == FlanksSeen::Both && place.misfit == 0 {
            return Some(place);
        }
        let (unit, mut span) = (self.motif.bases(), place.span);
        if let [residue] = *unit {
            span = longest_run(residues, span, residue, self.takes_any_tract)?;
        }
        // A flank that ends in a copy of the unit says that the tract does not take it in.
        let period = unit.len();
        let reversed: Vec<_> = unit.iter().rev().copied().collect();
        while !self.left.codes.ends_with(unit) && residues[..span.start].ends_with(unit) {
            span.start -= period;
        }
        while !self.right.codes.ends_with(&reversed) && residues[span.end..].starts_with(unit) {
            span.end += period;
        }
        // A protein has no read errors, so a run that stops is whole, whatever follows it.
        let is_whole = place.is_whole || span.start > 0 && span.end < residues.len();
        (span.len() >= 2 * period || period > 1).then_some(Place { span, is_whole, ..place })
    }
}

/// The part of `span` from its first `residue` to its last. If `is_split`, two other residues in a
/// row end a run, and the longest run is taken.
fn longest_run(residues: &[u8], span: Span, residue: u8, is_split: bool) -> Option<Span> {
    let around = Span::new(span.start.saturating_sub(1), residues.len().min(span.end + 1));
    let searched = if residues[span.range()].contains(&residue) { span } else { around };
    let places: Vec<_> = searched.range().filter(|&at| residues[at] == residue).collect();
    let runs = places.chunk_by(|a, b| !is_split || b - a <= 2);
    runs.max_by_key(|run| run.len()).map(|run| Span::new(run[0], run[run.len() - 1] + 1))
}
