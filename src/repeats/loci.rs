//! Disease loci: their catalogue and ranges, and how a locus is found in a sequence.
//!
//! The ranges are for research, not for diagnosis.

pub use crate::genotype::locate::FlanksSeen as Seen;
pub use crate::genotype::recognise::{Recognised, polyq_tracts, recognise};
pub use crate::loci::{Catalog, Class, Locus};
