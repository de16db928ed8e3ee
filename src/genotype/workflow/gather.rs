//! Taking the tract from each read of a locus, wherever the aligner has put that read.

use std::collections::{HashMap, HashSet};

use super::Observed;
use super::aligned::footprint;
use crate::genotype::locate::{Place, Site};
use crate::genotype::{Excerpt, Library, Seen, Target};
use crate::seq::{AlignedRead, Op, Span};
use crate::{Progress, Result};

/// Reads up to this long are short ones, whose number tells the length of what they cannot span.
const SHORT_READ: usize = 400;
/// A mate is anchored by this many aligned letters outside the tract, and a clip of this many may be tract.
const ANCHOR: usize = 30;
const CLIP: usize = 30;
const MOST_LOOKALIKE: usize = 100;
/// Mates are sought at no more other places than these, each this wide.
const MOST_PLACES: usize = 100;
const PLACE: usize = 500;

/// Gives the reads that lie at some other place, on a contig.
pub(super) type Elsewhere<'a> = &'a mut dyn FnMut(usize, Span) -> Result<Vec<AlignedRead>>;

/// Whether a read may be wanted at another place than its own: it is the whole of a split read, or
/// a mate that is mostly a short repeat.
pub(super) fn may_belong_elsewhere(read: &AlignedRead) -> bool {
    const LONGEST_PERIOD: usize = 12;
    let letters = &read.letters;
    let repeats = |period: usize| {
        let pairs = letters.iter().zip(letters.get(period..).unwrap_or_default());
        10 * pairs.filter(|(a, b)| a == b).count() >= 7 * letters.len()
    };
    let is_repeat = || {
        read.flags.is_paired() && letters.len() <= SHORT_READ && (1..=LONGEST_PERIOD).any(repeats)
    };
    !read.flags.is_supplementary() && (!read.other_parts.is_empty() || is_repeat())
}

pub(super) fn is_skipped(read: &AlignedRead, keeps_duplicates: bool) -> bool {
    !keeps_duplicates && (read.flags.is_duplicate() || read.flags.is_qc_failure())
}

pub(super) struct Gathering<'a> {
    pub(super) site: Site,
    /// Where the reads come from.
    pub(super) window: Span,
    pub(super) keeps_duplicates: bool,
    pub(super) progress: &'a Progress,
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
            (it.is_spanning, it.is_tied, if it.is_spanning { 0 } else { it.span.len() })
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
        self.by_name.get(name).is_some_and(|&index| self.excerpts[index].is_spanning)
    }
}

impl Gathering<'_> {
    pub(super) fn fill(
        &self,
        observed: &mut Observed,
        near: &[&AlignedRead],
        elsewhere: Elsewhere,
    ) -> Result<()> {
        let (skipped, reads): (Vec<&AlignedRead>, Vec<_>) =
            near.iter().partition(|read| is_skipped(read, self.keeps_duplicates));
        let target = &observed.target;
        let lookalike = target.flanks().map_or(0, |flanks| flanks.lookalike().min(MOST_LOOKALIKE));
        let anchors: Vec<_> =
            reads.iter().copied().filter(|read| self.is_anchor(read, lookalike)).collect();
        let anchored: HashSet<_> =
            anchors.iter().map(|read| (read.name.as_str(), read.flags.is_first())).collect();
        let has_anchor =
            |read: &AlignedRead| anchored.contains(&(read.name.as_str(), !read.flags.is_first()));
        let excerpt = |read: &AlignedRead, place: Place| {
            let excerpt = Excerpt::of_aligned(read, &place, self.site.strand);
            Excerpt { is_tied: excerpt.is_tied || has_anchor(read), ..excerpt }
        };

        let mut best = Best::default();
        let (mut looked_at, mut unmapped) = (HashSet::new(), 0);
        for read in reads.iter().filter(|read| self.may_hold_tract(read)) {
            self.progress.check()?;
            looked_at.insert((read.name.as_str(), read.flags.is_first()));
            if let Some(place) = self.locate(target, read)? {
                unmapped += usize::from(place.seen == Seen::Neither && read.placement.is_none());
                best.offer(
                    excerpt(read, place),
                    read.flags.is_supplementary() || !read.other_parts.is_empty(),
                );
            }
        }
        // A hard-clipped part lacks the letters that only the primary record has.
        for part in reads.iter().filter(|read| is_hard_clipped(read) && self.may_hold_tract(read)) {
            let primary = part.other_parts.first().filter(|_| !best.spans(&part.full_name()));
            let Some(&(contig, span)) = primary else { continue };
            let is_it = |read: &AlignedRead| {
                may_belong_elsewhere(read) && read.full_name() == part.full_name()
            };
            let whole = match reads.iter().find(|read| is_it(read)) {
                Some(&read) => Some(read.clone()),
                None => elsewhere(contig, Span::new(span.start, span.start + 1))?
                    .into_iter()
                    .find(is_it),
            };
            let Some(whole) = whole else { continue };
            if let Some(place) = self.locate_tied(target, &whole)? {
                best.offer(excerpt(&whole, place), true);
            }
        }

        observed.library =
            self.library(&reads).map(|it| Library { loses_pairs: unmapped >= 2, ..it });
        let longest = |is_spanning| {
            let excerpts =
                best.excerpts.iter().filter(|it| it.is_spanning == is_spanning && it.is_tied);
            excerpts.map(|excerpt| excerpt.span.len()).max()
        };
        if observed.library.is_some()
            && longest(false) > longest(true).map(|letters| letters + CLIP / 3)
        {
            for (contig, span) in self.places_of_mates(&anchors) {
                let mut reads = elsewhere(contig, span)?;
                reads.retain(|read| self.is_stray(read));
                let mut found = Vec::new();
                for read in &reads {
                    let place = self
                        .locate_tied(target, read)?
                        .filter(|it| it.seen == Seen::Neither || has_anchor(read));
                    found.extend(place.map(|place| (read, excerpt(read, place))));
                }
                // Where the aligner puts one read of pure repeat, it puts the pairs of them too. But
                // one whose mate is no repeat is anchored at some other locus.
                if found.iter().any(|(_, excerpt)| excerpt.is_tied) {
                    let mut mates = HashMap::<&str, usize>::new();
                    found.iter().for_each(|(read, _)| *mates.entry(&read.name).or_default() += 1);
                    found
                        .retain(|(read, excerpt)| excerpt.is_tied || mates[read.name.as_str()] > 1);
                    found.into_iter().for_each(|(_, excerpt)| best.offer(excerpt, true));
                }
            }
        }
        observed.records = looked_at.len().max(best.excerpts.len());
        observed.skipped = skipped.iter().filter(|read| self.may_hold_tract(read)).count();
        observed.excerpts = best.excerpts;
        Ok(())
    }

    /// Whether a read from another place may be one of the locus, and is not already among them.
    fn is_stray(&self, read: &AlignedRead) -> bool {
        let is_near = footprint(read)
            .is_some_and(|at| at.0 == self.site.contig && at.1.overlaps(self.window));
        !is_near && may_belong_elsewhere(read) && !is_skipped(read, self.keeps_duplicates)
    }

    fn locate(&self, target: &Target, read: &AlignedRead) -> Result<Option<Place>> {
        let Some(flanks) = target.flanks().filter(|_| self.reaches_tract(read)) else {
            return self.locate_tied(target, read);
        };
        match flanks.in_aligned(read, self.site, self.progress)? {
            // An aligner puts a read of pure repeat on whichever strand suits its mate.
            None if read.flags.is_paired() && longest_clip(read) >= CLIP => {
                self.locate_tied(target, read)
            }
            place => Ok(place),
        }
    }

    fn locate_tied(&self, target: &Target, read: &AlignedRead) -> Result<Option<Place>> {
        Ok(target
            .flanks()
            .map(|flanks| flanks.in_tied(&read.letters, self.progress))
            .transpose()?
            .flatten())
    }

    /// Whether its letters would lie on the tract if the clipped ones were laid out too.
    fn reaches_tract(&self, read: &AlignedRead) -> bool {
        read.placement.as_ref().is_some_and(|placement| {
            let (before, after) =
                (clip(placement.cigar.iter()), clip(placement.cigar.iter().rev()));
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
        let outside = |span: Span| span.len() - span.intersect(self.site.span).len();
        read.flags.is_paired()
            && !read.flags.is_supplementary()
            && read.placement.as_ref().is_some_and(|it| outside(it.span) >= ANCHOR + lookalike)
    }

    /// Where the mates of `anchors` lie, if that is away from the locus.
    fn places_of_mates(&self, anchors: &[&AlignedRead]) -> Vec<(usize, Span)> {
        let is_away = |&(contig, at): &(usize, usize)| {
            contig != self.site.contig || !self.window.contains(at)
        };
        let faces_tract = |read: &&&AlignedRead| {
            read.position.is_some_and(|at| {
                if read.flags.is_reverse() {
                    at.1 + ANCHOR >= self.site.span.start
                } else {
                    at.1 <= self.site.span.end
                }
            })
        };
        let mut mates: Vec<_> = anchors
            .iter()
            .filter(faces_tract)
            .filter_map(|read| read.mate)
            .filter(is_away)
            .collect();
        mates.sort_unstable();
        let mut places: Vec<_> =
            mates.chunk_by(|a, b| a.0 == b.0 && b.1 - a.1 <= 2 * PLACE).collect();
        places.sort_by_key(|place| std::cmp::Reverse(place.len()));
        let span = |place: &[(usize, usize)]| {
            (
                place[0].0,
                Span::new(place[0].1.saturating_sub(PLACE), place[place.len() - 1].1 + PLACE),
            )
        };
        places.into_iter().take(MOST_PLACES).map(span).collect()
    }

    /// `None` unless the reads are short, and spread over the flanks.
    fn library(&self, reads: &[&AlignedRead]) -> Option<Library> {
        let median = |mut values: Vec<usize>| {
            let middle = values.len() / 2;
            (!values.is_empty()).then(|| *values.select_nth_unstable(middle).1)
        };
        let read_length = median(reads.iter().map(|read| read.letters.len()).collect())
            .filter(|&it| it <= SHORT_READ)?;
        let placed = || {
            reads.iter().filter(|read| read.placement.is_some() && !read.flags.is_supplementary())
        };
        let starts: Vec<_> = placed().filter_map(|read| Some(read.position?.1)).collect();
        // A file may have been cut to less than the window.
        let (first, last) = (*starts.iter().min()?, *starts.iter().max()?);
        let zones = [
            Span::new(
                first.max(self.window.start),
                self.site.span.start.saturating_sub(read_length),
            ),
            Span::new(self.site.span.end + 1, last),
        ];
        let inside =
            starts.iter().filter(|&&start| zones.iter().any(|zone| zone.contains(start))).count();
        let positions = zones[0].len() + zones[1].len();
        let distance = |read: &&AlignedRead| {
            let (own, mate) =
                (read.position?, read.mate.filter(|_| !read.flags.is_mate_unmapped())?);
            (own.0 == mate.0 && own.1 < mate.1 && self.window.contains(mate.1))
                .then(|| mate.1 - own.1)
        };
        let fragment_length =
            read_length + median(placed().filter_map(distance).collect()).unwrap_or(0);
        (inside >= 10 && positions >= read_length).then_some(Library {
            reads: inside,
            positions,
            read_length,
            fragment_length,
            loses_pairs: false,
        })
    }
}

/// The letters clipped at one end, given the operations from that end on.
fn clip<'a>(inward: impl Iterator<Item = &'a (Op, u32)>) -> usize {
    inward
        .take_while(|op| matches!(op.0, Op::SoftClip | Op::HardClip))
        .map(|op| op.1 as usize)
        .sum()
}

fn longest_clip(read: &AlignedRead) -> usize {
    read.placement.as_ref().map_or(0, |it| clip(it.cigar.iter()).max(clip(it.cigar.iter().rev())))
}

fn is_hard_clipped(read: &AlignedRead) -> bool {
    let ends = |cigar: &[(Op, u32)]| {
        cigar.first().into_iter().chain(cigar.last()).any(|op| op.0 == Op::HardClip)
    };
    read.flags.is_supplementary()
        && read.placement.as_ref().is_some_and(|it| ends(&it.cigar) || read.letters.is_empty())
}
