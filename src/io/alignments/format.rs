//! Telling BAM, CRAM and SAM by their bytes, and finding their indexes.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};

use crate::io::format;
use crate::io::stream::{self, Stream, is_pipe};

/// The empty block that ends every BAM file.
const BAM_END: &[u8; 28] =
    b"\x1f\x8b\x08\x04\0\0\0\0\0\xff\x06\0BC\x02\0\x1b\0\x03\0\0\0\0\0\0\0\0\0";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Format {
    Bam,
    Cram,
    Sam,
}

impl Format {
    /// The format of a file, or of a pipe, of which nothing is lost.
    pub(super) fn of(path: &Path) -> io::Result<Option<Self>> {
        let (mut magic, raw) = (Vec::new(), stream::preview(path)?);
        // A file that cannot be unpacked is left to the reader of sequences, which says why.
        let _ = stream::unpacked(raw).and_then(|bytes| bytes.take(5).read_to_end(&mut magic));
        Ok(match magic[..] {
            [b'B', b'A', b'M', 1, ..] => Some(Self::Bam),
            // CRAM also spells a peptide, but a version follows it here.
            [b'C', b'R', b'A', b'M', 1..=4] => Some(Self::Cram),
            _ => {
                let text = Stream::preview(path).and_then(|mut it| format::Format::detect(&mut it));
                matches!(text, Ok(format::Format::Sam)).then_some(Self::Sam)
            }
        })
    }

    /// `x.bam.bai` or `x.bai`, and so on.
    pub(super) fn index_of(self, path: &Path) -> Option<PathBuf> {
        let extensions: &[_] = match self {
            _ if is_pipe(path) => &[],
            Self::Bam => &["bai", "csi"],
            Self::Cram => &["crai"],
            Self::Sam => &[],
        };
        let beside =
            |extension| [path.with_added_extension(extension), path.with_extension(extension)];
        extensions.iter().flat_map(beside).find(|index| index.is_file())
    }
}

/// A BAM file cut between two blocks would otherwise answer queries as a whole one.
pub(super) fn has_bam_end(path: &Path) -> io::Result<bool> {
    let (mut file, mut start, mut end) = (File::open(path)?, [0; 14], [0; BAM_END.len()]);
    file.read_exact(&mut start)?;
    let length = file.metadata()?.len();
    file.seek(SeekFrom::Start(length.saturating_sub(end.len() as u64)))?;
    file.read_exact(&mut end)?;
    // One that was unpacked, or packed in another way, has no blocks.
    Ok(&end == BAM_END || !start.ends_with(b"BC"))
}

/// Whether `path` is a regular file that holds BAM, CRAM or SAM. Pipes are not touched.
pub fn is_alignment_file(path: impl AsRef<Path>) -> bool {
    !is_pipe(path.as_ref()) && is_alignment_input(path.as_ref())
}

/// As [`is_alignment_file`], but it also looks into a pipe, and so may wait for it. The reader that
/// opens the pipe next still gets all of it.
pub(crate) fn is_alignment_input(path: &Path) -> bool {
    matches!(Format::of(path), Ok(Some(_)))
}

/// Whether `path` is a BAM or CRAM file with an index beside it.
pub fn has_index(path: impl AsRef<Path>) -> bool {
    let path = path.as_ref();
    !is_pipe(path)
        && matches!(Format::of(path), Ok(Some(format)) if format.index_of(path).is_some())
}
