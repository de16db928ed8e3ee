//! Writing FASTA.

use std::io::{self, Write};

use crate::text::printable;

const LINE_WIDTH: usize = 70;

/// Writes one record. `description` may be empty.
pub fn write_fasta(
    out: &mut (impl Write + ?Sized),
    name: &str,
    description: &str,
    residues: &[u8],
) -> io::Result<()> {
    let separator = if description.is_empty() { "" } else { " " };
    writeln!(out, ">{}{separator}{}", printable(name), printable(description))?;
    for line in residues.chunks(LINE_WIDTH) {
        out.write_all(line)?;
        out.write_all(b"\n")?;
    }
    Ok(())
}
