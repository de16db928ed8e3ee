//! Comparing sequences: alignments, distances, database search and trees.

pub mod align;
pub mod collapsed;
pub mod distance;
pub mod local;
pub mod matches;
pub(crate) mod reduction;
pub mod search;
pub(crate) mod stack;
pub mod tmo;
pub mod tree;

#[doc(inline)]
pub use crate::aligner::{Alignment, Op, Run, edit};
