//! The edit aligner and the types of an alignment. They lie below both `repeats` and `compare`, and are
//! public through `compare`.

mod alignment;
pub mod edit;

pub use alignment::{Alignment, Op, Run};
