//! Telling what a file holds from its first lines, never from its name.

use std::path::Path;

use super::annotation::bed;
use super::stream::{Stream, blank_length, decode, is_pipe};
use crate::{Error, Result};

/// How much of the text, after any comments, is looked at.
const HEAD_BYTES: usize = 1 << 14;

/// Text that was copied from a terminal may hold this control character.
const ESCAPE: u8 = 0x1b;

/// What a file holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum FileKind {
    /// FASTA, FASTQ, GenBank, EMBL, UniProt text or bare letters.
    Sequences,
    /// BED, GFF3 or GTF.
    Annotation,
    /// The table that `repscope tandem` prints.
    TandemTable,
    /// BAM, CRAM or SAM.
    Alignments,
    /// A PHYLIP distance matrix, or the table that `repscope dist` prints.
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
        Format::Fasta | Format::Fastq | Format::Flat | Format::Bare => FileKind::Sequences,
        Format::Bed | Format::Gff => FileKind::Annotation,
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
    Bed,
    /// GFF3 or GTF.
    Gff,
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

const MULTIPLE: Format = Format::Foreign("a multiple alignment (save it as FASTA)");
const MARKUP: Format = Format::Foreign("HTML or XML (perhaps a failed download)");

const SIGNATURES: &[(&[u8], Format)] = &[
    (b">", Format::Fasta),
    (b"BAM\x01", Format::Alignments),
    (b"CRAM\x02", Format::Alignments),
    (b"CRAM\x03", Format::Alignments),
    (b"CRAM\x04", Format::Alignments),
    (b"@HD\t", Format::Sam),
    (b"@SQ\t", Format::Sam),
    (b"@RG\t", Format::Sam),
    (b"@PG\t", Format::Sam),
    (b"@CO\t", Format::Sam),
    (b"@", Format::Fastq),
    (b"ID   ", Format::Flat),
    (b"LOCUS ", Format::Flat),
    (b"LOCUS\t", Format::Flat),
    (b"##gff-version", Format::Gff),
    (b"#record\tstart\tend\tperiod\tcopies\tmotif", Format::TandemTable),
    (b"#record\tstart\tend", Format::Bed),
    (b"track ", Format::Bed),
    (b"browser ", Format::Bed),
    (b"#a\tb\tdistance", Format::Matrix),
    (b"##fileformat=VCF", Format::Foreign("VCF")),
    (b"CLUSTAL", MULTIPLE),
    (b"MUSCLE (", MULTIPLE),
    (b"# STOCKHOLM", MULTIPLE),
    (b"#NEXUS", MULTIPLE),
    (b"#mega", MULTIPLE),
    (b"#MEGA", MULTIPLE),
    (b"<", MARKUP),
    (b"%PDF", Format::Foreign("a PDF document")),
    (b"{\\rtf", Format::Foreign("rich text (save it as plain text)")),
    (b"{", Format::Foreign("JSON")),
    (b"PK\x03\x04", Format::Foreign("a zip archive or an Office document (unpack or export it)")),
    (b"BZh", Format::Foreign("bzip2 data (unpack it with `bzip2 -dc`)")),
    (b"\xfd7zXZ", Format::Foreign("xz data (unpack it with `xz -dc`)")),
    (b"C'A\x1a", Format::Foreign("2bit data (`twoBitToFa` converts it)")),
    (b"version https://git-lfs", Format::Foreign("a Git LFS pointer (run `git lfs pull`)")),
];

impl Format {
    /// Moves past leading blanks and comments, and tells the format from what follows.
    pub(super) fn detect(stream: &mut Stream) -> Result<Self> {
        while let Some(first) = stream.skip_blank()? {
            let head = stream.ahead(if first == b'>' { 1 } else { HEAD_BYTES })?;
            let head = &head[..head.len().min(HEAD_BYTES)];
            if head.get(257..263).is_some_and(|magic| magic.starts_with(b"ustar")) {
                return Ok(Self::Foreign("a tar archive (unpack it)"));
            }
            if let Some((_, format)) = SIGNATURES.iter().find(|(magic, _)| head.starts_with(magic))
            {
                return Ok(*format);
            }
            if first != b'#' && first != b';' {
                return Ok(Self::of_unmarked(head));
            }
            stream.line()?;
        }
        Ok(Self::Empty)
    }

    /// The format of a text that starts with no signature.
    fn of_unmarked(head: &[u8]) -> Self {
        if head.iter().any(|&byte| byte < b' ' && byte != ESCAPE && blank_length(&[byte]) == 0) {
            return Self::Foreign("binary data");
        }
        let text = decode(head);
        let mut lines = text.lines();
        let first = lines.next().unwrap_or_default();
        let (cells, words) =
            (Vec::from_iter(first.split('\t')), Vec::from_iter(first.split_whitespace()));
        let is_count = |text: &&str| text.trim().parse::<u64>().is_ok();
        let counts_at =
            |row: &[&str], at: usize| row.get(at..at + 2).is_some_and(|it| it.iter().all(is_count));
        let has_distance = |line: &str| {
            line.split_whitespace().skip(1).last().is_some_and(|word| word.parse::<f64>().is_ok())
        };
        // The line of a long read may run past the head.
        let is_sam = cells.len() >= if first.len() < HEAD_BYTES / 2 { 11 } else { 6 }
            && is_count(&cells[1])
            && counts_at(&cells, 3)
            && is_cigar(cells[5]);
        if is_sam {
            Self::Sam
        } else if cells.len() >= 8 && counts_at(&cells, 3) && !counts_at(&cells, 1) {
            Self::Gff
        } else if bed::is_header(&words)
            || counts_at(&cells, 1)
            || (counts_at(&words, 1) && !words.iter().all(is_count))
        {
            Self::Bed
        } else if first.starts_with(['(', '[']) && text.contains('(') && text.contains(',') {
            Self::Newick
        } else if words.len() == 1 && is_count(&words[0]) && lines.take(3).any(has_distance) {
            Self::Matrix
        } else if words.len() == 2 && counts_at(&words, 0) && words[0] != "1" {
            MULTIPLE
        } else if text.contains("\nLOCUS  ") {
            // The files of a GenBank release open with a title page.
            Self::Flat
        } else if is_prose(&text) {
            Self::Foreign("text of some other kind")
        } else {
            Self::Bare
        }
    }

    /// What a file of this format holds, in words.
    pub(super) fn contents(self) -> &'static str {
        match self {
            Self::Fasta | Self::Fastq | Self::Flat | Self::Bare => "sequences",
            Self::Bed | Self::Gff => "annotations",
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
            Self::Bed | Self::Gff | Self::TandemTable => {
                "show it beside its sequences with `repscope SEQUENCES --annotation FILE`"
            }
            _ => "sequences must be FASTA, FASTQ, GenBank, EMBL, UniProt text or bare letters",
        };
        Error::malformed(stream.name(), format!("the file holds {}; {remedy}", self.contents()))
    }
}

fn is_cigar(text: &str) -> bool {
    let is_part = |c: char| c.is_ascii_digit() || "MIDNSHP=X".contains(c);
    text == "*" || (text.chars().all(is_part) && text.contains(['M', 'S', '=', 'X']))
}

/// Words are made of the same letters as proteins, but for B, J, O and U, which proteins all but
/// lack. Only the lines before any header count.
fn is_prose(text: &str) -> bool {
    let before_header = text.split(['>', ';', '#']).next().unwrap_or_default();
    let count = |among: &[u8]| {
        before_header.bytes().filter(|byte| among.contains(&byte.to_ascii_uppercase())).count()
    };
    let letters = before_header.bytes().filter(u8::is_ascii_alphabetic).count();
    letters == 0 || (count(b"EFIJLOPQZ") * 10 > letters && count(b"BJOU") * 25 > letters)
}
