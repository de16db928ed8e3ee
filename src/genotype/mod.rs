//! What reads say of a repeat locus.
//!
//! [`workflow`] resolves a locus and runs the steps in order: `locate` finds the tract in each read,
//! `decompose` parts it among the motifs, `cluster` parts the reads into alleles, `consensus` spells
//! each allele, and `classify` judges that.

mod allele;
mod call;
mod candidates;
mod certainty;
mod classify;
mod consensus;
mod decompose;
mod describe;
mod evidence;
mod histogram;
mod likelihood;
mod locate;
mod model;
mod motif;
mod peaks;
mod posterior;
mod read;
mod recognise;
mod screen;
mod target;
mod tract;
pub(crate) mod workflow;

#[allow(unused_imports)]
pub(crate) use allele::{CalledAllele, Estimate, Interval, Note, PartedBy, makeup_text};
pub(crate) use decompose::{Count, Kind, Stretch, Structure};
pub(crate) use evidence::Library;
pub(crate) use histogram::Counts;
pub use histogram::{Allele, call};
pub use locate::Seen;
pub(crate) use locate::{Gene, on_strand};
pub(crate) use model::Model;
pub(crate) use read::{Excerpt, Read};
pub use recognise::{Recognised, polyq_tracts, recognise};
pub(crate) use recognise::{loci_in, locus_near};
pub use target::Target;
pub use tract::Tract;
