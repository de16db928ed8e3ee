//! `alleles` and `genotype`, on real and simulated reads with known alleles.

mod aligned;
mod callers;
mod calling;
mod cases;
mod catalogue;
mod certainty;
#[path = "../common/mod.rs"]
mod common;
mod families;
mod files;
mod findings;
mod hard_inputs;
mod outliers;
mod people;
mod samples;
mod scan;
mod short_reads;
mod support;
