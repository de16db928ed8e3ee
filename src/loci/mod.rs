//! Repeat loci as data: their places, motifs and ranges, and the catalogue that holds them.
//!
//! The ranges are for research, not for diagnosis.

mod assembly;
mod builtin;
mod catalog;
mod class;
mod description;
mod finding;
mod locus;
mod ranges;
mod rules;

pub(crate) use assembly::Assembly;
pub use catalog::Catalog;
pub(crate) use catalog::shares_a_motif;
pub use class::Class;
pub(crate) use description::Description;
pub(crate) use finding::Finding;
pub use locus::Locus;
pub(crate) use locus::{BuiltIn, Mapping};
pub(crate) use ranges::{Range, Ranges};
pub(crate) use rules::{Counting, ListedMotif, Role, Rules, is_recessive, is_same_repeat};
