//! How long an allele may be, where the reads leave that open.

use std::fmt;

use super::{Group, Waterfall};
use crate::genotype::{CalledAllele, Note};
use crate::text::commas;

/// In copies, both ends included.
#[derive(Clone, Copy)]
pub(crate) struct Extent {
    pub(crate) low: usize,
    pub(crate) likely: usize,
    /// `None` if the reads set no upper limit.
    pub(crate) high: Option<usize>,
}

impl fmt::Display for Extent {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.high {
            Some(high) => write!(f, "{}-{}", commas(self.low), commas(high)),
            None => write!(f, "{} or more", commas(self.low)),
        }
    }
}

impl CalledAllele {
    /// Whether it lacks the locus, flanks and all.
    pub(crate) fn is_deleted(&self) -> bool {
        self.notes.contains(&Note::Deletion)
    }

    /// `None` if its copies are certain.
    pub(crate) fn extent(&self) -> Option<Extent> {
        let stated = self.interval.map(|it| (it.low, it.high));
        let (low, high) = stated.or(self.estimate.map(|it| (it.low, Some(it.high))))?;
        let likely = self.estimate.map_or(self.count.copies, |it| it.copies);
        (high != Some(low) && !self.is_deleted()).then_some(Extent { low, likely, high })
    }
}

impl Waterfall {
    /// That of the group's allele, if the axis has a place for it.
    pub(crate) fn extent(&self, group: &Group) -> Option<Extent> {
        let allele = self.allele(group).filter(|_| self.samples[group.sample].has_reads)?;
        allele.extent().filter(|_| self.bands.is_placed)
    }

    pub(crate) fn is_deleted(&self, group: &Group) -> bool {
        self.allele(group).is_some_and(CalledAllele::is_deleted)
    }

    /// How far right of the origin an axis must reach to show each likely length, and some of its interval.
    pub(crate) fn estimated_reach(&self) -> usize {
        let extents = self.groups.iter().filter_map(|group| self.extent(group));
        let copies = extents.map(|it| it.high.unwrap_or(usize::MAX).min(it.likely + it.likely / 4));
        copies.max().map_or(0, |copies| self.bands.end_of(copies))
    }
}
