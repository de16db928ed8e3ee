//! The reads of BAM, CRAM and SAM files.

mod bam;
mod blocks;
mod cram;
mod file;
mod format;
mod guard;
mod header;
mod in_use;
mod index;
mod reader;
mod record;
mod reference;
mod sam;
mod select;
#[cfg(test)]
mod tests;

pub(crate) use file::AlignmentFile;
pub(crate) use format::is_alignment_input;
pub use format::{has_index, is_alignment_file};
pub(crate) use header::Header;
pub use reader::AlignmentReader;
pub(crate) use record::{Outline, footprint};
pub(crate) use reference::Reference;
