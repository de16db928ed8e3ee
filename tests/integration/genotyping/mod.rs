//! `alleles` and `genotype`, on real and simulated reads with known alleles.

mod aligned;
mod alleles;
mod alleles_command;
mod built_in_catalogue;
mod callers;
mod calling;
mod cases;
mod certainty;
mod every_locus;
mod families;
mod files;
mod findings;
mod hard_inputs;
mod loci;
mod outliers;
mod people;
mod report;
mod samples;
mod scan;
mod short_reads;
mod support;
mod user_catalogues;
