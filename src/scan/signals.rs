//! What single alignments say of a repeat that is longer than in the reference.

use crate::io::alignments::Outline;
use crate::ordering::commonest;
use crate::repeats::structure::primitive_period;
use crate::repeats::tandem::{self, Params};
use crate::seq::{AlignedRead, Alphabet, Op, Span};
use crate::{Progress, Result};

/// Reads up to this long are short ones, which cannot hold an expansion whole.
const SHORT_READ: usize = 400;
/// Shorter insertions and deletions are mostly read errors.
const LEAST_INDEL: usize = 8;
/// An aligner may spread one expansion over several insertions that lie this near each other.
const INDEL_GAP: usize = 150;
/// A read shows at least this share of the gain that is sought, in percent. The caller measures it.
const SHOWN_PERCENT: usize = 70;
/// The clipped end of a short read shows a motif from this length on, and that of a long read from this.
const LEAST_CLIP: [usize; 2] = [18, 100];
/// An in-repeat read is unmapped, or has at most this mapping quality, as in ExpansionHunter Denovo.
const IN_REPEAT_QUALITY: u8 = 40;
/// Its mate anchors it if that starts within this distance.
pub(super) const FRAGMENT: usize = 700;
/// In a short read, this share of the bases repeats those one period before, in percent.
const PERIODIC_PERCENT: usize = 85;
const LONGEST_SHORT_PERIOD: usize = 50;
/// Two copies may be a duplication, or an Alu element beside another, so a repeat needs three.
const LEAST_COPIES: usize = 3;
/// Repeats cover this share of the bases that a long read adds, in percent. The tail of an Alu does not.
const REPEAT_PERCENT: usize = 60;
/// So many added bases of an insertion and of a clipped end are searched, with so many beside them.
const SEARCHED_INSERTION: usize = 1500;
const SEARCHED_CLIP: usize = 400;
const CONTEXT: usize = 1000;

/// One read's sign of an expansion.
pub(super) struct Signal {
    /// Where on the contig the bases are added; for an in-repeat read, where its mate starts.
    pub(super) place: Span,
    /// How many bases the read adds.
    pub(super) gain: usize,
    pub(super) kind: Kind,
}

pub(super) enum Kind {
    /// An insertion, or the clipped end of a long read: the `added` part of `bases`. Whether that is a
    /// repeat takes time to tell, and so is asked of only a few reads at each place.
    Added { bases: Vec<u8>, added: Span },
    /// A short read that is clipped where it goes on in this motif.
    Flanking(Vec<u8>),
    /// A short read that is all this motif, on either strand.
    InRepeat(Vec<u8>),
}

#[derive(Clone, Copy)]
pub(super) struct Finder {
    least_gain: usize,
}

impl Finder {
    pub(super) fn new(min_gain: usize) -> Self {
        Self { least_gain: (min_gain.saturating_mul(SHOWN_PERCENT) / 100).max(LEAST_INDEL) }
    }

    /// Whether a record is worth decoding. It holds for every read that has a signal.
    pub(super) fn may_signal(self, read: Outline) -> bool {
        let is_short = read.length <= SHORT_READ;
        let sum = |wanted: Op, least: usize| {
            let lengths = read.cigar.iter().filter(|it| it.0 == wanted).map(|it| it.1 as usize);
            lengths.filter(|&length| length >= least).sum::<usize>()
        };
        is_short && read.flags.is_paired() && read.mapping_quality <= IN_REPEAT_QUALITY
            || read.flags.is_unmapped()
            || sum(Op::SoftClip, LEAST_CLIP[usize::from(!is_short)]) > 0
            || sum(Op::Insertion, LEAST_INDEL) >= self.least_gain
    }

    pub(super) fn add(self, read: &AlignedRead, signals: &mut Vec<Signal>) {
        signals.extend(in_repeat(read));
        let Some(placement) = read.placement.as_ref().filter(|_| !read.bases.is_empty()) else {
            return;
        };
        let steps: Vec<_> = placement.steps().filter(|step| step.1 >= LEAST_INDEL).collect();
        let clips = steps.iter().filter(|step| step.0 == Op::SoftClip);
        signals.extend(clips.filter_map(|&(_, length, at, in_read)| {
            clipped(&read.bases, Span::new(in_read, in_read + length), at)
        }));
        let indels = steps.iter().filter(|step| matches!(step.0, Op::Insertion | Op::Deletion));
        let indels: Vec<_> = indels.collect();
        for chain in indels.chunk_by(|a, b| b.2 - a.2 <= INDEL_GAP) {
            let sum = |op| chain.iter().filter(|it| it.0 == op).map(|it| it.1).sum::<usize>();
            let gain = sum(Op::Insertion).saturating_sub(sum(Op::Deletion));
            let longest = chain.iter().filter(|it| it.0 == Op::Insertion).max_by_key(|it| it.1);
            if let Some(&&(_, length, at, in_read)) = longest.filter(|_| gain >= self.least_gain) {
                let added = Span::new(in_read, in_read + length.min(SEARCHED_INSERTION));
                let kind = with_context(&read.bases, added);
                signals.push(Signal { place: Span::new(at, at), gain, kind });
            }
        }
    }
}

fn in_repeat(read: &AlignedRead) -> Option<Signal> {
    let ((contig, start), (mate_contig, mate)) = read.position.zip(read.mate)?;
    let is_doubtful =
        read.placement.as_ref().is_none_or(|it| it.mapping_quality <= IN_REPEAT_QUALITY);
    let is_anchored =
        !read.flags.is_mate_unmapped() && contig == mate_contig && start.abs_diff(mate) <= FRAGMENT;
    let gain = read.bases.len();
    let motif =
        (is_doubtful && is_anchored && gain <= SHORT_READ).then(|| unit_of(&read.bases))??;
    Some(Signal { place: Span::new(mate, mate), gain, kind: Kind::InRepeat(motif) })
}

fn clipped(bases: &[u8], clip: Span, at: usize) -> Option<Signal> {
    let is_short = bases.len() <= SHORT_READ;
    let kind = match clip.start {
        _ if clip.len() < LEAST_CLIP[usize::from(!is_short)] => return None,
        _ if is_short => Kind::Flanking(unit_of(&bases[clip.range()])?),
        0 => with_context(bases, Span::new(clip.end.saturating_sub(SEARCHED_CLIP), clip.end)),
        start => with_context(bases, Span::new(start, clip.end.min(start + SEARCHED_CLIP))),
    };
    Some(Signal { place: Span::new(at, at), gain: clip.len(), kind })
}

fn with_context(bases: &[u8], added: Span) -> Kind {
    let context = CONTEXT.min((LEAST_COPIES - 1) * added.len());
    let start = added.start.saturating_sub(context);
    Kind::Added {
        bases: bases[start..bases.len().min(added.end + context)].to_vec(),
        added: Span::new(added.start - start, added.end - start),
    }
}

/// The motif of a few accurate bases that are all one repeat.
fn unit_of(bases: &[u8]) -> Option<Vec<u8>> {
    let is_periodic = |&period: &usize| {
        let same: u16 = bases.iter().zip(&bases[period..]).map(|(a, b)| u16::from(a == b)).sum();
        100 * usize::from(same) >= PERIODIC_PERCENT * (bases.len() - period)
    };
    let period = (1..=LONGEST_SHORT_PERIOD.min(bases.len() / LEAST_COPIES)).find(is_periodic)?;
    let (unit, _) = commonest(bases.windows(period))?;
    let is_known = unit.iter().all(|&base| Alphabet::Dna.is_known(base));
    is_known.then(|| unit[..primitive_period(unit)].to_vec())
}

impl Signal {
    /// `None` if the added bases are no tandem repeat.
    pub(super) fn motif(&self, progress: &Progress) -> Result<Option<Vec<u8>>> {
        let (bases, added) = match &self.kind {
            Kind::Added { bases, added } => (bases, *added),
            Kind::Flanking(motif) | Kind::InRepeat(motif) => return Ok(Some(motif.clone())),
        };
        let mut repeats = tandem::find(bases, Alphabet::Dna, &Params::default(), progress)?;
        repeats.retain(|it| it.span.overlaps(added) && it.copies.round() >= LEAST_COPIES as f64);
        let is_covered = |at: &usize| repeats.iter().any(|repeat| repeat.span.contains(*at));
        let is_repeat =
            100 * added.range().filter(is_covered).count() >= REPEAT_PERCENT * added.len();
        let longest = repeats.into_iter().rev().max_by_key(|it| it.span.intersect(added).len());
        Ok(longest.filter(|_| is_repeat).map(|repeat| repeat.motif))
    }
}
