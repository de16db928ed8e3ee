//! The stretches of A that stand for its windows.

use rayon::prelude::*;

use super::index::Index;
use super::seeds::Seeding;
use super::window_span;
use crate::seq::{Alphabet, Span, Strand, complement};
use crate::{Progress, Result};

const LONGEST_PROBE: usize = 1024;
/// The bases that a chain must span for its probe to be aligned, and those that must then align:
/// more than an Alu element has, or in a short probe this share.
const LEAST_CHAINED: (usize, f64) = (330, 0.4);
const LEAST_ALIGNED: (usize, f64) = (380, 0.45);
/// A shorter probe is a whole window. Its copy mostly lies across two windows of B, so a chain in
/// one of them can be asked to span only a fifth of it.
const SHORT_PROBE: usize = 512;
/// Shorter alignments arise by chance.
const FEWEST_ALIGNED: usize = 45;
/// Probes tile their windows up to this many in all. Beyond it they are spread evenly.
const PROBE_BUDGET: usize = 12_000;
const FEWEST_IN_WINDOW: usize = 12;
/// A probe has at least this many seeds, so that a copy of 85% identity keeps a dozen. Where probes
/// are a sample anyway, the few that fewer seeds miss weigh less than the time.
const SEEDS_IN_PROBE: usize = 170;
const SEEDS_IN_SPREAD_PROBE: usize = 100;
/// Stands for an unknown base, which then equals none of B.
const NO_BASE: u8 = 0;

pub(super) struct Probe {
    pub(super) span: Span,
    pub(super) window: usize,
    /// Its bases as each strand reads them.
    strands: [Vec<u8>; 2],
}

impl Probe {
    pub(super) fn bases(&self, strand: Strand) -> &[u8] {
        &self.strands[strand as usize]
    }

    pub(super) fn least_chained(&self) -> usize {
        if self.span.len() < SHORT_PROBE { self.span.len() / 5 } else { self.least(LEAST_CHAINED) }
    }

    pub(super) fn least_aligned(&self) -> usize {
        self.least(LEAST_ALIGNED).max(FEWEST_ALIGNED)
    }

    fn least(&self, (bases, share): (usize, f64)) -> usize {
        bases.min((share * self.span.len() as f64) as usize)
    }
}

pub(super) struct Probes {
    pub(super) seeding: Seeding,
    /// In order.
    pub(super) list: Vec<Probe>,
    /// For each window, the bases in its probes.
    pub(super) probed: Vec<usize>,
    pub(super) index: Index,
}

impl Probes {
    pub(super) fn new(
        bases: &[u8],
        alphabet: Alphabet,
        window: usize,
        progress: &Progress,
    ) -> Result<Self> {
        let windows = bases.len().div_ceil(window);
        let most = (PROBE_BUDGET / windows.max(1)).max(FEWEST_IN_WINDOW);
        let tiles = window.div_ceil(LONGEST_PROBE);
        let seeds = if tiles > most { SEEDS_IN_SPREAD_PROBE } else { SEEDS_IN_PROBE };
        let seeding = Seeding::new(alphabet, window, window / tiles / seeds);
        let probe = |(window, span): (usize, Span)| {
            let known = |&base: &u8| if alphabet.is_known(base) { base } else { NO_BASE };
            let forward: Vec<_> = bases[span.range()].iter().map(known).collect();
            let reverse = forward.iter().rev().map(|&base| complement(base)).collect();
            Probe { span, window, strands: [forward, reverse] }
        };
        let spans = |number| {
            spread(window_span(number, window, bases.len()), most).map(move |it| (number, it))
        };
        let list: Vec<_> = (0..windows).into_par_iter().flat_map_iter(spans).map(probe).collect();
        let mut probed = vec![0; windows];
        list.iter().for_each(|probe| probed[probe.window] += probe.span.len());

        let index = Index::new(&list, &seeding, progress)?;
        Ok(Self { seeding, list, probed, index })
    }
}

/// Equal tiles of a window, or `most` of them evenly spaced.
fn spread(window: Span, most: usize) -> impl Iterator<Item = Span> {
    let tiles = window.len().div_ceil(LONGEST_PROBE);
    let (taken, border) = (tiles.min(most), move |tile| window.start + tile * window.len() / tiles);
    (0..taken)
        .map(move |n| (2 * n + 1) * tiles / (2 * taken))
        .map(move |tile| Span::new(border(tile), border(tile + 1)))
}
