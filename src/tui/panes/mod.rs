//! The four panes of Browse. Each reads a [`Scene`](super::views::browse::Scene) and draws it.

pub(super) mod alignment;
pub(super) mod alleles;
mod bars;
mod cuts;
pub(super) mod genotypes;
pub(super) mod searched;
pub(super) mod sequence;
pub(super) mod stack;
pub(super) mod statistics;
pub(super) mod track;
