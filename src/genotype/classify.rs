//! The class of a tract. `normal` and `pathogenic` are claims, and need facts; else it is `uncertain`.

use super::{Count, Model};
use crate::loci::{Class, Counting, Ranges};

/// The share of its copies, in percent, that a tract must have as plain repeat to be classed by all of them.
const FIRM_PERCENT: usize = 85;

impl Model {
    /// The class of a whole tract; `None` at a locus without ranges.
    pub(crate) fn classify(&self, count: &Count) -> Option<Class> {
        let class = self.worst(count, |ranges, copies| self.rules.class_by(ranges, copies))?;
        let by_firm = self.rules.class_by(&self.rules.ranges, count.firm);
        let is_firm = 100 * count.firm >= FIRM_PERCENT * count.copies || by_firm >= Some(class);
        let is_usual = self.baseline.copies == Some(count.copies) && !self.rules.ranges.is_empty();
        Some(match class {
            _ if count.has_unlisted && class < Class::Premutation => Class::Uncertain,
            Class::Uncertain if is_usual => Class::Normal,
            Class::Normal => Class::Normal,
            _ if is_firm => class,
            _ => Class::Uncertain,
        })
    }

    /// The class of every tract that starts like this part of one, if they all have the same.
    pub(crate) fn classify_part(&self, count: &Count) -> Option<Class> {
        let class_from =
            |ranges: &Ranges, copies: usize| self.rules.class_from(ranges, copies.min(count.firm));
        let class = self.worst(count, class_from).filter(|&class| class != Class::Normal)?;
        // An interruption may lie in the part that is not seen.
        let mut unseen =
            self.rules.other_ranges.iter().filter(|_| self.rules.counting != Counting::Inserted);
        unseen.all(|(_, ranges)| class_from(ranges, count.copies) == Some(class)).then_some(class)
    }

    pub(super) fn is_normal(&self, copies: usize) -> bool {
        self.rules.class_by(&self.rules.ranges, copies) == Some(Class::Normal)
    }

    /// Whether some count from `least` to `most` is, or may become, a cause of disease.
    pub(super) fn may_be_pathogenic(&self, least: usize, most: usize) -> bool {
        let ranges = &self.rules.ranges;
        ranges.is_empty()
            || ranges.classes_within(least, most).any(|class| class >= Class::Premutation)
    }

    fn worst(
        &self,
        count: &Count,
        class_of: impl Fn(&Ranges, usize) -> Option<Class>,
    ) -> Option<Class> {
        let by_motif = |(motif, copies): &(Vec<u8>, usize)| {
            let own = self.rules.other_ranges.iter().find(|(other, _)| other == motif);
            class_of(own.map_or(&self.rules.ranges, |(_, ranges)| ranges), *copies)
        };
        match count.by_motif.is_empty() {
            true => class_of(&self.rules.ranges, count.copies),
            false => count.by_motif.iter().filter_map(by_motif).max(),
        }
    }
}
