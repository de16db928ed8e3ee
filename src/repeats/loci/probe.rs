//! Finding a tract by its flanks, on either strand and with sequencing errors.

use std::borrow::Cow;
use std::cmp::Reverse;

use super::flank::Flank;
use super::motif::{Motif, normalised};
use super::scan::{Hit, scan};
use crate::seq::{Alphabet, Span, Strand, complement, reverse_complement};
use crate::{Error, Progress, Result};

/// A read with no flank counts if it is this long and this much of it, in tenths, is the repeat.
const INSIDE_LETTERS: usize = 30;
const INSIDE_TENTHS: usize = 9;

/// The flanks that a record shows. Left and right are those of the motif's strand.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Seen {
    /// Both.
    Both,
    /// Only the one before the tract.
    Left,
    /// Only the one after the tract.
    Right,
    /// Neither.
    Neither,
}

impl Seen {
    /// `both`, `left`, `right` or `none`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Both => "both",
            Self::Left => "left",
            Self::Right => "right",
            Self::Neither => "none",
        }
    }
}

/// Where a tract lies in a record.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Place {
    pub(crate) strand: Strand,
    /// Counted along `strand`.
    pub(crate) span: Span,
    pub(crate) seen: Seen,
    /// Whether both ends of the tract are in the record.
    pub(crate) is_whole: bool,
    /// The edits in the flanks that were seen: 100 for each that fits no better than chance.
    pub(crate) misfit: usize,
}

impl Place {
    /// The tract's positions as the record is written.
    pub(crate) fn in_record(&self, length: usize) -> Span {
        match self.strand {
            Strand::Forward => self.span,
            Strand::Reverse => Span::new(length - self.span.end, length - self.span.start),
        }
    }

    /// The tract's letters on the strand of the motif.
    pub(crate) fn tract<'a>(&self, letters: &'a [u8]) -> Cow<'a, [u8]> {
        on_strand(self.strand, &letters[self.in_record(letters.len()).range()])
    }
}

/// `letters` as `strand` reads them.
pub(crate) fn on_strand(strand: Strand, letters: &[u8]) -> Cow<'_, [u8]> {
    match strand {
        Strand::Forward => Cow::Borrowed(letters),
        Strand::Reverse => Cow::Owned(reverse_complement(letters)),
    }
}

/// The letter `at` places along `strand`.
pub(super) fn letter_on(strand: Strand, letters: &[u8], at: usize) -> u8 {
    match strand {
        Strand::Forward => letters[at],
        Strand::Reverse => complement(letters[letters.len() - 1 - at]),
    }
}

/// The hits of both flanks on one strand. Those of the right flank count from the strand's end.
struct Hits {
    strand: Strand,
    left: Vec<Hit>,
    right: Vec<Hit>,
}

/// A motif between two flanks.
#[derive(Clone, Debug)]
pub(crate) struct Probe {
    left: Flank,
    right: Flank,
    pub(crate) motif: Motif,
    backwards: Motif,
    /// Whether two sure flanks are enough, whatever lies between them.
    pub(super) takes_any_tract: bool,
}

impl Probe {
    /// All three are on the same strand.
    pub(crate) fn new(left: &[u8], right: &[u8], motif: Motif) -> Result<Self> {
        let backwards = motif.reversed();
        let left = normalised(left, motif.alphabet(), "left flank")?;
        let mut right = normalised(right, motif.alphabet(), "right flank")?;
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

    /// Whether the right flank starts with `letters`.
    pub(crate) fn is_followed_by(&self, letters: &[u8]) -> bool {
        self.right.codes.iter().rev().take(letters.len()).eq(letters)
    }

    /// The tract between the best pair of flanks; failing that, the longest repeat beside one sure
    /// flank. The forward strand wins a tie.
    pub(crate) fn locate(&self, letters: &[u8], progress: &Progress) -> Result<Option<Place>> {
        let (left, right) = (&self.left, &self.right);
        let patterns = [&left.pattern, &right.complement, &right.pattern, &left.complement];
        let [left, reverse_right, right, reverse_left] = scan(patterns, letters, progress)?;
        let strands = [
            Hits { strand: Strand::Forward, left, right },
            Hits { strand: Strand::Reverse, left: reverse_left, right: reverse_right },
        ];
        let mut places = Vec::new();
        for hits in &strands[..self.strands().len()] {
            match self.between_flanks(hits, letters, progress)? {
                Some(place) => places.push(place),
                None => places.extend(self.beside_a_flank(hits, letters, progress)?),
            }
        }
        Ok(places.into_iter().min_by_key(|place| match place.is_whole {
            true => (false, place.misfit, Reverse(0)),
            false => (true, 0, Reverse(place.span.len())),
        }))
    }

    /// The place of a read that is nothing but the repeat.
    pub(crate) fn inside(&self, letters: &[u8], progress: &Progress) -> Result<Option<Place>> {
        if letters.len() < INSIDE_LETTERS.max(2 * self.motif.shortest_tract()) {
            return Ok(None);
        }
        for &strand in self.strands() {
            let along = (0..letters.len()).map(|at| letter_on(strand, letters, at));
            let span = Span::new(0, self.motif.reach(along, progress)?);
            if 10 * span.len() >= INSIDE_TENTHS * letters.len() {
                let seen = Seen::Neither;
                return Ok(Some(Place { strand, span, seen, is_whole: false, misfit: 0 }));
            }
        }
        Ok(None)
    }

    fn strands(&self) -> &'static [Strand] {
        match self.motif.alphabet() {
            Alphabet::Dna => &[Strand::Forward, Strand::Reverse],
            Alphabet::Protein => &[Strand::Forward],
        }
    }

    /// The pair with the least misfit; then the one with whole units at its ends; then the shortest.
    fn between_flanks(
        &self,
        hits: &Hits,
        letters: &[u8],
        progress: &Progress,
    ) -> Result<Option<Place>> {
        let mut pairs = Vec::new();
        for (left, right) in hits.left.iter().flat_map(|l| hits.right.iter().map(move |r| (l, r))) {
            let sure = [left.edits <= self.left.sure, right.edits <= self.right.sure];
            if sure.contains(&true) && left.end + right.end <= letters.len() {
                let span = Span::new(left.end, letters.len() - right.end);
                let misfit = self.left.misfit(left.edits) + self.right.misfit(right.edits);
                let (strand, seen) = (hits.strand, Seen::Both);
                pairs.push((
                    Place { strand, span, seen, is_whole: true, misfit },
                    sure == [true; 2],
                ));
            }
        }
        pairs.retain(|(place, _)| !self.holds_a_flank(place.span, hits, letters.len()));
        pairs.sort_by_cached_key(|(place, _)| {
            (place.misfit, self.ragged_ends(place, letters), place.span.len())
        });
        for (place, is_sure) in pairs {
            let is_taken = is_sure && self.takes_any_tract;
            if is_taken || self.motif.fills(&place.tract(letters), progress)? {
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

    fn ragged_ends(&self, place: &Place, letters: &[u8]) -> usize {
        let Span { start, end } = place.span;
        let unit = self.motif.letters().len().min(end - start);
        let part = |start| Place { span: Span::new(start, start + unit), ..*place }.tract(letters);
        usize::from(!self.motif.starts(&part(start)))
            + usize::from(!self.motif.ends(&part(end - unit)))
    }

    /// The repeat that follows the best left flank, and the one before the best right flank.
    fn beside_a_flank(
        &self,
        hits: &Hits,
        letters: &[u8],
        progress: &Progress,
    ) -> Result<Vec<Place>> {
        let (strand, length) = (hits.strand, letters.len());
        let letter = |at| letter_on(strand, letters, at);
        let mut found = Vec::new();
        if let Some(hit) = hits.left.first().filter(|hit| hit.edits <= self.left.sure) {
            let reach = self.motif.reach((hit.end..length).map(letter), progress)?;
            found.push((
                Span::new(hit.end, hit.end + reach),
                Seen::Left,
                self.left.misfit(hit.edits),
            ));
        }
        if let Some(hit) = hits.right.first().filter(|hit| hit.edits <= self.right.sure) {
            let end = length - hit.end;
            let reach = self.backwards.reach((0..end).rev().map(letter), progress)?;
            found.push((Span::new(end - reach, end), Seen::Right, self.right.misfit(hit.edits)));
        }
        found.retain(|(span, ..)| span.len() >= self.motif.shortest_tract());
        let place = |(span, seen, misfit)| Place { strand, span, seen, is_whole: false, misfit };
        Ok(found.into_iter().map(place).collect())
    }
}
