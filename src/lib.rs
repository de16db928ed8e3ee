//! Find, count and compare repeats in DNA and protein sequences.
//!
//! An algorithm takes upper-case residues as a byte slice, its parameters and a [`Progress`], and
//! returns plain data. Positions are 0-based and half-open.

mod aligner;
pub mod cli;
mod cohort;
pub mod compare;
mod error;
pub mod evaluate;
mod figure;
mod genes;
pub mod genotype;
pub mod io;
mod loci;
mod memory;
mod ordering;
mod progress;
pub mod repeats;
mod scan;
pub mod seq;
mod suffix_array;
mod text;
mod tui;
mod waterfall;
mod worker;

pub use error::{Error, Result};
pub use progress::{Progress, Report};
