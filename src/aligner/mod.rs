//! The aligners: by edit distance, around a motif, and many sequences to one. They lie below both
//! `repeats` and `compare`, and what is public of them is so through `compare`.

mod alignment;
pub(crate) mod anchored;
pub mod edit;
pub(crate) mod multiple;
pub(crate) mod wraparound;

pub use alignment::{Alignment, Op, Run};
