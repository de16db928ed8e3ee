//! Finding a tract by flanks that are short, or protein, or hold IUPAC codes. Such flanks have too
//! few exact k-mers, so they are sought by edit distance, on either strand.

mod flank;
mod run;

use std::cmp::Reverse;

use super::{FlanksSeen, Place, base_on};
use crate::aligner::edit::pattern::{Hit, scan};
use crate::aligner::wraparound::Motif;
use crate::seq::{Alphabet, Span, Strand};
use crate::{Error, Progress, Result};
use flank::Flank;
pub(super) use flank::codons;

/// The hits of both flanks on one strand. Those of the right flank count from the strand's end.
struct Hits {
    strand: Strand,
    left: Vec<Hit>,
    right: Vec<Hit>,
}

/// A motif between two flanks.
#[derive(Clone, Debug)]
pub(crate) struct CodedFlanks {
    left: Flank,
    right: Flank,
    pub(super) motif: Motif,
    backwards: Motif,
    /// Whether two sure flanks are enough, whatever lies between them.
    pub(super) takes_any_tract: bool,
}

impl CodedFlanks {
    /// All three are on the same strand.
    pub(crate) fn new(left: &[u8], right: &[u8], motif: Motif) -> Result<Self> {
        let backwards = motif.reversed();
        let left = motif.alphabet().codes_of(left, "left flank")?;
        let mut right = motif.alphabet().codes_of(right, "right flank")?;
        right.reverse();
        let flank = |inward: &[u8], motif, side: &str| {
            Flank::new(inward, motif).ok_or_else(|| {
                Error::Usage(format!(
                    "the {side} flank cannot be told from the repeat; give a longer one"
                ))
            })
        };
        let (left, right) = (flank(&left, &motif, "left")?, flank(&right, &backwards, "right")?);
        Ok(Self { left, right, motif, backwards, takes_any_tract: true })
    }

    /// The tract between the best pair of flanks; failing that, the longest repeat beside one sure
    /// flank. The forward strand wins a tie.
    pub(crate) fn locate(&self, bases: &[u8], progress: &Progress) -> Result<Option<Place>> {
        let (left, right) = (&self.left, &self.right);
        let patterns = [&left.pattern, &right.complement, &right.pattern, &left.complement];
        let [left, reverse_right, right, reverse_left] = scan(patterns, bases, progress)?;
        let strands = [
            Hits { strand: Strand::Forward, left, right },
            Hits { strand: Strand::Reverse, left: reverse_left, right: reverse_right },
        ];
        let mut places = Vec::new();
        for hits in &strands[..self.motif.alphabet().strands().len()] {
            match self.between_flanks(hits, bases, progress)? {
                Some(place) => places.push(place),
                None => places.extend(self.beside_a_flank(hits, bases, progress)?),
            }
        }
        let best = places.into_iter().min_by_key(|place| match place.is_whole {
            true => (false, place.misfit, Reverse(0)),
            false => (true, 0, Reverse(place.span.len())),
        });
        Ok(match self.motif.alphabet() {
            Alphabet::Dna => best,
            Alphabet::Protein => best.and_then(|place| self.whole_run(place, bases)),
        })
    }

    /// The pair with the least misfit; then the one with whole units at its ends; then the shortest.
    fn between_flanks(
        &self,
        hits: &Hits,
        bases: &[u8],
        progress: &Progress,
    ) -> Result<Option<Place>> {
        let mut pairs = Vec::new();
        for (left, right) in hits.left.iter().flat_map(|l| hits.right.iter().map(move |r| (l, r))) {
            let sure = [left.edits <= self.left.sure, right.edits <= self.right.sure];
            if sure.contains(&true) && left.end + right.end <= bases.len() {
                let span = Span::new(left.end, bases.len() - right.end);
                let misfit = self.left.misfit(left.edits) + self.right.misfit(right.edits);
                let place = Place { misfit, ..Place::new(hits.strand, span, FlanksSeen::Both) };
                pairs.push((place, sure == [true; 2]));
            }
        }
        pairs.retain(|(place, _)| !self.holds_a_flank(place.span, hits, bases.len()));
        pairs.sort_by_cached_key(|(place, _)| {
            (place.misfit, self.ragged_ends(place, bases), place.span.len())
        });
        for (place, is_sure) in pairs {
            let is_taken = is_sure && self.takes_any_tract;
            if is_taken || self.motif.fills(&place.tract(bases), progress)? {
                return Ok(Some(place));
            }
        }
        Ok(None)
    }

    /// A read that passes the locus twice must not look like one long allele.
    fn holds_a_flank(&self, span: Span, hits: &Hits, length: usize) -> bool {
        let holds = |flank: &Flank, hits: &[Hit], from: usize| {
            let inner = from + flank.codes.len()..=from + span.len();
            hits.iter().any(|hit| hit.edits <= flank.sure && inner.contains(&hit.end))
        };
        holds(&self.left, &hits.left, span.start)
            || holds(&self.right, &hits.right, length - span.end)
    }

    fn ragged_ends(&self, place: &Place, bases: &[u8]) -> usize {
        let Span { start, end } = place.span;
        let unit = self.motif.bases().len().min(end - start);
        let part = |start| Place { span: Span::new(start, start + unit), ..*place }.tract(bases);
        usize::from(!self.motif.starts(&part(start)))
            + usize::from(!self.motif.ends(&part(end - unit)))
    }

    /// The repeat that follows the best left flank, and the one before the best right flank.
    fn beside_a_flank(&self, hits: &Hits, bases: &[u8], progress: &Progress) -> Result<Vec<Place>> {
        let (strand, length) = (hits.strand, bases.len());
        let base = |at| base_on(strand, bases, at);
        let mut found = Vec::new();
        if let Some(hit) = hits.left.first().filter(|hit| hit.edits <= self.left.sure) {
            let reach = self.motif.reach((hit.end..length).map(base), progress)?;
            let place = Place::new(strand, Span::new(hit.end, hit.end + reach), FlanksSeen::Left);
            found.push(Place { misfit: self.left.misfit(hit.edits), ..place });
        }
        if let Some(hit) = hits.right.first().filter(|hit| hit.edits <= self.right.sure) {
            let end = length - hit.end;
            let reach = self.backwards.reach((0..end).rev().map(base), progress)?;
            let place = Place::new(strand, Span::new(end - reach, end), FlanksSeen::Right);
            found.push(Place { misfit: self.right.misfit(hit.edits), ..place });
        }
        found.retain(|place| place.span.len() >= self.motif.shortest_tract());
        Ok(found)
    }
}
