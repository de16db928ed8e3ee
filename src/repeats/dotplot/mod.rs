//! Where two sequences are alike: as shared k-mers close up, and as a map of identity from afar.

pub(crate) mod identity;
pub(crate) mod kmers;
pub(crate) mod screen;
