//! How often each residue occurs.

use crate::{Progress, Result};

/// The number of each byte in `residues`.
pub(crate) fn composition(residues: &[u8], progress: &Progress) -> Result<[usize; 256]> {
    let mut counts = [0; 256];
    for chunk in residues.chunks(1 << 20) {
        progress.check()?;
        chunk.iter().for_each(|&residue| counts[usize::from(residue)] += 1);
    }
    Ok(counts)
}
