//! Reading sequences and annotations; writing tables and FASTA.

pub mod alignments;
pub mod catalog;
pub mod matrix;
pub mod newick;
mod output;
mod reader;
mod table;
mod write_fasta;

pub(crate) use output::Output;
pub use reader::{SequenceReader, read_sequences};
pub(crate) use table::{Cell, Table, TableFormat};
pub use write_fasta::write_fasta;
