//! The IUPAC codes for sets of bases.

/// Each code stands at the index whose bits are its bases: A 1, C 2, G 4, T 8.
pub(crate) const IUPAC: &[u8; 16] = b"-ACMGRSVTWYHKDBN";

const BASES: [u8; 256] = {
    let (mut bases, mut index) = ([0; 256], 0);
    while index < IUPAC.len() {
        bases[IUPAC[index] as usize] = index as u8;
        index += 1;
    }
    bases
};

/// Whether `base` is one of A, C, G and T, and `code` stands for it.
#[inline]
pub(crate) fn accepts_base(code: u8, residue: u8) -> bool {
    let base = BASES[usize::from(residue)];
    base.is_power_of_two() && BASES[usize::from(code)] & base != 0
}

/// Whether `code` stands for several bases.
#[inline]
pub(crate) fn is_ambiguous(code: u8) -> bool {
    BASES[usize::from(code)].count_ones() > 1
}
