//! The ranges of a locus, placed on the axis of a waterfall.

use super::{Group, Palette};
use crate::genotype::Model;
use crate::loci::{Class, Counting};
use crate::ordering::Order;
use crate::text::as_text;

/// The axis reaches this far past the threshold of disease, in percent, to have room for its name.
const ROOM_PERCENT: usize = 135;

#[derive(Default)]
pub(crate) struct Bands {
    /// The least copies of each class, in order. A tract has the class in which its last copy lies.
    pub(crate) starts: Vec<(usize, Class)>,
    /// The motif or interruption that the ranges hold for, if they do not hold for every allele.
    pub(crate) condition: String,
    /// If not, no row holds the motif that they count, and so they have no place on the axis.
    pub(crate) is_placed: bool,
    /// The bases between the origin and the first copy, and those of a copy.
    offset: usize,
    period: usize,
}

impl Bands {
    /// Where the ranges differ by motif, they are those of the worst and longest allele.
    pub(super) fn new(model: &Model, groups: &[Group], palette: &Palette) -> Self {
        let (rules, is_inserted) = (&model.rules, model.rules.counting == Counting::Inserted);
        let leaders = groups.iter().filter_map(|it| it.consensus.as_ref().or(it.rows.first()));
        let worst = leaders.max_by_key(|row| {
            (
                row.read.count.copies > 0,
                row.read.allele.is_some(),
                row.read.class,
                row.read.count.copies,
            )
        });
        let counted =
            worst.and_then(|row| row.read.count.by_motif.iter().rev().max_by_key(|it| it.1));
        let counted = counted.filter(|it| it.1 > 0).map(|it| &it.0);
        let other = rules.other_ranges.iter().find(|other| Some(&other.0) == counted);
        let ranges = other.map_or(&rules.ranges, |other| &other.1);

        let borders =
            ranges.iter().flat_map(|it| [Some(it.min), it.max.map(|max| max.saturating_add(1))]);
        let mut borders: Vec<_> = borders.flatten().chain([0]).collect();
        borders.order();
        let band = |copies| Some((copies, rules.class_by(ranges, copies)?));
        let mut starts: Vec<_> = borders.into_iter().filter_map(band).collect();
        starts.dedup_by_key(|start| start.1);
        // Harmless motifs pass any band unharmed, so only those that matter are drawn over them.
        let own = worst.and_then(|row| row.read.class).filter(|&class| class > Class::Normal);
        let mildest = own.map_or(Class::Premutation, |own| own.min(Class::Premutation));
        let is_idle = |band: &&(usize, Class)| {
            ranges.is_empty() || is_inserted && (band.0 <= 1 || band.1 < mildest)
        };
        starts.drain(..starts.iter().take_while(is_idle).count());

        if model.is_protein
            && groups.iter().flat_map(|it| &it.rows).all(|it| it.read.class.is_none())
        {
            starts.clear();
        }

        let mut bands =
            Self { starts, is_placed: true, period: model.motif.len(), ..Self::default() };
        match &rules.counting {
            Counting::Inserted => {
                let motif = counted.unwrap_or(&model.motif);
                let start = worst.and_then(|row| {
                    let own =
                        row.unit_runs.iter().filter(|it| palette.units[it.unit].bases == *motif);
                    let mut long = own.filter(|unit_run| unit_run.copies > 1);
                    long.next().map(|unit_run| unit_run.span.start.saturating_sub(row.origin))
                });
                bands.condition = as_text(motif).into_owned();
                (bands.is_placed, bands.offset) = (start.is_some(), start.unwrap_or(0));
                bands.period = motif.len();
            }
            // The axis of a protein counts all its glutamines, also those that close the tract.
            Counting::Before(closing) if model.is_protein => {
                let thresholds = bands.starts.iter_mut().filter(|band| band.0 > 0);
                thresholds.for_each(|band| band.0 = band.0.saturating_add(closing.len()));
            }
            _ => {}
        }
        if let Some((interruption, _)) = other.filter(|_| !is_inserted) {
            bands.condition = format!("with {}", as_text(interruption));
        }
        bands
    }

    /// How far from the origin so many copies end.
    pub(crate) fn end_of(&self, copies: usize) -> usize {
        copies.saturating_mul(self.period).saturating_add(self.offset)
    }

    /// How far from the origin the last of so many copies starts.
    pub(crate) fn start_of(&self, copies: usize) -> usize {
        self.end_of(copies.saturating_sub(1))
    }

    /// The last band, if it is worse than normal.
    pub(crate) fn worst(&self) -> Option<(usize, Class)> {
        self.starts.last().copied().filter(|band| band.1 != Class::Normal)
    }

    /// How many bases an axis should show of rows that need `needed`: as many thresholds as lie
    /// within `most`.
    pub(crate) fn reach(&self, needed: usize, most: usize) -> usize {
        let ends =
            self.starts.iter().map(|band| self.end_of(band.0).saturating_mul(ROOM_PERCENT) / 100);
        ends.filter(|&end| self.is_placed && end <= most).fold(needed, usize::max)
    }
}
