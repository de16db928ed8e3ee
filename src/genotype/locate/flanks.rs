//! The two DNA flanks of a tract, and the tract that their anchors enclose.

use std::borrow::Cow;

use super::border::{self, Edge};
use super::evidence::BIT;
use super::flank::{Anchor, Flank};
use super::seeds::{Chain, each_kmer};
use super::{FlanksSeen, Place};
use crate::aligner::edit;
use crate::aligner::wraparound::Motif;
use crate::genotype::runs::{clean_end, is_all_repeat, reach_of_any};
use crate::ordering::Order;
use crate::seq::{Span, Strand, on_strand};
use crate::{Progress, Result};

/// What the flanks must prove of a read that may come from anywhere in the genome, and of one that
/// its alignment or its mate already ties to the locus.
const PROOF: i32 = 52 * BIT;
const TIED_PROOF: i32 = 24 * BIT;
/// What one flank must prove if the read goes on for this many bases without the other.
const LONE_PROOF: i32 = 96 * BIT;
const LONE_BASES: usize = 50;
/// A flank that proves less than this counts only with nothing but repeat before it.
const FIRM: i32 = 36 * BIT;
const STRAY_BASES: usize = 20;
const LONGEST_TRACT: usize = 1_000_000;
/// How many bases past the repeat are compared with the flank that should follow it.
const LOOK_AHEAD: usize = 40;
/// A locus is deleted with this many bases of flank, and with fewer than this many left in its place.
pub(super) const DELETED_FLANK: usize = 20;
/// Bases with more than one edit in so many are not the flank: unrelated ones have one in two.
const BASES_PER_EDIT: usize = 4;

/// What is known of a read's origin.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::genotype) enum Tie {
    None,
    Locus,
}

/// A read on one strand, as each flank meets it: forwards, and backwards.
pub(super) struct Views<'a> {
    strand: Strand,
    bases: [Cow<'a, [u8]>; 2],
}

impl<'a> Views<'a> {
    pub(super) fn new(record: &'a [u8], strand: Strand) -> Self {
        let forwards = on_strand(strand, record);
        let backwards = forwards.iter().rev().copied().collect();
        Self { strand, bases: [forwards, backwards] }
    }

    pub(super) fn side(&self, side: usize) -> &[u8] {
        &self.bases[side]
    }

    fn len(&self) -> usize {
        self.bases[0].len()
    }

    /// The place that leaves this many bases at each end, where those that are known are flanks.
    fn place(&self, ends: [usize; 2], is_known: [bool; 2]) -> Place {
        Place::new(self.strand, Span::new(ends[0], self.len() - ends[1]), FlanksSeen::of(is_known))
    }
}

#[derive(Clone, Debug)]
pub(in crate::genotype) struct Flanks {
    pub(super) sides: [Flank; 2],
    /// The reference's, or empty.
    pub(super) tract: Vec<u8>,
}

impl Flanks {
    /// All are on the strand of the motifs. `tract` is the reference's, or empty.
    pub(in crate::genotype) fn new([left, tract, right]: [&[u8]; 3], motifs: &[Motif]) -> Self {
        let backwards = |bases: &[u8]| bases.iter().rev().take(super::FLANK).copied().collect();
        let right = &right[..right.len().min(super::FLANK)];
        let (right, tract_end): (Vec<u8>, Vec<u8>) = (backwards(right), backwards(tract));
        let left = &left[left.len().saturating_sub(super::FLANK)..];
        let reversed = motifs.iter().map(Motif::reversed).collect();
        Self {
            sides: [
                Flank::new(left, tract, motifs.to_vec(), false),
                Flank::new(&right, &tract_end, reversed, true),
            ],
            tract: tract.to_ascii_uppercase(),
        }
    }

    /// With the repeats of these `units`, which lie beside the tract, as parts of the flanks.
    pub(in crate::genotype) fn with_neighbours<'a>(
        mut self,
        units: impl Iterator<Item = &'a [u8]>,
    ) -> Self {
        for unit in units {
            self.sides[0].add_neighbour(unit);
            self.sides[1].add_neighbour(&unit.iter().rev().copied().collect::<Vec<_>>());
        }
        self
    }

    /// Whether the two say enough to tell the locus from all others, even in a read with errors.
    pub(in crate::genotype) fn can_prove(&self) -> bool {
        self.sides.iter().map(|flank| flank.seeds().evidence(0, flank.len())).sum::<i32>()
            >= 2 * PROOF
    }

    /// How many bases of a flank, at most, a read of pure repeat may be aligned to.
    pub(in crate::genotype) fn lookalike(&self) -> usize {
        self.sides[0].lookalike.max(self.sides[1].lookalike)
    }

    /// Calls `visit` with each k-mer of `length` bases that is likely to be rare in the genome.
    pub(in crate::genotype) fn each_rare_kmer(&self, length: usize, mut visit: impl FnMut(&[u8])) {
        for flank in &self.sides {
            each_kmer(&flank.bases, length, |start, _| {
                if flank.seeds().evidence(start, start + length) >= length as i32 * BIT / 3 {
                    let mut kmer = flank.bases[start..start + length].to_vec();
                    if flank.is_backwards {
                        kmer.reverse();
                    }
                    visit(&kmer);
                }
            });
        }
    }

    /// The tract on either strand of a record, where its flanks prove most.
    pub(in crate::genotype) fn search(
        &self,
        record: &[u8],
        tie: Tie,
        progress: &Progress,
    ) -> Result<Option<Place>> {
        let mut found = Vec::new();
        for strand in [Strand::Forward, Strand::Reverse] {
            progress.check()?;
            found.extend(self.enclose(&Views::new(record, strand), [None; 2], tie, progress)?);
        }
        let best = found.into_iter().min_by_key(|(place, evidence)| (-evidence, !place.is_whole));
        best.map(|(place, _)| self.or_deleted(record, place, progress)).transpose()
    }

    /// `place`, or a deletion if no repeat is left there and the bases beside it are not its flank.
    /// Where the two ends of a deletion are alike, a few bases seem to be left of the tract.
    pub(super) fn or_deleted(
        &self,
        record: &[u8],
        place: Place,
        progress: &Progress,
    ) -> Result<Place> {
        let span = place.span;
        let is_gone = span.len() < self.shortest_tract().min(DELETED_FLANK)
            && (self.tract.is_empty() || 2 * span.len() <= self.tract.len());
        if !place.is_whole || !is_gone {
            return Ok(place);
        }
        let read = Views::new(record, place.strand);
        for (side, border) in [(0, span.start), (1, read.len() - span.end)] {
            let flank = &self.sides[side].bases;
            let compared = LOOK_AHEAD.min(flank.len()).min(border);
            let beside = &read.side(side)[border - compared..border];
            let edits = edit::distance(&flank[flank.len() - compared..], beside, progress)?;
            if compared >= DELETED_FLANK && BASES_PER_EDIT * edits > compared {
                return Ok(Place {
                    span: Span::new(span.start, span.start),
                    is_deleted: true,
                    ..place
                });
            }
        }
        Ok(place)
    }

    /// A place that has one border, with the other one if the record shows it beyond doubt.
    pub(in crate::genotype) fn closed(
        &self,
        record: &[u8],
        open: Place,
        progress: &Progress,
    ) -> Result<Place> {
        let (read, side) =
            (Views::new(record, open.strand), usize::from(open.seen == FlanksSeen::Right));
        let start = [open.span.start, read.len() - open.span.end][side];
        let place = self.after_border(&read, side, start, progress)?;
        Ok(if place.is_whole || place.span.len() < open.span.len() { place } else { open })
    }

    /// The best tract on one strand, with its evidence. A flank without an anchor is sought.
    pub(super) fn enclose(
        &self,
        read: &Views,
        anchors: [Option<Anchor>; 2],
        tie: Tie,
        progress: &Progress,
    ) -> Result<Option<(Place, i32)>> {
        let chains = [0, 1].map(|side| match (anchors[side], &self.sides[side]) {
            (Some(anchor), _) => vec![Chain { evidence: LONE_PROOF * 10, anchor }],
            (None, flank) => flank.seeds().chains(flank, read.side(side)),
        });
        let proof = if tie == Tie::Locus { TIED_PROOF } else { PROOF };
        // Two faint matches, as to some other Alu, must not displace one flank that is proven.
        let strongest = chains.iter().flatten().map(|chain| chain.evidence).max().unwrap_or(0);
        for [left, right] in pairs(&chains, read.len(), proof.max(strongest / 2)) {
            let Some(place) = self.between(read, [left.anchor, right.anchor]) else { continue };
            let tract = &read.side(0)[place.span.range()];
            if !self.is_proven(tract, left.evidence + right.evidence, tie) {
                continue;
            }
            // In a read that ends inside the flank, a faint match may be chance unless a repeat follows.
            let weaker = if left.evidence < right.evidence { left } else { right };
            let is_passed = weaker.anchor.read >= weaker.anchor.flank;
            if weaker.evidence >= FIRM
                || (is_passed || tract.len() >= self.shortest_tract())
                    && self.sides[0].reach(tract, &self.sides[1], progress)? + STRAY_BASES
                        >= tract.len()
            {
                return Ok(Some((place, left.evidence + right.evidence)));
            }
        }
        let mut found = Vec::new();
        for (side, chains) in chains.iter().enumerate() {
            let Some(chain) = chains.first().filter(|it| it.evidence >= proof) else {
                continue;
            };
            let start = border::after_anchor(&self.sides[side], read.side(side), chain.anchor);
            let Some(start) = start else { continue };
            let place = self.after_border(read, side, start, progress)?;
            let is_lone = tie == Tie::None && place.unexplained(read.len()) >= LONE_BASES;
            if self.is_tract(&place)
                && self.is_proven(&read.side(0)[place.span.range()], chain.evidence, tie)
                && (!is_lone || chain.evidence >= LONE_PROOF)
            {
                found.push((place, chain.evidence));
            }
        }
        Ok(found.into_iter().max_by_key(|&(place, evidence)| {
            (2 * evidence >= strongest, place.is_whole, place.span.len())
        }))
    }

    /// The tract of a read from the locus that has too little of either flank for an anchor.
    pub(super) fn around_repeat(&self, read: &Views, progress: &Progress) -> Result<Option<Place>> {
        let mut best = Span::default();
        for motif in self.sides[0].motifs.iter().filter(|motif| motif.repeats_within(read.len())) {
            let span = motif.best_stretch(read.side(0), progress)?.span;
            best = if span.len() > best.len() { span } else { best };
        }
        best.end += reach_of_any(&self.sides[0].motifs, &read.side(0)[best.end..], progress)?;
        best.start -= reach_of_any(
            &self.sides[1].motifs,
            &read.side(1)[read.len() - best.start..],
            progress,
        )?;
        if 2 * best.len() < read.len() {
            return Ok(None);
        }
        // A flank that is like the repeat may reach past the middle, so it is first weighed whole.
        for side in 0..2 {
            let window = &read.side(side)[..read.len().min(2 * super::FLANK)];
            if let Edge::Flank(start) = border::without_anchor(&self.sides[side], window) {
                let place = self.after_border(read, side, start, progress)?;
                return Ok(self.is_tract(&place).then_some(place));
            }
        }
        let middle = best.start.midpoint(best.end);
        let (after, has_right) = self.follow(read, 0, middle, progress)?;
        // The middle may itself lie in a flank that is like the repeat, so a border is the better start.
        let from = if has_right { after } else { read.len() - middle };
        let (before, has_left) = self.follow(read, 1, from, progress)?;
        let (after, has_right) = match has_left && !has_right {
            true => self.follow(read, 0, before, progress)?,
            false => (after, has_right),
        };
        let place = read.place([before, after], [has_left, has_right]);
        Ok(Some(place).filter(|place| match place.seen {
            // Its ends may be left out only because they could also be a flank.
            FlanksSeen::Neither => {
                4 * place.span.len() >= 3 * read.len()
                    && is_all_repeat(&self.sides[0].motifs, &read.side(0)[best.range()], read.len())
            }
            _ => self.is_tract(place),
        }))
    }

    /// The repeat is a part of the proof, so without it the flanks must say more.
    fn is_proven(&self, tract: &[u8], evidence: i32, tie: Tie) -> bool {
        let has_repeat = || {
            let start = &tract[..tract.len().min(LOOK_AHEAD * 5)];
            let fits = |motif: &Motif| {
                motif
                    .best_stretch(start, &Progress::default())
                    .is_ok_and(|fit| fit.span.len() >= motif.shortest_tract().max(12))
            };
            self.sides[0].motifs.iter().any(fits)
        };
        tie == Tie::Locus || evidence >= LONE_PROOF || has_repeat()
    }

    fn is_tract(&self, place: &Place) -> bool {
        place.is_whole || place.span.len() >= self.shortest_tract()
    }

    pub(super) fn shortest_tract(&self) -> usize {
        self.sides[0].motifs[0].shortest_tract()
    }

    fn between(&self, read: &Views, anchors: [Anchor; 2]) -> Option<Place> {
        let border = |side: usize, taken: usize| {
            let bases = &read.side(side)[..read.len() - taken];
            // The read goes on past the cut, so a flank that runs into it has ended there.
            border::after_anchor(&self.sides[side], bases, anchors[side]).unwrap_or(bases.len())
        };
        (anchors[0].read + anchors[1].read <= read.len()).then(|| {
            let left = border(0, anchors[1].read);
            read.place([left, border(1, left)], [true; 2])
        })
    }

    /// The tract that follows the flank of one `side`, which ends at `start`.
    fn after_border(
        &self,
        read: &Views,
        side: usize,
        start: usize,
        progress: &Progress,
    ) -> Result<Place> {
        let (mut ends, mut is_known) = ([start; 2], [true; 2]);
        (ends[1 - side], is_known[1 - side]) = self.follow(read, side, start, progress)?;
        Ok(read.place(ends, is_known))
    }

    /// Follows the repeat from `start` on one side. Returns how many bases of the read lie past its
    /// end, and whether they are the other flank. If they are not, the end is a lower bound.
    fn follow(
        &self,
        read: &Views,
        side: usize,
        start: usize,
        progress: &Progress,
    ) -> Result<(usize, bool)> {
        let other = &self.sides[1 - side];
        let reach = self.sides[side].reach(&read.side(side)[start..], other, progress)?;
        let past = read.len() - start - reach;
        let from = past.saturating_sub(LOOK_AHEAD.min(other.len()));
        let to = past + reach.min(other.len() - other.firm_end() + LOOK_AHEAD);
        Ok(match border::without_anchor(other, &read.side(1 - side)[from..to]) {
            Edge::Flank(bases) => (from + bases, true),
            Edge::Open(bases) => {
                let end = read.len() - start - past.max(from + bases);
                let end = clean_end(&self.sides[side].motifs, &read.side(side)[start..], end);
                (read.len() - start - end, false)
            }
        })
    }
}

/// The pairs of chains that could enclose the tract, best first.
fn pairs(chains: &[Vec<Chain>; 2], length: usize, proof: i32) -> Vec<[Chain; 2]> {
    let gap = |pair: &[Chain; 2]| length.checked_sub(pair[0].anchor.read + pair[1].anchor.read);
    // A read that passes the locus twice must not look like one long allele.
    let holds_a_flank = |pair: &[Chain; 2], side: usize| {
        let inside = pair[side].anchor.read + 1..length - pair[1 - side].anchor.read;
        let is_rival = |chain: &Chain| chain.evidence >= TIED_PROOF.max(pair[side].evidence / 2);
        let reaches_border = |chain: &Chain| chain.anchor.flank + 50 >= pair[side].anchor.flank;
        chains[side]
            .iter()
            .any(|it| is_rival(it) && reaches_border(it) && inside.contains(&it.anchor.read))
    };
    let all = chains[0].iter().flat_map(|&left| chains[1].iter().map(move |&right| [left, right]));
    let mut pairs: Vec<_> = all
        .filter(|pair| pair[0].evidence + pair[1].evidence >= proof)
        .filter(|pair| gap(pair).is_some_and(|gap| gap <= LONGEST_TRACT))
        .filter(|pair| !holds_a_flank(pair, 0) && !holds_a_flank(pair, 1))
        .collect();
    pairs.order_by_key(|pair| (-pair[0].evidence - pair[1].evidence, gap(pair)));
    pairs
}
