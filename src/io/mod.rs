//! Reading sequences and annotations; writing tables and FASTA.

pub mod alignments;
pub mod annotation;
pub mod catalog;
mod cells;
mod files;
mod format;
pub(crate) mod genotype_table;
mod indexed;
mod limits;
pub mod matrix;
pub mod newick;
mod output;
pub(crate) mod pedigree;
mod reader;
mod regions;
pub(crate) mod repeat_vcf;
mod stream;
mod table;
pub(crate) mod tandem_table;
mod two_bit;
mod write_fasta;

pub(crate) use files::Files;
pub(crate) use format::sniff_input;
pub use format::{FileKind, sniff};
pub use indexed::IndexedFasta;
pub(crate) use output::{Output, checksum_line};
pub use reader::{SequenceReader, read_sequences};
pub(crate) use regions::read_regions;
pub(crate) use stream::display_name;
pub(crate) use stream::read_text;
pub(crate) use table::{Cell, Table, TableFormat};
pub use write_fasta::write_fasta;
