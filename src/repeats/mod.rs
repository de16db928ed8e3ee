//! Finding repeats within sequences.
//!
//! Where an algorithm takes proteins too, "base" stands for a residue as well.

pub mod alleles;
pub mod collapse;
pub mod cover;
pub(crate) mod dotplot;
pub mod families;
pub mod find;
pub mod loci;
pub mod structure;
pub mod tandem;
pub mod units;
