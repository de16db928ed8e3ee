//! How often each letter occurs.

use crate::{Progress, Result};

/// The number of each byte in `letters`.
pub(crate) fn composition(letters: &[u8], progress: &Progress) -> Result<[usize; 256]> {
    let mut counts = [0; 256];
    for chunk in letters.chunks(1 << 20) {
        progress.check()?;
        chunk.iter().for_each(|&letter| counts[usize::from(letter)] += 1);
    }
    Ok(counts)
}
