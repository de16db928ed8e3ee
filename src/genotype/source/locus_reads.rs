//! The reads of one locus in one sample, as they come from a file.

use std::sync::Arc;

use super::gather::Elsewhere;
use super::genome::Genome;
use super::resolve::{ResolvedLocus, Window};
use super::{LocusExcerpts, Options};
use crate::genotype::Excerpt;
use crate::loci::Locus;
use crate::ordering::Order;
use crate::seq::AlignedRead;
use crate::{Progress, Result};

/// Once so many reads reach the tract, its flanks are known, and later reads need not be held whole.
const DEEP: usize = 1000;

pub(super) struct LocusReads<'a> {
    locus: &'a Locus,
    genome: &'a Genome,
    options: &'a Options,
    pub(super) windows: Vec<Window<'a>>,
    held: Vec<Arc<AlignedRead>>,
    /// How many of those reach the tract.
    depth: usize,
    /// At a deep locus, where it lies, and what was taken from the reads that were not held.
    early: Option<Box<(ResolvedLocus<'a>, Vec<Excerpt>)>>,
}

impl<'a> LocusReads<'a> {
    pub(super) fn new(locus: &'a Locus, genome: &'a Genome, options: &'a Options) -> Self {
        let windows = genome.windows(locus);
        Self { locus, genome, options, windows, held: Vec::new(), depth: 0, early: None }
    }

    pub(super) fn is_empty(&self) -> bool {
        self.held.is_empty()
    }

    /// Takes a read that lies in one of its windows.
    pub(super) fn push(&mut self, read: &Arc<AlignedRead>, progress: &Progress) -> Result<()> {
        if let Some((resolved, excerpts)) = self.early.as_deref_mut()
            && let Some(excerpt) =
                resolved.spanning(read, self.options.keeps_duplicates, progress)?
        {
            excerpts.push(excerpt);
            return Ok(());
        }
        self.held.push(Arc::clone(read));
        let reaches = |window: &Window| {
            read.placement.as_ref().is_some_and(|it| it.span.overlaps(window.tract))
        };
        if self.windows.iter().any(reaches) {
            self.depth += 1;
            // A locus that cannot be resolved says so when it is observed.
            if self.depth == DEEP
                && let Ok(Ok(resolved)) =
                    self.genome.resolve(self.locus, &self.windows, &self.held, progress)
            {
                self.early = Some(Box::new((resolved, Vec::new())));
            }
        }
        Ok(())
    }

    /// The tract in each read. If `elsewhere` fails, it can be asked again.
    pub(super) fn observe(
        &mut self,
        elsewhere: Elsewhere,
        progress: &Progress,
    ) -> Result<LocusExcerpts> {
        let Self { locus, genome, options, .. } = *self;
        let resolved = match self.early.as_deref() {
            Some((resolved, _)) => resolved.clone(),
            None => match genome.resolve(locus, &self.windows, &self.held, progress)? {
                Ok(resolved) => resolved,
                Err(is_seen) => {
                    return genome.unplaced(locus, is_seen, &self.held, options, progress);
                }
            },
        };
        let mut near: Vec<_> = self.held.iter().filter(|it| resolved.window.holds(it)).collect();
        near.order_by_key(|read| read.position);
        let position = resolved.position.clone();
        let mut observed = resolved.gather(&near, elsewhere, options.keeps_duplicates, progress)?;
        if let Some((_, early)) = self.early.take().map(|it| *it) {
            // SNVs cannot be sought in a part of the reads: which part depends on their order.
            observed.excerpts.iter_mut().for_each(|excerpt| excerpt.alignment = None);
            observed.records += early.len();
            let held = std::mem::replace(&mut observed.excerpts, early);
            observed.excerpts.splice(..0, held);
        }
        Ok(genome.at(observed, Some(position), options))
    }
}
