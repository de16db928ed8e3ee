//! Aligning and comparing sequences, and trees of them.

mod align;
mod distance;
mod edit;
mod evaluate;
mod matches;
mod search;
mod tmo;
mod tree;
