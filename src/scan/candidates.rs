//! From the signals of single reads to the places that are worth genotyping.

use std::collections::BTreeMap;

use super::signals::{FRAGMENT, Kind, Signal};
use crate::ordering::Order;
use crate::repeats::structure::{canonical, is_rotation};
use crate::repeats::tandem::{self, Params, Repeat};
use crate::seq::{Alphabet, Sequence, Span};
use crate::{Progress, Result};

/// Signals this near each other are of one place, and a repeat of the reference this near is theirs.
const NEAR: usize = 30;
/// The reference is searched this far around a place, and further if a repeat goes on from there.
const CONTEXTS: [usize; 2] = [1000, REACH - NEAR];
/// No candidate starts further than this from its signals.
pub(super) const REACH: usize = 10_000;
/// One read may be a chimera.
const LEAST_READS: usize = 2;
/// The tail of an inserted Alu element gives clipped ends of up to about this many bases of A.
const LONGEST_TAIL: usize = 60;
/// Long motifs are one if their periods differ by at most one part in so many.
const LIKE_PERIODS: usize = 10;

/// A repeat that some reads show to be longer than in the reference.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Candidate {
    /// On the contig; empty if the reference has no copy.
    pub(super) span: Span,
    /// On the forward strand. A second one is that of the other side, if reads and reference differ.
    pub(super) motifs: Vec<Vec<u8>>,
    /// Whether the reference has no tandem repeat there.
    pub(super) is_novel: bool,
}

#[derive(Default)]
struct Support {
    reads: usize,
    gain: usize,
}

/// The candidates in order. `fetch` gives the reference's bases of a span.
pub(super) fn candidates(
    mut signals: Vec<Signal>,
    min_gain: usize,
    fetch: &mut dyn FnMut(Span) -> Result<Sequence>,
    progress: &Progress,
) -> Result<Vec<Candidate>> {
    signals.order_by_key(|signal| (signal.place, signal.gain));
    let mut found = BTreeMap::<Span, (Candidate, Support)>::new();
    let (in_repeat, placed): (Vec<_>, Vec<_>) =
        signals.iter().partition(|signal| matches!(signal.kind, Kind::InRepeat(_)));
    let is_near = |reach| move |a: &&Signal, b: &&Signal| b.place.start - a.place.start <= reach;
    // Within a long repeat, each read has its insertion at another place.
    let crowds = placed.chunk_by(is_near(CONTEXTS[0])).filter(|crowd| crowd.len() >= LEAST_READS);
    let clusters = crowds.flat_map(|crowd| crowd.chunk_by(is_near(NEAR)));
    for cluster in clusters.chain(in_repeat.chunk_by(is_near(FRAGMENT))) {
        progress.check()?;
        let is_anchored = matches!(cluster[0].kind, Kind::InRepeat(_));
        for (motif, mut alike) in by_motif(cluster, progress)? {
            let gain = alike.iter().map(|signal| signal.gain).max().unwrap_or(0);
            if is_anchored && alike.len() < LEAST_READS || gain < min_gain.min(LONGEST_TAIL) / 2 {
                continue;
            }
            alike.order_by_key(|signal| signal.place);
            let at = alike[alike.len() / 2].place.start;
            let Some(candidate) = place(at, &motif, is_anchored, fetch, progress)? else {
                continue;
            };
            let mut earlier = found.range(..Span::new(candidate.span.end + NEAR, 0)).rev().take(2);
            let same = earlier.find(|(_, (other, _))| candidate.is_same_as(other));
            let span = same.map_or(candidate.span, |same| *same.0);
            let (_, support) = found.entry(span).or_insert((candidate, Support::default()));
            (support.reads, support.gain) = (support.reads + alike.len(), support.gain.max(gain));
        }
    }
    let is_borne_out =
        |it: &Support| it.reads >= LEAST_READS && it.gain >= LONGEST_TAIL.min(min_gain / 2);
    Ok(found.into_values().filter(|it| is_borne_out(&it.1)).map(|it| it.0).collect())
}

impl Candidate {
    fn is_same_as(&self, other: &Self) -> bool {
        let are_novel = self.is_novel && other.is_novel;
        let reach = if are_novel { NEAR } else { 0 };
        Span::new(self.span.start.saturating_sub(reach), self.span.end + reach + 1)
            .overlaps(Span::new(other.span.start, other.span.end + 1))
            && self.motifs.iter().any(|a| other.motifs.iter().any(|b| is_like(a, b)))
    }
}

fn is_like(a: &[u8], b: &[u8]) -> bool {
    let is_long = a.len().min(b.len()) >= LIKE_PERIODS;
    is_long && a.len().abs_diff(b.len()) <= a.len() / LIKE_PERIODS
        || canonical(a, Alphabet::Dna) == canonical(b, Alphabet::Dna)
}

/// The signals of a cluster that are repeats, by their motif. Of those that take time to judge, one
/// stands for all that add about as many bases, and a second is asked if it shows no repeat.
fn by_motif<'a>(
    cluster: &[&'a Signal],
    progress: &Progress,
) -> Result<Vec<(Vec<u8>, Vec<&'a Signal>)>> {
    let mut sorted = cluster.to_vec();
    sorted.order_by_key(|signal| signal.gain);
    let is_added = |signal: &Signal| matches!(signal.kind, Kind::Added { .. });
    let mut motifs: Vec<(Vec<u8>, Vec<&Signal>)> = Vec::new();
    for alike in sorted.chunk_by(|a, b| is_added(a) && is_added(b) && 4 * b.gain <= 5 * a.gain) {
        let motif = match alike[alike.len() / 2].motif(progress)? {
            None if alike.len() > 1 => alike[0].motif(progress)?,
            motif => motif,
        };
        let Some(motif) = motif else { continue };
        match motifs.iter_mut().find(|known| is_like(&known.0, &motif)) {
            Some(known) => known.1.extend(alike),
            None => motifs.push((motif, alike.to_vec())),
        }
    }
    Ok(motifs)
}

/// The reference's repeat that gains `motif` at `at`, or else the few copies that it has there. If
/// `is_anchored`, `at` is only where the mates of in-repeat reads lie.
fn place(
    at: usize,
    motif: &[u8],
    is_anchored: bool,
    fetch: &mut dyn FnMut(Span) -> Result<Sequence>,
    progress: &Progress,
) -> Result<Option<Candidate>> {
    let (mut reference, mut host) = (Sequence::new("", ""), None);
    for context in CONTEXTS {
        reference = fetch(Span::new(at.saturating_sub(context), at + context))?;
        let repeats =
            tandem::find(&reference.letters, Alphabet::Dna, &Params::default(), progress)?;
        let repeats = repeats.into_iter().map(|repeat| repeat.shifted(reference.offset));
        host = host_of(repeats, at, motif, is_anchored);
        let margin = |host: &Repeat| NEAR + host.period();
        let is_cut = |host: &Repeat| {
            at.saturating_sub(host.span.start).max(host.span.end.saturating_sub(at)) + margin(host)
                >= context
        };
        if !host.as_ref().is_some_and(is_cut) {
            break;
        }
    }
    Ok(match host {
        Some(Repeat { span, motif: own, .. }) => {
            let motifs = match own.len() == motif.len() {
                _ if is_like(&own, motif) => vec![own],
                true => vec![own, motif.to_vec()],
                false => vec![motif.to_vec(), own],
            };
            Some(Candidate { span, motifs, is_novel: false })
        }
        None if is_anchored => None,
        None => {
            let span = copies_at(&reference.letters, at.saturating_sub(reference.offset), motif);
            let span = span.shifted(reference.offset);
            Some(Candidate { span, motifs: vec![motif.to_vec()], is_novel: true })
        }
    })
}

/// A repeat of that motif nearby; or one of another motif, in which the bases are inserted.
fn host_of(
    repeats: impl Iterator<Item = Repeat>,
    at: usize,
    motif: &[u8],
    is_anchored: bool,
) -> Option<Repeat> {
    let distance =
        |it: &Repeat| it.span.start.saturating_sub(at).max(at.saturating_sub(it.span.end));
    // A motif of the same period, or of several units of which some have changed.
    let is_variant =
        |period: usize| period == motif.len() || period > 1 && motif.len().is_multiple_of(period);
    let hosts = repeats.filter(|it| match is_like(&it.motif, motif) {
        true => distance(it) <= if is_anchored { FRAGMENT } else { NEAR },
        false if is_anchored => false,
        false if is_variant(it.period()) => distance(it) <= it.period(),
        false => it.span.start + it.period() < at && at + it.period() < it.span.end,
    });
    hosts.min_by_key(|it| {
        (!is_like(&it.motif, motif), distance(it), std::cmp::Reverse(it.span.len()))
    })
}

/// The whole copies of `motif`, in any rotation, that touch `at`.
fn copies_at(bases: &[u8], at: usize, motif: &[u8]) -> Span {
    let (period, at) = (motif.len(), at.min(bases.len()));
    let is_copy =
        |start: &usize| bases.get(*start..start + period).is_some_and(|it| is_rotation(it, motif));
    let Some(mut start) = (at.saturating_sub(period)..=at).find(is_copy) else {
        return Span::new(at, at);
    };
    let mut end = start + period;
    while start >= period && bases[start - period..start] == bases[start..start + period] {
        start -= period;
    }
    while bases.get(end..end + period) == Some(&bases[end - period..end]) {
        end += period;
    }
    Span::new(start, end)
}
