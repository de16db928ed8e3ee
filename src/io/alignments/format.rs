//! Telling BAM and CRAM by their bytes, and finding their indexes.

use std::fs::File;
use std::io::{self, BufRead, Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};

use crate::io::stream::is_standard_input;

/// Enough compressed bytes to get at the first four plain ones.
const HEAD_BYTES: u64 = 1024;
/// The empty block that ends every BAM file.
const BAM_END: &[u8; 28] =
    b"\x1f\x8b\x08\x04\0\0\0\0\0\xff\x06\0BC\x02\0\x1b\0\x03\0\0\0\0\0\0\0\0\0";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Format {
    Bam,
    Cram,
}

impl Format {
    /// The format of a regular file, or of standard input, of which nothing is consumed.
    pub(super) fn of(path: &Path) -> io::Result<Option<Self>> {
        if is_standard_input(path) {
            return Ok(Self::of_head(io::stdin().lock().fill_buf()?));
        }
        let mut head = Vec::new();
        if path.metadata()?.is_file() {
            File::open(path)?.take(HEAD_BYTES).read_to_end(&mut head)?;
        }
        Ok(Self::of_head(&head))
    }

    fn of_head(head: &[u8]) -> Option<Self> {
        // CRAM also spells a peptide, but a version follows it here.
        if let [b'C', b'R', b'A', b'M', 1..=4, ..] = head {
            return Some(Self::Cram);
        }
        let mut magic = [0; 4];
        flate2::bufread::GzDecoder::new(head).read_exact(&mut magic).ok()?;
        (&magic == b"BAM\x01").then_some(Self::Bam)
    }

    /// `x.bam.bai` or `x.bai`, and so on.
    pub(super) fn index_of(self, path: &Path) -> Option<PathBuf> {
        let extensions: &[_] = if self == Self::Bam { &["bai", "csi"] } else { &["crai"] };
        let beside =
            |extension| [path.with_added_extension(extension), path.with_extension(extension)];
        extensions.iter().flat_map(beside).find(|index| !is_standard_input(path) && index.is_file())
    }
}

/// A BAM file cut between two blocks would otherwise read as a whole one.
pub(super) fn has_bam_end(path: &Path) -> io::Result<bool> {
    let (mut file, mut end) = (File::open(path)?, [0; BAM_END.len()]);
    let length = file.metadata()?.len();
    file.seek(SeekFrom::Start(length.saturating_sub(end.len() as u64)))?;
    file.read_exact(&mut end)?;
    Ok(&end == BAM_END)
}

/// Whether `path` is a regular file that holds BAM or CRAM. Pipes are not touched.
pub fn is_alignment_file(path: impl AsRef<Path>) -> bool {
    !is_standard_input(path.as_ref()) && is_alignment_input(path.as_ref())
}

/// As [`is_alignment_file`], but it also peeks at standard input, and so may wait for it.
pub(crate) fn is_alignment_input(path: &Path) -> bool {
    matches!(Format::of(path), Ok(Some(_)))
}

/// Whether `path` is a BAM or CRAM file with an index beside it.
pub fn has_index(path: impl AsRef<Path>) -> bool {
    let path = path.as_ref();
    !is_standard_input(path)
        && matches!(Format::of(path), Ok(Some(format)) if format.index_of(path).is_some())
}
