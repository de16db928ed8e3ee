//! One repeat tract, measured in many reads, and the alleles that the reads support.
//!
//! ```
//! use repscope::repeats::alleles::{Target, call};
//! use repscope::{Progress, seq::{Alphabet, Sequence}};
//!
//! let (left, right) = ("TTGACCATTGGTACGTAATC", "TATTCGGATACCTTAAGTGA");
//! let read = |copies| Sequence::new("read", format!("{left}{}{right}", "CAG".repeat(copies)));
//! let target = Target::flanked(left.as_bytes(), right.as_bytes(), b"CAG", Alphabet::Dna)?;
//! let tracts = target.measure_all(&[17, 40, 17, 40].map(read), &Progress::default())?;
//! let alleles = call(tracts.iter().flatten(), target.catalogued());
//! assert_eq!(alleles.iter().map(|allele| allele.copies).collect::<Vec<_>>(), [17, 40]);
//! # Ok::<(), repscope::Error>(())
//! ```

pub use crate::genotype::{Allele, Seen, Target, Tract, call};
