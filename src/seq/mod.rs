//! Sequences, positions on them, and the genetic code.

mod alphabet;
mod region;
mod sequence;
mod span;
mod strand;
mod translate;

pub use alphabet::Alphabet;
pub use region::Region;
pub use sequence::Sequence;
pub use span::Span;
pub use strand::{Strand, complement, reverse_complement};
pub use translate::{translate, translate_codon};
