//! Telling what a file holds from its first lines, never from its name.

mod signatures;
mod unmarked;

use std::path::Path;

use super::annotation::trf;
use super::reader::table::Layout;
use super::stream::{Stream, decode, is_pipe};
use crate::{Error, Result};
use signatures::SIGNATURES;

/// How much of the text, after any comments, is looked at.
const HEAD_BYTES: usize = 1 << 14;

/// If it has fewer lines than this, more is looked at.
const FEWEST_LINES: usize = 4;
const LONG_HEAD_BYTES: usize = 1 << 20;

/// What a file holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum FileKind {
    /// FASTA, FASTQ, GenBank, EMBL, UniProt text, 2bit, a table of sequences or one with no header.
    Sequences,
    /// BED, GFF3, GTF, VCF, or the output of TRF or RepeatMasker.
    Annotation,
    /// The table that `repscope tandem` prints.
    TandemTable,
    /// BAM, CRAM or SAM.
    Alignments,
    /// A distance matrix: PHYLIP, a square table, or a row for each pair.
    Matrix,
    /// A tree.
    Newick,
}

/// Tells what a file holds, compressed or not. Standard input and pipes can be read only once, so
/// they are left untouched and taken for sequences. An empty or foreign file is an error.
///
/// ```
/// use repscope::io::{FileKind, sniff};
/// assert_eq!(sniff("data/yeast_chrIII_Ty2_15kb.bed")?, FileKind::Annotation);
/// # Ok::<(), repscope::Error>(())
/// ```
pub fn sniff(path: impl AsRef<Path>) -> Result<FileKind> {
    if is_pipe(path.as_ref()) { Ok(FileKind::Sequences) } else { sniff_input(path.as_ref()) }
}

/// As [`sniff`], but it also looks into a pipe, and so may wait for it. The reader that opens the
/// pipe next still gets all of it.
pub(crate) fn sniff_input(path: &Path) -> Result<FileKind> {
    let mut stream = Stream::preview(path)?;
    Ok(match Format::detect(&mut stream)? {
        Format::Fasta
        | Format::Fastq
        | Format::Flat
        | Format::Bare
        | Format::Table(_)
        | Format::TwoBit => FileKind::Sequences,
        Format::Bed | Format::Gff | Format::Vcf | Format::Trf | Format::RepeatMasker => {
            FileKind::Annotation
        }
        Format::TandemTable => FileKind::TandemTable,
        Format::Alignments | Format::Sam => FileKind::Alignments,
        Format::Matrix => FileKind::Matrix,
        Format::Newick => FileKind::Newick,
        other @ (Format::Empty | Format::Foreign(_)) => return Err(other.not_sequences(&stream)),
    })
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Format {
    Fasta,
    Fastq,
    /// GenBank, EMBL or UniProt text.
    Flat,
    Bare,
    /// A sequence a row.
    Table(Layout),
    TwoBit,
    Bed,
    /// GFF3 or GTF.
    Gff,
    Vcf,
    Trf,
    RepeatMasker,
    TandemTable,
    /// BAM or CRAM.
    Alignments,
    Sam,
    Matrix,
    Newick,
    Empty,
    /// Something that repscope does not read, in words.
    Foreign(&'static str),
}

impl Format {
    /// Moves past leading blanks and comments, and tells the format from what follows.
    pub(super) fn detect(stream: &mut Stream) -> Result<Self> {
        if stream.is_two_bit() {
            return Ok(Self::TwoBit);
        }
        while let Some(first) = stream.skip_blank()? {
            let head = stream.ahead(if first == b'>' { 1 } else { HEAD_BYTES })?;
            let head = &head[..head.len().min(HEAD_BYTES)];
            if head.get(257..263).is_some_and(|magic| magic.starts_with(b"ustar")) {
                return Ok(Self::Foreign("a tar archive (unpack it)"));
            }
            match SIGNATURES.iter().find(|(magic, _)| head.starts_with(magic)) {
                Some((_, Self::Fastq)) if is_trf(head) => return Ok(Self::Trf),
                Some((_, format)) => return Ok(*format),
                None if first == b'#' || (first == b';' && !is_headings(head)) => {
                    stream.line()?;
                }
                None => {
                    // The rows of a table may be long, and it takes a few to tell what it is.
                    let lines = memchr::memchr_iter(b'\n', head).count();
                    let wanted = if lines < FEWEST_LINES { LONG_HEAD_BYTES } else { HEAD_BYTES };
                    let head = stream.ahead(wanted)?;
                    return Ok(unmarked::format_of(
                        &head[..head.len().min(wanted)],
                        head.len() < wanted,
                    ));
                }
            }
        }
        Ok(Self::Empty)
    }

    /// What a file of this format holds, in words.
    pub(super) fn contents(self) -> &'static str {
        match self {
            Self::Fasta | Self::Fastq | Self::Flat | Self::Bare | Self::Table(_) | Self::TwoBit => {
                "sequences"
            }
            Self::Bed | Self::Gff => "annotations",
            Self::Vcf => "variants (VCF)",
            Self::Trf => "the output of TRF",
            Self::RepeatMasker => "the output of RepeatMasker",
            Self::TandemTable => "a table of tandem repeats",
            Self::Alignments => "aligned reads (BAM or CRAM)",
            Self::Sam => "aligned reads (SAM)",
            Self::Matrix => "a distance matrix",
            Self::Newick => "a tree",
            Self::Empty => "nothing",
            Self::Foreign(what) => what,
        }
    }

    /// The error for a file of this format where sequences are wanted.
    pub(super) fn not_sequences(self, stream: &Stream) -> Error {
        let remedy = match self {
            Self::Empty => return Error::malformed(stream.name(), "the file is empty"),
            Self::Alignments | Self::Sam => {
                "count a repeat in them with `repscope alleles FILE --locus NAME`, or open them in \
                 the explorer with `repscope FILE`"
            }
            Self::Bed
            | Self::Gff
            | Self::Vcf
            | Self::Trf
            | Self::RepeatMasker
            | Self::TandemTable => {
                "show it beside its sequences with `repscope SEQUENCES --annotation FILE`"
            }
            _ => {
                "sequences must be FASTA, FASTQ, GenBank, EMBL, UniProt text, 2bit, a table of names and sequences, or a sequence with no header"
            }
        };
        Error::malformed(stream.name(), format!("the file holds {}; {remedy}", self.contents()))
    }
}

/// Whether a line that starts with `;` is no comment, but the headings of a table with an empty corner.
fn is_headings(head: &[u8]) -> bool {
    let mut lines = head.split(|&byte| byte == b'\n').take(2);
    let cells = |line: &[u8]| memchr::memchr_iter(b';', line).count();
    let (first, second) = (lines.next().unwrap_or_default(), lines.next().unwrap_or_default());
    cells(first) > 1
        && cells(first) == cells(second)
        && !second.starts_with(b";")
        && !second.starts_with(b">")
}

/// What `trf -ngs` prints starts with `@` and a name, as FASTQ does.
fn is_trf(head: &[u8]) -> bool {
    let head = decode(head);
    let row = head.lines().find(|line| !line.starts_with('@') && !line.trim().is_empty());
    row.is_some_and(|row| trf::is_row(&Vec::from_iter(row.split_whitespace())))
}
