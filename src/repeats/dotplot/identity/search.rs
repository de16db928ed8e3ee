//! One window of B against all windows of A.

use super::chains::{Chain, Vote};
use super::extend::{Extender, Extent};
use super::index::Hit;
use super::probes::{Probe, Probes};
use super::seeds::Seed;
use super::{Pair, Params, window_span};
use crate::seq::{Span, Strand};
use crate::{Progress, Result};

/// B is read in pieces of this many bases, whose seeds stay in the cache.
const PIECE: usize = 1 << 13;
/// An alignment may run on beyond the window of B, but this share of it must lie inside.
const LEAST_INSIDE: f64 = 1.0 / 3.0;

/// What one thread needs to search windows.
pub(super) struct Search<'a> {
    probes: &'a Probes,
    b: &'a [u8],
    params: &'a Params,
    /// For each probe, where its last k-mer starts.
    last_starts: Vec<u16>,
    /// For each probe, a vote for either strand; and which of these are not empty.
    votes: Vec<Vote>,
    voted: Vec<u32>,
    /// A bit for each way round that the window has held a key; and which words of it are not 0.
    seen: Vec<u64>,
    seen_words: Vec<u32>,
    seeds: Vec<Seed>,
    hits: Vec<Hit>,
    extender: Extender,
}

/// The alignments of one window's probes on one strand.
#[derive(Default)]
struct Sum {
    total: Extent,
    longest: usize,
    seed: [u32; 2],
}

impl<'a> Search<'a> {
    pub(super) fn new(probes: &'a Probes, b: &'a [u8], params: &'a Params) -> Self {
        Self {
            probes,
            b,
            params,
            last_starts: probes
                .list
                .iter()
                .map(|it| it.span.len().saturating_sub(probes.seeding.k) as u16)
                .collect(),
            votes: vec![Vote::default(); 2 * probes.list.len()],
            voted: Vec::new(),
            seen: vec![0; probes.index.len() / 32 + 1],
            seen_words: Vec::new(),
            seeds: Vec::new(),
            hits: Vec::new(),
            extender: Extender::default(),
        }
    }

    /// The pairs of a window of B with the windows of A before the one numbered `before`.
    pub(super) fn window(
        &mut self,
        number: usize,
        before: usize,
        progress: &Progress,
    ) -> Result<Vec<Pair>> {
        let (probes, window) = (self.probes, window_span(number, self.params.window, self.b.len()));
        let sides = 2 * probes.list.partition_point(|probe| probe.window < before);
        self.voted.drain(..).for_each(|side| self.votes[side as usize] = Vote::default());
        self.seen_words.drain(..).for_each(|word| self.seen[word as usize] = 0);
        for start in window.range().step_by(PIECE) {
            let end = window.end.min(start + PIECE + probes.seeding.k - 1);
            self.chain(Span::new(start, end), sides as u32);
            progress.check()?;
        }

        let probe = |side: u32| &probes.list[side as usize / 2];
        let spans_enough = |&side: &u32| {
            let reach = self.votes[side as usize].best.reach() + probes.seeding.k;
            reach > probes.seeding.k && reach >= probe(side).least_chained()
        };
        let mut chained: Vec<_> = self.voted.iter().copied().filter(spans_enough).collect();
        chained.sort_unstable();
        let mut pairs = Vec::new();
        for sides in chained.chunk_by(|&x, &y| probe(x).window == probe(y).window) {
            pairs.extend(self.pair([probe(sides[0]).window, number], window, sides));
            progress.check()?;
        }
        Ok(pairs)
    }

    /// Lets the seeds of a piece of B vote, for the first `sides` strands of probes. Only the first
    /// occurrence of a k-mer in a window votes, so a satellite costs no more than one of its units.
    fn chain(&mut self, piece: Span, sides: u32) {
        let probes = self.probes;
        let seeds = probes.seeding.seeds(&self.b[piece.range()], &mut self.seeds);
        probes.index.look_up(seeds, &mut self.hits);
        for hit @ (seed, range) in &self.hits {
            let (word, bit) =
                (range.start / 32, 1 << (range.start % 32 * 2 + usize::from(seed.is_flipped)));
            if self.seen[word] & bit != 0 {
                continue;
            }
            self.seen_words.extend((self.seen[word] == 0).then_some(word as u32));
            self.seen[word] |= bit;
            for entry in probes.index.entries(hit).take_while(|entry| entry.side < sides) {
                let side = entry.side ^ u32::from(seed.is_flipped);
                let ([first, last], end) = (entry.starts, self.last_starts[side as usize / 2]);
                let starts = if side % 2 == 0 { [first, last] } else { [end - last, end - first] };
                let vote = &mut self.votes[side as usize];
                if vote.is_empty() {
                    self.voted.push(side);
                }
                vote.add(piece.start as u32 + seed.start, starts, end);
            }
        }
    }

    /// Aligns the chained probes of one window of A, if they are enough to matter.
    fn pair(&mut self, windows: [usize; 2], window: Span, sides: &[u32]) -> Option<Pair> {
        let probes = self.probes;
        let probed = probes.probed[windows[0]] as f64;
        let is_enough =
            |bases: usize| bases > 0 && bases as f64 >= self.params.min_aligned * probed;
        let mut best: Option<(Sum, Strand)> = None;
        for strand in [Strand::Forward, Strand::Reverse] {
            let own =
                sides.iter().map(|&side| side as usize).filter(|side| side % 2 == strand as usize);
            if !is_enough(own.clone().map(|side| probes.list[side / 2].span.len()).sum()) {
                continue;
            }
            let mut sum = Sum::default();
            for side in own {
                let (probe, chain) = (&probes.list[side / 2], self.votes[side].best);
                if let Some(extent) =
                    align(&mut self.extender, probe, strand, self.b, window, chain)
                {
                    sum.add(
                        extent,
                        [seed_in_a(probe, chain, strand, probes.seeding.k), chain.in_b],
                    );
                }
            }
            if is_enough(sum.total.bases)
                && best.as_ref().is_none_or(|it| sum.matches() > it.0.matches())
            {
                best = Some((sum, strand));
            }
        }
        let (sum, strand) = best?;
        let identity = sum.matches() as f64 / sum.total.bases as f64;
        (identity >= self.params.min_identity).then(|| Pair {
            windows: windows.map(|number| number as u32),
            identity: identity as f32,
            aligned: (sum.total.bases as f64 / probed) as f32,
            strand,
            seed: sum.seed,
        })
    }
}

impl Sum {
    fn add(&mut self, extent: Extent, seed: [u32; 2]) {
        self.total.bases += extent.bases;
        self.total.edits += extent.edits;
        if extent.bases > self.longest {
            (self.longest, self.seed) = (extent.bases, seed);
        }
    }

    fn matches(&self) -> usize {
        self.total.bases - self.total.edits
    }
}

fn seed_in_a(probe: &Probe, chain: Chain, strand: Strand, k: usize) -> u32 {
    let offset = usize::from(chain.in_probe);
    match strand {
        Strand::Forward => (probe.span.start + offset) as u32,
        Strand::Reverse => (probe.span.end - offset - k) as u32,
    }
}

/// The alignment of a probe through a seed of its chain, if that counts for `window`.
fn align(
    extender: &mut Extender,
    probe: &Probe,
    strand: Strand,
    b: &[u8],
    window: Span,
    chain: Chain,
) -> Option<Extent> {
    let (in_probe, in_b) = (usize::from(chain.in_probe), chain.in_b as usize);
    let (before, after) = probe.bases(strand).split_at(in_probe);
    let left = extender.leftwards(before, &b[..in_b]);
    let right = extender.rightwards(after, &b[in_b..]);
    let bases = left.bases + right.bases;
    let inside = window.intersect(Span::new(in_b.saturating_sub(left.bases), in_b + right.bases));
    let counts = bases >= probe.least_aligned()
        && inside.len() as f64 >= LEAST_INSIDE * bases.min(window.len()) as f64;
    counts.then_some(Extent { bases, edits: left.edits + right.edits })
}
