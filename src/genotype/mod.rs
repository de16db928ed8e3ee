//! Genotyping a repeat locus, with a quality that says how sure the call is.
//!
//! ```
//! use repscope::Progress;
//! use repscope::genotype::{Catalog, Options, call_file};
//!
//! let mut options = Options::default();
//! options.ploidy = Some(2);
//! let (file, catalog) = ("data/HG002_disease_loci.bam", Catalog::builtin());
//! let call = call_file(file, &catalog, "HTT", &options, &Progress::default())?.remove(0);
//! let copies: Vec<_> = call.alleles.iter().map(|allele| allele.copies).collect();
//! assert_eq!(copies, [17, 24]);
//! assert!(call.quality >= Some(20));
//! # Ok::<(), repscope::Error>(())
//! ```
//!
//! The classes are for research, not for diagnosis.

// `source` takes files to reads, in which `locate` finds the tract and `decompose` its motifs.
// Then come `evidence`, `candidates`, and their `posterior` under one `likelihood`; `call` runs
// those steps, `assign` gives each allele its reads, and `describe` and `classify` say what it is.

mod allele;
mod api;
mod assign;
mod call;
mod candidates;
mod certainty;
mod classify;
mod consensus;
mod decompose;
mod describe;
mod evidence;
pub(crate) mod histogram;
mod likelihood;
pub(crate) mod locate;
mod model;
mod posterior;
mod read;
pub(crate) mod recognise;
mod recount;
mod runs;
pub(crate) mod source;
pub(crate) mod target;
pub(crate) mod tract;

pub use crate::loci::{Catalog, Class, Locus};
pub use allele::Interval;
pub use api::{AlleleCall, LocusCall, call_file, call_reads};
pub use source::{Karyotype, Options};

pub(crate) use allele::{CalledAllele, Note, SeparatedBy, makeup_text};
pub(crate) use decompose::{Count, Kind, Stretch, Structure};
pub(crate) use evidence::Library;
pub(crate) use histogram::Counts;
pub(crate) use locate::{FlanksSeen, Gene};
pub(crate) use model::Model;
pub(crate) use read::{Excerpt, Read};
pub(crate) use recognise::{Recognised, loci_in, locus_near, polyq_tracts, recognise};
pub(crate) use recount::Recut;
pub(crate) use target::Target;
pub(crate) use tract::Tract;
