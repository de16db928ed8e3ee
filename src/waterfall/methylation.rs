//! The methylation of a consensus, and the grades in which a level is shown.

use super::Row;
use crate::genotype::Excerpt;
use crate::seq::Span;

/// What each grade means, in percent of 5mC.
pub(crate) const METHYLATION_GRADES: [&str; 4] = ["0-25%", "25-50%", "50-75%", "75-100%"];
/// A read's CpG is one of the consensus if it is placed within this many bases of it.
const NEAR: usize = 3;

/// The index in [`METHYLATION_GRADES`] of a level from 0 to 255.
pub(crate) fn methylation_grade(level: u8) -> usize {
    usize::from(level) * METHYLATION_GRADES.len() / 256
}

impl Excerpt {
    /// The mean level of the CpGs that have a base in `span`.
    pub(crate) fn level_in(&self, span: Span) -> Option<u8> {
        let [first, end] = [span.start.saturating_sub(1), span.end]
            .map(|at| self.methylation.partition_point(|call| (call.0 as usize) < at));
        let sum: usize = self.methylation[first..end].iter().map(|call| usize::from(call.1)).sum();
        sum.checked_div(end - first).map(|mean| mean as u8)
    }
}

/// The mean level of each CpG of a consensus in `rows`, whose tracts are stretched to its length.
pub(super) fn mean_levels(consensus: &Excerpt, rows: &[Row]) -> Vec<(u32, u8)> {
    let pairs = consensus.bases.windows(2).enumerate();
    let sites: Vec<_> = pairs.filter(|pair| pair.1 == b"CG").map(|pair| pair.0).collect();
    let (mut sums, length) = (vec![(0, 0); sites.len()], consensus.span.len());
    for row in rows {
        let tract = row.tract();
        for &(at, level) in &row.read.excerpt.methylation {
            let at = at as usize;
            let place = match at.checked_sub(tract.start) {
                None => consensus.before.checked_sub(tract.start - at),
                Some(inside) if at < tract.end => {
                    Some(consensus.before + inside * length / tract.len())
                }
                Some(_) => Some(consensus.before + length + at - tract.end),
            };
            let Some(place) = place else { continue };
            let first = sites.partition_point(|&site| site + NEAR < place);
            let near = (first..sites.len()).take_while(|&site| sites[site] <= place + NEAR);
            if let Some(site) = near.min_by_key(|&site| sites[site].abs_diff(place)) {
                sums[site] = (sums[site].0 + usize::from(level), sums[site].1 + 1);
            }
        }
    }
    let mean = |(site, (sum, calls)): (usize, (usize, usize))| {
        Some((site as u32, sum.checked_div(calls)? as u8))
    };
    sites.into_iter().zip(sums).filter_map(mean).collect()
}
