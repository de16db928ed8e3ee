//! The edit aligner, the types of an alignment, and many sequences aligned to one. They lie below both
//! `repeats` and `compare`, and what is public of them is so through `compare`.

mod alignment;
pub(crate) mod anchored;
pub mod edit;
pub(crate) mod multiple;

pub use alignment::{Alignment, Op, Run};
