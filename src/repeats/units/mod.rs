//! The alleles of a tandem repeat, aligned unit by unit.
//!
//! Each tract is cut into units, and each distinct unit is a base. The distinct rows of such
//! bases are aligned to their consensus, so that a change in copy number is one gap of whole
//! units. For r distinct rows of n units that takes O(r·n² + r²·n) time.

mod columns;
mod difference;
mod order;
mod pair;
mod variants;

use std::collections::BTreeMap;

use difference::Difference;
pub use variants::{GAP, RARE, Variant};

use crate::text::commas;
use crate::{Error, Progress, Result};

/// The most units in a tract. The table of a pair of rows takes two bytes a cell.
pub const MAX_UNITS: usize = 10_000;
/// The most distinct rows. All pairs of them are compared, to order them.
pub const MAX_GROUPS: usize = 10_000;

/// The index of a [`Variant`].
type Unit = u32;

/// Tracts with the same units.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Group {
    /// The indices of the tracts, in order.
    pub members: Vec<usize>,
    /// For each column, the index of the variant in it, or `None` for a gap.
    pub cells: Vec<Option<usize>>,
}

impl Group {
    /// How many units each member has, partial ones included.
    pub fn units(&self) -> usize {
        self.cells.iter().flatten().count()
    }
}

/// The result of [`align`]. Only the members of its groups depend on the order of the tracts.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct AlignedUnits {
    /// The distinct units, the commonest first.
    pub variants: Vec<Variant>,
    /// The distinct rows, like ones together.
    pub groups: Vec<Group>,
}

impl AlignedUnits {
    /// The number of columns.
    pub fn columns(&self) -> usize {
        self.groups.first().map_or(0, |group| group.cells.len())
    }

    /// A group as text, with a mark or a [`GAP`] for each column.
    pub fn marks(&self, group: &Group) -> String {
        group.cells.iter().map(|cell| cell.map_or(GAP, |unit| self.variants[unit].mark)).collect()
    }

    /// The bases of each group, with gaps. A column is as wide as its longest unit, and a
    /// shorter one has its gap where it then fits that unit best.
    pub fn gapped_letters(&self) -> Vec<Vec<u8>> {
        let mut rows = vec![Vec::new(); self.groups.len()];
        for column in 0..self.columns() {
            let bases = |group: &Group| {
                group.cells[column].map_or(&[][..], |unit| &self.variants[unit].letters)
            };
            let widest = self.groups.iter().map(bases).max_by_key(|unit| unit.len());
            let widest = widest.unwrap_or_default();
            for (row, unit) in rows.iter_mut().zip(self.groups.iter().map(bases)) {
                let (before, after) = unit.split_at(Difference::between(unit, widest).gap_at);
                row.extend(before);
                row.extend(std::iter::repeat_n(GAP as u8, widest.len() - unit.len()));
                row.extend(after);
            }
        }
        rows
    }
}

/// Cuts `tracts`, which lie on the strand of `motif`, into units and aligns them.
///
/// Where a gap could stand in several places it stands furthest right, so of a doubled unit the
/// first copy keeps its column. Input past [`MAX_UNITS`] or [`MAX_GROUPS`] is refused.
///
/// ```
/// use repscope::{Progress, repeats::units};
///
/// let tracts = ["CAGCAGCATCAGCAA", "CAGCAGCAGCAGCATCAGCAA", "CAGCAGCATCAGCAA"];
/// let aligned = units::align(&tracts, b"CAG", &Progress::default())?;
/// let rows: Vec<_> = aligned.groups.iter().map(|group| aligned.marks(group)).collect();
/// assert_eq!(rows, ["aa--cab", "aaaacab"]);
/// assert_eq!(aligned.groups[0].members, [0, 2]);
/// # Ok::<(), repscope::Error>(())
/// ```
pub fn align(
    tracts: &[impl AsRef<[u8]>],
    motif: &[u8],
    progress: &Progress,
) -> Result<AlignedUnits> {
    let mut members = BTreeMap::<&[u8], Vec<usize>>::new();
    for (index, tract) in tracts.iter().enumerate() {
        members.entry(tract.as_ref()).or_default().push(index);
    }
    check_limit(members.len(), MAX_GROUPS, "distinct tracts")?;
    let distinct: Vec<_> = members.iter().map(|(&tract, members)| (tract, members.len())).collect();
    let (variants, rows) = variants::spell(&distinct, motif, progress)?;
    check_limit(rows.iter().map(Vec::len).max().unwrap_or(0), MAX_UNITS, "units in a tract")?;

    let rows: Vec<_> = rows.iter().map(Vec::as_slice).collect();
    let aligned = columns::align(&rows, &variants, progress)?;
    let mut members: Vec<_> = members.into_values().collect();
    let group = |row: usize| Group {
        members: std::mem::take(&mut members[row]),
        cells: aligned[row].iter().map(|&u| (u != columns::EMPTY).then_some(u as usize)).collect(),
    };
    let groups = order::like_together(&aligned, progress)?.into_iter().map(group).collect();
    Ok(AlignedUnits { variants, groups })
}

fn check_limit(count: usize, limit: usize, what: &str) -> Result<()> {
    if count <= limit {
        return Ok(());
    }
    let (count, limit) = (commas(count), commas(limit));
    Err(Error::TooLarge(format!("{count} {what} are too many to align; the limit is {limit}")))
}
