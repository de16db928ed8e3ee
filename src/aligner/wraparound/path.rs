//! An alignment of bases to an endlessly repeated motif, held as its edits.

use crate::seq::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Change {
    /// A base that the motif lacks.
    Insertion,
    Substitution,
    /// A base of the motif that is missing.
    Deletion,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Edit {
    /// The base that differs; for a deletion, the base after it.
    pub(crate) at: usize,
    /// The base of the motif that was due.
    pub(crate) phase: u32,
    pub(crate) change: Change,
}

/// An alignment of the first `length` bases of a text.
#[derive(Clone, Debug)]
pub(crate) struct Path {
    pub(crate) period: usize,
    /// The phase of the first base.
    pub(crate) phase: usize,
    pub(crate) length: usize,
    pub(crate) edits: Vec<Edit>,
}

impl Path {
    pub(crate) fn exact(period: usize, length: usize) -> Self {
        Self { period, phase: 0, length, edits: Vec::new() }
    }

    fn count(&self, change: Change) -> usize {
        self.edits.iter().filter(|edit| edit.change == change).count()
    }

    /// How many bases of the motif the text uses up.
    pub(crate) fn motif_bases(&self) -> usize {
        self.length + self.count(Change::Deletion) - self.count(Change::Insertion)
    }

    /// The share of the alignment's columns that are matches.
    pub(crate) fn purity(&self) -> f64 {
        1.0 - self.edits.len() as f64 / (self.length + self.count(Change::Deletion)).max(1) as f64
    }

    /// How many edits come before the base at `position`, deletions just before it included.
    fn edits_before(&self, position: usize) -> usize {
        let is_before =
            |edit: &Edit| edit.at + usize::from(edit.change != Change::Deletion) <= position;
        self.edits.partition_point(is_before)
    }

    /// The edits inside `span`; a deletion at its border lies outside.
    pub(crate) fn edits_in(&self, span: Span) -> &[Edit] {
        let rest = &self.edits[self.edits_before(span.start)..];
        &rest[..rest.partition_point(|edit| edit.at < span.end)]
    }

    /// The phase of the base at `position`.
    pub(crate) fn phase_at(&self, position: usize) -> usize {
        let phase = match self.edits[..self.edits_before(position)].last() {
            None => self.phase + position,
            Some(edit) => {
                let unchanged = edit.phase as usize + position - edit.at;
                match edit.change {
                    Change::Insertion => unchanged - 1,
                    Change::Substitution => unchanged,
                    Change::Deletion => unchanged + 1,
                }
            }
        };
        phase % self.period
    }

    /// The alignment of the bases in `span` alone.
    pub(crate) fn part(&self, span: Span) -> Self {
        let edits =
            self.edits_in(span).iter().map(|&edit| Edit { at: edit.at - span.start, ..edit });
        let phase = self.phase_at(span.start);
        Self { period: self.period, phase, length: span.len(), edits: edits.collect() }
    }

    /// Renumbers the phases for a motif that starts at phase `offset`.
    pub(crate) fn rotate(&mut self, offset: usize) {
        let renumbered = |phase: usize| (phase + self.period - offset) % self.period;
        self.phase = renumbered(self.phase);
        for edit in &mut self.edits {
            edit.phase = renumbered(edit.phase as usize) as u32;
        }
    }

    /// Calls `visit` with each position at which a copy of the motif is complete, in order.
    pub(crate) fn each_unit_end(&self, mut visit: impl FnMut(usize)) {
        let mut end = self.period - self.phase;
        for edit in &self.edits {
            while end <= edit.at {
                visit(end);
                end += self.period;
            }
            match edit.change {
                Change::Insertion => end += 1,
                Change::Substitution => {}
                Change::Deletion => end -= 1,
            }
        }
        (end..=self.length).step_by(self.period).for_each(visit);
    }
}
