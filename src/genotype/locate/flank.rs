//! One DNA flank, read from the outside towards its tract. The right flank is thus read backwards,
//! as are its motifs and the read, and one piece of code serves both sides.

use std::sync::OnceLock;

use super::seeds::Seeds;
use crate::aligner::wraparound::Motif;
use crate::genotype::runs::{exact_runs, reach_of_any};
use crate::repeats::structure::is_rotation;
use crate::seq::{Alphabet, Span, accepts_base};
use crate::{Progress, Result};

/// Repeats in a flank vary in length between people if they have up to this period, and at least
/// these copies and bases.
const RUN_PERIOD: usize = 6;
const RUN_COPIES: usize = 3;
const RUN_BASES: usize = 8;
/// Runs of one base are misread from this length on.
const RUN_OF_ONE: usize = 4;

const OPENING: usize = 10;
/// A flank that is all like the tract is anchored by this many of its outermost bases.
const LEAST_FIRM: usize = 50;

/// A perfect repeat in a flank.
#[derive(Clone, Copy, Debug)]
pub(super) struct Run {
    pub(super) span: Span,
    pub(super) period: usize,
    /// If not, further copies show in the tract.
    pub(super) may_grow: bool,
}

/// A point at which a read is known to be in a flank: how many bases of each lie before it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Anchor {
    pub(super) flank: usize,
    pub(super) read: usize,
}

#[derive(Clone, Debug)]
pub(super) struct Flank {
    pub(super) bases: Vec<u8>,
    /// Whether each base was given in lower case, as one that is common in the genome.
    pub(super) is_common: Vec<bool>,
    pub(super) is_backwards: bool,
    pub(super) motifs: Vec<Motif>,
    /// The base of each motif with which the tract starts in the reference, if that is known.
    pub(super) phases: Option<Vec<usize>>,
    /// The first bases of the reference's tract.
    pub(super) opening: Vec<u8>,
    pub(super) runs: Vec<Run>,
    /// How many bases beside the tract would pass for more of it.
    pub(super) lookalike: usize,
    seeds: OnceLock<Seeds>,
    least_overhang: OnceLock<usize>,
}

impl Flank {
    /// All of `given`, `tract` and `motifs` run towards the far side. `tract` is the reference's,
    /// or empty.
    pub(super) fn new(given: &[u8], tract: &[u8], motifs: Vec<Motif>, is_backwards: bool) -> Self {
        let given = &given[given.iter().take_while(|&&base| base == b'N').count()..];
        let bases = given.to_ascii_uppercase();
        let outward = |motif: &Motif| {
            let reach = motif.reversed().reach(bases.iter().rev().copied(), &Progress::default());
            reach.unwrap_or(0)
        };
        let mut runs = runs(&bases);
        // A run that goes on into the tract changes its length there, between the given borders.
        runs.retain(|run| {
            let unit = &bases[bases.len() - run.period..];
            run.span.end < bases.len()
                || !tract.starts_with(&unit.repeat(RUN_OF_ONE)[..RUN_OF_ONE.max(2 * run.period)])
        });
        let phase = |motif: &Motif| {
            let codes = motif.bases();
            let matched = |phase: usize| {
                let pairs = codes
                    .iter()
                    .cycle()
                    .skip(phase)
                    .zip(&tract[..tract.len().min(2 * codes.len())]);
                pairs.take_while(|&(&code, &base)| accepts_base(code, base)).count()
            };
            (0..codes.len())
                .rev()
                .max_by_key(|&phase| matched(phase))
                .filter(|&phase| matched(phase) >= codes.len().min(RUN_BASES))
                .unwrap_or(0)
        };
        Self {
            phases: (!tract.is_empty()).then(|| motifs.iter().map(phase).collect()),
            opening: tract[..tract.len().min(OPENING)].to_vec(),
            lookalike: motifs.iter().map(outward).max().unwrap_or(0),
            is_common: given.iter().map(u8::is_ascii_lowercase).collect(),
            seeds: OnceLock::new(),
            least_overhang: OnceLock::new(),
            bases,
            is_backwards,
            motifs,
            runs,
        }
    }

    pub(super) fn len(&self) -> usize {
        self.bases.len()
    }

    pub(super) fn seeds(&self) -> &Seeds {
        self.seeds.get_or_init(|| Seeds::new(self))
    }

    pub(super) fn least_overhang(&self) -> usize {
        *self.least_overhang.get_or_init(|| super::border::least_overhang(self))
    }

    /// Lets the copies of `unit` beside the tract be lost, however few the reference has.
    pub(super) fn add_neighbour(&mut self, unit: &[u8]) {
        let copies = self.bases.rchunks(unit.len()).take_while(|bases| *bases == unit).count();
        let span = Span::new(self.len() - copies * unit.len(), self.len());
        let is_new = copies > 1 && !self.runs.iter().any(|run| run.span.covers(span));
        self.runs.extend(is_new.then_some(Run { span, period: unit.len(), may_grow: false }));
    }

    /// Where the bases end that can hold an anchor: the rest is like the tract, or a repeat beside it.
    pub(super) fn firm_end(&self) -> usize {
        let mut end = self.len() - self.lookalike;
        while let Some(run) = self.runs.iter().find(|it| it.span.start < end && end <= it.span.end)
        {
            end = run.span.start;
        }
        end.max(LEAST_FIRM.min(self.len() / 4))
    }

    /// How many of `bases`, from the first on, are tract: the locus's motifs in any order, or a
    /// repeat of another motif, up to the flank `beyond`.
    pub(super) fn reach(&self, bases: &[u8], beyond: &Self, progress: &Progress) -> Result<usize> {
        let mut end = 0;
        loop {
            end += reach_of_any(&self.motifs, &bases[end..], progress)?;
            let Some((skipped, unit)) = leading_repeat(&bases[end..]) else { return Ok(end) };
            let other = Motif::of_codes(unit.to_vec(), Alphabet::Dna);
            let is_listed = |listed: &Motif| is_rotation(listed.bases(), unit);
            // The repeats beside a tract belong to its flank.
            if beyond.has_run_of(unit) && !self.motifs.iter().any(is_listed) {
                return Ok(end);
            }
            end += skipped + other.reach(bases[end + skipped..].iter().copied(), progress)?.max(1);
        }
    }

    /// Whether it has a repeat of `unit`, which is read the other way.
    fn has_run_of(&self, unit: &[u8]) -> bool {
        let unit: Vec<u8> = unit.iter().rev().copied().collect();
        self.runs.iter().any(|run| is_rotation(&self.bases[run.span.start..][..run.period], &unit))
    }
}

/// A long repeat that starts at or near the first base: its offset and unit.
fn leading_repeat(bases: &[u8]) -> Option<(usize, &[u8])> {
    const BASES: usize = 40;
    const OFFSET: usize = 24;
    const PERIOD: usize = 12;
    let repeats = |&(start, period): &(usize, usize)| {
        bases.get(start..start + BASES).is_some_and(|window| {
            window.iter().zip(&window[period..]).all(|(&a, &b)| a == b && a != b'N')
        })
    };
    let mut tries = (0..OFFSET).flat_map(|start| (1..=PERIOD).map(move |period| (start, period)));
    tries.find(repeats).map(|(start, period)| (start, &bases[start..start + period]))
}

fn runs(bases: &[u8]) -> Vec<Run> {
    let mut runs: Vec<Run> = Vec::new();
    for period in 1..=RUN_PERIOD {
        let least = if period == 1 { RUN_OF_ONE } else { RUN_BASES.max(RUN_COPIES * period) };
        for span in exact_runs(bases, period, least) {
            if !runs.iter().any(|run| run.span.covers(span)) {
                runs.push(Run { span, period, may_grow: true });
            }
        }
    }
    runs
}
