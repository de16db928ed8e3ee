//! Reading sequences and annotations; writing tables and FASTA.
//!
//! `stream` unpacks and decodes for every text reader. These are ours although a crate offers them:
//!
//! | What | Instead of | Because |
//! |---|---|---|
//! | BAM records | noodles | A record is judged by its first bytes, before memory or time is spent on the rest |
//! | SAM text and headers | noodles | Real headers repeat IDs and have tabs in `@PG`; SAM and BAM share one way from fields to a read |
//! | The cache of BGZF blocks | noodles' seeking reader | Neighbouring loci lie in the same blocks, which are then inflated once |
//! | Joining gzip members | flate2's `MultiGzDecoder` | It must notice a bgzip file that was cut between two blocks |
//! | FASTA, FASTQ, GenBank, EMBL | needletail, noodles, bio | People's files have blank lines, no header or UTF-16, and an error must name its line |
//! | BED, GFF, the sites of a VCF | noodles | A lane needs a few columns, also of a file that a strict parser refuses |
//! | 2bit | twobit | One parser must serve random access and a pipe, which cannot seek |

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
