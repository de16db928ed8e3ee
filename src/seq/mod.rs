//! Sequences, positions on them, and the genetic code.

mod alphabet;
mod composition;
mod contigs;
mod detect;
mod intervals;
mod iupac;
mod read;
mod region;
mod sequence;
mod span;
mod strand;
mod translate;

pub use alphabet::Alphabet;
pub(crate) use composition::composition;
pub(crate) use contigs::{
    ContigNames, bare_name, contig_order, is_same_by_accession, is_same_contig,
};
pub(crate) use detect::{LONGEST_PROTEIN, Verdict};
pub(crate) use intervals::Intervals;
pub(crate) use iupac::{IUPAC, accepts_base, is_ambiguous};
pub(crate) use read::{AlignedRead, Differences, Duplex, Flags, Op, Piece, Placement, take_number};
pub use region::Region;
pub use sequence::Sequence;
pub(crate) use sequence::shared_alphabet;
pub use span::Span;
pub(crate) use strand::on_strand;
pub use strand::{Strand, complement, reverse_complement};
pub use translate::{translate, translate_codon};
