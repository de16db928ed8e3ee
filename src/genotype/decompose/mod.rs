//! Decomposing a tract into the motifs of its locus, those that it does not list, and non-repeat insertions.

mod count;
mod discover;
mod segment;

use crate::loci::Role;
use crate::repeats::structure::{Block, Edit, blocks_and_path, spell};
use crate::seq::Span;
pub(crate) use count::Count;

use super::Model;

/// Bases are a non-repeat insertion where more than one in this many is an edit, if there are this many of them.
const BASES_PER_EDIT: isize = 4;
const FOREIGN_BASES: usize = 12;
const FOREIGN_SCORE: isize = 9;
/// Random bases need at least this many edits in a hundred to become a repeat: of a short
/// period, and of a long one, whose diverged units come nearer to that.
const UNRELATED_PERCENT: [usize; 2] = [38, 47];
/// The diverged units of a longer period are as far from their motif as random bases are.
const TELLING_PERIOD: usize = 20;
/// A read is searched for new motifs if it has this many edits in so many bases.
const SUSPECT_EDITS: usize = 5;
const SUSPECT_BASES: usize = 40;
/// Up to this period, a misread unit may have any length, and units are counted by their bases.
pub(super) const SHORT_PERIOD: usize = 6;

/// How far the bases can be trusted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Source {
    Read,
    Consensus,
}

/// Whether the bases are the whole tract.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum TractEnds {
    Closed,
    /// Its start is missing.
    OpenLeft,
    /// Its end is missing, and perhaps its start.
    OpenRight,
}

/// What fills a stretch.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Listed(Role),
    /// A motif that the locus does not list.
    New,
    /// No repeat.
    NonRepeat,
}

/// A part of a tract that repeats one motif.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Stretch {
    pub(crate) span: Span,
    /// Spelled the same in every read; empty in a non-repeat insertion.
    pub(crate) motif: Vec<u8>,
    pub(crate) kind: Kind,
    /// Its units, which tile `span`. Those that are `pure` are exact copies of `motif`.
    pub(crate) blocks: Vec<Block>,
    /// How many units it holds, misread ones included.
    pub(crate) units: usize,
}

/// The stretches of a tract, in order.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Structure {
    pub(crate) stretches: Vec<Stretch>,
    /// How far the bases are from pure repeats.
    pub(super) edits: usize,
    source: Source,
    ends: TractEnds,
}

impl Structure {
    pub(crate) fn of(bases: &[u8], model: &Model, source: Source, ends: TractEnds) -> Self {
        let mut motifs: Vec<_> =
            model.repeats().into_iter().map(|(motif, role)| (motif, Kind::Listed(role))).collect();
        let (mut stretches, mut edits) = cut(bases, &motifs, model);
        let is_suspect = match source {
            Source::Consensus => edits.len() >= 3,
            Source::Read => edits
                .windows(SUSPECT_EDITS)
                .any(|near| near[SUSPECT_EDITS - 1] - near[0] < SUSPECT_BASES),
        };
        let found = if is_suspect { discover::new_motifs(bases, model) } else { Vec::new() };
        let least = least_unlisted(model, bases.len());
        if !found.is_empty() {
            motifs.extend(found.iter().map(|(motif, kind)| (&motif[..], *kind)));
            let recut = cut(bases, &motifs, model);
            let new = recut.0.iter().filter(|it| it.kind == Kind::New).map(|it| it.span.len());
            if !model.baseline.is_degenerate || new.sum::<usize>() >= least {
                (stretches, edits) = recut;
            }
        }
        let mut insertions = non_repeat_spans(&edits);
        // A long unit may have a diverged part, and is still a unit.
        insertions.retain(|span| span.len() >= model.period());
        // A degenerate repeat stays copies where the reference has it too, but unrelated bases never do.
        if insertions.iter().map(|span| span.len()).sum::<usize>() < least {
            insertions.retain(|&span| is_unrelated(span, &edits, model.period()));
        }
        if !insertions.is_empty() {
            stretches = stretches.into_iter().flat_map(|it| it.without(&insertions)).collect();
        }
        let is_alone = stretches.len() == 1;
        for stretch in &mut stretches {
            let period = stretch.motif.len();
            let is_rounded =
                ends == TractEnds::Closed && (is_alone || stretch.motif == motifs[0].0);
            let slack = if is_rounded { period.saturating_sub(1) / 2 } else { 0 };
            stretch.units = stretch
                .units_with(slack, if is_alone && is_rounded { model.baseline.spare } else { 0 });
        }
        Self { stretches, edits: edits.len(), source, ends }
    }

    /// The units of all stretches, which tile the tract.
    pub(crate) fn blocks(&self) -> impl Iterator<Item = &Block> {
        self.stretches.iter().flat_map(|stretch| &stretch.blocks)
    }

    /// The tract spelled out, as in `(CAG)21 CAA CAG`.
    pub(crate) fn spell(&self, bases: &[u8]) -> String {
        spell(bases, &self.blocks().copied().collect::<Vec<_>>())
    }

    /// The bases in the stretches of `motif`.
    pub(super) fn bases_of(&self, motif: &[u8]) -> usize {
        self.stretches.iter().filter(|it| it.motif == motif).map(|it| it.span.len()).sum()
    }

    pub(super) fn unlisted_bases(&self) -> usize {
        let unlisted =
            self.stretches.iter().filter(|it| matches!(it.kind, Kind::New | Kind::NonRepeat));
        unlisted.map(|stretch| stretch.span.len()).sum()
    }

    pub(super) fn spare_bases(&self) -> usize {
        match &self.stretches[..] {
            [only] if only.kind != Kind::NonRepeat => only.loose_bases().1 % only.motif.len(),
            _ => 0,
        }
    }
}

/// How many unlisted bases are news in an allele of `length`, given those of the reference.
fn least_unlisted(model: &Model, length: usize) -> usize {
    let by_chance = if model.baseline.is_degenerate { length / 4 } else { 0 };
    model.baseline.unlisted * 5 / 4 + FOREIGN_BASES.max(by_chance)
}

/// The stretches, and the positions of their edits.
fn cut(bases: &[u8], motifs: &[(&[u8], Kind)], model: &Model) -> (Vec<Stretch>, Vec<usize>) {
    let (mut stretches, mut edits) = (Vec::new(), Vec::new());
    for (span, index) in
        with_neighbours(segment::by_motif(bases, motifs, model.alphabet()), bases, motifs)
    {
        let (motif, kind) = motifs[index];
        let (mut blocks, path) = blocks_and_path(&bases[span.range()], motif, !model.is_protein);
        blocks.iter_mut().for_each(|block| *block = block.shifted(span.start));
        edits.extend(path.edits.iter().map(|edit: &Edit| span.start + edit.at.min(span.len() - 1)));
        stretches.push(Stretch { span, motif: motif.to_vec(), kind, blocks, units: 0 });
    }
    (stretches, edits)
}

/// Takes the copies of a neighbouring repeat off the ends, where one or two would pass for variant units.
fn with_neighbours(
    mut parts: Vec<(Span, usize)>,
    bases: &[u8],
    motifs: &[(&[u8], Kind)],
) -> Vec<(Span, usize)> {
    let is_neighbour = |index: usize| motifs[index].1 == Kind::Listed(Role::Neighbour);
    for index in (0..motifs.len())
        .filter(|&index| is_neighbour(index) && motifs[index].0.len() == motifs[0].0.len())
    {
        let unit = motifs[index].0;
        if let Some((span, _)) = parts.last_mut().filter(|it| !is_neighbour(it.1)) {
            let length = unit.len()
                * bases[span.range()].rchunks(unit.len()).take_while(|it| *it == unit).count();
            if (1..span.len()).contains(&length) {
                span.end -= length;
                parts.push((Span::new(bases.len() - length, bases.len()), index));
            }
        }
        if let Some((span, _)) = parts.first_mut().filter(|it| !is_neighbour(it.1)) {
            let length = unit.len()
                * bases[span.range()].chunks(unit.len()).take_while(|it| *it == unit).count();
            if (1..span.len()).contains(&length) {
                span.start += length;
                parts.insert(0, (Span::new(0, length), index));
            }
        }
    }
    parts
}

/// Whether `span` is about as far from the repeat as random bases are, over more than one unit.
fn is_unrelated(span: Span, edits: &[usize], period: usize) -> bool {
    let before = |position: usize| edits.partition_point(|&at| at < position);
    period <= TELLING_PERIOD
        && span.len() >= FOREIGN_BASES.max(2 * period)
        && 100 * (before(span.end) - before(span.start))
            >= UNRELATED_PERCENT[usize::from(period > SHORT_PERIOD)] * span.len()
}

/// The stretches in which edits are dense, each from its first edit to its last.
fn non_repeat_spans(edits: &[usize]) -> Vec<Span> {
    let (mut spans, mut next) = (Vec::new(), 0);
    while let Some(&start) = edits.get(next) {
        let (mut best, mut last) = (0, next);
        for (index, &at) in edits.iter().enumerate().skip(next) {
            let score = (index - next + 1) as isize * BASES_PER_EDIT - (at + 1 - start) as isize;
            if score <= 0 || score < best - 4 * FOREIGN_SCORE {
                break;
            }
            if score > best {
                (best, last) = (score, index);
            }
        }
        if best >= FOREIGN_SCORE {
            spans.push(Span::new(start, edits[last] + 1));
        }
        next = last + 1;
    }
    spans
}

impl Stretch {
    /// Itself, with the units that touch `insertions` made into stretches of their own.
    fn without(self, insertions: &[Span]) -> Vec<Self> {
        let is_inserted = |block: &Block| {
            let next = insertions.partition_point(|span| span.end <= block.span.start);
            insertions.get(next).is_some_and(|span| {
                if block.pure { span.covers(block.span) } else { span.overlaps(block.span) }
            })
        };
        let part = |blocks: &[Block]| {
            let span = Span::new(blocks[0].span.start, blocks[blocks.len() - 1].span.end);
            if !is_inserted(&blocks[0]) {
                return Self { span, motif: self.motif.clone(), blocks: blocks.to_vec(), ..self };
            }
            let blocks = vec![Block { span, copies: 1, pure: false }];
            Self { span, motif: Vec::new(), kind: Kind::NonRepeat, blocks, units: 0 }
        };
        self.blocks.chunk_by(|a, b| is_inserted(a) == is_inserted(b)).map(part).collect()
    }

    /// The units that are no exact copies, and the bases of those at the two ends, which are not among them.
    ///
    /// With a short period, each run of such units counts as the nearest whole number, so that
    /// inserted and deleted bases do not add up along a read.
    fn loose_bases(&self) -> (usize, usize) {
        let period = self.motif.len();
        let rounded = |bases: usize| (bases + (period - 1) / 2) / period;
        if period > SHORT_PERIOD {
            let last = self.blocks.len().saturating_sub(1);
            let (mut units, mut ends) = (0, 0);
            for (index, block) in self.blocks.iter().enumerate().filter(|(_, block)| !block.pure) {
                match (index == 0 || index == last) && block.copies == 1 {
                    true => ends += block.span.len(),
                    false => units += block.copies * rounded(block.unit().len()),
                }
            }
            return (units, ends);
        }
        let bases = |run: &[Block]| run.iter().map(|block| block.span.len()).sum::<usize>();
        let mut runs = self.blocks.split(|block| block.pure).map(bases);
        let ends = runs.next().unwrap_or(0) + runs.next_back().unwrap_or(0);
        match period {
            // One base more and one less look alike here, so only their sum tells.
            1 | 2 => (0, ends + runs.sum::<usize>()),
            _ => (runs.map(rounded).sum(), ends),
        }
    }

    /// The two ends count as one run: together they make a unit when the stretch starts in another phase.
    fn units_with(&self, slack: usize, spare: usize) -> usize {
        if self.kind == Kind::NonRepeat {
            return 0;
        }
        let (inner, ends) = self.loose_bases();
        self.pure() + inner + (ends + slack).saturating_sub(spare) / self.motif.len()
    }

    fn pure(&self) -> usize {
        self.blocks.iter().filter(|block| block.pure).map(|block| block.copies).sum()
    }
}
