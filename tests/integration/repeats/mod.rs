//! Finding repeats in one sequence.

mod collapse;
mod cover;
mod dotplot;
mod families;
mod families_command;
mod find;
mod structure;
mod tandem;
mod tandem_arrays;
mod units;
