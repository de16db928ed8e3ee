//! Gaps that are changes in the copy number of a tandem repeat.

use std::fmt;

use crate::compare::{Alignment, Op};
use crate::repeats::structure::{familiar_rotation, primitive_period};
use crate::seq::Alphabet;
use crate::text::{as_text, commas};

/// A longer motif is shown by its length.
const LONGEST_SPELLED: usize = 30;

/// The alphabet is told from this many bases.
const ALPHABET_SAMPLE: usize = 10_000;

/// A gap made of whole units of a tandem repeat. It is shown as `+8 × CAG` or `-14 × Q`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct UnitChange {
    /// The gap, as an index into the alignment's runs.
    pub run: usize,
    /// How many units B has more than A; negative if it has fewer.
    pub copies: isize,
    /// The unit, spelled as people know it.
    pub motif: Vec<u8>,
}

impl fmt::Display for UnitChange {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let sign = if self.copies < 0 { '-' } else { '+' };
        write!(f, "{sign}{} × ", commas(self.copies.unsigned_abs()))?;
        match self.motif.len() {
            ..=LONGEST_SPELLED => f.write_str(&as_text(&self.motif)),
            length => write!(f, "{}-mer", commas(length)),
        }
    }
}

/// The gaps of an alignment of `a` and `b` that are made of whole units, left to right.
///
/// A gap counts if its bases are two or more copies of a unit, or one copy beside another. A run
/// of unknown bases is no repeat.
pub fn unit_changes(alignment: &Alignment, a: &[u8], b: &[u8]) -> Vec<UnitChange> {
    let longer = if a.len() < b.len() { b } else { a };
    let alphabet = Alphabet::detect(&longer[..longer.len().min(ALPHABET_SAMPLE)]);
    let changes = alignment.placed_runs().enumerate().filter_map(|(index, (run, in_a, in_b))| {
        let (holder, start, sign) = match run.op {
            Op::Insertion => (b, in_b, 1),
            Op::Deletion => (a, in_a, -1),
            Op::Match | Op::Mismatch => return None,
        };
        let unit = tandem_unit(holder, start, run.len)?;
        unit.iter().all(|&residue| alphabet.is_known(residue)).then(|| UnitChange {
            run: index,
            copies: sign * (run.len / unit.len()) as isize,
            motif: familiar_rotation(unit, alphabet),
        })
    });
    changes.collect()
}

/// The shortest unit that the `len` bases at `start` are copies of, if it is repeated there.
pub(crate) fn tandem_unit(residues: &[u8], start: usize, len: usize) -> Option<&[u8]> {
    let gap = residues.get(start..start + len)?;
    let period = primitive_period(gap);
    if period < len {
        return Some(&gap[..period]);
    }
    // The other copy may lie partly on each side.
    let is_same = |(x, y): &(&u8, &u8)| x == y;
    let before = residues[..start].iter().rev().zip(gap.iter().rev()).take_while(is_same).count();
    let after = residues[start + len..].iter().zip(gap).take_while(is_same).count();
    (len > 0 && before + after >= len).then_some(gap)
}
