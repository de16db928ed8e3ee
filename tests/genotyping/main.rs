//! `alleles` and `genotype`, on real and simulated reads with known alleles.

mod aligned;
mod calling;
mod cases;
mod catalogue;
mod certainty;
#[path = "../common/mod.rs"]
mod common;
mod hard_inputs;
mod samples;
mod scan;
mod short_reads;
mod support;
