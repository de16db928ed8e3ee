//! An allele in a few words, the same in every view and figure.

use super::{Counting, Role, Rules};
use crate::text::{as_text, commas, counted};

/// An allele of several motifs is named by those that are one in so many of its units, and by no
/// more than so many.
const LEADING_SHARE: usize = 10;
const LEADING_MOTIFS: usize = 3;
/// A longer motif goes by its length.
const SPELLED: usize = 12;

/// What it takes to describe an allele.
#[derive(Clone, Copy)]
pub(crate) struct Description<'a> {
    /// The motif that its locus counts.
    pub(crate) motif: &'a [u8],
    pub(crate) rules: &'a Rules,
    pub(crate) copies: usize,
    /// Each motif with its units, commonest first.
    pub(crate) makeup: &'a [(Vec<u8>, usize)],
    /// What stands before each count: `≥` for a lower bound.
    pub(crate) bound: &'static str,
}

impl<'a> Description<'a> {
    /// The motifs that stand for the allele, each with its count. Where `copies` leaves a harmless
    /// motif out, that is named too, since it may be most of the allele.
    pub(crate) fn parts(self) -> Vec<(&'a [u8], usize)> {
        let mut parts = vec![(self.motif, self.copies)];
        if self.rules.counting == Counting::Inserted && !self.makeup.is_empty() {
            return self.leading();
        }
        let is_long_and_benign = |&(motif, units): &(&[u8], usize)| {
            motif.len() <= SPELLED
                && units * motif.len() > self.copies * self.motif.len()
                && self.rules.with_role(Role::Benign).any(|benign| benign == motif)
        };
        parts.extend(self.leading().into_iter().filter(is_long_and_benign));
        parts
    }

    fn leading(self) -> Vec<(&'a [u8], usize)> {
        let all: usize = self.makeup.iter().map(|it| it.1).sum();
        let is_counted = |motif: &[u8], units: usize| {
            let mut pathogenic = self.rules.with_role(Role::Pathogenic).chain([self.motif]);
            self.rules.counting == Counting::Inserted
                && units == self.copies
                && pathogenic.any(|it| it == motif)
        };
        let leading = self.makeup.iter().enumerate().filter(|(rank, (motif, units))| {
            *rank == 0
                || *rank < LEADING_MOTIFS && units * LEADING_SHARE >= all
                || is_counted(motif, *units)
        });
        leading.map(|(_, (motif, units))| (&motif[..], *units)).collect()
    }

    /// `CAG × 24`, or `AAAGG × 20 + AAGGG × 700`.
    pub(crate) fn text(self) -> String {
        let bound = self.bound;
        let joined = |parts: Vec<(&[u8], usize)>| {
            let times = |(motif, units): (&[u8], usize)| match motif.len() {
                0 => format!("{bound}{}", counted(units, "copy")),
                1..=SPELLED => format!("{} × {bound}{}", as_text(motif), commas(units)),
                length => format!("{length}-mer × {bound}{}", commas(units)),
            };
            parts.into_iter().map(times).collect::<Vec<_>>().join(" + ")
        };
        let has_convention = self.rules.is_disease
            || !self.rules.ranges.is_empty()
            || self.rules.counting == Counting::Inserted;
        match self.leading() {
            // No convention says that these are copies of the motif.
            leading if !has_convention && leading.iter().any(|it| it.0 != self.motif) => {
                format!("{bound}{} ({})", counted(self.copies, "copy"), joined(leading))
            }
            _ => joined(self.parts()),
        }
    }
}
