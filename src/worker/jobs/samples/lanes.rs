//! The genotypes around the view. They are made in blocks, which are kept while the view is near.

use std::collections::BTreeMap;
use std::ops::Range;

use crate::Result;
use crate::loci::Catalog;
use crate::ordering::Order;
use crate::repeats::tandem::Params;
use crate::scan::{Samples, Site, Stretch, diseases};
use crate::seq::{Intervals, Sequence, Span};
use crate::worker::jobs::{Repeats, SavedRepeats};
use crate::worker::{Context, Job, Shared};

const BLOCK: usize = 4096;
/// So many blocks share one reading of the files.
const BATCH: usize = 8;
/// So many blocks on each side of the view are genotyped after it, for the next move.
const AHEAD: usize = 8;
/// No block is made or kept that is more than so many from the cursor.
const REACH: usize = 256;

/// All that the genotypes of a record depend on.
#[derive(Clone, PartialEq)]
pub(crate) struct LaneInputs {
    pub(crate) samples: Shared<Samples>,
    pub(crate) record: usize,
    /// The contig, and the position on it of the record's first base.
    pub(crate) place: (String, usize),
    pub(crate) tandem: Params,
    pub(crate) saved: Option<Shared<SavedRepeats>>,
}

struct Block {
    sites: Vec<Shared<Site>>,
    /// For each sample, why its file could not be read.
    failures: Vec<Option<String>>,
}

/// Positions are those of the whole record.
pub(crate) struct SampleLanes {
    pub(crate) inputs: LaneInputs,
    blocks: BTreeMap<usize, Shared<Block>>,
    pub(crate) sites: Vec<Shared<Site>>,
    pub(crate) lane: Intervals,
}

fn blocks_of(span: Span) -> Range<usize> {
    span.start / BLOCK..span.end.div_ceil(BLOCK)
}

impl SampleLanes {
    fn new(inputs: &LaneInputs, blocks: &BTreeMap<usize, Shared<Block>>) -> Self {
        let mut sites: Vec<_> = blocks.values().flat_map(|block| block.sites.clone()).collect();
        sites.order_by_key(|site| site.span);
        let lane = sites.iter().map(|site| site.span).collect();
        Self { inputs: inputs.clone(), blocks: blocks.clone(), sites, lane }
    }

    pub(crate) fn has(&self, position: usize) -> bool {
        self.blocks.contains_key(&(position / BLOCK))
    }

    /// The stretch around `position` that has been genotyped without a gap.
    pub(crate) fn done_around(&self, position: usize) -> Option<Span> {
        let (here, has) = (position / BLOCK, |block: &usize| self.blocks.contains_key(block));
        let (first, last) =
            ((0..=here).rev().take_while(has).last()?, (here..).take_while(has).last()?);
        Some(Span::new(first * BLOCK, (last + 1) * BLOCK))
    }

    pub(crate) fn failure(&self, sample: usize, span: Span) -> Option<&str> {
        self.blocks
            .range(blocks_of(span))
            .find_map(|block| block.1.failures.get(sample)?.as_deref())
    }
}

pub(crate) struct LanesJob {
    inputs: LaneInputs,
    sequence: Shared<Sequence>,
    repeats: Shared<Repeats>,
    catalog: Shared<Catalog>,
    /// The blocks in view, and all that are wanted.
    view: Range<usize>,
    wanted: Range<usize>,
    cursor: usize,
    earlier: Option<Shared<SampleLanes>>,
}

/// The rest only saves work, or orders it.
impl PartialEq for LanesJob {
    fn eq(&self, other: &Self) -> bool {
        self.inputs == other.inputs && (&self.view, &self.wanted) == (&other.view, &other.wanted)
    }
}

impl LanesJob {
    /// For the `window` and `cursor` of `sequence`; `None` if `earlier` has all that is needed.
    pub(crate) fn new(
        inputs: LaneInputs,
        (sequence, length): (&Shared<Sequence>, usize),
        repeats: &Shared<Repeats>,
        catalog: &Shared<Catalog>,
        (window, cursor): (Span, usize),
        earlier: Option<&Shared<SampleLanes>>,
    ) -> Option<Self> {
        // A repeat at the edge of what was searched may be cut short.
        let searched = repeats.searched.shifted(sequence.offset);
        let first = if searched.start == 0 { 0 } else { searched.start.div_ceil(BLOCK) + 1 };
        let end = if searched.end >= length {
            length.div_ceil(BLOCK)
        } else {
            (searched.end / BLOCK).saturating_sub(1)
        };
        let cursor = (sequence.offset + cursor) / BLOCK;
        // In strides, so that a move in a wide view seldom starts the job anew.
        let middle = cursor / BATCH * BATCH;
        let (first, end) = (first.max(middle.saturating_sub(REACH)), end.min(middle + REACH));
        let entering =
            repeats.lane.overlapping(window).next().map(|it| repeats.list[it].span.start);
        let window = Span::new(entering.unwrap_or(window.start).min(window.start), window.end);
        let view = blocks_of(window.shifted(sequence.offset));
        let wanted = view.start.saturating_sub(AHEAD).max(first)..(view.end + AHEAD).min(end);
        let is_missing = |block| earlier.is_none_or(|it| !it.blocks.contains_key(&block));
        wanted.clone().any(is_missing).then(|| Self {
            inputs,
            sequence: sequence.clone(),
            repeats: repeats.clone(),
            catalog: catalog.clone(),
            view,
            wanted,
            cursor,
            earlier: earlier.cloned(),
        })
    }

    /// The missing blocks that are needed first: those in view, from the cursor outward.
    fn next_batch(&self, blocks: &BTreeMap<usize, Shared<Block>>) -> Option<Range<usize>> {
        let is_missing = |block: &usize| self.wanted.contains(block) && !blocks.contains_key(block);
        let rank = |block: &usize| (!self.view.contains(block), block.abs_diff(self.cursor));
        let nearest = self.wanted.clone().filter(is_missing).min_by_key(rank)?;
        let joins = |block: &usize| is_missing(block) && rank(block).0 == rank(&nearest).0;
        let reach = if nearest == self.cursor { BATCH / 2 } else { BATCH };
        let first = (0..=nearest).rev().take_while(joins).take(reach).last()?;
        Some(first..(first..).take_while(joins).take(BATCH).last()? + 1)
    }
}

impl Job for LanesJob {
    type Output = SampleLanes;
    const NAME: &'static str = "samples";
    const PARALLEL: bool = true;

    fn run(&self, context: &Context<Self>) -> Result<SampleLanes> {
        let Self { inputs, sequence, repeats, .. } = self;
        let mut blocks = self.earlier.as_ref().map(|it| it.blocks.clone()).unwrap_or_default();
        blocks.retain(|block, _| block.abs_diff(self.cursor) <= REACH + BATCH);
        let missing = self.wanted.clone().filter(|block| !blocks.contains_key(block)).count();
        context.progress.begin("", missing as u64);
        let (diseases, (contig, origin)) = (diseases(&self.catalog), &inputs.place);
        while let Some(batch) = self.next_batch(&blocks) {
            let span = Span::new(batch.start * BLOCK, batch.end * BLOCK);
            let before =
                |at: usize| repeats.list.partition_point(|it| sequence.offset + it.span.start < at);
            let own = repeats.list[before(span.start)..before(span.end)].iter();
            let own: Vec<_> =
                own.map(|it| (it.span.shifted(sequence.offset), it.motif.clone())).collect();
            let stretch = Stretch { sequence, contig, origin: *origin, span };
            let (sites, failures) =
                inputs.samples.sites(stretch, &own, &diseases, context.progress)?;
            let mut sites = sites.into_iter().map(Shared::new).peekable();
            for block in batch.clone() {
                let is_own = |site: &Shared<Site>| site.found_at / BLOCK <= block;
                let sites = std::iter::from_fn(|| sites.next_if(is_own)).collect();
                blocks.insert(block, Shared::new(Block { sites, failures: failures.clone() }));
            }
            context.progress.advance(batch.len() as u64)?;
            context.publish(SampleLanes::new(inputs, &blocks));
        }
        Ok(SampleLanes::new(inputs, &blocks))
    }
}
