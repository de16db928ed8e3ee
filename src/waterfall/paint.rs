//! Which unit each stretch of a row shows.
//!
//! In a record or a consensus every unit is believed. In a read, a unit that differs from its
//! surroundings is an error, and takes their paint, unless something bears it out.

use std::collections::{HashMap, HashSet};

use super::{Palette, neighbours};
use crate::genotype::{FlanksSeen, Kind, Model, Read, Stretch, Structure};
use crate::loci::Role;
use crate::ordering::Order;
use crate::repeats::structure::Block;
use crate::seq::Span;

/// No error makes this many like units in a row.
const SURE_COPIES: usize = 3;
/// For up to so many bases, errors can look like a listed motif, and like any other or none.
const LISTED_BURST: usize = 50;
const BURST: usize = 100;
/// A read's unit is that of a consensus if it lies within so many units of it, and one in so many bases.
const NEAR_UNITS: usize = 2;
const NEAR_SHARE: usize = 20;
/// An error hardly ever makes just that variant of a longer unit which a consensus has.
const SHORT_UNIT: usize = 6;
/// A read is clean if at most one in this many of its units is neither the motif nor listed.
const CLEAN_UNITS: usize = 20;
/// In a protein, a run of any of these is a neighbour.
const RESIDUES: &[u8] = b"ACDEFGHIKLMNPQRSTVWY";

/// Like units in a row.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct UnitRun {
    pub(crate) span: Span,
    /// Its index in the [`Palette`].
    pub(crate) unit: usize,
    pub(crate) copies: usize,
    /// If not, the bases are misread, or only part of a unit.
    pub(crate) is_exact: bool,
}

pub(super) struct Painter<'a> {
    pub(super) model: &'a Model,
    palette: &'a mut Palette,
    has_reads: bool,
    /// For each variant unit of a consensus, its bases before and after it, each in order.
    believed: HashMap<Vec<u8>, [Vec<usize>; 2]>,
    /// The motifs that fill a stretch of a consensus.
    motifs: HashSet<usize>,
}

impl<'a> Painter<'a> {
    pub(super) fn new(model: &'a Model, palette: &'a mut Palette, has_reads: bool) -> Self {
        Self {
            model,
            palette,
            has_reads,
            believed: HashMap::new(),
            motifs: HashSet::from([Palette::USUAL]),
        }
    }

    /// Takes note of the motifs and the variant units of a consensus.
    pub(super) fn believe(&mut self, bases: &[u8], structure: &Structure) {
        for stretch in &structure.stretches {
            self.motifs.insert(self.palette.index(&stretch.motif, stretch.kind));
            for block in stretch.blocks.iter().filter(|it| !it.pure && !is_partial(stretch, it)) {
                let places = self.believed.entry(bases[block.unit().range()].to_vec()).or_default();
                for (places, at) in places.iter_mut().zip(around(block, bases)) {
                    places.insert(places.partition_point(|&other| other < at), at);
                }
            }
        }
    }

    pub(super) fn consensus(&mut self, consensus: &Read) -> Vec<UnitRun> {
        self.paint(consensus, false, |_, _, _| true)
    }

    /// A read that `is_checked` has a consensus to go by. Any other may show what the locus lists.
    pub(super) fn read(&mut self, read: &Read, is_checked: bool) -> Vec<UnitRun> {
        if !self.has_reads {
            return self.consensus(read);
        }
        let (tract, rules) = (read.tract(), &self.model.rules);
        let is_listed = |block: &Block| {
            rules.motifs.iter().any(|motif| motif.bases == tract[block.unit().range()])
        };
        let errors = read.structure.blocks().filter(|block| !block.pure && !is_listed(block));
        let shows_listed = !is_checked && errors.count() <= 1 + read.count.units / CLEAN_UNITS;
        self.paint(read, is_checked, |painter, stretch, block| {
            block.copies >= SURE_COPIES && block.unit().len() >= stretch.motif.len()
                || shows_listed && is_listed(block)
                || painter.is_in_a_consensus(read, block)
        })
    }

    fn is_in_a_consensus(&self, read: &Read, block: &Block) -> bool {
        let (tract, excerpt) = (read.tract(), &read.excerpt);
        let Some(places) = self.believed.get(&tract[block.unit().range()]) else { return false };
        // Stutter is the commonest error, so an indel must lie just where the consensus has it.
        let period = self.model.period();
        let may_drift = usize::from(block.unit().len() == period);
        let is_near = |side: usize| {
            let at = around(block, tract)[side];
            let slack = NEAR_UNITS * period + may_drift * at / NEAR_SHARE;
            let next = places[side].partition_point(|&place| place + slack < at);
            (excerpt.is_spanning || excerpt.seen == [FlanksSeen::Left, FlanksSeen::Right][side])
                && places[side].get(next).is_some_and(|&place| place <= at + slack)
        };
        period > SHORT_UNIT || is_near(0) || is_near(1)
    }

    fn paint(
        &mut self,
        read: &Read,
        is_checked: bool,
        is_believed: impl Fn(&Self, &Stretch, &Block) -> bool,
    ) -> Vec<UnitRun> {
        let (tract, mut unit_runs) = (read.tract(), Vec::<UnitRun>::new());
        for stretch in &read.structure.stretches {
            let own = self.palette.index(&stretch.motif, stretch.kind);
            let burst = if matches!(stretch.kind, Kind::Listed(_)) { LISTED_BURST } else { BURST };
            if is_checked && stretch.span.len() <= burst && !self.motifs.contains(&own) {
                let around =
                    unit_runs.iter().rev().map(|it| it.unit).find(|it| self.motifs.contains(it));
                self.misread(
                    stretch.span.shifted(read.excerpt.before),
                    around.unwrap_or(Palette::USUAL),
                    &mut unit_runs,
                );
                continue;
            }
            for block in &stretch.blocks {
                let span = block.span.shifted(read.excerpt.before);
                if block.pure || stretch.kind == Kind::NonRepeat {
                    unit_runs.push(UnitRun {
                        span,
                        unit: own,
                        copies: block.copies,
                        is_exact: true,
                    });
                } else if !is_partial(stretch, block) && is_believed(self, stretch, block) {
                    let unit = self.palette.index(&tract[block.unit().range()], Kind::New);
                    unit_runs.push(UnitRun { span, unit, copies: block.copies, is_exact: true });
                } else {
                    self.misread(span, own, &mut unit_runs);
                }
            }
        }
        let motifs: Vec<_> = match self.model.is_protein {
            true => RESIDUES.chunks(1).collect(),
            false => self.model.rules.with_role(Role::Neighbour).collect(),
        };
        for (span, motif) in neighbours::beside(&read.excerpt, &motifs) {
            let unit = self.palette.index(motif, Kind::Listed(Role::Neighbour));
            let copies = (span.len() + motif.len() / 2) / motif.len();
            unit_runs.push(UnitRun { span, unit, copies, is_exact: true });
        }
        unit_runs.order_by_key(|unit_run| unit_run.span.start);
        unit_runs
    }

    /// Adds bases that are taken for copies of `unit`. Neighbouring ones are counted together.
    fn misread(&self, span: Span, unit: usize, unit_runs: &mut Vec<UnitRun>) {
        let joined = unit_runs.pop_if(|last| !last.is_exact && last.unit == unit);
        let span = Span::new(joined.map_or(span.start, |it| it.span.start), span.end);
        let period = self.palette.units[unit].bases.len().max(1);
        let copies = (span.len() + (period - 1) / 2) / period;
        unit_runs.push(UnitRun { span, unit, copies, is_exact: false });
    }
}

/// Whether a block is only the part of a unit with which its stretch starts or ends.
fn is_partial(stretch: &Stretch, block: &Block) -> bool {
    let is_at_an_end = block.span.start == stretch.span.start || block.span.end == stretch.span.end;
    is_at_an_end && block.span.len() < stretch.motif.len()
}

/// How many bases of `tract` lie before a block, and after it.
fn around(block: &Block, tract: &[u8]) -> [usize; 2] {
    [block.span.start, tract.len() - block.span.end]
}
