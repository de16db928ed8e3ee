//! Comparing sequences: alignments, distances and trees.

pub mod align;
mod alignment;
pub mod collapsed;
pub mod distance;
pub mod edit;
pub mod local;
pub mod matches;
pub(crate) mod stack;
pub mod tmo;
pub mod tree;

pub use alignment::{Alignment, Op, Run};
