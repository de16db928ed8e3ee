//! The reference rebuilt from the reads, and whether a given one is theirs.

use crate::seq::{AlignedRead, Op, Span};

const BASES: &[u8; 4] = b"ACTG";
/// A base that the CIGAR calls a match outweighs so many others.
const MATCH_VOTES: u16 = 100;
/// A deleted stretch is filled in if so many bases after it, and two units, repeat one unit.
const LEAST_PERIODIC: usize = 6;
/// Reads are of another genome if under this share of so many aligned bases agree, in percent. Noisy
/// reads agree at 85%, and those of another place at about 25%.
const AGREEING_PERCENT: usize = 60;
const LEAST_COMPARED: usize = 200;
/// So many bases are enough to tell.
const MOST_COMPARED: usize = 20_000;

/// Gathers the bases of a stretch: from `MD`, `cs` or `=` where a read has them, and else by vote.
pub(super) struct Ballot {
    span: Span,
    votes: Vec<[u16; 4]>,
    /// Zero where no tag tells the base.
    told: Vec<u8>,
    is_deleted: Vec<bool>,
    /// The stretch that was told last. Reads come in order, so most lie within it.
    last_told: Span,
}

impl Ballot {
    pub(super) fn new(span: Span) -> Self {
        let (votes, told) = (vec![[0; 4]; span.len()], vec![0; span.len()]);
        Self { span, votes, told, is_deleted: vec![false; span.len()], last_told: Span::default() }
    }

    pub(super) fn add(&mut self, read: &AlignedRead) {
        let Some(placement) = read.placement.as_ref().filter(|_| !read.bases.is_empty()) else {
            return;
        };
        let (shared, first) = (placement.span.intersect(self.span), self.span.start);
        if shared.is_empty() || self.last_told.covers(shared) {
            return;
        }
        if let Some(bases) = read.reference_bases(shared) {
            self.told[shared.start - first..shared.end - first].copy_from_slice(&bases);
            return self.last_told = shared;
        }
        for (op, length, on_contig, in_read) in placement.steps() {
            let part = Span::new(on_contig, on_contig + length).intersect(self.span);
            if part.is_empty() || !op.takes_reference() || op == Op::Skip {
                continue;
            }
            let local = part.start - first..part.end - first;
            if op == Op::Deletion {
                self.is_deleted[local].fill(true);
                continue;
            }
            let weight = if op == Op::Match { MATCH_VOTES } else { 1 };
            let bases = &read.bases[in_read + part.start - on_contig..];
            for (votes, &base) in self.votes[local].iter_mut().zip(bases).filter(|it| *it.1 != b'N')
            {
                let own = &mut votes[usize::from(base >> 1 & 3)];
                *own = own.saturating_add(weight);
            }
        }
    }

    /// N where the reads are silent.
    pub(super) fn finish(self) -> Vec<u8> {
        let winner = |(votes, &told): (&[u16; 4], &u8)| match (0..4).max_by_key(|&it| votes[it]) {
            _ if told != 0 => told,
            Some(best) if votes[best] > 0 => BASES[best],
            _ => b'N',
        };
        let mut bases: Vec<_> = self.votes.iter().zip(&self.told).map(winner).collect();
        let mut end = bases.len();
        while end > 0 {
            let is_hole = |at: &usize| self.is_deleted[*at] && bases[*at] == b'N';
            let start = end - (0..end).rev().take_while(is_hole).count();
            fill_with_units(&mut bases, Span::new(start, end));
            end = start.min(end - 1);
        }
        bases
    }
}

/// Where every read has lost whole units of a repeat, the units that follow tell what they were.
/// Aligners put such a deletion at the start of its repeat.
fn fill_with_units(bases: &mut [u8], hole: Span) {
    let is_unit = |&period: &usize| {
        let after = bases.get(hole.end..hole.end + LEAST_PERIODIC.max(2 * period));
        hole.len().is_multiple_of(period)
            && after.is_some_and(|it| it[period..] == it[..it.len() - period])
    };
    if let Some(period) = (1..=hole.len()).find(is_unit) {
        hole.range().rev().for_each(|at| bases[at] = bases[at + period]);
    }
}

/// Counts how well reads agree with the bases that are taken for their reference.
#[derive(Default)]
pub(super) struct Agreement {
    same: usize,
    compared: usize,
}

impl Agreement {
    pub(super) fn needs_more(&self) -> bool {
        self.compared < MOST_COMPARED
    }

    /// `reference` starts at `offset` of the read's contig.
    pub(super) fn add(&mut self, read: &AlignedRead, reference: &[u8], offset: usize) {
        if !self.needs_more() {
            return;
        }
        for (at, own) in read.aligned_to(Span::new(offset, offset + reference.len()), 0) {
            for (a, b) in own.iter().zip(&reference[at..]) {
                self.compared += usize::from(*a != b'N' && *b != b'N');
                self.same += usize::from(*a != b'N' && a == b);
            }
        }
    }

    pub(super) fn is_foreign(&self) -> bool {
        self.compared >= LEAST_COMPARED && 100 * self.same < AGREEING_PERCENT * self.compared
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::seq::{Differences, Placement};

    fn rebuilt(bases: &str, cigar: &[(Op, u32)], differences: Differences) -> String {
        let length: u32 = cigar.iter().filter(|it| it.0.takes_reference()).map(|it| it.1).sum();
        let span = Span::new(2, 2 + length as usize);
        let placement = Some(Placement { span, cigar: cigar.to_vec(), ..Placement::default() });
        let mut ballot = Ballot::new(Span::new(0, span.end + 1));
        ballot.add(&AlignedRead {
            bases: bases.into(),
            placement,
            differences,
            ..Default::default()
        });
        String::from_utf8(ballot.finish()).unwrap()
    }

    #[test]
    fn a_tag_tells_the_reference_and_else_the_bases_and_their_repeats_do() {
        let cigar = [(Op::Aligned, 2), (Op::Deletion, 6), (Op::Aligned, 7)];
        let told = Differences::Md(b"1A0^CAGCAT7".into());
        assert_eq!(rebuilt("TTCAGCAGT", &cigar, told), "NNTACAGCATCAGCAGTN");
        assert_eq!(rebuilt("TTCAGCAGT", &cigar, Differences::Untold), "NNTTCAGCAGCAGCAGTN");
        assert_eq!(rebuilt("TTCAGGATT", &cigar, Differences::Untold), "NNTTNNNNNNCAGGATTN");
    }
}
