//! The standard genetic code.

/// Residues by codon, with the bases in the order T, C, A, G.
const CODE: &[u8; 64] = b"FFLLSSSSYY**CC*WLLLLPPPPHHQQRRRRIIIMTTTTNNKKSSRRVVVVAAAADDEEGGGG";

/// The residue for a codon: `*` for a stop, `X` if a base is unknown.
pub fn translate_codon(codon: [u8; 3]) -> u8 {
    let index = codon.iter().try_fold(0, |index, base| {
        b"TCAG".iter().position(|known| known == base).map(|rank| index * 4 + rank)
    });
    index.map_or(b'X', |index| CODE[index])
}

/// The residues for the whole codons of `bases`, read from the first base.
///
/// ```
/// assert_eq!(repscope::seq::translate(b"ATGCAGCAATAANNNC"), b"MQQ*X");
/// ```
pub fn translate(bases: &[u8]) -> Vec<u8> {
    bases.as_chunks().0.iter().map(|&codon| translate_codon(codon)).collect()
}
