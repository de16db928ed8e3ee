//! The reads of one locus in one sample, as they come from a file.

use std::sync::Arc;

use super::aligned::{Genome, Resolved, Window};
use super::{LocusExcerpts, Options};
use crate::genotype::Excerpt;
use crate::genotype::evidence::gather::Elsewhere;
use crate::loci::Locus;
use crate::seq::AlignedRead;
use crate::{Progress, Result};

/// Once so many reads reach the tract, its flanks are known, and later reads need not be held whole.
const DEEP: usize = 1000;

pub(super) struct LocusReads<'a> {
    pub(super) locus: &'a Locus,
    pub(super) windows: Vec<Window<'a>>,
    held: Vec<Arc<AlignedRead>>,
    /// How many of those reach the tract.
    depth: usize,
    /// At a deep locus, where it lies, and what was taken from the reads that were not held.
    early: Option<Box<(Resolved, Vec<Excerpt>)>>,
}

impl<'a> LocusReads<'a> {
    pub(super) fn new(locus: &'a Locus, genome: &Genome) -> Self {
        Self { locus, windows: genome.windows(locus), held: Vec::new(), depth: 0, early: None }
    }

    pub(super) fn is_empty(&self) -> bool {
        self.held.is_empty()
    }

    /// Takes a read that lies in one of its windows.
    pub(super) fn push(
        &mut self,
        read: &Arc<AlignedRead>,
        genome: &Genome,
        progress: &Progress,
    ) -> Result<()> {
        if let Some((resolved, excerpts)) = self.early.as_deref_mut()
            && let Some(excerpt) = resolved.gatherer(genome, progress).spanning(read)?
        {
            excerpts.push(excerpt);
            return Ok(());
        }
        self.held.push(Arc::clone(read));
        let reaches = |window: &Window| {
            read.placement.as_ref().is_some_and(|it| it.span.overlaps(window.candidate.span))
        };
        if self.windows.iter().any(reaches) {
            self.depth += 1;
            // A locus that cannot be resolved says so when it is observed.
            if self.depth == DEEP
                && let Ok(Ok(resolved)) =
                    genome.resolve(self.locus, &self.windows, &self.held, progress)
            {
                self.early = Some(Box::new((resolved, Vec::new())));
            }
        }
        Ok(())
    }

    /// The tract in each read. If `elsewhere` fails, it can be asked again.
    pub(super) fn observe(
        &mut self,
        genome: &Genome,
        options: &Options,
        elsewhere: Elsewhere,
        progress: &Progress,
    ) -> Result<LocusExcerpts> {
        let resolved = match self.early.as_deref() {
            Some((resolved, _)) => resolved.clone(),
            None => match genome.resolve(self.locus, &self.windows, &self.held, progress)? {
                Ok(resolved) => resolved,
                Err(is_seen) => {
                    return genome.unplaced(self.locus, is_seen, &self.held, options, progress);
                }
            },
        };
        let mut near: Vec<_> =
            self.held.iter().filter(|it| self.windows[resolved.window].holds(it)).collect();
        near.sort_by_key(|read| read.position);
        let mut gathered = resolved.gatherer(genome, progress).gather(&near, elsewhere)?;
        if let Some((_, early)) = self.early.take().map(|it| *it) {
            // SNVs cannot be sought in a part of the reads: which part depends on their order.
            gathered.excerpts.iter_mut().for_each(|excerpt| excerpt.alignment = None);
            gathered.records += early.len();
            let held = std::mem::replace(&mut gathered.excerpts, early);
            gathered.excerpts.splice(..0, held);
        }
        let observed = LocusExcerpts {
            excerpts: gathered.excerpts,
            library: gathered.library,
            records: gathered.records,
            skipped: gathered.skipped,
            ..LocusExcerpts::new(resolved.target)
        };
        Ok(genome.at(observed, Some(resolved.position), options))
    }
}
