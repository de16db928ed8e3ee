//! BAM and CRAM files, written here with noodles.

use std::fs::{self, File};
use std::num::NonZero;
use std::path::{Path, PathBuf};

use crate::common::{damaged, data, error_of, random_dna, records, repscope, rows, stdout_of};
use noodles::core::Position;
use noodles::sam::alignment::record::Flags;
use noodles::sam::alignment::record::cigar::{Op, op::Kind};
use noodles::sam::alignment::{RecordBuf, io::Write};
use noodles::sam::header::record::value::{Map, map::ReferenceSequence};
use noodles::{bam, cram, fasta, sam};
use repscope::io::alignments::{AlignmentReader, has_index, is_alignment_file};
use tempfile::TempDir;

/// The AR locus starts here on the made-up chromosome, and its 22 CAG 1,001 bases later.
const LOCUS: usize = 5000;
const TRACT: usize = LOCUS + 1001;
const REGION: &str = "chrX:6,002-6,067";

struct Sample {
    folder: TempDir,
    genome: Vec<u8>,
}

impl Sample {
    /// Writes genome.fa, loci.bed, reads.bam and reads.cram, with indexes for the last two.
    fn new() -> Self {
        let mut rng = fastrand::Rng::with_seed(1);
        let locus = records("human_disease_loci_GRCh37_1kb_flanks.fa").remove(0).letters;
        let genome = [random_dna(&mut rng, LOCUS), locus, random_dna(&mut rng, 5000)].concat();
        let sample = Self { folder: TempDir::new().unwrap(), genome };
        sample.write_genome("genome.fa", "chrX", &sample.genome);
        let line = |name| format!("X\t{TRACT}\t{}\tID={name};MOTIFS=CAG\n", TRACT + 66);
        fs::write(sample.path("loci.bed"), line("AR") + &line("mine")).unwrap();

        let mut header: sam::Header = "@HD\tVN:1.6\tSO:coordinate\n".parse().unwrap();
        let length = Map::<ReferenceSequence>::new(NonZero::new(sample.genome.len()).unwrap());
        header.reference_sequences_mut().insert("chrX".into(), length);
        let definition = fasta::record::Definition::new("chrX", None);
        let genome = vec![fasta::Record::new(definition, sample.genome.clone().into())];
        let (bam, cram) = (sample.path("reads.bam"), sample.path("reads.cram"));
        let builder = cram::io::writer::Builder::default()
            .set_reference_sequence_repository(fasta::Repository::new(genome));
        sample.write_reads(builder.build_from_path(&cram).unwrap(), &header);
        sample.write_reads(bam::io::Writer::new(File::create(&bam).unwrap()), &header);
        bam::bai::fs::write(sample.path("reads.bam.bai"), &bai_of(&bam)).unwrap();
        cram::crai::fs::write(sample.path("reads.crai"), &cram::fs::index(&cram).unwrap()).unwrap();
        sample
    }

    fn path(&self, file: &str) -> String {
        self.folder.path().join(file).to_str().unwrap().to_owned()
    }

    fn write_genome(&self, file: &str, name: &str, letters: &[u8]) {
        let mut out = File::create(self.path(file)).unwrap();
        repscope::io::write_fasta(&mut out, name, "", &letters.to_ascii_lowercase()).unwrap();
    }

    fn write_reads(&self, mut writer: impl Write, header: &sam::Header) {
        let (start, none) = (TRACT - 200, Flags::empty());
        let part = |start: usize, length: usize| self.genome[start..start + length].to_vec();
        let normal = part(start, 500);
        let expanded = [&normal[..200], &b"CAG".repeat(28), &normal[200..]].concat();
        let whole = [Op::new(Kind::Match, 500)];
        // This alignment stops before the tract, which only its clipped bases hold.
        let clipped = [Op::new(Kind::Match, 150), Op::new(Kind::SoftClip, expanded.len() - 150)];
        let reads = [
            ("far", Flags::SEGMENTED | Flags::LAST_SEGMENT, 100, &whole[..], part(100, 500)),
            ("near", none, TRACT - 700, &whole, part(TRACT - 700, 500)),
            ("normal", none, start, &whole, normal.clone()),
            ("normal", Flags::SECONDARY, start, &whole, normal.clone()),
            ("expanded", Flags::REVERSE_COMPLEMENTED, start, &clipped, expanded),
            ("expanded", Flags::SUPPLEMENTARY, start, &whole, normal),
        ];
        writer.write_alignment_header(header).unwrap();
        for (name, flags, start, cigar, letters) in reads {
            let record = RecordBuf::builder()
                .set_name(name)
                .set_flags(flags)
                .set_reference_sequence_id(0)
                .set_alignment_start(Position::new(start + 1).unwrap())
                .set_cigar(cigar.iter().copied().collect())
                .set_quality_scores(vec![30; letters.len()].into())
                .set_sequence(letters.into());
            writer.write_alignment_record(header, &record.build()).unwrap();
        }
        writer.finish(header).unwrap();
    }

    fn names(&self, file: &str, regions: &[&str]) -> Vec<String> {
        let regions: Vec<_> = regions.iter().map(|&region| region.to_owned()).collect();
        let (file, genome) = (PathBuf::from(self.path(file)), self.path("genome.fa"));
        let reads = AlignmentReader::open(&file, &regions, Some(Path::new(&genome))).unwrap();
        reads.map(|read| read.unwrap().name).collect()
    }
}

fn bai_of(path: &str) -> bam::bai::Index {
    match bam::fs::index(path).unwrap() {
        bam::Index::Bai(index) => index,
        bam::Index::Csi(_) => unreachable!("the chromosome is short"),
    }
}

fn copies(table: &str) -> Vec<&str> {
    rows(table).iter().map(|row| row[2]).collect()
}

#[test]
fn the_format_is_told_from_the_bytes() {
    let sample = Sample::new();
    fs::copy(sample.path("reads.bam"), sample.path("renamed.txt")).unwrap();
    fs::write(sample.path("peptide.cram"), "CRAMPED\n").unwrap();
    for (file, expected) in [("renamed.txt", true), ("reads.cram", true), ("peptide.cram", false)] {
        assert_eq!(is_alignment_file(sample.path(file)), expected, "{file}");
    }
    assert!(!is_alignment_file(data("polyQ_proteins.fa")) && !is_alignment_file("-"));
    assert!(has_index(sample.path("reads.cram")) && !has_index(sample.path("renamed.txt")));
}

#[test]
fn each_read_comes_once_whole_or_by_region() {
    let sample = Sample::new();
    for file in ["reads.bam", "reads.cram"] {
        assert_eq!(sample.names(file, &[]), ["far/2", "near", "normal", "expanded"]);
        assert_eq!(sample.names(file, &[REGION]), ["normal", "expanded"]);
        assert_eq!(sample.names(file, &[REGION, "X"]), ["normal", "expanded", "far/2", "near"]);
        assert!(sample.names(file, &["chrX:11000-12000"]).is_empty());
    }
}

#[test]
fn an_expansion_is_counted_in_soft_clipped_bases() {
    let sample = Sample::new();
    let (genome, catalog) = (sample.path("genome.fa"), sample.path("loci.bed"));
    for file in ["reads.bam", "reads.cram"].map(|file| sample.path(file)) {
        for flags in [
            &["--locus", "AR"][..],
            &["--locus", "AR", "-r", REGION],
            &["--locus", "AR", "--catalog", &catalog],
            &["--locus", "mine", "--catalog", &catalog],
        ] {
            let table =
                stdout_of(&[&["alleles", &file, "--reference", &genome], flags].concat(), "");
            assert_eq!(copies(&table), ["22", "50"], "{file} {flags:?}");
        }
        let piped = ["alleles", "-", "--locus", "AR", "--reference", &genome];
        assert_eq!(copies(&stdout_of(&piped, fs::read(&file).unwrap())), ["22", "50"]);
    }
}

#[test]
fn a_missing_or_broken_index_names_the_remedy() {
    let sample = Sample::new();
    let (file, index) = (sample.path("reads.bam"), sample.path("reads.bam.bai"));
    let by_region = ["alleles", &file, "--locus", "AR", "-r", REGION];
    let unknown = error_of(&["alleles", &file, "--locus", "AR", "-r", "chrY:1-9"], "", 1);
    assert!(unknown.contains("the nearest name is chrX"), "{unknown}");
    fs::write(&index, "not an index").unwrap();
    assert!(error_of(&by_region, "", 1).contains("samtools index"));
    fs::remove_file(&index).unwrap();
    assert!(error_of(&by_region, "", 1).contains("samtools index"));
    let whole = repscope(&by_region[..4]).output().unwrap();
    assert_eq!(copies(str::from_utf8(&whole.stdout).unwrap()), ["22", "50"]);
}

#[test]
fn a_missing_or_wrong_reference_names_the_remedy() {
    let sample = Sample::new();
    sample.write_genome("renamed.fa", "chr1", &sample.genome);
    sample.write_genome("short.fa", "chrX", &sample.genome[..3000]);
    sample.write_genome("other.fa", "chrX", &vec![b'A'; sample.genome.len()]);
    let command = ["alleles", &sample.path("reads.cram"), "--locus", "AR", "-r", REGION];
    let mut errors = vec![error_of(&command, "", 1)];
    for genome in ["renamed.fa", "short.fa", "other.fa"].map(|file| sample.path(file)) {
        errors.push(error_of(&[&command[..], &["--reference", &genome]].concat(), "", 1));
    }
    for error in errors {
        assert!(error.contains("--reference") && error.lines().count() == 1, "{error}");
    }
}

#[test]
fn an_old_cram_version_names_the_remedy() {
    let old = [&b"CRAM\x02\x01"[..], &[0; 100]].concat();
    assert!(error_of(&["alleles", "-", "--locus", "AR"], old, 1).contains("samtools view"));
}

#[test]
fn a_file_cut_short_is_an_error() {
    let sample = Sample::new();
    for (file, lost) in [("reads.bam", 28), ("reads.bam", 200), ("reads.cram", 200)] {
        let (bytes, cut) = (fs::read(sample.path(file)).unwrap(), sample.path("cut"));
        fs::write(&cut, &bytes[..bytes.len() - lost]).unwrap();
        let command = ["alleles", &cut, "--locus", "AR", "--reference", &sample.path("genome.fa")];
        assert!(error_of(&command, "", 1).contains("cut short"), "{file} {lost}");
    }
}

#[test]
fn no_mutated_file_or_index_makes_the_reader_panic() {
    let (sample, mut rng) = (Sample::new(), fastrand::Rng::with_seed(4));
    let (genome, mut failures) = (PathBuf::from(sample.path("genome.fa")), 0);
    let pairs = [
        ["reads.bam"; 2],
        ["reads.bam.bai", "reads.bam"],
        ["reads.cram"; 2],
        ["reads.crai", "reads.cram"],
    ];
    for [file, reads] in pairs {
        let (path, reads) = (sample.path(file), PathBuf::from(sample.path(reads)));
        let whole = fs::read(&path).unwrap();
        for round in 0..300 {
            fs::write(&path, damaged(whole.clone(), &mut rng)).unwrap();
            let regions =
                Vec::from_iter((round % 2 == 0 || file.ends_with('i')).then(|| REGION.to_owned()));
            let reader = AlignmentReader::open(&reads, &regions, Some(&genome));
            failures +=
                usize::from(reader.and_then(Iterator::collect::<Result<Vec<_>, _>>).is_err());
        }
        fs::write(&path, whole).unwrap();
    }
    assert!((300..1200).contains(&failures), "{failures}");
}

/// A file of `tests/files/bam`. samtools made the BAM and CRAM files there from the SAM files.
fn case(file: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/files/bam").join(file)
}

fn letters_in(path: &Path, reference: Option<&Path>) -> repscope::Result<Vec<String>> {
    let reads = AlignmentReader::open(path, &[], reference)?;
    reads.map(|read| Ok(String::from_utf8(read?.letters).unwrap())).collect()
}

fn column_of_bases(sam: &str) -> Vec<String> {
    let text = fs::read_to_string(case(sam)).unwrap();
    let records = text.lines().filter(|line| !line.starts_with('@'));
    records.map(|line| line.split('\t').nth(9).unwrap().to_owned()).collect()
}

#[test]
fn untidy_headers_and_overhanging_reads_are_read_as_samtools_does() {
    for (name, endings) in [
        ("header_tabs", [".sam", ".bam", ".cram"]),
        ("header_twice", [".sam", ".bam", ".cram"]),
        ("overhang", [".sam", ".cram", "_embedded.cram"]),
    ] {
        for file in endings.map(|ending| case(&format!("{name}{ending}"))) {
            let found = letters_in(&file, Some(&case("ref.fa"))).map_err(|error| error.to_string());
            assert_eq!(found, Ok(column_of_bases(&format!("{name}.sam"))), "{file:?}");
        }
    }
}

#[test]
fn an_equals_sign_is_the_base_of_the_reference() {
    let normal = column_of_bases("header_tabs.sam").remove(0);
    let expanded = [&normal[..90], &"CAG".repeat(10), &normal[90..]].concat();
    for file in ["equals.sam", "equals.bam"].map(case) {
        let reads = letters_in(&file, Some(&case("ref.fa"))).unwrap();
        assert_eq!((&reads[0], &reads[3]), (&normal, &expanded));
        assert!(letters_in(&file, None).unwrap_err().to_string().contains("--reference"));
    }
}

#[test]
fn a_named_pipe_gives_what_the_file_gives() {
    let folder = TempDir::new().unwrap();
    let (pipe, reads) = (folder.path().join("pipe"), column_of_bases("header_tabs.sam"));
    assert!(std::process::Command::new("mkfifo").arg(&pipe).status().unwrap().success());
    let [sam, bam, cram] =
        ["sam", "bam", "cram"].map(|it| fs::read(case(&format!("header_tabs.{it}"))).unwrap());
    let lines = str::from_utf8(&sam).unwrap().lines().filter(|line| !line.starts_with('@'));
    let headless = Vec::from_iter(lines).join("\r\n").into_bytes();
    let fasta = reads.iter().enumerate().map(|(rank, read)| format!(">r{rank}\n{read}\n"));
    let (fasta, packed) = (String::from_iter(fasta), zstd::encode_all(&sam[..], 1).unwrap());
    let (flanks, reference) =
        (format!("{},{}", &reads[0][30..60], &reads[0][90..120]), case("ref.fa"));
    for bytes in [sam, bam, cram, headless, packed, fasta.into_bytes()] {
        let writer = std::thread::spawn({
            let pipe = pipe.clone();
            move || fs::write(pipe, bytes).unwrap()
        });
        let (pipe, reference) = (pipe.to_str().unwrap(), reference.to_str().unwrap());
        let command =
            ["alleles", pipe, "--motif", "CAG", "--flanks", &flanks, "--reference", reference];
        assert_eq!(copies(&stdout_of(&command, "")), vec!["10"; reads.len()]);
        writer.join().unwrap();
    }
}

#[test]
fn a_broken_line_of_sam_is_named() {
    let file = tempfile::NamedTempFile::new().unwrap();
    for (line, expected) in [
        ("a 0 x 1 9 4M * 0 0 ACGT", "has 11 columns, but this has 10"),
        ("a 0 y 1 9 4M * 0 0 ACGT *", "no @SQ line for y"),
        ("a 0 x 1 9 5M * 0 0 ACGT *", "has 4 bases, but its CIGAR has 5"),
        ("a 0 x 1 9 4Q * 0 0 ACGT *", "CIGAR is malformed"),
        ("a 0 x 1 9 4M * 0 0 ACGT II", "4 bases but 2 qualities"),
        ("a 70000 x 1 9 4M * 0 0 ACGT *", "FLAG is not a number"),
        ("@SQ SN:z", "lacks its name or length"),
    ] {
        fs::write(&file, format!("@SQ SN:x LN:9\n{line}\n").replace(' ', "\t")).unwrap();
        let error = letters_in(file.path(), None).unwrap_err().to_string();
        assert!(error.contains("line 2: ") && error.contains(expected), "{error}");
    }
}
