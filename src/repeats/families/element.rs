//! The element that a family's copies share: its consensus, and the copies aligned to that.
//!
//! A copy may overhang the element or hold only a part of it, so it is aligned locally, outwards
//! from its core. One copy is the first draft, and the others vote on it.

use rayon::prelude::*;

use super::consensus::spread;
use super::{Family, Member};
use crate::aligner::multiple::{Columns, Pileup};
use crate::aligner::{Alignment, Op, anchored, edit};
use crate::seq::{Alphabet, Span, Strand};
use crate::{Error, Progress, Result};

/// The most copies that vote, and the most bases that they have together beyond the first few.
const VOTERS: usize = 200;
const FEWEST_VOTERS: usize = 7;
const VOTING_BASES: usize = 2_000_000;

/// The first vote leans towards the draft's own gaps, and the third hardly changes a base.
const ROUNDS: usize = 3;

/// The copies of a family, aligned to their consensus.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct AlignedFamily {
    /// The consensus, as [`Family::consensus`] gives it.
    pub consensus: Vec<u8>,
    /// In the order of [`Family::copies`].
    pub copies: Vec<AlignedCopy>,
    columns: Columns,
    /// The most bases that a copy has left of its alignment, and right of it.
    overhangs: [usize; 2],
}

/// One copy of an [`AlignedFamily`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct AlignedCopy {
    /// The whole copy, read on its strand.
    pub sequence: Vec<u8>,
    /// The consensus as A, and `sequence` as B. What overhangs the element is left unaligned.
    pub alignment: Alignment,
}

impl AlignedFamily {
    /// Each whole copy with gaps, all of one length. Unaligned ends stand in columns of their own,
    /// before and after those of the consensus.
    pub fn rows(&self) -> impl Iterator<Item = Vec<u8>> {
        let (first, after) = (self.overhangs[0], self.overhangs[0] + self.columns.width);
        self.copies.iter().map(move |AlignedCopy { sequence, alignment }| {
            let mut row = vec![b'-'; after + self.overhangs[1]];
            let (left, right) = (&sequence[..alignment.b.start], &sequence[alignment.b.end..]);
            row[first - left.len()..first].copy_from_slice(left);
            row[after..][..right.len()].copy_from_slice(right);
            for cell in self.columns.place(alignment) {
                row[first + cell.column] = cell.position.map_or(b'-', |at| sequence[at]);
            }
            row
        })
    }
}

impl Family {
    /// The majority sequence of the copies, trimmed to what more than half of them share. `records`
    /// are those in which the family was found.
    pub fn consensus(
        &self,
        records: &[&[u8]],
        alphabet: Alphabet,
        progress: &Progress,
    ) -> Result<Vec<u8>> {
        Ok(self.element(records, alphabet, &progress.silent())?.bases)
    }

    /// The multiple alignment of the copies, each by way of the [`Family::consensus`].
    ///
    /// ```
    /// use repscope::repeats::families::{Params, find};
    /// use repscope::{Progress, seq::Alphabet::Dna};
    ///
    /// let records: [&[u8]; 2] = [b"GATTACAGGCTTCAAGCTATG", b"GATTACAGGTTCAAGCTATG"];
    /// let params = Params { length: 20, distance: 2, ..Params::default() };
    /// let found = find(&records, Dna, &params, &Progress::default())?;
    /// let aligned = found.families[0].align(&records, Dna, &Progress::default())?;
    /// assert_eq!(aligned.rows().last().unwrap(), b"GATTACAGG-TTCAAGCTATG");
    /// # Ok::<(), repscope::Error>(())
    /// ```
    pub fn align(
        &self,
        records: &[&[u8]],
        alphabet: Alphabet,
        progress: &Progress,
    ) -> Result<AlignedFamily> {
        progress.begin("align", self.copies.len() as u64);
        let element = self.element(records, alphabet, &progress.silent())?;
        let align = |member: &Member| {
            let copy = Cored::new(member, records);
            let alignment = element.align(&copy, &progress.silent())?;
            progress.advance(1).map(|()| AlignedCopy { sequence: copy.bases, alignment })
        };
        let copies: Vec<_> = self.copies.par_iter().map(align).collect::<Result<_>>()?;
        let columns = Columns::new(element.bases.len(), copies.iter().map(|copy| &copy.alignment));
        let left = copies.iter().map(|copy| copy.alignment.b.start).max();
        let right = copies.iter().map(|copy| copy.sequence.len() - copy.alignment.b.end).max();
        let overhangs = [left.unwrap_or(0), right.unwrap_or(0)];
        Ok(AlignedFamily { consensus: element.bases, copies, columns, overhangs })
    }

    fn element(&self, records: &[&[u8]], alphabet: Alphabet, progress: &Progress) -> Result<Cored> {
        let is_held =
            |it: &Member| records.get(it.record).is_some_and(|record| it.span.end <= record.len());
        let draft = self.first_draft().filter(|_| self.copies.iter().all(is_held));
        let draft =
            draft.ok_or_else(|| Error::Usage("the family is not in these records".into()))?;
        let count = (VOTING_BASES / draft.span.len().max(1)).clamp(FEWEST_VOTERS, VOTERS);
        let voters: Vec<_> =
            spread(&self.copies, count).map(|it| Cored::new(it, records)).collect();
        let mut draft = Cored::new(draft, records);
        for round in 1..=ROUNDS {
            let aligned = voters
                .par_iter()
                .map(|voter| Ok((&voter.bases[..], draft.align(voter, progress)?)));
            let pileup = Pileup::new(draft.bases.len(), &aligned.collect::<Result<Vec<_>>>()?);
            let is_shared = |&position: &usize| 2 * pileup.coverage(position) > voters.len();
            let mut shared = (0..draft.bases.len()).filter(is_shared);
            let kept = match (shared.next(), shared.next_back()) {
                _ if round < ROUNDS => Span::new(0, draft.bases.len()),
                (Some(first), Some(last)) => Span::new(first, last + 1),
                _ => draft.core,
            };
            draft = draft.voted(&pileup, kept, alphabet);
        }
        Ok(draft)
    }

    /// The shortest copy that reaches as far from its core, on each side, as most copies do. More
    /// than half do so on the left and more than half on the right, so one does on both.
    fn first_draft(&self) -> Option<&Member> {
        let sides = |copy: &Member| {
            let core = copy.core_on_strand();
            [core.start, copy.span.len().saturating_sub(core.end)]
        };
        let median = |side: usize| {
            let mut lengths: Vec<_> = self.copies.iter().map(|copy| sides(copy)[side]).collect();
            let middle = lengths.len().checked_sub(1)? / 2;
            Some(*lengths.select_nth_unstable(middle).1)
        };
        let (left, right) = (median(0)?, median(1)?);
        let reaching =
            self.copies.iter().filter(|it| sides(it)[0] >= left && sides(it)[1] >= right);
        reaching.min_by_key(|copy| copy.span.len())
    }
}

impl Member {
    /// Where the core lies in [`Member::sequence`].
    fn core_on_strand(&self) -> Span {
        let core = self.core.intersect(self.span);
        let start = match self.strand {
            Strand::Forward => core.start - self.span.start,
            Strand::Reverse => self.span.end.saturating_sub(core.end),
        };
        Span::new(start, start + core.len())
    }
}

/// A copy or a consensus, and where in it the part lies that the whole family has.
struct Cored {
    bases: Vec<u8>,
    core: Span,
}

impl Cored {
    fn new(copy: &Member, records: &[&[u8]]) -> Self {
        Self { bases: copy.sequence(records), core: copy.core_on_strand() }
    }

    /// Aligns `copy` to this, from the longest exact match between the two cores.
    fn align(&self, copy: &Self, progress: &Progress) -> Result<Alignment> {
        let cores =
            edit::align(&self.bases[self.core.range()], &copy.bases[copy.core.range()], progress)?;
        let matches = cores.placed_runs().filter(|placed| placed.0.op == Op::Match);
        let (a, b) = matches.max_by_key(|placed| placed.0.len).map_or((0, 0), |(_, a, b)| (a, b));
        anchored::align(
            &self.bases,
            &copy.bases,
            [self.core.start + a, copy.core.start + b],
            progress,
        )
    }

    /// The `kept` part, with every change that most of the copies there have. An unknown base has
    /// no vote.
    fn voted(&self, pileup: &Pileup, kept: Span, alphabet: Alphabet) -> Self {
        let (mut bases, mut core) = (Vec::with_capacity(kept.len()), Span::default());
        for position in kept.range() {
            if position > kept.start {
                bases.extend(pileup.inserted(position));
            }
            if position <= self.core.start {
                core = Span::new(bases.len(), bases.len());
            }
            let own = Some(self.bases[position]);
            bases.extend(pileup.base(position, own, |base| alphabet.is_known(base)));
            if position < self.core.end {
                core.end = bases.len();
            }
        }
        Self { bases, core }
    }
}
