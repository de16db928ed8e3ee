//! Samples in their genome, without a catalogue.
//!
//! `signals` takes what each alignment says of an expansion, and `candidates` turns those into loci.
//! [`Survey`](crate::genotype::source::Survey) genotypes them, as it does every locus. [`Scan`] looks
//! for expansions in a whole genome, and `stretch` genotypes every repeat that the explorer has in view.

mod candidates;
mod genome;
mod reference;
mod samples;
mod signals;
mod site;
mod stretch;

pub(crate) use genome::{MIN_GAIN, Scan};
pub(crate) use samples::Samples;
pub(crate) use site::{Change, catalog_with, diseases, locus_of};
pub(crate) use stretch::{Site, Stretch};
