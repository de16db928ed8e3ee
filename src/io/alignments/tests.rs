//! Made-up reads are written as SAM, turned into BAM and CRAM by noodles, and read back.

use std::fmt::Write as _;
use std::fs;
use std::io::Write as _;
use std::path::{Path, PathBuf};

use fastrand::Rng;
use noodles::sam::alignment::{RecordBuf, io::Write};
use noodles::{bam, bgzf, cram, fasta, sam};
use tempfile::TempDir;

use super::record::footprint;
use super::{AlignmentFile, Reference};
use crate::seq::{AlignedRead, Op, Region, Span};
use crate::text::as_text;
use crate::{Progress, Result};

const CONTIG_BASES: usize = 150_000;
const CONTIGS: [&str; 3] = ["chr4", "chr5", "chrM"];

struct Sample {
    folder: TempDir,
    genome: Vec<Vec<u8>>,
}

fn dna(rng: &mut Rng, length: usize) -> Vec<u8> {
    (0..length).map(|_| b"ACGT"[rng.usize(..4)]).collect()
}

impl Sample {
    /// Writes genome.fa, and the lines that `reads` gives as reads.sam and an indexed reads.bam.
    fn new(reads: impl FnOnce(&[Vec<u8>]) -> String) -> Self {
        let mut rng = Rng::with_seed(1);
        let genome = Vec::from(CONTIGS.map(|_| dna(&mut rng, CONTIG_BASES)));
        let (mut text, mut fasta) = ("@HD\tVN:1.6\tSO:coordinate\n".to_owned(), String::new());
        for (name, bases) in CONTIGS.iter().zip(&genome) {
            writeln!(text, "@SQ\tSN:{name}\tLN:{CONTIG_BASES}").unwrap();
            writeln!(fasta, ">{name}\n{}", as_text(bases)).unwrap();
        }
        text += &format!("@RG\tID:a\n@RG\tID:b\tSM:Ada\n{}", reads(&genome));
        let sample = Self { folder: TempDir::new().unwrap(), genome };
        fs::write(sample.path("genome.fa"), fasta).unwrap();
        fs::write(sample.path("reads.sam"), text).unwrap();
        let path = sample.path("reads.bam");
        sample.convert(bam::io::Writer::new(fs::File::create(&path).unwrap()));
        let bam::Index::Bai(index) = bam::fs::index(&path).unwrap() else { unreachable!() };
        bam::bai::fs::write(sample.path("reads.bai"), &index).unwrap();
        sample
    }

    fn write_cram(&self) {
        let record = |(name, bases): (&&str, &Vec<u8>)| {
            fasta::Record::new(fasta::record::Definition::new(*name, None), bases.clone().into())
        };
        let genome = Vec::from_iter(CONTIGS.iter().zip(&self.genome).map(record));
        let builder = cram::io::writer::Builder::default()
            .set_reference_sequence_repository(fasta::Repository::new(genome));
        let path = self.path("reads.cram");
        self.convert(builder.build_from_path(&path).unwrap());
        cram::crai::fs::write(self.path("reads.crai"), &cram::fs::index(&path).unwrap()).unwrap();
    }

    fn convert(&self, mut writer: impl Write) {
        let text = fs::read(self.path("reads.sam")).unwrap();
        let mut reader = sam::io::Reader::new(&text[..]);
        let header = reader.read_header().unwrap();
        writer.write_alignment_header(&header).unwrap();
        for record in reader.record_bufs(&header) {
            let record: RecordBuf = record.unwrap();
            writer.write_alignment_record(&header, &record).unwrap();
        }
        writer.finish(&header).unwrap();
    }

    fn path(&self, file: &str) -> PathBuf {
        self.folder.path().join(file)
    }

    fn open(&self, file: &str) -> AlignmentFile {
        AlignmentFile::open(&self.path(file), Some(&self.path("genome.fa"))).unwrap()
    }
}

fn scanned(file: AlignmentFile) -> Result<Vec<AlignedRead>> {
    let mut reads = Vec::new();
    file.scan(&mut |read| {
        reads.push(read);
        Ok(())
    })?;
    Ok(reads)
}

fn queried(file: &mut AlignmentFile, contig: usize, span: Span) -> Vec<AlignedRead> {
    let mut reads = Vec::new();
    let mut keep = |read| {
        reads.push(read);
        Ok(())
    };
    file.query(contig, span, &mut keep).unwrap();
    reads
}

/// Sorted reads of many lengths and flags on each contig of `contigs`.
fn random_reads(genome: &[Vec<u8>], contigs: &[usize], apart: usize) -> String {
    let (mut rng, mut text) = (Rng::with_seed(2), String::new());
    for &contig in contigs {
        let mut start = 0;
        while start < CONTIG_BASES - 50_000 {
            let widest = if rng.u8(..) < 9 { 40_000 } else { 9 };
            let (length, gap) = (rng.usize(1..1500), rng.usize(1..widest));
            let flags = *rng.choice(&[0, 16, 4, 0x100, 0x200, 0x400, 0x800]).unwrap();
            let bases =
                [&dna(&mut rng, 3), &genome[contig][start..][..length], &dna(&mut rng, 2)].concat();
            let cigar = if flags == 4 { "*".into() } else { format!("3S{length}M{gap}N2M") };
            let (name, first, qualities) = (CONTIGS[contig], start + 1, "I".repeat(bases.len()));
            let fields =
                format!("{name}\t{first}\t60\t{cigar}\t*\t0\t0\t{}\t{qualities}", as_text(&bases));
            writeln!(text, "r{start}\t{flags}\t{fields}\tHP:i:{}", rng.u8(..3)).unwrap();
            start += rng.usize(..apart);
        }
    }
    text
}

#[test]
fn a_query_gives_the_reads_that_a_scan_finds_there() {
    let both = Sample::new(|genome| random_reads(genome, &[0, 2], 300));
    let one = Sample::new(|genome| random_reads(genome, &[1], 3000));
    one.write_cram();
    let mut rng = Rng::with_seed(3);
    for (sample, name) in [(&both, "reads.bam"), (&one, "reads.cram")] {
        let all = scanned(sample.open("reads.sam")).unwrap();
        assert!(all.len() > 50 && scanned(sample.open(name)).unwrap() == all, "{name}");
        assert!(all.iter().all(|read| !read.flags.is_secondary()));
        let mut file = sample.open(name).try_clone().unwrap();
        for _ in 0..300 {
            // The ends of reads are where a query could be wrong by one.
            let (contig, edges) = footprint(rng.choice(&all).unwrap()).unwrap();
            let contig = if rng.u8(..9) == 0 { rng.usize(..4) } else { contig };
            let start = (if rng.bool() { edges.start } else { edges.end } + 1)
                .saturating_sub(rng.usize(..3));
            let span = Span::new(start, start + rng.choice([1, 2, 900, 1 << 40]).unwrap());
            let is_there = |read: &&AlignedRead| {
                footprint(read).is_some_and(|at| at.0 == contig && at.1.overlaps(span))
            };
            assert!(
                queried(&mut file, contig, span).iter().eq(all.iter().filter(is_there)),
                "{name} {span:?}"
            );
        }
    }
}

#[test]
fn every_field_and_tag_is_kept_in_each_format() {
    let sample = Sample::new(|_| {
        "a\t2161\tchr4\t101\t7\t5H2M1I3M\tchr5\t9\t0\tacGTCG\tIIIIII\tXF:f:1.5\tXB:B:s,-1,2\tRG:Z:b\t\
         HP:i:2\tPS:i:3000000000\tSA:Z:chrM,11,-,4S6M2D,9,0;chr9,1,+,4M,9,0;\tMD:Z:0N4\t\
         Mm:Z:C+m?,0,0;\tMl:B:C,200,7\tMN:i:6\n"
            .to_owned()
    });
    sample.write_cram();
    for name in ["reads.sam", "reads.bam", "reads.cram"] {
        let file = sample.open(name);
        let header = file.header();
        assert_eq!(
            (header.samples.first().map(String::as_str), header.is_sorted),
            (Some("Ada"), true)
        );
        assert_eq!(["NC_000004.12", "5", "MT"].map(|name| header.contig(name).unwrap()), [0, 1, 2]);
        let read = scanned(file).unwrap().remove(0);
        assert_eq!((read.full_name().as_str(), &read.bases[..]), ("a/1", &b"ACGTCG"[..]));
        assert!(read.flags.is_supplementary() && read.flags.is_reverse());
        assert_eq!((read.position, read.mate), (Some((0, 100)), Some((1, 8))));
        assert_eq!((read.haplotype, read.phase_set), (Some(2), Some(3_000_000_000)));
        assert_eq!(read.other_parts, [(2, Span::new(10, 18))]);
        assert_eq!(read.methylation(Span::new(0, 6)), [(1, 7), (4, 200)], "{name}");
        assert_eq!(read.reference_bases(Span::new(100, 105)).unwrap(), b"NCTCG");
        let placement = read.placement.unwrap();
        assert_eq!((placement.span, placement.mapping_quality), (Span::new(100, 105), 7));
        assert_eq!(
            placement.cigar,
            [(Op::HardClip, 5), (Op::Aligned, 2), (Op::Insertion, 1), (Op::Aligned, 3)]
        );
    }
}

#[test]
fn a_cigar_too_long_for_its_field_is_read() {
    let (cigar, bases) = ("1=1X".repeat(35_000), "AC".repeat(35_000));
    let sample = Sample::new(|_| format!("a\t0\tchr4\t1\t60\t{cigar}\t*\t0\t0\t{bases}\t*\n"));
    let reads = queried(&mut sample.open("reads.bam"), 0, Span::new(69_999, 70_000));
    assert_eq!(reads[0].placement.as_ref().unwrap().cigar.len(), 70_000);
    assert!(reads == scanned(sample.open("reads.sam")).unwrap());
}

#[test]
fn a_record_of_impossible_length_is_refused() {
    let sample = Sample::new(|_| "a\t0\tchr4\t1\t60\t4M\t*\t0\t0\tACGT\t*\n".to_owned());
    let mut plain = Vec::new();
    let mut reader = bgzf::io::Reader::new(fs::File::open(sample.path("reads.bam")).unwrap());
    std::io::copy(&mut reader, &mut plain).unwrap();
    let record = plain.len() - 48;
    assert_eq!(plain[record], 44);
    for (field, number) in
        [(0, 0x7fff_ffff), (0, u32::MAX), (0, 43), (0, 0), (20, 0x7fff_ffff), (20, u32::MAX)]
    {
        let mut bytes = plain.clone();
        bytes[record + field..][..4].copy_from_slice(&number.to_le_bytes());
        let mut writer = bgzf::io::Writer::new(Vec::new());
        writer.write_all(&bytes).unwrap();
        fs::write(sample.path("bad.bam"), writer.finish().unwrap()).unwrap();
        let error = scanned(sample.open("bad.bam")).unwrap_err().to_string();
        assert!(error.contains("impossible length"), "{error}");
    }
    // Behind the checksums of its blocks, a file can hold anything.
    let mut rng = Rng::with_seed(5);
    let refused = (0..1500).filter(|_| {
        let mut bytes = plain.clone();
        (0..2).for_each(|_| bytes[rng.usize(record - 45..plain.len())] = rng.u8(..));
        fs::write(sample.path("bad.bam"), bytes).unwrap();
        AlignmentFile::open(&sample.path("bad.bam"), None).and_then(scanned).is_err()
    });
    assert!((300..1400).contains(&refused.count()));
}

#[test]
fn the_reference_gives_the_same_bases_with_and_without_an_index() {
    let (sample, mut rng) = (Sample::new(|_| String::new()), Rng::with_seed(4));
    let path = sample.path("genome.fa");
    let mut check = |path: &Path| {
        let reference = Reference::open(path).unwrap();
        for _ in 0..300 {
            let (contig, start) = (rng.usize(..4), rng.usize(..CONTIG_BASES + 9000));
            let span = Span::new(start, start + rng.choice([1, 700, 40_000, 200_000]).unwrap());
            let region = Region { name: ["4", "chr5", "MT", "6"][contig].into(), span: Some(span) };
            let found = reference.fetch(&region, &Progress::default()).unwrap();
            let bases = sample.genome.get(contig).filter(|_| start < CONTIG_BASES);
            let expected =
                bases.map(|bases| (start, bases[start..span.end.min(CONTIG_BASES)].to_vec()));
            assert!(found.map(|it| (it.offset, it.letters)) == expected, "{region}");
        }
    };
    check(&path);
    fasta::fai::fs::write(sample.path("genome.fa.fai"), &fasta::fs::index(&path).unwrap()).unwrap();
    check(&path);
}

#[test]
fn a_handle_passes_between_threads() {
    let sample = Sample::new(|genome| random_reads(genome, &[0], 3000));
    let (file, span) = (sample.open("reads.bam"), Span::new(0, CONTIG_BASES));
    let mut other = file.try_clone().unwrap();
    let reads = std::thread::spawn(move || queried(&mut other, 0, span)).join().unwrap();
    assert!(reads == scanned(file).unwrap());
    assert!(sample.open("reads.sam").try_clone().is_err());
}
