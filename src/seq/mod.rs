//! Sequences, positions on them, and the genetic code.

mod alphabet;
mod detect;
mod region;
mod sequence;
mod span;
mod strand;
mod translate;

pub use alphabet::Alphabet;
pub(crate) use detect::{LONGEST_PROTEIN, Verdict};
pub use region::Region;
pub(crate) use region::bare_name;
pub use sequence::Sequence;
pub use span::Span;
pub use strand::{Strand, complement, reverse_complement};
pub use translate::{translate, translate_codon};
