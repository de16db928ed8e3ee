//! Taking the tract from each read of a locus, wherever the aligner has put that read.

use std::collections::{BTreeSet, HashMap, HashSet};
use std::sync::Arc;

use super::LocusExcerpts;
use super::resolve::ResolvedLocus;
use crate::genotype::evidence::{Library, SHORT_READ};
use crate::genotype::locate::Place;
use crate::genotype::{Excerpt, FlanksSeen};
use crate::seq::{AlignedRead, Op, Placement, Span};
use crate::{Progress, Result};

/// A mate is anchored by this many aligned bases outside the tract, and a clip of this many may be tract.
const ANCHOR: usize = 30;
const CLIP: usize = 30;
const CLIPS: &[Op] = &[Op::SoftClip, Op::HardClip];
const MOST_LOOKALIKE: usize = 100;
/// Mates are sought at no more other places than these, each this wide.
const MOST_PLACES: usize = 100;
const PLACE: usize = 500;
/// Up to one pair in so many has its mate far away at any locus.
const CHIMERAS: usize = 30;
/// Parts of a read that lie further apart than this are a rearrangement, and no deletion.
const LONGEST_DELETION: usize = 1_000_000;
/// An aligner may carry a part this far into a deleted tract, by bases that fit it by chance.
const MICROHOMOLOGY: usize = 10;

/// Gives the reads that lie at some other place, on a contig.
pub(super) type Elsewhere<'a> = &'a mut dyn FnMut(usize, Span) -> Result<Vec<Arc<AlignedRead>>>;

/// Whether a read may be wanted at another place than its own: it is the whole of a split read, or
/// a mate that is mostly a short repeat.
pub(super) fn may_belong_elsewhere(read: &AlignedRead) -> bool {
    const LONGEST_PERIOD: usize = 12;
    let bases = &read.bases;
    let repeats = |period: usize| {
        let pairs = bases.iter().zip(bases.get(period..).unwrap_or_default());
        10 * pairs.filter(|(a, b)| a == b).count() >= 7 * bases.len()
    };
    let is_repeat =
        || read.flags.is_paired() && bases.len() <= SHORT_READ && (1..=LONGEST_PERIOD).any(repeats);
    !read.flags.is_supplementary() && (!read.other_parts.is_empty() || is_repeat())
}

pub(super) fn is_skipped(read: &AlignedRead, keeps_duplicates: bool) -> bool {
    !keeps_duplicates && (read.flags.is_duplicate() || read.flags.is_qc_failure())
}

/// The best excerpt of each read, in the order in which the reads first came.
#[derive(Default)]
struct Best {
    excerpts: Vec<Excerpt>,
    by_name: HashMap<String, usize>,
}

impl Best {
    /// Only the parts of a split read are one read. Other records may share a name by accident.
    fn offer(&mut self, excerpt: Excerpt, is_split: bool) {
        let rank = |it: &Excerpt| {
            let shown = if it.is_spanning { 0 } else { it.span.len() };
            (!it.is_deleted, it.is_spanning, it.is_tied, shown)
        };
        match self.by_name.get(&excerpt.name).filter(|_| is_split) {
            Some(&index) if rank(&excerpt) > rank(&self.excerpts[index]) => {
                self.excerpts[index] = excerpt
            }
            Some(_) => {}
            None => {
                self.by_name.insert(excerpt.name.clone(), self.excerpts.len());
                self.excerpts.push(excerpt);
            }
        }
    }

    fn spans(&self, name: &str) -> bool {
        self.by_name.get(name).is_some_and(|&index| {
            self.excerpts[index].is_spanning && !self.excerpts[index].is_deleted
        })
    }
}

/// A read by its name, and whether it is the first of a pair.
type ReadName<'a> = (&'a str, bool);

fn name_of(read: &AlignedRead) -> ReadName<'_> {
    (&read.name, read.flags.is_first())
}

fn mate_of(read: &AlignedRead) -> ReadName<'_> {
    (&read.name, !read.flags.is_first())
}

/// The reads of pairs that are aligned to a flank.
type Anchors<'a> = HashMap<ReadName<'a>, &'a AlignedRead>;

impl ResolvedLocus<'_> {
    /// The excerpt of a read that spans the tract, and that no other read needs.
    pub(super) fn spanning(
        &self,
        read: &AlignedRead,
        keeps_duplicates: bool,
        progress: &Progress,
    ) -> Result<Option<Excerpt>> {
        let is_plain =
            !is_split(read) && read.placement.is_some() && !is_skipped(read, keeps_duplicates);
        let is_here = self.window.holds(read) && self.reaches_tract(read);
        let place = if is_plain && is_here { self.locate(read, progress)? } else { None };
        Ok(place.filter(|place| place.is_whole).map(|place| self.excerpt(read, &place, None)))
    }

    pub(super) fn gather(
        self,
        near: &[&Arc<AlignedRead>],
        elsewhere: Elsewhere,
        keeps_duplicates: bool,
        progress: &Progress,
    ) -> Result<LocusExcerpts> {
        let (skipped, kept): (Vec<&Arc<_>>, Vec<_>) =
            near.iter().partition(|read| is_skipped(read, keeps_duplicates));
        let reads: Vec<&AlignedRead> = kept.iter().map(|read| &***read).collect();
        let lookalike =
            self.target.flanks().map_or(0, |flanks| flanks.lookalike().min(MOST_LOOKALIKE));
        let anchors = reads.iter().filter(|read| self.is_anchor(read, lookalike));
        let anchors: Anchors = anchors.map(|&read| (name_of(read), read)).collect();
        let mut library = Library::of(&reads, self.site.span, self.window.reach());

        let (mut best, mut looked_at, mut unmapped) = (Best::default(), HashSet::new(), 0);
        for &read in kept.iter().filter(|read| self.may_hold_tract(read)) {
            progress.check()?;
            looked_at.insert(name_of(read));
            let Some(place) = self.locate(read, progress)?.or_else(|| self.jump(read)) else {
                continue;
            };
            unmapped += usize::from(place.seen == FlanksSeen::Neither && read.placement.is_none());
            let mut excerpt = self.excerpt(read, &place, anchors.get(&mate_of(read)).copied());
            let is_long = read.bases.len() > SHORT_READ && read.placement.is_some();
            excerpt.alignment = is_long.then(|| (Arc::clone(read), self.site.span));
            best.offer(excerpt, is_split(read));
        }
        self.add_whole_reads(&reads, &mut best, elsewhere, progress)?;

        let longest = |is_spanning| {
            let excerpts =
                best.excerpts.iter().filter(|it| it.is_spanning == is_spanning && it.is_tied);
            excerpts.map(|excerpt| excerpt.span.len()).max()
        };
        let has_long_allele = longest(false) > longest(true).map(|bases| bases + CLIP / 3);
        if let Some(library) = &mut library {
            library.loses_pairs = unmapped >= 2;
            if has_long_allele {
                let usable = &mut |contig, span| {
                    let mut reads = elsewhere(contig, span)?;
                    reads.retain(|read| !is_skipped(read, keeps_duplicates));
                    Ok(reads)
                };
                library.lost_mates =
                    self.add_far_mates(&reads, &anchors, library, &mut best, usable, progress)?;
            }
        }
        Ok(LocusExcerpts {
            records: looked_at.len().max(best.excerpts.len()),
            skipped: skipped.iter().filter(|read| self.may_hold_tract(read)).count(),
            excerpts: best.excerpts,
            library,
            ..LocusExcerpts::new(self.target)
        })
    }

    /// A read is as well placed as its `anchor`, however little of a flank it has itself.
    fn excerpt(&self, read: &AlignedRead, place: &Place, anchor: Option<&AlignedRead>) -> Excerpt {
        let excerpt = Excerpt::of_aligned(read, place, self.site.strand);
        let quality = |read: &AlignedRead| Some(read.placement.as_ref()?.mapping_quality);
        Excerpt {
            is_tied: excerpt.is_tied || anchor.is_some(),
            mapping_quality: quality(read).max(anchor.and_then(quality)),
            ..excerpt
        }
    }

    /// A hard-clipped part lacks the bases that only the primary record has.
    fn add_whole_reads(
        &self,
        reads: &[&AlignedRead],
        best: &mut Best,
        elsewhere: Elsewhere,
        progress: &Progress,
    ) -> Result<()> {
        let parts = reads.iter().filter(|read| is_hard_clipped(read) && self.may_hold_tract(read));
        let parts: Vec<_> = parts.filter(|part| !best.spans(&part.full_name())).collect();
        if parts.is_empty() {
            return Ok(());
        }
        let is_whole = |read: &&AlignedRead| may_belong_elsewhere(read);
        let mut wholes: HashMap<_, _> =
            reads.iter().copied().filter(is_whole).map(|it| (name_of(it), it)).collect();
        let away = parts.iter().filter(|part| !wholes.contains_key(&name_of(part)));
        let starts = away.filter_map(|part| part.other_parts.first()).map(|it| (it.0, it.1.start));
        let (names, mut far): (HashSet<_>, _) =
            (parts.iter().map(|part| name_of(part)).collect(), Vec::new());
        for (contig, span) in places(starts, 0) {
            far.extend(
                elsewhere(contig, span)?.into_iter().filter(|read| names.contains(&name_of(read))),
            );
        }
        wholes.extend(far.iter().map(|read| &**read).filter(is_whole).map(|it| (name_of(it), it)));
        for part in parts {
            progress.check()?;
            let Some(whole) = wholes.remove(&name_of(part)) else { continue };
            if let Some(place) = self.locate_tied(whole, progress)? {
                let mapping_quality = part.placement.as_ref().map(|it| it.mapping_quality);
                best.offer(Excerpt { mapping_quality, ..self.excerpt(whole, &place, None) }, true);
            }
        }
        Ok(())
    }

    /// Takes the in-repeat reads that the aligner has put at other repeats. Returns how many mates
    /// of reads that face the tract are found neither here nor there.
    fn add_far_mates(
        &self,
        reads: &[&AlignedRead],
        anchors: &Anchors,
        library: &Library,
        best: &mut Best,
        elsewhere: Elsewhere,
        progress: &Progress,
    ) -> Result<usize> {
        let Span { start, end } = self.site.span;
        let faces_tract = |read: &&AlignedRead| {
            let at = read.position.map_or(0, |it| it.1);
            match read.flags.is_reverse() {
                true => at + ANCHOR >= start && at <= end + library.fragment_length,
                false => at <= end && at + library.fragment_length + library.read_length >= start,
            }
        };
        let here: HashSet<_> = reads.iter().map(|read| name_of(read)).collect();
        let lonely: Vec<_> = anchors
            .values()
            .copied()
            .filter(faces_tract)
            .filter(|it| !here.contains(&mate_of(it)))
            .collect();
        let is_away = |&(contig, at): &(usize, usize)| {
            contig != self.window.contig || !self.window.reach().contains(at)
        };
        let mut tied = 0;
        for (contig, span) in
            places(lonely.iter().filter_map(|read| read.mate).filter(is_away), PLACE)
                .take(MOST_PLACES)
        {
            let (strays, mut found) = (elsewhere(contig, span)?, Vec::new());
            for read in
                strays.iter().filter(|it| !self.window.holds(it) && may_belong_elsewhere(it))
            {
                let anchor = anchors.get(&mate_of(read)).copied();
                let place = self
                    .locate_tied(read, progress)?
                    .filter(|it| it.seen == FlanksSeen::Neither || anchor.is_some());
                found.extend(place.map(|place| (read, self.excerpt(read, &place, anchor))));
            }
            // Where the aligner puts one in-repeat read, it puts the pairs of them too. But one
            // whose mate is no repeat is anchored at some other locus.
            let names: HashSet<_> = found.iter().map(|it| name_of(it.0)).collect();
            let anchored = found.iter().filter(|it| it.1.is_tied).count();
            found.retain(|(read, excerpt)| {
                excerpt.is_tied || anchored > 0 && names.contains(&mate_of(read))
            });
            found.into_iter().for_each(|(_, excerpt)| best.offer(excerpt, true));
            tied += anchored;
        }
        let lost = lonely
            .iter()
            .filter(|it| it.flags.is_mate_unmapped() || it.mate.as_ref().is_none_or(is_away));
        let chimeras = anchors.values().copied().filter(faces_tract).count() / CHIMERAS;
        Ok(lost.count().saturating_sub(tied + chimeras))
    }

    /// The place in a split read that jumps over the tract and some of a flank.
    fn jump(&self, read: &AlignedRead) -> Option<Place> {
        let (own, tract) = (read.placement.as_ref()?.span, self.site.span);
        let mut others =
            read.other_parts.iter().filter(|it| it.0 == self.window.contig).map(|it| it.1);
        let is_before = own.start < tract.start;
        let is_across = |other: Span| {
            let (first, last) = if is_before { (own, other) } else { (other, own) };
            let lost = Span::new(first.end, last.start);
            let gone = lost.intersect(tract).len();
            (gone + CLIP..=LONGEST_DELETION).contains(&lost.len())
                && tract.len() - gone <= MICROHOMOLOGY.min(gone)
        };
        let holds_tract = |part: Span| part.intersect(tract).len() > MICROHOMOLOGY;
        let is_jump = !others.clone().any(holds_tract) && others.any(is_across);
        let length = read.bases.len();
        is_jump
            .then(|| Place::deleted(self.site.strand, if is_before { length } else { 0 }, length))
    }

    fn locate(&self, read: &AlignedRead, progress: &Progress) -> Result<Option<Place>> {
        let Some(flanks) = self.target.flanks().filter(|_| self.reaches_tract(read)) else {
            return self.locate_tied(read, progress);
        };
        match flanks.in_aligned(read, self.site, progress)? {
            // An aligner puts a read of pure repeat on whichever strand suits its mate.
            None if read.flags.is_paired() && longest_clip(read) >= CLIP => {
                self.locate_tied(read, progress)
            }
            place => Ok(place),
        }
    }

    fn locate_tied(&self, read: &AlignedRead, progress: &Progress) -> Result<Option<Place>> {
        self.target.flanks().map_or(Ok(None), |flanks| flanks.in_tied(&read.bases, progress))
    }

    /// Whether its bases would lie on the tract if the clipped ones were laid out too.
    fn reaches_tract(&self, read: &AlignedRead) -> bool {
        read.placement.as_ref().is_some_and(|placement| {
            let [before, after] = placement.clips(CLIPS);
            placement.span.start.saturating_sub(before) <= self.site.span.end
                && placement.span.end + after >= self.site.span.start
        })
    }

    fn may_hold_tract(&self, read: &AlignedRead) -> bool {
        read.placement.is_none()
            || self.reaches_tract(read)
            || read.flags.is_paired() && longest_clip(read) >= CLIP
    }

    /// Whether it is one of a pair, and aligned to more of a flank than looks like the tract.
    fn is_anchor(&self, read: &AlignedRead, lookalike: usize) -> bool {
        let like = self.site.span.widened(lookalike);
        let outside = |span: Span| span.len() - span.intersect(like).len();
        read.flags.is_paired()
            && !read.flags.is_supplementary()
            && read.placement.as_ref().is_some_and(|it| outside(it.span) >= ANCHOR)
    }
}

/// The stretches that hold `starts` with a margin, those with most first.
fn places(
    starts: impl Iterator<Item = (usize, usize)>,
    margin: usize,
) -> impl Iterator<Item = (usize, Span)> {
    let starts: Vec<_> = starts.collect::<BTreeSet<_>>().into_iter().collect();
    let place = |near: &[(usize, usize)]| {
        let span = Span::new(near[0].1, near[near.len() - 1].1 + 1).widened(margin);
        (std::cmp::Reverse(near.len()), near[0].0, span)
    };
    let places: BTreeSet<_> =
        starts.chunk_by(|a, b| a.0 == b.0 && b.1 - a.1 <= 2 * PLACE).map(place).collect();
    places.into_iter().map(|it| (it.1, it.2))
}

fn is_split(read: &AlignedRead) -> bool {
    read.flags.is_supplementary() || !read.other_parts.is_empty()
}

fn longest_clip(read: &AlignedRead) -> usize {
    read.placement.iter().flat_map(|it| it.clips(CLIPS)).max().unwrap_or(0)
}

fn is_hard_clipped(read: &AlignedRead) -> bool {
    let lacks_bases = |it: &Placement| it.clips(&[Op::HardClip]) != [0; 2] || read.bases.is_empty();
    read.flags.is_supplementary() && read.placement.as_ref().is_some_and(lacks_bases)
}
