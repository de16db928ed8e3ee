//! The first bytes by which files are known. One that is not read is named, with a way to convert it.

use super::Format::{self, Foreign};

pub(super) const MULTIPLE: Format = Foreign("a multiple alignment (save it as FASTA)");
const TRACE: Format = Foreign("a Sanger trace (EMBOSS converts it: `seqret FILE -outseq read.fa`)");
const SIGNAL: Format = Foreign("raw nanopore signal or other HDF5 (basecall it, as with `dorado`)");
const ARCHIVE: Format = Foreign("an archive (unpack it)");
const INDEX: Format = Foreign("an index (name the file that it belongs to)");

/// The first that fits decides.
pub(super) const SIGNATURES: &[(&[u8], Format)] = &[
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
    (b"##fileformat=VCF", Format::Vcf),
    (b"#CHROM\tPOS\tID\tREF", Format::Vcf),
    (b"Tandem Repeats Finder", Format::Trf),
    (b"#a\tb\tdistance", Format::Matrix),
    (b"#query\t", Format::Matrix),
    (b"CLUSTAL", MULTIPLE),
    (b"MUSCLE (", MULTIPLE),
    (b"# STOCKHOLM", MULTIPLE),
    (b"#NEXUS", MULTIPLE),
    (b"#mega", MULTIPLE),
    (b"#MEGA", MULTIPLE),
    (b"##maf", MULTIPLE),
    (b"!!AA_MULTIPLE", MULTIPLE),
    (b"!!NA_MULTIPLE", MULTIPLE),
    (b"PileUp", MULTIPLE),
    (b"H\tVN:Z:", Foreign("an assembly graph (`gfatools gfa2fa` converts it)")),
    (b"<", Foreign("HTML or XML (perhaps a failed download)")),
    (b"%PDF", Foreign("a PDF document")),
    (b"{\\rtf", Foreign("rich text (save it as plain text)")),
    (b"{", Foreign("JSON")),
    (b"PK\x03\x04", Foreign("a zip archive or an Office document (unpack or export it)")),
    (b"\xd0\xcf\x11\xe0", Foreign("an Office document (export it as text)")),
    (b"7z\xbc\xaf", ARCHIVE),
    (b"Rar!\x1a", ARCHIVE),
    (b"\x04\x22\x4d\x18", Foreign("lz4 data (unpack it with `lz4 -dc`)")),
    (b"ABIF\0", TRACE),
    (b".scf\0", Foreign("a Sanger trace in SCF (export it as FASTA from a trace viewer)")),
    // The first byte of SnapGene's is a tab, which has been passed over.
    (b"\0\0\0\x0eSnapGene", Foreign("a SnapGene document (export it as GenBank)")),
    (b"BCF\x02", Foreign("BCF (`bcftools view` converts it)")),
    (b"\xeb\xf2\x89\x87", Foreign("bigBed (`bigBedToBed` converts it)")),
    (b"\x26\xfc\x8f\x88", Foreign("bigWig (`bigWigToBedGraph` converts it)")),
    (b"NCBI.sra", Foreign("an SRA archive (`fasterq-dump` converts it)")),
    (b"\x8bPOD", SIGNAL),
    (b"\x89HDF", SIGNAL),
    (b"BAI\x01", INDEX),
    (b"CSI\x01", INDEX),
    (b"TBI\x01", INDEX),
    (b"version https://git-lfs", Foreign("a Git LFS pointer (run `git lfs pull`)")),
];
