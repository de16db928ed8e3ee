//! Reading and writing files.

mod annotation;
mod bam;
mod figures;
mod formats;
mod index;
mod merge;
mod output;
mod read;
mod read_commands;
