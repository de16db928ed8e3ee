//! Disease loci: their catalogue and ranges, and how a locus is found in a sequence.
//!
//! The ranges are for research, not for diagnosis.

mod catalog;
mod flank;
pub(crate) mod hunter;
mod locus;
mod motif;
mod polyq;
mod probe;
mod recognise;
mod scan;

pub use catalog::Catalog;
pub use locus::{Class, Locus};
pub(crate) use locus::{Counting, Range};
pub(crate) use motif::{Motif, is_same_repeat};
pub(crate) use polyq::Gene;
pub use probe::Seen;
pub(crate) use probe::{Place, Probe, on_strand};
pub use recognise::{Recognised, polyq_tracts, recognise};
