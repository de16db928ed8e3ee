//! Anchoring the flanks by a read's alignment.

use super::flank::{Anchor, Flank};
use super::flanks::{DELETED_FLANK, Flanks, Tie, Views};
use super::{FLANK, FlanksSeen, Place, border};
use crate::aligner::wraparound::Motif;
use crate::seq::{AlignedRead, Piece, Span, Strand, on_strand};
use crate::{Progress, Result};

/// An anchor is this many aligned bases in a row, of which so many may differ from the flank.
const ANCHOR: usize = 20;
const ANCHOR_MISMATCHES: usize = 2;
/// An aligner may put a gap of the tract this far into a flank that resembles it.
const GAP_DRIFT: isize = 30;
const LONG_GAP: usize = 6;
/// A clean read has at most one mismatch in so many bases, and none this near its ends or a border.
const BASES_PER_MISMATCH: usize = 70;
const CLEAN_END: usize = 12;
/// How much of a read is looked at past the flanks.
const MARGIN: usize = 100;

/// Where a tract lies on the contig to which reads were aligned.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::genotype) struct Site {
    pub(in crate::genotype) span: Span,
    /// The strand that reads as the motif.
    pub(in crate::genotype) strand: Strand,
}

/// A piece as one flank meets it. `border` counts from the tract's border, and is
/// negative in the flank.
#[derive(Clone, Copy)]
struct Aligned {
    border: isize,
    read: usize,
    length: usize,
}

impl Flanks {
    /// The tract in a read that is aligned at or beside `site`.
    pub(in crate::genotype) fn in_aligned(
        &self,
        read: &AlignedRead,
        site: Site,
        progress: &Progress,
    ) -> Result<Option<Place>> {
        let around = site.span.widened(FLANK + MARGIN);
        let pieces = read.pieces(around);
        if pieces.is_empty() || read.splices_out(site.span) {
            return Ok(None);
        }
        if let Some(place) = self.deletion(read, &pieces, site) {
            return Ok(Some(place));
        }
        if let [piece] = &pieces[..]
            && piece.contig.len() == read.bases.len()
            && !read.flags.is_supplementary()
            && self.is_clean(read, piece.contig, site)
        {
            return Ok(self.as_reference(piece.contig, site));
        }
        // Where the alignment ends sooner, all the clipped bases are searched.
        let start = pieces.iter().rfind(|piece| piece.contig.start <= around.start);
        let start =
            start.map_or(0, |it| it.read + it.contig.len().min(around.start - it.contig.start));
        let end = pieces.iter().find(|piece| piece.contig.end >= around.end);
        let end =
            end.map_or(read.bases.len(), |it| it.read + around.end.saturating_sub(it.contig.start));
        let window = Span::new(start, end);
        let bases = read.bases.get(window.range()).filter(|bases| !bases.is_empty());
        let Some(bases) = bases else { return Ok(None) };

        let views = Views::new(bases, site.strand);
        let stretches = [0, 1].map(|side| {
            let is_forwards = (side == 0) == (site.strand == Strand::Forward);
            stretches(&pieces, window, site.span, is_forwards)
        });
        let anchors =
            [0, 1].map(|side| anchor(&self.sides[side], views.side(side), &stretches[side]));
        let mut place = self.enclose(&views, anchors, Tie::Locus, progress)?.map(|found| found.0);
        let is_through = start > 0 && end < read.bases.len();
        if is_through && !place.is_some_and(|place| place.is_whole) {
            place = self.as_aligned(&views, &stretches, anchors, site.strand).or(place);
        } else if place.is_none() && anchors.iter().all(Option::is_none) {
            place = self.around_repeat(&views, progress)?;
        }
        let place = place.map(|place| place.widened(window, read.bases.len()));
        place.map(|place| self.or_deleted(&read.bases, place, progress)).transpose()
    }

    /// Whether a read that is aligned to `span` from end to end, without a gap, agrees with the reference there.
    fn is_clean(&self, read: &AlignedRead, span: Span, site: Site) -> bool {
        let [left, right] = [0, 1].map(|side| &self.sides[side].bases);
        let Some(start) = offset_along(site, span)
            .checked_add_unsigned(left.len())
            .and_then(|it| usize::try_from(it).ok())
        else {
            return false;
        };
        if self.tract.len() != site.span.len()
            || start + span.len() > left.len() + self.tract.len() + right.len()
        {
            return false;
        }
        let (bases, reference) = (
            on_strand(site.strand, &read.bases),
            left.iter().chain(&self.tract).chain(right.iter().rev()),
        );
        let mut unlike = bases
            .iter()
            .zip(reference.skip(start))
            .enumerate()
            .filter(|(_, pair)| pair.0 != pair.1);
        // An aligner prefers mismatches to the gap of another allele: at the ends of a read, and at a
        // border whose flank is a like repeat.
        let edges = [start, start + span.len(), left.len(), left.len() + self.tract.len()];
        let is_apart = |at: usize| edges.iter().all(|edge| edge.abs_diff(start + at) >= CLEAN_END);
        unlike.by_ref().take(span.len() / BASES_PER_MISMATCH).all(|it| is_apart(it.0))
            && unlike.next().is_none()
    }

    /// The tract in a clean read. It shows a flank only with more of it than could be repeat.
    fn as_reference(&self, span: Span, site: Site) -> Option<Place> {
        let (start, length) = (-offset_along(site, span), span.len() as isize);
        let overhangs = [start, length - start - site.span.len() as isize];
        let is_shown =
            [0, 1].map(|side| overhangs[side] >= self.sides[side].least_overhang() as isize);
        // Where a flank is like the repeat, the last bases may be that flank after a shorter allele.
        let left_out = |side: usize| {
            let doubtful =
                if is_shown[side] || !is_shown[1 - side] { 0 } else { self.sides[side].lookalike };
            (overhangs[side].max(0) as usize + doubtful).min(span.len())
        };
        let end = span.len() - left_out(1);
        let place =
            Place::new(site.strand, Span::new(left_out(0).min(end), end), FlanksSeen::of(is_shown));
        let least = match place.seen {
            FlanksSeen::Both => 0,
            FlanksSeen::Neither => span.len().saturating_sub(CLEAN_END),
            _ => self.shortest_tract().min(ANCHOR),
        };
        (place.span.len() >= least).then_some(place)
    }

    /// The place in a read whose alignment jumps over the tract and more.
    fn deletion(&self, read: &AlignedRead, pieces: &[Piece], site: Site) -> Option<Place> {
        let next = pieces.partition_point(|piece| piece.contig.end <= site.span.start);
        let (before, after) = (&pieces[next.checked_sub(1)?], pieces.get(next)?);
        let inserted = after.read - before.read - before.contig.len();
        let lost =
            after.contig.start.checked_sub(site.span.end)? + site.span.start - before.contig.end;
        let least = DELETED_FLANK + inserted + self.sides[0].lookalike + self.sides[1].lookalike;
        (lost >= least && inserted < DELETED_FLANK)
            .then(|| Place::deleted(site.strand, after.read, read.bases.len()))
    }

    /// The tract in a read from the locus whose alignment is of no use, or which has none.
    pub(in crate::genotype) fn in_tied(
        &self,
        bases: &[u8],
        progress: &Progress,
    ) -> Result<Option<Place>> {
        let mut place = self.search(bases, Tie::Locus, progress)?;
        for strand in [Strand::Forward, Strand::Reverse] {
            if place.is_none() {
                place = self.around_repeat(&Views::new(bases, strand), progress)?;
            }
        }
        Ok(place)
    }

    /// For a read that is aligned well past a flank which holds no anchor, since it is deleted or is
    /// all repeat. The border there is where the aligner put it.
    fn as_aligned(
        &self,
        read: &Views,
        stretches: &[Vec<Aligned>; 2],
        anchors: [Option<Anchor>; 2],
        strand: Strand,
    ) -> Option<Place> {
        let border = |side: usize| match anchors[side] {
            Some(anchor) => border::after_anchor(&self.sides[side], read.side(side), anchor),
            None => {
                let last = stretches[side].iter().rfind(|it| it.border < 0)?;
                Some(last.read + last.length.min(last.border.unsigned_abs()))
            }
        };
        let span = Span::new(border(0)?, read.side(0).len() - border(1)?);
        Some(Place::new(strand, span, FlanksSeen::Both))
    }
}

/// Where `span` starts, counted from the start of the tract along the strand of its motif.
fn offset_along(site: Site, span: Span) -> isize {
    match site.strand {
        Strand::Forward => span.start as isize - site.span.start as isize,
        Strand::Reverse => site.span.end as isize - span.end as isize,
    }
}

/// The pieces that lie in `window` of the read, from the outside in.
fn stretches(pieces: &[Piece], window: Span, tract: Span, is_forwards: bool) -> Vec<Aligned> {
    let within = |piece: &Piece| {
        let whole = Span::new(piece.read, piece.read + piece.contig.len());
        let (part, offset) =
            (whole.intersect(window), piece.contig.start as isize - piece.read as isize);
        let (border, read) = match is_forwards {
            true => (
                part.start as isize + offset - tract.start as isize,
                part.start.wrapping_sub(window.start),
            ),
            false => {
                (tract.end as isize - part.end as isize - offset, window.end.wrapping_sub(part.end))
            }
        };
        // A piece that only touches the window tells where a deleted flank was.
        (whole.end >= window.start && whole.start <= window.end).then_some(Aligned {
            border,
            read,
            length: part.len(),
        })
    };
    let mut stretches: Vec<_> = pieces.iter().filter_map(within).collect();
    if !is_forwards {
        stretches.reverse();
    }
    stretches
}

/// The well-aligned bases nearest to the tract.
fn anchor(flank: &Flank, read: &[u8], stretches: &[Aligned]) -> Option<Anchor> {
    let (length, firm_end) = (flank.len() as isize, flank.firm_end() as isize);
    let in_stretch = |(index, stretch): (usize, &Aligned)| {
        let first = (stretch.border + length).max(0);
        let last =
            (stretch.border + length + stretch.length as isize).min(firm_end) - ANCHOR as isize;
        let anchor_at = |at: isize| Anchor {
            flank: at as usize,
            read: stretch.read + (at - length - stretch.border) as usize,
        };
        let has_long_gap = index.checked_sub(1).is_some_and(|before| {
            let before = stretches[before];
            let gap = stretch.border - before.border - (stretch.read - before.read) as isize;
            gap.unsigned_abs() >= LONG_GAP
        });
        if has_long_gap && stretch.border + length + GAP_DRIFT >= firm_end {
            return None;
        }
        (first..=last).rev().step_by(ANCHOR / 4).map(anchor_at).find(|at| {
            let pairs = flank.bases[at.flank..][..ANCHOR].iter().zip(&read[at.read..]);
            pairs.filter(|(a, b)| a != b).count() <= ANCHOR_MISMATCHES
        })
    };
    let firm = stretches.iter().enumerate().rev().find_map(in_stretch);
    let outermost = stretches.first()?;
    let deleted = (outermost.border <= -length).then(|| after_deletion(flank, stretches)).flatten();
    let anchor = firm.into_iter().chain(deleted).max_by_key(|anchor| anchor.flank)?;
    // An aligner lays the surplus units of a long tract on a flank that is like them.
    let shown = read.get(outermost.read..read.len().min(anchor.read + ANCHOR))?;
    (shown.len() >= FLANK || !border::pass_for_repeat(flank, shown)).then_some(anchor)
}

/// The bases after the innermost long deletion of a flank that is no mere loss of repeat. Inside a
/// larger repeat a read that passes the flank would fit elsewhere too, and only the aligner has seen all of it.
fn after_deletion(flank: &Flank, stretches: &[Aligned]) -> Option<Anchor> {
    let in_flank =
        |border: isize| flank.len().checked_add_signed(border).filter(|&at| at < flank.len());
    stretches.windows(2).rev().find_map(|pair| {
        let (before, after) = (pair[0], pair[1]);
        let end = in_flank(after.border)?;
        let deleted = &flank.bases
            [in_flank(before.border + before.length as isize).unwrap_or(0).min(end)..end];
        let is_repeat = |motif: &Motif| {
            motif
                .best_stretch(deleted, &Progress::default())
                .is_ok_and(|fit| 2 * fit.score >= 3 * deleted.len() as i64)
        };
        let is_plain = after.read == before.read + before.length && after.length >= ANCHOR;
        (is_plain && deleted.len() >= LONG_GAP && !flank.motifs.iter().any(is_repeat))
            .then_some(Anchor { flank: end, read: after.read })
    })
}
