//! One repeat tract, measured in many reads. [`genotype`](crate::genotype) calls its alleles.
//!
//! ```
//! use repscope::repeats::alleles::Target;
//! use repscope::{Progress, seq::{Alphabet, Sequence}};
//!
//! let (left, right) = ("TTGACCATTGGTACGTAATC", "TATTCGGATACCTTAAGTGA");
//! let read = |copies| Sequence::new("read", format!("{left}{}{right}", "CAG".repeat(copies)));
//! let target = Target::flanked(left.as_bytes(), right.as_bytes(), b"CAG", Alphabet::Dna)?;
//! let tracts = target.measure_all(&[17, 40].map(read), &Progress::default())?;
//! assert_eq!(tracts.iter().flatten().map(|tract| tract.copies).collect::<Vec<_>>(), [17, 40]);
//! # Ok::<(), repscope::Error>(())
//! ```

#[allow(deprecated)]
pub use crate::genotype::histogram::{Allele, call};
pub use crate::genotype::locate::FlanksSeen as Seen;
pub use crate::genotype::target::Target;
pub use crate::genotype::tract::Tract;
